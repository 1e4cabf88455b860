/* A saved solver: a version, the shape of the model, the parameters, the settings and the run.
 * Settings are stored by name as the text that sets them, so that they pass the usual checks on the
 * way back, and so that later releases can add to them. */
#include "driver/state.h"

#include <stdio.h>

enum { SAVED_VERSION = 1, LONGEST_NAME = 64 };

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

static void archive_solver(struct mmpde_solver *solver, const struct mmpde_archive *archive) {
    archive_shape(solver->model, archive);
    archive_parameters(solver, archive);
    archive_settings(solver, archive);
    bool begun = solver->run.answer;
    mmpde_archive_flag(archive, &begun);
    if (begun && archive->reading && !archive->bytes->failed) {
        archive->bytes->failed = !mmpde_solver_plan(solver);
    }
    if (begun && !archive->bytes->failed) {
        mmpde_run_archive(&solver->run, archive);
    }
}

bool mmpde_solver_save(struct mmpde_solver *solver, struct mmpde_bytes *saved) {
    if (solver->in_callback) {
        mmpde_solver_clock(solver);
    }
    mmpde_bytes_put_int(saved, SAVED_VERSION);
    archive_solver(solver, &(struct mmpde_archive){saved, false});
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
    if (mmpde_bytes_get_int(saved, 1, 1000000) > SAVED_VERSION) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT, "The run was saved by a later release.");
    }
    mmpde_run_release(&solver->run);
    archive_solver(solver, &(struct mmpde_archive){saved, true});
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
