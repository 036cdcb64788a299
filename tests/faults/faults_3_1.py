"""Faults planted in each step of Algorithm 3.1."""

from functools import partial

from tests.faults.faults_1_1 import IN_STEPS_3_AND_4, IN_THE_RUN
from tests.faults.variant import Variant

fault = partial(Variant, algorithm="3.1")
unlogged = partial(fault, logged=False)  # it needs a tie or a rare branch, or leaves no trace

# N and ε are never seen. A wrong one shows only in a test that uses it.
EPSILON = "A3.1-2 A3.1-5 GEO-quasi-minimal"
N = f"A3.1-N A3.1-1 {EPSILON}"

STEP_1 = [
    fault("N without n", N, "(self.N0 * self.n)", "self.N0"),
    fault("N with n + 1", N, "(self.N0 * self.n)", "(self.N0 * (self.n + 1))"),
    unlogged("N off by 1%", N, "(self.N0 * self.n)", "(1.01 * self.N0 * self.n)"),
    fault("N from f_n alone", N, "((high - low) or", "(abs(high) or"),
    fault("N without h", N, " * h**-self.nu", "", h=0.5),
    fault("N given but unused", N, "self.N or self.choose_N(h)", "self.choose_N(h)", N=0.125),
    fault("first epsilon is 0", N, "N * h**self.nu  # Step 1", "0"),
]

FALL = "fall = before - self.s[-1].f"
DESCENT = "A3.1-2 A3.1-descent"
STEP_2 = [
    unlogged("goes on at a fall of epsilon", DESCENT, "fall > epsilon", "fall >= epsilon"),
    fault("any fall will do", DESCENT, "fall > epsilon", "fall > 0"),
    fault("fall to the new vertex", DESCENT, FALL, "fall = before - new.f if new else 0"),
    fault(
        "fall of the best value",
        DESCENT,
        "before = self.s[-1].f",
        "before = self.s[0].f",
        FALL,
        "fall = before - self.s[0].f",
    ),
    fault(
        "shrinks",
        "A3.1-no-shrink A3.1-2",
        "self.sort()  # within Step 2",
        "new or self.shrink(); self.sort()",
    ),
    fault(
        "drops a point that gains little",
        DESCENT,
        "before = self.s[-1].f",
        "before, old = self.s[-1].f, self.s[:]",
        FALL,
        f"{FALL}; self.s = self.s if fall > epsilon else old",
    ),
    fault(
        "no iteration after Step 6",
        "A3.1-first A3.1-2 A3.1-6",
        "fall = math.inf",
        "fall = getattr(self, 'worst', math.inf) - self.s[-1].f",
        "centre, *points = self.s",
        "centre, *points = self.s; self.worst = self.s[-1].f",
    ),
]

BOUND = "A3.1-3 GEO-bound-2"
FLAT, LONG = "abs(determinant(v)) <= self.tau", "max(map(norm, v)) > self.K0"
STEP_3 = [
    fault("determinant not tested", BOUND, FLAT, "False"),
    fault("determinant with its sign", BOUND, FLAT, "determinant(v) <= self.tau"),
    fault("determinant of unit sides", BOUND, FLAT, f"{FLAT} * math.prod(map(norm, v))"),
    unlogged("tau ten times too large", BOUND, FLAT, f"{FLAT} * 10"),
    unlogged("lengths not tested", BOUND, LONG, "False"),
    unlogged("only v_n's length tested", BOUND, LONG, "norm(v[-1]) > self.K0"),
    unlogged("lengths in the max-norm", BOUND, LONG, "max(max(map(abs, a)) for a in v) > self.K0"),
    fault("always reshapes", BOUND, "fresh = self.out_of_bounds(v)", "fresh = True"),
    fault(
        "bounds tested without h",
        f"{BOUND} GEO-sides",
        "self.out_of_bounds(v)",
        "self.out_of_bounds([times(h, side) for side in v])",
    ),
    fault("sides not divided by h", "A3.1-3 A3.1-4 GEO-sides", "[t / h for t", "[t for t"),
    fault(
        "old vertices after a reshape",
        "A3.1-3 A3.1-frame-values",
        "v, points = self.reshaped(v), None",
        "v = self.reshaped(v)",
    ),
    fault(
        "evaluates the simplex again",
        "A3.1-frame-values A3.1-3 A3.1-4",
        "v, h, points)  # Step 4",
        "v, h)",
    ),
]

