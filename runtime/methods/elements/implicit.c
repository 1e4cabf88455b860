/* The preconditioner of implicit steps.
 *
 * What is stiff is the diffusion of e = du - grad(u) . dx, the change of u at a fixed place. With
 * M the mass matrix and A the diffusion's, and without the mesh's response to e,
 *
 *     dx = b_x/cj,    (cj M + A) du = M b_u + A (grad(u) . dx).
 *
 * With update = recovery there is only the first of these. */
#include "methods/elements/state.h"

/* The mean about each node. */
static void find_nodal_gradient(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double *volumes = elements->volumes;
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

bool mmpde_elements_factor(void *self, double cj) {
    struct mmpde_elements *elements = self;
    const struct mmpde_simplices *mesh = &elements->mesh;
    const int count = mesh->count * mesh->per;

    if (elements->recovery) {
        return true;
    }
    mmpde_call_partials(&elements->flux, count);
    mmpde_call_partials(&elements->source, count);
    struct mmpde_bilinear_form form = {
        .mass = damping(count, mmpde_partial_by(&elements->source, 0, MMPDE_AT_U),
                        elements->damping[2])};
    for (int k = 0; k < mesh->dimension; k++) {
        form.stiffness[k] = damping(count, mmpde_partial_by(&elements->flux, k, MMPDE_AT_UX + k),
                                    elements->damping[k]);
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

void mmpde_elements_solve(void *self, double *b) {
    struct mmpde_elements *elements = self;
    const struct mmpde_simplices *mesh = &elements->mesh;
    for (int i = 0; i < (elements->recovery ? elements->scheme.base.size : elements->positions);
         i++) {
        b[i] /= elements->scheme.cj;
    }
    if (elements->recovery) {
        return;
    }
    double *u = b + elements->positions;
    double *advected = elements->advected;
    double *diffused = elements->diffused;
    double *load = elements->rate_load;
    for (int i = 0; i < mesh->nodes; i++) {
        advected[i] = 0;
        for (int k = i; k < elements->positions; k += mesh->nodes) {
            advected[i] += elements->nodal_gradient[k] * b[k];
        }
    }
    mmpde_sparse_multiply(&elements->diffusion, advected, diffused);
    mmpde_sparse_multiply(&elements->mass, u, load);
    for (int i = 0; i < mesh->nodes; i++) {
        u[i] = load[i] + diffused[i];
    }
    mmpde_simplices_zero_front(mesh, u);
    mmpde_sparse_solve(&elements->implicit, u);
}
