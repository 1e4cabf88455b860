/* The smooth interpolant of a table: a piecewise cubic, given by its values and slopes. */
#ifndef MMPDE_ALGEBRA_SPLINE_H
#define MMPDE_ALGEBRA_SPLINE_H

#include "syntax/arena.h"

struct mmpde_table_spline {
    int count; /* at least 2 */
    const double *x, *y, *slopes;
    double reach; /* how far beyond its ends it is still defined */
};

/* x must increase strictly. */
struct mmpde_table_spline *mmpde_table_spline(struct mmpde_arena *arena, const double *x,
                                              const double *y, int count);
/* The derivative of that order. NaN beyond the reach. */
double mmpde_table_spline_value(const struct mmpde_table_spline *spline, int order, double x);

#endif
