/* Error-controlled steps of a DAE: by SUNDIALS IDA, or by Radau IIA for one that offers complex
 * factors. Nothing outside this folder knows IDA. */
#ifndef MMPDE_STEPPING_STEPPER_H
#define MMPDE_STEPPING_STEPPER_H

#include "stepping/dae.h"

enum mmpde_step_outcome {
    MMPDE_STEP_TAKEN,
    MMPDE_STEP_INACCURATE, /* no step was short enough to meet the weights */
    MMPDE_STEP_DIVERGED,   /* Newton's method did not converge */
    MMPDE_STEP_SINGULAR,   /* the Jacobian could not be factored */
    MMPDE_STEP_UNDEFINED   /* the residual could not be evaluated */
};

struct mmpde_stepper;

struct mmpde_stepper *mmpde_stepper_create(void);
void mmpde_stepper_release(struct mmpde_stepper *stepper);

/* Starts afresh at s = 0 from consistent y and yp. The DAE is copied, and its size may differ
 * from the last one's. Returns false where memory ran out. */
bool mmpde_stepper_start(struct mmpde_stepper *stepper, const struct mmpde_dae *dae,
                         const double *y, const double *yp, double first_step);
/* Takes one step, which ends at or before `limit` (which may be infinite), and gives its end. */
enum mmpde_step_outcome mmpde_stepper_step(struct mmpde_stepper *stepper, double limit, double *s,
                                           double *y, double *yp);
/* The state at an s within the last step. */
void mmpde_stepper_state(struct mmpde_stepper *stepper, double s, double *y, double *yp);

/* After a start, for fast waves that nothing damps: only order 2 is stable for them at any step. */
void mmpde_stepper_keep_to_order_two(struct mmpde_stepper *stepper);

/* The order of the last step. */
int mmpde_stepper_order(const struct mmpde_stepper *stepper);

/* Totals over all starts. */
long mmpde_stepper_residuals(const struct mmpde_stepper *stepper);
long mmpde_stepper_jacobians(const struct mmpde_stepper *stepper);

#endif
