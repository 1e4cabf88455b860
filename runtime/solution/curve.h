/* One piecewise polynomial, without its mesh: its values, its extremes and its level crossings. */
#ifndef MMPDE_SOLUTION_CURVE_H
#define MMPDE_SOLUTION_CURVE_H

#include "solution/solution.h"

/* In cell j it is the sum over n < terms of series[n*stride + j] P_n(z). */
struct mmpde_curve {
    int cells, terms, stride;
    const double *series;
};

struct mmpde_place {
    int cell;
    double z;
};

struct mmpde_extreme {
    double value;
    struct mmpde_place place;
};

struct mmpde_range {
    struct mmpde_extreme max, min;
};

double mmpde_curve_at(const struct mmpde_curve *curve, struct mmpde_place place);
/* The largest value in one cell where sign is 1, and the least where it is -1. */
struct mmpde_extreme mmpde_curve_cell_extreme(const struct mmpde_curve *curve, int cell, int sign);
/* Both extremes, to within `slack` times their size. Cells that hold a NAN are passed over; where
 * all do, the extremes are NAN. `work` is room for 3*cells values. */
struct mmpde_range mmpde_curve_range(const struct mmpde_curve *curve, double slack, double *work);
/* Fills `series`, which may be the curve's own, with the derivative in x: one term fewer. */
struct mmpde_curve mmpde_curve_slope(const struct mmpde_curve *curve, const double *widths,
                                     double *series);
/* The distance from a place to where sign*(curve - level) first turns negative, to the right for
 * direction 1 and to the left for -1. NAN where it never does. */
double mmpde_curve_reach(const struct mmpde_curve *curve, const double *widths, bool periodic,
                         struct mmpde_place from, int direction, int sign, double level);

#endif
