"""Faults in Nelder-Mead's method: those reported in real libraries, and planted ones."""

from functools import partial

from tests.faults.variant import Variant

fault = partial(Variant, algorithm="1.1")
unlogged = partial(fault, logged=False)  # it needs a tie or a rare branch, or leaves no trace

CENTROID = "[t / self.n for t in vector_sum(vertex.x for vertex in self.s[:-1])]"
RUNNING_SUM = (
    "self.search()",
    "self.sum = vector_sum(vertex.x for vertex in self.s); self.search()",
    CENTROID,
    "[t / self.n for t in mix(1, self.sum, -1, self.s[-1].x)]",
    "self.s[-1] = new",
    "self.sum = mix(1, self.sum, 1, mix(1, new.x, -1, self.s[-1].x)); self.s[-1] = new",
)
STOP = "spread <= self.ftol and size <= self.xtol"
TEST = "self.test(self.s)  # before an iteration of Algorithm 1.1"
SORT = "self.sort()  # for the next iteration"
OUTSIDE, INSIDE = "self.trial(self.beta)", "self.trial(-self.beta)"

REPORTED = [
    fault("x_r kept against f_n", "A1.1-4c", "r.f < f_s:", "r.f < f_n:"),
    fault("never shrinks", "A1.1-4c A1.1-4d A1.1-5", "self.shrink()", "pass"),
    fault(
        "x_r enters early",
        "A1.1-4a",
        "e = self.trial(self.gamma)",
        "old = self.s[:]; self.s[-1] = r; self.sort(); e = self.trial(self.gamma); self.s = old",
    ),
    fault("always contracts inside", "A1.1-4c", OUTSIDE, INSIDE),
    fault("always contracts outside", "A1.1-4d", INSIDE, OUTSIDE),
    fault("stale centroid after a shrink", "A1.1-3 GEO-centroid", *RUNNING_SUM),
    fault("second worst is x_1", "A1.1-4b A1.1-4c", "self.s[-2].f,", "self.s[1].f,"),
    fault("second worst is x_(n-2)", "A1.1-4b", "self.s[-2].f,", "self.s[max(0, self.n - 2)].f,"),
    fault("sigma is 0 at n = 1", "A1.1-5", "towards, self.sigma,", "towards, (self.n > 1) / 2,"),
    unlogged("returns the last point", "RUN-result", "or vertex.f < self.best.f", "or True"),
    unlogged(
        "returns before sorting",
        "RUN-result",
        SORT,
        "self.calls < self.budget and self.sort()",
        "return self.best.x",
        "return self.s[0].x",
    ),
    unlogged(
        "returns the best vertex",
        "RUN-result",
        "return self.best.x",
        "return min(self.s, key=lambda vertex: vertex.f).x",
    ),
    unlogged("stops on f alone", "RUN-stop", STOP, "spread <= self.ftol"),
    unlogged("tolerances exchanged", "RUN-stop", STOP, "spread <= self.xtol and size <= self.ftol"),
    unlogged("ftol serves for both", "RUN-stop", STOP, "max(spread, size) <= self.ftol"),
    unlogged(
        "budget tested between iterations",
        "RUN-budget",
        "if self.calls >= self.budget:",
        "if False:",
        TEST,
        "self.test(self.s)\n            if self.calls >= self.budget: return",
    ),
]

