"""[INV-positive-basis] Certificates, each checked by multiplying it out."""

from fractions import Fraction as F
from itertools import combinations, product

import numpy as np
import pytest

from nmref.invariants import certify
from tests.invariants.streams import matrix


def is_confirmed(vectors):
    """Whether the vectors are a positive basis, once every part of the evidence is confirmed."""
    certificate, v = certify(vectors), matrix(vectors)
    n = v.shape[1]
    if certificate.obstacle is None:
        c = np.array(certificate.coefficients)
        assert (c >= 0).all()
        assert c.dot(v).tolist() == [*np.eye(n).tolist(), [-1] * n]
    else:
        assert any(certificate.obstacle) and (v.dot(certificate.obstacle) >= 0).all()
        assert certificate.coefficients == ()
    for i, g in zip(range(len(v)), certificate.separators, strict=True):
        assert g is None or np.flatnonzero(v.dot(g) < 0).tolist() == [i]
    return certificate.is_positive_basis


@pytest.mark.parametrize(
    "vectors",
    [
        [[2], [-0.1]],
        [[1, 0], [0, 1], ["-1/2", "-1/2"]],
        [[1, 0], [0, 1], [-1, 0], [0, -1]],
        [[1, 1], [1, 1 + F(1, 10**40)], [-2, -2 - F(1, 10**40)]],
        [[3, -1, 2], [1, 4, -2], [-2, 1, 5], [-3, -9, -8]],
        [[1, 0, 0], [0, 1, 0], [-1, -1, 0], [1, 1, 1], [-2, -2, -2]],
    ],
)
def test_a_positive_basis_has_coefficients_and_no_subset_spans(vectors):
    assert is_confirmed(vectors)
    for subset in combinations(vectors, len(vectors) - 1):
        assert not is_confirmed(subset) and certify(subset).obstacle is not None


def test_a_spare_vector_is_named():
    certificate = certify([[1, 0], [1, 1], [0, 1], [-1, -1]])
    assert certificate.obstacle is None and not certificate.is_positive_basis
    assert [g is None for g in certificate.separators] == [False, True, False, False]


def test_three_vectors_in_the_plane_are_a_basis_just_if_they_turn_one_way():
    def cross(a, b):
        return a[0] * b[1] - a[1] * b[0]

    for a, b, c in combinations(product((-1, 0, 2), repeat=2), 3):
        turns = cross(a, b), cross(b, c), cross(c, a)
        assert is_confirmed([a, b, c]) == (min(turns) > 0 or max(turns) < 0)


@pytest.mark.parametrize("vectors", [[], [[]], [[1], [1, 2]]])
def test_malformed_vectors_are_refused(vectors):
    with pytest.raises(ValueError, match="all of one dimension"):
        certify(vectors)
