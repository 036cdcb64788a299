"""Algorithms 1.1 and 3.1 as somebody else might write them, with a switch for each freedom."""

import itertools
import math
import random
from dataclasses import dataclass

import numpy as np

FREEDOMS = {
    "dtype": (np.float64, np.float32),
    "centroid": ("anew", "all less the worst", "running sum", "running centre"),
    "trial": ("from the centroid", "weighted", "through x_r"),
    "ties": ("stable", "random"),
    "order": ("in turn", "random"),
    "qr": ("householder", "modified", "classical"),
    "determinant": ("direct", "logs", "recurrence"),
    "epsilon": ("power", "exp", "division"),
    "descent": ("difference", "sum"),
}


class Spent(Exception):
    pass


def gram_schmidt(sides, classical):
    q, r = [], []
    for side in sides:
        rest = side
        for q_i in q:
            rest = rest - q_i * (q_i @ (side if classical else rest))
        r.append(np.hypot.reduce(rest, initial=0))
        if not r[-1] > 0:  # any other direction will do
            rest = np.linalg.qr(np.array([*q, rest]).T)[0][:, -1].astype(side.dtype)
        q.append(rest / np.hypot.reduce(rest, initial=0))
    return np.array(q), np.array(r)


@dataclass
class Imitation:
    """`log(f, simplex, budget)` runs it to the end of the budget: it has no stopping test."""

    algorithm: str = "3.1"
    rules: str = "paper"
    alpha: float = 1
    beta: float = 0.5
    gamma: float = 2
    sigma: float = 0.5
    h: float = 1
    N0: float = 100
    nu: float = 4.5
    kappa: float = 4
    tau: float = 1e-18
    K0: float = 1000
    reshape: str = "paper"
    seed: int = 0

    dtype: type = np.float64
    centroid: str = "anew"
    trial: str = "from the centroid"
    ties: str = "stable"
    order: str = "in turn"
    qr: str = "householder"
    determinant: str = "direct"
    epsilon: str = "power"
    descent: str = "difference"

    @property
    def options(self):
        """All that the judge is told."""
        told = {k: v for k, v in vars(self).items() if k in self.__annotations__}
        options = {k: v for k, v in told.items() if k not in (*FREEDOMS, "seed")}
        return options | {"precision": "float32" if self.dtype is np.float32 else "binary64"}

    def log(self, f, simplex, budget):
        self.objective, self.budget, self.calls = f, budget, []
        self.random, self.n = random.Random(self.seed), len(simplex) - 1
        try:
            with np.errstate(all="ignore"):
                self.x = np.array(simplex, self.dtype)
                self.f = np.array([self.evaluate(x) for x in self.x])
                self.renew()
                self.classic() if self.algorithm == "1.1" else self.convergent()
        except Spent:
            return self.calls

    def evaluate(self, x):
        if len(self.calls) == self.budget or not np.isfinite(x).all():
            raise Spent
        value = self.dtype(self.objective(x.astype(float)))
        self.calls.append((x.tolist(), float(value)))
        return self.dtype("inf") if np.isnan(value) else value

    def shuffled(self, count, randomly):
        return self.random.sample(range(count), count) if randomly else list(range(count))

    def evaluate_all(self, points):
        values = np.empty(len(points), self.dtype)
        for i in self.shuffled(len(points), self.order == "random"):
            values[i] = self.evaluate(points[i])
        return values

    def sort(self):
        order = sorted(self.shuffled(self.n + 1, self.ties == "random"), key=self.f.__getitem__)
        self.x, self.f = self.x[order], self.f[order]

    def renew(self):
        self.sum, self.centre = self.x.sum(axis=0), self.x.mean(axis=0)
        self.sort()

    def point(self, zeta, x_r=None):
        n, x_n = self.n, self.x[-1]
        x_bar = {
            "anew": lambda: self.x[-2::-1].sum(axis=0) * (1 / n),
            "all less the worst": lambda: (self.x.sum(axis=0) - x_n) / n,
            "running sum": lambda: (self.sum - x_n) / n,
            "running centre": lambda: self.centre * ((n + 1) / n) - x_n / n,
        }[self.centroid]()
        if self.trial == "weighted":
            x = (1 + zeta) * x_bar - zeta * x_n
        elif self.trial == "through x_r" and x_r is not None:
            x = x_bar + zeta / self.alpha * (x_r - x_bar)
        else:
            x = x_bar + zeta * (x_bar - x_n)
        return x, self.evaluate(x), abs(zeta)

    def iterate(self):
        """Steps 3 to 5 without the shrink; the volume factor, or None."""
        f, paper = self.f, self.rules == "paper"
        new = r = self.point(self.alpha)
        if r[1] < f[0]:
            e = self.point(self.gamma, r[0])
            new = e if e[1] < r[1] else r
        elif r[1] >= f[-1]:
            new = self.point(-self.beta, r[0])
            if new[1] > f[-1] or (new[1] == f[-1] and not paper):
                return None
        elif r[1] >= f[-2]:
            new = self.point(self.beta, r[0])
            if new[1] > (f[-1] if paper else r[1]):
                return None
        self.sum = self.sum + new[0] - self.x[-1]
        self.centre = self.centre - self.x[-1] / (self.n + 1) + new[0] / (self.n + 1)
        self.x[-1], self.f[-1] = new[:2]
        self.sort()
        return new[2]

    def classic(self):
        while True:
            if self.iterate() is None:
                self.x[1:] = (1 - self.sigma) * self.x[0] + self.sigma * self.x[1:]
                self.f[1:] = self.evaluate_all(self.x[1:])
                self.renew()

    def falls(self, before, after, epsilon):
        if math.isinf(before) or math.isinf(after):
            return after < before
        return (
            before - after > epsilon if self.descent == "difference" else after + epsilon < before
        )

    def reshaped(self, v):
        lengths = np.hypot.reduce(v, axis=1, initial=0)
        v = v[sorted(self.shuffled(self.n, self.ties == "random"), key=lambda i: -lengths[i])]
        if self.qr == "householder":
            q, r = np.linalg.qr(v.T)
            q, r = q.T * np.where(r.diagonal() < 0, -1, 1)[:, None], abs(r.diagonal())
        else:
            q, r = gram_schmidt(v, self.qr == "classical")
        D = np.minimum(self.K0, np.maximum(r, r.mean() / 10))
        while self.reshape == "guarded" and 0 < D.min() < self.K0:
            if np.log(D).sum() > math.log(self.tau):
                break
            D = np.minimum(self.K0, 2 * D)
        self.log_det = np.log(D).sum()
        return (q * D[:, None]).astype(self.dtype)

    def within_bounds(self, v):
        if self.determinant == "direct":
            large = abs(np.linalg.det(v)) > self.tau
        else:
            log_det = np.linalg.slogdet(v.T)[1] if self.determinant == "logs" else self.log_det
            large = log_det > math.log(self.tau)
        return large and np.hypot.reduce(v, axis=1, initial=0).max() <= self.K0

    def convergent(self):
        real, n, h = self.dtype, self.n, self.dtype(self.h)
        finite = self.f[np.isfinite(self.f)]
        if not len(finite) or self.f[0] == -math.inf:
            raise Spent
        spread = finite[-1] - finite[0] or abs(finite[0]) or real(1)
        N = spread / self.N0 / n / h**self.nu
        epsilon = N * h**self.nu
        c = (self.gamma - self.alpha) / self.alpha / n
        self.log_det = np.linalg.slogdet((self.x[1:] - self.x[0]) / h)[1]
        while True:
            while True:
                before, mu = self.f[-1], self.iterate()
                self.log_det += math.log(mu or 1)
                if not self.falls(before, self.f[-1], epsilon):
                    break
            x, f = self.x, self.f
            v = (x[1:] - x[0]) / h
            if not np.isfinite(v).all():
                raise Spent
            if fresh := not self.within_bounds(v):
                v = self.reshaped(v)
            while True:
                x_p = x[0] - h * c * v.sum(axis=0)
                if fresh:
                    x[1:] = x[0] + h * v
                    *f[1:], f_p = self.evaluate_all([*x[1:], x_p])
                else:
                    f_p = self.evaluate(x_p)
                if self.falls(f[0], min(*f[1:], f_p), epsilon):
                    break
                if fresh:
                    h, v = h / self.kappa, -v
                    epsilon = {
                        "power": N * h**self.nu,
                        "exp": N * np.exp(self.nu * np.log(h)),
                        "division": epsilon / self.kappa**self.nu,
                    }[self.epsilon]
                else:
                    v, fresh = self.reshaped(v), True
            if f_p < f[0]:
                x[0], f[0] = x_p, f_p
                self.log_det += math.log(self.gamma / self.alpha)
            self.renew()


