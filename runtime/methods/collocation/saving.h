/* The solution as bytes, for checkpoints. */
#ifndef MMPDE_METHODS_COLLOCATION_SAVING_H
#define MMPDE_METHODS_COLLOCATION_SAVING_H

#include "methods/collocation/state.h"

void mmpde_collocation_save(struct mmpde_system *system, const struct mmpde_state *state,
                            const struct mmpde_archive *archive);
/* Replaces the initial data with the saved solution. Fails where that is of another problem. */
bool mmpde_collocation_restore(struct mmpde_collocation *self, struct mmpde_saved *saved);

#endif
