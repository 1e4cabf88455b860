/* The rates of the unknowns: the boundary's velocity from the mass (10), the inner velocity from
 * the monitor (12, 13), and the rate of u at the moving nodes (14). */
#include "methods/elements/state.h"

#include <string.h>

/* Of the height. Where u dips below it the equation sees this value, and stays defined. */
static const double LEAST_VALUE = 1e-12;

const double *mmpde_elements_sample(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double *u = elements->points.at[MMPDE_AT_U];
    double *slope = elements->points.at[MMPDE_AT_UX];
    const double least = LEAST_VALUE * mmpde_max_norm(elements->u, mesh->nodes);
    mmpde_simplices_values(mesh, elements->u, u);
    mmpde_simplices_gradient(mesh, elements->u, elements->points.at + MMPDE_AT_UX);
    for (int p = 0; p < elements->points.count; p++) {
        u[p] = u[p] > least ? u[p] : least;
        slope[p] = mmpde_nonzero_slope(slope[p]);
    }
    if (elements->monitor_kind != MMPDE_MONITOR_USER) {
        return elements->monitor_kind == MMPDE_MONITOR_MASS ? u : elements->ones;
    }
    mmpde_call_values(&elements->monitor, elements->points.count);
    return elements->monitor.values[0];
}

const double *mmpde_elements_monitor_slope(const struct mmpde_elements *elements,
                                           enum mmpde_quantity quantity) {
    if (elements->monitor_kind == MMPDE_MONITOR_USER) {
        return mmpde_partial_by(&elements->monitor, 0, quantity);
    }
    return elements->monitor_kind == MMPDE_MONITOR_MASS && quantity == MMPDE_AT_U ? elements->ones
                                                                                  : NULL;
}

bool mmpde_elements_place(struct mmpde_elements *elements, const struct mmpde_state *state) {
    const double *y = state->y;
    elements->points.uniforms.t = state->t;
    if (!mmpde_simplices_place(&elements->mesh, y, elements->points.at)) {
        return false;
    }
    if (elements->recovery) {
        return mmpde_elements_recover(elements, y[elements->positions]);
    }
    memcpy(elements->u, y + elements->positions, (size_t)elements->mesh.nodes * sizeof *y);
    return true;
}

/* The weak form of u_t = source - div(flux), in which no flux crosses the boundary. Returns the
 * monitor. */
static const double *find_change(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double *monitor = mmpde_elements_sample(elements);
    mmpde_call_values(&elements->flux, mesh->count * mesh->per);
    mmpde_call_values(&elements->source, mesh->count * mesh->per);
    mmpde_simplices_load(mesh, elements->source.function->value ? elements->source.values[0] : NULL,
                         (const double *const *)elements->flux.values, elements->change);
    mmpde_simplices_assemble(mesh, &(struct mmpde_bilinear_form){.mass = elements->ones},
                             &elements->mass);
    return monitor;
}

bool mmpde_elements_find_rates(struct mmpde_elements *elements) {
    find_change(elements);
    return mmpde_sparse_solve_mass(&elements->mass, elements->change, elements->rates);
}

/* The flow under which each node keeps its share of a density's integral, where `gains` holds what
 * the nodes would gain without it. */
static bool find_flow(struct mmpde_elements *elements, struct mmpde_flow *flow,
                      const double *density) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    double *gains = elements->gains;
    double *load = elements->flow_load;
    mmpde_simplices_load(mesh, density, NULL, load);
    const double growth = mmpde_total(gains, mesh->nodes) / mmpde_total(load, mesh->nodes);
    for (int i = 0; i < mesh->nodes; i++) {
        gains[i] -= growth * load[i];
    }
    gains[elements->pinned] = 0;
    mmpde_simplices_assemble(mesh, &(struct mmpde_bilinear_form){.stiffness = {density, density}},
                             &flow->stiffness);
    mmpde_sparse_isolate(&flow->stiffness, elements->pinned);
    bool found = mmpde_sparse_solve_definite(&flow->stiffness, gains, flow->potential);
    mmpde_simplices_gradient(mesh, flow->potential, elements->gradient);
    for (int k = 0; found && k < mesh->dimension; k++) {
        mmpde_simplices_load(mesh, elements->gradient[k], NULL, load);
        found = mmpde_sparse_solve_mass(&elements->mass, load, flow->velocity + k * mesh->nodes);
    }
    return found;
}

