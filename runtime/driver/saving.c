/* A saved solver: a version, the shape of the model, the parameters, the settings and the run. Each
 * function here both writes and reads its part. Settings are stored by name, as the text that sets
 * them, so that they pass the usual checks on the way back. Of a pass, only facts are stored: what
 * was measured and found, the record, and the solution. Its rules rebuild their own state. */
#include "driver/saving.h"

#include "driver/solver.h"
#include "driver/state.h"

#include <float.h>
#include <limits.h>
#include <stdio.h>

enum { SAVED_VERSION = 2, LONGEST_NAME = 64, MOST_PASSES = 100, MOST_CELLS = 100000000 };

static void archive_shape(const struct mmpde_model *model, const struct mmpde_archive *archive) {
    const int shape[] = {(int)model->geometry,       model->parameter_count,
                         model->field_count,         model->scalar_count,
                         model->tracks.output_count, model->stops.output_count,
                         model->guards.output_count};
    for (size_t i = 0; i < sizeof shape / sizeof *shape; i++) {
        int stored = shape[i];
        mmpde_archive_int(archive, &stored, shape[i], shape[i]);
    }
}

static void archive_parameters(struct mmpde_solver *solver, const struct mmpde_archive *archive) {
    const struct mmpde_model *model = solver->model;
    for (int i = 0; i < model->parameter_count; i++) {
        double value = solver->constants[i];
        mmpde_archive_double(archive, &value);
        /* One that followed from others may do so again, unless it differs in this model. */
        bool given = solver->given[i];
        mmpde_archive_flag(archive, &given);
        if (archive->reading && !archive->bytes->failed &&
            (given || value != solver->constants[i])) {
            archive->bytes->failed =
                !mmpde_solver_set_parameter(solver, model->parameters[i].name, value);
        }
    }
}

static void archive_settings(struct mmpde_solver *solver, const struct mmpde_archive *archive) {
    char name[LONGEST_NAME] = "";
    char value[MMPDE_PATH_LENGTH] = "";
    if (archive->reading) {
        mmpde_settings_init(&solver->settings);
    }
    for (int i = 0; !archive->bytes->failed; i++) {
        const char *own =
            archive->reading ? NULL : mmpde_settings_show(&solver->settings, i, value);
        bool more = own;
        snprintf(name, sizeof name, "%s", own ? own : "");
        mmpde_archive_flag(archive, &more);
        if (!more) {
            return;
        }
        mmpde_archive_text(archive, name, sizeof name);
        mmpde_archive_text(archive, value, sizeof value);
        if (archive->reading && value[0] && !archive->bytes->failed) {
            archive->bytes->failed = !mmpde_solver_set(solver, name, value);
        }
    }
}

/* The guards' signs and the series. */
static void archive_readings(const struct mmpde_archive *archive, struct mmpde_detector *detector) {
    struct mmpde_series *series = &detector->series;
    for (int i = 0; i < detector->indicators->count; i++) {
        mmpde_archive_int(archive, &detector->indicators->list[i].sign, -1, 1);
    }
    mmpde_archive_int(archive, &series->count, 1, MMPDE_SERIES_LENGTH);
    mmpde_archive_doubles(archive, series->ages, series->count);
    for (int column = 0; column < series->columns; column++) {
        mmpde_archive_doubles(archive, series->levels[column], series->count);
    }
}

void mmpde_archive_points(const struct mmpde_archive *archive,
                          struct mmpde_singular_points *points) {
    mmpde_archive_int(archive, &points->count, 0, MMPDE_MAX_POSITIONS);
    for (int i = 0; i < points->count; i++) {
        mmpde_archive_double(archive, &points->list[i].x);
        mmpde_archive_doubles(archive, points->list[i].moves, 2);
        mmpde_archive_double(archive, &points->list[i].width);
    }
}

static void archive_findings(struct mmpde_pass *pass, const struct mmpde_archive *archive) {
    struct mmpde_detector *detector = &pass->detector;
    struct mmpde_evidence *evidence = &detector->evidence;
    mmpde_archive_int(archive, &pass->stops.met, -1, pass->stops.count - 1);
    mmpde_archive_doubles(archive, pass->indicators.largest, pass->indicators.unknowns);
    mmpde_archive_double(archive, &pass->steady.first_duration);
    mmpde_archive_double(archive, &pass->steady.greatest_change);
    archive_readings(archive, detector);
    mmpde_archive_double(archive, &detector->unread);
    mmpde_archive_int(archive, &detector->tracked, -1, pass->indicators.count - 1);
    mmpde_archive_flag(archive, &evidence->established);
    mmpde_archive_int(archive, &evidence->indicator, 0, pass->indicators.count - 1);
    mmpde_archive_double(archive, &evidence->time_left);
    mmpde_archive_double(archive, &evidence->error);
    mmpde_archive_double(archive, &evidence->cancellation);
    mmpde_archive_double(archive, &evidence->since);
    mmpde_archive_doubles(archive, detector->rates, detector->series.columns);
    mmpde_archive_double(archive, &detector->points.time_left);
    mmpde_archive_points(archive, &detector->points);
}

static void archive_work(struct mmpde_work *work, const struct mmpde_archive *archive) {
    mmpde_archive_count(archive, &work->steps);
    mmpde_archive_count(archive, &work->residuals);
    mmpde_archive_count(archive, &work->jacobians);
}

