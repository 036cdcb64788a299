"""The prover itself: it must miss no input, and must not pass by accident."""

from fractions import Fraction

import pytest

from tests.proofs import symbolic
from tests.proofs.symbolic import SYMBOLIC, assume, holds, positive, real


def test_a_single_bad_input_is_found():
    assert holds(lambda: (x := real()) * x - 2 * x + 1 >= 0)
    assert not holds(lambda: (x := real()) * x - 2 * x + 1 > 0)
    assert not holds(lambda: (x := real()) * x != 2)


def test_every_order_of_three_numbers_is_followed():
    orders = set()

    def claim():
        x = [real(), real(), real()]
        orders.add(tuple(sorted(range(3), key=x.__getitem__)))
        return True

    assert holds(claim)
    assert len(orders) == 6


def test_division_by_a_negative_number_reverses_the_order():
    assert holds(lambda: 1 / -positive() < Fraction(1, 2) / positive())
    assert not holds(lambda: 1 / -positive() > 0)


def test_a_root_is_the_non_negative_one():
    assert holds(lambda: SYMBOLIC.sqrt((x := real()) * x) == abs(x))
    assert not holds(lambda: SYMBOLIC.sqrt((x := real()) * x) == x)


def test_a_possible_division_by_zero_is_an_error():
    with pytest.raises(ZeroDivisionError):
        holds(lambda: (x := real()) / x == 1)


def test_contradictory_assumptions_prove_nothing():
    with pytest.raises(AssertionError, match="contradict"):
        holds(lambda: assume(positive() < 0))


def test_an_undecided_question_proves_nothing(monkeypatch):
    monkeypatch.setattr(symbolic, "EFFORT", 1)
    with pytest.raises(AssertionError, match="cannot decide"):
        holds(lambda: (x := real()) * x + (y := real()) * y >= 2 * x * y)
