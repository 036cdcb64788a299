"""[LOG-table] Rows of numerals from CSV and its relatives."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from nmref.formats.log.dialect import (
    DELIMITERS,
    Dialect,
    is_blank,
    is_empty,
    is_numeral,
    readings,
    share_of_numerals,
)
from nmref.formats.log.header import (
    Columns,
    familiarity,
    named_columns,
    names_value,
    unnamed_columns,
)
from nmref.formats.log.text import COMMENT, Line, LogError, Row, check_width, quoted

_SAMPLE = 32
"""So many rows are looked at to tell what the columns are."""
_SPARE = 50
"""Room for columns that are neither x nor f, beyond the limit on the dimension."""


def dialect_of(text: str, above: list[Line]) -> Dialect | None:
    """The dialect in which this line is the first evaluation, or None if it is still preamble."""
    found = [] if is_blank(text) else list(readings(text))
    for dialect, fields in found:
        if share_of_numerals(fields) == 1:
            return dialect
    for dialect, fields in found:  # columns of words need a header
        header = _header(dialect, above, len(fields))
        if header is not None and names_value(header[1]):
            return dialect
    return None


class Table:
    """The layout of a table, found from the lines above its first row and from its first rows."""

    def __init__(self, dialect: Dialect, above: list[Line], lines: Iterator[Line]) -> None:
        self.start, first = next(lines)
        self._dialect, self._width = dialect, len(dialect.fields(first))
        check_width(self.start, self._width, _SPARE)
        others = islice((text for _, text in lines if not is_blank(text)), _SAMPLE - 1)
        rows = [r for r in map(dialect.fields, chain([first], others)) if len(r) == self._width]
        self.columns = self._columns(above, rows)
        check_width(self.start, len(self.columns.taken))
        if dialect.delimiter == "," and _split_at_decimal_commas(rows, self.columns):
            cause = "commas seem to separate both fields and decimals; use another delimiter"
            raise LogError(self.start, cause)
        self.ends_with_x = self._width - 1 in self.columns.taken[:-1]

    def _columns(self, above: list[Line], rows: list[list[str]]) -> Columns:
        dialect, width = self._dialect, self._width
        header = None if dialect.brackets else _header(dialect, above, width)
        if header is None and _counts([row[0] for row in rows], start=1):
            short = _header(dialect, above, width - 1)  # R has no name for its row numbers
            header = short and (short[0], ["", *short[1]])
        for number, text in above:
            is_settled = is_blank(text) or (header is not None and number <= header[0])
            if not is_settled and (cause := self._doubt(text, below_header=header is not None)):
                raise LogError(number, cause)
        try:
            if header is not None:
                return named_columns(header[1], rows)
            if _counts(rows[0]) and len(rows) > 1 and all("." in field for field in rows[1]):
                raise ValueError("this may be a header or an evaluation; name the columns x1, …, f")
            return unnamed_columns(rows)
        except ValueError as error:
            raise LogError(self.start if header is None else header[0], str(error)) from None

    def _doubt(self, text: str, below_header: bool) -> str | None:
        """[LOG-preamble] Why this line above the first row cannot be passed over as a title."""
        fields = self._dialect.fields(text)
        if fields[:1] == [""] and _counts(fields[1:]):
            return None  # the header that pandas gives to an array
        fits = len(fields) == self._width
        first_word = re.split(r"[\s,;|]", text.strip().lstrip('"[('), maxsplit=1)[0]
        if share_of_numerals(fields) >= 0.5 and (fits or below_header or is_numeral(fields[0])):
            for field in fields:
                if not is_numeral(field):
                    return f"{quoted(field)} is not a number" if field.strip() else "an empty field"
            return self._misfit(text, fields) if below_header or len(fields) > 1 else None
        if is_numeral(first_word) and (below_header or any(readings(text))):
            return self._misfit(text, fields)
        if below_header or self._dialect.brackets or len(fields) < 2:
            return None
        if fits and names_value(fields[:-1]):
            return "this may be a title or a header; name the columns x1, …, f"
        is_header = self._dialect.delimiter is not None or 2 * familiarity(fields) > len(fields)
        if is_header and names_value(fields) and not fits:
            return f"the header has {len(fields)} names, but line {self.start} has {self._width}"
        return None

    def rows(self, lines: Iterable[Line]) -> Iterator[Row]:
        """The rows in the lines, which are those from `start` on."""
        dialect, width, taken = self._dialect, self._width, self.columns.taken
        delimiter, all_taken = dialect.delimiter, taken == list(range(width))
        marks: dict[str, int] = {}
        for number, text in lines:
            fields = text.split(delimiter)
            plain = not (dialect.brackets or '"' in text or "#" in text)
            if not (plain and len(fields) == width and "0" <= text.lstrip(" -")[:1] <= "9"):
                if is_blank(text):
                    continue
                fields = dialect.fields(text)
                if len(fields) != width:
                    raise LogError(number, self._misfit(text, fields))
            if not all_taken:
                fields = [fields[k] for k in taken]
            if delimiter != "," or not plain:
                fields = _with_points(number, fields, marks)
            yield number, fields

    def _misfit(self, text: str, fields: list[str]) -> str:
        kind = DELIMITERS[self._dialect.delimiter]
        form = "numbers, x in brackets" if self._dialect.brackets else f"fields between {kind}"
        return (
            f"expected {self._width} {form}, as in line {self.start}, "
            f"but {quoted(text)} has {len(fields)}"
        )


def _header(dialect: Dialect, above: list[Line], width: int) -> Row | None:
    """The line of the preamble that names the columns: it may be a comment, or above a rule."""
    found: list[Row] = []
    last_three = islice((line for line in reversed(above) if not is_empty(line[1])), 3)
    for number, text in last_three:
        bare = COMMENT.sub("", text.strip(" "))
        may_be_prose = is_blank(text) or dialect.delimiter is None or dialect.delimiter not in text
        for names in dialect.fields(bare), re.split(r"[\s,;]+", bare.strip()):
            if len(names) != width or share_of_numerals(names):
                continue
            if not may_be_prose or 2 * familiarity(names) >= width or names_value(names[-1:]):
                found.append((number, names))
                break
    return max(found, key=lambda header: familiarity(header[1]), default=None)


def _with_points(number: int, fields: list[str], marks: dict[str, int]) -> list[str]:
    """[LOG-decimal-comma] `marks` has the first line in which each decimal mark was seen."""
    text = "\n".join(fields)
    for mark in ".,":
        if mark in text:
            marks.setdefault(mark, number)
    if len(marks) == 2:
        raise LogError(
            number,
            f"numbers have both points (line {marks['.']}) and commas (line {marks[',']}); "
            "use one decimal mark, and no thousands separator",
        )
    return text.replace(",", ".").split("\n") if "," in marks else fields


def _split_at_decimal_commas(rows: list[list[str]], columns: Columns) -> bool:
    """Whether no field has a decimal mark, and some look like the digits that follow one."""
    fields = [row[k].strip() for row in rows for k in columns.taken]
    whole = not any("." in field or "," in field for field in fields)
    return whole and any(re.match(r"0\d", field) for field in fields)


def _counts(fields: list[str], start: int = 0) -> bool:
    return [field.strip() for field in fields] == [str(start + k) for k in range(len(fields))]
