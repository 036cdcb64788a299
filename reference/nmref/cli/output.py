"""What the subcommands print: results on standard output, all else on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")

SUCCEEDED, FAILED, WRONG_CALL, INTERRUPTED = 0, 1, 2, 130


def complain(message: str) -> None:
    """One line on standard error, in which control characters stay text."""
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
    print(f"nmref: {text}", file=sys.stderr)


def print_json(document: Mapping[str, object]) -> None:
    """[FMT-report] A document starts with its `format` and `version`."""
    print(json.dumps(document, indent=2, allow_nan=False))


def with_progress(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    """The items, counted on standard error: in place on a terminal, and otherwise by tenths."""
    terminal = sys.stderr.isatty()
    for done, item in enumerate(items, 1):
        if terminal or 10 * done // total > 10 * (done - 1) // total:
            end = "\r" if terminal and done < total else "\n"
            print(f"{done}/{total} {what}", end=end, file=sys.stderr, flush=True)
        yield item


def columns(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Rows as aligned lines: the first `left` columns flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if k < left else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
