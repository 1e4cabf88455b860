/* Newton's method for one implicit step, with a line search on the size of the next correction
 * (Deuflhard's natural monotonicity test), which needs no scale for the residual. */
#include "stepping/dae.h"

#include <math.h>
#include <string.h>

#include "core/pool.h"
#include "linear/vector.h"

enum { MAX_ITERATIONS = 40, MAX_HALVINGS = 12 };

struct settling {
    const struct mmpde_dae *dae;
    double s, delta;
    const double *y0, *yp0;
    double *shift; /* y - y0, kept apart because it may be far below the rounding of y */
    double *y, *yp, *correction, *next, *weights;
};

const char *mmpde_outcome_name(enum mmpde_step_outcome outcome) {
    static const char *const names[] = {"taken",     "time_error", "diverged", "singular_jacobian",
                                        "undefined", "unstable"};
    return names[outcome];
}

double mmpde_dae_norm(const struct mmpde_dae *dae, const double *e, const double *w) {
    return dae->norm ? dae->norm(dae->context, e, w) : mmpde_weighted_norm(e, w, dae->size);
}

/* The residual at shift - damping * correction. */
static bool try_point(const struct settling *at, double damping, double *residual) {
    for (int i = 0; i < at->dae->size; i++) {
        const double shift = at->shift[i] - damping * at->correction[i];
        at->y[i] = at->y0[i] + shift;
        at->yp[i] = at->yp0[i] + shift / at->delta;
    }
    return at->dae->residual(at->dae->context, at->s, at->y, at->yp, residual);
}

static double solve_and_measure(const struct settling *at, double *residual) {
    at->dae->solve(at->dae->context, residual);
    return mmpde_dae_norm(at->dae, residual, at->weights);
}

/* Moves along the correction, and returns the size of the next one; infinite if no move helps. */
static double advance(const struct settling *at, double size) {
    for (int halving = 0; halving <= MAX_HALVINGS; halving++) {
        const double damping = ldexp(1, -halving);
        const double next =
            try_point(at, damping, at->next) ? solve_and_measure(at, at->next) : INFINITY;
        if (next <= (1 - damping / 4) * size || next < 1) {
            for (int i = 0; i < at->dae->size; i++) {
                at->shift[i] -= damping * at->correction[i];
            }
            return next;
        }
    }
    return INFINITY;
}

static bool iterate(const struct settling *at) {
    const struct mmpde_dae *dae = at->dae;
    const size_t bytes = (size_t)dae->size * sizeof(double);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        dae->weights(dae->context, iteration == 0 ? at->y0 : at->y, at->weights);
        if (!try_point(at, 0, at->next) || !dae->factor(dae->context, 1 / at->delta)) {
            return false;
        }
        const double size = solve_and_measure(at, at->next);
        if (isinf(size)) {
            return false;
        }
        memcpy(at->correction, at->next, bytes);
        const double next = advance(at, size);
        if (isinf(next)) {
            return false;
        }
        if (next < 0.1 || (next < 1 && size < 2)) {
            memcpy(at->correction, at->next, bytes);
            return try_point(at, 1, at->next);
        }
    }
    return false;
}

bool mmpde_dae_settle(const struct mmpde_dae *dae, double s, double delta, double *y, double *yp) {
    struct mmpde_pool pool = {0};
    const struct settling at = {.dae = dae,
                                .s = s,
                                .delta = delta,
                                .y0 = y,
                                .yp0 = yp,
                                .shift = mmpde_pool_doubles(&pool, dae->size),
                                .y = mmpde_pool_doubles(&pool, dae->size),
                                .yp = mmpde_pool_doubles(&pool, dae->size),
                                .correction = mmpde_pool_doubles(&pool, dae->size),
                                .next = mmpde_pool_doubles(&pool, dae->size),
                                .weights = mmpde_pool_doubles(&pool, dae->size)};
    const bool settled = !pool.failed && iterate(&at);
    if (settled) {
        memcpy(y, at.y, (size_t)dae->size * sizeof *y);
        memcpy(yp, at.yp, (size_t)dae->size * sizeof *yp);
    }
    mmpde_pool_release(&pool);
    return settled;
}
