/* A backward Euler step of length h solves F(t + h, y + h v, v) = 0 for the rates v. As h -> 0 it
 * changes only what the constraints demand. For a finite h it gives the rate of every unknown,
 * constrained or not, and with no need to know which are which. */
#include "integrator/consistency.h"

#include "core/pool.h"

#include <string.h>

enum { MOST_ATTEMPTS = 30 };

/* A step in which only the constraints act, as a share of a time scale that may be a poor guess. */
static const double INSTANT = 1e-30;
/* A smaller relative change is that step's own motion. It is undone, so that zero data stay zero.
 */
static const double INSTANT_CHANGE = 1e-18;
/* A first step has order 1, so it is right to tol if it changes y by this times sqrt(tol). */
static const double FIRST_CHANGE = 0.2;
/* Factors on a first step: one that changed y too much aims below the limit next time, and one that
 * could not be evaluated is cut sharply. */
static const double SAFETY = 0.5, RETREAT = 1e-3;

static bool residual(void *context, double s, const double *y, const double *yp, double *r) {
    struct mmpde_discretisation *d = context;
    const struct mmpde_state *now = &d->state;
    const struct mmpde_state state = {now->t + now->g * s, now->age + now->g * s, now->g,
                                      (double *)y, (double *)yp};
    return d->kind->load(d, &state) && d->kind->residual(d, now->g, r);
}

static bool factor(void *context, double cj) {
    struct mmpde_discretisation *d = context;
    return d->kind->factor(d, cj);
}

static void solve(void *context, double *b) {
    struct mmpde_discretisation *d = context;
    d->kind->solve(d, b);
}

static void weights(void *context, const double *y, double *w) {
    struct mmpde_discretisation *d = context;
    d->kind->weights(d, y, w);
}

static double norm(void *context, const double *e, const double *w) {
    struct mmpde_discretisation *d = context;
    return d->kind->norm(d, e, w);
}

struct mmpde_dae mmpde_present_dae(struct mmpde_discretisation *d) {
    return (struct mmpde_dae){.size = d->size,
                              .context = d,
                              .residual = residual,
                              .factor = factor,
                              .solve = solve,
                              .weights = weights,
                              .norm = d->kind->norm ? norm : NULL,
                              .tol = d->step_tol};
}

static void copy(const struct mmpde_discretisation *d, double *to, const double *from) {
    memcpy(to, from, (size_t)d->size * sizeof *to);
}

/* Frees a pool whose arrays may have been loaded, and loads the present state in their place. */
static void release(struct mmpde_discretisation *d, struct mmpde_pool *pool) {
    d->kind->load(d, &d->state);
    mmpde_pool_release(pool);
}

bool mmpde_relax(struct mmpde_discretisation *d, double length) {
    const struct mmpde_dae dae = mmpde_present_dae(d);
    const bool relaxed = mmpde_dae_settle(&dae, 0, length / d->state.g, d->state.y, d->state.yp);
    d->kind->load(d, &d->state);
    return relaxed;
}

/* A step from the present values, of length h in s. */
struct euler_step {
    struct mmpde_discretisation *d;
    struct mmpde_dae dae;
    double h;
    double *rates, *y, *correction, *weights;
};

static struct euler_step euler_step_of(struct mmpde_discretisation *d, double length,
                                       struct mmpde_pool *pool) {
    return (struct euler_step){.d = d,
                               .dae = mmpde_present_dae(d),
                               .h = length / d->state.g,
                               .rates = mmpde_pool_doubles(pool, d->size),
                               .y = mmpde_pool_doubles(pool, d->size),
                               .correction = mmpde_pool_doubles(pool, d->size),
                               .weights = mmpde_pool_doubles(pool, d->size)};
}

static void predict(const struct euler_step *step) {
    for (int i = 0; i < step->dae.size; i++) {
        step->y[i] = step->d->state.y[i] + step->h * step->rates[i];
    }
}

/* One Newton iteration on the rates, with the equations taken at s. */
static bool iterate(const struct euler_step *step, double s) {
    predict(step);
    if (!residual(step->d, s, step->y, step->rates, step->correction) ||
        !factor(step->d, 1 / step->h)) {
        return false;
    }
    solve(step->d, step->correction);
    for (int i = 0; i < step->dae.size; i++) {
        step->rates[i] -= step->correction[i] / step->h;
    }
    return true;
}

