"""Algorithm 3.1: when frames are made, and what follows them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from nmref.algorithms.descent import descent
from nmref.arithmetic import Matrix, Real
from nmref.arithmetic.text import show
from nmref.geometry import (
    Basis,
    bound_K,
    guarded_reshape,
    meets_bound_2,
    meets_bound_5,
    paper_reshape,
    positive_basis,
    side_vectors,
)
from nmref.oracle.course_1_1 import Shrink, shrink_targets
from nmref.oracle.frames import Frame, FramePoint, Framing, Plan, PseudoExpand
from nmref.oracle.sides import Sides, log, log_slack
from nmref.oracle.size import Size
from nmref.oracle.step import Onward
from nmref.oracle.stopping import stop_or_go
from nmref.oracle.terms import DOUBT, Fault, Terms, Trail, apart, compared
from nmref.oracle.trials import Trial
from nmref.oracle.vertices import Vertices


def begin(vertices: Vertices, terms: Terms, trail: Trail) -> Onward:
    """Step 1, once the initial simplex is sorted."""
    course = Convergent(Size.first(vertices.f, terms), Sides(vertices, terms).log_determinant(), 1)
    return course.enter_step_2(vertices, terms, trail)


@dataclass(frozen=True, eq=False)
class Convergent(Framing):
    """Steps 2 to 6 of Algorithm 3.1."""

    size: Size
    volume: tuple[float, float]
    """Bounds on log |det| of the sides where the volume recurrence last began."""
    since: int
    """The iteration at which it began."""
    has_reshaped: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "h", self.size.h)
        object.__setattr__(self, "epsilon", self.size.epsilon)

    def resized(self, h: Real, terms: Terms) -> "Convergent":
        return replace(self, size=self.size.at(h, terms))

    def enter_step_2(self, vertices: Vertices, terms: Terms, trail: Trail) -> Onward:
        yield from self._iterate(vertices, terms, trail)
        if terms.lenient and terms.admits(["A3.1-first"], trail):
            why = "after Step 1 or Step 6 a Nelder-Mead iteration is always made"
            fault = Fault(("A3.1-first",), why.__str__, "{}, with no iteration before it")
            yield from self._step_3(vertices, terms, (*trail, fault))

    def _iterate(self, vertices: Vertices, terms: Terms, trail: Trail) -> Onward:
        if terms.stopping:
            onward = yield from stop_or_go(vertices, terms, trail, "A3.1-stop")
            if onward is None:
                return
            trail = onward
        yield Trial(vertices, self), trail

    def replaced(self, old: Vertices, new: Vertices, terms: Terms, trail: Trail) -> Onward:
        before, after, size = old.f[-1], new.f[-1], self.size
        if terms.strict:
            fall = descent(before, after)
            enough: bool | None = fall == math.inf or fall > size.epsilon
        else:
            enough = size.exceeded(before, after, terms)
        yield from self._step_2(enough, before, new, terms, trail)
        if terms.lenient and not enough and terms.admits(["A3.1-descent"], trail):
            why = "a point that Step 4 of Algorithm 1.1 accepts stays, however little it gains"
            fault = Fault(("A3.1-descent",), why.__str__, "{}, as if it had been discarded")
            yield from self._step_3(replace(old, j=new.j), terms, (*trail, fault))

    def failed(self, old: Vertices, other: Vertices, terms: Terms, trail: Trail) -> Onward:
        same = replace(old, j=old.j + 1)
        yield from self._step_2(False, old.f[-1], same, terms, (*trail, "2: no shrink"))
        if terms.lenient and terms.admits(["A3.1-no-shrink"], trail):
            why = "the contraction has failed, so the simplex stays as it is and Step 3 follows"
            fault = Fault(("A3.1-no-shrink",), why.__str__, "{}")
            for centred in old.centres(terms):
                yield Shrink(centred, other, self, shrink_targets(centred, terms)), (*trail, fault)

    def shrunk(self, new: Vertices, terms: Terms, trail: Trail) -> Onward:
        yield from self._iterate(new, terms, trail)
        yield from self._step_3(new, terms, trail)

    def _step_2(
        self, enough: bool | None, before: Real, new: Vertices, terms: Terms, trail: Trail
    ) -> Onward:
        def why() -> str:
            return (
                f"the worst value {self._fell(before, new.f[-1])}, "
                f"so {'Step 2 must go on' if enough else 'Step 3 must follow'}"
            )

        clauses = self._clauses(("A3.1-2",), before, new.f[-1], terms) if terms.lenient else ()
        got = "{}, as if the descent were too little", "{}, as if the descent were enough"
        for goes_on, onward in terms.decide(enough, trail, clauses, why, got):
            if goes_on:
                yield from self._iterate(new, terms, (*onward, "2: descent above ε"))
            else:
                yield from self._step_3(new, terms, (*onward, "2: too little descent"))

    def _fell(self, before: Real, after: Real) -> str:
        size, fall = self.size, descent(before, after)
        facts = compared("the fall", fall, "ε", size.epsilon).replace(" = ", " of ", 1)
        a, b = apart(before, after)
        return f"went from {a} to {b}: {facts} (N = {show(size.N)}, h = {show(size.h)})"

    def _clauses(
        self, own: tuple[str, ...], before: Real, after: Real, terms: Terms
    ) -> tuple[str, ...]:
        """Those at stake in a test against ε: N too, unless no N could change the outcome."""
        clauses = terms.blame(own[0], before, after) + own[1:]
        if not 0 < descent(before, after) < math.inf:
            return clauses
        return (
            ("A3.1-N-fallback", *clauses, "A3.1-N") if self.size.fallback else (*clauses, "A3.1-N")
        )

    def _step_3(self, vertices: Vertices, terms: Terms, trail: Trail) -> Onward:
        if terms.stopping:
            onward = yield from stop_or_go(vertices, terms, trail, "A3.1-stop")
            if onward is None:
                return
            trail = onward
        got = "{}, with a needless reshape", "{} of the basis as it was"
        for centred in vertices.centres(terms):
            sides = Sides(centred, terms)
            truth, why = self._bounds(sides, terms)
            for kept, onward in terms.decide(truth, trail, ("A3.1-3", "GEO-bound-2"), why, got):
                if kept:
                    yield PseudoExpand(centred, self), (*onward, "3: basis kept")
                else:
                    yield self._reshape(sides, "3", terms), (*onward, "3: basis reshaped")

    def _bounds(self, sides: Sides, terms: Terms) -> tuple[bool | None, Callable[[], str]]:
        """[JDG-bounds] Whether (2) and (5) hold, by the determinant and by the recurrence alike."""
        p, n, v, (h, h_error) = terms.p, terms.n, sides.vertices, (self.size.h, self.size.h_error)
        low, high = direct = sides.log_determinant()
        low, high = min(low, self.volume[0] + v.log_mu), max(high, self.volume[1] + v.log_mu)
        log_tau = log(p.tau) + n * log(h)
        slack = log_slack(abs(log(p.tau)) + n * abs(log(h)), n + v.j - self.since, terms)
        slack += n * float(min(h_error, 1))
        shortest, longest = sides.longest()
        truth: bool | None = None
        if terms.strict:
            basis = Basis.of(side_vectors(v.x, h), terms.precision.arithmetic)
            v_plus, K = positive_basis(basis.v, p.alpha, p.gamma), bound_K(p.K0, p.alpha, p.gamma)
            truth = meets_bound_2(basis, p.tau, p.K0) and meets_bound_5(v_plus, K)
        elif high + slack < log_tau or shortest > p.K0 * h * (1 + h_error):
            truth = False
        elif low - slack > log_tau and longest < p.K0 * h * (1 - h_error):
            truth = True

        def why() -> str:
            log_10 = (direct[1] - n * log(h)) / math.log(10)
            power = math.floor(log_10) if math.isfinite(log_10) else 0
            return (
                f"|det| = {10 ** (log_10 - power):.4g}e{power} with τ = {show(p.tau)}, and the "
                f"longest side is {show(longest / h) if h else 'inf'} with K_0 = {show(p.K0)}, "
                f"so the basis must {'stay as it is' if truth else 'be reshaped'}"
            )

        return truth, why

    def _reshape(self, sides: Sides, step: str, terms: Terms) -> FramePoint:
        p, size, arithmetic = terms.p, self.size, terms.precision.arithmetic
        new, radius = sides.reshaped(size.h, size.h_error)
        v: Matrix | None = None
        if terms.strict:
            v = side_vectors(sides.vertices.x, size.h)
            if p.reshape == "guarded":
                v = guarded_reshape(v, p.K0, p.tau, arithmetic).v
            else:
                v = paper_reshape(v, p.K0, arithmetic).v
        plan = Plan(step, new, np.repeat(radius[:, np.newaxis], terms.n, axis=1), v, sides)
        return FramePoint.first(sides.vertices, self, plan, terms)

    def _reversal(self, frame: Frame, vertices: Vertices, terms: Terms) -> FramePoint:
        """The frame's own sides, reversed and divided by κ, around the first of the vertices."""
        x, precision, kappa = frame.vertices.x, terms.precision, terms.p.kappa
        errors = frame.vertices.errors(precision) + (abs(x) + precision.tiny) * (8 * precision.u)
        v = None if frame.plan is None or frame.plan.v is None else -frame.plan.v
        plan = Plan("reversal", (x[0] - x[1:]) / kappa, (errors[1:] + errors[0]) / kappa, v)
        return FramePoint.first(vertices, self.resized(self.size.h / kappa, terms), plan, terms)

    def framed(self, frame: Frame, terms: Terms, trail: Trail) -> Onward:
        """Step 5's test."""
        v, size = frame.vertices, self.size
        frame = replace(frame, vertices=replace(v, j=v.j + 1))
        f_0, lowest = v.f[0], min(*v.f[1:], frame.f_p)
        descends = not lowest + size.epsilon >= f_0 if terms.strict else None
        if not terms.strict:
            descends = size.exceeded(f_0, lowest, terms)
        first = frame.plan is None or frame.plan.step == "3"
        own = ("A3.1-5", "GEO-quasi-minimal")
        if terms.lenient and descends:
            low = [bool(size.exceeded(f_0, f, terms)) for f in (min(v.f[1:]), frame.f_p)]
            own = ("A3.1-5-test", *own) if first or not all(low) else own

        def why() -> str:
            return (
                f"from the centre to the frame's lowest point, f {self._fell(f_0, lowest)}, so "
                + ("Step 6 must follow" if descends else "the frame is quasi-minimal")
            )

        clauses = self._clauses(own, f_0, lowest, terms) if terms.lenient else ()
        got = "{}, as if the last were quasi-minimal", "{}, as if Step 5 had ended"
        for ends, onward in terms.decide(descends, trail, clauses, why, got):
            if ends:
                marks = ("5: first frame not quasi-minimal",) if first else ()
                yield from self._step_6(frame, terms, (*onward, *marks))
            else:
                yield from self._step_5b(frame, terms, onward)

    def _step_5b(self, frame: Frame, terms: Terms, trail: Trail) -> Onward:
        v = frame.vertices
        if terms.stopping:
            onward = yield from stop_or_go(v, terms, trail, "A3.1-stop", centred=True)
            if onward is None:
                return
            trail = onward
        if frame.plan is None:
            yield self._reshape(Sides(v, terms), "5b", terms), (*trail, "5b: basis reshaped")
            clauses = ("A3.1-reshaped", "A3.1-5b") if self.has_reshaped else ("A3.1-5b",)
            if terms.lenient and terms.admits(clauses, trail):
                why = "the basis has not been reshaped since Step 3 began, so it must be now"
                fault = Fault(clauses, why.__str__, "{}, without a reshape")
                yield self._reversal(frame, v, terms), (*trail, fault)
            if terms.lenient and terms.admits(["A3.1-5b"], trail):
                smaller = self.resized(self.size.h / terms.p.kappa, terms)
                plan = self._reshape(Sides(v, terms), "5b", terms).plan
                why = "Step 5(b) either reshapes or reduces h, never both"
                fault = Fault(("A3.1-5b",), why.__str__, "{}, with h reduced as well")
                for t in (1 / terms.p.kappa, -1 / terms.p.kappa):
                    both = Plan("5b", plan.sides * t, plan.error)
                    yield FramePoint.first(v, smaller, both, terms), (*trail, fault)
            return
        yield self._reversal(frame, v, terms), (*trail, "5b: h reduced")
        if terms.lenient and terms.admits(["A3.1-centre"], trail):
            lowest = min(*v.f[1:], frame.f_p)
            if lowest < v.f[0]:
                moved = _with_x_p(frame) if frame.f_p == lowest else v.moved(v.f.index(lowest), 0)
                why = "the centre stays until Step 6, even if a point of the frame is lower"
                fault = Fault(("A3.1-centre",), why.__str__, "{}, around that lower point")
                yield self._reversal(frame, moved, terms), (*trail, fault)

    def _step_6(self, frame: Frame, terms: Terms, trail: Trail) -> Onward:
        v, p, course = frame.vertices, terms.p, self
        if frame.plan is not None:
            course = Convergent(self.size, Sides(v, terms).log_product(), v.j, True)
            frame = replace(frame, vertices=(v := replace(v, log_mu=0.0)))
        for taken, onward in self._lower(frame, terms, trail):
            if taken:
                new = replace(_with_x_p(frame), log_mu=v.log_mu + log(p.gamma / p.alpha))
                yield from course.enter_step_2(new.sorted(), terms, (*onward, "6: x_p taken"))
            else:
                new = v.sorted(p.rules.ties)
                yield from course.enter_step_2(new, terms, (*onward, "6: x_0 kept"))
        if terms.lenient and terms.admits(["A3.1-6"], trail):
            why = "the new simplex is x_1 … x_n with the lower of x_0 and x_p"
            for i in range(1, terms.n + 1):
                new = _with_x_p(replace(frame, vertices=v.moved(i, 0))).sorted()
                got = f"{{}}, as if x_p had replaced x_{i}"
                fault = Fault(("A3.1-6",), why.__str__, got)
                if terms.n == 1 and not frame.x_p_last:  # x_1 and x_p are each other's reversal
                    fault = Fault(("A3.1-5b", "A3.1-6"), why.__str__, "{}, as if not reversed")
                yield from course._iterate(new, terms, (*trail, fault))

    def _lower(self, frame: Frame, terms: Terms, trail: Trail) -> Iterator[tuple[bool, Trail]]:
        """Whether x_p takes the place of x_0."""
        f_0, f_p = frame.vertices.f[0], frame.f_p
        if f_p == f_0 and not terms.strict:
            marks = (*trail, DOUBT) if terms.open_tie(f_0) else trail
            return iter([(False, marks), (True, marks)])

        def why() -> str:
            kept = "x_p must replace x_0" if f_p < f_0 else "x_0 must stay"
            return f"{compared('f_p', f_p, 'f_0', f_0)}, so {kept}"

        clauses = terms.blame("A3.1-6-ties" if f_p == f_0 else "A3.1-6", f_p)
        got = "{}, as if x_0 had stayed", "{}, as if x_p had replaced x_0"
        return iter(terms.decide(bool(f_p < f_0), trail, clauses, why, got))


def _with_x_p(frame: Frame) -> Vertices:
    """The frame's vertices, with x_p in the place of the first."""
    v = frame.vertices
    x = np.concatenate((frame.x_p[np.newaxis], v.x[1:]))
    box = None if v.box is None else np.concatenate(([[frame.x_p, frame.x_p]], v.box[1:]))
    return replace(v, x=x, f=(frame.f_p, *v.f[1:]), box=box)
