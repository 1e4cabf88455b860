/* A system F(s, y, y') = 0 of index one, with its own linear algebra. */
#ifndef MMPDE_STEPPING_DAE_H
#define MMPDE_STEPPING_DAE_H

#include <stdbool.h>

enum mmpde_step_outcome {
    MMPDE_STEP_TAKEN,
    MMPDE_STEP_INACCURATE, /* no step was short enough to meet the weights */
    MMPDE_STEP_DIVERGED,   /* Newton's method did not converge */
    MMPDE_STEP_SINGULAR,   /* the Jacobian could not be factored */
    MMPDE_STEP_UNDEFINED,  /* the residual could not be evaluated */
    MMPDE_STEP_UNSTABLE    /* an explicit step was too long */
};

const char *mmpde_outcome_name(enum mmpde_step_outcome outcome);

struct mmpde_dae {
    int size;
    void *context;
    /* Returns false where F is undefined; the step is then tried again, shorter. */
    bool (*residual)(void *context, double s, const double *y, const double *yp, double *r);
    /* Factors dF/dy + cj dF/dy' at the state of the latest `residual`. False where singular. */
    bool (*factor)(void *context, double cj);
    /* Replaces b with the solution of the factored system. */
    void (*solve)(void *context, double *b);
    /* w[i] = 1/(the error that one step may make in y[i]), or 0 to leave y[i] unchecked. Errors
     * are measured in the maximum norm. */
    void (*weights)(void *context, const double *y, double *w);

    /* Optional: the size of an error e under those weights, where it is not their plain norm. */
    double (*norm)(void *context, const double *e, const double *w);

    /* For Radau's method: `factor`, straight after it, and `solve`, for a complex cj. */
    bool (*factor_pair)(void *context, double real, double imaginary);
    void (*solve_pair)(void *context, double *real, double *imaginary);
    double tol; /* the relative error that the weights stand for */
};

/* Infinite where an entry is not a number. */
double mmpde_dae_norm(const struct mmpde_dae *dae, const double *e, const double *w);

/* Solves F(s, y, yp0 + (y - y0)/delta) = 0 by damped Newton, from y0 and yp0 given in y and yp.
 * With yp0 = 0 this is a backward Euler step, and a tiny delta makes data consistent. With a good
 * yp0 it lets the components faster than 1/delta come to rest, without advancing the others.
 * Where it fails, y and yp are left as they were. */
bool mmpde_dae_settle(const struct mmpde_dae *dae, double s, double delta, double *y, double *yp);

#endif
