"""What the judge accepts and rejects, on logs worked out by hand."""

import math
from fractions import Fraction

import pytest

from tests.oracle.logs import FAILED_CONTRACTION, TRIANGLE, broken, check, judged, moved

U = 2 * 2.0**-53  # the implementation's unit roundoff, and the judge's
SHRINK = [((2, 0), 5), ((0, 2), 6)]


@pytest.mark.parametrize(
    ("steps", "clause"),
    [
        ([((4, -3), 0)], "A1.1-3"),
        ([((4, -4), 5), ((0, -4), 0)], "A1.1-4a"),  # goes on without expanding
        ([((4, -4), 15), ((6, -8), 0)], "A1.1-4b"),
        ([((4, -4), 25), ((1, 2), 0)], "A1.1-4c"),
        ([((4, -4), 35), ((3, -2), 0)], "A1.1-4d"),
        ([((4, -4), 35), ((1, 2), 35), ((3, 0), 0)], "A1.1-5"),
    ],
)
def test_the_last_point_breaks_the_clause(steps, clause):
    """[JDG-blame]"""
    log = [*TRIANGLE, *steps]
    assert broken(log) == (len(log), clause)
    assert broken(log[:-1]) is None


def test_a_pass_needs_two_decided_evaluations():
    """[JDG-verdict]"""
    verdicts = [check(FAILED_CONTRACTION[:k]).verdict for k in range(6)]
    assert verdicts == [*["undecided"] * 5, "conforms"]


def test_steps_within_rounding_are_undecided():
    """[JDG-undecided] The same log, where the simplex is four units of rounding wide."""
    log = [([2**52 + t for t in x], f) for x, f in FAILED_CONTRACTION]
    report = check(log)
    assert (report.verdict, report.decided, report.undecided) == ("undecided", 0, 2)
    assert not any(report.branches.values())


def test_the_allowance_of_a_reflection():
    """[JDG-trial] [JDG-drift] With n = 2, ζ = 1 and s = 4."""
    fresh, drift = U * 4 * (2 * 6 + 3 * 3), 2 * U * 4 * (6 + 5)
    log = FAILED_CONTRACTION
    assert broken(moved(log, 4, (fresh + drift, 0))) is None
    assert broken(moved(log, 4, (1.05 * (fresh + drift), 0))) == (4, "A1.1-3")


def test_the_allowance_of_a_shrink_point():
    """[JDG-shrink]"""
    log = [*FAILED_CONTRACTION, *SHRINK]
    assert broken(moved(log, 6, (0, 8 * U * 4))) is None
    assert broken(moved(log, 6, (0, 9 * U * 4))) == (6, "A1.1-5")


def test_an_exact_log_has_no_allowance():
    """[JDG-precision]"""
    log = moved(FAILED_CONTRACTION, 5, (Fraction(1, 10**400), 0))
    assert broken(log, precision="exact") == (5, "A1.1-4d")
    assert check(FAILED_CONTRACTION, precision="exact").ok


def test_shrink_points_come_in_any_order_but_once():
    """[JDG-order] [JDG-strict]"""
    backwards = [*FAILED_CONTRACTION, *SHRINK[::-1]]
    assert check(backwards).ok
    assert broken(backwards, strict=True) == (6, "NUM-order")
    assert broken([*FAILED_CONTRACTION, SHRINK[0], SHRINK[0]]) == (7, "A1.1-5")


def test_either_of_two_worst_vertices_may_be_reflected():
    """[JDG-ties] [JDG-strict]"""
    tied = [((0, 0), 10), ((4, 0), 30), ((0, 4), 30)]
    ours, other = [*tied, ((4, -4), 0)], [*tied, ((-4, 4), 0)]
    assert broken(ours) is broken(other) is broken(ours, strict=True) is None
    assert broken(other, strict=True) == (4, "A1.1-ties")
    assert broken([*TRIANGLE, ((-4, 4), 0)]) == (4, "A1.1-2")


def test_an_inequality_at_equal_values_is_no_matter_of_order():
    """[JDG-ties] [JDG-digits] f_r = f_0 calls for no expansion, unless digits were lost."""
    log = [*TRIANGLE, ((4, -4), 10), ((6, -8), 0)]
    assert broken(log) == (5, "A1.1-4b")
    report = check(log, digits=6)
    assert (report.deviation, report.undecided) == (None, 1)


