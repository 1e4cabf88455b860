/* After each step of the method, the pass looks for a stop inside the step, shows the solution to
 * the recorder, the detector of singularities and the test for a steady state, and ends if one of
 * them says so. A method that fails may only have met the singularity, so the detector is asked. */
#include "driver/pass.h"

#include "solution/line.h"
#include "solution/plane.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* So many steps in a row that add up to this share of the run are a stall. */
enum { MOST_STALLED_STEPS = 20000 };
static const double stalled_share = 1e-10;
static const double latest_time = 1e290;  /* a step from later than this may overflow */
static const double slack_in_tols = 1e-2; /* the relative error allowed in finding an extreme */

/* A stop on the solution sets the depth; one that reads the time alone does not. */
static enum mmpde_depth depth_of(bool time_only, const struct mmpde_function *stops) {
    const bool on_solution = mmpde_function_reads(stops, MMPDE_INPUT_REDUCTION) ||
                             mmpde_function_reads(stops, MMPDE_INPUT_SCALAR);
    return time_only ? MMPDE_DEPTH_TIME : on_solution ? MMPDE_DEPTH_UTMOST : MMPDE_DEPTH_RATES;
}

struct mmpde_pass *mmpde_pass_create(const struct mmpde_task *task,
                                     const struct mmpde_method *method, struct mmpde_plan plan) {
    struct mmpde_pass *pass = calloc(1, sizeof *pass);
    if (!pass) {
        return NULL;
    }
    const struct mmpde_model *model = task->model;
    struct mmpde_pool *pool = &pass->pool;
    pass->task = *task;
    pass->task.notes = &pass->notes;
    pass->task.settings.tol = plan.tol;
    pass->task.settings.cells = plan.cells;
    pass->task.settings.dt = plan.dt;
    pass->plan = plan;
    pass->method = method;
    const struct mmpde_shape *shape = model->geometry == MMPDE_GEOMETRY_NONE    ? NULL
                                      : model->geometry == MMPDE_GEOMETRY_PLANE ? &mmpde_plane_shape
                                                                                : &mmpde_line_shape;
    pass->measures =
        mmpde_measures_create(shape, model, task->constants, task->dimension, &pass->notes);
    pass->tracks = pass->measures ? mmpde_measures_formula(pass->measures, &model->tracks) : NULL;
    const struct mmpde_goal goal = {depth_of(plan.time_only, &model->stops), plan.tol,
                                    task->settings.tol};
    if (!pass->tracks ||
        !mmpde_indicators_init(&pass->indicators, pass->measures, !method->passes_shocks, pool) ||
        !mmpde_stops_init(&pass->stops, pass->measures, pool) ||
        !mmpde_detector_init(&pass->detector, &pass->task, &pass->indicators, goal, pool) ||
        !mmpde_steady_init(&pass->steady, &pass->task, &pass->indicators, pool) ||
        (plan.recorded &&
         !mmpde_recorder_init(&pass->recorder, &pass->task, &pass->indicators, pool))) {
        mmpde_pass_release(pass);
        return NULL;
    }
    pass->steady.long_steps = !method->passes_shocks; /* finite volumes have a CFL limit */
    pass->measures->slack = slack_in_tols * plan.tol;
    return pass;
}

void mmpde_pass_add_work(const struct mmpde_pass *pass, struct mmpde_work *total) {
    if (pass) {
        const struct mmpde_effort own =
            pass->state ? pass->method->effort(pass->state) : (struct mmpde_effort){0, 0};
        total->steps += pass->work.steps;
        total->residuals += pass->work.residuals + own.residuals;
        total->jacobians += pass->work.jacobians + own.jacobians;
    }
}

static void release_state(struct mmpde_pass *pass) {
    if (pass->state) {
        struct mmpde_work work = {0};
        mmpde_pass_add_work(pass, &work);
        pass->work = work;
        pass->method->release(pass->state);
        pass->state = NULL;
    }
}

void mmpde_pass_release(struct mmpde_pass *pass) {
    if (!pass) {
        return;
    }
    release_state(pass);
    mmpde_recorder_release(&pass->recorder);
    mmpde_kept_release(&pass->steady.earlier);
    mmpde_kept_release(&pass->last);
    mmpde_measures_release(pass->measures);
    mmpde_pool_release(&pass->pool);
    free(pass);
}

const struct mmpde_solution *mmpde_pass_show(struct mmpde_pass *pass) {
    if (!pass->state && !mmpde_pass_has_answer(pass)) {
        return NULL;
    }
    mmpde_indicators_show(&pass->indicators, pass->state ? pass->method->solution(pass->state, 1)
                                                         : &pass->last.solution);
    return pass->measures->solution;
}

double mmpde_pass_time_left(const struct mmpde_pass *pass) {
    return pass->status == MMPDE_STATUS_SINGULAR ? mmpde_evidence_time_left(pass->detector.evidence)
                                                 : NAN;
}

