/* The piecewise polynomials of one state: the layout of the unknowns, and what follows from them.
 *
 * The state is a stack of arrays, each `stride` long and indexed by node or by cell, so that loops
 * run across cells:
 *
 *     for each field, k arrays: its m nodal unknowns, then its bubbles
 *     the nodes' displacements since the segment began
 *     the cells' widths, which are unknowns of their own: positions are never subtracted
 *
 * and then the scalars, and a spare place for each row at the ends.
 * Residuals are laid out alike, with a field's equation at the k points in its k arrays. */
#ifndef MMPDE_METHODS_COLLOCATION_SPACE_SPLINE_H
#define MMPDE_METHODS_COLLOCATION_SPACE_SPLINE_H

#include "methods/collocation/space/scheme.h"

struct mmpde_spline {
    const struct mmpde_gauss_scheme *scheme;
    int cells, stride, size;
    int shifts, widths, scalars, end_rows; /* where each begins in a state */

    double *origins; /* [node]: x at displacement 0 */
    int anchor;      /* the node nearest x = 0, from which the widths are summed */
    double period_start, period;

    /* Of the state last loaded. Primes are derivatives in Sundman time, at fixed theta. */
    const double *y, *yp;
    double *x;                                /* [node] */
    double *inverse_powers;                   /* [d][stride]: 1/h^d */
    double *stretch;                          /* h'/h */
    double *coefficients, *coefficient_rates; /* [field][shape][stride] */
};

bool mmpde_spline_init(struct mmpde_spline *spline, const struct mmpde_gauss_scheme *scheme,
                       int cells, struct mmpde_pool *pool);
/* Sets the origins from the widths in y, with `node` at x. */
void mmpde_spline_place(struct mmpde_spline *spline, const double *y, int node, double x);
void mmpde_spline_choose_anchor(struct mmpde_spline *spline);
/* The arrays must stay as they are while the state is in use. False if a width is not positive. */
bool mmpde_spline_load(struct mmpde_spline *spline, const double *y, const double *yp);
/* Fills series[field][degree][stride] from the coefficients or their rates. */
void mmpde_spline_series(const struct mmpde_spline *spline, const double *coefficients,
                         double *series);
/* x, brought into the domain where that is a ring. */
double mmpde_spline_wrap(const struct mmpde_spline *spline, double x);

static inline double mmpde_spline_length(const struct mmpde_spline *spline) {
    return spline->x[spline->cells] - spline->x[0];
}

/* Where a field's nodal unknown or bubble, `slot` < k, begins in a state. */
static inline int mmpde_spline_slot(const struct mmpde_spline *spline, int field, int slot) {
    return (field * spline->scheme->points + slot) * spline->stride;
}

/* Where a field's shape or Legendre degree begins among the coefficients or in a series. */
static inline int mmpde_spline_term(const struct mmpde_spline *spline, int field, int term) {
    return (field * spline->scheme->terms + term) * spline->stride;
}

/* The cell on that side (-1 or 1) of a node; at an end of an interval, the only one. */
static inline int mmpde_spline_cell_beside(const struct mmpde_spline *spline, int node, int side) {
    const int cell = side < 0 ? node - 1 : node;
    if (cell >= 0 && cell < spline->cells) {
        return cell;
    }
    return (cell < 0) == spline->scheme->periodic ? spline->cells - 1 : 0;
}

#endif
