/* Modified Newton iteration. IDA's own forgets its rate of convergence whenever the step changes,
 * and trusts an old rate for ever while it does not; here the rate is measured afresh every few
 * steps, and a slow one brings a new Jacobian before it brings a failure. */
#include "stepping/corrector.h"

#include <ida/ida.h>
#include <math.h>

#include "core/simd.h"
#include "linear/vector.h"

enum { MAX_ITERATIONS = 5, MAX_AGE = 3 };
static const double SLOW_RATE = 0.15;
static const double ERROR_LEFT = 0.05; /* of the error that a step may make */
static const double CJ_DRIFT = 0.3;

/* The step's equation: F(s, y0 + e, yp0 + cj e) = 0. */
struct equation {
    double s;
    N_Vector y0, yp0, y, yp, residual;
    const double *weights;
    double *e;
};

static SUNLinearSolver_Type linear_type(SUNLinearSolver solver) {
    (void)solver;
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int linear_setup(SUNLinearSolver solver, SUNMatrix matrix) {
    (void)matrix;
    struct mmpde_corrector *corrector = solver->content;
    const bool regular = corrector->dae.factor(corrector->dae.context, corrector->cj);
    corrector->jacobians++;
    corrector->factored_cj = regular ? corrector->cj : 0;
    return regular ? 0 : 1;
}

static int linear_solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                        sunrealtype tolerance) {
    (void)matrix;
    (void)tolerance;
    const struct mmpde_corrector *corrector = solver->content;
    /* Factors made for another cj err least when the solution is scaled so (Brenan, Campbell and
     * Petzold, Numerical Solution of Initial-Value Problems in Differential-Algebraic Equations).
     */
    N_VScale(2 / (1 + corrector->cj / corrector->factored_cj), b, x);
    corrector->dae.solve(corrector->dae.context, mmpde_vector_data(x));
    return 0;
}

/* e -= correction, and y and yp follow. */
MMPDE_VECTORISED static void correct(const struct equation *equation, double cj, int n) {
    const double *correction = mmpde_vector_data(equation->residual);
    const double *y0 = mmpde_vector_data(equation->y0);
    const double *yp0 = mmpde_vector_data(equation->yp0);
    double *y = mmpde_vector_data(equation->y);
    double *yp = mmpde_vector_data(equation->yp);
    for (int i = 0; i < n; i += MMPDE_LANES) {
        const mmpde_lanes e = MMPDE_LANES_AT(equation->e + i) - MMPDE_LANES_AT(correction + i);
        MMPDE_LANES_AT(equation->e + i) = e;
        MMPDE_LANES_AT(y + i) = MMPDE_LANES_AT(y0 + i) + e;
        MMPDE_LANES_AT(yp + i) = MMPDE_LANES_AT(yp0 + i) + cj * e;
    }
}

static enum mmpde_step_outcome iterate(struct mmpde_corrector *corrector,
                                       const struct equation *equation, bool refactor) {
    const struct mmpde_dae *dae = &corrector->dae;
    double *residual = mmpde_vector_data(equation->residual);
    double last = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        corrector->residuals++;
        if (!dae->residual(dae->context, equation->s,
                           mmpde_vector_data(iteration ? equation->y : equation->y0),
                           mmpde_vector_data(iteration ? equation->yp : equation->yp0), residual)) {
            return MMPDE_STEP_UNDEFINED;
        }
        if (refactor && iteration == 0 && SUNLinSolSetup(corrector->linear, NULL) != 0) {
            return MMPDE_STEP_SINGULAR;
        }
        SUNLinSolSolve(corrector->linear, NULL, equation->residual, equation->residual, 0);
        const double size = mmpde_dae_norm(dae, residual, equation->weights);
        if (isinf(size)) {
            return MMPDE_STEP_DIVERGED;
        }
        correct(equation, corrector->cj, dae->size);

        double rate = 0;
        if (iteration == 0) {
            const double ratio = corrector->cj / corrector->factored_cj;
            corrector->age++;
            rate = corrector->age > MAX_AGE
                       ? 1
                       : corrector->rate * (1 + corrector->age) + fabs(1 - ratio) / (1 + ratio);
            if (size == 0 || (refactor && size < ERROR_LEFT)) {
                corrector->rate = fmin(corrector->rate, SLOW_RATE);
                return MMPDE_STEP_TAKEN;
            }
        } else {
            rate = size / last;
            corrector->rate = rate;
            corrector->fresh_rate = refactor ? rate : corrector->fresh_rate;
            corrector->age = 0;
            /* Rounding stalls the iteration; with new factors a small correction is all noise. */
            if (size < (refactor ? 4 * ERROR_LEFT : 1e-3 * ERROR_LEFT)) {
                corrector->rate = size < 1e-3 * ERROR_LEFT ? fmin(rate, SLOW_RATE / 2) : rate;
                return MMPDE_STEP_TAKEN;
            }
            if (rate > 0.9) {
                return MMPDE_STEP_DIVERGED;
            }
        }
        if (rate < 1 && rate * size <= ERROR_LEFT * (1 - rate)) {
            return MMPDE_STEP_TAKEN;
        }
        last = size;
    }
    return MMPDE_STEP_DIVERGED;
}

