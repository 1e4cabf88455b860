/* Collocation's rules of accuracy and of mesh motion, each on numbers alone. */
#include "compiling.h"
#include "methods/collocation/adaptivity/accuracy.h"
#include "methods/collocation/adaptivity/demand.h"
#include "methods/collocation/adaptivity/policy.h"
#include "methods/collocation/analysis.h"

#include <float.h>

static void the_degree_rises_as_tol_falls(void **state) {
    (void)state;
    assert_true(mmpde_choose_points(1e-2, -1, 2) < mmpde_choose_points(1e-5, -1, 2));
    assert_int_equal(mmpde_choose_points(1e-13, -1, 2), MMPDE_MAX_POINTS);
    assert_true(mmpde_choose_points(0.1, -1, 4) > 4);
    assert_int_equal(mmpde_choose_points(1e-6, 3, 2), 3);
    assert_int_equal(mmpde_choose_points(1e-6, 3, 4), 4);
}

static void tolerances_allow_for_sums_and_sensitivity(void **state) {
    (void)state;
    for (int digits = 1; digits <= 13; digits++) {
        const double tol = pow(10, -digits);
        const struct mmpde_tolerances plain = mmpde_choose_tolerances(tol, 1, 10);
        const struct mmpde_tolerances steep = mmpde_choose_tolerances(tol, 4, 10);
        assert_true(plain.space == tol && steep.space <= tol / 4 && steep.step <= plain.step);
        assert_true(plain.step < tol && plain.step > 10 * DBL_EPSILON);
        assert_true(plain.loosest_step >= plain.step && pow(plain.decay, 9) < tol);
        assert_true(mmpde_choose_tolerances(tol, NAN, 10).space == tol);
        assert_true(mmpde_choose_tolerances(tol, 1e9, 10).space > tol / 100);
    }
    const struct mmpde_tolerances usual = mmpde_choose_tolerances(1e-6, 1, 10);
    const struct mmpde_tolerances steep = mmpde_choose_tolerances(1e-6, 4, 10);
    assert_true(mmpde_error_factor(&steep, steep.step) > mmpde_error_factor(&usual, usual.step));
    assert_true(mmpde_error_factor(&usual, usual.loosest_step) <
                mmpde_error_factor(&usual, usual.step) / 5);
}

/* Else a cell's bend would be both the measure of its error and the size that it counts against,
 * and no refinement would lower their ratio. */
static void a_bend_alone_is_no_error_at_any_degree(void **state) {
    (void)state;
    for (int terms = 4; terms <= MMPDE_MAX_TERMS; terms++) {
        const struct mmpde_tolerances tolerances = mmpde_choose_tolerances(1e-6, 1, terms);
        const double tail = pow(tolerances.decay, terms - 3); /* for a bend of 1 */
        assert_true(mmpde_error_factor(&tolerances, tolerances.step) * tail /
                        mmpde_size_over_bend(&tolerances, tolerances.step) <
                    1);
    }
}

static struct mmpde_magnitude follow(struct mmpde_magnitude magnitude, double largest, int steps,
                                     bool near_singularity) {
    for (int i = 0; i < steps; i++) {
        magnitude = mmpde_follow_magnitude(magnitude, largest, largest, near_singularity);
    }
    return magnitude;
}

static void a_magnitude_survives_a_zero_and_follows_a_decay(void **state) {
    (void)state;
    const struct mmpde_magnitude lone = follow(mmpde_first_magnitude(false), 3, 1, false);
    const struct mmpde_magnitude driven = follow(mmpde_first_magnitude(true), 3, 1, false);
    assert_true(lone.now == 3 && follow(lone, 0, 1, false).now > 2);
    assert_true(follow(lone, 1e-20, 1000, false).now == 1e-20);
    assert_true(follow(driven, 1e-20, 1000, false).now > 1e-9);
}

static void the_floor_rises_with_growth_but_not_with_a_singularity(void **state) {
    (void)state;
    const struct mmpde_magnitude data = follow(mmpde_first_magnitude(false), 1, 1, false);
    const struct mmpde_magnitude grown = follow(data, 1e50, 1, false);
    const struct mmpde_magnitude peak = follow(data, 1e50, 1, true);
    assert_true(mmpde_size_floor(&grown, 0, false) > 1e48);
    assert_true(mmpde_size_floor(&peak, 0, false) < 1 &&
                mmpde_size_floor(&peak, 1e50, false) > 1e48);
    assert_true(mmpde_size_floor(&data, 0, true) < mmpde_size_floor(&data, 0, false));
    assert_true(mmpde_stays_bounded(&data) && !mmpde_stays_bounded(&peak));
}

