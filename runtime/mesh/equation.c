/* The rows of the mesh equation, their derivatives, and the weights that balance them. */
#include "mesh/equation.h"

#include <math.h>

#include "core/simd.h"
#include "mesh/smoothing.h"

bool mmpde_mesh_equation_init(struct mmpde_mesh_equation *mesh, int cells,
                              struct mmpde_pool *pool) {
    mesh->cells = cells;
    mesh->weights = mmpde_pool_doubles(pool, cells);
    mesh->holds = mmpde_pool_doubles(pool, cells);
    mesh->monitor = mmpde_pool_doubles(pool, cells + MMPDE_LANES);
    mesh->smoothed = mmpde_pool_doubles(pool, cells);
    for (int j = 0; !pool->failed && j < cells; j++) {
        mesh->weights[j] = 1;
    }
    return !pool->failed;
}

MMPDE_VECTORISED void mmpde_mesh_equation_smooth(struct mmpde_mesh_equation *mesh,
                                                 const double *widths) {
    mmpde_smooth_implicitly(mesh->sigma, mesh->periodic, mesh->cells, mesh->monitor,
                            mesh->smoothed);
    double total = 0;
    for (int j = 0; j < mesh->cells; j++) {
        total += mesh->weights[j] * mesh->smoothed[j] * widths[j];
    }
    mesh->mean = total / mesh->cells;
}

MMPDE_VECTORISED void mmpde_mesh_equation_rows(const struct mmpde_mesh_equation *mesh,
                                               const double *widths, const double *rates,
                                               double *restrict rows) {
    const double by_density = mesh->mmpde == 4 ? mesh->lag : 0;
    const double plain = mesh->lag - by_density;
    const double unit = 1 / mesh->mean;
    for (int j = 0; j < mesh->cells; j++) {
        const double density = mesh->weights[j] * mesh->smoothed[j] * unit;
        const double free = (plain + by_density * density) * rates[j] + (density * widths[j] - 1);
        rows[j] = mesh->holds[j] != 0 ? mesh->holds[j] * rates[j] : free;
    }
}

struct mmpde_mesh_row mmpde_mesh_equation_linearise(const struct mmpde_mesh_equation *mesh,
                                                    int cell, double width, double rate) {
    const double density = mesh->weights[cell] * mesh->smoothed[cell] / mesh->mean;
    const double mass = density * width;
    if (mesh->holds[cell] != 0) {
        return (struct mmpde_mesh_row){.by_rate = mesh->holds[cell]};
    }
    if (mesh->mmpde == 4) {
        const double by_rate = mesh->lag * density;
        return (struct mmpde_mesh_row){by_rate, mass, -1, mass + by_rate * rate};
    }
    return (struct mmpde_mesh_row){mesh->lag, mass, -1, mass};
}

void mmpde_mesh_equation_balance(struct mmpde_mesh_equation *mesh, const double *widths,
                                 const double *rates) {
    int peak = 0;
    for (int j = 0; j < mesh->cells; j++) {
        peak = mesh->smoothed[j] > mesh->smoothed[peak] ? j : peak;
    }
    const double mean = mesh->smoothed[peak] * widths[peak];
    for (int j = 0; j < mesh->cells; j++) {
        const double drag = mesh->lag * rates[j] / (mesh->mmpde == 4 ? widths[j] : 1);
        const double held = fmax(-0.5, fmin(drag, 0.5));
        const double mass = mesh->mmpde == 4 ? 1 / (1 + held) : 1 - held;
        mesh->weights[j] = mean * mass / (mesh->smoothed[j] * widths[j]);
    }
    mmpde_mesh_equation_smooth(mesh, widths);
}
