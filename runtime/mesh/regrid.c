/* De Boor's equidistribution, with the new widths growing geometrically inside each old cell, so
 * that a graded mesh stays graded. Shares of 1 give the old mesh back. */
#include "mesh/regrid.h"

#include <math.h>

/* Beyond an end, the cell at that end stands in. */
static int neighbour(const struct mmpde_demand *demand, int cell, int direction) {
    const int next = cell + direction;
    if (demand->periodic) {
        return (next + demand->cells) % demand->cells;
    }
    return next < 0 || next == demand->cells ? cell : next;
}

static double wanted_width(const struct mmpde_demand *demand, int cell) {
    return demand->widths[cell] / demand->shares[cell];
}

double mmpde_demand_grade(const struct mmpde_demand *demand, double ratio) {
    const int n = demand->cells;
    const double *h = demand->widths;
    const double slope = (ratio - 1) / (ratio + 1);
    for (int direction = -1; direction <= 1; direction += 2) {
        for (int i = 0; i < (demand->periodic ? 2 * n : n); i++) {
            const int j = direction > 0 ? i % n : n - 1 - i % n;
            const int behind = neighbour(demand, j, -direction);
            const double most = wanted_width(demand, behind) + slope * (h[j] + h[behind]);
            demand->shares[j] = fmax(demand->shares[j], h[j] / most);
        }
    }
    double total = 0;
    for (int j = 0; j < n; j++) {
        total += demand->shares[j];
    }
    return total;
}

/* The fraction of a cell's width that holds that fraction of its share. */
static double place_in_cell(const struct mmpde_demand *demand, int cell, double fraction) {
    const int before = neighbour(demand, cell, -1);
    const int after = neighbour(demand, cell, 1);
    const double span = before == cell || after == cell ? 1 : 2;
    const double growth = log(wanted_width(demand, after) / wanted_width(demand, before)) / span;
    return fabs(growth) < 1e-9 ? fraction : expm1(growth * fraction) / expm1(growth);
}

bool mmpde_regrid_init(struct mmpde_regrid *regrid, const struct mmpde_demand *demand, int cells,
                       int first, struct mmpde_pool *pool) {
    const int n = demand->cells;
    *regrid = (struct mmpde_regrid){cells, n, mmpde_pool_take(pool, cells + 1, sizeof(int)),
                                    mmpde_pool_doubles(pool, cells + 1)};
    if (pool->failed) {
        return false;
    }
    double total = 0;
    for (int j = 0; j < n; j++) {
        total += demand->shares[j];
    }
    int old = first;
    double passed = 0;
    for (int i = 0; i < cells; i++) {
        const double target = total * i / cells;
        while (old < first + n - 1 && passed + demand->shares[old % n] <= target) {
            passed += demand->shares[old++ % n];
        }
        regrid->cell[i] = old;
        regrid->theta[i] =
            place_in_cell(demand, old % n, fmin(1, (target - passed) / demand->shares[old % n]));
    }
    regrid->cell[cells] = first + n - 1;
    regrid->theta[cells] = 1;
    return true;
}

void mmpde_regrid_sum(const struct mmpde_regrid *regrid, const double *old, double *sums) {
    for (int i = 0; i < regrid->cells; i++) {
        sums[i] = 0;
        for (int j = regrid->cell[i]; j <= regrid->cell[i + 1]; j++) {
            const double from = j == regrid->cell[i] ? regrid->theta[i] : 0;
            const double to = j == regrid->cell[i + 1] ? regrid->theta[i + 1] : 1;
            sums[i] += (to - from) * old[j % regrid->old_cells];
        }
    }
}
