/* The first mesh. On a line it is even, or where the monitor reads the slope it gives each cell an
 * equal share of the monitor. In the plane it is made for the region, or read from a Gmsh file. A
 * checkpoint holds it whole, so that a run can go on without that file. */
#include "methods/elements/state.h"

#include "mesh/deboor.h"
#include "mesh/triangulation.h"

#include <errno.h>
#include <string.h>

enum { SAMPLES_PER_CELL = 16, LEAST_SAVED_BYTES = 12 /* for a node or a triangle */ };

static bool make_room(struct mmpde_elements *elements, int nodes, int count) {
    struct mmpde_simplices *mesh = &elements->mesh;
    struct mmpde_pool *pool = &elements->scheme.pool;
    mesh->nodes = nodes;
    mesh->count = count;
    mesh->corners = mmpde_pool_take(pool, (mesh->dimension + 1) * count, sizeof(int));
    elements->positions = mesh->dimension * nodes;
    elements->first_positions = mmpde_pool_doubles(pool, elements->positions);
    return !pool->failed || mmpde_fail_memory(mesh->problem->task->notes);
}

/* Gives the points the middles of even intervals, with the data's chords there. */
static void sample_chords(struct mmpde_diffusion *problem, struct mmpde_points *points,
                          double *fractions) {
    const double step = (problem->ends[MMPDE_RIGHT] - problem->ends[MMPDE_LEFT]) / points->count;
    double left = fmax(mmpde_diffusion_data(problem, problem->ends[MMPDE_LEFT], 0), 0);
    for (int i = 0; i < points->count; i++) {
        const double x = problem->ends[MMPDE_LEFT] + (i + 1) * step;
        const double right = fmax(mmpde_diffusion_data(problem, x, 0), 0);
        points->at[MMPDE_AT_X][i] = x - step / 2;
        points->at[MMPDE_AT_U][i] = (left + right) / 2;
        points->at[MMPDE_AT_UX][i] = (right - left) / step;
        fractions[i + 1] = (i + 1.0) / points->count;
        left = right;
    }
}

/* Leaves the nodes' fractions of the support as they are where the monitor is not positive. */
static bool equidistribute(struct mmpde_diffusion *problem, int cells, double *nodes) {
    const int samples = SAMPLES_PER_CELL * cells;
    struct mmpde_pool scratch = {0};
    struct mmpde_points points;
    struct mmpde_call monitor;
    double *fractions = mmpde_pool_doubles(&scratch, samples + 1);
    const bool room =
        mmpde_points_init(&points, problem->task, samples, &scratch) &&
        mmpde_points_bind(&points, &monitor, &problem->task->model->monitor, &scratch);
    if (room) {
        sample_chords(problem, &points, fractions);
        mmpde_call_values(&monitor, samples);
        bool positive = true;
        for (int i = 0; i < samples; i++) {
            positive &= monitor.values[0][i] >= 0;
        }
        if (positive && isnormal(mmpde_total(monitor.values[0], samples))) {
            mmpde_deboor_cut(samples, fractions, monitor.values[0], cells, nodes);
        }
    }
    mmpde_pool_release(&scratch);
    return room || mmpde_fail_memory(problem->task->notes);
}

static bool lay_out_line(struct mmpde_elements *elements) {
    struct mmpde_simplices *mesh = &elements->mesh;
    const struct mmpde_diffusion *problem = mesh->problem;
    const int cells = elements->scheme.cells;
    if (!make_room(elements, cells + 1, cells)) {
        return false;
    }
    double *x = elements->first_positions;
    for (int j = 0; j <= cells; j++) {
        x[j] = (double)j / cells;
    }
    if (elements->sloped && !equidistribute(&elements->scheme.problem, cells, x)) {
        return false;
    }
    const double middle = problem->kinds[MMPDE_RIGHT] != MMPDE_END_FREE
                              ? 1
                              : 0.5 * (problem->kinds[MMPDE_LEFT] == MMPDE_END_FREE);
    mesh->origin[0] =
        (1 - middle) * problem->ends[MMPDE_LEFT] + middle * problem->ends[MMPDE_RIGHT];
    for (int j = 0; j <= cells; j++) {
        x[j] = (x[j] - middle) * (problem->ends[MMPDE_RIGHT] - problem->ends[MMPDE_LEFT]);
    }
    for (int k = 0; k < 2 * cells; k++) {
        mesh->corners[k] = (k + 1) / 2;
    }
    return true;
}

