/* A field is resolved where its second differences are small beside its height. A narrow gap
 * hides in that measure, but shows as a dip in a denominator or a peak of the model's monitor,
 * which must span some nodes. */
#include "methods/differences/scheme.h"

#include "core/posedness.h"

#include <stdlib.h>

/* A Gaussian with two nodes in each standard deviation has this roughness. */
static const double TOO_ROUGH = 0.2;
/* With cells = auto, the interpolation error that passes, in units of tol. */
static const double TOLERATED = 300;
/* A peak is one node wide where both neighbours are below this share of it, and a gap where both
 * are this many times as large. */
static const double LONE_PEAK = 0.3, LONE_GAP = 3;
/* Rough data are forgiven until the roughness is this many times the least so far. */
static const double RELAPSE = 2;
static const double FEW_DIGITS = 1e-8; /* a feature's size, over the value on which it stands */

struct roughness {
    double size; /* the second difference over the height; a chord's error is 1/8 of it */
    int field, node;
};

static struct roughness roughest_field(const struct mmpde_scheme *scheme) {
    struct roughness worst = {0};
    for (int f = 0; f < scheme->model->field_count; f++) {
        const struct mmpde_dual *u = scheme->jets[f].tables[0].values;
        if (mmpde_scheme_is_rate(scheme, f) || !(scheme->heights[f] > 0)) {
            continue;
        }
        for (int i = scheme->periodic ? 0 : 1; i < scheme->cells; i++) {
            const int before = mmpde_scheme_wrap(scheme, i - 1);
            const double left = scheme->widths[before].value;
            const double right = scheme->widths[i].value;
            const double chord =
                (right * u[before].value + left * u[mmpde_scheme_wrap(scheme, i + 1)].value) /
                (left + right);
            const double size = 2 * fabs(chord - u[i].value) / scheme->heights[f];
            worst = size > worst.size ? (struct roughness){size, f, i} : worst;
        }
    }
    return worst;
}

/* The node at which the monitor has a peak one node wide, or -1. */
static int lone_peak(struct mmpde_scheme *scheme) {
    const struct mmpde_dual *monitor = mmpde_scheme_raw_monitor(scheme);
    if (!monitor) {
        return -1;
    }
    const int peak = mmpde_extreme_node(monitor, scheme->nodes, 1);
    for (int i = peak - 1; i <= peak + 1; i += 2) {
        const int node = mmpde_scheme_wrap(scheme, i);
        if (node >= 0 && node < scheme->nodes &&
            monitor[node].value >= LONE_PEAK * monitor[peak].value) {
            return -1;
        }
    }
    return peak;
}

/* The node at which a denominator dips towards zero, and is far larger on both sides, or -1. */
static int lone_gap(struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    const int first = scheme->periodic || scheme->mirrors[MMPDE_LEFT] ? 0 : 1;
    const int beyond = scheme->cells + scheme->mirrors[MMPDE_RIGHT];
    mmpde_scheme_evaluate(scheme, &scheme->guards, MMPDE_AT_NODES, 0, scheme->nodes);
    for (int k = 0; k < model->guards.output_count; k++) {
        const struct mmpde_dual *q = scheme->guards.outputs[k];
        for (int i = first; model->guard_kinds[k] == MMPDE_GUARD_POLE && i < beyond; i++) {
            const double before = q[abs(mmpde_scheme_wrap(scheme, i - 1))].value;
            const double after =
                q[i == scheme->cells ? i - 1 : mmpde_scheme_wrap(scheme, i + 1)].value;
            if (q[i].value != 0 && before / q[i].value > LONE_GAP &&
                after / q[i].value > LONE_GAP) {
                return i;
            }
        }
    }
    return -1;
}

static const char *remedy(const struct mmpde_scheme *scheme) {
    if (!scheme->default_tau) {
        return "the mesh may be lagging: try a smaller tau or none, mmpde = 6, or more cells";
    }
    return scheme->model->monitor_choice == MMPDE_CHOICE_USER
               ? "try more cells, another monitor or none, or method = collocation"
               : "try more cells, or method = collocation";
}

