/* The start of a run, and of each epoch.
 *
 * The first mesh is cut from a fine survey of the data, so that no narrow feature is missed, and
 * de Boor's iteration then equidistributes the scheme's own monitor. Very short backward Euler
 * steps impose the conditions, find the fields that have no data, and give the rates. What is
 * short depends on the problem's time scale, which is found from those rates in turn. */
#include "methods/differences/checks.h"
#include "methods/differences/scheme.h"

#include "mesh/deboor.h"

#include <string.h>

enum { MOST_SWEEPS = 60, MOST_GUESSES = 30 };
static const double BALANCED = 1e-4;
/* A jump in the data would draw in cells without end. The first mesh is at most this much finer
 * than a uniform one. */
static const double MOST_REFINEMENT = 1e4;
/* The steps that make the values consistent and that give the rates, in time scales. */
static const double VALUE_STEP = 1e-11, RATE_STEP = 1e-8;

struct outset {
    struct mmpde_scheme *scheme;
    double *y, *yp, *kept, *kept_rates;
    double *x, *cuts, *loads;
    bool adjusted; /* the equations and conditions change the data noticeably */
};

static void limit_refinement(int cells, const double *x, double *loads) {
    for (int pass = 0; pass < 4; pass++) {
        double total = 0;
        for (int j = 0; j < cells; j++) {
            total += loads[j];
        }
        const double density = MOST_REFINEMENT * total / (x[cells] - x[0]);
        for (int j = 0; j < cells; j++) {
            loads[j] = fmin(loads[j], density * (x[j + 1] - x[j]));
        }
    }
}

/* Half by length, and half by the variation of each field. */
static void cut_first_mesh(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    struct mmpde_survey *survey = &scheme->survey;
    double *const *data = mmpde_survey_data(survey, survey->x, survey->cells + 1);
    for (int j = 0; j < survey->cells; j++) {
        outset->loads[j] = (survey->x[j + 1] - survey->x[j]) / (survey->right - survey->left);
    }
    for (int f = 0; f < scheme->model->field_count; f++) {
        double variation = 0;
        for (int j = 0; j < survey->cells; j++) {
            variation += fabs(data[f][j + 1] - data[f][j]) + 1e-12 * fabs(data[f][j]);
        }
        for (int j = 0; isnormal(variation) && j < survey->cells; j++) {
            outset->loads[j] += fabs(data[f][j + 1] - data[f][j]) / variation;
        }
    }
    limit_refinement(survey->cells, survey->x, outset->loads);
    mmpde_deboor_cut(survey->cells, survey->x, outset->loads, scheme->cells, outset->x);
}

static void take_stock(struct mmpde_scheme *scheme, const double *y, const double *yp) {
    mmpde_scheme_load(scheme, y, yp, 0);
    mmpde_scheme_measure(scheme, 0);
    memcpy(scheme->epoch.heights, scheme->heights,
           sizeof(double) * (size_t)scheme->model->field_count);
    mmpde_scheme_measure(scheme, 0); /* again, for the floors */
}

static bool sample_data(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    const struct mmpde_model *model = scheme->model;
    const double *x = outset->x;
    double *const *data = mmpde_survey_data(&scheme->survey, x, scheme->nodes);
    memset(outset->y, 0, sizeof(double) * (size_t)scheme->size);
    memset(outset->yp, 0, sizeof(double) * (size_t)scheme->size);
    for (int i = 0; i < scheme->nodes; i++) {
        double *node = outset->y + mmpde_scheme_index(scheme, i, 0);
        node[MMPDE_SLOT_X] = x[i];
        node[MMPDE_SLOT_WIDTH] = i < scheme->cells ? x[i + 1] - x[i] : 0;
        for (int f = 0; f < model->field_count; f++) {
            node[scheme->first_field + f] = data[f][i];
            if (!isfinite(data[f][i])) {
                return mmpde_fail(scheme->task->notes, MMPDE_FAULT_INPUT,
                                  "The initial value of %s is not a finite number at %s = %g.",
                                  model->fields[f].name, model->coordinates[0], x[i]);
            }
        }
    }
    memcpy(outset->y + scheme->inner, scheme->survey.uniforms.scalars,
           sizeof(double) * (size_t)model->scalar_count);
    take_stock(scheme, outset->y, outset->yp);
    return true;
}

static bool settle(struct outset *outset, double step) {
    struct mmpde_scheme *scheme = outset->scheme;
    const struct mmpde_dae dae = mmpde_scheme_dae(scheme);
    memset(outset->yp, 0, sizeof(double) * (size_t)scheme->size);
    return mmpde_dae_settle(&dae, 0, step / scheme->epoch.pace, outset->y, outset->yp);
}