static void set_outcome(struct mmpde_pass *pass, enum mmpde_status status) {
    pass->status = status;
    mmpde_trace(pass->task.trace, "outcome status=%s t=%.17g steps=%ld%s%s",
                mmpde_status_name(status), pass->measures->uniforms.t, pass->work.steps,
                pass->notes.fault ? " # " : "", pass->notes.failure);
}

/* The state stays, so that the pass can be saved and resumed. */
static void fail(struct mmpde_pass *pass) {
    mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER, "The method could not go on.");
    const bool invalid = pass->notes.fault == MMPDE_FAULT_INPUT && pass->work.steps == 0;
    set_outcome(pass, invalid ? MMPDE_STATUS_INVALID : MMPDE_STATUS_FAILED);
}

static void fail_for_memory(struct mmpde_pass *pass) {
    mmpde_fail_memory(&pass->notes);
    fail(pass);
}

/* Ends at the solution shown. */
static void conclude(struct mmpde_pass *pass, enum mmpde_status status) {
    if (!mmpde_kept_copy(&pass->last, pass->task.model, pass->measures->solution)) {
        fail_for_memory(pass);
        return;
    }
    if (status == MMPDE_STATUS_SINGULAR) {
        mmpde_detector_conclude(&pass->detector);
    }
    set_outcome(pass, status);
    pass->measures->solution = &pass->last.solution;
    release_state(pass);
}

/* Takes in a solution, `elapsed` after the last. Returns false where memory ran out. */
static bool observe(struct mmpde_pass *pass, const struct mmpde_solution *solution,
                    double elapsed) {
    struct mmpde_indicators *indicators = &pass->indicators;
    mmpde_indicators_show(indicators, solution);
    for (int i = 0; i < indicators->unknowns; i++) {
        indicators->largest[i] =
            fmax(indicators->largest[i], mmpde_range_size(indicators->ranges[i]));
    }
    const double *tracks =
        pass->plan.recorded ? mmpde_measures_uniform(pass->measures, pass->tracks) : NULL;
    mmpde_detector_observe(&pass->detector, elapsed, tracks, pass->stops.met >= 0);
    return !pass->plan.recorded ||
           mmpde_recorder_add_row(&pass->recorder, elapsed, pass->detector.tracked, tracks);
}

void mmpde_pass_start(struct mmpde_pass *pass) {
    pass->state = pass->method->start(&pass->task, NULL);
    const struct mmpde_solution *solution = mmpde_pass_show(pass);
    if (!solution) {
        fail(pass);
        return;
    }
    mmpde_indicators_begin(&pass->indicators);
    mmpde_stops_begin(&pass->stops);
    mmpde_steady_observe(&pass->steady);
    if (!observe(pass, solution, 0) || !mmpde_recorder_offer(&pass->recorder, solution, 0)) {
        fail_for_memory(pass);
    } else if (pass->stops.met >= 0) {
        mmpde_warn(&pass->notes, "The stop condition on line %d already holds at the start.",
                   pass->task.model->stops.origins[pass->stops.met].line);
        conclude(pass, MMPDE_STATUS_STOPPED);
    } else if (pass->task.end == pass->task.start) {
        conclude(pass, MMPDE_STATUS_FINISHED);
    }
}

/* Offers the recorder the solution at `fraction` of the step, which the measures show, and several
 * before it where the step is long enough to pass over snapshots. Returns the first again, or NULL
 * where memory ran out. */
static const struct mmpde_solution *offer_frames(struct mmpde_pass *pass, double fraction) {
    const struct mmpde_solution *solution = pass->measures->solution;
    const double share = fmin(solution->elapsed / (pass->task.end - pass->task.start), 1);
    const int parts = (int)fmax(ceil(share * pass->recorder.frame_room), 1);
    double offered = 0;
    for (int i = 1; i <= parts; i++) {
        if (parts > 1) {
            solution = pass->method->solution(pass->state, fraction * ((double)i / parts));
        }
        if (!mmpde_recorder_offer(&pass->recorder, solution, solution->elapsed - offered)) {
            return NULL;
        }
        offered = solution->elapsed;
    }
    return solution;
}

/* Where an argument reaches zero and no term diverges, the equation has only lost its meaning. */
static void warn_of_domain(const struct mmpde_model *model, int guard, struct mmpde_notes *notes) {
    const struct mmpde_origin *origin = &model->guards.origins[guard];
    for (int i = 0; i < model->guards.output_count; i++) {
        if (model->guard_kinds[i] != MMPDE_GUARD_ROOT &&
            strcmp(model->guards.origins[i].text, origin->text) == 0) {
            return;
        }
    }
    mmpde_warn(notes,
               "%s reaches zero, and a function on line %d is outside its domain where that is "
               "negative. If the solution is to go on, write abs() or max(..., 0) there.",
               origin->text, origin->line);
}

