"""[LOG-digits] How finely a log's numbers were printed.

Whichever of "so many digits" and "so many places" a program used, the most digits and the most
places that its numbers show give a true bound: neither can exceed the format's. So the bound
errs on the coarse side, and the work lies in not claiming a rounding that never took place.
"""

import math
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from nmref.formats.log.numerals import DECIMAL, checked
from nmref.formats.log.reader import Log
from nmref.formats.log.text import Line

_FEW, _MANY, _ENOUGH = 8, 50, 2_000
"""Counts of witnesses: too many for chance; too many for doubt; all that is worth reading."""
_STRIDE = 61
"""After enough witnesses, one line in so many is looked at."""
_USUAL = 6
"""No language prints fewer digits or places unless it is told to."""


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
    overlong: bool = False
    """Whether they have far more digits than the precision holds."""


class _Shape(NamedTuple):
    """The length and the look of a decimal numeral."""

    digits: int
    places: int
    scientific: bool
    padded: bool
    """Whether it ends in a 0 that says nothing but how long the format is."""
    fractional: bool
    """Whether it is padded or no binary fraction, as nearly every rounded fraction is."""

    @property
    def is_witness(self) -> bool:
        """Whether it looks as if it had been rounded."""
        return self.fractional or (self.places <= 0 and self.digits >= _USUAL - 1)

    @property
    def is_fixed_zero(self) -> bool:
        """0.000 shows its format. No other zero does."""
        return not self.digits and self.padded and not self.scientific


def _shape(numeral: str) -> _Shape | None:
    """None for a hex float, a fraction, or what is not finite."""
    match = DECIMAL.fullmatch(checked(numeral))
    if match is None:
        return None
    whole, part, exponent = match.groups("")
    part = "" if part == "0" else part
    padded, written = part.endswith("0"), (whole + part).lstrip("0")
    significant = written if part else written.rstrip("0")  # 1200 may have two digits or four
    places = len(part) - int(exponent or 0) - (len(written) - len(significant))
    fractional = padded or (places > 0 and not _is_dyadic(significant, places))
    return _Shape(len(significant), places, bool(exponent), padded, fractional)


def _is_dyadic(digits: str, places: int) -> bool:
    return not digits or (
        places < 2 * len(digits) and digits[-1] == "5" and int(Decimal(digits)) % 5**places == 0
    )


class _Tally:
    """What some numerals show."""

    def __init__(self, shapes: Counter[_Shape]) -> None:
        self.digits = max((shape.digits for shape in shapes), default=0)
        self.places = max((shape.places for shape in shapes), default=0)
        self.scientific = all(shape.scientific for shape in shapes)
        self.fractional = sum(count for shape, count in shapes.items() if shape.fractional)
        at: Counter[tuple[bool, bool]] = Counter()
        for shape, count in shapes.items():
            at[shape.digits == self.digits, shape.places == self.places] += count * shape.is_witness
        self.witnesses = at.total()
        self.by_digits, self.by_places, both = at[True, False], at[False, True], at[True, True]
        self.at_cap = both + max(self.by_digits, self.by_places)
        self.fixed = self.at_cap == self.witnesses and any(shape.padded for shape in shapes)
        """Whether the format pads, so that any one numeral shows it."""

    def cap(self) -> Rounding:
        """The length at which the numerals were cut, if they show one."""
        digits, places = Rounding(digits=self.digits or None), Rounding(places=self.places)
        if self.fixed:
            return digits if self.scientific or self.by_digits else places
        if max(self.by_digits, self.by_places) >= _FEW:
            digits = digits if self.by_digits >= _FEW else Rounding()
            return digits & places if self.by_places >= _FEW else digits
        return digits & places if self.at_cap >= max(_FEW, self.witnesses / 2) else Rounding()

    def is_certain(self, full: float) -> bool:
        """[LOG-doubt] Whether exact numbers cannot well look like these."""
        least = 2 if self.fixed else _FEW if self.digits >= _USUAL else _MANY
        stop = min(self.at_cap, self.fractional) >= least and 2 * self.at_cap >= self.witnesses
        return stop and self.digits < full - 1


