/* The error that a step may make in each unknown. */
#ifndef MMPDE_COLLOCATION_WEIGHTS_H
#define MMPDE_COLLOCATION_WEIGHTS_H

/* The `weights` of the DAE, from the system's sizes. */
void mmpde_system_weights(void *context, const double *y, double *w);

#endif
