"""Z3's checks of proofs_notes/bases.md and convergence.md, each beside a formula that fails."""

from fractions import Fraction

import numpy as np
import pytest

from nmref.geometry import (
    Basis,
    Vertex,
    bound_K,
    is_quasi_minimal,
    make_frame,
    meets_bound_2,
    meets_bound_5,
    positive_basis,
)
from tests.proofs.symbolic import (
    assume,
    coefficients,
    equal,
    holds,
    laplace,
    positive,
    real,
    reals,
)

SLIGHTLY_LESS = Fraction(99, 100)


def wrong_sign(v, alpha, gamma):
    return np.vstack((v, -positive_basis(v, alpha, gamma)[-1]))


def not_divided_by_n(v, alpha, gamma):
    return np.vstack((v, positive_basis(v, alpha, gamma)[-1] * len(v)))


def first_side_only(v, alpha, gamma):
    return np.vstack((v, -v[0]))


def spans(n, basis=positive_basis):
    (alpha, gamma), v, y = coefficients(), reals(n, n), reals(n)
    t = max(0, *-y)
    weights = np.append(y + t, t * alpha * n / (gamma - alpha))
    return all(weights >= 0) and equal(weights @ basis(v, alpha, gamma), y @ v)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_basis_4_spans_positively(n):
    """[GEO-basis]"""
    assert holds(spans, n)
    assert not holds(spans, n, wrong_sign)


def any_n_are_independent(n, basis=positive_basis):
    (alpha, gamma), v = coefficients(), reals(n, n)
    v_plus, c = basis(v, alpha, gamma), (gamma - alpha) / (alpha * n)
    return all(
        laplace(np.delete(v_plus, i, axis=0)) == (-1) ** (n - i) * c * laplace(v) for i in range(n)
    )


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_any_n_members_are_independent(n):
    assert holds(any_n_are_independent, n)
    assert not holds(any_n_are_independent, n, first_side_only)


def bound_5_follows(n, basis=positive_basis, K=bound_K):
    (alpha, gamma), v, K0 = coefficients(), reals(n, n), positive()
    assume(meets_bound_2(Basis(v, positive()), positive(), K0))
    return meets_bound_5(basis(v, alpha, gamma), K(K0, alpha, gamma))


@pytest.mark.parametrize("n", [1, 2])
def test_bound_5_follows_from_bound_2(n):
    """[GEO-bound-5]"""
    assert holds(bound_5_follows, n)
    assert not holds(bound_5_follows, n, K=lambda K0, alpha, gamma: K0)
    assert not holds(bound_5_follows, n, K=lambda *given: bound_K(*given) * SLIGHTLY_LESS)


def last_length_identity(n, basis=positive_basis):
    (alpha, gamma), v = coefficients(), reals(n, n)
    last = basis(v, alpha, gamma)[-1] * alpha * n / (gamma - alpha)
    gaps = [v[i] - v[j] for i in range(n) for j in range(i)]
    return last @ last + sum(gap @ gap for gap in gaps) == n * (v * v).sum()


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_identity_behind_bound_5(n):
    assert holds(last_length_identity, n)
    assert not holds(last_length_identity, n, not_divided_by_n)


def slopes_vanish(n, basis=positive_basis):
    (alpha, gamma), v, g = coefficients(), reals(n, n), reals(n)
    assume(all(basis(v, alpha, gamma) @ g >= 0))
    return all(v @ g == 0)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_non_negative_slopes_are_all_zero(n):
    assert holds(slopes_vanish, n)
    assert not holds(slopes_vanish, n, wrong_sign)


def theorem_2_1(n, basis=positive_basis):
    (alpha, gamma), v, g = coefficients(), reals(n, n), reals(n)
    assume(all(basis(v, alpha, gamma) @ g >= 0) and laplace(v) != 0)
    return all(g == 0)


@pytest.mark.parametrize("n", [1, 2])
def test_theorem_2_1(n):
    assert holds(theorem_2_1, n)
    assert not holds(theorem_2_1, n, wrong_sign)


def quasi_minimal_frame(n, alpha, gamma):
    """A gradient g, and a quasi-minimal frame on which f exceeds its tangent plane by any r."""
    z, g, r, h, epsilon = Vertex(reals(n), real()), reals(n), reals(n + 1), positive(), positive()
    remainders = iter(r)
    v_plus = positive_basis(reals(n, n), alpha, gamma)
    frame = make_frame(lambda x: z.f + g @ (x - z.x) + next(remainders), z, v_plus, h)
    assume(is_quasi_minimal(frame, epsilon))
    return g, frame, r, epsilon


def slopes_are_confined(n, factor=1):
    alpha, gamma = coefficients()
    g, frame, r, epsilon = quasi_minimal_frame(n, alpha, gamma)
    delta = (r + epsilon) / frame.h
    S = sum(delta[:n]) + delta[n] * alpha * n / (gamma - alpha)
    excess = frame.v[:n] @ g + delta[:n]
    return all(excess >= 0) and sum(excess) <= S * factor


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_quasi_minimal_frame_confines_the_slopes(n):
    """[GEO-quasi-minimal]"""
    assert holds(slopes_are_confined, n)
    assert not holds(slopes_are_confined, n, SLIGHTLY_LESS)


def slopes_are_small(n, factor=lambda alpha, gamma: (2 * gamma - alpha) / (gamma - alpha)):
    (alpha, gamma), a, delta = coefficients(), reals(n), positive()
    slopes = positive_basis(a.reshape(n, 1), alpha, gamma)[:, 0]  # (3) is linear, and so is g·v
    assume(all(slopes >= -delta))
    return sum(abs(a)) <= n * factor(alpha, gamma) * delta


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_sum_of_the_slopes(n):
    assert holds(slopes_are_small, n)
    assert not holds(slopes_are_small, n, lambda alpha, gamma: 3)


def gradient_bound(with_curvature=True):
    (alpha, gamma), tau, K, L = coefficients(), positive(), positive(), positive()
    g, frame, r, epsilon = quasi_minimal_frame(1, alpha, gamma)
    h = frame.h
    assume(abs(frame.v[0, 0]) > tau and all(abs(frame.v[:, 0]) <= K))
    assume(all(r <= L * h * h * K * K / 2))
    delta = epsilon / h + (L * h * K * K / 2 if with_curvature else 0)
    return abs(g[0]) <= (2 * gamma - alpha) / (gamma - alpha) / tau * delta


def test_the_gradient_bound_in_one_dimension():
    assert holds(gradient_bound)
    assert not holds(gradient_bound, with_curvature=False)
