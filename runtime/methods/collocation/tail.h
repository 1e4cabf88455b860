/* Holds still the cells that are far from a singularity. */
#ifndef MMPDE_COLLOCATION_TAIL_H
#define MMPDE_COLLOCATION_TAIL_H

#include "methods/collocation/leg.h"

/* The width beyond which cells are held; it may be infinite. */
double mmpde_tail_reach(const struct mmpde_collocation *run);
/* With `only_still`, holds those of them that are at rest already. */
void mmpde_tail_hold(struct mmpde_collocation *run, bool only_still);

#endif
