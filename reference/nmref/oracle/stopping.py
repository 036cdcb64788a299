"""[JDG-stop] The stopping test, at the places where an algorithm makes it."""

from collections.abc import Generator, Sequence
from typing import Literal

from nmref.arithmetic import Real, Vector, is_finite
from nmref.arithmetic.text import show
from nmref.oracle.step import Misreadings, Onward, Step
from nmref.oracle.terms import Fault, Rank, Terms, Trail
from nmref.oracle.vertices import Vertices


class Stop(Step):
    """The end of the run: no point fits."""

    __slots__ = ("why",)

    def __init__(self, vertices: Vertices, why: "Extent") -> None:
        self.vertices, self.why = vertices, why

    def see(self, x: Vector, terms: Terms) -> Sequence[Step]:
        return ()

    def after(self, f: Real, terms: Terms, trail: Trail) -> Onward:
        yield self, trail

    def misread(self, x: Vector, terms: Terms) -> Misreadings:
        yield Fault(("RUN-stop",), self.why, "one more point", Rank.UNEXPLAINED), self

    def expectation(self, terms: Terms) -> None:
        return None

    def name(self) -> str:
        return "the end of the run"

    def key(self) -> object:
        return None


class Extent:
    """A simplex measured against the tolerances [RUN-stop], from each x_0 that it may have."""

    def __init__(self, centres: Sequence[Vertices], terms: Terms) -> None:
        p, precision, f = terms.p, terms.precision, centres[0].f
        self._p = p
        slack = 0 if terms.strict or precision.name == "binary64" else 2 * precision.u
        self._spread = max(abs(f_i - f[0]) if is_finite(f_i) else abs(f_i) for f_i in f)
        self._widths = [abs(v.x[1:] - v.x[0]).max() for v in centres]
        self.within: bool | None = False
        if is_finite(self._spread):
            f_error = precision.f_error(f[0], max(f, key=abs)) + self._spread * slack
            x_error = centres[0].errors(precision).max() * 2 + max(self._widths) * slack
            if self._spread + f_error <= p.ftol and max(self._widths) + x_error <= p.xtol:
                self.within = True
            elif self._spread - f_error <= p.ftol and min(self._widths) - x_error <= p.xtol:
                self.within = None

    def __call__(self) -> str:
        p = self._p
        return (
            f"the simplex spans {show(self._widths[0])} in x and {show(self._spread)} in f, with "
            f"xtol = {show(p.xtol)} and ftol = {show(p.ftol)}, "
            f"so the run must {'end' if self.within else 'go on'}"
        )


def stop_or_go(
    vertices: Vertices, terms: Terms, trail: Trail, place: Literal[1, 2, 3] = 1
) -> Generator[tuple[Step, Trail], None, Trail | None]:
    """Yield the end of the run if it may come here. Return the trail to go on with, if any.

    The places are those of [A3.1-stop]. To make no test at the later two breaks only that clause.
    """
    extent = Extent([vertices] if place == 3 else vertices.centres(terms), terms)
    clauses = "RUN-stop", f"A{terms.p.algorithm}-stop"
    if place > 1 and extent.within:
        clauses = clauses[::-1]
    truth, onward = None if extent.within is None else not extent.within, None
    for goes_on, marks in terms.decide(truth, trail, clauses, extent, ("the end of the run", "{}")):
        if goes_on:
            onward = marks
        else:
            yield Stop(vertices, extent), marks
    return onward
