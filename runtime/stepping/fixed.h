/* Steps of a given length, for a system of the form y' - f(s, y) = 0: by forward Euler, or by the
 * backward differentiation formula of second order. The calls are the stepper's. */
#ifndef MMPDE_STEPPING_FIXED_H
#define MMPDE_STEPPING_FIXED_H

#include "core/pool.h"
#include "stepping/dae.h"

/* A zeroed one is ready to start. */
struct mmpde_fixed_steps {
    struct mmpde_dae dae;
    struct mmpde_pool pool;
    bool forward;
    double s, step; /* the end and the length of the last step; both are 0 before any */
    double error;   /* its mean estimated error, under the weights */
    double *y, *yp, *before, *trial_y, *trial_yp, *weights, *zero;
    long residual_count;
};

bool mmpde_fixed_start(struct mmpde_fixed_steps *fixed, bool forward, const struct mmpde_dae *dae,
                       const double *y);
/* Steps to the limit, or part of the way where Newton's method cannot go so far. */
enum mmpde_step_outcome mmpde_fixed_step(struct mmpde_fixed_steps *fixed, double limit);
void mmpde_fixed_state(const struct mmpde_fixed_steps *fixed, double s, double *y, double *yp);

#endif
