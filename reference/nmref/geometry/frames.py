"""Frames, and Definitions 2.1 and 2.2."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nmref.arithmetic import Matrix, Real, Vector
from nmref.geometry.record import Record
from nmref.geometry.simplex import Simplex, Vertex


@dataclass(frozen=True, slots=True, eq=False)
class Frame(Record):
    """Φ(centre, V₊, h): the positive basis `v`, the points `x` and their values `f`."""

    centre: Vertex
    v: Matrix
    h: Real
    x: Matrix
    f: tuple[Real, ...]

    def point(self, i: int) -> Vertex:
        return Vertex(self.x[i], self.f[i])

    def simplex(self, x_0: Vertex) -> Simplex:
        """x_0 followed by all the frame's points but the last, unsorted."""
        return Simplex(np.concatenate((x_0.x[np.newaxis], self.x[:-1])), (x_0.f, *self.f[:-1]))


def frame_points(x: Vector, v_plus: Matrix, h: Real) -> Matrix:
    """[GEO-frame] x + h·v for each v of the positive basis."""
    points: Matrix = x + v_plus * h
    return points


def make_frame(f: Callable[[Vector], Real], centre: Vertex, v_plus: Matrix, h: Real) -> Frame:
    """Evaluate f on the frame's points, in order."""
    x = frame_points(centre.x, v_plus, h)
    values = [f(point) for point in x]
    return Frame(centre, v_plus, h, x, tuple(values))


def is_minimal(frame: Frame) -> bool:
    """[GEO-minimal] Definition 2.1."""
    return all(f >= frame.centre.f for f in frame.f)


def is_quasi_minimal(frame: Frame, epsilon: Real) -> bool:
    """[GEO-quasi-minimal] Definition 2.2."""
    return all(f + epsilon >= frame.centre.f for f in frame.f)
