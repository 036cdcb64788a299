"""Judging a log: time beside our own run of the same length, and memory as the log grows.

    python -m tests.benchmarks.check [time] [memory]

Times are process CPU time, and a ratio is the median over turns in which the runs alternate. Each
figure for memory is the peak resident size of a new process. The exit status is 1 if a limit is
missed.
"""

import math
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nmref
from nmref.oracle import Judge

TIME_LIMIT, GROWTH_LIMIT = 5, 1.1
EVALUATIONS, TURNS = 100_000, 3


def valley(x):
    """A cheap objective that winds downhill for ever, so that a run of any length keeps moving."""
    first, second = x[:2].tolist()
    return x[1:].dot(x[1:]) - second**2 + 9 * (second - math.sin(first)) ** 2 - first / 100


def constant(x):
    return 7.0


def run(f, n, algorithm, evaluations):
    options = {"algorithm": algorithm, "xtol": 0, "ftol": 0, "max_evaluations": evaluations}
    return nmref.minimize(f, [0.5] * n, **options)


def write_log(path, f, n, algorithm, evaluations):
    with open(path, "w") as file:

        def logged(x):
            value = float(f(x))
            print(*x.tolist(), value, sep=",", file=file)
            return value

        run(logged, n, algorithm, evaluations)


def judge(pairs, algorithm):
    judge = Judge(algorithm=algorithm)
    for x, f in pairs:
        judge.feed(x, f)
    return judge.report()


def seconds(action, *arguments, **options):
    began = time.process_time()
    result = action(*arguments, **options)
    return time.process_time() - began, result


def ratios(path, f, n, algorithm):
    """The log's length, the share decided, our µs an evaluation, and the two ratios to that."""
    write_log(path, f, n, algorithm, EVALUATIONS)
    rows = [[float(text) for text in line.split(",")] for line in path.read_text().splitlines()]
    pairs, turns = [(row[:-1], row[-1]) for row in rows], []
    for _ in range(TURNS):
        own, _ = seconds(run, f, n, algorithm, EVALUATIONS)
        in_memory, report = seconds(judge, pairs, algorithm)
        from_file, same = seconds(nmref.check, path, algorithm=algorithm)
        if not (report.ok and same.ok):
            sys.exit(f"a false alarm:\n{report}\n{same}")
        turns.append((own / len(pairs) * 1e6, in_memory / own, from_file / own))
    return (
        len(pairs),
        report.decided / len(pairs),
        *map(statistics.median, zip(*turns, strict=True)),
    )


def in_time(path):
    print("| Objective | Algorithm | n | Evaluations | Decided | Run, µs | Judge | check FILE |")
    print("|---" * 8 + "|")
    met = True
    for f, n in [(valley, 2), (valley, 8), (valley, 24), (valley, 100), (constant, 100)]:
        for algorithm in ("1.1", "3.1"):
            length, decided, own, in_memory, from_file = ratios(path, f, n, algorithm)
            cells = f.__name__, algorithm, n, f"{length:,}", f"{decided:.0%}", f"{own:.1f}"
            cells += f"{in_memory:.1f}", f"{from_file:.1f}"
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
            met &= from_file <= TIME_LIMIT
    return met


def peak_megabytes(path, algorithm):
    script = (
        "import nmref, sys; report = nmref.check(sys.argv[1], algorithm=sys.argv[2]); "
        "status = open('/proc/self/status').read(); "
        "print(report.verdict, report.evaluations, status.split('VmHWM:')[1].split()[0])"
    )
    command = [sys.executable, "-c", script, str(path), algorithm]
    verdict, evaluations, peak = subprocess.check_output(command, text=True).split()
    print(
        f"| {algorithm} | {int(evaluations):,} | {verdict} | {int(peak) / 1024:.1f} |", flush=True
    )
    return int(peak) / 1024


def in_memory(path):
    print("| Algorithm | Evaluations | Verdict | Peak, MB |\n|---|---|---|---|")
    met = True
    for algorithm in ("1.1", "3.1"):
        peaks = []
        for evaluations in (100_000, 1_000_000):
            write_log(path, valley, 2, algorithm, evaluations)
            peaks.append(peak_megabytes(path, algorithm))
        met &= peaks[1] <= GROWTH_LIMIT * peaks[0]
    return met


if __name__ == "__main__":
    parts = {"time": in_time, "memory": in_memory}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [parts[name](Path(folder, "log.csv")) for name in sys.argv[1:] or parts]
    sys.exit(0 if all(outcomes) else 1)
