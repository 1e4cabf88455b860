/* Heun's method on each cell's mass, with the faces' speeds held through the step:
 *
 *     (V u)' = A F[j] - A F[j+1] + V S,    F = f - v u at the face,
 *
 * V being the cell's volume and A the face's area. This is Chen's (3.14), multiplied out. Heun's
 * step is the mean of the start and of two Euler steps, so where each of those keeps the Courant
 * condition it makes no new extreme. A is the swept volume over the distance, which keeps a
 * constant state constant. The difference between the two stages controls the source's error. */
#include "methods/volumes/grid.h"

#include "core/simd.h"

enum { MOST_ATTEMPTS = 100 };
static const double COURANT = 0.9; /* the share of the longest step that is taken */
static const double MOST_GROWTH = 2, MOST_SHRINKING = 0.2; /* of the step, at one time */
static const double JUST_SHORT = 1 - 1e-9; /* of a step: before any switch at its end */
/* The source's relative error in a step is this over the cells, squared, to shrink with theirs. */
static const double SOURCE_ACCURACY = 1.5;

/* The longest step in which waves from a cell's two faces, together, do not cross it. */
static double stable_step(const struct mmpde_grid *grid, const double *x,
                          const struct mmpde_faces *faces) {
    double rate = 0;
    for (int j = 0; j < grid->cells; j++) {
        const double shrinking = grid->speeds[j] - grid->speeds[j + 1];
        const double closing = faces->crossings[j] + faces->crossings[j + 1] + 2 * fabs(shrinking);
        rate = mmpde_larger(closing / (x[j + 1] - x[j]), rate);
    }
    return 1 / rate;
}

static void move_faces(struct mmpde_grid *grid, const double *from, double *to, double dt,
                       double *areas) {
    const double dimension = grid->law.task->dimension;
    for (int i = 0; i <= grid->cells; i++) {
        to[i] = from[i] + dt * grid->speeds[i];
        areas[i] = 1;
        if (dimension != 1) {
            areas[i] = to[i] == from[i]
                           ? pow(to[i], dimension - 1)
                           : mmpde_grid_volume(grid, from[i], to[i]) / (to[i] - from[i]);
        }
    }
    if (grid->law.periodic) {
        to[grid->cells] = to[0] + (grid->law.data_grid.right - grid->law.data_grid.left);
    }
}

static double gain(const struct mmpde_stage *stage, const double *areas, int j, double volume) {
    const double *fluxes = stage->faces.fluxes;
    return areas[j] * fluxes[j] - areas[j + 1] * fluxes[j + 1] + volume * stage->sources[j];
}

/* Takes the step, and returns by what factor it could have been longer; 0 where it is undefined. */
static double attempt(struct mmpde_grid *grid, const struct mmpde_averages *from,
                      struct mmpde_averages *to, double dt) {
    const struct mmpde_stage *first = &grid->stages[0];
    struct mmpde_stage *second = &grid->stages[1];
    double *areas = grid->areas;
    move_faces(grid, from->x, to->x, dt, areas);
    for (int j = 0; j < grid->cells; j++) {
        const double volume = mmpde_grid_volume(grid, from->x[j], from->x[j + 1]);
        to->u[j] = (volume * from->u[j] + dt * gain(first, areas, j, volume)) /
                   mmpde_grid_volume(grid, to->x[j], to->x[j + 1]);
    }
    to->t = from->t + dt * JUST_SHORT;
    mmpde_grid_reconstruct(grid, to);
    mmpde_grid_stage(grid, to, second);
    const double height = mmpde_max_norm(from->u, grid->cells);
    double change = 0;
    bool defined = true;
    for (int j = 0; j < grid->cells; j++) {
        const double before = mmpde_grid_volume(grid, from->x[j], from->x[j + 1]);
        const double after = mmpde_grid_volume(grid, to->x[j], to->x[j + 1]);
        const double difference = fabs(second->sources[j] - first->sources[j]);
        to->u[j] =
            0.5 * (to->u[j] + (before * from->u[j] + dt * gain(second, areas, j, after)) / after);

        change = difference > change ? difference : change;
        defined = defined && isfinite(to->u[j]);
    }
    const double accuracy = SOURCE_ACCURACY / grid->cells;
    const double accurate = height > 0 ? accuracy * sqrt(2 * height / (dt * change)) : INFINITY;
    return defined ? fmin(accurate, stable_step(grid, to->x, &second->faces) / dt) : 0;
}

static bool undefined(struct mmpde_grid *grid, const struct mmpde_averages *from, const double *u) {
    const struct mmpde_task *task = grid->law.task;
    const char *name = task->model->fields[0].name;
    int j = 0;
    while (j < grid->cells - 1 && isfinite(u[j])) {
        j++;
    }
    return mmpde_fail(task->notes, MMPDE_FAULT_SOLVER,
                      "The flux, the source or a condition is not defined, or leaves no step short "
                      "enough, near %s = %.6g at t = %.9g, where %s = %g.",
                      task->model->coordinates[0], mmpde_grid_wrap(grid, from->x[j]), from->t, name,
                      from->u[j]);
}

bool mmpde_grid_update(struct mmpde_grid *grid, const struct mmpde_averages *from,
                       struct mmpde_averages *to, double *dt, double *suggested) {
    struct mmpde_stage *first = &grid->stages[0];
    mmpde_grid_reconstruct(grid, from);
    mmpde_grid_move(grid, from, first->faces.fastest);
    mmpde_grid_stage(grid, from, first);
    *dt = fmin(*dt, COURANT * stable_step(grid, from->x, &first->faces));
    for (int tries = 0; *dt > 0 && tries < MOST_ATTEMPTS; tries++) {
        const double room = attempt(grid, from, to, *dt);
        if (room >= 1) {
            *suggested = *dt * fmin(MOST_GROWTH, COURANT * room);
            return true;
        }
        for (int side = 0; side < 2; side++) {
            grid->outside[side] = isfinite(grid->outside[side]) ? grid->outside[side]
                                                                : from->u[side * (grid->cells - 1)];
        }
        *dt *= fmax(MOST_SHRINKING, COURANT * room);
    }
    return undefined(grid, from, to->u);
}
