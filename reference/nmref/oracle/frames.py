"""[JDG-frame] The points of a frame: x_p alone, or all n + 1 in any order."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nmref.algorithms.events import Role
from nmref.arithmetic import Matrix, Real, Vector
from nmref.arithmetic.text import show, show_point
from nmref.geometry import frame_points, pseudo_expand_point, side_vectors
from nmref.oracle.line import multiple
from nmref.oracle.precision import within
from nmref.oracle.sides import Sides
from nmref.oracle.size import Size
from nmref.oracle.step import UNRESOLVED, Course, Expectation, Misreadings, Onward, Step, TooSoon
from nmref.oracle.targets import Targets, not_strictly
from nmref.oracle.terms import Fault, Rank, Terms, Trail, compared
from nmref.oracle.trials import other_bits, rounded
from nmref.oracle.vertices import Vertices


@dataclass(frozen=True, slots=True, eq=False)
class Frame:
    """A complete frame."""

    vertices: Vertices
    """The centre and x_1 … x_n, unsorted."""
    x_p: Vector
    f_p: Real
    plan: "Plan | None"
    """None if x_1 … x_n are those of the simplex."""
    x_p_last: bool = True


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    """The sides h·v_1 … h·v_n of a new frame, and how far each coordinate may be out."""

    step: str
    """"3" or "5b" for a reshape, "reversal" for the other branch of Step 5(b)."""
    sides: Matrix
    error: Matrix
    v: Matrix | None = None
    """In strict mode, the reference's own basis."""
    source: Sides | None = None
    """The sides that were reshaped, as long as their order may be another."""


class Framing(Course):
    """A course that has frames."""

    size: Size

    @abstractmethod
    def framed(self, frame: Frame, terms: Terms, trail: Trail) -> Onward:
        """What follows a frame."""

    @abstractmethod
    def resized(self, h: Real, terms: Terms) -> "Framing": ...


def _reach(terms: Terms) -> Real:
    """(γ − α)/α: x_p is so many times as far from x_0 as the centroid of x_1 … x_n is."""
    return (terms.p.gamma - terms.p.alpha) / terms.p.alpha


def _completion(vertices: Vertices, h: Real, terms: Terms) -> tuple[Vector, Vector]:
    """The pseudo-expand point of x_0 … x_n, and its allowance."""
    x, p, precision, reach = vertices.x, terms.p, terms.precision, _reach(terms)
    h = h if terms.strict else precision.arithmetic.number(1)
    x_p = pseudo_expand_point(x[0], side_vectors(x, h), h, p.alpha, p.gamma)
    weight = 2 * reach * terms.centroid_weight + 8 * (1 + 2 * reach) * precision.u
    errors = vertices.errors(precision)
    allowance = (vertices.scale(precision) + p.K0 * precision.tiny) * weight
    allowance = allowance + errors[0] * (1 + reach) + errors[1:].sum(axis=0) * (reach / terms.n)
    if precision.x_error:
        allowance = allowance + precision.x_error(abs(x_p) + allowance * 2)
    return x_p, allowance


def _wrong_x_p(x: Vector, x_0: Vector, x_p: Vector, allowance: Vector, terms: Terms) -> Fault:
    reach = _reach(terms)
    why = f"x_p is x_0 + t·(x_0 − ḡ) with t = (γ − α)/α = {show(reach, 9)}, where ḡ is the "
    why += f"centroid of x_1 … x_n and x_0 = {show_point(x_0)}"
    clauses = "A3.1-4", "GEO-pseudo-expand", "GEO-basis"
    if found := multiple(x - x_0, (x_p - x_0) / reach, allowance * (1 + 1 / reach), terms):
        return Fault(clauses, why.__str__, f"the point of t = {rounded(*found)}", Rank.GEOMETRY)
    return Fault(clauses, why.__str__, "off that line", Rank.UNEXPLAINED)


