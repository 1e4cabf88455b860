/* The solution at one instant, as every method shows it to the driver. */
#ifndef MMPDE_SOLUTION_SOLUTION_H
#define MMPDE_SOLUTION_SOLUTION_H

#include "mmpde/model.h"

#include <stdbool.h>

enum { MMPDE_MAX_TERMS = 12 };

/* Piecewise polynomials on a line. In cell j, with z = 2 (x - x[j])/widths[j] - 1 in [-1, 1],
 *
 *     field f = sum over n < terms of values[(f*terms + n)*stride + j] P_n(z),
 *
 * P_n being Legendre's polynomials. The widths carry the mesh: x runs out of digits in a narrow
 * peak, so distances are sums of widths and never differences of x. */
struct mmpde_line {
    int cells, terms, stride;
    /* [cells + 1]. A periodic mesh spans one period from any x[0], so x may lie outside the
     * domain and is wrapped into it for kernels and reports. */
    const double *x;
    const double *widths; /* [cells] */
    const double *values;
    const double *rates; /* u_t at fixed x, laid out likewise; NULL unless the task wants it */
    /* Where the method's own unknowns are. Errors, extremes and profiles use only those places. */
    enum { MMPDE_KNOWN_EVERYWHERE, MMPDE_KNOWN_AT_NODES, MMPDE_KNOWN_AT_CENTRES } known;
};

/* Linear elements on triangles. */
struct mmpde_plane {
    int nodes, triangles;
    const double *x, *y;  /* [nodes] */
    const int *corners;   /* [triangles][3], anticlockwise */
    const double *values; /* [field][nodes] */
    const double *rates;  /* as for a line */
};

struct mmpde_solution {
    double t;
    double s;       /* Sundman time, from 0; t - start for a method without the transform */
    double elapsed; /* time since the last step began, to full relative precision */
    bool at_end;    /* t is the end time */
    const double *scalars, *scalar_rates;
    const struct mmpde_line *line; /* one of these two, or neither for scalars alone */
    const struct mmpde_plane *plane;
};

static inline int mmpde_solution_cells(const struct mmpde_solution *solution) {
    return solution->line    ? solution->line->cells
           : solution->plane ? solution->plane->triangles
                             : 0;
}

/* The values of all the fields, for a method that holds one at each node, or in each cell. */
static inline long mmpde_pointwise_unknowns(const struct mmpde_model *model,
                                            const struct mmpde_solution *solution) {
    const struct mmpde_line *line = solution->line;
    const bool last_node =
        line && line->known == MMPDE_KNOWN_AT_NODES && model->geometry != MMPDE_GEOMETRY_PERIODIC;
    const long places = line              ? line->cells + last_node
                        : solution->plane ? solution->plane->nodes
                                          : 0;
    return places * model->field_count;
}

#endif
