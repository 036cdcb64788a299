"""Ordered positive bases and their bounds: equations (2) to (5)."""

from dataclasses import dataclass

import numpy as np

from nmref.arithmetic import BINARY64, Arithmetic, Matrix, Real, Vector
from nmref.geometry.linear import determinant, squared_lengths, total
from nmref.geometry.record import Record


@dataclass(frozen=True, slots=True, eq=False)
class Basis(Record):
    """The vectors v_1 … v_n, as rows, and |det [v_1 … v_n]|."""

    v: Matrix
    determinant: Real

    @staticmethod
    def of(v: Matrix, arithmetic: Arithmetic = BINARY64) -> "Basis":
        with arithmetic.scope():
            return Basis(v, abs(determinant(v, arithmetic)))

    def reversed(self) -> "Basis":
        return Basis(-self.v, self.determinant)


def positive_basis(v: Matrix, alpha: Real, gamma: Real) -> Matrix:
    """[GEO-basis] Equation (4): v_1 … v_n, followed by the v_{n+1} of equation (3)."""
    return np.concatenate((v, last_vector(v, alpha, gamma)[np.newaxis]))


def last_vector(v: Matrix, alpha: Real, gamma: Real) -> Vector:
    """Equation (3): v_{n+1}."""
    v_last: Vector = total(v) * -((gamma - alpha) / (alpha * len(v)))
    return v_last


def meets_bound_2(basis: Basis, tau: Real, K0: Real) -> bool:
    """[GEO-bound-2] |det [v_1 … v_n]| > τ, and ‖v_i‖ ≤ K_0 for i = 1 … n."""
    return basis.determinant > tau and _no_longer_than(basis.v, K0)


def bound_K(K0: Real, alpha: Real, gamma: Real) -> Real:
    """The constant K of bound (5)."""
    return max(K0, (gamma - alpha) * K0 / alpha)


def meets_bound_5(v_plus: Matrix, K: Real) -> bool:
    """[GEO-bound-5] ‖v_i‖ ≤ K for i = 1 … n + 1."""
    return _no_longer_than(v_plus, K)


def _no_longer_than(v: Matrix, limit: Real) -> bool:
    return all(square <= 1 for square in squared_lengths(v / limit))
