/* The integrator's rules on numbers alone, and the integrator itself under every method. */
#include "compiling.h"
#include "core/posedness.h"
#include "integrator/clock.h"
#include "integrator/consistency.h"
#include "integrator/control.h"
#include "integrator/integrator.h"
#include "methods/collocation/collocation.h"
#include "methods/differences/differences.h"
#include "methods/table.h"
#include "solution/curve.h"

#include <string.h>

static const struct mmpde_forecast NO_FORECAST = {INFINITY};

/* ---- Rules ---- */

/* An error of step_tol in each e-fold of the time left moves T by that share of it. */
static void eased_errors_add_up_to_little(void **state) {
    (void)state;
    double shift = 0;
    for (int fold = 0; fold < 200; fold++) {
        shift += mmpde_eased_step_tol(1e-9, 1, 1, exp(-fold)) * exp(-fold);
    }
    assert_true(shift < 2e-9);
    assert_true(mmpde_eased_step_tol(1e-9, 1e-7, 1, INFINITY) == 1e-9);
    assert_true(mmpde_eased_step_tol(1e-9, 1e-7, 1, 1e-30) == 1e-7);
}

static void the_typical_step_rises_at_once_and_falls_slowly(void **state) {
    (void)state;
    assert_true(mmpde_next_typical_step(1, 3, 50) == 3);
    assert_true(mmpde_next_typical_step(1, 1e-6, 50) < mmpde_next_typical_step(1, 1e-6, 0));
    assert_true(mmpde_next_typical_step(1, 1e-6, 50) > 0.5);
    expect_close(mmpde_typical_step_share(1e-12), 1e-2, 1e-12, "a step of order 5");
    assert_true(mmpde_longest_step(7, true) < mmpde_longest_step(7, false));
    assert_true(mmpde_longest_step(7, false) < 7);
}

static void a_clock_wears_out_by_drift_or_by_digits(void **state) {
    (void)state;
    assert_false(mmpde_clock_is_stale(2, 1e4));
    assert_true(mmpde_clock_is_stale(100, 1) && mmpde_clock_is_stale(1, 1e10));
}

static void undamped_waves_get_a_formula_that_is_stable_for_them(void **state) {
    (void)state;
    assert_int_equal(mmpde_first_formula(false, false, true), MMPDE_BDF);
    assert_int_equal(mmpde_first_formula(true, false, true), MMPDE_RADAU);
    assert_int_equal(mmpde_first_formula(true, true, false), MMPDE_BDF_TO_ORDER_2);
}

/* The share of 5000 steps that Radau takes, where its steps are `gain` times as long. */
static double radau_share(int bdf_order, double gain) {
    struct mmpde_formula_trial trial = {0};
    enum mmpde_time_formula formula = MMPDE_BDF;
    int by_radau = 0;
    for (int step = 0; step < 5000; step++) {
        by_radau += formula == MMPDE_RADAU;
        formula =
            mmpde_next_formula(&trial, formula, bdf_order, step, formula == MMPDE_RADAU ? gain : 1);
    }
    return by_radau / 5000.0;
}

static void radau_is_kept_only_where_it_pays(void **state) {
    (void)state;
    assert_true(radau_share(MMPDE_FULL_ORDER, 100) == 0);
    assert_true(radau_share(2, 100) > 0.9);
    assert_true(radau_share(2, 3) > 0 && radau_share(2, 3) < 0.05);
}

static double no_sundman(struct mmpde_discretisation *d) {
    (void)d;
    return NAN;
}

/* With 1/g = 1/run + 1/left, s = time/run + log(first left/left). */
static void a_true_forecast_never_drifts(void **state) {
    (void)state;
    const struct mmpde_model model = {0};
    const struct mmpde_task task = {.model = &model};
    const struct mmpde_discretisation_kind kind = {.sundman = no_sundman};
    struct mmpde_discretisation d = {.kind = &kind, .task = &task, .scales = {2, 1, 3}};
    const struct mmpde_clock clock = mmpde_clock_choose(&d);
    for (int decade = 0; decade < 12; decade++) {
        d.scales.time_left = 3 * pow(10, -decade);
        const double time = 3 - d.scales.time_left;
        const double g = mmpde_clock_read(&clock, &d, time / 2 + decade * log(10), time);
        expect_close(mmpde_clock_drift(&clock, g, &d.scales), 1, 1e-12, "the drift");
        assert_true(decade < 2 ||
                    mmpde_clock_drift(&clock, g, &(struct mmpde_time_scales){2, 1, INFINITY}) > 10);
    }
}

