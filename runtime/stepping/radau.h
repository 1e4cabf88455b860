/* Error-controlled steps by the Radau IIA method of order 5, for equations whose fast modes are
 * undamped waves. IDA's formulas above order 2 make those grow, whatever the step; this method is
 * stable for them, and damps the ones that a step does not resolve. The calls are the stepper's. */
#ifndef MMPDE_STEPPING_RADAU_H
#define MMPDE_STEPPING_RADAU_H

#include "core/pool.h"
#include "core/trace.h"
#include "stepping/dae.h"

enum { MMPDE_STAGES = 3 };

/* A zeroed one is ready to start. */
struct mmpde_radau {
    struct mmpde_dae dae;
    struct mmpde_pool pool;
    const struct mmpde_trace *trace;
    double error;              /* of the last step, over what is allowed */
    double s, step, next_step; /* the last step ended at s */
    double factored_step;      /* 0 where there are no factors worth keeping */
    double rate;               /* of Newton's iteration, as last measured */
    double *y, *weights;       /* at s */
    double *rises[MMPDE_STAGES], *last_rises[MMPDE_STAGES]; /* of the stages over a step's start */
    double *residuals[MMPDE_STAGES], *trial_y, *trial_yp;
    long residual_count, jacobian_count;
};

bool mmpde_radau_start(struct mmpde_radau *radau, const struct mmpde_dae *dae, const double *y,
                       const double *yp, double first_step);
enum mmpde_step_outcome mmpde_radau_step(struct mmpde_radau *radau, double limit);
void mmpde_radau_state(const struct mmpde_radau *radau, double s, double *y, double *yp);

#endif
