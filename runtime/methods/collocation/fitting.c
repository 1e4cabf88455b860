/* The data are fitted on finer and finer meshes until the fit meets the tolerance, both by its own
 * coefficients and at the points of the data grid. Then the conditions and the equations without a
 * time derivative are imposed, and the mesh is refined for whatever that has changed. What is left
 * as a jump, such as a clash with a condition, is turned into a thin layer by a few steps that are
 * too short to count. */
#include "methods/collocation/fitting.h"

#include "integrator/consistency.h"
#include "methods/collocation/analysis.h"
#include "methods/collocation/checks.h"
#include "methods/collocation/data.h"
#include "methods/collocation/system/monitor.h"
#include "methods/collocation/system/residual.h"

#include <float.h>
#include <string.h>

enum { FIRST_CELLS = 6, MOST_REFINEMENTS = 60, MOST_EQUIDISTRIBUTIONS = 25, SMOOTHING_STEPS = 4 };

/* A fit is good when its error is this share of what is allowed. */
static const double GOOD_FIT = 0.3;
/* One whose own error is this many times too large will be refined whatever the data grid shows. */
static const double POOR_FIT = 1e3;
/* A jump cannot be resolved, and need not be once its cell is narrower than JUMP_WIDTH times tol
 * times the domain, or than JUMP_ROUNDINGS roundings of x. Its error then counts as JUMP_ERROR. */
static const double JUMP_WIDTH = 0.02, JUMP_ROUNDINGS = 1e3, JUMP_ERROR = 0.05;
/* A smoothing step, in tol times the time scale. */
static const double SMOOTHING = 1e-3;
/* The papers' mesh is equidistributed once no share differs from 1 by more. */
static const double EQUIDISTRIBUTED = 1e-3;

/* How much is done to each fit. */
enum fit_stage { DATA_ALONE, CONSTRAINED, SMOOTHED };

struct fitting {
    struct mmpde_collocation *self;
    struct mmpde_data data;
    struct mmpde_magnitude *magnitudes; /* that each fit starts from */
    enum fit_stage stage;
    bool has_jump;
    struct mmpde_pool pool;
};

static void copy_magnitudes(const struct mmpde_model *model, struct mmpde_magnitude *to,
                            const struct mmpde_magnitude *from) {
    memcpy(to, from, (size_t)(model->field_count + model->scalar_count) * sizeof *to);
}

static bool constrain(struct mmpde_collocation *self, bool smooth) {
    struct mmpde_discretisation *d = &self->base;
    mmpde_collocation_measure(self);
    bool solved = mmpde_impose_constraints(d);
    for (int i = 0; solved && smooth && i < SMOOTHING_STEPS; i++) {
        solved = mmpde_relax(d, SMOOTHING * self->control.tolerances.space * self->time_scale);
        memset(d->state.yp, 0, (size_t)d->size * sizeof(double));
    }
    if (solved) {
        return true;
    }
    const struct mmpde_dae dae = mmpde_present_dae(d);
    const bool singular =
        dae.residual(d, 0, d->state.y, d->state.yp, self->system->scratch_residual) &&
        !dae.factor(d, 1);
    return mmpde_explain_step(self, singular ? MMPDE_STEP_SINGULAR : MMPDE_STEP_DIVERGED);
}

/* An end may be placed by a scalar without a time derivative, as in ode at(u_x, s) = 0. */
static bool constraint_moves_an_end(const struct mmpde_model *model) {
    for (int i = 0; i < model->domain.input_count; i++) {
        const struct mmpde_input *input = &model->domain.inputs[i];
        if (input->kind == MMPDE_INPUT_SCALAR && !model->scalars[input->index].evolves) {
            return true;
        }
    }
    return false;
}

/* Makes a system of these widths the present one, with the data fitted on it. */
static bool fit_on(struct fitting *fitting, const double *widths, int cells) {
    struct mmpde_collocation *self = fitting->self;
    const struct mmpde_model *model = self->scheme.model;
    struct mmpde_system *system =
        mmpde_collocation_new_system(self, cells, constraint_moves_an_end(model));
    if (!system) {
        return false;
    }
    for (int j = 0; j < cells; j++) {
        system->y[system->spline.widths + j] = widths[j];
        system->monitor.offsets[j] = 1 / widths[j]; /* if an end moves, the cells stretch alike */
    }
    mmpde_collocation_adopt(self, system);
    self->base.scales.change = self->base.state.g = self->time_scale;
    copy_magnitudes(model, self->control.magnitudes, fitting->magnitudes);
    if (!mmpde_data_fit(&fitting->data, system) ||
        (fitting->stage != DATA_ALONE && !constrain(self, fitting->stage == SMOOTHED))) {
        return false;
    }
    mmpde_collocation_measure(self);
    mmpde_accept_magnitudes(&self->control, model);
    return true;
}

