/* The solution as the driver is shown it. */
#ifndef MMPDE_COLLOCATION_VIEW_H
#define MMPDE_COLLOCATION_VIEW_H

#include "methods/collocation/leg.h"

/* The `solution` of the method. */
const struct mmpde_solution *mmpde_collocation_solution(void *state, double fraction);

#endif
