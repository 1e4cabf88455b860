/* The scalars' discretisation from start to end. The data are made consistent, and a look ahead
 * gives a size to each scalar that starts from zero. Both are done again at a switch. */
#include "methods/ode/ode.h"

#include "integrator/consistency.h"
#include "integrator/integrator.h"
#include "methods/ode/system.h"

#include <stdlib.h>
#include <string.h>

/* Steps are cheap here, so they are held well within tol, down to what rounding allows. */
static const double STEP_SHARE = 1e-3, LEAST_STEP_TOL = 2e-15, MOST_EASING = 100;
/* A scalar is given the size that it has after this share of the time scale, if it starts from less
 * than this share of that. */
static const double FLOOR_TIME = 1e-3, NEXT_TO_NOTHING = 1e-6;
/* A scalar that passes through zero keeps the size of its change over this many steps. */
static const double RECENT_STEPS = 10;
static const double LARGEST_NUMBER = 1e303; /* one more step could overflow */

static void release(struct mmpde_discretisation *d) {
    mmpde_pool_release(&mmpde_ode_of(d)->pool);
    free(d);
}

/* The first equation that has no value at the state last tried, or NULL. */
static const struct mmpde_origin *undefined_equation(const struct mmpde_call *odes) {
    for (int i = 0; i < odes->function->output_count; i++) {
        if (!isfinite(odes->values[i][0])) {
            return &odes->function->origins[i];
        }
    }
    return NULL;
}

static void explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome) {
    const struct mmpde_task *task = d->task;
    const struct mmpde_origin *undefined = undefined_equation(&mmpde_ode_of(d)->odes);
    const double t = task->start + d->state.age;
    if (d->state.age == 0 && (undefined || outcome == MMPDE_STEP_SINGULAR)) {
        const struct mmpde_origin *origin = undefined ? undefined : task->model->odes.origins;
        mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "%s:%d:%d: %s", task->model->file_name,
                   origin->line, origin->column,
                   undefined ? "this equation is undefined for the initial data."
                             : "the equations cannot be solved at the start; a scalar with no time "
                               "derivative may need a first guess from 'initial'.");
    } else if (undefined) {
        mmpde_fail(task->notes, MMPDE_FAULT_SOLVER,
                   "The equation on line %d has no value beyond t = %.8g; check the arguments of "
                   "its functions.",
                   undefined->line, t);
    } else {
        mmpde_fail(task->notes, MMPDE_FAULT_SOLVER, "The run has stalled at t = %.8g: %s.", t,
                   outcome == MMPDE_STEP_SINGULAR
                       ? "the equations do not determine every scalar there"
                       : "no step is short enough, so the solution may end or jump there");
    }
}

/* Makes the state consistent, with a size of 1 for each scalar that is zero. One that a constraint
 * takes to zero keeps the size of its guess. */
static bool find_consistent_state(struct mmpde_ode *ode) {
    struct mmpde_discretisation *d = &ode->base;
    for (int i = 0; i < d->size; i++) {
        ode->floors[i] = d->state.y[i] == 0 ? 1 : fabs(d->state.y[i]);
    }
    /* Near an unstable state the rates are small, but a long implicit step would damp the growth
     * that it should follow. So the time scale is no longer than that of the linearised equations.
     */
    d->scales.change = fmin(d->scales.change, 1 / mmpde_ode_fastest_rate(ode));
    bool found = mmpde_impose_constraints(d);
    if (!found) { /* a rate of 0 is no guess where an equation holds its square */
        for (int i = 0; i < d->size; i++) {
            d->state.yp[i] = d->state.g;
        }
        found = mmpde_impose_constraints(d);
    }
    return found && !isnan(mmpde_find_rates(d, INFINITY));
}

/* Each iteration of the look ahead reaches one more scalar that is driven by a power of the last.
 */
static void find_floors(struct mmpde_ode *ode) {
    struct mmpde_discretisation *d = &ode->base;
    const double length = FLOOR_TIME * d->scales.change;
    mmpde_look_ahead(d, length, length, d->size + 1, ode->last_values);
    for (int i = 0; i < d->size; i++) {
        const double ahead = isfinite(ode->last_values[i]) ? fabs(ode->last_values[i]) : 0;
        ode->floors[i] = fabs(d->state.y[i]) < NEXT_TO_NOTHING * ahead ? ahead : 0;
        ode->last_values[i] = d->state.y[i];
    }
}

/* There is no mesh, but the sizes are found afresh wherever the equations may have jumped. */
static enum mmpde_transfer remesh(struct mmpde_discretisation *d, enum mmpde_cause cause) {
    if (cause != MMPDE_CAUSE_SWITCH && cause != MMPDE_CAUSE_CHECKPOINT) {
        return MMPDE_TRANSFER_EXACT;
    }
    if (!find_consistent_state(mmpde_ode_of(d))) {
        explain(d, MMPDE_STEP_SINGULAR);
        return MMPDE_TRANSFER_FAILED;
    }
    find_floors(mmpde_ode_of(d));
    return MMPDE_TRANSFER_VALUES;
}

