/* Makes the problem first order in time. Each u with u_tt gets a hidden v = u_t: the equation of u
 * becomes u_t - v, and the one that was written goes to v. At an end, v takes the rates of the
 * conditions on u, following the end if it moves, since u_t - v there would raise the index of the
 * system. A row that is left is closed by u_t - v where a condition holds v, and else by v's
 * equation. */
#include "problem/problem.h"

static mmpde_expr through_rate(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const struct mmpde_member *member = mmpde_member_of(rewriter->context, e);
    if (!member || member->rate < 0 || e->input.dt == 0) {
        return NULL;
    }
    struct mmpde_input input = e->input;
    input.index = member->rate;
    input.dt--;
    return mmpde_input(rewriter->graph, input);
}

static void add_rates(struct mmpde_problem *problem, bool of_fields) {
    struct mmpde_members *members = of_fields ? &problem->fields : &problem->scalars;
    for (int i = 0, count = members->count; i < count; i++) {
        const struct mmpde_member *member = &members->items[i];
        bool is_partner = member->unknown.part != MMPDE_PART_WHOLE &&
                          member[member->unknown.part == MMPDE_PART_REAL ? 1 : -1].time_order == 2;
        if (member->time_order == 2) {
            struct mmpde_member rate = {
                .unknown = {mmpde_format(problem->arena, "%s_t", member->unknown.name),
                            is_partner ? member->unknown.part : MMPDE_PART_WHOLE, 0, 1, 1},
                .span = member->span,
                .time_order = 1,
                .exponent = member->exponent ? mmpde_subtract(problem->graph, member->exponent,
                                                              problem->graph->one)
                                             : NULL,
                .data[MMPDE_DATUM_INITIAL] = member->data[MMPDE_DATUM_RATE]};
            int index = mmpde_add_member(problem, of_fields, rate);
            members->items[i].rate = index;
        }
    }
}

static void add_equations(struct mmpde_problem *problem, enum mmpde_role role) {
    struct mmpde_graph *graph = problem->graph;
    bool of_fields = role != MMPDE_ROLE_ODES;
    const struct mmpde_members *members = of_fields ? &problem->fields : &problem->scalars;
    int offset = of_fields ? 0 : problem->fields.count;
    for (int i = 0; i < members->count; i++) {
        int rate = members->items[i].rate;
        if (rate >= 0) {
            struct mmpde_located_expr written = problem->roles[role].items[i];
            mmpde_add_formula(problem, role, written.expr, written.span, written.text);
            problem->roles[role].items[i].expr =
                mmpde_subtract(graph, mmpde_member_input(problem, offset + i, 1),
                               mmpde_member_input(problem, offset + rate, 0));
        }
    }
}

static void update_orders(struct mmpde_problem *problem) {
    for (int j = 0; j < problem->fields.count; j++) {
        problem->fields.items[j].unknown.order = 0;
    }
    for (int i = 0; i < problem->fields.count; i++) {
        const int *orders =
            mmpde_field_orders(problem, problem->roles[MMPDE_ROLE_EQUATIONS].items[i].expr, false);
        for (int j = 0; j < problem->fields.count; j++) {
            struct mmpde_unknown *unknown = &problem->fields.items[j].unknown;
            unknown->order = orders[j] > unknown->order ? orders[j] : unknown->order;
        }
    }
}

static bool can_differentiate(const struct mmpde_problem *problem, mmpde_expr e, bool moves) {
    struct mmpde_exprs nodes = mmpde_all_nodes(problem->graph, &e, 1);
    bool can = e->time_order == 0;
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr node = nodes.items[i];
        const struct mmpde_member *member = mmpde_member_of(problem, node);
        can &= !member || (member->unknown.evolves && !member->unknown.hidden);
        can &= node->kind != MMPDE_REDUCTION || node->index == MMPDE_REDUCTION_AT ||
               (node->index == MMPDE_REDUCTION_INTEGRAL && !moves);
    }
    return can;
}

struct rate_end {
    struct mmpde_problem *problem;
    struct mmpde_rewriter *rewriter;
    int side;
    int written; /* the number of conditions before any was added */
    bool *used;
};

