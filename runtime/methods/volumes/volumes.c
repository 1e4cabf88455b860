/* The two finite-volume methods. Their steps are explicit, and bounded by the waves, so they have
 * their own short time loop, which lands on switches and on the end time.
 *
 * Within a step the faces and the cells'
 * masses are taken to change linearly, so what is shown there is conservative too. */
#include "methods/volumes/volumes.h"

#include "core/archive.h"
#include "integrator/switches.h"
#include "methods/volumes/grid.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_AUTO_CELLS = 100, MOST_AUTO_CELLS = 2000, TERMS = 2, FORMAT = 1 };
static const double CELLS_AT_UNIT_TOL = 0.4; /* Osher's error is a few times 1/cells^2 */
static const double FIRST_STEP = 1e-6;       /* of the run */
static const double NOTABLE_INFLOW = 0.01;   /* a wave's speed, over the fastest */
static const double LONGEST_STEP = 1e200, LARGEST_VALUE = 1e140; /* its square must be finite */

struct volumes {
    struct mmpde_grid grid;
    struct mmpde_switches switches;
    struct mmpde_averages before, now, spare;
    double elapsed, suggested;
    double carry; /* what rounding has left out of now.t */
    long steps;
    struct mmpde_solution solution;
    struct mmpde_line line;
    double *widths, *values, *rates;
};

static void release(void *state) {
    struct volumes *self = state;
    mmpde_pool_release(&self->grid.pool);
    free(self);
}

static int choose_cells(const struct mmpde_settings *settings) {
    if (settings->cells > 0) {
        return settings->cells;
    }
    const double wanted = fmax(FEWEST_AUTO_CELLS, round(CELLS_AT_UNIT_TOL / sqrt(settings->tol)));
    return (int)fmin(wanted, fmin(MOST_AUTO_CELLS, settings->max_cells));
}

static void archive_state(struct volumes *self, const struct mmpde_archive *archive) {
    struct mmpde_grid *grid = &self->grid;
    struct mmpde_faces *faces = &grid->stages[0].faces;
    mmpde_archive_doubles(archive, self->now.x, grid->cells + 1);
    mmpde_archive_doubles(archive, self->now.u, grid->cells);
    mmpde_archive_double(archive, &self->now.t);
    mmpde_archive_double(archive, &self->carry);
    mmpde_archive_double(archive, &self->suggested);
    mmpde_archive_doubles(archive, grid->outside, 2);
    mmpde_archive_double(archive, &faces->fastest);
    mmpde_archive_doubles(archive, faces->at_ends, 2);
}

static void save(void *state, struct mmpde_bytes *saved) {
    struct volumes *self = state;
    mmpde_bytes_put_int(saved, FORMAT);
    mmpde_bytes_put_int(saved, self->grid.cells);
    archive_state(self, &(struct mmpde_archive){saved, false});
}

static bool damaged(const struct mmpde_task *task) {
    return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The saved state of the finite volumes is damaged.");
}

static bool restore(struct volumes *self, struct mmpde_bytes *saved) {
    archive_state(self, &(struct mmpde_archive){saved, true});
    bool sound = !saved->failed && isfinite(self->now.t) && self->suggested > 0;
    for (int j = 0; j < self->grid.cells; j++) {
        const double width = self->now.x[j + 1] - self->now.x[j];
        sound = sound && width > 0 && isfinite(width) && isfinite(self->now.u[j]);
    }
    return sound || damaged(self->grid.law.task);
}

