"""Generated objectives. Their constants are integers, so they serve every arithmetic."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hypothesis import strategies as st

from nmref._spelling import unknown
from nmref.arithmetic import Real, is_finite, to_fraction

SMOOTH = ("smooth", "ill-conditioned", "non-convex")
"""The kinds that have a Lipschitz gradient, and bounded level sets."""
KINDS = (*SMOOTH, "non-smooth", "rough", "tie-heavy", "non-finite")


@dataclass(frozen=True, slots=True)
class Function:
    """An objective of y = matrix·(x − centre), where the matrix is not singular.

    smooth, ill-conditioned: Σ y_i².
    non-convex: Σ y_i² + 16/(1 + y_i²), which has 2ⁿ minimisers.
    non-smooth: s = Σ |y_i|.
    rough: s, plus ⌊1009·s⌋² modulo 37.
    tie-heavy: ⌊s⌋ but 8 at most, plus 2 where that is odd.
    non-finite: Σ y_i², but +∞ where y_1 > 8 and NaN where y_1 < −8.
    """

    kind: str
    matrix: tuple[tuple[int, ...], ...]
    centre: tuple[int, ...]

    def __call__(self, x: Iterable[Real]) -> Real:
        y = self._y(x)
        if self.kind == "non-convex":
            return _total([y_i * y_i + 16 / (1 + y_i * y_i) for y_i in y])
        if self.kind == "non-finite" and abs(y[0]) > 8:
            return math.inf if y[0] > 0 else math.nan
        if self.kind not in ("non-smooth", "rough", "tie-heavy"):
            return _total([y_i * y_i for y_i in y])
        norm = _total([abs(y_i) for y_i in y])
        if self.kind == "rough" and is_finite(norm):
            return norm + math.floor(to_fraction(norm) * 1009) ** 2 % 37
        if self.kind == "tie-heavy" and is_finite(norm):
            level = sum(norm >= k for k in range(1, 9))
            return norm * 0 + (level + 2 * (level % 2))
        return norm

    def gradient(self, x: Iterable[Real]) -> list[Real]:
        """∇f, for the kinds in SMOOTH."""
        wells = self._wells()
        slopes = [2 * y - 2 * wells * y / ((1 + y * y) * (1 + y * y)) for y in self._y(x)]
        return [_dot(slopes, column) for column in zip(*self.matrix, strict=True)]

    @property
    def lipschitz(self) -> int:
        """A Lipschitz constant of ∇f on all of ℝⁿ, for the kinds in SMOOTH."""
        return 2 * (1 + self._wells()) * sum(a * a for row in self.matrix for a in row)

    def _wells(self) -> int:
        if self.kind not in SMOOTH:
            raise ValueError(f"a {self.kind} objective has no Lipschitz gradient")
        return 16 if self.kind == "non-convex" else 0

    def _y(self, x: Iterable[Real]) -> list[Real]:
        offset = [x_k - c_k for x_k, c_k in zip(x, self.centre, strict=True)]
        return [_dot(offset, row) for row in self.matrix]


def objectives(n: int, kinds: Sequence[str] = KINDS) -> st.SearchStrategy[Function]:
    """Objectives of n variables, of these kinds."""
    for kind in kinds:
        if kind not in KINDS:
            raise ValueError(unknown("kind", kind, KINDS))

    @st.composite
    def functions(draw: st.DrawFn) -> Function:
        kind, matrix = draw(st.sampled_from(kinds)), draw(unimodular(n))
        if kind == "ill-conditioned":
            weights = [10 ** draw(st.integers(0, 6)) for _ in matrix]
            matrix = [[a * w for a in row] for row, w in zip(matrix, weights, strict=True)]
        centre = tuple(draw(st.integers(-3, 3)) for _ in range(n))
        return Function(kind, tuple(map(tuple, matrix)), centre)

    return functions()


@st.composite
def unimodular(draw: st.DrawFn, n: int) -> list[list[int]]:
    """Small integer matrices with determinant 1: the identity, sheared up to 2n times."""
    rows = [[int(i == k) for k in range(n)] for i in range(n)]
    index = st.integers(0, n - 1)
    for i, j, sign in draw(st.lists(st.tuples(index, index, st.booleans()), max_size=2 * n)):
        if i != j:
            rows[i] = [a - b if sign else a + b for a, b in zip(rows[i], rows[j], strict=True)]
    return rows


def _dot(x: Sequence[Real], a: Sequence[int]) -> Real:
    return _total([x_k * a_k for x_k, a_k in zip(x, a, strict=True) if a_k])


def _total(terms: Sequence[Real]) -> Real:
    result = terms[0]  # the built-in sum rounds floats differently from one Python to the next
    for term in terms[1:]:
        result = result + term
    return result
