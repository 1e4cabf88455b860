/* Initial data and exact solutions. They may be written in terms of other unknowns, which then
 * stand for their own data, and an exact solution supplies the initial data that are missing. */
#include "problem/problem.h"

struct resolution {
    struct mmpde_problem *problem;
    bool is_exact;
    struct mmpde_source_span span;
    int depth;
};

static mmpde_expr resolve(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    struct resolution *resolution = rewriter->context;
    struct mmpde_problem *problem = resolution->problem;
    const struct mmpde_member *member = mmpde_member_of(problem, e);
    if (!member) {
        return NULL;
    }
    struct mmpde_input derivative = e->input;
    mmpde_expr datum = member->data[MMPDE_DATUM_EXACT].expr;
    if (!resolution->is_exact) {
        datum = derivative.dt < 2 ? member->data[derivative.dt].expr : NULL;
        derivative.dt = 0;
    }
    if (!datum && resolution->is_exact && e->input.kind == MMPDE_INPUT_SCALAR && !e->input.dt) {
        return e;
    }
    if (!datum || resolution->depth > 16) {
        mmpde_error(problem->report, resolution->span,
                    datum ? "these data are given in terms of themselves, through '%s'"
                          : "'%s' stands here, but has no such data of its own",
                    mmpde_print(problem->graph, e));
        return problem->graph->one;
    }
    resolution->depth++;
    datum = mmpde_rewrite(rewriter, datum);
    resolution->depth--;
    return mmpde_derivative_like(problem->graph, datum, &derivative);
}

static void resolve_all(struct mmpde_problem *problem, enum mmpde_datum datum) {
    struct resolution resolution = {.problem = problem, .is_exact = datum == MMPDE_DATUM_EXACT};
    struct mmpde_rewriter rewriter = {problem->graph, MMPDE_ON_UNKNOWN, resolve, &resolution, {0}};
    for (int i = 0; i < mmpde_member_count(problem); i++) {
        struct mmpde_located_expr *formula = &mmpde_member_at(problem, i)->data[datum];
        if (formula->expr) {
            resolution.span = formula->span;
            formula->expr = mmpde_rewrite(&rewriter, formula->expr);
        }
    }
}

static void take_from_exact(struct mmpde_problem *problem, struct mmpde_member *member) {
    const struct mmpde_located_expr *exact = &member->data[MMPDE_DATUM_EXACT];
    if (exact->expr && !member->data[MMPDE_DATUM_INITIAL].expr) {
        member->data[MMPDE_DATUM_INITIAL] = *exact;
    }
    if (exact->expr && !member->data[MMPDE_DATUM_RATE].expr && member->time_order == 2) {
        member->data[MMPDE_DATUM_RATE] = *exact;
        member->data[MMPDE_DATUM_RATE].expr =
            mmpde_derivative(problem->graph, exact->expr, MMPDE_INPUT_T);
    }
}

/* Whether u_tt was written, even if the parameters' values have removed it. */
static bool was_second_order(const struct mmpde_problem *problem, int member) {
    mmpde_expr second = mmpde_member_input(problem, member, 2);
    for (int role = MMPDE_ROLE_EQUATIONS; role <= MMPDE_ROLE_ODES; role++) {
        for (int i = 0; i < problem->symbolic[role].count; i++) {
            if (mmpde_holds(problem->graph, problem->symbolic[role].items[i].expr, second)) {
                return true;
            }
        }
    }
    return false;
}

static void check_member(struct mmpde_problem *problem, int i) {
    const struct mmpde_member *member = mmpde_member_at(problem, i);
    const char *name = member->unknown.name;
    bool places_end = false;
    for (int side = 0; side < problem->roles[MMPDE_ROLE_DOMAIN].count; side++) {
        places_end |=
            mmpde_holds(problem->graph, problem->roles[MMPDE_ROLE_DOMAIN].items[side].expr,
                        mmpde_member_input(problem, i, 0));
    }
    if ((member->unknown.evolves || places_end) && !member->data[MMPDE_DATUM_INITIAL].expr) {
        mmpde_error(problem->report, member->span,
                    "'%s' has no initial data; add 'initial %s = ...'", name, name);
    }
    if (member->time_order == 2 && !member->data[MMPDE_DATUM_RATE].expr) {
        mmpde_error(problem->report, member->span,
                    "'%s' is of second order in time, and needs 'initial %s_t = ...'", name, name);
    }
    if (member->time_order < 2 && member->data[MMPDE_DATUM_RATE].expr &&
        !was_second_order(problem, i)) {
        mmpde_error(problem->report, member->data[MMPDE_DATUM_RATE].span,
                    "no equation holds %s_tt, so %s_t takes no initial data", name, name);
    }
}

void mmpde_complete_data(struct mmpde_problem *problem) {
    if (problem->incomplete[MMPDE_WORD_INITIAL] || problem->incomplete[MMPDE_WORD_EXACT]) {
        return;
    }
    resolve_all(problem, MMPDE_DATUM_EXACT);
    for (int i = 0; i < mmpde_member_count(problem); i++) {
        take_from_exact(problem, mmpde_member_at(problem, i));
        check_member(problem, i);
    }
    resolve_all(problem, MMPDE_DATUM_INITIAL);
    resolve_all(problem, MMPDE_DATUM_RATE);
}

static void list(struct mmpde_problem *problem, const struct mmpde_members *members,
                 enum mmpde_datum datum, enum mmpde_role role) {
    bool any = datum == MMPDE_DATUM_INITIAL;
    for (int i = 0; i < members->count; i++) {
        any |= members->items[i].data[datum].expr != NULL;
    }
    for (int i = 0; any && i < members->count; i++) {
        const struct mmpde_located_expr *formula = &members->items[i].data[datum];
        mmpde_add_formula(problem, role, formula->expr ? formula->expr : problem->graph->zero,
                          formula->span, formula->expr ? NULL : "0");
    }
}

void mmpde_list_data(struct mmpde_problem *problem) {
    list(problem, &problem->fields, MMPDE_DATUM_INITIAL, MMPDE_ROLE_INITIAL_FIELDS);
    list(problem, &problem->scalars, MMPDE_DATUM_INITIAL, MMPDE_ROLE_INITIAL_SCALARS);
    list(problem, &problem->fields, MMPDE_DATUM_EXACT, MMPDE_ROLE_EXACT_FIELDS);
    list(problem, &problem->scalars, MMPDE_DATUM_EXACT, MMPDE_ROLE_EXACT_SCALARS);
}
