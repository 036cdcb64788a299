"""Sums, determinants and QR in a fixed order of operations, without BLAS [NUM-bits]."""

import numpy as np

from nmref.arithmetic import BINARY64, Arithmetic, Matrix, Real, Vector


def total(rows: Matrix) -> Vector:
    """[NUM-sum] The sum of the rows, from first to last."""
    # NumPy sums pairwise along the axis that is contiguous in memory, and in order along others.
    if rows.shape[1] == 1:
        return np.add.accumulate(rows[:, 0])[-1:]
    result: Vector = np.add.reduce(np.ascontiguousarray(rows), initial=None)
    return result


def squared_lengths(rows: Matrix) -> list[Real]:
    return list(total((rows * rows).T).tolist())


def length(v: Vector, arithmetic: Arithmetic) -> Real:
    """The 2-norm."""
    scale = arithmetic.binade(v)
    scaled = v / scale
    return arithmetic.sqrt(np.add.accumulate(scaled * scaled)[-1]) * scale


def pivots(rows: Matrix) -> list[Real]:
    """Factors of the determinant, by elimination with partial pivoting. A zero ends the list."""
    a = rows.copy()
    factors: list[Real] = []
    while len(a):
        i = np.abs(a[:, 0]).argmax()
        pivot_row, a[i] = a[i].copy(), a[0]
        pivot = pivot_row.item(0)
        factors.append(-pivot if i else pivot)
        if pivot == 0:
            break
        a = a[1:, 1:] - (a[1:, :1] / pivot) * pivot_row[1:]
    return factors


def determinant(rows: Matrix, arithmetic: Arithmetic = BINARY64) -> Real:
    """[GEO-determinant] The determinant; a Fraction where it is beyond the range of binary64."""
    with arithmetic.scope():
        return arithmetic.product(pivots(rows))


def qr(rows: Matrix, arithmetic: Arithmetic) -> tuple[Matrix, list[Real]]:
    """[GEO-qr] The rows q_i and the numbers R_ii, where QR has the given rows as its columns."""
    n = len(rows)
    a = rows.T
    diagonal: list[Real] = []
    reflectors: list[tuple[int, Matrix, Real]] = []
    for k in range(n):
        column, a = a[:, :1], a[:, 1:]
        r = head = column.item(0)
        if np.count_nonzero(column[1:]):
            norm = length(column[:, 0], arithmetic)
            r = norm if head < 0 else -norm
            u = column / (head - r)
            u[0] = arithmetic.number(1)
            t = (r - head) / r
            reflectors.append((k, u, t))
            a = _reflect(a, u, t)
        diagonal.append(r)
        a = a[1:]

    q = np.full_like(rows, arithmetic.number(0))
    np.fill_diagonal(q, arithmetic.number(1))
    for k, u, t in reversed(reflectors):
        q[k:, k:] = _reflect(q[k:, k:], u, t)
    return q.T, diagonal


def _reflect(a: Matrix, u: Matrix, t: Real) -> Matrix:
    """Householder's (I − t·u·uᵀ)·a, for a single column u."""
    reflected: Matrix = a - u * (total(u * a) * t)
    return reflected
