/* Steps are IDA's, under error control, unless dt is given. Then they are forward Euler's or the
 * backward differentiation formula's of second order, as the scheme prefers. Where the scheme
 * knows its Jacobian only roughly, Newton's corrections are found by GMRES. */
#include "methods/free/march.h"

#include "stepping/krylov.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HALVINGS = 80, CALM_STEPS = 3 };
static const double coarse_step = 0.01; /* the relative error of a fixed step that is remarked */

static bool rates(struct mmpde_march *march, double s, const double *y, double *f) {
    march->effort.residuals++;
    if (!march->kind->rates(march->scheme, march->origin + s, y, f)) {
        return false;
    }
    double sum = 0;
    for (int i = 0; i < march->scheme->size; i++) {
        sum += f[i];
    }
    return isfinite(sum);
}

static bool residual(void *context, double s, const double *y, const double *yp, double *r) {
    struct mmpde_march *march = context;
    if (!rates(march, s, y, r)) {
        return false;
    }
    for (int i = 0; i < march->scheme->size; i++) {
        r[i] = yp[i] - r[i];
    }
    return true;
}

static bool factor(void *context, double cj) {
    struct mmpde_march *march = context;
    march->effort.jacobians++;
    return march->kind->factor(march->scheme, cj);
}

static void solve(void *context, double *b) {
    const struct mmpde_march *march = context;
    march->kind->solve(march->scheme, b);
}

static void weights(void *context, const double *y, double *w) {
    const struct mmpde_march *march = context;
    march->kind->global_sizes(march->scheme, y, w);
    for (int i = 0; i < march->scheme->size; i++) {
        w[i] = 1 / (march->scheme->accuracy * w[i]);
    }
}

static void local_sizes(void *context, const double *y, double *size) {
    const struct mmpde_march *march = context;
    march->kind->local_sizes(march->scheme, y, size);
}

static void copy(const struct mmpde_march *march, double *to, const double *from) {
    memcpy(to, from, (size_t)march->scheme->size * sizeof *to);
}

static double time_of(const struct mmpde_march *march) {
    return march->scheme->spread->task->start + mmpde_march_age(march);
}

static bool make_room(struct mmpde_march *march) {
    struct mmpde_scheme *scheme = march->scheme;
    double **vectors[] = {&march->y,     &march->yp,          &march->before,
                          &march->trial, &march->trial_rates, &march->sizes};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
        *vectors[k] = mmpde_pool_doubles(&scheme->pool, scheme->size);
    }
    const struct mmpde_dae rough = {.size = scheme->size,
                                    .context = march,
                                    .residual = residual,
                                    .factor = factor,
                                    .solve = solve,
                                    .weights = weights};
    march->dae = rough;
    if (!scheme->exact_factors) {
        mmpde_krylov_wrap(&march->dae, &rough, local_sizes, &scheme->pool);
    }
    const bool fixed = !isnan(scheme->spread->task->settings.dt);
    march->stepper = fixed ? NULL : mmpde_stepper_create();
    return !scheme->pool.failed && (fixed || march->stepper);
}

static bool begin(struct mmpde_march *march, struct mmpde_bytes *saved) {
    const struct mmpde_task *task = march->scheme->spread->task;
    const int size = march->scheme->size;
    copy(march, march->y, march->scheme->initial);
    if (saved) {
        mmpde_bytes_get_int(saved, size, size);
        march->origin = mmpde_bytes_get_double(saved);
        march->length = mmpde_bytes_get_double(saved);
        march->at_end = mmpde_bytes_get_int(saved, 0, 1);
        mmpde_bytes_get_doubles(saved, march->y, size);
        mmpde_bytes_get_doubles(saved, march->before, size);
        saved->failed |=
            !(march->origin >= 0 && march->length >= 0) || !rates(march, 0, march->y, march->yp);
        return !saved->failed;
    }
    return rates(march, 0, march->y, march->yp) ||
           mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The equation, a condition or the monitor is undefined for the initial "
                      "data of %s.",
                      march->scheme->spread->field);
}

struct mmpde_march *mmpde_march_create(const struct mmpde_scheme_kind *kind,
                                       struct mmpde_spread *spread, int cells,
                                       struct mmpde_bytes *saved) {
    struct mmpde_march *march = calloc(1, sizeof *march);
    struct mmpde_scheme *scheme = calloc(1, kind->bytes);
    if (!march || !scheme) {
        free(march);
        free(scheme);
        mmpde_fail_memory(spread->task->notes);
        return NULL;
    }
    march->kind = kind;
    march->scheme = scheme;
    scheme->spread = spread;
    scheme->cells = cells;
    scheme->may_rest = !mmpde_spread_reads_time(spread);
    if (kind->init(scheme, saved) && (make_room(march) || mmpde_fail_memory(spread->task->notes)) &&
        begin(march, saved)) {
        return march;
    }
    mmpde_march_release(march);
    return NULL;
}

