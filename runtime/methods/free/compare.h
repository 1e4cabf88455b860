/* The difference between two solutions of one problem on different meshes. */
#ifndef MMPDE_METHODS_FREE_COMPARE_H
#define MMPDE_METHODS_FREE_COMPARE_H

#include "solution/solution.h"

/* Relative to the height and the extent of the first field. */
double mmpde_solutions_differ(const struct mmpde_solution *fine,
                              const struct mmpde_solution *coarse);

#endif
