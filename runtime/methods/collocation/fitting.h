/* Finds a mesh, and consistent values on it. Both fail with the reason in the notes. */
#ifndef MMPDE_METHODS_COLLOCATION_FITTING_H
#define MMPDE_METHODS_COLLOCATION_FITTING_H

#include "methods/collocation/state.h"

bool mmpde_fit_initial_data(struct mmpde_collocation *self);
/* From the present solution, where a condition or a coefficient may just have jumped. */
bool mmpde_fit_after_switch(struct mmpde_collocation *self);

#endif
