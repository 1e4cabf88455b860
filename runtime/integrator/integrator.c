/* The time loop. Each call takes one step that is accurate in time and in space:
 *
 *   1. If the last step left a reason to (a switch, a spatial error, a stale clock, ...), begin a
 *      new segment.
 *   2. Step, with the stepper's own control of the error in time.
 *   3. If no step can be taken, or the spatial error is far too large, go back to the last good
 *      state, begin a new segment and try again. */
#include "integrator/integrator.h"

#include "core/structure.h"
#include "integrator/consistency.h"
#include "integrator/stepping.h"

#include <stdlib.h>

enum {
    MOST_RETAKES = 6,       /* of one step for its spatial error; the next attempt stands */
    MOST_FAILURES = 3,      /* close together */
    CLOSE_STEPS = 60,       /* failures within this many steps of each other are close */
    MOST_FAILURES_EVER = 60 /* in a run, however far apart */
};

/* A step that takes the spatial error past what is allowed is the last on its mesh. One that takes
 * it past this many times as much is taken back. */
static const double RETAKEN_ERROR = 4;
/* The relative error of a fixed step that earns a warning. */
static const double COARSE_FIXED_STEP = 0.01;

struct integrator {
    struct mmpde_discretisation *d;
    struct mmpde_stepping stepping;
    struct mmpde_formula_trial trial;
    enum mmpde_cause pending; /* for a new segment, before the next step */
    double first_scale;       /* scales.run at the outset */
    int failures, steps_since_failure, failures_ever;
    double elapsed; /* in the last step */
    struct mmpde_solution solution;
    struct mmpde_pool pool;
};

static double present_t(const struct mmpde_stepping *stepping) {
    return stepping->landed ? stepping->target
                            : mmpde_segment_t(&stepping->segment, mmpde_time_in_segment(stepping));
}

static bool is_at_end(const struct mmpde_stepping *stepping) {
    return stepping->landed && stepping->target == stepping->segment.discretisation->task->end;
}

static void update_scales(struct mmpde_discretisation *d, double first_scale, double time_left) {
    const struct mmpde_task *task = d->task;
    d->scales.run = isfinite(task->end) && task->end > task->start ? task->end - task->start
                                                                   : first_scale + d->state.age;
    d->scales.time_left = time_left;
    d->step_tol =
        mmpde_eased_step_tol(d->tightest_step_tol, d->loosest_step_tol, d->state.age, time_left);
    /* A slope may blow up while the values hardly change, so the time left bounds the scale. That
     * is measured by steps of the tightest tolerance, and eased ones are longer by this ratio. */
    const double easing = mmpde_typical_step_share(d->step_tol / d->tightest_step_tol);
    d->scales.change = fmin(d->scales.change, easing * time_left);
}

/* ---- One step ---- */

static enum mmpde_cause review_segment(const struct mmpde_stepping *stepping) {
    struct mmpde_discretisation *d = stepping->segment.discretisation;
    const double drift = mmpde_clock_drift(&stepping->segment.clock, d->state.g, &d->scales);
    const double steps_passed = mmpde_time_in_segment(stepping) / mmpde_typical_step(d);
    if (stepping->steps > 0 && mmpde_clock_is_stale(drift, steps_passed)) {
        return MMPDE_CAUSE_CLOCK;
    }
    return d->kind->wants_remesh && d->kind->wants_remesh(d, stepping->steps) ? MMPDE_CAUSE_MESH
                                                                              : MMPDE_CAUSE_NONE;
}

/* Returns false, with the reason in the notes, where it is time to give up. */
static bool count_failure(struct integrator *self, enum mmpde_step_outcome outcome) {
    struct mmpde_discretisation *d = self->d;
    self->failures = self->steps_since_failure > CLOSE_STEPS ? 1 : self->failures + 1;
    self->steps_since_failure = 0;
    self->failures_ever++;
    mmpde_trace(d->task->trace, "fail t=%.17g cause=%s failures=%d in_all=%d",
                present_t(&self->stepping), mmpde_outcome_name(outcome), self->failures,
                self->failures_ever);
    if (outcome == MMPDE_STEP_UNSTABLE) {
        return mmpde_fail(d->task->notes, MMPDE_FAULT_SOLVER,
                          "Forward Euler is unstable at t = %.6g with dt = %g. Take a smaller dt, "
                          "or leave it out for implicit steps.",
                          present_t(&self->stepping), d->task->settings.dt);
    }
    if (self->failures > MOST_FAILURES || self->failures_ever > MOST_FAILURES_EVER) {
        d->kind->explain(d, outcome);
        return false;
    }
    return true;
}

