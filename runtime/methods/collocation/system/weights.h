/* The error that a step may make in each unknown. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_WEIGHTS_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_WEIGHTS_H

#include "methods/collocation/system/system.h"

/* From the system's sizes, for a relative error of tol. */
void mmpde_system_weights(const struct mmpde_system *system, double tol, const double *y,
                          double *w);
/* On a moving mesh the norm needs the next to have been called, on a recent placed state. */
double mmpde_system_norm(const struct mmpde_system *system, const double *e, const double *w);
void mmpde_system_prepare_norm(struct mmpde_system *system);

#endif
