/* Lets `nmref conform` drive variant.c. The lines are those of spec/protocol.md. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "variant.h"

static void say(const char *word, int n, const double *x) {
    printf("%s", word);
    for (int k = 0; k < n; k++) printf(" %.17g", x[k]);
    printf("\n");
    fflush(stdout);
}

static double ask(int n, const double *x, void *data) {
    double f;
    (void)data;
    say("eval", n, x);
    if (scanf("%lf", &f) != 1) exit(1);
    return f;
}

int main(void) {
    static double simplex[101 * 100], best[100];
    nm_options o = nm_defaults();
    char reshape[8];
    int n;
    while (scanf(" problem 1 %d %lf %lf %ld", &n, &o.xtol, &o.ftol, &o.max_evaluations) == 4) {
        if (n > 100 || scanf(" method 3.1 paper %7s %lf %lf %lf %*f %lf %lf %lf %lf %lf %lf %lf",
                             reshape, &o.alpha, &o.beta, &o.gamma, &o.h, &o.N, &o.N0, &o.nu,
                             &o.kappa, &o.tau, &o.K0) != 11) return 1;
        o.guarded = strcmp(reshape, "guarded") == 0;
        for (int i = 0; i < (n + 1) * n; i++)
            if (scanf("%lf", &simplex[i]) != 1) return 1;
        nm_minimize(ask, NULL, n, simplex, &o, best);
        say("done", n, best);
    }
    return 0;
}