static void a_shape_counts_against_its_variation(void **state) {
    (void)state;
    const struct mmpde_magnitude first = mmpde_first_magnitude(false);
    const struct mmpde_magnitude rippled = mmpde_follow_magnitude(first, 1000, 1, false);
    const struct mmpde_magnitude flat = mmpde_follow_magnitude(first, 1000, 0, false);
    expect_close(mmpde_shape_ceiling(&rippled, 0), 1, 1e-12, "the ceiling");
    assert_true(mmpde_shape_ceiling(&flat, 0) > 0);
}

static void only_nothing_takes_its_size_from_a_look_ahead(void **state) {
    (void)state;
    const struct mmpde_magnitude nothing = mmpde_first_magnitude(true);
    const struct mmpde_magnitude expecting = mmpde_expect_change(nothing, 1e-12);
    assert_true(follow(expecting, 0, 1000, false).now == 1e-12);
    assert_true(mmpde_expect_change(expecting, 5e-12).now == 5e-12);
    assert_true(mmpde_expect_change(follow(nothing, 1, 1, false), 1000).now == 1);
}

static void cells_near_an_unstable_value_are_narrow_unless_harmless(void **state) {
    (void)state;
    assert_true(mmpde_unstable_error(1, 1e30, 10) < 1);
    assert_true(mmpde_unstable_error(10, 1e30, 10) > 1);
    assert_true(mmpde_unstable_error(10, 0.1, 10) < 1);
}

static void shares_bring_the_error_below_what_is_allowed(void **state) {
    (void)state;
    for (int terms = 6; terms <= MMPDE_MAX_TERMS; terms++) {
        const double share = mmpde_cell_share(3, 0, MMPDE_CELL_ORDINARY, terms);
        assert_true(3 / pow(share, terms - 1) < 0.1);
        assert_true(mmpde_cell_share(3, 0, MMPDE_CELL_IN_CORE, terms) > share);
        assert_true(mmpde_cell_share(3, 0, MMPDE_CELL_HELD, terms) < share);
        assert_true(mmpde_cell_share(0, 3, MMPDE_CELL_ORDINARY, terms) > 1);
        assert_true(mmpde_cell_share(0, 0, MMPDE_CELL_ORDINARY, terms) > 0);
        assert_true(mmpde_cell_share(1e300, 0, MMPDE_CELL_ORDINARY, terms) < 10);
    }
    assert_true(mmpde_mesh_is_wasteful(100, 50) && !mmpde_mesh_is_wasteful(100, 90));
    assert_false(mmpde_mesh_is_wasteful(4, 2));
}

static void a_feature_is_kept_once(void **state) {
    (void)state;
    struct mmpde_known_features features = {0};
    mmpde_add_feature(&features, 0.3, 0.4);
    mmpde_add_feature(&features, 0.31, 0.42);
    assert_int_equal(features.count, 1);
    mmpde_add_feature(&features, 0.34, 0.36);
    for (int i = 1; i <= 2 * MMPDE_MOST_FEATURES; i++) {
        mmpde_add_feature(&features, i, i + 0.1);
        assert_int_equal(features.count, i + 2 < MMPDE_MOST_FEATURES ? i + 2 : MMPDE_MOST_FEATURES);
    }
}

static void motion_pays_for_what_is_narrow_and_travels(void **state) {
    (void)state;
    const struct mmpde_mesh_policy plain = {0};
    const struct mmpde_travel front = {.width = 0.01, .distance = 0.5};
    const struct mmpde_travel turning = {.width = 0.5, .distance = 20, .rigidity = 1};
    assert_true(mmpde_motion_pays(&plain, front));
    assert_false(mmpde_motion_pays(&plain, (struct mmpde_travel){.width = 0.01, .distance = 0.01}));
    assert_false(mmpde_motion_pays(&(struct mmpde_mesh_policy){.undamped = true}, front));
    assert_false(mmpde_motion_pays(&(struct mmpde_mesh_policy){.has_jump = true}, front));
    assert_false(mmpde_motion_pays(&plain, turning));
    assert_true(mmpde_motion_pays(&(struct mmpde_mesh_policy){.may_drift = true}, turning));
}

