/* Keeps the uniform inputs of the solution shown, and hands all else to the solution's shape. */
#include "solution/measures.h"

#include <math.h>
#include <stdlib.h>

struct mmpde_measured_reduction {
    struct mmpde_formula *operand, *position;
    bool taken;
};

struct mmpde_owned_formula {
    struct mmpde_formula formula; /* first, so that a formula leads to its owner */
    double *outputs;
    struct mmpde_owned_formula *next;
};

struct mmpde_formula *mmpde_measures_formula(struct mmpde_measures *measures,
                                             const struct mmpde_function *function) {
    struct mmpde_owned_formula *owned = mmpde_pool_take(&measures->pool, 1, sizeof *owned);
    double *outputs = mmpde_pool_doubles(&measures->pool, function->output_count + 1);
    if (!owned || !outputs) {
        return NULL;
    }
    *owned = (struct mmpde_owned_formula){
        {.function = function, .constants = measures->constants, .uniforms = &measures->uniforms},
        outputs,
        measures->formulas};
    measures->formulas = owned;
    measures->pool.failed |= !mmpde_formula_reserve(&owned->formula, 1);
    return measures->pool.failed ? NULL : &owned->formula;
}

struct mmpde_measures *mmpde_measures_create(const struct mmpde_shape *shape,
                                             const struct mmpde_model *model,
                                             const double *constants, double dimension,
                                             struct mmpde_notes *notes) {
    struct mmpde_measures *measures = malloc(sizeof *measures);
    if (!measures) {
        return NULL;
    }
    *measures = (struct mmpde_measures){.model = model,
                                        .constants = constants,
                                        .dimension = dimension,
                                        .notes = notes,
                                        .slack = 1e-14,
                                        .shape = shape};
    struct mmpde_pool *pool = &measures->pool;
    measures->room = shape && shape->room ? mmpde_pool_take(pool, 1, shape->room) : NULL;
    measures->reductions =
        mmpde_pool_take(pool, model->reduction_count, sizeof *measures->reductions);
    if (mmpde_uniforms_init(&measures->uniforms, model, pool)) {
        measures->domain = mmpde_measures_formula(measures, &model->domain);
        measures->exact_fields = mmpde_measures_formula(measures, &model->exact_fields);
        measures->exact_scalars = mmpde_measures_formula(measures, &model->exact_scalars);
    }
    for (int i = 0; !pool->failed && i < model->reduction_count; i++) {
        struct mmpde_measured_reduction *reduction = &measures->reductions[i];
        reduction->operand = mmpde_measures_formula(measures, &model->reductions[i].operand);
        reduction->position = mmpde_measures_formula(measures, &model->reductions[i].position);
    }
    if (pool->failed) {
        mmpde_measures_release(measures);
        return NULL;
    }
    return measures;
}

void mmpde_measures_release(struct mmpde_measures *measures) {
    if (!measures) {
        return;
    }
    for (struct mmpde_owned_formula *owned = measures->formulas; owned; owned = owned->next) {
        mmpde_formula_release(&owned->formula);
    }
    mmpde_buffer_release(&measures->series);
    mmpde_buffer_release(&measures->work);
    mmpde_pool_release(&measures->pool);
    free(measures);
}

void mmpde_measures_show(struct mmpde_measures *measures, const struct mmpde_solution *solution) {
    const struct mmpde_model *model = measures->model;
    measures->solution = solution;
    measures->uniforms.t = solution->t;
    for (int i = 0; i < model->scalar_count; i++) {
        measures->uniforms.scalars[i] = solution->scalars[i];
        measures->uniforms.scalar_rates[i] =
            solution->scalar_rates ? solution->scalar_rates[i] : NAN;
    }
    for (int i = 0; i < model->reduction_count; i++) {
        measures->reductions[i].taken = false;
    }
    if (model->geometry == MMPDE_GEOMETRY_PERIODIC) {
        const double *ends = mmpde_measures_uniform(measures, measures->domain);
        measures->period_start = ends[MMPDE_LEFT];
        measures->period = ends[MMPDE_RIGHT] - ends[MMPDE_LEFT];
    }
}

/* The recursion ends, since a reduction reads only those before it. */
double mmpde_measures_reduction(struct mmpde_measures *measures, int index) {
    struct mmpde_measured_reduction *reduction = &measures->reductions[index];
    if (!reduction->taken) {
        reduction->taken = true;
        const double *position = mmpde_measures_uniform(measures, reduction->position);
        mmpde_measures_prepare(measures, reduction->operand);
        const enum mmpde_reduction_kind kind = measures->model->reductions[index].kind;
        measures->uniforms.reductions[index] =
            measures->shape ? measures->shape->reduce(measures, reduction->operand, kind, position)
                            : NAN;
    }
    return measures->uniforms.reductions[index];
}

void mmpde_measures_prepare(struct mmpde_measures *measures, const struct mmpde_formula *formula) {
    const struct mmpde_function *function = formula->function;
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].kind == MMPDE_INPUT_REDUCTION) {
            mmpde_measures_reduction(measures, function->inputs[i].index);
        }
    }
}

const double *mmpde_measures_uniform(struct mmpde_measures *measures,
                                     struct mmpde_formula *formula) {
    double *outputs = ((struct mmpde_owned_formula *)formula)->outputs;
    mmpde_measures_prepare(measures, formula);
    mmpde_call_values(&formula->call, 1);
    for (int i = 0; i < formula->function->output_count; i++) {
        outputs[i] = formula->call.values[i][0];
    }
    return outputs;
}

struct mmpde_error mmpde_measures_error(struct mmpde_measures *measures, int field) {
    if (!measures->shape || !mmpde_function_gives(&measures->model->exact_fields, field)) {
        return (struct mmpde_error){NAN, NAN};
    }
    mmpde_measures_prepare(measures, measures->exact_fields);
    return measures->shape->error(measures, measures->exact_fields, field);
}