class PseudoExpand(Step):
    """x_p, which completes the simplex to a frame."""

    __slots__ = ("course", "x")
    x: Vector
    again = "A3.1-frame-values"

    def __init__(self, vertices: Vertices, course: Framing) -> None:
        self.vertices, self.course = vertices, course

    def _fit(self, vertices: Vertices, x: Vector, terms: Terms) -> float | None:
        x_p, allowance = _completion(vertices, self.course.size.h, terms)
        if not within(abs(x - x_p), allowance):
            allowance = allowance + vertices.drift * (2 * _reach(terms))
            if not within(abs(x - x_p), allowance):
                return None
        return 2 * terms.precision.ratio(allowance, abs(x_p - vertices.x[0]))

    def see(self, x: Vector, terms: Terms) -> Sequence[Step]:
        if terms.strict:
            resolution = 0.0 if (x == self.expectation(terms).x).all() else None
        else:
            resolution = self._fit(self.vertices, x, terms)
        if resolution is None:
            return ()
        self.x, self.resolution = x, resolution
        return (self,)

    def after(self, f: Real, terms: Terms, trail: Trail) -> Onward:
        return self.course.framed(Frame(self.vertices, self.x, f, None), terms, trail)

    def misread(self, x: Vector, terms: Terms) -> Misreadings:
        f = self.vertices.f
        for i in range(terms.n + 1):
            centred = self.vertices.moved(i, 0)
            if self._fit(centred, x, terms) is None:
                continue
            why = f"{compared('f_0', f[0], f'f_{i}', f[i])}, and the frame's centre is x_0"
            clauses = ("A1.1-ties",) if f[i] == f[0] else terms.blame("A3.1-3", *f)
            fault = Fault(clauses, why.__str__, f"{{}} of a frame around x_{i}", Rank.GEOMETRY)
            yield fault if i else other_bits(self.name()), self._taken(centred, x)
        x_p, allowance = _completion(self.vertices, self.course.size.h, terms)
        fault = _wrong_x_p(x, self.vertices.x[0], x_p, allowance, terms)
        yield fault, self._taken(self.vertices, x)

    def _taken(self, vertices: Vertices, x: Vector) -> "PseudoExpand":
        step = PseudoExpand(vertices, self.course)
        step.x, step.resolution = x, UNRESOLVED
        return step

    def expectation(self, terms: Terms) -> Expectation:
        v, size = self.vertices, self.course.size
        x_p, _ = _completion(v, size.h, terms)
        return Expectation(Role.PSEUDO_EXPAND, x_p, v.j, v.f, None, size.epsilon, size.h)

    def name(self) -> str:
        return "the pseudo-expand point"

    def key(self) -> Hashable:
        v = self.vertices
        return Role.PSEUDO_EXPAND, self.course.h, tuple(v.x[0]), v.key()


def _targets(vertices: Vertices, plan: Plan, h: Real, terms: Terms) -> Targets:
    """x_1 … x_n and x_p of a new frame around the first vertex."""
    p, precision, x_0, reach = terms.p, terms.precision, vertices.x[0], _reach(terms)
    v, h = (plan.sides, precision.arithmetic.number(1)) if plan.v is None else (plan.v, h)
    x = np.vstack((frame_points(x_0, v, h), pseudo_expand_point(x_0, v, h, p.alpha, p.gamma)))
    scale = np.maximum(abs(x).max(axis=0), abs(x_0)) + (1 + p.K0) * precision.tiny
    weight = 2 * reach * terms.centroid_weight + 8 * (1 + reach) * precision.u
    last = plan.error.sum(axis=0) * (reach / terms.n) + scale * weight
    allowance = np.vstack((plan.error + scale * (8 * precision.u), last))
    allowance = allowance + vertices.errors(precision)[0]
    if precision.x_error:
        allowance = allowance + precision.x_error(abs(x) + allowance * 2)
    return Targets(x, allowance, x_0)