static bool prepare(struct volumes *self, const struct mmpde_task *task, bool sloped,
                    struct mmpde_bytes *saved) {
    struct mmpde_grid *grid = &self->grid;
    int cells = choose_cells(&task->settings);
    if (saved) {
        mmpde_bytes_get_int(saved, FORMAT, FORMAT);
        mmpde_archive_cells(&(struct mmpde_archive){saved, true}, &cells);
    }
    if (saved && saved->failed) {
        return damaged(task);
    }
    if (!mmpde_grid_init(grid, task, sloped, cells)) {
        return false;
    }
    MMPDE_POOL_ARRAYS(&grid->pool, cells + 1, &self->before.x, &self->before.u, &self->now.x,
                      &self->now.u, &self->spare.x, &self->spare.u, &self->widths);
    self->values = mmpde_pool_doubles(&grid->pool, TERMS * cells);
    self->rates = task->wants_rates ? mmpde_pool_doubles(&grid->pool, TERMS * cells) : NULL;
    self->suggested = FIRST_STEP * (isfinite(task->end) ? task->end - task->start : 1);
    if (!mmpde_switches_init(&self->switches, task, &grid->pool)) {
        return mmpde_fail_memory(task->notes);
    }
    return saved ? restore(self, saved) : mmpde_grid_start(grid, &self->now);
}

static void *start(const struct mmpde_task *task, bool sloped, struct mmpde_bytes *saved) {
    struct volumes *self = calloc(1, sizeof *self);
    if (!self) {
        mmpde_fail_memory(task->notes);
    } else if (!prepare(self, task, sloped, saved)) {
        release(self);
        return NULL;
    }
    return self;
}

static void *start_godunov(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return start(task, false, saved);
}

static void *start_osher(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return start(task, true, saved);
}

static void check_ends(const struct volumes *self) {
    const struct mmpde_law *law = &self->grid.law;
    const struct mmpde_model *model = law->task->model;
    const struct mmpde_faces *faces = &self->grid.stages[0].faces;
    for (int side = 0; side < 2 && !law->periodic; side++) {
        const bool centre =
            model->geometry == MMPDE_GEOMETRY_RADIAL && self->now.x[side * self->grid.cells] == 0;
        if (model->ends[side].conditions.output_count == 0 && !centre &&
            (1 - 2 * side) * faces->at_ends[side] > NOTABLE_INFLOW * faces->fastest) {
            const char *end = side == MMPDE_LEFT ? "left" : "right";
            mmpde_warn_once(
                law->task->notes,
                "Waves enter at the %s end at t = %.9g, where there is no condition, so "
                "%s is continued flat; give its value with '%s'.",
                end, self->now.t, model->fields[0].name, end);
        }
    }
}

static bool in_range(const struct volumes *self) {
    const struct mmpde_task *task = self->grid.law.task;
    const bool fits = self->suggested > 1 / LONGEST_STEP && self->suggested < LONGEST_STEP &&
                      mmpde_max_norm(self->now.u, self->grid.cells) < LARGEST_VALUE;
    return fits || mmpde_fail(task->notes, MMPDE_FAULT_RANGE,
                              "%s has reached the limit of double precision at t = %.9g.",
                              task->model->fields[0].name, self->now.t);
}

static bool step(void *state, const struct mmpde_forecast *forecast) {
    struct volumes *self = state;
    struct mmpde_grid *grid = &self->grid;
    const struct mmpde_task *task = grid->law.task;
    const double t = self->now.t;
    const double longest = fmin(self->suggested, (task->end - task->start) / grid->cells);
    const double horizon = fmin(t + 2 * longest, task->end);
    const double goal = fmin(mmpde_next_switch(&self->switches, t, horizon), horizon);
    const bool has_goal = goal < t + 2 * longest || goal == task->end;
    const double wanted = has_goal && goal - t <= longest ? goal - t : longest;
    double dt = wanted;
    double suggested = 0;
    (void)forecast;
    if (!in_range(self) || !mmpde_grid_update(grid, &self->now, &self->spare, &dt, &suggested)) {
        return false;
    }
    const struct mmpde_averages oldest = self->before;
    const bool arrived = has_goal && dt == goal - t;
    self->before = self->now;
    self->now = self->spare;
    self->spare = oldest;
    self->now.t = arrived ? goal : t + (dt + self->carry);
    self->carry = arrived ? 0 : (dt + self->carry) - (self->now.t - t);
    self->suggested = arrived ? self->suggested : suggested;
    self->elapsed = dt;
    self->steps++;
    check_ends(self);
    return true;
}

