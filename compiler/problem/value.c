/* Complex functions in terms of real ones, on their principal branches. */
#include "problem/value.h"

#include <math.h>

enum { MAX_MULTIPLIED_POWER = 32 };

struct mmpde_value mmpde_real(const struct mmpde_graph *graph, mmpde_expr e) {
    return (struct mmpde_value){e, graph->zero, false};
}

bool mmpde_is_real(const struct mmpde_graph *graph, struct mmpde_value value) {
    return value.im == graph->zero && !value.is_vector;
}

struct mmpde_value mmpde_value_negate(struct mmpde_graph *graph, struct mmpde_value a) {
    return (struct mmpde_value){mmpde_scale(graph, -1, a.re), mmpde_scale(graph, -1, a.im),
                                a.is_vector};
}

struct mmpde_value mmpde_value_multiply(struct mmpde_graph *graph, struct mmpde_value a,
                                        struct mmpde_value b) {
    mmpde_expr both_real = mmpde_multiply(graph, a.re, b.re);
    mmpde_expr both_imaginary = mmpde_multiply(graph, a.im, b.im);
    if (a.is_vector && b.is_vector) {
        return mmpde_real(graph, mmpde_add(graph, both_real, both_imaginary));
    }
    return (struct mmpde_value){
        mmpde_subtract(graph, both_real, both_imaginary),
        mmpde_add(graph, mmpde_multiply(graph, a.re, b.im), mmpde_multiply(graph, a.im, b.re)),
        a.is_vector || b.is_vector};
}

static mmpde_expr modulus(struct mmpde_graph *graph, struct mmpde_value a) {
    return mmpde_call2(graph, MMPDE_HYPOT, a.re, a.im);
}

static struct mmpde_value reciprocal(struct mmpde_graph *graph, struct mmpde_value a) {
    mmpde_expr square = mmpde_raise(graph, modulus(graph, a), 2);
    return (struct mmpde_value){mmpde_divide(graph, a.re, square),
                                mmpde_divide(graph, mmpde_scale(graph, -1, a.im), square), false};
}

static struct mmpde_value polar(struct mmpde_graph *graph, mmpde_expr size, mmpde_expr angle) {
    return (struct mmpde_value){mmpde_multiply(graph, size, mmpde_call(graph, MMPDE_COS, angle)),
                                mmpde_multiply(graph, size, mmpde_call(graph, MMPDE_SIN, angle)),
                                false};
}

static struct mmpde_value logarithm(struct mmpde_graph *graph, struct mmpde_value a) {
    return (struct mmpde_value){mmpde_call(graph, MMPDE_LOG, modulus(graph, a)),
                                mmpde_call2(graph, MMPDE_ATAN2, a.im, a.re), false};
}

struct mmpde_value mmpde_value_power(struct mmpde_graph *graph, struct mmpde_value base,
                                     struct mmpde_value exponent) {
    if (!mmpde_is_real(graph, exponent)) {
        return mmpde_value_call(graph, MMPDE_EXP,
                                mmpde_value_multiply(graph, exponent, logarithm(graph, base)));
    }
    if (mmpde_is_real(graph, base)) {
        return mmpde_real(graph, mmpde_power(graph, base.re, exponent.re, false));
    }
    double n = exponent.re->kind == MMPDE_NUMBER ? exponent.re->number : 0.5;
    if (!mmpde_is_whole(n) || fabs(n) > MAX_MULTIPLIED_POWER) {
        return polar(graph, mmpde_power(graph, modulus(graph, base), exponent.re, false),
                     mmpde_multiply(graph, exponent.re, logarithm(graph, base).im));
    }
    struct mmpde_value result = mmpde_real(graph, graph->one);
    for (int i = 0; i < (int)fabs(n); i++) {
        result = mmpde_value_multiply(graph, result, base);
    }
    return n < 0 ? reciprocal(graph, result) : result;
}

/* f(a + ib) = f(a) g(b) + i sign f'(a) h(b). */
static struct mmpde_value by_addition(struct mmpde_graph *graph, struct mmpde_value z,
                                      enum mmpde_builtin f, enum mmpde_builtin slope, double sign) {
    bool circular = f == MMPDE_SIN || f == MMPDE_COS;
    mmpde_expr g = mmpde_call(graph, circular ? MMPDE_COSH : MMPDE_COS, z.im);
    mmpde_expr h = mmpde_call(graph, circular ? MMPDE_SINH : MMPDE_SIN, z.im);
    return (struct mmpde_value){
        mmpde_multiply(graph, mmpde_call(graph, f, z.re), g),
        mmpde_product(graph, sign, (mmpde_expr[]){mmpde_call(graph, slope, z.re), h}, 2), false};
}

struct mmpde_value mmpde_value_call(struct mmpde_graph *graph, enum mmpde_builtin builtin,
                                    struct mmpde_value a) {
    if (mmpde_is_real(graph, a)) {
        return mmpde_real(graph, mmpde_call(graph, builtin, a.re));
    }
    if (builtin == MMPDE_ABS) {
        return mmpde_real(graph, modulus(graph, a));
    }
    switch (a.is_vector ? MMPDE_BUILTIN_COUNT : builtin) {
    case MMPDE_EXP:
        return polar(graph, mmpde_call(graph, MMPDE_EXP, a.re), a.im);
    case MMPDE_LOG:
        return logarithm(graph, a);
    case MMPDE_SQRT:
        return mmpde_value_power(graph, a, mmpde_real(graph, mmpde_number(graph, 0.5)));
    case MMPDE_SIN:
        return by_addition(graph, a, MMPDE_SIN, MMPDE_COS, 1);
    case MMPDE_COS:
        return by_addition(graph, a, MMPDE_COS, MMPDE_SIN, -1);
    case MMPDE_SINH:
        return by_addition(graph, a, MMPDE_SINH, MMPDE_COSH, 1);
    case MMPDE_COSH:
        return by_addition(graph, a, MMPDE_COSH, MMPDE_SINH, 1);
    case MMPDE_SECH:
        return reciprocal(graph, mmpde_value_call(graph, MMPDE_COSH, a));
    case MMPDE_TANH:
        return mmpde_value_multiply(graph, mmpde_value_call(graph, MMPDE_SINH, a),
                                    mmpde_value_call(graph, MMPDE_SECH, a));
    case MMPDE_TAN:
        return mmpde_value_multiply(graph, mmpde_value_call(graph, MMPDE_SIN, a),
                                    reciprocal(graph, mmpde_value_call(graph, MMPDE_COS, a)));
    default:
        return (struct mmpde_value){0};
    }
}
