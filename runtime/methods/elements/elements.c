/* The elements of state.h as a discretisation: the initial data on the first mesh, the sizes
 * against which errors count, and the solution as the driver sees it. */
#include "methods/elements/elements.h"

#include "methods/elements/state.h"
#include "methods/free/rules.h"

#include <string.h>

enum { MATRICES = 8 };
/* A step is held to a share of tol, or of the mesh's own error, which is a multiple of h^2 that
 * depends on the dimension. */
static const double STEP_SHARE = 1.0 / 30, MESH_SHARE[] = {0, 0.002, 0.01};
static const double SLIGHT = 1e-3;       /* a relative size that a user would notice */
static const double RECOVERY_LAXITY = 2; /* a position counts against two elements' heights */

static struct mmpde_sparse *matrix_of(struct mmpde_elements *elements, int index) {
    struct mmpde_sparse *matrices[MATRICES] = {
        &elements->mass,       &elements->inner_mass, &elements->mass_flow.stiffness,
        &elements->diffusion,  &elements->implicit,   &elements->monitor_flow.stiffness,
        &elements->constraint, &elements->laplacian};
    return matrices[index];
}

static bool make_room(struct mmpde_elements *elements) {
    struct mmpde_free_scheme *scheme = &elements->scheme;
    struct mmpde_simplices *mesh = &elements->mesh;
    struct mmpde_pool *pool = &scheme->pool;
    const struct mmpde_task *task = scheme->problem.task;
    if (!mmpde_simplices_init(mesh, pool)) {
        return false;
    }
    const int points = mmpde_simplices_points(mesh);
    scheme->base.size = elements->positions + (elements->recovery ? 1 : mesh->nodes);
    scheme->base.state.y = mmpde_pool_doubles(pool, scheme->base.size);
    elements->first_shapes = mmpde_pool_doubles(pool, mesh->count);
    MMPDE_POOL_ARRAYS(pool, mesh->nodes, &elements->u, &elements->change, &elements->rates,
                      &elements->moving_rates, &elements->shares, &elements->accepted_u,
                      &elements->gains, &elements->flow_load, &elements->moving_load,
                      &elements->inner_load, &elements->rate_load, &elements->volumes,
                      &elements->boundary_load, &elements->slips, &elements->correction,
                      &elements->advected, &elements->diffused);
    MMPDE_POOL_ARRAYS(pool, elements->positions, &elements->nodal_gradient, &elements->normals,
                      &elements->shown);
    MMPDE_POOL_ARRAYS(pool, points, &elements->ones, &elements->values, &elements->gradient[0],
                      &elements->gradient[1], &elements->monitor_rate, &elements->advection,
                      &elements->stiffness, &elements->damping[0], &elements->damping[1],
                      &elements->damping[2]);
    for (int k = 0; k < 2; k++) {
        struct mmpde_flow *flow = k ? &elements->monitor_flow : &elements->mass_flow;
        flow->potential = mmpde_pool_doubles(pool, mesh->nodes);
        flow->velocity = mmpde_pool_doubles(pool, elements->positions);
    }
    for (int k = 0; k < MATRICES; k++) {
        mmpde_sparse_init(matrix_of(elements, k), &mesh->pattern, pool);
    }
    static const struct mmpde_function absent;
    const struct mmpde_model *model = task->model;
    const bool own = elements->monitor_kind == MMPDE_MONITOR_USER;
    return mmpde_points_init(&elements->points, task, points, pool) &&
           mmpde_points_bind(&elements->points, &elements->flux, &model->balance.flux, pool) &&
           mmpde_points_bind(&elements->points, &elements->source, &model->balance.source, pool) &&
           mmpde_points_bind(&elements->points, &elements->monitor, own ? &model->monitor : &absent,
                             pool) &&
           (mesh->dimension == 2 ||
            mmpde_polyline_init(&elements->polyline, task->wants_rates, mesh->count, false, pool));
}

