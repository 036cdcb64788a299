/* Algorithm 3.1 in C99, written from spec/ alone. The ids in brackets are its clauses.
 *
 * For the specification's exact bits, compile with -ffp-contract=off and without -ffast-math.
 */
#ifndef VARIANT_H
#define VARIANT_H

typedef double (*nm_objective)(int n, const double *x, void *data);

typedef struct {
    double alpha, beta, gamma;
    double h, nu, kappa, tau, K0;
    double N, N0;         /* N = 0: choose N from N0 */
    int guarded;          /* the guarded reshape, and not the printed one */
    double xtol, ftol;
    long max_evaluations;
    long max_iterations;  /* negative: no limit */
} nm_options;

typedef enum {
    NM_STOPPED,           /* the stopping conditions hold; the specification's doubts are left out */
    NM_BUDGET, NM_ITERATIONS, NM_UNBOUNDED, NM_NO_FINITE_VALUE, NM_PRECISION,
    NM_INVALID, NM_NO_MEMORY
} nm_status;

typedef struct {
    nm_status status;
    double f;             /* the lowest value seen */
    long evaluations, iterations, nans;
    long quasi_minimal;   /* the paper's m */
} nm_result;

nm_options nm_defaults(void);

/* `simplex` has n + 1 rows of n coordinates. The caller sees to it that they are not in one
 * hyperplane. `best` receives the n coordinates of the lowest point seen. */
nm_result nm_minimize(nm_objective f, void *data, int n, const double *simplex,
                      const nm_options *options, double *best);

#endif
