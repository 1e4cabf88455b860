/* Exact differentiation. Partial and total derivatives share the chain rule, and differ only at
 * inputs and reductions. Each rule is written to stay finite wherever the value is. */
#include "algebra/walk.h"

#include <math.h>

struct direction {
    struct mmpde_graph *graph;
    mmpde_expr variable;
    bool total;
};

static mmpde_expr derive(const struct direction *along, mmpde_expr e);

static mmpde_expr derive_input(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    struct mmpde_input input = e->input;
    enum mmpde_input_kind axis = along->variable->input.kind;
    if (!along->total || !(e->depends & MMPDE_ON_UNKNOWN)) {
        return e == along->variable ? graph->one : graph->zero;
    }
    input.dx += axis == MMPDE_INPUT_X;
    input.dy += axis == MMPDE_INPUT_Y;
    input.dt += axis == MMPDE_INPUT_T;
    return mmpde_input(graph, input);
}

static mmpde_expr derive_reduction(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    if (!along->total) {
        return graph->zero;
    }
    if (e->index == MMPDE_REDUCTION_MAX || e->index == MMPDE_REDUCTION_MIN) {
        return mmpde_number(graph, NAN);
    }
    mmpde_expr args[] = {derive(along, e->args[0]), NULL, NULL};
    for (int i = 1; i < e->count; i++) {
        args[i] = e->args[i];
        mmpde_expr speed = derive(along, e->args[i]);
        if (speed != graph->zero) {
            mmpde_expr slope =
                mmpde_derivative(graph, e->args[0], i == 1 ? MMPDE_INPUT_X : MMPDE_INPUT_Y);
            args[0] = mmpde_add(graph, args[0], mmpde_multiply(graph, speed, slope));
        }
    }
    return args[0] == graph->zero ? graph->zero : mmpde_rebuild(graph, e, args);
}

static mmpde_expr derive_sum_or_product(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    struct mmpde_exprs terms = {0};
    mmpde_arena_spend(graph->arena, (size_t)e->count);
    for (int i = 0; i < e->count; i++) {
        mmpde_expr term = derive(along, e->args[i]);
        if (term == graph->zero) {
            continue;
        }
        if (e->kind == MMPDE_PRODUCT) {
            mmpde_expr *factors = MMPDE_NEW(graph->arena, mmpde_expr, e->count);
            for (int j = 0; j < e->count; j++) {
                factors[j] = j == i ? term : e->args[j];
            }
            term = mmpde_product(graph, e->number, factors, e->count);
        }
        MMPDE_APPEND(graph->arena, terms, term);
    }
    return mmpde_sum(graph, terms.items, terms.count);
}

static mmpde_expr derive_power(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    mmpde_expr base = e->args[0];
    mmpde_expr exponent = e->args[1];
    bool soft = e->index || !(exponent->value < 0);
    mmpde_expr lower = mmpde_power(graph, base, mmpde_subtract(graph, exponent, graph->one), soft);
    mmpde_expr result =
        mmpde_product(graph, 1, (mmpde_expr[]){exponent, lower, derive(along, base)}, 3);
    mmpde_expr rate = derive(along, exponent);
    if (rate == graph->zero) {
        return result;
    }
    mmpde_expr growth =
        mmpde_product(graph, 1, (mmpde_expr[]){e, mmpde_call(graph, MMPDE_LOG, base), rate}, 3);
    return mmpde_add(graph, result,
                     mmpde_if(graph, MMPDE_TEST_POSITIVE, base, growth, graph->zero));
}

static mmpde_expr soft_power(struct mmpde_graph *graph, mmpde_expr base, double exponent) {
    return mmpde_power(graph, base, mmpde_number(graph, exponent), true);
}

/* f'(a), for e = f(a). */
static mmpde_expr slope_of(struct mmpde_graph *graph, mmpde_expr e) {
    const double two_over_root_pi = 1.1283791670955126;
    mmpde_expr a = e->args[0];
    mmpde_expr square = mmpde_raise(graph, a, 2);
    double sign = e->index == MMPDE_ACOS || e->index == MMPDE_ERFC ? -1 : 1;
    switch (e->index) {
    case MMPDE_SIN:
        return mmpde_call(graph, MMPDE_COS, a);
    case MMPDE_COS:
        return mmpde_scale(graph, -1, mmpde_call(graph, MMPDE_SIN, a));
    case MMPDE_TAN:
        return mmpde_add(graph, graph->one, mmpde_raise(graph, e, 2));
    case MMPDE_ASIN:
    case MMPDE_ACOS:
        return mmpde_scale(graph, sign,
                           soft_power(graph, mmpde_subtract(graph, graph->one, square), -0.5));
    case MMPDE_ATAN:
        return mmpde_raise(graph, mmpde_add(graph, graph->one, square), -1);
    case MMPDE_SINH:
        return mmpde_call(graph, MMPDE_COSH, a);
    case MMPDE_COSH:
        return mmpde_call(graph, MMPDE_SINH, a);
    case MMPDE_TANH:
        return mmpde_raise(graph, mmpde_call(graph, MMPDE_SECH, a), 2);
    case MMPDE_SECH:
        return mmpde_product(graph, -1, (mmpde_expr[]){e, mmpde_call(graph, MMPDE_TANH, a)}, 2);
    case MMPDE_ASINH:
        return mmpde_raise(graph, mmpde_call2(graph, MMPDE_HYPOT, graph->one, a), -1);
    case MMPDE_ACOSH:
        return soft_power(graph, mmpde_subtract(graph, square, graph->one), -0.5);
    case MMPDE_ATANH:
        return mmpde_raise(graph, mmpde_subtract(graph, graph->one, square), -1);
    case MMPDE_EXP:
        return e;
    case MMPDE_LOG:
        return mmpde_raise(graph, a, -1);
    case MMPDE_CBRT:
        return mmpde_scale(graph, 1.0 / 3, soft_power(graph, e, -2));
    case MMPDE_ABS:
        return mmpde_call(graph, MMPDE_SIGN, a);
    case MMPDE_ERF:
    case MMPDE_ERFC:
        return mmpde_scale(graph, sign * two_over_root_pi,
                           mmpde_call(graph, MMPDE_EXP, mmpde_scale(graph, -1, square)));
    default:
        return graph->zero;
    }
}

