/* Collocation's operations as a discretisation, and the choice of each segment's mesh. */
#include "methods/collocation/collocation.h"

#include "integrator/integrator.h"
#include "methods/collocation/adaptivity/travel.h"
#include "methods/collocation/analysis.h"
#include "methods/collocation/checks.h"
#include "methods/collocation/fitting.h"
#include "methods/collocation/saving.h"
#include "methods/collocation/space/transfer.h"
#include "methods/collocation/system/assembly.h"
#include "methods/collocation/system/monitor.h"
#include "methods/collocation/system/residual.h"
#include "methods/collocation/system/view.h"
#include "methods/collocation/system/weights.h"

#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_CELLS = 4,
    REVIEW_STEPS = 40 /* between looks at whether fewer cells would do */
};

/* A fixed number of cells may never meet tol, so they are redistributed only once the error has
 * grown by this factor. */
static const double FIXED_CELLS_GROWTH = 4;
/* Rates are carried to a new mesh as differences, over this share of the time scale. */
static const double TRANSFER_INSTANT = 5e-5;

static struct mmpde_collocation *self_of(struct mmpde_discretisation *d) {
    return (struct mmpde_collocation *)d;
}

/* ---- The system ---- */

static bool load(struct mmpde_discretisation *d, const struct mmpde_state *state) {
    self_of(d)->series_are_present = false;
    return mmpde_system_load(self_of(d)->system, state);
}

static bool residual(struct mmpde_discretisation *d, double g, double *r) {
    return mmpde_system_residual(self_of(d)->system, g, r);
}

static bool factor(struct mmpde_discretisation *d, double cj) {
    return mmpde_assembly_factor(self_of(d)->system, cj);
}

static void solve(struct mmpde_discretisation *d, double *b) {
    mmpde_assembly_solve(self_of(d)->system, b);
}

static bool factor_pair(struct mmpde_discretisation *d, double real, double imaginary) {
    return mmpde_assembly_factor_pair(self_of(d)->system, real, imaginary);
}

static void solve_pair(struct mmpde_discretisation *d, double *real, double *imaginary) {
    mmpde_assembly_solve_pair(self_of(d)->system, real, imaginary);
}

static void weights(struct mmpde_discretisation *d, const double *y, double *w) {
    mmpde_system_weights(self_of(d)->system, d->step_tol, y, w);
}

static double norm(struct mmpde_discretisation *d, const double *e, const double *w) {
    return mmpde_system_norm(self_of(d)->system, e, w);
}

static double sundman(struct mmpde_discretisation *d) {
    const struct mmpde_call *call = &self_of(d)->system->sundman;
    mmpde_call_values(call, 1);
    return call->values[0][0];
}

static double monitor_norm(struct mmpde_discretisation *d) {
    struct mmpde_system *system = self_of(d)->system;
    return system->monitor.from_model ? mmpde_monitor_norm(system) : 0;
}

static void show(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution) {
    struct mmpde_collocation *self = self_of(d);
    struct mmpde_system *system = self->system;
    if (state != &d->state || !self->series_are_present) {
        mmpde_system_place(system, state);
        mmpde_spline_series(&system->spline, system->spline.coefficients, system->series);
    }
    self->series_are_present = state == &d->state;
    mmpde_system_show(system, &self->line, solution);
}

/* ---- After a step ---- */

static double spatial_error(struct mmpde_discretisation *d) {
    struct mmpde_collocation *self = self_of(d);
    mmpde_collocation_measure(self);
    return self->tuning.policy.remeshes ? self->error / self->allowed_error : 0;
}

/* The series that spatial_error has just found serve to show this state. */
static bool accept(struct mmpde_discretisation *d, double elapsed) {
    (void)elapsed;
    mmpde_accept_magnitudes(&self_of(d)->control, d->task->model);
    self_of(d)->series_are_present = mmpde_check_solution(self_of(d));
    return self_of(d)->series_are_present;
}

static void explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome) {
    mmpde_explain_step(self_of(d), outcome);
}

/* ---- A new segment ---- */

static bool motion_pays(struct mmpde_collocation *self) {
    const struct mmpde_discretisation *d = &self->base;
    mmpde_system_evaluate(self->system, &d->state);
    mmpde_set_field_gains(self->system, self->control.magnitudes);
    const struct mmpde_travel travel = mmpde_measure_travel(self->system, &d->state, d->scales.run);
    const bool pays = mmpde_motion_pays(&self->tuning.policy, travel);
    mmpde_trace(d->task->trace, "travel width=%.3g distance=%.3g rigidity=%.3g motion_pays=%s",
                travel.width, travel.distance, travel.rigidity, pays ? "yes" : "no");
    return pays;
}

