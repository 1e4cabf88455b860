/* Gives each unknown its equation, whatever their order in the file, by the matching that takes the
 * most time derivatives and then the highest derivatives in space. */
#include "problem/problem.h"

enum { TIME_WEIGHT = 1000, SPACE_WEIGHT = 10 };

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* Scalars may evolve through a boundary condition, as in a Stefan problem. */
static void find_orders(struct mmpde_problem *problem) {
    for (enum mmpde_role role = MMPDE_ROLE_EQUATIONS; role <= MMPDE_ROLE_RIGHT; role++) {
        struct mmpde_exprs roots = mmpde_role_exprs(problem, role, role);
        struct mmpde_exprs nodes = mmpde_all_nodes(problem->graph, roots.items, roots.count);
        for (int i = 0; i < nodes.count; i++) {
            mmpde_expr e = nodes.items[i];
            struct mmpde_member *member = mmpde_member_of(problem, e);
            if (member && (role == MMPDE_ROLE_EQUATIONS || e->input.kind == MMPDE_INPUT_SCALAR)) {
                member->time_order = larger(member->time_order, e->time_order);
            }
            if (member) {
                member->unknown.evolves |= e->time_order > 0;
            }
        }
    }
    struct mmpde_exprs roots =
        mmpde_role_exprs(problem, MMPDE_ROLE_EQUATIONS, MMPDE_ROLE_EQUATIONS);
    struct mmpde_exprs inputs = mmpde_inputs(problem->graph, roots.items, roots.count);
    for (int i = 0; i < inputs.count; i++) {
        struct mmpde_member *member = mmpde_member_of(problem, inputs.items[i]);
        if (member) {
            member->unknown.order = larger(member->unknown.order, inputs.items[i]->space_order);
        }
    }
}

static bool check_second_derivatives(struct mmpde_problem *problem) {
    for (int role = MMPDE_ROLE_EQUATIONS; role < MMPDE_ROLE_COUNT; role++) {
        for (int i = 0; i < problem->roles[role].count; i++) {
            const struct mmpde_located_expr *formula = &problem->roles[role].items[i];
            struct mmpde_exprs nodes =
                mmpde_all_nodes(problem->graph, &formula->expr, formula->expr->time_order == 2);
            for (int j = 0; j < nodes.count; j++) {
                const struct mmpde_member *member = mmpde_member_of(problem, nodes.items[j]);
                if (member && nodes.items[j]->time_order == 2 && member->time_order < 2) {
                    mmpde_error(problem->report, formula->span,
                                "'%s' may stand here only if the equations are of second order in "
                                "time",
                                mmpde_print(problem->graph, nodes.items[j]));
                    return false;
                }
            }
        }
    }
    return true;
}

static const char *plural(int count) {
    return count == 1 ? "" : "s";
}

static bool check_count(struct mmpde_problem *problem, const struct mmpde_members *members,
                        const struct mmpde_located_exprs *equations, bool of_fields) {
    if (members->count == equations->count) {
        return true;
    }
    bool has_complex = false;
    for (int i = 0; i < members->count; i++) {
        has_complex |= members->items[i].unknown.part != MMPDE_PART_WHOLE;
    }
    struct mmpde_source_span span = members->count > equations->count
                                        ? members->items[equations->count].span
                                        : equations->items[members->count].span;
    mmpde_error(problem->report, span, "there %s %d %s%s but %d '%s' equation%s; each takes one%s",
                members->count == 1 ? "is" : "are", members->count, of_fields ? "field" : "scalar",
                plural(members->count), equations->count, of_fields ? "pde" : "ode",
                plural(equations->count),
                has_complex ? ", counting real and imaginary parts apart" : "");
    return false;
}

static void reorder(struct mmpde_problem *problem, enum mmpde_role role, const int *places) {
    struct mmpde_located_exprs *formulas = &problem->roles[role];
    struct mmpde_located_expr *sorted =
        MMPDE_NEW(problem->arena, struct mmpde_located_expr, formulas->count);
    for (int i = 0; i < formulas->count; i++) {
        sorted[places[i]] = formulas->items[i];
    }
    *formulas = (struct mmpde_located_exprs){sorted, formulas->count, formulas->count};
}

