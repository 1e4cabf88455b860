/* Premises: what a pass took from the values of parameters that can still change. Each becomes an
 * output that is 0 while it holds, with a text that says what it is, and the runtime refuses values
 * that break one. */
#include "problem/problem.h"

#include <math.h>

static void add_premise(struct mmpde_problem *problem, mmpde_expr breach,
                        struct mmpde_source_span span, const char *text) {
    if (!problem->options.fold_parameters && breach->depends == MMPDE_ON_PARAMETER) {
        mmpde_add_formula(problem, MMPDE_ROLE_PREMISES, breach, span, text);
    }
}

void mmpde_assume(struct mmpde_problem *problem, mmpde_expr e, enum mmpde_premise premise,
                  struct mmpde_source_span span, const char *reason) {
    struct mmpde_graph *graph = problem->graph;
    if (problem->options.fold_parameters || e->depends != MMPDE_ON_PARAMETER) {
        return;
    }
    mmpde_expr breach = NULL;
    const char *relation = NULL;
    if (premise == MMPDE_SAME_VALUE || e->value == 0) {
        mmpde_expr change =
            mmpde_call(graph, MMPDE_ABS, mmpde_subtract(graph, e, mmpde_number(graph, e->value)));
        mmpde_expr excess =
            mmpde_subtract(graph, change, mmpde_number(graph, 1e-14 * fabs(e->value)));
        breach = mmpde_if(graph, MMPDE_TEST_POSITIVE, excess, graph->one, graph->zero);
        relation = mmpde_format(problem->arena, "= %.15g", e->value + 0.0);
    } else if (premise == MMPDE_SAME_SIGN) {
        mmpde_expr margin = mmpde_scale(graph, e->value > 0 ? 1 : -1, e);
        breach = mmpde_if(graph, MMPDE_TEST_POSITIVE, margin, graph->zero, graph->one);
        relation = e->value > 0 ? "> 0" : "< 0";
    } else {
        breach = mmpde_if(graph, MMPDE_TEST_ZERO, e, graph->one, graph->zero);
        relation = "other than 0";
    }
    add_premise(problem, breach, span,
                mmpde_format(problem->arena,
                             "this model was compiled for %s %s, which %s; compile "
                             "it anew for these parameters",
                             mmpde_print(graph, e), relation, reason));
}

void mmpde_require(struct mmpde_problem *problem, mmpde_expr margin, struct mmpde_source_span span,
                   const char *mistake) {
    struct mmpde_graph *graph = problem->graph;
    add_premise(problem, mmpde_if(graph, MMPDE_TEST_NOT_NEGATIVE, margin, graph->zero, graph->one),
                span, mmpde_format(problem->arena, "with these parameters, %s", mistake));
}

static mmpde_expr put_zero(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    return e == rewriter->context ? rewriter->graph->zero : NULL;
}

/* Returns whether the derivative has dropped out, as it would with its parameters folded. */
static bool settle_coefficient(struct mmpde_problem *problem, struct mmpde_located_expr equation,
                               mmpde_expr derivative) {
    struct mmpde_graph *graph = problem->graph;
    mmpde_expr coefficient = mmpde_partial(graph, equation.expr, derivative);
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&coefficient, MMPDE_PRODUCT, &count);
    for (int i = 0; i < count; i++) {
        if (factors[i]->depends != MMPDE_ON_PARAMETER) {
            continue;
        }
        bool vanishes = factors[i]->value == 0;
        if (vanishes) {
            struct mmpde_rewriter rewriter = {
                graph, MMPDE_ON_PARAMETER, put_zero, (void *)factors[i], {0}};
            mmpde_rewrite_problem(problem, &rewriter);
        }
        mmpde_assume(problem, factors[i],
                     derivative->time_order == 1 ? MMPDE_SAME_SIGN : MMPDE_SAME_NULLITY,
                     equation.span, "decides the type of this equation");
        if (vanishes) {
            return true;
        }
    }
    return false;
}

/* Whether an input is its unknown's highest derivative in time, or in space where the equation is
 * that unknown's own. */
static bool leads(const struct mmpde_exprs *inputs, mmpde_expr input, mmpde_expr equation) {
    int in_time = 0;
    int in_space = 0;
    for (int i = 0; i < inputs->count; i++) {
        mmpde_expr other = inputs->items[i];
        if (other->input.kind == input->input.kind && other->input.index == input->input.index) {
            in_time = other->time_order > in_time ? other->time_order : in_time;
            in_space = other->space_order > in_space ? other->space_order : in_space;
        }
    }
    if (input->time_order > 0) {
        return input->time_order == in_time &&
               (input->space_order == 0 || input->space_order == in_space);
    }
    return input->space_order > 0 && input->space_order == in_space &&
           (in_time > 0 || (equation->time_order == 0 && in_space == equation->space_order));
}

static bool stands_once(const struct mmpde_problem *problem, mmpde_expr input) {
    const struct mmpde_exprs equations =
        mmpde_role_exprs(problem, MMPDE_ROLE_EQUATIONS, MMPDE_ROLE_ODES);
    int count = 0;
    for (int i = 0; i < equations.count; i++) {
        count += mmpde_holds(problem->graph, equations.items[i], input);
    }
    return count == 1;
}

/* A rate that another equation holds too may drop out of this one freely. */
static void settle_equation(struct mmpde_problem *problem, struct mmpde_located_expr equation) {
    const struct mmpde_exprs inputs = mmpde_inputs(problem->graph, &equation.expr, 1);
    for (int i = 0; i < inputs.count; i++) {
        if (leads(&inputs, inputs.items[i], equation.expr) &&
            (inputs.items[i]->time_order == 0 || stands_once(problem, inputs.items[i])) &&
            settle_coefficient(problem, equation, inputs.items[i])) {
            return;
        }
    }
}

void mmpde_settle_orders(struct mmpde_problem *problem) {
    for (int role = MMPDE_ROLE_EQUATIONS; role <= MMPDE_ROLE_ODES; role++) {
        for (int i = 0; i < problem->roles[role].count; i++) {
            const struct mmpde_located_expr *equation = &problem->roles[role].items[i];
            mmpde_expr before = NULL;
            while (equation->expr != before && (equation->expr->depends & MMPDE_ON_PARAMETER)) {
                before = equation->expr;
                settle_equation(problem, *equation);
            }
        }
    }
}