/* m_u u' + m_grad(u) . grad u' at the points (19), for a rate u' at the nodes. */
static void find_monitor_rate(struct mmpde_elements *elements, const double *rates) {
    double *rate = elements->monitor_rate;
    const struct mmpde_simplices *mesh = &elements->mesh;
    const int count = mesh->count * mesh->per;
    memset(rate, 0, (size_t)count * sizeof *rate);
    mmpde_call_partials(&elements->monitor, count);
    for (int k = 0; k <= mesh->dimension; k++) {
        const double *slope = mmpde_elements_monitor_slope(elements, MMPDE_AT_U + k);
        if (slope && k == 0) {
            mmpde_simplices_values(mesh, rates, elements->values);
        } else if (slope) {
            mmpde_simplices_gradient(mesh, rates, elements->gradient);
        }
        for (int p = 0; slope && p < count; p++) {
            rate[p] += slope[p] * (k == 0 ? elements->values : elements->gradient[k - 1])[p];
        }
    }
}

static double outward(const struct mmpde_simplices *mesh, const double *normal,
                      const double *velocity, int node) {
    return normal[0] * velocity[node] +
           (mesh->dimension == 2 ? normal[1] * velocity[mesh->nodes + node] : 0);
}

/* Sets the velocity by (12), with u_t projected onto the linear functions (22), and `gain` to the
 * rate of the monitor's integral (13). */
static bool follow_monitor(struct mmpde_elements *elements, const double *monitor, double *velocity,
                           double *gain) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double *front = elements->mass_flow.velocity;
    double *gains = elements->gains;
    if ((elements->monitor_kind == MMPDE_MONITOR_MASS ||
         mmpde_function_reads(elements->monitor.function, MMPDE_INPUT_FIELD)) &&
        !mmpde_sparse_solve_mass(&elements->mass, elements->change, elements->rates)) {
        return false;
    }
    find_monitor_rate(elements, elements->rates);
    mmpde_simplices_load(mesh, elements->monitor_rate, NULL, gains);
    for (int k = 0; k < mesh->side_count; k++) {
        const struct mmpde_boundary_side *side = &mesh->sides[k];
        for (int c = 0; side->free && c < 2; c++) {
            gains[side->nodes[c]] += monitor[mesh->count * mesh->per + k] *
                                     (2 * outward(mesh, side->normal, front, side->nodes[c]) +
                                      outward(mesh, side->normal, front, side->nodes[1 - c])) /
                                     6;
        }
    }
    *gain = mmpde_total(gains, mesh->nodes);
    const bool found = find_flow(elements, &elements->monitor_flow, monitor);
    memcpy(velocity, elements->monitor_flow.velocity, (size_t)elements->positions * sizeof(double));
    return found;
}

/* Across the boundary its nodes move with the mass. Along it they slide with their neighbours
 * inside, which keeps the triangles between them from shearing. */
static void move_boundary(struct mmpde_elements *elements, double *velocity) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double *front = elements->mass_flow.velocity;
    double *normals = memset(elements->normals, 0, (size_t)elements->positions * sizeof(double));
    for (int k = 0; k < mesh->dimension; k++) {
        for (int s = 0; s < 2 * mesh->side_count; s++) {
            normals[k * mesh->nodes + mesh->sides[s / 2].nodes[s % 2]] +=
                mesh->sides[s / 2].normal[k];
        }
    }
    for (int s = 0; s < mesh->side_count; s++) {
        const int node = mesh->sides[s].nodes[0];
        if (mesh->dimension == 1) {
            velocity[node] = mesh->sides[s].free ? front[node] : 0;
            continue;
        }
        const double normal[2] = {normals[node], normals[mesh->nodes + node]};
        const double lag =
            (outward(mesh, normal, front, node) - outward(mesh, normal, velocity, node)) /
            (normal[0] * normal[0] + normal[1] * normal[1]);
        velocity[node] += lag * normal[0];
        velocity[mesh->nodes + node] += lag * normal[1];
    }
}

/* The equations of the front's nodes are not solved, since u = 0 there. The mass that they would
 * have gained goes to their neighbours inside, in place of being lost. */
static void conserve_mass(struct mmpde_elements *elements, const double *load, double *rates) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_pattern *pattern = &mesh->pattern;
    double *volumes = elements->volumes;
    double *gains = elements->rate_load;
    mmpde_sparse_multiply(&elements->mass, elements->ones, volumes);
    mmpde_simplices_zero_front(mesh, volumes);
    mmpde_sparse_multiply(&elements->mass, rates, gains);
    for (int s = 0; s < mesh->side_count; s++) {
        const int node = mesh->sides[s].nodes[0];
        const int *neighbours = pattern->rows + pattern->starts[node];
        const int count =
            mesh->sides[s].free ? pattern->starts[node + 1] - pattern->starts[node] : 0;
        double room = 0;
        for (int k = 0; k < count; k++) {
            room += volumes[neighbours[k]];
        }
        for (int k = 0; k < count; k++) {
            rates[neighbours[k]] +=
                volumes[neighbours[k]] > 0 ? (load[node] - gains[node]) / room : 0;
        }
    }
}

