/* Depth-first walks, which remember the nodes that they have met. */
#include "algebra/walk.h"

#include <stdlib.h>

enum { MAX_TERMS = 256, MAX_EXPANDED_POWER = 4 };

struct walk {
    struct mmpde_arena *arena;
    bool enters_reductions;
    struct mmpde_map seen;
    struct mmpde_exprs nodes;
};

static void visit(struct walk *walk, mmpde_expr e) {
    if (mmpde_map_get(&walk->seen, (uint64_t)e->id)) {
        return;
    }
    mmpde_map_put(walk->arena, &walk->seen, (uint64_t)e->id, e);
    for (int i = 0; i < e->count && (walk->enters_reductions || e->kind != MMPDE_REDUCTION); i++) {
        visit(walk, e->args[i]);
    }
    MMPDE_APPEND(walk->arena, walk->nodes, e);
}

static struct mmpde_exprs visit_all(struct walk walk, const mmpde_expr *roots, int count) {
    for (int i = 0; i < count; i++) {
        visit(&walk, roots[i]);
    }
    return walk.nodes;
}

struct mmpde_exprs mmpde_nodes(struct mmpde_graph *graph, const mmpde_expr *roots, int count) {
    return visit_all((struct walk){.arena = graph->arena}, roots, count);
}

struct mmpde_exprs mmpde_all_nodes(struct mmpde_graph *graph, const mmpde_expr *roots, int count) {
    return visit_all((struct walk){.arena = graph->arena, .enters_reductions = true}, roots, count);
}

static int compare_inputs(const void *first, const void *second) {
    const struct mmpde_input *a = &(*(const mmpde_expr *)first)->input;
    const struct mmpde_input *b = &(*(const mmpde_expr *)second)->input;
    const int differences[] = {(int)a->kind - (int)b->kind, a->index - b->index, a->dt - b->dt,
                               a->dy - b->dy, a->dx - b->dx};
    int i = 0;
    while (i < MMPDE_COUNT(differences) - 1 && differences[i] == 0) {
        i++;
    }
    return differences[i];
}

struct mmpde_exprs mmpde_inputs(struct mmpde_graph *graph, const mmpde_expr *roots, int count) {
    struct mmpde_exprs nodes = mmpde_nodes(graph, roots, count);
    int kept = 0;
    for (int i = 0; i < nodes.count; i++) {
        if (nodes.items[i]->kind == MMPDE_INPUT) {
            nodes.items[kept++] = nodes.items[i];
        }
    }
    nodes.count = kept;
    if (kept > 1) {
        qsort((void *)nodes.items, (size_t)kept, sizeof(mmpde_expr), compare_inputs);
    }
    return nodes;
}

bool mmpde_holds(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr input) {
    struct mmpde_exprs nodes = mmpde_nodes(graph, &e, (e->inputs & input->inputs) != 0);
    for (int i = 0; i < nodes.count; i++) {
        if (nodes.items[i] == input) {
            return true;
        }
    }
    return false;
}

mmpde_expr mmpde_rewrite_arguments(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    if (e->count == 0) {
        return e;
    }
    mmpde_expr *args = MMPDE_NEW(rewriter->graph->arena, mmpde_expr, e->count);
    bool changed = false;
    for (int i = 0; i < e->count; i++) {
        args[i] = mmpde_rewrite(rewriter, e->args[i]);
        changed |= args[i] != e->args[i];
    }
    return changed ? mmpde_rebuild(rewriter->graph, e, args) : e;
}

mmpde_expr mmpde_rewrite(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    if (!(e->depends & rewriter->touches)) {
        return e;
    }
    mmpde_expr result = mmpde_map_get(&rewriter->done, (uint64_t)e->id);
    if (!result) {
        result = rewriter->rule(rewriter, e);
        result = result ? result : mmpde_rewrite_arguments(rewriter, e);
        mmpde_map_put(rewriter->graph->arena, &rewriter->done, (uint64_t)e->id, result);
    }
    return result;
}

static mmpde_expr replace_one(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const mmpde_expr *pair = rewriter->context;
    return e == pair[0] ? pair[1] : NULL;
}

mmpde_expr mmpde_substitute(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr old,
                            mmpde_expr replacement) {
    mmpde_expr pair[] = {old, replacement};
    struct mmpde_rewriter rewriter = {graph, old->depends, replace_one, (void *)pair, {0}};
    return mmpde_rewrite(&rewriter, e);
}

static mmpde_expr fold_parameter(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    return mmpde_is_constant(e) ? mmpde_number(rewriter->graph, e->value) : NULL;
}

struct mmpde_rewriter mmpde_folder(struct mmpde_graph *graph) {
    return (struct mmpde_rewriter){graph, MMPDE_ON_PARAMETER, fold_parameter, NULL, {0}};
}

static mmpde_expr open_divergence(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    return e->kind == MMPDE_DIVERGENCE ? mmpde_rewrite(rewriter, e->args[0]) : NULL;
}

mmpde_expr mmpde_expand_divergences(struct mmpde_graph *graph, mmpde_expr e) {
    struct mmpde_rewriter rewriter = {graph, MMPDE_ON_DIVERGENCE, open_divergence, NULL, {0}};
    return mmpde_rewrite(&rewriter, e);
}

/* a*b term by term, or NULL where there would be too many. */
static mmpde_expr distribute(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b) {
    int m = 0;
    int n = 0;
    const mmpde_expr *left = mmpde_operands(&a, MMPDE_SUM, &m);
    const mmpde_expr *right = mmpde_operands(&b, MMPDE_SUM, &n);
    if (m > MAX_TERMS / n) {
        return NULL;
    }
    mmpde_expr *terms = MMPDE_NEW(graph->arena, mmpde_expr, m * n);
    for (int i = 0; i < m * n; i++) {
        terms[i] = mmpde_multiply(graph, left[i / n], right[i % n]);
    }
    return mmpde_sum(graph, terms, m * n);
}

static mmpde_expr expand_power(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    struct mmpde_graph *graph = rewriter->graph;
    double exponent = e->args[1]->kind == MMPDE_NUMBER ? e->args[1]->number : 0.5;
    if (!mmpde_is_whole(exponent) || exponent < 0 || exponent > MAX_EXPANDED_POWER) {
        return e;
    }
    mmpde_expr base = mmpde_rewrite(rewriter, e->args[0]);
    mmpde_expr result = base;
    for (int i = 1; result && i < (int)exponent; i++) {
        result = distribute(graph, result, base);
    }
    return result ? result : e;
}

static mmpde_expr expand_node(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    if (e->kind == MMPDE_POWER) {
        return expand_power(rewriter, e);
    }
    if (e->kind != MMPDE_PRODUCT) {
        return e->kind == MMPDE_SUM ? NULL : e;
    }
    mmpde_expr result = mmpde_number(rewriter->graph, e->number);
    for (int i = 0; result && i < e->count; i++) {
        result = distribute(rewriter->graph, result, mmpde_rewrite(rewriter, e->args[i]));
    }
    return result ? result : e;
}

mmpde_expr mmpde_expand(struct mmpde_graph *graph, mmpde_expr e) {
    struct mmpde_rewriter rewriter = {graph, ~0U, expand_node, NULL, {0}};
    return mmpde_rewrite(&rewriter, e);
}
