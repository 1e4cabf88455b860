/* Finds a mesh and a consistent state to start from, and begins the first leg. */
#ifndef MMPDE_COLLOCATION_START_H
#define MMPDE_COLLOCATION_START_H

#include "methods/collocation/leg.h"

bool mmpde_start_from_data(struct mmpde_collocation *run);
/* Likewise from the present solution, where a condition or a coefficient has just jumped. */
bool mmpde_start_again(struct mmpde_collocation *run);

#endif
