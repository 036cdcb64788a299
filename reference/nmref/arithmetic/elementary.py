"""Elementary functions of a float or of an mpmath number, at mpmath's global precision.

They return an infinity or NaN where Python's would raise, as IEEE 754 has it.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from nmref.arithmetic import _mpmath
from nmref.arithmetic.base import Arithmetic, Real
from nmref.arithmetic.binary64 import BINARY64
from nmref.arithmetic.multiprecision import Multiprecision
from nmref.arithmetic.rational import RATIONAL, IrrationalError


def arithmetic_of(x: object) -> Arithmetic:
    """The arithmetic in which the operators of x work just now."""
    if _mpmath.is_mpf(x):
        return Multiprecision(_mpmath.current_bits())
    return RATIONAL if isinstance(x, Fraction) else BINARY64


def _either(name: str) -> Callable[[Real], Real]:
    in_binary64: Callable[[Real], float] = getattr(math, name)
    in_mpmath = _mpmath.function(name)

    def function(x: Real) -> Real:
        if not isinstance(x, float):
            if isinstance(x, Fraction):
                raise IrrationalError(f"{name} has no exact rational value; use bits")
            return in_mpmath(x)
        try:
            return in_binary64(x)
        except OverflowError:
            return math.inf
        except ValueError:
            return math.nan

    return function


exp, log, sin, cos, atan, sqrt = map(_either, ("exp", "log", "sin", "cos", "atan", "sqrt"))


def power(x: Real, y: Real | int) -> Real:
    """x to the power y, where x ≥ 0 or y is an integer."""
    if isinstance(x, Fraction):
        return RATIONAL.power(x, RATIONAL.number(y)) if x >= 0 else x ** int(float(y))
    if _mpmath.is_mpf(x):
        return math.inf if x == 0 and y < 0 else _mpmath.power(x, y, _mpmath.current_bits())
    try:
        return math.pow(x, y)
    except (OverflowError, ValueError):
        return math.inf
