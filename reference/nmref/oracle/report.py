"""[JDG-report] What the judge has found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from nmref.arithmetic import Real
from nmref.arithmetic.text import show_point
from nmref.formats.numbers import Json, encode_number
from nmref.invariants import Verification
from nmref.oracle.clauses import BRANCHES, Kind, clause_kind

_WHOSE = {
    "paper": "the clause is the paper's",
    "decision": "the clause is a decision of nmref's, where the paper is silent",
    "erratum": "the clause corrects an error in the paper",
}
_SHOWN = 8
"""Of a longer point, only so many coordinates are printed."""


@dataclass(frozen=True, slots=True)
class Point:
    """A point, if there is one, and what it is."""

    x: tuple[Real, ...] | None
    what: str

    def as_json(self) -> Json:
        return {"x": [encode_number(x) for x in self.x] if self.x else None, "what": self.what}


@dataclass(frozen=True, slots=True)
class Deviation:
    """The first evaluation that breaks a clause."""

    evaluation: int
    iteration: int | None
    clause: str
    remarks: tuple[str, ...]
    expected: Point | None = None
    got: Point | None = None
    line: int | None = None
    """The evaluation's line, if the log is a file."""

    @property
    def kind(self) -> Kind:
        return clause_kind(self.clause)

    def __str__(self) -> str:
        places = (("iteration", self.iteration), ("line", self.line))
        where = ", ".join(f"{name} {k}" for name, k in places if k is not None)
        head = f"evaluation {self.evaluation}{where and f' ({where})'} breaks [{self.clause}]"
        lines = [*self.remarks, *_side_by_side(self.expected, self.got), _WHOSE[self.kind]]
        return "\n  ".join([head, *lines])

    def as_json(self) -> dict[str, Json]:
        return {
            "evaluation": self.evaluation,
            "iteration": self.iteration,
            "line": self.line,
            "clause": self.clause,
            "kind": self.kind,
            "remarks": list(self.remarks),
            "expected": self.expected.as_json() if self.expected else None,
            "got": self.got.as_json() if self.got else None,
        }


def _side_by_side(expected: Point | None, got: Point | None) -> list[str]:
    """Both points, with as many digits, and those coordinates, as show the difference."""
    rows = [(label, point) for label, point in (("expected", expected), ("got", got)) if point]
    xs = [point.x for _, point in rows if point.x]
    shown = list(range(len(xs[0]))) if xs else []
    if len(shown) > _SHOWN:
        differ = [k for k in shown if xs[0][k] != xs[-1][k]]
        k = max(differ, key=lambda k: abs(xs[0][k] - xs[-1][k]), default=0)
        shown = shown[min(k, len(shown) - _SHOWN) :][:_SHOWN]

    def text(x: tuple[Real, ...] | None, digits: int) -> str:
        if not x:
            return ""
        inner = show_point([x[k] for k in shown], digits)[1:-1]
        before = f"… x[{shown[0]}] = " if shown[0] else ""
        return f"({before}{inner}{', …' if shown[-1] < len(x) - 1 else ''})"

    digits = 5
    while len(set(xs)) > 1 and digits < 10_000 and text(xs[0], digits) == text(xs[1], digits):
        digits += 1 if digits < 17 else digits
    texts = [text(point.x, digits + (digits != 17)) for _, point in rows]
    width = max(map(len, texts), default=0)
    return [
        f"{label:<10}{f'{x:<{width}}   ' if x else ''}{point.what}"
        for (label, point), x in zip(rows, texts, strict=True)
    ]


