/* The run is a chain of legs, each with its own origin of time, so that a step's length keeps its
 * digits however near the singularity. Without a user's g, a leg's clock closes in on the forecast
 * time, which turns a power law into an exponential in s; a new leg begins when the forecast has
 * drifted from the clock, and at every time at which the equations may jump. */
#include "methods/ode/ode.h"

#include "methods/ode/system.h"
#include "methods/saving.h"
#include "stepping/stepper.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAVED_FORMAT = 1, SWITCH_SAMPLES = 4 };

static const double largest_number = 1e303;

struct ode {
    struct mmpde_ode_system system;
    struct mmpde_stepper *stepper;
    struct mmpde_call switches;
    struct mmpde_solution solution;
    struct mmpde_pool pool;
    double *y, *yp, *inner_y, *inner_yp; /* [count + 1] */
    double *rates;                       /* with y, the last good state */
    double t, total_s, elapsed;
    double s, s_before,
        time_before;   /* in the leg: the last step's ends, and the time at its start */
    double time_scale; /* of the next leg */
    bool in_leg, at_switch;
};

static void release(void *state) {
    struct ode *ode = state;
    mmpde_stepper_release(ode->stepper);
    mmpde_pool_release(&ode->pool);
    free(ode);
}

static double step_tolerance(const struct ode *ode, double time_left) {
    const struct mmpde_task *task = ode->system.task;
    const double base = fmax(1e-3 * task->settings.tol, 2e-15);
    /* An error made with little time left can move T only by a share of that time. */
    const double relief = 1e-3 * (ode->t - task->start) / time_left;
    return base * fmax(1, fmin(relief, 100));
}

static bool make_consistent(struct ode *ode) {
    struct mmpde_ode_system *system = &ode->system;
    system->origin = ode->t;
    system->horizon = INFINITY;
    ode->time_scale = mmpde_ode_make_consistent(system, ode->y, ode->rates);
    return !isnan(ode->time_scale);
}

/* The first equation that has no value at the state last tried, or -1. */
static int undefined_equation(const struct mmpde_ode_system *system) {
    for (int i = 0; i < system->count; i++) {
        if (!isfinite(system->odes.values[i][0])) {
            return i;
        }
    }
    return -1;
}

static bool take_initial_data(struct ode *ode) {
    struct mmpde_ode_system *system = &ode->system;
    const struct mmpde_task *task = system->task;
    const struct mmpde_model *model = task->model;
    struct mmpde_call data;
    if (!mmpde_call_init(&data, &model->initial_scalars, task->constants, &system->uniforms, 1,
                         &ode->pool)) {
        return mmpde_fail_memory(task->notes);
    }
    ode->t = system->uniforms.t = task->start;
    mmpde_call_values(&data, 1);
    for (int i = 0; i < system->count; i++) {
        ode->y[i] = data.values[i][0];
        if (!isfinite(ode->y[i])) {
            const struct mmpde_origin *origin = &model->initial_scalars.origins[i];
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "%s:%d:%d: the initial value of %s is undefined.", model->file_name,
                              origin->line, origin->column, model->scalars[i].name);
        }
    }
    if (make_consistent(ode)) {
        return true;
    }
    const int undefined = undefined_equation(system);
    const struct mmpde_origin *origin = &model->odes.origins[undefined < 0 ? 0 : undefined];
    return mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "%s:%d:%d: %s", model->file_name,
                      origin->line, origin->column,
                      undefined < 0 ? "the equations cannot be solved at the start; a scalar with "
                                      "no time derivative may need a first guess from 'initial'."
                                    : "this equation is undefined for the initial data.");
}

static void transfer(struct ode *ode, struct mmpde_bytes *saved, bool saving) {
    const int count = ode->system.count;
    double at_switch = ode->at_switch;
    const struct mmpde_span spans[] = {{&ode->t, 1},
                                       {&ode->total_s, 1},
                                       {&ode->time_scale, 1},
                                       {&at_switch, 1},
                                       {ode->y, count},
                                       {ode->rates, count},
                                       {ode->system.floors, count},
                                       {ode->system.motion, count}};
    mmpde_spans_transfer(spans, sizeof spans / sizeof *spans, saved, saving);
    ode->at_switch = at_switch != 0;
}

