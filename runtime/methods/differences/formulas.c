/* Calls the model's kernels on dual numbers: each input is found, or worked out, from the loaded
 * state, and the kernel's partial derivatives carry the inputs' gradients to the outputs.
 *
 * Finding an input may call another kernel (a flux or a reduction). The model orders these, so
 * the recursion ends. */
#include "methods/differences/scheme.h"

/* u_t = (u' - u_x x')/g */
struct mmpde_nodal_jet *mmpde_scheme_jet(struct mmpde_scheme *scheme, int field, int dt) {
    struct mmpde_nodal_jet *jet = &scheme->jets[dt * scheme->model->field_count + field];
    if (!dt || !mmpde_memo_claim(scheme, &jet->tables[0])) {
        return jet;
    }
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_dual *slopes =
        mmpde_jet_derivative(scheme, &scheme->jets[field], MMPDE_AT_NODES, 1);
    const struct mmpde_dual *changes = scheme->changes + (ptrdiff_t)field * scheme->nodes;
    for (int i = 0; i < scheme->nodes; i++) {
        const struct mmpde_dual carried = dual_mul(tape, slopes[i], scheme->speeds[i]);
        jet->tables[0].values[i] =
            dual_blend(tape, 1 / scheme->g, changes[i], -1 / scheme->g, carried);
    }
    return jet;
}

const struct mmpde_dual *mmpde_scheme_scalar_rates(struct mmpde_scheme *scheme) {
    if (mmpde_memo_claim(scheme, &scheme->scalar_rates)) {
        for (int k = 0; k < scheme->model->scalar_count; k++) {
            scheme->scalar_rates.values[k] =
                dual_scale(&scheme->tape, 1 / scheme->g, scheme->scalar_changes[k]);
        }
    }
    return scheme->scalar_rates.values;
}

static const struct mmpde_dual *positions(struct mmpde_scheme *scheme, enum mmpde_stagger place) {
    struct mmpde_dual *values = scheme->positions[place].values;
    if (!mmpde_memo_claim(scheme, &scheme->positions[place])) {
        return values;
    }
    const bool middles = place == MMPDE_AT_MIDDLES;
    for (int i = 0; i < (middles ? scheme->cells : scheme->nodes); i++) {
        values[i] = middles ? dual_blend(&scheme->tape, 1, scheme->x[i], 0.5, scheme->widths[i])
                            : scheme->x[i];
        values[i].value = mmpde_scheme_position(scheme, values[i].value);
    }
    return values;
}

/* The slope is taken over the half cell, which keeps the mass. */
static struct mmpde_dual flux_at_mirror(struct mmpde_scheme *scheme, int side, int index,
                                        int order) {
    struct mmpde_tape *tape = &scheme->tape;
    const int cell = side * (scheme->cells - 1);
    mmpde_scheme_evaluate(scheme, &scheme->end_fluxes, MMPDE_AT_NODES, side * scheme->cells, 1);
    const struct mmpde_dual flux = scheme->end_fluxes.outputs[index][0];
    if (order == 0) {
        return flux;
    }
    const struct mmpde_dual rise = dual_sub(tape, scheme->fluxes.outputs[index][cell], flux);
    return dual_div(tape, rise, dual_scale(tape, 0.5 - side, scheme->widths[cell]));
}

/* Fluxes are taken at the middles of the cells. Those without derivatives are taken at the nodes,
 * and differenced like a field (Chen 3.10). */
static const struct mmpde_dual *flux_at_nodes(struct mmpde_scheme *scheme, int index, int order) {
    const bool staggered = mmpde_function_order(&scheme->model->fluxes) > 0;
    if (scheme->flux_stamp != scheme->stamp) {
        scheme->flux_stamp = scheme->stamp;
        mmpde_scheme_evaluate(scheme, &scheme->fluxes,
                              staggered ? MMPDE_AT_MIDDLES : MMPDE_AT_NODES, 0,
                              staggered ? scheme->cells : scheme->nodes);
    }
    struct mmpde_nodal_jet *jet = &scheme->flux_jets[index];
    if (!staggered) {
        return mmpde_jet_derivative(scheme, jet, MMPDE_AT_NODES, order);
    }
    struct mmpde_memo *memo = &jet->derivatives[MMPDE_AT_NODES][order];
    if (mmpde_memo_claim(scheme, memo)) {
        mmpde_scheme_to_nodes(scheme, scheme->fluxes.outputs[index], order, memo->values);
        for (int side = 0; side < 2; side++) {
            if (scheme->mirrors[side]) {
                memo->values[side * scheme->cells] = flux_at_mirror(scheme, side, index, order);
            }
        }
    }
    return memo->values;
}

/* Linear between the nodes. */
static struct mmpde_dual value_at(struct mmpde_scheme *scheme, const struct mmpde_dual *values,
                                  struct mmpde_dual position) {
    struct mmpde_tape *tape = &scheme->tape;
    if (scheme->periodic) {
        position.value -=
            scheme->length * floor((position.value - scheme->x[0].value) / scheme->length);
    }
    int j = 0;
    while (j < scheme->cells - 1 && scheme->x[j + 1].value < position.value) {
        j++;
    }
    const struct mmpde_dual fraction =
        dual_div(tape, dual_sub(tape, position, scheme->x[j]), scheme->widths[j]);
    const struct mmpde_dual rise =
        dual_sub(tape, values[mmpde_scheme_wrap(scheme, j + 1)], values[j]);
    return dual_add(tape, values[j], dual_mul(tape, fraction, rise));
}

