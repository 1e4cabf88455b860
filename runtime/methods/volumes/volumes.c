/* The two finite-volume methods behind the method table. Within a step the faces and the cells'
 * masses are taken to change linearly, so what is shown there is conservative too. */
#include "methods/volumes/volumes.h"

#include "methods/saving.h"
#include "methods/volumes/update.h"

#include <stdlib.h>

enum { FEWEST_AUTO_CELLS = 100, MOST_AUTO_CELLS = 2000, TERMS = 2, FORMAT = 1 };

struct run {
    struct mmpde_grid grid;
    struct mmpde_averages before, now, spare;
    double elapsed, suggested;
    double carry; /* what rounding has left out of now.t */
    long steps;
    struct mmpde_solution solution;
    struct mmpde_line line;
    double *widths, *values, *rates;
};

static void release(void *state) {
    struct run *run = state;
    mmpde_pool_release(&run->grid.pool);
    free(run);
}

/* Where the solution is smooth, the error of Osher's scheme is a few times 1/cells^2. */
static int choose_cells(const struct mmpde_settings *settings) {
    if (settings->cells > 0) {
        return settings->cells;
    }
    const double wanted = fmax(FEWEST_AUTO_CELLS, round(0.4 / sqrt(settings->tol)));
    return (int)fmin(wanted, fmin(MOST_AUTO_CELLS, settings->max_cells));
}

static void transfer(struct run *run, struct mmpde_bytes *saved, bool saving) {
    struct mmpde_grid *grid = &run->grid;
    struct mmpde_faces *faces = &grid->stages[0].faces;
    const struct mmpde_span spans[] = {{run->now.x, grid->cells + 1},
                                       {run->now.u, grid->cells},
                                       {&run->now.t, 1},
                                       {&run->carry, 1},
                                       {&run->suggested, 1},
                                       {grid->outside, 2},
                                       {&faces->fastest, 1},
                                       {faces->at_ends, 2}};
    mmpde_spans_transfer(spans, sizeof spans / sizeof *spans, saved, saving);
}

static void save(void *state, struct mmpde_bytes *saved) {
    struct run *run = state;
    mmpde_bytes_put_int(saved, FORMAT);
    mmpde_bytes_put_int(saved, run->grid.cells);
    transfer(run, saved, true);
}

static bool damaged(const struct mmpde_task *task) {
    return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The saved state of the finite volumes is damaged.");
}

static bool restore(struct run *run, struct mmpde_bytes *saved) {
    transfer(run, saved, false);
    bool sound = !saved->failed && isfinite(run->now.t) && run->suggested > 0;
    for (int j = 0; j < run->grid.cells; j++) {
        const double width = run->now.x[j + 1] - run->now.x[j];
        sound = sound && width > 0 && isfinite(width) && isfinite(run->now.u[j]);
    }
    return sound || damaged(run->grid.law.task);
}

static bool prepare(struct run *run, const struct mmpde_task *task, bool sloped,
                    struct mmpde_bytes *saved) {
    struct mmpde_grid *grid = &run->grid;
    const int cells = saved ? mmpde_saved_cells(saved, FORMAT) : choose_cells(&task->settings);
    if (saved && saved->failed) {
        return damaged(task);
    }
    if (!mmpde_grid_init(grid, task, sloped, cells)) {
        return false;
    }
    run->before = mmpde_grid_averages(grid);
    run->now = mmpde_grid_averages(grid);
    run->spare = mmpde_grid_averages(grid);
    run->widths = mmpde_pool_doubles(&grid->pool, cells);
    run->values = mmpde_pool_doubles(&grid->pool, TERMS * cells);
    run->rates = task->wants_rates ? mmpde_pool_doubles(&grid->pool, TERMS * cells) : NULL;
    run->suggested = 1e-6 * (isfinite(task->end) ? task->end - task->start : 1);
    if (grid->pool.failed) {
        return mmpde_fail_memory(task->notes);
    }
    return saved ? restore(run, saved) : mmpde_grid_start(grid, &run->now);
}

static void *start(const struct mmpde_task *task, bool sloped, struct mmpde_bytes *saved) {
    struct run *run = calloc(1, sizeof *run);
    if (run && prepare(run, task, sloped, saved)) {
        return run;
    }
    if (run) {
        release(run);
    }
    mmpde_fail_memory(task->notes);
    return NULL;
}

static void *start_godunov(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return start(task, false, saved);
}

static void *start_osher(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return start(task, true, saved);
}

static void check_ends(const struct run *run) {
    const struct mmpde_law *law = &run->grid.law;
    const struct mmpde_model *model = law->task->model;
    const struct mmpde_faces *faces = &run->grid.stages[0].faces;
    for (int side = 0; side < 2 && !law->periodic; side++) {
        const bool centre =
            model->geometry == MMPDE_GEOMETRY_RADIAL && run->now.x[side * run->grid.cells] == 0;
        if (model->ends[side].conditions.output_count == 0 && !centre &&
            (1 - 2 * side) * faces->at_ends[side] > 0.01 * faces->fastest) {
            const char *end = side == MMPDE_LEFT ? "left" : "right";
            mmpde_warn_once(
                law->task->notes,
                "Waves enter at the %s end at t = %.9g, where there is no condition, so "
                "%s is continued flat; give its value with '%s'.",
                end, run->now.t, model->fields[0].name, end);
        }
    }
}

