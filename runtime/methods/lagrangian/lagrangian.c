/* The cells of cells.h as a scheme. A node's velocity depends on its own position and on the two
 * widths beside it, so the Jacobian is tridiagonal in the positions, but for the leaks. */
#include "methods/lagrangian/lagrangian.h"

#include "methods/lagrangian/cells.h"

#include <math.h>
#include <string.h>

enum { BELOW, ON, ABOVE };
static const double nudge = 1e-7;
static const double rough_share = 3e-3; /* of the roughness: the error allowed in a width */

static struct mmpde_cells *cells_of(struct mmpde_free_scheme *scheme) {
    return (struct mmpde_cells *)scheme;
}

/* The rate of the dilation over the dilation. */
static double stretching(const struct mmpde_cells *cells) {
    return cells->expansion / (1 + cells->expansion * cells->age / cells->beta);
}

static bool evaluate(struct mmpde_cells *cells, const struct mmpde_state *state) {
    if (!mmpde_cells_place(cells, state) || !mmpde_cells_find_pressures(cells)) {
        return false;
    }
    mmpde_cells_find_velocities(cells, false);
    return true;
}

static bool rates(struct mmpde_free_scheme *scheme, const struct mmpde_state *state, double *f) {
    struct mmpde_cells *cells = cells_of(scheme);
    const int n = cells->n;
    const double *y = state->y;
    if (!evaluate(cells, state)) {
        return false;
    }
    const double *v = cells->velocities;
    const double rate = stretching(cells);
    for (int j = 0; j < n; j++) {
        f[j] = (v[j + 1] - v[j]) / cells->dilation - rate * y[j];
    }
    f[n] = v[cells->anchor] / cells->dilation - rate * y[n];
    f[n + 1] = cells->mass_rate / cells->total_mass;
    return true;
}

static void find_frozen_velocities(struct mmpde_cells *cells) {
    mmpde_cells_find_pressures(cells);
    mmpde_cells_find_velocities(cells, true);
}

/* Subtracts the derivatives of the velocities in every other width from the bands. */
static void nudge_widths(struct mmpde_cells *cells, int first, const double *base) {
    double *kept = cells->work[1];
    for (int j = first; j < cells->n; j += 2) {
        kept[j] = cells->widths[j];
        cells->widths[j] *= 1 + nudge;
    }
    find_frozen_velocities(cells);
    for (int j = first; j < cells->n; j += 2) {
        const double change = cells->widths[j] - kept[j];
        const double left = (cells->velocities[j] - base[j]) / change;
        const double right = (cells->velocities[j + 1] - base[j + 1]) / change;
        cells->bands[ON][j] += left;
        cells->bands[ABOVE][j] -= left;
        cells->bands[BELOW][j + 1] += right;
        cells->bands[ON][j + 1] -= right;
        cells->widths[j] = kept[j];
    }
}

/* Widths and positions are nudged apart, so that the large terms of a row cancel exactly. */
static bool factor(struct mmpde_free_scheme *scheme, double cj) {
    struct mmpde_cells *cells = cells_of(scheme);
    const int n = cells->n;
    double *const *bands = cells->bands;
    const size_t bytes = (size_t)(n + 1) * sizeof(double);
    const double *base = memcpy(cells->work[0], cells->velocities, bytes);
    const double centre = cells->centre;
    cells->centre += nudge * fmax(0.1 * (cells->x[n] - cells->x[0]), 1e-6 * fabs(centre));
    find_frozen_velocities(cells);
    for (int j = 0; j <= n; j++) {
        bands[BELOW][j] = bands[ABOVE][j] = 0;
        bands[ON][j] =
            cj + stretching(cells) - (cells->velocities[j] - base[j]) / (cells->centre - centre);
    }
    cells->centre = centre;
    nudge_widths(cells, 0, base);
    nudge_widths(cells, 1, base);
    cells->cj = cj;
    bool regular = true;
    for (int j = 0; j <= n; j++) {
        if (j > 0) {
            bands[BELOW][j] *= bands[ON][j - 1];
            bands[ON][j] -= bands[BELOW][j] * bands[ABOVE][j - 1];
        }
        bands[ON][j] = 1 / bands[ON][j];
        regular &= isfinite(bands[ON][j]);
    }
    return regular;
}

/* Sums the widths' rows into the nodes', solves for the positions, and takes their differences. */
static void solve(struct mmpde_free_scheme *scheme, double *b) {
    const struct mmpde_cells *cells = cells_of(scheme);
    const int n = cells->n;
    double *const *bands = cells->bands;
    double *x = cells->work[0];
    mmpde_cells_sum_widths(cells, b[n], b, x);
    for (int j = 1; j <= n; j++) {
        x[j] -= bands[BELOW][j] * x[j - 1];
    }
    x[n] *= bands[ON][n];
    for (int j = n - 1; j >= 0; j--) {
        x[j] = (x[j] - bands[ABOVE][j] * x[j + 1]) * bands[ON][j];
        b[j] = x[j + 1] - x[j];
    }
    b[n] = x[cells->anchor];
    b[n + 1] /= cells->cj;
}

