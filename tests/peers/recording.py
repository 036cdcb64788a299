"""Runs as lists of calls, for comparing one solver with another."""

import numpy as np

import nmref


def calls(solver, f, simplex, xtol=1e-8, ftol=1e-12, max_evaluations=100_000):
    """The points and values that the objective saw."""
    log = []

    def objective(x):
        point = [float(t) for t in x]
        log.append((point, float(f(np.array(point)))))
        return log[-1][1]

    solver(objective, [[float(t) for t in x] for x in simplex], xtol, ftol, max_evaluations)
    return log


def reference(**options):
    def solver(f, simplex, xtol, ftol, max_evaluations):
        limits = {"xtol": xtol, "ftol": ftol, "max_evaluations": max_evaluations}
        return nmref.minimize(f, simplex=simplex, **limits, **options).x

    return solver


def scripted(values):
    """An objective that returns these values in turn, and then rising ones."""
    script, count = list(values), iter(range(10**9))
    return lambda x: script[k] if (k := next(count)) < len(script) else max(script) + k