static void save(void *state, struct mmpde_bytes *saved) {
    mmpde_bytes_put_int(saved, SAVED_FORMAT);
    transfer(state, saved, true);
}

static bool restore(struct ode *ode, struct mmpde_bytes *saved) {
    mmpde_bytes_get_int(saved, SAVED_FORMAT, SAVED_FORMAT);
    transfer(ode, saved, false);
    return (!saved->failed && isfinite(ode->t) && ode->time_scale > 0) ||
           mmpde_fail(ode->system.task->notes, MMPDE_FAULT_INPUT, "The saved state is damaged.");
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    struct ode *ode = calloc(1, sizeof *ode);
    if (!ode) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    double **arrays[] = {&ode->y, &ode->yp, &ode->inner_y, &ode->inner_yp, &ode->rates};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        *arrays[i] = mmpde_pool_doubles(&ode->pool, task->model->scalar_count + 1);
    }
    ode->stepper = mmpde_stepper_create();
    bool ready = (ode->stepper && mmpde_ode_system_init(&ode->system, task, &ode->pool) &&
                  mmpde_call_init(&ode->switches, &task->model->switches, task->constants,
                                  &ode->system.uniforms, 1, &ode->pool)) ||
                 mmpde_fail_memory(task->notes);
    if (ready) {
        ode->system.tolerance = step_tolerance(ode, INFINITY);
        ready = saved ? restore(ode, saved) : take_initial_data(ode);
    }
    if (!ready) {
        release(ode);
        return NULL;
    }
    return ode;
}

/* A leg's first step, as a share of its time scale. */
static const double first_share = 1e-5;

static bool begin_leg(struct ode *ode, double time_left) {
    struct mmpde_ode_system *system = &ode->system;
    const struct mmpde_task *task = system->task;
    const int count = system->count;
    if (ode->at_switch && !make_consistent(ode)) {
        return mmpde_fail(task->notes, MMPDE_FAULT_SOLVER,
                          "The equations cannot be solved after their change at t = %.8g.", ode->t);
    }
    const bool closing = isfinite(time_left);
    system->origin = ode->t;
    system->pace = closing ? time_left : ode->time_scale;
    system->clock = closing ? MMPDE_CLOCK_CLOSING : MMPDE_CLOCK_EVEN;
    ode->y[count] = ode->yp[count] = 0;
    if (task->model->sundman_choice == MMPDE_CHOICE_USER) {
        system->uniforms.t = ode->t;
        memcpy(system->uniforms.scalars, ode->y, (size_t)count * sizeof(double));
        memcpy(system->uniforms.scalar_rates, ode->rates, (size_t)count * sizeof(double));
        mmpde_call_values(&system->sundman, 1);
        system->clock = MMPDE_CLOCK_USER;
        ode->yp[count] = system->pace = system->sundman.values[0][0];
        if (!(system->pace > 0 && isfinite(system->pace))) {
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "%s:%d: 'sundman' must be positive, but is %g at t = %.8g.",
                              task->model->file_name, task->model->sundman.origins[0].line,
                              system->pace, ode->t);
        }
    }
    for (int i = 0; i < count; i++) {
        ode->yp[i] = ode->rates[i] * system->pace;
    }
    system->motion[count] = ode->time_scale;
    ode->s = 0;
    ode->elapsed = first_share * ode->time_scale;
    ode->at_switch = false;
    ode->in_leg = mmpde_stepper_start(ode->stepper, &system->dae, ode->y, ode->yp,
                                      ode->elapsed / system->pace);
    return ode->in_leg || mmpde_fail_memory(task->notes);
}

static bool needs_new_leg(const struct ode *ode, double time_left) {
    const struct mmpde_ode_system *system = &ode->system;
    if (!ode->in_leg) {
        return true;
    }
    if (system->clock == MMPDE_CLOCK_CLOSING) {
        const double drift = time_left / (system->pace * exp(-ode->s));
        return drift < 0.3 || drift > 3;
    }
    const double time = mmpde_ode_time(system, ode->s, ode->y);
    return ode->elapsed < 1e-6 * time ||
           (system->clock == MMPDE_CLOCK_EVEN && time_left < 0.3 * time);
}

