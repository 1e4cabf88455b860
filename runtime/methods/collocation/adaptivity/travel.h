/* How the solution as a whole is travelling. The system must have been evaluated at the state, and
 * its fields' gains must be set. */
#ifndef MMPDE_METHODS_COLLOCATION_ADAPTIVITY_TRAVEL_H
#define MMPDE_METHODS_COLLOCATION_ADAPTIVITY_TRAVEL_H

#include "methods/collocation/adaptivity/policy.h"
#include "methods/collocation/system/system.h"

/* The speed c that makes u_t + c u_x least. */
double mmpde_travel_speed(const struct mmpde_system *system);
/* In a run of that length. */
struct mmpde_travel mmpde_measure_travel(struct mmpde_system *system,
                                         const struct mmpde_state *state, double run_length);

#endif
