"""[FMT-number] Exact numbers in JSON."""

import math
from typing import TypeAlias

from nmref.arithmetic import BINARY64, Arithmetic, Real, to_fraction
from nmref.arithmetic.text import exact_text, full_text

Json: TypeAlias = "bool | int | float | str | list[Json] | dict[str, Json] | None"


def encode_number(x: Real) -> float | str:
    """A finite float as a JSON number, and every other number as a string."""
    return float(x) if isinstance(x, float) and math.isfinite(x) else exact_text(x)


def readable_number(x: Real, bits: int | None) -> float | str:
    """[FMT-report] As `encode_number`, but with a multiprecision number in decimal."""
    return encode_number(x) if isinstance(x, float) else full_text(x, bits)


def decode_number(value: object, arithmetic: Arithmetic) -> Real:
    if arithmetic == BINARY64 and isinstance(value, str) and value not in ("inf", "-inf", "nan"):
        return to_fraction(value)  # a determinant beyond the range of floats
    return arithmetic.number(value)
