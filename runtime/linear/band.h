/* A solver for band systems with a few dense rows and columns, at a cost linear in their size.
 *
 *     [A B] [x]   [b]      A is a band matrix of order `inner`, and must itself be regular.
 *     [C D] [z] = [c]      The band's width is found from the rows.
 *
 * Rows are equilibrated here; columns should come scaled by the sizes of their unknowns. */
#ifndef MMPDE_LINEAR_BAND_H
#define MMPDE_LINEAR_BAND_H

#include "core/pool.h"

struct mmpde_entry {
    int column;
    double value;
};

/* No column appears twice. */
struct mmpde_sparse_row {
    int count;
    const struct mmpde_entry *entries;
};

/* A zeroed one is ready for use. */
struct mmpde_band {
    struct mmpde_pool pool;
    int inner, border, below, above;
    double *rows;        /* [inner][2 below + above + 1]; row i starts at column i - below */
    double *multipliers; /* [inner][below] */
    int *pivots, *reach; /* [inner + border], [inner]: each row's last column */
    double *row_scales;  /* [inner + border] */
    double *columns;     /* [border][inner]: B, then A^-1 B */
    double *dense;       /* [border][inner + border]: [C D], then C and the LU of D - C A^-1 B */
};

/* False where the system is singular, or where memory ran out (band->pool.failed). */
bool mmpde_band_factor(struct mmpde_band *band, const struct mmpde_sparse_row *rows, int inner,
                       int border);
void mmpde_band_solve(const struct mmpde_band *band, double *b);
void mmpde_band_release(struct mmpde_band *band);

#endif
