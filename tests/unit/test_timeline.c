/* Power laws are recognised from a timeline, and other kinds of growth are not. */
#include "driver/timeline.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

/* Follows level = -power log(time left) from 1 down to `last`, in uneven steps. */
static double follow_power(struct mmpde_timeline *timeline, double power, double last) {
    double left = 1;
    for (int step = 0; left > last; step++) {
        const double elapsed = left * (0.05 + 0.04 * sin(step)) / fmax(power, 1);
        left -= elapsed;
        mmpde_timeline_add(timeline, elapsed, (double[]){7 - power * log(left)});
    }
    return left;
}

static void recovers_power_laws(void **state) {
    (void)state;
    const double powers[] = {1 / 7.0, 0.5, 1, 3, 20};
    const double depths[] = {1e-12, 1e-300};
    for (int i = 0; i < 10; i++) {
        struct mmpde_pool pool = {0};
        struct mmpde_timeline timeline;
        assert_true(mmpde_timeline_init(&timeline, 1, &pool));
        const double power = powers[i / 2];
        const double left = follow_power(&timeline, power, depths[i % 2]);
        const struct mmpde_power_law law = mmpde_timeline_law(&timeline, 0);
        assert_true(fabs(law.time_left / left - 1) < 1e-5);
        assert_true(fabs(law.power / power - 1) < 1e-5);
        assert_true(law.misfit < 1e-5);
        assert_int_equal(mmpde_timeline_held(&timeline, 0, left, 10, 6), 6);
        assert_true(fabs(mmpde_timeline_rate(&timeline, 0, left, 2) + power) < 1e-9);
        mmpde_pool_release(&pool);
    }
}

static double exponential(double t) {
    return 100 * t;
}

static double gaussian(double t) {
    return 20 * t * t;
}

static double algebraic(double t) {
    return 9 * log(t);
}

static void growth_for_all_time_never_holds(void **state) {
    (void)state;
    double (*const levels[])(double) = {exponential, gaussian, algebraic, exp};
    for (int i = 0; i < 4; i++) {
        struct mmpde_pool pool = {0};
        struct mmpde_timeline timeline;
        assert_true(mmpde_timeline_init(&timeline, 1, &pool));
        for (int step = 1; step < 6500; step++) {
            mmpde_timeline_add(&timeline, 1e-3, (double[]){levels[i](1e-3 * step)});
            const struct mmpde_power_law law = mmpde_timeline_law(&timeline, 0);
            assert_true(isinf(law.time_left) ||
                        mmpde_timeline_held(&timeline, 0, law.time_left, 10, 3) < 2);
        }
        mmpde_pool_release(&pool);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(recovers_power_laws),
                                       cmocka_unit_test(growth_for_all_time_never_holds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
