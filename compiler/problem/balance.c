/* Brings one real equation into the form u_t + div(flux) = source. Divergences that were written
 * with uniform coefficients go into the flux as they are. What is left is integrated by parts from
 * its highest derivative down: where it is A u_x + ..., with A a function of u, the integral of A
 * joins the flux and its divergence is taken off. What cannot be integrated stays in the source. */
#include "problem/problem.h"

struct balance {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    int axes;
    struct mmpde_exprs flux[2], rest; /* terms */
};

static bool is_true_divergence(const struct balance *balance, mmpde_expr e) {
    return e->kind == MMPDE_DIVERGENCE &&
           (e->index || balance->problem->geometry != MMPDE_GEOMETRY_RADIAL);
}

/* Sorts the terms of factor*e into the flux and the rest. */
static void sort_terms(struct balance *balance, mmpde_expr factor, mmpde_expr e) {
    struct mmpde_graph *graph = balance->graph;
    if (e->kind == MMPDE_SUM) {
        for (int i = 0; i < e->count; i++) {
            sort_terms(balance, factor, e->args[i]);
        }
        return;
    }
    mmpde_expr inner = NULL;
    int varying = 0;
    for (int i = 0; e->kind == MMPDE_PRODUCT && i < e->count; i++) {
        inner = e->args[i]->depends & MMPDE_ON_POINT ? e->args[i] : inner;
        varying += (e->args[i]->depends & MMPDE_ON_POINT) != 0;
    }
    if (varying == 1 && (inner->kind == MMPDE_SUM || inner->kind == MMPDE_DIVERGENCE)) {
        sort_terms(balance, mmpde_multiply(graph, factor, mmpde_divide(graph, e, inner)), inner);
    } else if (is_true_divergence(balance, e) && !(factor->depends & MMPDE_ON_POINT)) {
        for (int axis = 0; axis < balance->axes; axis++) {
            mmpde_expr term = mmpde_multiply(graph, factor, e->args[1 + axis]);
            MMPDE_APPEND(graph->arena, balance->flux[axis], term);
        }
    } else {
        mmpde_expr term = mmpde_multiply(graph, factor, mmpde_expand_divergences(graph, e));
        MMPDE_APPEND(graph->arena, balance->rest, term);
    }
}

/* The integral along w of a power, exp, sin or cos of something linear in w, or NULL. */
static mmpde_expr integrate_factor(struct mmpde_problem *problem, mmpde_expr factor, mmpde_expr w) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_source_span span = problem->roles[MMPDE_ROLE_EQUATIONS].items[0].span;
    const char *reason = "decides the form of the flux";
    bool is_call = factor->kind == MMPDE_CALL;
    mmpde_expr inner = is_call ? factor->args[0] : mmpde_base(factor);
    mmpde_expr slope = mmpde_partial(graph, inner, w);
    mmpde_expr next = mmpde_add(graph, mmpde_exponent(graph, factor), graph->one);
    mmpde_expr integral = NULL;
    if (!is_call && mmpde_is_call(inner, MMPDE_ABS) && inner->args[0] == w &&
        mmpde_is_constant(next) && next->value > 0) {
        mmpde_assume(problem, next, MMPDE_SAME_SIGN, span, reason);
        return mmpde_divide(graph, mmpde_multiply(graph, factor, w), next);
    }
    if (!mmpde_is_constant(slope) || slope->value == 0 || !mmpde_is_constant(next)) {
        return NULL;
    }
    mmpde_assume(problem, slope, MMPDE_SAME_NULLITY, span, reason);
    if (!is_call) {
        mmpde_assume(problem, next, MMPDE_SAME_NULLITY, span, reason);
        integral = next->value == 0
                       ? mmpde_call(graph, MMPDE_LOG, mmpde_call(graph, MMPDE_ABS, inner))
                       : mmpde_divide(graph, mmpde_power(graph, inner, next, false), next);
    } else if (factor->index == MMPDE_EXP) {
        integral = factor;
    } else if (factor->index == MMPDE_COS) {
        integral = mmpde_call(graph, MMPDE_SIN, inner);
    } else if (factor->index == MMPDE_SIN) {
        integral = mmpde_scale(graph, -1, mmpde_call(graph, MMPDE_COS, inner));
    } else if (factor->index == MMPDE_ABS) {
        integral = mmpde_product(graph, 0.5, (mmpde_expr[]){factor, inner}, 2);
    }
    return integral ? mmpde_divide(graph, integral, slope) : NULL;
}

/* The integral along w of a product in which one factor at most holds w, or NULL. */
static mmpde_expr integrate(struct mmpde_problem *problem, mmpde_expr term, mmpde_expr w) {
    struct mmpde_graph *graph = problem->graph;
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&term, MMPDE_PRODUCT, &count);
    mmpde_expr holder = NULL;
    for (int i = 0; i < count; i++) {
        if (mmpde_holds(graph, factors[i], w)) {
            if (holder) {
                return NULL;
            }
            holder = factors[i];
        }
    }
    if (!holder) {
        return mmpde_multiply(graph, term, w);
    }
    mmpde_expr integral = integrate_factor(problem, holder, w);
    return integral ? mmpde_multiply(graph, mmpde_divide(graph, term, holder), integral) : NULL;
}

