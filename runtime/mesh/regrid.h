/* Lays a new mesh over an old one. The new nodes are given as places in the old cells, so that
 * nothing depends on x, which runs out of digits in a narrow peak. */
#ifndef MMPDE_MESH_REGRID_H
#define MMPDE_MESH_REGRID_H

#include "core/pool.h"

/* What is wanted of each old cell. */
struct mmpde_demand {
    int cells;
    bool periodic;
    const double *widths;
    double *shares; /* how many new cells it should become */
};

/* New node i stands at the fraction theta[i] in [0, 1] of old cell cell[i] modulo old_cells. */
struct mmpde_regrid {
    int cells, old_cells;
    int *cell;
    double *theta;
};

/* Raises shares until neighbouring new cells differ by about `ratio` at most. Returns their sum. */
double mmpde_demand_grade(const struct mmpde_demand *demand, double ratio);
/* Divides the shares equally among `cells` new cells, starting from old node `first`. */
bool mmpde_regrid_init(struct mmpde_regrid *regrid, const struct mmpde_demand *demand, int cells,
                       int first, struct mmpde_pool *pool);
/* Sums, over each new cell, a quantity that is spread evenly in each old one: widths, or their
 * rates. */
void mmpde_regrid_sum(const struct mmpde_regrid *regrid, const double *old, double *sums);

#endif
