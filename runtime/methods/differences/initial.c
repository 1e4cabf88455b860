/* The first mesh is cut from a fine grid of the data, so that no narrow feature is missed, and
 * de Boor's iteration then equidistributes the scheme's own monitor. Meanwhile the mesh is held
 * still, and the rates on it give the problem's time scale. */
#include "methods/differences/scheme.h"

#include "integrator/consistency.h"
#include "mesh/deboor.h"

#include <string.h>

enum { MOST_SWEEPS = 60, MOST_GUESSES = 30, LIMITING_PASSES = 4 };
static const double BALANCED = 1e-4; /* the imbalance at which the iteration ends */
static const double FLAT = 1e-12;    /* a relative variation of the data that is only rounding */
/* A jump in the data would draw in cells without end. The first mesh is at most this much finer
 * than a uniform one. */
static const double MOST_REFINEMENT = 1e4;
/* The tolerance of a first solve, in which fields without data have no size yet. */
static const double ROUGH_TOL = 1e-3;
/* Of a field's height: a change that the monitor would notice. */
static const double NOTICEABLE = 1e-3;
/* The most that the time scale grows in one guess, and its most in times of diffusion. */
static const double MOST_GROWTH = 1e8, MOST_DIFFUSION_TIMES = 100;

struct first_mesh {
    struct mmpde_scheme *scheme;
    double *data;              /* y as sampled */
    double *x, *cuts;          /* [nodes] */
    double *densities, *loads; /* [cells]: the monitor, and its integral over each */
    double *data_loads;        /* likewise, on the data's grid */
    bool adjusted;             /* the equations and conditions change the data noticeably */
};

static void limit_refinement(int cells, const double *x, double *loads) {
    for (int pass = 0; pass < LIMITING_PASSES; pass++) {
        const double density = MOST_REFINEMENT * mmpde_total(loads, cells) / (x[cells] - x[0]);
        for (int j = 0; j < cells; j++) {
            loads[j] = fmin(loads[j], density * (x[j + 1] - x[j]));
        }
    }
}

/* Half by length, and half by the variation of each field. */
static void cut_first_mesh(struct first_mesh *mesh) {
    struct mmpde_scheme *scheme = mesh->scheme;
    struct mmpde_data_grid *data_grid = &scheme->data_grid;
    double *const *data = mmpde_data_grid_fields(data_grid, data_grid->x, data_grid->cells + 1);
    for (int j = 0; j < data_grid->cells; j++) {
        mesh->data_loads[j] =
            (data_grid->x[j + 1] - data_grid->x[j]) / (data_grid->right - data_grid->left);
    }
    for (int f = 0; f < scheme->model->field_count; f++) {
        double variation = 0;
        for (int j = 0; j < data_grid->cells; j++) {
            variation += fabs(data[f][j + 1] - data[f][j]) + FLAT * fabs(data[f][j]);
        }
        for (int j = 0; isnormal(variation) && j < data_grid->cells; j++) {
            mesh->data_loads[j] += fabs(data[f][j + 1] - data[f][j]) / variation;
        }
    }
    limit_refinement(data_grid->cells, data_grid->x, mesh->data_loads);
    mmpde_deboor_cut(data_grid->cells, data_grid->x, mesh->data_loads, scheme->cells, mesh->x);
}

static bool sample_data(struct first_mesh *mesh) {
    struct mmpde_scheme *scheme = mesh->scheme;
    const struct mmpde_model *model = scheme->model;
    const double *x = mesh->x;
    double *const *data = mmpde_data_grid_fields(&scheme->data_grid, x, scheme->nodes);
    memset(scheme->base.state.y, 0, sizeof(double) * (size_t)scheme->base.size);
    memset(scheme->base.state.yp, 0, sizeof(double) * (size_t)scheme->base.size);
    for (int i = 0; i < scheme->nodes; i++) {
        double *node = scheme->base.state.y + mmpde_scheme_index(scheme, i, 0);
        node[MMPDE_SLOT_X] = x[i];
        node[MMPDE_SLOT_WIDTH] = i < scheme->cells ? x[i + 1] - x[i] : 0;
        for (int f = 0; f < model->field_count; f++) {
            node[scheme->first_field + f] = data[f][i];
            if (!isfinite(data[f][i])) {
                return mmpde_fail(scheme->base.task->notes, MMPDE_FAULT_INPUT,
                                  "The initial value of %s is not a finite number at %s = %g.",
                                  model->fields[f].name, model->coordinates[0], x[i]);
            }
        }
    }
    memcpy(scheme->base.state.y + scheme->inner, scheme->data_grid.uniforms.scalars,
           sizeof(double) * (size_t)model->scalar_count);
    mmpde_scheme_reset_sizes(scheme);
    return true;
}

static bool inconsistent(const struct mmpde_task *task) {
    return mmpde_fail(
        task->notes, MMPDE_FAULT_SOLVER,
        "The equations and conditions could not be solved at the start; check that they "
        "are defined for the initial data and determine every field, and give a field "
        "without a time derivative a first guess with 'initial'.");
}

