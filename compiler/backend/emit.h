/* From a finished problem to C, and from C to a callable model. */
#ifndef MMPDE_BACKEND_EMIT_H
#define MMPDE_BACKEND_EMIT_H

#include "problem/problem.h"

const char *mmpde_emit(struct mmpde_problem *problem, const struct mmpde_strings *warnings);

struct mmpde_jit {
    struct TCCState *state;
    const struct mmpde_model *model; /* NULL after a failure */
    char failure[256];
};

void mmpde_jit_load(struct mmpde_jit *jit, const char *c_text);
void mmpde_jit_release(struct mmpde_jit *jit);

#endif
