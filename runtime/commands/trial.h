/* One of the many runs of a sweep or a bisection: a loaded problem, with some parameters varied. */
#ifndef MMPDE_COMMANDS_TRIAL_H
#define MMPDE_COMMANDS_TRIAL_H

#include "commands/command.h"
#include "mmpde/solver.h"

struct mmpde_trial {
    struct mmpde_job job;
    bool own_model; /* a varied parameter shapes the kernels, so the problem was compiled again */
    struct mmpde_solver *solver;
};

/* Finds what would make every trial fail: a setting, or a -p name that cannot be varied. */
enum mmpde_exit mmpde_trials_check(struct mmpde_request *request, const struct mmpde_job *job);
/* Makes the solver, ready to solve; release the trial either way. */
enum mmpde_exit mmpde_trial_prepare(struct mmpde_trial *trial, struct mmpde_request *request,
                                    const struct mmpde_job *job, const struct mmpde_given *varied,
                                    int count);
void mmpde_trial_release(struct mmpde_trial *trial, const struct mmpde_request *request);

#endif
