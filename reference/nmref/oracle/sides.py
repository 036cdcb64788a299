"""The side vectors of a logged simplex: their lengths, determinant and QR factors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nmref.arithmetic import Matrix, Real, Vector, to_fraction
from nmref.geometry.linear import qr
from nmref.oracle.terms import Terms
from nmref.oracle.vertices import Vertices

_SINGULAR = 1e150
"""Stands for the entries of the inverse of a singular matrix."""


def log(x: Real) -> float:
    """The natural logarithm of a number x ≥ 0 of any arithmetic."""
    if not 0 < x < math.inf:
        return math.inf if x > 0 else -math.inf
    if isinstance(x, float):
        return math.log(x)
    exact = to_fraction(x)
    return math.log(exact.numerator) - math.log(exact.denominator)


@dataclass(frozen=True, slots=True, eq=False)
class Factors:
    """[JDG-reshape] QR of the sides in one order, with R_ii ≥ 0, and how far it may be out."""

    q: Matrix
    R: Vector
    q_error: Vector
    R_error: Vector
    inverse: Matrix
    """Of the matrix whose columns are the sides, in floats."""


class Sides:
    """x_i − x_0 for i = 1 … n, in a unit that keeps their squares in range."""

    def __init__(self, vertices: Vertices, terms: Terms) -> None:
        x, precision = vertices.x, terms.precision
        self.vertices, self._terms = vertices, terms
        sides = x[1:] - x[0]
        self.unit: Real = abs(sides).max() or precision.arithmetic.number(1)
        self.s, self._errors = sides / self.unit, vertices.side_errors(precision) / self.unit
        self.length = self.lengths(self.s)
        self.slack = self.lengths(self._errors) + self.length * ((terms.n + 4) * precision.u)
        self.order = sorted(range(terms.n), key=self.length.__getitem__, reverse=True)

    def lengths(self, rows: Matrix) -> Vector:
        squares = (rows * rows).sum(axis=1)
        if self._terms.precision.floats:
            return np.sqrt(squares)
        return np.array([self._terms.precision.arithmetic.sqrt(square) for square in squares])

    def longest(self) -> tuple[Real, Real]:
        """Bounds on the length of the longest side."""
        lengths, slack = self.length, self.slack
        return (lengths - slack).max() * self.unit, (lengths + slack).max() * self.unit

    def tied(self) -> bool:
        """Whether rounding could change their order by length."""
        lengths, slack = self.length[self.order], self.slack[self.order]
        return bool((lengths[:-1] - slack[:-1] <= lengths[1:] + slack[1:]).any())

    def log_product(self) -> tuple[float, float]:
        """Bounds on the logarithm of the product of the lengths."""
        low, high = self.length - self.slack, self.length + self.slack
        return self._log_of(low), self._log_of(high)

    def log_determinant(self) -> tuple[float, float]:
        """[JDG-bounds] Bounds on the logarithm of |det|, however it is computed from the sides."""
        factors, n, u = self.factors, self._terms.n, self._terms.precision.u
        inverse = abs(factors.inverse)
        entrywise = self._errors.max(axis=0) + abs(self.s).max(axis=0) * (2 * n * u)
        normwise = self.length[self.order] * (2 * n * u)
        error = (entrywise * self._raised(inverse.sum(axis=0))).sum()
        error += (normwise * self._raised(np.sqrt((inverse * inverse).sum(axis=1)))).sum()
        if not (error < 0.25 and factors.R.min() > 0):
            return -math.inf, self._log_of(factors.R + factors.R_error)
        middle = self._log_of(factors.R)
        return middle - 2 * float(error), middle + 2 * float(error)

    def _log_of(self, lengths: Vector) -> float:
        return math.fsum(map(log, lengths.tolist())) + len(lengths) * log(self.unit)

    def _raised(self, floats: Vector) -> Vector:
        precision = self._terms.precision
        floats = np.fmin(floats, _SINGULAR)
        return floats if precision.floats else precision.arithmetic.vector(floats)

    @cached_property
    def factors(self) -> Factors:
        return self.factor(self.order)

    def factor(self, order: Sequence[int]) -> Factors:
        precision, n = self._terms.precision, self._terms.n
        s, lengths, slack = (a[list(order)] for a in (self.s, self.length, self.slack))
        if precision.floats:
            columns, triangle = np.linalg.qr(s.T)
            q, diagonal = columns.T, triangle.diagonal()
        else:
            q, numbers = qr(s, precision.arithmetic)
            triangle, diagonal = q @ s.T, np.array(numbers)
            np.fill_diagonal(triangle, diagonal)
        inverse = _inverse(np.triu(triangle.astype(np.float64)))
        R = abs(diagonal)

        # An error E in the sides turns q_k by at most the first k columns of E·R⁻¹. Classical
        # Gram-Schmidt adds the square of the condition number.
        largest = slack.max() or precision.arithmetic.number(1)
        turns = (slack / largest).astype(np.float64) @ abs(inverse)
        scaled = inverse * lengths.astype(np.float64)[:, np.newaxis]
        condition = np.cumsum((scaled * scaled).sum(axis=0))
        q_error = self._raised(np.sqrt(np.cumsum(turns * turns))) * (2 * largest)
        q_error = q_error + self._raised(condition) * (2 * (n + 2) * precision.u)
        determined = np.logical_and.accumulate((q_error < 0.5) & (R > 0))
        q_error = np.where(determined, q_error, 2)
        before = np.minimum(np.concatenate(([0], q_error[:-1])), 1)
        R_error = np.where(determined, R * q_error, lengths * before + slack)
        inverse = inverse @ q.astype(np.float64)
        return Factors(np.where((diagonal < 0)[:, np.newaxis], -q, q), R, q_error, R_error, inverse)


def log_slack(logarithm: float, roundings: int, terms: Terms) -> float:
    """The error of a logarithm of this size that was summed in so many steps, here or there."""
    return (float(terms.precision.u) + 2**-53) * 4 * (roundings + 2) * (1 + abs(logarithm))


def _inverse(triangle: Matrix) -> Matrix:
    """Of an upper triangle, with huge columns from its first negligible pivot on."""
    n = len(triangle)
    k = int(np.logical_and.accumulate(abs(triangle.diagonal()) > 1 / _SINGULAR).sum())
    inverse = np.full((n, n), _SINGULAR)
    inverse[:, :k] = 0
    inverse[:k, :k] = np.linalg.inv(triangle[:k, :k])
    bounded: Matrix = np.fmax(np.fmin(inverse, _SINGULAR), -_SINGULAR)
    return bounded
