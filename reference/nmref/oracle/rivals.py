"""[JDG-fits] Which other known methods a deviating log conforms to."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from nmref.algorithms.options import RESHAPES
from nmref.algorithms.parameters import Parameters
from nmref.algorithms.rules import RULES
from nmref.arithmetic import Arithmetic
from nmref.oracle.terms import Terms
from nmref.oracle.tracker import BEGINNING, Evaluation, Tracker

Fit: TypeAlias = dict[str, str]
"""Options of a method, as `Judge` and `minimize` take them."""

WINDOW = 10_000
"""The most evaluations that are kept for a replay."""
_WINDOW_NUMBERS = 500_000


class Rivals:
    """Keeps the last evaluations, so that no other method is tried before one is needed.

    One method leads, at first the user's. When the window is full it is emptied, and only the rules
    that have so far decided everything as the leader did remain. When the leader fails, the next
    method replays the window.
    """

    def __init__(self, leader: Tracker, make_terms: Callable[[Parameters], Terms]) -> None:
        terms = leader.terms
        self._own, self._make_terms = leader, make_terms
        self._leader: tuple[Fit, Tracker] | None = {}, leader
        self._position = BEGINNING
        self._window: list[Evaluation] = []
        self._size = max(min(WINDOW, _WINDOW_NUMBERS // terms.n), 4 * terms.n)
        self._ended = False
        self._others: list[tuple[Fit, Parameters]] | None = None

    @property
    def exhausted(self) -> bool:
        return self._leader is None

    def feed(self, evaluation: Evaluation) -> None:
        """Take note of an evaluation, which the user's own tracker has had already."""
        if self._leader is None:
            return
        self._window.append(evaluation)
        tracker = self._leader[1]
        if tracker is not self._own:
            tracker.feed(evaluation)
        if tracker.deviation is not None:
            if len(self._window) >= self._size or tracker is not self._own:
                self.settle()
        elif len(self._window) >= self._size and not tracker.waiting:
            p = tracker.terms.p
            self._others = [
                (fit, other)
                for fit, other in self._candidates()
                if replace(other, rules=p.rules) == p
                and tracker.terms.same_so_far(other.rules)
                and not tracker.waived
            ]
            self._position, self._window = tracker.position(), []

    def end(self) -> None:
        self._ended = True
        if self._leader is not None and self._leader[1] is not self._own:
            self._leader[1].end()

    def settle(self) -> None:
        """If the leader has failed, find the next."""
        while self._leader is not None and self._leader[1].deviation is not None:
            others = self._candidates()
            self._leader = (others[0][0], self._replay(others.pop(0)[1])) if others else None

    def fits(self) -> tuple[Fit, ...]:
        self.settle()
        if self._leader is None or self._leader[1] is self._own:
            return ()
        trackers = [self._leader, *((fit, self._replay(p)) for fit, p in self._candidates())]
        since = self._own.deviation.evaluation if self._own.deviation else 0
        return tuple(
            fit
            for fit, tracker in trackers
            if tracker.deviation is None and tracker.judged >= since
        )

    def _replay(self, p: Parameters) -> Tracker:
        tracker = Tracker(self._make_terms(p), self._position)
        for evaluation in self._window:
            tracker.feed(evaluation)
            if not tracker.following:
                break
        if self._ended:
            tracker.end()
        return tracker

    def _candidates(self) -> list[tuple[Fit, Parameters]]:
        if self._others is None:
            terms = self._own.terms
            methods = _methods(terms.p, terms.n, terms.precision.arithmetic)
            self._others = [(fit, p) for fit, p in methods if p != terms.p]
        return self._others


def _methods(own: Parameters, n: int, arithmetic: Arithmetic) -> Iterator[tuple[Fit, Parameters]]:
    """The known methods, those nearest to the user's first."""
    standard = ("1", "0.5", "2", "0.5")
    adaptive = (1, Fraction(3 * n - 2, 4 * n), Fraction(n + 2, n), Fraction(n - 1, n))
    choices: list[tuple[Fit, Parameters]] = [({}, own)]
    for values in (standard, adaptive) if n > 1 else (standard,):
        fit = dict(zip(("alpha", "beta", "gamma", "sigma"), map(str, values), strict=True))
        alpha, beta, gamma, sigma = map(arithmetic.number, values)
        p = replace(own, alpha=alpha, beta=beta, gamma=gamma, sigma=sigma)
        if all(p != known for _, known in choices):
            choices.append((fit, p))
    for coefficients, p in choices:
        variants: list[tuple[Fit, Parameters]] = [
            ({"algorithm": "1.1"}, replace(p, algorithm="1.1"))
        ]
        for reshape in sorted(RESHAPES, key=lambda name: name != own.reshape):
            fit = {"algorithm": "3.1"} | ({} if reshape == own.reshape else {"reshape": reshape})
            variants.append((fit, replace(p, algorithm="3.1", reshape=reshape)))
        for fit, variant in sorted(variants, key=lambda each: each[1].algorithm != own.algorithm):
            for name, rules in RULES.items():
                yield fit | {"rules": name} | coefficients, replace(variant, rules=rules)
