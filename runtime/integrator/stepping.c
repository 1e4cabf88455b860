/* A step is aimed at the target with the present g. Since g changes on the way, it may fall short,
 * and then a shorter one follows; or it may pass the target, and is then cut back along the
 * stepper's interpolant. */
#include "integrator/stepping.h"

#include "integrator/consistency.h"

#include <float.h>
#include <string.h>

enum { LANDING_ITERATIONS = 4 };

/* A target is reached when what is left of the way is rounding, beside the time that has passed. */
static const double LANDING_SLACK = 1e3 * DBL_EPSILON;
/* A step that passes the target by more than this share of the segment's time is cut back. */
static const double OVERSHOOT = 4 * DBL_EPSILON;
/* IDA refuses a step that is shorter than this times s. */
static const double SHORTEST_STEP = 200 * DBL_EPSILON;
/* Switches are sought this many typical steps ahead, and no step goes further. */
static const double SWITCH_HORIZON = 4;
/* A step is lengthened by up to this share, rather than leave a sliver before the target. */
static const double SLIVER = 1e-6;
/* A first step from known rates changes y by this times sqrt(tol), and is right to tol. */
static const double RESTART_CHANGE = 0.5;
/* Relaxing on a new mesh moves the solution a little. Lest that add up over segments that take no
 * step, each of them shortens the next relaxation by this factor. */
static const double REPEATED_RELAXATION = 1e-3;

/* ---- The target ---- */

static void set_target(struct mmpde_stepping *stepping, double target) {
    const struct mmpde_model *model = stepping->segment.discretisation->task->model;
    const bool may_jump = model->switches.output_count > 0 && isfinite(target);
    stepping->target = target;
    stepping->segment.latest = may_jump ? mmpde_just_before(target) : target;
}

static double time_to_target(const struct mmpde_stepping *stepping) {
    const struct mmpde_segment *segment = &stepping->segment;
    const double age = stepping->target - segment->discretisation->task->start;
    return (age - segment->age) - segment->age_low - mmpde_time_in_segment(stepping);
}

static bool is_at_target(const struct mmpde_stepping *stepping) {
    return time_to_target(stepping) <=
           LANDING_SLACK * fmax(mmpde_time_in_segment(stepping),
                                mmpde_typical_step(stepping->segment.discretisation));
}

/* Lowers the target to the first switch within that time. */
static void seek_switch(struct mmpde_stepping *stepping, double horizon) {
    const struct mmpde_segment *segment = &stepping->segment;
    const double t = segment->discretisation->state.t;
    const double next =
        mmpde_next_switch(&stepping->switches, t, fmin(t + horizon, segment->latest));
    if (next < stepping->target) {
        set_target(stepping, next);
    }
}

double mmpde_aim_step(struct mmpde_stepping *stepping) {
    const struct mmpde_discretisation *d = stepping->segment.discretisation;
    const double dt = d->task->settings.dt;
    const bool fixed = mmpde_formula_is_fixed(stepping->formula);
    double longest = fixed ? (floor(d->state.age / dt + SLIVER) + 1) * dt - d->state.age
                           : mmpde_longest_step(d->scales.run, stepping->driven);
    if (d->task->model->switches.output_count > 0) {
        longest = fixed ? longest : fmin(longest, SWITCH_HORIZON * mmpde_typical_step(d));
        seek_switch(stepping, longest);
    }
    stepping->landed = is_at_target(stepping);
    const double left = time_to_target(stepping);
    return left < (1 + SLIVER) * longest ? left : longest;
}

void mmpde_cross_switch(struct mmpde_stepping *stepping) {
    struct mmpde_segment *segment = &stepping->segment;
    struct mmpde_discretisation *d = segment->discretisation;
    mmpde_segment_advance(segment, time_to_target(stepping));
    segment->earliest = d->state.t = mmpde_just_after(stepping->target);
    stepping->landed = false;
    set_target(stepping, d->task->end);
}

/* ---- Steps ---- */

static void swap(struct mmpde_time_point *a, struct mmpde_time_point *b) {
    const struct mmpde_time_point kept = *a;
    *a = *b;
    *b = kept;
}

