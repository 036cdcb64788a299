"""Whether a logged basis is within its bounds, and the sides that the next frame must have."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nmref import geometry
from nmref.arithmetic import Matrix, Real, Vector
from nmref.arithmetic.text import show
from nmref.oracle.precision import at_least, at_most
from nmref.oracle.sides import Sides, log, log_slack
from nmref.oracle.size import Size
from nmref.oracle.terms import Terms
from nmref.oracle.vertices import Vertices


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    """The sides h·v_1 … h·v_n of a new frame, and how far each coordinate may be out."""

    step: Literal["3", "5b", "reversal"]
    """The step that reshapes, or else the other branch of Step 5(b)."""
    sides: Matrix
    error: Matrix
    v: Matrix | None = None
    """In strict mode, the reference's own basis."""
    source: Sides | None = None
    """The sides that were reshaped, as long as their order may be another."""
    doubled: bool = False
    """Whether the guarded reshape has lengthened them."""


def bounds_hold(
    sides: Sides, size: Size, recurrence: tuple[float, float], steps: int, terms: Terms
) -> tuple[bool | None, Callable[[], str]]:
    """[JDG-bounds] Whether (2) and (5) hold, and why.

    `recurrence` bounds log |det| of the sides as the volume recurrence has it, after so many steps.
    """
    p, n, h = terms.p, terms.n, size.h
    direct = sides.log_determinant()
    low, high = min(direct[0], recurrence[0]), max(direct[1], recurrence[1])
    log_tau = log(p.tau) + n * log(h)
    slack = log_slack(abs(log(p.tau)) + n * abs(log(h)), n + steps, terms)
    slack += n * min(float(size.h_error), 1)
    shortest, longest = sides.longest()
    truth: bool | None = None
    if terms.strict:
        v = geometry.side_vectors(sides.vertices.x, h)
        basis = geometry.Basis.of(v, terms.precision.arithmetic)
        truth = geometry.meets_bound_2(basis, p.tau, p.K0) and geometry.meets_bound_5(
            geometry.positive_basis(v, p.alpha, p.gamma), geometry.bound_K(p.K0, p.alpha, p.gamma)
        )
    elif high + slack < log_tau or shortest > p.K0 * h * (1 + size.h_error):
        truth = False
    elif low - slack > log_tau and longest < p.K0 * h * (1 - size.h_error):
        truth = True

    def why() -> str:
        log_10 = (direct[1] - n * log(h)) / math.log(10)
        power = math.floor(log_10) if math.isfinite(log_10) else 0
        return (
            f"|det| = {10 ** (log_10 - power):.4g}e{power} against τ = {show(p.tau)}, and the "
            f"longest side is {show(longest / h) if h else 'inf'} against K_0 = {show(p.K0)}, "
            f"so the basis must {'stay as it is' if truth else 'be reshaped'}"
        )

    return truth, why


def reversal(vertices: Vertices, last: Plan | None, terms: Terms) -> Plan:
    """A frame's own sides, reversed and divided by κ."""
    x, kappa = vertices.x, terms.p.kappa
    v = None if last is None or last.v is None else -last.v
    error = vertices.side_errors(terms.precision) * (2 / kappa)
    return Plan("reversal", (x[0] - x[1:]) / kappa, error, v)


def reshape(
    sides: Sides, size: Size, step: Literal["3", "5b"], terms: Terms, seen: Matrix | None = None
) -> Plan:
    """[JDG-reshape] Sides of equal length take the order that best explains a frame `seen`."""
    p, n, h, arithmetic = terms.p, terms.n, size.h, terms.precision.arithmetic
    cap = p.K0 * h / sides.unit
    qr = sides.factors if seen is None else sides.factor(_order(sides, seen, cap, terms))
    margin = size.h_error + (n + 8) * terms.precision.u

    def clamped(R: Vector) -> Vector:  # [GEO-reshape]
        return at_most(at_least(R, R.sum() / (10 * n)), cap)

    D, count, (q_error, R_error) = clamped(qr.R), 0, qr.errors()
    low = clamped(at_least(qr.R - R_error, arithmetic.number(0)))
    high = clamped(qr.R + R_error)
    if p.reshape == "guarded":  # [GEO-guarded]
        log_tau = log(p.tau) + n * (log(h) - log(sides.unit))
        slack = log_slack(abs(log(p.tau)) + n * abs(log(h)), n, terms) + n * min(float(margin), 1)
        count = _doublings(D, cap, log_tau) or 0
        fewest, most = _doublings(high, cap, log_tau - slack), _doublings(low, cap, log_tau + slack)
        D = at_most(D * arithmetic.number(2**count), cap)
        low = at_most(low * arithmetic.number(2 ** (fewest or 0)), cap)
        high = high * 0 + cap if most is None else at_most(high * arithmetic.number(2**most), cap)
    radius = (high * (q_error + 2 * margin) + (high - low)) * sides.unit
    v = None
    if terms.strict:
        v = geometry.side_vectors(sides.vertices.x, h)
        if p.reshape == "guarded":
            v = geometry.guarded_reshape(v, p.K0, p.tau, arithmetic).v
        else:
            v = geometry.paper_reshape(v, p.K0, arithmetic).v
    new, error = qr.q * (D * sides.unit)[:, np.newaxis], radius[:, np.newaxis].repeat(n, axis=1)
    return Plan(step, new, error, v, sides if seen is None else None, count > 0)


def _doublings(D: Vector, cap: Real, log_tau: float) -> int | None:
    """How often the guarded reshape doubles these lengths; None if one of them is 0."""
    if not (D.min() > 0 and log_tau < math.inf):
        return None
    logs, limit, count = np.array([log(length) for length in D.tolist()]), log(cap), 0
    while logs.sum() <= log_tau and logs.min() < limit:
        logs, count = np.minimum(logs + math.log(2), limit), count + 1
    return count


def _order(sides: Sides, seen: Matrix, cap: Real, terms: Terms) -> list[int]:
    """Gram-Schmidt that takes, of the sides which may be the longest, the one nearest the frame."""
    w = (seen - sides.vertices.x[0]) / sides.unit
    floor = sides.length.max() / 10 if terms.p.reshape == "paper" else math.inf
    lengthened = at_most(sides.lengths(w), floor)  # what the reshape may have made of a short side

    def miss(rest: Vector) -> tuple[Real, Real]:
        """How far the new side in this direction is from the nearest point, and its length."""
        (R,) = sides.lengths(rest[np.newaxis])
        if not R > 0:
            return math.inf, R
        D = at_most(at_least(lengthened, R), cap)
        distances = sides.lengths(w - D[:, np.newaxis] * (rest / R))
        nearest = distances.argmin()
        return distances[nearest], D[nearest]

    rests, remaining = sides.s, list(sides.order)
    order: list[int] = []
    while remaining:
        least = max(sides.length[i] - sides.slack[i] for i in remaining)
        tied = [i for i in remaining if not sides.length[i] + sides.slack[i] < least]
        i = tied[0]
        if len(tied) > 1:
            distance, length, i = min((*miss(rests[i]), i) for i in tied)
            if not 2 * distance < length:  # no order fits, or the rest is undetermined anyway
                return order + remaining
        order.append(i)
        remaining.remove(i)
        if (square := rests[i] @ rests[i]) > 0:
            rests = rests - (rests @ rests[i] / square)[:, np.newaxis] * rests[i]
    return order