def objective(kind, n, seed):
    """A function of n variables, and a simplex to start from."""
    rng = np.random.default_rng(seed)
    centre = rng.normal(size=n) * rng.choice([0, 1, 1e3])
    A = rng.normal(size=(n, n)) * 10.0 ** rng.uniform(-rng.choice([0, 6]), 0, size=(n, 1))
    waves, offset = rng.normal(size=n) * 40, rng.choice([0, 7.0])

    calls = itertools.count()

    def bowl(x):
        return float(np.sum((A @ (x - centre)) ** 2))

    f = {
        "smooth": lambda x: bowl(x) + offset,
        "sphere": lambda x: float(np.sum((x - centre) ** 2)),
        "kinked": lambda x: float(np.abs(A @ (x - centre)).sum()),
        "rough": lambda x: bowl(x) + math.sin(waves @ x),
        "terraced": lambda x: float(np.floor(8 * bowl(x) ** 0.5)),
        "constant": lambda x: 7.0,
        "slope": lambda x: float(waves @ x),
        "walled": lambda x: bowl(x) if x[0] > centre[0] + 0.1 else math.inf,
        "holed": lambda x: bowl(x) if math.sin(waves @ x) < 0.6 else math.nan,
        "dice": lambda x: float(rng.integers(4)),
        "falling dice": lambda x: float(rng.integers(4) - next(calls) // (n + 2)),
    }[kind]
    start = np.round(centre) + 2
    shapes = [np.eye(n), np.diag(0.05 * start), rng.normal(size=(n, n)), A]
    return f, start + np.vstack((np.zeros(n), shapes[rng.integers(4)]))


KINDS = (
    *("smooth", "sphere", "kinked", "rough", "terraced", "constant", "slope", "walled", "holed"),
    *("dice", "falling dice"),
)


def printed(log, x_format, f_format):
    """The log as it reads back after printing."""
    return [([float(x_format % t) for t in x], float(f_format % f)) for x, f in log]
