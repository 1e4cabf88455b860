/* After each step: locate a stop, survey the solution, show it to the watch, the recorder and the
 * test for rest, and decide whether the pass is over. */
#include "driver/pass.h"

#include "driver/extinction.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STALLED_STEPS = 20000 };

struct mmpde_pass *mmpde_pass_create(const struct mmpde_task *task,
                                     const struct mmpde_method *method,
                                     const struct mmpde_plan *plan) {
    struct mmpde_pass *pass = calloc(1, sizeof *pass);
    if (!pass) {
        return NULL;
    }
    const struct mmpde_model *model = task->model;
    struct mmpde_pool *pool = &pass->pool;
    pass->task = *task;
    pass->task.notes = &pass->notes;
    pass->task.settings.tol = plan->tol;
    pass->task.settings.cells = plan->cells;
    pass->task.settings.dt = plan->dt;
    pass->plan = *plan;
    pass->wanted_tol = task->settings.tol;
    pass->method = method;
    pass->first_tracks = mmpde_pool_doubles(pool, model->tracks.output_count);
    pass->last_tracks = mmpde_pool_doubles(pool, model->tracks.output_count);
    pass->measures = mmpde_measures_create(model, task->constants, task->dimension, &pass->notes);
    pass->tracks = pass->measures ? mmpde_measures_formula(pass->measures, &model->tracks) : NULL;
    if (!pass->tracks ||
        !mmpde_gauges_init(&pass->gauges, pass->measures, !method->passes_shocks, pool) ||
        !mmpde_stops_init(&pass->stops, pass->measures, pool) ||
        !mmpde_watch_init(&pass->watch, &pass->task, &pass->gauges, pool) ||
        !mmpde_rest_init(&pass->rest, &pass->task, &pass->gauges, pool) ||
        (plan->recorded &&
         !mmpde_recorder_init(&pass->recorder, &pass->task, &pass->gauges, pool))) {
        mmpde_pass_release(pass);
        return NULL;
    }
    pass->rest.stirred = method->passes_shocks; /* its steps are as long as the waves allow */
    pass->measures->slack = 1e-2 * plan->tol;
    return pass;
}

struct mmpde_effort mmpde_pass_effort(const struct mmpde_pass *pass) {
    const struct mmpde_effort own =
        pass->state ? pass->method->effort(pass->state) : (struct mmpde_effort){0, 0};
    return (struct mmpde_effort){pass->spent.residuals + own.residuals,
                                 pass->spent.jacobians + own.jacobians};
}

static void release_state(struct mmpde_pass *pass) {
    if (pass->state) {
        pass->spent = mmpde_pass_effort(pass);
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
    mmpde_rest_release(&pass->rest);
    mmpde_kept_release(&pass->last);
    mmpde_measures_release(pass->measures);
    mmpde_pool_release(&pass->pool);
    free(pass);
}

const struct mmpde_solution *mmpde_pass_show(struct mmpde_pass *pass) {
    if (!pass->state && !mmpde_pass_has_answer(pass)) {
        return NULL;
    }
    mmpde_measures_show(pass->measures, pass->state ? pass->method->solution(pass->state, 1)
                                                    : &pass->last.solution);
    mmpde_gauges_survey(&pass->gauges);
    return pass->measures->solution;
}

double mmpde_pass_time_left(const struct mmpde_pass *pass) {
    return pass->status == MMPDE_STATUS_SINGULAR ? mmpde_watch_time_left(&pass->watch) : NAN;
}

static void trace_end(const struct mmpde_pass *pass) {
    mmpde_trace(pass->task.trace, "outcome status=%s t=%.17g steps=%ld",
                mmpde_status_name(pass->status), pass->measures->uniforms.t, pass->steps);
}

/* The state stays, so that the pass can be saved and revived. */
static void fail(struct mmpde_pass *pass) {
    mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER, "The method could not go on.");
    const bool invalid = pass->notes.fault == MMPDE_FAULT_INPUT && pass->steps == 0;
    pass->status = invalid ? MMPDE_STATUS_INVALID : MMPDE_STATUS_FAILED;
    trace_end(pass);
}