void mmpde_march_release(struct mmpde_march *march) {
    if (!march) {
        return;
    }
    if (march->stepper) {
        mmpde_stepper_release(march->stepper);
    }
    if (march->kind->release) {
        march->kind->release(march->scheme);
    }
    mmpde_pool_release(&march->scheme->pool);
    free(march->scheme);
    free(march);
}

void mmpde_march_save(const struct mmpde_march *march, struct mmpde_bytes *saved) {
    if (march->kind->save) {
        march->kind->save(march->scheme, saved);
    }
    mmpde_bytes_put_int(saved, march->scheme->size);
    mmpde_bytes_put_double(saved, mmpde_march_age(march));
    mmpde_bytes_put_double(saved, march->length);
    mmpde_bytes_put_int(saved, march->at_end);
    mmpde_bytes_put_doubles(saved, march->y, march->scheme->size);
    mmpde_bytes_put_doubles(saved, march->before, march->scheme->size);
}

static bool stall(struct mmpde_march *march, struct mmpde_notes *notes) {
    march->running = false;
    if (!march->kind->inspect(march->scheme, mmpde_march_age(march), march->y, true, notes)) {
        return false;
    }
    return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                      "No step could be taken beyond t = %.10g. Check that the equation stays "
                      "defined and diffusive there, or try other cells.",
                      time_of(march));
}

/* A step over which nothing changes much. */
static double first_step(struct mmpde_march *march, double remaining) {
    march->kind->local_sizes(march->scheme, march->y, march->sizes);
    double step = isfinite(remaining) ? remaining : INFINITY;
    for (int i = 0; i < march->scheme->size; i++) {
        step = fmin(step, march->sizes[i] / fabs(march->yp[i]));
    }
    return isfinite(step) ? 1e-3 * step : 1;
}

/* The step functions leave their result in `trial`, and its s in `reached`. */
static bool controlled_step(struct mmpde_march *march, double limit, double *reached,
                            struct mmpde_notes *notes) {
    if (!march->running || march->length < 1e-9 * march->s) { /* s is running out of digits */
        march->origin += march->s;
        march->s = 0;
        const double remaining = limit - march->origin;
        const double step =
            march->length > 0 ? fmin(march->length / 10, remaining) : first_step(march, remaining);
        if (!mmpde_stepper_start(march->stepper, &march->dae, march->y, march->yp, step)) {
            return mmpde_fail_memory(notes);
        }
        march->running = true;
    }
    return mmpde_stepper_step(march->stepper, limit - march->origin, reached, march->trial,
                              march->trial_rates) == MMPDE_STEP_TAKEN ||
           stall(march, notes);
}

/* A solution that has moved, and then hardly at all while its age grew severalfold, has come to
 * rest. It is kept so: over still longer steps, rounding would make its mass drift. */
static void watch_for_rest(struct mmpde_march *march) {
    weights(march, march->y, march->sizes);
    double change = 0;
    for (int i = 0; i < march->scheme->size; i++) {
        const double own = fabs(march->y[i] - march->before[i]) * march->sizes[i];
        change = own > change ? own : change;
    }
    march->travelled += change;
    const bool calm = change < 0.1 && change < 1e-4 * march->travelled &&
                      march->length > 0.25 * mmpde_march_age(march);
    march->calm_steps = calm ? march->calm_steps + 1 : 0;
}

static bool resting_step(struct mmpde_march *march, double limit, double *reached,
                         struct mmpde_notes *notes) {
    (void)notes;
    march->running = false;
    *reached = fmin(2 * mmpde_march_age(march), limit) - march->origin;
    copy(march, march->trial, march->y);
    copy(march, march->trial_rates, march->yp);
    return true;
}

/* Past its limit, forward Euler makes the rates change sign and grow from step to step. */
static bool forward_step(struct mmpde_march *march, double length, struct mmpde_notes *notes) {
    const int size = march->scheme->size;
    for (int i = 0; i < size; i++) {
        march->trial[i] = march->y[i] + length * march->yp[i];
    }
    bool stable = rates(march, march->s + length, march->trial, march->trial_rates);
    march->kind->global_sizes(march->scheme, march->y, march->sizes);
    double product = 0;
    double square = 0;
    for (int i = 0; stable && i < size; i++) {
        const double rate = march->yp[i] / march->sizes[i];
        product += rate * march->trial_rates[i] / march->sizes[i];
        square += rate * rate;
    }
    stable = stable && (product >= -square || square * length * length < 1e-24);
    return stable || mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                                "Forward Euler is unstable at t = %.6g with dt = %g. Take a "
                                "smaller dt, or leave it out for implicit steps.",
                                time_of(march), march->scheme->spread->task->settings.dt);
}

