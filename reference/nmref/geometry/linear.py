"""Sums, determinants and QR in a fixed order of operations, without BLAS [NUM-bits]."""

import numpy as np

from nmref.arithmetic import BINARY64, Arithmetic, Matrix, Real, Vector


def total(rows: Matrix) -> Vector:
    """[NUM-sum] The sum of the rows, from first to last."""
    result: Vector
    if len(rows) == 2:  # a third of the time of a reduction
        result = rows[0] + rows[1]
    elif rows.shape[1] == 1:  # NumPy reduces pairwise along the axis that is contiguous in memory
        result = np.add.accumulate(rows[:, 0])[-1:]
    else:  # and in order along any other
        nothing = None if rows.dtype.hasobject else -0.0  # NumPy's own +0 would turn −0 into +0
        result = np.add.reduce(np.ascontiguousarray(rows), initial=nothing)
    return result


def squared_lengths(rows: Matrix) -> list[Real]:
    squares: list[Real] = total((rows * rows).T).tolist()
    return squares


def pivots(rows: Matrix) -> list[Real]:
    """Factors of the determinant, by elimination with partial pivoting. A zero ends the list."""
    a = rows.copy()
    factors: list[Real] = []
    while len(a) > 1:
        if i := int(np.abs(a[:, 0]).argmax()):
            a[0], a[i] = a[i], a[0].copy()
        pivot = a.item(0)
        factors.append(-pivot if i else pivot)
        if pivot == 0:
            return factors
        a = a[1:, 1:] - (a[1:, 0] / pivot)[:, np.newaxis] * a[0, 1:]
    return factors + a.ravel().tolist()


def determinant(rows: Matrix, arithmetic: Arithmetic = BINARY64) -> Real:
    """[GEO-determinant] The determinant; a Fraction where it is beyond the range of binary64."""
    with arithmetic.scope():
        return arithmetic.product(pivots(rows))


def qr(rows: Matrix, arithmetic: Arithmetic) -> tuple[Matrix, list[Real]]:
    """[GEO-qr] The rows q_i and the numbers R_ii, where QR has the given rows as its columns."""
    n, zero, one = len(rows), arithmetic.number(0), arithmetic.number(1)
    a = rows.T
    diagonal: list[Real] = []
    reflectors: dict[int, tuple[Vector, Real]] = {}
    for k in range(n - 1):
        column, a = a[:, 0], a[:, 1:].copy()
        R_kk = column.item(0)
        if column.item(1) != 0 or np.count_nonzero(column[2:]):
            scale = arithmetic.binade(column)  # keeps the squares and the norm in range
            column = column / scale
            head = column.item(0)
            norm = arithmetic.sqrt(np.add.accumulate(column * column).item(-1))
            r = norm if head < 0 else -norm
            u = column / (head - r)
            u[0] = one
            reflectors[k], R_kk = (u, (r - head) / r), r * scale
            _reflect(a, *reflectors[k])
        diagonal.append(R_kk)
        a = a[1:]
    diagonal.append(a.item(0))

    q = np.array([[one]], rows.dtype)  # the rows and columns k … n of Q
    for k in reversed(range(n - 1)):
        inner, q = q, np.empty((n - k, n - k), rows.dtype)
        q.fill(zero)
        q[0, 0], q[1:, 1:] = one, inner
        if k in reflectors:
            _reflect(q, *reflectors[k])
    return q.T, diagonal


def _reflect(a: Matrix, u: Vector, t: Real) -> None:
    """Turn a into Householder's (I − t·u·uᵀ)·a. NumPy is fastest on arrays of one shape."""
    columns = u[:, np.newaxis].repeat(a.shape[1], 1)
    columns *= total(columns * a) * t
    a -= columns
