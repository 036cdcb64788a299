"""Simplices and the points that are formed from them, in the order written [NUM-order]."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from nmref.arithmetic import BINARY64, Arithmetic, Matrix, Real, Vector
from nmref.geometry.bases import last_vector
from nmref.geometry.linear import total
from nmref.geometry.record import Record


@dataclass(frozen=True, slots=True, eq=False)
class Vertex(Record):
    """A point and its value."""

    x: Vector
    f: Real


@dataclass(frozen=True, slots=True, eq=False)
class Simplex(Record):
    """The vertices x_0 … x_n, as rows, and their values f_0 … f_n."""

    x: Matrix
    f: tuple[Real, ...]

    @property
    def n(self) -> int:
        return len(self.f) - 1

    def vertex(self, i: int) -> Vertex:
        return Vertex(self.x[i], self.f[i])


class Move(StrEnum):
    """What a Nelder-Mead iteration does to the simplex."""

    REFLECT = "reflect"
    EXPAND = "expand"
    CONTRACT_OUTSIDE = "contract_outside"
    CONTRACT_INSIDE = "contract_inside"
    SHRINK = "shrink"
    NONE = "none"
    """Algorithm 3.1 leaves the simplex as it is where Algorithm 1.1 would shrink it."""


def fminsearch_simplex(x0: Vector, arithmetic: Arithmetic = BINARY64) -> Matrix:
    """[GEO-initial] x0, then x0 with each coordinate in turn 5% larger, or 0.00025 for a zero."""
    factor, instead_of_zero = arithmetic.number("1.05"), arithmetic.number("0.00025")
    with arithmetic.scope():
        return _displaced(x0, [factor * x if x != 0 else instead_of_zero for x in x0])


def axis_simplex(x0: Vector, steps: Vector) -> Matrix:
    """[GEO-steps] x0, then x0 moved along each axis in turn by that axis's step."""
    return _displaced(x0, list(x0 + steps))


def _displaced(x0: Vector, coordinates: list[Real]) -> Matrix:
    x = x0[np.newaxis].repeat(len(x0) + 1, axis=0)
    np.fill_diagonal(x[1:], coordinates)
    return x


def centroid(points: Matrix) -> Vector:
    """[GEO-centroid] The points' sum, in order, divided once by their number."""
    return total(points) / len(points)


def trial_point(x_bar: Vector, x_n: Vector, zeta: Real) -> Vector:
    """[GEO-trial] x̄ + ζ·(x̄ − x_n), formed as (1 + ζ)·x̄ − ζ·x_n."""
    x: Vector = x_bar * (1 + zeta) - x_n * zeta
    return x


def shrink_points(x: Matrix, sigma: Real) -> Matrix:
    """[GEO-shrink] x_0 + σ·(x_i − x_0) for i = 1 … n."""
    points: Matrix = x[0] + (x[1:] - x[0]) * sigma
    return points


def side_vectors(x: Matrix, h: Real) -> Matrix:
    """[GEO-sides] v_i = (x_i − x_0)/h for i = 1 … n."""
    v: Matrix = (x[1:] - x[0]) / h
    return v


def pseudo_expand_point(x_0: Vector, v: Matrix, h: Real, alpha: Real, gamma: Real) -> Vector:
    """[GEO-pseudo-expand] x_p = x_0 + h·v_{n+1}, for the side vectors v_1 … v_n."""
    x_p: Vector = x_0 + last_vector(v, alpha, gamma) * h
    return x_p


def ghost_simplex(x: Matrix, alpha: Real) -> Matrix:
    """[GEO-ghost] x_1 … x_n and H: the simplex whose reflection point is x_0."""
    g_bar = centroid(x[1:])
    H = g_bar - (x[0] - g_bar) / alpha
    return np.vstack((x[1:], H))
