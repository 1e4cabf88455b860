/* Power laws are recognised in a series, and other kinds of growth are not. */
#include "driver/evidence.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static double column[1][MMPDE_SERIES_LENGTH];
static struct mmpde_series series;

static void begin(void) {
    series = (struct mmpde_series){.columns = 1, .levels = column};
}

static void add(double elapsed, double level) {
    mmpde_series_add(&series, elapsed, &level);
}

static struct mmpde_samples samples(void) {
    return mmpde_series_column(&series, 0);
}

/* Follows level = 7 - power log(left) + drift log(left)^2 from 1 down to `last`, in uneven steps.
 */
static double follow(double power, double drift, double last) {
    double left = 1;
    begin();
    for (int step = 0; left > last; step++) {
        const double elapsed = left * (0.05 + 0.04 * sin(step)) / fmax(fabs(power), 1);
        left -= elapsed;
        add(elapsed, 7 - power * log(left) + drift * log(left) * log(left));
    }
    return left;
}

static void recovers_power_laws(void **state) {
    (void)state;
    const double powers[] = {1 / 7.0, 0.5, 1, 3, 20};
    const double depths[] = {1e-12, 1e-300};
    for (int i = 0; i < 10; i++) {
        const double power = powers[i / 2];
        const double left = follow(power, 0, depths[i % 2]);
        const struct mmpde_fit fit = mmpde_fit_power(samples());
        assert_true(fabs(fit.time_left / left - 1) < 1e-5);
        assert_true(fabs(fit.power / power - 1) < 1e-5);
        assert_true(fit.misfit < 1e-5);
        assert_true(fabs(mmpde_fit_earlier(samples(), left).time_left / left - 1) < 1e-4);
        assert_true(mmpde_power_has_held(samples(), left, 10, 6));
        assert_true(fabs(mmpde_fit_rate(samples(), left, 2) + power) < 1e-9);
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
        begin();
        for (int step = 1; step < 6500; step++) {
            add(1e-3, levels[i](1e-3 * step));
            const double left = mmpde_fit_power(samples()).time_left;
            assert_true(isinf(left) || (i > 0 && !mmpde_power_has_held(samples(), left, 10, 2)));
        }
    }
}

static void a_fit_is_withdrawn_before_stalled_growth_outlives_it(void **state) {
    (void)state;
    const double left = follow(1, 0, 1e-3);
    for (int i = 0; i < 4; i++) {
        add(0.2 * left, column[0][series.count - 1]);
    }
    assert_true(isinf(mmpde_fit_power(samples()).time_left));
}

static void three_samples_confirm_nothing(void **state) {
    (void)state;
    follow(1, 0, 0.25);
    assert_true(isfinite(mmpde_fit_power(samples()).time_left));
    assert_false(mmpde_fit_is_confirmed(mmpde_fit_power(samples())));
    follow(1, 0, 0.1);
    assert_true(mmpde_fit_is_confirmed(mmpde_fit_power(samples())));
}

static void jumps_are_no_power_law(void **state) {
    (void)state;
    begin();
    add(0, 0);
    add(1, 1);
    add(0.1, 2);
    assert_true(isinf(mmpde_fit_power(samples()).time_left));
    assert_false(mmpde_power_has_held(samples(), 1e-6, 10, 3));
}

static void a_small_dip_is_noise_and_a_deep_one_is_not(void **state) {
    (void)state;
    follow(1, 0, 1e-3);
    column[0][series.count - 4] = column[0][series.count - 5] - 0.01;
    assert_true(isfinite(mmpde_fit_power(samples()).time_left));
    column[0][series.count - 4] -= 0.1;
    assert_true(isinf(mmpde_fit_power(samples()).time_left));
}

static void a_high_power_is_fitted_through_noise(void **state) {
    (void)state;
    const double left = follow(10, 0, 1e-2);
    for (int i = 0; i < series.count; i++) {
        column[0][i] += 2e-3 * sin(3 * i);
    }
    assert_true(fabs(mmpde_fit_power(samples()).time_left / left - 1) < 0.01);
}

static void a_power_that_drifts_or_is_tiny_does_not_hold(void **state) {
    (void)state;
    double left = follow(0.1, 0.1, 1e-3);
    assert_false(mmpde_power_has_held(samples(), left, 10, 2));
    left = follow(0.01, 0, 1e-6);
    assert_false(mmpde_power_has_held(samples(), left, 10, 2));
}

