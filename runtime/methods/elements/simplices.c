/* Quadrature and assembly. The rules are Gauss's of two points and Strang and Fix's of three; in
 * both, a hat function has one value at the nearest point and another at the rest. Each loop is
 * compiled once for intervals and once for triangles. */
#include "methods/elements/simplices.h"

#include "core/simd.h"
#include "mesh/triangulation.h"

#include <string.h>

static const double far_value[3] = {0, 0.21132486540518712, 1.0 / 6};
static const double near_excess[3] = {0, 0.57735026918962576, 0.5}; /* over the far value */

#define FOR_DIMENSION(mesh, function, ...)                                                         \
    ((mesh)->dimension == 1 ? function(1, mesh, __VA_ARGS__) : function(2, mesh, __VA_ARGS__))

/* Lists a closed curve of the boundary from one of its sides, and marks them in `twins`. */
static void follow_boundary(struct mmpde_simplices *mesh, int *twins, int side) {
    enum { LISTED = -2 };
    while (twins[side] != LISTED) {
        twins[side] = LISTED;
        mesh->sides[mesh->side_count++] = (struct mmpde_boundary_side){
            .nodes = {mesh->corners[side], mesh->corners[mmpde_next_side(side)]},
            .element = side / 3,
            .free = true};
        side = mmpde_next_side(side);
        while (twins[side] >= 0) {
            side = mmpde_next_side(twins[side]);
        }
    }
}

static bool find_sides(struct mmpde_simplices *mesh, struct mmpde_pool *pool) {
    const struct mmpde_triangulation triangles = {
        .nodes = mesh->nodes, .triangles = mesh->count, .corners = mesh->corners};
    struct mmpde_pool scratch = {0};
    int overlap = -1;
    int count = 0;
    int *twins = mmpde_twin_sides(&triangles, &overlap, &scratch);
    for (int side = 0; twins && side < 3 * mesh->count; side++) {
        count += twins[side] < 0;
    }
    mesh->sides = mmpde_pool_take(pool, count, sizeof *mesh->sides);
    const bool found = count > 0 && mesh->sides && overlap < 0;
    for (int side = 0; found && side < 3 * mesh->count; side++) {
        if (twins[side] < 0) {
            follow_boundary(mesh, twins, side);
        }
    }
    mmpde_pool_release(&scratch);
    return found;
}

static bool find_ends(struct mmpde_simplices *mesh, struct mmpde_pool *pool) {
    mesh->side_count = 2;
    mesh->sides = mmpde_pool_take(pool, 2, sizeof *mesh->sides);
    for (int side = 0; mesh->sides && side < 2; side++) {
        mesh->sides[side] =
            (struct mmpde_boundary_side){.nodes = {side * mesh->count, side * mesh->count},
                                         .element = side * (mesh->count - 1),
                                         .free = mesh->problem->kinds[side] == MMPDE_END_FREE};
    }
    return mesh->sides != NULL;
}

bool mmpde_simplices_init(struct mmpde_simplices *mesh, struct mmpde_pool *pool) {
    mesh->per = mesh->dimension + 1;
    mesh->gradients = mmpde_pool_doubles(pool, mesh->count * mesh->per * mesh->dimension);
    mesh->weights = mmpde_pool_doubles(pool, mesh->count * mesh->per);
    return (mesh->dimension == 1 ? find_ends : find_sides)(mesh, pool) &&
           mmpde_pattern_init(&mesh->pattern, mesh->nodes, mesh->count, mesh->per, mesh->corners,
                              pool);
}

MMPDE_INLINE void values_in(const int d, const struct mmpde_simplices *mesh, const double *nodal,
                            double offset, double *values) {
    for (int first = 0; first < mesh->count * (d + 1); first += d + 1) {
        double sum = 0;
        for (int c = 0; c <= d; c++) {
            sum += nodal[mesh->corners[first + c]];
        }
        for (int c = 0; c <= d; c++) {
            values[first + c] =
                offset + (far_value[d] * sum + near_excess[d] * nodal[mesh->corners[first + c]]);
        }
    }
    for (int k = 0; k < mesh->side_count; k++) {
        const int *nodes = mesh->sides[k].nodes;
        values[mesh->count * (d + 1) + k] = offset + (nodal[nodes[0]] + nodal[nodes[1]]) / 2;
    }
}

