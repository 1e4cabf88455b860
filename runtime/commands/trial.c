/* Trials share one model, whose parameters are not folded. One whose values break a premise of that
 * model compiles the problem for itself, as `run` would; in a built solver it is refused. */
#include "commands/trial.h"

#include "commands/job.h"
#include "commands/terminal.h"
#include "driver/solver.h"

#include <string.h>

enum mmpde_exit mmpde_trials_check(struct mmpde_request *request, const struct mmpde_job *job) {
    struct mmpde_solver *solver = NULL;
    enum mmpde_exit status = mmpde_job_solver(request, job, &solver);
    for (int i = 0; !status && i < request->parameter_count; i++) {
        const struct mmpde_pair *pair = &request->parameters[i];
        if (mmpde_job_parameter(job, pair->name) < 0 &&
            !mmpde_solver_set_parameter(solver, pair->name, 0)) {
            status =
                mmpde_complain(request, MMPDE_EXIT_WRONG_CALL, "%s", mmpde_solver_error(solver));
        }
    }
    for (int i = 0; !status && i < request->setting_count; i++) {
        if (strcmp(request->settings[i].name, "trace") == 0 &&
            mmpde_solver_settings(solver)->trace) {
            status = mmpde_wrong_call(request,
                                      "'%s' keeps no folder for each case; trace one with 'run'",
                                      request->command->name);
        }
    }
    mmpde_solver_release(solver);
    return status;
}

enum mmpde_exit mmpde_trial_prepare(struct mmpde_trial *trial, struct mmpde_request *request,
                                    const struct mmpde_job *job, const struct mmpde_given *varied,
                                    int count) {
    *trial = (struct mmpde_trial){.job = *job};
    mmpde_job_give(request, &trial->job.inputs, varied, count);
    enum mmpde_exit status = mmpde_job_solver(request, &trial->job, &trial->solver);
    if (status || request->host->model || !mmpde_solver_broken_premise(trial->solver)) {
        return status;
    }
    mmpde_solver_release(trial->solver);
    *trial = (struct mmpde_trial){
        .job = {.path = job->path, .inputs = trial->job.inputs, .quiet = true}, .own_model = true};
    trial->job.inputs.folded = true;
    status = request->host->load(request, &trial->job);
    if (!status && strcmp(trial->job.model->source, job->model->source) != 0) {
        return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "'%s' has changed since the start",
                              job->path);
    }
    return status ? status : mmpde_job_solver(request, &trial->job, &trial->solver);
}

void mmpde_trial_release(struct mmpde_trial *trial, const struct mmpde_request *request) {
    mmpde_solver_release(trial->solver);
    if (trial->own_model) {
        request->host->unload(&trial->job);
    }
    *trial = (struct mmpde_trial){0};
}
