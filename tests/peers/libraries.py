"""The Python libraries as solvers, for `nmref conform tests/peers/libraries.py:NAME`."""

import numpy as np

ADAPTIVE = {"gamma": "1+2/n", "beta": "3/4-1/(2*n)", "sigma": "1-1/n"}
"""The coefficients that SciPy's manual gives for adaptive=True."""


def scipy_plain(f, simplex, xtol, ftol, max_evaluations, adaptive=False):
    from scipy.optimize import minimize

    options = {"xatol": xtol, "fatol": ftol, "maxfev": max_evaluations, "adaptive": adaptive}
    options["initial_simplex"] = simplex
    return minimize(f, simplex[0], method="Nelder-Mead", options=options).x


def scipy_adaptive(f, simplex, xtol, ftol, max_evaluations):
    return scipy_plain(f, simplex, xtol, ftol, max_evaluations, adaptive=True)


def nlopt_neldermead(f, simplex, xtol, ftol, max_evaluations):
    import nlopt

    x0, *others = np.array(simplex, dtype=float)
    optimiser = nlopt.opt(nlopt.LN_NELDERMEAD, len(x0))
    optimiser.set_min_objective(lambda x, gradient: float(f(x)))
    optimiser.set_initial_step(np.diag(others - x0))
    optimiser.set_xtol_abs(xtol)
    optimiser.set_ftol_abs(ftol)
    optimiser.set_maxeval(max_evaluations)
    return optimiser.optimize(x0)
