/* The polynomials of one cell, in theta from 0 to 1.
 *
 * With k collocation points, a field with m unknowns at each node (its value and m - 1
 * derivatives) has k + m shapes. Their coefficients are, in order,
 *
 *     u, h u_x, ... at the left node;  the rise of u, h u_x, ... at the right node;  k - m bubbles.
 *
 * Shape 0 is the constant 1, so that derivatives come from differences within the cell. */
#ifndef MMPDE_METHODS_COLLOCATION_SPACE_BASIS_H
#define MMPDE_METHODS_COLLOCATION_SPACE_BASIS_H

#include "mmpde/model.h"
#include "solution/solution.h"

enum {
    MMPDE_MAX_POINTS = 8,
    MMPDE_LEAST_NODAL = 2,
    MMPDE_BASES = MMPDE_MAX_ORDER - MMPDE_LEAST_NODAL + 1,
    MMPDE_DERIVATIVES = MMPDE_MAX_ORDER + 2
};

struct mmpde_basis {
    int nodal, terms;                                /* m and k + m; terms is 0 if unused */
    double series[MMPDE_MAX_TERMS][MMPDE_MAX_TERMS]; /* [Legendre degree][shape] */
    /* The coefficients of du/dtheta and of theta du/dtheta, from those of u. */
    double shift[MMPDE_MAX_TERMS][MMPDE_MAX_TERMS], stretch[MMPDE_MAX_TERMS][MMPDE_MAX_TERMS];
    double heights[MMPDE_MAX_ORDER]; /* the height of each nodal shape */
};

/* The shapes' derivatives in theta at some points. */
struct mmpde_stencil {
    int points;
    double theta[MMPDE_MAX_POINTS + 1];
    double shapes[MMPDE_BASES][MMPDE_DERIVATIVES][MMPDE_MAX_POINTS + 1][MMPDE_MAX_TERMS];
};

void mmpde_basis_init(struct mmpde_basis *basis, int points, int nodal);
/* Given the nodal coefficients in c, sets its bubbles so that the polynomial has the same lowest
 * Legendre coefficients as `series`: the same mean, among them. */
void mmpde_basis_fit_bubbles(const struct mmpde_basis *basis, const double *series, double *c);
/* Fills in the shapes, up to that derivative, at the stencil's theta. */
void mmpde_stencil_fill(struct mmpde_stencil *stencil, const struct mmpde_basis *bases,
                        int highest);

#endif