/* The largest relative change that the step makes; infinite where it is undefined. */
static double relative_change(const struct euler_step *step) {
    weights(step->d, step->d->state.y, step->weights);
    return mmpde_dae_norm(&step->dae, step->rates, step->weights) * step->h * step->d->step_tol;
}

bool mmpde_impose_constraints(struct mmpde_discretisation *d) {
    struct mmpde_pool pool = {0};
    const struct euler_step step = euler_step_of(d, INSTANT * d->scales.change, &pool);
    bool imposed = false;
    if (!pool.failed) {
        copy(d, step.y, d->state.y);
        copy(d, step.rates, d->state.yp);
        weights(d, step.y, step.weights);
        imposed = mmpde_dae_settle(&step.dae, 0, step.h, step.y, step.rates);
    }
    for (int i = 0; imposed && i < d->size; i++) {
        const double change = fabs(step.y[i] - d->state.y[i]) * step.weights[i] * d->step_tol;
        d->state.y[i] = step.weights[i] > 0 && change < INSTANT_CHANGE ? d->state.y[i] : step.y[i];
    }
    release(d, &pool);
    return imposed;
}

bool mmpde_correct_rates(struct mmpde_discretisation *d, double length) {
    struct mmpde_pool pool = {0};
    const struct euler_step step = euler_step_of(d, length, &pool);
    bool corrected = false;
    if (!pool.failed) {
        copy(d, step.rates, d->state.yp);
        corrected = iterate(&step, step.h) && isfinite(relative_change(&step));
    }
    if (corrected) {
        copy(d, d->state.yp, step.rates);
    }
    release(d, &pool);
    return corrected;
}

/* One iteration is enough unless the equations are nonlinear in the rates. */
static void converge(const struct euler_step *step) {
    predict(step);
    if (residual(step->d, step->h, step->y, step->rates, step->correction)) {
        solve(step->d, step->correction);
        if (mmpde_dae_norm(&step->dae, step->correction, step->weights) > 1) {
            mmpde_dae_settle(&step->dae, step->h, step->h, step->y, step->rates);
        }
    }
}

double mmpde_find_rates(struct mmpde_discretisation *d, double longest) {
    const double wanted = FIRST_CHANGE * sqrt(d->step_tol);
    struct mmpde_pool pool = {0};
    struct euler_step step = euler_step_of(d, fmin(wanted * d->scales.change, longest), &pool);
    double change = INFINITY;
    for (int attempt = 0; !pool.failed && attempt < MOST_ATTEMPTS && change > wanted; attempt++) {
        if (attempt > 0) {
            step.h *= isfinite(change) ? SAFETY * wanted / change : RETREAT;
            d->scales.change = step.h * d->state.g / wanted;
        }
        copy(d, step.rates, d->state.yp);
        change = iterate(&step, step.h) ? relative_change(&step) : INFINITY;
    }
    if (isfinite(change)) {
        converge(&step);
        copy(d, d->state.yp, step.rates);
    }
    release(d, &pool);
    return isfinite(change) ? step.h * d->state.g : NAN;
}

/* Richardson's extrapolation, from that step and one twice as long. */
void mmpde_extrapolate_rates(struct mmpde_discretisation *d, double length) {
    struct mmpde_pool pool = {0};
    const struct euler_step step = euler_step_of(d, 2 * length, &pool);
    if (!pool.failed) {
        copy(d, step.rates, d->state.yp);
        const bool found = iterate(&step, step.h) && isfinite(relative_change(&step));
        for (int i = 0; found && i < d->size; i++) {
            d->state.yp[i] = 2 * d->state.yp[i] - step.rates[i];
        }
    }
    release(d, &pool);
}

void mmpde_look_ahead(struct mmpde_discretisation *d, double later, double length, int iterations,
                      double *y) {
    struct mmpde_pool pool = {0};
    const struct euler_step step = euler_step_of(d, length, &pool);
    copy(d, y, d->state.y);
    for (int i = 0; !pool.failed && i < iterations && iterate(&step, later / d->state.g); i++) {
        predict(&step);
        copy(d, y, step.y);
    }
    release(d, &pool);
}
