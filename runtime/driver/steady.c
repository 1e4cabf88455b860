/* The run is cut into windows, each half as long as all that went before, so no unit of time
 * enters. It is steady after three windows in a row in which each unknown changed by less than tol,
 * and by much less than in the window before. A slow drift or a small growing seed fails the second
 * test, since the windows lengthen. */
#include "driver/steady.h"

#include "solution/difference.h"

#include <math.h>

enum { WINDOWS_NEEDED = 3, LOOK_AHEAD_TIMES = 1500 };

static const double window_growth = 1.5;
static const double rounding = 2e-14; /* a relative change that says nothing */
static const double fast_decay = 0.3; /* of the change from one window to the next */
/* In tols. Changes that decay slowly, as on the way into a bottleneck, must become this small. */
static const double slow_decay_change = 1e-4;
/* A method's noise goes to and fro within so many tols, and grows less than this in a window. */
static const double noise_change = 0.03, noise_growth = 10;
static const double decayed_growth = 1.2; /* of the size of an unknown that has decayed to noise */
static const double starting_change = 1e-4; /* more than a method changes the data in starting */
static const double drift_share = 1e-4;     /* of the greatest change */
/* In first windows: how long data must stay that have hardly moved, or only by rounding. */
static const double wait_if_faint = 1e8, wait_if_still = 1e12;
/* Switches and stops are tried at later times that run from 0.01 to over 1e23 durations ahead. */
static const double look_ahead_first = 0.01, look_ahead_growth = 1.04;

bool mmpde_steady_init(struct mmpde_steady *steady, const struct mmpde_task *task,
                       struct mmpde_indicators *indicators, struct mmpde_pool *pool) {
    *steady = (struct mmpde_steady){
        .task = task,
        .indicators = indicators,
        .switches = mmpde_measures_formula(indicators->measures, &task->model->switches),
        .stops = mmpde_measures_formula(indicators->measures, &task->model->stops),
        .windows = mmpde_pool_take(pool, indicators->unknowns, sizeof *steady->windows)};
    return !pool->failed && steady->switches && steady->stops;
}

static double size_of(struct mmpde_window window) {
    return fmax(window.max, -window.min);
}

bool mmpde_is_settling(struct mmpde_window now, struct mmpde_window before, double largest,
                       double tol, bool is_field) {
    const double size = size_of(now), change = fabs(now.change), earlier = fabs(before.change);
    const bool to_and_fro = signbit(now.change) != signbit(before.change) &&
                            change <= noise_change * tol * size && change < noise_growth * earlier;
    if (change <= rounding * size || (is_field && to_and_fro)) {
        return true;
    }
    /* One that has decayed to nothing is measured against what it was. */
    const bool decayed = size <= tol * largest && size <= decayed_growth * size_of(before);
    const double allowed = tol * (decayed ? largest : size);
    return change <= fmin(allowed, fast_decay * earlier) ||
           change <= fmin(slow_decay_change * allowed, earlier);
}

/* With a free boundary and no source, each mass has its own steady state. Moving elements keep the
 * mass only nearly, so they drift from one to the next for ever, at a rate that no tol lowers. */
bool mmpde_is_drift(double change, double greatest_change) {
    return change <= drift_share * fmin(greatest_change, 1);
}

/* A run in which nothing has visibly moved may just be very young. */
double mmpde_steady_wait(double greatest_change, double tol, bool long_steps) {
    if (greatest_change <= rounding) {
        return wait_if_still;
    }
    return long_steps && greatest_change <= fmax(tol, starting_change) ? wait_if_faint : 0;
}

