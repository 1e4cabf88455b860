/* C that release 0.1.0 emitted still solves. It brings its own, shorter struct mmpde_model, so
 * under AddressSanitizer a read past that is caught. */
#include "compiling.h"

#include "mmpde/solver.h"

extern const struct mmpde_model mmpde_model; /* tests/fixtures/model-1/string.c */

/* u = sin(pi x) cos(pi c t), here with c = 2 at x = 1/6 and t = 0.75. */
static void a_model_of_version_1_solves(void **state) {
    (void)state;
    const double pi = 3.141592653589793;
    const char *const methods[] = {"collocation", "differences"};
    const char *const cells[] = {"auto", "60"};
    const double tolerances[] = {1e-5, 1e-2};
    assert_int_equal(mmpde_model.version, 1);
    for (int i = 0; i < 2; i++) {
        struct mmpde_solver *solver = mmpde_solver_create(&mmpde_model);
        assert_true(mmpde_solver_set_parameter(solver, "c", 2));
        assert_true(mmpde_solver_set(solver, "method", methods[i]));
        assert_true(mmpde_solver_set(solver, "cells", cells[i]));
        assert_int_equal(mmpde_solver_solve(solver, NULL, NULL)->status, MMPDE_STATUS_FINISHED);
        expect_close(mmpde_solver_evaluate(solver, 0, 0, 1.0 / 6), 0, tolerances[i], methods[i]);
        expect_close(mmpde_solver_evaluate(solver, 1, 0, 1.0 / 6) / pi, 1, tolerances[i],
                     methods[i]);
        mmpde_solver_release(solver);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_model_of_version_1_solves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
