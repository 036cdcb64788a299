/* Algorithm 3.1 in C99, written from spec/ alone. See variant.h. */
#include "variant.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct { double *x, f; } vertex;

typedef struct {
    nm_objective objective;
    void *data;
    nm_options o;         /* o.h and o.N are the current ones */
    nm_result result;
    int n, ended;
    double epsilon;
    vertex *s;            /* the simplex; from Step 3 to Step 6 the centre and the frame */
    vertex trial, second; /* x_r or x_p; x_e, x_c or x_cc */
    double **v, **a;      /* the basis v[0..n-1] with v[n]; a matrix to work in */
    double *centroid, *diagonal, *scale, *best;
} run;

/* Calls and endings */

/* Ends the run. From here on nothing is evaluated, and every loop runs out. */
static int end(run *r, nm_status status) {
    if (!r->ended) r->result.status = status;
    return r->ended = 1;
}

static void evaluate(run *r, vertex *p) {
    p->f = INFINITY;
    for (int k = 0; k < r->n; k++)
        if (!isfinite(p->x[k])) end(r, NM_UNBOUNDED);                    /* [RUN-overflow] */
    if (r->result.evaluations == r->o.max_evaluations) end(r, NM_BUDGET); /* [RUN-budget] */
    if (r->ended) return;
    double f = r->objective(r->n, p->x, r->data);
    if (isnan(f)) r->result.nans++;                                      /* [RUN-nan] */
    else p->f = f;
    if (++r->result.evaluations == 1 || p->f < r->result.f) {            /* [RUN-result] */
        r->result.f = p->f;
        memcpy(r->best, p->x, r->n * sizeof(double));
    }
    if (p->f == -INFINITY) end(r, NM_UNBOUNDED);                         /* [RUN-unbounded] */
}

static void begin_iteration(run *r) {                                    /* [RUN-iterations] */
    if (r->result.iterations == r->o.max_iterations) end(r, NM_ITERATIONS);
}

static void count_iteration(run *r) {
    if (!r->ended) r->result.iterations++;
}

static double distance(int n, const double *x, const double *y) {
    double d = 0;
    for (int k = 0; k < n; k++) d = fmax(d, fabs(x[k] - y[k]));
    return d;
}

/* [RUN-stop]. True if the run has ended, here or before. */
static int stop(run *r) {
    const vertex *s = r->s;
    for (int i = r->n; i > 0; i--)
        if (!(fabs(s[i].f - s[0].f) <= r->o.ftol && distance(r->n, s[i].x, s[0].x) <= r->o.xtol))
            return r->ended;
    return end(r, NM_STOPPED);
}

/* The simplex */

static void exchange(vertex *p, vertex *q) {
    vertex t = *p;
    *p = *q;
    *q = t;
}

static void sort(run *r) { /* stable */
    for (int i = 1; i <= r->n; i++)
        for (int j = i; j > 0 && r->s[j].f < r->s[j - 1].f; j--) exchange(&r->s[j], &r->s[j - 1]);
}

static void try_point(run *r, double zeta, vertex *p) {                  /* [GEO-trial] */
    for (int k = 0; k < r->n; k++) p->x[k] = (1 + zeta) * r->centroid[k] - zeta * r->s[r->n].x[k];
    evaluate(r, p);
}

/* Steps 3 to 5 of Algorithm 1.1, without the shrink. The simplex stays sorted. */
static void nelder_mead(run *r) {
    int n = r->n;
    vertex *s = r->s, *reflected = &r->trial, *other = &r->second, *kept = reflected;
    memcpy(r->centroid, s[0].x, n * sizeof(double));                     /* [GEO-centroid] */
    for (int i = 1; i < n; i++)
        for (int k = 0; k < n; k++) r->centroid[k] += s[i].x[k];
    for (int k = 0; k < n; k++) r->centroid[k] /= n;

    try_point(r, r->o.alpha, reflected);                                 /* [A1.1-3] */
    if (reflected->f < s[0].f) {                                         /* [A1.1-4a] */
        try_point(r, r->o.gamma, other);
        if (other->f < reflected->f) kept = other;
    } else if (reflected->f >= s[n - 1].f) {                             /* [A1.1-4c] [A1.1-4d] */
        try_point(r, reflected->f < s[n].f ? r->o.beta : -r->o.beta, other);
        if (other->f > s[n].f) return;                                   /* [A3.1-no-shrink] */
        kept = other;
    }
    exchange(&s[n], kept);                                               /* [A1.1-ties] */
    for (int i = n; i > 0 && s[i].f <= s[i - 1].f; i--) exchange(&s[i], &s[i - 1]);
}

