/* Looks through the model's lists of inputs and its fields' forms. */
#include "core/structure.h"

#include "core/call.h"

bool mmpde_problem_reads(const struct mmpde_model *model, enum mmpde_input_kind kind) {
    bool reads = mmpde_function_reads(&model->equations, kind) ||
                 mmpde_function_reads(&model->odes, kind) ||
                 mmpde_function_reads(&model->domain, kind) ||
                 mmpde_function_reads(&model->ends[MMPDE_LEFT].conditions, kind) ||
                 mmpde_function_reads(&model->ends[MMPDE_RIGHT].conditions, kind);
    for (int r = 0; r < model->reduction_count; r++) {
        const struct mmpde_reduction *reduction = &model->reductions[r];
        reads |= reduction->coupled && (mmpde_function_reads(&reduction->operand, kind) ||
                                        mmpde_function_reads(&reduction->position, kind));
    }
    return reads;
}

/* The recursion ends, since a reduction reads only those before it. */
bool mmpde_depends_on_rates(const struct mmpde_model *model,
                            const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        const struct mmpde_input *input = &function->inputs[i];
        if (input->dt ||
            (input->kind == MMPDE_INPUT_REDUCTION &&
             mmpde_depends_on_rates(model, &model->reductions[input->index].operand))) {
            return true;
        }
    }
    return false;
}

static bool reads_field_rates(const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].kind == MMPDE_INPUT_FIELD && function->inputs[i].dt > 0) {
            return true;
        }
    }
    return false;
}

bool mmpde_needs_field_rates(const struct mmpde_model *model) {
    bool wanted = reads_field_rates(&model->guards);
    for (int i = 0; i < model->reduction_count; i++) {
        wanted |= reads_field_rates(&model->reductions[i].operand);
    }
    return wanted;
}

bool mmpde_has_field_of_type(const struct mmpde_model *model, enum mmpde_field_type type) {
    for (int f = 0; f < model->field_count; f++) {
        if (model->forms[f].type == type) {
            return true;
        }
    }
    return false;
}

bool mmpde_has_undamped_waves(const struct mmpde_model *model) {
    return mmpde_has_field_of_type(model, MMPDE_FIELD_TRANSPORT) ||
           mmpde_has_field_of_type(model, MMPDE_FIELD_WAVE) ||
           mmpde_has_field_of_type(model, MMPDE_FIELD_DISPERSIVE);
}
