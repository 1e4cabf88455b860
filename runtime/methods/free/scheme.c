/* Turns a method's f into the residual y' - f. Where the method knows its Jacobian only roughly,
 * Newton's corrections are found by GMRES, with its factors as the preconditioner. Once the
 * solution is steady, f is taken as 0, so that it stays so. */
#include "methods/free/scheme.h"

#include "core/structure.h"
#include "linear/sums.h"
#include "methods/free/rules.h"
#include "stepping/krylov.h"

#include <stdlib.h>
#include <string.h>

static struct mmpde_free_scheme *scheme_of(struct mmpde_discretisation *d) {
    return (struct mmpde_free_scheme *)d;
}

/* y' - f, at the loaded time. */
static bool rough_residual(void *context, double s, const double *y, const double *yp, double *r) {
    struct mmpde_free_scheme *scheme = context;
    struct mmpde_state state = scheme->loaded;
    (void)s;
    scheme->base.inner_residuals += y != state.y;
    state.y = (double *)y;
    if (!scheme->kind->rates(scheme, &state, r)) {
        return false;
    }
    for (int i = 0; i < scheme->base.size; i++) {
        r[i] = yp[i] - r[i];
    }
    return isfinite(mmpde_total(r, scheme->base.size));
}

static void rough_weights(void *context, const double *y, double *w) {
    mmpde_free_weights(context, y, w);
}

bool mmpde_free_load(struct mmpde_discretisation *d, const struct mmpde_state *state) {
    scheme_of(d)->loaded = *state;
    return true;
}

bool mmpde_free_residual(struct mmpde_discretisation *d, double g, double *r) {
    const struct mmpde_free_scheme *scheme = scheme_of(d);
    (void)g; /* it is 1 */
    memcpy(r, scheme->loaded.yp, (size_t)d->size * sizeof *r);
    return scheme->settled || scheme->system.residual(scheme->system.context, 0, scheme->loaded.y,
                                                      scheme->loaded.yp, r);
}

bool mmpde_free_factor(struct mmpde_discretisation *d, double cj) {
    struct mmpde_free_scheme *scheme = scheme_of(d);
    scheme->cj = cj;
    return scheme->settled || scheme->system.factor(scheme->system.context, cj);
}

void mmpde_free_solve(struct mmpde_discretisation *d, double *b) {
    const struct mmpde_free_scheme *scheme = scheme_of(d);
    if (!scheme->settled) {
        scheme->system.solve(scheme->system.context, b);
        return;
    }
    for (int i = 0; i < d->size; i++) {
        b[i] /= scheme->cj;
    }
}

void mmpde_free_weights(struct mmpde_discretisation *d, const double *y, double *w) {
    scheme_of(d)->kind->global_sizes(scheme_of(d), y, w);
    for (int i = 0; i < d->size; i++) {
        w[i] = 1 / (d->step_tol * w[i]);
    }
}

static void detect_steady_state(struct mmpde_free_scheme *scheme) {
    const struct mmpde_state *state = &scheme->base.state;
    double rate = 0;
    double distance = 0;
    scheme->kind->global_sizes(scheme, state->y, scheme->sizes);
    for (int i = 0; i < scheme->base.size; i++) {
        rate = mmpde_larger(rate, fabs(state->yp[i]) / scheme->sizes[i]);
        distance =
            mmpde_larger(distance, fabs(state->y[i] - scheme->first_y[i]) / scheme->sizes[i]);
    }
    const bool still = mmpde_is_still(rate, state->age, distance, scheme->base.step_tol);
    scheme->still_since = still ? fmin(scheme->still_since, state->age) : INFINITY;
    scheme->settled = mmpde_is_steady(scheme->still_since, state->age);
    if (scheme->settled) {
        mmpde_trace(scheme->base.task->trace, "mode steady t=%.17g rate=%.3g distance=%.3g",
                    state->t, rate, distance);
    }
}