/* Looks beside the problem, and then in the current folder. */
static bool read_file(const struct mmpde_task *task, struct mmpde_triangulation *triangles,
                      struct mmpde_pool *pool) {
    const char *name = task->settings.mesh_file;
    const char *problem = task->model->file_name ? task->model->file_name : "";
    const char *slash = name[0] == '/' ? NULL : strrchr(problem, '/');
    char path[2 * MMPDE_PATH_LENGTH];
    (void)snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - problem) : 0, problem,
                   name);
    FILE *file = fopen(path, "rb");
    const int error = errno;
    const char *opened = file ? path : name;
    file = file ? file : fopen(name, "rb");
    if (!file) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "The mesh '%s' cannot be opened: %s.",
                          path, error == ENOENT ? "there is no such file" : "it is not readable");
    }
    const bool read = mmpde_read_gmsh(triangles, file, opened, pool, task->notes);
    (void)fclose(file);
    return read;
}

static bool adopt(struct mmpde_elements *elements, const struct mmpde_triangulation *triangles) {
    struct mmpde_simplices *mesh = &elements->mesh;
    if (!make_room(elements, triangles->nodes, triangles->triangles)) {
        return false;
    }
    memcpy(mesh->corners, triangles->corners, 3 * (size_t)mesh->count * sizeof(int));
    for (int k = 0; k < 2; k++) {
        const double *x = k ? triangles->y : triangles->x;
        for (int i = 0; i < mesh->nodes; i++) {
            mesh->origin[k] += x[i] / mesh->nodes;
        }
        for (int i = 0; i < mesh->nodes; i++) {
            elements->first_positions[k * mesh->nodes + i] = x[i] - mesh->origin[k];
        }
    }
    return true;
}

static bool lay_out_plane(struct mmpde_elements *elements) {
    struct mmpde_diffusion *problem = &elements->scheme.problem;
    const struct mmpde_task *task = problem->task;
    const struct mmpde_star star = {mmpde_diffusion_radius, problem};
    if (elements->scheme.cells > MMPDE_MAX_TRIANGLES) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "There can be at most %d triangles.",
                          MMPDE_MAX_TRIANGLES);
    }
    if (task->settings.mesh_file[0] && task->settings.cells > 0) {
        mmpde_warn(task->notes, "cells is not used, since the mesh comes from a file.");
    }
    struct mmpde_pool scratch = {0};
    struct mmpde_triangulation triangles = {0};
    const bool made = task->settings.mesh_file[0]
                          ? read_file(task, &triangles, &scratch)
                          : mmpde_triangulate_star(&triangles, &star, elements->scheme.cells,
                                                   &scratch, task->notes);
    /* A triangle with all its nodes on the boundary would hold nothing that could move them. */
    const bool adopted = made && (mmpde_flip_ears(&triangles) || mmpde_fail_memory(task->notes)) &&
                         adopt(elements, &triangles);
    mmpde_pool_release(&scratch);
    return adopted;
}

void mmpde_elements_save(const struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved) {
    const struct mmpde_elements *elements = (const struct mmpde_elements *)scheme;
    const struct mmpde_simplices *mesh = &elements->mesh;
    if (mesh->dimension == 2) {
        mmpde_bytes_put_int(saved, mesh->nodes);
        mmpde_bytes_put_int(saved, mesh->count);
        mmpde_bytes_put_doubles(saved, mesh->origin, 2);
        mmpde_bytes_put_doubles(saved, elements->first_positions, elements->positions);
        for (int k = 0; k < 3 * mesh->count; k++) {
            mmpde_bytes_put_int(saved, mesh->corners[k]);
        }
    }
    mmpde_bytes_put_doubles(saved, elements->accepted_u, elements->recovery ? mesh->nodes : 0);
}

static bool restore_plane(struct mmpde_elements *elements, struct mmpde_bytes *saved) {
    struct mmpde_simplices *mesh = &elements->mesh;
    const int most = (int)fmin((double)saved->size / LEAST_SAVED_BYTES, 2 * MMPDE_MAX_TRIANGLES);
    const int nodes = mmpde_bytes_get_int(saved, 3, most);
    const int count = mmpde_bytes_get_int(saved, nodes - 2, most);
    if (saved->failed || !make_room(elements, nodes, count)) {
        return false;
    }
    mmpde_bytes_get_doubles(saved, mesh->origin, 2);
    mmpde_bytes_get_doubles(saved, elements->first_positions, elements->positions);
    bool *used = mmpde_pool_take(&elements->scheme.pool, nodes, sizeof *used);
    int unused = nodes;
    for (int k = 0; used && k < 3 * count; k++) {
        const int node = mesh->corners[k] = mmpde_bytes_get_int(saved, 0, nodes - 1);
        unused -= !used[node];
        used[node] = true;
    }
    saved->failed |= unused > 0;
    return !saved->failed;
}

bool mmpde_elements_lay_out(struct mmpde_elements *elements, struct mmpde_bytes *saved) {
    const struct mmpde_diffusion *problem = elements->mesh.problem = &elements->scheme.problem;
    elements->mesh.dimension = problem->plane ? 2 : 1;
    if (!problem->plane) {
        return lay_out_line(elements);
    }
    return saved ? restore_plane(elements, saved) : lay_out_plane(elements);
}
