/* Chooses a leg's Sundman transform. */
#ifndef MMPDE_COLLOCATION_CLOCK_H
#define MMPDE_COLLOCATION_CLOCK_H

#include "methods/collocation/leg.h"

/* 1/g away from singularities. */
double mmpde_clock_calm_rate(const struct mmpde_collocation *run);
/* The system must have been evaluated, and its monitor chosen. */
void mmpde_clock_choose(struct mmpde_collocation *run);
/* The factor by which g differs from what it would be chosen to be now. */
double mmpde_clock_drift(const struct mmpde_collocation *run);

#endif
