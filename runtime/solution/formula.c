/* Room grows by half again each time, so that a run allocates only now and then. */
#include "solution/formula.h"

#include <stdlib.h>

bool mmpde_formula_reserve(struct mmpde_formula *formula, int n) {
    if (n <= formula->capacity) {
        return true;
    }
    mmpde_formula_release(formula);
    const struct mmpde_function *function = formula->function;
    const int capacity = n + n / 2;
    formula->room =
        mmpde_pool_take(&formula->pool, function->input_count, (size_t)capacity * sizeof(double));
    if (!mmpde_call_init(&formula->call, function, formula->constants, formula->uniforms, capacity,
                         &formula->pool)) {
        return false;
    }
    formula->capacity = capacity;
    for (int i = 0; i < function->input_count; i++) {
        if (!mmpde_input_is_uniform(&function->inputs[i])) {
            formula->call.in[i] = mmpde_formula_input(formula, i);
        }
    }
    return true;
}

void mmpde_formula_release(struct mmpde_formula *formula) {
    mmpde_pool_release(&formula->pool);
    formula->pool = (struct mmpde_pool){0};
    formula->capacity = 0;
}

double *mmpde_buffer_reserve(struct mmpde_buffer *buffer, size_t count) {
    if (count > buffer->capacity || !buffer->values) {
        const size_t capacity = buffer->values ? count + count / 2 : count + 1;
        double *grown = realloc(buffer->values, capacity * sizeof *grown);
        if (!grown) {
            return NULL;
        }
        *buffer = (struct mmpde_buffer){grown, capacity};
    }
    return buffer->values;
}

void mmpde_buffer_release(struct mmpde_buffer *buffer) {
    free(buffer->values);
    *buffer = (struct mmpde_buffer){0};
}
