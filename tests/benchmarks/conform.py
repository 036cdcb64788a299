"""The time of `conform` on a Python solver, with its defaults.

    python -m tests.benchmarks.conform

Each figure is the median wall time of five calls. The ratio is to the time spent in the solver
itself, during the same calls. The exit status is 1 if a call takes more than 2 s.
"""

import statistics
import sys
import time

import scipy.optimize  # noqa: F401 (loading it is no part of a call)

import nmref
from tests.faults.variant import Variant
from tests.peers.libraries import scipy_plain

LIMIT, TURNS = 2, 5
SOLVERS = {
    "SciPy": (scipy_plain, {"algorithm": "1.1", "rules": "lagarias"}),
    "Plain Python, 1.1": (Variant("", "", algorithm="1.1"), {"algorithm": "1.1"}),
    "Plain Python, 3.1": (Variant("", "", algorithm="3.1"), {"algorithm": "3.1"}),
}


def measure(solver, options):
    inside = []

    def timed(*arguments):
        began = time.perf_counter()
        result = solver(*arguments)
        inside.append(time.perf_counter() - began)
        return result

    began = time.perf_counter()
    report = nmref.conform(timed, **options)
    seconds = time.perf_counter() - began
    return report.cases, report.evaluations, seconds, seconds / sum(inside)


def main():
    print("| Solver | Cases | Evaluations | Seconds | conform / solver |\n|---|---|---|---|---|")
    slowest = 0
    for name, call in SOLVERS.items():
        turns = [measure(*call) for _ in range(TURNS)]
        cases, evaluations, seconds, ratio = map(statistics.median, zip(*turns, strict=True))
        print(f"| {name} | {cases} | {evaluations:,} | {seconds:.2f} | {ratio:.1f} |")
        slowest = max(slowest, seconds)
    return int(slowest > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