static bool fit_again(struct fitting *fitting) {
    const struct mmpde_system *system = fitting->self->system;
    return fit_on(fitting, system->y + system->spline.widths, system->spline.cells);
}

static bool fit_by_shares(struct fitting *fitting, double *shares, int cells) {
    const struct mmpde_system *system = fitting->self->system;
    struct mmpde_regrid regrid;
    double *widths = mmpde_pool_doubles(&fitting->pool, cells);
    if (!widths || !mmpde_lay_mesh(&regrid, system, shares, cells, false, &fitting->pool)) {
        return mmpde_fail_memory(fitting->data.task->notes);
    }
    mmpde_regrid_sum(&regrid, system->y + system->spline.widths, widths);
    return fit_on(fitting, widths, cells);
}

static double *room_for_shares(struct fitting *fitting) {
    double *shares = mmpde_pool_doubles(&fitting->pool, fitting->self->system->spline.cells);
    if (!shares) {
        mmpde_fail_memory(fitting->data.task->notes);
    }
    return shares;
}

/* Lowers the errors of the cells at jumps, and returns the largest that is left. */
static double discount_jumps(struct fitting *fitting) {
    const struct mmpde_system *system = fitting->self->system;
    const struct mmpde_data *data = &fitting->data;
    const double narrowest =
        fmax(JUMP_WIDTH * fitting->self->control.tolerances.space * (data->right - data->left),
             JUMP_ROUNDINGS * DBL_EPSILON * fmax(fabs(data->left), fabs(data->right)));
    double worst = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        if (system->y[system->spline.widths + j] < narrowest) {
            fitting->has_jump |= system->errors[j] > 1;
            system->errors[j] = fmin(system->errors[j], JUMP_ERROR);
        }
        worst = fmax(worst, system->errors[j]);
    }
    return worst;
}

/* A fit of the data alone is compared with the data grid once it is nearly good. Imposing the
 * constraints moves it off the data, so from then on it is compared only if the mesh is to change
 * anyway: the new mesh must keep the narrow features that the comparison found. */
static bool needs_comparing(const struct fitting *fitting) {
    const double error = fitting->self->error;
    return fitting->stage == DATA_ALONE ? error <= POOR_FIT || fitting->data.has_terms
                                        : error >= GOOD_FIT;
}

static bool refine(struct fitting *fitting) {
    struct mmpde_collocation *self = fitting->self;
    const struct mmpde_settings *settings = &self->base.task->settings;
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        if (needs_comparing(fitting) &&
            !mmpde_data_compare(&fitting->data, self->system, self->control.tolerances.space,
                                &self->features)) {
            return false;
        }
        if (discount_jumps(fitting) < GOOD_FIT) {
            break;
        }
        double *shares = room_for_shares(fitting);
        const double needed = shares ? mmpde_collocation_shares(self, shares) : 0;
        if (needed > settings->max_cells) {
            return settings->cells > 0 || mmpde_explain_cell_limit(self);
        }
        if (!shares || !fit_by_shares(fitting, shares, (int)fmax(ceil(needed), FIRST_CELLS))) {
            return false;
        }
    }
    return true;
}

/* The shares that equidistribute the smoothed monitor. Returns how far from 1 they are, or NAN. */
static double share_by_monitor(struct mmpde_collocation *self, double *shares) {
    struct mmpde_system *system = self->system;
    mmpde_choose_monitor(&self->tuning, system, &self->control, &self->base);
    mmpde_system_evaluate(system, &self->base.state);
    mmpde_monitor_apply(system);
    double unevenness = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        shares[j] =
            system->mesh.smoothed[j] * system->y[system->spline.widths + j] / system->mesh.mean;
        unevenness = fmax(unevenness, fabs(shares[j] - 1));
    }
    return isfinite(system->mesh.mean) ? unevenness : NAN;
}

