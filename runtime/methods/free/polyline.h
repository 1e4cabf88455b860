/* Values at the nodes of a line, in the form in which the driver reads a solution. */
#ifndef MMPDE_METHODS_FREE_POLYLINE_H
#define MMPDE_METHODS_FREE_POLYLINE_H

#include "methods/free/diffusion.h"

struct mmpde_polyline {
    struct mmpde_line line;
    double *x, *u, *rates; /* [cells + 1], for the scheme to fill; rates is NULL unless wanted */
    double *widths;        /* [cells], likewise */
    double *terms, *rate_terms;
};

/* Returns false where memory ran out. */
bool mmpde_polyline_init(struct mmpde_polyline *polyline, bool rates, int cells, bool with_masses,
                         struct mmpde_pool *pool);
/* Joins the nodes by straight lines. Where it was made with masses, each is bent to a parabola
 * that holds scale masses[j], so that integral(u) is what the scheme conserves. */
const struct mmpde_line *mmpde_polyline_join(struct mmpde_polyline *polyline, double dimension,
                                             const double *masses, double scale);

#endif
