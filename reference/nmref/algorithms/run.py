"""What surrounds an algorithm while it runs: the gate, the counter j, the events, the end."""

import math
from collections.abc import Callable
from functools import partial

from nmref.algorithms.events import Case, Event, Framed, Iterated, Role, Sorted
from nmref.algorithms.gate import Gate, Objective, Observer
from nmref.algorithms.ordering import sort
from nmref.algorithms.parameters import Parameters
from nmref.algorithms.status import Halt, Status
from nmref.algorithms.stopping import CycleWatch, SpanWatch, verdict, within_tolerances
from nmref.arithmetic import Arithmetic, Matrix, Real, Vector
from nmref.geometry import Basis, Frame, Move, Simplex, is_quasi_minimal


class Run:
    """One run's bookkeeping. Create it outside the arithmetic's scope, and use it inside."""

    def __init__(
        self,
        objective: Objective,
        p: Parameters,
        arithmetic: Arithmetic,
        observer: Observer | None = None,
        after_iteration: Callable[["Run"], None] | None = None,
    ) -> None:
        self.p = p
        self.arithmetic = arithmetic
        self._observer = observer
        self._after_iteration = after_iteration
        self.gate = Gate(objective, arithmetic, p.max_evaluations, observer)
        self.j = 1
        """[RUN-iterations] The number of the iteration under way."""
        self.frames_outside_bound = 0
        self.simplex: Simplex | None = None
        """The simplex that the stopping test saw last."""

    def f(self, x: Vector, role: Role) -> Real:
        """The objective's value."""
        if self.j - 1 == self.p.max_iterations:
            raise Halt(Status.ITERATIONS, f"the limit of {self.j - 1} iterations is reached")
        return self.gate.evaluate(x, role)

    def values(self, points: Matrix, role: Role) -> tuple[Real, ...]:
        values = [self.f(x, role) for x in points]  # a generator would garble a StopIteration
        return tuple(values)

    def objective(self, role: Role) -> Callable[[Vector], Real]:
        return partial(self.f, role=role)

    def start(self, vertices: Matrix) -> Simplex:
        """Evaluate the initial vertices in order, and sort them."""
        values = [self.gate.evaluate(x, Role.INITIAL) for x in vertices]
        self.simplex = simplex = sort(Simplex(vertices, tuple(values)))
        if simplex.f[0] == math.inf:  # [RUN-no-finite-value]
            raise Halt(
                Status.NO_FINITE_VALUE,
                "no finite value: f is NaN or +inf on the whole initial simplex; start elsewhere",
            )
        self._cycles, self._spans = CycleWatch(simplex), SpanWatch(simplex, self.p.xtol)
        self.emit(Sorted(simplex))
        return simplex

    def emit(self, event: Event) -> None:
        if self._observer is not None:
            self._observer(event)

    def complete(self, event: Event | None = None) -> None:
        """Report the event that completes iteration j, and increment j."""
        if event is not None:
            self.emit(event)
        self.j += 1
        if self._after_iteration is not None:
            self._after_iteration(self)

    def complete_iteration(self, case: Case, move: Move, simplex: Simplex) -> None:
        if self._observer is not None:  # building an event costs as much as a cheap objective
            self._observer(Iterated(self.j, case, move, simplex))
        self.complete()

    def complete_frame(self, frame: Frame, epsilon: Real, basis: Basis | None = None) -> None:
        if basis is not None and not basis.determinant > self.p.tau:  # [GEO-reshape-gap]
            self.frames_outside_bound += 1
        if self._observer is not None:
            self._observer(Framed(self.j, frame, epsilon, is_quasi_minimal(frame, epsilon)))
        self.complete()

    def stops(self, simplex: Simplex) -> bool:
        """Whether the stopping conditions hold."""
        is_new, self.simplex = simplex is not self.simplex, simplex
        self._spans.see(simplex)
        if within_tolerances(simplex, self.p.xtol, self.p.ftol):
            return True
        if is_new and self.p.algorithm == "1.1":
            self._cycles.see(simplex)
        return False

    def stops_on(self, frame: Frame) -> bool:
        """Whether the stopping conditions hold for x_0 … x_n of a quasi-minimal frame."""
        if self.stops(frame.simplex(frame.centre)):
            return True
        if (frame.x == frame.centre.x).all():  # [RUN-collapse]
            raise Halt(
                Status.PRECISION,
                "precision exhausted: the frame is a single point, yet its values differ by more "
                "than ftol; f is noisy, so loosen ftol",
            )
        return False

    def verdict(self) -> tuple[Status, str]:
        """The status and message, once the stopping conditions hold."""
        assert self.simplex is not None
        at_once, unsearched = self.j == 1, self._spans.unsearched()
        return verdict(self.simplex, self.gate.best, at_once, unsearched, self.p, self.arithmetic)
