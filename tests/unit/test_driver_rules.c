/* The driver's rules, each on both sides of its threshold. */
#include "driver/pass.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static void assert_near(double value, double wanted) {
    assert_true(fabs(value - wanted) <= 1e-9 * fabs(wanted));
}

static bool wins(double time_left, double misfit, int order) {
    const struct mmpde_candidate leader = {0, 0, {1, 1, 0.02}};
    const struct mmpde_candidate candidate = {1, order, {time_left, 1, misfit}};
    const bool won = mmpde_candidate_wins(candidate, leader);
    assert_true(won != mmpde_candidate_wins(leader, candidate));
    return won;
}

static void the_best_fit_leads_unless_a_fair_one_is_much_sooner(void **state) {
    (void)state;
    assert_true(wins(1, 0.01, 0));
    assert_false(wins(1, 0.01, 1));
    assert_false(wins(0.5, 0.05, 0));
    assert_true(wins(0.1, 0.05, 0));
    assert_false(wins(0.1, 0.2, 0));
}

static void readings_follow_the_growth(void **state) {
    (void)state;
    assert_int_equal(mmpde_reading_stride(4, 0.29), 2);
    assert_int_equal(mmpde_reading_stride(4, 5), 1);
    assert_int_equal(mmpde_reading_stride(3, 0), 6);
    assert_int_equal(mmpde_reading_stride(8, 0), 10);
}

static const struct mmpde_indicator value = {.order = 0}, slope = {.order = 1};
static const struct mmpde_indicator wave = {.order = 1, .breaking = true};

/* With a hundredth of the time left in doubt. */
static struct mmpde_evidence at(double time_left, double cancellation, double since) {
    return (struct mmpde_evidence){true, 0, time_left, time_left / 100, cancellation, since};
}

static bool ends(struct mmpde_evidence evidence, struct mmpde_indicator diverging,
                 enum mmpde_depth depth, long steps) {
    return mmpde_evidence_suffices(evidence, diverging, (struct mmpde_goal){depth, 1e-6, 1e-6}, 1,
                                   steps);
}

static void each_kind_is_followed_to_its_own_depth(void **state) {
    (void)state;
    const struct {
        double depth;
        const struct mmpde_indicator *diverging;
        enum mmpde_depth goal;
        long steps;
    } rows[] = {{1e-14, &value, MMPDE_DEPTH_RATES, 0},
                {1e-5, &value, MMPDE_DEPTH_TIME, 0},
                {1e-9, &slope, MMPDE_DEPTH_RATES, 0},
                {1e-4, &wave, MMPDE_DEPTH_RATES, 0},
                {1e-6, &value, MMPDE_DEPTH_RATES, 3000}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        assert_false(
            ends(at(2 * rows[i].depth, 1, 0), *rows[i].diverging, rows[i].goal, rows[i].steps));
        assert_true(
            ends(at(rows[i].depth / 2, 1, 0), *rows[i].diverging, rows[i].goal, rows[i].steps));
    }
    assert_false(ends(at(1e-300, 1, 0), wave, MMPDE_DEPTH_UTMOST, 3000));
}

static void a_guard_is_followed_while_it_has_digits(void **state) {
    (void)state;
    assert_false(ends(at(1e-8, 1e-5, 0), value, MMPDE_DEPTH_RATES, 0));
    assert_true(ends(at(1e-8, 1e-7, 0), value, MMPDE_DEPTH_RATES, 0));
    assert_false(ends(at(1e-3, 1e-7, 0), value, MMPDE_DEPTH_RATES, 0));
    assert_false(ends(at(1e-8, 1e-7, 0), value, MMPDE_DEPTH_UTMOST, 0));
    assert_true(ends(at(1e-8, 1e-12, 0), value, MMPDE_DEPTH_UTMOST, 0));
}

static void a_lapsed_law_ends_only_a_derivative_that_outran_the_method(void **state) {
    (void)state;
    assert_false(ends(at(1e-15, 1, 1e-15), value, MMPDE_DEPTH_RATES, 3000));
    assert_false(ends(at(1e-5, 1, 1e-5), slope, MMPDE_DEPTH_RATES, 0));
    assert_true(ends(at(1e-5, 1, 1e-5), slope, MMPDE_DEPTH_RATES, 3000));
    assert_false(ends(at(1e-5, 1, 4e-6), wave, MMPDE_DEPTH_RATES, 0));
    assert_true(ends(at(1e-5, 1, 6e-6), wave, MMPDE_DEPTH_RATES, 0));
    assert_false(mmpde_evidence_is_outlived(at(1, 1, 2)));
    assert_true(mmpde_evidence_is_outlived(at(1, 1, 4)));
    assert_near(mmpde_evidence_time_left(at(1, 1, 0.25)), 0.75);
    assert_near(mmpde_evidence_time_left(at(1, 1, 2)), 0.01);
}

