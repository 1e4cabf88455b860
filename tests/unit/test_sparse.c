/* Sparse solves, against products with a known solution. */
#include "linear/sparse.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

enum { SIDE = 16, NODES = SIDE * SIDE, TRIANGLES = 2 * (SIDE - 1) * (SIDE - 1) };

struct system {
    struct mmpde_pool pool;
    struct mmpde_pattern pattern;
    struct mmpde_sparse matrix;
    int corners[TRIANGLES][3];
    double wanted[NODES], b[NODES], x[NODES];
};

static int set_up(void **state) {
    struct system *system = *state = test_calloc(1, sizeof *system);
    for (int t = 0; t < TRIANGLES; t++) {
        const int first = t / 2 + t / 2 / (SIDE - 1);
        system->corners[t][0] = first;
        system->corners[t][1] = first + (t % 2 ? 1 : SIDE);
        system->corners[t][2] = first + SIDE + 1;
    }
    return !mmpde_pattern_init(&system->pattern, NODES, TRIANGLES, 3, system->corners[0],
                               &system->pool) ||
           !mmpde_sparse_init(&system->matrix, &system->pattern, &system->pool);
}

static int tear_down(void **state) {
    struct system *system = *state;
    mmpde_sparse_release(&system->matrix);
    mmpde_pattern_release(&system->pattern);
    mmpde_pool_release(&system->pool);
    test_free(system);
    return 0;
}

/* Assembles a matrix whose coefficients vary with `phase`, and its product with `wanted`. */
static void assemble(struct system *system, double off_diagonal, double skew, double phase) {
    mmpde_sparse_clear(&system->matrix);
    memset(system->b, 0, sizeof system->b);
    for (int i = 0; i < NODES; i++) {
        system->wanted[i] = sin(i + phase);
    }
    for (int k = 0; k < 9 * TRIANGLES; k++) {
        const int t = k / 9;
        const int row = system->corners[t][k / 3 % 3];
        const int column = system->corners[t][k % 3];
        const double entry = exp(3 * sin(t * phase)) *
                             (row == column ? 2.001 : off_diagonal + (row < column ? skew : 0));
        system->matrix.values[system->pattern.slots[k]] += entry;
        system->b[row] += entry * system->wanted[column];
    }
}

static void check(const struct system *system, const double *x) {
    for (int i = 0; i < NODES; i++) {
        assert_true(fabs(x[i] - system->wanted[i]) < 1e-8);
    }
}

static void a_changing_matrix_is_solved(void **state) {
    struct system *system = *state;
    for (int k = 0; k < 30; k++) {
        assemble(system, -1, 0, 1e-6 * pow(1.7, k));
        assert_true(mmpde_sparse_solve_definite(&system->matrix, system->b, system->x));
        check(system, system->x);
    }
}

static void a_mass_matrix_needs_no_factors(void **state) {
    struct system *system = *state;
    assemble(system, 1, 0, 0.7);
    assert_true(mmpde_sparse_solve_mass(&system->matrix, system->b, system->x));
    check(system, system->x);
    assert_null(system->matrix.factors);
}

static void an_unsymmetric_matrix_is_solved(void **state) {
    struct system *system = *state;
    assemble(system, -1, 3, 1e-3);
    assert_true(mmpde_sparse_factor(&system->matrix, false));
    mmpde_sparse_solve(&system->matrix, system->b);
    check(system, system->b);
    mmpde_sparse_clear(&system->matrix);
    assert_false(mmpde_sparse_factor(&system->matrix, false));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_changing_matrix_is_solved, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_mass_matrix_needs_no_factors, set_up, tear_down),
        cmocka_unit_test_setup_teardown(an_unsymmetric_matrix_is_solved, set_up, tear_down)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
