/* What stands at each end of an interval.
 *
 * In general the conditions take the rows of the outermost nodes, in one-sided differences. That
 * lets a little mass through a wall, which a singularity there amplifies. So where the conditions
 * say just that the odd derivatives vanish, the end is a mirror instead: the fields are reflected
 * in it, and the equations hold up to the end itself. */
#include "methods/differences/scheme.h"

#include "core/upgrade.h"

/* Values with no meaning, and unlike for each input, so that nothing cancels by chance. */
static const double TRIAL = 0.37, TRIAL_STEP = 0.1;

/* Evaluates at x, with the odd derivatives 0. */
static void try_call(struct mmpde_dual_formula *formula, double x) {
    const struct mmpde_function *function = formula->call.function;
    for (int k = 0; k < function->input_count; k++) {
        const struct mmpde_input *input = &function->inputs[k];
        const double value = input->dx % 2 ? 0 : TRIAL * (1 + TRIAL_STEP * sqrt(k));
        formula->inputs[k] = input->kind == MMPDE_INPUT_X ? x : value;
        formula->call.in[k] = &formula->inputs[k];
    }
    mmpde_call_values(&formula->call, 1);
    mmpde_call_partials(&formula->call, 1);
}

/* Whether each equation is finite at x and says something there, as it does not at r = 0. */
static bool is_regular(struct mmpde_dual_formula *equations, double x) {
    const struct mmpde_function *function = equations->call.function;
    bool regular = true;
    try_call(equations, x);
    for (int output = 0; output < function->output_count; output++) {
        bool binds = false;
        for (int p = 0; p < function->partial_count; p++) {
            const struct mmpde_input *input = &function->inputs[function->partials[p].input];
            binds |= function->partials[p].output == output && input->kind == MMPDE_INPUT_FIELD &&
                     input->dx % 2 == 0 && isnormal(equations->call.partials[p][0]);
        }
        regular = regular && binds && isfinite(equations->call.values[output][0]);
    }
    return regular;
}

static bool is_mirror(struct mmpde_scheme *scheme, int side) {
    const struct mmpde_model *model = scheme->model;
    const double x = side == MMPDE_LEFT ? scheme->data_grid.left : scheme->data_grid.right;
    return model->domain.input_count == 0 &&
           mmpde_end_facts(model, scheme->base.task->constants, (enum mmpde_side)side).mirror &&
           is_regular(&scheme->expanded_equations, x);
}

/* A field of third order has a second row at one end: the one that has rows to spare. */
void mmpde_scheme_plan_ends(struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    const struct mmpde_end *left = &model->ends[MMPDE_LEFT];
    int spare = left->conditions.output_count + left->closure_count;
    for (int side = 0; side < 2; side++) {
        scheme->mirrors[side] = is_mirror(scheme, side);
        for (int f = 0; f < model->field_count && !scheme->mirrors[side]; f++) {
            scheme->end_rows[side][f] = model->fields[f].order == 4 ? 2 : 1;
            spare -= side == MMPDE_LEFT ? scheme->end_rows[side][f] : 0;
        }
    }
    for (int f = 0; f < model->field_count; f++) {
        if (model->fields[f].order == 3) {
            scheme->end_rows[spare-- > 0 ? MMPDE_LEFT : MMPDE_RIGHT][f]++;
        }
    }
}
