/* The moving mesh equations of Huang, Ren and Russell, in three-point differences.
 * A ring has as many nodes as cells; an interval has one more. */
#ifndef MMPDE_MESH_MMPDES_H
#define MMPDE_MESH_MMPDES_H

#include "linear/dual.h"

/* A mesh in motion. Rates are taken in Sundman time, and cell j lies to the right of node j. */
struct mmpde_motion {
    int cells;
    bool periodic;
    int equation; /* 1 to 6, MMPDE_MESH_SMOOTHED, or 0 to keep the proportions */
    double gamma; /* of the smoothed equation */
    struct mmpde_dual relaxation_rate;                            /* g/tau */
    const struct mmpde_dual *speeds, *node_monitor;               /* [nodes] */
    const struct mmpde_dual *widths, *width_rates, *cell_monitor; /* [cells] */
    const struct mmpde_dual *loads;                               /* [cells]: M h */
    const struct mmpde_dual *load_rates; /* [cells], for equations 1 and 2 */
};

/* Fills rows[i] for each node i that is not an end. `terms` has room for twice the nodes. */
void mmpde_motion_rows(struct mmpde_tape *tape, const struct mmpde_motion *motion,
                       struct mmpde_dual *terms, struct mmpde_dual *rows);

#endif
