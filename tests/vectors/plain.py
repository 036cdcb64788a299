"""Algorithms 1.1 and 3.1 on lists of floats, from spec/ and without nmref.

It keeps each vertex's age, where the reference keeps only their order. test_vectors.py plants
faults in this text, so each comparison is written once.
"""

import math
from functools import reduce
from operator import add


class End(Exception):
    pass


def total(terms):
    return reduce(add, terms)


def squared(v):
    return total(t * t for t in v)


def determinant(rows):
    a, product = [list(row) for row in rows], 1.0
    for k in range(len(a)):
        i = max(range(k, len(a)), key=lambda i: abs(a[i][k]))
        a[k], a[i] = a[i], a[k]
        if a[k][k] == 0:
            return 0.0
        product *= abs(a[k][k])
        for i in range(k + 1, len(a)):
            a[i] = [s - a[i][k] / a[k][k] * t for s, t in zip(a[i], a[k], strict=True)]
    return product


def householder(columns):
    def reflect(b, k, w, t):
        s = total(w_i * b_i for w_i, b_i in zip(w, b[k:], strict=True)) * t
        return b[:k] + [b_i - w_i * s for w_i, b_i in zip(w, b[k:], strict=True)]

    n, diagonal, reflectors = len(columns), [], []
    for k in range(n):
        a = columns[k][k:]
        r = a[0]
        if any(a[1:]):
            r = math.sqrt(squared(a)) * (1 if a[0] < 0 else -1)
            reflectors.append((k, [1.0] + [t / (a[0] - r) for t in a[1:]], (r - a[0]) / r))
            columns = [reflect(b, *reflectors[-1]) for b in columns]
        diagonal.append(r)
    q = [[float(i == k) for i in range(n)] for k in range(n)]
    for reflector in reversed(reflectors):
        q = [reflect(b, *reflector) for b in q]
    return q, diagonal


class Solver:
    """A vertex is (f, age, x)."""

    def __init__(self, objective, p):
        self.objective, self.p = objective, p
        self.calls, self.age, self.best = 0, 0, None

    def vertex(self, x):
        if self.calls >= self.p["max_evaluations"]:
            raise End("budget")
        self.calls += 1
        value = self.objective(x)
        f = math.inf if math.isnan(value) else value
        if self.best is None or f < self.best[0]:
            self.best = f, x
        if f == -math.inf:
            raise End("unbounded")
        return f, self.age, x

    def sort(self, s):
        newest_last = self.p["rules"] == "lagarias"
        self.age += 1
        return sorted(s, key=lambda v: (v[0], v[1] if newest_last else -v[1]))

    def stop(self, s):
        f_0, _, x_0 = s[0]
        near = all(abs(a - b) <= self.p["xtol"] for v in s for a, b in zip(v[2], x_0, strict=True))
        level = all(abs(v[0] - f_0) <= self.p["ftol"] for v in s)
        if near and level:
            raise End("tolerances")

    def x_new(self, s):
        p, n, rules = self.p, len(s) - 1, self.p["rules"]
        f_0, f_s, f_n = s[0][0], s[-2][0], s[-1][0]
        bar = [total(column) / n for column in zip(*(v[2] for v in s[:-1]), strict=True)]

        def trial(z):
            return self.vertex([(1 + z) * b - z * w for b, w in zip(bar, s[-1][2], strict=True)])

        r = trial(p["alpha"])
        if r[0] < f_0:
            e = trial(p["gamma"])
            return e if (e[0] < f_0 if rules == "original" else e[0] < r[0]) else r
        if r[0] <= f_s if rules == "original" else r[0] < f_s:
            return r
        if r[0] < f_n:
            c = trial(p["beta"])
            return c if (c[0] <= r[0] if rules == "lagarias" else c[0] <= f_n) else None
        k = trial(-p["beta"])
        return k if (k[0] < f_n if rules == "lagarias" else k[0] <= f_n) else None

    def classic(self, s):
        sigma = self.p["sigma"]
        while True:
            self.stop(s)
            if new := self.x_new(s):
                s = self.sort([*s[:-1], new])
            else:
                pairs = [zip(s[0][2], v[2], strict=True) for v in s[1:]]
                shrunk = [self.vertex([a + sigma * (b - a) for a, b in pair]) for pair in pairs]
                s = self.sort([s[0], *shrunk])

    def reshape(self, v):
        p = self.p
        q, diagonal = householder(sorted(v, key=lambda side: -squared(side)))
        mean = total(map(abs, diagonal)) / len(v)
        d = [min(p["K0"], max(abs(r), mean / 10)) for r in diagonal]
        while p["reshape"] == "guarded" and math.prod(d) <= p["tau"]:
            d = [min(p["K0"], 2 * t) for t in d]
        signed = [-t if r < 0 else t for t, r in zip(d, diagonal, strict=True)]
        return [[t * entry for entry in q_i] for t, q_i in zip(signed, q, strict=True)]

    def convergent(self, s):
        p, n, h = self.p, len(s) - 1, self.p["h"]
        spread = max(v[0] for v in s if v[0] < math.inf) - s[0][0] or abs(s[0][0]) or 1
        big_n = p.get("N") or spread / (p["N0"] * n) * h ** -p["nu"]
        epsilon = big_n * h ** p["nu"]
        c = (p["gamma"] - p["alpha"]) / (p["alpha"] * n)

        def around(side):
            return self.vertex([a + h * t for a, t in zip(centre[2], side, strict=True)])

        while True:
            fall = math.inf
            while fall > epsilon:
                self.stop(s)  # before an iteration
                before = s[-1][0]
                s = self.sort([*s[:-1], new]) if (new := self.x_new(s)) else s
                fall = before - s[-1][0]
            self.stop(s)  # on leaving Step 2
            centre, frame = s[0], s[1:]
            v = [[(b - a) / h for a, b in zip(centre[2], x, strict=True)] for _, _, x in frame]
            short = all(squared(t / p["K0"] for t in side) <= 1 for side in v)
            reshaped = not (determinant(v) > p["tau"] and short)
            if reshaped:
                v = self.reshape(v)
                frame = [around(side) for side in v]
            while True:
                x_p = around([total(column) * -c for column in zip(*v, strict=True)])
                if not all(y[0] + epsilon >= centre[0] for y in [*frame, x_p]):
                    break
                self.stop([centre, *frame])
                if reshaped:
                    h /= p["kappa"]
                    epsilon = big_n * h ** p["nu"]  # smaller
                    v = [[-t for t in side] for side in v]
                else:
                    v, reshaped = self.reshape(v), True
                frame = [around(side) for side in v]
            s = self.sort([x_p if x_p[0] < centre[0] else centre, *frame])


def solve(objective, simplex, p):
    """The best point, and why the run ended."""
    solver = Solver(objective, p)
    try:
        s = solver.sort([solver.vertex(x) for x in simplex])
        if s[0][0] == math.inf:
            raise End("no_finite_value")
        (solver.classic if p["algorithm"] == "1.1" else solver.convergent)(s)
    except End as end:
        return solver.best[1], str(end)
