"""One problem for an implementation, and the record of what it did with it."""

import json
import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from nmref.arithmetic import BINARY64
from nmref.formats.numbers import encode_number
from nmref.solver.start import initial_vertices

Point: TypeAlias = tuple[float | Fraction, ...]

MAX_DIMENSION = 100
MAX_BUDGET = 100_000
_KEYS = ("simplex", "values", "xtol", "ftol", "max_evaluations")


@dataclass(frozen=True, slots=True)
class Case:
    """The solver's arguments, and the objective's values in the order of evaluation."""

    simplex: tuple[tuple[float, ...], ...]
    values: tuple[float, ...]
    xtol: float
    ftol: float
    max_evaluations: int
    id: str = field(default="", compare=False)

    @property
    def n(self) -> int:
        return len(self.simplex) - 1

    def text(self) -> str:
        """Compact JSON, which `parse` reads back."""
        simplex = [[_short(x) for x in vertex] for vertex in self.simplex]
        values = [_short(f) for f in self.values]
        entries = (simplex, values, _short(self.xtol), _short(self.ftol), self.max_evaluations)
        return json.dumps(dict(zip(_KEYS, entries, strict=True)), separators=(",", ":"))

    @staticmethod
    def parse(text: str) -> "Case":
        try:
            data = json.loads(text)
            if not isinstance(data, dict) or set(data) != set(_KEYS):
                raise ValueError(f"it must be a JSON object with the keys {', '.join(_KEYS)}")
            simplex, values, xtol, ftol, budget = (data[key] for key in _KEYS)
            if not (isinstance(simplex, list) and 2 <= len(simplex) <= MAX_DIMENSION + 1):
                raise ValueError(f"simplex must be a list of 2 to {MAX_DIMENSION + 1} vertices")
            if not isinstance(values, list):
                raise ValueError("values must be a list")
            if type(budget) is not int or not 1 <= budget <= MAX_BUDGET:
                raise ValueError(f"max_evaluations must be a whole number from 1 to {MAX_BUDGET}")
            xtol, ftol = BINARY64.number(xtol), BINARY64.number(ftol)
            if not (xtol >= 0 and ftol >= 0):
                raise ValueError("the tolerances must be ≥ 0")
            vertices = initial_vertices(None, simplex, None, BINARY64)
            values = tuple(map(BINARY64.number, values))
        except (ValueError, TypeError, RecursionError) as error:
            raise ValueError(f"the case is not one that conform printed: {error}") from None
        return Case(as_rows(vertices), values, xtol, ftol, budget, "replay")


def as_rows(vertices: object) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, np.asarray(vertices, dtype=float).tolist()))


def _short(x: float) -> float | str:
    return int(x) if abs(x) < 1e15 and x == int(x) else encode_number(x)


class Ended(BaseException):
    """Takes control from an implementation. It is no Exception, so that a solver lets it by."""


class Transcript:
    """[PROTO-objective] The objective of one case, which remembers what it was asked."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.points: list[Point] = []
        self.values: list[float] = []
        self.returned: Point | None = None
        self.breakdown: tuple[str, str] | None = None
        """The clause and the cause, if the run did not reach its end."""
        self.cut_off = False
        self.output = ""
        """The last of what the implementation printed."""
        self._known: dict[Point, float] = {}
        self._highest = max(filter(math.isfinite, case.values), default=0.0)

    @property
    def over(self) -> bool:
        return self.cut_off or self.breakdown is not None or self.returned is not None

    def break_down(self, clause: str, cause: str) -> None:
        """Whatever ends a run first is its end."""
        if not self.over:
            self.breakdown = (clause, cause)

    def f(self, x: Point) -> float:
        k, case = len(self.points), self.case
        if not self.over and k == case.max_evaluations + 10 * (case.n + 2):
            self.cut_off = True
        if self.over:
            raise Ended
        if x not in self._known:
            if k < len(case.values):
                self._known[x] = case.values[k]
            else:
                step = math.ldexp(1, math.frexp(self._highest)[1] - 4)
                self._known[x] = self._highest + step * (k + 1 - len(case.values))
        self.points.append(x)
        self.values.append(self._known[x])
        return self._known[x]