/* The basis */

/* Whether |d[0]·…·d[n-1]| > tau, with no underflow or overflow. [NUM-range] */
static int product_exceeds(int n, const double *d, double tau) {
    int exponent = 0, e;
    double m = 1;
    for (int i = 0; i < n; i++) {
        m *= frexp(fabs(d[i]), &e);
        exponent += e;
        m = frexp(m, &e);
        exponent += e;
    }
    double t = frexp(tau, &e);
    return m > 0 && (exponent > e || (exponent == e && m > t));
}

static double largest(int n, const double *w) {
    double most = 0;
    for (int k = 0; k < n; k++) most = fmax(most, fabs(w[k]));
    return most;
}

static double power_of_two_below(double x) {
    int e;
    frexp(x, &e);
    return ldexp(0.5, e);
}

static double scaled_square(int n, const double *w, double s) {
    double sum = 0;
    for (int k = 0; k < n; k++) sum += (w[k] / s) * (w[k] / s);
    return sum;
}

static void exchange_rows(double **rows, int i, int j) {
    double *t = rows[i];
    rows[i] = rows[j];
    rows[j] = t;
}

static void complete_basis(run *r) {                                     /* [GEO-basis] */
    int n = r->n;
    double c = (r->o.gamma - r->o.alpha) / (r->o.alpha * n);
    for (int k = 0; k < n; k++) {
        double sum = r->v[0][k];
        for (int i = 1; i < n; i++) sum += r->v[i][k];
        r->v[n][k] = -c * sum;
    }
}

static int within_bounds(run *r) {                          /* [GEO-bound-2] [GEO-bound-5] */
    int n = r->n;
    double **a = r->a, K0 = r->o.K0, K = fmax(K0, (r->o.gamma - r->o.alpha) * K0 / r->o.alpha);
    complete_basis(r);
    for (int i = 0; i <= n; i++)
        if (!(scaled_square(n, r->v[i], i < n ? K0 : K) <= 1)) return 0;
    for (int i = 0; i < n; i++) memcpy(a[i], r->v[i], n * sizeof(double));
    for (int k = 0; k < n; k++) {                                        /* [GEO-determinant] */
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i][k]) > fabs(a[pivot][k])) pivot = i;
        exchange_rows(a, k, pivot);
        if ((r->diagonal[k] = a[k][k]) == 0) return 0;
        for (int i = k + 1; i < n; i++) {
            double factor = a[i][k] / a[k][k];
            for (int j = k + 1; j < n; j++) a[i][j] -= factor * a[k][j];
        }
    }
    return product_exceeds(n, r->diagonal, r->o.tau);
}

/* Copies the sides to a[], longest first. [GEO-reshape-ties] */
static void sort_sides(run *r) {
    int n = r->n;
    double most = 0, *square = r->scale;
    for (int i = 0; i < n; i++) most = fmax(most, largest(n, r->v[i]));
    for (int i = 0; i < n; i++) {
        double length = scaled_square(n, r->v[i], power_of_two_below(most));
        int j = i;
        memcpy(r->a[i], r->v[i], n * sizeof(double));
        for (; j > 0 && length > square[j - 1]; j--) {
            square[j] = square[j - 1];
            exchange_rows(r->a, j, j - 1);
        }
        square[j] = length;
    }
}

static void apply_reflector(int m, const double *w, double t, double *b) {
    double dot = w[0] * b[0];
    for (int i = 1; i < m; i++) dot += w[i] * b[i];
    for (int i = 0; i < m; i++) b[i] -= w[i] * (dot * t);
}