static void copy_to_present(const struct mmpde_stepping *stepping) {
    struct mmpde_discretisation *d = stepping->segment.discretisation;
    const struct mmpde_time_point *now = &stepping->now;
    const struct mmpde_state state = mmpde_segment_state(&stepping->segment, now->y, now->yp);
    d->state.t = state.t;
    d->state.age = stepping->landed ? stepping->target - d->task->start : state.age;
    d->state.g = state.g;
    memcpy(d->state.y, now->y, (size_t)d->size * sizeof *now->y);
    memcpy(d->state.yp, now->yp, (size_t)d->size * sizeof *now->yp);
}

/* Newton's method on the interpolant, for the s at which the target was passed. */
static void land(struct mmpde_stepping *stepping) {
    struct mmpde_time_point *now = &stepping->now;
    const int time = stepping->segment.discretisation->size;
    for (int i = 0; i < LANDING_ITERATIONS && time_to_target(stepping) < -OVERSHOOT * now->y[time];
         i++) {
        now->s = fmax(now->s + time_to_target(stepping) / now->yp[time], stepping->before.s);
        mmpde_stepper_state(stepping->stepper, now->s, now->y, now->yp);
    }
    stepping->landed = is_at_target(stepping);
}

enum mmpde_step_outcome mmpde_take_step(struct mmpde_stepping *stepping, double longest) {
    const double s = stepping->now.s;
    const double g = stepping->segment.discretisation->state.g;
    struct mmpde_time_point *end = &stepping->spare;
    const enum mmpde_step_outcome outcome = mmpde_stepper_step(
        stepping->stepper, s + fmax(longest / g, SHORTEST_STEP * s), &end->s, end->y, end->yp);
    if (outcome == MMPDE_STEP_TAKEN) {
        swap(&stepping->before, &stepping->now);
        swap(&stepping->now, end);
        land(stepping);
        copy_to_present(stepping);
    }
    return outcome;
}

void mmpde_take_back_step(struct mmpde_stepping *stepping) {
    swap(&stepping->now, &stepping->before);
    stepping->landed = false;
    copy_to_present(stepping);
}

/* ---- New segments ---- */

static void end_segment(struct mmpde_stepping *stepping) {
    mmpde_segment_advance(&stepping->segment, mmpde_time_in_segment(stepping));
    stepping->s_origin += stepping->now.s;
    stepping->last_step *= stepping->steps == 0 ? REPEATED_RELAXATION : 1;
    stepping->steps = 0;
    stepping->before = stepping->now = stepping->spare = (struct mmpde_time_point){0};
    mmpde_pool_release(&stepping->vectors);
}

static enum mmpde_transfer remesh(struct mmpde_discretisation *d, enum mmpde_cause cause) {
    const enum mmpde_transfer transfer =
        d->kind->remesh ? d->kind->remesh(d, cause) : MMPDE_TRANSFER_EXACT;
    return mmpde_cause_keeps_rates(cause) || transfer == MMPDE_TRANSFER_FAILED
               ? transfer
               : MMPDE_TRANSFER_VALUES;
}

/* Chooses the clock, and converts the rates to it. */
static bool set_clock(struct mmpde_segment *segment) {
    struct mmpde_discretisation *d = segment->discretisation;
    const struct mmpde_model *model = d->task->model;
    if (!d->kind->load(d, &d->state)) {
        d->kind->explain(d, MMPDE_STEP_UNDEFINED);
        return false;
    }
    segment->clock = mmpde_clock_choose(d);
    const double g = mmpde_clock_read(&segment->clock, d, 0, 0);
    if (segment->clock.kind == MMPDE_CLOCK_USER && !(g > 0 && g < INFINITY)) {
        return mmpde_fail(d->task->notes, mmpde_fault_at(&d->state),
                          "%s:%d: 'sundman' must be positive and finite, but is %g at t = %.8g.",
                          model->file_name, model->sundman.origins[0].line, g,
                          mmpde_segment_t(segment, 0));
    }
    for (int i = 0; i < d->size; i++) {
        d->state.yp[i] *= g / d->state.g;
    }
    d->state.g = g;
    return true;
}

static void tune_mesh(struct mmpde_discretisation *d, enum mmpde_mesh_stage stage) {
    if (d->kind->tune_mesh) {
        d->kind->tune_mesh(d, stage);
    }
}