static bool is_wasteful(struct mmpde_collocation *self) {
    struct mmpde_pool pool = {0};
    const int cells = self->system->spline.cells;
    double *shares = mmpde_pool_doubles(&pool, cells);
    const bool wasteful =
        shares && mmpde_mesh_is_wasteful(cells, mmpde_collocation_shares(self, shares));
    mmpde_pool_release(&pool);
    return wasteful;
}

static bool wants_remesh(struct mmpde_discretisation *d, int steps) {
    struct mmpde_collocation *self = self_of(d);
    if (self->motion_is_undecided) {
        self->motion_is_undecided = false;
        return motion_pays(self);
    }
    return d->task->settings.cells <= 0 && steps > 0 && steps % REVIEW_STEPS == 0 &&
           is_wasteful(self);
}

static bool should_move(struct mmpde_collocation *self, bool has_rates) {
    const struct mmpde_mesh_policy *policy = &self->tuning.policy;
    if (!policy->may_move) {
        return false;
    }
    if (policy->always_moves || policy->has_edge || isfinite(self->base.scales.time_left)) {
        return true;
    }
    self->motion_is_undecided = !has_rates;
    return has_rates && motion_pays(self);
}

static bool keep_mesh(struct mmpde_collocation *self, bool moving) {
    struct mmpde_system *old = self->system;
    struct mmpde_system *system = mmpde_collocation_new_system(self, old->spline.cells, moving);
    if (system) {
        mmpde_transfer_copy(&old->spline, &self->base.state, &system->spline, system->y,
                            system->yp);
        mmpde_collocation_adopt(self, system);
    }
    return system;
}

static bool adapt_mesh(struct mmpde_collocation *self, bool moving, struct mmpde_pool *pool) {
    const struct mmpde_discretisation *d = &self->base;
    const struct mmpde_settings *settings = &d->task->settings;
    struct mmpde_system *old = self->system;
    double *shares = mmpde_pool_doubles(pool, old->spline.cells);
    if (!shares) {
        return mmpde_fail_memory(d->task->notes);
    }
    const double needed = mmpde_collocation_shares(self, shares);
    if (settings->cells <= 0 && !(needed <= settings->max_cells)) {
        return mmpde_explain_cell_limit(self);
    }
    const int cells = settings->cells > 0
                          ? settings->cells
                          : (int)fmin(fmax(ceil(needed), FEWEST_CELLS), settings->max_cells);
    struct mmpde_system *system = mmpde_collocation_new_system(self, cells, moving);
    struct mmpde_regrid regrid;
    if (!system ||
        !mmpde_lay_mesh(&regrid, old, shares, cells, self->tuning.policy.may_drift, pool) ||
        !mmpde_transfer_interpolate(&old->spline, &d->state, &regrid,
                                    TRANSFER_INSTANT * d->scales.change / d->state.g,
                                    &system->spline, system->y, system->yp)) {
        mmpde_system_release(system);
        return mmpde_fail_memory(d->task->notes);
    }
    mmpde_collocation_adopt(self, system);
    return true;
}

static void trace_mesh(const struct mmpde_trace *trace, const struct mmpde_system *system,
                       int old_cells, double old_error, double error) {
    const char *mode = !system->moving ? "still" : system->motion.follows_peak ? "peak" : "front";
    mmpde_trace(trace,
                "mesh cells=%d old_cells=%d error=%.2g old_error=%.2g narrowest=%.3g mode=%s "
                "monitor=%s power=%.3g",
                system->spline.cells, old_cells, error, old_error,
                system->y[system->spline.widths + mmpde_system_narrowest(system)], mode,
                system->monitor.from_model ? "model" : "slopes", system->monitor.power);
}

/* After a step that was taken back, the errors are still those that it showed, so the new mesh is
 * fine where it is about to be needed. */
static enum mmpde_transfer remesh(struct mmpde_discretisation *d, enum mmpde_cause cause) {
    struct mmpde_collocation *self = self_of(d);
    const bool has_rates = mmpde_cause_keeps_rates(cause);
    if (cause == MMPDE_CAUSE_CHECKPOINT) {
        mmpde_collocation_measure(self);
        mmpde_accept_magnitudes(&self->control, d->task->model);
    }
    if ((cause == MMPDE_CAUSE_SWITCH && !mmpde_fit_after_switch(self)) ||
        !mmpde_check_equations(self, has_rates) || !mmpde_renew_regularisation(self)) {
        return MMPDE_TRANSFER_FAILED;
    }
    const int old_cells = self->system->spline.cells;
    const double old_error = self->error;
    const bool was_moving = self->system->moving;
    const bool moving = should_move(self, has_rates);
    const bool adapts = has_rates && self->tuning.policy.remeshes;
    struct mmpde_pool pool = {0};
    const bool made = adapts ? adapt_mesh(self, moving, &pool) : keep_mesh(self, moving);
    mmpde_pool_release(&pool);
    if (!made) {
        return MMPDE_TRANSFER_FAILED;
    }
    mmpde_collocation_measure(self);
    mmpde_choose_monitor(&self->tuning, self->system, &self->control, d);
    trace_mesh(d->task->trace, self->system, old_cells, old_error, self->error);
    if (was_moving && !moving) { /* the rates were those of moving nodes */
        memset(d->state.yp, 0, (size_t)d->size * sizeof *d->state.yp);
        return MMPDE_TRANSFER_VALUES;
    }
    return adapts ? MMPDE_TRANSFER_INTERPOLATED : MMPDE_TRANSFER_EXACT;
}