static bool take_initial_data(struct mmpde_ode *ode) {
    struct mmpde_discretisation *d = &ode->base;
    const struct mmpde_task *task = d->task;
    const struct mmpde_model *model = task->model;
    struct mmpde_call data;
    if (!mmpde_call_init(&data, &model->initial_scalars, task->constants, &ode->uniforms, 1,
                         &ode->pool)) {
        return mmpde_fail_memory(task->notes);
    }
    ode->uniforms.t = task->start;
    mmpde_call_values(&data, 1);
    for (int i = 0; i < d->size; i++) {
        d->state.y[i] = data.values[i][0];
        if (!isfinite(d->state.y[i])) {
            const struct mmpde_origin *origin = &model->initial_scalars.origins[i];
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "%s:%d:%d: the initial value of %s is undefined.", model->file_name,
                              origin->line, origin->column, model->scalars[i].name);
        }
    }
    if (!find_consistent_state(ode)) {
        explain(d, MMPDE_STEP_SINGULAR);
        return false;
    }
    /* Without an end time the first guess of 1 has no units, and the rates know better. */
    double shortest = INFINITY;
    for (int i = 0; isinf(task->end) && i < d->size; i++) {
        if (model->scalars[i].evolves && d->state.y[i] != 0) {
            shortest = fmin(shortest, fabs(d->state.y[i] / d->state.yp[i]));
        }
    }
    if (isfinite(shortest)) {
        d->scales.run = shortest;
        d->scales.change = fmin(shortest, 1 / mmpde_ode_fastest_rate(ode));
    }
    find_floors(ode);
    return true;
}

/* The rates are kept because an equation may have several, as u_t^2 = 1 has. */
static void save(struct mmpde_discretisation *d, const struct mmpde_archive *archive) {
    mmpde_archive_doubles(archive, d->state.y, d->size);
    for (int i = 0; i < d->size; i++) {
        double rate = d->state.yp[i] / d->state.g;
        mmpde_archive_double(archive, archive->reading ? &d->state.yp[i] : &rate);
    }
}

/* Format 1: t, s, a time scale, a flag; the values and rates; two sizes for each scalar. */
static void restore_format_1(struct mmpde_discretisation *d, struct mmpde_saved *saved) {
    mmpde_archive_double(&saved->archive, &saved->age);
    saved->age -= d->task->start;
    mmpde_archive_double(&saved->archive, &saved->s);
    mmpde_archive_double(&saved->archive, &saved->change);
    mmpde_archive_skip(&saved->archive, 1);
    save(d, &saved->archive);
    mmpde_archive_skip(&saved->archive, 2 * d->size);
}

static bool accept(struct mmpde_discretisation *d, double elapsed) {
    struct mmpde_ode *ode = mmpde_ode_of(d);
    const double *y = d->state.y;
    (void)elapsed;
    for (int i = 0; i < d->size; i++) {
        if (fmax(fabs(y[i]), fabs(d->state.yp[i] / d->state.g)) > LARGEST_NUMBER) {
            return mmpde_fail(d->task->notes, MMPDE_FAULT_RANGE,
                              "At t = %.8g, %s or its rate is about to overflow.", d->state.t,
                              d->task->model->scalars[i].name);
        }
        ode->recent_changes[i] = RECENT_STEPS * fabs(y[i] - ode->last_values[i]);
        ode->floors[i] = fabs(y[i]) > ode->floors[i] ? 0 : ode->floors[i];
        ode->last_values[i] = y[i];
    }
    return true;
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    mmpde_ode_load(d, state);
    solution->scalars = state->y;
    solution->scalar_rates = mmpde_ode_of(d)->uniforms.scalar_rates;
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved);

static const struct mmpde_discretisation_kind kind = {.create = create,
                                                      .save = save,
                                                      .release = release,
                                                      .show = show,
                                                      .load = mmpde_ode_load,
                                                      .residual = mmpde_ode_residual,
                                                      .factor = mmpde_ode_factor,
                                                      .solve = mmpde_ode_solve,
                                                      .weights = mmpde_ode_weights,
                                                      .sundman = mmpde_ode_sundman,
                                                      .remesh = remesh,
                                                      .accept = accept,
                                                      .explain = explain};

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved) {
    struct mmpde_ode *ode = calloc(1, sizeof *ode);
    if (!ode) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    struct mmpde_discretisation *d = &ode->base;
    mmpde_discretisation_init(d, &kind, task);
    d->step_tol = d->tightest_step_tol = fmax(STEP_SHARE * task->settings.tol, LEAST_STEP_TOL);
    d->loosest_step_tol = MOST_EASING * d->step_tol;
    if (!(mmpde_ode_init(ode) || mmpde_fail_memory(task->notes)) ||
        !(saved || take_initial_data(ode))) {
        release(d);
        return NULL;
    }
    if (saved && saved->format == 1) {
        restore_format_1(d, saved);
    } else if (saved) {
        save(d, &saved->archive);
    }
    return d;
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return mmpde_integrator_start(&kind, task, saved);
}

const struct mmpde_method mmpde_ode_method = {.name = "ode",
                                              .order = MMPDE_ORDER_FOLLOWS_TOL,
                                              .unknowns = mmpde_pointwise_unknowns,
                                              .start = start,
                                              MMPDE_BY_INTEGRATOR};
