"""[LOG-record] Making a log: a wrapper that records an objective's calls."""

import weakref
from collections.abc import Callable, Iterable, Iterator
from os import PathLike, fspath
from os.path import abspath
from typing import Concatenate, Generic, ParamSpec, Self, TypeVar, cast

import numpy as np

from nmref.arithmetic import Real, _mpmath
from nmref.arithmetic.literals import exact_value
from nmref.arithmetic.text import exact_text
from nmref.formats.log.reader import open_log

X = TypeVar("X")
P = ParamSpec("P")
R = TypeVar("R")

FIRST_LINE = "# format: nmref-log, version: 1"


class Recorder(Generic[X, P, R]):
    """Call it in place of the objective. Iterating over it gives the calls as pairs (x, f)."""

    def __init__(self, f: Callable[Concatenate[X, P], R], path: str | PathLike[str] | None) -> None:
        self._f = f
        self._calls: list[tuple[tuple[Real, ...], Real]] = []
        self._count = 0
        self._floats = True
        self._path = None if path is None else abspath(fspath(path))
        self._file = None
        if self._path is not None:
            self._file = open(self._path, "w", encoding="ascii", newline="\n", buffering=1)  # noqa: SIM115
            weakref.finalize(self, self._file.close)
            self._file.write(FIRST_LINE + "\n")

    def __call__(self, x: X, /, *args: P.args, **kwargs: P.kwargs) -> R:
        point = _numbers(x)  # before the objective can overwrite it
        returned = self._f(x, *args, **kwargs)
        value = _numbers(returned)
        if len(value) != 1:
            raise TypeError(f"the objective must return one real number, got {len(value)}")
        if self._file is None:
            self._calls.append((point, value[0]))
        else:
            if not self._count:
                self._file.write("".join(f"x{k + 1}," for k in range(len(point))) + "f\n")
            self._file.write(",".join(map(exact_text, point + value)) + "\n")
            self._floats = self._floats and set(map(type, point + value)) == {float}
        self._count += 1
        return returned

    def __len__(self) -> int:
        return self._count

    def __bool__(self) -> bool:
        return True  # a function, though it has a length

    def __iter__(self) -> Iterator[tuple[tuple[Real, ...], Real]]:
        yield from self._calls
        if self._path is not None and self._count:
            with open_log(self._path) as log:
                for _, x, f in log.evaluations(exact=not self._floats):
                    yield tuple(x), f

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def record(
    f: Callable[Concatenate[X, P], R], path: str | PathLike[str] | None = None
) -> Recorder[X, P, R]:
    """Wrap an objective so that `check` can judge the calls that it gets.

    The wrapper passes its arguments on, and returns what f returns. It keeps a copy of each call,
    or, given a path, writes it to that file at once, with exact numbers, and keeps nothing.
    """
    if not callable(f):
        raise TypeError(f"f must be callable, got {type(f).__name__}")
    return Recorder(f, path)


def _numbers(given: object) -> tuple[Real, ...]:
    """The numbers in a point or a value, however it is wrapped, in a form that cannot change."""
    if isinstance(given, float):
        return (float(given),)
    if hasattr(given, "__array__") and not isinstance(given, np.longdouble):
        given = np.asarray(given).ravel().tolist()
    if isinstance(given, Iterable) and not isinstance(given, str):
        entries = tuple(given)
        if set(map(type, entries)) == {float}:
            return entries
        return tuple(number for entry in entries for number in _numbers(entry))
    if _mpmath.is_mpf(given):
        return (cast(Real, given),)
    return (exact_value(int(given) if isinstance(given, bool) else given),)
