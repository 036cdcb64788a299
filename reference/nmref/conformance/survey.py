"""Run many cases, and draw one finding for each broken clause from them."""

import time
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import cast

from nmref.algorithms.options import Options
from nmref.conformance.case import Case
from nmref.conformance.examiner import STOPPING, Examiner, Outcome
from nmref.conformance.method import Method
from nmref.conformance.reduction import reduced
from nmref.conformance.report import Finding
from nmref.oracle.clauses import BRANCHES, branches_of

_AT_THE_ENDS = ("RUN-stop", "RUN-budget", "RUN-result")
_PROBED = {
    "non-finite": ("RUN-nan", "RUN-unbounded", "RUN-no-finite-value"),
    "N-fallback": ("A3.1-N-fallback",),
}
_BY_PARAMETERS = ("3: basis kept", "3: basis reshaped")
"""Branches that extreme parameters, or a simplex that we cannot choose, may put out of reach."""


class Survey:
    """The outcomes of all the cases that there was time for."""

    def __init__(
        self, examiner: Examiner, method: Method, waive: frozenset[str], timeout: float
    ) -> None:
        self._examiner, self._method, self._waive, self._timeout = examiner, method, waive, timeout
        self.outcomes: list[Outcome] = []
        self.left_out = 0

    def run(self, cases: Sequence[Case]) -> None:
        examiner = self._examiner
        for case in cases:
            lost = (ms for c, ms in examiner.lost.items() if c not in self._waive - {"PROTO-time"})
            if sum(lost) >= 1000 * self._timeout:  # [PROTO-time]
                self.left_out += 1
            else:
                self.outcomes.append(examiner.examine(examiner.run(case), self._waive))

    def findings(
        self, replay: Callable[[Case, Collection[str]], str], reduce: bool
    ) -> list[Finding]:
        """The most often broken clause first. Then those that show once the others are waived."""
        findings: list[Finding] = []
        deadline = time.monotonic() + (self._timeout if reduce and not self.left_out else 0)
        outcomes, waive = self.outcomes, self._waive
        while broken := Counter(clause for each in outcomes for clause in each.deviations):
            for clause, _ in broken.most_common():
                failures = [each for each in outcomes if clause in each.deviations]
                findings.append(self._finding(clause, failures, waive, replay, deadline))
            waive |= set(broken)
            hidden = (each for each in outcomes if each.steps and each.steps.deviation)
            outcomes = [self._examiner.examine(each.log, waive) for each in hidden]
        return findings

    def _finding(
        self,
        clause: str,
        failures: list[Outcome],
        waive: frozenset[str],
        replay: Callable[[Case, Collection[str]], str],
        deadline: float,
    ) -> Finding:
        examiner = self._examiner
        first = min(failures, key=lambda each: _cost(each, clause))

        def fails(case: Case) -> int | None:
            if time.monotonic() >= deadline:
                return None
            found = examiner.examine(examiner.run(case), waive).deviations.get(clause)
            return found and found.evaluation

        outcome, notes = first, []
        if time.monotonic() < deadline:
            case = reduced(first.log.case, fails, origin=20 if self._method.start == "point" else 0)
            outcome = examiner.examine(examiner.run(case, afresh=True), waive)
            if clause not in outcome.deviations:
                outcome = first
                notes.append(
                    "it did not recur in a new run: is there chance, or state between runs?"
                )
        if earlier := sorted(waive - self._waive):
            notes.append(f"it shows once {' and '.join(f'[{c}]' for c in earlier)} is waived")
        log = outcome.log
        return Finding(
            deviation=outcome.deviations[clause],
            cases=len(failures),
            found_in=first.log.case.id,
            case=log.case.text(),
            replay=replay(log.case, waive),
            output=log.output,
            notes=tuple(notes),
        )

    def fits(self) -> tuple[Mapping[str, str], ...]:
        """Other known rules under which no step of any case deviates."""
        judged = [each for each in self.outcomes if each.steps]
        deviations = [(each, each.steps.deviation) for each in judged if each.steps]
        deviating = [each for each, deviation in deviations if deviation]
        if not deviating:
            return ()

        def explains(fit: Mapping[str, str], outcome: Outcome) -> bool:
            other = cast(Options, fit)
            return self._examiner.follows(outcome.log, self._waive, other)

        steps = deviating[0].steps
        candidates = steps.fits if steps else ()
        return tuple(f for f in candidates if all(explains(f, each) for each in deviating + judged))

    def waived(self) -> dict[str, int]:
        return {c: sum(c in each.waived for each in self.outcomes) for c in sorted(self._waive)}

    def branches(self) -> dict[str, int]:
        reports = [each.steps for each in self.outcomes if each.steps]
        names = branches_of(self._method.algorithm)
        return {name: sum(report.branches[name] for report in reports) for name in names}

    def coverage(self, probe: Collection[str]) -> dict[str, int]:
        algorithm = self._method.algorithm
        in_steps = {clause for name in branches_of(algorithm) for clause in BRANCHES[name]}
        probed = [clause for name in probe for clause in _PROBED[name]]
        clauses = [*sorted({f"A{algorithm}-1", *in_steps}), *_AT_THE_ENDS, *probed]
        return {c: sum(each.confirmed[c] > 0 for each in self.outcomes) for c in clauses}

    def unseen(self) -> list[str]:
        """The branches that a pass needs, and that no run was confirmed to take."""
        branches = self.branches()
        broken = {clause for clause, count in self.waived().items() if count} - set(STOPPING)
        excused = {name for name in branches if broken.intersection(BRANCHES[name])}
        if all(each.log.case.n == 1 for each in self.outcomes):
            excused.add("4b: x_r kept")
        excused = excused.union(_BY_PARAMETERS) if any(branches.values()) else set()
        return [name for name, count in branches.items() if not count and name not in excused]


def _cost(outcome: Outcome, clause: str) -> tuple[bool, int, int]:
    """A case that breaks nothing else is the clearest, and then one that fails soon."""
    case = outcome.log.case
    return (
        len(outcome.deviations) > 1,
        outcome.deviations[clause].evaluation + case.n,
        len(case.text()),
    )
