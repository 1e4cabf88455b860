/* The commands that need the compiler, and how mmpde comes by a model. */
#ifndef MMPDE_CLI_COMMANDS_H
#define MMPDE_CLI_COMMANDS_H

#include "commands/command.h"

extern const struct mmpde_command mmpde_check_command, mmpde_emit_command, mmpde_build_command;

enum mmpde_exit mmpde_load_file(struct mmpde_request *request, struct mmpde_job *job);
void mmpde_unload_file(struct mmpde_job *job);
/* Refuses an output that is the problem itself or one of its tables. */
enum mmpde_exit mmpde_protect_inputs(const struct mmpde_request *request,
                                     const struct mmpde_job *job, const char *output);

#endif