/* Whether an output changes sign at some later time, were the solution to stay as it is. */
static bool turns_later(struct mmpde_measures *measures, struct mmpde_formula *formula,
                        double duration) {
    const double t = measures->uniforms.t;
    const bool timed = mmpde_function_reads(formula->function, MMPDE_INPUT_T);
    bool turns = false;
    for (int i = 0; timed && i < formula->function->output_count; i++) {
        const double now = mmpde_measures_uniform(measures, formula)[i];
        for (int k = 0; !turns && k < LOOK_AHEAD_TIMES; k++) {
            measures->uniforms.t = t + look_ahead_first * duration * pow(look_ahead_growth, k);
            const double later = mmpde_measures_uniform(measures, formula)[i];
            turns = (now < 0 && later > 0) || (now > 0 && later < 0);
        }
        measures->uniforms.t = t;
    }
    return turns;
}

/* The extremes give the change cheaply, unless they have stayed put. */
static struct mmpde_window measure_window(const struct mmpde_steady *steady, int unknown) {
    const struct mmpde_measures *measures = steady->indicators->measures;
    const struct mmpde_solution *earlier = &steady->earlier.solution;
    const struct mmpde_range range = steady->indicators->ranges[unknown];
    const double up = range.max.value - steady->windows[unknown].max;
    const double down = range.min.value - steady->windows[unknown].min;
    double change = fmax(fabs(up), fabs(down));
    if (unknown < measures->model->field_count &&
        change < steady->task->settings.tol * mmpde_range_size(range)) {
        change = fmax(change, mmpde_field_difference(measures, earlier, unknown).max);
    }
    return (struct mmpde_window){range.max.value, range.min.value, copysign(change, up + down)};
}

static bool close_window(struct mmpde_steady *steady, double duration) {
    const struct mmpde_indicators *indicators = steady->indicators;
    const struct mmpde_model *model = steady->task->model;
    const double tol = steady->task->settings.tol;
    double change = mmpde_domain_difference(indicators->measures, &steady->earlier.solution);
    bool settling = change <= tol;
    for (int i = 0; i < indicators->unknowns; i++) {
        const struct mmpde_window window = measure_window(steady, i);
        settling &= mmpde_is_settling(window, steady->windows[i], indicators->largest[i], tol,
                                      i < model->field_count);
        change = fmax(change, fabs(window.change) / size_of(window));
        steady->windows[i] = window;
    }
    const bool may_drift =
        (model->ends[0].free || model->ends[1].free) && model->balance.source.input_count == 0;
    settling |= may_drift && mmpde_is_drift(change, steady->greatest_change);
    steady->settled = settling ? steady->settled + 1 : 0;
    steady->greatest_change = fmax(steady->greatest_change, change);
    steady->first_duration = steady->first_duration > 0 ? steady->first_duration : duration;
    const double wait = mmpde_steady_wait(steady->greatest_change, tol, steady->long_steps);
    const double earliest = wait * steady->first_duration;
    mmpde_trace(steady->task->trace, "window t=%.17g change=%.3g settled=%d least_duration=%.3g",
                indicators->measures->uniforms.t, change, steady->settled, earliest);
    return steady->settled >= WINDOWS_NEEDED && duration > earliest &&
           !turns_later(indicators->measures, steady->switches, duration) &&
           !turns_later(indicators->measures, steady->stops, duration);
}

bool mmpde_steady_observe(struct mmpde_steady *steady) {
    const struct mmpde_indicators *indicators = steady->indicators;
    const struct mmpde_task *task = steady->task;
    const double duration = indicators->measures->uniforms.t - task->start;
    const bool begun = steady->earlier.numbers.values;
    if (isfinite(task->end) ||
        (begun && duration <= window_growth * (steady->earlier.solution.t - task->start))) {
        return false;
    }
    for (int i = 0; !begun && i < indicators->unknowns; i++) {
        const struct mmpde_range range = indicators->ranges[i];
        steady->windows[i] = (struct mmpde_window){range.max.value, range.min.value, 0};
    }
    const bool reached = begun && close_window(steady, duration);
    if (!mmpde_kept_copy(&steady->earlier, task->model, indicators->measures->solution)) {
        mmpde_kept_release(&steady->earlier);
    }
    return reached;
}
