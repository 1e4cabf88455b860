/* The cells of cells.h as a discretisation. A node's velocity depends on its own position and on
 * the two widths beside it, so the Jacobian is tridiagonal in the positions, but for the leaks. */
#include "methods/lagrangian/lagrangian.h"

#include "linear/sums.h"
#include "methods/free/rules.h"
#include "methods/lagrangian/cells.h"

#include <string.h>

enum { BELOW, ON, ABOVE };
/* Relative changes for differencing: of a width, and of the position, beside the support's extent
 * or, far from the origin, beside x itself. */
static const double NUDGE = 1e-7, EXTENT_NUDGE = 1e-8, POSITION_NUDGE = 1e-13;
static const double STEP_SHARE = 1.0 / 40, LEAST_STEP_TOL = 1e-13; /* a run's steps add up to tol */
static const double SPIKE_RATIO = 10;      /* of u to that two cells away, on both sides */
static const double NEAR_CENTRE = 1e-3;    /* of its first radius, where a front may stall */
static const double CONSTANT_MASS = 1e-10; /* its rate, over the dilation's, is rounding */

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

static bool rates(void *self, const struct mmpde_state *state, double *f) {
    struct mmpde_cells *cells = self;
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

/* Subtracts the derivatives of the velocities in every other width from the bands. */
static void nudge_widths(struct mmpde_cells *cells, int first, const double *base) {
    double *kept = cells->base_widths;
    for (int j = first; j < cells->n; j += 2) {
        kept[j] = cells->widths[j];
        cells->widths[j] *= 1 + NUDGE;
    }
    mmpde_cells_find_pressures(cells);
    mmpde_cells_find_velocities(cells, true);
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
static bool factor(void *self, double cj) {
    struct mmpde_cells *cells = self;
    const int n = cells->n;
    double *const *bands = cells->bands;
    const size_t bytes = (size_t)(n + 1) * sizeof(double);
    const double *base = memcpy(cells->base_velocities, cells->velocities, bytes);
    const double centre = cells->centre;
    cells->centre +=
        fmax(EXTENT_NUDGE * (cells->x[n] - cells->x[0]), POSITION_NUDGE * fabs(centre));
    mmpde_cells_find_pressures(cells);
    mmpde_cells_find_velocities(cells, true);
    for (int j = 0; j <= n; j++) {
        bands[BELOW][j] = bands[ABOVE][j] = 0;
        bands[ON][j] =
            cj + stretching(cells) - (cells->velocities[j] - base[j]) / (cells->centre - centre);
    }
    cells->centre = centre;
    nudge_widths(cells, 0, base);
    nudge_widths(cells, 1, base);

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
static void solve(void *self, double *b) {
    const struct mmpde_cells *cells = self;
    const int n = cells->n;
    double *const *bands = cells->bands;
    double *x = cells->shifts;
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
    b[n + 1] /= cells->scheme.cj;
}

static void local_sizes(void *self, const double *y, double *size) {
    const struct mmpde_cells *cells = self;
    memcpy(size, y, (size_t)cells->scheme.base.size * sizeof *y);
    size[cells->n] = mmpde_total(y, cells->n);
}

/* The relative change of the pressure's slope across a cell, at the latest evaluation. */
static double roughness(const struct mmpde_cells *cells, int j) {
    return fabs(cells->slopes[j + 1] - cells->slopes[j]) * cells->widths[j] / cells->pressures[j];
}

static void global_sizes(void *self, const double *y, double *size) {
    const struct mmpde_cells *cells = self;
    const int n = cells->n;
    const double extent = mmpde_total(y, cells->n);
    for (int j = 0; j < n; j++) {
        const double share = n * mmpde_larger(y[j] / extent, cells->masses[j] / cells->total_mass);
        size[j] =
            y[j] * mmpde_width_laxity(share, roughness(cells, j), cells->scheme.base.step_tol);
    }
    size[n] = extent;
    size[n + 1] = y[n + 1];
}

/* An inner cell whose u is far above that on both sides; or 0. */
static int find_spike(const double *u, int n) {
    for (int j = 2; j < n - 2; j++) {
        if (u[j] > SPIKE_RATIO * u[j - 2] && u[j] > SPIKE_RATIO * u[j + 2]) {
            return j;
        }
    }
    return 0;
}

static bool inspect(void *self, bool stalled) {
    struct mmpde_cells *cells = self;
    const struct mmpde_diffusion *problem = &cells->scheme.problem;
    const struct mmpde_state *state = &cells->scheme.base.state;
    struct mmpde_notes *notes = problem->task->notes;
    const double t = state->t;
    if (!mmpde_cells_place(cells, state)) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "A cell closed at t = %.10g; try a smaller tol or dt.", t);
    }
    const int spike = find_spike(cells->u, cells->n);
    if (spike > 0) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "The peak at %s = %.6g has become narrower than a cell at t = %.10g. Use "
                          "more cells, or method = collocation on a fixed interval.",
                          problem->task->model->coordinates[0], cells->centre + cells->x[spike], t);
    }
    const double inner = cells->centre + cells->x[0];
    if (problem->task->dimension != 1 && problem->kinds[MMPDE_LEFT] == MMPDE_END_FREE &&
        inner <= (stalled ? NEAR_CENTRE * problem->ends[MMPDE_LEFT] : 0)) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "The inner front reaches the centre at t = %.6g, and the hole closes. "
                          "Use method = collocation on a fixed interval to go on past that.",
                          t);
    }
    return true;
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    struct mmpde_cells *cells = (struct mmpde_cells *)d;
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
        mmpde_polyline_join(polyline, d->task->dimension, cells->true_masses, cells->growth);
}

