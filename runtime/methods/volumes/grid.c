/* From cell averages to the states at the faces. Osher's scheme gives each cell the gentler of its
 * two one-sided slopes, and none at an extreme (minmod), so no new extreme appears. */
#include "methods/volumes/grid.h"

bool mmpde_grid_init(struct mmpde_grid *grid, const struct mmpde_task *task, bool sloped,
                     int cells) {
    *grid = (struct mmpde_grid){.cells = cells, .sloped = sloped};
    struct mmpde_pool *pool = &grid->pool;
    if (!mmpde_law_init(&grid->law, task, sloped ? "osher" : "godunov", cells, pool)) {
        return false;
    }
    MMPDE_POOL_ARRAYS(pool, cells + 1, &grid->speeds, &grid->slopes, &grid->rises, &grid->density,
                      &grid->areas, &grid->face_x, &grid->face_u, &grid->face_curvatures,
                      &grid->centres, &grid->responses, &grid->loads, &grid->cuts);
    grid->smoothed = mmpde_pool_take(pool, 2 * (cells + 1), sizeof *grid->smoothed);
    for (int k = 0; k < 2; k++) {
        struct mmpde_faces *faces = &grid->stages[k].faces;
        *faces = (struct mmpde_faces){.count = cells + 1, .speeds = grid->speeds};
        MMPDE_POOL_ARRAYS(pool, cells + 1, &grid->stages[k].sources, &faces->x, &faces->left,
                          &faces->right, &faces->fluxes, &faces->crossings);
    }
    return !pool->failed || mmpde_fail_memory(task->notes);
}

double mmpde_grid_volume(const struct mmpde_grid *grid, double a, double b) {
    const double d = grid->law.task->dimension;
    if (d == 1) {
        return b - a;
    }
    return a > 0 ? pow(a, d) * expm1(d * log1p((b - a) / a)) / d : pow(b, d) / d;
}

double mmpde_grid_wrap(const struct mmpde_grid *grid, double x) {
    const struct mmpde_data_grid *data_grid = &grid->law.data_grid;
    const double length = data_grid->right - data_grid->left;
    if (!grid->law.periodic || (x >= data_grid->left && x < data_grid->right)) {
        return x;
    }
    return x - length * floor((x - data_grid->left) / length);
}

static double minmod(double a, double b) {
    if ((a > 0) != (b > 0)) {
        return 0;
    }
    return fabs(a) < fabs(b) ? a : b;
}

void mmpde_grid_reconstruct(struct mmpde_grid *grid, const struct mmpde_averages *state) {
    struct mmpde_law *law = &grid->law;
    const int cells = grid->cells;
    const double *x = state->x;
    const double *u = state->u;
    const double end_widths[] = {x[1] - x[0], x[cells] - x[cells - 1]};
    const double inside[] = {u[0], u[cells - 1]};
    law->uniforms.t = state->t;
    for (int i = 1; i < cells; i++) {
        grid->slopes[i] = 2 * (u[i] - u[i - 1]) / (x[i + 1] - x[i - 1]);
    }
    for (int side = 0; side < 2; side++) {
        double *outside = &grid->outside[side];
        double distance = 0.5 * end_widths[side];
        if (law->periodic) {
            *outside = inside[1 - side];
            distance = 0.5 * (end_widths[0] + end_widths[1]);
        } else {
            *outside =
                law->has_value[side] ? mmpde_law_end_value(law, side, *outside) : inside[side];
        }
        grid->slopes[side * cells] = (2 * side - 1) * (*outside - inside[side]) / distance;
    }
    for (int j = 0; j < cells; j++) {
        grid->rises[j] = 0.5 * (x[j + 1] - x[j]) * minmod(grid->slopes[j], grid->slopes[j + 1]);
    }
}

static void find_sources(struct mmpde_grid *grid, const struct mmpde_averages *state,
                         double *sources) {
    struct mmpde_call *call = &grid->law.source;
    const double *u = state->u;
    double *centres = grid->centres;
    if (call->function->output_count == 0) {
        return;
    }
    for (int j = 0; j < grid->cells; j++) {
        centres[j] = mmpde_grid_wrap(grid, 0.5 * (state->x[j] + state->x[j + 1]));
    }
    mmpde_law_call(call, centres, &u, grid->cells);
    for (int j = 0; j < grid->cells; j++) {
        sources[j] = call->values[0][j];
    }
}

void mmpde_grid_stage(struct mmpde_grid *grid, const struct mmpde_averages *state,
                      struct mmpde_stage *stage) {
    struct mmpde_faces *faces = &stage->faces;
    const int cells = grid->cells;
    grid->evaluations++;
    find_sources(grid, state, stage->sources);
    for (int j = 0; j < cells; j++) {
        const double rise = grid->sloped ? grid->rises[j] : 0;
        faces->x[j] = mmpde_grid_wrap(grid, state->x[j]);
        faces->right[j] = state->u[j] - rise;
        faces->left[j + 1] = state->u[j] + rise;
    }
    const bool periodic = grid->law.periodic;
    faces->x[cells] = periodic ? faces->x[0] : state->x[cells];
    faces->left[0] = periodic ? faces->left[cells] : grid->outside[MMPDE_LEFT];
    faces->right[cells] = periodic ? faces->right[0] : grid->outside[MMPDE_RIGHT];
    mmpde_law_solve_faces(&grid->law, faces);
}
