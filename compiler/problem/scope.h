/* The names of a problem, and the lowering of syntax trees into values. */
#ifndef MMPDE_PROBLEM_SCOPE_H
#define MMPDE_PROBLEM_SCOPE_H

#include "problem/problem.h"
#include "problem/value.h"

enum mmpde_symbol_kind {
    MMPDE_SYMBOL_PARAMETER,
    MMPDE_SYMBOL_LET,
    MMPDE_SYMBOL_TRACK,
    MMPDE_SYMBOL_COORDINATE,
    MMPDE_SYMBOL_UNKNOWN,
    MMPDE_SYMBOL_BROKEN /* from a statement with a mistake: its uses are passed over */
};

struct mmpde_symbol {
    enum mmpde_symbol_kind kind;
    const char *name;
    struct mmpde_source_span span;
    const struct mmpde_tree *definition; /* NULL once it has been lowered */
    struct mmpde_value value;
    int index; /* of a parameter */
    bool busy, used;
};

struct mmpde_scope {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    struct mmpde_diagnostics *report;
    struct mmpde_map by_name, reported, tables;
    struct {
        MMPDE_LIST(struct mmpde_symbol *);
    } symbols;
    bool has_complex;

    enum mmpde_word word; /* of the statement being lowered */
    int depth;            /* of the recursion */
    int branches;         /* of `if` that enclose the tree, where a value may be undefined */
};

void mmpde_declare_names(struct mmpde_scope *scope, const struct mmpde_statements *statements);
/* Lowers its definition on first use. */
struct mmpde_value mmpde_symbol_value(struct mmpde_scope *scope, struct mmpde_symbol *symbol,
                                      struct mmpde_source_span use);
struct mmpde_value mmpde_lower_name(struct mmpde_scope *scope, const struct mmpde_tree *tree);
void mmpde_remark_on_unused(struct mmpde_scope *scope);
/* Reads a run of coordinates and t, such as "xxt". Returns false where it is not one. */
bool mmpde_read_suffix(const struct mmpde_scope *scope, const char *suffix,
                       struct mmpde_input *derivative);

struct mmpde_value mmpde_lower(struct mmpde_scope *scope, const struct mmpde_tree *tree);
/* NULL after a mistake. Divergences are expanded. */
mmpde_expr mmpde_lower_real(struct mmpde_scope *scope, const struct mmpde_tree *tree);
/* An expression that is positive where the condition holds. */
mmpde_expr mmpde_lower_margin(struct mmpde_scope *scope, const struct mmpde_tree *tree);
struct mmpde_value mmpde_lower_if(struct mmpde_scope *scope, const struct mmpde_tree *tree);
struct mmpde_value mmpde_lower_call(struct mmpde_scope *scope, const struct mmpde_tree *tree);
mmpde_expr mmpde_lower_table(struct mmpde_scope *scope, const struct mmpde_tree *tree);

struct mmpde_value mmpde_value_derivative(struct mmpde_scope *scope, struct mmpde_value value,
                                          struct mmpde_input derivative,
                                          struct mmpde_source_span span);
/* div, kept as written where the flux depends on fields. */
struct mmpde_value mmpde_value_divergence(struct mmpde_scope *scope, struct mmpde_value flux);

/* Reports what e depends on outside `allowed`, in "<what> cannot depend on ...". */
bool mmpde_check_depends(struct mmpde_scope *scope, mmpde_expr e, unsigned allowed,
                         struct mmpde_source_span span, const char *what);
/* Reports a name that is not declared, or not a function, with the likely fix. */
void mmpde_report_name(struct mmpde_scope *scope, const struct mmpde_tree *tree);
void mmpde_report_function(struct mmpde_scope *scope, const struct mmpde_tree *tree);
/* Reports du/dt and the like in a product, and says whether it did. */
bool mmpde_report_quotient(struct mmpde_scope *scope, const struct mmpde_tree *product);
/* The name of the language's function number `index`, or NULL past the last. */
const char *mmpde_function_name(int index);

#endif
