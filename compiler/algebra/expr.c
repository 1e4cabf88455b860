/* Keeps one node for each distinct expression, and works out what follows from its arguments. */
#include "algebra/expr.h"

#include <math.h>
#include <string.h>

bool mmpde_is_whole(double number) {
    return isfinite(number) && number == floor(number);
}

static uint64_t bits_of(double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint64_t hash_of(const struct mmpde_node *node) {
    const struct mmpde_input *input = &node->input;
    int small = (((int)input->kind * 8 + input->dx) * 8 + input->dy) * 8 + input->dt;
    uint64_t hash = mmpde_mix((uint64_t)node->kind, bits_of(node->number));
    hash = mmpde_mix(hash, (uint64_t)(node->index + input->index) << 16U | (uint64_t)small);
    for (int i = 0; i < node->count; i++) {
        hash = mmpde_mix(hash, (uint64_t)node->args[i]->id);
    }
    return mmpde_mix(hash, 0);
}

static bool same(const struct mmpde_node *a, const struct mmpde_node *b) {
    bool equal = a->kind == b->kind && a->index == b->index && a->count == b->count &&
                 bits_of(a->number) == bits_of(b->number) &&
                 memcmp(&a->input, &b->input, sizeof a->input) == 0;
    for (int i = 0; equal && i < a->count; i++) {
        equal = a->args[i] == b->args[i];
    }
    return equal;
}

static struct mmpde_node **bucket_of(const struct mmpde_graph *graph,
                                     const struct mmpde_node *node) {
    return &graph->buckets[hash_of(node) & (uint64_t)(graph->bucket_count - 1)];
}

static void link_node(struct mmpde_graph *graph, struct mmpde_node *node) {
    struct mmpde_node **bucket = bucket_of(graph, node);
    node->chain = *bucket;
    *bucket = node;
}

static void grow_buckets(struct mmpde_graph *graph) {
    struct mmpde_node **old = graph->buckets;
    int old_count = graph->bucket_count;
    graph->bucket_count = old_count ? 4 * old_count : 512;
    graph->buckets = MMPDE_NEW(graph->arena, struct mmpde_node *, graph->bucket_count);
    for (int i = 0; i < old_count; i++) {
        for (struct mmpde_node *node = old[i], *next = NULL; node; node = next) {
            next = node->chain;
            link_node(graph, node);
        }
    }
}

static enum mmpde_sign sign_of_number(double number) {
    if (number == 0) {
        return MMPDE_NOT_NEGATIVE;
    }
    return number > 0 ? MMPDE_POSITIVE : MMPDE_ANY_SIGN;
}

static enum mmpde_sign sign_of_call(const struct mmpde_node *node, enum mmpde_sign weakest,
                                    enum mmpde_sign strongest) {
    switch (node->index) {
    case MMPDE_EXP:
    case MMPDE_COSH:
    case MMPDE_SECH:
    case MMPDE_ERFC:
        return MMPDE_POSITIVE;
    case MMPDE_ABS:
    case MMPDE_HYPOT:
        return strongest == MMPDE_POSITIVE ? MMPDE_POSITIVE : MMPDE_NOT_NEGATIVE;
    case MMPDE_MAX:
        return strongest;
    case MMPDE_MIN:
        return weakest;
    default:
        return MMPDE_ANY_SIGN;
    }
}

static enum mmpde_sign sign_of(const struct mmpde_node *node) {
    if (node->depends == 0) {
        return sign_of_number(node->value);
    }
    enum mmpde_sign weakest = MMPDE_POSITIVE;
    enum mmpde_sign strongest = MMPDE_ANY_SIGN;
    for (int i = 0; i < node->count; i++) {
        weakest = node->args[i]->sign < weakest ? node->args[i]->sign : weakest;
        strongest = node->args[i]->sign > strongest ? node->args[i]->sign : strongest;
    }
    switch (node->kind) {
    case MMPDE_SUM:
        return weakest == MMPDE_ANY_SIGN ? MMPDE_ANY_SIGN : strongest;
    case MMPDE_PRODUCT:
        return node->number > 0 ? weakest : MMPDE_ANY_SIGN;
    case MMPDE_POWER:
        if (node->args[0]->sign == MMPDE_ANY_SIGN && node->args[1]->kind == MMPDE_NUMBER) {
            return fabs(fmod(node->args[1]->number, 2)) == 1 ? MMPDE_ANY_SIGN : MMPDE_NOT_NEGATIVE;
        }
        return node->args[0]->sign;
    case MMPDE_CALL:
        return sign_of_call(node, weakest, strongest);
    default:
        return MMPDE_ANY_SIGN;
    }
}

static void describe_input(struct mmpde_graph *graph, struct mmpde_node *node) {
    static const unsigned depends[] = {[MMPDE_INPUT_X] = MMPDE_ON_SPACE,
                                       [MMPDE_INPUT_Y] = MMPDE_ON_SPACE,
                                       [MMPDE_INPUT_FIELD] = MMPDE_ON_FIELD,
                                       [MMPDE_INPUT_FLUX] = MMPDE_ON_FIELD,
                                       [MMPDE_INPUT_T] = MMPDE_ON_TIME,
                                       [MMPDE_INPUT_SCALAR] = MMPDE_ON_SCALAR,
                                       [MMPDE_INPUT_REDUCTION] = MMPDE_ON_REDUCTION};
    node->depends = depends[node->input.kind];
    node->space_order = node->input.dx + node->input.dy;
    node->time_order = node->input.dt;
    node->inputs = (uint64_t)1 << (unsigned)(graph->input_count++ % 64);
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static void describe(struct mmpde_graph *graph, struct mmpde_node *node) {
    for (int i = 0; i < node->count; i++) {
        mmpde_expr arg = node->args[i];
        node->depends |= arg->depends;
        node->inputs |= arg->inputs;
        node->depth = larger(node->depth, arg->depth + 1);
        node->space_order = larger(node->space_order, arg->space_order);
        node->time_order = larger(node->time_order, arg->time_order);
    }
    if (node->kind == MMPDE_INPUT) {
        describe_input(graph, node);
    } else if (node->kind == MMPDE_PARAMETER) {
        node->depends = MMPDE_ON_PARAMETER;
    } else if (node->kind == MMPDE_DIVERGENCE) {
        node->depends |= MMPDE_ON_DIVERGENCE;
    } else if (node->kind == MMPDE_REDUCTION) {
        node->depends = (node->depends & ~(unsigned)MMPDE_ON_POINT) | MMPDE_ON_REDUCTION;
        node->space_order = 0;
    }
    node->value = mmpde_is_constant(node) ? mmpde_apply(graph, node, NULL) : (double)NAN;
    node->sign = sign_of(node);
}

mmpde_expr mmpde_intern(struct mmpde_graph *graph, struct mmpde_node node) {
    struct mmpde_arena *arena = graph->arena;
    mmpde_arena_spend(arena, 32);
    for (const struct mmpde_node *old = *bucket_of(graph, &node); old; old = old->chain) {
        if (same(old, &node)) {
            return old;
        }
    }
    mmpde_expr *args = node.count ? MMPDE_NEW(arena, mmpde_expr, node.count) : NULL;
    for (int i = 0; i < node.count; i++) {
        args[i] = node.args[i];
    }
    struct mmpde_node *added = MMPDE_NEW(arena, struct mmpde_node, 1);
    *added = (struct mmpde_node){.kind = node.kind,
                                 .index = node.index,
                                 .input = node.input,
                                 .count = node.count,
                                 .number = node.number,
                                 .args = args,
                                 .id = graph->node_count++};
    describe(graph, added);
    if (graph->node_count > MMPDE_MAX_NODES || added->depth > MMPDE_MAX_DEPTH) {
        mmpde_arena_escape(arena,
                           added->depth > MMPDE_MAX_DEPTH ? MMPDE_ESCAPE_DEPTH : MMPDE_ESCAPE_SIZE);
    }
    if (graph->node_count > graph->bucket_count) {
        grow_buckets(graph);
    }
    link_node(graph, added);
    return added;
}

void mmpde_graph_init(struct mmpde_graph *graph, struct mmpde_arena *arena) {
    *graph = (struct mmpde_graph){.arena = arena, .coordinates = {"x", "y"}};
    grow_buckets(graph);
    graph->zero = mmpde_number(graph, 0);
    graph->one = mmpde_number(graph, 1);
}

mmpde_expr mmpde_number(struct mmpde_graph *graph, double number) {
    return mmpde_intern(
        graph, (struct mmpde_node){.kind = MMPDE_NUMBER, .number = number == 0 ? 0 : number});
}

mmpde_expr mmpde_parameter(struct mmpde_graph *graph, int index, double value) {
    return mmpde_intern(
        graph, (struct mmpde_node){.kind = MMPDE_PARAMETER, .index = index, .number = value});
}

mmpde_expr mmpde_input(struct mmpde_graph *graph, struct mmpde_input input) {
    return mmpde_intern(graph, (struct mmpde_node){.kind = MMPDE_INPUT, .input = input});
}

mmpde_expr mmpde_variable(struct mmpde_graph *graph, enum mmpde_input_kind kind) {
    return mmpde_input(graph, (struct mmpde_input){.kind = kind});
}

mmpde_expr mmpde_field(struct mmpde_graph *graph, int index, int dx, int dt) {
    return mmpde_input(graph, (struct mmpde_input){MMPDE_INPUT_FIELD, index, dx, 0, dt});
}

double mmpde_coefficient(mmpde_expr e) {
    return e->kind == MMPDE_NUMBER || e->kind == MMPDE_PRODUCT ? e->number : 1;
}

mmpde_expr mmpde_without_coefficient(struct mmpde_graph *graph, mmpde_expr e) {
    if (mmpde_coefficient(e) == 1) {
        return e;
    }
    if (e->count <= 1) {
        return e->count ? e->args[0] : graph->one;
    }
    struct mmpde_node rest = *e;
    rest.number = 1;
    return mmpde_intern(graph, rest);
}

mmpde_expr mmpde_base(mmpde_expr e) {
    return e->kind == MMPDE_POWER ? e->args[0] : e;
}

mmpde_expr mmpde_exponent(const struct mmpde_graph *graph, mmpde_expr e) {
    return e->kind == MMPDE_POWER ? e->args[1] : graph->one;
}

const mmpde_expr *mmpde_operands(const mmpde_expr *e, enum mmpde_kind kind, int *count) {
    *count = (*e)->kind == kind ? (*e)->count : 1;
    return (*e)->kind == kind ? (*e)->args : e;
}
