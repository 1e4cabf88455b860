/* The error that a step may make in each unknown. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_WEIGHTS_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_WEIGHTS_H

#include "methods/collocation/system/system.h"

/* From the system's sizes, for a relative error of tol. */
void mmpde_system_weights(const struct mmpde_system *system, double tol, const double *y,
                          double *w);
/* The norm of an error at fixed x. On a moving mesh it needs the solution's slopes, which
 * mmpde_system_prepare_norm takes from the placed state; those of a recent state will do. */
double mmpde_system_norm(const struct mmpde_system *system, const double *e, const double *w);
void mmpde_system_prepare_norm(struct mmpde_system *system);

#endif