/* Adds the rate of the lowest condition on field j that is left, if v can take it. */
static bool add_rate_condition(const struct rate_end *end, int j) {
    struct mmpde_problem *problem = end->problem;
    enum mmpde_role role = (enum mmpde_role)(MMPDE_ROLE_LEFT + end->side);
    int limit = problem->fields.items[problem->fields.items[j].rate].unknown.order > 2 ? 4 : 2;
    const struct mmpde_located_expr *ends = problem->roles[MMPDE_ROLE_DOMAIN].items;
    bool moves =
        !mmpde_is_constant(ends[MMPDE_LEFT].expr) || !mmpde_is_constant(ends[MMPDE_RIGHT].expr);
    int best = -1;
    for (int k = 0; k < end->written; k++) {
        mmpde_expr e = problem->roles[role].items[k].expr;
        int order = mmpde_field_orders(problem, e, false)[j];
        if (!end->used[k] && order >= 0 && order < limit && can_differentiate(problem, e, moves)) {
            best = k;
            limit = order;
        }
    }
    if (best < 0 || !can_differentiate(problem, ends[end->side].expr, moves)) {
        return false;
    }
    struct mmpde_located_expr condition = problem->roles[role].items[best];
    mmpde_expr rate = mmpde_rate_at_end(problem, end->side, condition.expr);
    mmpde_add_formula(problem, role, mmpde_rewrite(end->rewriter, rate), condition.span,
                      condition.text);
    end->used[best] = true;
    return true;
}

static int rows_of(const struct mmpde_member *field) {
    return field->unknown.order == 4 ? 2 : 1;
}

static bool is_in_conditions(const struct rate_end *end, int j) {
    const struct mmpde_located_exprs *conditions =
        &end->problem->roles[MMPDE_ROLE_LEFT + end->side];
    bool found = false;
    for (int k = 0; k < conditions->count; k++) {
        found |= mmpde_field_orders(end->problem, conditions->items[k].expr, false)[j] >= 0;
    }
    return found;
}

static void close_end(struct rate_end *end, const int *old_rows) {
    struct mmpde_problem *problem = end->problem;
    struct mmpde_indices *closures = &problem->closures[end->side];
    for (int k = 0; k < closures->count; k++) {
        int rate = problem->fields.items[closures->items[k]].rate;
        closures->items[k] = rate >= 0 ? rate : closures->items[k];
    }
    for (int j = 0; j < problem->fields.count; j++) {
        const struct mmpde_member *field = &problem->fields.items[j];
        if (field->rate < 0) {
            continue;
        }
        const struct mmpde_member *rate = &problem->fields.items[field->rate];
        int open = rows_of(field) + rows_of(rate) - old_rows[j];
        while (open > 0 && add_rate_condition(end, j)) {
            open--;
        }
        if (open > 1 || rate->unknown.order == 3) {
            mmpde_error(problem->report, field->span,
                        "with third or fourth derivatives of %s_t, these conditions are not "
                        "supported; bring in a field for %s_t",
                        field->unknown.name, field->unknown.name);
        } else if (open == 1) {
            bool is_closed = false;
            for (int k = 0; k < closures->count; k++) {
                is_closed |= closures->items[k] == field->rate;
            }
            MMPDE_APPEND(problem->arena, *closures,
                         is_closed || is_in_conditions(end, field->rate) ? j : field->rate);
        }
    }
}

void mmpde_reduce_time_order(struct mmpde_problem *problem) {
    int count = mmpde_member_count(problem);
    int *old_rows = MMPDE_NEW(problem->arena, int, problem->fields.count);
    for (int j = 0; j < problem->fields.count; j++) {
        old_rows[j] = rows_of(&problem->fields.items[j]);
    }
    add_rates(problem, true);
    add_rates(problem, false);
    if (mmpde_member_count(problem) == count) {
        return;
    }
    struct mmpde_rewriter rewriter = {problem->graph, MMPDE_ON_UNKNOWN, through_rate, problem, {0}};
    mmpde_rewrite_problem(problem, &rewriter);
    add_equations(problem, MMPDE_ROLE_EQUATIONS);
    add_equations(problem, MMPDE_ROLE_FLUX_EQUATIONS);
    add_equations(problem, MMPDE_ROLE_ODES);
    update_orders(problem);
    bool has_ends =
        problem->geometry == MMPDE_GEOMETRY_INTERVAL || problem->geometry == MMPDE_GEOMETRY_RADIAL;
    for (int side = 0; has_ends && side < 2; side++) {
        int written = problem->roles[MMPDE_ROLE_LEFT + side].count;
        struct rate_end end = {problem, &rewriter, side, written,
                               MMPDE_NEW(problem->arena, bool, written)};
        close_end(&end, old_rows);
    }
}