static void the_monitor_is_made_to_go_as_one_over_the_width(void **state) {
    (void)state;
    /* A height like 1/(T - t), and a width like (T - t)^(1/4). */
    expect_close(mmpde_monitor_power(1e-4, 0.25e-4, 1e-4), 0.25, 1e-12, "the power");
    assert_true(mmpde_monitor_power(1e-4, 0.49e-4, 1e-4) == 0.5);
    assert_true(mmpde_monitor_power(0, 1e-4, 1e-4) == 1 && mmpde_monitor_power(1e-4, -1, 1e-4) > 0);
    assert_true(mmpde_derived_monitor_leads(100, 1) && !mmpde_derived_monitor_leads(1.1, 1));
    assert_true(mmpde_monitor_background(false, 1e-3) < mmpde_monitor_background(true, 1e-3));
    assert_true(mmpde_monitor_background(true, 1e-3) < 1e-3);
}

static void the_settings_override_the_smoothing(void **state) {
    (void)state;
    struct mmpde_settings settings;
    mmpde_settings_init(&settings);
    assert_true(mmpde_smoothing_sigma(&settings, true) < mmpde_smoothing_sigma(&settings, false));
    settings.gamma = 3;
    assert_true(mmpde_smoothing_sigma(&settings, true) == 12);
    settings.smoothing = 0;
    assert_true(mmpde_smoothing_sigma(&settings, true) == 0);
}

static struct mmpde_mesh_policy policy_for(const char *text, int cells, double tau) {
    const struct compiled problem = compile_problem(text, false);
    struct mmpde_task task = {.model = problem.model};
    struct mmpde_pool pool = {0};
    struct mmpde_gauss_scheme scheme = {0};
    mmpde_settings_init(&task.settings);
    task.settings.cells = cells;
    task.settings.tau = tau;
    assert_true(mmpde_gauss_scheme_init(&scheme, &task, -1, &pool));
    const struct mmpde_mesh_policy policy = mmpde_choose_policy(&scheme);
    mmpde_pool_release(&pool);
    mmpde_program_free(problem.program);
    return policy;
}

static void the_policy_follows_the_problem_and_the_settings(void **state) {
    (void)state;
    const char *heat = CIRCLE "pde u_t = u_xx\n";
    assert_true(policy_for(heat, -1, NAN).may_drift && !policy_for(heat, -1, NAN).always_moves);
    assert_true(policy_for(heat, 20, NAN).remeshes && !policy_for(heat, 20, 1e-3).remeshes);
    assert_true(policy_for(heat, -1, 1e-3).literal && policy_for(heat, -1, 1e-3).remeshes);
    assert_false(policy_for(CIRCLE "pde u_t = u_xx + sin(2*pi*x)\n", -1, NAN).may_drift);
    assert_false(policy_for(CIRCLE "pde u_t - u_xxt = u_xx\n", -1, NAN).may_move);
    assert_true(policy_for(CIRCLE "pde u_t = u_xxx\n", -1, NAN).undamped);
}

static void a_guard_is_clear_on_either_side_of_zero(void **state) {
    (void)state;
    assert_true(mmpde_is_clear_of_zero(0.1, 5, 1e-3) && mmpde_is_clear_of_zero(-5, -0.1, 1e-3));
    assert_false(mmpde_is_clear_of_zero(1e-4, 5, 1e-3) || mmpde_is_clear_of_zero(-5, -1e-4, 1e-3));
    assert_false(mmpde_is_clear_of_zero(-1, 1, 1e-3) || mmpde_is_clear_of_zero(0, 0, 1e-3));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_degree_rises_as_tol_falls),
        cmocka_unit_test(tolerances_allow_for_sums_and_sensitivity),
        cmocka_unit_test(a_bend_alone_is_no_error_at_any_degree),
        cmocka_unit_test(a_magnitude_survives_a_zero_and_follows_a_decay),
        cmocka_unit_test(the_floor_rises_with_growth_but_not_with_a_singularity),
        cmocka_unit_test(a_shape_counts_against_its_variation),
        cmocka_unit_test(only_nothing_takes_its_size_from_a_look_ahead),
        cmocka_unit_test(cells_near_an_unstable_value_are_narrow_unless_harmless),
        cmocka_unit_test(shares_bring_the_error_below_what_is_allowed),
        cmocka_unit_test(a_feature_is_kept_once),
        cmocka_unit_test(motion_pays_for_what_is_narrow_and_travels),
        cmocka_unit_test(the_monitor_is_made_to_go_as_one_over_the_width),
        cmocka_unit_test(the_settings_override_the_smoothing),
        cmocka_unit_test(the_policy_follows_the_problem_and_the_settings),
        cmocka_unit_test(a_guard_is_clear_on_either_side_of_zero)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
