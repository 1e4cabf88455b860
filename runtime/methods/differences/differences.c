/* The scheme of scheme.h as a discretisation. Its number of cells never changes. A new segment
 * renews the constants that make the monitor and the mesh equation free of units. */
#include "methods/differences/differences.h"

#include "integrator/integrator.h"
#include "methods/differences/view.h"

#include <stdlib.h>

enum { FEWEST_AUTO_CELLS = 100, MOST_AUTO_CELLS = 2000 };

static const double SIZE_MEMORY = 0.9; /* carries a field's size through a moment at zero */

struct differences {
    struct mmpde_scheme scheme;
    struct mmpde_view view;
    double assumed_time_scale; /* by the mesh equation, as a segment begins */
    double least_roughness;    /* so far */
};

static struct differences *self_of(struct mmpde_discretisation *d) {
    return (struct differences *)d;
}

static void release(struct mmpde_discretisation *d) {
    mmpde_scheme_release(mmpde_scheme_of(d));
    free(d);
}

static double sundman(struct mmpde_discretisation *d) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    mmpde_scheme_evaluate(scheme, &scheme->sundman, MMPDE_AT_NODES, 0, 1);
    return scheme->sundman.outputs[0][0].value;
}

static double lag_of(const struct mmpde_scheme *scheme) {
    return scheme->base.state.g / scheme->assumed_rate / scheme->time_scale;
}

static bool wants_remesh(struct mmpde_discretisation *d, int steps) {
    const struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    bool stale = scheme->default_tau && mmpde_lag_is_stale(lag_of(scheme));
    for (int f = 0; f < scheme->model->field_count; f++) {
        stale |= mmpde_height_is_stale(scheme->heights[f], scheme->monitor_heights[f]);
    }
    if (stale && steps > 0) {
        mmpde_trace(d->task->trace, "mesh stale lag=%.3g time_scale=%.3g", lag_of(scheme),
                    scheme->time_scale);
    }
    return stale && steps > 0;
}

static enum mmpde_transfer remesh(struct mmpde_discretisation *d, enum mmpde_cause cause) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    (void)cause;
    self_of(d)->assumed_time_scale = scheme->time_scale * mmpde_renewed_lag(lag_of(scheme));
    for (int f = 0; f < scheme->model->field_count; f++) {
        if (mmpde_height_is_stale(scheme->heights[f], scheme->monitor_heights[f])) {
            scheme->monitor_heights[f] = scheme->heights[f];
        }
    }
    return MMPDE_TRANSFER_EXACT;
}

static void tune_mesh(struct mmpde_discretisation *d, enum mmpde_mesh_stage stage) {
    (void)stage;
    mmpde_scheme_of(d)->assumed_rate = d->state.g / self_of(d)->assumed_time_scale;
}

static bool accept(struct mmpde_discretisation *d, double elapsed) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    const double length = d->task->end - d->task->start;
    mmpde_scheme_load(d, &d->state);
    mmpde_scheme_measure(scheme, SIZE_MEMORY);
    const double rate = mmpde_scheme_rate(scheme, d->state.y);
    scheme->time_scale = fmin(length, mmpde_next_time_scale(scheme->time_scale, elapsed, rate));
    mmpde_check_resolution(scheme, &self_of(d)->least_roughness, d->state.age >= length);
    return mmpde_check_range(scheme);
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    mmpde_scheme_load(d, state);
    mmpde_view_fill(&self_of(d)->view, mmpde_scheme_of(d), solution);
}

/* The mesh equation's constants are kept, or the mesh would lurch as the run goes on. */
static void archive_state(struct mmpde_scheme *scheme, const struct mmpde_archive *archive) {
    double lag = lag_of(scheme);
    mmpde_archive_doubles(archive, scheme->base.state.y, scheme->base.size);
    mmpde_archive_doubles(archive, scheme->monitor_heights, scheme->model->field_count);
    mmpde_archive_double(archive, &scheme->time_scale);
    mmpde_archive_double(archive, &lag);
    if (archive->reading) {
        scheme->assumed_rate = scheme->base.state.g / lag / scheme->time_scale;
    }
}

static void save(struct mmpde_discretisation *d, const struct mmpde_archive *archive) {
    mmpde_archive_cells(archive, &mmpde_scheme_of(d)->cells);
    archive_state(mmpde_scheme_of(d), archive);
}