/* Two steps, because fields without data have no size to judge their convergence by at first. What
 * has moved about as far in the first as in the second was consistent already, and is put back. */
static bool settle_values(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    const size_t bytes = sizeof(double) * (size_t)scheme->size;
    const double tolerance = scheme->tolerance;
    memcpy(outset->kept, outset->y, bytes);
    scheme->tolerance = 1e-3;
    bool settled = settle(outset, VALUE_STEP);
    scheme->tolerance = tolerance;
    take_stock(scheme, outset->y, outset->yp);
    settled = settled && settle(outset, VALUE_STEP);
    for (int k = 0; k < scheme->size; k++) {
        if (fabs(outset->y[k] - outset->kept[k]) <= 10 * VALUE_STEP * fabs(outset->yp[k])) {
            outset->y[k] = outset->kept[k];
        }
    }
    take_stock(scheme, outset->y, outset->yp);
    for (int k = 0; k < scheme->inner; k++) {
        const int f = k % scheme->slots - scheme->first_field;
        outset->adjusted |=
            f >= 0 && fabs(outset->y[k] - outset->kept[k]) > 1e-3 * scheme->heights[f];
    }
    return settled;
}

static bool settle_rates(struct outset *outset) {
    const size_t bytes = sizeof(double) * (size_t)outset->scheme->size;
    memcpy(outset->kept, outset->y, bytes);
    const bool settled = settle(outset, RATE_STEP);
    memcpy(outset->y, outset->kept, bytes);
    mmpde_scheme_load(outset->scheme, outset->y, outset->yp, 0);
    return settled;
}

static bool inconsistent(const struct mmpde_scheme *scheme) {
    return mmpde_fail(
        scheme->task->notes, MMPDE_FAULT_SOLVER,
        "The equations and conditions could not be solved at the start; check that they "
        "are defined for the initial data and determine every field, and give a field "
        "without a time derivative a first guess with 'initial'.");
}

/* Leaves consistent values and rates on the mesh at rest. */
static bool find_time_scale(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    const double span = scheme->task->end - scheme->task->start;
    bool settled = false;
    for (int guess = 0; guess < MOST_GUESSES; guess++) {
        const double tried = scheme->epoch.time_scale = scheme->time_scale;
        if (!sample_data(outset)) {
            return false;
        }
        settled = settle_values(outset) && settle_rates(outset);
        const double rate = settled ? mmpde_scheme_rate(scheme, outset->y) : 1e8 / tried;
        scheme->time_scale = rate > 0 ? fmin(span, fmin(1 / rate, 1e8 * tried)) : tried;
        if (settled && isinf(span)) { /* data at rest have no time scale of their own */
            scheme->time_scale = fmin(scheme->time_scale, 100 * mmpde_diffusion_time(scheme));
        }
        if (fabs(log(scheme->time_scale / tried)) < 2) {
            break;
        }
    }
    return settled || inconsistent(scheme);
}

/* The smoothed equation rests where (1 - gamma (1 + gamma) d^2) density = M: by Gauss-Seidel. */
static void smooth_implicitly(const struct mmpde_scheme *scheme, double *density) {
    const double spread = scheme->smoothing.gamma * (1 + scheme->smoothing.gamma);
    const int last = scheme->cells - 1;
    for (int sweep = 0; sweep < fmin(2000, 20 + 15 * spread); sweep++) {
        for (int j = 0; j <= last; j++) {
            const int before = j > 0 ? j - 1 : last * scheme->periodic;
            const int after = j < last ? j + 1 : last * !scheme->periodic;
            density[j] =
                (scheme->cell_monitor[j].value + spread * (density[before] + density[after])) /
                (1 + 2 * spread);
        }
    }
}

static bool measure_loads(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    const struct mmpde_dual *raw = mmpde_scheme_raw_monitor(scheme);
    for (int i = 0; raw && i < scheme->nodes; i++) {
        if (!isfinite(raw[i].value) || raw[i].value < 0) {
            return mmpde_fail(
                scheme->task->notes, MMPDE_FAULT_INPUT,
                "The monitor is %g at %s = %g at the start; it must be finite and not negative.",
                raw[i].value, scheme->model->coordinates[0], outset->x[i]);
        }
    }
    mmpde_scheme_monitor(scheme);
    for (int j = 0; j < scheme->cells; j++) {
        outset->loads[j] = scheme->cell_monitor[j].value;
    }
    if (scheme->equation == MMPDE_MESH_SMOOTHED) {
        smooth_implicitly(scheme, outset->loads);
    }
    for (int j = 0; j < scheme->cells; j++) {
        outset->loads[j] *= scheme->widths[j].value;
    }
    limit_refinement(scheme->cells, outset->x, outset->loads);
    return true;
}