static int nonlinear_solve(SUNNonlinearSolver solver, N_Vector y0, N_Vector e, N_Vector weights,
                           sunrealtype tolerance, sunbooleantype call_setup, void *ida) {
    (void)y0;
    (void)tolerance;
    (void)call_setup;
    struct mmpde_corrector *corrector = solver->content;
    struct equation equation = {.weights = mmpde_vector_data(weights), .e = mmpde_vector_data(e)};
    void *user_data = NULL;
    IDAGetNonlinearSystemData(ida, &equation.s, &equation.y0, &equation.yp0, &equation.y,
                              &equation.yp, &equation.residual, &corrector->cj, &user_data);

    if (corrector->attempt_step > 0) {
        const enum mmpde_step_outcome cause =
            corrector->trouble ? corrector->trouble : MMPDE_STEP_INACCURATE;
        mmpde_trace(corrector->trace, "reject cause=%s ds=%.3g correction=%.2g",
                    mmpde_outcome_name(cause), corrector->attempt_step,
                    corrector->attempt_correction);
    }
    const bool stale =
        corrector->rate > SLOW_RATE + 2 * corrector->fresh_rate ||
        fabs(corrector->cj - corrector->factored_cj) > CJ_DRIFT * corrector->factored_cj;
    corrector->trouble = iterate(corrector, &equation, stale);
    if (corrector->trouble == MMPDE_STEP_DIVERGED && !stale) {
        N_VConst(0, e);
        corrector->trouble = iterate(corrector, &equation, true);
    }
    if (corrector->trace) {
        corrector->attempt_step = equation.s - corrector->s_before;
        corrector->attempt_correction =
            mmpde_dae_norm(&corrector->dae, equation.e, equation.weights);
    }
    if (corrector->trouble != MMPDE_STEP_TAKEN) {
        corrector->factored_cj = 0;
        return SUN_NLS_CONV_RECVR;
    }
    return 0;
}

static SUNNonlinearSolver_Type nonlinear_type(SUNNonlinearSolver solver) {
    (void)solver;
    return SUNNONLINEARSOLVER_ROOTFIND;
}

/* IDA offers its residual through this; the iteration calls the DAE's directly. */
static int ignore_system(SUNNonlinearSolver solver, SUNNonlinSolSysFn system) {
    (void)solver;
    (void)system;
    return 0;
}

bool mmpde_corrector_init(struct mmpde_corrector *corrector, SUNContext context) {
    corrector->linear = SUNLinSolNewEmpty(context);
    corrector->nonlinear = SUNNonlinSolNewEmpty(context);
    if (!corrector->linear || !corrector->nonlinear) {
        return false;
    }
    corrector->linear->content = corrector;
    corrector->linear->ops->gettype = linear_type;
    corrector->linear->ops->setup = linear_setup;
    corrector->linear->ops->solve = linear_solve;
    corrector->nonlinear->content = corrector;
    corrector->nonlinear->ops->gettype = nonlinear_type;
    corrector->nonlinear->ops->setsysfn = ignore_system;
    corrector->nonlinear->ops->solve = nonlinear_solve;
    return true;
}

void mmpde_corrector_release(struct mmpde_corrector *corrector) {
    SUNLinSolFreeEmpty(corrector->linear);
    SUNNonlinSolFreeEmpty(corrector->nonlinear);
}