static void the_leading_sign_decides_posedness(void **state) {
    (void)state;
    double forward[] = {-1, -2, 1e-6};
    double mixed[] = {-1, 0.5, 0.2};
    double positive[] = {1, 1, 1};
    double negative[] = {-1, -1, -1};
    const struct {
        double *partials[2];
        int order, opposed, point;
    } cases[] = {{{positive, forward}, 2, 0, -1}, {{positive, mixed}, 2, 0, 1},
                 {{negative, forward}, 2, 0, 1},  {{positive, forward}, 2, 1, 1},
                 {{positive, forward}, 4, 0, 1},  {{positive, mixed}, 1, 0, -1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct mmpde_field_form form = {
            .order = cases[i].order, .mass = 0, .principal = 1, .opposed = cases[i].opposed};
        assert_int_equal(mmpde_ill_posed_point(&form, cases[i].partials, 3), cases[i].point);
    }
}

/* ---- Whole runs ---- */

struct fixture {
    struct compiled problem;
    struct mmpde_notes notes;
    struct mmpde_task task;
    struct mmpde_trace trace;
    int steps, switches, model_monitors; /* in the trace */
};

static void count_line(void *context, const char *line) {
    struct fixture *fixture = context;
    fixture->steps += strstr(line, "step t=") == line;
    fixture->switches += strstr(line, "segment cause=switch") == line;
    fixture->model_monitors += strstr(line, "monitor=model") != NULL;
}

static void set_up(struct fixture *fixture, const char *text) {
    *fixture =
        (struct fixture){.problem = compile_problem(text, false), .trace = {count_line, fixture}};
    struct mmpde_task *task = &fixture->task;
    *task = (struct mmpde_task){.model = fixture->problem.model,
                                .constants = fixture->problem.constants,
                                .notes = &fixture->notes,
                                .trace = &fixture->trace};
    task->model->facts.value(
        1, task->constants, NULL,
        (double *[MMPDE_FACT_COUNT]){&task->start, &task->end, &task->dimension});
    mmpde_settings_init(&task->settings);
}

static double mass_of(const struct mmpde_solution *solution) {
    double mass = solution->line ? 0 : solution->scalars[0];
    for (int j = 0; solution->line && j < solution->line->cells; j++) {
        mass += solution->line->values[j] * solution->line->widths[j];
    }
    return mass;
}

#define BRIEF "if(t > 3 and t < 3.001, 1000, 0)*u\ntime from 2 to 5\n"
#define SPREADING                                                                                  \
    "domain x in [-1, 1]\nfield u\nleft free\nright free\ninitial u = 1 - x^2\npde u_t = "         \
    "(u*u_x)_x + "

/* The mass grows by a factor e, in a thousandth of a unit of time. With `resumes` the run is saved
 * and restored after each of the steps that end on a switch. */
static void follow_brief_growth(const char *text, enum mmpde_method_kind kind, bool resumes) {
    struct fixture fixture;
    set_up(&fixture, text);
    fixture.task.settings.cells = kind == MMPDE_METHOD_AUTO ? -1 : 60;
    const struct mmpde_method *method = mmpde_method_for(fixture.task.model, kind);
    void *run = method->start(&fixture.task, NULL);
    assert_non_null(run);
    const double first = mass_of(method->solution(run, 1));
    int steps = 0;
    int landings = 0;
    double elapsed = 0;
    for (; !method->solution(run, 1)->at_end; steps++) {
        assert_true(method->step(run, &NO_FORECAST));
        const double t = method->solution(run, 1)->t;
        const bool landed = fabs(t - 3) < 1e-14 || fabs(t - 3.001) < 1e-14;
        elapsed += method->solution(run, 1)->elapsed;
        landings += landed;
        if (landed && resumes) {
            struct mmpde_bytes saved = {0};
            method->save(run, &saved);
            method->release(run);
            run = method->start(&fixture.task, &saved);
            assert_non_null(run);
            mmpde_bytes_release(&saved);
        }
    }
    assert_true(method->solution(run, 1)->t == 5);
    expect_close(elapsed, 3, 1e-12, "the sum of the steps");
    expect_close(mass_of(method->solution(run, 1)) / first, exp(1), 2e-4, method->name);
    assert_int_equal(landings, 2);
    assert_int_equal(fixture.switches, 2);
    assert_int_equal(fixture.steps, steps);
    method->release(run);
    mmpde_program_free(fixture.problem.program);
}

static void every_method_lands_on_switches_and_on_the_end(void **state) {
    (void)state;
    for (int resumes = 0; resumes < 2; resumes++) {
        follow_brief_growth("scalar u\ninitial u = 2\node u_t = " BRIEF, MMPDE_METHOD_AUTO,
                            resumes);
        follow_brief_growth(CIRCLE "pde u_t = u_xx + " BRIEF, MMPDE_METHOD_AUTO, resumes);
        follow_brief_growth(CIRCLE "pde u_t = u_xx + " BRIEF, MMPDE_METHOD_DIFFERENCES, resumes);
        follow_brief_growth(SPREADING BRIEF, MMPDE_METHOD_LAGRANGIAN, resumes);
        follow_brief_growth(SPREADING BRIEF, MMPDE_METHOD_ELEMENTS, resumes);
    }
}

static void a_resumed_blow_up_follows_the_derived_monitor_at_once(void **state) {
    (void)state;
    const double blow_up_time = 0.08243739689;
    const struct mmpde_method *method = &mmpde_collocation_method;
    struct fixture fixture;
    struct mmpde_bytes saved = {0};
    struct mmpde_forecast forecast = {blow_up_time};
    set_up(&fixture, "domain x in [0, 1]\nfield u\npde u_t = u_xx + u^2\nleft u = 0\n"
                     "right u = 0\ninitial u = 20*sin(pi*x)\n");
    void *run = method->start(&fixture.task, NULL);
    assert_non_null(run);
    while (forecast.time_left > 1e-3) {
        assert_true(method->step(run, &forecast));
        forecast.time_left = blow_up_time - method->solution(run, 1)->t;
    }
    method->save(run, &saved);
    method->release(run);
    fixture.model_monitors = 0;
    run = method->start(&fixture.task, &saved);
    assert_true(run && method->step(run, &forecast));
    assert_true(fixture.model_monitors > 0);
    method->release(run);
    mmpde_bytes_release(&saved);
    mmpde_program_free(fixture.problem.program);
}

static void a_switch_is_found_to_rounding_however_near_to_zero(void **state) {
    (void)state;
    struct fixture fixture;
    struct mmpde_pool pool = {0};
    struct mmpde_switches switches;
    set_up(&fixture, "scalar u\ninitial u = 1\node u_t = if(t < 0, 1, 2) + if(t < 1e-9, 1, 2)\n");
    assert_true(mmpde_switches_init(&switches, &fixture.task, &pool));
    const double first = mmpde_next_switch(&switches, -0.7, 1);
    const double second = mmpde_next_switch(&switches, mmpde_just_after(first), 1);
    assert_true(mmpde_just_before(first) < 0 && mmpde_just_after(first) > 0);
    assert_true(mmpde_just_before(second) < 1e-9 && mmpde_just_after(second) > 1e-9);
    mmpde_pool_release(&pool);
    mmpde_program_free(fixture.problem.program);
}

static void a_point_value_may_be_of_a_higher_order_than_its_field(void **state) {
    (void)state;
    struct fixture fixture;
    set_up(&fixture, "domain x in [0, 1]\nfield u\nscalar a\npde u_t = u_xx\nleft u = 0\n"
                     "right u = 0\node a = at(u_xxxx, 0.4)\ninitial u = x^4*(1 - x)\n");
    const struct mmpde_method *method = &mmpde_collocation_method;
    void *run = method->start(&fixture.task, NULL);
    assert_non_null(run);
    expect_close(method->solution(run, 1)->scalars[0], 24 - 120 * 0.4, 1e-6, "u_xxxx");
    method->release(run);
    mmpde_program_free(fixture.problem.program);
}

/* The integrator takes a step back by copying the earlier values into the present state. */
static void a_step_that_is_taken_back_is_not_shown(void **state) {
    (void)state;
    struct fixture fixture;
    struct mmpde_solution solution = {0};
    set_up(&fixture, CIRCLE "pde u_t = u_xx\n");
    struct mmpde_discretisation *d = mmpde_collocation_discretisation.create(&fixture.task, NULL);
    assert_non_null(d);
    d->kind->show(d, &d->state, &solution);
    const double mass = mass_of(&solution);
    const double value = d->state.y[1];
    d->state.y[1] += 1;
    d->kind->spatial_error(d);
    d->state.y[1] = value;
    d->kind->show(d, &d->state, &solution);
    assert_true(mass_of(&solution) == mass);
    d->kind->release(d);
    mmpde_program_free(fixture.problem.program);
}

/* Newton's method for a steady state needs only a discretisation: one step of endless length. */
static double steady_middle(const struct mmpde_discretisation_kind *kind, int cells) {
    struct fixture fixture;
    struct mmpde_solution solution = {0};
    set_up(&fixture, UNIT_INTERVAL PINNED "pde u_t = u_xx - u + 1\n");
    fixture.task.settings.cells = cells;
    struct mmpde_discretisation *d = kind->create(&fixture.task, NULL);
    assert_non_null(d);
    d->state.g = 1;
    memset(d->state.yp, 0, (size_t)d->size * sizeof *d->state.yp);
    assert_true(mmpde_relax(d, 1e30));
    kind->show(d, &d->state, &solution);
    const struct mmpde_line *line = solution.line;
    int j = 0;
    while (line->x[j + 1] < 0.5) {
        j++;
    }
    const double middle =
        mmpde_curve_at(&(struct mmpde_curve){line->cells, line->terms, line->stride, line->values},
                       (struct mmpde_place){j, 2 * (0.5 - line->x[j]) / line->widths[j] - 1});
    kind->release(d);
    mmpde_program_free(fixture.problem.program);
    return middle;
}

static void a_discretisation_needs_no_clock_and_no_moving_mesh(void **state) {
    (void)state;
    const double exact = 1 - 1 / cosh(0.5);
    expect_close(steady_middle(&mmpde_collocation_discretisation, -1), exact, 1e-9, "collocation");
    expect_close(steady_middle(&mmpde_differences_discretisation, 200), exact, 1e-5, "differences");
}

static void the_first_rates_are_those_at_the_start(void **state) {
    (void)state;
    struct fixture fixture;
    set_up(&fixture,
           "scalar u, v\node u_t^3 = 8*u\node v = u^2\ninitial u = 1\ntrack rate = v_t\n");
    const struct mmpde_method *method = mmpde_method_for(fixture.task.model, MMPDE_METHOD_AUTO);
    void *run = method->start(&fixture.task, NULL);
    assert_non_null(run);
    expect_close(method->solution(run, 1)->scalar_rates[0], 2, 1e-8, "u_t");
    expect_close(method->solution(run, 1)->scalar_rates[1], 4, 1e-8, "v_t");
    method->release(run);
    mmpde_program_free(fixture.problem.program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eased_errors_add_up_to_little),
        cmocka_unit_test(the_typical_step_rises_at_once_and_falls_slowly),
        cmocka_unit_test(a_clock_wears_out_by_drift_or_by_digits),
        cmocka_unit_test(undamped_waves_get_a_formula_that_is_stable_for_them),
        cmocka_unit_test(radau_is_kept_only_where_it_pays),
        cmocka_unit_test(a_true_forecast_never_drifts),
        cmocka_unit_test(the_leading_sign_decides_posedness),
        cmocka_unit_test(every_method_lands_on_switches_and_on_the_end),
        cmocka_unit_test(a_resumed_blow_up_follows_the_derived_monitor_at_once),
        cmocka_unit_test(a_switch_is_found_to_rounding_however_near_to_zero),
        cmocka_unit_test(a_point_value_may_be_of_a_higher_order_than_its_field),
        cmocka_unit_test(a_step_that_is_taken_back_is_not_shown),
        cmocka_unit_test(a_discretisation_needs_no_clock_and_no_moving_mesh),
        cmocka_unit_test(the_first_rates_are_those_at_the_start)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
