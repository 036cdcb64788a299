"""[JDG-descent] h and ε = N·h^ν, with the range in which the implementation's own must lie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from nmref.algorithms.descent import choose_N
from nmref.arithmetic import Real, is_finite
from nmref.oracle.sides import log
from nmref.oracle.terms import Terms


@dataclass(frozen=True, slots=True, eq=False)
class Size:
    N: Real
    N_range: tuple[Real, Real]
    fallback: bool
    """Whether N comes from [A3.1-N-fallback]."""
    h: Real
    h_error: Real
    """Relative."""
    power: Real
    """h^ν."""
    epsilon: Real
    low: Real
    high: Real

    @staticmethod
    def first(f: Sequence[Real], terms: Terms) -> "Size":
        """Step 1, for the sorted values of the initial simplex."""
        p, precision = terms.p, terms.precision
        finite = list(filter(is_finite, f)) or [precision.unit * 0]
        N = choose_N([*finite[:1] * (len(f) - len(finite)), *finite], p, precision.arithmetic)
        low = high = N
        spread = finite[-1] - finite[0]
        if p.N is None:
            error = precision.f_error(finite[0], finite[-1])
            per_value = precision.arithmetic.power(p.h, -p.nu) / (p.N0 * terms.n)
            low, high = N - error * per_value, N + error * per_value
            if error >= spread and error > 0:  # the values may be equal, or not
                fallback = (abs(finite[0]) + error if abs(finite[0]) > error else 1) * per_value
                low, high = N * 0, max(high, fallback)
            margin = (8 + _roundings(p.h, terms)) * precision.u
            low, high = low * (1 - margin), high * (1 + margin)
        elif precision.name == "float32" and precision.value(N) != N:
            low, high = N * (1 - precision.u), N * (1 + precision.u)
        fallback_used = p.N is None and (spread == 0 or len(finite) < len(f))
        size = Size(N, (low, high), fallback_used, p.h, precision.u, N, N, N, N)
        return size.at(p.h, terms)

    def at(self, h: Real, terms: Terms) -> "Size":
        """With another h, which has cost the implementation two more roundings."""
        p, precision = terms.p, terms.precision
        power = precision.arithmetic.power(h, p.nu)
        h_error = self.h_error + precision.u * (2 + (precision.tiny / h if h > 0 else 0))
        low, high = self.N_range[0] * power, self.N_range[1] * power
        if h != 1:
            margin = h_error * p.nu + (4 + _roundings(h, terms)) * precision.u
            underflow = (1 + self.N) * precision.tiny
            low, high = max(low * (1 - margin) - underflow, h * 0), high * (1 + margin) + underflow
        return replace(
            self, h=h, h_error=h_error, power=power, epsilon=self.N * power, low=low, high=high
        )

    def exceeded(self, before: Real, after: Real, terms: Terms) -> bool | None:
        """Whether before − after > ε, however that is written; None if rounding decides."""
        if not (-math.inf < after and before < math.inf):
            return bool(after < before)
        precision, fall = terms.precision, before - after
        error = precision.f_error(before, after) if precision.loose else 0
        if fall - error - max(abs(before), abs(after)) * precision.unit > self.high:
            return True
        if fall + error < self.low or fall + error <= 0:
            return False
        return False if fall + error == self.low and after + fall == before else None


def _roundings(h: Real, terms: Terms) -> int:
    """The rounding errors that h^ν may gather, as from exp(ν·log h)."""
    return 0 if not h > 0 else math.ceil(3 * float(terms.p.nu) * abs(log(h)))
