/* A model's function together with the arrays that it reads and fills. */
#ifndef MMPDE_CORE_CALL_H
#define MMPDE_CORE_CALL_H

#include "core/pool.h"
#include "mmpde/model.h"

/* The inputs that are the same at every point. */
struct mmpde_uniforms {
    double t;
    double *scalars, *scalar_rates; /* [scalar_count] */
    double *reductions;             /* [reduction_count] */
};

struct mmpde_call {
    const struct mmpde_function *function;
    const double *constants;
    const double **in; /* [input]; the caller binds the pointwise ones */
    double **values;   /* [output][capacity] */
    double **partials; /* [partial][capacity] */
};

/* Makes room for `capacity` points and binds the uniform inputs to `uniforms`, whose arrays must
 * be in place and outlive the call. Returns false where memory ran out. */
bool mmpde_call_init(struct mmpde_call *call, const struct mmpde_function *function,
                     const double *constants, const struct mmpde_uniforms *uniforms, int capacity,
                     struct mmpde_pool *pool);
/* Both do nothing for an absent function. */
void mmpde_call_values(const struct mmpde_call *call, int n);
void mmpde_call_partials(const struct mmpde_call *call, int n);

bool mmpde_uniforms_init(struct mmpde_uniforms *uniforms, const struct mmpde_model *model,
                         struct mmpde_pool *pool);

static inline bool mmpde_input_is_uniform(const struct mmpde_input *input) {
    return input->kind >= MMPDE_INPUT_T;
}

bool mmpde_function_reads(const struct mmpde_function *function, enum mmpde_input_kind kind);
/* The highest derivative in x that it reads of any field; -1 where it reads no field. */
int mmpde_function_order(const struct mmpde_function *function);
/* The time derivative of a field or of a scalar. */
bool mmpde_function_reads_rates(const struct mmpde_function *function);

#endif
