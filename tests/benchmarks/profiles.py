"""Problems solved and evaluations used on the 39 problems, and their data profile.

    python -m tests.benchmarks.profiles [FIGURE]

Every solver gets the standard function, the paper's initial simplex and tolerances, and 100,000
evaluations. A problem is solved once a value has come within 1e-10, or 5e-5 relative, of one of
its known minima, or below that.
"""

import statistics
import sys
from functools import partial

import nlopt
import numpy as np
import scipy.optimize
from matplotlib.figure import Figure

import nmref
from nmref.problems import PROBLEMS

BUDGET, XTOL, FTOL = 100_000, 1e-8, 1e-12


def ours(f, simplex, **options):
    nmref.minimize(f, simplex=simplex, xtol=XTOL, ftol=FTOL, max_evaluations=BUDGET, **options)


def with_scipy(f, simplex, **more):
    options = {"initial_simplex": simplex, "xatol": XTOL, "fatol": FTOL, "maxfev": BUDGET}
    scipy.optimize.minimize(f, simplex[0], method="Nelder-Mead", options=options | more)


def with_nlopt(f, simplex):
    """NLopt takes steps along the axes, so it cannot start from McKinnon's simplex.

    It stops on either tolerance, where the others need both, so it is given xtol alone.
    """
    solver = nlopt.opt(nlopt.LN_NELDERMEAD, simplex.shape[1])
    solver.set_min_objective(lambda x, _: f(x))
    solver.set_initial_step((simplex[1:] - simplex[0]).diagonal().copy())
    solver.set_xtol_abs(XTOL)
    solver.set_maxeval(BUDGET)
    solver.optimize(simplex[0])


SOLVERS = {
    "Algorithm 3.1": ours,
    "Algorithm 3.1, guarded": partial(ours, reshape="guarded"),
    "Algorithm 1.1": partial(ours, algorithm="1.1"),
    "SciPy": with_scipy,
    "SciPy, adaptive": partial(with_scipy, adaptive=True),
    "NLopt": with_nlopt,
}


def measure(solve, problem):
    """The evaluations until the problem was solved (inf if never), and until the solver ended."""
    values = []

    def f(x):
        values.append(problem.f(x))
        return values[-1]

    with np.errstate(all="ignore"):
        solve(f, problem.simplex())
    minimum = max(map(float, problem.minima))
    solved = np.flatnonzero(np.array(values) <= minimum + max(1e-10, 5e-5 * abs(minimum)))
    return (solved[0] + 1 if len(solved) else np.inf), len(values)


def draw(to_solve, path):
    """Moré and Wild's data profile: problems solved against evaluations per n + 1."""
    sizes = np.array([problem.n + 1 for problem in PROBLEMS.values()])
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlim=(5, 1e4), ylim=(0, len(sizes) + 1))
    colours = ["#0072b2", "#56b4e9", "#000000", "#d55e00", "#e69f00", "#009e73"]
    styles = ["-", "--", "-", ":", "-.", "--"]
    for (name, counts), colour, style in zip(to_solve.items(), colours, styles, strict=True):
        costs = np.sort((counts / sizes)[np.isfinite(counts)])
        steps = [0, *range(1, len(costs) + 1), len(costs)]
        label = f"{name} ({len(costs)})"
        axes.step([1, *costs, BUDGET], steps, style, where="post", color=colour, label=label)
    axes.set(xlabel="evaluations / (n + 1)", ylabel=f"problems solved, of {len(sizes)}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main(path=None):
    to_solve, used = {}, {}
    for name, solve in SOLVERS.items():
        print(name, file=sys.stderr)
        to_solve[name], used[name] = np.array([measure(solve, p) for p in PROBLEMS.values()]).T
    by_all = np.isfinite(list(to_solve.values())).all(axis=0)
    print(f"| Solver | Solved | Evaluations in all | Mean on the {by_all.sum()} | Not solved |")
    print("|---|---|---|---|---|")
    for name, counts in to_solve.items():
        missed = [id for id, count in zip(PROBLEMS, counts, strict=True) if count == np.inf]
        mean = statistics.geometric_mean(used[name][by_all])
        cells = f"{len(counts) - len(missed)} | {used[name].sum():,.0f} | {mean:,.0f}"
        print(f"| {name} | {cells} | {', '.join(missed)} |")
    if path:
        draw(to_solve, path)


if __name__ == "__main__":
    main(*sys.argv[1:2])
