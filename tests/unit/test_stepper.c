/* The stepper on a' = -a^2, 0 = b - a^3, whose solution from a = 1 is a = 1/(1 + s); and its
 * Radau steps on a fast oscillator that is driven slowly. */
#include <complex.h>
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
    struct mmpde_stepper *stepper = mmpde_stepper_create(NULL);
    for (int start = 0; start < 2; start++) {
        double y[] = {1, 5};
        double yp[] = {0, 0};
        assert_true(mmpde_dae_settle(&dae, 0, 1e-14, y, yp));
        assert_true(fabs(y[1] - 1) < 1e-10 && fabs(yp[0] + 1) < 1e-10);
        yp[1] = -3;
        assert_true(mmpde_stepper_start(stepper, MMPDE_BDF, &dae, y, yp, 1e-6));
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

/* a' = w (b - cos s) + cos s, b' = -w (a - sin s) - sin s. Any solution circles (sin s, cos s) at
 * the frequency w, and at a constant distance. */
struct oscillator {
    double w, cj;
    double complex pair_cj;
};

static const double SWING_TOL = 1e-8;

static bool swing(void *context, double s, const double *y, const double *yp, double *r) {
    const double w = ((struct oscillator *)context)->w;
    r[0] = yp[0] - w * (y[1] - cos(s)) - cos(s);
    r[1] = yp[1] + w * (y[0] - sin(s)) + sin(s);
    return true;
}

static bool factor_swing(void *context, double cj) {
    ((struct oscillator *)context)->cj = cj;
    return true;
}

static bool factor_swing_pair(void *context, double real, double imaginary) {
    ((struct oscillator *)context)->pair_cj = real + imaginary * I;
    return true;
}

static void invert_swing(double w, double complex cj, double *real, double *imaginary) {
    const double complex b[] = {real[0] + imaginary[0] * I, real[1] + imaginary[1] * I};
    const double complex x[] = {cj * b[0] + w * b[1], cj * b[1] - w * b[0]};
    for (int i = 0; i < 2; i++) {
        real[i] = creal(x[i] / (cj * cj + w * w));
        imaginary[i] = cimag(x[i] / (cj * cj + w * w));
    }
}

static void solve_swing(void *context, double *b) {
    const struct oscillator *oscillator = context;
    invert_swing(oscillator->w, oscillator->cj, b, (double[]){0, 0});
}

static void solve_swing_pair(void *context, double *real, double *imaginary) {
    const struct oscillator *oscillator = context;
    invert_swing(oscillator->w, oscillator->pair_cj, real, imaginary);
}

static void weigh_swing(void *context, const double *y, double *w) {
    (void)context;
    (void)y;
    w[0] = w[1] = 1 / SWING_TOL;
}

/* Checks that many places in each step up to s = 3, and returns the number of steps. */
static int follow_swing(double w, double distance, int places) {
    struct oscillator oscillator = {.w = w};
    const struct mmpde_dae dae = {.size = 2,
                                  .context = &oscillator,
                                  .residual = swing,
                                  .factor = factor_swing,
                                  .solve = solve_swing,
                                  .weights = weigh_swing,
                                  .factor_pair = factor_swing_pair,
                                  .solve_pair = solve_swing_pair,
                                  .tol = SWING_TOL};
    struct mmpde_stepper *stepper = mmpde_stepper_create(NULL);
    double y[] = {0, 1 + distance};
    double yp[] = {1 + w * distance, 0};
    assert_true(mmpde_stepper_start(stepper, MMPDE_RADAU, &dae, y, yp, 1e-3));
    double s = 0;
    int steps = 0;
    for (; s < 3; steps++) {
        const double before = s;
        assert_int_equal(mmpde_stepper_step(stepper, 3, &s, y, yp), MMPDE_STEP_TAKEN);
        for (int place = 1; place <= places; place++) {
            const double at = before + place * (s - before) / places;
            mmpde_stepper_state(stepper, at, y, yp);
            assert_true(hypot(y[0] - sin(at) - distance * sin(w * at),
                              y[1] - cos(at) - distance * cos(w * at)) < 1e-5);
        }
    }
    assert_true(s == 3);
    mmpde_stepper_release(stepper);
    return steps;
}

static void radau_follows_a_wave_that_matters(void **state) {
    (void)state;
    assert_in_range(follow_swing(20, 1, 3), 60, 2000);
}

/* There are half a million periods. */
static void radau_steps_over_a_wave_below_the_tolerance(void **state) {
    (void)state;
    assert_in_range(follow_swing(1e6, 1e-10, 3), 1, 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settles_then_follows_the_solution),
        cmocka_unit_test(radau_follows_a_wave_that_matters),
        cmocka_unit_test(radau_steps_over_a_wave_below_the_tolerance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