/* This and the next make the state consistent, and return the length of the first step, or NAN. */
static double start_with_rates(const struct mmpde_stepping *stepping, bool interpolated,
                               double longest) {
    struct mmpde_discretisation *d = stepping->segment.discretisation;
    const double first = fmin(RESTART_CHANGE * sqrt(d->step_tol) * d->scales.change, longest);
    if (interpolated) { /* or the stepper would follow the stiff components as they relax */
        tune_mesh(d, MMPDE_MESH_COASTS);
        if (!mmpde_relax(d, fmin(mmpde_typical_step(d), stepping->last_step))) {
            return NAN;
        }
    }
    tune_mesh(d, MMPDE_MESH_FOLLOWS);
    return mmpde_correct_rates(d, first) ? first : NAN;
}

static double start_from_values(struct mmpde_discretisation *d, bool consistent, double longest) {
    tune_mesh(d, MMPDE_MESH_FOLLOWS);
    if (!consistent) { /* where this fails, the first step may yet succeed */
        mmpde_impose_constraints(d);
    }
    return mmpde_find_rates(d, longest);
}

static bool start_stepper(struct mmpde_stepping *stepping, double first_step) {
    struct mmpde_discretisation *d = stepping->segment.discretisation;
    const struct mmpde_dae dae = mmpde_segment_dae(&stepping->segment);
    struct mmpde_time_point *points[] = {&stepping->before, &stepping->spare, &stepping->now};
    double *room = mmpde_pool_doubles(&stepping->vectors, 6 * dae.size);
    if (!room) {
        return false;
    }
    for (int k = 0; k < 3; k++, room += 2 * dae.size) {
        *points[k] = (struct mmpde_time_point){0, room, room + dae.size};
    }
    memcpy(stepping->now.y, d->state.y, (size_t)d->size * sizeof *room);
    memcpy(stepping->now.yp, d->state.yp, (size_t)d->size * sizeof *room);
    stepping->now.yp[d->size] = d->state.g;
    /* Radau's method has its full order from the first step. */
    const double step = stepping->formula == MMPDE_RADAU ? mmpde_typical_step(d) : first_step;
    return mmpde_stepper_start(stepping->stepper, stepping->formula, &dae, stepping->now.y,
                               stepping->now.yp, step / d->state.g);
}

static const char *cause_name(enum mmpde_cause cause) {
    static const char *const names[] = {"none",   "initial_data",  "checkpoint",
                                        "switch", "spatial_error", "mesh",
                                        "clock",  "formula",       "failure"};
    return names[cause];
}

bool mmpde_begin_segment(struct mmpde_stepping *stepping, enum mmpde_cause cause) {
    struct mmpde_segment *segment = &stepping->segment;
    struct mmpde_discretisation *d = segment->discretisation;
    end_segment(stepping);
    set_target(stepping, stepping->target);
    const enum mmpde_transfer transfer = remesh(d, cause);
    if (transfer == MMPDE_TRANSFER_FAILED || !set_clock(segment)) {
        return false;
    }
    const double reach = mmpde_aim_step(stepping);
    const double longest = stepping->landed ? INFINITY : reach / 2;
    double first = NAN;
    if (transfer != MMPDE_TRANSFER_VALUES) {
        first = start_with_rates(stepping, transfer == MMPDE_TRANSFER_INTERPOLATED, longest);
    }
    if (isnan(first)) {
        first = start_from_values(d, cause == MMPDE_CAUSE_INITIAL_DATA, longest);
        stepping->last_step = first;
    }
    if (isnan(first)) {
        d->kind->explain(d, MMPDE_STEP_SINGULAR);
        return false;
    }
    tune_mesh(d, MMPDE_MESH_RUNS);
    mmpde_trace(d->task->trace,
                "segment cause=%s t=%.17g unknowns=%d clock=%s g=%.3g formula=%s step_tol=%.2g "
                "time_scale=%.3g time_left=%.3g first_step=%.3g",
                cause_name(cause), mmpde_segment_t(segment, 0), d->size,
                mmpde_clock_name(segment->clock.kind), d->state.g,
                mmpde_formula_name(stepping->formula), d->step_tol, d->scales.change,
                d->scales.time_left, first);
    stepping->landed = false;
    return start_stepper(stepping, first) || mmpde_fail_memory(d->task->notes);
}
