/* Evaluates a system: first what follows from the values, then, once g is known, the rest. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_RESIDUAL_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_RESIDUAL_H

#include "methods/collocation/system/system.h"

/* The fields' derivatives at every site, and the reductions. False if a width is not positive. */
bool mmpde_system_load(struct mmpde_system *system, const struct mmpde_state *state);
/* The residual of the loaded state. Returns false where an entry is not finite. */
bool mmpde_system_residual(struct mmpde_system *system, double g, double *r);

/* Loads a state, and finds every input of the equations and of the mesh equation. */
bool mmpde_system_evaluate(struct mmpde_system *system, const struct mmpde_state *state);
/* The same for the state that its rates lead to, that much later in s. */
void mmpde_system_look_ahead(struct mmpde_system *system, const struct mmpde_state *state,
                             double step);

#endif
