/* What has to be known of a problem before its first step. */
#ifndef MMPDE_COLLOCATION_SEEDING_H
#define MMPDE_COLLOCATION_SEEDING_H

#include "methods/collocation/leg.h"

/* From the fitted data: how fluxes and closures are taken, which equations are degenerate, which
 * guards stay clear of zero, and the problem's time scale. The system must then be made anew. */
bool mmpde_seed_choices(struct mmpde_collocation *run);
/* Finds the size that an unknown is about to have, where it starts from nothing. */
void mmpde_seed_levels(struct mmpde_collocation *run);

#endif
