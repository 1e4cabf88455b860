/* The constructors. A sum collects like terms, a product collects powers of the same base, and
 * both keep their arguments in the order in which those first appeared in the graph. */
#include "algebra/expr.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A term, as coefficient * key, or a factor, as key^exponent. */
struct part {
    mmpde_expr key, whole;
    int position;
};

struct parts {
    MMPDE_LIST(struct part);
};

static int compare_parts(const void *first, const void *second) {
    const struct part *a = first;
    const struct part *b = second;
    return a->key != b->key ? a->key->id - b->key->id : a->position - b->position;
}

static void sort_parts(struct parts *parts) {
    if (parts->count > 1) {
        qsort(parts->items, (size_t)parts->count, sizeof *parts->items, compare_parts);
    }
}

static int end_of_run(const struct parts *parts, int start) {
    int end = start + 1;
    while (end < parts->count && parts->items[end].key == parts->items[start].key) {
        end++;
    }
    return end;
}

static mmpde_expr merge_terms(struct mmpde_graph *graph, const struct part *run, int count) {
    if (count == 1) {
        return run->whole;
    }
    double total = 0;
    double largest = 0;
    for (int i = 0; i < count; i++) {
        total += mmpde_coefficient(run[i].whole);
        largest = fmax(largest, fabs(mmpde_coefficient(run[i].whole)));
    }
    /* Like terms that cancel but for rounding are gone: 0.3*u - 0.1*u - 0.2*u. */
    bool cancels = run->key != graph->one && fabs(total) < 2 * DBL_EPSILON * largest;
    return mmpde_scale(graph, cancels ? 0 : total, run->key);
}

mmpde_expr mmpde_sum(struct mmpde_graph *graph, const mmpde_expr *terms, int count) {
    struct parts parts = {0};
    for (int i = 0; i < count; i++) {
        int inner_count = 0;
        const mmpde_expr *inner = mmpde_operands(&terms[i], MMPDE_SUM, &inner_count);
        for (int j = 0; j < inner_count; j++) {
            struct part part = {mmpde_without_coefficient(graph, inner[j]), inner[j], parts.count};
            MMPDE_APPEND(graph->arena, parts, part);
        }
    }
    sort_parts(&parts);
    struct mmpde_exprs merged = {0};
    bool again = false;
    for (int start = 0, end = 0; start < parts.count; start = end) {
        end = end_of_run(&parts, start);
        mmpde_expr term = merge_terms(graph, parts.items + start, end - start);
        again |= term->kind == MMPDE_SUM;
        if (term != graph->zero) {
            MMPDE_APPEND(graph->arena, merged, term);
        }
    }
    if (merged.count <= 1) {
        return merged.count ? merged.items[0] : graph->zero;
    }
    if (again) {
        return mmpde_sum(graph, merged.items, merged.count);
    }
    return mmpde_intern(
        graph, (struct mmpde_node){.kind = MMPDE_SUM, .count = merged.count, .args = merged.items});
}

static mmpde_expr merge_factors(struct mmpde_graph *graph, const struct part *run, int count) {
    if (count == 1) {
        return run->whole;
    }
    mmpde_expr *exponents = MMPDE_NEW(graph->arena, mmpde_expr, count);
    bool soft = false;
    for (int i = 0; i < count; i++) {
        exponents[i] = mmpde_exponent(graph, run[i].whole);
        soft |= run[i].whole->kind == MMPDE_POWER && run[i].whole->index;
    }
    return mmpde_power(graph, run->key, mmpde_sum(graph, exponents, count), soft);
}

static mmpde_expr negate_sum(struct mmpde_graph *graph, mmpde_expr sum) {
    mmpde_expr *terms = MMPDE_NEW(graph->arena, mmpde_expr, sum->count);
    for (int i = 0; i < sum->count; i++) {
        terms[i] = mmpde_scale(graph, -1, sum->args[i]);
    }
    return mmpde_sum(graph, terms, sum->count);
}

static mmpde_expr assemble_product(struct mmpde_graph *graph, double coefficient,
                                   const struct mmpde_exprs *factors) {
    if (factors->count == 0) {
        return mmpde_number(graph, coefficient);
    }
    if (factors->count == 1 && coefficient == 1) {
        return factors->items[0];
    }
    if (factors->count == 1 && coefficient == -1 && factors->items[0]->kind == MMPDE_SUM) {
        return negate_sum(graph, factors->items[0]);
    }
    return mmpde_intern(graph, (struct mmpde_node){.kind = MMPDE_PRODUCT,
                                                   .number = coefficient,
                                                   .count = factors->count,
                                                   .args = factors->items});
}