/* Updates scales.change from the step just taken. Steps are compared in s, so that the scale
 * shrinks with g. */
static void learn_time_scale(struct mmpde_stepping *stepping) {
    struct mmpde_discretisation *d = stepping->segment.discretisation;
    const double share = mmpde_typical_step_share(d->tightest_step_tol);
    const double typical = mmpde_typical_step(d) / stepping->before.yp[d->size];
    const double taken = stepping->now.s - stepping->before.s;
    d->scales.change =
        mmpde_next_typical_step(typical, taken, stepping->steps) * d->state.g / share;
}

static void reconsider_formula(struct integrator *self) {
    struct mmpde_stepping *stepping = &self->stepping;
    const struct mmpde_discretisation *d = self->d;
    if (!d->kind->factor_pair || mmpde_has_undamped_waves(d->task->model)) {
        return;
    }
    const enum mmpde_time_formula next =
        mmpde_next_formula(&self->trial, stepping->formula, mmpde_stepper_order(stepping->stepper),
                           stepping->steps, stepping->now.s - stepping->before.s);
    if (next != stepping->formula) {
        mmpde_trace(d->task->trace, "mode formula=%s t=%.17g bdf_step=%.3g radau_step=%.3g",
                    mmpde_formula_name(next), present_t(stepping), exp(self->trial.bdf_step),
                    exp(self->trial.radau_step));
        stepping->formula = next;
        self->pending = MMPDE_CAUSE_FORMULA;
    }
}

static bool accept_step(struct integrator *self, double spatial_error) {
    struct mmpde_stepping *stepping = &self->stepping;
    struct mmpde_discretisation *d = self->d;
    const double elapsed = stepping->now.y[d->size] - stepping->before.y[d->size];
    learn_time_scale(stepping);
    if (!d->kind->accept(d, elapsed)) {
        mmpde_trace(d->task->trace, "reject cause=unsound t=%.17g dt=%.3g", present_t(stepping),
                    elapsed);
        mmpde_take_back_step(stepping);
        return false;
    }
    self->elapsed = stepping->last_step = elapsed;
    self->steps_since_failure++;
    stepping->steps++;
    const double time_error = mmpde_stepper_error(stepping->stepper);
    mmpde_trace(d->task->trace,
                "step t=%.17g dt=%.3g ds=%.3g order=%d error=%.2g spatial_error=%.2g",
                present_t(stepping), elapsed, stepping->now.s - stepping->before.s,
                mmpde_stepper_order(stepping->stepper), time_error, spatial_error);
    if (mmpde_formula_is_fixed(stepping->formula) && time_error * d->step_tol > COARSE_FIXED_STEP) {
        mmpde_warn_once(d->task->notes,
                        "dt = %g is too long to follow the solution near t = %.6g; leave it out "
                        "to have the steps chosen for tol.",
                        d->task->settings.dt, present_t(stepping) - elapsed);
    }
    self->pending = spatial_error > 1 ? MMPDE_CAUSE_SPATIAL_ERROR : MMPDE_CAUSE_NONE;
    reconsider_formula(self);
    return true;
}

bool mmpde_integrator_step(void *integrator, const struct mmpde_forecast *forecast) {
    struct integrator *self = integrator;
    struct mmpde_stepping *stepping = &self->stepping;
    struct mmpde_discretisation *d = self->d;
    update_scales(d, self->first_scale, forecast->time_left);
    self->elapsed = 0;
    enum mmpde_cause cause = self->pending ? self->pending : review_segment(stepping);
    for (int retakes = 0; !is_at_end(stepping);) {
        if (stepping->landed) {
            mmpde_cross_switch(stepping);
            cause = MMPDE_CAUSE_SWITCH;
        }
        if (cause && !mmpde_begin_segment(stepping, cause)) {
            return false;
        }
        const double longest = mmpde_aim_step(stepping);
        if (stepping->landed) {
            continue;
        }
        const enum mmpde_step_outcome outcome = mmpde_take_step(stepping, longest);
        if (outcome != MMPDE_STEP_TAKEN) {
            if (!count_failure(self, outcome)) {
                return false;
            }
            cause = MMPDE_CAUSE_FAILURE;
            continue;
        }
        const double error = d->kind->spatial_error ? d->kind->spatial_error(d) : 0;
        if (error <= RETAKEN_ERROR || retakes++ == MOST_RETAKES) {
            return accept_step(self, error);
        }
        mmpde_trace(d->task->trace, "reject cause=spatial_error t=%.17g ds=%.3g spatial_error=%.2g",
                    present_t(stepping), stepping->now.s - stepping->before.s, error);
        mmpde_take_back_step(stepping);
        cause = MMPDE_CAUSE_SPATIAL_ERROR;
    }
    return true;
}

