/* The syntax tree. Sums, products and lists are flat, so their length costs no depth. */
#ifndef MMPDE_SYNTAX_TREE_H
#define MMPDE_SYNTAX_TREE_H

#include "syntax/report.h"

enum { MMPDE_MAX_NESTING = 200 };

enum mmpde_tree_kind {
    MMPDE_TREE_NUMBER,
    MMPDE_TREE_NAME,
    MMPDE_TREE_STRING,
    MMPDE_TREE_SUM,
    MMPDE_TREE_PRODUCT,
    MMPDE_TREE_POWER,
    MMPDE_TREE_NEGATION,
    MMPDE_TREE_CALL,       /* `text` names the function */
    MMPDE_TREE_DERIVATIVE, /* `text` is the suffix */
    MMPDE_TREE_COMPARISON, /* a chain: a < b <= c */
    MMPDE_TREE_AND,
    MMPDE_TREE_OR,
    MMPDE_TREE_PAIR, /* a = b, or a ~ b */
    MMPDE_TREE_LIST
};

/* How a child is joined to the one before it. */
enum mmpde_joint {
    MMPDE_JOINT_PLAIN,
    MMPDE_JOINT_INVERSE, /* subtracted, or a divisor */
    MMPDE_JOINT_LESS,
    MMPDE_JOINT_AT_MOST,
    MMPDE_JOINT_GREATER,
    MMPDE_JOINT_AT_LEAST,
    MMPDE_JOINT_EQUAL,
    MMPDE_JOINT_UNEQUAL
};

struct mmpde_tree {
    enum mmpde_tree_kind kind;
    enum mmpde_joint joint;
    struct mmpde_source_span span;
    bool bracketed;
    bool is_complex; /* a name in a `field` statement */
    const char *text;
    double number;
    int count;
    struct mmpde_tree *first, *last, *next;
};

enum mmpde_word {
    MMPDE_WORD_PARAM,
    MMPDE_WORD_DOMAIN,
    MMPDE_WORD_TIME,
    MMPDE_WORD_FIELD,
    MMPDE_WORD_SCALAR,
    MMPDE_WORD_LET,
    MMPDE_WORD_PDE,
    MMPDE_WORD_ODE,
    MMPDE_WORD_LEFT,
    MMPDE_WORD_RIGHT,
    MMPDE_WORD_BOUNDARY,
    MMPDE_WORD_INITIAL,
    MMPDE_WORD_SCALING,
    MMPDE_WORD_MONITOR,
    MMPDE_WORD_SUNDMAN,
    MMPDE_WORD_STOP,
    MMPDE_WORD_EXACT,
    MMPDE_WORD_TRACK,
    MMPDE_WORD_SET,
    MMPDE_WORD_UNKNOWN
};

/* `items` is a list of pairs or names, or one expression, or NULL for a free end. A domain has its
 * coordinates there, its ends or its radius in `from` and `to`, and perhaps a dimension. */
struct mmpde_statement {
    enum mmpde_word word;
    struct mmpde_source_span span;
    bool broken; /* it did not parse; `items` lists the names that it may have declared */
    bool periodic;
    struct mmpde_tree *items, *from, *to, *dimension;
};

struct mmpde_statements {
    MMPDE_LIST(struct mmpde_statement);
};

struct mmpde_statements mmpde_parse(struct mmpde_diagnostics *report);
const char *mmpde_word_name(enum mmpde_word word);

struct mmpde_tree *mmpde_tree_leaf(struct mmpde_arena *arena, enum mmpde_tree_kind kind,
                                   struct mmpde_source_span span, const char *text);
/* A node with one child, or two. */
struct mmpde_tree *mmpde_tree_node(struct mmpde_arena *arena, enum mmpde_tree_kind kind,
                                   struct mmpde_source_span span, struct mmpde_tree *first,
                                   struct mmpde_tree *second);
/* Lengthens `left` where it is an open node of this kind, and else starts one. */
struct mmpde_tree *mmpde_tree_join(struct mmpde_arena *arena, enum mmpde_tree_kind kind,
                                   struct mmpde_tree *left, enum mmpde_joint joint,
                                   struct mmpde_tree *right);

#endif
