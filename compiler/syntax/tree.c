/* Builds the nodes of the syntax tree. */
#include "syntax/tree.h"

struct mmpde_tree *mmpde_tree_leaf(struct mmpde_arena *arena, enum mmpde_tree_kind kind,
                                   struct mmpde_source_span span, const char *text) {
    struct mmpde_tree *tree = MMPDE_NEW(arena, struct mmpde_tree, 1);
    *tree = (struct mmpde_tree){.kind = kind, .span = span, .text = text};
    return tree;
}

static void adopt(struct mmpde_tree *parent, struct mmpde_tree *child) {
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
}

struct mmpde_tree *mmpde_tree_node(struct mmpde_arena *arena, enum mmpde_tree_kind kind,
                                   struct mmpde_source_span span, struct mmpde_tree *first,
                                   struct mmpde_tree *second) {
    struct mmpde_tree *tree = mmpde_tree_leaf(arena, kind, span, NULL);
    adopt(tree, first);
    if (second) {
        adopt(tree, second);
    }
    return tree;
}

struct mmpde_tree *mmpde_tree_join(struct mmpde_arena *arena, enum mmpde_tree_kind kind,
                                   struct mmpde_tree *left, enum mmpde_joint joint,
                                   struct mmpde_tree *right) {
    if (left->kind != kind || left->bracketed) {
        left = mmpde_tree_node(arena, kind, left->span, left, NULL);
    }
    right->joint = joint;
    adopt(left, right);
    left->span.end = right->span.end;
    return left;
}
