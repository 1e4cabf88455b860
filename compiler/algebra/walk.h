/* Visiting, rewriting, differentiating and expanding expressions. Each meets a shared node once. */
#ifndef MMPDE_ALGEBRA_WALK_H
#define MMPDE_ALGEBRA_WALK_H

#include "algebra/expr.h"

/* Every node below the roots, each after its arguments. Reductions count as leaves. */
struct mmpde_exprs mmpde_nodes(struct mmpde_graph *graph, const mmpde_expr *roots, int count);
/* The same, with what is inside reductions. */
struct mmpde_exprs mmpde_all_nodes(struct mmpde_graph *graph, const mmpde_expr *roots, int count);
/* The inputs outside reductions, ordered by kind, index and derivative. */
struct mmpde_exprs mmpde_inputs(struct mmpde_graph *graph, const mmpde_expr *roots, int count);
bool mmpde_holds(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr input);

/* `rule` gives a node's replacement, or NULL to rewrite its arguments. It sees only the nodes
 * that depend on something in `touches`. */
struct mmpde_rewriter {
    struct mmpde_graph *graph;
    unsigned touches;
    mmpde_expr (*rule)(struct mmpde_rewriter *rewriter, mmpde_expr e);
    void *context;
    struct mmpde_map done;
};

mmpde_expr mmpde_rewrite(struct mmpde_rewriter *rewriter, mmpde_expr e);
mmpde_expr mmpde_rewrite_arguments(struct mmpde_rewriter *rewriter, mmpde_expr e);
/* Replaces a node that is not a number. */
mmpde_expr mmpde_substitute(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr old,
                            mmpde_expr replacement);
/* Puts in the parameters' given values. */
struct mmpde_rewriter mmpde_folder(struct mmpde_graph *graph);
/* Replaces each MMPDE_DIVERGENCE by its expansion. */
mmpde_expr mmpde_expand_divergences(struct mmpde_graph *graph, mmpde_expr e);

/* Multiplies out products and small whole powers of sums. A product that would give too many terms
 * is left as it is. */
mmpde_expr mmpde_expand(struct mmpde_graph *graph, mmpde_expr e);

/* With respect to one input, the other inputs and reductions being held fixed. */
mmpde_expr mmpde_partial(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr input);
/* Along x, y or t, through the unknowns. The rate of an integral is that over a fixed domain, and
 * that of a maximum or a minimum is NaN. */
mmpde_expr mmpde_derivative(struct mmpde_graph *graph, mmpde_expr e, enum mmpde_input_kind axis);
/* The derivative of e that `input` is of its unknown. */
mmpde_expr mmpde_derivative_like(struct mmpde_graph *graph, mmpde_expr e,
                                 const struct mmpde_input *input);

#endif
