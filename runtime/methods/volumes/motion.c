/* The mesh of the finite volumes: its monitor, its speed and its start.
 *
 * A shock has no width, so the monitor is capped, and graded so that fine cells lie ready on both
 * sides of it. Integrated once, mesh equations 4 and 6 say that each width relaxes towards theta/M,
 * in the time tau or tau/M, with theta such that the widths keep their sum. The steps are explicit,
 * so that time is lengthened by the time in which a wave crosses a few of the widest cells. */
#include "methods/volumes/grid.h"

#include "core/simd.h"
#include "mesh/deboor.h"
#include "mesh/relaxation.h"
#include "mesh/smoothing.h"

enum { SWEEPS = 30, DEFAULT_SMOOTHING = 4, FEWEST_GRADED = 6 };
/* How much denser than elsewhere the mesh is at a shock: by default, and at most. Nor may a
 * monitor fall below a share of its mean. */
static const double REFINEMENT = 12, MOST_REFINEMENT = 100, LEAST_DENSITY = 0.05;
/* The share of the cells over which the default mesh coarsens on each side of a shock. */
static const double GRADED_SHARE = 0.08;
static const double CELLS_CROSSED = 4;
static const double FLAT = 1e-9;      /* a relative variation of u that is only noise */
static const double FOR_EVER = 1e200; /* a time that stays finite in a sum */

static double mean_of(int cells, const double *x, const double *values) {
    double sum = 0;
    for (int j = 0; j < cells; j++) {
        sum += values[j] * (x[j + 1] - x[j]);
    }
    return sum / (x[cells] - x[0]);
}

/* Raises the density so that it falls by no more than that factor from cell to cell. */
static void grade(struct mmpde_grid *grid, double factor) {
    const int cells = grid->cells;
    for (int direction = 0; direction < 2; direction++) {
        double carried = 0;
        for (int lap = 0; lap <= grid->law.periodic; lap++) {
            for (int k = 0; k < cells; k++) {
                double *density = &grid->density[direction ? k : cells - 1 - k];
                carried = *density = mmpde_larger(*density, carried * factor);
            }
        }
    }
}

/* 1 + |u_x| over twice its mean. A jump at an end counts only where it can come in. */
static void default_density(struct mmpde_grid *grid, const struct mmpde_averages *state) {
    const int cells = grid->cells;
    const double *at_ends = grid->stages[0].faces.at_ends;
    const bool periodic = grid->law.periodic;
    double *density = grid->density;
    for (int j = 0; j < cells; j++) {
        const bool before = j > 0 || periodic || at_ends[MMPDE_LEFT] >= 0;
        const bool after = j < cells - 1 || periodic || at_ends[MMPDE_RIGHT] <= 0;
        density[j] = (before ? fabs(grid->slopes[j]) : 0) + (after ? fabs(grid->slopes[j + 1]) : 0);
    }
    const double noise = FLAT * fabs(state->u[0]) / (state->x[cells] - state->x[0]) + MMPDE_TINY;
    const double unit = 0.5 / (mean_of(cells, state->x, density) + noise);
    for (int j = 0; j < cells; j++) {
        density[j] = mmpde_smaller(1 + density[j] * unit, REFINEMENT);
    }
    grade(grid, pow(REFINEMENT, -1 / fmax(GRADED_SHARE * cells, FEWEST_GRADED)));
}

/* The user's monitor is taken at the faces, where u_x is known best. */
static void given_density(struct mmpde_grid *grid, const struct mmpde_averages *state) {
    const int cells = grid->cells;
    const double *x = state->x;
    const double *const jet[] = {grid->face_u, grid->slopes, grid->face_curvatures};
    for (int i = 0; i <= cells; i++) {
        const int before = i > 0 ? i - 1 : 0;
        const int after = i < cells ? i + 1 : cells;
        grid->face_x[i] = mmpde_grid_wrap(grid, x[i]);
        grid->face_u[i] = 0.5 * ((i > 0 ? state->u[before] : grid->outside[MMPDE_LEFT]) +
                                 (i < cells ? state->u[i] : grid->outside[MMPDE_RIGHT]));
        grid->face_curvatures[i] =
            (grid->slopes[after] - grid->slopes[before]) / (x[after] - x[before]);
    }
    mmpde_law_call(&grid->law.monitor, grid->face_x, jet, cells + 1);
    const double *monitor = grid->law.monitor.values[0];
    for (int j = 0; j < cells; j++) {
        grid->density[j] = 0.5 * (monitor[j] + monitor[j + 1]);
        if (!(grid->density[j] >= 0) || isinf(grid->density[j])) {
            mmpde_warn_once(grid->law.task->notes,
                            "The monitor is negative or not finite near %s = %.6g at t = %.9g, and "
                            "is taken as 0 there.",
                            grid->law.task->model->coordinates[0], grid->face_x[j], state->t);
            grid->density[j] = 0;
        }
    }
}

