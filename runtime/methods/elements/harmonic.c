/* The motion in the plane where the problem names no monitor, made to keep triangles valid. Nodes
 * slide along the boundary so that its sides keep their proportions, and the inner velocity is
 * harmonic on the first mesh. The mesh is then a discrete harmonic map of the first, which does not
 * fold while the region is convex (Tutte), as supports tend to become. */
#include "methods/elements/state.h"

#include <math.h>
#include <string.h>

bool mmpde_elements_start_harmonic(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_bilinear_form laplacian = {.stiffness = {elements->ones, elements->ones}};
    mmpde_simplices_assemble(mesh, &laplacian, &elements->laplacian);
    mmpde_simplices_assemble(mesh, &laplacian, &elements->inner_laplacian);
    mmpde_simplices_isolate_front(mesh, &elements->inner_laplacian);
    return mmpde_sparse_factor(&elements->inner_laplacian, true);
}

/* How fast a side lengthens under a velocity. */
static double stretch_of(const struct mmpde_simplices *mesh, const struct mmpde_boundary_side *side,
                         const double *velocity) {
    const double *v[2] = {velocity + side->nodes[0], velocity + side->nodes[1]};
    return (side->normal[0] * (v[1][mesh->nodes] - v[0][mesh->nodes]) -
            side->normal[1] * (*v[1] - *v[0])) /
           hypot(side->normal[0], side->normal[1]);
}

/* Sets the velocity on one closed curve, of `count` sides in order. `slips` is scratch. */
static void slide(const struct mmpde_simplices *mesh, const struct mmpde_boundary_side *sides,
                  int count, const double *front, double *slips, double *velocity) {
    double length = 0;
    double stretch = 0;
    for (int s = 0; s < count; s++) {
        length += hypot(sides[s].normal[0], sides[s].normal[1]);
        stretch += stretch_of(mesh, &sides[s], front);
    }
    double slip = 0;
    double mean = 0;
    for (int s = 0; s < count; s++) {
        slips[s] = slip;
        mean += slip / count;
        slip += stretch / length * hypot(sides[s].normal[0], sides[s].normal[1]) -
                stretch_of(mesh, &sides[s], front);
    }
    for (int s = 0; s < count; s++) {
        const double *before = sides[(s + count - 1) % count].normal;
        const double normal[2] = {before[0] + sides[s].normal[0], before[1] + sides[s].normal[1]};
        const double along = (slips[s] - mean) / hypot(normal[0], normal[1]);
        const int node = sides[s].nodes[0];
        velocity[node] = front[node] - along * normal[1];
        velocity[mesh->nodes + node] = front[mesh->nodes + node] + along * normal[0];
    }
}

void mmpde_elements_move_harmonically(struct mmpde_elements *elements, double *velocity) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_boundary_side *sides = mesh->sides;
    double *pull = elements->node_work[0];
    memset(velocity, 0, (size_t)elements->positions * sizeof *velocity);
    for (int first = 0, s = 0; s < mesh->side_count; s++) {
        if (sides[s].nodes[1] == sides[first].nodes[0]) {
            slide(mesh, sides + first, s + 1 - first, elements->mass_flow.velocity,
                  elements->point_work[0], velocity);
            first = s + 1;
        }
    }
    for (double *v = velocity; v < velocity + elements->positions; v += mesh->nodes) {
        mmpde_sparse_multiply(&elements->laplacian, v, pull);
        mmpde_simplices_zero_front(mesh, pull);
        mmpde_sparse_solve(&elements->inner_laplacian, pull);
        for (int i = 0; i < mesh->nodes; i++) {
            v[i] -= pull[i];
        }
    }
}