def test_a_repeated_evaluation_can_be_waived():
    """[JDG-once] [JDG-waive]"""
    log = [*TRIANGLE, ((4, -4), 15), ((4, -4), 15), ((0, -4), 0), ((-2, -6), 0)]
    assert broken(log) == (5, "A1.1-3")
    report = check(log, waive=["JDG-once"])
    assert report.ok
    assert (report.waived, report.decided, report.undecided) == ({"JDG-once": 1}, 3, 1)


def test_overflow_is_no_deviation():
    """[JDG-range]"""
    simplex = [((1.2e308, 0), 10), ((1.3e308, 0), 20), ((1.2e308, 1), 30)]
    report = check([*simplex, ((0, -1), 0), ((1, 1), 0)])
    assert report.verdict == "undecided"
    assert "from evaluation 4 on, rounding or overflow hides the steps" in report.notes


@pytest.mark.parametrize(
    ("xtol", "ftol", "must_end"), [(4, 20, True), (3.9, 20, False), (4, 19.9, False)]
)
def test_where_a_run_ends(xtol, ftol, must_end):
    """[JDG-stop] The triangle spans 4 in x and 20 in f."""
    options = {"algorithm": "1.1", "stopping": True, "xtol": xtol, "ftol": ftol}
    ended, went_on = judged(TRIANGLE, **options), judged(FAILED_CONTRACTION, **options)
    assert ended.end() == must_end
    assert (went_on if must_end else ended).report().deviation.clause == "RUN-stop"
    assert (ended if must_end else went_on).report().deviation is None


@pytest.mark.parametrize(("f_cc", "goes_on"), [(28.5, True), (29, False), (29.5, False)])
def test_step_2_goes_on_only_above_epsilon(f_cc, goes_on):
    """[JDG-descent] With ε = 1, the worst value falls from 30 to f_cc."""
    log = [*TRIANGLE, ((4, -4), 40), ((1, 2), f_cc)]
    reflection, x_p = ((3, -2), 0), ((-2.5, -1), 0)
    right, wrong = (reflection, x_p) if goes_on else (x_p, reflection)
    assert check([*log, right], algorithm="3.1", N=1).decided == 3
    assert broken([*log, wrong], algorithm="3.1", N=1) == (6, "A3.1-2")


@pytest.mark.parametrize(
    ("bounds", "holds"),
    [({"tau": 15.9}, True), ({"tau": 16.1}, False), ({"K0": 4.1}, True), ({"K0": 3.9}, False)],
)
def test_the_basis_stays_only_within_its_bounds(bounds, holds):
    """[JDG-bounds] The sides have length 4 and determinant 16. x_p says that they were kept."""
    skew = [((0, 0), 10), ((4, 0), 20), ((0.5, 3.9), 30), ((3.5, -3.9), 40), ((1.25, 1.95), 40)]
    scale = {"tau": 15.6 / 16, "K0": 1}
    options = {name: value * scale[name] for name, value in bounds.items()}
    log = [*skew, ((-2.25, -1.95), 0)]
    assert broken(log, algorithm="3.1", **options) == (None if holds else (6, "A3.1-3"))


def test_a_reshaped_and_a_reversed_frame():
    """[JDG-reshape] [JDG-frame] QR turns the sides (8, 0) and (3, 4) into (8, 0) and (0, 4)."""
    start = [((0, 0), 10), ((8, 0), 20), ((3, 4), 30), ((5, -4), 40), ((3.5, 2), 40)]
    points = [(-5.5, -2), (-4, -2), (0, 4), (8, 0), (0, -1), (1, 0.5), (-2, 0)]
    log = [*start, *((x, 40) for x in points)]
    assert check(log, algorithm="3.1").decided == len(log) - 3
    assert broken(moved(log, 8, (0, 1e-9)), algorithm="3.1") == (8, "A3.1-5c")
    assert broken(moved(log, 7, (1e-9, 0)), algorithm="3.1") == (7, "GEO-reshape")
    assert broken(moved(log, 10, (0, 2)), algorithm="3.1") == (10, "A3.1-5b")


def test_a_nan_ranks_last():
    log = [*TRIANGLE, ((4, -4), math.nan)]
    assert broken([*log, ((1, 2), 0)]) is None
    assert broken([*log, ((3, -2), 0)]) == (5, "RUN-nan")
