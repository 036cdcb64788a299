"""Reshaping a basis: as the paper prints it, and guarded so that bound (2) holds."""

from functools import reduce
from operator import add

import numpy as np

from nmref.arithmetic import BINARY64, Arithmetic, Matrix, Real
from nmref.geometry.bases import Basis
from nmref.geometry.linear import qr, squared_lengths


def paper_reshape(v: Matrix, K0: Real, arithmetic: Arithmetic = BINARY64) -> Basis:
    """[GEO-reshape] Orthogonal sides D_i·q_i. Their product may stay below τ [GEO-reshape-gap]."""
    with arithmetic.scope():
        directions, D = _directions_and_lengths(v, K0, arithmetic)
        return _scaled(directions, D, arithmetic)


def guarded_reshape(v: Matrix, K0: Real, tau: Real, arithmetic: Arithmetic = BINARY64) -> Basis:
    """[GEO-guarded] As `paper_reshape`, with the lengths doubled until their product exceeds τ."""
    with arithmetic.scope():
        directions, D = _directions_and_lengths(v, K0, arithmetic)
        while arithmetic.product(D) <= tau and 0 < min(D) < K0:
            D = [min(K0, 2 * D_i) for D_i in D]
        return _scaled(directions, D, arithmetic)


def _directions_and_lengths(
    v: Matrix, K0: Real, arithmetic: Arithmetic
) -> tuple[Matrix, list[Real]]:
    """The rows sign(R_ii)·q_i and the lengths |D_i|, with ties as in [GEO-reshape-ties]."""
    n = len(v)
    squares = squared_lengths(v / arithmetic.binade(v))
    longest_first = sorted(range(n), key=squares.__getitem__, reverse=True)
    q, R = qr(v.take(longest_first, axis=0), arithmetic)
    R_bar = reduce(add, map(abs, R)) / n
    signs, least = np.array([-1 if R_ii < 0 else 1 for R_ii in R], q.dtype), R_bar / 10
    return q.copy() * signs[:, np.newaxis], [min(K0, max(abs(R_ii), least)) for R_ii in R]


def _scaled(directions: Matrix, D: list[Real], arithmetic: Arithmetic) -> Basis:
    return Basis(directions * np.array(D)[:, np.newaxis], arithmetic.product(D))
