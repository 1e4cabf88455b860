/* A reduction reads only those before it, so one pass from the last finds all that are needed. */
#include "methods/collocation/system/formulation.h"

static void mark_reductions(const struct mmpde_function *function, bool *needed) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].kind == MMPDE_INPUT_REDUCTION) {
            needed[function->inputs[i].index] = true;
        }
    }
}

bool mmpde_formulation_init(struct mmpde_formulation *formulation, const struct mmpde_model *model,
                            struct mmpde_pool *pool) {
    bool *needed = mmpde_pool_take(pool, model->reduction_count, sizeof *needed);
    *formulation = (struct mmpde_formulation){
        .use_fluxes = model->fluxes.output_count > 0,
        .needed = needed,
        .degenerate = mmpde_pool_take(pool, model->field_count, sizeof *formulation->degenerate),
        .lifts = mmpde_pool_doubles(pool, model->field_count),
        .viscosity = mmpde_pool_doubles(pool, model->field_count)};
    if (pool->failed) {
        return false;
    }
    mark_reductions(&model->monitor, needed);
    if (model->sundman_choice == MMPDE_CHOICE_USER) {
        mark_reductions(&model->sundman, needed);
    }
    for (int r = model->reduction_count - 1; r >= 0; r--) {
        needed[r] |= model->reductions[r].coupled != 0;
        if (needed[r]) {
            mark_reductions(&model->reductions[r].operand, needed);
            mark_reductions(&model->reductions[r].position, needed);
        }
    }
    return true;
}

bool mmpde_has_edge(const struct mmpde_formulation *formulation, int fields) {
    bool lifted = false;
    for (int f = 0; f < fields; f++) {
        lifted |= formulation->degenerate[f] == MMPDE_LIFTED;
    }
    return lifted;
}
