"""[NUM-input] The exact value of a number, however it is given."""

import numbers
import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np

from nmref.arithmetic import _mpmath

MAX_EXPONENT = 1_000_000
"""The largest decimal exponent, either way, that is expanded into a fraction."""

_HEX = re.compile(r"([+-]?)0x(?=\.?[0-9a-f])([0-9a-f]*)\.?([0-9a-f]*)(?:p([+-]?\d{1,4000}))?", re.I)
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)")


def exact_value(value: object) -> Fraction | float:
    """A Fraction equal to `value`; only an infinity or NaN comes back as a float."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, bool | np.bool_):
        raise TypeError("expected a real number, got a bool")
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating):
        return Fraction(*value.as_integer_ratio()) if np.isfinite(value) else float(value)
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, str):
        return _from_text(value.strip())
    if _mpmath.is_mpf(value):
        parts = _mpmath.parts(value)
        return parts if isinstance(parts, float) else _from_parts(*parts)
    raise TypeError(f"expected a real number, got {type(value).__name__}")


def to_fraction(value: object) -> Fraction:
    """The exact value of a finite number of any built-in arithmetic, or of its text."""
    exact = exact_value(value)
    if isinstance(exact, float):
        raise ValueError(f"{exact} is not finite")
    return exact


def hex_parts(text: str) -> tuple[int, int] | None:
    """The significand and exponent of a hex float, or None if the text is not one."""
    match = _HEX.fullmatch(text)
    if match is None:
        return None
    sign, whole, part, exponent = match.groups()
    return int(sign + whole + part, 16), int(exponent or 0) - 4 * len(part)


def _from_parts(significand: int, exponent: int) -> Fraction:
    if abs(exponent) > 4 * MAX_EXPONENT:
        raise ValueError(f"a binary exponent beyond ±{4 * MAX_EXPONENT} is out of range")
    return significand * Fraction(2) ** exponent


def _from_decimal(value: Decimal) -> Fraction | float:
    if not value.is_finite():
        return float("nan" if value.is_nan() else value)
    if abs(value.adjusted()) > MAX_EXPONENT:
        raise ValueError(f"a decimal exponent beyond ±{MAX_EXPONENT} is out of range")
    return Fraction(value)


def _from_text(text: str) -> Fraction | float:
    # Digits go through Decimal, because int() refuses more than 4,300 of them.
    if parts := hex_parts(text):
        return _from_parts(*parts)
    if ratio := _RATIO.fullmatch(text):
        p, q = (int(Decimal(digits)) for digits in ratio.groups())
        if q == 0:
            raise ValueError(f"{text[:40]!r} divides by zero")
        return Fraction(p, q)
    try:
        return _from_decimal(Decimal(text))
    except InvalidOperation:
        raise ValueError(f"{text[:40]!r} is not a number") from None
