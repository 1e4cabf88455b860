/* The model's guards are the expressions that could make an equation singular or degenerate: the
 * arguments of poles, roots and exponentials, and factors of a diffusion. Whether they do depends
 * on the data, and is found here by evaluating them. */
#include "methods/collocation/analysis.h"

#include "core/structure.h"
#include "integrator/consistency.h"
#include "methods/collocation/system/residual.h"

/* A root's argument or a diffusion counts as clear of zero down to this share of its peak, and a
 * pole's down to this many times the spatial tolerance. */
static const double CLEARANCE = 1e-5, POLE_CLEARANCE = 10;
/* Data that are not negative may be fitted with an undershoot of this share of their height. */
static const double UNDERSHOOT = 0.2;
/* A closure that is singular at the end stands this share of the way to the first Gauss point. */
static const double CLOSURE_INSET = 0.125;
/* A regularisation is renewed once it is off by this factor. */
static const double REGULARISATION_DRIFT = 2;

/* ---- The formulation ---- */

static bool all_finite(const double *values, int count) {
    for (int i = 0; i < count; i++) {
        if (!isfinite(values[i])) {
            return false;
        }
    }
    return true;
}

/* An equation that is singular at an end, as by 1/r, is not evaluated there. */
static void avoid_singular_ends(const struct mmpde_system *system,
                                struct mmpde_formulation *formulation) {
    const struct mmpde_model *model = system->scheme->model;
    /* At the edge of a support a flux may be undefined only until its field is regularised. */
    for (int i = 0;
         i < model->fluxes.output_count && !mmpde_has_edge(formulation, model->field_count); i++) {
        formulation->use_fluxes &= all_finite(system->fluxes.values[i], system->lobatto.count);
    }
    for (int side = 0; side < 2; side++) {
        const struct mmpde_end *end = &model->ends[side];
        for (int i = 0; i < end->closure_count; i++) {
            if (!isfinite(system->boundaries[side].closures.values[end->closures[i]][0])) {
                formulation->closure_inset = CLOSURE_INSET * system->scheme->gauss.theta[0];
            }
        }
    }
}

/* Whether an output, or any where it is -1, reads the field or a derivative up to that order. */
static bool reads_field(const struct mmpde_function *function, int output, int field, int most_dx) {
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_input *input = &function->inputs[function->partials[p].input];
        if ((output < 0 || function->partials[p].output == output) &&
            input->kind == MMPDE_INPUT_FIELD && input->index == field && input->dx <= most_dx) {
            return true;
        }
    }
    return false;
}

struct extremes {
    double low, high;
};

static struct extremes extremes_of(const double *values, int count) {
    struct extremes found = {INFINITY, -INFINITY};
    for (int i = 0; i < count; i++) {
        found = (struct extremes){fmin(found.low, values[i]), fmax(found.high, values[i])};
    }
    return found;
}

bool mmpde_is_clear_of_zero(double low, double high, double clearance) {
    return low > 0 ? low > clearance * high : high < 0 && high < clearance * low;
}

/* A diffusion degenerates where its own factor, or a root or a pole in its flux, reaches zero. */
static void regularise_fields_of(const struct mmpde_system *system, int guard, struct extremes q,
                                 enum mmpde_regularisation *degenerate) {
    const struct mmpde_model *model = system->scheme->model;
    const enum mmpde_guard_kind kind = model->guard_kinds[guard];
    const bool touches_zero = kind != MMPDE_GUARD_EXPONENT && q.low > -CLEARANCE * q.high;
    for (int f = 0; f < model->field_count; f++) {
        const struct mmpde_unknown *field = &model->fields[f];
        if (field->evolves && field->order > 0 && field->order % 2 == 0 &&
            reads_field(&model->guards, guard, f, MMPDE_MAX_ORDER) &&
            (kind == MMPDE_GUARD_DEGENERATE ||
             (touches_zero && reads_field(&model->fluxes, -1, f, 0)))) {
            const struct extremes u = extremes_of(
                system->y + mmpde_spline_slot(&system->spline, f, 0), system->spline.cells + 1);
            const bool has_support =
                reads_field(&model->guards, guard, f, 0) && u.low >= -UNDERSHOOT * fmax(u.high, 0);
            degenerate[f] = has_support ? MMPDE_LIFTED : MMPDE_VISCOUS;
        }
    }
}