/* Spreads the user's number of cells by their errors, or as the papers do, by the monitor. */
static bool fit_fixed_cells(struct fitting *fitting, int cells) {
    struct mmpde_collocation *self = fitting->self;
    for (int round = 0; round < MOST_EQUIDISTRIBUTIONS; round++) {
        double *shares = room_for_shares(fitting);
        if (!shares) {
            return false;
        }
        if (self->tuning.policy.remeshes) {
            mmpde_collocation_shares(self, shares);
            return fit_by_shares(fitting, shares, cells);
        }
        const double unevenness = share_by_monitor(self, shares);
        if (isnan(unevenness)) {
            return mmpde_explain_step(self, MMPDE_STEP_UNDEFINED);
        }
        if (round > 0 && unevenness < EQUIDISTRIBUTED) {
            break;
        }
        if (!fit_by_shares(fitting, shares, cells)) {
            return false;
        }
    }
    return true;
}

static bool begin_stage(struct fitting *fitting, enum fit_stage stage) {
    fitting->stage = stage;
    return fit_again(fitting) && refine(fitting);
}

/* From a first fit. With `analyse`, the equations are seen for the first time. */
static bool finish(struct fitting *fitting, bool analyse) {
    struct mmpde_collocation *self = fitting->self;
    const struct mmpde_model *model = self->scheme.model;
    const int cells = self->base.task->settings.cells;
    if (!refine(fitting) ||
        (analyse && !(mmpde_analyse_equations(self) && mmpde_check_equations(self, false) &&
                      mmpde_renew_regularisation(self)))) {
        return false;
    }
    copy_magnitudes(model, fitting->magnitudes, self->control.magnitudes);
    if (!fit_again(fitting) || !mmpde_predict_magnitudes(self)) {
        return false;
    }
    copy_magnitudes(model, fitting->magnitudes, self->control.magnitudes);
    if (!begin_stage(fitting, CONSTRAINED) ||
        (fitting->has_jump && !begin_stage(fitting, SMOOTHED)) ||
        (cells > 0 && !fit_fixed_cells(fitting, cells))) {
        return false;
    }
    self->tuning.policy.has_jump |= fitting->data.terms_jump;
    return mmpde_check_solution(self);
}

/* On the solution's own mesh, or for the initial data on a few equal cells. */
static bool fit_first(struct fitting *fitting, const struct mmpde_solution *solution) {
    const struct mmpde_model *model = fitting->self->scheme.model;
    const struct mmpde_data *data = &fitting->data;
    fitting->magnitudes = mmpde_pool_take(&fitting->pool, model->field_count + model->scalar_count,
                                          sizeof *fitting->magnitudes);
    if (!fitting->magnitudes) {
        return mmpde_fail_memory(data->task->notes);
    }
    copy_magnitudes(model, fitting->magnitudes, fitting->self->control.magnitudes);
    if (solution) {
        return fit_on(fitting, solution->line->widths, solution->line->cells);
    }
    for (int f = 0; f < model->field_count; f++) {
        fitting->magnitudes[f].now = data->largest[f];
    }
    double widths[FIRST_CELLS];
    for (int j = 0; j < FIRST_CELLS; j++) {
        widths[j] = (data->right - data->left) / FIRST_CELLS;
    }
    return fit_on(fitting, widths, FIRST_CELLS);
}

/* From the initial data where `solution` is NULL. */
static bool fit(struct mmpde_collocation *self, const struct mmpde_solution *solution) {
    struct fitting fitting = {.self = self};
    const bool fitted = mmpde_data_init(&fitting.data, self->base.task, &self->data_grid,
                                        &self->switches, self->base.state.t, solution) &&
                        fit_first(&fitting, solution) && finish(&fitting, !solution);
    mmpde_data_release(&fitting.data);
    mmpde_pool_release(&fitting.pool);
    return fitted;
}

bool mmpde_fit_initial_data(struct mmpde_collocation *self) {
    const bool fitted = fit(self, NULL);
    self->base.scales.run = self->time_scale;
    return fitted;
}

bool mmpde_fit_after_switch(struct mmpde_collocation *self) {
    struct mmpde_solution solution = {0};
    self->base.kind->show(&self->base, &self->base.state, &solution);
    return fit(self, &solution);
}
