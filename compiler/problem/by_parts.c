/* Divergences that were written with uniform coefficients go into the flux as they are. What is
 * left is integrated by parts from its highest derivative down: where it is A u_x + ..., with A a
 * function of u, the integral of A joins the flux and its divergence is taken off. A density comes
 * from A u_t in the same way. */
#include "problem/by_parts.h"

struct splitting {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    struct mmpde_source_span span;
    unsigned no_jumps_in; /* what is integrated may not jump with these variables */
    int axes;
    struct mmpde_exprs flux[2], rest; /* terms */
};

static bool is_true_divergence(const struct splitting *split, mmpde_expr e) {
    return e->kind == MMPDE_DIVERGENCE &&
           (e->index || split->problem->geometry != MMPDE_GEOMETRY_RADIAL);
}

/* Sorts the terms of factor*e into the flux and the rest. */
static void sort_terms(struct splitting *split, mmpde_expr factor, mmpde_expr e) {
    struct mmpde_graph *graph = split->graph;
    if (e->kind == MMPDE_SUM) {
        for (int i = 0; i < e->count; i++) {
            sort_terms(split, factor, e->args[i]);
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
        sort_terms(split, mmpde_multiply(graph, factor, mmpde_divide(graph, e, inner)), inner);
    } else if (is_true_divergence(split, e) && !(factor->depends & MMPDE_ON_POINT)) {
        for (int axis = 0; axis < split->axes; axis++) {
            mmpde_expr term = mmpde_multiply(graph, factor, e->args[1 + axis]);
            MMPDE_APPEND(graph->arena, split->flux[axis], term);
        }
    } else {
        mmpde_expr term = mmpde_multiply(graph, factor, mmpde_expand_divergences(graph, e));
        MMPDE_APPEND(graph->arena, split->rest, term);
    }
}

/* The integral along w of a power, exp, sin or cos of something linear in w, or NULL. */
static mmpde_expr integrate_factor(const struct splitting *split, mmpde_expr factor, mmpde_expr w) {
    struct mmpde_problem *problem = split->problem;
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_source_span span = split->span;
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

bool mmpde_may_jump(struct mmpde_graph *graph, mmpde_expr e, unsigned variables) {
    struct mmpde_exprs nodes = mmpde_nodes(graph, &e, (e->depends & variables) != 0);
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr node = nodes.items[i];
        bool switches = node->kind == MMPDE_IF || mmpde_is_call(node, MMPDE_SIGN) ||
                        mmpde_is_call(node, MMPDE_FLOOR) || mmpde_is_call(node, MMPDE_ATAN2);
        if (switches && ((node->kind == MMPDE_IF ? node->args[0] : node)->depends & variables)) {
            return true;
        }
    }
    return false;
}

/* The integral along w of a product in which one factor at most holds w, or NULL. */
static mmpde_expr integrate(const struct splitting *split, mmpde_expr term, mmpde_expr w) {
    struct mmpde_graph *graph = split->graph;
    if (mmpde_may_jump(graph, term, split->no_jumps_in)) {
        return NULL;
    }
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
    mmpde_expr integral = integrate_factor(split, holder, w);
    return integral ? mmpde_multiply(graph, mmpde_divide(graph, term, holder), integral) : NULL;
}

/* A term such as u^2 u_r/r stays in the source at a front, whose velocity must be finite. */
static bool gives_unbounded_velocity(const struct splitting *split, mmpde_expr coefficient) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&coefficient, MMPDE_PRODUCT, &count);
    bool pole = false;
    for (int i = 0; i < count; i++) {
        pole |= mmpde_is_input(mmpde_base(factors[i]), MMPDE_INPUT_X) &&
                mmpde_exponent(split->graph, factors[i])->value < 0;
    }
    return pole && (split->problem->free[MMPDE_LEFT] || split->problem->free[MMPDE_RIGHT]);
}

/* The integral along `below` of the coefficients of its derivative, in the terms linear in that. */
static mmpde_expr integrate_terms(const struct splitting *split, mmpde_expr rest,
                                  mmpde_expr derivative, mmpde_expr below) {
    struct mmpde_graph *graph = split->graph;
    int order = derivative->space_order;
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&rest, MMPDE_SUM, &count);
    struct mmpde_exprs integrals = {0};
    for (int i = 0; i < count; i++) {
        mmpde_expr coefficient = mmpde_partial(graph, terms[i], derivative);
        bool is_lower =
            order > 0
                ? coefficient->space_order < order
                : coefficient->space_order + coefficient->time_order == 0 &&
                      !(coefficient->depends & ~(unsigned)(MMPDE_ON_POINT | MMPDE_ON_PARAMETER));
        mmpde_expr integral = coefficient != graph->zero && is_lower &&
                                      mmpde_multiply(graph, coefficient, derivative) == terms[i]
                                  ? integrate(split, coefficient, below)
                                  : NULL;
        if (integral && (order != 1 || !gives_unbounded_velocity(split, coefficient))) {
            MMPDE_APPEND(graph->arena, integrals, integral);
        }
    }
    return mmpde_sum(graph, integrals.items, integrals.count);
}

