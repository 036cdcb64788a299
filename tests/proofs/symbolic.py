"""Symbolic real numbers, on which the reference's own functions run for all inputs at once.

A claim is a function that draws symbols, calls the reference, and returns True or False. Each
comparison that it meets, in the reference or in the claim, asks Z3 which outcomes are possible.
The claim is run again until every possible sequence of outcomes has been followed.
"""

import itertools
import math
from fractions import Fraction

import numpy as np
import z3

from nmref.arithmetic import Arithmetic

EFFORT = 20_000_000
"""Z3's limit for one question, in its own units, which do not depend on the machine's load."""


class _Excluded(Exception):
    """The inputs of this path lie outside the claim's assumptions."""


class _Path:
    """One run of a claim: the outcomes that it must repeat, and the facts that they establish."""

    def __init__(self, outcomes):
        self.outcomes, self.position = outcomes, 0
        self.facts, self.forks = [], []
        self.names = itertools.count()

    def possible(self, fact):
        solver = z3.Tactic("qfnra-nlsat").solver()
        solver.set(rlimit=EFFORT)
        solver.add(*self.facts, fact)
        answer = solver.check()
        assert answer != z3.unknown, f"Z3 cannot decide {fact}"
        return answer == z3.sat

    def decide(self, fact):
        fact = z3.simplify(fact, som=True, som_blowup=10**6)
        if z3.is_true(fact) or z3.is_false(fact):
            return z3.is_true(fact)
        if self.position == len(self.outcomes):
            may_fail = self.possible(z3.Not(fact))
            may_hold = not may_fail or self.possible(fact)
            if may_hold and may_fail:
                self.forks.append([*self.outcomes, (False, True)])
            self.outcomes.append((may_hold, may_hold and may_fail))
        outcome, is_news = self.outcomes[self.position]
        self.position += 1
        if is_news:
            self.facts.append(fact if outcome else z3.Not(fact))
        return outcome


_path = _Path([])


def holds(claim, *arguments, **keywords):
    """True if the claim holds for all real inputs, False if Z3 finds one for which it does not.

    A division by zero on a possible path is an error, and so are assumptions that nothing meets.
    """
    global _path
    pending, reached = [[]], False
    while pending:
        _path = _Path(pending.pop())
        try:
            if not claim(*arguments, **keywords):
                return False
            reached = True
        except _Excluded:
            pass
        pending += _path.forks
    assert reached, "the assumptions contradict each other"
    return True


def assume(condition):
    if not condition:
        raise _Excluded


def _operator(method):
    def on_symbols(self, other):
        if isinstance(other, int | Fraction):
            other = Symbol(z3.RealVal(other))
        return method(self, other) if isinstance(other, Symbol) else NotImplemented

    return on_symbols


class Symbol:
    """The quotient p/q of two polynomials, where q > 0 on the current path."""

    def __init__(self, p, q=None):
        self.p, self.q = p, z3.RealVal(1) if q is None else q

    def _add(self, other):
        if self.q.eq(other.q):
            return Symbol(self.p + other.p, self.q)
        return Symbol(self.p * other.q + other.p * self.q, z3.simplify(self.q * other.q))

    def _inverse(self):
        if self > 0:
            return Symbol(self.q, self.p)
        if self < 0:
            return Symbol(-self.q, -self.p)
        raise ZeroDivisionError

    __add__ = __radd__ = _operator(_add)
    __sub__ = _operator(lambda a, b: a + -b)
    __rsub__ = _operator(lambda a, b: b + -a)
    __mul__ = __rmul__ = _operator(lambda a, b: Symbol(a.p * b.p, z3.simplify(a.q * b.q)))
    __truediv__ = _operator(lambda a, b: a * b._inverse())
    __rtruediv__ = _operator(lambda a, b: b * a._inverse())
    __eq__ = _operator(lambda a, b: _path.decide((a - b).p == 0))
    __lt__ = _operator(lambda a, b: _path.decide((a - b).p < 0))
    __le__ = _operator(lambda a, b: _path.decide((a - b).p <= 0))
    __gt__ = _operator(lambda a, b: b < a)
    __ge__ = _operator(lambda a, b: b <= a)

    def __neg__(self):
        return Symbol(-self.p, self.q)

    def __abs__(self):
        return -self if self < 0 else self

    def __bool__(self):
        return self != 0


def real():
    return Symbol(z3.Real(f"x{next(_path.names)}"))


def positive():
    x = real()
    _path.facts.append(x.p > 0)
    return x


def reals(*shape):
    return np.array([real() for _ in range(math.prod(shape))]).reshape(shape)


def coefficients():
    """Any α and γ with 0 < α < γ. No lemma needs γ > 1."""
    alpha = positive()
    return alpha, alpha + positive()


def equal(a, b):
    return np.shape(a) == np.shape(b) and all(np.ravel(a) == np.ravel(b))


def laplace(rows):
    """The determinant by its definition, which has no branches."""
    if len(rows) == 1:
        return rows[0, 0]
    minors = (laplace(np.delete(rows[1:], k, axis=1)) for k in range(len(rows)))
    return sum((-1) ** k * rows[0, k] * minor for k, minor in enumerate(minors))


class _Symbolic(Arithmetic):
    bits = None

    def number(self, value):
        return value if isinstance(value, Symbol) else Symbol(z3.RealVal(value))

    def sqrt(self, x):
        root = real()
        assert x >= 0
        _path.facts += [root.p >= 0, (root * root - x).p == 0]
        return root

    def power(self, x, y):
        raise TypeError("a real power is not algebraic")


SYMBOLIC = _Symbolic()