void mmpde_simplices_values(const struct mmpde_simplices *mesh, const double *nodal,
                            double *values) {
    FOR_DIMENSION(mesh, values_in, nodal, 0, values);
}

static bool place_intervals(struct mmpde_simplices *mesh, const double *x, const double *at) {
    bool upright = true;
    for (int e = 0; e < mesh->count; e++) {
        const double width = x[e + 1] - x[e];
        upright &= width > 0;
        for (int c = 0; c < 2; c++) {
            mesh->gradients[2 * e + c] = (2 * c - 1) / width;
            mesh->weights[2 * e + c] =
                mmpde_radial_weight(mesh->problem->task->dimension, at[2 * e + c]) * width / 2;
        }
    }
    for (int side = 0; side < 2; side++) {
        mesh->sides[side].normal[0] =
            (2 * side - 1) *
            mmpde_radial_weight(mesh->problem->task->dimension, at[2 * mesh->count + side]);
    }
    return upright;
}

static bool place_triangles(struct mmpde_simplices *mesh, const double *x, const double *y) {
    bool upright = true;
    for (int first = 0; first < 3 * mesh->count; first += 3) {
        const int *corners = mesh->corners + first;
        const double twice = mmpde_twice_area(x, y, corners[0], corners[1], corners[2]);
        const double inverse = 1 / twice;
        upright &= twice > 0;
        for (int c = 0; c < 3; c++) {
            const int a = corners[(c + 1) % 3];
            const int b = corners[(c + 2) % 3];
            mesh->gradients[2 * (first + c)] = (y[a] - y[b]) * inverse;
            mesh->gradients[2 * (first + c) + 1] = (x[b] - x[a]) * inverse;
            mesh->weights[first + c] = twice / 6;
        }
    }
    for (int k = 0; k < mesh->side_count; k++) {
        struct mmpde_boundary_side *side = &mesh->sides[k];
        side->normal[0] = y[side->nodes[1]] - y[side->nodes[0]];
        side->normal[1] = x[side->nodes[0]] - x[side->nodes[1]];
    }
    return upright;
}

bool mmpde_simplices_place(struct mmpde_simplices *mesh, const double *x, double *const *at) {
    for (int k = 0; k < mesh->dimension; k++) {
        FOR_DIMENSION(mesh, values_in, x + k * mesh->nodes, mesh->origin[k], at[k]);
    }
    return mesh->dimension == 1 ? place_intervals(mesh, x, at[0])
                                : place_triangles(mesh, x, x + mesh->nodes);
}

MMPDE_INLINE void gradient_in(const int d, const struct mmpde_simplices *mesh, const double *nodal,
                              double *const *gradient) {
    for (int first = 0; first < mesh->count * (d + 1); first += d + 1) {
        const double base = nodal[mesh->corners[first]];
        for (int k = 0; k < d; k++) {
            double slope = 0;
            for (int c = 1; c <= d; c++) {
                slope +=
                    (nodal[mesh->corners[first + c]] - base) * mesh->gradients[(first + c) * d + k];
            }
            for (int c = 0; c <= d; c++) {
                gradient[k][first + c] = slope;
            }
        }
    }
    for (int side = 0; side < mesh->side_count; side++) {
        for (int k = 0; k < d; k++) {
            gradient[k][mesh->count * (d + 1) + side] =
                gradient[k][mesh->sides[side].element * (d + 1)];
        }
    }
}

void mmpde_simplices_gradient(const struct mmpde_simplices *mesh, const double *nodal,
                              double *const *gradient) {
    FOR_DIMENSION(mesh, gradient_in, nodal, gradient);
}

