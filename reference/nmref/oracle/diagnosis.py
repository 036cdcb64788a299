"""[JDG-blame] What an unexpected point is, and which clause it breaks."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from nmref.arithmetic import Real, Vector
from nmref.oracle.precision import within
from nmref.oracle.report import Deviation, Point
from nmref.oracle.start import Start
from nmref.oracle.step import Step
from nmref.oracle.stopping import Stop
from nmref.oracle.terms import Fault, Rank, Terms, Trail

_CREDIBLE = 0.5
"""A wrong step explains a point only if the point confirms it within this relative error."""

Moment: TypeAlias = tuple[list[Step], tuple[Vector, Real] | None]
"""The readings after an evaluation, and that evaluation."""


class Cause(NamedTuple):
    """A fault that would give the point, and the reading that follows it, if it has one."""

    fault: Fault
    iteration: int
    step: Step | None
    trail: Trail = ()


@dataclass(frozen=True, slots=True)
class Finding:
    """The faults that explain a point, the likeliest first."""

    causes: list[Cause]
    number: int
    x: Vector
    expected: Step
    terms: Terms

    @property
    def fault(self) -> Fault:
        return self.causes[0].fault

    @property
    def readings(self) -> list[tuple[Step, Trail]]:
        """How to go on if the fault is waived; none if the point is to be passed over."""
        kind = self.fault.rank, self.fault.clauses
        alike = (c for c in self.causes if (c.fault.rank, c.fault.clauses) == kind)
        return [(cause.step, cause.trail) for cause in alike if cause.step]

    def deviation(self) -> Deviation:
        (fault, iteration, step, _), clause = self.causes[0], self.fault.clauses[0]
        got = Point(tuple(self.x.tolist()), fault.got.replace("{}", step.name() if step else ""))
        expected = _point(self.expected, self.terms)
        others = {
            cause.fault.clauses[0]: cause.fault
            for cause in reversed(self.causes)
            if cause.fault.rank <= Rank.UNLIKELY and fault.rank > Rank.STRICT
        }
        others.pop(clause, None)
        remarks = [fault.why()]
        remarks += [f"or it breaks [{c}], where {each.why()}" for c, each in others.items()][-1:]
        if expected.x and fault.rank >= Rank.COEFFICIENT:
            remarks += _hints(self.x, np.array(expected.x), self.expected, self.terms)
        return Deviation(self.number, iteration, clause, tuple(remarks), expected, got)


def successors(steps: Sequence[Step], f: Real, terms: Terms) -> Iterator[tuple[Step, Trail]]:
    for step in steps:
        yield from step.after(f, terms, ())


@contextmanager
def _diagnosing(terms: Terms, faults: int = 1) -> Iterator[None]:
    terms.diagnosing, terms.lenient = faults, True
    try:
        yield
    finally:
        terms.diagnosing, terms.lenient = 0, bool(terms.waived)


def diagnose(moments: Sequence[Moment], x: Vector, number: int, terms: Terms) -> Finding:
    """Try each single fault since the given moments, and rank those that give x."""
    steps, last = moments[-1]
    expected = list(successors(steps, last[1] if last else math.nan, terms))
    first = expected[0][0]
    causes = []
    with _diagnosing(terms):
        for step, trail in expected:
            for fault, seen in step.misread(x, terms):
                causes.append(Cause(fault, _iteration(step), seen, (*trail, fault)))
    if last and not isinstance(first, Start) and (clause := first.again(x, last[0])):
        why = "no point is evaluated again here; waiving [JDG-once] passes over such repeats"
        fault = Fault((clause, "JDG-once"), why.__str__, "a point that has a value", Rank.REPEAT)
        causes.append(Cause(fault, _iteration(first), None))
    for k in reversed(range(len(moments))):
        causes += _wrong_decisions(moments[k:], x, terms, 1)
    if all(cause.fault.rank is Rank.UNEXPLAINED for cause in causes):
        causes += _wrong_decisions(moments[-1:], x, terms, 2)
    return Finding(sorted(causes, key=lambda cause: cause.fault.rank), number, x, first, terms)


def _wrong_decisions(
    moments: Sequence[Moment], x: Vector, terms: Terms, faults: int
) -> Iterator[Cause]:
    """Faults at the first moment that give the later points too: they may coincide with others."""
    steps, last = moments[0]
    if last is None:
        return
    later = [evaluation for _, evaluation in moments[1:] if evaluation]
    points, ahead = [*(point for point, _ in later), x], terms.ahead
    with _diagnosing(terms, faults):
        terms.ahead = [*points[1:], *ahead]
        wrong = [each for each in successors(steps, last[1], terms) if terms.charges(each[1])]
        readings = _seeing(wrong, points[0], terms)
        for k, (_, f) in enumerate(later, 1):
            terms.ahead = [*points[k + 1 :], *ahead]
            legal = [
                (step, trail)
                for seen, trail in readings
                for step, marks in seen.after(f, terms, ())
                if not terms.charges(marks)
            ]
            readings = _seeing(legal, points[k], terms)
        terms.ahead = ahead
    for step, trail in readings:
        fault = terms.charges(trail)[0]
        if later:
            ago = f"{len(later)} evaluation{'s' * (len(later) > 1)} earlier: "
            fault = replace(fault, why=partial(_prefixed, ago, fault.why), got="{} after that")
        yield Cause(fault, _iteration(steps[0]), step, trail)


def _seeing(
    readings: list[tuple[Step, Trail]], x: Vector, terms: Terms
) -> list[tuple[Step, Trail]]:
    found = ((seen, trail) for step, trail in readings for seen in step.see(x, terms))
    return [(seen, trail) for seen, trail in found if seen.resolution < _CREDIBLE]


def _prefixed(prefix: str, why: Callable[[], str]) -> str:
    return prefix + why()


def _hints(x: Vector, expected: Vector, step: Step, terms: Terms) -> Iterator[str]:
    """Common reasons, other than a fault, why a log deviates in its first steps."""
    v, precision = step.vertices, terms.precision
    if v.j == 1 and len({tuple(vertex) for vertex in v.x.tolist()}) < len(v.x):
        yield "two initial vertices are the same point: a log begins with the n + 1 vertices"
    if v.j <= 3 and within(abs(x - expected) * 10**5, v.scale(precision)) and not terms.strict:
        single = precision.name == "binary64" and (v.x.astype(np.float32) == v.x).all()
        if single and (x.astype(np.float32) == x).all():
            yield 'every coordinate so far is a float32: if the run was, give precision="float32"'
        else:
            yield "the difference is slight: state it if the precision is lower, or digits are lost"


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


def _iteration(step: Step) -> int:
    return 1 if isinstance(step, Start) else step.vertices.j


def _point(step: Step, terms: Terms) -> Point:
    expectation = step.expectation(terms)
    x = expectation.x if expectation else None
    return Point(None if x is None else tuple(x.tolist()), step.name())
