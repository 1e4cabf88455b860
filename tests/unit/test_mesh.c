/* The mesh equation on a line, and the laying of a new mesh over an old one. */
#include "compiling.h"
#include "mesh/equation.h"
#include "mesh/regrid.h"

#include <math.h>

enum { CELLS = 9, MORE_CELLS = 23 };

static const double widths[CELLS] = {3, 1, 0.25, 1e-3, 2e-3, 0.1, 0.5, 2, 1.5};
static const double monitor[CELLS] = {1, 2, 30, 1e6, 4e5, 50, 3, 1e-3, 7};

static struct mmpde_mesh_equation new_mover(bool periodic, double sigma, struct mmpde_pool *pool) {
    struct mmpde_mesh_equation mesh = {.periodic = periodic, .mmpde = 6, .sigma = sigma};
    assert_true(mmpde_mesh_equation_init(&mesh, CELLS, pool));
    for (int j = 0; j < CELLS; j++) {
        mesh.monitor[j] = monitor[j];
    }
    mmpde_mesh_equation_smooth(&mesh, widths);
    return mesh;
}

static void smoothing_solves_its_equation(void **state) {
    (void)state;
    const double sigmas[] = {0, 0.2, 6, 500};
    struct mmpde_pool pool = {0};
    for (int i = 0; i < 2 * COUNT(sigmas); i++) {
        const bool periodic = i % 2;
        const double sigma = sigmas[i / 2];
        const double *p = new_mover(periodic, sigma, &pool).smoothed;
        const double beyond[2] = {p[periodic ? CELLS - 1 : 0], p[periodic ? 0 : CELLS - 1]};
        for (int j = 0; j < CELLS; j++) {
            const double before = j > 0 ? p[j - 1] : beyond[0];
            const double after = j < CELLS - 1 ? p[j + 1] : beyond[1];
            expect_close(p[j] - sigma * (before - 2 * p[j] + after), monitor[j],
                         1e-13 * (1 + sigma) * p[j], "(1 - sigma d^2) P");
        }
    }
    mmpde_pool_release(&pool);
}

static void balancing_makes_the_equation_hold(void **state) {
    (void)state;
    struct mmpde_pool pool = {0};
    for (int mmpde = 4; mmpde <= 6; mmpde += 2) {
        struct mmpde_mesh_equation mesh = new_mover(false, 2, &pool);
        const double rates[CELLS] = {0.5, -0.3, 0.05, -1e-4, 1e-4, -0.05, 0.1, -0.5, 0.2};
        double rows[CELLS];
        mesh.mmpde = mmpde;
        mesh.lag = 0.4;
        mmpde_mesh_equation_balance(&mesh, widths, rates);
        mmpde_mesh_equation_rows(&mesh, widths, rates, rows);
        for (int j = 1; j < CELLS; j++) {
            expect_close(rows[j], rows[0], 1e-13, "a cell's row");
        }
    }
    mmpde_pool_release(&pool);
}

static void regrid_widths(const struct mmpde_demand *demand, int cells, int first, double *out) {
    struct mmpde_pool pool = {0};
    struct mmpde_regrid regrid;
    assert_true(mmpde_regrid_init(&regrid, demand, cells, first, &pool));
    mmpde_regrid_sum(&regrid, demand->widths, out);
    mmpde_pool_release(&pool);
}

static void shares_of_one_give_the_mesh_back(void **state) {
    (void)state;
    double shares[CELLS] = {1, 1, 1, 1, 1, 1, 1, 1, 1};
    double found[CELLS];
    for (int first = 0; first < CELLS; first++) {
        regrid_widths(&(struct mmpde_demand){CELLS, first > 0, widths, shares}, CELLS, first,
                      found);
        for (int j = 0; j < CELLS; j++) {
            expect_close(found[j] / widths[(first + j) % CELLS], 1, 1e-14, "a width");
        }
    }
}

/* Its cells span ninety decades, so no sum of widths could tell the narrow ones apart. */
static void a_geometric_mesh_stays_geometric(void **state) {
    (void)state;
    double graded[CELLS];
    double shares[CELLS];
    double found[2 * CELLS];
    for (int j = 0; j < CELLS; j++) {
        graded[j] = pow(1e10, j - CELLS);
        shares[j] = 2;
    }
    regrid_widths(&(struct mmpde_demand){CELLS, false, graded, shares}, 2 * CELLS, 0, found);
    for (int j = 1; j < 2 * CELLS; j++) {
        expect_close(found[j] / found[j - 1], 1e5, 1e-4, "the ratio of neighbours");
    }
}

static void grading_spreads_a_demand_and_keeps_the_length(void **state) {
    (void)state;
    const double even[CELLS] = {1, 1, 1, 1, 1, 1, 1, 1, 1};
    for (int periodic = 0; periodic < 2; periodic++) {
        double shares[CELLS] = {10, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
        double found[MORE_CELLS];
        const struct mmpde_demand demand = {CELLS, periodic, even, shares};
        const double total = mmpde_demand_grade(&demand, 1.5);
        assert_true(shares[0] == 10 && shares[1] > shares[2] && shares[2] > 0.5 && total > 14);
        expect_close(shares[CELLS - 1], periodic ? shares[1] : 0.5, 1e-14, "the last share");
        regrid_widths(&demand, MORE_CELLS, 0, found);
        double length = 0;
        for (int j = 0; j < MORE_CELLS; j++) {
            assert_true(found[j] > 0);
            length += found[j];
        }
        expect_close(length, CELLS, 1e-13, "the length");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smoothing_solves_its_equation),
        cmocka_unit_test(balancing_makes_the_equation_hold),
        cmocka_unit_test(shares_of_one_give_the_mesh_back),
        cmocka_unit_test(a_geometric_mesh_stays_geometric),
        cmocka_unit_test(grading_spreads_a_demand_and_keeps_the_length)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
