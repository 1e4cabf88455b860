/* A step is the cubic that satisfies the DAE at Radau's three points. Its Newton matrix splits into
 * one real and one complex system, and its error is judged from the cubic's defect at the start
 * (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8). */
#include "stepping/radau.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/simd.h"

static const double ERROR_LEFT = 0.3;     /* by Newton's iteration, of what a step may make */
static const double ESTIMATE_SHARE = 0.3; /* of tol^(2/3) */
static const double SLOW_RATE = 0.1;      /* of the iteration, which brings new factors */

enum { MAX_ITERATIONS = 9, MAX_FAILURES = 40 };

static const double CUBIC_ERROR =
    0.018; /* the largest |theta (theta - c1) (theta - c2) (theta - 1)| */
static const double INTERPOLATION_SLACK = 60; /* such errors do not add up from step to step */

/* (4 -+ sqrt(6))/10 and 1 */
static const double NODES[MMPDE_STAGES] = {0.15505102572168219, 0.64494897427831781, 1};
/* The eigenvalues of the matrix that takes rises to slopes, its eigenvectors and their inverse. */
static const double REAL_ROOT = 3.63783425274, PAIR_ROOT[2] = {2.68108287363, 3.05043019925};
static const double VECTORS[MMPDE_STAGES][MMPDE_STAGES] = {
    {0.094438762489, -0.141255295021, -0.0300291941051},
    {0.250213122965, 0.204129352294, 0.382942112757},
    {1, 1, 0}};
static const double INVERSE[MMPDE_STAGES][MMPDE_STAGES] = {
    {4.17871859155, 0.327682820761, 0.523376445499},
    {-4.17871859155, -0.327682820761, 0.476623554501},
    {-0.502872634946, 2.57192694986, -0.596039204828}};

/* Lagrange's cubics, which vanish at 0 and at the other nodes, and their slopes. */
static void cubics(double theta, double *values, double *slopes) {
    for (int i = 0; i < MMPDE_STAGES; i++) {
        const double a = NODES[(i + 1) % MMPDE_STAGES];
        const double b = NODES[(i + 2) % MMPDE_STAGES];
        const double norm = NODES[i] * (NODES[i] - a) * (NODES[i] - b);
        values[i] = theta * (theta - a) * (theta - b) / norm;
        slopes[i] = ((theta - a) * (theta - b) + theta * (2 * theta - a - b)) / norm;
    }
}

/* out = base + the sum of factors times rises; with no base, 0. */
MMPDE_VECTORISED static void blend(double *restrict out, const double *base, const double *factors,
                                   double *const *rises, int size) {
    for (int k = 0; k < size; k++) {
        out[k] = factors[0] * rises[0][k] + factors[1] * rises[1][k] + factors[2] * rises[2][k];
    }
    for (int k = 0; base && k < size; k++) {
        out[k] += base[k];
    }
}

MMPDE_VECTORISED static void transform(const double matrix[MMPDE_STAGES][MMPDE_STAGES],
                                       double *const *vectors, int size) {
    double *restrict first = vectors[0];
    double *restrict second = vectors[1];
    double *restrict third = vectors[2];
    for (int k = 0; k < size; k++) {
        const double a = first[k];
        const double b = second[k];
        const double c = third[k];
        first[k] = matrix[0][0] * a + matrix[0][1] * b + matrix[0][2] * c;
        second[k] = matrix[1][0] * a + matrix[1][1] * b + matrix[1][2] * c;
        third[k] = matrix[2][0] * a + matrix[2][1] * b + matrix[2][2] * c;
    }
}

/* The last step's cubic, less its end, at theta. */
static void last_cubic(double theta, double *values, double *slopes) {
    cubics(theta, values, slopes);
    values[MMPDE_STAGES - 1] -= 1;
}

void mmpde_radau_state(const struct mmpde_radau *radau, double s, double *y, double *yp) {
    double values[MMPDE_STAGES];
    double slopes[MMPDE_STAGES];
    last_cubic(1 + (s - radau->s) / radau->step, values, slopes);
    for (int i = 0; i < MMPDE_STAGES; i++) {
        values[i] = s == radau->s ? 0 : values[i];
        slopes[i] /= radau->step;
    }
    blend(y, radau->y, values, radau->last_rises, radau->dae.size);
    blend(yp, NULL, slopes, radau->last_rises, radau->dae.size);
}

