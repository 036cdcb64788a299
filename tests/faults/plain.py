"""Algorithms 1.1 and 3.1 in plain Python, sharing nothing with the reference.

As it stands this file is correct. `Variant` edits its text, to plant a fault or to do the same
thing in another way.
"""

import contextlib
import math
from typing import NamedTuple

real = float


class Vertex(NamedTuple):
    x: list
    f: float
    born: int


class Finished(Exception):
    pass


def total(terms):
    result, *rest = terms
    for term in rest:
        result = result + term
    return result


def dot(a, b):
    return total([p * q for p, q in zip(a, b, strict=True)])


def norm(a):
    return real(math.sqrt(dot(a, a)))


def mix(p, a, q, b):
    """p·a + q·b"""
    return [p * s + q * t for s, t in zip(a, b, strict=True)]


def times(p, a):
    return [p * s for s in a]


def vector_sum(vectors):
    return [total(column) for column in zip(*vectors, strict=True)]


def determinant(rows):
    product = 1.0
    while rows:
        pivot, *rows = sorted(rows, key=lambda row: -abs(row[0]))
        if pivot[0] == 0:
            return 0.0
        product *= float(pivot[0])
        rows = [mix(1, row[1:], -row[0] / pivot[0], pivot[1:]) for row in rows]
    return product


def qr(columns):
    """The columns of Q and the diagonal of R, by Givens rotations."""
    n = len(columns)
    a = [list(row) for row in zip(*columns, strict=True)]
    q = [[real(i == k) for k in range(n)] for i in range(n)]
    for k in range(n):
        for i in range(k + 1, n):
            if a[i][k] != 0:
                r = real(math.hypot(a[k][k], a[i][k]))
                c, s = a[k][k] / r, a[i][k] / r
                for m in a, q:
                    m[k], m[i] = mix(c, m[k], s, m[i]), mix(-s, m[k], c, m[i])
    return q, [a[k][k] for k in range(n)]


class NelderMead:
    alpha, beta, gamma, sigma = 1.0, 0.5, 2.0, 0.5
    rules = "paper"  # or "lagarias"

    def __init__(self, **parameters):
        vars(self).update(parameters)

    def __call__(self, f, simplex, xtol, ftol, max_evaluations):
        self.f, self.xtol, self.ftol, self.budget = f, xtol, ftol, max_evaluations
        self.n, self.calls, self.step, self.best, self.s = len(simplex) - 1, 0, 0, None, []
        with contextlib.suppress(Finished):
            for x in simplex:
                self.s.append(self.evaluate([real(t) for t in x]))
            self.sort()  # the initial simplex
            self.search()
        return self.best.x

    def evaluate(self, x):
        if self.calls >= self.budget:
            raise Finished
        self.calls += 1
        value = real(self.f(list(x)))
        vertex = Vertex(x, math.inf if math.isnan(value) else value, self.step)
        if self.best is None or vertex.f < self.best.f:
            self.best = vertex
        return vertex

    def sort(self):
        sign = -1 if self.rules == "paper" else 1
        self.s.sort(key=lambda vertex: (vertex.f, sign * vertex.born))

    def test(self, vertices):
        first, *others = vertices
        spread = max(abs(other.f - first.f) for other in others)
        size = max(abs(t) for other in others for t in mix(1, other.x, -1, first.x))
        if spread <= self.ftol and size <= self.xtol:
            raise Finished

    def trial(self, zeta):
        centroid = [t / self.n for t in vector_sum(vertex.x for vertex in self.s[:-1])]
        return self.evaluate(mix(1 + zeta, centroid, -zeta, self.s[-1].x))

    def new_vertex(self):
        self.step += 1
        f_0, f_s, f_n = self.s[0].f, self.s[-2].f, self.s[-1].f
        r = self.trial(self.alpha)
        if r.f < f_0:
            e = self.trial(self.gamma)
            return e if e.f < r.f else r
        if r.f < f_s:
            return r
        if r.f < f_n:
            c = self.trial(self.beta)
            return c if c.f <= (f_n if self.rules == "paper" else r.f) else None
        cc = self.trial(-self.beta)
        return cc if cc.f < f_n or (cc.f == f_n and self.rules == "paper") else None

    def replace_worst(self, new):
        self.s[-1] = new

    def shrink(self):
        towards = self.s[0].x
        for i in range(1, self.n + 1):
            x = mix(1, towards, self.sigma, mix(1, self.s[i].x, -1, towards))
            self.s[i] = self.evaluate(x)

    def search(self):
        while True:
            self.test(self.s)  # before an iteration of Algorithm 1.1
            if new := self.new_vertex():
                self.replace_worst(new)
            else:
                self.shrink()
            self.sort()  # for the next iteration


class Convergent(NelderMead):
    h, N, N0, nu, kappa, tau, K0 = 1.0, None, 100.0, 4.5, 4.0, 1e-18, 1000.0
    reshape = "paper"  # or "guarded"

    def choose_N(self, h):
        low, high = self.s[0].f, max(vertex.f for vertex in self.s if vertex.f < math.inf)
        return ((high - low) or abs(low) or 1) / (self.N0 * self.n) * h**-self.nu

    def descend(self, epsilon):
        fall = math.inf
        while fall > epsilon:
            self.test(self.s)  # before an iteration of Step 2
            before = self.s[-1].f
            if new := self.new_vertex():
                self.replace_worst(new)
            self.sort()  # within Step 2
            fall = before - self.s[-1].f

    def out_of_bounds(self, v):
        return abs(determinant(v)) <= self.tau or max(map(norm, v)) > self.K0

    def reshaped(self, v):
        q, r = qr(sorted(v, key=norm, reverse=True))
        mean = total(map(abs, r)) / self.n
        d = [min(self.K0, max(abs(t), mean / 10)) for t in r]
        while self.reshape == "guarded" and math.prod(map(float, d)) <= self.tau and min(d) > 0:
            d = [min(self.K0, 2 * t) for t in d]
        return [times(-d[i] if r[i] < 0 else d[i], q[i]) for i in range(self.n)]

    def frame(self, centre, v, h, known=None):
        """x_1 … x_n, unless they are known, and x_p."""
        self.step += 1
        c = (self.gamma - self.alpha) / (self.alpha * self.n)
        x_p = mix(1, centre.x, h, times(-c, vector_sum(v)))
        points = known or [self.evaluate(mix(1, centre.x, h, side)) for side in v]
        return points, self.evaluate(x_p)

    def search(self):
        h = self.h
        N = self.N or self.choose_N(h)
        epsilon = N * h**self.nu  # Step 1
        while True:
            self.descend(epsilon)
            self.test(self.s)  # on leaving Step 2

            centre, *points = self.s
            v = [[t / h for t in mix(1, point.x, -1, centre.x)] for point in points]
            fresh = self.out_of_bounds(v)
            if fresh:
                v, points = self.reshaped(v), None
            points, p = self.frame(centre, v, h, points)  # Step 4

            while all(y.f + epsilon >= centre.f for y in [*points, p]):
                self.test([centre, *points])
                if not fresh:
                    v, fresh = self.reshaped(v), True
                else:
                    h = h / self.kappa
                    epsilon = N * h**self.nu  # Step 5(b)
                    v = [times(-1, side) for side in v]
                points, p = self.frame(centre, v, h)  # Step 5(c)

            self.s = [p._replace(born=self.step + 0.5) if p.f < centre.f else centre, *points]
            self.sort()  # Step 6