static void release(struct mmpde_free_scheme *scheme) {
    struct mmpde_elements *elements = (struct mmpde_elements *)scheme;
    for (int k = 0; k < MATRICES; k++) {
        mmpde_sparse_release(matrix_of(elements, k));
    }
    mmpde_pattern_release(&elements->mesh.pattern);
}

/* Leaves the nodes' true coordinates in `shown`. */
static void show_positions(struct mmpde_elements *elements, const double *y) {
    for (int i = 0; i < elements->positions; i++) {
        elements->shown[i] = elements->mesh.origin[i / elements->mesh.nodes] + y[i];
    }
}

/* Roughly how many elements span the mesh. */
static double across(const struct mmpde_simplices *mesh) {
    return pow(mesh->count, 1.0 / mesh->dimension);
}

static double extent_of(const struct mmpde_elements *elements, const double *y) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < elements->positions; i++) {
        low = y[i] < low ? y[i] : low;
        high = y[i] > high ? y[i] : high;
    }
    return high - low;
}

static bool sample_data(struct mmpde_elements *elements) {
    const struct mmpde_simplices *mesh = &elements->mesh;
    struct mmpde_diffusion *problem = &elements->scheme.problem;
    double *u = memcpy(elements->u, elements->ones, (size_t)mesh->nodes * sizeof *u);
    mmpde_simplices_zero_front(mesh, u); /* so far, it tells which nodes are inside */
    show_positions(elements, elements->first_positions);
    const double *x = elements->shown;
    const double *y = problem->plane ? x + mesh->nodes : x;
    double height = 0;
    double rim = 0;
    for (int i = 0; i < mesh->nodes; i++) {
        const double value = mmpde_diffusion_data(problem, x[i], y[i]);
        if (u[i] != 0 && !(value > 0 && isfinite(value))) {
            return mmpde_diffusion_refuse_data(problem, value, x[i], y[i]);
        }
        u[i] = u[i] != 0 ? value : 0;
        rim = fmax(rim, fabs(value - u[i]));
        elements->pinned = u[i] > height ? i : elements->pinned;
        height = fmax(height, u[i]);
    }
    if (height == 0) {
        return mmpde_fail(problem->task->notes, MMPDE_FAULT_INPUT,
                          "The mesh has no node inside its boundary; make it finer.");
    }
    const int node = mesh->sides[0].nodes[0];
    if (problem->plane &&
        !mmpde_diffusion_find_powers(problem, x[node] + SLIGHT * (x[elements->pinned] - x[node]),
                                     y[node] + SLIGHT * (y[elements->pinned] - y[node]), height,
                                     extent_of(elements, elements->first_positions))) {
        return false;
    }
    if (pow(rim / height, problem->power) > SLIGHT && rim > SLIGHT * height) {
        mmpde_warn(problem->task->notes,
                   "The initial data of %s reach %.3g on the free boundary, where they are taken "
                   "as 0; some mass is lost in the first cells.",
                   problem->field, rim);
    }
    memcpy(elements->accepted_u, u, (size_t)mesh->nodes * sizeof *u);
    return true;
}

static bool has_sloped_monitor(const struct mmpde_model *model) {
    return model->monitor_choice == MMPDE_CHOICE_USER && mmpde_reads_gradient(&model->monitor);
}

static bool check_class(struct mmpde_elements *elements) {
    const struct mmpde_diffusion *problem = &elements->scheme.problem;
    const struct mmpde_task *task = problem->task;
    elements->recovery = task->settings.recovery;
    elements->sloped = has_sloped_monitor(task->model);
    elements->monitor_kind = elements->recovery ? MMPDE_MONITOR_MASS : MMPDE_MONITOR_NONE;
    if (task->model->monitor_choice == MMPDE_CHOICE_USER) {
        elements->monitor_kind = MMPDE_MONITOR_USER;
        if (!mmpde_points_suffice(&task->model->monitor)) {
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "method = elements takes a monitor in %s, its gradient, the "
                              "coordinates and t alone.",
                              problem->field);
        }
    }
    if (problem->kinds[MMPDE_LEFT] == MMPDE_END_OPEN ||
        problem->kinds[MMPDE_RIGHT] == MMPDE_END_OPEN) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "method = elements lets nothing flow through an end that is not free; "
                          "use method = lagrangian for this condition.");
    }
    return true;
}

