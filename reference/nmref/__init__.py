"""The reference for the Nelder-Mead method and its convergent variant."""

from nmref.algorithms import events
from nmref.algorithms.gate import PrecisionWarning
from nmref.algorithms.rules import RULES, Rules
from nmref.algorithms.status import Status
from nmref.formats.trace import read_trace
from nmref.solver.minimize import minimize
from nmref.solver.result import Progress, Result

__all__ = [
    "RULES",
    "PrecisionWarning",
    "Progress",
    "Result",
    "Rules",
    "Status",
    "events",
    "minimize",
    "read_trace",
]