/* Under a dilation that keeps the mass, the velocity goes as dilation^(1 - 1/beta). The dilation
 * starts at the data's own mean rate, where the equation has nothing to set a scale. */
static void choose_dilation(struct mmpde_cells *cells) {
    struct mmpde_diffusion *problem = &cells->scheme.problem;
    const struct mmpde_task *task = problem->task;
    cells->beta = 1 / (1 + problem->slope_power * (task->dimension * problem->power + 1));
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
        drifts |=
            mmpde_diffusion_flux(problem, task->start, cells->centre + x, cells->u[j], 0) != 0;
    }
    const double expansion = outflow / inertia;
    if (!drifts && fabs(cells->mass_rate) < CONSTANT_MASS * expansion * cells->total_mass) {
        cells->expansion = expansion;
        cells->scheme.may_settle = false;
    }
}

static bool make_room(struct mmpde_cells *cells) {
    struct mmpde_free_scheme *scheme = &cells->scheme;
    const struct mmpde_task *task = scheme->problem.task;
    struct mmpde_pool *pool = &scheme->pool;
    MMPDE_POOL_ARRAYS(
        pool, scheme->base.size, &scheme->base.state.y, &cells->masses, &cells->true_masses,
        &cells->markers, &cells->bends[0], &cells->bends[1], &cells->x, &cells->widths,
        &cells->volumes, &cells->u, &cells->pressures, &cells->node_pressures, &cells->slopes,
        &cells->leaks, &cells->biases, &cells->velocities, &cells->bands[BELOW], &cells->bands[ON],
        &cells->bands[ABOVE], &cells->base_velocities, &cells->base_widths, &cells->shifts);
    return mmpde_points_init(&cells->nodes, task, cells->n + 1, pool) &&
           mmpde_points_init(&cells->inside, task, cells->n, pool) &&
           mmpde_points_bind(&cells->nodes, &cells->velocity, &task->model->front.velocity, pool) &&
           mmpde_points_bind(&cells->inside, &cells->source, &task->model->balance.source, pool) &&
           mmpde_polyline_init(&cells->polyline, task->wants_rates, cells->n, true, pool);
}

static bool init(struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved) {
    (void)saved; /* the layout follows from the problem */
    struct mmpde_cells *cells = (struct mmpde_cells *)scheme;
    const struct mmpde_diffusion *problem = &scheme->problem;
    const struct mmpde_task *task = problem->task;
    if (problem->plane) {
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
    scheme->base.step_tol = fmax(STEP_SHARE * task->settings.tol, LEAST_STEP_TOL);
    scheme->exact_factors = !task->model->balance.source.value &&
                            problem->kinds[MMPDE_LEFT] != MMPDE_END_OPEN &&
                            problem->kinds[MMPDE_RIGHT] != MMPDE_END_OPEN;
    if (!make_room(cells)) {
        return mmpde_fail_memory(task->notes);
    }
    if (!mmpde_cells_lay_out(cells)) {
        return false;
    }
    choose_dilation(cells);
    return true;
}

/* The first pass aims at tol, in a multiple of 4 cells. The passes are held to a few seconds. */
enum { FEWEST_FIRST_CELLS = 48, MOST_FIRST_CELLS = 400, MOST_WORK = 12000000 };
static const double CELLS_AT_UNIT_TOL = 0.4;

static struct mmpde_cell_range cell_range(const struct mmpde_task *task) {
    const double needed = fmax(CELLS_AT_UNIT_TOL / sqrt(task->settings.tol), FEWEST_FIRST_CELLS);
    return (struct mmpde_cell_range){.first = 4 * (int)(fmin(needed, MOST_FIRST_CELLS) / 4),
                                     .most = task->settings.max_cells,
                                     .most_work = MOST_WORK};
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved);

static const struct mmpde_free_kind kind = {
    .name = "lagrangian",
    .bytes = sizeof(struct mmpde_cells),
    .base = {.create = create,
             .show = show,
             .fixed_step_formula = MMPDE_FIXED_BDF_2,
             MMPDE_FREE_OPERATIONS},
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
    return mmpde_integrator_start(&kind.base, task, saved);
}

/* A slope that becomes infinite is how a front starts to move, and no singularity. */
const struct mmpde_method mmpde_lagrangian_method = {.name = "lagrangian",
                                                     .order = 2,
                                                     .unknowns = mmpde_pointwise_unknowns,
                                                     .start = start,
                                                     .passes_shocks = true,
                                                     .cell_range = cell_range,
                                                     MMPDE_BY_INTEGRATOR};
