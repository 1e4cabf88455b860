/* The preconditioner of implicit steps.
 *
 * What is stiff is the diffusion of e = du - grad(u) . dx, the change of u at a fixed place. With
 * M the mass matrix and A the diffusion's, and without the mesh's response to e,
 *
 *     dx = b_x/cj,    (cj M + A) du = M b_u + A (grad(u) . dx).
 *
 * With update = recovery there is only the first of these. */
#include "methods/elements/state.h"

#include <math.h>

/* The mean about each node. */
static void find_nodal_gradient(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double *volumes = elements->node_work[0];
    mmpde_simplices_load(mesh, elements->ones, NULL, volumes);
    for (int k = 0; k < mesh->dimension; k++) {
        double *slopes = elements->nodal_gradient + k * mesh->nodes;
        mmpde_simplices_load(mesh, elements->points.at[MMPDE_AT_UX + k], NULL, slopes);
        for (int i = 0; i < mesh->nodes; i++) {
            slopes[i] /= volumes[i];
        }
    }
}

/* The part of -partial that damps, or NULL. */
static const double *damping(int count, const double *partial, double *room) {
    for (int p = 0; partial && p < count; p++) {
        room[p] = partial[p] < 0 && isfinite(partial[p]) ? -partial[p] : 0;
    }
    return partial ? room : NULL;
}

bool mmpde_elements_factor(struct mmpde_free_scheme *scheme, double cj) {
    struct mmpde_elements *elements = mmpde_elements_of(scheme);
    const struct mmpde_simplices *mesh = &elements->mesh;
    const int count = mesh->count * mesh->per;
    elements->cj = cj;
    if (elements->recovery) {
        return true;
    }
    mmpde_call_partials(&elements->flux, count);
    mmpde_call_partials(&elements->source, count);
    struct mmpde_bilinear_form form = {
        .mass = damping(count, mmpde_partial_by(&elements->source, 0, MMPDE_AT_U),
                        elements->point_work[2])};
    for (int k = 0; k < mesh->dimension; k++) {
        form.stiffness[k] = damping(count, mmpde_partial_by(&elements->flux, k, MMPDE_AT_UX + k),
                                    elements->point_work[k]);
    }
    mmpde_simplices_assemble(mesh, &form, &elements->diffusion);
    for (int entry = 0; entry < mesh->pattern.entries; entry++) {
        elements->implicit.values[entry] =
            cj * elements->mass.values[entry] + elements->diffusion.values[entry];
    }
    mmpde_simplices_isolate_front(mesh, &elements->implicit);
    find_nodal_gradient(elements);
    return mmpde_sparse_factor(&elements->implicit, true);
}

void mmpde_elements_solve(struct mmpde_free_scheme *scheme, double *b) {
    struct mmpde_elements *elements = mmpde_elements_of(scheme);
    const struct mmpde_simplices *mesh = &elements->mesh;
    for (int i = 0; i < (elements->recovery ? scheme->base.size : elements->positions); i++) {
        b[i] /= elements->cj;
    }
    if (elements->recovery) {
        return;
    }
    double *u = b + elements->positions;
    double *carried = elements->node_work[0];
    double *diffused = elements->node_work[1];
    double *weighed = elements->node_work[2];
    for (int i = 0; i < mesh->nodes; i++) {
        carried[i] = 0;
        for (int k = i; k < elements->positions; k += mesh->nodes) {
            carried[i] += elements->nodal_gradient[k] * b[k];
        }
    }
    mmpde_sparse_multiply(&elements->diffusion, carried, diffused);
    mmpde_sparse_multiply(&elements->mass, u, weighed);
    for (int i = 0; i < mesh->nodes; i++) {
        u[i] = weighed[i] + diffused[i];
    }
    mmpde_simplices_zero_front(mesh, u);
    mmpde_sparse_solve(&elements->implicit, u);
}
