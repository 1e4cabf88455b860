/* Each condition is solved for its highest derivative, and that is put into the flux.
 *
 * A product with a factor that vanishes need not vanish: u^2 u_x carries mass through an end where
 * u = 0, since u_x is infinite there. So the terms with the flux's highest derivatives are changed
 * only by conditions on such derivatives, and nothing is put into a term that it makes 0/0. */
#include "problem/end_values.h"

#include <float.h>
#include <math.h>

struct substitution {
    mmpde_expr input, value;
    bool is_finite;
};

static mmpde_expr put_value(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    struct substitution *substitution = rewriter->context;
    if (e == substitution->input) {
        return substitution->value;
    }
    mmpde_expr result = mmpde_rewrite_arguments(rewriter, e);
    substitution->is_finite &= !mmpde_is_constant(result) || isfinite(result->value);
    /* sin(pi) is 0 but for the rounding of pi. */
    bool is_rounding =
        (mmpde_is_call(e, MMPDE_SIN) || mmpde_is_call(e, MMPDE_COS)) &&
        result->kind == MMPDE_NUMBER &&
        fabs(result->number) < 2 * DBL_EPSILON * fabs(mmpde_rewrite(rewriter, e->args[0])->value);
    return is_rounding ? rewriter->graph->zero : result;
}

static mmpde_expr put_if_finite(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr input,
                                mmpde_expr value) {
    struct substitution substitution = {input, value, true};
    struct mmpde_rewriter rewriter = {graph, input->depends, put_value, &substitution, {0}};
    mmpde_expr result = mmpde_rewrite(&rewriter, e);
    return substitution.is_finite ? result : e;
}

mmpde_expr mmpde_at_place(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr place) {
    return put_if_finite(graph, e, mmpde_variable(graph, MMPDE_INPUT_X), place);
}

/* For one of its highest derivatives, and one by which it can be solved if there is any. */
static struct mmpde_solved_condition solve(struct mmpde_graph *graph, mmpde_expr residual) {
    struct mmpde_solved_condition solved = {mmpde_expand(graph, residual), NULL, NULL};
    struct mmpde_exprs inputs = mmpde_inputs(graph, &residual, 1);
    for (int i = 0; i < inputs.count && !solved.value; i++) {
        mmpde_expr input = inputs.items[i];
        if (!mmpde_is_input(input, MMPDE_INPUT_FIELD) ||
            input->space_order < residual->space_order) {
            continue;
        }
        mmpde_expr slope = mmpde_partial(graph, residual, input);
        mmpde_expr rest = mmpde_expand(
            graph, mmpde_subtract(graph, residual, mmpde_multiply(graph, slope, input)));
        bool divides = mmpde_is_constant(slope)
                           ? isnormal(slope->value)
                           : slope->sign == MMPDE_POSITIVE && !mmpde_holds(graph, slope, input);
        solved.derivative = input;
        if (divides && !mmpde_holds(graph, rest, input)) {
            solved.value = mmpde_divide(graph, rest, mmpde_scale(graph, -1, slope));
        }
    }
    return solved;
}

struct mmpde_solved_end mmpde_solve_end(const struct mmpde_problem *problem, int side) {
    struct mmpde_graph *graph = problem->graph;
    enum mmpde_role role = (enum mmpde_role)(MMPDE_ROLE_LEFT + side);
    struct mmpde_exprs left = mmpde_role_exprs(problem, role, role);
    struct mmpde_solved_end end = {.graph = graph,
                                   .place = problem->roles[MMPDE_ROLE_DOMAIN].items[side].expr};
    end.is_centre = problem->geometry == MMPDE_GEOMETRY_RADIAL && end.place->value == 0;
    end.place = end.is_centre ? graph->zero : end.place;
    while (left.count > 0) {
        int next = 0;
        for (int k = 1; k < left.count; k++) {
            next = left.items[k]->space_order > left.items[next]->space_order ? k : next;
        }
        struct mmpde_solved_condition solved = solve(graph, left.items[next]);
        left.items[next] = left.items[--left.count];
        for (int k = 0; solved.value && k < left.count; k++) {
            if (mmpde_holds(graph, left.items[k], solved.derivative)) {
                left.items[k] =
                    put_if_finite(graph, left.items[k], solved.derivative, solved.value);
            }
        }
        if (solved.derivative) {
            MMPDE_APPEND(graph->arena, end, solved);
        }
    }
    return end;
}