class _Survey:
    """The numerals of x, or those of f, by column and notation."""

    def __init__(self) -> None:
        self._parts: defaultdict[tuple[int, bool], Counter[_Shape]] = defaultdict(Counter)
        self._seen: set[str] = set()
        self.evidence = 0
        self.exact = False

    def see(self, numerals: list[str], longest: float) -> None:
        if len(self._seen) > 10 * _ENOUGH:
            self._seen.clear()
        for column, numeral in enumerate(numerals):
            if numeral in self._seen:
                continue
            self._seen.add(numeral)
            if (shape := _shape(numeral)) is None:
                self.evidence += 1
                self.exact |= "x" in numeral.lower() or "/" in numeral
            elif 0 < shape.digits <= longest or shape.is_fixed_zero:
                self.evidence += shape.is_witness
                self._parts[column, shape.scientific][shape] += 1

    def tally(self) -> _Tally:
        shapes: Counter[_Shape] = Counter()
        for part in self._parts.values():
            shapes.update(part)
        return _Tally(shapes)

    def rounding(self, own: _Tally, other: _Tally, full: float) -> Rounding:
        """`other` is the tally of f for x, and of x for f. `full` digits lose nothing."""
        found = own.cap()
        if own.digits >= full:
            by_places = own.by_places >= _FEW or (own.fixed and found.places is not None)
            found = Rounding(places=own.places if by_places else None)
        elif own.witnesses and not found:
            floor = (other.digits, other.places) if other.witnesses else (_USUAL, _USUAL)
            digits, places = (min(count, _USUAL) for count in floor)
            found = Rounding(max(own.digits, digits, 1), max(own.places, places))
        elif not own.witnesses and not self.exact and other.is_certain(full):
            like = other.cap()  # 1 may stand for 1.0000001
            return Rounding(
                like.digits and max(like.digits, own.digits),
                None if like.places is None else max(like.places, own.places),
            )
        for part in map(_Tally, self._parts.values()):  # each may have a format of its own
            coarser = part.digits < own.digits or part.by_places >= _FEW
            if coarser and part.digits < full - 2 and part.witnesses >= _FEW and part.cap():
                if part.scientific and found.places != part.places:
                    found &= Rounding(part.digits)
                elif found.places is None or part.places < found.places:
                    found &= part.cap()
        return found


def printing_of(log: Log, bits: int | None) -> Printing:
    """Survey a log, up to its first malformed line."""
    full = math.inf if bits is None else math.ceil(bits * math.log10(2)) + 1
    x, f = _Survey(), _Survey()

    def is_wanted(line: Line) -> bool:
        return x.evidence < _ENOUGH or f.evidence < _ENOUGH or line[0] % _STRIDE == 0

    with suppress(ValueError):  # reading the evaluations reports it
        for k, (line, numerals) in enumerate(log.rows(is_wanted)):
            # The initial vertices may be printed in full, by other code than the rest.
            longest = full - 3 if k < len(numerals) else math.inf
            if x.evidence < _ENOUGH or line % _STRIDE == 0:
                x.see(numerals[:-1], longest)
            if f.evidence < _ENOUGH or line % _STRIDE == 0:
                f.see(numerals[-1:], longest)
    of_x, of_f = x.tally(), f.tally()
    # Exact values such as 0.1, 0.2, 0.3 come from objectives that round.
    f_certain = of_f.is_certain(full) and (of_f.fixed or of_f.digits >= _USUAL)
    return Printing(
        x.rounding(of_x, of_f, full),
        f.rounding(of_f, of_x, full),
        certain=of_x.is_certain(full) or f_certain,
        overlong=of_f.digits > full + 4,
    )