static void classify_guards(const struct mmpde_system *system, struct mmpde_error_control *control,
                            enum mmpde_regularisation *degenerate) {
    const struct mmpde_model *model = system->scheme->model;
    for (int guard = 0; guard < model->guards.output_count; guard++) {
        const struct extremes q =
            extremes_of(system->guards.values[guard], system->guard_site.count);
        const bool pole = model->guard_kinds[guard] == MMPDE_GUARD_POLE;
        control->guard_is_clear[guard] = mmpde_is_clear_of_zero(
            q.low, q.high, pole ? POLE_CLEARANCE * control->tolerances.space : CLEARANCE);
        if (!control->guard_is_clear[guard]) {
            regularise_fields_of(system, guard, q, degenerate);
        }
    }
}

static void renew(double *kept, double value) {
    if (value != 0 && (fabs(value) > REGULARISATION_DRIFT * fabs(*kept) ||
                       REGULARISATION_DRIFT * fabs(value) < fabs(*kept))) {
        *kept = value;
    }
}

/* The edge of a degenerate field's support is rounded off, by changes of the order of tol. */
bool mmpde_renew_regularisation(struct mmpde_collocation *self) {
    const struct mmpde_task *task = self->base.task;
    const struct mmpde_formulation *formulation = &self->formulation;
    struct mmpde_linearisation linear = {0};
    bool renewed = true;
    for (int f = 0; renewed && f < self->scheme.fields; f++) {
        const double magnitude = self->control.magnitudes[f].now;
        if (formulation->degenerate[f] == MMPDE_LIFTED) {
            renew(&formulation->lifts[f], task->settings.tol * magnitude);
        }
        if (formulation->degenerate[f] && task->model->fields[f].order == 2) {
            mmpde_system_evaluate(self->system, &self->base.state);
            renewed = mmpde_linearise(&linear, self->system, &self->scheme.lobatto);
            renew(&formulation->viscosity[f],
                  renewed ? task->settings.tol * mmpde_largest_diffusion(&linear, f, magnitude)
                          : 0);
            mmpde_pool_release(&linear.pool);
        }
    }
    return renewed || mmpde_fail_memory(task->notes);
}

/* ---- Scales ---- */

/* The derived monitor goes as 1/(T - t), so its relative change at its peak, for a change of each
 * field by its size, is how much more T errs than the fields do: p - 1 for u^p. */
static double sensitivity_of(const struct mmpde_system *system) {
    const struct mmpde_call *monitor = &system->model_monitor;
    if (system->scheme->model->monitor_choice != MMPDE_CHOICE_DERIVED) {
        return 1;
    }
    mmpde_call_values(monitor, system->gauss.count);
    mmpde_call_partials(monitor, system->gauss.count);
    const double *values = monitor->values[0];
    int peak = 0;
    for (int i = 0; i < system->gauss.count; i++) {
        peak = values[i] > values[peak] ? i : peak;
    }
    double change = 0;
    for (int p = 0; p < monitor->function->partial_count; p++) {
        const struct mmpde_input *input =
            &monitor->function->inputs[monitor->function->partials[p].input];
        if (input->kind == MMPDE_INPUT_FIELD && input->dx == 0) {
            change +=
                fabs(monitor->partials[p][peak]) *
                system->sizes[input->index * system->spline.stride + peak % system->spline.cells];
        }
    }
    return change / values[peak];
}

/* Returns the time scale. */
static double find_scales(const struct mmpde_linearisation *linear,
                          const enum mmpde_regularisation *degenerate,
                          struct mmpde_error_control *control) {
    double shortest = INFINITY;
    for (int f = 0; f < linear->model->field_count; f++) {
        const double magnitude = control->magnitudes[f].now;
        shortest = fmin(shortest, mmpde_linear_time_scale(linear, f, magnitude));
        control->rate_gains[f] = mmpde_rate_gain(linear, f);
        if (!degenerate[f]) { /* a degenerate field's fronts have no exponential leading edge */
            control->instabilities[f] = mmpde_find_instability(linear, f, magnitude);
        }
    }
    return shortest;
}

