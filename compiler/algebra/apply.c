/* What each kind of node means numerically, given the values of its arguments. */
#include "algebra/expr.h"
#include "algebra/spline.h"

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
