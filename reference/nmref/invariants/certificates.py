"""Exact certificates that a set of vectors is a positive basis, or is not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from nmref.arithmetic import to_fraction

Exact: TypeAlias = tuple[Fraction, ...]


@dataclass(frozen=True, slots=True)
class Certificate:
    """Evidence for or against the two properties of a positive basis, and so for Theorem 2.1."""

    coefficients: tuple[Exact, ...]
    """If the vectors span positively: non-negative coefficients that give e_1 … e_n, −Σ e_k."""
    obstacle: Exact | None
    """If they do not: a g ≠ 0 with gᵀv ≥ 0 for every v, against Theorem 2.1."""
    separators: tuple[Exact | None, ...]
    """For each v_i, a g with gᵀv_i < 0 ≤ gᵀv_j for all j ≠ i; None if the others generate v_i."""

    @property
    def is_positive_basis(self) -> bool:
        return self.obstacle is None and None not in self.separators


def certify(vectors: Iterable[Iterable[object]]) -> Certificate:
    """[INV-positive-basis] Decide, without rounding, whether the vectors are a positive basis."""
    v = [tuple(map(to_fraction, row)) for row in vectors]
    if len({len(row) for row in v}) != 1 or not v[0]:
        raise ValueError("expected one or more vectors, all of one dimension n ≥ 1")
    n = len(v[0])
    others = (_farkas(v[:i] + v[i + 1 :], v_i) for i, v_i in enumerate(v))
    separators = tuple(None if inside else g for inside, g in others)
    coefficients = []
    for k in range(n + 1):
        inside, found = _farkas(v, tuple(Fraction(-1 if k == n else i == k) for i in range(n)))
        if not inside:
            return Certificate((), found, separators)
        coefficients.append(found)
    return Certificate(tuple(coefficients), None, separators)


def _farkas(v: Sequence[Exact], y: Exact) -> tuple[bool, Exact]:
    """True and c ≥ 0 with Σ c_i·v_i = y; or else False and g with gᵀy < 0 ≤ gᵀv_i for all i.

    This is phase one of the simplex method, with Bland's rule so that it ends. The tableau's
    columns are the m coefficients, n artificial variables and the right-hand side.
    """
    m, n = len(v), len(y)
    signs = [-1 if y_k < 0 else 1 for y_k in y]
    rows = [
        [*(sign * v_i[k] for v_i in v), *(Fraction(i == k) for i in range(n)), abs(y[k])]
        for k, sign in enumerate(signs)
    ]
    basic = list(range(m, m + n))
    while True:
        artificial = [row for row, j in zip(rows, basic, strict=True) if j >= m]
        gain = [sum((row[j] for row in artificial), Fraction()) for j in range(m + n + 1)]
        if gain[-1] == 0:
            return True, tuple(
                rows[basic.index(j)][-1] if j in basic else Fraction() for j in range(m)
            )
        j = next((j for j in range(m) if gain[j] > 0), None)
        if j is None:
            return False, tuple(-sign * gain[m + k] for k, sign in enumerate(signs))
        *_, k = min((row[-1] / row[j], basic[k], k) for k, row in enumerate(rows) if row[j] > 0)
        pivot_row = [entry / rows[k][j] for entry in rows[k]]
        rows = [[a - row[j] * b for a, b in zip(row, pivot_row, strict=True)] for row in rows]
        rows[k], basic[k] = pivot_row, j