# These lie in code that Algorithm 3.1 shares, so they are planted there too.
IN_STEPS_3_AND_4 = [
    fault("alpha in its fifth digit", "A1.1-3", "trial(self.alpha)", "trial(self.alpha * 1.0001)"),
    fault("gamma in its fifth digit", "A1.1-4a", "trial(self.gamma)", "trial(self.gamma + 1e-4)"),
    fault("outer beta in its fifth digit", "A1.1-4c", OUTSIDE, "self.trial(self.beta + 1e-5)"),
    fault("inner beta in its fifth digit", "A1.1-4d", INSIDE, "self.trial(1e-5 - self.beta)"),
    fault(
        "centroid of all vertices",
        "A1.1-3 GEO-centroid",
        CENTROID,
        "[t / (self.n + 1) for t in vector_sum(vertex.x for vertex in self.s)]",
    ),
    fault("never expands", "A1.1-4a", "r.f < f_0:", "False:"),
    fault("x_e kept against f_0", "A1.1-4a", "e.f < r.f", "e.f < f_0"),
    fault("x_e never kept", "A1.1-4a", "e.f < r.f", "False"),
    fault("x_cc kept against f_r", "A1.1-4d", "cc.f < f_n or", "cc.f < r.f or"),
    unlogged("expands at f_r = f_0", "A1.1-4a A1.1-4b A1.1-4c", "r.f < f_0:", "r.f <= f_0:"),
    unlogged("x_e kept at f_e = f_r", "A1.1-4a", "e.f < r.f", "e.f <= r.f"),
    unlogged("x_r kept at a tie", "A1.1-4b A1.1-4c A1.1-4d", "r.f < f_s:", "r.f <= f_s:"),
    unlogged("x_c tried at f_r = f_n", "A1.1-4d", "if r.f < f_n:", "if r.f <= f_n:"),
    unlogged("x_c refused at a tie", "A1.1-4c", "c.f <= (", "c.f < ("),
    unlogged("x_cc wrong at a tie", "A1.1-4d", "f_n and self.rules ==", "f_n and self.rules !="),
    unlogged("x_c by the other rules", "A1.1-4c", "(f_n if self.rules ==", "(f_n if self.rules !="),
]
IN_THE_RUN = [
    unlogged("stops on x alone", "RUN-stop", STOP, "size <= self.xtol"),
    unlogged("stops on either", "RUN-stop", STOP, STOP.replace("and", "or")),
    unlogged("goes on at exactly ftol", "RUN-stop", "spread <= self.ftol", "spread < self.ftol"),
    unlogged("goes on at exactly xtol", "RUN-stop", "size <= self.xtol", "size < self.xtol"),
    unlogged("size from x_n alone", "RUN-stop", "others for t", "others[-1:] for t"),
    unlogged("size from x_1 alone", "RUN-stop", "others for t", "others[:1] for t"),
    unlogged("size has a sign", "RUN-stop", "max(abs(t) for other", "max(t for other"),
    unlogged("spread from x_1 alone", "RUN-stop", "other in others)", "other in others[:1])"),
    unlogged("relative ftol", "RUN-stop", "<= self.ftol", "<= self.ftol * max(1, abs(first.f))"),
    unlogged(
        "size in the 2-norm",
        "RUN-stop",
        "abs(t) for other in others for t in mix(1, other.x, -1, first.x)",
        "norm(mix(1, other.x, -1, first.x)) for other in others",
    ),
    unlogged("one call too many", "RUN-budget", "calls >= self.budget", "calls > self.budget"),
]

SHRINK = "range(1, self.n + 1)"
PLANTED = [
    fault("initial simplex unsorted", "A1.1-2 A1.1-3", "self.sort()  # the initial simplex", ""),
    fault("unsorted after a shrink", "A1.1-2 A1.1-3", SORT, "new and self.sort()"),
    fault("sigma in its fifth digit", "A1.1-5", "towards, self.sigma,", "towards, 0.50001,"),
    fault("shrinks towards x_n", "A1.1-5", "towards = self.s[0].x", "towards = self.s[-1].x"),
    fault("shrink leaves x_n out", "A1.1-5", SHRINK, "range(1, max(2, self.n))"),
    fault("shrink evaluates x_0", "A1.1-5", SHRINK, "range(self.n + 1)"),
    fault(
        "shrink keeps the old values",
        "A1.1-2 A1.1-3 A1.1-5 A1.1-4a A1.1-4b A1.1-4c A1.1-4d",
        "self.s[i] = self.evaluate(x)",
        "self.s[i] = self.evaluate(x)._replace(f=self.s[i].f)",
    ),
    unlogged("no test at the start", "RUN-stop A1.1-stop", TEST, "self.step and self.test(self.s)"),
]

FAULTS_1_1 = [*REPORTED, *IN_STEPS_3_AND_4, *IN_THE_RUN, *PLANTED]