static bool in_range(const struct run *run) {
    const struct mmpde_task *task = run->grid.law.task;
    bool fits = run->suggested > 1e-200 && run->suggested < 1e200;
    for (int j = 0; j < run->grid.cells; j++) {
        fits = fits && fabs(run->now.u[j]) < 1e140;
    }
    return fits || mmpde_fail(task->notes, MMPDE_FAULT_RANGE,
                              "%s has reached the limit of double precision at t = %.9g.",
                              task->model->fields[0].name, run->now.t);
}

static bool step(void *state, const struct mmpde_forecast *forecast) {
    struct run *run = state;
    struct mmpde_grid *grid = &run->grid;
    const struct mmpde_task *task = grid->law.task;
    const double t = run->now.t;
    const double longest = fmin(run->suggested, (task->end - task->start) / grid->cells);
    const double goal =
        mmpde_survey_next_switch(&grid->law.survey, t, fmin(t + 2 * longest, task->end));
    const bool has_goal = goal < t + 2 * longest || goal == task->end;
    const double wanted = has_goal && goal - t <= longest ? goal - t : longest;
    double dt = wanted;
    double suggested = 0;
    (void)forecast;
    if (!in_range(run) || !mmpde_grid_update(grid, &run->now, &run->spare, &dt, &suggested)) {
        return false;
    }
    const struct mmpde_averages oldest = run->before;
    const bool arrived = has_goal && dt == goal - t;
    run->before = run->now;
    run->now = run->spare;
    run->spare = oldest;
    run->now.t = arrived ? goal : t + (dt + run->carry);
    run->carry = arrived ? 0 : (dt + run->carry) - (run->now.t - t);
    run->suggested = arrived ? run->suggested : suggested;
    run->elapsed = dt;
    run->steps++;
    check_ends(run);
    return true;
}

static const struct mmpde_averages *part_way(struct run *run, double fraction) {
    const struct mmpde_grid *grid = &run->grid;
    const struct mmpde_averages *a = &run->before;
    const struct mmpde_averages *b = &run->now;
    run->spare.t = a->t + fraction * run->elapsed;
    for (int i = 0; i <= grid->cells; i++) {
        run->spare.x[i] = a->x[i] + fraction * (b->x[i] - a->x[i]);
    }
    for (int j = 0; j < grid->cells; j++) {
        const double early = (1 - fraction) * mmpde_grid_volume(grid, a->x[j], a->x[j + 1]);
        const double late = fraction * mmpde_grid_volume(grid, b->x[j], b->x[j + 1]);
        run->spare.u[j] = (early * a->u[j] + late * b->u[j]) / (early + late);
    }
    return &run->spare;
}

/* u_t = S - div f: the right-hand side on a mesh at rest. */
static void show_rates(struct run *run, const struct mmpde_averages *shown) {
    struct mmpde_grid *grid = &run->grid;
    struct mmpde_stage *stage = &grid->stages[1];
    const double power = grid->law.task->dimension - 1;
    for (int i = 0; i <= grid->cells; i++) {
        grid->speeds[i] = 0;
    }
    mmpde_grid_stage(grid, shown, stage);
    for (int j = 0; j < grid->cells; j++) {
        const double *x = shown->x + j;
        const double *fluxes = stage->faces.fluxes + j;
        run->rates[j] =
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
    struct run *run = state;
    struct mmpde_grid *grid = &run->grid;
    const struct mmpde_task *task = grid->law.task;
    const bool whole = fraction >= 1 || run->steps == 0;
    const struct mmpde_averages *shown = whole ? &run->now : part_way(run, fraction);
    mmpde_grid_reconstruct(grid, shown);
    for (int j = 0; j < grid->cells; j++) {
        run->widths[j] = shown->x[j + 1] - shown->x[j];
        run->values[j] = centre_value(grid, shown, j);
        run->values[grid->cells + j] = grid->rises[j];
    }
    if (run->rates) {
        show_rates(run, shown);
    }
    run->line = (struct mmpde_line){.cells = grid->cells,
                                    .terms = TERMS,
                                    .stride = grid->cells,
                                    .x = shown->x,
                                    .widths = run->widths,
                                    .values = run->values,
                                    .rates = run->rates,
                                    .known = MMPDE_KNOWN_AT_CENTRES};
    run->solution = (struct mmpde_solution){.t = shown->t,
                                            .s = shown->t - task->start,
                                            .elapsed = fraction * run->elapsed,
                                            .at_end = whole && shown->t >= task->end,
                                            .line = &run->line};
    return &run->solution;
}

static struct mmpde_effort effort(const void *state) {
    const struct run *run = state;
    return (struct mmpde_effort){.residuals = run->grid.evaluations};
}

const struct mmpde_method mmpde_godunov_method = {.name = "godunov",
                                                  .order = 1,
                                                  .unknowns = mmpde_pointwise_unknowns,
                                                  .start = start_godunov,
                                                  .step = step,
                                                  .solution = solution,
                                                  .save = save,
                                                  .effort = effort,
                                                  .release = release,
                                                  .passes_shocks = true};

const struct mmpde_method mmpde_osher_method = {.name = "osher",
                                                .order = 2,
                                                .unknowns = mmpde_pointwise_unknowns,
                                                .start = start_osher,
                                                .step = step,
                                                .solution = solution,
                                                .save = save,
                                                .effort = effort,
                                                .release = release,
                                                .passes_shocks = true};
