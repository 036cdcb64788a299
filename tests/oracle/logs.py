"""Logs for the oracle's tests: short ones written out, and whole runs of other implementations."""

import numpy as np

import nmref
from nmref.oracle import Judge
from tests.faults.faults_1_1 import FAULTS_1_1
from tests.faults.faults_3_1 import FAULTS_3_1
from tests.oracle.imitation import Imitation, objective
from tests.peers.recording import calls

TRIANGLE = [((0, 0), 10), ((4, 0), 20), ((0, 4), 30)]
"""Here x̄ = (2, 0), x_r = (4, −4), x_e = (6, −8), x_c = (3, −2) and x_cc = (1, 2)."""
FAILED_CONTRACTION = [*TRIANGLE, ((4, -4), 40), ((1, 2), 40)]
ROSENBROCK = nmref.problems.PROBLEMS["rosenbrock"]


def check(log, algorithm="1.1", **options):
    return nmref.check(log, algorithm=algorithm, **options)


def broken(log, **options):
    """The evaluation and the clause of the deviation, or None."""
    deviation = check(log, **options).deviation
    return deviation and (deviation.evaluation, deviation.clause)


def judged(log, **options):
    judge = Judge(**options)
    for x, f in log:
        judge.feed(x, f)
    return judge


def imitated(kind="smooth", n=3, budget=300, seed=1, **freedoms):
    """A correct log, and the options for judging it."""
    imitation = Imitation(seed=seed, **freedoms)
    return imitation.log(*objective(kind, n, seed), budget), imitation.options


def on_rosenbrock(solver, budget=300):
    return calls(solver, ROSENBROCK.f, ROSENBROCK.simplex(), max_evaluations=budget)


def faulty(name, algorithm="1.1"):
    faults = FAULTS_1_1 if algorithm == "1.1" else FAULTS_3_1
    return next(fault for fault in faults if fault.name == name)


def moved(log, number, by):
    """The log up to this evaluation, whose point is moved."""
    x, f = log[number - 1]
    return [*log[: number - 1], (np.add(x, by), f)]
