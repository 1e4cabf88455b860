/* Turns a method's f into the residual y' - g f. Where the method knows its Jacobian only roughly,
 * Newton's corrections are found by GMRES, with its factors as the preconditioner. */
#include "methods/free/scheme.h"

#include "stepping/krylov.h"

#include <stdlib.h>

static struct mmpde_free_scheme *scheme_of(struct mmpde_discretisation *d) {
    return (struct mmpde_free_scheme *)d;
}

/* ---- The system with the method's own factors, at the loaded time ---- */

static bool rough_residual(void *context, double s, const double *y, const double *yp, double *r) {
    struct mmpde_free_scheme *scheme = context;
    struct mmpde_state state = scheme->loaded;
    (void)s;
    scheme->base.inner_residuals += y != state.y;
    state.y = (double *)y;
    if (!scheme->kind->rates(scheme, &state, r)) {
        return false;
    }
    double sum = 0;
    for (int i = 0; i < scheme->base.size; i++) {
        r[i] = yp[i] - r[i];
        sum += r[i];
    }
    return isfinite(sum);
}

static bool rough_factor(void *context, double cj) {
    struct mmpde_free_scheme *scheme = context;
    return scheme->kind->factor(scheme, cj);
}

static void rough_solve(void *context, double *b) {
    struct mmpde_free_scheme *scheme = context;
    scheme->kind->solve(scheme, b);
}

static void rough_weights(void *context, const double *y, double *w) {
    mmpde_free_weights(context, y, w);
}

static void local_sizes(void *context, const double *y, double *size) {
    struct mmpde_free_scheme *scheme = context;
    scheme->kind->local_sizes(scheme, y, size);
}

/* ---- The discretisation's operations ---- */

bool mmpde_free_load(struct mmpde_discretisation *d, const struct mmpde_state *state) {
    scheme_of(d)->loaded = *state;
    return true;
}

bool mmpde_free_residual(struct mmpde_discretisation *d, double g, double *r) {
    const struct mmpde_free_scheme *scheme = scheme_of(d);
    (void)g; /* it is 1 */
    return scheme->system.residual(scheme->system.context, 0, scheme->loaded.y, scheme->loaded.yp,
                                   r);
}

bool mmpde_free_factor(struct mmpde_discretisation *d, double cj) {
    return scheme_of(d)->system.factor(scheme_of(d)->system.context, cj);
}

void mmpde_free_solve(struct mmpde_discretisation *d, double *b) {
    scheme_of(d)->system.solve(scheme_of(d)->system.context, b);
}

void mmpde_free_weights(struct mmpde_discretisation *d, const double *y, double *w) {
    scheme_of(d)->kind->global_sizes(scheme_of(d), y, w);
    for (int i = 0; i < d->size; i++) {
        w[i] = 1 / (d->step_tol * w[i]);
    }
}

bool mmpde_free_accept(struct mmpde_discretisation *d, double elapsed) {
    (void)elapsed;
    return scheme_of(d)->kind->inspect(scheme_of(d), false, d->task->notes);
}

void mmpde_free_explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome) {
    (void)outcome;
    if (scheme_of(d)->kind->inspect(scheme_of(d), true, d->task->notes)) {
        mmpde_fail(d->task->notes, MMPDE_FAULT_SOLVER,
                   "No step could be taken beyond t = %.10g. Check that the equation stays "
                   "defined and diffusive there, or try other cells.",
                   d->task->start + d->state.age);
    }
}

/* ---- Creating and saving ---- */

static void archive_values(struct mmpde_discretisation *d, const struct mmpde_archive *archive) {
    int size = d->size;
    mmpde_archive_int(archive, &size, d->size, d->size);
    mmpde_archive_doubles(archive, d->state.y, d->size);
}

/* Format 1 has the age, the last step and a flag before y, and the y of the step before after it.
 */
static void restore_format_1(struct mmpde_discretisation *d, struct mmpde_saved *saved) {
    struct mmpde_bytes *bytes = saved->archive.bytes;
    mmpde_bytes_get_int(bytes, d->size, d->size);
    saved->s = saved->age = mmpde_bytes_get_double(bytes);
    const double step = mmpde_bytes_get_double(bytes);
    saved->change = step > 0 ? step : d->scales.change;
    mmpde_bytes_get_int(bytes, 0, 1);
    mmpde_bytes_get_doubles(bytes, d->state.y, d->size);
    mmpde_archive_skip(&saved->archive, d->size);
}

void mmpde_free_save(struct mmpde_discretisation *d, const struct mmpde_archive *archive) {
    struct mmpde_free_scheme *scheme = scheme_of(d);
    mmpde_archive_cells(archive, &scheme->cells);
    if (scheme->kind->save) {
        scheme->kind->save(scheme, archive->bytes);
    }
    archive_values(d, archive);
}

static bool prepare(struct mmpde_free_scheme *scheme, struct mmpde_saved *saved) {
    struct mmpde_discretisation *d = &scheme->base;
    const struct mmpde_task *task = d->task;
    const int first = scheme->kind->cell_range(task).first;
    scheme->cells = task->settings.cells > 0           ? task->settings.cells
                    : first < task->settings.max_cells ? first
                                                       : task->settings.max_cells;
    if (saved) {
        mmpde_archive_cells(&saved->archive, &scheme->cells);
    }
    if ((saved && saved->archive.bytes->failed) ||
        !mmpde_spread_init(scheme->spread, task, scheme->kind->name) ||
        !scheme->kind->init(scheme, saved ? saved->archive.bytes : NULL)) {
        return false;
    }
    d->tightest_step_tol = d->loosest_step_tol = d->step_tol;
    d->state.yp = mmpde_pool_doubles(&scheme->pool, d->size);
    const struct mmpde_dae rough = {.size = d->size,
                                    .context = scheme,
                                    .residual = rough_residual,
                                    .factor = rough_factor,
                                    .solve = rough_solve,
                                    .weights = rough_weights};
    scheme->system = rough;
    if (!d->state.yp || (!scheme->exact_factors &&
                         !mmpde_krylov_wrap(&scheme->system, &rough, local_sizes, &scheme->pool))) {
        return mmpde_fail_memory(task->notes);
    }
    if (saved && saved->format == 1) {
        restore_format_1(d, saved);
    } else if (saved) {
        archive_values(d, &saved->archive);
    }
    return saved || scheme->kind->rates(scheme, &d->state, d->state.yp) ||
           mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The equation, a condition or the monitor is undefined for the initial "
                      "data of %s.",
                      scheme->spread->field);
}

struct mmpde_discretisation *mmpde_free_create(const struct mmpde_free_kind *kind,
                                               const struct mmpde_task *task,
                                               struct mmpde_saved *saved) {
    struct mmpde_free_scheme *scheme = calloc(1, kind->bytes);
    if (!scheme) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    mmpde_discretisation_init(&scheme->base, kind->discretisation, task);
    scheme->kind = kind;
    scheme->spread = mmpde_pool_take(&scheme->pool, 1, sizeof *scheme->spread);
    if (scheme->spread ? prepare(scheme, saved) : mmpde_fail_memory(task->notes)) {
        return &scheme->base;
    }
    mmpde_free_release(&scheme->base);
    return NULL;
}

void mmpde_free_release(struct mmpde_discretisation *d) {
    struct mmpde_free_scheme *scheme = scheme_of(d);
    if (scheme->kind->release) {
        scheme->kind->release(scheme);
    }
    if (scheme->spread) {
        mmpde_spread_release(scheme->spread);
    }
    mmpde_pool_release(&scheme->pool);
    free(scheme);
}
