"""Other ways to write the same method. The oracle must accept each, outside its strict mode."""

import numpy as np

from tests.faults.faults_1_1 import CENTROID, RUNNING_SUM, SHRINK
from tests.faults.variant import Variant


def lapack(columns):
    q, r = np.linalg.qr(np.array(columns).T)
    return q.T.tolist(), r.diagonal().tolist()


def gram_schmidt(columns):
    """Each column is orthogonalised twice. A dependent one gives way to an axis."""
    q, r = np.empty((0, len(columns))), []

    def remainder(a):
        for _ in range(2):
            a = a - (q @ a) @ q
        return a

    for column in np.array(columns):
        a = remainder(column)
        r.append(float(np.linalg.norm(a)))
        if r[-1] <= np.finfo(float).eps * np.linalg.norm(column):
            a = max(map(remainder, np.eye(len(columns))), key=np.linalg.norm)
        q = np.vstack((q, a / np.linalg.norm(a)))
    return q.tolist(), r


def legal(name, *edits, **options):
    return Variant(name, "", *edits, **options)


def importing(what):
    return "class NelderMead:", f"{what}\nclass NelderMead:"


TRIAL = "mix(1 + zeta, centroid, -zeta, self.s[-1].x)"
TIES = "sign * vertex.born"
RESUM = "self.sum = vector_sum(vertex.x for vertex in self.s)"
FRAME = "[self.evaluate(mix(1, centre.x, h, side)) for side in v]"

EITHER = [
    legal("as written"),
    legal("from the centroid", TRIAL, "mix(1, centroid, zeta, mix(1, centroid, -1, self.s[-1].x))"),
    legal("from x_n", TRIAL, "mix(1, self.s[-1].x, 1 + zeta, mix(1, centroid, -1, self.s[-1].x))"),
    legal(
        "mean of quotients", CENTROID, "vector_sum(times(1 / self.n, y.x) for y in self.s[-2::-1])"
    ),
    legal(
        "sum of all less x_n",
        CENTROID,
        "times(1 / self.n, mix(1, vector_sum(y.x for y in self.s), -1, self.s[-1].x))",
    ),
    legal("the other tie order", TIES, f"-{TIES}"),
    legal("ties by coordinates", TIES, "vertex.x"),
    legal("ties at random", TIES, "hash((self.calls, *vertex.x))"),
    legal("last of equal results", "vertex.f < self.best.f", "vertex.f <= self.best.f"),
]

LEGAL_1_1 = [
    *EITHER,
    legal("running centroid", *RUNNING_SUM, "self.shrink()", f"self.shrink(); {RESUM}"),
    legal("shrinks backwards", SHRINK, "range(self.n, 0, -1)"),
    legal(
        "shrinks by a weighted mean",
        "mix(1, towards, self.sigma, mix(1, self.s[i].x, -1, towards))",
        "mix(1 - self.sigma, towards, self.sigma, self.s[i].x)",
    ),
    legal("other coefficients", alpha=0.9, beta=0.3, gamma=2.7, sigma=0.6),
    legal("Lagarias's rules", rules="lagarias"),
]

LEGAL_3_1 = [
    *EITHER,
    legal("running centroid", *RUNNING_SUM, "self.sort()  # Step 6", f"self.sort(); {RESUM}"),
    legal("LAPACK's QR", *importing("from tests.faults.legal import lapack as qr")),
    legal("Gram-Schmidt", *importing("from tests.faults.legal import gram_schmidt as qr")),
    legal("LAPACK's determinant", *importing("from numpy.linalg import det as determinant")),
    legal("equal sides reversed", "sorted(v, key=norm, reverse=True)", "sorted(v, key=norm)[::-1]"),
    legal("frames backwards", FRAME, FRAME.replace("in v]", "in v[::-1]][::-1]")),
    legal(
        "x_p first",
        "points = known or",
        "p = self.evaluate(x_p); points = known or",
        "return points, self.evaluate(x_p)",
        "return points, p",
    ),
    legal(
        "x_p from the vertices",
        "return points, self.evaluate(x_p)",
        "mean = times(1 / self.n, vector_sum(y.x for y in points))\n"
        "        return points, self.evaluate(mix(1 + c * self.n, centre.x, -c * self.n, mean))",
    ),
    legal("epsilon by division", "N * h**self.nu  # Step 5(b)", "epsilon / self.kappa**self.nu"),
    legal("epsilon on the right", "y.f + epsilon >= centre.f", "y.f >= centre.f - epsilon"),
    legal("guarded", reshape="guarded"),
    legal("Lagarias's rules", rules="lagarias"),
    legal("other coefficients", alpha=0.9, beta=0.3, gamma=2.7),
    legal("other frames", h=0.3, N0=7.0, nu=1.7, kappa=2.5, tau=1e-6, K0=10.0),
    legal("N given", N=0.125),
]

LEGAL = [
    *(each.under(algorithm="1.1") for each in LEGAL_1_1),
    *(each.under(algorithm="3.1") for each in LEGAL_3_1),
]

FLOAT32 = [
    legal("float32", "real = float", "from numpy import float32 as real", algorithm=algorithm)
    for algorithm in ("1.1", "3.1")
]
