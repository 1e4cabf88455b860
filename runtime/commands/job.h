/* The steps that commands share on the way from a request to a solver. Each says what is wrong
 * where it returns anything but MMPDE_EXIT_OK. */
#ifndef MMPDE_COMMANDS_JOB_H
#define MMPDE_COMMANDS_JOB_H

#include "commands/command.h"
#include "mmpde/solver.h"

/* Loads the request's problem with its -p values, but for those that hold one of the characters
 * in `ranges`, which are the command's own business. The host's `unload` must follow. */
enum mmpde_exit mmpde_job_load(struct mmpde_request *request, struct mmpde_job *job, bool fold,
                               const char *ranges);
/* Adds given parameters, each in place of an earlier one of its name. */
void mmpde_job_give(struct mmpde_request *request, struct mmpde_inputs *inputs,
                    const struct mmpde_given *more, int count);
/* A solver with the job's parameters and the request's settings; release it either way. */
enum mmpde_exit mmpde_job_solver(const struct mmpde_request *request, const struct mmpde_job *job,
                                 struct mmpde_solver **solver);
/* Starts the solver, and reports a mistake in the problem. Any other failure is in its result. */
enum mmpde_exit mmpde_job_start(const struct mmpde_request *request, struct mmpde_solver *solver);
/* The index of a parameter, or -1. */
int mmpde_job_parameter(const struct mmpde_job *job, const char *name);
/* Prints a result's warnings, but for the compiler's, which loading has printed. */
void mmpde_job_warn(const struct mmpde_job *job, const struct mmpde_result *result);

/* The value of -o; or the problem's file name, without its folder and .mm, and with this ending. */
const char *mmpde_output_path(struct mmpde_request *request, const char *ending);

#endif