static mmpde_expr derive_binary_call(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    mmpde_expr a = e->args[0];
    mmpde_expr b = e->args[1];
    mmpde_expr da = derive(along, a);
    mmpde_expr db = derive(along, b);
    if (e->index == MMPDE_MIN || e->index == MMPDE_MAX) {
        mmpde_expr lead =
            e->index == MMPDE_MAX ? mmpde_subtract(graph, a, b) : mmpde_subtract(graph, b, a);
        /* At a tie, or where one is undefined, a constant argument wins. */
        return db == graph->zero
                   ? mmpde_if(graph, MMPDE_TEST_POSITIVE, lead, da, db)
                   : mmpde_if(graph, MMPDE_TEST_POSITIVE, mmpde_scale(graph, -1, lead), db, da);
    }
    if (e->index == MMPDE_HYPOT) {
        mmpde_expr top =
            mmpde_add(graph, mmpde_multiply(graph, a, da), mmpde_multiply(graph, b, db));
        return mmpde_multiply(graph, top, soft_power(graph, e, -1));
    }
    mmpde_expr top =
        mmpde_subtract(graph, mmpde_multiply(graph, b, da), mmpde_multiply(graph, a, db));
    return mmpde_multiply(graph, top, soft_power(graph, mmpde_call2(graph, MMPDE_HYPOT, a, b), -2));
}

static mmpde_expr derive_node(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    struct mmpde_node next = *e;
    switch (e->kind) {
    case MMPDE_INPUT:
        return derive_input(along, e);
    case MMPDE_REDUCTION:
        return derive_reduction(along, e);
    case MMPDE_POWER:
        return derive_power(along, e);
    case MMPDE_CALL:
        return e->count == 2 ? derive_binary_call(along, e)
                             : mmpde_multiply(graph, slope_of(graph, e), derive(along, e->args[0]));
    case MMPDE_IF:
        return mmpde_if(graph, (enum mmpde_test)e->index, e->args[0], derive(along, e->args[1]),
                        derive(along, e->args[2]));
    case MMPDE_TABLE:
        next.number++;
        return mmpde_multiply(graph, mmpde_intern(graph, next), derive(along, e->args[0]));
    case MMPDE_DIVERGENCE:
        return derive(along, e->args[0]);
    default:
        return derive_sum_or_product(along, e);
    }
}

static bool may_vary(const struct direction *along, mmpde_expr e) {
    if (!along->total) {
        return (e->inputs & along->variable->inputs) != 0;
    }
    bool in_time = along->variable->input.kind == MMPDE_INPUT_T;
    return (e->depends & (in_time ? MMPDE_ON_TIME | MMPDE_ON_UNKNOWN : MMPDE_ON_POINT)) != 0;
}

static mmpde_expr derive(const struct direction *along, mmpde_expr e) {
    struct mmpde_graph *graph = along->graph;
    if (!may_vary(along, e)) {
        return graph->zero;
    }
    uint64_t key = (uint64_t)(2 * along->variable->id + along->total) << 32U | (uint64_t)e->id;
    mmpde_expr result = mmpde_map_get(&graph->derivatives, key);
    if (!result) {
        result = derive_node(along, e);
        mmpde_map_put(graph->arena, &graph->derivatives, key, result);
    }
    return result;
}

mmpde_expr mmpde_partial(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr input) {
    return derive(&(struct direction){graph, input, false}, e);
}

mmpde_expr mmpde_derivative(struct mmpde_graph *graph, mmpde_expr e, enum mmpde_input_kind axis) {
    return derive(&(struct direction){graph, mmpde_variable(graph, axis), true}, e);
}

mmpde_expr mmpde_derivative_like(struct mmpde_graph *graph, mmpde_expr e,
                                 const struct mmpde_input *input) {
    for (int i = 0; i < input->dt; i++) {
        e = mmpde_derivative(graph, e, MMPDE_INPUT_T);
    }
    for (int i = 0; i < input->dx + input->dy; i++) {
        e = mmpde_derivative(graph, e, i < input->dx ? MMPDE_INPUT_X : MMPDE_INPUT_Y);
    }
    return e;
}
