/* The embedding API: parameters, callbacks, threads, and saving and restoring. */
#include "compile.h"
#include "driver/solver.h"

#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const char heat[] = "param p = 2, A = 10*p\n"
                           "domain x in [0, 1]\n"
                           "field u\n"
                           "pde u_t = u_xx + u^p\n"
                           "left u = 0\n"
                           "right u = 0\n"
                           "initial u = A*sin(pi*x)\n"
                           "track mass = integral(u)\n"
                           "set tol = 1e-4\n";
static const double heat_time = 0.08243739689;

static const char decay[] = "domain x in [0, pi]\n"
                            "time to 1\n"
                            "field u\n"
                            "scalar total\n"
                            "pde u_t = u_xx\n"
                            "ode total_t = integral(u)\n"
                            "left u = 0\n"
                            "right u = 0\n"
                            "initial u = sin(x)\n"
                            "initial total = 0\n";

static const char riccati[] = "scalar u\node u_t = u^2\ninitial u = 1\ntrack v = 1/u\n";

struct fixture {
    struct mmpde_program *program;
    const struct mmpde_model *model;
    struct mmpde_solver *solver;
};

static int set_up(void **state) {
    const char *text = *state;
    struct fixture *fixture = test_calloc(1, sizeof *fixture);
    fixture->program = mmpde_compile_text("test.mm", text, strlen(text), NULL);
    fixture->model = mmpde_program_load(fixture->program);
    fixture->solver = fixture->model ? mmpde_solver_create(fixture->model) : NULL;
    *state = fixture;
    return !fixture->solver;
}

static int tear_down(void **state) {
    struct fixture *fixture = *state;
    mmpde_solver_release(fixture->solver);
    mmpde_program_free(fixture->program);
    test_free(fixture);
    return 0;
}

static struct mmpde_solver *solver_of(void **state) {
    return ((struct fixture *)*state)->solver;
}

static void parameters_follow_and_mistakes_change_nothing(void **state) {
    struct mmpde_solver *solver = solver_of(state);
    assert_true(mmpde_solver_set_parameter(solver, "p", 3));
    assert_true(mmpde_solver_parameter(solver, "A") == 30);
    assert_true(mmpde_solver_set_parameter(solver, "A", 7));
    assert_true(mmpde_solver_set_parameter(solver, "p", 4));
    assert_true(mmpde_solver_parameter(solver, "A") == 7);
    assert_false(mmpde_solver_set_parameter(solver, "q", 1));
    assert_false(mmpde_solver_set_parameter(solver, "p", NAN));
    assert_false(mmpde_solver_set(solver, "tolerance", "1e-3"));
    assert_non_null(strstr(mmpde_solver_error(solver), "did you mean 'tol'"));
    const char *const wrong[] = {"0", "-1", "1e-20", "2", "nan", "1e-3x", "", "1,5e-3"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_false(mmpde_solver_set(solver, "tol", wrong[i]));
    }
    assert_false(mmpde_solver_set(solver, "cells", "20.5"));
    assert_true(mmpde_solver_settings(solver)->tol == 1e-4);
    assert_true(mmpde_solver_set(solver, "tol", "1d-7"));
    assert_true(mmpde_solver_settings(solver)->tol == 1e-7);
}

static bool check_decay(void *context, struct mmpde_solver *solver,
                        const struct mmpde_progress *progress) {
    ++*(long *)context;
    assert_true(fabs(mmpde_solver_evaluate(solver, 0, 0, 1) - exp(-progress->t) * sin(1)) < 1e-4);
    assert_false(mmpde_solver_set(solver, "tol", "1e-3"));
    return true;
}

static void the_solution_can_be_read_anywhere(void **state) {
    struct mmpde_solver *solver = solver_of(state);
    const int u = mmpde_solver_field(solver, "u");
    long calls = 0;
    assert_true(isnan(mmpde_solver_evaluate(solver, u, 0, 1)));
    const struct mmpde_result *result = mmpde_solver_solve(solver, check_decay, &calls);
    assert_int_equal(result->status, MMPDE_STATUS_FINISHED);
    assert_int_equal(calls, result->steps);
    for (int i = 0; i <= 31; i++) {
        assert_true(fabs(mmpde_solver_evaluate(solver, u, 0, 0.1 * i) - sin(0.1 * i) / exp(1)) <
                    1e-6);
        assert_true(fabs(mmpde_solver_evaluate(solver, u, 1, 0.1 * i) - cos(0.1 * i) / exp(1)) <
                    1e-4);
    }
    assert_true(fabs(mmpde_solver_scalar(solver, "total") - 2 + 2 / exp(1)) < 3e-6);
    assert_true(isnan(mmpde_solver_evaluate(solver, u, 0, 3.2)));
    assert_true(isnan(mmpde_solver_evaluate(solver, mmpde_solver_field(solver, "v"), 0, 1)));
    assert_true(isnan(mmpde_solver_evaluate_plane(solver, u, 1, 1)));
}

static void *solve_in_thread(void *solver) {
    mmpde_solver_solve(solver, NULL, NULL);
    return NULL;
}

