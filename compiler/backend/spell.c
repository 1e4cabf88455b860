/* Rewrites an expression into the operations that C will do, since libtcc does not optimise. Small
 * whole powers become repeated factors, half powers use sqrt, and the part of a sum or a product
 * that is the same at all points is grouped, to be hoisted out of the loop. Factors are multiplied
 * one at a time, never a power first, so that a/h^3 stays in range wherever its value is. The nodes
 * made here are not simplified, and a power's exponent is always -1. */
#include "backend/writer.h"

#include <math.h>

enum { MAX_REPEATS = 4, MAX_SQUARED_POWER = 32 };

static mmpde_expr raw(struct mmpde_graph *graph, enum mmpde_kind kind, int index, double number,
                      const mmpde_expr *args, int count) {
    return mmpde_intern(
        graph, (struct mmpde_node){
                   .kind = kind, .index = index, .number = number, .count = count, .args = args});
}

static mmpde_expr call(struct mmpde_graph *graph, enum mmpde_builtin builtin, mmpde_expr a,
                       mmpde_expr b) {
    return raw(graph, MMPDE_CALL, (int)builtin, 0, (mmpde_expr[]){a, b}, b ? 2 : 1);
}

static mmpde_expr reciprocal(struct mmpde_graph *graph, mmpde_expr e) {
    return raw(graph, MMPDE_POWER, 0, 0, (mmpde_expr[]){e, mmpde_number(graph, -1)}, 2);
}

/* base^n times `extra`, which may be NULL. */
static mmpde_expr repeat(struct mmpde_graph *graph, mmpde_expr base, int n, mmpde_expr extra) {
    mmpde_expr factors[MAX_REPEATS + 1] = {0};
    int count = 0;
    if (n > MAX_REPEATS) {
        mmpde_expr half = call(graph, MMPDE_GROUP, repeat(graph, base, n / 2, NULL), NULL);
        factors[count++] = half;
        factors[count++] = half;
        n %= 2;
    }
    for (; n > 0; n--) {
        factors[count++] = base;
    }
    if (extra) {
        factors[count++] = extra;
    }
    return count == 1 ? factors[0] : raw(graph, MMPDE_PRODUCT, 0, 1, factors, count);
}

static mmpde_expr fixed_power(struct mmpde_graph *graph, mmpde_expr base, double exponent,
                              bool clamps) {
    if (clamps && !mmpde_is_whole(exponent)) {
        mmpde_expr below = raw(graph, MMPDE_PRODUCT, 0, -1, &base, 1);
        base = raw(graph, MMPDE_IF, MMPDE_TEST_POSITIVE, 0,
                   (mmpde_expr[]){below, graph->zero, base}, 3);
    }
    if (!mmpde_is_whole(2 * exponent) || fabs(exponent) > MAX_SQUARED_POWER) {
        return call(graph, MMPDE_POW, base, mmpde_number(graph, exponent));
    }
    mmpde_expr root = mmpde_is_whole(exponent) ? NULL : call(graph, MMPDE_SQRT, base, NULL);
    if (exponent < 0) {
        base = reciprocal(graph, base);
        root = root ? reciprocal(graph, root) : NULL;
    }
    return repeat(graph, base, (int)fabs(exponent), root);
}

static mmpde_expr spell_power(struct mmpde_rewriter *speller, mmpde_expr e) {
    struct mmpde_graph *graph = speller->graph;
    mmpde_expr base = mmpde_rewrite(speller, e->args[0]);
    bool clamps = (base->depends & MMPDE_ON_UNKNOWN) && e->args[0]->sign == MMPDE_ANY_SIGN;
    mmpde_expr power = e->args[1]->kind == MMPDE_NUMBER
                           ? fixed_power(graph, base, e->args[1]->number, clamps)
                           : call(graph, clamps ? MMPDE_CLAMPED_POWER : MMPDE_ANY_POWER, base,
                                  mmpde_rewrite(speller, e->args[1]));
    return e->index ? call(graph, MMPDE_SOFTEN, power, NULL) : power;
}

/* The arguments that depend on nothing in `mask`, as one leading argument. The coefficient of a
 * product goes with them. */
static void group(struct mmpde_graph *graph, enum mmpde_kind kind, double *number,
                  struct mmpde_exprs *args, unsigned mask) {
    struct mmpde_exprs fixed = {0};
    struct mmpde_exprs others = {0};
    MMPDE_APPEND(graph->arena, others, NULL);
    for (int i = 0; i < args->count; i++) {
        struct mmpde_exprs *list = args->items[i]->depends & mask ? &others : &fixed;
        MMPDE_APPEND(graph->arena, *list, args->items[i]);
    }
    bool scaled = kind == MMPDE_PRODUCT && fabs(*number) != 1;
    if (others.count > 1 && fixed.count + scaled > 1) {
        others.items[0] =
            call(graph, MMPDE_GROUP, raw(graph, kind, 0, *number, fixed.items, fixed.count), NULL);
        *number = kind == MMPDE_PRODUCT;
        *args = others;
    }
}

static mmpde_expr spell(struct mmpde_rewriter *speller, mmpde_expr e) {
    struct mmpde_graph *graph = speller->graph;
    if (e->count == 0) {
        return e;
    }
    if (e->kind == MMPDE_POWER) {
        return spell_power(speller, e);
    }
    struct mmpde_exprs args = {0};
    for (int i = 0; i < e->count; i++) {
        mmpde_expr arg = mmpde_rewrite(speller, e->args[i]);
        bool splices = e->kind == MMPDE_PRODUCT && arg->kind == MMPDE_PRODUCT;
        for (int j = 0; j < (splices ? arg->count : 1); j++) {
            MMPDE_APPEND(graph->arena, args, splices ? arg->args[j] : arg);
        }
    }
    double number = e->number;
    if (e->kind == MMPDE_SUM || e->kind == MMPDE_PRODUCT) {
        group(graph, e->kind, &number, &args, MMPDE_ON_POINT);
    }
    return raw(graph, e->kind, e->index, number, args.items, args.count);
}

struct mmpde_rewriter mmpde_speller(struct mmpde_graph *graph) {
    return (struct mmpde_rewriter){graph, ~0U, spell, NULL, {0}};
}

/* The partials of 1/(1 + exp(a)) and exp(-1/u) are inf*0 where the values are 0. */
mmpde_expr mmpde_spell_partial(struct mmpde_rewriter *speller, mmpde_expr partial) {
    struct mmpde_exprs nodes = mmpde_nodes(speller->graph, &partial, 1);
    bool grows = false;
    bool divides = false;
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr e = nodes.items[i];
        if (!mmpde_is_constant(e)) {
            grows |= mmpde_is_call(e, MMPDE_EXP) || mmpde_is_call(e, MMPDE_COSH);
            divides |= e->kind == MMPDE_POWER && !(e->args[1]->value > 0);
        }
    }
    mmpde_expr spelt = mmpde_rewrite(speller, partial);
    return grows && divides ? call(speller->graph, MMPDE_DEFINED, spelt, NULL) : spelt;
}
