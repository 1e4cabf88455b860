/* Evaluates the nodes of an expression in order, arguments first. */
#include "algebra/evaluate.h"

#include "algebra/spline.h"
#include "algebra/walk.h"

#include <math.h>

static double sech(double a) {
    return 1 / cosh(a);
}

static double sign(double a) {
    return (a > 0) - (a < 0);
}

const struct mmpde_builtin_info mmpde_builtins[MMPDE_BUILTIN_COUNT] = {
    [MMPDE_SIN] = {"sin", "sin", sin, NULL},
    [MMPDE_COS] = {"cos", "cos", cos, NULL},
    [MMPDE_TAN] = {"tan", "tan", tan, NULL},
    [MMPDE_ASIN] = {"asin", "asin", asin, NULL},
    [MMPDE_ACOS] = {"acos", "acos", acos, NULL},
    [MMPDE_ATAN] = {"atan", "atan", atan, NULL},
    [MMPDE_SINH] = {"sinh", "sinh", sinh, NULL},
    [MMPDE_COSH] = {"cosh", "cosh", cosh, NULL},
    [MMPDE_TANH] = {"tanh", "tanh", tanh, NULL},
    [MMPDE_SECH] = {"sech", "sech", sech, NULL},
    [MMPDE_ASINH] = {"asinh", "asinh", asinh, NULL},
    [MMPDE_ACOSH] = {"acosh", "acosh", acosh, NULL},
    [MMPDE_ATANH] = {"atanh", "atanh", atanh, NULL},
    [MMPDE_EXP] = {"exp", "exp", exp, NULL},
    [MMPDE_LOG] = {"log", "log", log, NULL},
    [MMPDE_SQRT] = {"sqrt", "sqrt", sqrt, NULL},
    [MMPDE_CBRT] = {"cbrt", "cbrt", cbrt, NULL},
    [MMPDE_ABS] = {"abs", "fabs", fabs, NULL},
    [MMPDE_SIGN] = {"sign", "sign", sign, NULL},
    [MMPDE_ERF] = {"erf", "erf", erf, NULL},
    [MMPDE_ERFC] = {"erfc", "erfc", erfc, NULL},
    [MMPDE_FLOOR] = {"floor", "floor", floor, NULL},
    [MMPDE_MIN] = {"min", "fmin", NULL, fmin},
    [MMPDE_MAX] = {"max", "fmax", NULL, fmax},
    [MMPDE_HYPOT] = {"hypot", "hypot", NULL, hypot},
    [MMPDE_ATAN2] = {"atan2", "atan2", NULL, atan2},
    [MMPDE_POW] = {"pow", "pow", NULL, pow},
    [MMPDE_ANY_POWER] = {"power", "power", NULL, NULL},
    [MMPDE_CLAMPED_POWER] = {"clamped_power", "clamped_power", NULL, NULL},
    [MMPDE_SOFTEN] = {"soften", "soften", NULL, NULL},
    [MMPDE_DEFINED] = {"defined", "nan_to_zero", NULL, NULL},
    [MMPDE_GROUP] = {"", "", NULL, NULL},
};

bool mmpde_passes(enum mmpde_test test, double margin) {
    if (test == MMPDE_TEST_ZERO) {
        return margin == 0;
    }
    return test == MMPDE_TEST_POSITIVE ? margin > 0 : margin >= 0;
}

static double argument(mmpde_expr e, const double *values, int i) {
    return values ? values[i] : e->args[i]->value;
}

static double power_of(mmpde_expr e, double base, double exponent) {
    if (base < 0 && !mmpde_is_whole(exponent) && (e->args[0]->depends & MMPDE_ON_UNKNOWN)) {
        base = 0;
    }
    double power = exponent == 2 ? base * base : pow(base, exponent);
    return e->index && isinf(power) ? 0 : power;
}

