/* The error that a step may make in each unknown. */
#ifndef MMPDE_COLLOCATION_WEIGHTS_H
#define MMPDE_COLLOCATION_WEIGHTS_H

#include "methods/collocation/system.h"

/* The `weights` of the DAE, from the system's sizes. */
void mmpde_system_weights(void *context, const double *y, double *w);

/* Its `norm` on a moving mesh, which needs the next to have been called on a recent loaded state.
 */
double mmpde_system_norm(void *context, const double *e, const double *w);
void mmpde_system_prepare_norm(struct mmpde_system *system);

#endif