static const struct mmpde_averages *part_way(struct volumes *self, double fraction) {
    const struct mmpde_grid *grid = &self->grid;
    const struct mmpde_averages *a = &self->before;
    const struct mmpde_averages *b = &self->now;
    self->spare.t = a->t + fraction * self->elapsed;
    for (int i = 0; i <= grid->cells; i++) {
        self->spare.x[i] = a->x[i] + fraction * (b->x[i] - a->x[i]);
    }
    for (int j = 0; j < grid->cells; j++) {
        const double early = (1 - fraction) * mmpde_grid_volume(grid, a->x[j], a->x[j + 1]);
        const double late = fraction * mmpde_grid_volume(grid, b->x[j], b->x[j + 1]);
        self->spare.u[j] = (early * a->u[j] + late * b->u[j]) / (early + late);
    }
    return &self->spare;
}

/* u_t = S - div f: the right-hand side on a mesh at rest. */
static void show_rates(struct volumes *self, const struct mmpde_averages *shown) {
    struct mmpde_grid *grid = &self->grid;
    struct mmpde_stage *stage = &grid->stages[1];
    const double power = grid->law.task->dimension - 1;
    memset(grid->speeds, 0, (size_t)(grid->cells + 1) * sizeof(double));
    mmpde_grid_stage(grid, shown, stage);
    for (int j = 0; j < grid->cells; j++) {
        const double *x = shown->x + j;
        const double *fluxes = stage->faces.fluxes + j;
        self->rates[j] =
            stage->sources[j] - (pow(x[1], power) * fluxes[1] - pow(x[0], power) * fluxes[0]) /
                                    mmpde_grid_volume(grid, x[0], x[1]);
    }
}

/* With a radial weight a slope carries mass, which the value at the centre makes up for. */
static double centre_value(const struct mmpde_grid *grid, const struct mmpde_averages *shown,
                           int j) {
    const double d = grid->law.task->dimension;
    if (d == 1) {
        return shown->u[j];
    }
    const double a = shown->x[j];
    const double b = shown->x[j + 1];
    const double centroid =
        (pow(b, d + 1) - pow(a, d + 1)) / (d + 1) / mmpde_grid_volume(grid, a, b);
    return shown->u[j] - grid->rises[j] * (2 * centroid - a - b) / (b - a);
}

static const struct mmpde_solution *solution(void *state, double fraction) {
    struct volumes *self = state;
    struct mmpde_grid *grid = &self->grid;
    const struct mmpde_task *task = grid->law.task;
    const bool whole = fraction >= 1 || self->steps == 0;
    const struct mmpde_averages *shown = whole ? &self->now : part_way(self, fraction);
    mmpde_grid_reconstruct(grid, shown);
    for (int j = 0; j < grid->cells; j++) {
        self->widths[j] = shown->x[j + 1] - shown->x[j];
        self->values[j] = centre_value(grid, shown, j);
        self->values[grid->cells + j] = grid->rises[j];
    }
    if (self->rates) {
        show_rates(self, shown);
    }
    self->line = (struct mmpde_line){.cells = grid->cells,
                                     .terms = TERMS,
                                     .stride = grid->cells,
                                     .x = shown->x,
                                     .widths = self->widths,
                                     .values = self->values,
                                     .rates = self->rates,
                                     .known = MMPDE_KNOWN_AT_CENTRES};
    self->solution = (struct mmpde_solution){.t = shown->t,
                                             .s = shown->t - task->start,
                                             .elapsed = fraction * self->elapsed,
                                             .at_end = whole && shown->t >= task->end,
                                             .line = &self->line};
    return &self->solution;
}

static struct mmpde_effort effort(const void *state) {
    const struct volumes *self = state;
    return (struct mmpde_effort){.residuals = self->grid.evaluations};
}

#define BOTH_METHODS                                                                               \
    .unknowns = mmpde_pointwise_unknowns, .step = step, .solution = solution, .save = save,        \
    .effort = effort, .release = release, .passes_shocks = true

const struct mmpde_method mmpde_godunov_method = {
    .name = "godunov", .order = 1, .start = start_godunov, BOTH_METHODS};
const struct mmpde_method mmpde_osher_method = {
    .name = "osher", .order = 2, .start = start_osher, BOTH_METHODS};
