/* The elements of state.h as a scheme: their start, their scales and their solution. */
#include "methods/elements/elements.h"

#include "methods/elements/state.h"

#include <math.h>
#include <string.h>

enum { MATRICES = 8 };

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
    const struct mmpde_task *task = scheme->spread->task;
    if (!mmpde_simplices_init(mesh, pool)) {
        return false;
    }
    const int points = mmpde_simplices_points(mesh);
    scheme->base.size = elements->positions + (elements->recovery ? 1 : mesh->nodes);
    const struct {
        double **array;
        int count;
    } arrays[] = {{&scheme->base.state.y, scheme->base.size},
                  {&elements->first_shapes, mesh->count},
                  {&elements->u, mesh->nodes},
                  {&elements->change, mesh->nodes},
                  {&elements->rates, mesh->nodes},
                  {&elements->moving_rates, mesh->nodes},
                  {&elements->mass_flow.potential, mesh->nodes},
                  {&elements->mass_flow.velocity, elements->positions},
                  {&elements->monitor_flow.potential, mesh->nodes},
                  {&elements->monitor_flow.velocity, elements->positions},
                  {&elements->shares, mesh->nodes},
                  {&elements->accepted_u, mesh->nodes},
                  {&elements->nodal_gradient, elements->positions},
                  {&elements->shown, elements->positions},
                  {&elements->ones, points}};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        *arrays[k].array = mmpde_pool_doubles(pool, arrays[k].count);
    }
    for (int k = 0; k < 3; k++) {
        elements->point_work[k] = mmpde_pool_doubles(pool, points);
        elements->node_work[k] = mmpde_pool_doubles(pool, mesh->nodes);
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
            mmpde_polyline_init(&elements->polyline, scheme->spread, mesh->count, false, pool));
}

static void release(struct mmpde_free_scheme *scheme) {
    struct mmpde_elements *elements = mmpde_elements_of(scheme);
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
    struct mmpde_spread *spread = elements->scheme.spread;
    double *u = elements->u;
    double *inside =
        memcpy(elements->node_work[0], elements->ones, (size_t)mesh->nodes * sizeof *u);
    mmpde_simplices_zero_front(mesh, inside);
    show_positions(elements, elements->first_positions);
    const double *x = elements->shown;
    const double *y = spread->plane ? x + mesh->nodes : x;
    double height = 0;
    double rim = 0;
    for (int i = 0; i < mesh->nodes; i++) {
        const double value = mmpde_spread_data(spread, x[i], y[i]);
        if (inside[i] != 0 && !(value > 0 && isfinite(value))) {
            return mmpde_spread_refuse_data(spread, value, x[i], y[i]);
        }
        u[i] = inside[i] != 0 ? value : 0;
        rim = fmax(rim, fabs(value - u[i]));
        elements->pinned = u[i] > height ? i : elements->pinned;
        height = fmax(height, u[i]);
    }
    if (height == 0) {
        return mmpde_fail(spread->task->notes, MMPDE_FAULT_INPUT,
                          "The mesh has no node inside its boundary; make it finer.");
    }
    const int node = mesh->sides[0].nodes[0];
    if (spread->plane &&
        !mmpde_spread_find_powers(spread, 0.999 * x[node] + 0.001 * x[elements->pinned],
                                  0.999 * y[node] + 0.001 * y[elements->pinned], height,
                                  extent_of(elements, elements->first_positions))) {
        return false;
    }
    if (pow(rim / height, spread->power) > 1e-3 && rim > 1e-3 * height) {
        mmpde_warn(spread->task->notes,
                   "The initial data of %s reach %.3g on the free boundary, where they are taken "
                   "as 0; some mass is lost in the first cells.",
                   spread->field, rim);
    }
    memcpy(elements->accepted_u, u, (size_t)mesh->nodes * sizeof *u);
    return true;
}

static bool has_sloped_monitor(const struct mmpde_model *model) {
    return model->monitor_choice == MMPDE_CHOICE_USER &&
           (mmpde_reads_quantity(&model->monitor, MMPDE_AT_UX) ||
            mmpde_reads_quantity(&model->monitor, MMPDE_AT_UY));
}

static bool check_class(struct mmpde_elements *elements) {
    const struct mmpde_spread *spread = elements->scheme.spread;
    const struct mmpde_task *task = spread->task;
    elements->recovery = task->settings.recovery;
    elements->sloped = has_sloped_monitor(task->model);
    elements->monitor_kind = elements->recovery ? MMPDE_MONITOR_MASS : MMPDE_MONITOR_NONE;
    if (task->model->monitor_choice == MMPDE_CHOICE_USER) {
        elements->monitor_kind = MMPDE_MONITOR_USER;
        if (!mmpde_points_suffice(&task->model->monitor)) {
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "method = elements takes a monitor in %s, its gradient, the "
                              "coordinates and t alone.",
                              spread->field);
        }
    }
    if (spread->kinds[MMPDE_LEFT] == MMPDE_END_OPEN ||
        spread->kinds[MMPDE_RIGHT] == MMPDE_END_OPEN) {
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
            return mmpde_fail(elements->scheme.spread->task->notes, MMPDE_FAULT_INPUT,
                              "The monitor must be positive, but is %g where %s = %.6g.",
                              monitor[p], elements->scheme.spread->field,
                              elements->points.at[MMPDE_AT_U][p]);
        }
    }
    return true;
}