/* A term such as u^2 u_r/r stays in the source at a front, whose velocity must be finite. */
static bool gives_unbounded_velocity(const struct balance *balance, mmpde_expr coefficient) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&coefficient, MMPDE_PRODUCT, &count);
    bool pole = false;
    for (int i = 0; i < count; i++) {
        pole |= mmpde_is_input(mmpde_base(factors[i]), MMPDE_INPUT_X) &&
                mmpde_exponent(balance->graph, factors[i])->value < 0;
    }
    return pole && (balance->problem->free[MMPDE_LEFT] || balance->problem->free[MMPDE_RIGHT]);
}

/* Moves the terms that are linear in the derivative of this order into the flux. */
static mmpde_expr integrate_order(struct balance *balance, mmpde_expr rest, int axis, int order) {
    struct mmpde_graph *graph = balance->graph;
    struct mmpde_input input = {MMPDE_INPUT_FIELD, 0, axis ? 0 : order, axis ? order : 0, 0};
    mmpde_expr highest = mmpde_input(graph, input);
    --*(axis ? &input.dy : &input.dx);
    mmpde_expr below = mmpde_input(graph, input);
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&rest, MMPDE_SUM, &count);
    struct mmpde_exprs integrals = {0};
    for (int i = 0; i < count; i++) {
        mmpde_expr coefficient = mmpde_partial(graph, terms[i], highest);
        mmpde_expr integral = coefficient != graph->zero && coefficient->space_order < order &&
                                      mmpde_multiply(graph, coefficient, highest) == terms[i]
                                  ? integrate(balance->problem, coefficient, below)
                                  : NULL;
        if (integral && (order > 1 || !gives_unbounded_velocity(balance, coefficient))) {
            MMPDE_APPEND(graph->arena, integrals, integral);
        }
    }
    mmpde_expr flux[] = {graph->zero, graph->zero};
    flux[axis] = mmpde_sum(graph, integrals.items, integrals.count);
    MMPDE_APPEND(graph->arena, balance->flux[axis], flux[axis]);
    return mmpde_subtract(graph, rest,
                          mmpde_expand(graph, mmpde_divergence(balance->problem, flux)));
}

static mmpde_expr harden(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    return e->kind == MMPDE_POWER && e->index
               ? mmpde_power(rewriter->graph, mmpde_rewrite(rewriter, e->args[0]), e->args[1],
                             false)
               : NULL;
}

/* Drops the terms that cancel once soft powers are taken as ordinary ones. */
static mmpde_expr cancel(struct mmpde_graph *graph, mmpde_expr e) {
    struct mmpde_rewriter rewriter = {graph, MMPDE_ON_FIELD, harden, NULL, {0}};
    mmpde_expr hard = mmpde_rewrite(&rewriter, e);
    return hard->space_order < e->space_order ? hard : e;
}

void mmpde_find_balance(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    if (problem->fields.count != 1) {
        return;
    }
    const struct mmpde_located_expr *equation = &problem->roles[MMPDE_ROLE_FLUX_EQUATIONS].items[0];
    mmpde_expr rate = mmpde_field(graph, 0, 0, 1);
    mmpde_expr mass =
        mmpde_partial(graph, problem->roles[MMPDE_ROLE_EQUATIONS].items[0].expr, rate);
    mmpde_expr others = mmpde_substitute(graph, equation->expr, rate, graph->zero);
    /* Dividing by a function of u would change what a shock conserves; a front has none. */
    bool divides = !(mass->depends & MMPDE_ON_FIELD) ||
                   ((problem->free[MMPDE_LEFT] || problem->free[MMPDE_RIGHT]) &&
                    mass->space_order == 0 && mass->time_order == 0);
    if (mass == graph->zero || !divides || mmpde_field_orders(problem, others, true)[0] > 0) {
        return;
    }
    struct balance balance = {.problem = problem,
                              .graph = graph,
                              .axes = 1 + (problem->geometry == MMPDE_GEOMETRY_PLANE)};
    sort_terms(&balance, mmpde_raise(graph, mass, -1), others);
    mmpde_expr rest = mmpde_sum(graph, balance.rest.items, balance.rest.count);
    if (rest->space_order > 0) {
        rest = mmpde_expand(graph, rest);
    }
    for (int order = rest->space_order; order > 0; order--) {
        for (int axis = 0; axis < balance.axes; axis++) {
            rest = cancel(graph, integrate_order(&balance, rest, axis, order));
        }
    }
    for (int axis = 0; axis < balance.axes; axis++) {
        mmpde_expr flux = mmpde_sum(graph, balance.flux[axis].items, balance.flux[axis].count);
        mmpde_add_formula(problem, MMPDE_ROLE_BALANCE_FLUX, flux, equation->span,
                          mmpde_print(graph, flux));
    }
    mmpde_expr source = mmpde_scale(graph, -1, rest);
    mmpde_add_formula(problem, MMPDE_ROLE_BALANCE_SOURCE, source, equation->span,
                      mmpde_print(graph, source));
}