static bool is_on(struct ode *ode, int output, double t) {
    ode->system.uniforms.t = t;
    mmpde_call_values(&ode->switches, 1);
    return ode->switches.values[output][0] > 0;
}

/* The first time up to `until` at which a switch has changed its sign; else infinity. */
static double next_switch(struct ode *ode, double until) {
    double first = INFINITY;
    for (int output = 0; output < ode->switches.function->output_count; output++) {
        double before = nextafter(ode->t, INFINITY);
        const bool on = is_on(ode, output, before);
        for (int k = 1; k <= SWITCH_SAMPLES; k++) {
            double after = ode->t + (until - ode->t) * k / SWITCH_SAMPLES;
            if (after <= before || is_on(ode, output, after) == on) {
                continue;
            }
            for (double middle = (before + after) / 2; before < middle && middle < after;) {
                *(is_on(ode, output, middle) == on ? &before : &after) = middle;
                middle = (before + after) / 2;
            }
            first = fmin(first, after);
            break;
        }
    }
    return first;
}

/* The s at which the leg's time is reached; with a user's g, some way beyond. */
static double s_at(const struct ode *ode, double time) {
    const struct mmpde_ode_system *system = &ode->system;
    if (system->clock == MMPDE_CLOCK_USER) {
        return ode->s + 2 * (time - ode->y[system->count]) / ode->yp[system->count];
    }
    const double share = time / system->pace;
    return system->clock == MMPDE_CLOCK_EVEN ? share : share < 1 ? -log1p(-share) : INFINITY;
}

/* Draws the end of a step back to where the leg's time was reached. */
static void cut_step(struct ode *ode, double time) {
    double low = ode->s_before;
    for (int halving = 0; halving < 56; halving++) {
        const double middle = (low + ode->s) / 2;
        mmpde_stepper_state(ode->stepper, middle, ode->y, ode->yp);
        *(ode->y[ode->system.count] < time ? &low : &ode->s) = middle;
    }
}

static double elapsed_at(const struct ode *ode, double s, const double *y) {
    const struct mmpde_ode_system *system = &ode->system;
    switch (system->clock) {
    case MMPDE_CLOCK_USER:
        return y[system->count] - ode->time_before;
    case MMPDE_CLOCK_CLOSING:
        return -system->pace * exp(-ode->s_before) * expm1(ode->s_before - s);
    default:
        return system->pace * (s - ode->s_before);
    }
}

static bool explain(const struct ode *ode, enum mmpde_step_outcome outcome) {
    const struct mmpde_task *task = ode->system.task;
    const int undefined = undefined_equation(&ode->system);
    if (outcome == MMPDE_STEP_UNDEFINED && undefined >= 0) {
        return mmpde_fail(task->notes, MMPDE_FAULT_SOLVER,
                          "The equation on line %d has no value beyond t = %.8g; check the "
                          "arguments of its functions.",
                          task->model->odes.origins[undefined].line, ode->t);
    }
    return mmpde_fail(task->notes, MMPDE_FAULT_SOLVER,
                      "The equations cannot be followed beyond t = %.8g: %s.", ode->t,
                      outcome == MMPDE_STEP_SINGULAR
                          ? "they do not determine every scalar there"
                          : "no step is short enough, so the solution may end or jump there");
}

static bool is_in_range(const struct ode *ode) {
    for (int i = 0; i < ode->system.count; i++) {
        if (fmax(fabs(ode->y[i]), fabs(ode->rates[i])) > largest_number) {
            return mmpde_fail(ode->system.task->notes, MMPDE_FAULT_RANGE,
                              "At t = %.8g, %s or its rate is about to overflow.", ode->t,
                              ode->system.task->model->scalars[i].name);
        }
    }
    return true;
}

