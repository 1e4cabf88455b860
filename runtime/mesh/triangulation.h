/* Triangulations of a region of the plane: made for a star-shaped region, or read from Gmsh. */
#ifndef MMPDE_MESH_TRIANGULATION_H
#define MMPDE_MESH_TRIANGULATION_H

#include "core/notes.h"
#include "core/pool.h"

#include <stdio.h>

enum { MMPDE_MAX_TRIANGLES = 4000000 };

struct mmpde_triangulation {
    int nodes, triangles;
    double *x, *y; /* [nodes] */
    int *corners;  /* [triangles][3], anticlockwise */
};

/* The region of the points that are nearer to the origin than radius(context, their angle). */
struct mmpde_star {
    double (*radius)(void *context, double angle);
    void *context;
};

/* Nearly equilateral triangles of nearly one size, and roughly as many as `wanted`. */
bool mmpde_triangulate_star(struct mmpde_triangulation *mesh, const struct mmpde_star *star,
                            int wanted, struct mmpde_pool *pool, struct mmpde_notes *notes);

/* Reads the triangles of an ASCII Gmsh file of format 2 or 4.1, and checks that they make one
 * region. Messages give `name` and the line. */
bool mmpde_read_gmsh(struct mmpde_triangulation *mesh, FILE *file, const char *name,
                     struct mmpde_pool *pool, struct mmpde_notes *notes);

/* Side k = 3 t + c of triangle t runs from corners[k] to corners[mmpde_next_side(k)]. */
static inline int mmpde_next_side(int side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

/* Twice the area of the triangle of three nodes, positive where they run anticlockwise. */
static inline double mmpde_twice_area(const double *x, const double *y, int a, int b, int c) {
    return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
}

/* For each side, the side that runs the other way along it, or -1 on the boundary. `overlap` takes
 * a triangle that has a side in common with another on the same side of it, or -1. Returns NULL
 * where memory ran out. */
int *mmpde_twin_sides(const struct mmpde_triangulation *mesh, int *overlap,
                      struct mmpde_pool *pool);

/* Flips each inner side that joins two nodes of the boundary, where that gives both its triangles
 * a node inside. Returns false where memory ran out. */
bool mmpde_flip_ears(struct mmpde_triangulation *mesh);

#endif
