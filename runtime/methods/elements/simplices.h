/* Linear finite elements on moving intervals or triangles.
 *
 * An element has as many quadrature points as corners, point q being nearest to corner q. The
 * points of element e are at e*per + q in a point array. After them comes one point in the middle
 * of each side of the boundary. */
#ifndef MMPDE_METHODS_ELEMENTS_SIMPLICES_H
#define MMPDE_METHODS_ELEMENTS_SIMPLICES_H

#include "linear/sparse.h"
#include "methods/free/diffusion.h"

/* On a line a side is an end, and both its nodes are the same. */
struct mmpde_boundary_side {
    int nodes[2];
    int element;
    bool free;
    double normal[2]; /* outward, and as long as the side's measure */
};

struct mmpde_simplices {
    const struct mmpde_diffusion *problem;
    int dimension, per; /* per = dimension + 1 */
    int nodes, count, side_count;
    int *corners;                      /* [count][per] */
    struct mmpde_boundary_side *sides; /* in order along each closed curve */
    double origin[2];                  /* from which positions are measured */
    struct mmpde_pattern pattern;

    /* Of the latest positions. */
    double *gradients; /* [count][per][dimension], of the corners' hat functions */
    double *weights;   /* [point] */
};

/* Completes a mesh that has its problem, dimension, nodes, count and corners. False where memory
 * ran out, or where the corners do not make a surface. */
bool mmpde_simplices_init(struct mmpde_simplices *mesh, struct mmpde_pool *pool);

static inline int mmpde_simplices_points(const struct mmpde_simplices *mesh) {
    return mesh->count * mesh->per + mesh->side_count;
}

/* Moves the mesh to x, which is [dimension][nodes], and gives the points' coordinates. Returns
 * false where an element has turned over. */
bool mmpde_simplices_place(struct mmpde_simplices *mesh, const double *x, double *const *at);
/* The values and the gradient, [dimension][point], of a function given at the nodes. */
void mmpde_simplices_values(const struct mmpde_simplices *mesh, const double *nodal,
                            double *values);
void mmpde_simplices_gradient(const struct mmpde_simplices *mesh, const double *nodal,
                              double *const *gradient);

/* load[i] = integral of w_i density + grad w_i . flux, with w_i the hat function of node i. Either
 * may be NULL. */
void mmpde_simplices_load(const struct mmpde_simplices *mesh, const double *density,
                          const double *const *flux, double *load);

/* Point arrays, any of which may be NULL, for the matrix whose entry (i, j) is the integral of
 *     w_i (mass w_j + drift . grad w_j) + sum over k of stiffness[k] (d w_i/d x_k) (d w_j/d x_k).
 */
struct mmpde_bilinear_form {
    const double *mass, *drift[2], *stiffness[2];
};

void mmpde_simplices_assemble(const struct mmpde_simplices *mesh,
                              const struct mmpde_bilinear_form *form, struct mmpde_sparse *matrix);
/* Takes the nodes of the free boundary out of a matrix, and zeroes them in a vector. */
void mmpde_simplices_isolate_front(const struct mmpde_simplices *mesh, struct mmpde_sparse *matrix);
void mmpde_simplices_zero_front(const struct mmpde_simplices *mesh, double *nodal);

#endif