mmpde_expr mmpde_product(struct mmpde_graph *graph, double coefficient, const mmpde_expr *factors,
                         int count) {
    struct parts parts = {0};
    for (int i = 0; i < count; i++) {
        if (coefficient == 0 || factors[i] == graph->zero) {
            return graph->zero;
        }
        coefficient *= mmpde_coefficient(factors[i]);
        int inner_count = 0;
        const mmpde_expr *inner = mmpde_operands(&factors[i], MMPDE_PRODUCT, &inner_count);
        for (int j = 0; j < inner_count && inner[j]->kind != MMPDE_NUMBER; j++) {
            struct part part = {mmpde_base(inner[j]), inner[j], parts.count};
            MMPDE_APPEND(graph->arena, parts, part);
        }
    }
    if (coefficient == 0) {
        return graph->zero;
    }
    sort_parts(&parts);
    struct mmpde_exprs merged = {0};
    bool again = false;
    for (int start = 0, end = 0; start < parts.count; start = end) {
        end = end_of_run(&parts, start);
        mmpde_expr factor = merge_factors(graph, parts.items + start, end - start);
        again |= mmpde_base(factor) != parts.items[start].key || factor->kind == MMPDE_PRODUCT ||
                 factor->kind == MMPDE_NUMBER;
        MMPDE_APPEND(graph->arena, merged, factor);
    }
    return again ? mmpde_product(graph, coefficient, merged.items, merged.count)
                 : assemble_product(graph, coefficient, &merged);
}

mmpde_expr mmpde_add(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b) {
    return mmpde_sum(graph, (mmpde_expr[]){a, b}, 2);
}

mmpde_expr mmpde_subtract(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b) {
    return mmpde_add(graph, a, mmpde_scale(graph, -1, b));
}

mmpde_expr mmpde_multiply(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b) {
    return mmpde_product(graph, 1, (mmpde_expr[]){a, b}, 2);
}

mmpde_expr mmpde_divide(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b) {
    if (a->kind == MMPDE_NUMBER && b->kind == MMPDE_NUMBER) {
        return mmpde_number(graph, a->number / b->number);
    }
    return mmpde_multiply(graph, a, mmpde_raise(graph, b, -1));
}

mmpde_expr mmpde_scale(struct mmpde_graph *graph, double factor, mmpde_expr e) {
    return factor == 1 ? e : mmpde_product(graph, factor, &e, 1);
}

mmpde_expr mmpde_raise(struct mmpde_graph *graph, mmpde_expr base, double exponent) {
    return mmpde_power(graph, base, mmpde_number(graph, exponent), false);
}

/* The simple fraction that an exponent equals but for rounding, so that (1/3 + 1) - 1 is 1/3. */
static double snap(double exponent) {
    const double denominator = 2772000; /* 2^5 3^2 5^3 7 11 */
    double fraction = round(exponent * denominator) / denominator;
    return fabs(fraction - exponent) <= 4 * DBL_EPSILON * fmax(1, fabs(exponent)) ? fraction
                                                                                  : exponent;
}

static bool is_whole_number(mmpde_expr e) {
    return e->kind == MMPDE_NUMBER && mmpde_is_whole(e->number);
}

static bool is_even_number(mmpde_expr e) {
    return e->kind == MMPDE_NUMBER && fmod(e->number, 2) == 0;
}

static bool never_negative(mmpde_expr e) {
    return e->sign != MMPDE_ANY_SIGN;
}

/* (b^a)^p as one power, or NULL where the sign of b might be lost. */
static mmpde_expr power_of_power(struct mmpde_graph *graph, mmpde_expr power, mmpde_expr exponent,
                                 bool soft) {
    mmpde_expr base = power->args[0];
    mmpde_expr inner = power->args[1];
    bool is_root = inner->kind == MMPDE_NUMBER && !is_whole_number(inner);
    if (!is_whole_number(exponent) && is_even_number(inner)) {
        base = mmpde_call(graph, MMPDE_ABS, base);
    } else if (!is_whole_number(exponent) && !never_negative(base) && !mmpde_is_number(inner, -1) &&
               !(is_root && exponent->kind == MMPDE_NUMBER)) {
        return NULL;
    }
    return mmpde_power(graph, base, mmpde_multiply(graph, inner, exponent), soft || power->index);
}

static mmpde_expr power_of_product(struct mmpde_graph *graph, mmpde_expr product,
                                   mmpde_expr exponent, bool soft) {
    if (!is_whole_number(exponent)) {
        return NULL;
    }
    double coefficient = pow(product->number, exponent->number);
    if (exponent->number != -1 && (product->count > 1 || fabs(log10(fabs(coefficient))) > 6)) {
        return NULL;
    }
    mmpde_expr *factors = MMPDE_NEW(graph->arena, mmpde_expr, product->count);
    for (int i = 0; i < product->count; i++) {
        factors[i] = mmpde_power(graph, product->args[i], exponent, soft);
    }
    return mmpde_product(graph, coefficient, factors, product->count);
}

