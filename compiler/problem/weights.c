/* The weight of an expression: a sum has the least of its terms' weights, a product their sum. */
#include "problem/symmetry.h"

#include <math.h>

enum { MAX_BRANCHES = 6, MAX_RELATIONS = 200 };

mmpde_expr mmpde_exponent_input(const struct mmpde_ansatz *ansatz, int index) {
    return mmpde_input(ansatz->graph,
                       (struct mmpde_input){.kind = MMPDE_INPUT_FLUX, .index = index});
}

struct mmpde_mode *mmpde_mode_of(struct mmpde_ansatz *ansatz, mmpde_expr input) {
    if (!mmpde_member_of(ansatz->problem, input)) {
        return NULL;
    }
    return &ansatz->modes[ansatz->mode_of[mmpde_member_number(ansatz->problem, input)]];
}

static mmpde_expr exponent_of(const struct mmpde_ansatz *ansatz, const struct mmpde_mode *mode) {
    return mmpde_exponent_input(ansatz, 1 + (int)(mode - ansatz->modes));
}

mmpde_expr mmpde_gap_of(struct mmpde_graph *graph, mmpde_expr e, double *root) {
    struct mmpde_exprs inputs = mmpde_inputs(graph, &e, e->kind == MMPDE_SUM && e->depth < 6);
    if (inputs.count != 1 || !(inputs.items[0]->depends & MMPDE_ON_UNKNOWN) ||
        e->space_order + e->time_order > 0) {
        return NULL;
    }
    *root = -mmpde_substitute(graph, e, inputs.items[0], graph->zero)->value /
            mmpde_partial(graph, e, inputs.items[0])->value;
    return isnormal(*root) ? inputs.items[0] : NULL;
}

static bool vanishes(struct mmpde_ansatz *ansatz, mmpde_expr term) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&term, MMPDE_PRODUCT, &count);
    for (int i = 0; i < count; i++) {
        if (factors[i]->value == 0) {
            MMPDE_APPEND(ansatz->graph->arena, ansatz->zeros, factors[i]);
            return true;
        }
    }
    return false;
}

static mmpde_expr least_weight(struct mmpde_ansatz *ansatz, const mmpde_expr *terms, int count) {
    mmpde_expr least = NULL;
    for (int i = 0; i < count && (!least || least->depth < MMPDE_MAX_GROUPS); i++) {
        if (!vanishes(ansatz, terms[i])) {
            mmpde_expr weight = mmpde_weight(ansatz, terms[i]);
            least = least ? mmpde_call2(ansatz->graph, MMPDE_MIN, least, weight) : weight;
        }
    }
    return least ? least : ansatz->graph->zero;
}

static mmpde_expr weigh_input(struct mmpde_ansatz *ansatz, mmpde_expr e) {
    struct mmpde_graph *graph = ansatz->graph;
    mmpde_expr width = mmpde_exponent_input(ansatz, 0);
    const struct mmpde_mode *mode = mmpde_mode_of(ansatz, e);
    if (!mode) {
        return ansatz->at_origin && (e->depends & MMPDE_ON_SPACE) ? width : graph->zero;
    }
    bool scales = mode->kind == MMPDE_MODE_POWER ||
                  (mode->kind == MMPDE_MODE_GAP && e->space_order + e->time_order > 0);
    mmpde_expr parts[] = {scales ? exponent_of(ansatz, mode) : graph->zero,
                          mmpde_scale(graph, -e->space_order, width),
                          mmpde_number(graph, -e->time_order)};
    return mmpde_sum(graph, parts, 3);
}

static mmpde_expr weigh_exponential(struct mmpde_ansatz *ansatz, mmpde_expr argument) {
    struct mmpde_graph *graph = ansatz->graph;
    mmpde_expr weight = graph->zero;
    for (int k = 0; k + 1 < ansatz->size; k++) {
        const struct mmpde_mode *mode = &ansatz->modes[k];
        mmpde_expr slope = mmpde_partial(graph, argument, mode->unknown);
        if (mode->kind == MMPDE_MODE_EXPONENTIAL && mmpde_is_constant(slope)) {
            weight =
                mmpde_add(graph, weight, mmpde_multiply(graph, slope, exponent_of(ansatz, mode)));
        }
    }
    return weight;
}

