/* Each formula leaves its result in trial_y and trial_yp. Between its ends a step is a straight
 * line, and its error is taken as h |change in y'|/2. */
#include "stepping/fixed.h"

#include <math.h>
#include <string.h>

enum { MOST_HALVINGS = 80 };

/* The two-step formula is unstable where steps keep growing by about this factor, so such a step is
 * taken by backward Euler. */
static const double LONGEST_RATIO = 2.5;

/* f = -F(s, y, 0) */
static bool evaluate(struct mmpde_fixed_steps *fixed, double s, const double *y, double *f) {
    const struct mmpde_dae *dae = &fixed->dae;
    fixed->residual_count++;
    const bool defined = dae->residual(dae->context, s, y, fixed->zero, f);
    for (int i = 0; i < dae->size; i++) {
        f[i] = -f[i];
    }
    return defined;
}

bool mmpde_fixed_start(struct mmpde_fixed_steps *fixed, bool forward, const struct mmpde_dae *dae,
                       const double *y) {
    mmpde_pool_release(&fixed->pool);
    *fixed = (struct mmpde_fixed_steps){
        .dae = *dae, .forward = forward, .residual_count = fixed->residual_count};
    double **vectors[] = {&fixed->y,        &fixed->yp,      &fixed->before, &fixed->trial_y,
                          &fixed->trial_yp, &fixed->weights, &fixed->zero};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
        *vectors[k] = mmpde_pool_doubles(&fixed->pool, dae->size);
    }
    if (fixed->pool.failed) {
        return false;
    }
    memcpy(fixed->y, y, (size_t)dae->size * sizeof *y);
    evaluate(fixed, 0, fixed->y, fixed->yp);
    return true;
}

/* Past its limit, forward Euler makes the rates change sign and grow from step to step. */
static enum mmpde_step_outcome step_forward(struct mmpde_fixed_steps *fixed, double step) {
    const struct mmpde_dae *dae = &fixed->dae;
    for (int i = 0; i < dae->size; i++) {
        fixed->trial_y[i] = fixed->y[i] + step * fixed->yp[i];
    }
    if (!evaluate(fixed, fixed->s + step, fixed->trial_y, fixed->trial_yp)) {
        return MMPDE_STEP_UNSTABLE;
    }
    dae->weights(dae->context, fixed->y, fixed->weights);
    double product = 0;
    double square = 0;
    for (int i = 0; i < dae->size; i++) {
        const double rate = fixed->yp[i] * fixed->weights[i];
        product += rate * fixed->trial_yp[i] * fixed->weights[i];
        square += rate * rate;
    }
    return product >= -square ? MMPDE_STEP_TAKEN : MMPDE_STEP_UNSTABLE;
}

/* With w the ratio of this step to the last, the formula is
 *     y' = (y - y_n) (1 + 2 w)/((1 + w) step) - w/(1 + w) (y_n - y_n-1)/last step. */
static enum mmpde_step_outcome step_backward(struct mmpde_fixed_steps *fixed, double *step) {
    const struct mmpde_dae *dae = &fixed->dae;
    const double last = fixed->step;
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        const double w = *step < LONGEST_RATIO * last ? *step / last : 0;
        for (int i = 0; i < dae->size; i++) {
            fixed->trial_y[i] = fixed->y[i];
            fixed->trial_yp[i] = w > 0 ? -w / (1 + w) * (fixed->y[i] - fixed->before[i]) / last : 0;
        }
        fixed->residual_count++;
        if (mmpde_dae_settle(dae, fixed->s + *step, *step * (1 + w) / (1 + 2 * w), fixed->trial_y,
                             fixed->trial_yp)) {
            dae->weights(dae->context, fixed->trial_y, fixed->weights);
            return MMPDE_STEP_TAKEN;
        }
        *step /= 2;
    }
    return MMPDE_STEP_DIVERGED;
}

enum mmpde_step_outcome mmpde_fixed_step(struct mmpde_fixed_steps *fixed, double limit) {
    const int size = fixed->dae.size;
    double step = limit - fixed->s;
    const enum mmpde_step_outcome outcome =
        fixed->forward ? step_forward(fixed, step) : step_backward(fixed, &step);
    if (outcome != MMPDE_STEP_TAKEN) {
        return outcome;
    }
    fixed->error = 0;
    for (int i = 0; i < size; i++) {
        fixed->error +=
            fabs(fixed->trial_yp[i] - fixed->yp[i]) * fixed->weights[i] * step / (2 * size);
        fixed->before[i] = fixed->y[i];
        fixed->y[i] = fixed->trial_y[i];
        fixed->yp[i] = fixed->trial_yp[i];
    }
    fixed->s = step < limit - fixed->s ? fixed->s + step : limit;
    fixed->step = step;
    return MMPDE_STEP_TAKEN;
}

void mmpde_fixed_state(const struct mmpde_fixed_steps *fixed, double s, double *y, double *yp) {
    const double back = (fixed->s - s) / fixed->step;
    for (int i = 0; i < fixed->dae.size; i++) {
        y[i] = fixed->y[i] - back * (fixed->y[i] - fixed->before[i]);
        yp[i] = fixed->yp[i];
    }
}
