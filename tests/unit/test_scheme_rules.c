/* The rules of the low-order methods, each on both sides of what it decides. */
#include "compiling.h"
#include "mesh/deboor.h"
#include "methods/differences/rules.h"
#include "methods/free/rules.h"

static void the_time_scale_ignores_a_spike_and_a_lull(void **state) {
    (void)state;
    expect_close(mmpde_next_time_scale(1, 0.01, 1 / 0.95), 0.95, 1e-15, "a small change");
    assert_true(mmpde_next_time_scale(1, 0.01, 1e9) > 0.8);
    assert_true(mmpde_next_time_scale(1, 0.01, 1e9) < 1);
    assert_true(mmpde_next_time_scale(1, 0.01, 0) < 1.2);
    expect_close(mmpde_next_time_scale(1, 5, 0), 6, 1e-15, "a lull that has lasted");
}

static void a_renewed_lag_is_never_stale(void **state) {
    (void)state;
    for (int power = -30; power <= 30; power++) {
        assert_false(mmpde_lag_is_stale(mmpde_renewed_lag(pow(1.3, power))));
    }
    assert_true(mmpde_lag_is_stale(30) && mmpde_lag_is_stale(1e-3));
    assert_true(mmpde_renewed_lag(3) == 3 && mmpde_renewed_lag(0.05) == 1);
}

static void a_height_is_stale_after_decay_but_not_growth(void **state) {
    (void)state;
    assert_true(mmpde_height_is_stale(1e-6, 1) && mmpde_height_is_stale(1e-30, 0));
    assert_false(mmpde_height_is_stale(0.01, 1) || mmpde_height_is_stale(1e30, 1) ||
                 mmpde_height_is_stale(0, 0));
}

static void a_feature_has_the_size_of_its_variation(void **state) {
    (void)state;
    const double gap = mmpde_feature_size(1 - 1.01e-9, 1 - 1e-9, 1 - 1.01e-9, 80, 1);
    assert_true(gap > 1e-10 && gap < 1e-8);
    assert_true(mmpde_feature_size(5, 5, 5, 80, 5) == 0);
    assert_true(mmpde_feature_size(0, 0, 1, 80, 1) == 1);
}

static void damping_grows_only_without_a_gain(void **state) {
    (void)state;
    assert_true(mmpde_next_damping(1, 0.5, 1) == 1 && mmpde_next_damping(1, 9, INFINITY) == 1);
    double damping = 1;
    for (int sweep = 0; sweep < 50; sweep++) {
        damping = mmpde_next_damping(damping, 1, 1);
    }
    assert_true(damping > 0.1 && damping < 0.5);
}

static void overflow_comes_sooner_at_a_higher_order(void **state) {
    (void)state;
    assert_false(mmpde_nears_overflow(2, 1e100, 1e-50, 1e-100));
    assert_true(mmpde_nears_overflow(4, 1e100, 1e-50, 1e-100));
    assert_true(mmpde_nears_overflow(2, 1, 1, 1e-150));
    assert_true(mmpde_nears_overflow(2, 1e290, 1e9, 1e9));
}

static void only_noise_is_still(void **state) {
    (void)state;
    const double tol = 1e-8;
    assert_true(mmpde_is_still(1e-12, 100, 0.3, tol));
    assert_false(mmpde_is_still(1e-8, 100, 0.3, tol));  /* a slow source */
    assert_false(mmpde_is_still(1, 1e-12, 1e-12, tol)); /* a run that has just begun */
    assert_true(mmpde_is_steady(30, 1e4));
    assert_false(mmpde_is_steady(30, 300) || mmpde_is_steady(INFINITY, 1e300));
}

static void a_constant_sink_makes_a_front_and_a_linear_one_does_not(void **state) {
    (void)state;
    const double u = 1e-12;
    assert_true(mmpde_sink_makes_front(-1, 1, u, 1));
    assert_false(mmpde_sink_makes_front(-u, 1, u, 1) || mmpde_sink_makes_front(1, 1, u, 1) ||
                 mmpde_sink_makes_front(-1, 0, u, 1));
}

static void no_width_is_lax_enough_to_close(void **state) {
    (void)state;
    const double tol = 1e-8;
    assert_true(mmpde_width_laxity(2, 0, tol) == 1 && mmpde_width_laxity(1e-9, 9, 0.1) == 1);
    assert_true(mmpde_width_laxity(0.01, 0, tol) > 10 && mmpde_width_laxity(1, 0.01, tol) > 10);
    assert_true(mmpde_width_laxity(1e-30, 1e30, tol) * tol < 0.01);
}

static void a_raised_tail_is_slight_and_has_no_slope_in_its_pressure(void **state) {
    (void)state;
    assert_true(mmpde_least_data(1, 1, 2) < 1e-8 && mmpde_least_data(1e-9, 1, 0.02) > 0);
    expect_close(mmpde_least_data(2e-5, 1, 1) / mmpde_least_data(1e-5, 1, 1), 4, 1e-3, "a square");
}

static void a_stall_makes_a_flat_element_suspect(void **state) {
    (void)state;
    assert_true(mmpde_is_collapsed(1e-4, 2, false) && !mmpde_is_collapsed(1e-4, 1, false));
    assert_true(mmpde_is_collapsed(0.01, 2, true) && !mmpde_is_collapsed(0.01, 2, false));
    assert_true(mmpde_is_collapsed(-1, 1, false) && !mmpde_is_collapsed(0.5, 2, true));
}

static void de_boor_cuts_equal_shares(void **state) {
    (void)state;
    const double x[] = {0, 1, 2, 4};
    const double loads[] = {1, 0, 3};
    double cuts[3];
    mmpde_deboor_cut(3, x, loads, 2, cuts);
    expect_close(cuts[1], 2 + 2.0 / 3, 1e-15, "the median");
    expect_close(mmpde_deboor_imbalance(3, loads), 1.25, 1e-15, "the imbalance");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_time_scale_ignores_a_spike_and_a_lull),
        cmocka_unit_test(a_renewed_lag_is_never_stale),
        cmocka_unit_test(a_height_is_stale_after_decay_but_not_growth),
        cmocka_unit_test(a_feature_has_the_size_of_its_variation),
        cmocka_unit_test(damping_grows_only_without_a_gain),
        cmocka_unit_test(overflow_comes_sooner_at_a_higher_order),
        cmocka_unit_test(only_noise_is_still),
        cmocka_unit_test(a_constant_sink_makes_a_front_and_a_linear_one_does_not),
        cmocka_unit_test(no_width_is_lax_enough_to_close),
        cmocka_unit_test(a_raised_tail_is_slight_and_has_no_slope_in_its_pressure),
        cmocka_unit_test(a_stall_makes_a_flat_element_suspect),
        cmocka_unit_test(de_boor_cuts_equal_shares)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