static mmpde_expr weigh_call(struct mmpde_ansatz *ansatz, mmpde_expr e) {
    struct mmpde_graph *graph = ansatz->graph;
    mmpde_expr growth = NULL;
    switch (e->index) {
    case MMPDE_EXP:
        return weigh_exponential(ansatz, e->args[0]);
    case MMPDE_SINH:
    case MMPDE_COSH:
        growth = weigh_exponential(ansatz, e->args[0]);
        return mmpde_call2(graph, MMPDE_MIN, growth, mmpde_scale(graph, -1, growth));
    case MMPDE_ABS:
    case MMPDE_HYPOT:
    case MMPDE_MIN:
    case MMPDE_MAX:
        return least_weight(ansatz, e->args, e->count);
    case MMPDE_CBRT:
        return mmpde_scale(graph, 1.0 / 3, mmpde_weight(ansatz, e->args[0]));
    case MMPDE_SIN:
    case MMPDE_TANH:
    case MMPDE_ATAN:
    case MMPDE_ERF:
        return mmpde_call2(graph, MMPDE_MAX, graph->zero, mmpde_weight(ansatz, e->args[0]));
    default:
        return graph->zero;
    }
}

static mmpde_expr weigh_sum(struct mmpde_ansatz *ansatz, mmpde_expr e) {
    double root = 0;
    mmpde_expr unknown = mmpde_gap_of(ansatz->graph, e, &root);
    const struct mmpde_mode *mode = unknown ? mmpde_mode_of(ansatz, unknown) : NULL;
    if (mode && mode->kind == MMPDE_MODE_GAP && fabs(root - mode->root) <= 1e-12 * fabs(root)) {
        return exponent_of(ansatz, mode);
    }
    return least_weight(ansatz, e->args, e->count);
}

static mmpde_expr weigh(struct mmpde_ansatz *ansatz, mmpde_expr e) {
    struct mmpde_graph *graph = ansatz->graph;
    mmpde_expr weight = graph->zero;
    switch (e->kind) {
    case MMPDE_INPUT:
        return weigh_input(ansatz, e);
    case MMPDE_SUM:
        return weigh_sum(ansatz, e);
    case MMPDE_PRODUCT:
        for (int i = 0; i < e->count; i++) {
            weight = mmpde_add(graph, weight, mmpde_weight(ansatz, e->args[i]));
        }
        return weight;
    case MMPDE_POWER:
        return mmpde_is_constant(e->args[1])
                   ? mmpde_multiply(graph, e->args[1], mmpde_weight(ansatz, e->args[0]))
                   : weight;
    case MMPDE_CALL:
        return weigh_call(ansatz, e);
    case MMPDE_IF:
        return least_weight(ansatz, e->args + 1, 2);
    case MMPDE_REDUCTION:
        weight = mmpde_weight(ansatz, e->args[0]);
        if (e->index == MMPDE_REDUCTION_INTEGRAL) {
            mmpde_expr volume =
                mmpde_multiply(graph, mmpde_fact(ansatz->problem, MMPDE_FACT_DIMENSION),
                               mmpde_exponent_input(ansatz, 0));
            weight = mmpde_call2(graph, MMPDE_MIN, graph->zero, mmpde_add(graph, weight, volume));
        }
        return weight;
    default:
        return weight;
    }
}

mmpde_expr mmpde_weight(struct mmpde_ansatz *ansatz, mmpde_expr e) {
    if (mmpde_is_constant(e)) {
        return ansatz->graph->zero;
    }
    mmpde_expr weight = mmpde_map_get(&ansatz->weights, (uint64_t)e->id);
    if (!weight) {
        weight = mmpde_expand(ansatz->graph, weigh(ansatz, e));
        mmpde_map_put(ansatz->graph->arena, &ansatz->weights, (uint64_t)e->id, weight);
    }
    return weight;
}

static double exponent_value(const void *context, const struct mmpde_input *input) {
    return ((const double *)context)[input->index];
}

double mmpde_group_weight(struct mmpde_group *group, const double *exponents) {
    return mmpde_evaluate(&group->evaluator, exponent_value, exponents);
}

