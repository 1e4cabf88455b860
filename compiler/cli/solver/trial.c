/* Trials share one model, whose parameters are not folded. The exception is a parameter that the
 * compiler had to build in all the same: then each trial compiles the problem for itself. */
#include "cli/solver/trial.h"

#include "cli/solver/job.h"
#include "cli/solver/terminal.h"

#include <string.h>

static bool is_folded(const struct mmpde_job *job, const char *name) {
    int index = mmpde_job_parameter(job, name);
    return index >= 0 && job->model->parameters[index].folded;
}

enum mmpde_exit mmpde_trials_check(struct mmpde_request *request, const struct mmpde_job *job) {
    struct mmpde_solver *solver = NULL;
    enum mmpde_exit status = mmpde_job_solver(request, job, &solver);
    for (int i = 0; !status && i < request->parameter_count; i++) {
        const struct mmpde_pair *pair = &request->parameters[i];
        if (mmpde_job_parameter(job, pair->name) < 0 &&
            !mmpde_solver_set_parameter(solver, pair->name, 0)) {
            status =
                mmpde_complain(request, MMPDE_EXIT_WRONG_CALL, "%s", mmpde_solver_error(solver));
        } else if (request->host->model && is_folded(job, pair->name) &&
                   strpbrk(pair->value, ":,")) {
            status = mmpde_complain(request, MMPDE_EXIT_WRONG_CALL,
                                    "'%s' is built into this solver; mmpde itself can vary it",
                                    pair->name);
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
    for (int i = 0; i < count; i++) {
        trial->own_model |= is_folded(job, varied[i].name);
    }
    if (trial->own_model) {
        trial->job =
            (struct mmpde_job){.path = job->path, .inputs = trial->job.inputs, .quiet = true};
        enum mmpde_exit status = request->host->load(request, &trial->job);
        if (status) {
            return status;
        }
    }
    return mmpde_job_solver(request, &trial->job, &trial->solver);
}

void mmpde_trial_release(struct mmpde_trial *trial, const struct mmpde_request *request) {
    mmpde_solver_release(trial->solver);
    if (trial->own_model) {
        request->host->unload(&trial->job);
    }
    *trial = (struct mmpde_trial){0};
}
