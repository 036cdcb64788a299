/* Lets `nmref conform --start steps` drive GSL's nmsimplex2.
 *
 * GSL leaves the loop to its caller, so the stopping test and the budget are this file's. The test
 * is the one that GSL offers, on its measure of the simplex's size.
 */
#include <gsl/gsl_multimin.h>
#include <stdio.h>

static long calls;

static void say(const char *word, const gsl_vector *x) {
    printf("%s", word);
    for (size_t k = 0; k < x->size; k++) printf(" %.17g", gsl_vector_get(x, k));
    printf("\n");
    fflush(stdout);
}

static double next_number(void) {
    double number;
    if (scanf("%lf", &number) != 1) exit(1);
    return number;
}

static double ask(const gsl_vector *x, void *data) {
    (void)data;
    calls++;
    say("eval", x);
    return next_number();
}

int main(void) {
    size_t n;
    double xtol;
    long budget;
    while (scanf(" problem 1 %zu %lf %*f %ld method %*[^\n]", &n, &xtol, &budget) == 3) {
        gsl_vector *x0 = gsl_vector_alloc(n), *steps = gsl_vector_alloc(n);
        for (size_t i = 0; i <= n; i++)
            for (size_t k = 0; k < n; k++) {
                double x = next_number();
                if (i == 0) gsl_vector_set(x0, k, x);
                if (i == k + 1) gsl_vector_set(steps, k, x - gsl_vector_get(x0, k));
            }
        gsl_multimin_function f = {ask, n, NULL};
        gsl_multimin_fminimizer *s =
            gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, n);
        calls = 0;
        gsl_multimin_fminimizer_set(s, &f, x0, steps);
        do gsl_multimin_fminimizer_iterate(s); /* only this sets s->x to the best vertex */
        while (calls < budget && gsl_multimin_test_size(s->size, xtol) == GSL_CONTINUE);
        say("done", s->x);
        gsl_multimin_fminimizer_free(s);
        gsl_vector_free(steps);
        gsl_vector_free(x0);
    }
    return 0;
}
