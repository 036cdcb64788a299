"""Logs of evaluations, as people save them. spec/logs.md says what is read.

Bytes become lines (`text`), lines become rows of numerals (`table` with `dialect` and `header`,
or `jsonlines`), and numerals become numbers (`numerals`). `digits` finds how they were rounded.
"""

from nmref.formats.log.reader import Log, open_log
from nmref.formats.log.text import CutOff, LogError

__all__ = ["CutOff", "Log", "LogError", "open_log"]