const struct mmpde_solution *mmpde_integrator_solution(void *integrator, double fraction) {
    struct integrator *self = integrator;
    struct mmpde_stepping *stepping = &self->stepping;
    struct mmpde_discretisation *d = self->d;
    struct mmpde_time_point *between = &stepping->spare;
    if (fraction >= 1 || self->elapsed == 0) {
        self->solution = (struct mmpde_solution){.t = present_t(stepping),
                                                 .s = stepping->s_origin + stepping->now.s,
                                                 .elapsed = self->elapsed,
                                                 .at_end = is_at_end(stepping)};
        d->kind->show(d, &d->state, &self->solution);
        return &self->solution;
    }
    between->s = stepping->before.s + fraction * (stepping->now.s - stepping->before.s);
    mmpde_stepper_state(stepping->stepper, between->s, between->y, between->yp);
    const double time = between->y[d->size];
    const struct mmpde_state state =
        mmpde_segment_state(&stepping->segment, between->y, between->yp);
    self->solution = (struct mmpde_solution){.t = mmpde_segment_t(&stepping->segment, time),
                                             .s = stepping->s_origin + between->s,
                                             .elapsed = time - stepping->before.y[d->size]};
    d->kind->show(d, &state, &self->solution);
    return &self->solution;
}

/* ---- Starting and saving ----
 *
 * What is saved is a format number, the time, and the discretisation's own solution. Steps, rates
 * and the clock are found again. */

static void archive_time(struct mmpde_saved *saved) {
    mmpde_archive_double(&saved->archive, &saved->age);
    mmpde_archive_double(&saved->archive, &saved->age_low);
    mmpde_archive_double(&saved->archive, &saved->s);
    mmpde_archive_double(&saved->archive, &saved->change);
}

void mmpde_integrator_save(void *integrator, struct mmpde_bytes *saved) {
    const struct integrator *self = integrator;
    const struct mmpde_stepping *stepping = &self->stepping;
    struct mmpde_segment segment = stepping->segment;
    mmpde_segment_advance(&segment, mmpde_time_in_segment(stepping));
    struct mmpde_saved time = {.archive = {saved, false},
                               .age = segment.age,
                               .age_low = segment.age_low,
                               .s = stepping->s_origin + stepping->now.s,
                               .change = self->d->scales.change};
    mmpde_bytes_put_int(saved, MMPDE_SAVED_FORMAT);
    archive_time(&time);
    self->d->kind->save(self->d, &time.archive);
}

static bool is_sound(const struct mmpde_saved *saved, const struct mmpde_discretisation *d) {
    bool sound = isfinite(saved->age + saved->age_low + saved->s) && saved->age >= 0 &&
                 saved->change > 0 && isfinite(saved->change);
    for (int i = 0; i < d->size; i++) {
        sound &= isfinite(d->state.y[i]) && isfinite(d->state.yp[i]);
    }
    return sound;
}

/* A run that was saved as it landed on a switch has still to cross it. Its t is start + age, which
 * is rounded as the age is, however near to 0 it may be. */
static void find_uncrossed_switch(struct mmpde_stepping *stepping, double t, double age) {
    const double slack = mmpde_just_after(age) - age;
    const double next = mmpde_next_switch(&stepping->switches, mmpde_just_before(t - slack),
                                          mmpde_just_after(t + slack));
    if (age > 0 && next < stepping->target) {
        stepping->target = next;
        stepping->landed = true;
    }
}

