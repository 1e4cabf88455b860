/* The stepper on a' = -a^2, 0 = b - a^3, whose solution from a = 1 is a = 1/(1 + s). */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "stepping/stepper.h"

struct toy {
    double a, factored_a, cj;
};

static bool residual(void *context, double s, const double *y, const double *yp, double *r) {
    (void)s;
    ((struct toy *)context)->a = y[0];
    r[0] = yp[0] + y[0] * y[0];
    r[1] = y[1] - y[0] * y[0] * y[0];
    return true;
}

static bool factor(void *context, double cj) {
    struct toy *toy = context;
    toy->factored_a = toy->a;
    toy->cj = cj;
    return true;
}

static void solve(void *context, double *b) {
    const struct toy *toy = context;
    b[0] /= toy->cj + 2 * toy->factored_a;
    b[1] += 3 * toy->factored_a * toy->factored_a * b[0];
}

static void weights(void *context, const double *y, double *w) {
    (void)context;
    w[0] = w[1] = 1e10 / y[0];
}

static void settles_then_follows_the_solution(void **state) {
    (void)state;
    struct toy toy = {0};
    const struct mmpde_dae dae = {.size = 2,
                                  .context = &toy,
                                  .residual = residual,
                                  .factor = factor,
                                  .solve = solve,
                                  .weights = weights};
    struct mmpde_stepper *stepper = mmpde_stepper_create();
    for (int start = 0; start < 2; start++) {
        double y[] = {1, 5};
        double yp[] = {0, 0};
        assert_true(mmpde_dae_settle(&dae, 0, 1e-14, y, yp));
        assert_true(fabs(y[1] - 1) < 1e-10 && fabs(yp[0] + 1) < 1e-10);
        yp[1] = -3;
        assert_true(mmpde_stepper_start(stepper, &dae, y, yp, 1e-6));
        double s = 0;
        double before = 0;
        int steps = 0;
        for (; s < 9; steps++) {
            before = s;
            assert_int_equal(mmpde_stepper_step(stepper, 9, &s, y, yp), MMPDE_STEP_TAKEN);
        }
        assert_true(s == 9 && fabs(y[0] - 0.1) < 1e-9 && steps < 600);
        s = (s + before) / 2;
        mmpde_stepper_state(stepper, s, y, yp);
        assert_true(fabs(y[0] - 1 / (1 + s)) < 1e-9 && fabs(yp[0] + y[0] * y[0]) < 1e-8);
    }
    mmpde_stepper_release(stepper);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(settles_then_follows_the_solution)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
