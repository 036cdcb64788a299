"""Numbers as text: exactly, for machines, and in decimal, for people."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from nmref.arithmetic import _mpmath
from nmref.arithmetic.base import Real, is_finite


def exact_text(x: Real) -> str:
    """[FMT-number] Text that the number's own arithmetic reads back unchanged."""
    if not is_finite(x) or isinstance(x, float):
        return repr(float(x))
    if isinstance(x, Fraction | int):
        return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")
    parts = _mpmath.parts(x)
    assert not isinstance(parts, float)
    return f"{parts[0]:#x}p{parts[1]:+d}"


def full_text(x: Real, bits: int | None) -> str:
    """Decimal text, or p/q, with enough digits to read x back at that precision."""
    if bits is None or not _mpmath.is_mpf(x) or not is_finite(x):
        return exact_text(x)
    return _mpmath.decimal(x, math.ceil(bits * math.log10(2)) + 1)


def show(x: Real, digits: int = 6) -> str:
    """x to so many significant digits, however far it lies beyond the range of binary64."""
    if x == 0 or not is_finite(x) or (digits <= 17 and isinstance(x, float)):
        return f"{float(x):.{digits}g}"
    return _mpmath.decimal(_mpmath.rounded(x, 4 * digits + 64), digits).removesuffix(".0")


def show_point(x: Iterable[Real], digits: int = 6) -> str:
    return f"({', '.join(show(entry, digits) for entry in x)})"
