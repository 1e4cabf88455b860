/* IDA controls the error in time. After each of its steps the error in space is measured: a step
 * that takes it far past the tolerance is taken back, and one that takes it just past is the last
 * on its mesh. */
#include "methods/collocation/stride.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "methods/collocation/clock.h"
#include "methods/collocation/diagnosis.h"
#include "methods/collocation/remesh.h"
#include "methods/collocation/start.h"
#include "methods/collocation/view.h"

enum {
    MAX_RETAKES = 6,
    REVIEW_STEPS = 40,
    CALM_STEPS = 60,
    MAX_TROUBLES = 3,
    MAX_ALL_TROUBLES = 60
};
static const double RETAKE = 4;          /* times the allowed error */
static const double CLOCK_DRIFT = 6;     /* a factor in g */
static const double LEG_RANGE = 1e6;     /* of g, and of s over a step, within one leg */
static const double LEAST_CHANGE = 0.05; /* relative, in the time that a forecast leaves */
static const double SPARE = 0.65;        /* of the cells: needing fewer is worth a new mesh */

static bool adapts(const struct mmpde_collocation *run) {
    return !run->scheme.classic;
}

/* The shares are put in other_yp, which is free between steps. */
static bool remesh(struct mmpde_collocation *run) {
    double *shares = run->system->other_yp;
    mmpde_remesh_demand(run, shares);
    const bool held = run->troubles > 1 && adapts(run) && !run->scheme.ends_move;
    return mmpde_collocation_continue(run, adapts(run) ? shares : NULL, !held);
}

static bool leg_is_stale(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    const double range = system->clock.g / run->first_g;
    return run->changes_stepper || mmpde_clock_drift(run) > CLOCK_DRIFT || range < 1 / LEG_RANGE ||
           range > LEG_RANGE || system->y[system->spline.time] > 100 * LEG_RANGE * run->course.step;
}

static bool review_leg(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const bool stale = leg_is_stale(run);
    const bool inaccurate = adapts(run) && run->worst > run->allowed;
    const bool reviewed = run->task->settings.cells <= 0 && run->steps % REVIEW_STEPS == 0;
    if (run->steps == 0 || !(stale || inaccurate || reviewed)) {
        return true;
    }
    if (!run->measured) {
        mmpde_system_measure_errors(system, &run->levels, false);
    }
    mmpde_levels_survey(&run->levels, system);
    run->worst = mmpde_system_measure_errors(system, &run->levels, false);
    const bool wasteful =
        reviewed && mmpde_remesh_demand(run, system->other_yp) + 2 < SPARE * system->spline.cells;
    if (stale || wasteful || (inaccurate && run->worst > 0.8 * run->allowed)) {
        return remesh(run);
    }
    return true;
}

static bool cross_switch(struct mmpde_collocation *run) {
    mmpde_collocation_solution(run, 1);
    mmpde_collocation_close_leg(run);
    run->course.t = run->halt;
    run->course.t_low = 0;
    run->halt = run->task->end;
    run->halted = false;
    return mmpde_start_again(run);
}

/* The longest step in t: not past a switch, nor so long that the data could change unseen. */
static double longest_step(struct mmpde_collocation *run) {
    const struct mmpde_task *task = run->task;
    struct mmpde_system *system = run->system;
    const double t = mmpde_collocation_time(run);
    const double span =
        isfinite(task->end) ? task->end - task->start : run->course.time_scale + t - task->start;
    const double longest = span * (run->scheme.reads_time ? 0.01 : 0.1);
    if (run->scheme.reads_time && run->halt == task->end) {
        const double horizon = fmin(t + fmin(longest, 4 * run->course.step), task->end);
        const double next = mmpde_survey_next_switch(&run->survey, t, horizon);
        if (next < horizon) {
            run->halt = next;
            system->clock.latest = nextafter(next, -INFINITY);
        }
        return horizon < task->end ? horizon - t : longest;
    }
    return longest;
}

static double time_to_halt(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    return (run->halt - run->course.t) - run->course.t_low - system->y[system->spline.time];
}

/* Where g varies, a step aimed at the halt may pass it a little. */
static void land(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const double *time = system->y + system->spline.time;
    for (int i = 0; i < 4 && time_to_halt(run) < -4 * DBL_EPSILON * *time; i++) {
        run->s = fmax(run->s + time_to_halt(run) / system->yp[system->spline.time], run->last_s);
        mmpde_stepper_state(run->stepper, run->s, system->y, system->yp);
    }
    run->halted = time_to_halt(run) < 1e3 * DBL_EPSILON * *time;
}

static void swap_states(struct mmpde_system *system) {
    double *y = system->y;
    double *yp = system->yp;
    system->y = system->other_y;
    system->yp = system->other_yp;
    system->other_y = y;
    system->other_yp = yp;
}

/* Leaves the state before the step in other_y and other_yp. */
static enum mmpde_step_outcome advance(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const double longest = longest_step(run);
    const double left = time_to_halt(run);
    const double g = system->yp[system->spline.time];
    /* Two even steps are better than a whole one and a sliver. */
    const double reach = left <= longest ? left : fmin(longest, left / 2);
    double s = run->s;
    run->measured = false;
    const enum mmpde_step_outcome outcome =
        mmpde_stepper_step(run->stepper, run->s + fmax(reach / g, 200 * DBL_EPSILON * run->s), &s,
                           system->other_y, system->other_yp);
    if (outcome == MMPDE_STEP_TAKEN) {
        run->last_s = run->s;
        run->last_time = system->y[system->spline.time];
        run->s = s;
        swap_states(system);
        land(run);
    }
    return outcome;
}

