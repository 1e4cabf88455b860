/* Cases share one model, whose parameters are not folded. One whose values break a premise of that
 * model compiles the problem for itself, as `run` would; in a built solver it is refused. */
#include "commands/case.h"

#include "commands/job.h"
#include "commands/terminal.h"
#include "driver/solver.h"

#include <string.h>

enum mmpde_exit mmpde_cases_check(struct mmpde_request *request, const struct mmpde_job *job) {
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

enum mmpde_exit mmpde_case_prepare(struct mmpde_case *one, struct mmpde_request *request,
                                   const struct mmpde_job *job, const struct mmpde_given *varied,
                                   int count) {
    *one = (struct mmpde_case){.job = *job};
    mmpde_job_give(request, &one->job.inputs, varied, count);
    enum mmpde_exit status = mmpde_job_solver(request, &one->job, &one->solver);
    if (status || request->host->model || !mmpde_solver_broken_premise(one->solver)) {
        return status;
    }
    mmpde_solver_release(one->solver);
    *one = (struct mmpde_case){.job = {.path = job->path, .inputs = one->job.inputs, .quiet = true},
                               .own_model = true};
    one->job.inputs.folded = true;
    status = request->host->load(request, &one->job);
    if (!status && strcmp(one->job.model->source, job->model->source) != 0) {
        return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "'%s' has changed since the start",
                              job->path);
    }
    return status ? status : mmpde_job_solver(request, &one->job, &one->solver);
}

void mmpde_case_release(struct mmpde_case *one, const struct mmpde_request *request) {
    mmpde_solver_release(one->solver);
    if (one->own_model) {
        request->host->unload(&one->job);
    }
    *one = (struct mmpde_case){0};
}