bool mmpde_radau_start(struct mmpde_radau *radau, const struct mmpde_dae *dae, const double *y,
                       const double *yp, double first_step) {
    struct mmpde_pool *pool = &radau->pool;
    mmpde_pool_release(pool);
    radau->dae = *dae;
    radau->s = radau->factored_step = 0;
    radau->step = radau->next_step = first_step;
    radau->rate = 1;
    radau->y = mmpde_pool_doubles(pool, dae->size);
    radau->weights = mmpde_pool_doubles(pool, dae->size);
    radau->trial_y = mmpde_pool_doubles(pool, dae->size);
    radau->trial_yp = mmpde_pool_doubles(pool, dae->size);
    for (int i = 0; i < MMPDE_STAGES; i++) {
        radau->rises[i] = mmpde_pool_doubles(pool, dae->size);
        radau->residuals[i] = mmpde_pool_doubles(pool, dae->size);
        radau->last_rises[i] = mmpde_pool_doubles(pool, dae->size);
        for (int k = 0; !pool->failed && k < dae->size; k++) {
            radau->last_rises[i][k] = NODES[i] * first_step * yp[k];
            radau->y[k] = y[k];
        }
    }
    return !pool->failed;
}

/* The DAE's residual on the cubic in hand. */
static bool defect(struct mmpde_radau *radau, double step, double theta, double *residual) {
    const struct mmpde_dae *dae = &radau->dae;
    double values[MMPDE_STAGES];
    double slopes[MMPDE_STAGES];
    cubics(theta, values, slopes);
    for (int i = 0; i < MMPDE_STAGES; i++) {
        slopes[i] /= step;
    }
    blend(radau->trial_y, radau->y, values, radau->rises, dae->size);
    blend(radau->trial_yp, NULL, slopes, radau->rises, dae->size);
    radau->residual_count++;
    return dae->residual(dae->context, radau->s + theta * step, radau->trial_y, radau->trial_yp,
                         residual);
}

static bool has_factors_for(const struct mmpde_radau *radau, double step) {
    return fabs(step - radau->factored_step) < 0.12 * step;
}

static bool factor(struct mmpde_radau *radau, double step) {
    const struct mmpde_dae *dae = &radau->dae;
    radau->jacobian_count++;
    radau->factored_step = step;
    return dae->factor(dae->context, REAL_ROOT / step) &&
           dae->factor_pair(dae->context, PAIR_ROOT[0] / step, PAIR_ROOT[1] / step);
}

/* One iteration on the stages' residuals. Returns the size of its correction. */
static double correct(struct mmpde_radau *radau) {
    const struct mmpde_dae *dae = &radau->dae;
    double *const *corrections = radau->residuals;
    transform(INVERSE, corrections, dae->size);
    dae->solve(dae->context, corrections[0]);
    dae->solve_pair(dae->context, corrections[1], corrections[2]);
    transform(VECTORS, corrections, dae->size);
    double size = 0;
    for (int i = 0; i < MMPDE_STAGES; i++) {
        size = fmax(size, mmpde_dae_norm(dae, corrections[i], radau->weights));
        for (int k = 0; k < dae->size; k++) {
            radau->rises[i][k] -= corrections[i][k];
        }
    }
    return size;
}

static void predict(const struct mmpde_radau *radau, double ahead, double *rise) {
    double values[MMPDE_STAGES];
    double slopes[MMPDE_STAGES];
    last_cubic(1 + ahead / radau->step, values, slopes);
    blend(rise, NULL, values, radau->last_rises, radau->dae.size);
}

static enum mmpde_step_outcome solve_stages(struct mmpde_radau *radau, double step) {
    for (int i = 0; i < MMPDE_STAGES; i++) {
        predict(radau, NODES[i] * step, radau->rises[i]);
    }
    double last = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        for (int i = 0; i < MMPDE_STAGES; i++) {
            if (!defect(radau, step, NODES[i], radau->residuals[i])) {
                return MMPDE_STEP_UNDEFINED;
            }
            if (i == 1 && !has_factors_for(radau, step) && !factor(radau, step)) {
                return MMPDE_STEP_SINGULAR;
            }
        }
        const double size = correct(radau);
        const double rate = iteration > 0 ? size / last : 0.5;
        if (size < 0.2 || (rate < 1 && rate * size < ERROR_LEFT * (1 - rate))) {
            radau->rate = iteration > 1 ? rate : 0;
            return MMPDE_STEP_TAKEN;
        }
        if (isinf(size) || (iteration > 1 && rate > 0.7)) {
            break;
        }
        last = size;
    }
    return MMPDE_STEP_DIVERGED;
}