static void a_failure_is_explained_only_near_the_singularity(void **state) {
    (void)state;
    assert_true(mmpde_evidence_explains(at(1e-7, 1, 0), MMPDE_FAULT_SOLVER, 1e-6));
    assert_false(mmpde_evidence_explains(at(1e-5, 1, 0), MMPDE_FAULT_SOLVER, 1e-6));
    assert_true(mmpde_evidence_explains(at(1e-5, 1, 0), MMPDE_FAULT_RANGE, 1e-6));
    assert_false(mmpde_evidence_explains(at(1e-3, 1, 0), MMPDE_FAULT_RANGE, 1e-6));
}

/* On [0, 1]. */
static double limit(struct mmpde_singular_point point, double period) {
    const struct mmpde_singular_points points = {.count = 2, .list = {point, point}};
    double positions[MMPDE_MAX_POSITIONS];
    assert_int_equal(
        mmpde_singular_points_limits(&points, (double[]){0, 1}, period, 1e-6, positions), 1);
    return positions[0];
}

static void points_are_extrapolated_and_put_on_walls(void **state) {
    (void)state;
    assert_near(limit((struct mmpde_singular_point){0.5, {0.009, 0.09}, 1e-6}, 0), 0.501);
    assert_near(limit((struct mmpde_singular_point){0.5, {0.009, 0.01}, 1e-6}, 0), 0.5);
    assert_near(limit((struct mmpde_singular_point){0.999, {NAN, NAN}, 0.01}, 0), 1);
    assert_near(limit((struct mmpde_singular_point){0.9, {NAN, NAN}, 0.2}, 0), 0.9);
    assert_near(limit((struct mmpde_singular_point){0.1, {NAN, NAN}, NAN}, 0), 0.5);
    assert_near(limit((struct mmpde_singular_point){0.99, {0.18, 1.8}, 1e-6}, 1), 0.01);
    assert_true(limit((struct mmpde_singular_point){1 - 1e-7, {NAN, NAN}, 1e-9}, 1) == 0);
}

/* Of an unknown that was once of size 1, at tol = 1e-6. */
static bool settles(double size, double change, double earlier, bool is_field) {
    return mmpde_is_settling((struct mmpde_window){size, 0, change},
                             (struct mmpde_window){size - change, 0, earlier}, 1, 1e-6, is_field);
}

static void changes_must_be_small_and_shrinking(void **state) {
    (void)state;
    assert_true(settles(1, 1e-7, 1e-6, false));
    assert_false(settles(1, 1e-5, 1e-3, false));
    assert_false(settles(1, 1e-7, 2e-7, false)); /* into a bottleneck */
    assert_true(settles(1, 1e-11, 2e-11, false));
    assert_false(settles(1, 2e-12, 1e-12, false)); /* a seed, or a drift */
    assert_true(settles(1, 1e-14, 1e-15, false));
    assert_true(settles(1e-9, -1e-8, -1e-7, false)); /* decayed */
    assert_false(settles(1e-9, 5e-10, 1e-7, false)); /* and growing again */
}

static void only_a_field_has_noise(void **state) {
    (void)state;
    assert_true(settles(1, 1e-8, -1e-8, true));
    assert_false(settles(1, 1e-8, -1e-8, false));
    assert_false(settles(1, 1e-8, 1e-8, true));
    assert_false(settles(1, 1e-7, -1e-7, true));
    assert_false(settles(1, 1e-8, -1e-10, true));
}

static void the_less_has_moved_the_longer_the_wait(void **state) {
    (void)state;
    assert_true(mmpde_steady_wait(1e-3, 1e-6, true) == 0);
    assert_near(mmpde_steady_wait(1e-3, 1e-2, true), 1e8);
    assert_near(mmpde_steady_wait(1e-5, 1e-6, true), 1e8);
    assert_near(mmpde_steady_wait(1e-15, 1e-6, true), 1e12);
    assert_true(mmpde_steady_wait(1e-5, 1e-6, false) == 0);
    assert_near(mmpde_steady_wait(1e-15, 1e-6, false), 1e12);
    assert_true(mmpde_is_drift(1e-6, 0.1));
    assert_false(mmpde_is_drift(1e-6, 1e-3));
    assert_false(mmpde_is_drift(1e-3, INFINITY));
}

static void a_stop_is_sought_inside_a_step_only_near_zero(void **state) {
    (void)state;
    assert_true(mmpde_stop_is_near(-1, -0.1, -0.1)); /* a crest may lie between */
    assert_false(mmpde_stop_is_near(-1.2, -1.1, -1));
    assert_true(mmpde_stop_is_near(NAN, NAN, 1));
}