static bool init(struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved) {
    struct mmpde_elements *elements = mmpde_elements_of(scheme);
    struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_task *task = scheme->spread->task;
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
    /* Steps need be no more accurate than a small part of what the mesh allows. */
    scheme->base.step_tol =
        fmax(task->settings.tol / 30, (mesh->dimension == 1 ? 0.002 : 0.01) / pow(across(mesh), 2));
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

static void save(const struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved) {
    const struct mmpde_elements *elements = (const struct mmpde_elements *)scheme;
    mmpde_elements_save_mesh(elements, saved);
    if (elements->recovery) {
        mmpde_bytes_put_doubles(saved, elements->accepted_u, elements->mesh.nodes);
    }
}

static bool rates(struct mmpde_free_scheme *scheme, const struct mmpde_state *state, double *f) {
    return mmpde_elements_motion(mmpde_elements_of(scheme), state, f);
}

/* A node may move by about the least height of the elements around it. */
static void local_sizes(struct mmpde_free_scheme *scheme, const double *y, double *size) {
    const struct mmpde_elements *elements = mmpde_elements_of(scheme);
    const struct mmpde_simplices *mesh = &elements->mesh;
    const double rise =
        mmpde_elements_height(scheme->base.size - elements->positions, y + elements->positions) /
        across(mesh);
    for (int i = 0; i < scheme->base.size; i++) {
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
static void global_sizes(struct mmpde_free_scheme *scheme, const double *y, double *size) {
    const struct mmpde_elements *elements = mmpde_elements_of(scheme);
    const double radius = extent_of(elements, y) / 2;
    const double laxity = elements->recovery ? 2 : 3e-3 / scheme->base.step_tol;
    local_sizes(scheme, y, size);
    for (int i = 0; i < scheme->base.size; i++) {
        size[i] = i < elements->positions ? fmin(radius, laxity * size[i])
                                          : size[i] * across(&elements->mesh);
    }
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    struct mmpde_free_scheme *scheme = (struct mmpde_free_scheme *)d;
    const double *y = state->y;
    struct mmpde_elements *elements = mmpde_elements_of(scheme);
    const struct mmpde_simplices *mesh = &elements->mesh;
    const bool wants_rates = scheme->spread->task->wants_rates;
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
    solution->line = mmpde_polyline_join(polyline, scheme->spread, NULL, 0);
}

/* A fixed dt is stable on one mesh only, and a file holds only one. */
static struct mmpde_cell_range cell_range(const struct mmpde_task *task) {
    const struct mmpde_settings *settings = &task->settings;
    const bool plane = task->model->geometry == MMPDE_GEOMETRY_PLANE;
    if (!isnan(settings->dt) || (plane && settings->mesh_file[0])) {
        return (struct mmpde_cell_range){.first = plane ? 1024 : 40};
    }
    if (plane) {
        return (struct mmpde_cell_range){.first = 1024, .most = 8192, .most_work = 3e6};
    }
    if (has_sloped_monitor(task->model)) { /* its steps shorten quickly on finer meshes */
        return (struct mmpde_cell_range){
            .first = 40, .most = settings->recovery ? 40 : 512, .most_work = 5e5};
    }
    return (struct mmpde_cell_range){
        .first = 64, .most = settings->recovery ? 256 : 4096, .most_work = 2e6};
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved);

static const struct mmpde_discretisation_kind discretisation = {
    .create = create, .show = show, .fixed_step_formula = MMPDE_FIXED_EULER, MMPDE_FREE_OPERATIONS};

static const struct mmpde_free_kind kind = {.name = "elements",
                                            .bytes = sizeof(struct mmpde_elements),
                                            .discretisation = &discretisation,
                                            .cell_range = cell_range,
                                            .init = init,
                                            .rates = rates,
                                            .factor = mmpde_elements_factor,
                                            .solve = mmpde_elements_solve,
                                            .local_sizes = local_sizes,
                                            .global_sizes = global_sizes,
                                            .inspect = mmpde_elements_inspect,
                                            .save = save,
                                            .release = release};

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved) {
    return mmpde_free_create(&kind, task, saved);
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return mmpde_integrator_start(&discretisation, task, saved);
}

/* A slope that becomes infinite is how a front starts to move, and no singularity. */
const struct mmpde_method mmpde_elements_method = {.name = "elements",
                                                   .order = 2,
                                                   .unknowns = mmpde_pointwise_unknowns,
                                                   .start = start,
                                                   .passes_shocks = true,
                                                   .cell_range = cell_range,
                                                   MMPDE_BY_INTEGRATOR};
