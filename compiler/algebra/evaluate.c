/* Evaluates the nodes of an expression in order, arguments first. */
#include "algebra/evaluate.h"

#include "algebra/walk.h"

#include <math.h>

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