static void a_rate_passes_over_missing_samples(void **state) {
    (void)state;
    const double left = follow(2, 0, 1e-4);
    column[0][series.count - 9] = NAN;
    assert_true(fabs(mmpde_fit_rate(samples(), left, 2) + 2) < 1e-9);
    column[0][series.count - 9] = INFINITY;
    assert_true(isnan(mmpde_fit_rate(samples(), left, 2)));
}

static void steep_growth_points_to_its_time(void **state) {
    (void)state;
    const double left = follow(1, 0, 1e-2);
    for (int i = 0; i < series.count; i++) {
        column[0][i] = exp(column[0][i] - 7);
    }
    assert_true(fabs(mmpde_fit_steep(samples()) / left - 1) < 1e-3);
    for (int i = 0; i < series.count; i++) {
        column[0][i] = exp(6 * (1 - series.ages[i]));
    }
    assert_true(isinf(mmpde_fit_steep(samples())));
}

static bool establishes(struct mmpde_evidence *evidence, double duration) {
    return mmpde_evidence_establish(evidence, samples(), mmpde_fit_power(samples()), duration);
}

static void a_singularity_needs_three_decades_and_depth(void **state) {
    (void)state;
    struct mmpde_evidence evidence = {0};
    follow(1, 0, 3e-3);
    assert_false(establishes(&evidence, 1e6));
    follow(1, 0, 5e-4);
    assert_false(establishes(&evidence, 1));
    assert_true(establishes(&evidence, 10) && evidence.established);
}

static void the_error_covers_a_drifting_power(void **state) {
    (void)state;
    const double drifts[] = {0, 0.002, -0.005, 0.02};
    for (int i = 0; i < 4; i++) {
        struct mmpde_evidence evidence = {0};
        const double left = follow(1, drifts[i], 1e-6);
        assert_true(establishes(&evidence, 1));
        assert_true(fabs(evidence.time_left - left) < evidence.error);
        assert_true(evidence.error < (0.01 + 50 * fabs(drifts[i])) * left);
    }
}

static bool dies_out(double power, double share, double tol) {
    const double left = follow(-power, 0, pow(share, 1 / power));
    const struct mmpde_goal goal = {MMPDE_DEPTH_RATES, tol, tol};
    const struct mmpde_evidence found = mmpde_extinction_evidence(samples(), share, goal, 1);
    return found.established && fabs(found.time_left / left - 1) < 1e-3;
}

static void extinction_needs_a_power_above_one_and_a_deep_fall(void **state) {
    (void)state;
    assert_true(dies_out(2, 5e-5, 1e-6));
    assert_false(dies_out(1, 5e-5, 1e-6));
    assert_false(dies_out(2, 5e-4, 1e-6));
    assert_true(dies_out(2, 5e-4, 1e-4));
}

static void an_extinction_ends_where_errors_begin_to_spoil_it(void **state) {
    (void)state;
    const struct mmpde_goal goal = {MMPDE_DEPTH_RATES, 1e-6, 1e-12};
    follow(-2, 0, 1e-3);
    assert_false(mmpde_extinction_evidence(samples(), 1e-6, goal, 1e-3).established);
    column[0][series.count - 1] += 0.01;
    assert_true(mmpde_extinction_evidence(samples(), 1e-6, goal, 1e-3).established);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recovers_power_laws),
        cmocka_unit_test(growth_for_all_time_never_holds),
        cmocka_unit_test(a_fit_is_withdrawn_before_stalled_growth_outlives_it),
        cmocka_unit_test(three_samples_confirm_nothing),
        cmocka_unit_test(jumps_are_no_power_law),
        cmocka_unit_test(a_small_dip_is_noise_and_a_deep_one_is_not),
        cmocka_unit_test(a_high_power_is_fitted_through_noise),
        cmocka_unit_test(a_power_that_drifts_or_is_tiny_does_not_hold),
        cmocka_unit_test(a_rate_passes_over_missing_samples),
        cmocka_unit_test(steep_growth_points_to_its_time),
        cmocka_unit_test(a_singularity_needs_three_decades_and_depth),
        cmocka_unit_test(the_error_covers_a_drifting_power),
        cmocka_unit_test(extinction_needs_a_power_above_one_and_a_deep_fall),
        cmocka_unit_test(an_extinction_ends_where_errors_begin_to_spoil_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
