"""[JDG-blame] What an unexpected point is, and which clause it breaks."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from nmref.arithmetic import Real, Vector
from nmref.oracle.report import Deviation, Point
from nmref.oracle.start import Start
from nmref.oracle.step import Step
from nmref.oracle.stopping import Stop
from nmref.oracle.terms import Fault, Rank, Terms, Trail
from nmref.oracle.vertices import Vertices

_CREDIBLE = 0.5
"""A wrong step explains a point only if the point confirms it within this relative error."""


@dataclass(frozen=True, slots=True)
class Finding:
    """The fault that best explains a point."""

    fault: Fault
    readings: list[tuple[Step, Trail]]
    """How to go on if it is waived; none if the point is to be passed over."""
    number: int
    x: Vector
    expected: Step
    blamed: int
    """The iteration that went wrong."""
    terms: Terms

    def deviation(self) -> Deviation:
        name = self.readings[0][0].name() if self.readings else ""
        got = Point(tuple(self.x.tolist()), self.fault.got.replace("{}", name))
        remarks = (self.fault.why(),)
        clause = self.fault.clauses[0]
        return Deviation(
            self.number, self.blamed, clause, remarks, _point(self.expected, self.terms), got
        )


def successors(steps: Sequence[Step], f: Real, terms: Terms) -> Iterator[tuple[Step, Trail]]:
    for step in steps:
        yield from step.after(f, terms, ())


@contextmanager
def _diagnosing(terms: Terms) -> Iterator[None]:
    terms.diagnosing = terms.lenient = True
    try:
        yield
    finally:
        terms.diagnosing, terms.lenient = False, bool(terms.waived)


def diagnose(
    steps: Sequence[Step], last: tuple[Vector, Real] | None, x: Vector, number: int, terms: Terms
) -> Finding:
    """Try each single fault since the last evaluation, and choose among those that give x."""
    f = last[1] if last else math.nan
    expected = list(successors(steps, f, terms))
    found: list[tuple[Fault, Step | None, Trail]] = []
    with _diagnosing(terms):
        for step, trail in list(successors(steps, f, terms)):
            if fault := terms.charge(trail):
                seen = [s for s in step.see(x, terms) if s.resolution < _CREDIBLE]
                found += [(fault, s, trail) for s in seen]
        if last and not isinstance(steps[0], Start) and _repeats(x, last[0], steps[0].vertices):
            why = "a vertex keeps its value, so no step evaluates a point again"
            clauses = expected[0][0].again, "JDG-once"
            again = Fault(clauses, why.__str__, "a point that has its value already", Rank.REPEAT)
            found.append((again, None, ()))
        for step, trail in expected:
            found += [(fault, s, (*trail, fault)) for fault, s in step.misread(x, terms)]
    fault, step_found, _ = min(found, key=lambda each: each[0].rank)
    readings = [
        (step, trail)
        for other, step, trail in found
        if step and (other.rank, other.clauses) == (fault.rank, fault.clauses)
    ]
    decided_before = fault.rank is Rank.DECISION
    blamed = _iteration(steps[0] if decided_before else step_found or expected[0][0])
    return Finding(fault, readings, number, x, expected[0][0], blamed, terms)


def early_end(
    steps: Sequence[Step], f: Real, number: int, terms: Terms
) -> Fault | Deviation | None:
    """[JDG-stop] None if the run may end after evaluation `number`; a Fault if only by a waiver."""
    expected = list(successors(steps, f, terms))
    with _diagnosing(terms):
        ends = [trail for step, trail in successors(steps, f, terms) if isinstance(step, Stop)]
    faults = [[mark for mark in trail if isinstance(mark, Fault)] for trail in ends]
    if not all(faults):
        return None
    place = f"A{terms.p.algorithm}-stop"
    why = "the run may end only where the stopping test is made, or when its budget is spent"
    candidates = [each[-1] for each in faults if place in each[-1].clauses]
    fault = candidates[0] if candidates else Fault((place,), why.__str__, "")
    if terms.excuses(fault.clauses):
        return fault
    step = expected[0][0]
    got = Point(None, "the end of the run")
    remarks = (fault.why(),)
    return Deviation(number, _iteration(step), fault.clauses[0], remarks, _point(step, terms), got)


def overflows(steps: Sequence[Step], f: Real, terms: Terms) -> bool:
    """[JDG-range] Whether a sum of the vertices, or the next point, may have overflowed."""
    p = terms.p
    limit = terms.precision.huge / ((terms.n + 1) * (1 + 2 * p.gamma) * p.gamma / p.alpha)
    return any(
        abs(step.vertices.x).max() > limit
        for step, _ in successors(steps, f, terms)
        if not isinstance(step, Start)
    )


def _repeats(x: Vector, last: Vector, vertices: Vertices) -> bool:
    return bool((x == last).all() or (x == vertices.x).all(axis=1).any())


def _iteration(step: Step) -> int:
    return 1 if isinstance(step, Start) else step.vertices.j


def _point(step: Step, terms: Terms) -> Point:
    expectation = step.expectation(terms)
    x = expectation and expectation.x
    return Point(None if x is None else tuple(x.tolist()), step.name())
