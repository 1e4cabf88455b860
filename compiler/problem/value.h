/* What an expression of the language stands for: a real, a complex number, or a vector in the
 * plane. Complex arithmetic is done here, so that the graph holds only real expressions. */
#ifndef MMPDE_PROBLEM_VALUE_H
#define MMPDE_PROBLEM_VALUE_H

#include "algebra/expr.h"

/* A zeroed value is a mistake that has been reported. */
struct mmpde_value {
    mmpde_expr re, im; /* or the components of a vector */
    bool is_vector;
};

struct mmpde_value mmpde_real(const struct mmpde_graph *graph, mmpde_expr e);
bool mmpde_is_real(const struct mmpde_graph *graph, struct mmpde_value value);
struct mmpde_value mmpde_value_negate(struct mmpde_graph *graph, struct mmpde_value a);
/* The product of two vectors is their dot product. */
struct mmpde_value mmpde_value_multiply(struct mmpde_graph *graph, struct mmpde_value a,
                                        struct mmpde_value b);
struct mmpde_value mmpde_value_power(struct mmpde_graph *graph, struct mmpde_value base,
                                     struct mmpde_value exponent);
/* Zeroed where the function takes no such argument. */
struct mmpde_value mmpde_value_call(struct mmpde_graph *graph, enum mmpde_builtin builtin,
                                    struct mmpde_value a);

#endif
