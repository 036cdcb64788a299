"""What the algorithms ask of an arithmetic [NUM-arithmetic]."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from typing import Any, Protocol, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

A = TypeVar("A")
B = TypeVar("B")


class Real(Protocol):
    """A float, an mpmath number, a Fraction, or a member of another ordered field."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __radd__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __rsub__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __rmul__(self, other: Self | int, /) -> Self: ...
    def __truediv__(self, other: Self | int, /) -> Self: ...
    def __rtruediv__(self, other: Self | int, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __abs__(self) -> Self: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __lt__(self, other: Self | float, /) -> bool: ...
    def __le__(self, other: Self | float, /) -> bool: ...
    def __gt__(self, other: Self | float, /) -> bool: ...
    def __ge__(self, other: Self | float, /) -> bool: ...
    def __float__(self) -> float: ...


Number: TypeAlias = Real | int | Decimal | str
"""A number as a user may give it; text is a decimal, a hex float or a fraction p/q."""

# The dtype is float64 or object, and only the arithmetic knows which.
Vector: TypeAlias = NDArray[Any]
Matrix: TypeAlias = NDArray[Any]
"""Vectors as rows. Write `array * number`: mpmath mishandles the other order."""


def is_finite(x: Real) -> bool:
    """Whether x is neither infinite nor NaN. Unlike math.isfinite, it converts nothing."""
    return bool(-math.inf < x < math.inf)


class Arithmetic(ABC):
    """A set of numbers and the way they round. The four operations are the numbers' own."""

    @property
    @abstractmethod
    def bits(self) -> int | None:
        """The length of the significand, or None if nothing is ever rounded."""

    @abstractmethod
    def number(self, value: object) -> Real:
        """[NUM-input] The nearest number to `value`, rounded once."""

    @abstractmethod
    def sqrt(self, x: Real) -> Real: ...

    @abstractmethod
    def power(self, x: Real, y: Real) -> Real:
        """[NUM-power] x to the power y, for x ≥ 0."""

    @property
    def unit_roundoff(self) -> Real:
        """The largest relative error of one operation: 2^−bits, or 0."""
        return self.number(0 if self.bits is None else f"0x1p-{self.bits}")

    def vector(self, values: Iterable[object]) -> Vector:
        return np.array([self.number(value) for value in values], dtype=object)

    def matrix(self, rows: Iterable[Iterable[object]]) -> Matrix:
        return np.array([self.vector(row) for row in rows])

    def all_finite(self, x: Vector) -> bool:
        return all(map(is_finite, x))

    def product(self, factors: Iterable[Real]) -> Real:
        """[NUM-range] The product from first to last, free of overflow and underflow."""
        result = self.number(1)
        for factor in factors:
            result = result * factor
        return result

    def binade(self, x: Vector) -> Real:
        """[NUM-range] A power of two to divide x by, so that its squares stay in range."""
        return self.number(1)

    def scope(self) -> AbstractContextManager[object]:
        """A context within which the numbers' operators round as this arithmetic does."""
        return nullcontext()

    def shield(self, function: Callable[[A], B]) -> Callable[[A], B]:
        """Wrap a user's function, outside `scope`, so that neither upsets the other's modes."""
        return function
