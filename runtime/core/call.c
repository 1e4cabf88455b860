/* Binds a function's inputs by their descriptions, once, so that a call is one indirect jump. */
#include "core/call.h"

static double **take_rows(struct mmpde_pool *pool, int rows, int length) {
    double **table = mmpde_pool_take(pool, rows, sizeof *table);
    double *room = mmpde_pool_take(pool, rows, (size_t)(length > 0 ? length : 1) * sizeof *room);
    for (int row = 0; table && room && row < rows; row++) {
        table[row] = room + (ptrdiff_t)row * length;
    }
    return table;
}

static const double *uniform_of(const struct mmpde_uniforms *uniforms,
                                const struct mmpde_input *input) {
    switch (input->kind) {
    case MMPDE_INPUT_T:
        return &uniforms->t;
    case MMPDE_INPUT_SCALAR:
        return (input->dt ? uniforms->scalar_rates : uniforms->scalars) + input->index;
    case MMPDE_INPUT_REDUCTION:
        return uniforms->reductions + input->index;
    default:
        return NULL;
    }
}

bool mmpde_call_init(struct mmpde_call *call, const struct mmpde_function *function,
                     const double *constants, const struct mmpde_uniforms *uniforms, int capacity,
                     struct mmpde_pool *pool) {
    call->function = function;
    call->constants = constants;
    call->in = mmpde_pool_take(pool, function->input_count, sizeof *call->in);
    call->values = take_rows(pool, function->output_count, capacity);
    call->partials = take_rows(pool, function->partial_count, capacity);
    if (pool->failed) {
        return false;
    }
    for (int i = 0; i < function->input_count; i++) {
        call->in[i] = uniform_of(uniforms, &function->inputs[i]);
    }
    return true;
}

void mmpde_call_values(const struct mmpde_call *call, int n) {
    if (call->function->value) {
        call->function->value(n, call->constants, call->in, call->values);
    }
}

void mmpde_call_partials(const struct mmpde_call *call, int n) {
    if (call->function->jacobian) {
        call->function->jacobian(n, call->constants, call->in, call->partials);
    }
}

bool mmpde_uniforms_init(struct mmpde_uniforms *uniforms, const struct mmpde_model *model,
                         struct mmpde_pool *pool) {
    uniforms->scalars = mmpde_pool_doubles(pool, model->scalar_count);
    uniforms->scalar_rates = mmpde_pool_doubles(pool, model->scalar_count);
    uniforms->reductions = mmpde_pool_doubles(pool, model->reduction_count);
    return !pool->failed;
}

bool mmpde_function_reads(const struct mmpde_function *function, enum mmpde_input_kind kind) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].kind == kind) {
            return true;
        }
    }
    return false;
}

int mmpde_function_order(const struct mmpde_function *function) {
    int order = -1;
    for (int i = 0; i < function->input_count; i++) {
        const struct mmpde_input *input = &function->inputs[i];
        order = input->kind == MMPDE_INPUT_FIELD && input->dx > order ? input->dx : order;
    }
    return order;
}

bool mmpde_function_reads_rates(const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].dt) {
            return true;
        }
    }
    return false;
}