static bool impose_constraints(struct first_mesh *mesh) {
    struct mmpde_scheme *scheme = mesh->scheme;
    struct mmpde_discretisation *d = &scheme->base;
    memcpy(mesh->data, d->state.y, sizeof(double) * (size_t)d->size);
    d->step_tol = ROUGH_TOL;
    bool imposed = mmpde_impose_constraints(d);
    d->step_tol = d->tightest_step_tol;
    mmpde_scheme_reset_sizes(scheme);
    imposed = imposed && mmpde_impose_constraints(d);
    mmpde_scheme_reset_sizes(scheme);
    for (int k = 0; k < scheme->inner; k++) {
        const int f = k % scheme->slots - scheme->first_field;
        mesh->adjusted |=
            f >= 0 && fabs(d->state.y[k] - mesh->data[k]) > NOTICEABLE * scheme->heights[f];
    }
    return imposed || inconsistent(d->task);
}

/* Leaves consistent values and rates on the mesh at rest. */
static bool find_time_scale(struct first_mesh *mesh) {
    struct mmpde_scheme *scheme = mesh->scheme;
    struct mmpde_discretisation *d = &scheme->base;
    const double span = d->task->end - d->task->start;
    for (int guess = 0; guess < MOST_GUESSES; guess++) {
        const double tried = d->scales.change = scheme->time_scale;
        if (!sample_data(mesh) || !impose_constraints(mesh)) {
            return false;
        }
        if (isnan(mmpde_find_rates(d, INFINITY))) {
            return inconsistent(d->task);
        }
        const double rate = mmpde_scheme_rate(scheme, d->state.y);
        scheme->time_scale =
            rate > 0 && span > 0 ? fmin(span, fmin(1 / rate, MOST_GROWTH * tried)) : tried;
        if (isinf(span)) { /* data at rest have no time scale of their own */
            scheme->time_scale = fmin(scheme->time_scale,
                                      MOST_DIFFUSION_TIMES * mmpde_scheme_diffusion_time(scheme));
        }
        if (fabs(log(scheme->time_scale / tried)) < log(MMPDE_KEPT_LAG)) {
            break;
        }
    }
    d->scales.run = d->scales.change = scheme->time_scale;
    return true;
}

static bool measure_loads(struct first_mesh *mesh) {
    struct mmpde_scheme *scheme = mesh->scheme;
    const struct mmpde_dual *raw = mmpde_scheme_raw_monitor(scheme);
    for (int i = 0; raw && i < scheme->nodes; i++) {
        if (!isfinite(raw[i].value) || raw[i].value < 0) {
            return mmpde_fail(
                scheme->base.task->notes, MMPDE_FAULT_INPUT,
                "The monitor is %g at %s = %g at the start; it must be finite and not negative.",
                raw[i].value, scheme->model->coordinates[0], mesh->x[i]);
        }
    }
    mmpde_scheme_monitor(scheme);
    for (int j = 0; j < scheme->cells; j++) {
        mesh->densities[j] = scheme->cell_monitor[j].value;
    }
    /* The smoothed mesh equation is at rest where the smoothed monitor is equidistributed. */
    const double gamma = scheme->equation == MMPDE_MESH_SMOOTHED ? scheme->smoothing.gamma : 0;
    mmpde_smooth_implicitly(gamma * (1 + gamma), scheme->periodic, scheme->cells, mesh->densities,
                            mesh->loads);
    for (int j = 0; j < scheme->cells; j++) {
        mesh->loads[j] *= scheme->widths[j].value;
    }
    limit_refinement(scheme->cells, mesh->x, mesh->loads);
    return true;
}

static bool equidistribute(struct first_mesh *mesh) {
    struct mmpde_scheme *scheme = mesh->scheme;
    double damping = 1;
    double previous = INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        if (!sample_data(mesh) || (mesh->adjusted && !impose_constraints(mesh)) ||
            !measure_loads(mesh)) {
            return false;
        }
        const double imbalance = mmpde_deboor_imbalance(scheme->cells, mesh->loads);
        if (imbalance < BALANCED) {
            break;
        }
        damping = mmpde_next_damping(damping, imbalance, previous);
        previous = imbalance;
        mmpde_deboor_cut(scheme->cells, mesh->x, mesh->loads, scheme->cells, mesh->cuts);
        for (int i = 1; i < scheme->cells; i++) {
            mesh->x[i] += damping * (mesh->cuts[i] - mesh->x[i]);
        }
    }
    return true;
}

static void set_mesh_free(struct mmpde_scheme *scheme) {
    scheme->mesh_held = false;
    if (mmpde_scheme_has_loads(scheme)) {
        mmpde_scheme_monitor(scheme);
        for (int j = 0; j < scheme->cells; j++) {
            scheme->base.state.y[mmpde_scheme_index(scheme, j, MMPDE_SLOT_LOAD)] =
                scheme->cell_loads[j].value;
        }
    }
}

bool mmpde_scheme_start(struct mmpde_scheme *scheme) {
    struct mmpde_pool pool = {0};
    struct first_mesh mesh = {.scheme = scheme,
                              .data = mmpde_pool_doubles(&pool, scheme->base.size),
                              .data_loads = mmpde_pool_doubles(&pool, scheme->data_grid.cells)};
    MMPDE_POOL_ARRAYS(&pool, scheme->cells + 1, &mesh.x, &mesh.cuts, &mesh.densities, &mesh.loads);
    scheme->mesh_held = true;
    scheme->time_scale = scheme->base.scales.change;
    bool started = !pool.failed || mmpde_fail_memory(scheme->base.task->notes);
    if (started) {
        cut_first_mesh(&mesh);
        started = find_time_scale(&mesh) && equidistribute(&mesh) && find_time_scale(&mesh);
    }
    if (started) {
        set_mesh_free(scheme);
    }
    mmpde_pool_release(&pool);
    return started;
}
