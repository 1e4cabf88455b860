/* One step of a run, with whatever new leg it takes. */
#ifndef MMPDE_COLLOCATION_STRIDE_H
#define MMPDE_COLLOCATION_STRIDE_H

#include "methods/collocation/leg.h"

/* The `step` of the method. */
bool mmpde_collocation_step(void *state, const struct mmpde_forecast *forecast);

#endif