static double extent_of(const struct mmpde_cells *cells, const double *y) {
    double extent = 0;
    for (int j = 0; j < cells->n; j++) {
        extent += y[j];
    }
    return extent;
}

static void local_sizes(struct mmpde_free_scheme *scheme, const double *y, double *size) {
    const struct mmpde_cells *cells = cells_of(scheme);
    memcpy(size, y, (size_t)scheme->base.size * sizeof *y);
    size[cells->n] = extent_of(cells, y);
}

/* The relative change of the pressure's slope across a cell, at the latest evaluation. */
static double roughness(const struct mmpde_cells *cells, int j) {
    return fabs(cells->slopes[j + 1] - cells->slopes[j]) * cells->widths[j] / cells->pressures[j];
}

/* A narrow cell with little in it hardly matters. Nor need a step be far more accurate than the
 * mesh, as at the corner that runs up to a waiting front. But no cell may come near to closing. */
static void global_sizes(struct mmpde_free_scheme *scheme, const double *y, double *size) {
    const struct mmpde_cells *cells = cells_of(scheme);
    const int n = cells->n;
    const double extent = extent_of(cells, y);
    const double loosest = fmax(1, 3e-3 / scheme->base.step_tol);
    const double laxity = rough_share / scheme->base.step_tol;
    for (int j = 0; j < n; j++) {
        const double width = y[j] / extent;
        const double mass = cells->masses[j] / cells->total_mass;
        const double slight = 1 / (n * (width > mass ? width : mass));
        const double rough = laxity * roughness(cells, j);
        const double allowed = rough > slight ? rough : slight;
        size[j] = y[j] * (allowed < 1 ? 1 : allowed < loosest ? allowed : loosest);
    }
    size[n] = extent;
    size[n + 1] = y[n + 1];
}

/* An inner cell whose u is far above that on both sides, at the latest evaluation; or 0. */
static int find_spike(const struct mmpde_cells *cells) {
    const double *u = cells->u;
    for (int j = 2; j < cells->n - 2; j++) {
        if (u[j] > 10 * u[j - 2] && u[j] > 10 * u[j + 2]) {
            return j;
        }
    }
    return 0;
}

static bool inspect(struct mmpde_free_scheme *scheme, bool stalled, struct mmpde_notes *notes) {
    struct mmpde_cells *cells = cells_of(scheme);
    const struct mmpde_spread *spread = scheme->spread;
    const struct mmpde_state *state = &scheme->base.state;
    const double t = state->t;
    if (!mmpde_cells_place(cells, state)) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "A cell closed at t = %.10g; try a smaller tol or dt.", t);
    }
    const int spike = find_spike(cells);
    if (spike > 0) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "The peak at %s = %.6g has become narrower than a cell at t = %.10g. Use "
                          "more cells, or method = collocation on a fixed interval.",
                          spread->task->model->coordinates[0], cells->centre + cells->x[spike], t);
    }
    const double inner = cells->centre + cells->x[0];
    if (spread->task->dimension != 1 && spread->kinds[MMPDE_LEFT] == MMPDE_END_FREE &&
        inner <= (stalled ? 1e-3 * spread->ends[MMPDE_LEFT] : 0)) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "The inner front reaches the centre at t = %.6g, and the hole closes. "
                          "Use method = collocation on a fixed interval to go on past that.",
                          t);
    }
    return true;
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    struct mmpde_free_scheme *scheme = (struct mmpde_free_scheme *)d;
    struct mmpde_cells *cells = cells_of(scheme);
    struct mmpde_polyline *polyline = &cells->polyline;
    mmpde_cells_place(cells, state);
    mmpde_cells_find_pressures(cells);
    mmpde_cells_nodal_values(cells, polyline->u);
    if (polyline->rates) {
        mmpde_cells_find_velocities(cells, false);
        mmpde_cells_nodal_rates(cells, polyline->rates);
    }
    memcpy(polyline->widths, cells->widths, (size_t)cells->n * sizeof(double));
    for (int j = 0; j <= cells->n; j++) {
        polyline->x[j] = cells->centre + cells->x[j];
    }
    solution->line =
        mmpde_polyline_join(polyline, scheme->spread, cells->true_masses, cells->growth);
}

/* Under a dilation that keeps the mass, the velocity goes as dilation^(1 - 1/beta). The dilation
 * starts at the data's own mean rate, where the equation has nothing to set a scale. */