/* A singular answer on 100 cells. */
static struct mmpde_estimate after(enum mmpde_error_source source, enum mmpde_check check,
                                   double bound) {
    return (struct mmpde_estimate){.source = source,
                                   .tol = 1e-6,
                                   .t = 1,
                                   .plan = {1e-6, -1, NAN, true, false},
                                   .cells = 100,
                                   .dimension = 1,
                                   .most_cells = 10000,
                                   .affordable = 1e4,
                                   .singular = true,
                                   .check = check,
                                   .bound = bound};
}

static void bounds_cover_errors_of_the_order_assumed(void **state) {
    (void)state;
    struct mmpde_estimate estimate = after(MMPDE_SOURCE_TOL, MMPDE_CHECK_COARSER, INFINITY);
    assert_near(mmpde_estimate_bound(estimate, 1, 2e-5, 100), 1);
    estimate.singular = false;
    assert_near(mmpde_estimate_bound(estimate, 1, 2e-5, 100), 0.075);
    /* At first order, an error of 1 differs by 1 from half the cells, and by 1/2 from twice. */
    estimate.source = MMPDE_SOURCE_LOW_ORDER;
    assert_near(mmpde_estimate_bound(estimate, 1, 2e-5, 50), 1.5);
    estimate.check = MMPDE_CHECK_FINER;
    assert_near(mmpde_estimate_bound(estimate, 0.5, 2e-7, 200), 1.5);
    estimate = after(MMPDE_SOURCE_REFINED, MMPDE_CHECK_RERUN, 8);
    assert_near(mmpde_estimate_bound(estimate, 7, 3e-6, 25), 2);
    assert_near(mmpde_estimate_bound(estimate, 9, 3e-6, 25), 6);
}

static void an_allowed_bound_keeps_the_bar_within_ten_tols(void **state) {
    (void)state;
    struct mmpde_estimate estimate = after(MMPDE_SOURCE_TOL, MMPDE_CHECK_COARSER, 0);
    assert_true(mmpde_estimate_time_error(estimate, 2, 0) > 8e-6);
    estimate.bound = mmpde_estimate_allowed(estimate);
    assert_true(fabs(mmpde_estimate_time_error(estimate, 2, 2e-6) - 2e-5) < 1e-13);
    assert_false(mmpde_estimate_misses(estimate, 9e-6));
    assert_true(mmpde_estimate_misses(estimate, 2e-5));
    estimate.start = 1 - 1e-12; /* t has four digits of the duration */
    assert_false(mmpde_estimate_misses(estimate, 1e-3));
}

static void a_derivative_must_be_confirmed(void **state) {
    (void)state;
    const double bounds[] = {0.1, 0.5, 2, INFINITY};
    for (int i = 0; i < 4; i++) {
        struct mmpde_estimate estimate = after(MMPDE_SOURCE_TOL, MMPDE_CHECK_COARSER, bounds[i]);
        assert_int_equal(mmpde_estimate_refutes(estimate), i == 2);
        estimate.only_derivative = true;
        assert_int_equal(mmpde_estimate_refutes(estimate), i > 0);
        struct mmpde_plan plan;
        assert_int_equal(mmpde_estimate_next(estimate, false, &plan) == MMPDE_CHECK_NONE, i == 2);
    }
}

static void assert_next(struct mmpde_estimate estimate, enum mmpde_check check, double tol,
                        int cells) {
    struct mmpde_plan plan;
    assert_int_equal(mmpde_estimate_next(estimate, false, &plan), check);
    if (check) {
        assert_near(plan.tol, tol);
        assert_int_equal(plan.cells, cells);
        assert_int_equal(plan.recorded, check == MMPDE_CHECK_RERUN);
    }
}

static void tol_is_tightened_as_the_bound_asks(void **state) {
    (void)state;
    struct mmpde_estimate estimate = after(MMPDE_SOURCE_TOL, MMPDE_CHECK_NONE, INFINITY);
    assert_next(estimate, MMPDE_CHECK_COARSER, 2e-5, -1);
    estimate.plan.tol = 1e-2;
    assert_next(estimate, MMPDE_CHECK_RERUN, 5e-4, -1);
    assert_next(after(MMPDE_SOURCE_TOL, MMPDE_CHECK_COARSER, 4e-6), MMPDE_CHECK_NONE, 0, 0);
    assert_next(after(MMPDE_SOURCE_TOL, MMPDE_CHECK_COARSER, 6e-6), MMPDE_CHECK_RERUN, 1e-7, -1);
    estimate = after(MMPDE_SOURCE_TOL, MMPDE_CHECK_RERUN, 0.1);
    assert_next(estimate, MMPDE_CHECK_RERUN, 1e-9, -1);
    struct mmpde_plan plan;
    assert_int_equal(mmpde_estimate_next(estimate, true, &plan), MMPDE_CHECK_NONE);
    estimate.plan.tol = 2e-12;
    assert_next(estimate, MMPDE_CHECK_NONE, 0, 0);
    estimate.plan.tol = 1e-6;
    estimate.reruns = MMPDE_MOST_RERUNS;
    assert_next(estimate, MMPDE_CHECK_NONE, 0, 0);
}

