/* What the parts of the C emitter share. */
#ifndef MMPDE_BACKEND_WRITER_H
#define MMPDE_BACKEND_WRITER_H

#include "problem/problem.h"

struct mmpde_writer {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    struct mmpde_arena *arena;
    struct mmpde_builder body;
    struct mmpde_rewriter spelling;
    struct mmpde_map identifiers, taken; /* by node, and by name */
    struct mmpde_exprs constants;        /* those that follow the parameters */
    struct mmpde_map constant_slots;
    bool calls[MMPDE_BUILTIN_COUNT];
};

/* Rewrites an expression into the operations that C will do, one node for each. */
struct mmpde_rewriter mmpde_speller(struct mmpde_graph *graph);
/* Guards a partial derivative in which an overflow could meet an underflow. */
mmpde_expr mmpde_spell_partial(struct mmpde_rewriter *speller, mmpde_expr partial);

/* `outputs` have been spelt, and `labels` says what each is. */
void mmpde_write_kernel(struct mmpde_writer *writer, const char *name,
                        const struct mmpde_exprs *inputs, const struct mmpde_exprs *outputs,
                        const char *const *labels);
void mmpde_write_prepare(struct mmpde_writer *writer);

/* The declarations and helpers that the kernels call, and the tables. */
void mmpde_write_support(const struct mmpde_writer *writer, struct mmpde_builder *text);

/* Users' text, made safe as a C identifier, a string literal or the inside of a comment. */
const char *mmpde_c_identifier(struct mmpde_writer *writer, mmpde_expr leaf);
const char *mmpde_c_string(struct mmpde_arena *arena, const char *text);
const char *mmpde_c_comment(struct mmpde_arena *arena, const char *text);
const char *mmpde_c_number(struct mmpde_arena *arena, double number);

#endif
