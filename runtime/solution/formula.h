/* A model's function with room of its own for its pointwise inputs, which grows with the mesh. */
#ifndef MMPDE_SOLUTION_FORMULA_H
#define MMPDE_SOLUTION_FORMULA_H

#include "core/call.h"

/* Set the first three members and zero the rest. */
struct mmpde_formula {
    const struct mmpde_function *function;
    const double *constants;
    const struct mmpde_uniforms *uniforms;
    struct mmpde_call call;
    int capacity;
    double *room;
    struct mmpde_pool pool;
};

/* Makes room for n points; earlier values may be lost. Returns false where memory ran out. */
bool mmpde_formula_reserve(struct mmpde_formula *formula, int n);
void mmpde_formula_release(struct mmpde_formula *formula);

/* Where the values of a pointwise input go. */
static inline double *mmpde_formula_input(const struct mmpde_formula *formula, int input) {
    return formula->room + (ptrdiff_t)input * formula->capacity;
}

/* An array that grows. A zeroed one is empty. */
struct mmpde_buffer {
    double *values;
    size_t capacity;
};

/* Room for `count` values, with the earlier ones kept; NULL where memory ran out. */
double *mmpde_buffer_reserve(struct mmpde_buffer *buffer, size_t count);
void mmpde_buffer_release(struct mmpde_buffer *buffer);

#endif
