/* Where a problem's known expressions do something sudden, found before a mesh can miss it. */
#ifndef MMPDE_MESH_DATA_GRID_H
#define MMPDE_MESH_DATA_GRID_H

#include "core/call.h"

struct mmpde_data_grid {
    const struct mmpde_model *model;
    struct mmpde_uniforms uniforms; /* the start time and the initial scalars */
    struct mmpde_call data, landmarks;
    double left, right;
    /* A fine mesh of the domain, graded towards each zero of a landmark. */
    int cells, capacity;
    double *x;
    double *scratch, *nudged; /* for laying the grid; places beside a 0/0 */
};

/* Data may then be taken at up to `points` places at once. False where memory ran out. The data
 * grid must not move afterwards. */
bool mmpde_data_grid_init(struct mmpde_data_grid *data_grid, const struct mmpde_model *model,
                          const double *constants, double start, int points,
                          struct mmpde_pool *pool);
/* The initial fields, [field][count]. Where they are 0/0, their value close by. */
double *const *mmpde_data_grid_fields(struct mmpde_data_grid *data_grid, const double *x,
                                      int count);

#endif