RESHAPE = "GEO-reshape"
SORTED = "sorted(v, key=norm, reverse=True)"
RESHAPES = [
    fault("sides unsorted", RESHAPE, SORTED, "v"),
    fault("shortest side first", RESHAPE, SORTED, "sorted(v, key=norm)"),
    fault("QR of the transpose", RESHAPE, SORTED, f"list(zip(*{SORTED}))"),
    fault("rows of Q", RESHAPE, "q[i]) for i", "[row[i] for row in q]) for i"),
    fault("sign of R dropped", RESHAPE, "-d[i] if r[i] < 0 else d[i]", "d[i]"),
    fault("no floor", RESHAPE, "mean / 10", "0"),
    fault("floor in its fifth digit", RESHAPE, "mean / 10", "mean / 10.001"),
    fault("floor from the largest", RESHAPE, "total(map(abs, r)) / self.n", "max(map(abs, r))"),
    fault("mean with signs", RESHAPE, "total(map(abs, r))", "abs(total(r))"),
    unlogged("no cap", RESHAPE, "min(self.K0, max(abs(t), mean / 10))", "max(abs(t), mean / 10)"),
    fault("guarded unasked", f"{RESHAPE} GEO-guarded", 'self.reshape == "guarded" and ', ""),
    fault("unguarded", "GEO-guarded", 'self.reshape == "guarded"', "False", reshape="guarded"),
    fault("guard triples", "GEO-guarded", "2 * t)", "3 * t)", reshape="guarded"),
]

X_P = "A3.1-4 GEO-pseudo-expand"
C = "(self.gamma - self.alpha) / (self.alpha * self.n)"
STEP_4 = [
    fault("x_p without 1/n", X_P, C, "(self.gamma - self.alpha) / self.alpha"),
    fault("x_p on the wrong side", X_P, "times(-c,", "times(c,"),
    fault("x_p in its fifth digit", X_P, C, f"1.0001 * {C}"),
    fault("x_p without h", f"{X_P} A3.1-5c", "centre.x, h, times(", "centre.x, 1, times("),
    fault("x_p for the usual gamma", X_P, C, "1 / self.n", gamma=2.5),
    fault("x_p without alpha", X_P, C, "(self.gamma - self.alpha) / self.n", alpha=0.75),
]