/* Even powers of a modulus are smooth at 0, and are written so. */
static mmpde_expr power_of_modulus(struct mmpde_graph *graph, mmpde_expr call, mmpde_expr exponent,
                                   bool soft) {
    if (is_even_number(exponent) && call->index == MMPDE_ABS) {
        return mmpde_power(graph, call->args[0], exponent, soft);
    }
    if (is_even_number(exponent) && call->index == MMPDE_HYPOT && exponent->number > 0) {
        mmpde_expr square = mmpde_add(graph, mmpde_raise(graph, call->args[0], 2),
                                      mmpde_raise(graph, call->args[1], 2));
        return mmpde_raise(graph, square, exponent->number / 2);
    }
    return NULL;
}

mmpde_expr mmpde_power(struct mmpde_graph *graph, mmpde_expr base, mmpde_expr exponent, bool soft) {
    if (exponent->kind == MMPDE_NUMBER) {
        exponent = mmpde_number(graph, snap(exponent->number));
        soft &= exponent->number < 0;
    }
    if (exponent == graph->zero || base == graph->one) {
        return graph->one;
    }
    if (exponent == graph->one) {
        return base;
    }
    mmpde_expr simpler = NULL;
    if (base->kind == MMPDE_POWER) {
        simpler = power_of_power(graph, base, exponent, soft);
    } else if (base->kind == MMPDE_PRODUCT) {
        simpler = power_of_product(graph, base, exponent, soft);
    } else if (base->kind == MMPDE_CALL) {
        simpler = power_of_modulus(graph, base, exponent, soft);
    }
    if (simpler) {
        return simpler;
    }
    soft &= base->sign != MMPDE_POSITIVE;
    mmpde_expr power =
        mmpde_intern(graph, (struct mmpde_node){.kind = MMPDE_POWER,
                                                .index = soft,
                                                .count = 2,
                                                .args = (mmpde_expr[]){base, exponent}});
    return power->depends ? power : mmpde_number(graph, power->value);
}

/* The node, or its value where its arguments are numbers. */
static mmpde_expr fold(struct mmpde_graph *graph, struct mmpde_node node) {
    mmpde_expr e = mmpde_intern(graph, node);
    return e->depends ? e : mmpde_number(graph, e->value);
}

mmpde_expr mmpde_call(struct mmpde_graph *graph, enum mmpde_builtin builtin, mmpde_expr a) {
    if (builtin == MMPDE_SQRT) {
        return mmpde_raise(graph, a, 0.5);
    }
    if (builtin == MMPDE_ABS && never_negative(a)) {
        return a;
    }
    if (builtin == MMPDE_LOG && mmpde_is_call(a, MMPDE_EXP)) {
        return a->args[0];
    }
    return fold(graph, (struct mmpde_node){
                           .kind = MMPDE_CALL, .index = (int)builtin, .count = 1, .args = &a});
}

mmpde_expr mmpde_call2(struct mmpde_graph *graph, enum mmpde_builtin builtin, mmpde_expr a,
                       mmpde_expr b) {
    if (builtin == MMPDE_HYPOT && (a == graph->zero || b == graph->zero)) {
        return mmpde_call(graph, MMPDE_ABS, a == graph->zero ? b : a);
    }
    if ((builtin == MMPDE_MIN || builtin == MMPDE_MAX) && a == b) {
        return a;
    }
    return fold(graph, (struct mmpde_node){.kind = MMPDE_CALL,
                                           .index = (int)builtin,
                                           .count = 2,
                                           .args = (mmpde_expr[]){a, b}});
}

mmpde_expr mmpde_if(struct mmpde_graph *graph, enum mmpde_test test, mmpde_expr margin,
                    mmpde_expr then, mmpde_expr otherwise) {
    if (then == otherwise || margin->kind == MMPDE_NUMBER) {
        return mmpde_passes(test, margin->number) ? then : otherwise;
    }
    return mmpde_intern(graph,
                        (struct mmpde_node){.kind = MMPDE_IF,
                                            .index = (int)test,
                                            .count = 3,
                                            .args = (mmpde_expr[]){margin, then, otherwise}});
}

mmpde_expr mmpde_rebuild(struct mmpde_graph *graph, mmpde_expr e, const mmpde_expr *args) {
    enum mmpde_builtin builtin = (enum mmpde_builtin)e->index;
    struct mmpde_node node = *e;
    node.args = args;
    switch (e->kind) {
    case MMPDE_SUM:
        return mmpde_sum(graph, args, e->count);
    case MMPDE_PRODUCT:
        return mmpde_product(graph, e->number, args, e->count);
    case MMPDE_POWER:
        return mmpde_power(graph, args[0], args[1], e->index);
    case MMPDE_CALL:
        return e->count == 1 ? mmpde_call(graph, builtin, args[0])
                             : mmpde_call2(graph, builtin, args[0], args[1]);
    case MMPDE_IF:
        return mmpde_if(graph, (enum mmpde_test)e->index, args[0], args[1], args[2]);
    case MMPDE_DIVERGENCE:
        return args[0]->depends & MMPDE_ON_FIELD ? mmpde_intern(graph, node) : args[0];
    default:
        return fold(graph, node);
    }
}