/* The first segment waits for the first step, which brings the driver's forecast. */
static bool restore(struct integrator *self, const struct mmpde_discretisation_kind *kind,
                    const struct mmpde_task *task, struct mmpde_bytes *bytes) {
    struct mmpde_saved saved = {.archive = {bytes, true}};
    saved.format = mmpde_bytes_get_int(bytes, 1, MMPDE_SAVED_FORMAT);
    if (saved.format > 1) {
        archive_time(&saved);
    }
    struct mmpde_discretisation *d = self->d = bytes->failed ? NULL : kind->create(task, &saved);
    if (d && !bytes->failed && is_sound(&saved, d)) {
        struct mmpde_segment *segment = &self->stepping.segment;
        *segment = (struct mmpde_segment){.discretisation = d, .earliest = d->state.t};
        segment->age = d->state.age = saved.age;
        segment->age_low = saved.age_low;
        self->stepping.s_origin = saved.s;
        self->first_scale = d->scales.run = d->scales.change = saved.change;
        self->pending = MMPDE_CAUSE_CHECKPOINT;
        d->state.t = mmpde_segment_t(segment, 0);
        find_uncrossed_switch(&self->stepping, d->state.t, saved.age);
        if (kind->load(d, &d->state)) {
            return true;
        }
    }
    bytes->failed = true;
    return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The saved state is damaged, or is not one of this problem.");
}

static bool begin(struct integrator *self, const struct mmpde_discretisation_kind *kind,
                  const struct mmpde_task *task) {
    const struct mmpde_model *model = task->model;
    struct mmpde_discretisation *d = self->d = kind->create(task, NULL);
    if (!d) {
        return false;
    }
    self->first_scale = d->scales.run;
    self->stepping.segment = (struct mmpde_segment){.discretisation = d, .earliest = d->state.t};
    update_scales(d, self->first_scale, INFINITY);
    if (!mmpde_begin_segment(&self->stepping, MMPDE_CAUSE_INITIAL_DATA)) {
        return false;
    }
    if (mmpde_depends_on_rates(model, &model->tracks) ||
        mmpde_depends_on_rates(model, &model->stops)) {
        mmpde_extrapolate_rates(d, self->stepping.last_step);
    }
    return true;
}

static enum mmpde_time_formula first_formula(const struct mmpde_discretisation_kind *kind,
                                             const struct mmpde_task *task) {
    if (!isnan(task->settings.dt) && mmpde_formula_is_fixed(kind->fixed_step_formula)) {
        return kind->fixed_step_formula;
    }
    return mmpde_first_formula(mmpde_has_undamped_waves(task->model),
                               mmpde_has_field_of_type(task->model, MMPDE_FIELD_DISPERSIVE),
                               kind->factor_pair);
}

static bool prepare(struct integrator *self, const struct mmpde_discretisation_kind *kind,
                    const struct mmpde_task *task, struct mmpde_bytes *saved) {
    struct mmpde_stepping *stepping = &self->stepping;
    stepping->stepper = mmpde_stepper_create(task->trace);
    stepping->formula = first_formula(kind, task);
    stepping->driven = mmpde_problem_reads(task->model, MMPDE_INPUT_T);
    stepping->target = task->end;
    if (!stepping->stepper || !mmpde_switches_init(&stepping->switches, task, &self->pool)) {
        return mmpde_fail_memory(task->notes);
    }
    return saved ? restore(self, kind, task, saved) : begin(self, kind, task);
}

void *mmpde_integrator_start(const struct mmpde_discretisation_kind *kind,
                             const struct mmpde_task *task, struct mmpde_bytes *saved) {
    struct integrator *self = calloc(1, sizeof *self);
    if (!self) {
        mmpde_fail_memory(task->notes);
    } else if (!prepare(self, kind, task, saved)) {
        mmpde_integrator_release(self);
        return NULL;
    }
    return self;
}

void mmpde_integrator_release(void *integrator) {
    struct integrator *self = integrator;
    if (self->d) {
        self->d->kind->release(self->d);
    }
    mmpde_stepper_release(self->stepping.stepper);
    mmpde_pool_release(&self->stepping.vectors);
    mmpde_pool_release(&self->pool);
    free(self);
}

struct mmpde_effort mmpde_integrator_effort(const void *integrator) {
    const struct integrator *self = integrator;
    struct mmpde_effort effort = mmpde_stepper_effort(self->stepping.stepper);
    effort.residuals += self->d->inner_residuals;
    return effort;
}

struct mmpde_discretisation *mmpde_integrator_discretisation(void *integrator) {
    return ((struct integrator *)integrator)->d;
}