QUASI = "A3.1-5 A3.1-5-test GEO-quasi-minimal"
WHILE = "while all(y.f + epsilon >= centre.f for y in [*points, p]):"
NEW_FRAME = "points, p = self.frame(centre, v, h)  # Step 5(c)"
STEP_5 = [
    fault("minimal frames", QUASI, "y.f + epsilon >=", "y.f >="),
    fault("epsilon with the wrong sign", QUASI, "y.f + epsilon >=", "y.f - epsilon >="),
    unlogged("leaves at a gain of epsilon", QUASI, "epsilon >= centre.f", "epsilon > centre.f"),
    fault("x_p not tested", QUASI, "in [*points, p])", "in points)"),
    fault("only x_p tested", QUASI, "in [*points, p])", "in [p])"),
    fault("x_n not tested", QUASI, "in [*points, p])", "in [*points[:-1], p])"),
    fault("one frame only", QUASI, WHILE, WHILE.replace("while", "if")),
    fault(
        "first frame not tested",
        QUASI,
        WHILE,
        f"first = self.step\n            {WHILE[:-1]} or self.step == first:",
    ),
    fault("5(b) never reshapes", "A3.1-5b", "if not fresh:", "if False:"),
    fault("5(b) forgets its reshape", "A3.1-5b", "self.reshaped(v), True", "self.reshaped(v), 0"),
    fault(
        "5(b) forgets Step 3's reshape",
        "A3.1-5b A3.1-reshaped",
        "v, points = self.reshaped(v), None",
        "v, points, fresh = self.reshaped(v), None, False",
    ),
    fault(
        "a reshape is never forgotten",
        "A3.1-5b A3.1-reshaped",
        "if not fresh:",
        "if not (fresh or vars(self).get('ever')):",
        "v, fresh = self.reshaped(v), True",
        "v, self.ever = self.reshaped(v), True",
    ),
    fault("h halved", "A3.1-5b", "h / self.kappa", "h / 2"),
    fault("kappa in its fifth digit", "A3.1-5b", "h / self.kappa", "h / (self.kappa + 1e-4)"),
    fault("basis not reversed", "A3.1-5b", "times(-1, side)", "side"),
    fault("epsilon stays", f"A3.1-5b {EPSILON}", "epsilon = N * h**self.nu  # Step 5(b)", ""),
    fault("nu is 4", f"A3.1-5b {EPSILON}", "self.nu  # Step 5(b)", "4"),
    fault("epsilon lags", f"A3.1-5b {EPSILON}", "h**self.nu  # Step 5(b)", "(4 * h)**self.nu"),
    fault(
        "the centre moves",
        "A3.1-centre A3.1-5b A3.1-5c",
        NEW_FRAME,
        f"centre = min(centre, *points, p, key=lambda y: y.f); {NEW_FRAME}",
    ),
    fault(
        "the centre is evaluated again",
        "A3.1-centre A3.1-5b A3.1-5c",
        NEW_FRAME,
        f"self.evaluate(centre.x); {NEW_FRAME}",
    ),
    fault(
        "5(c) keeps the old x_p",
        "A3.1-5c",
        "return points, self.evaluate(x_p)",
        "self.p = self.evaluate(x_p) if known or 'p' not in vars(self) else self.p\n"
        "        return points, self.p",
    ),
]

LOWER, SORT = "if p.f < centre.f else", "self.sort()  # Step 6"
STEP_6 = [
    fault("x_p never taken", "A3.1-6", LOWER, "if False else"),
    fault("x_p always taken", "A3.1-6", LOWER, "if True else"),
    unlogged("x_p needs epsilon", "A3.1-6", LOWER, "if p.f + epsilon < centre.f else"),
    fault(
        "x_p replaces the worst",
        "A3.1-6",
        SORT,
        "self.s = [centre, *points, p]; self.sort(); self.s.pop()",
    ),
    fault("unsorted after Step 6", "A3.1-6 A1.1-2 A1.1-3", SORT, ""),
    fault("h starts afresh", f"A3.1-1 {BOUND} {EPSILON}", SORT, "self.sort(); h = self.h"),
    fault("N is chosen afresh", N, SORT, "self.sort(); N = self.choose_N(h)"),
]

STOP = "A3.1-stop RUN-stop"
STOPPING = [
    unlogged(
        "no test within Step 2", STOP, "self.test(self.s)  # before an iteration of Step 2", ""
    ),
    unlogged("no test on leaving Step 2", STOP, "self.test(self.s)  # on leaving Step 2", ""),
    unlogged("no test in Step 5", STOP, "self.test([centre, *points])", ""),
    unlogged(
        "x_p in the test", STOP, "self.test([centre, *points])", "self.test([centre, *points, p])"
    ),
]

SHARED = [each.under(algorithm="3.1") for each in IN_STEPS_3_AND_4 + IN_THE_RUN]
FAULTS_3_1 = [*STEP_1, *STEP_2, *STEP_3, *RESHAPES, *STEP_4, *STEP_5, *STEP_6, *STOPPING, *SHARED]