/* Ends at the solution shown. */
static void conclude(struct mmpde_pass *pass, enum mmpde_status status) {
    if (!mmpde_kept_copy(&pass->last, pass->task.model, pass->measures->solution)) {
        mmpde_fail_memory(&pass->notes);
        fail(pass);
        return;
    }
    if (status == MMPDE_STATUS_SINGULAR) {
        mmpde_watch_conclude(&pass->watch);
    }
    pass->status = status;
    trace_end(pass);
    pass->measures->solution = &pass->last.solution;
    release_state(pass);
}

/* Takes in the solution shown. Returns false where memory ran out. */
static bool observe(struct mmpde_pass *pass, double elapsed, bool closely) {
    const double *tracks = NULL;
    if (pass->plan.recorded) {
        tracks = mmpde_measures_uniform(pass->measures, pass->tracks);
        memcpy(pass->last_tracks, tracks,
               (size_t)pass->task.model->tracks.output_count * sizeof *tracks);
    }
    const int focus = pass->watch.focus;
    mmpde_watch_see(&pass->watch, elapsed, tracks, closely);
    if (tracks && pass->watch.focus != focus) {
        mmpde_recorder_forget_peak(&pass->recorder);
    }
    return !tracks || mmpde_recorder_row(&pass->recorder, elapsed, pass->watch.focus, tracks);
}

void mmpde_pass_start(struct mmpde_pass *pass) {
    pass->state = pass->method->start(&pass->task, NULL);
    const struct mmpde_solution *solution = mmpde_pass_show(pass);
    if (!solution) {
        fail(pass);
        return;
    }
    mmpde_gauges_calibrate(&pass->gauges);
    mmpde_stops_begin(&pass->stops);
    mmpde_rest_see(&pass->rest);
    if (!observe(pass, 0, true) || !mmpde_recorder_offer(&pass->recorder, solution, 0)) {
        mmpde_fail_memory(&pass->notes);
        fail(pass);
        return;
    }
    memcpy(pass->first_tracks, pass->last_tracks,
           (size_t)pass->task.model->tracks.output_count * sizeof(double));
    if (pass->stops.met >= 0) {
        mmpde_warn(&pass->notes, "The stop condition on line %d already holds at the start.",
                   pass->task.model->stops.origins[pass->stops.met].line);
        conclude(pass, MMPDE_STATUS_STOPPED);
    } else if (pass->task.end == pass->task.start) {
        conclude(pass, MMPDE_STATUS_FINISHED);
    }
}

/* Offers the recorder the solution shown, at `fraction` of the step, and several before it where
 * the step is long enough to pass over snapshots. */
static bool offer_frames(struct mmpde_pass *pass, double fraction) {
    const struct mmpde_solution *solution = pass->measures->solution;
    const double span = pass->task.end - pass->task.start;
    const int parts = (int)fmin(ceil(solution->elapsed / span * pass->recorder.frame_room), 1e4);
    double offered = 0;
    for (int i = 1; parts > 1 && i <= parts; i++) {
        solution = pass->method->solution(pass->state, i < parts ? fraction * i / parts : fraction);
        if (i == parts) {
            mmpde_measures_show(pass->measures, solution);
        } else if (mmpde_recorder_offer(&pass->recorder, solution, solution->elapsed - offered)) {
            offered = solution->elapsed;
        } else {
            return false;
        }
    }
    return mmpde_recorder_offer(&pass->recorder, solution, solution->elapsed - offered);
}

/* A stop that reads the time alone gives no reason to go deeper. */
static enum mmpde_depth depth_of(const struct mmpde_pass *pass) {
    const struct mmpde_function *stops = &pass->task.model->stops;
    const bool awaited = mmpde_function_reads(stops, MMPDE_INPUT_REDUCTION) ||
                         mmpde_function_reads(stops, MMPDE_INPUT_SCALAR);
    return pass->plan.time_only ? MMPDE_DEPTH_TIME
           : awaited            ? MMPDE_DEPTH_UTMOST
                                : MMPDE_DEPTH_RATES;
}

