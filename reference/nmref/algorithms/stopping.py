"""The stopping test, and whether passing it is a success."""

import numpy as np

from nmref.algorithms.parameters import Parameters
from nmref.algorithms.status import Halt, Status
from nmref.arithmetic import Arithmetic, Real, Vector
from nmref.arithmetic.text import show
from nmref.geometry import Simplex, Vertex

_THIN = 1024
"""A coordinate that spans this many times less than the widest has hardly been searched."""


def within_tolerances(simplex: Simplex, xtol: Real, ftol: Real) -> bool:
    """[RUN-stop] max |f_i − f_0| ≤ ftol and max ‖x_i − x_0‖∞ ≤ xtol."""
    x, f = simplex.x, simplex.f
    for f_i in reversed(f):  # the highest first: in a sorted simplex it nearly always decides
        if not abs(f_i - f[0]) <= ftol:
            return False
    return bool(np.abs(x[1:] - x[0]).max() <= xtol)


class CycleWatch:
    """[RUN-cycle] Brent's search for a repeated simplex, begun again whenever f_0 falls."""

    def __init__(self, first: Simplex) -> None:
        self._mark, self._age, self._span = first, 0, 1

    def see(self, simplex: Simplex) -> None:
        self._age += 1
        if simplex.f[0] < self._mark.f[0]:
            self._mark, self._age, self._span = simplex, 0, 1
        elif simplex.f == self._mark.f and simplex == self._mark:
            raise Halt(
                Status.PRECISION,
                "precision exhausted: the simplex repeats itself without meeting the tolerances; "
                "loosen xtol or ftol, or use more bits",
            )
        elif self._age == self._span:
            self._mark, self._age, self._span = simplex, 0, 2 * self._span


class SpanWatch:
    """[RUN-small-simplex] The coordinates in which no tested simplex was wider than xtol."""

    def __init__(self, first: Simplex, xtol: Real) -> None:
        self._xtol = xtol
        self._spans = _spans(first)
        self._settled = False

    def see(self, simplex: Simplex) -> None:
        if not self._settled:
            self._spans = np.maximum(self._spans, _spans(simplex))
            self._settled = self._spans.min() > self._xtol

    def unsearched(self) -> list[int]:
        widest = self._spans.max()
        spans = enumerate(self._spans)
        return [k for k, s in spans if s <= self._xtol < widest and s * _THIN < widest]


def _spans(simplex: Simplex) -> Vector:
    spans: Vector = simplex.x.max(axis=0) - simplex.x.min(axis=0)
    return spans


def verdict(
    last: Simplex,
    best: Vertex,
    at_once: bool,
    unsearched: list[int],
    p: Parameters,
    arithmetic: Arithmetic,
) -> tuple[Status, str]:
    """The status and message of a run whose last simplex passed the stopping test."""
    if at_once:  # [RUN-small-simplex]
        return Status.SMALL_SIMPLEX, (
            "the initial simplex is already within xtol and ftol, so nothing was searched; "
            "give a larger step or simplex, or smaller tolerances"
        )
    if unsearched:
        return Status.SMALL_SIMPLEX, (
            f"the simplex was never wider than xtol along x[{unsearched[0]}], so that coordinate "
            "was not searched; give a larger step or simplex, or a smaller xtol"
        )
    if any(abs(x) + p.xtol == abs(x) for x in last.x[0]):  # [RUN-resolution]
        return Status.PRECISION, (
            "precision exhausted: xtol is finer than the spacing of the numbers at this point; "
            "loosen xtol, or use more bits"
        )
    gap, u = last.f[0] - best.f, arithmetic.unit_roundoff  # [RUN-premature]
    if gap > p.ftol and gap * gap > u * best.f * best.f and abs(best.x - last.x[0]).max() > p.xtol:
        return Status.PREMATURE, (
            f"the tolerances were met {show(gap, 3)} above the lowest value seen, elsewhere; "
            "start again from the returned point, or give a smaller N"
        )
    return Status.CONVERGED, "the simplex is within xtol and ftol"
