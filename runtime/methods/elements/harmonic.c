/* The motion in the plane where the problem names no monitor, made to keep triangles valid. Nodes
 * slide along the boundary so that its sides keep their proportions. Inside, each component of the
 * velocity solves div(stiffness grad v) = 0, where a triangle stiffens as it loses its shape. */
#include "methods/elements/state.h"

#include <string.h>

static void assemble(struct mmpde_elements *elements, const double *x) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double *stiffness = elements->stiffness;
    for (int e = 0; e < mesh->count; e++) {
        const double loss = elements->first_shapes[e] / mmpde_elements_shape(mesh, x, e);
        stiffness[3 * e] = stiffness[3 * e + 1] = stiffness[3 * e + 2] = loss * loss;
    }
    mmpde_simplices_assemble(mesh,
                             &(struct mmpde_bilinear_form){.stiffness = {stiffness, stiffness}},
                             &elements->laplacian);
    memcpy(elements->monitor_flow.stiffness.values, elements->laplacian.values,
           (size_t)mesh->pattern.entries * sizeof(double));
    mmpde_simplices_isolate_front(mesh, &elements->monitor_flow.stiffness);
}

/* How fast a side lengthens under a velocity. */
static double stretch_of(const struct mmpde_simplices *mesh, const struct mmpde_boundary_side *side,
                         const double *velocity) {
    const double *v[2] = {velocity + side->nodes[0], velocity + side->nodes[1]};
    return (side->normal[0] * (v[1][mesh->nodes] - v[0][mesh->nodes]) -
            side->normal[1] * (*v[1] - *v[0])) /
           hypot(side->normal[0], side->normal[1]);
}

static double first_length(const struct mmpde_elements *elements,
                           const struct mmpde_boundary_side *side) {
    const double *x = elements->first_positions;
    const double *y = x + elements->mesh.nodes;
    return hypot(x[side->nodes[1]] - x[side->nodes[0]], y[side->nodes[1]] - y[side->nodes[0]]);
}

/* Sets the velocity on one closed curve, of `count` sides in order. A side that has lost its share
 * at a kink regains it in about the time that the front takes to advance by one side. */
static void slide(const struct mmpde_elements *elements, const struct mmpde_boundary_side *sides,
                  int count, double *velocity) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double *front = elements->mass_flow.velocity;
    double *slips = elements->slips;
    double length = 0;
    double first = 0;
    double stretch = 0;
    double sweep = 0;
    for (int s = 0; s < count; s++) {
        const int node = sides[s].nodes[0];
        length += hypot(sides[s].normal[0], sides[s].normal[1]);
        first += first_length(elements, &sides[s]);
        stretch += stretch_of(mesh, &sides[s], front);
        sweep += sides[s].normal[0] * front[node] + sides[s].normal[1] * front[mesh->nodes + node];
    }
    const double restoring_rate = fabs(sweep) * count / (length * length);
    double slip = 0;
    double mean = 0;
    for (int s = 0; s < count; s++) {
        const double share = first_length(elements, &sides[s]) / first;
        slips[s] = slip;
        mean += slip / count;
        slip += share * stretch - stretch_of(mesh, &sides[s], front) +
                restoring_rate * (share * length - hypot(sides[s].normal[0], sides[s].normal[1]));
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

bool mmpde_elements_move_harmonically(struct mmpde_elements *elements, const double *x,
                                      double *velocity) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_boundary_side *sides = mesh->sides;
    double *load = elements->boundary_load;
    memset(velocity, 0, (size_t)elements->positions * sizeof *velocity);
    for (int first = 0, s = 0; s < mesh->side_count; s++) {
        if (sides[s].nodes[1] == sides[first].nodes[0]) {
            slide(elements, sides + first, s + 1 - first, velocity);
            first = s + 1;
        }
    }
    assemble(elements, x);
    for (int first = 0; first < elements->positions; first += mesh->nodes) {
        double *inner = elements->monitor_flow.velocity + first;
        mmpde_sparse_multiply(&elements->laplacian, velocity + first, load);
        mmpde_simplices_zero_front(mesh, load);
        if (!mmpde_sparse_solve_definite(&elements->monitor_flow.stiffness, load, inner)) {
            return false;
        }
        for (int i = 0; i < mesh->nodes; i++) {
            velocity[first + i] -= inner[i];
        }
    }
    return true;
}
