"""The side vectors of a logged simplex: what can be said of their bounds and of their reshape."""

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
        errors = vertices.errors(precision) + (abs(x) + precision.tiny) * (4 * precision.u)
        self._s, self._errors = sides / self.unit, (errors[1:] + errors[0]) / self.unit
        self._lengths = self.lengths(self._s)
        self._slack = self.lengths(self._errors) + self._lengths * ((terms.n + 4) * precision.u)
        self._order = sorted(range(terms.n), key=self._lengths.__getitem__, reverse=True)

    def lengths(self, rows: Matrix) -> Vector:
        squares = (rows * rows).sum(axis=1)
        if self._terms.precision.floats:
            return np.sqrt(squares)
        return np.array([self._terms.precision.arithmetic.sqrt(square) for square in squares])

    def longest(self) -> tuple[Real, Real]:
        """Bounds on the length of the longest side."""
        lengths, slack = self._lengths, self._slack
        return (lengths - slack).max() * self.unit, (lengths + slack).max() * self.unit

    def tied(self) -> bool:
        """Whether rounding could change their order by length."""
        lengths, slack = self._lengths[self._order], self._slack[self._order]
        return bool((lengths[:-1] - slack[:-1] <= lengths[1:] + slack[1:]).any())

    def log_product(self) -> tuple[float, float]:
        """Bounds on the logarithm of the product of the lengths."""
        low, high = self._lengths - self._slack, self._lengths + self._slack
        return self._log_of(low), self._log_of(high)

    def log_determinant(self) -> tuple[float, float]:
        """[JDG-bounds] Bounds on the logarithm of |det|, however it is computed from the sides."""
        factors, n, u = self._factors, self._terms.n, self._terms.precision.u
        inverse = abs(factors.inverse)
        entrywise = self._errors.max(axis=0) + abs(self._s).max(axis=0) * (2 * n * u)
        normwise = self._lengths[self._order] * (2 * n * u)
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
    def _factors(self) -> Factors:
        return self._factor(self._order)

    def _factor(self, order: Sequence[int]) -> Factors:
        precision, n = self._terms.precision, self._terms.n
        s, lengths, slack = (a[list(order)] for a in (self._s, self._lengths, self._slack))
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

    def reshaped(self, h: Real, h_error: Real, seen: Matrix | None = None) -> tuple[Matrix, Vector]:
        """[GEO-reshape] The new sides h·v_i, and how far each may be out.

        Sides of equal length take the order that best explains the frame `seen`, if it is given.
        """
        p, n = self._terms.p, self._terms.n
        cap = p.K0 * h / self.unit
        factors = self._factors if seen is None else self._factor(self._order_of(seen, cap))
        margin = h_error + (n + 8) * self._terms.precision.u

        def clamped(R: Vector, cap: Real) -> Vector:
            return np.minimum(np.maximum(R, R.sum() / (10 * n)), cap)

        D = clamped(factors.R, cap)
        low = clamped(np.maximum(factors.R - factors.R_error, 0), cap) * (1 - margin)
        high = clamped(factors.R + factors.R_error, cap) * (1 + margin)
        if p.reshape == "guarded":  # [GEO-guarded]
            log_tau = log(p.tau) + n * log(h)
            slack = log_slack(log(p.tau), n, self._terms)
            fewest = self._doubled(high, cap, log_tau - slack)
            most = self._doubled(low, cap, log_tau + slack)
            D = np.minimum(D * _power_of_two(self._doubled(D, cap, log_tau) or 0, D), cap)
            low = np.minimum(low * _power_of_two(fewest or 0, D), cap * (1 - margin))
            high = high * 0 + cap if most is None else high * _power_of_two(most, D)
            high = np.minimum(high, cap * (1 + margin))
        radius = high * factors.q_error + (high - low)
        return factors.q * (D * self.unit)[:, np.newaxis], radius * self.unit

    def _doubled(self, D: Vector, cap: Real, log_tau: float) -> int | None:
        """How often the guarded reshape doubles these lengths; None if one of them is 0."""
        if not D.min() > 0:
            return None
        logs, limit = np.array([log(length) for length in D.tolist()]), log(cap)
        log_tau -= len(D) * log(self.unit)
        count = 0
        while logs.sum() <= log_tau and logs.min() < limit:
            logs, count = np.minimum(logs + math.log(2), limit), count + 1
        return count

    def _order_of(self, seen: Matrix, cap: Real) -> list[int]:
        """Gram-Schmidt that takes, of the sides which may be longest, the one nearest the frame."""
        w = (seen - self.vertices.x[0]) / self.unit
        observed = self.lengths(w)
        w, observed = w[observed > 0], observed[observed > 0]
        floor = self._lengths.max() / 10 if self._terms.p.reshape == "paper" else math.inf
        free = np.minimum(observed, floor)  # a short side may have been lengthened to this
        rest, remaining, order = self._s, list(self._order), []
        while remaining:
            least = max(self._lengths[i] - self._slack[i] for i in remaining)
            tied = [i for i in remaining if self._lengths[i] + self._slack[i] >= least]
            R = dict(zip(tied, self.lengths(rest[tied]), strict=True))

            def miss(i: int, rest: Matrix = rest, R: dict[int, Real] = R) -> Real:
                if not (R[i] > 0 and len(w)):
                    return math.inf
                D = np.minimum(np.maximum(free, R[i]), cap)
                least: Real = self.lengths(w - D[:, np.newaxis] * (rest[i] / R[i])).min()
                return least

            i = min(tied, key=miss) if len(tied) > 1 else tied[0] if tied else remaining[0]
            order.append(i)
            remaining.remove(i)
            if R.get(i, 0) > 0:
                q = rest[i] / R[i]
                rest = rest - (rest @ q)[:, np.newaxis] * q
        return order


def log_slack(logarithm: float, roundings: int, terms: Terms) -> float:
    """The error of a logarithm of this size that was summed in so many steps, here or there."""
    return (float(terms.precision.u) + 2**-53) * 4 * (roundings + 2) * (1 + abs(logarithm))


def _power_of_two(count: int, like: Vector) -> Real:
    return 2.0 ** min(count, 1023) if like.dtype == np.float64 else like.item(0) * 0 + 2**count


def _inverse(triangle: Matrix) -> Matrix:
    """Of an upper triangle, with huge columns from its first negligible pivot on."""
    n = len(triangle)
    k = int(np.logical_and.accumulate(abs(triangle.diagonal()) > 1 / _SINGULAR).sum())
    inverse = np.full((n, n), _SINGULAR)
    inverse[:, :k] = 0
    inverse[:k, :k] = np.linalg.inv(triangle[:k, :k])
    return np.fmax(np.fmin(inverse, _SINGULAR), -_SINGULAR)