static bool check_monitor(struct mmpde_elements *elements) {
    const double *monitor = mmpde_elements_sample(elements);
    for (int p = 0; p < elements->mesh.count * elements->mesh.per; p++) {
        if (!(monitor[p] > 0 && isfinite(monitor[p]))) {
            return mmpde_fail(elements->scheme.base.task->notes, MMPDE_FAULT_INPUT,
                              "The monitor must be positive, but is %g where %s = %.6g.",
                              monitor[p], elements->scheme.problem.field,
                              elements->points.at[MMPDE_AT_U][p]);
        }
    }
    return true;
}

static bool init(struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved) {
    struct mmpde_elements *elements = (struct mmpde_elements *)scheme;
    struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_task *task = scheme->problem.task;
    if (!check_class(elements) || !mmpde_elements_lay_out(elements, saved)) {
        return false;
    }
    if (!make_room(elements)) {
        return (scheme->pool.failed || !saved) && mmpde_fail_memory(task->notes);
    }
    for (int p = 0; p < elements->points.count; p++) {
        elements->ones[p] = 1;
    }
    for (int e = 0; e < mesh->count; e++) {
        elements->first_shapes[e] = mmpde_elements_shape(mesh, elements->first_positions, e);
    }
    scheme->base.step_tol =
        fmax(STEP_SHARE * task->settings.tol, MESH_SHARE[mesh->dimension] / pow(across(mesh), 2));
    memcpy(scheme->base.state.y, elements->first_positions,
           (size_t)elements->positions * sizeof(double));
    double *rest = scheme->base.state.y + elements->positions;
    if (!mmpde_simplices_place(mesh, scheme->base.state.y, elements->points.at) ||
        !sample_data(elements) || !check_monitor(elements)) {
        return false;
    }
    elements->first_mass = mmpde_elements_mass(elements);
    if (!elements->recovery) {
        memcpy(rest, elements->u, (size_t)mesh->nodes * sizeof *rest);
        return true;
    }
    const bool started = mmpde_elements_start_recovery(elements, rest);
    if (saved) {
        mmpde_bytes_get_doubles(saved, elements->accepted_u, mesh->nodes);
    }
    return started;
}

/* A node may move by about the least height of the elements around it. */
static void local_sizes(void *self, const double *y, double *size) {
    const struct mmpde_elements *elements = self;
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double rise =
        mmpde_max_norm(y + elements->positions, elements->scheme.base.size - elements->positions) /
        across(mesh);
    for (int i = 0; i < elements->scheme.base.size; i++) {
        size[i] = i < elements->positions ? INFINITY : rise;
    }
    for (int k = 0; k < mesh->count * mesh->per; k++) {
        const double *gradient = mesh->gradients + k * mesh->dimension;
        const double height = 1 / (fabs(gradient[0]) + fabs(gradient[mesh->dimension - 1]));
        for (int i = mesh->corners[k]; i < elements->positions; i += mesh->nodes) {
            size[i] = height < size[i] ? height : size[i];
        }
    }
}