/* Factors the columns a[]. Leaves the columns of Q in v[], and R_kk in diagonal[]. [GEO-qr] */
static void householder(run *r) {
    int n = r->n;
    double *t = r->scale;
    for (int k = 0; k < n; k++) {
        int m = n - k;
        double *w = r->a[k] + k, first = w[0];
        r->diagonal[k] = first;
        t[k] = 0; /* no reflector */
        if (largest(m - 1, w + 1) == 0) continue;
        double s = power_of_two_below(largest(m, w)), norm = s * sqrt(scaled_square(m, w, s));
        double R = r->diagonal[k] = first < 0 ? norm : -norm;
        t[k] = (R - first) / R;
        w[0] = 1;
        for (int i = 1; i < m; i++) w[i] /= first - R;
        for (int j = k + 1; j < n; j++) apply_reflector(m, w, t[k], r->a[j] + k);
    }
    for (int j = 0; j < n; j++)
        for (int k = 0; k < n; k++) r->v[j][k] = j == k;
    for (int k = n - 1; k >= 0; k--)
        for (int j = k; j < n && t[k] != 0; j++)
            apply_reflector(n - k, r->a[k] + k, t[k], r->v[j] + k);
}

static void reshape(run *r) {                                            /* [GEO-reshape] */
    int n = r->n;
    double *R = r->diagonal, *D = r->scale, K0 = r->o.K0, mean = 0;
    sort_sides(r);
    householder(r);
    for (int i = 0; i < n; i++) mean += fabs(R[i]);
    mean /= n;
    for (int i = 0; i < n; i++) D[i] = fmin(K0, fmax(fabs(R[i]), mean / 10));
    while (r->o.guarded && !product_exceeds(n, D, r->o.tau)) {           /* [GEO-guarded] */
        double least = K0;
        for (int i = 0; i < n; i++) least = fmin(least, D[i]);
        if (least == 0 || least == K0) break;
        for (int i = 0; i < n; i++) D[i] = fmin(K0, 2 * D[i]);
    }
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++) r->v[i][k] *= R[i] < 0 ? -D[i] : D[i];
}

/* Frames */

/* Evaluates x_p, and before it x_1 … x_n if the basis is new. [A3.1-4] [A3.1-5c] */
static void evaluate_frame(run *r, int new_basis) {
    int n = r->n;
    begin_iteration(r);
    complete_basis(r);
    for (int i = new_basis ? 0 : n; i <= n; i++) {
        vertex *p = i < n ? &r->s[i + 1] : &r->trial;
        for (int k = 0; k < n; k++) p->x[k] = r->s[0].x[k] + r->o.h * r->v[i][k];
        evaluate(r, p);
    }
    count_iteration(r);
}

static int quasi_minimal(const run *r) {                                 /* [GEO-quasi-minimal] */
    double lowest = r->trial.f;
    for (int i = 1; i <= r->n; i++) lowest = fmin(lowest, r->s[i].f);
    return lowest + r->epsilon >= r->s[0].f;
}

static int collapsed(const run *r) {                                     /* [RUN-collapse] */
    double d = distance(r->n, r->trial.x, r->s[0].x);
    for (int i = 1; i <= r->n; i++) d = fmax(d, distance(r->n, r->s[i].x, r->s[0].x));
    return d == 0;
}

/* The six steps */

static double choose_N(const run *r) {                      /* [A3.1-N] [A3.1-N-fallback] */
    int top = r->n;
    while (r->s[top].f == INFINITY) top--;
    double spreads[] = {r->s[top].f - r->s[0].f, fabs(r->s[0].f), 1};
    for (int i = 0; i < 3; i++) {
        double N = spreads[i] / (r->o.N0 * r->n) * pow(r->o.h, -r->o.nu);
        if (isfinite(N) && N > 0) return N;
    }
    return 1;
}

static void set_h(run *r, double h) {
    r->o.h = h;
    r->epsilon = r->o.N * pow(h, r->o.nu);
}

