/* How a front moves, from the balance u_t + div(flux) = source.
 *
 * Mass is carried at the velocity flux/u. Where the diffusivity D = -d flux/d u_x goes as
 * u^a |u_x|^(s - 1), that velocity goes as ((u^k)_x)^s with k = (a + s - 1)/s. The powers a and s
 * are logarithmic derivatives of D. They simplify to constants where D is a product of powers;
 * otherwise the runtime takes their limits as u -> 0, so parameters may decide which term leads. */
#include "problem/problem.h"

#include <math.h>

/* d log|e| / d log|input| */
static mmpde_expr power_in(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr input) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&e, MMPDE_PRODUCT, &count);
    mmpde_expr power = graph->zero;
    for (int i = 0; i < count; i++) {
        mmpde_expr base = mmpde_base(factors[i]);
        mmpde_expr exponent = mmpde_exponent(graph, factors[i]);
        if (mmpde_holds(graph, exponent, input)) {
            base = factors[i];
            exponent = graph->one;
        }
        base = mmpde_is_call(base, MMPDE_ABS) ? base->args[0] : base;
        mmpde_expr terms[] = {exponent, input, mmpde_partial(graph, base, input),
                              mmpde_raise(graph, base, -1)};
        power = mmpde_add(graph, power, mmpde_product(graph, 1, terms, 4));
    }
    return power;
}

/* Term by term, so that u cancels where it can. */
static mmpde_expr divide_terms(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr divisor) {
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&e, MMPDE_SUM, &count);
    mmpde_expr quotient = graph->zero;
    for (int i = 0; i < count; i++) {
        quotient = mmpde_add(graph, quotient, mmpde_divide(graph, terms[i], divisor));
    }
    return quotient;
}

/* Nothing flows where there is nothing: what the flux has at u = 0 belongs to the source. */
static void ground_flux(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    struct mmpde_located_exprs *flux = &problem->roles[MMPDE_ROLE_BALANCE_FLUX];
    struct mmpde_located_exprs *source = &problem->roles[MMPDE_ROLE_BALANCE_SOURCE];
    mmpde_expr ground[] = {graph->zero, graph->zero};
    for (int axis = 0; axis < flux->count; axis++) {
        mmpde_expr value = flux->items[axis].expr;
        const struct mmpde_exprs inputs = mmpde_inputs(graph, &flux->items[axis].expr, 1);
        for (int i = inputs.count - 1; i >= 0; i--) { /* derivatives first */
            if (mmpde_is_input(inputs.items[i], MMPDE_INPUT_FIELD)) {
                value = mmpde_substitute(graph, value, inputs.items[i], graph->zero);
            }
        }
        if (value->value == 0) {
            mmpde_assume(problem, value, MMPDE_SAME_VALUE, flux->items[axis].span,
                         "is the flux where the field vanishes");
        }
        if (!mmpde_is_constant(value) || isnormal(value->value)) {
            ground[axis] = value;
            flux->items[axis].expr = mmpde_subtract(graph, flux->items[axis].expr, value);
        }
    }
    source->items->expr =
        mmpde_subtract(graph, source->items->expr, mmpde_divergence(problem, ground));
    source->count = source->items->expr != graph->zero;
}

void mmpde_find_front(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_located_exprs *fluxes = &problem->roles[MMPDE_ROLE_BALANCE_FLUX];
    if (!(problem->free[MMPDE_LEFT] || problem->free[MMPDE_RIGHT]) || fluxes->count == 0) {
        return;
    }
    ground_flux(problem);
    const struct mmpde_located_expr flux = fluxes->items[0];
    mmpde_expr u = mmpde_field(graph, 0, 0, 0);
    mmpde_expr slope = mmpde_field(graph, 0, 1, 0);
    mmpde_expr diffusivity = mmpde_partial(graph, flux.expr, slope);
    if (diffusivity == graph->zero) {
        return;
    }
    mmpde_expr excess = power_in(graph, diffusivity, slope);
    mmpde_expr s = mmpde_add(graph, excess, graph->one);
    mmpde_expr k =
        mmpde_divide(graph, mmpde_add(graph, power_in(graph, diffusivity, u), excess), s);
    mmpde_expr velocity = divide_terms(graph, flux.expr, u);
    const char *text = mmpde_print(graph, velocity);
    mmpde_add_formula(problem, MMPDE_ROLE_FRONT_VELOCITY, velocity, flux.span, text);
    mmpde_add_formula(problem, MMPDE_ROLE_FRONT_POWERS, k, flux.span, "the pressure's power");
    mmpde_add_formula(problem, MMPDE_ROLE_FRONT_POWERS, s, flux.span, "the power of its slope");
    const char *pressure =
        mmpde_is_constant(k) && k->value > 0
            ? mmpde_format(problem->arena, "; %s has a finite slope at a moving front",
                           mmpde_print(graph, mmpde_power(graph, u, k, false)))
            : "";
    MMPDE_APPEND(problem->arena, problem->notes,
                 mmpde_format(problem->arena, "Mass moves along %s at the velocity %s%s.",
                              graph->coordinates[0], text, pressure));
}