void mmpde_check_resolution(struct mmpde_scheme *scheme, double *smoothest, bool last_step) {
    const struct mmpde_task *task = scheme->base.task;
    struct roughness worst = roughest_field(scheme);
    const int gap = lone_gap(scheme);
    const int peak = gap >= 0 ? gap : lone_peak(scheme);
    if (peak >= 0 && worst.size < 1) {
        worst = (struct roughness){1, worst.field, peak};
    }
    *smoothest = fmin(*smoothest, worst.size);
    if (!last_step && worst.size < RELAPSE * *smoothest) {
        return;
    }
    const char *name = scheme->model->fields[worst.field].name;
    const char *coordinate = scheme->model->coordinates[0];
    const double x = mmpde_scheme_position(scheme, scheme->x[worst.node].value);
    if (worst.size > TOO_ROUGH) {
        mmpde_warn_once(
            task->notes,
            "The mesh does not resolve %s near %s = %.6g at t = %.9g, and later results "
            "may be wrong; %s.",
            name, coordinate, x, scheme->time.value, remedy(scheme));
    } else if (task->settings.cells < 0 && worst.size / 8 > TOLERATED * task->settings.tol) {
        mmpde_warn_once(
            task->notes,
            "%d cells of second-order differences do not meet tol for %s near %s = %.6g "
            "at t = %.9g; %s.",
            scheme->cells, name, coordinate, x, scheme->time.value, remedy(scheme));
    }
}

/* Leaves the partials of the equations, at the inner nodes, in their call. */
static double *const *differentiate(struct mmpde_scheme *scheme) {
    mmpde_scheme_evaluate(scheme, &scheme->expanded_equations, MMPDE_AT_NODES, 1,
                          scheme->cells - 1);
    mmpde_call_partials(&scheme->expanded_equations.call, scheme->cells - 1);
    return scheme->expanded_equations.call.partials;
}

double mmpde_scheme_diffusion_time(struct mmpde_scheme *scheme) {
    double *const *partials = differentiate(scheme);
    const int middle = scheme->cells / 2;
    double time = INFINITY;
    for (int f = 0; f < scheme->model->field_count; f++) {
        const struct mmpde_field_form *form = &scheme->model->forms[f];
        if (form->type == MMPDE_FIELD_PARABOLIC && form->principal >= 0) {
            const double slowness =
                fabs(partials[form->mass][middle] / partials[form->principal][middle]);
            time = slowness > 0 ? fmin(time, pow(scheme->length, form->order) * slowness) : time;
        }
    }
    return time;
}

bool mmpde_check_posedness(struct mmpde_scheme *scheme) {
    double *const *partials = differentiate(scheme);
    for (int f = 0; f < scheme->model->field_count; f++) {
        const int point =
            mmpde_ill_posed_point(&scheme->model->forms[f], partials, scheme->cells - 1);
        if (point >= 0) {
            return mmpde_fail_ill_posed(scheme->base.task, MMPDE_FAULT_SOLVER, f,
                                        mmpde_scheme_position(scheme, scheme->x[point + 1].value),
                                        scheme->base.task->start);
        }
    }
    return true;
}

bool mmpde_check_range(struct mmpde_scheme *scheme) {
    const double width =
        scheme->widths[mmpde_extreme_node(scheme->widths, scheme->cells, -1)].value;
    for (int f = 0; f < scheme->model->field_count; f++) {
        if (mmpde_nears_overflow(scheme->model->fields[f].order, scheme->heights[f], width,
                                 scheme->time_scale)) {
            return mmpde_fail(scheme->base.task->notes, MMPDE_FAULT_RANGE,
                              "%s has reached the limit of double precision at t = %.9g.",
                              scheme->model->fields[f].name, scheme->time.value);
        }
    }
    return true;
}

void mmpde_scheme_explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    struct mmpde_notes *notes = d->task->notes;
    mmpde_scheme_load(d, &d->state);
    const int node = mmpde_extreme_node(scheme->widths, scheme->cells, -1);
    const char *coordinate = scheme->model->coordinates[0];
    const double x = mmpde_scheme_position(scheme, scheme->x[node].value);
    if (scheme->tape.failed || scheme->band.pool.failed) {
        mmpde_fail_memory(notes);
        return;
    }
    for (int f = 0; f < scheme->model->field_count; f++) {
        const double u = scheme->jets[f].tables[0].values[node].value;
        if (mmpde_scheme_local_scale(scheme, d->state.y, f, node) < FEW_DIGITS * fabs(u)) {
            mmpde_fail(notes, MMPDE_FAULT_RANGE,
                       "%s has used up the digits of double precision near %s = %.6g at t = %.9g.",
                       scheme->model->fields[f].name, coordinate, x, d->state.t);
            return;
        }
    }
    const char *reason = "no step was accurate enough";
    if (outcome == MMPDE_STEP_UNDEFINED) {
        reason = "the mesh tangles, or an equation, the monitor or 'sundman' is not defined there";
    } else if (outcome != MMPDE_STEP_INACCURATE) {
        reason = "the equations of a step could not be solved";
    }
    mmpde_fail(notes, MMPDE_FAULT_SOLVER,
               "Moving differences could not go on from t = %.9g, with the narrowest cell "
               "at %s = %.6g: %s; %s.",
               scheme->time.value, coordinate, x, reason, remedy(scheme));
}
