/* Expressions as the user would write them, for messages and comments. */
#ifndef MMPDE_ALGEBRA_PRINT_H
#define MMPDE_ALGEBRA_PRINT_H

#include "algebra/expr.h"

/* Cut short with "..." where it is long. */
const char *mmpde_print(struct mmpde_graph *graph, mmpde_expr e);
/* The fewest digits that read back exactly. */
const char *mmpde_print_exact(struct mmpde_arena *arena, double number);
/* The least denominator up to 1000 that makes `number` whole, but for rounding, or 0. */
int mmpde_denominator(double number);

#endif