static void search(run *r) {
    int n = r->n;
    vertex *s = r->s;

    for (int i = 0; i <= n; i++) evaluate(r, &s[i]);                     /* [A3.1-1] */
    sort(r);
    if (s[0].f == INFINITY) end(r, NM_NO_FINITE_VALUE);
    if (r->ended) return;
    if (r->o.N == 0) r->o.N = choose_N(r);
    set_h(r, r->o.h);

    for (;;) {
        double before;
        do {                                                             /* [A3.1-2] */
            if (stop(r)) return;
            before = s[n].f;
            begin_iteration(r);
            nelder_mead(r);
            count_iteration(r);
        } while (before - s[n].f > r->epsilon); /* inf - inf is NaN, so no fall */
        if (stop(r)) return;

        for (int i = 0; i < n; i++)                                      /* [A3.1-3] */
            for (int k = 0; k < n; k++) r->v[i][k] = (s[i + 1].x[k] - s[0].x[k]) / r->o.h;
        int reshaped = !within_bounds(r);
        if (reshaped) reshape(r);
        evaluate_frame(r, reshaped);                                     /* [A3.1-4] */

        while (!r->ended && quasi_minimal(r)) {                          /* [A3.1-5] */
            r->result.quasi_minimal++;                                   /* [A3.1-5a] */
            if (stop(r)) return;
            if (collapsed(r)) end(r, NM_PRECISION);
            if (!reshaped) {                                             /* [A3.1-5b] */
                reshape(r);
                reshaped = 1;
            } else {
                set_h(r, r->o.h / r->o.kappa);
                for (int i = 0; i < n; i++)
                    for (int k = 0; k < n; k++) r->v[i][k] = -r->v[i][k];
            }
            evaluate_frame(r, 1);                                        /* [A3.1-5c] */
        }

        if (r->trial.f < s[0].f) exchange(&s[0], &r->trial);             /* [A3.1-6] */
        else for (int i = 0; i < n; i++) exchange(&s[i], &s[i + 1]);     /* [A3.1-6-ties] */
        sort(r);
    }
}

/* The interface */

nm_options nm_defaults(void) {                                           /* [RUN-defaults] */
    return (nm_options){.alpha = 1, .beta = 0.5, .gamma = 2, .h = 1, .N0 = 100, .nu = 4.5,
                        .kappa = 4, .tau = 1e-18, .K0 = 1000, .xtol = 1e-8, .ftol = 1e-12,
                        .max_evaluations = 100000, .max_iterations = -1};
}

static int above(double x, double bound) { return isfinite(x) && x > bound; }

static int valid(int n, const double *simplex, const nm_options *o) {    /* [RUN-parameters] */
    for (int i = 0; i < (n + 1) * n; i++)
        if (!isfinite(simplex[i])) return 0;
    return n >= 1 && above(o->alpha, 0) && above(o->beta, 0) && o->beta < 1 &&
           above(o->gamma, fmax(1, o->alpha)) && above(o->h, 0) && above(o->nu, 1) &&
           above(o->kappa, 1) && above(o->tau, 0) && above(o->K0, 0) &&
           above(o->N == 0 ? o->N0 : o->N, 0) && o->xtol >= 0 && o->ftol >= 0 &&
           o->max_evaluations >= 1;
}

nm_result nm_minimize(nm_objective f, void *data, int n, const double *simplex,
                      const nm_options *options, double *best) {
    if (!valid(n, simplex, options)) return (nm_result){.status = NM_INVALID, .f = NAN};
    run r = {.objective = f, .data = data, .o = *options, .n = n, .best = best};
    size_t size = n;
    double *memory = calloc((3 * size + 7) * size, sizeof *memory);
    r.v = malloc((2 * size + 1) * sizeof *r.v);
    r.s = malloc((size + 1) * sizeof *r.s);
    if (memory && r.v && r.s) {
        double *next = memory;
        double **vectors[] = {&r.trial.x, &r.second.x, &r.centroid, &r.diagonal, &r.scale};
        memcpy(memory, simplex, (size + 1) * size * sizeof *memory);
        for (int i = 0; i <= n; i++, next += n) r.s[i].x = next;
        for (int i = 0; i <= 2 * n; i++, next += n) r.v[i] = next;
        for (int i = 0; i < 5; i++, next += n) *vectors[i] = next;
        r.a = r.v + n + 1;
        search(&r);
    } else {
        r.result = (nm_result){.status = NM_NO_MEMORY, .f = NAN};
    }
    free(r.s);
    free(r.v);
    free(memory);
    return r.result;
}
