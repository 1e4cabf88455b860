/* An auxiliary field is one that an equation gives outright from derivatives of others: q = -u_x,
 * or w = u^3 - u_xx. Keeping it in the other equations is sound where it has a second-order
 * equation and conditions of its own. Otherwise its values at the ends would be fixed only through
 * constraints on the others, a system of index 2, so its formula takes its place there. It remains
 * a field. */
#include "problem/problem.h"

struct definition {
    int field;
    mmpde_expr formula;
};

static mmpde_expr put_formula(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const struct definition *definition = rewriter->context;
    return mmpde_is_input(e, MMPDE_INPUT_FIELD) && e->input.index == definition->field
               ? mmpde_derivative_like(rewriter->graph, definition->formula, &e->input)
               : NULL;
}

/* The highest derivative of a field in the formulas of a role, or -1. */
static int order_in(const struct mmpde_problem *problem, int role, int field, bool in_time) {
    int highest = -1;
    for (int i = 0; i < problem->roles[role].count; i++) {
        int order = mmpde_field_orders(problem, problem->roles[role].items[i].expr, in_time)[field];
        highest = order > highest ? order : highest;
    }
    return highest;
}

static bool should_go(const struct mmpde_problem *problem, int field) {
    int order = order_in(problem, MMPDE_ROLE_EQUATIONS, field, false);
    bool lacks_condition = false;
    for (int role = MMPDE_ROLE_LEFT; role <= MMPDE_ROLE_RIGHT; role++) {
        lacks_condition |=
            problem->roles[role].count > 0 && order_in(problem, role, field, false) < 0;
    }
    return order_in(problem, MMPDE_ROLE_EQUATIONS, field, true) == 0 &&
           (order == 1 || (order > 1 && lacks_condition));
}

/* Leaves all as it was where a derivative would become too high. */
static bool replace(struct mmpde_problem *problem, struct definition definition, int own) {
    struct mmpde_rewriter rewriter = {
        problem->graph, MMPDE_ON_FIELD | MMPDE_ON_REDUCTION, put_formula, &definition, {0}};
    for (int commit = 0; commit < 2; commit++) {
        for (int role = MMPDE_ROLE_EQUATIONS; role <= MMPDE_ROLE_FLUX_EQUATIONS; role++) {
            bool has_own = role == MMPDE_ROLE_EQUATIONS || role == MMPDE_ROLE_FLUX_EQUATIONS;
            for (int i = 0; i < problem->roles[role].count; i++) {
                mmpde_expr *e = &problem->roles[role].items[i].expr;
                mmpde_expr result = has_own && i == own ? *e : mmpde_rewrite(&rewriter, *e);
                if (result->space_order > MMPDE_MAX_ORDER) {
                    return false;
                }
                *e = commit ? result : *e;
            }
        }
    }
    return true;
}

void mmpde_replace_auxiliaries(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    for (int i = 0; i < problem->roles[MMPDE_ROLE_EQUATIONS].count; i++) {
        mmpde_expr equation = problem->roles[MMPDE_ROLE_EQUATIONS].items[i].expr;
        if (equation->time_order > 0 || equation->space_order == 0 ||
            (equation->depends & MMPDE_ON_REDUCTION)) {
            continue;
        }
        const int *orders = mmpde_field_orders(problem, equation, false);
        for (int j = 0; j < problem->fields.count; j++) {
            mmpde_expr field = mmpde_field(graph, j, 0, 0);
            mmpde_expr coefficient = mmpde_partial(graph, equation, field);
            if (orders[j] != 0 || !mmpde_is_constant(coefficient) || coefficient->value == 0 ||
                !should_go(problem, j)) {
                continue;
            }
            mmpde_expr rest = mmpde_substitute(graph, equation, field, graph->zero);
            mmpde_expr formula = mmpde_divide(graph, rest, mmpde_scale(graph, -1, coefficient));
            if (replace(problem, (struct definition){j, formula}, i)) {
                mmpde_assume(problem, coefficient, MMPDE_SAME_NULLITY,
                             problem->roles[MMPDE_ROLE_EQUATIONS].items[i].span,
                             "lets this equation define a field");
                break;
            }
        }
    }
}