/* Where an argument reaches zero and no term diverges, the equation has only lost its meaning. */
static void warn_of_domain(struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    const struct mmpde_gauge *gauge = &pass->gauges.list[pass->watch.claim.focus];
    if (gauge->kind != MMPDE_GAUGE_GUARD) {
        return;
    }
    const struct mmpde_origin *origin = &model->guards.origins[gauge->index];
    for (int i = 0; i < model->guards.output_count; i++) {
        if (model->guard_kinds[i] != MMPDE_GUARD_ROOT &&
            strcmp(model->guards.origins[i].text, origin->text) == 0) {
            return;
        }
    }
    mmpde_warn(&pass->notes,
               "%s reaches zero, and a function on line %d is outside its domain where that is "
               "negative. If the solution is to go on, write abs() or max(..., 0) there.",
               origin->text, origin->line);
}

static void end_as_singular(struct mmpde_pass *pass) {
    warn_of_domain(pass);
    if (depth_of(pass) == MMPDE_DEPTH_UTMOST) {
        mmpde_warn(&pass->notes,
                   "No stop condition was reached: the run ended %.2g before the singularity, as "
                   "near as it could get.%s%s",
                   mmpde_watch_time_left(&pass->watch), pass->notes.fault ? " " : "",
                   pass->notes.failure);
    }
    conclude(pass, MMPDE_STATUS_SINGULAR);
}

static void end_after_fault(struct mmpde_pass *pass) {
    mmpde_pass_show(pass);
    if (pass->watch.unread > 0) {
        mmpde_watch_see(&pass->watch, 0, pass->plan.recorded ? pass->last_tracks : NULL, true);
    }
    if (mmpde_watch_explains(&pass->watch, pass->notes.fault)) {
        end_as_singular(pass);
    } else {
        fail(pass);
    }
}

static bool may_step(struct mmpde_pass *pass) {
    const struct mmpde_task *task = &pass->task;
    const double t = pass->measures->uniforms.t;
    if (pass->steps >= task->settings.max_steps) {
        return mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER,
                          "The limit of %d steps was reached at t = %.8g; raise it with -s "
                          "max_steps=%.0f%s.",
                          task->settings.max_steps, t, fmin(10.0 * task->settings.max_steps, 2e9),
                          isinf(task->end) ? ", or end the run with 'time to' or 'stop'" : "");
    }
    if (pass->stalled_steps > MOST_STALLED_STEPS) {
        return mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER,
                          "The run has stalled at t = %.8g, with nothing diverging: an equation "
                          "may jump, or lose its value, there.",
                          t);
    }
    if (isinf(task->end) && t > 1e290) {
        return mmpde_fail(&pass->notes, MMPDE_FAULT_SOLVER,
                          "The solution neither settles nor becomes singular up to t = %.2g; end "
                          "the run with 'time to' or 'stop'.",
                          t);
    }
    return true;
}

/* Steps that add up to next to nothing are a stall, unless they close in on a singularity. */
static void count_step(struct mmpde_pass *pass, const struct mmpde_solution *solution) {
    pass->steps++;
    pass->stalled_steps++;
    pass->stalled_time += solution->elapsed;
    if (pass->stalled_time > 1e-10 * (solution->t - pass->task.start) ||
        mmpde_watch_is_sure(&pass->watch)) {
        pass->stalled_steps = 0;
        pass->stalled_time = 0;
    }
}