static void tune_mesh(struct mmpde_discretisation *d, enum mmpde_mesh_stage stage) {
    struct mmpde_collocation *self = self_of(d);
    mmpde_tune_mesh_equation(&self->tuning, self->system, d, stage);
    if (stage == MMPDE_MESH_RUNS) {
        mmpde_collocation_measure(self);
        self->allowed_error =
            d->task->settings.cells > 0 ? fmax(1, FIXED_CELLS_GROWTH * self->error) : 1;
    }
}

/* ---- Creating ---- */

static void release(struct mmpde_discretisation *d) {
    mmpde_system_release(self_of(d)->system);
    mmpde_pool_release(&self_of(d)->pool);
    free(d);
}

static void save(struct mmpde_discretisation *d, const struct mmpde_archive *archive) {
    mmpde_collocation_save(self_of(d)->system, &d->state, archive);
}

static bool prepare(struct mmpde_collocation *self) {
    const struct mmpde_task *task = self->base.task;
    const struct mmpde_model *model = task->model;
    struct mmpde_pool *pool = &self->pool;
    self->root_peaks = mmpde_pool_doubles(pool, model->guards.output_count);
    if (!mmpde_gauss_scheme_init(&self->scheme, task, task->settings.points, pool) ||
        !mmpde_formulation_init(&self->formulation, model, pool) ||
        !mmpde_error_control_init(&self->control, model, pool) ||
        !mmpde_switches_init(&self->switches, task, pool) ||
        !mmpde_data_grid_init(&self->data_grid, model, task->constants, task->start, 0, pool)) {
        return mmpde_fail_memory(task->notes);
    }
    self->tuning = (struct mmpde_mesh_tuning){.policy = mmpde_choose_policy(&self->scheme),
                                              .least_derived_monitor = INFINITY};
    self->time_scale = 1;
    mmpde_collocation_set_tolerances(self, 1);
    return !self->scheme.ends_move || self->tuning.policy.may_move ||
           mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "%s:%d: moving ends cannot be used where a time derivative falls on the "
                      "highest space derivative, as in u_xxt.",
                      model->file_name, model->domain.origins[0].line);
}

/* A resumed run starts from the initial data too, which rebuilds all that was chosen from them. The
 * derived monitor's growth is judged against its height there. */
static bool restore(struct mmpde_collocation *self, struct mmpde_saved *saved) {
    mmpde_choose_monitor(&self->tuning, self->system, &self->control, &self->base);
    return mmpde_collocation_restore(self, saved);
}

static struct mmpde_discretisation *create(const struct mmpde_task *task,
                                           struct mmpde_saved *saved) {
    if (!mmpde_check_class(task)) {
        return NULL;
    }
    struct mmpde_collocation *self = calloc(1, sizeof *self);
    if (!self) {
        mmpde_fail_memory(task->notes);
        return NULL;
    }
    mmpde_discretisation_init(&self->base, &mmpde_collocation_discretisation, task);
    if (!prepare(self) || !mmpde_fit_initial_data(self) || (saved && !restore(self, saved))) {
        release(&self->base);
        return NULL;
    }
    return &self->base;
}

const struct mmpde_discretisation_kind mmpde_collocation_discretisation = {
    .create = create,
    .save = save,
    .release = release,
    .show = show,
    .load = load,
    .residual = residual,
    .factor = factor,
    .solve = solve,
    .weights = weights,
    .norm = norm,
    .factor_pair = factor_pair,
    .solve_pair = solve_pair,
    .sundman = sundman,
    .monitor_norm = monitor_norm,
    .spatial_error = spatial_error,
    .wants_remesh = wants_remesh,
    .remesh = remesh,
    .tune_mesh = tune_mesh,
    .accept = accept,
    .explain = explain};

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    return mmpde_integrator_start(&mmpde_collocation_discretisation, task, saved);
}

const struct mmpde_method mmpde_collocation_method = {.name = "collocation",
                                                      .order = MMPDE_ORDER_FOLLOWS_TOL,
                                                      .unknowns = mmpde_gauss_scheme_unknowns,
                                                      .start = start,
                                                      MMPDE_BY_INTEGRATOR};