/* The integral over an element, and where `moments` is not NULL those against its hat functions. */
MMPDE_INLINE double integrate(const int d, const struct mmpde_simplices *mesh, int first,
                              const double *values, double *moments) {
    double shares[3] = {0, 0, 0};
    for (int q = 0; values && q <= d; q++) {
        shares[q] = mesh->weights[first + q] * values[first + q];
    }
    const double total = shares[0] + shares[1] + shares[2];
    for (int c = 0; moments && c <= d; c++) {
        moments[c] = far_value[d] * total + near_excess[d] * shares[c];
    }
    return total;
}

MMPDE_INLINE void load_in(const int d, const struct mmpde_simplices *mesh, const double *density,
                          const double *const *flux, double *load) {
    for (int first = 0; first < mesh->count * (d + 1); first += d + 1) {
        double moments[3];
        integrate(d, mesh, first, density, moments);
        for (int k = 0; flux && k < d; k++) {
            const double total = integrate(d, mesh, first, flux[k], NULL);
            for (int c = 0; c <= d; c++) {
                moments[c] += total * mesh->gradients[(first + c) * d + k];
            }
        }
        for (int c = 0; c <= d; c++) {
            load[mesh->corners[first + c]] += moments[c];
        }
    }
}

void mmpde_simplices_load(const struct mmpde_simplices *mesh, const double *density,
                          const double *const *flux, double *load) {
    memset(load, 0, (size_t)mesh->nodes * sizeof *load);
    FOR_DIMENSION(mesh, load_in, density, flux, load);
}

MMPDE_INLINE void add_mass(const int d, const struct mmpde_simplices *mesh, int first,
                           const double *mass, double local[3][3]) {
    double moments[3];
    integrate(d, mesh, first, mass, moments);
    for (int i = 0; i <= d; i++) {
        const double share = near_excess[d] * mesh->weights[first + i] * mass[first + i];
        for (int j = 0; j <= d; j++) {
            local[i][j] +=
                far_value[d] * (moments[j] + share) + (i == j ? near_excess[d] * share : 0);
        }
    }
}

MMPDE_INLINE void assemble_in(const int d, const struct mmpde_simplices *mesh,
                              const struct mmpde_bilinear_form *form, double *values) {
    for (int first = 0; first < mesh->count * (d + 1); first += d + 1) {
        const double *gradients = mesh->gradients + first * d;
        double local[3][3] = {{0}};
        if (form->mass) {
            add_mass(d, mesh, first, form->mass, local);
        }
        for (int k = 0; k < d; k++) {
            double drift[3];
            integrate(d, mesh, first, form->drift[k], drift);
            const double stiffness = integrate(d, mesh, first, form->stiffness[k], NULL);
            for (int i = 0; i <= d; i++) {
                for (int j = 0; j <= d; j++) {
                    local[i][j] +=
                        (drift[i] + stiffness * gradients[i * d + k]) * gradients[j * d + k];
                }
            }
        }
        const int *slots = mesh->pattern.slots + first * (d + 1);
        for (int i = 0; i <= d; i++) {
            for (int j = 0; j <= d; j++) {
                values[slots[i * (d + 1) + j]] += local[i][j];
            }
        }
    }
}

void mmpde_simplices_assemble(const struct mmpde_simplices *mesh,
                              const struct mmpde_bilinear_form *form, struct mmpde_sparse *matrix) {
    mmpde_sparse_clear(matrix);
    FOR_DIMENSION(mesh, assemble_in, form, matrix->values);
}

void mmpde_simplices_isolate_front(const struct mmpde_simplices *mesh,
                                   struct mmpde_sparse *matrix) {
    for (int k = 0; k < mesh->side_count; k++) {
        if (mesh->sides[k].free) {
            mmpde_sparse_isolate(matrix, mesh->sides[k].nodes[0]);
        }
    }
}

void mmpde_simplices_zero_front(const struct mmpde_simplices *mesh, double *nodal) {
    for (int k = 0; k < mesh->side_count; k++) {
        if (mesh->sides[k].free) {
            nodal[mesh->sides[k].nodes[0]] = 0;
        }
    }
}
