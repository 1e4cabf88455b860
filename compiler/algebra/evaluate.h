/* Numerical values of expressions, with the same meaning as in the kernels. */
#ifndef MMPDE_ALGEBRA_EVALUATE_H
#define MMPDE_ALGEBRA_EVALUATE_H

#include "algebra/expr.h"

typedef double mmpde_input_value(const void *context, const struct mmpde_input *input);

/* An expression without reductions, laid out to be evaluated many times. */
struct mmpde_evaluator {
    struct mmpde_graph *graph;
    struct mmpde_exprs nodes;
    int *slots; /* the place in `nodes` of each argument of each node */
    double *values, *sizes, *arguments;
    /* After an evaluation: the largest term of the outermost sum, and the size that the value
     * would have if nothing cancelled, to which its rounding error is proportional. */
    double largest_term, size;
};

struct mmpde_evaluator mmpde_evaluator(struct mmpde_graph *graph, mmpde_expr e);
double mmpde_evaluate(struct mmpde_evaluator *evaluator, mmpde_input_value *input,
                      const void *context);

#endif
