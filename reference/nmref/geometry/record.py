"""Equality for dataclasses that hold arrays."""

import numpy as np


class Record:
    """Records of one type are equal if their fields are, entry by entry. NaN equals NaN."""

    __slots__: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            _same(getattr(self, name), getattr(other, name)) for name in self.__slots__
        )


def _same(a: object, b: object) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return bool(np.array_equal(np.asarray(a), np.asarray(b)))
    return a == b or (a != a and b != b)
