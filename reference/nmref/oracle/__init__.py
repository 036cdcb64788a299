"""Judge a sequence of evaluations, step by step, against Algorithm 1.1 or 3.1."""

from nmref.oracle.clauses import clause_kind
from nmref.oracle.judge import Judge
from nmref.oracle.precision import Digits
from nmref.oracle.report import Deviation, Point, Report
from nmref.oracle.step import Expectation

__all__ = ["Deviation", "Digits", "Expectation", "Judge", "Point", "Report", "clause_kind"]
