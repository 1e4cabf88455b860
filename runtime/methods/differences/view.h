/* The loaded state of a scheme, as the driver sees it. */
#ifndef MMPDE_METHODS_DIFFERENCES_VIEW_H
#define MMPDE_METHODS_DIFFERENCES_VIEW_H

#include "methods/differences/scheme.h"

struct mmpde_view {
    struct mmpde_line line;
    double *x, *widths, *values, *rates, *scalars, *scalar_rates;
};

/* Takes its memory from the scheme's pool. */
void mmpde_view_init(struct mmpde_view *view, struct mmpde_scheme *scheme);
void mmpde_view_fill(struct mmpde_view *view, struct mmpde_scheme *scheme,
                     struct mmpde_solution *solution);

#endif