static bool has_divisor(struct mmpde_graph *graph, mmpde_expr product) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&product, MMPDE_PRODUCT, &count);
    bool divides = false;
    for (int i = 0; i < count; i++) {
        divides |=
            !mmpde_is_constant(factors[i]) && !(mmpde_exponent(graph, factors[i])->value > 0);
    }
    return divides;
}

/* Takes off a multiple of a condition that was not solved, if that removes its derivative. */
static mmpde_expr subtract_multiple(struct mmpde_graph *graph, mmpde_expr flux,
                                    const struct mmpde_solved_condition *condition) {
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&condition->residual, MMPDE_SUM, &count);
    mmpde_expr pivot = terms[0];
    for (int i = 1; i < count && !mmpde_holds(graph, pivot, condition->derivative); i++) {
        pivot = terms[i];
    }
    terms = mmpde_operands(&flux, MMPDE_SUM, &count);
    for (int i = 0; i < count; i++) {
        mmpde_expr ratio = mmpde_divide(graph, terms[i], pivot);
        if (has_divisor(graph, ratio)) {
            continue;
        }
        mmpde_expr rest = mmpde_expand(
            graph, mmpde_subtract(graph, flux, mmpde_multiply(graph, ratio, condition->residual)));
        if (!mmpde_holds(graph, rest, condition->derivative)) {
            return rest;
        }
    }
    return flux;
}

/* Puts a value into the terms whose order in space is below a limit. */
static mmpde_expr put_below(struct mmpde_graph *graph, mmpde_expr flux, int limit, mmpde_expr input,
                            mmpde_expr value) {
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&flux, MMPDE_SUM, &count);
    mmpde_expr *results = MMPDE_NEW(graph->arena, mmpde_expr, count);
    for (int i = 0; i < count; i++) {
        if (terms[i]->space_order >= limit) {
            results[i] = terms[i];
        } else if (input->space_order > 0) { /* |u_x|^(p - 1) u_x is 0 with u_x, for p < 1 too */
            results[i] = mmpde_substitute(graph, terms[i], input, value);
        } else {
            results[i] = put_if_finite(graph, terms[i], input, value);
        }
    }
    return mmpde_expand(graph, mmpde_sum(graph, results, count));
}

mmpde_expr mmpde_flux_at_end(const struct mmpde_solved_end *end, mmpde_expr flux) {
    enum { ANY_ORDER = 2 * MMPDE_MAX_ORDER };
    struct mmpde_graph *graph = end->graph;
    mmpde_expr x = mmpde_variable(graph, MMPDE_INPUT_X);
    int order = flux->space_order;
    flux = mmpde_expand(graph, flux);
    for (int k = 0; k < end->count; k++) {
        const struct mmpde_solved_condition *condition = &end->items[k];
        mmpde_expr derivative = condition->derivative;
        if (!mmpde_holds(graph, flux, derivative)) {
            continue;
        }
        if (!condition->value) {
            flux = subtract_multiple(graph, flux, condition);
        } else if (end->is_centre && condition->value == graph->zero &&
                   derivative->space_order % 2 == 1) {
            /* Near the centre u_r is r u_rr, which shows that u_rr/r - u_r/r^2 vanishes. */
            mmpde_expr next = mmpde_derivative(graph, derivative, MMPDE_INPUT_X);
            flux = put_below(graph, flux, ANY_ORDER, derivative, mmpde_multiply(graph, x, next));
        } else {
            flux = put_below(graph, flux, derivative->space_order >= order ? ANY_ORDER : order,
                             derivative, condition->value);
        }
    }
    if (flux->depends & MMPDE_ON_SPACE) {
        flux =
            put_below(graph, flux, end->is_centre || order == 0 ? ANY_ORDER : order, x, end->place);
    }
    return flux;
}
