"""[INV-gradient] The bound is attained, so a gradient just above it is rejected."""

from fractions import Fraction as F

import mpmath
import pytest

from nmref.arithmetic import Multiprecision
from nmref.invariants import check_gradient_bound
from tests.invariants.streams import around, bowl, framed, run, start


def find(frame, g, L=0, bits=None, **more):
    begun = start(len(g))
    if bits:
        begun = type(begun)(Multiprecision(bits), begun.parameters, begun.vertices)
    report = check_gradient_bound([begun, frame], lambda x: g, L, **more)
    counts = report.exercised["INV-gradient"], report.undecided.get("INV-gradient", 0)
    return {(1, 0): "holds" if report else "violated", (0, 1): "undecided", (0, 0): None}[counts]


@pytest.mark.parametrize(
    ("v", "L", "corner"),
    [
        ([[1], [-4]], 0, [-3]),  # −δ_1, with δ = 6/2
        ([[4], [-1]], 0, [3]),
        ([[2], [-3]], 5, [F(3 + 5 * 9, 3)]),  # δ_2 = ε/h + L·h·9/2
        ([[0, 1], [2, 1], [-1, -3]], 0, [12, -3]),
        ([[2, 1], [0, 1], [-1, -3]], 0, [12, -3]),
    ],
)
def test_the_bound_is_attained(v, L, corner):
    frame = framed(v, h=2, epsilon=6)
    assert find(frame, corner, L) == "holds"
    assert find(frame, [g * (1 + F(1, 10**30)) for g in corner], L) == "violated"


def test_a_violation_has_the_numbers():
    events = start(1), framed(h=2, epsilon=6, j=7)
    (found,) = check_gradient_bound(events, lambda x: [4], 0).violations
    assert (found.clause, found.step) == ("INV-gradient", 7)
    assert found.numbers == {"gradient": (4,), "square": 16, "limit": 9, "h": 2, "epsilon": 6}


def test_noise_and_misplaced_points_widen_the_bound_but_decide_nothing():
    frame = framed(h=2, epsilon=6)
    assert around(4, lambda g: find(frame, [g], noise=1)) == ("undecided", "violated")
    # The first point is 1/2 short; so 2g ≤ 6 + L·4/2 + (g + L·(1 + 2 + 1/2))/2.
    frame = framed(centre=[-1], h=2, x=[[F(1, 2)], [-3]], epsilon=6)
    assert around(F(6 + 6 + F(21, 4)) / F(3, 2), lambda g: find(frame, [-g], 3)) == (
        "undecided",
        "violated",
    )


def test_the_allowance_for_the_rounding_of_values():
    frame = framed(centre=[-1], h=2, f0=-7, epsilon=6)
    values = 7 + 6 + (4 + 3) * 3  # |f| + ε + slope·reach
    allowance = 3 * (2 * 5 * F(1, 2**40)) * values / 2
    assert find(frame, [4 + allowance * F(98, 100)], 1, bits=40) == "undecided"
    assert find(frame, [4 + allowance * F(102, 100)], 1, bits=40) == "violated"
    assert find(frame, [4], 1, bits=40) == "holds"


def test_frames_to_which_the_bound_does_not_apply():
    assert find(framed(qm=False), [99]) is None
    for v in ([[1], [-1], [2]], [[0], [0]], [[1], [0]], [[1], [1]]):
        assert find(framed(v), [99]) == "undecided"
    assert find(framed(h=0), [99]) == find(framed(), ["inf"]) == "undecided"


@pytest.mark.parametrize("algorithm", ["2.1", "3.1"])
def test_a_run_obeys_the_bound_of_its_own_gradient_and_not_of_another(algorithm):
    events = run(bowl, [3, 3], algorithm=algorithm, bits=80, max_evaluations=250, step=1)

    def gradient(x):
        assert mpmath.mp.prec == 80
        x[0] -= 1  # it has a copy of its own
        return [2 * x[0], 6 * (x[1] - 2)]

    report = check_gradient_bound(events, gradient, 6)
    assert report.ok and report.exercised["INV-gradient"] > 2 and not report.undecided
    assert not check_gradient_bound(events, lambda x: [2 * x[0], 6 * x[1]], 6).ok


def test_bad_arguments_are_refused():
    events = [start(1), framed()]
    for name, arguments in (("lipschitz", (-1, 0)), ("lipschitz", ("inf", 0)), ("noise", (0, -1))):
        with pytest.raises(ValueError, match=f"{name} must be finite and ≥ 0"):
            check_gradient_bound(events, list, arguments[0], noise=arguments[1])
    with pytest.raises(ValueError, match="must have 1 entries, got 2"):
        check_gradient_bound(events, lambda x: [0, 0], 1)
    with pytest.raises(ValueError, match=r"Algorithm 2\.1 or 3\.1"):
        check_gradient_bound([start(1, algorithm="1.1")], list, 1)
