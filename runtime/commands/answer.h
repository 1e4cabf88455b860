/* A result as a few lines for a person to read. */
#ifndef MMPDE_COMMANDS_ANSWER_H
#define MMPDE_COMMANDS_ANSWER_H

#include "mmpde/solver.h"

void mmpde_print_answer(const struct mmpde_model *model, const struct mmpde_result *result,
                        const char *folder);

#endif
