"""How Nelder-Mead fails on McKinnon's functions, and how the frames repair it."""

from nmref.studies.mckinnon.family import PRESETS, Family
from nmref.studies.mckinnon.field import SQRT33
from nmref.studies.mckinnon.study import Study

__all__ = ["PRESETS", "SQRT33", "Family", "Study"]