static void fixed_cells_are_halved_and_then_doubled(void **state) {
    (void)state;
    struct mmpde_estimate estimate = after(MMPDE_SOURCE_HIGH_ORDER, MMPDE_CHECK_NONE, INFINITY);
    assert_next(estimate, MMPDE_CHECK_COARSER, 2e-5, 50);
    estimate.dimension = 2;
    assert_next(estimate, MMPDE_CHECK_COARSER, 2e-5, 25);
    estimate.dimension = 1;
    estimate.cells = 7;
    assert_next(estimate, MMPDE_CHECK_FINER, 2.5e-7, 14);
    assert_next(after(MMPDE_SOURCE_HIGH_ORDER, MMPDE_CHECK_COARSER, 1e-3), MMPDE_CHECK_FINER,
                2.5e-7, 200);
    assert_next(after(MMPDE_SOURCE_LOW_ORDER, MMPDE_CHECK_COARSER, 1e-3), MMPDE_CHECK_NONE, 0, 0);
    assert_next(after(MMPDE_SOURCE_HIGH_ORDER, MMPDE_CHECK_FINER, 1e-3), MMPDE_CHECK_NONE, 0, 0);
}

static void cells_are_multiplied_as_far_as_can_be_afforded(void **state) {
    (void)state;
    assert_next(after(MMPDE_SOURCE_REFINED, MMPDE_CHECK_NONE, INFINITY), MMPDE_CHECK_COARSER, 4e-6,
                50);
    assert_next(after(MMPDE_SOURCE_REFINED, MMPDE_CHECK_COARSER, 1.2e-6), MMPDE_CHECK_NONE, 0, 0);
    struct mmpde_estimate estimate = after(MMPDE_SOURCE_REFINED, MMPDE_CHECK_COARSER, 2.51e-5);
    assert_next(estimate, MMPDE_CHECK_RERUN, 1e-6 / 3, 600);
    estimate.affordable = 4;
    assert_next(estimate, MMPDE_CHECK_RERUN, 1e-6 / 3, 200);
    estimate.most_cells = 120;
    assert_next(estimate, MMPDE_CHECK_NONE, 0, 0);
}

static void a_check_that_runs_on_is_given_up(void **state) {
    (void)state;
    assert_false(mmpde_check_is_too_long(MMPDE_CHECK_COARSER, 7000, 1000));
    assert_true(mmpde_check_is_too_long(MMPDE_CHECK_COARSER, 9000, 1000));
    assert_false(mmpde_check_is_too_long(MMPDE_CHECK_RERUN, 9000, 1000));
    assert_false(mmpde_check_is_too_long(MMPDE_CHECK_NONE, 1000000, 1000000));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_fit_leads_unless_a_fair_one_is_much_sooner),
        cmocka_unit_test(readings_follow_the_growth),
        cmocka_unit_test(each_kind_is_followed_to_its_own_depth),
        cmocka_unit_test(a_guard_is_followed_while_it_has_digits),
        cmocka_unit_test(a_lapsed_law_ends_only_a_derivative_that_outran_the_method),
        cmocka_unit_test(a_failure_is_explained_only_near_the_singularity),
        cmocka_unit_test(points_are_extrapolated_and_put_on_walls),
        cmocka_unit_test(changes_must_be_small_and_shrinking),
        cmocka_unit_test(only_a_field_has_noise),
        cmocka_unit_test(the_less_has_moved_the_longer_the_wait),
        cmocka_unit_test(a_stop_is_sought_inside_a_step_only_near_zero),
        cmocka_unit_test(bounds_cover_errors_of_the_order_assumed),
        cmocka_unit_test(an_allowed_bound_keeps_the_bar_within_ten_tols),
        cmocka_unit_test(a_derivative_must_be_confirmed),
        cmocka_unit_test(tol_is_tightened_as_the_bound_asks),
        cmocka_unit_test(fixed_cells_are_halved_and_then_doubled),
        cmocka_unit_test(cells_are_multiplied_as_far_as_can_be_afforded),
        cmocka_unit_test(a_check_that_runs_on_is_given_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