int mmpde_extreme_node(const struct mmpde_dual *values, int count, double sign) {
    int best = 0;
    for (int i = 1; i < count; i++) {
        best = sign * values[i].value > sign * values[best].value || isnan(values[best].value)
                   ? i
                   : best;
    }
    return best;
}

static struct mmpde_dual reduce(struct mmpde_scheme *scheme, struct mmpde_dual_reduction *taken,
                                enum mmpde_reduction_kind kind) {
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_dual *values = taken->operand.outputs[0];
    if (kind == MMPDE_REDUCTION_AT_LEFT || kind == MMPDE_REDUCTION_AT_RIGHT) {
        if (scheme->periodic) {
            mmpde_scheme_evaluate(scheme, &taken->operand, MMPDE_AT_NODES, 0, scheme->nodes);
            return mmpde_dual_share(tape, value_at(scheme, values, dual_constant(scheme->left)));
        }
        mmpde_scheme_evaluate(scheme, &taken->operand, MMPDE_AT_NODES,
                              kind == MMPDE_REDUCTION_AT_LEFT ? 0 : scheme->cells, 1);
        return mmpde_dual_share(tape, values[0]);
    }
    mmpde_scheme_evaluate(scheme, &taken->operand, MMPDE_AT_NODES, 0, scheme->nodes);
    if (kind == MMPDE_REDUCTION_INTEGRAL) {
        if (scheme->model->geometry == MMPDE_GEOMETRY_RADIAL && !isfinite(values[0].value)) {
            values[0] = values[1];
        }
        return mmpde_scheme_integral(scheme, values, scheme->base.task->dimension - 1);
    }
    if (kind == MMPDE_REDUCTION_AT) {
        mmpde_scheme_evaluate(scheme, &taken->position, MMPDE_AT_NODES, 0, 1);
        return mmpde_dual_share(tape, value_at(scheme, values, taken->position.outputs[0][0]));
    }
    const double sign = kind == MMPDE_REDUCTION_MAX ? 1 : -1;
    return mmpde_dual_share(tape, values[mmpde_extreme_node(values, scheme->nodes, sign)]);
}

static const struct mmpde_dual *reduction(struct mmpde_scheme *scheme, int index) {
    struct mmpde_dual_reduction *taken = &scheme->reductions[index];
    if (taken->stamp != scheme->stamp) {
        taken->stamp = scheme->stamp;
        taken->value = reduce(scheme, taken, scheme->model->reductions[index].kind);
    }
    return &taken->value;
}

static const struct mmpde_dual *
source_of(struct mmpde_scheme *scheme, const struct mmpde_input *input, enum mmpde_stagger place) {
    switch (input->kind) {
    case MMPDE_INPUT_FIELD:
        return mmpde_jet_derivative(scheme, mmpde_scheme_jet(scheme, input->index, input->dt),
                                    place, input->dx);
    case MMPDE_INPUT_FLUX:
        return flux_at_nodes(scheme, input->index, input->dx);
    case MMPDE_INPUT_T:
        return &scheme->time;
    case MMPDE_INPUT_SCALAR:
        return (input->dt ? mmpde_scheme_scalar_rates(scheme) : scheme->scalars) + input->index;
    case MMPDE_INPUT_REDUCTION:
        return reduction(scheme, input->index);
    default:
        return positions(scheme, place);
    }
}

/* An infinite partial derivative, as of sqrt(u) where u = 0, is left out. */
static void chain_gradients(struct mmpde_tape *tape, struct mmpde_dual_formula *formula,
                            int count) {
    const struct mmpde_function *function = formula->call.function;
    mmpde_call_partials(&formula->call, count);
    for (int output = 0; output < function->output_count; output++) {
        for (int i = 0; i < count; i++) {
            for (int p = 0; p < function->partial_count; p++) {
                const int input = function->partials[p].input;
                if (function->partials[p].output == output &&
                    isfinite(formula->call.partials[p][i])) {
                    const int at = mmpde_input_is_uniform(&function->inputs[input]) ? 0 : i;
                    mmpde_tape_add(tape, formula->sources[input][at].gradient,
                                   formula->call.partials[p][i]);
                }
            }
            formula->outputs[output][i].gradient = mmpde_tape_close(tape);
        }
    }
}

void mmpde_scheme_evaluate(struct mmpde_scheme *scheme, struct mmpde_dual_formula *formula,
                           enum mmpde_stagger place, int first, int count) {
    const struct mmpde_function *function = formula->call.function;
    for (int k = 0; k < function->input_count; k++) {
        const bool uniform = mmpde_input_is_uniform(&function->inputs[k]);
        const struct mmpde_dual *source =
            source_of(scheme, &function->inputs[k], place) + (uniform ? 0 : first);
        double *values = formula->inputs + (ptrdiff_t)k * count;
        for (int i = 0; i < (uniform ? 1 : count); i++) {
            values[i] = source[i].value;
        }
        formula->sources[k] = source;
        formula->call.in[k] = values;
    }
    mmpde_call_values(&formula->call, count);
    for (int output = 0; output < function->output_count; output++) {
        for (int i = 0; i < count; i++) {
            formula->outputs[output][i] = dual_constant(formula->call.values[output][i]);
        }
    }
    if (scheme->tape.gradient_count > 0) {
        chain_gradients(&scheme->tape, formula, count);
    }
}
