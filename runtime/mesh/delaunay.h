/* A triangulation that grows point by point inside a fixed boundary, and is kept Delaunay. */
#ifndef MMPDE_MESH_DELAUNAY_H
#define MMPDE_MESH_DELAUNAY_H

#include "mesh/triangulation.h"

struct mmpde_delaunay {
    struct mmpde_triangulation *mesh;
    int boundary; /* the nodes before this one are the boundary's */
    int capacity; /* of nodes */
    int *twins;   /* [side], as from mmpde_twin_sides */
    int recent;   /* the triangle at which a search starts */
};

/* Starts from a mesh that holds only its boundary's nodes, anticlockwise and star-shaped about
 * the origin, in arrays of `capacity`. The origin becomes a node. False where memory ran out. */
bool mmpde_delaunay_start(struct mmpde_delaunay *delaunay, struct mmpde_triangulation *mesh,
                          int capacity, struct mmpde_pool *pool);
/* Adds a node, unless it is outside, or nearer than `clearance` to another or to the boundary. */
void mmpde_delaunay_offer(struct mmpde_delaunay *delaunay, double x, double y, double clearance);
/* Moves the inner nodes towards the centres of their neighbours. False where memory ran out. */
bool mmpde_delaunay_smooth(struct mmpde_delaunay *delaunay, int rounds);

#endif