/* The estimate goes as step^4 where the error goes as step^6, so it is allowed tol^(2/3). */
static double estimate_error(struct mmpde_radau *radau, double step) {
    const struct mmpde_dae *dae = &radau->dae;
    double *error = radau->residuals[0];
    if (!defect(radau, step, 0, error)) {
        return INFINITY;
    }
    dae->solve(dae->context, error);
    return mmpde_dae_norm(dae, error, radau->weights) * cbrt(dae->tol) / ESTIMATE_SHARE;
}

/* That estimate passes over stiff components, which are right at a step's end however long it is.
 * Between the ends they are only as good as a cubic, whose error the last one's miss shows. */
static double interpolation_error(struct mmpde_radau *radau, double step) {
    const struct mmpde_dae *dae = &radau->dae;
    double *miss = radau->residuals[0];
    const double back = radau->step / step;
    if (radau->s == 0) {
        return 0;
    }
    predict(radau, step, miss);
    for (int k = 0; k < dae->size; k++) {
        miss[k] -= radau->rises[MMPDE_STAGES - 1][k];
    }
    const double reach = (1 + back) * (1 + back * (1 - NODES[0])) * (1 + back * (1 - NODES[1]));
    return CUBIC_ERROR / reach * mmpde_dae_norm(dae, miss, radau->weights) / INTERPOLATION_SLACK;
}

static void accept(struct mmpde_radau *radau, double step, double end, double growth) {
    for (int i = 0; i < MMPDE_STAGES; i++) {
        double *rises = radau->rises[i];
        radau->rises[i] = radau->last_rises[i];
        radau->last_rises[i] = rises;
    }
    for (int k = 0; k < radau->dae.size; k++) {
        radau->y[k] += radau->last_rises[MMPDE_STAGES - 1][k];
    }
    /* A step cut short by the limit says nothing against the one that was planned. */
    const double planned = step < radau->next_step && growth >= 1 ? radau->next_step : 0;
    radau->next_step = fmax(planned, growth > 0.97 && growth < 1.25 ? step : growth * step);
    radau->step = step;
    radau->s = end;
    if (radau->rate > SLOW_RATE) {
        radau->factored_step = 0;
    }
}

enum mmpde_step_outcome mmpde_radau_step(struct mmpde_radau *radau, double limit) {
    const struct mmpde_dae *dae = &radau->dae;
    enum mmpde_step_outcome outcome = MMPDE_STEP_INACCURATE;
    dae->weights(dae->context, radau->y, radau->weights);
    for (int failures = 0; failures < MAX_FAILURES; failures++) {
        const bool lands = radau->s + radau->next_step >= limit;
        const double step = lands ? limit - radau->s : radau->next_step;
        const bool stale = has_factors_for(radau, step);
        if (!(step > 8 * DBL_EPSILON * radau->s)) {
            break;
        }
        outcome = solve_stages(radau, step);
        if (outcome != MMPDE_STEP_TAKEN) {
            mmpde_trace(radau->trace, "reject cause=%s ds=%.3g", mmpde_outcome_name(outcome), step);
            radau->next_step = stale ? step : 0.4 * step;
            radau->factored_step = 0;
            continue;
        }
        const double error = fmax(estimate_error(radau, step), interpolation_error(radau, step));
        const double growth = fmax(0.1, fmin(0.85 / sqrt(sqrt(error)), failures > 0 ? 1 : 4));
        if (error <= 1) {
            radau->error = error;
            accept(radau, step, lands ? limit : radau->s + step, growth);
            return MMPDE_STEP_TAKEN;
        }
        outcome = MMPDE_STEP_INACCURATE;
        mmpde_trace(radau->trace, "reject cause=%s ds=%.3g error=%.2g", mmpde_outcome_name(outcome),
                    step, error);
        radau->next_step = growth * step;
    }
    return outcome;
}