/* Format 1, after the cells: a flag; y and the time since an origin; their rates; two sizes of each
 * unknown; the monitor's heights; the origin and three constants; the time scale; s in two parts;
 * two more numbers. */
static void restore_format_1(struct mmpde_discretisation *d, struct mmpde_saved *saved) {
    const struct mmpde_model *model = d->task->model;
    struct mmpde_bytes *bytes = saved->archive.bytes;
    mmpde_bytes_get_int(bytes, 0, 1);
    mmpde_bytes_get_doubles(bytes, d->state.y, d->size);
    saved->age_low = mmpde_bytes_get_double(bytes);
    mmpde_archive_skip(&saved->archive,
                       d->size + 1 + 2 * (model->field_count + model->scalar_count));
    mmpde_bytes_get_doubles(bytes, mmpde_scheme_of(d)->monitor_heights, model->field_count);
    saved->age = mmpde_bytes_get_double(bytes) - d->task->start;
    mmpde_archive_skip(&saved->archive, 3);
    mmpde_scheme_of(d)->time_scale = saved->change = mmpde_bytes_get_double(bytes);
    saved->s = mmpde_bytes_get_double(bytes);
    saved->s += mmpde_bytes_get_double(bytes);
    mmpde_archive_skip(&saved->archive, 2);
}

static void restore(struct mmpde_scheme *scheme, struct mmpde_saved *saved) {
    struct mmpde_discretisation *d = &scheme->base;
    if (saved->format == 1) {
        restore_format_1(d, saved);
    } else {
        archive_state(scheme, &saved->archive);
    }
    d->state.t = d->task->start + (saved->age + saved->age_low);
    saved->archive.bytes->failed |= !(scheme->time_scale > 0 && scheme->time_scale < INFINITY);
    mmpde_scheme_load(d, &d->state);
    mmpde_scheme_measure(scheme, 0);
}

/* The error is about 1/cells^2. An even number can be halved for the check. */
static int choose_cells(const struct mmpde_settings *settings) {
    if (settings->cells > 0) {
        return settings->cells;
    }
    const double wanted = fmax(FEWEST_AUTO_CELLS, 2 * round(0.5 / sqrt(settings->tol)));
    return (int)fmin(wanted, fmin(MOST_AUTO_CELLS, settings->max_cells));
}

static bool prepare(struct differences *self, struct mmpde_saved *saved) {
    struct mmpde_scheme *scheme = &self->scheme;
    int cells = choose_cells(&scheme->base.task->settings);
    if (saved) {
        mmpde_archive_cells(&saved->archive, &cells);
    }
    if ((saved && saved->archive.bytes->failed) || !mmpde_scheme_init(scheme, cells)) {
        return false;
    }
    self->least_roughness = INFINITY;
    mmpde_view_init(&self->view, scheme);
    if (scheme->pool.failed) {
        return mmpde_fail_memory(scheme->base.task->notes);
    }
    if (saved) {
        restore(scheme, saved);
    }
    return saved || (mmpde_scheme_start(scheme) && mmpde_check_posedness(scheme));
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved) {
    struct differences *self = calloc(1, sizeof *self);
    if (!self) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    mmpde_discretisation_init(&self->scheme.base, &mmpde_differences_discretisation, task);
    if (!prepare(self, saved)) {
        release(&self->scheme.base);
        return NULL;
    }
    return &self->scheme.base;
}

const struct mmpde_discretisation_kind mmpde_differences_discretisation = {
    .create = create,
    .save = save,
    .release = release,
    .show = show,
    .load = mmpde_scheme_load,
    .residual = mmpde_scheme_residual,
    .factor = mmpde_scheme_factor,
    .solve = mmpde_scheme_solve,
    .weights = mmpde_scheme_weights,
    .sundman = sundman,
    .monitor_norm = mmpde_scheme_monitor_norm,
    .wants_remesh = wants_remesh,
    .remesh = remesh,
    .tune_mesh = tune_mesh,
    .accept = accept,
    .explain = mmpde_scheme_explain};

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return mmpde_integrator_start(&mmpde_differences_discretisation, task, saved);
}

const struct mmpde_method mmpde_differences_method = {.name = "differences",
                                                      .order = 2,
                                                      .unknowns = mmpde_pointwise_unknowns,
                                                      .start = start,
                                                      .guesses_cells = true,
                                                      MMPDE_BY_INTEGRATOR};