/* Moves the terms that are linear in a derivative along one axis into the flux. */
static mmpde_expr integrate_derivative(struct splitting *split, mmpde_expr rest,
                                       struct mmpde_input input) {
    struct mmpde_graph *graph = split->graph;
    int axis = input.dy > 0;
    mmpde_expr highest = mmpde_input(graph, input);
    --*(axis ? &input.dy : &input.dx);
    mmpde_expr flux[] = {graph->zero, graph->zero};
    flux[axis] = integrate_terms(split, rest, highest, mmpde_input(graph, input));
    MMPDE_APPEND(graph->arena, split->flux[axis], flux[axis]);
    return mmpde_subtract(graph, rest, mmpde_expand(graph, mmpde_divergence(split->problem, flux)));
}

/* Turns a soft power (see algebra/expr.h) into an ordinary one. */
static mmpde_expr harden(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    return e->kind == MMPDE_POWER && e->index
               ? mmpde_power(rewriter->graph, mmpde_rewrite(rewriter, e->args[0]), e->args[1],
                             false)
               : NULL;
}

static mmpde_expr harden_powers(struct mmpde_graph *graph, mmpde_expr e) {
    struct mmpde_rewriter rewriter = {graph, MMPDE_ON_FIELD, harden, NULL, {0}};
    return mmpde_rewrite(&rewriter, e);
}

/* Drops the terms that cancel once soft powers are taken as ordinary ones. */
static mmpde_expr cancel(struct mmpde_graph *graph, mmpde_expr e) {
    mmpde_expr hard = harden_powers(graph, e);
    return hard->space_order < e->space_order ? hard : e;
}

struct mmpde_divergence_form mmpde_divergence_form(struct mmpde_problem *problem, mmpde_expr factor,
                                                   mmpde_expr e, struct mmpde_source_span span,
                                                   bool minds_jumps) {
    struct mmpde_graph *graph = problem->graph;
    struct splitting split = {.problem = problem,
                              .graph = graph,
                              .span = span,
                              .no_jumps_in = minds_jumps ? MMPDE_ON_POINT : 0,
                              .axes = 1 + (problem->geometry == MMPDE_GEOMETRY_PLANE)};
    sort_terms(&split, factor, e);
    mmpde_expr rest = mmpde_sum(graph, split.rest.items, split.rest.count);
    if (rest->space_order > 0) {
        rest = mmpde_expand(graph, rest);
    }
    for (int order = rest->space_order; order > 0; order--) {
        for (int axis = 0; axis < split.axes; axis++) {
            struct mmpde_exprs inputs = mmpde_inputs(graph, &rest, 1);
            for (int i = 0; i < inputs.count; i++) {
                struct mmpde_input input = inputs.items[i]->input;
                if (inputs.items[i]->space_order == order &&
                    (axis ? input.dy : input.dx) == order) {
                    rest = cancel(graph, integrate_derivative(&split, rest, input));
                }
            }
        }
    }
    return (struct mmpde_divergence_form){
        {mmpde_sum(graph, split.flux[0].items, split.flux[0].count),
         mmpde_sum(graph, split.flux[1].items, split.flux[1].count)},
        rest};
}

mmpde_expr mmpde_take_density(struct mmpde_problem *problem, mmpde_expr *rest,
                              struct mmpde_source_span span) {
    struct mmpde_graph *graph = problem->graph;
    const struct splitting split = {
        .problem = problem, .graph = graph, .span = span, .no_jumps_in = MMPDE_ON_FIELD};
    mmpde_expr density = graph->zero;
    *rest = mmpde_expand(graph, *rest);
    struct mmpde_exprs inputs = mmpde_inputs(graph, rest, 1);
    for (int i = 0; i < inputs.count; i++) {
        if (mmpde_is_input(inputs.items[i], MMPDE_INPUT_FIELD) &&
            inputs.items[i]->time_order == 1 && inputs.items[i]->space_order == 0) {
            mmpde_expr field = mmpde_field(graph, inputs.items[i]->input.index, 0, 0);
            mmpde_expr part = integrate_terms(&split, *rest, inputs.items[i], field);
            mmpde_expr rate = mmpde_expand(graph, mmpde_derivative(graph, part, MMPDE_INPUT_T));
            density = mmpde_add(graph, density, part);
            *rest = mmpde_subtract(graph, harden_powers(graph, *rest), harden_powers(graph, rate));
        }
    }
    return density;
}
