/* The flux form of the equations: each outermost divergence reads its flux as an input, so that a
 * method can difference the flux itself and conserve what the equation conserves. */
#include "problem/problem.h"

/* A flux that is a constant times one derivative gains nothing by this. */
static bool is_worth_keeping(mmpde_expr flux) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&flux, MMPDE_PRODUCT, &count);
    int varying = 0;
    bool linear = true;
    for (int i = 0; i < count; i++) {
        varying += !mmpde_is_constant(factors[i]);
        linear &= mmpde_is_constant(factors[i]) || factors[i]->kind == MMPDE_INPUT;
    }
    return (flux->depends & MMPDE_ON_FIELD) && flux->time_order == 0 && !(linear && varying == 1);
}

struct flux_finder {
    struct mmpde_problem *problem;
    struct mmpde_source_span span;
};

static mmpde_expr read_flux(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const struct flux_finder *finder = rewriter->context;
    struct mmpde_problem *problem = finder->problem;
    struct mmpde_graph *graph = problem->graph;
    if (e->kind != MMPDE_DIVERGENCE) {
        return NULL;
    }
    mmpde_expr flux = e->args[1];
    if (problem->geometry == MMPDE_GEOMETRY_PLANE || !is_worth_keeping(flux)) {
        return e->args[0];
    }
    const struct mmpde_located_exprs *fluxes = &problem->roles[MMPDE_ROLE_FLUXES];
    int index = 0;
    while (index < fluxes->count && fluxes->items[index].expr != flux) {
        index++;
    }
    if (index == fluxes->count) {
        mmpde_add_formula(problem, MMPDE_ROLE_FLUXES, flux, finder->span, mmpde_print(graph, flux));
    }
    mmpde_expr input = mmpde_input(graph, (struct mmpde_input){MMPDE_INPUT_FLUX, index, 0, 0, 0});
    return e->index ? mmpde_divergence(problem, &input)
                    : mmpde_derivative(graph, input, MMPDE_INPUT_X);
}

void mmpde_find_fluxes(struct mmpde_problem *problem) {
    struct flux_finder finder = {.problem = problem};
    struct mmpde_rewriter rewriter = {problem->graph, MMPDE_ON_DIVERGENCE, read_flux, &finder, {0}};
    struct mmpde_located_exprs *equations = &problem->roles[MMPDE_ROLE_FLUX_EQUATIONS];
    for (int i = 0; i < equations->count; i++) {
        finder.span = equations->items[i].span;
        equations->items[i].expr = mmpde_rewrite(&rewriter, equations->items[i].expr);
    }
    if (problem->roles[MMPDE_ROLE_FLUXES].count == 0) {
        equations->count = 0;
    }
}
