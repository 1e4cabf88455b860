/* Matches a function's inputs with the quantities of a set of points. */
#include "methods/free/points.h"

/* MMPDE_AT_COUNT for any other input. */
static enum mmpde_quantity quantity_of(const struct mmpde_input *input) {
    if (input->kind == MMPDE_INPUT_X || input->kind == MMPDE_INPUT_Y) {
        return input->kind == MMPDE_INPUT_X ? MMPDE_AT_X : MMPDE_AT_Y;
    }
    if (input->kind != MMPDE_INPUT_FIELD || input->dt || input->dx + input->dy > 1) {
        return MMPDE_AT_COUNT;
    }
    return (enum mmpde_quantity)(MMPDE_AT_U + input->dx + 2 * input->dy);
}

bool mmpde_points_suffice(const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        const struct mmpde_input *input = &function->inputs[i];
        if (input->kind != MMPDE_INPUT_T && quantity_of(input) == MMPDE_AT_COUNT) {
            return false;
        }
    }
    return true;
}

bool mmpde_reads_gradient(const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].dx + function->inputs[i].dy > 0) {
            return true;
        }
    }
    return false;
}

bool mmpde_points_init(struct mmpde_points *points, const struct mmpde_task *task, int count,
                       struct mmpde_pool *pool) {
    *points = (struct mmpde_points){
        .count = count, .constants = task->constants, .uniforms = {.t = task->start}};
    for (int quantity = 0; quantity < MMPDE_AT_COUNT; quantity++) {
        points->at[quantity] = mmpde_pool_doubles(pool, count);
    }
    return !pool->failed;
}

bool mmpde_points_bind(const struct mmpde_points *points, struct mmpde_call *call,
                       const struct mmpde_function *function, struct mmpde_pool *pool) {
    if (!mmpde_call_init(call, function, points->constants, &points->uniforms, points->count,
                         pool)) {
        return false;
    }
    for (int i = 0; i < function->input_count; i++) {
        const enum mmpde_quantity quantity = quantity_of(&function->inputs[i]);
        if (quantity != MMPDE_AT_COUNT) {
            call->in[i] = points->at[quantity];
        }
    }
    return true;
}

const double *mmpde_partial_by(const struct mmpde_call *call, int output,
                               enum mmpde_quantity quantity) {
    const struct mmpde_function *function = call->function;
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_partial *partial = &function->partials[p];
        if (partial->output == output &&
            quantity_of(&function->inputs[partial->input]) == quantity) {
            return call->partials[p];
        }
    }
    return NULL;
}