/* A field must stand in its equation. A scalar need not: it may be fixed through the fields. */
static bool pair(struct mmpde_problem *problem, enum mmpde_role role, enum mmpde_input_kind kind) {
    const struct mmpde_located_exprs *equations = &problem->roles[role];
    int size = equations->count;
    int *weights = MMPDE_NEW(problem->arena, int, size *size);
    for (int i = 0; i < size; i++) {
        int *row = weights + i * size;
        for (int j = 0; j < size && kind == MMPDE_INPUT_FIELD; j++) {
            row[j] = MMPDE_NO_MATCH;
        }
        struct mmpde_exprs inputs = mmpde_inputs(problem->graph, &equations->items[i].expr, 1);
        for (int k = 0; k < inputs.count; k++) {
            mmpde_expr e = inputs.items[k];
            int j = e->input.index;
            if (e->input.kind == kind) {
                row[j] = larger(row[j], TIME_WEIGHT * e->time_order +
                                            SPACE_WEIGHT * (1 + e->space_order) + (i == j));
            }
        }
    }
    const int *places = mmpde_best_matching(problem->arena, weights, size);
    for (int i = 0; i < size; i++) {
        if (weights[i * size + places[i]] == MMPDE_NO_MATCH) {
            const struct mmpde_member *field = &problem->fields.items[places[i]];
            mmpde_error(
                problem->report, field->span,
                "no equation is left to determine '%s': the one on line %d does not hold it",
                field->unknown.name,
                mmpde_source_line(&problem->report->source, equations->items[i].span));
            return false;
        }
    }
    reorder(problem, role, places);
    if (role == MMPDE_ROLE_EQUATIONS) {
        reorder(problem, MMPDE_ROLE_FLUX_EQUATIONS, places);
    }
    return true;
}

static bool check_scalars_appear(struct mmpde_problem *problem) {
    struct mmpde_exprs roots = mmpde_role_exprs(problem, MMPDE_ROLE_DOMAIN, MMPDE_ROLE_RIGHT);
    struct mmpde_exprs nodes = mmpde_all_nodes(problem->graph, roots.items, roots.count);
    bool *appears = MMPDE_NEW(problem->arena, bool, problem->scalars.count);
    for (int i = 0; i < nodes.count; i++) {
        if (mmpde_is_input(nodes.items[i], MMPDE_INPUT_SCALAR)) {
            appears[nodes.items[i]->input.index] = true;
        }
    }
    for (int i = 0; i < problem->scalars.count; i++) {
        if (!appears[i]) {
            mmpde_error(problem->report, problem->scalars.items[i].span,
                        "'%s' stands in no equation", problem->scalars.items[i].unknown.name);
            return false;
        }
    }
    return true;
}

bool mmpde_pair_equations(struct mmpde_problem *problem) {
    const bool *incomplete = problem->incomplete;
    if (incomplete[MMPDE_WORD_UNKNOWN] || incomplete[MMPDE_WORD_FIELD] ||
        incomplete[MMPDE_WORD_SCALAR]) {
        return false;
    }
    if (mmpde_member_count(problem) == 0 && problem->report->error_count == 0) {
        mmpde_error(problem->report, (struct mmpde_source_span){0},
                    "there is nothing to solve; declare a 'field' or a 'scalar'");
    } else if (problem->fields.count > 0 && problem->geometry == MMPDE_GEOMETRY_NONE) {
        mmpde_error(problem->report, problem->fields.items[0].span,
                    "a field needs a domain, such as 'domain x in [0, 1]'");
        return false;
    } else if (problem->fields.count == 0 && problem->scalars.count > 0 && problem->geometry) {
        mmpde_error(problem->report, problem->scalars.items[0].span,
                    "there is a domain but no field; scalars alone take no 'domain'");
        return false;
    }
    if (incomplete[MMPDE_WORD_PDE] || incomplete[MMPDE_WORD_ODE] || !mmpde_member_count(problem)) {
        return false;
    }
    bool ok = check_count(problem, &problem->fields, &problem->roles[MMPDE_ROLE_EQUATIONS], true);
    ok &= check_count(problem, &problem->scalars, &problem->roles[MMPDE_ROLE_ODES], false);
    find_orders(problem);
    return ok && check_second_derivatives(problem) &&
           pair(problem, MMPDE_ROLE_EQUATIONS, MMPDE_INPUT_FIELD) &&
           pair(problem, MMPDE_ROLE_ODES, MMPDE_INPUT_SCALAR) &&
           (problem->report->error_count > 0 || check_scalars_appear(problem));
}
