/* Conditions. In `stop` one becomes a margin that is positive where it holds, so that its change
 * can be located as a root. In `if` it becomes nested choices, each on one comparison. */
#include "problem/scope.h"

static bool is_condition(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    if (tree->kind == MMPDE_TREE_COMPARISON || tree->kind == MMPDE_TREE_AND ||
        tree->kind == MMPDE_TREE_OR) {
        return true;
    }
    mmpde_error(scope->report, tree->span, "a condition is needed here, such as '%s > 0'",
                mmpde_quote(scope->report, tree->span));
    return false;
}

/* The margin of each link of a chain of comparisons, or NULL. */
static mmpde_expr *lower_links(struct mmpde_scope *scope, const struct mmpde_tree *chain) {
    mmpde_expr *links = MMPDE_NEW(scope->graph->arena, mmpde_expr, chain->count);
    mmpde_expr left = mmpde_lower_real(scope, chain->first);
    bool ok = left != NULL;
    int i = 0;
    for (const struct mmpde_tree *tree = chain->first->next; tree; tree = tree->next, i++) {
        mmpde_expr right = mmpde_lower_real(scope, tree);
        ok &= right != NULL;
        if (ok) {
            bool less = tree->joint == MMPDE_JOINT_LESS || tree->joint == MMPDE_JOINT_AT_MOST;
            links[i] = mmpde_subtract(scope->graph, less ? right : left, less ? left : right);
        }
        left = right;
    }
    return ok ? links : NULL;
}

static mmpde_expr margin_of_chain(struct mmpde_scope *scope, const struct mmpde_tree *chain) {
    const mmpde_expr *links = lower_links(scope, chain);
    mmpde_expr margin = links ? links[0] : NULL;
    for (const struct mmpde_tree *tree = chain->first->next; margin && tree; tree = tree->next) {
        if (tree->joint >= MMPDE_JOINT_EQUAL) {
            mmpde_error(scope->report, chain->span,
                        "a run stops at a crossing: compare with > or <");
            return NULL;
        }
        margin = mmpde_call2(scope->graph, MMPDE_MIN, margin, *links++);
    }
    return margin;
}

mmpde_expr mmpde_lower_margin(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    if (!is_condition(scope, tree)) {
        return NULL;
    }
    if (tree->kind == MMPDE_TREE_COMPARISON) {
        return margin_of_chain(scope, tree);
    }
    mmpde_expr margin = mmpde_lower_margin(scope, tree->first);
    for (const struct mmpde_tree *child = tree->first->next; child; child = child->next) {
        mmpde_expr next = mmpde_lower_margin(scope, child);
        margin = margin && next ? mmpde_call2(scope->graph,
                                              tree->kind == MMPDE_TREE_AND ? MMPDE_MIN : MMPDE_MAX,
                                              margin, next)
                                : NULL;
    }
    return margin;
}

static mmpde_expr choose_by_chain(struct mmpde_scope *scope, const struct mmpde_tree *chain,
                                  mmpde_expr then, mmpde_expr otherwise) {
    const mmpde_expr *links = lower_links(scope, chain);
    if (!links) {
        return NULL;
    }
    for (const struct mmpde_tree *tree = chain->first->next; tree; tree = tree->next) {
        bool strict = tree->joint == MMPDE_JOINT_LESS || tree->joint == MMPDE_JOINT_GREATER;
        bool swapped = tree->joint == MMPDE_JOINT_UNEQUAL;
        enum mmpde_test test = strict ? MMPDE_TEST_POSITIVE : MMPDE_TEST_NOT_NEGATIVE;
        then = mmpde_if(scope->graph, tree->joint >= MMPDE_JOINT_EQUAL ? MMPDE_TEST_ZERO : test,
                        *links++, swapped ? otherwise : then, swapped ? then : otherwise);
    }
    return then;
}

static mmpde_expr choose(struct mmpde_scope *scope, const struct mmpde_tree *tree, mmpde_expr then,
                         mmpde_expr otherwise) {
    if (!is_condition(scope, tree)) {
        return NULL;
    }
    if (tree->kind == MMPDE_TREE_COMPARISON) {
        return choose_by_chain(scope, tree, then, otherwise);
    }
    mmpde_expr *result = tree->kind == MMPDE_TREE_AND ? &then : &otherwise;
    for (const struct mmpde_tree *child = tree->first; child && *result; child = child->next) {
        *result = choose(scope, child, then, otherwise);
    }
    return *result;
}

struct mmpde_value mmpde_lower_if(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_graph *graph = scope->graph;
    scope->branches++;
    struct mmpde_value a = mmpde_lower(scope, tree->first->next);
    struct mmpde_value b = mmpde_lower(scope, tree->last);
    scope->branches--;
    if (!a.re || !b.re) {
        choose(scope, tree->first, graph->one, graph->zero);
        return (struct mmpde_value){0};
    }
    struct mmpde_value result = {.is_vector = a.is_vector || b.is_vector, .im = a.im};
    result.re = choose(scope, tree->first, a.re, b.re);
    if (result.re && a.im != b.im) {
        result.im = choose(scope, tree->first, a.im, b.im);
    }
    return result;
}
