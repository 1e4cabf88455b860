/* Small services that the passes share. */
#include "problem/problem.h"

#include <string.h>

void mmpde_add_formula(struct mmpde_problem *problem, enum mmpde_role role, mmpde_expr expr,
                       struct mmpde_source_span span, const char *text) {
    MMPDE_APPEND(problem->arena, problem->roles[role],
                 (struct mmpde_located_expr){expr, span, text});
}

struct mmpde_exprs mmpde_role_exprs(const struct mmpde_problem *problem, enum mmpde_role first,
                                    enum mmpde_role last) {
    struct mmpde_exprs exprs = {0};
    for (int role = (int)first; role <= (int)last; role++) {
        for (int i = 0; i < problem->roles[role].count; i++) {
            MMPDE_APPEND(problem->arena, exprs, problem->roles[role].items[i].expr);
        }
    }
    return exprs;
}

static void rewrite_formulas(struct mmpde_rewriter *rewriter, struct mmpde_located_expr *formulas,
                             int count) {
    for (int i = 0; i < count; i++) {
        if (formulas[i].expr) {
            formulas[i].expr = mmpde_rewrite(rewriter, formulas[i].expr);
        }
    }
}

void mmpde_rewrite_problem(struct mmpde_problem *problem, struct mmpde_rewriter *rewriter) {
    for (int role = 0; role < MMPDE_ROLE_COUNT; role++) {
        rewrite_formulas(rewriter, problem->roles[role].items, problem->roles[role].count);
    }
    for (int i = 0; i < mmpde_member_count(problem); i++) {
        struct mmpde_member *member = mmpde_member_at(problem, i);
        rewrite_formulas(rewriter, member->data, MMPDE_DATUM_COUNT);
    }
}

void mmpde_fold_parameters(struct mmpde_problem *problem) {
    if (problem->options.fold_parameters) {
        struct mmpde_rewriter folder = mmpde_folder(problem->graph);
        mmpde_rewrite_problem(problem, &folder);
    }
}

struct mmpde_member *mmpde_member_of(const struct mmpde_problem *problem, mmpde_expr input) {
    if (mmpde_is_input(input, MMPDE_INPUT_FIELD)) {
        return &problem->fields.items[input->input.index];
    }
    return mmpde_is_input(input, MMPDE_INPUT_SCALAR) ? &problem->scalars.items[input->input.index]
                                                     : NULL;
}

int mmpde_member_count(const struct mmpde_problem *problem) {
    return problem->fields.count + problem->scalars.count;
}

mmpde_expr mmpde_member_input(const struct mmpde_problem *problem, int member, int dt) {
    int scalar = member - problem->fields.count;
    return scalar < 0 ? mmpde_field(problem->graph, member, 0, dt)
                      : mmpde_input(problem->graph,
                                    (struct mmpde_input){MMPDE_INPUT_SCALAR, scalar, 0, 0, dt});
}

struct mmpde_member *mmpde_member_at(const struct mmpde_problem *problem, int member) {
    int scalar = member - problem->fields.count;
    return scalar < 0 ? &problem->fields.items[member] : &problem->scalars.items[scalar];
}

int mmpde_member_number(const struct mmpde_problem *problem, mmpde_expr input) {
    return input->input.index +
           (input->input.kind == MMPDE_INPUT_SCALAR ? problem->fields.count : 0);
}

int mmpde_add_member(struct mmpde_problem *problem, bool is_field, struct mmpde_member member) {
    struct mmpde_graph *graph = problem->graph;
    struct mmpde_members *members = is_field ? &problem->fields : &problem->scalars;
    struct mmpde_strings *names = is_field ? &graph->field_names : &graph->scalar_names;
    const char *name = member.unknown.name;
    if (member.unknown.part != MMPDE_PART_WHOLE) {
        name = mmpde_format(problem->arena, "%s(%s)",
                            member.unknown.part == MMPDE_PART_REAL ? "re" : "im", name);
    }
    member.rate = -1;
    MMPDE_APPEND(problem->arena, *names, name);
    return MMPDE_APPEND(problem->arena, *members, member);
}

int *mmpde_field_orders(const struct mmpde_problem *problem, mmpde_expr e, bool in_time) {
    int *orders = MMPDE_NEW(problem->arena, int, problem->fields.count);
    for (int i = 0; i < problem->fields.count; i++) {
        orders[i] = -1;
    }
    struct mmpde_exprs inputs = mmpde_inputs(problem->graph, &e, 1);
    for (int i = 0; i < inputs.count; i++) {
        mmpde_expr input = inputs.items[i];
        int order = in_time ? input->time_order : input->space_order;
        if (mmpde_is_input(input, MMPDE_INPUT_FIELD) && order > orders[input->input.index]) {
            orders[input->input.index] = order;
        }
    }
    return orders;
}

const char *mmpde_problem_method(const struct mmpde_problem *problem) {
    const char *given = problem->options.method;
    if (given && strcmp(given, "auto") != 0) {
        return given;
    }
    for (int i = 0; !given && i < problem->settings.count; i++) {
        const struct mmpde_setting *setting = &problem->settings.items[i];
        if (strcmp(setting->name, "method") == 0 && strcmp(setting->value, "auto") != 0) {
            return setting->value;
        }
    }
    if (problem->geometry == MMPDE_GEOMETRY_PLANE) {
        return "elements";
    }
    return problem->free[MMPDE_LEFT] || problem->free[MMPDE_RIGHT] ? "lagrangian" : "collocation";
}

mmpde_expr mmpde_fact(const struct mmpde_problem *problem, enum mmpde_fact fact) {
    return problem->roles[MMPDE_ROLE_FACTS].items[fact].expr;
}

mmpde_expr mmpde_divergence(const struct mmpde_problem *problem, const mmpde_expr *flux) {
    struct mmpde_graph *graph = problem->graph;
    mmpde_expr rest = graph->zero;
    if (problem->geometry == MMPDE_GEOMETRY_PLANE) {
        rest = mmpde_derivative(graph, flux[1], MMPDE_INPUT_Y);
    } else if (problem->geometry == MMPDE_GEOMETRY_RADIAL) {
        mmpde_expr weight =
            mmpde_subtract(graph, mmpde_fact(problem, MMPDE_FACT_DIMENSION), graph->one);
        rest = mmpde_divide(graph, mmpde_multiply(graph, weight, flux[0]),
                            mmpde_variable(graph, MMPDE_INPUT_X));
    }
    return mmpde_add(graph, mmpde_derivative(graph, flux[0], MMPDE_INPUT_X), rest);
}

mmpde_expr mmpde_rate_at_end(const struct mmpde_problem *problem, int side, mmpde_expr e) {
    struct mmpde_graph *graph = problem->graph;
    mmpde_expr end = problem->roles[MMPDE_ROLE_DOMAIN].items[side].expr;
    mmpde_expr speed = mmpde_derivative(graph, end, MMPDE_INPUT_T);
    mmpde_expr drift = mmpde_multiply(graph, speed, mmpde_derivative(graph, e, MMPDE_INPUT_X));
    return mmpde_add(graph, mmpde_derivative(graph, e, MMPDE_INPUT_T), drift);
}

int mmpde_rate_sign(const struct mmpde_member *member) {
    mmpde_expr factor = member->factor;
    if (!factor || factor->sign != MMPDE_ANY_SIGN) {
        return 1;
    }
    return (factor->value > 0) - (factor->value < 0);
}