bool mmpde_analyse_equations(struct mmpde_collocation *self) {
    const struct mmpde_task *task = self->base.task;
    struct mmpde_system *system = self->system;
    struct mmpde_linearisation linear;
    mmpde_system_load(system, &self->base.state);
    mmpde_system_residual(system, self->base.state.g, system->scratch_residual);
    const bool analysed = mmpde_linearise(&linear, system, &self->scheme.gauss);
    if (analysed) {
        classify_guards(system, &self->control, self->formulation.degenerate);
        avoid_singular_ends(system, &self->formulation);
        self->tuning.policy.has_edge = mmpde_has_edge(&self->formulation, self->scheme.fields);
        const double scale =
            fmin(find_scales(&linear, self->formulation.degenerate, &self->control),
                 task->end - task->start);
        self->time_scale = scale > 0 && scale < INFINITY ? scale : 1;
        mmpde_collocation_measure(self);
        mmpde_collocation_set_tolerances(self, sensitivity_of(system));
    }
    mmpde_pool_release(&linear.pool);
    return analysed || mmpde_fail_memory(task->notes);
}

/* ---- Unknowns that start from zero ---- */

/* The look ahead is over this share of the time scale. An unknown that is driven by the square of
 * another that starts from zero shows no change until Newton's method has iterated again. */
static const double LOOK_AHEAD = 0.1;
enum { MORE_ITERATIONS = 3 };
/* Data in t may drive an unknown only later, and briefly. They are sampled at LATER_LOOKS times,
 * whose spacing UNEVEN keeps off any simple period, and count for LATER_SHARE of what they show. */
enum { LATER_LOOKS = 8 };
static const double UNEVEN = 1.37, LATER_SHARE = 1e-3;

/* Takes in a share of each unknown's largest change. Returns whether any still has no size. */
static bool expect_changes(const struct mmpde_system *system, const double *ahead, double share,
                           struct mmpde_magnitude *magnitudes) {
    const struct mmpde_spline *spline = &system->spline;
    const int fields = system->scheme->fields;
    bool unsized = false;
    for (int k = 0; k < fields + system->scheme->model->scalar_count; k++) {
        const int first =
            k < fields ? mmpde_spline_slot(spline, k, 0) : spline->scalars + k - fields;
        double change = 0;
        for (int i = first; i <= first + (k < fields ? spline->cells : 0); i++) {
            change = fmax(change, fabs(ahead[i] - system->y[i]));
        }
        magnitudes[k] = mmpde_expect_change(magnitudes[k], isfinite(change) ? share * change : 0);
        unsized |= magnitudes[k].now == 0;
    }
    return unsized;
}

bool mmpde_predict_magnitudes(struct mmpde_collocation *self) {
    struct mmpde_discretisation *d = &self->base;
    struct mmpde_magnitude *magnitudes = self->control.magnitudes;
    const double now = d->state.t;
    const double span = isfinite(d->task->end) ? d->task->end - now : self->time_scale;
    const double length = LOOK_AHEAD * fmin(self->time_scale, span);
    struct mmpde_pool pool = {0};
    double *ahead = mmpde_pool_doubles(&pool, d->size);
    if (!ahead) {
        return mmpde_fail_memory(d->task->notes);
    }
    mmpde_look_ahead(d, length, length, 1, ahead);
    if (expect_changes(self->system, ahead, 1, magnitudes)) {
        mmpde_look_ahead(d, length, length, MORE_ITERATIONS, ahead);
        expect_changes(self->system, ahead, 1, magnitudes);
    }
    double t = now;
    for (int i = 0; i < LATER_LOOKS && mmpde_problem_reads(d->task->model, MMPDE_INPUT_T); i++) {
        const double next = fmin(t + UNEVEN * span / LATER_LOOKS, now + span);
        t = fmin(mmpde_just_after(mmpde_next_switch(&self->switches, t, next)), next);
        mmpde_look_ahead(d, t - now, length, 1, ahead);
        expect_changes(self->system, ahead, LATER_SHARE, magnitudes);
    }
    mmpde_pool_release(&pool);
    return true;
}