static void take_back(struct mmpde_collocation *run) {
    swap_states(run->system);
    run->s = run->last_s;
    run->halted = false;
}

static bool accept(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const double step = system->y[system->spline.time] - run->last_time;
    const double g = system->yp[system->spline.time];
    /* A leg's first steps are short for IDA's sake, and say nothing of the solution. */
    const double typical =
        run->steps == 0 ? run->course.step / g : system->clock.pace * run->scheme.step_size;
    const double kept = fmax(run->s - run->last_s, typical * (run->steps < 20 ? 0.99 : 0.9));
    system->clock.pace = kept / run->scheme.step_size;
    run->course.step = kept * g;
    run->last_step = step;
    run->steps++;
    run->measured = true;
    run->changes_stepper |= !run->scheme.wavy && mmpde_trial_see(&run->trial, run->scheme.by_radau,
                                                                 mmpde_stepper_order(run->stepper),
                                                                 run->steps, run->s - run->last_s);
    if (++run->calm_steps > CALM_STEPS) {
        run->troubles = 0;
    }
    if (!mmpde_check_state(run)) {
        take_back(run);
        run->measured = false;
        return false;
    }
    return true;
}

/* First a new mesh; then a still one; then unknowns that have decayed are followed no further. */
static bool recover(struct mmpde_collocation *run, enum mmpde_step_outcome outcome) {
    const struct mmpde_model *model = run->task->model;
    run->calm_steps = 0;
    if (++run->troubles > MAX_TROUBLES || ++run->all_troubles > MAX_ALL_TROUBLES) {
        return mmpde_explain_step(run, outcome);
    }
    for (int i = 0; run->troubles > 1 && i < model->field_count + model->scalar_count; i++) {
        struct mmpde_level *level = &run->levels.unknowns[i];
        level->depth = fmax(level->depth, run->troubles == MAX_TROUBLES ? 1e-2 : 1e-6);
    }
    mmpde_system_measure_errors(run->system, &run->levels, false);
    return remesh(run);
}

/* Whether a field's sharpest curvature changes at more than that relative rate. */
static bool bends(const struct mmpde_system *system, double least) {
    const struct mmpde_spline *spline = &system->spline;
    for (int f = 0; f < system->scheme->fields; f++) {
        const double *slopes = system->y + mmpde_spline_slot(spline, f, 1);
        const double *rates = system->yp + mmpde_spline_slot(spline, f, 1);
        double curvature = 0;
        double change = 0;
        for (int j = 0; j < spline->cells; j++) {
            curvature =
                fmax(curvature, fabs(slopes[j + 1] - slopes[j]) / system->y[spline->widths + j]);
            change = fmax(change, fabs(rates[j + 1] - rates[j]) / system->y[spline->widths + j]);
        }
        if (change > least * curvature) {
            return true;
        }
    }
    return false;
}

/* The clock would never let t pass a false forecast, so one is believed only if the solution or the
 * mesh changes appreciably in the time that it leaves. */
static double believed(const struct mmpde_collocation *run, double time_left) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    if (!isfinite(time_left)) {
        return INFINITY;
    }
    const double least = LEAST_CHANGE * (system->yp[spline->time] / time_left);
    bool changes = false;
    for (int j = 0; !changes && j < spline->cells; j++) {
        changes = run->scheme.ends_move &&
                  fabs(system->yp[spline->widths + j]) > least * system->y[spline->widths + j];
        for (int f = 0; f < run->scheme.fields; f++) {
            changes |= fabs(system->yp[mmpde_spline_slot(spline, f, 0) + j]) >
                       least * system->sizes[f * spline->stride + j];
        }
    }
    for (int i = 0; i < run->task->model->scalar_count; i++) {
        changes |= fabs(system->yp[spline->scalars + i]) > least * system->scalar_sizes[i];
    }
    return changes || bends(system, least) ? time_left : INFINITY;
}

bool mmpde_collocation_step(void *state, const struct mmpde_forecast *forecast) {
    struct mmpde_collocation *run = state;
    const size_t count = (size_t)run->scheme.fields + (size_t)run->task->model->scalar_count;
    run->course.time_left = believed(run, forecast->time_left);
    run->system->step_tol = mmpde_collocation_step_tol(run);
    run->levels.closing = isfinite(run->course.time_left);
    bool going = run->halted ? cross_switch(run) : review_leg(run);
    for (int retakes = 0; going;) {
        const enum mmpde_step_outcome outcome = advance(run);
        if (outcome != MMPDE_STEP_TAKEN) {
            going = recover(run, outcome);
            continue;
        }
        memcpy(run->levels_before, run->levels.unknowns, count * sizeof *run->levels_before);
        run->worst = mmpde_system_measure_errors(run->system, &run->levels, true);
        if (run->worst <= RETAKE * run->allowed || !adapts(run) || retakes++ == MAX_RETAKES) {
            return accept(run);
        }
        memcpy(run->levels.unknowns, run->levels_before, count * sizeof *run->levels_before);
        take_back(run);
        going = remesh(run);
    }
    run->measured = false;
    return false;
}