@dataclass(slots=True, eq=False)
class FramePoint(Step):
    """The next point of a frame whose n + 1 points are all new."""

    vertices: Vertices
    course: Framing
    plan: Plan
    targets: Targets
    values: tuple[Real, ...] = ()
    resolution: float = UNRESOLVED
    last: int = -1
    """Which of the points is x_p, once all have been seen."""

    again = "A3.1-centre"

    @staticmethod
    def first(vertices: Vertices, course: Framing, plan: Plan, terms: Terms) -> "FramePoint":
        return FramePoint(vertices, course, plan, _targets(vertices, plan, course.size.h, terms))

    def see(self, x: Vector, terms: Terms) -> Sequence[Step]:
        if (targets := self.targets.add(x, terms)) is None:
            other = None if terms.strict else self._reordered(x, terms)
            return other.see(x, terms) if other else ()
        self.targets, self.resolution = targets, targets.resolution(terms)
        if not targets.complete:
            return (self,)
        if terms.strict:
            return (replace(self, last=terms.n),)
        points = np.array(targets.points)
        near = (abs(points - targets.x[-1]) <= targets.allowance[-1]).all(axis=1).nonzero()[0]
        return [replace(self, last=k) for k in near.tolist() if self._completes(points, k, terms)]

    def _completes(self, points: Matrix, k: int, terms: Terms) -> bool:
        """Whether point k is the x_p of the others, as they were logged."""
        frame = self.vertices.renewed(np.delete(points, k, axis=0), (), terms)
        x_p, allowance = _completion(frame, self.course.size.h, terms)
        return within(abs(points[k] - x_p), allowance)

    def _reordered(self, x: Vector, terms: Terms) -> "FramePoint | None":
        """This step, with equal sides in the order that the rest of the frame suggests."""
        source, size, seen = self.plan.source, self.course.size, self.targets.points
        if source is None or not source.tied():
            return None
        if terms.p.reshape == "paper":  # no new side is longer than the longest old one
            limit = source.longest()[1] * max(_reach(terms), 1) + self.targets.allowance.max(axis=0)
            if not within(abs(x - self.targets.centre), limit):
                return None
        missing = terms.n - len(seen)
        if len(terms.ahead) < missing:
            if terms.diagnosing:
                return None
            raise TooSoon(missing, replace(self.expectation(terms), role=Role.FRAME, x=None))
        frame = np.array([*seen, x, *terms.ahead[:missing]])
        sides, radius = source.reshaped(size.h, size.h_error, frame)
        plan = Plan(self.plan.step, sides, np.repeat(radius[:, np.newaxis], terms.n, axis=1))
        targets = _targets(self.vertices, plan, size.h, terms).add_freely(*seen)
        return targets and FramePoint(self.vertices, self.course, plan, targets, self.values)

    def after(self, f: Real, terms: Terms, trail: Trail) -> Onward:
        targets, values, k = self.targets, (*self.values, f), self.last
        if not targets.complete:
            yield FramePoint(self.vertices, self.course, self.plan, targets, values), trail
            return
        others = sorted(set(range(terms.n + 1)) - {k}, key=targets.taken.__getitem__)
        x = np.array([targets.points[i] for i in others])
        vertices = self.vertices.renewed(x, [values[i] for i in others], terms)
        frame = Frame(vertices, targets.points[k], values[k], self.plan, k == terms.n)
        yield from self.course.framed(frame, terms, trail)

    def misread(self, x: Vector, terms: Terms) -> Misreadings:
        targets, n = self.targets, terms.n
        if terms.strict and (loosely := not_strictly(targets, x)):
            name = "a frame point" if loosely[1] else "a frame point out of its turn"
            yield other_bits(name), self._taken(loosely[0])
        x_0, free = targets.centre, targets.free()
        for i in free:
            found = multiple(x - x_0, targets.x[i] - x_0, targets.allowance[i], terms)
            if i == n and (found or free == [n]):
                fault = _wrong_x_p(x, x_0, targets.x[n], targets.allowance[n], terms)
                yield fault, self._taken(targets.give(x, n))
            elif found and abs(found[0]) > found[1]:
                yield self._rescaled(x, i, *found, terms)
        yield self._stray(x, terms), self._taken(targets.give(x, free[0]))

    def _rescaled(
        self, x: Vector, i: int, t: Real, error: float, terms: Terms
    ) -> tuple[Fault, Step]:
        """x is on the line of side i, t times as far out as it should be."""
        kappa, size, plan = terms.p.kappa, self.course.size, self.plan
        taken = self._taken(self.targets.give(x, i))
        unit = abs(float(abs(t) - 1)) <= error
        if plan.step != "reversal":
            faults = ["pointing the other way"] if t < 0 else []
            faults += [] if unit else [f"{rounded(abs(t), error)} times as long"]
            why = f"side {i + 1} of the reshaped basis is D_{i + 1}·q_{i + 1}"
            got = f"that side, {' and '.join(faults) or 'nearly'}"
            return Fault(self._reshape_clauses(terms), why.__str__, got, Rank.GEOMETRY), taken
        same = abs(float(abs(t) - kappa)) <= error
        faults = ["the basis not reversed"] if t < 0 else []
        if not unit:
            divisor = rounded(kappa / abs(t), error * float(kappa / t / t))
            faults.append("h not reduced" if same else f"h divided by {divisor}")
        why = f"the frame is quasi-minimal, so h must be divided by κ = {show(kappa)} "
        why += "and the basis reversed"
        got = f"a frame point with {' and '.join(faults) or 'another h'}"
        if not self.targets.points:
            t = (kappa if same else abs(t) / abs(t) if unit else abs(t)) * (-1 if t < 0 else 1)
            spread = abs(plan.sides) * terms.precision.arithmetic.number(
                0 if same or unit else error
            )
            plan = Plan(plan.step, plan.sides * t, plan.error * abs(t) + spread)
            step = self.first(
                self.vertices, self.course.resized(size.h * abs(t), terms), plan, terms
            )
            taken = step._taken(step.targets.give(x, i))
        return Fault(("A3.1-5b",), why.__str__, got), taken

    def _stray(self, x: Vector, terms: Terms) -> Fault:
        """x is on the line of no side that is still to come."""
        targets, step, f_0 = self.targets, self.plan.step, self.vertices.f[0]
        clauses = ("A3.1-5b",) if step == "reversal" else self._reshape_clauses(terms)
        why = "the new sides are those of the last frame, reversed and divided by κ"
        if step != "reversal":
            why = "the new sides come from the QR factors of the old ones, sorted longest first"
        if targets.points and (step == "reversal" or not self._orthogonal(x, terms)):
            whole = "A3.1-frame-values" if step == "3" else "A3.1-5c"
            low = self.course.size.exceeded(f_0, min(self.values), terms)
            if terms.n in targets.taken or low or step == "reversal":
                clauses = (
                    (whole,) if terms.n in targets.taken or not low else ("A3.1-5-test", whole)
                )
                why = (
                    f"all n + 1 points of the frame are evaluated, and {len(targets.free())} remain"
                )
        return Fault(clauses, why.__str__, "no point of this frame", Rank.UNEXPLAINED)

    def _orthogonal(self, x: Vector, terms: Terms) -> bool:
        """Whether x − x_0 is roughly orthogonal to the first side seen, as a reshape would be."""
        a, b = x - self.targets.centre, self.targets.points[0] - self.targets.centre
        unit = max(abs(a).max(), abs(b).max()) or 1
        a, b = a / unit, b / unit
        return bool((a @ b) ** 2 * 10**6 < (a @ a) * (b @ b))

    def _reshape_clauses(self, terms: Terms) -> tuple[str, ...]:
        return ("GEO-reshape", "GEO-guarded") if terms.p.reshape == "guarded" else ("GEO-reshape",)

    def _taken(self, targets: Targets) -> "FramePoint":
        last = targets.taken.index(len(targets.x) - 1) if targets.complete else -1
        return replace(self, targets=targets, resolution=UNRESOLVED, last=last)

    def _target(self) -> int:
        seen = len(self.targets.points) > len(self.values)
        return self.targets.taken[-1] if seen else self.targets.first_free()

    def expectation(self, terms: Terms) -> Expectation:
        i, size, v = self._target(), self.course.size, self.vertices
        role = Role.PSEUDO_EXPAND if i == terms.n else Role.FRAME
        values = (v.f[0], *self.values)
        return Expectation(role, self.targets.x[i], v.j, values, None, size.epsilon, size.h)

    def name(self) -> str:
        point = "x_p" if self._target() == len(self.plan.sides) else "a point"
        frame = "reversed, smaller" if self.plan.step == "reversal" else "reshaped"
        return f"{point} of the {frame} frame"

    def key(self) -> Hashable:
        targets = self.targets
        plan = tuple(targets.points[self.last]) if targets.complete else tuple(targets.x.flat)
        value = self.values[self.last] if 0 <= self.last < len(self.values) else None
        centre = tuple(targets.centre), self.vertices.f[0]
        return Role.FRAME, self.course.h, centre, len(self.values), plan, value
