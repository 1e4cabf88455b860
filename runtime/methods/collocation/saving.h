/* A run's state as bytes, for checkpoints. */
#ifndef MMPDE_COLLOCATION_SAVING_H
#define MMPDE_COLLOCATION_SAVING_H

#include "methods/collocation/leg.h"

/* The `save` of the method. */
void mmpde_collocation_save(void *state, struct mmpde_bytes *saved);
/* Begins a leg from what was saved. Fails where that is not a state of this problem. */
bool mmpde_collocation_restore(struct mmpde_collocation *run, struct mmpde_bytes *saved);

#endif