void mmpde_pass_step(struct mmpde_pass *pass) {
    const struct mmpde_forecast forecast = mmpde_watch_forecast(&pass->watch);
    if (!may_step(pass) || !pass->method->step(pass->state, &forecast)) {
        end_after_fault(pass);
        return;
    }
    mmpde_measures_show(pass->measures, pass->method->solution(pass->state, 1));
    count_step(pass, pass->measures->solution);
    const double fraction = mmpde_stops_locate(&pass->stops, pass->method, pass->state);
    const bool offered = !pass->plan.recorded || offer_frames(pass, fraction);
    const struct mmpde_solution *solution = pass->measures->solution;
    const bool stopped = pass->stops.met >= 0;
    mmpde_gauges_survey(&pass->gauges);
    if (!offered || !observe(pass, solution->elapsed, stopped)) {
        mmpde_fail_memory(&pass->notes);
        fail(pass);
    } else if (stopped) {
        const bool sure = mmpde_watch_is_sure(&pass->watch);
        conclude(pass, sure ? MMPDE_STATUS_SINGULAR : MMPDE_STATUS_STOPPED);
    } else if (mmpde_watch_is_done(&pass->watch, depth_of(pass), pass->wanted_tol) ||
               (depth_of(pass) != MMPDE_DEPTH_UTMOST &&
                mmpde_extinction_claim(&pass->watch, pass->rest.largest[0], pass->wanted_tol))) {
        end_as_singular(pass);
    } else if (mmpde_rest_see(&pass->rest)) {
        conclude(pass, MMPDE_STATUS_STEADY);
    } else if (solution->at_end) {
        conclude(pass, MMPDE_STATUS_FINISHED);
    }
}

/* Starts the method from saved bytes, and keeps the notes as they were. */
static bool restart(struct mmpde_pass *pass, struct mmpde_bytes *saved) {
    const struct mmpde_notes notes = pass->notes;
    pass->notes.fault = MMPDE_FAULT_NONE;
    void *state = pass->method->start(&pass->task, saved);
    pass->notes = notes;
    if (state) {
        release_state(pass);
        pass->state = state;
        mmpde_pass_show(pass);
    }
    return state && !saved->failed;
}

void mmpde_pass_revive(struct mmpde_pass *pass, const struct mmpde_task *task) {
    pass->task.trace = task->trace;
    pass->task.settings.max_steps = task->settings.max_steps;
    pass->task.settings.max_cells = task->settings.max_cells;
    if (!pass->state || pass->status == MMPDE_STATUS_INVALID) {
        return;
    }
    struct mmpde_bytes saved = {0};
    pass->method->save(pass->state, &saved);
    if (!saved.failed && restart(pass, &saved)) {
        pass->status = MMPDE_STATUS_INTERRUPTED;
        pass->notes.fault = MMPDE_FAULT_NONE;
        pass->notes.failure[0] = '\0';
    }
    mmpde_bytes_release(&saved);
}

void mmpde_pass_archive(struct mmpde_pass *pass, const struct mmpde_archive *archive) {
    const struct mmpde_model *model = pass->task.model;
    struct mmpde_effort effort = mmpde_pass_effort(pass);
    int status = (int)pass->status;
    bool has_state = pass->state;
    mmpde_archive_int(archive, &status, 0, MMPDE_STATUS_INVALID);
    pass->status = (enum mmpde_status)status;
    mmpde_archive_flag(archive, &has_state);
    mmpde_archive_notes(archive, &pass->notes);
    mmpde_archive_count(archive, &pass->steps);
    mmpde_archive_count(archive, &effort.residuals);
    mmpde_archive_count(archive, &effort.jacobians);
    pass->spent = archive->reading ? effort : pass->spent;
    if (!has_state && !mmpde_pass_has_answer(pass)) {
        archive->bytes->failed |= mmpde_pass_is_running(pass);
        return;
    }
    mmpde_archive_doubles(archive, pass->first_tracks, model->tracks.output_count);
    mmpde_archive_doubles(archive, pass->last_tracks, model->tracks.output_count);
    mmpde_stops_archive(&pass->stops, archive);
    mmpde_watch_archive(&pass->watch, archive);
    mmpde_rest_archive(&pass->rest, archive);
    if (pass->plan.recorded) {
        mmpde_recorder_archive(&pass->recorder, archive);
    }
    if (mmpde_pass_has_answer(pass)) {
        mmpde_kept_archive(&pass->last, model, archive);
        archive->bytes->failed |= pass->status == MMPDE_STATUS_STOPPED && pass->stops.met < 0;
    } else if (!archive->reading) {
        pass->method->save(pass->state, archive->bytes);
    } else if (!archive->bytes->failed && !restart(pass, archive->bytes)) {
        archive->bytes->failed = true;
    }
}