static void choose_dilation(struct mmpde_cells *cells) {
    struct mmpde_spread *spread = cells->scheme.spread;
    const struct mmpde_task *task = spread->task;
    cells->beta = 1 / (1 + spread->slope_power * (task->dimension * spread->power + 1));
    if (!evaluate(cells, &cells->scheme.base.state)) {
        return;
    }
    double outflow = 0;
    double inertia = 0;
    bool drifts = mmpde_function_reads(cells->velocity.function, MMPDE_INPUT_T);
    for (int j = 1; j < cells->n; j++) {
        const double x = cells->x[j];
        outflow += cells->masses[j] * cells->velocities[j] * x;
        inertia += cells->masses[j] * x * x;
        drifts |= mmpde_spread_flux(spread, task->start, cells->centre + x, cells->u[j], 0) != 0;
    }
    const double expansion = outflow / inertia;
    if (!drifts && fabs(cells->mass_rate) < 1e-10 * expansion * cells->total_mass) {
        cells->expansion = expansion;
    }
}

static bool make_room(struct mmpde_cells *cells) {
    struct mmpde_free_scheme *scheme = &cells->scheme;
    const struct mmpde_task *task = scheme->spread->task;
    struct mmpde_pool *pool = &scheme->pool;
    double **rows[] = {&scheme->base.state.y,
                       &cells->masses,
                       &cells->true_masses,
                       &cells->markers,
                       &cells->bends[0],
                       &cells->bends[1],
                       &cells->x,
                       &cells->widths,
                       &cells->volumes,
                       &cells->u,
                       &cells->pressures,
                       &cells->node_pressures,
                       &cells->slopes,
                       &cells->leaks,
                       &cells->biases,
                       &cells->velocities,
                       &cells->bands[BELOW],
                       &cells->bands[ON],
                       &cells->bands[ABOVE],
                       &cells->work[0],
                       &cells->work[1]};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        *rows[k] = mmpde_pool_doubles(pool, scheme->base.size);
    }
    return mmpde_points_init(&cells->nodes, task, cells->n + 1, pool) &&
           mmpde_points_init(&cells->inside, task, cells->n, pool) &&
           mmpde_points_bind(&cells->nodes, &cells->velocity, &task->model->front.velocity, pool) &&
           mmpde_points_bind(&cells->inside, &cells->source, &task->model->balance.source, pool) &&
           mmpde_polyline_init(&cells->polyline, scheme->spread, cells->n, true, pool);
}

static bool init(struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved) {
    (void)saved; /* the layout follows from the problem */
    struct mmpde_cells *cells = cells_of(scheme);
    const struct mmpde_spread *spread = scheme->spread;
    const struct mmpde_task *task = spread->task;
    if (spread->plane) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "method = lagrangian works on a line or radially; use method = elements "
                          "in the plane.");
    }
    if (task->model->monitor_choice == MMPDE_CHOICE_USER) {
        mmpde_warn(task->notes, "method = lagrangian moves its mesh with the mass, and does not "
                                "use the monitor; method = elements does.");
    }
    cells->n = scheme->cells;
    scheme->base.size = cells->n + 2;
    scheme->base.step_tol = fmax(task->settings.tol / 40, 1e-13);
    scheme->exact_factors = !task->model->balance.source.value &&
                            spread->kinds[MMPDE_LEFT] != MMPDE_END_OPEN &&
                            spread->kinds[MMPDE_RIGHT] != MMPDE_END_OPEN;
    if (!make_room(cells)) {
        return mmpde_fail_memory(task->notes);
    }
    if (!mmpde_cells_lay_out(cells)) {
        return false;
    }
    choose_dilation(cells);
    return true;
}

static struct mmpde_cell_range cell_range(const struct mmpde_task *task) {
    const double needed = 0.4 / sqrt(task->settings.tol);
    return (struct mmpde_cell_range){.first = 4 * (int)(fmin(fmax(needed, 48), 400) / 4),
                                     .most = task->settings.max_cells,
                                     .most_work = 1.2e7};
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved);

static const struct mmpde_discretisation_kind discretisation = {
    .create = create, .show = show, .fixed_step_formula = MMPDE_FIXED_BDF_2, MMPDE_FREE_OPERATIONS};

static const struct mmpde_free_kind kind = {
    .name = "lagrangian",
    .bytes = sizeof(struct mmpde_cells),
    .discretisation = &discretisation,
    .cell_range = cell_range,
    .init = init,
    .rates = rates,
    .factor = factor,
    .solve = solve,
    .local_sizes = local_sizes,
    .global_sizes = global_sizes,
    .inspect = inspect,
};

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved) {
    return mmpde_free_create(&kind, task, saved);
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return mmpde_integrator_start(&discretisation, task, saved);
}

/* A slope that becomes infinite is how a front starts to move, and no singularity. */
const struct mmpde_method mmpde_lagrangian_method = {.name = "lagrangian",
                                                     .order = 2,
                                                     .unknowns = mmpde_pointwise_unknowns,
                                                     .start = start,
                                                     .passes_shocks = true,
                                                     .cell_range = cell_range,
                                                     MMPDE_BY_INTEGRATOR};