/* Takes stock after a step from the values in inner_y. */
static void accept(struct ode *ode) {
    struct mmpde_ode_system *system = &ode->system;
    ode->elapsed = elapsed_at(ode, ode->s, ode->y);
    ode->total_s += ode->s - ode->s_before;
    ode->time_scale = 100 * ode->elapsed;
    system->motion[system->count] = 30 * ode->elapsed;
    mmpde_ode_load(system, ode->s, ode->y, ode->yp);
    for (int i = 0; i < system->count; i++) {
        ode->rates[i] = system->uniforms.scalar_rates[i];
        system->motion[i] = 10 * fabs(ode->y[i] - ode->inner_y[i]);
        system->floors[i] = fabs(ode->y[i]) > system->floors[i] ? 0 : system->floors[i];
    }
}

static bool step(void *state, const struct mmpde_forecast *forecast) {
    struct ode *ode = state;
    struct mmpde_ode_system *system = &ode->system;
    const double end = system->task->end;
    system->tolerance = step_tolerance(ode, forecast->time_left);
    if (!is_in_range(ode) ||
        (needs_new_leg(ode, forecast->time_left) && !begin_leg(ode, forecast->time_left))) {
        return false;
    }
    const double target = fmin(next_switch(ode, ode->t + 3 * ode->elapsed), end);
    const double target_time = target - system->origin;
    const double limit = s_at(ode, target_time);
    system->horizon = nextafter(target, -INFINITY);
    ode->s_before = ode->s;
    ode->time_before = mmpde_ode_time(system, ode->s, ode->y);
    memcpy(ode->inner_y, ode->y, (size_t)system->count * sizeof(double));
    const bool at_hand = limit - ode->s <= 1e-13 * ode->s; /* too near for a step */
    const enum mmpde_step_outcome outcome =
        at_hand ? MMPDE_STEP_TAKEN
                : mmpde_stepper_step(ode->stepper, limit, &ode->s, ode->y, ode->yp);
    if (outcome != MMPDE_STEP_TAKEN) {
        ode->in_leg = false;
        return explain(ode, outcome);
    }
    const bool user = system->clock == MMPDE_CLOCK_USER;
    const bool arrived = at_hand || (user ? ode->y[system->count] >= target_time : ode->s >= limit);
    if (arrived && user && !at_hand) {
        cut_step(ode, target_time);
    }
    const double time_scale = ode->time_scale;
    accept(ode);
    ode->time_scale = arrived ? time_scale : ode->time_scale;
    ode->t =
        arrived ? target : fmin(system->origin + mmpde_ode_time(system, ode->s, ode->y), target);
    ode->at_switch = ode->t == target;
    ode->in_leg = !ode->at_switch;
    return true;
}

static const struct mmpde_solution *solution(void *state, double fraction) {
    struct ode *ode = state;
    struct mmpde_ode_system *system = &ode->system;
    ode->solution = (struct mmpde_solution){.t = ode->t,
                                            .s = ode->total_s,
                                            .elapsed = ode->elapsed,
                                            .at_end = ode->t >= system->task->end,
                                            .scalars = ode->y,
                                            .scalar_rates = ode->rates};
    if (fraction < 1 && ode->s > ode->s_before) {
        const double s = ode->s_before + fraction * (ode->s - ode->s_before);
        mmpde_stepper_state(ode->stepper, s, ode->inner_y, ode->inner_yp);
        mmpde_ode_load(system, s, ode->inner_y, ode->inner_yp);
        ode->solution = (struct mmpde_solution){.t = system->uniforms.t,
                                                .s = ode->total_s - (ode->s - s),
                                                .elapsed = elapsed_at(ode, s, ode->inner_y),
                                                .scalars = ode->inner_y,
                                                .scalar_rates = system->uniforms.scalar_rates};
    }
    return &ode->solution;
}

static struct mmpde_effort effort(const void *state) {
    const struct ode *ode = state;
    return (struct mmpde_effort){mmpde_stepper_residuals(ode->stepper),
                                 mmpde_stepper_jacobians(ode->stepper)};
}

const struct mmpde_method mmpde_ode_method = {.name = "ode",
                                              .order = MMPDE_ORDER_FOLLOWS_TOL,
                                              .unknowns = mmpde_pointwise_unknowns,
                                              .start = start,
                                              .step = step,
                                              .solution = solution,
                                              .save = save,
                                              .effort = effort,
                                              .release = release};