@dataclass(frozen=True, slots=True)
class Report:
    """The verdict on a log, and how much of the method the log has put to the test."""

    verdict: Literal["conforms", "deviates", "undecided"]
    method: Mapping[str, str]
    """The algorithm, the rules and the precision by which it was judged."""
    deviation: Deviation | None
    evaluations: int
    iterations: int
    decided: int
    """Evaluations after the initial simplex that were confirmed."""
    undecided: int
    """Those that rounding left open, or a waiver let by."""
    branches: Mapping[str, int]
    waived: Mapping[str, int]
    """How often each waived clause was broken."""
    fits: tuple[Mapping[str, str], ...]
    """After a deviation, the options of other known methods to which the log conforms."""
    resolution: Mapping[str, float]
    """The relative error within which the log confirms each coefficient."""
    invariants: Verification | None = None
    """What the invariants say of the run that was reconstructed; None if they were not applied."""
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return self.verdict == "conforms"

    @property
    def untaken(self) -> tuple[str, ...]:
        """The branches that no decided step took."""
        return tuple(name for name, count in self.branches.items() if not count)

    @property
    def clauses(self) -> Mapping[str, int]:
        """How often each clause was confirmed."""
        counts: dict[str, int] = {}
        for name, count in self.branches.items():
            for clause in BRANCHES[name]:
                counts[clause] = counts.get(clause, 0) + count
        return counts

    def __str__(self) -> str:
        method = self.method
        name = f'Algorithm {method["algorithm"]}, rules="{method["rules"]}", {method["precision"]}'
        lines = [str(self.deviation)] if self.deviation else []
        lines += [f"  this log conforms to {text}" for text in self._fits()]
        verb = {
            "conforms": "conforms to",
            "deviates": "deviates from",
            "undecided": "undecided for",
        }
        lines.append(f"{verb[self.verdict]} {name}")
        details = [
            f"{self.evaluations} evaluations; after the initial simplex {self.decided} passed"
            f"{' before the deviation' if self.deviation else ''} and {self.undecided} undecided"
        ]
        details += [f"waived [{c}] {k} time{'s' * (k != 1)}" for c, k in self.waived.items()]
        if self.ok and (errors := {c: e for c, e in self.resolution.items() if e}):
            listed = ", ".join(f"{c} to {error:.0e}" for c, error in errors.items())
            details.append(f"coefficients confirmed: {listed}")
        if self.ok and self.untaken:
            details.append(f"branches never taken: {'; '.join(self.untaken)}")
        details += [*self._invariants(), *self.notes]
        return "\n".join([*lines, *(f"  {line}" for line in details)])

    def _invariants(self) -> list[str]:
        found = self.invariants
        if found is None or not (checks := sum(found.exercised.values())):
            return []
        lines = [f"invariants: {checks} checks, {sum(found.violated.values())} violations"]
        lines += [line for first in found.violations[:1] for line in str(first).splitlines()]
        if unmet := sum(found.unmet_hypotheses.values()):
            lines.append(f"bound (2) is unmet on {unmet} of the frames checked [GEO-reshape-gap]")
        return lines

    def _fits(self) -> list[str]:
        """One line for the rules that fit with the same other options."""
        groups: dict[str, list[str]] = {}
        for fit in self.fits:
            changed = (k for k in fit if k != "rules" and fit[k] != self.method.get(k))
            others = "".join(f'{key}="{fit[key]}", ' for key in changed)
            groups.setdefault(others, []).append(f'"{fit["rules"]}"')
        return [f"{others}rules={' or '.join(names)}" for others, names in groups.items()]

    def as_json(self) -> dict[str, Json]:
        return {
            "format": "nmref-check",
            "version": 1,
            "verdict": self.verdict,
            "method": dict(self.method),
            "deviation": self.deviation.as_json() if self.deviation else None,
            "fits": [dict(fit) for fit in self.fits],
            "evaluations": self.evaluations,
            "iterations": self.iterations,
            "decided": self.decided,
            "undecided": self.undecided,
            "branches": dict(self.branches),
            "untaken": list(self.untaken),
            "waived": dict(self.waived),
            "resolution": dict(self.resolution),
            "invariants": None if self.invariants is None else self.invariants.as_json(),
            "notes": list(self.notes),
        }
