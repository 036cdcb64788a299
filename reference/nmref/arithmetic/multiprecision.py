"""Binary floating point of any precision, through mpmath."""

import numbers
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TypeVar

from nmref.arithmetic import _mpmath
from nmref.arithmetic.base import Arithmetic, Real, Vector
from nmref.arithmetic.literals import exact_value, hex_parts

A = TypeVar("A")
B = TypeVar("B")

MIN_BITS, MAX_BITS = 8, 1_000_000


@dataclass(frozen=True)
class Multiprecision(Arithmetic):
    """mpmath's numbers, rounded to nearest at `precision` bits, with unbounded exponents."""

    precision: int

    def __post_init__(self) -> None:
        given: object = self.precision
        if isinstance(given, bool) or not isinstance(given, numbers.Integral):
            raise TypeError(f"bits must be an integer, got {given!r}")
        object.__setattr__(self, "precision", int(given))
        if not MIN_BITS <= self.precision <= MAX_BITS:
            raise ValueError(f"bits must be from {MIN_BITS} to {MAX_BITS}, got {given}")

    @property
    def bits(self) -> int:
        return self.precision

    def number(self, value: object) -> Real:
        if isinstance(value, str) and (parts := hex_parts(value)):
            value = _mpmath.from_parts(*parts)
        elif not _mpmath.is_mpf(value):
            value = exact_value(value)
        return _mpmath.rounded(value, self.precision)

    def sqrt(self, x: Real) -> Real:
        return _mpmath.sqrt(x, self.precision)

    def power(self, x: Real, y: Real) -> Real:
        return self.number(_mpmath.power(x, y, self.precision + 64))

    def all_finite(self, x: Vector) -> bool:
        return not any(isinstance(_mpmath.parts(entry), float) for entry in x)

    def scope(self) -> AbstractContextManager[object]:
        """[NUM-precision] Hold mpmath's global precision, and restore it on the way out."""
        return _mpmath.precision(self.precision)

    def shield(self, function: Callable[[A], B]) -> Callable[[A], B]:
        def shielded(argument: A) -> B:
            with self.scope():
                return function(argument)

        return shielded