bool mmpde_free_accept(struct mmpde_discretisation *d, double elapsed) {
    struct mmpde_free_scheme *scheme = scheme_of(d);
    (void)elapsed;
    if (scheme->may_settle && !scheme->settled) {
        detect_steady_state(scheme);
    }
    return scheme->kind->inspect(scheme, false);
}

void mmpde_free_explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome) {
    (void)outcome;
    if (scheme_of(d)->kind->inspect(scheme_of(d), true)) {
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
    mmpde_archive_flag(archive, &scheme_of(d)->settled);
    mmpde_archive_double(archive, &scheme_of(d)->still_since);
}

/* Format 1 has the age, the last step and a flag before y. After it comes the y of the step before,
 * which is the same if the solution had settled. */
static void restore_format_1(struct mmpde_discretisation *d, struct mmpde_saved *saved) {
    struct mmpde_bytes *bytes = saved->archive.bytes;
    mmpde_bytes_get_int(bytes, d->size, d->size);
    saved->s = saved->age = mmpde_bytes_get_double(bytes);
    const double step = mmpde_bytes_get_double(bytes);
    saved->change = step > 0 ? step : d->scales.change;
    mmpde_bytes_get_int(bytes, 0, 1);
    mmpde_bytes_get_doubles(bytes, d->state.y, d->size);
    scheme_of(d)->settled = step > 0 && scheme_of(d)->may_settle;
    for (int i = 0; i < d->size; i++) {
        scheme_of(d)->settled &= mmpde_bytes_get_double(bytes) == d->state.y[i];
    }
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
    scheme->cells = task->settings.cells > 0 ? task->settings.cells
                                             : (int)fmin(first, task->settings.max_cells);
    scheme->still_since = INFINITY;
    scheme->may_settle = !mmpde_problem_reads(task->model, MMPDE_INPUT_T);
    if (saved) {
        mmpde_archive_cells(&saved->archive, &scheme->cells);
    }
    if ((saved && saved->archive.bytes->failed) ||
        !mmpde_diffusion_init(&scheme->problem, task, scheme->kind->name, &scheme->pool) ||
        !scheme->kind->init(scheme, saved ? saved->archive.bytes : NULL)) {
        return false;
    }
    d->tightest_step_tol = d->loosest_step_tol = d->step_tol;
    MMPDE_POOL_ARRAYS(&scheme->pool, d->size, &d->state.yp, &scheme->first_y, &scheme->sizes);
    const struct mmpde_dae rough = {.size = d->size,
                                    .context = scheme,
                                    .residual = rough_residual,
                                    .factor = scheme->kind->factor,
                                    .solve = scheme->kind->solve,
                                    .weights = rough_weights};
    scheme->system = rough;
    if (scheme->pool.failed ||
        (!scheme->exact_factors &&
         !mmpde_krylov_wrap(&scheme->system, &rough, scheme->kind->local_sizes, &scheme->pool))) {
        return mmpde_fail_memory(task->notes);
    }
    memcpy(scheme->first_y, d->state.y, (size_t)d->size * sizeof(double));
    if (saved && saved->format == 1) {
        restore_format_1(d, saved);
    } else if (saved) {
        archive_values(d, &saved->archive);
    }
    return saved || scheme->kind->rates(scheme, &d->state, d->state.yp) ||
           mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The equation, a condition or the monitor is undefined for the initial "
                      "data of %s.",
                      scheme->problem.field);
}

struct mmpde_discretisation *mmpde_free_create(const struct mmpde_free_kind *kind,
                                               const struct mmpde_task *task,
                                               struct mmpde_saved *saved) {
    struct mmpde_free_scheme *scheme = calloc(1, kind->bytes);
    if (!scheme) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    mmpde_discretisation_init(&scheme->base, &kind->base, task);
    scheme->kind = kind;
    if (prepare(scheme, saved)) {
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
    mmpde_pool_release(&scheme->pool);
    free(scheme);
}