/* A small element must keep its shape, and under recovery its size gives u. */
static void global_sizes(void *self, const double *y, double *size) {
    const struct mmpde_elements *elements = self;
    const double radius = extent_of(elements, y) / 2;
    const double laxity =
        elements->recovery ? RECOVERY_LAXITY : MMPDE_LOOSEST_WIDTH / elements->scheme.base.step_tol;
    local_sizes(self, y, size);
    for (int i = 0; i < elements->scheme.base.size; i++) {
        size[i] = i < elements->positions ? fmin(radius, laxity * size[i])
                                          : size[i] * across(&elements->mesh);
    }
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    struct mmpde_elements *elements = (struct mmpde_elements *)d;
    const double *y = state->y;
    const struct mmpde_simplices *mesh = &elements->mesh;
    const bool wants_rates = d->task->wants_rates;
    if (mmpde_elements_place(elements, state) && wants_rates) {
        mmpde_elements_find_rates(elements);
    }
    show_positions(elements, y);
    if (mesh->dimension == 2) {
        elements->plane = (struct mmpde_plane){.nodes = mesh->nodes,
                                               .triangles = mesh->count,
                                               .x = elements->shown,
                                               .y = elements->shown + mesh->nodes,
                                               .corners = mesh->corners,
                                               .values = elements->u,
                                               .rates = wants_rates ? elements->rates : NULL};
        solution->plane = &elements->plane;
        return;
    }
    struct mmpde_polyline *polyline = &elements->polyline;
    const size_t bytes = (size_t)mesh->nodes * sizeof(double);
    memcpy(polyline->x, elements->shown, bytes);
    memcpy(polyline->u, elements->u, bytes);
    if (wants_rates) {
        memcpy(polyline->rates, elements->rates, bytes);
    }
    for (int j = 0; j < mesh->count; j++) {
        polyline->widths[j] = y[j + 1] - y[j];
    }
    solution->line = mmpde_polyline_join(polyline, d->task->dimension, NULL, 0);
}

/* The passes are held to a few seconds. A monitor of the slope shortens the steps quickly on finer
 * meshes, and recovery fails on them. A fixed dt is stable on one mesh only, and a file holds one.
 */
static struct mmpde_cell_range cell_range(const struct mmpde_task *task) {
    static const struct mmpde_cell_range plane = {1024, 8192, 3e6};
    static const struct mmpde_cell_range line[2][2] = {/* [sloped][recovery] */
                                                       {{64, 4096, 2e6}, {64, 256, 2e6}},
                                                       {{40, 512, 5e5}, {40, 40, 5e5}}};
    const struct mmpde_settings *settings = &task->settings;
    const bool fixed = !isnan(settings->dt);
    struct mmpde_cell_range range =
        task->model->geometry == MMPDE_GEOMETRY_PLANE
            ? plane
            : line[fixed || has_sloped_monitor(task->model)][settings->recovery];
    range.most = fixed || settings->mesh_file[0] ? 0 : range.most;
    return range;
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved);

static const struct mmpde_free_kind kind = {.name = "elements",
                                            .bytes = sizeof(struct mmpde_elements),
                                            .base = {.create = create,
                                                     .show = show,
                                                     .fixed_step_formula = MMPDE_FIXED_EULER,
                                                     MMPDE_FREE_OPERATIONS},
                                            .cell_range = cell_range,
                                            .init = init,
                                            .rates = mmpde_elements_motion,
                                            .factor = mmpde_elements_factor,
                                            .solve = mmpde_elements_solve,
                                            .local_sizes = local_sizes,
                                            .global_sizes = global_sizes,
                                            .inspect = mmpde_elements_inspect,
                                            .save = mmpde_elements_save,
                                            .release = release};

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved) {
    return mmpde_free_create(&kind, task, saved);
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return mmpde_integrator_start(&kind.base, task, saved);
}

/* A slope that becomes infinite is how a front starts to move, and no singularity. */
const struct mmpde_method mmpde_elements_method = {.name = "elements",
                                                   .order = 2,
                                                   .unknowns = mmpde_pointwise_unknowns,
                                                   .start = start,
                                                   .passes_shocks = true,
                                                   .cell_range = cell_range,
                                                   MMPDE_BY_INTEGRATOR};
