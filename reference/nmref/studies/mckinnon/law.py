"""When an error ends the chain of inner contractions, as proofs_notes/mckinnon.md derives it.

An error gives x₂ a component c·λ₁ᵏ, which outgrows θ·x₁^ω = θ·λ₁^(ωk) if ω > 1.
"""

import math

from nmref.arithmetic import BINARY64, Arithmetic, Multiprecision, Real
from nmref.arithmetic.elementary import log
from nmref.studies.mckinnon.family import LAMBDA_1, Family, lambdas

_RATE = -math.log(LAMBDA_1)
_SUBNORMAL_BITS = 1074
_SETTLED = 100
"""After so many contractions c has 15 digits: the j-th error adds (λ₂/λ₁)ʲ of the first."""


def iterations_per_bit(family: Family) -> float | None:
    """ln 2 / ((ω − 1)·ln(1/λ₁)); None if ω ≤ 1, or if the exact chain ends too."""
    if family.omega <= 1 or not family.fails:
        return None
    return math.log(2) / (float(family.omega - 1) * _RATE)


def rounding_law(family: Family, bits: int) -> int | None:
    """The break, to first order: c is taken as the unit roundoff, and θ as 1."""
    slope = iterations_per_bit(family)
    return None if slope is None else round(slope * bits)


def predicted_break(family: Family, arithmetic: Arithmetic) -> int | None:
    """The break, from the c that this arithmetic really makes, or from underflow if earlier."""
    if not family.fails:
        return None
    causes = []
    if family.omega > 1:
        causes.append(_break_by_rounding(family, arithmetic))
    if arithmetic == BINARY64:
        causes.append(round(_SUBNORMAL_BITS * math.log(2) / (max(1, float(family.omega)) * _RATE)))
    return min(causes, default=None)


def perturbation_law(family: Family, k: int) -> int | None:
    """The chain's length after a move of 10^−k, which also takes x_0 off the line x₁ = 0."""
    if not family.fails:
        return None
    return round(k * math.log(10) / (max(1, float(family.omega - 1)) * _RATE))


def _break_by_rounding(family: Family, arithmetic: Arithmetic) -> int:
    assert arithmetic.bits is not None
    finer = Multiprecision(arithmetic.bits + 128)
    c = _component(arithmetic, finer)
    omega, theta, phi = map(float, (family.omega, family.theta, family.phi))
    if c < 0:  # x_cc, which is vertex j + 1, falls below the origin
        margin, shift = theta, -1
    else:  # x_r falls below x_n, which is vertex j − 1
        margin, shift = theta * (phi * (1 - LAMBDA_1) ** omega - 1) / (2 - LAMBDA_1), 1
    with finer.scope():
        log_ratio = math.log(margin) - float(log(abs(c)))
    return math.ceil(log_ratio / (float(family.omega - 1) * _RATE)) + shift


def _component(arithmetic: Arithmetic, finer: Arithmetic) -> Real:
    """c, from the recurrence of x₂ alone: no value of f is needed."""
    y, y_next = arithmetic.number(1), lambdas(arithmetic)[1]
    with arithmetic.scope():
        for _ in range(_SETTLED):
            y, y_next = y_next, y_next / 4 + y / 2
    l_1, l_2 = lambdas(finer)
    with finer.scope():
        growth = finer.power(l_1, finer.number(_SETTLED))
        return (finer.number(y_next) - l_2 * finer.number(y)) / ((l_1 - l_2) * growth)
