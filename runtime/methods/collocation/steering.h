/* Chooses a leg's clock and the constants of its mesh equation. */
#ifndef MMPDE_COLLOCATION_STEERING_H
#define MMPDE_COLLOCATION_STEERING_H

#include "methods/collocation/leg.h"

/* Whether a moving mesh would repay its cost. The system must have been evaluated, with rates. */
bool mmpde_steering_wants_motion(struct mmpde_collocation *run);
/* Sets the clock and the monitor for the present state, whose rates are per unit of a clock with
 * that g, and rescales them. */
bool mmpde_steering_choose(struct mmpde_collocation *run, double g);
/* Sets the relaxation, and the weights that keep the present mesh and its motion. With `instant`,
 * the mesh follows the monitor with no lag. */
void mmpde_steering_balance(struct mmpde_collocation *run, bool instant);
/* The width beyond which cells are too far from a singularity to need moving; may be infinite. */
double mmpde_steering_reach(const struct mmpde_collocation *run);
/* Holds those cells as they are; with `only_still`, those of them that are at rest already. */
void mmpde_steering_hold_tail(struct mmpde_collocation *run, bool only_still);
/* The factor by which g differs from what it would be chosen to be now. */
double mmpde_steering_drift(const struct mmpde_collocation *run);

#endif