static void two_threads_agree_with_one(void **state) {
    const struct fixture *fixture = *state;
    struct mmpde_solver *solvers[2];
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) {
        solvers[i] = mmpde_solver_create(fixture->model);
        assert_true(mmpde_solver_set_parameter(solvers[i], "p", 2 + i));
        assert_int_equal(pthread_create(&threads[i], NULL, solve_in_thread, solvers[i]), 0);
    }
    for (int i = 0; i < 2; i++) {
        assert_true(mmpde_solver_set_parameter(fixture->solver, "p", 2 + i));
        const struct mmpde_result *alone = mmpde_solver_solve(fixture->solver, NULL, NULL);
        pthread_join(threads[i], NULL);
        assert_int_equal(alone->status, MMPDE_STATUS_SINGULAR);
        assert_true(mmpde_solver_result(solvers[i])->singularity->time == alone->singularity->time);
        mmpde_solver_release(solvers[i]);
    }
}

static bool count_down(void *context, struct mmpde_solver *solver,
                       const struct mmpde_progress *progress) {
    (void)solver;
    (void)progress;
    return --*(int *)context > 0;
}

static void interruptions_change_nothing(void **state) {
    struct mmpde_solver *solver = solver_of(state);
    const double time = mmpde_solver_solve(solver, NULL, NULL)->singularity->time;
    assert_true(mmpde_solver_set(solver, "estimate", "on"));
    int interruptions = 0;
    for (int steps = 97;
         mmpde_solver_solve(solver, count_down, &steps)->status == MMPDE_STATUS_INTERRUPTED;
         steps = 97) {
        assert_non_null(mmpde_solver_record(solver));
        interruptions++;
    }
    assert_true(interruptions > 2);
    assert_true(mmpde_solver_result(solver)->singularity->time == time);
}

/* Moves the run to a new solver every 150 steps, through the checking pass too. */
static void a_restored_run_reaches_the_same_answer(void **state) {
    struct fixture *fixture = *state;
    assert_true(mmpde_solver_set(fixture->solver, "snapshots", "7"));
    for (bool over = false; !over;) {
        over = mmpde_solver_solve(fixture->solver, count_down, &(int){150})->status;
        struct mmpde_bytes saved = {0};
        assert_true(mmpde_solver_save(fixture->solver, &saved));
        mmpde_solver_release(fixture->solver);
        fixture->solver = mmpde_solver_create(fixture->model);
        assert_true(mmpde_solver_restore(fixture->solver, &saved));
        assert_int_equal(saved.cursor, saved.size);
        mmpde_bytes_release(&saved);
    }
    const struct mmpde_result *result = mmpde_solver_solve(fixture->solver, NULL, NULL);
    assert_int_equal(result->status, MMPDE_STATUS_SINGULAR);
    assert_true(fabs(result->singularity->time - heat_time) <= result->singularity->time_error);
    assert_true(result->singularity->time_error <= 1e-3 * heat_time);
    assert_true(fabs(result->fields[0]->rate + 1) < 0.01);
    const struct mmpde_record *record = mmpde_solver_record(fixture->solver);
    assert_int_equal(record->snapshot_count, 7);
    assert_true(fabs(record->snapshots[0].time_left / result->singularity->time - 1) < 1e-7);
}

static void a_run_goes_on_once_its_limit_is_raised(void **state) {
    struct mmpde_solver *solver = solver_of(state);
    assert_true(mmpde_solver_set(solver, "max_steps", "40"));
    assert_int_equal(mmpde_solver_solve(solver, NULL, NULL)->status, MMPDE_STATUS_FAILED);
    assert_int_equal(mmpde_solver_record(solver)->history.rows, 41);
    assert_false(mmpde_solver_adjust(solver, "tol", "1e-3"));
    assert_true(mmpde_solver_adjust(solver, "max_steps", "1e5"));
    const struct mmpde_result *result = mmpde_solver_solve(solver, NULL, NULL);
    assert_true(fabs(result->singularity->time / heat_time - 1) < 1e-4);
}

/* Every truncation is refused; a changed byte may pass, but must do no harm. */
static void damaged_bytes_do_no_harm(void **state) {
    struct mmpde_solver *solver = solver_of(state);
    struct mmpde_bytes saved = {0};
    mmpde_solver_solve(solver, count_down, &(int){3});
    assert_true(mmpde_solver_save(solver, &saved));
    for (size_t i = 0; i < saved.size; i += 1 + saved.size / 400) {
        assert_false(
            mmpde_solver_restore(solver, &(struct mmpde_bytes){saved.data, i, i, 0, false}));
        saved.data[i] ^= 0x5b;
        struct mmpde_bytes damaged = saved;
        if (mmpde_solver_restore(solver, &damaged)) {
            mmpde_solver_solve(solver, count_down, &(int){2});
            mmpde_solver_record(solver);
        }
        saved.data[i] ^= 0x5b;
    }
    mmpde_bytes_release(&saved);
}

#define ON(test, text)                                                                             \
    cmocka_unit_test_prestate_setup_teardown(test, set_up, tear_down, (void *)(text))

int main(void) {
    const struct CMUnitTest tests[] = {ON(parameters_follow_and_mistakes_change_nothing, heat),
                                       ON(the_solution_can_be_read_anywhere, decay),
                                       ON(two_threads_agree_with_one, heat),
                                       ON(interruptions_change_nothing, heat),
                                       ON(interruptions_change_nothing, riccati),
                                       ON(a_restored_run_reaches_the_same_answer, heat),
                                       ON(a_run_goes_on_once_its_limit_is_raised, heat),
                                       ON(damaged_bytes_do_no_harm, riccati),
                                       ON(damaged_bytes_do_no_harm, heat)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
