"""The 39 test problems of the paper's Tables 1 and 2."""

from nmref.problems.catalogue import PROBLEMS, Problem, problem

__all__ = ["PROBLEMS", "Problem", "problem"]
