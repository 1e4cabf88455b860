/* Brings one real equation into the form u_t + div(flux) = source. What cannot be written as a
 * divergence stays in the source. */
#include "problem/by_parts.h"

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
    struct mmpde_divergence_form form =
        mmpde_divergence_form(problem, mmpde_raise(graph, mass, -1), others, equation->span, false);
    for (int axis = 0; axis <= (problem->geometry == MMPDE_GEOMETRY_PLANE); axis++) {
        mmpde_add_formula(problem, MMPDE_ROLE_BALANCE_FLUX, form.flux[axis], equation->span,
                          mmpde_print(graph, form.flux[axis]));
    }
    mmpde_expr source = mmpde_scale(graph, -1, form.rest);
    mmpde_add_formula(problem, MMPDE_ROLE_BALANCE_SOURCE, source, equation->span,
                      mmpde_print(graph, source));
}