/* Reads into a pass that was created but not started. */
static void archive_pass(struct mmpde_pass *pass, const struct mmpde_archive *archive,
                         int version) {
    struct mmpde_bytes *bytes = archive->bytes;
    struct mmpde_work work = {0};
    int status = (int)pass->status;
    bool has_state = pass->state;
    mmpde_archive_int(archive, &status, 0, MMPDE_STATUS_INVALID);
    pass->status = (enum mmpde_status)status;
    mmpde_archive_flag(archive, &has_state);
    mmpde_archive_notes(archive, &pass->notes);
    mmpde_pass_add_work(pass, &work);
    archive_work(archive->reading ? &pass->work : &work, archive);
    if (!has_state && !mmpde_pass_has_answer(pass)) {
        bytes->failed |= mmpde_pass_is_running(pass);
        return;
    }
    (version == 1 ? mmpde_migrate_pass : archive_findings)(pass, archive);
    if (pass->plan.recorded) {
        mmpde_recorder_archive(&pass->recorder, archive);
        pass->recorder.tracked = pass->detector.tracked;
    }
    if (mmpde_pass_has_answer(pass)) {
        mmpde_kept_archive(&pass->last, pass->task.model, archive);
        bytes->failed |= pass->status == MMPDE_STATUS_STOPPED && pass->stops.met < 0;
    } else if (archive->reading) {
        bytes->failed = bytes->failed || !mmpde_pass_restart(pass, bytes);
    } else {
        pass->method->save(pass->state, bytes);
    }
}

/* Reading creates the pass. */
static bool archive_plan(struct mmpde_run *run, struct mmpde_pass **pass,
                         const struct mmpde_archive *archive) {
    struct mmpde_plan plan = *pass ? (*pass)->plan : (struct mmpde_plan){0};
    mmpde_archive_double(archive, &plan.tol);
    mmpde_archive_int(archive, &plan.cells, -1, MOST_CELLS);
    mmpde_archive_double(archive, &plan.dt);
    mmpde_archive_flag(archive, &plan.recorded);
    mmpde_archive_flag(archive, &plan.time_only);
    const bool needs_record = pass == &run->answer || run->check == MMPDE_CHECK_RERUN;
    if (archive->reading && !archive->bytes->failed && plan.tol >= DBL_EPSILON && plan.tol <= 1 &&
        !(plan.dt <= 0) && plan.cells != 0 && plan.recorded == needs_record) {
        *pass = mmpde_pass_create(&run->task, run->method, plan);
    }
    archive->bytes->failed |= !*pass;
    return *pass;
}

static void archive_run(struct mmpde_run *run, const struct mmpde_archive *archive, int version) {
    int check = run->other ? (int)run->check : MMPDE_CHECK_NONE;
    mmpde_archive_int(archive, &check, MMPDE_CHECK_NONE, MMPDE_CHECK_RERUN);
    run->check = (enum mmpde_check)check;
    mmpde_archive_int(archive, &run->passes, 1, MOST_PASSES);
    mmpde_archive_int(archive, &run->reruns, 0, MMPDE_MOST_RERUNS);
    mmpde_archive_flag(archive, &run->over);
    mmpde_archive_double(archive, &run->bound);
    mmpde_archive_double(archive, &run->time_error);
    mmpde_archive_notes(archive, &run->notes);
    archive_work(&run->work, archive);
    mmpde_archive_double(archive, &run->seconds);
    if (archive_plan(run, &run->answer, archive)) {
        archive_pass(run->answer, archive, version);
        archive->bytes->failed |= run->check && !mmpde_pass_has_answer(run->answer);
    }
    if (run->check && archive_plan(run, &run->other, archive)) {
        archive_pass(run->other, archive, version);
    }
    if (version == 1 && !archive->bytes->failed) {
        mmpde_migrate_run(run);
    }
}

static void archive_solver(struct mmpde_solver *solver, const struct mmpde_archive *archive,
                           int version) {
    archive_shape(solver->model, archive);
    archive_parameters(solver, archive);
    archive_settings(solver, archive);
    bool begun = solver->run.answer;
    mmpde_archive_flag(archive, &begun);
    if (begun && archive->reading && !archive->bytes->failed) {
        archive->bytes->failed = !mmpde_solver_plan(solver);
    }
    if (begun && !archive->bytes->failed) {
        archive_run(&solver->run, archive, version);
    }
}

bool mmpde_solver_save(struct mmpde_solver *solver, struct mmpde_bytes *saved) {
    if (solver->in_callback) {
        mmpde_solver_clock(solver);
    }
    mmpde_bytes_put_int(saved, SAVED_VERSION);
    archive_solver(solver, &(struct mmpde_archive){saved, false}, SAVED_VERSION);
    if (solver->run.answer) {
        mmpde_pass_show(mmpde_run_current(&solver->run));
    }
    return !saved->failed;
}

bool mmpde_solver_restore(struct mmpde_solver *solver, struct mmpde_bytes *saved) {
    struct mmpde_notes *notes = &solver->notes;
    if (!mmpde_solver_may_change(solver)) {
        return false;
    }
    const int version = mmpde_bytes_get_int(saved, 1, INT_MAX);
    if (version > SAVED_VERSION) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT, "The run was saved by a later release.");
    }
    mmpde_run_release(&solver->run);
    archive_solver(solver, &(struct mmpde_archive){saved, true}, version);
    if (saved->failed) {
        mmpde_run_release(&solver->run);
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "The saved run is damaged, or belongs to another problem.");
    }
    if (solver->run.answer) {
        mmpde_pass_show(solver->run.answer);
    }
    return true;
}