static bool find_moving_rates(struct mmpde_elements *elements, const double *velocity,
                              double *rates) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const size_t bytes = (size_t)mesh->nodes * sizeof(double);
    double *advection = elements->advection;
    double *load = elements->moving_load;
    for (int k = 0; k < mesh->dimension; k++) {
        const double *slope = elements->points.at[MMPDE_AT_UX + k];
        mmpde_simplices_values(mesh, velocity + k * mesh->nodes, elements->values);
        for (int p = 0; p < mesh->count * mesh->per; p++) {
            advection[p] = (k ? advection[p] : 0) + slope[p] * elements->values[p];
        }
    }
    mmpde_simplices_load(mesh, advection, NULL, load);
    for (int i = 0; i < mesh->nodes; i++) {
        load[i] += elements->change[i];
    }
    double *inner_load = memcpy(elements->inner_load, load, bytes);
    mmpde_simplices_zero_front(mesh, inner_load);
    memcpy(elements->inner_mass.values, elements->mass.values,
           (size_t)mesh->pattern.entries * sizeof(double));
    mmpde_simplices_isolate_front(mesh, &elements->inner_mass);
    if (!mmpde_sparse_solve_mass(&elements->inner_mass, inner_load, elements->moving_rates)) {
        return false;
    }
    memcpy(rates, elements->moving_rates, bytes);
    conserve_mass(elements, load, rates);
    return true;
}

/* The rate of m under the mass flow v, with u' the rate of u at its nodes:
 *     m div v + m_x . v + m_u u' + m_grad(u) . (grad u' - (grad v)^T grad u). */
static void find_carried_rate(struct mmpde_elements *elements, const double *monitor,
                              const double *moving_rates) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    const int count = mesh->count * mesh->per;
    double *rate = elements->monitor_rate;
    find_monitor_rate(elements, moving_rates);
    for (int k = 0; k < mesh->dimension; k++) {
        const double *velocity = elements->mass_flow.velocity + k * mesh->nodes;
        const double *by_position = mmpde_elements_monitor_slope(elements, MMPDE_AT_X + k);
        mmpde_simplices_values(mesh, velocity, elements->values);
        for (int p = 0; by_position && p < count; p++) {
            rate[p] += by_position[p] * elements->values[p];
        }
        mmpde_simplices_gradient(mesh, velocity, elements->gradient);
        for (int j = 0; j < mesh->dimension; j++) {
            const double *by_slope = mmpde_elements_monitor_slope(elements, MMPDE_AT_UX + j);
            const double *slope = elements->points.at[MMPDE_AT_UX + k];
            for (int p = 0; p < count; p++) {
                rate[p] += elements->gradient[j][p] *
                           ((j == k ? monitor[p] : 0) - (by_slope ? by_slope[p] * slope[p] : 0));
            }
        }
    }
}

/* For a monitor of the gradient, the terms of (20) are large at a steep front and nearly cancel.
 * So the nodes go with the mass, and the monitor's flow makes up only what that leaves undone. */
static bool correct_mass_flow(struct mmpde_elements *elements, const double *monitor, double *f) {
    const double *carried = elements->mass_flow.velocity;
    double *moving_rates = elements->rates;
    if (!find_moving_rates(elements, carried, moving_rates)) {
        return false;
    }
    find_carried_rate(elements, monitor, moving_rates);
    mmpde_simplices_load(&elements->mesh, elements->monitor_rate, NULL, elements->gains);
    if (!find_flow(elements, &elements->monitor_flow, monitor)) {
        return false;
    }
    for (int i = 0; i < elements->positions; i++) {
        f[i] = carried[i] + elements->monitor_flow.velocity[i];
    }
    return true;
}

bool mmpde_elements_motion(void *self, const struct mmpde_state *state, double *f) {
    struct mmpde_elements *elements = self;
    if (!mmpde_elements_place(elements, state)) {
        return false;
    }
    const double *monitor = find_change(elements);
    memcpy(elements->gains, elements->change, (size_t)elements->mesh.nodes * sizeof(double));
    double gain = 0;
    if (!find_flow(elements, &elements->mass_flow, elements->points.at[MMPDE_AT_U])) {
        return false;
    }
    if (elements->monitor_kind == MMPDE_MONITOR_NONE && elements->mesh.dimension == 2) {
        return mmpde_elements_move_harmonically(elements, state->y, f) &&
               find_moving_rates(elements, f, f + elements->positions);
    }
    if (!(elements->sloped && !elements->recovery ? correct_mass_flow(elements, monitor, f)
                                                  : follow_monitor(elements, monitor, f, &gain))) {
        return false;
    }
    move_boundary(elements, f);
    if (elements->recovery) {
        f[elements->positions] = gain;
        return true;
    }
    return find_moving_rates(elements, f, f + elements->positions);
}