/* With w the ratio of this step to the last, the formula is
 *     y' = (y - y_n) (1 + 2 w)/((1 + w) length) - w/(1 + w) (y_n - y_n-1)/last length.
 * A step that Newton's method cannot make is halved. */
static bool backward_step(struct mmpde_march *march, double *length, struct mmpde_notes *notes) {
    const double last = march->length;
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        const double w = last > 0 && *length < 2.5 * last ? *length / last : 0;
        for (int i = 0; i < march->scheme->size; i++) {
            march->trial[i] = march->y[i];
            march->trial_rates[i] =
                w > 0 ? -w / (1 + w) * (march->y[i] - march->before[i]) / last : 0;
        }
        if (mmpde_dae_settle(&march->dae, march->s + *length, *length * (1 + w) / (1 + 2 * w),
                             march->trial, march->trial_rates)) {
            return true;
        }
        *length /= 2;
    }
    return stall(march, notes);
}

/* Steps end at multiples of dt. */
static bool fixed_step(struct mmpde_march *march, double limit, double *reached,
                       struct mmpde_notes *notes) {
    const double dt = march->scheme->spread->task->settings.dt;
    const double next = (floor(mmpde_march_age(march) / dt + 1e-6) + 1) * dt;
    *reached = (next < limit - 1e-6 * dt ? next : limit) - march->origin;
    const double whole = *reached - march->s;
    double length = whole;
    if (!(march->kind->forward_euler ? forward_step(march, length, notes)
                                     : backward_step(march, &length, notes))) {
        return false;
    }
    *reached = length < whole ? march->s + length : *reached;
    march->kind->global_sizes(march->scheme, march->trial, march->sizes);
    double error = 0;
    for (int i = 0; i < march->scheme->size; i++) {
        error += fabs(march->trial_rates[i] - march->yp[i]) * length / (2 * march->sizes[i]);
    }
    if (error > coarse_step * march->scheme->size) {
        mmpde_warn_once(notes,
                        "dt = %g is too long to follow the solution near t = %.6g; leave it out "
                        "to have the steps chosen for tol.",
                        dt, time_of(march));
    }
    return true;
}

bool mmpde_march_step(struct mmpde_march *march) {
    const struct mmpde_task *task = march->scheme->spread->task;
    struct mmpde_notes *notes = task->notes;
    const double limit = task->end - task->start;
    double reached = 0;
    const bool resting = march->calm_steps >= CALM_STEPS;
    if (!(resting          ? resting_step
          : march->stepper ? controlled_step
                           : fixed_step)(march, limit, &reached, notes)) {
        return false;
    }
    if (!march->kind->inspect(march->scheme, march->origin + reached, march->trial, false, notes)) {
        march->running = false;
        return false;
    }
    copy(march, march->before, march->y);
    copy(march, march->y, march->trial);
    copy(march, march->yp, march->trial_rates);
    march->length = reached - march->s;
    march->s = reached;
    march->at_end = reached >= limit - march->origin;
    if (march->stepper && !resting && march->scheme->may_rest) {
        watch_for_rest(march);
    }
    return true;
}

const struct mmpde_solution *mmpde_march_solution(struct mmpde_march *march, double fraction) {
    const struct mmpde_task *task = march->scheme->spread->task;
    const double s = march->s - (1 - fraction) * march->length;
    copy(march, march->trial, march->y);
    if (fraction < 1 && march->running) {
        mmpde_stepper_state(march->stepper, s, march->trial, march->trial_rates);
    }
    for (int i = 0; fraction < 1 && !march->running && i < march->scheme->size; i++) {
        march->trial[i] -= (1 - fraction) * (march->y[i] - march->before[i]);
    }
    const bool at_end = march->at_end && fraction >= 1;
    march->solution =
        (struct mmpde_solution){.t = at_end ? task->end : task->start + (march->origin + s),
                                .s = march->origin + s,
                                .elapsed = fraction * march->length,
                                .at_end = at_end};
    march->kind->show(march->scheme, march->origin + s, march->trial, &march->solution);
    return &march->solution;
}
