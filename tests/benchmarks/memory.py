"""Peak memory of a run, and of one ten times as long.

    python -m tests.benchmarks.memory

Keeping the events is the control: it shows that growth would be seen. The exit status is 1 if any
other run grows by more than half.
"""

import gc
import os
import sys
import tracemalloc

import numpy as np
import scipy.optimize

import nmref

N, SHORT = 16, 500
START = np.resize([-1.2, 1.0], N)


def rosenbrock(x):
    return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum()


def ours(**options):
    return lambda budget: nmref.minimize(
        rosenbrock, START, xtol=0, ftol=0, max_evaluations=budget, **options
    )


def theirs(budget):
    options = {"xatol": 0, "fatol": 0, "maxfev": budget}
    return scipy.optimize.minimize(rosenbrock, START, method="Nelder-Mead", options=options)


def peak_kilobytes(run, budget):
    gc.collect()
    tracemalloc.start()
    assert run(budget).nfev == budget
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1000


def main():
    runs = {
        "SciPy": theirs,
        "Algorithm 1.1": ours(algorithm="1.1"),
        "Algorithm 3.1": ours(),
        "3.1, verified": ours(verify=True),
        "3.1, with a trace file": ours(trace=os.devnull),
        "3.1, keeping the events": lambda budget: ours(on_event=[].append)(budget),
    }
    print(f"| Run | {SHORT:,} evaluations, kB | {10 * SHORT:,}, kB | Ratio |\n|---|---|---|---|")
    grown = []
    for name, run in runs.items():
        run(100)  # imports and caches are not the run's
        short, long = peak_kilobytes(run, SHORT), peak_kilobytes(run, 10 * SHORT)
        print(f"| {name} | {short:,.0f} | {long:,.0f} | {long / short:.2f} |", flush=True)
        if long > 1.5 * short and run is not theirs:
            grown.append(name)
    return 0 if grown == ["3.1, keeping the events"] else 1


if __name__ == "__main__":
    sys.exit(main())
