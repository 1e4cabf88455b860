/* The equation that moves a mesh, written for the cells' widths h. With M the cells' monitor,
 *
 *     (1 - sigma d^2) P = M,    m = w P h,    lag a h' + m/mean(m) = the same in every cell,
 *
 * where d^2 is the second difference, a = 1 for MMPDE6 and a = w P/mean(m) for MMPDE4. The
 * smoothing grades the cells around any narrow feature. The weights w are 1 in the papers; error
 * control sets them so that the mesh which it chose is the one that is kept. */
#ifndef MMPDE_MESH_EQUATION_H
#define MMPDE_MESH_EQUATION_H

#include "core/pool.h"

struct mmpde_mesh_equation {
    int cells;
    bool periodic;
    int mmpde; /* 4 or 6 */
    double sigma;
    double lag;
    double mean;      /* of m */
    double *holds;    /* where this is not 0, the cell's equation is holds h' = 0 instead */
    double *weights;  /* w */
    double *monitor;  /* M, filled by the caller */
    double *smoothed; /* P */
};

/* The partial derivatives of a cell's row. */
struct mmpde_mesh_row {
    double by_rate;     /* d/dh' */
    double by_width;    /* h d/dh */
    double by_common;   /* d/d(the value that all share) */
    double by_smoothed; /* P d/dP */
};

/* Makes room, and sets the weights to 1. */
bool mmpde_mesh_equation_init(struct mmpde_mesh_equation *mesh, int cells, struct mmpde_pool *pool);
/* Finds P and the mean of m. */
void mmpde_mesh_equation_smooth(struct mmpde_mesh_equation *mesh, const double *widths);
/* The left side of the equation, less 1. */
void mmpde_mesh_equation_rows(const struct mmpde_mesh_equation *mesh, const double *widths,
                              const double *rates, double *rows);
struct mmpde_mesh_row mmpde_mesh_equation_linearise(const struct mmpde_mesh_equation *mesh,
                                                    int cell, double width, double rate);
/* Sets the weights so that these widths and rates satisfy the equation, with mean(m) kept near
 * P h of the cell where P is largest. The lag is to be that for the new mean. */
void mmpde_mesh_equation_balance(struct mmpde_mesh_equation *mesh, const double *widths,
                                 const double *rates);

#endif
