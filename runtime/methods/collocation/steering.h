/* Chooses the constants of a leg's mesh equation. */
#ifndef MMPDE_COLLOCATION_STEERING_H
#define MMPDE_COLLOCATION_STEERING_H

#include "methods/collocation/leg.h"

/* Sets the clock and the monitor for the present state, whose rates are per unit of a clock with
 * that g, and rescales them. */
bool mmpde_steering_choose(struct mmpde_collocation *run, double g);
/* Sets the relaxation, and the weights that keep the present mesh and its motion. With `instant`,
 * the mesh follows the monitor with no lag. */
void mmpde_steering_balance(struct mmpde_collocation *run, bool instant);
/* Sets the gains that make the fields' slopes comparable. */
void mmpde_steering_size_fields(struct mmpde_collocation *run);

/* Whether the mesh closes in on a singularity, rather than following fronts. */
static inline bool mmpde_steering_is_focused(const struct mmpde_collocation *run) {
    return run->levels.closing &&
           (run->system->steering.by_kernel || !mmpde_has_edge(&run->scheme));
}

#endif
