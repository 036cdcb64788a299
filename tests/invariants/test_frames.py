"""[INV-frame] [INV-ghost] [INV-quasi-minimal] [INV-epsilon] [INV-h] on sound and broken input."""

from fractions import Fraction as F
from math import inf

import pytest

from tests.invariants.streams import (
    ETA,
    ROUNDED,
    UNDERFLOWING,
    around,
    finding,
    first,
    framed,
    gamma,
    located,
    reshaped,
    sized,
    start,
    violation,
)

V = [[1, 0], [0, 2], [-3, -6]]  # equation (3), for α = 1/2 and γ = 7/2
BEGUN = start(2, alpha="1/2", gamma="7/2")


def displaced(error, h=2):
    """The frame of V around (−5, 1), with the first coordinate of x_p off by `error`."""
    x = [[-5 + h, 1], [-5, 1 + 2 * h], [-5 - 3 * h + error, 1 - 6 * h]]
    return framed(V, centre=[-5, 1], h=h, x=x)


@pytest.mark.parametrize("name", ["frame", "ghost"])
def test_the_last_point_is_x_plus_h_v_and_the_ghost_s_expansion(name):
    assert finding(name, BEGUN, displaced(0)) == "holds"
    assert finding(name, BEGUN, displaced(F(1, 10**99))) == "violated"
    assert violation(name, BEGUN, displaced(-1)).numbers == {
        "expected": (-11, -11),
        "got": (-12, -11),
    }


def test_the_misplaced_point_is_named():
    assert violation("frame", BEGUN, displaced(1)).message.startswith("point 3 ")


def test_the_ghost_sees_a_basis_that_ignores_alpha_and_gamma_and_binds_only_algorithm_3_1():
    frame = framed([[1, 0], [0, 2], [-0.5, -1]])
    assert finding("ghost", start(2), frame) == "holds"
    assert finding("ghost", BEGUN, frame) == "violated"
    assert finding("ghost", start(2, algorithm="2.1", gamma=3), frame) is None


@pytest.mark.parametrize(
    ("name", "settings", "allowance"),
    [
        ("frame", ROUNDED, gamma(2) * (5 + 11)),
        ("frame", UNDERFLOWING, ETA * 3),
        ("ghost", ROUNDED, gamma(10) * 5 * 13),
        ("ghost", UNDERFLOWING, ETA * 3 * 13),
    ],
)
def test_the_allowances_of_the_points(name, settings, allowance):
    found = around(allowance, lambda error: finding(name, BEGUN, displaced(error), **settings))
    assert found == ("holds", "violated")


@pytest.mark.parametrize(
    ("name", "allowance"), [("frame", gamma(2) * 10), ("ghost", gamma(10) * 65)]
)
def test_a_frame_of_a_few_roundings_decides_nothing(name, allowance):
    found = around(16 * allowance / 6, lambda h: finding(name, BEGUN, displaced(0, h), **ROUNDED))
    assert found == ("undecided", "holds")


@pytest.mark.parametrize(
    ("f", "is_quasi_minimal"),
    [([6, 7], True), ([3, 9], True), ([inf, inf], True), ([9, 2], False), ([2, inf], False)],
)
def test_frames_are_classed_by_definition_2_2(f, is_quasi_minimal):
    def find(qm):
        return finding("quasi-minimal", start(1), framed(f0=5, f=f, epsilon=2, qm=qm))

    assert (find(is_quasi_minimal), find(not is_quasi_minimal)) == ("holds", "violated")
    wrong = framed(f0=5, f=f, epsilon=2, qm=not is_quasi_minimal)
    assert ("is not" in violation("quasi-minimal", start(1), wrong).message) != is_quasi_minimal


def test_z_is_the_centre_of_a_quasi_minimal_frame():
    def find(*events):
        return finding("quasi-minimal", start(1), *events)

    assert find(framed(), located()) == "holds"
    assert find(framed(), located(x=[1])) == find(framed(), located(f=-1)) == "violated"
    assert find(framed(qm=False), located()) == find(first([0, 1]), located()) == "violated"


def test_epsilon_is_N_h_to_the_nu():
    def find(*events, **options):
        return finding("epsilon", start(1, **options), *events)

    right = sized(F(3, 512), h=F(1, 4), N=3)
    assert find(right) == find(right, N=3) == find(sized(3), right) == "holds"
    assert find(sized(F(1, 2))) == find(sized(0, h=0, N=1)) == "holds"
    assert find(right, nu=4) == find(right, N=2) == find(sized(2), right) == "violated"
    assert find(sized(0)) == find(sized(1, h=2)) == find(sized(1, h=-1), nu=2) == "violated"
    assert find(sized(inf, N=1)) == "undecided"
    assert find(right, framed(epsilon=F(3, 512))) == "holds"
    assert find(right, framed(epsilon=3)) == find(framed()) == "violated"


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("settings", "allowance"), [(ROUNDED, gamma(2) * 24), (UNDERFLOWING, 4 * ETA)]
)
def test_the_allowance_of_epsilon(settings, allowance, sign):
    def find(error):
        return finding("epsilon", start(1, nu=1.5), sized(24 + sign * error, h=4, N=3), **settings)

    assert around(allowance, find) == ("holds", "violated")


def test_an_epsilon_near_underflow_is_undecided():
    def find(h):
        return finding("epsilon", start(1, nu=2), sized(h * h, h=h, N=1), **UNDERFLOWING)

    assert around(F((16 * 2 * ETA) ** 0.5), find) == ("undecided", "holds")


def test_h_falls_by_kappa_after_a_quasi_minimal_frame_on_a_reshaped_basis_and_only_then():
    def find(*events):
        return finding("h", start(1, h=6, kappa=3), *events)

    h, lower, frame, z = sized(h=6), sized(h=2), framed(h=6), located()
    assert find(h) == find(h, frame) == find(h, frame, z, reshaped(), frame) == "holds"
    assert find(h, frame, z, reshaped()) is None
    assert find(lower) == find(frame) == find(h, framed(h=2)) == "violated"
    assert find(h, frame, z, lower) == find(h, frame, z, frame) == "violated"
    due = h, reshaped(), frame, z
    assert find(*due, lower) == find(*due, lower, framed(h=2), z, sized(h=F(2, 3))) == "holds"
    assert find(*due, sized(h=3)) == find(*due, sized(h=1)) == find(*due, h) == "violated"
    assert find(*due, reshaped()) == find(*due, frame) == find(*due[:-1], lower) == "violated"


def test_the_template_chooses_h_freely_but_its_frames_have_that_size():
    begun = start(1, algorithm="2.1"), sized(h=7)
    assert finding("h", *begun) is None
    assert finding("h", *begun, framed(h=7)) == "holds"
    assert finding("h", *begun, framed(h=1)) == "violated"


@pytest.mark.parametrize(
    ("settings", "allowance"), [(ROUNDED, gamma(1) * 6), (UNDERFLOWING, 3 * ETA)]
)
def test_the_allowance_of_h(settings, allowance):
    def find(error, kappa=3):
        due = start(1, h=6, kappa=kappa), sized(h=6), reshaped(), framed(h=6), located()
        return finding("h", *due, sized(h=(6 + error) / F(kappa)), **settings)

    assert around(allowance, find) == ("holds", "violated")
    assert find(0, kappa=1 + gamma(1)) == "undecided"
