/* One of the many runs of a sweep or a bisection: a loaded problem, with some parameters varied. */
#ifndef MMPDE_COMMANDS_CASE_H
#define MMPDE_COMMANDS_CASE_H

#include "commands/command.h"
#include "mmpde/solver.h"

struct mmpde_case {
    struct mmpde_job job;
    bool own_model; /* a varied parameter shapes the kernels, so the problem was compiled again */
    struct mmpde_solver *solver;
};

/* Finds what would make every case fail: a setting, or a -p name that cannot be varied. */
enum mmpde_exit mmpde_cases_check(struct mmpde_request *request, const struct mmpde_job *job);
/* Makes the solver, ready to solve; release the case either way. */
enum mmpde_exit mmpde_case_prepare(struct mmpde_case *one, struct mmpde_request *request,
                                   const struct mmpde_job *job, const struct mmpde_given *varied,
                                   int count);
void mmpde_case_release(struct mmpde_case *one, const struct mmpde_request *request);

#endif
