/* update = recovery: u is what gives each node inside the front its first share of the monitor's
 * integral (5). Newton's method finds it, and keeps its factors for as long as they serve. */
#include "methods/elements/state.h"

#include <string.h>

enum { MOST_ITERATIONS = 30 };
/* The least relative change of the monitor's integral, for a relative change of 1 in u. */
static const double LEAST_RESPONSE = 0.02;
/* The last relative correction. After one with fresh factors, the error is about its square. */
static const double CONVERGED = 1e-11, CONVERGED_FRESH = 1e-8;
static const double SLOWEST_CONTRACTION = 0.02; /* at which the factors are kept */

static struct mmpde_bilinear_form linearised_monitor(struct mmpde_elements *elements) {
    mmpde_call_partials(&elements->monitor, elements->mesh.count * elements->mesh.per);
    return (struct mmpde_bilinear_form){
        .mass = mmpde_elements_monitor_slope(elements, MMPDE_AT_U),
        .drift = {mmpde_elements_monitor_slope(elements, MMPDE_AT_UX),
                  mmpde_elements_monitor_slope(elements, MMPDE_AT_UY)}};
}

bool mmpde_elements_start_recovery(struct mmpde_elements *elements, double *integral) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_task *task = elements->scheme.problem.task;
    mmpde_simplices_load(mesh, mmpde_elements_sample(elements), NULL, elements->shares);
    *integral = mmpde_total(elements->shares, mesh->nodes);
    for (int i = 0; i < mesh->nodes; i++) {
        elements->shares[i] /= *integral;
    }
    /* How the integral answers to a scaling of u. */
    const struct mmpde_bilinear_form form = linearised_monitor(elements);
    const double *slopes[] = {form.mass, form.drift[0], form.drift[1]};
    double response = 0;
    for (int k = 0; k < 3; k++) {
        for (int p = 0; slopes[k] && p < mesh->count * mesh->per; p++) {
            response +=
                mesh->weights[p] * fabs(slopes[k][p] * elements->points.at[MMPDE_AT_U + k][p]);
        }
    }
    if (mmpde_function_reads(elements->monitor.function, MMPDE_INPUT_T) ||
        !(response > LEAST_RESPONSE * *integral)) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "update = recovery finds %s from the monitor, which must therefore "
                          "depend strongly on %s, and not on t; use update = ale with this one.",
                          elements->scheme.problem.field, elements->scheme.problem.field);
    }
    return true;
}

static bool factor(struct mmpde_elements *elements) {
    const struct mmpde_bilinear_form form = linearised_monitor(elements);
    mmpde_simplices_assemble(&elements->mesh, &form, &elements->constraint);
    mmpde_simplices_isolate_front(&elements->mesh, &elements->constraint);
    return mmpde_sparse_factor(&elements->constraint, false);
}

static bool iterate(struct mmpde_elements *elements, double integral, bool refactor) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double *step = elements->correction;
    double last = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        mmpde_simplices_load(mesh, mmpde_elements_sample(elements), NULL, step);
        for (int i = 0; i < mesh->nodes; i++) {
            step[i] -= elements->shares[i] * integral;
        }
        mmpde_simplices_zero_front(mesh, step);
        if (refactor && !factor(elements)) {
            return false;
        }
        mmpde_sparse_solve(&elements->constraint, step);
        for (int i = 0; i < mesh->nodes; i++) {
            elements->u[i] -= step[i];
        }
        const double size =
            mmpde_max_norm(step, mesh->nodes) / mmpde_max_norm(elements->u, mesh->nodes);
        if (size < CONVERGED || (refactor && size < CONVERGED_FRESH) || !(size < 1)) {
            return size < 1;
        }
        refactor = size > SLOWEST_CONTRACTION * last;
        last = size;
    }
    return false;
}

bool mmpde_elements_recover(struct mmpde_elements *elements, double integral) {
    if (elements->constraint.factors && iterate(elements, integral, false)) {
        return true;
    }
    const size_t bytes = (size_t)elements->mesh.nodes * sizeof(double);
    memcpy(elements->u, elements->accepted_u, bytes);
    if (iterate(elements, integral, true)) {
        return true;
    }
    memcpy(elements->u, elements->accepted_u, bytes);
    return false;
}
