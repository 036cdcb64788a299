"""[LOG-digits] How finely a log's numbers were printed.

Whichever of "so many digits" and "so many places" a program used, the most digits and the most
places that its numbers show give a true bound: neither can exceed the format's. So the bound
errs on the coarse side, and the work lies in not claiming a rounding that never took place.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from nmref.formats.log.numerals import DECIMAL, checked
from nmref.formats.log.text import Row

_FEW, _MANY, _ENOUGH = 8, 50, 2_000
"""Counts of witnesses: too many for chance; too many for doubt; all that is worth reading."""
_STRIDE = 61
"""After enough witnesses, one row in so many is looked at."""
_USUAL = 6
"""No language prints fewer digits unless it is told to."""


@dataclass(frozen=True)
class Rounding:
    """To so many significant digits or so many decimal places, whichever is coarser."""

    digits: int | None = None
    places: int | None = None

    def __bool__(self) -> bool:
        return self.digits is not None or self.places is not None

    def __and__(self, other: "Rounding") -> "Rounding":
        def least(*counts: int | None) -> int | None:
            return min((count for count in counts if count is not None), default=None)

        return Rounding(least(self.digits, other.digits), least(self.places, other.places))

    def __str__(self) -> str:
        parts = {"significant digits": self.digits, "decimal places": self.places}
        return " or ".join(f"{k} {unit}" for unit, k in parts.items() if k is not None)


@dataclass(frozen=True)
class Printing:
    """The roundings of x and of f. Unless they are `certain`, the numbers may yet be exact."""

    x: Rounding
    f: Rounding
    certain: bool


class _Tally:
    """The lengths of some numerals. A *witness* is one that looks as if it had been rounded."""

    def __init__(self) -> None:
        self.witnesses: Counter[tuple[int, int]] = Counter()
        self.count = self.digits = 0
        self.places = -(10**9)
        self.padded = False

    def add(self, digits: int, places: int, witness: bool, padded: bool) -> None:
        self.digits, self.places = max(self.digits, digits), max(self.places, places)
        self.padded |= padded
        if witness:
            self.witnesses[digits, places] += 1
            self.count += 1

    def at_caps(self) -> tuple[int, int, int]:
        """The witnesses that have the most digits only, the most places only, and both."""
        at: Counter[tuple[bool, bool]] = Counter()
        for (digits, places), count in self.witnesses.items():
            at[digits == self.digits, places == self.places] += count
        return at[True, False], at[False, True], at[True, True]

    def cap(self, least: int) -> Rounding:
        """The length at which at least so many witnesses, and most of them, were cut."""
        by_digits, by_places, both = self.at_caps()
        digits, places = Rounding(digits=self.digits or None), Rounding(places=self.places)
        if by_digits >= _FEW or by_places >= _FEW:
            return (digits if by_digits >= _FEW else Rounding()) & (
                places if by_places >= _FEW else Rounding()
            )
        if both + max(by_digits, by_places) < max(least, self.count / 2):
            return Rounding()
        if self.padded and by_digits and both + by_digits == self.count:
            return digits
        if self.padded and by_places and both + by_places == self.count:
            return places
        return digits & places


class _Survey:
    """The numerals of x, or those of f: all together, and by column and notation."""

    def __init__(self) -> None:
        self.all = _Tally()
        self.parts: defaultdict[tuple[int, bool], _Tally] = defaultdict(_Tally)
        self.fractional = self.exact = 0
        self._seen: set[str] = set()

    def see(self, numerals: list[str]) -> None:
        if len(self._seen) > 10 * _ENOUGH:
            self._seen.clear()
        for column, numeral in enumerate(numerals):
            if numeral in self._seen:
                continue
            self._seen.add(numeral)
            match = DECIMAL.fullmatch(checked(numeral))
            if match is None:
                self.exact += 1
                continue
            whole, part, exponent = match.groups("")
            padded = len(part) > 1 and part[-1] == "0"
            part = "" if part == "0" else part
            written = (whole + part).lstrip("0")
            digits, places = len(written), len(part) - int(exponent or 0)
            if not part:  # 1200 may have two digits or four
                digits = len(written.rstrip("0"))
                places -= len(written) - digits
            fractional = padded or (places > 0 and not _is_dyadic(written, places))
            witness = fractional or (places <= 0 and digits >= _USUAL - 1)
            self.fractional += fractional
            if digits or padded:
                self.all.add(digits, places, witness, padded)
                self.parts[column, bool(exponent)].add(digits, places, witness, padded)

    def wants_more(self) -> bool:
        return self.all.count + self.exact < _ENOUGH

    def rounding(self, full: float) -> Rounding:
        """`full` digits give a number back exactly."""
        tally = self.all
        found = tally.cap(1 if tally.padded else _FEW // 2)
        if tally.count and not found:
            found = Rounding(max(tally.digits, _USUAL))
        if tally.digits >= full:
            _, by_places, both = tally.at_caps()
            fixed = by_places >= _FEW or (tally.padded and by_places + both == tally.count)
            found = Rounding(places=tally.places if fixed else None)
        for (_, scientific), part in self.parts.items():  # each may have a format of its own
            if part.digits >= min(tally.digits, full - 2):
                continue
            own = part.cap(_FEW)
            if scientific and own and found.places != part.places:
                found &= Rounding(part.digits or None)
            elif own and (found.places is None or part.places < found.places):
                found &= own
        return found

    def is_certain(self, rounding: Rounding, full: float) -> bool:
        """Whether exact numbers cannot well look like these."""
        short = self.all.digits < full - 1 and bool(self.all.cap(_MANY))
        return bool(rounding) and self.fractional >= _MANY and short


def _is_dyadic(digits: str, places: int) -> bool:
    """Whether the decimal is a binary fraction, as a rounded one very seldom is."""
    return not digits or (
        places < 2 * len(digits) and digits[-1] == "5" and int(Decimal(digits)) % 5**places == 0
    )


def full_digits(bits: int | None) -> float:
    """So many significant digits tell apart all numbers of that precision: 17 for binary64."""
    return math.inf if bits is None else math.ceil(bits * math.log10(2)) + 1


def printing_of(rows: Iterable[Row], bits: int | None) -> Printing:
    """Survey a log, up to its first malformed line."""
    x, f, full = _Survey(), _Survey(), full_digits(bits)
    with suppress(ValueError):  # reading the evaluations reports it
        rows = iter(rows)
        for _, first in islice(rows, 1):
            # The initial vertices were typed rather than computed, and may be printed otherwise.
            for k, (_, numerals) in enumerate(islice(rows, len(first) - 1, None)):
                if k % _STRIDE == 0 or x.wants_more():
                    x.see(numerals[:-1])
                if k % _STRIDE == 0 or f.wants_more():
                    f.see(numerals[-1:])
    of_x, of_f = x.rounding(full), f.rounding(full)
    x_certain, f_certain = x.is_certain(of_x, full), f.is_certain(of_f, full)
    # Exact values such as 0.1, 0.2, 0.3 come from objectives that round.
    certain = x_certain or (f_certain and f.all.digits >= _USUAL)
    return Printing(_or_like(of_x, x, of_f), _or_like(of_f, f, of_x), certain)


def _or_like(own: Rounding, survey: _Survey, other: Rounding) -> Rounding:
    """Numbers without a witness were printed like the others: 1 may stand for 1.0000001."""
    if own or survey.all.count or survey.exact or not other:
        return own
    return Rounding(
        None if other.digits is None else max(other.digits, survey.all.digits, _USUAL),
        None if other.places is None else max(other.places, survey.all.places),
    )
