"""Z3's checks of proofs_notes/volume.md, each beside a formula that fails."""

import numpy as np
import pytest

from nmref.geometry import (
    Move,
    centroid,
    determinant,
    determinant_by_recurrence,
    ghost_simplex,
    pseudo_expand_point,
    shrink_points,
    side_vectors,
    trial_point,
    volume_factor,
)
from tests.proofs.symbolic import SYMBOLIC, coefficients, equal, holds, laplace, positive, reals

DIMENSIONS = pytest.mark.parametrize("n", [1, 2, 3])


def signed(x):
    return laplace(side_vectors(x, 1))


def as_printed(move, n, alpha, beta, gamma, sigma):
    return volume_factor(move, n, gamma, beta, alpha, sigma)


def move_scales(n, move, factor=volume_factor):
    (alpha, gamma), beta, sigma, x = coefficients(), positive(), positive(), reals(n + 1, n)
    zeta = {Move.REFLECT: alpha, Move.EXPAND: gamma, Move.CONTRACT_OUTSIDE: beta}.get(move, -beta)
    if move is Move.SHRINK:
        moved = np.vstack((x[0], shrink_points(x, sigma)))
    else:
        moved = np.vstack((x[:n], trial_point(centroid(x[:n]), x[n], zeta)))
    sign = 1 if move in (Move.CONTRACT_INSIDE, Move.SHRINK) else -1
    return signed(moved) == sign * factor(move, n, alpha, beta, gamma, sigma) * signed(x)


@DIMENSIONS
@pytest.mark.parametrize("move", [move for move in Move if move is not Move.NONE])
def test_the_volume_factors(n, move):
    """[GEO-volume]"""
    assert holds(move_scales, n, move)
    assert not holds(move_scales, n, move, lambda *given: 1 / volume_factor(*given))


@pytest.mark.parametrize("move", [Move.REFLECT, Move.EXPAND])
def test_the_printed_order_of_the_factors_is_wrong(move):
    assert not holds(move_scales, 2, move, as_printed)


def x_p(x, alpha, gamma):
    h = positive()
    return pseudo_expand_point(x[0], side_vectors(x, h), h, alpha, gamma)


def only_for_the_usual_coefficients(x, alpha, gamma):
    return x[0] * 2 - centroid(x[1:])


def ghost_expands_to(n, point=x_p):
    (alpha, gamma), x = coefficients(), reals(n + 1, n)
    ghost = ghost_simplex(x, alpha)
    x_r, x_e = (trial_point(centroid(ghost[:n]), ghost[n], zeta) for zeta in (alpha, gamma))
    return equal(x_r, x[0]) and equal(x_e, point(x, alpha, gamma))


@DIMENSIONS
def test_x_p_is_the_expansion_point_of_the_ghost(n):
    """[GEO-ghost] [GEO-pseudo-expand]"""
    assert holds(ghost_expands_to, n)
    assert not holds(ghost_expands_to, n, only_for_the_usual_coefficients)


def x_p_scales(n, factor):
    (alpha, gamma), x = coefficients(), reals(n + 1, n)
    return signed(np.vstack((x_p(x, alpha, gamma), x[1:]))) == factor(alpha, gamma) * signed(x)


@DIMENSIONS
def test_the_factor_of_step_6(n):
    assert holds(x_p_scales, n, lambda alpha, gamma: gamma / alpha)
    assert not holds(x_p_scales, n, lambda alpha, gamma: gamma)


def order_is_immaterial(n, sign):
    x = reals(n + 1, n)
    swaps = ([i, *range(1, i), 0, *range(i + 1, n + 1)] for i in range(1, n + 1))
    return all(signed(x[swap]) == sign * signed(x) for swap in swaps)


@DIMENSIONS
def test_sorting_changes_only_the_sign(n):
    assert holds(order_is_immaterial, n, -1)
    assert not holds(order_is_immaterial, n, +1)


def recurrence_is_direct(n, factor=volume_factor):
    (alpha, gamma), x, h = coefficients(), reals(n + 1, n), positive()
    start, factors = laplace(side_vectors(x, h)), []
    for move, zeta in ((Move.REFLECT, alpha), (Move.REFLECT, alpha), (Move.EXPAND, gamma)):
        x = np.vstack((trial_point(centroid(x[:n]), x[n], zeta), x[:n]))
        factors.append(factor(move, n, alpha, None, gamma, None))
    by_recurrence = determinant_by_recurrence(start, factors, SYMBOLIC)
    return by_recurrence == abs(laplace(side_vectors(x, h)))


def test_the_recurrence_over_three_moves():
    """[GEO-recurrence]"""
    assert holds(recurrence_is_direct, 2)
    assert not holds(recurrence_is_direct, 2, as_printed)


@pytest.mark.parametrize("n", [1, 2])
def test_elimination_gives_the_determinant(n):
    """[GEO-determinant]"""
    assert holds(lambda: determinant(v := reals(n, n), SYMBOLIC) == laplace(v))
    assert not holds(lambda: abs(determinant(v := reals(n, n), SYMBOLIC)) == laplace(v))