/* The iteration is damped more each time that it fails to gain. */
static bool equidistribute(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    double damping = 1;
    double previous = INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        if (!sample_data(outset) ||
            (outset->adjusted && !settle_values(outset) && !inconsistent(scheme)) ||
            !measure_loads(outset)) {
            return false;
        }
        const double imbalance = mmpde_deboor_imbalance(scheme->cells, outset->loads);
        if (imbalance < BALANCED) {
            break;
        }
        damping = imbalance > 0.9 * previous ? fmax(0.2, 0.7 * damping) : damping;
        previous = imbalance;
        mmpde_deboor_cut(scheme->cells, outset->x, outset->loads, scheme->cells, outset->cuts);
        for (int i = 1; i < scheme->cells; i++) {
            outset->x[i] += damping * (outset->cuts[i] - outset->x[i]);
        }
    }
    return true;
}

void mmpde_scheme_begin_epoch(struct mmpde_scheme *scheme, double *y, double *yp) {
    struct mmpde_epoch *epoch = &scheme->epoch;
    mmpde_scheme_load(scheme, y, yp, 0);
    const double old_g = mmpde_scheme_g(scheme).value;
    const double norm = mmpde_scheme_monitor_norm(scheme);
    /* A change in what the mesh equation holds fixed costs many steps, so small ones are spared. */
    const double in_force = old_g / epoch->pace;
    const bool fits = !scheme->still && fabs(log(in_force / scheme->time_scale)) < 2;
    scheme->still = false;
    epoch->origin += y[scheme->size - 1];
    epoch->time_scale = fits ? in_force : scheme->time_scale;
    epoch->norm = norm > 1e-250 ? norm : 0;
    for (int f = 0; f < scheme->model->field_count; f++) {
        epoch->heights[f] =
            mmpde_scheme_height_is_stale(scheme, f) ? scheme->heights[f] : epoch->heights[f];
    }
    y[scheme->size - 1] = 0;
    mmpde_scheme_load(scheme, y, yp, 0);
    const double g = mmpde_scheme_g(scheme).value;
    epoch->pace = g / epoch->time_scale;
    for (int k = 0; k < scheme->size; k++) {
        yp[k] *= g / old_g;
    }
}

static bool set_mesh_free(struct outset *outset) {
    struct mmpde_scheme *scheme = outset->scheme;
    mmpde_scheme_begin_epoch(scheme, outset->y, outset->yp);
    const double g = mmpde_scheme_g(scheme).value;
    if (!(g > 0) || !isfinite(g)) {
        return mmpde_fail(scheme->task->notes, MMPDE_FAULT_INPUT,
                          "'sundman' is %g at the start; it must be a positive number.", g);
    }
    if (scheme->first_field > MMPDE_SLOT_LOAD) {
        mmpde_scheme_monitor(scheme);
        for (int j = 0; j < scheme->cells; j++) {
            outset->y[mmpde_scheme_index(scheme, j, MMPDE_SLOT_LOAD)] = scheme->cell_loads[j].value;
        }
    }
    /* Where this fails, as when the monitor jumps at once, the mesh sets off from rest. */
    const size_t bytes = sizeof(double) * (size_t)scheme->size;
    memcpy(outset->kept_rates, outset->yp, bytes);
    if (!settle_rates(outset)) {
        memcpy(outset->yp, outset->kept_rates, bytes);
    }
    return true;
}

bool mmpde_scheme_start(struct mmpde_scheme *scheme, double *y, double *yp) {
    const struct mmpde_task *task = scheme->task;
    struct mmpde_pool pool = {0};
    struct outset outset = {.scheme = scheme,
                            .kept = mmpde_pool_doubles(&pool, scheme->size),
                            .kept_rates = mmpde_pool_doubles(&pool, scheme->size),
                            .x = mmpde_pool_doubles(&pool, scheme->cells + 1),
                            .cuts = mmpde_pool_doubles(&pool, scheme->cells + 1),
                            .loads =
                                mmpde_pool_doubles(&pool, scheme->cells + scheme->survey.cells)};
    outset.y = y;
    outset.yp = yp;
    scheme->still = true;
    scheme->epoch.origin = task->start;
    scheme->epoch.pace = 1;
    scheme->time_scale = isfinite(task->end) ? task->end - task->start : 1;
    bool started = !pool.failed || mmpde_fail_memory(task->notes);
    if (started) {
        cut_first_mesh(&outset);
        started = find_time_scale(&outset) && equidistribute(&outset) && find_time_scale(&outset) &&
                  set_mesh_free(&outset);
    }
    mmpde_pool_release(&pool);
    return started;
}