/* The linear weights that a weight with minima and maxima can take. */
static void list_branches(struct mmpde_graph *graph, mmpde_expr weight,
                          struct mmpde_exprs *branches) {
    struct mmpde_exprs nodes = mmpde_nodes(graph, &weight, 1);
    for (int i = nodes.count - 1; i >= 0; i--) {
        mmpde_expr e = nodes.items[i];
        if (e->kind == MMPDE_CALL && e->count == 2 && !mmpde_is_constant(e)) {
            for (int side = 0; side < 2 && branches->count < MAX_BRANCHES; side++) {
                list_branches(graph, mmpde_substitute(graph, weight, e, e->args[side]), branches);
            }
            return;
        }
    }
    MMPDE_APPEND(graph->arena, *branches, weight);
}

bool mmpde_add_relation(struct mmpde_ansatz *ansatz, struct mmpde_relations *relations,
                        mmpde_expr weight) {
    struct mmpde_graph *graph = ansatz->graph;
    struct mmpde_relation relation = {.weight = mmpde_expand(graph, weight)};
    for (int i = 0; i < relations->count; i++) {
        if (relations->items[i].weight == relation.weight) {
            return true;
        }
    }
    const double origin[MMPDE_MAX_EXPONENTS] = {0};
    struct mmpde_evaluator evaluator = mmpde_evaluator(graph, relation.weight);
    relation.row[ansatz->size] = mmpde_evaluate(&evaluator, exponent_value, origin);
    double length = 0;
    for (int k = 0; k < ansatz->size; k++) {
        relation.row[k] =
            mmpde_partial(graph, relation.weight, mmpde_exponent_input(ansatz, k))->value;
        length += fabs(relation.row[k]);
    }
    if (length > 1e-12) {
        MMPDE_APPEND(graph->arena, *relations, relation);
    }
    return length > 1e-12;
}

/* The groups with a time derivative go first, so that their relations are tried first. */
static void group_terms(struct mmpde_ansatz *ansatz, mmpde_expr residual,
                        struct mmpde_weighed *equation) {
    struct mmpde_graph *graph = ansatz->graph;
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&residual, MMPDE_SUM, &count);
    count = count < 8 * MMPDE_MAX_GROUPS ? count : 0;
    for (int i = 0; i < 2 * count; i++) {
        mmpde_expr term = terms[i % count];
        if ((term->time_order > 0) != (i < count) || vanishes(ansatz, term)) {
            continue;
        }
        mmpde_expr weight = mmpde_weight(ansatz, term);
        int k = 0;
        while (k < equation->count && equation->items[k].weight != weight) {
            k++;
        }
        if (k < equation->count) {
            equation->items[k].terms = mmpde_add(graph, equation->items[k].terms, term);
        } else if (k < MMPDE_MAX_GROUPS) {
            struct mmpde_group group = {term, weight, mmpde_evaluator(graph, weight)};
            MMPDE_APPEND(graph->arena, *equation, group);
        }
    }
}

void mmpde_weigh_equation(struct mmpde_ansatz *ansatz, const struct mmpde_located_expr *equation,
                          bool is_condition) {
    struct mmpde_graph *graph = ansatz->graph;
    struct mmpde_weighed weighed = {.span = equation->span, .is_condition = is_condition};
    group_terms(ansatz, mmpde_expand(graph, equation->expr), &weighed);
    if (weighed.count < 2 || ansatz->equations.count == 3 * MMPDE_MAX_EXPONENTS) {
        return;
    }
    MMPDE_APPEND(graph->arena, ansatz->equations, weighed);
    struct mmpde_exprs *branches = MMPDE_NEW(graph->arena, struct mmpde_exprs, weighed.count);
    for (int i = 0; i < weighed.count; i++) {
        list_branches(graph, weighed.items[i].weight, &branches[i]);
    }
    bool pairs_all = ansatz->size <= 4; /* in a large system, each term is set against the first */
    for (int i = 0; i < (pairs_all ? weighed.count : 1); i++) {
        for (int j = i + 1; j < weighed.count && ansatz->possible.count < MAX_RELATIONS; j++) {
            for (int k = 0; k < branches[i].count * branches[j].count; k++) {
                mmpde_add_relation(ansatz, &ansatz->possible,
                                   mmpde_subtract(graph, branches[j].items[k / branches[i].count],
                                                  branches[i].items[k % branches[i].count]));
            }
        }
    }
}