static void find_density(struct mmpde_grid *grid, const struct mmpde_averages *state) {
    const struct mmpde_task *task = grid->law.task;
    const int cells = grid->cells;
    double *density = grid->density;
    if (task->model->monitor_choice == MMPDE_CHOICE_USER) {
        given_density(grid, state);
    } else {
        default_density(grid, state);
    }
    const double mean = mean_of(cells, state->x, density) + MMPDE_TINY;
    const double floor = mmpde_setting_or(task->settings.floor, 0);
    for (int j = 0; j < cells; j++) {
        const double relative = mmpde_smaller(density[j] / mean, MOST_REFINEMENT);
        grid->smoothed[j] = dual_constant(mmpde_larger(relative, LEAST_DENSITY) + floor);
    }
    const struct mmpde_smoothing smoothing =
        mmpde_smoothing_for(&task->settings, DEFAULT_SMOOTHING, grid->law.periodic);
    mmpde_smooth_monitor(NULL, smoothing, cells, grid->smoothed, grid->smoothed + cells);
    for (int j = 0; j < cells; j++) {
        density[j] = mean * grid->smoothed[j].value;
    }
}

void mmpde_grid_move(struct mmpde_grid *grid, const struct mmpde_averages *state, double fastest) {
    const struct mmpde_settings *settings = &grid->law.task->settings;
    const int cells = grid->cells;
    const double *x = state->x;
    const double *density = grid->density;
    double *responses = grid->responses;
    find_density(grid, state);
    double widest = 0;
    const double densest = mmpde_max_norm(density, cells);
    for (int j = 0; j < cells; j++) {
        widest = mmpde_larger(x[j + 1] - x[j], widest);
    }
    const double tau = mmpde_setting_or(mmpde_relaxation_time(settings, densest), 0);
    const double delay = fmin(FOR_EVER, CELLS_CROSSED * widest / fastest);
    double held = 0;
    double wanted = 0;
    for (int j = 0; j < cells; j++) {
        responses[j] =
            delay / (delay + (settings->mmpde == 6 ? fmin(FOR_EVER, tau / density[j]) : tau));
        held += responses[j] * (x[j + 1] - x[j]);
        wanted += responses[j] * densest / density[j];
    }
    grid->speeds[0] = 0;
    for (int j = 0; j < cells; j++) {
        const double target = held / wanted * densest / density[j];
        grid->speeds[j + 1] = grid->speeds[j] + responses[j] / delay * (target - (x[j + 1] - x[j]));
    }
    grid->speeds[cells] = 0;
    const double drift = mmpde_total(grid->speeds, cells) / cells;
    for (int i = 0; grid->law.periodic && i <= cells; i++) {
        grid->speeds[i] -= drift;
    }
}

/* Two-point Gauss rules between the faces and the data grid's points, which lie on every jump. */
static bool average_data(struct mmpde_grid *grid, struct mmpde_averages *state) {
    struct mmpde_data_grid *data_grid = &grid->law.data_grid;
    const struct mmpde_task *task = grid->law.task;
    int next = 0;
    for (int j = 0; j < grid->cells; j++) {
        double sum = 0;
        double total = 0;
        for (double a = state->x[j]; a < state->x[j + 1];) {
            while (next < data_grid->cells && data_grid->x[next] <= a) {
                next++;
            }
            const double b = fmin(data_grid->x[next], state->x[j + 1]);
            const double inset = (b - a) * (0.5 - sqrt(1.0 / 12));
            const double points[] = {a + inset, b - inset};
            const double *values = mmpde_data_grid_fields(data_grid, points, 2)[0];
            for (int k = 0; k < 2; k++) {
                const double weight =
                    (b - a) * (task->dimension == 1 ? 1 : pow(points[k], task->dimension - 1));
                sum += weight * values[k];
                total += weight;
            }
            a = b;
        }
        state->u[j] = sum / total;
        if (!isfinite(state->u[j])) {
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "The initial value of %s is not a finite number near %s = %g.",
                              task->model->fields[0].name, task->model->coordinates[0],
                              state->x[j]);
        }
    }
    return true;
}

bool mmpde_grid_start(struct mmpde_grid *grid, struct mmpde_averages *state) {
    const int cells = grid->cells;
    const double domain[] = {grid->law.data_grid.left, grid->law.data_grid.right};
    const double whole = 1;
    double *loads = grid->loads;
    double *cuts = grid->cuts;
    state->t = grid->law.task->start;
    mmpde_deboor_cut(1, domain, &whole, cells, state->x);
    for (int sweep = 0; average_data(grid, state); sweep++) {
        mmpde_grid_reconstruct(grid, state);
        mmpde_grid_stage(grid, state, &grid->stages[0]);
        if (sweep == SWEEPS || isnan(grid->outside[MMPDE_LEFT] + grid->outside[MMPDE_RIGHT])) {
            return true;
        }
        find_density(grid, state);
        for (int j = 0; j < cells; j++) {
            loads[j] = grid->density[j] * (state->x[j + 1] - state->x[j]);
        }
        mmpde_deboor_cut(cells, state->x, loads, cells, cuts);
        for (int i = 1; i < cells; i++) {
            state->x[i] = 0.5 * (state->x[i] + cuts[i]);
        }
    }
    return false;
}
