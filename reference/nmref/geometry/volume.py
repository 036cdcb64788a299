"""The determinant by the paper's volume recurrence (section 3.1)."""

from collections.abc import Iterable

from nmref.arithmetic import BINARY64, Arithmetic, Real
from nmref.geometry.simplex import Move


def volume_factor(move: Move, n: int, alpha: Real, beta: Real, gamma: Real, sigma: Real) -> Real:
    """[GEO-volume] The factor μ by which a Nelder-Mead move scales the volume of the simplex."""
    match move:
        case Move.REFLECT:
            return alpha
        case Move.EXPAND:
            return gamma
        case Move.CONTRACT_OUTSIDE | Move.CONTRACT_INSIDE:
            return beta
        case Move.SHRINK:
            mu = sigma
            for _ in range(n - 1):
                mu = mu * sigma
            return mu
        case Move.NONE:
            return alpha / alpha


def determinant_by_recurrence(
    start: Real, factors: Iterable[Real], arithmetic: Arithmetic = BINARY64
) -> Real:
    """[GEO-recurrence] |det [v_1 … v_n]| after moves with these volume factors, at one h.

    Putting x_p in the place of x_0 is a move with the factor γ/α.
    """
    with arithmetic.scope():
        return arithmetic.product([abs(start), *factors])
