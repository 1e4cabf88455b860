/* The conservation-based scheme of Baines and Sarahs, "A moving-mesh finite difference scheme that
 * preserves scaling symmetry", on a staggered mesh.
 *
 * Each cell keeps its share of the mass, so u = mass/volume at a marker inside it. Each node moves
 * with the velocity flux/u, taken from the difference of the pressure u^power between the markers
 * beside it. A cell that shrinks pushes back without bound, so the mesh cannot tangle.
 *
 * Positions are x = centre + dilation(t) xi, where the dilation is that of a similarity solution.
 * Such a solution is at rest in xi, and any time step carries it exactly. The unknowns are
 *
 *     y = [the cells' widths in xi | xi of the anchor | the mass over its first value]. */
#ifndef MMPDE_METHODS_LAGRANGIAN_CELLS_H
#define MMPDE_METHODS_LAGRANGIAN_CELLS_H

#include "methods/free/polyline.h"
#include "methods/free/scheme.h"

struct mmpde_cells {
    struct mmpde_free_scheme scheme;
    int n;
    double centre; /* the fixed end, or the middle of the first support */
    int anchor;    /* the node from which widths are summed: the fixed end, or 0 */
    /* dilation = (1 + expansion age/beta)^beta */
    double expansion, beta;

    /* Fixed by the layout. */
    double *masses;       /* [n]: the data at the marker times the volume */
    double *true_masses;  /* [n]: the integrals of the data */
    double *markers;      /* [n]: as fractions of the cells' widths */
    double front_gain[2]; /* the pressure's slope at a free end, over that of the last chord */
    double *bends[2];     /* [side][n + 1]: see mmpde_cells_nodal_values */
    double total_mass;

    /* At the latest evaluation. */
    double age, dilation, growth;             /* growth is the mass over its first value */
    double *x;                                /* [n + 1], from the centre */
    double *widths, *volumes, *u, *pressures; /* [n] */
    double *node_pressures, *slopes;          /* [n + 1]: linear between the markers */
    double *leaks;      /* [n + 1]: the mass that passes each moving node, per unit time */
    double *biases;     /* [n + 1]: the u that passes it, over the u there */
    double *velocities; /* [n + 1] */
    double mass_rate;
    struct mmpde_points nodes, inside; /* the latter at the markers */
    struct mmpde_call velocity, source;

    double *bands[3]; /* [n + 1]: the factors of the Jacobian in the nodes' positions */
    double *base_velocities, *base_widths; /* while the Jacobian is differenced */
    double *shifts;                        /* [n + 1]: of the nodes, in a solve */
    struct mmpde_polyline polyline;
};

/* Places the cells and samples the data: fills the fixed members, and the initial y. */
bool mmpde_cells_lay_out(struct mmpde_cells *cells);

/* The n + 1 positions, from the anchor's and the widths. */
void mmpde_cells_sum_widths(const struct mmpde_cells *cells, double anchor, const double *widths,
                            double *x);
/* Takes the mesh from y. Returns false where a width or the mass is not positive. */
bool mmpde_cells_place(struct mmpde_cells *cells, const struct mmpde_state *state);
/* From x, the widths and the growth, finds u, the pressures and their slopes. */
bool mmpde_cells_find_pressures(struct mmpde_cells *cells);
/* From those, finds the velocities; the leaks and the mass rate too, unless they are `frozen`. */
void mmpde_cells_find_velocities(struct mmpde_cells *cells, bool frozen);
/* From the pressures. */
void mmpde_cells_nodal_values(const struct mmpde_cells *cells, double *u);
/* u_t at the nodes, from the velocities. */
void mmpde_cells_nodal_rates(struct mmpde_cells *cells, double *rates);

/* Simpson's rule for the integral of r^(d - 1) over a cell that starts at r. */
double mmpde_cells_volume(double d, double r, double width);

#endif