static void end_as_singular(struct mmpde_pass *pass) {
    const struct mmpde_indicator diverging = mmpde_detector_diverging(&pass->detector);
    if (diverging.kind == MMPDE_INDICATOR_GUARD) {
        warn_of_domain(pass->task.model, diverging.index, &pass->notes);
    }
    if (pass->detector.goal.depth == MMPDE_DEPTH_UTMOST) {
        mmpde_warn(&pass->notes,
                   "No stop condition was reached: the run ended %.2g before the singularity, as "
                   "near as it could get.%s%s",
                   mmpde_evidence_time_left(pass->detector.evidence), pass->notes.fault ? " " : "",
                   pass->notes.failure);
    }
    conclude(pass, MMPDE_STATUS_SINGULAR);
}

static bool may_step(struct mmpde_pass *pass) {
    const struct mmpde_task *task = &pass->task;
    const double t = pass->measures->uniforms.t;
    if (pass->work.steps >= task->settings.max_steps) {
        return mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER,
                          "The limit of %d steps was reached at t = %.8g; raise it with -s "
                          "max_steps=%.0f%s.",
                          task->settings.max_steps, t,
                          fmin(10.0 * task->settings.max_steps, MMPDE_MOST_STEPS),
                          isinf(task->end) ? ", or end the run with 'time to' or 'stop'" : "");
    }
    if (pass->stalled_steps > MOST_STALLED_STEPS) {
        return mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER,
                          "The run has stalled at t = %.8g, with nothing diverging: an equation "
                          "may jump, or lose its value, there.",
                          t);
    }
    if (isinf(task->end) && t > latest_time) {
        return mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER,
                          "The solution neither settles nor becomes singular up to t = %.2g; end "
                          "the run with 'time to' or 'stop'.",
                          t);
    }
    return true;
}

/* Steps that add up to next to nothing are a stall, unless they close in on a singularity. */
static void count_step(struct mmpde_pass *pass, const struct mmpde_solution *solution) {
    pass->work.steps++;
    pass->stalled_steps++;
    pass->stalled_time += solution->elapsed;
    if (pass->stalled_time > stalled_share * (solution->t - pass->task.start) ||
        mmpde_detector_is_sure(&pass->detector)) {
        pass->stalled_steps = 0;
        pass->stalled_time = 0;
    }
}

void mmpde_pass_step(struct mmpde_pass *pass) {
    const struct mmpde_forecast forecast = mmpde_detector_forecast(&pass->detector);
    if (!may_step(pass) || !pass->method->step(pass->state, &forecast)) {
        mmpde_pass_show(pass);
        if (mmpde_detector_explains(&pass->detector, pass->notes.fault)) {
            end_as_singular(pass);
        } else {
            fail(pass);
        }
        return;
    }
    mmpde_measures_show(pass->measures, pass->method->solution(pass->state, 1));
    count_step(pass, pass->measures->solution);
    const double fraction = mmpde_stops_locate(&pass->stops, pass->method, pass->state);
    const struct mmpde_solution *solution = offer_frames(pass, fraction);
    if (!solution || !observe(pass, solution, solution->elapsed)) {
        fail_for_memory(pass);
    } else if (pass->stops.met >= 0) {
        mmpde_trace(pass->task.trace, "stop line=%d t=%.17g fraction=%.6g",
                    pass->task.model->stops.origins[pass->stops.met].line, solution->t, fraction);
        conclude(pass, mmpde_detector_is_sure(&pass->detector) ? MMPDE_STATUS_SINGULAR
                                                               : MMPDE_STATUS_STOPPED);
    } else if (mmpde_detector_is_done(&pass->detector)) {
        end_as_singular(pass);
    } else if (mmpde_steady_observe(&pass->steady)) {
        conclude(pass, MMPDE_STATUS_STEADY);
    } else if (solution->at_end) {
        conclude(pass, MMPDE_STATUS_FINISHED);
    }
}

bool mmpde_pass_restart(struct mmpde_pass *pass, struct mmpde_bytes *saved) {
    const struct mmpde_notes notes = pass->notes;
    pass->notes.fault = MMPDE_FAULT_NONE;
    void *state = pass->method->start(&pass->task, saved);
    pass->notes = notes;
    if (state) {
        release_state(pass);
        pass->state = state;
        mmpde_pass_show(pass);
        mmpde_stops_begin(&pass->stops);
        mmpde_detector_resume(&pass->detector);
    }
    return state && !saved->failed;
}

void mmpde_pass_resume(struct mmpde_pass *pass, const struct mmpde_task *task) {
    pass->task.trace = task->trace;
    pass->task.settings.max_steps = task->settings.max_steps;
    pass->task.settings.max_cells = task->settings.max_cells;
    if (!pass->state || pass->status == MMPDE_STATUS_INVALID) {
        return;
    }
    struct mmpde_bytes saved = {0};
    pass->method->save(pass->state, &saved);
    if (!saved.failed && mmpde_pass_restart(pass, &saved)) {
        pass->status = MMPDE_STATUS_INTERRUPTED;
        pass->notes.fault = MMPDE_FAULT_NONE;
        pass->notes.failure[0] = '\0';
    }
    mmpde_bytes_release(&saved);
}
