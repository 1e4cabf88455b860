/* The difference between two solutions with free boundaries, on different meshes. */
#ifndef MMPDE_SOLUTION_FRONTS_H
#define MMPDE_SOLUTION_FRONTS_H

#include "solution/solution.h"

/* Relative to the height and the extent of the first field. */
double mmpde_fronts_difference(const struct mmpde_solution *fine,
                               const struct mmpde_solution *coarse);

#endif