static double call_of(mmpde_expr e, const double *values) {
    const struct mmpde_builtin_info *builtin = &mmpde_builtins[e->index];
    if (builtin->binary) {
        return builtin->binary(argument(e, values, 0), argument(e, values, 1));
    }
    return builtin->unary ? builtin->unary(argument(e, values, 0)) : (double)NAN;
}

double mmpde_apply(const struct mmpde_graph *graph, mmpde_expr e, const double *values) {
    double result = e->number;
    switch (e->kind) {
    case MMPDE_SUM:
    case MMPDE_PRODUCT:
        for (int i = 0; i < e->count; i++) {
            double value = argument(e, values, i);
            result = e->kind == MMPDE_SUM ? result + value : result * value;
        }
        return result;
    case MMPDE_POWER:
        return power_of(e, argument(e, values, 0), argument(e, values, 1));
    case MMPDE_CALL:
        return call_of(e, values);
    case MMPDE_IF:
        return argument(e, values,
                        mmpde_passes((enum mmpde_test)e->index, argument(e, values, 0)) ? 1 : 2);
    case MMPDE_TABLE:
        return mmpde_table_spline_value(graph->tables.items[e->index], (int)e->number,
                                        argument(e, values, 0));
    case MMPDE_DIVERGENCE:
        return argument(e, values, 0);
    case MMPDE_REDUCTION:
        return NAN;
    default:
        return result;
    }
}

struct mmpde_evaluator mmpde_evaluator(struct mmpde_graph *graph, mmpde_expr e) {
    struct mmpde_arena *arena = graph->arena;
    struct mmpde_evaluator evaluator = {.graph = graph, .nodes = mmpde_nodes(graph, &e, 1)};
    const mmpde_expr *nodes = evaluator.nodes.items;
    int count = evaluator.nodes.count;
    int edges = 0;
    struct mmpde_map places = {0};
    for (int i = 0; i < count; i++) {
        mmpde_map_put(arena, &places, (uint64_t)nodes[i]->id, &nodes[i]);
        edges += nodes[i]->count;
    }
    evaluator.slots = MMPDE_NEW(arena, int, edges);
    evaluator.arguments = MMPDE_NEW(arena, double, edges);
    evaluator.values = MMPDE_NEW(arena, double, count);
    evaluator.sizes = MMPDE_NEW(arena, double, count);
    int *slot = evaluator.slots;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < nodes[i]->count; j++) {
            const mmpde_expr *place = mmpde_map_get(&places, (uint64_t)nodes[i]->args[j]->id);
            *slot++ = place ? (int)(place - nodes) : 0;
        }
    }
    return evaluator;
}

double mmpde_evaluate(struct mmpde_evaluator *evaluator, mmpde_input_value *input,
                      const void *context) {
    const int *slots = evaluator->slots;
    double value = NAN;
    mmpde_arena_spend(evaluator->graph->arena, 4 * (size_t)evaluator->nodes.count);
    for (int i = 0; i < evaluator->nodes.count; i++) {
        mmpde_expr e = evaluator->nodes.items[i];
        double size = fabs(e->number);
        double largest = 0;
        for (int j = 0; j < e->count; j++, slots++) {
            evaluator->arguments[j] = evaluator->values[*slots];
            double part = evaluator->sizes[*slots];
            size = e->kind == MMPDE_SUM ? size + part : size * part;
            largest =
                fabs(evaluator->arguments[j]) > largest ? fabs(evaluator->arguments[j]) : largest;
        }
        if (e->kind == MMPDE_INPUT) {
            value = input(context, &e->input);
        } else {
            value = mmpde_is_constant(e) ? e->value
                                         : mmpde_apply(evaluator->graph, e, evaluator->arguments);
        }
        evaluator->values[i] = value;
        evaluator->size = e->kind == MMPDE_SUM || e->kind == MMPDE_PRODUCT ? size : fabs(value);
        evaluator->sizes[i] = evaluator->size;
        evaluator->largest_term = e->kind == MMPDE_SUM ? largest : fabs(value);
    }
    return value;
}
