/* How the solution as a whole is travelling. Each of these needs an evaluated system. */
#ifndef MMPDE_COLLOCATION_PATTERN_H
#define MMPDE_COLLOCATION_PATTERN_H

#include "methods/collocation/leg.h"

/* The speed c that makes u_t + c u_x least. */
double mmpde_pattern_speed(const struct mmpde_system *system);
bool mmpde_pattern_wants_motion(struct mmpde_collocation *run);

#endif
