/* Error control chooses a good mesh; the mesh equation has to keep it good for as long as it can.
 *
 * Away from singularities the monitor is the fields' slopes, which locks the cells on to a front.
 * Near one it is the monitor derived from the scaling, if that is what grows, and the cells far
 * from the core are held. The equation's weights are then set so that the present mesh, with its
 * present motion, satisfies it. */
#include "methods/collocation/adaptivity/tuning.h"

#include "mesh/relaxation.h"
#include "methods/collocation/adaptivity/travel.h"
#include "methods/collocation/system/monitor.h"
#include "methods/collocation/system/residual.h"

/* A field's range counts as at least this share of its magnitude, lest its ripples draw the mesh.
 */
static const double LEAST_RANGE = 1e-2;
/* The least change within a cell that the mesh follows, in units of the spatial tolerance, and at
 * most as a share of the field. Less may be no more than the fields' errors. */
static const double RIPPLES = 1000, LARGEST_RIPPLE = 2e-3;
/* The peak's narrowing is a difference, over this share of the time left. */
static const double INSTANT = 1e-4;
/* The mesh's relaxation time, over the time in which the solution changes. */
static const double LAG = 0.02;
/* Cells this many times as wide as a singularity's core are held. The solution has all but stopped
 * changing there: cells that streamed through it would only blur it, and hold the steps down. */
static const double HELD_OVER_CORE = 300;
static const double PAPERS_FLOOR = 0.3;    /* the default of `floor`, for a literal monitor */
static const double LEAST_OFFSET = 1e-290; /* keeps the monitor positive */
/* A cell is at rest if it changes by less than this share of the held width in a unit of s. */
static const double AT_REST = 1e-10;

static double largest_of(const double *values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        largest = fmax(largest, fabs(values[i]));
    }
    return largest;
}

/* ---- The monitor ---- */

void mmpde_set_field_gains(struct mmpde_system *system, const struct mmpde_magnitude *magnitudes) {
    for (int f = 0; f < system->scheme->fields; f++) {
        const double range =
            magnitudes[f].now * fmax(LEAST_RANGE, fmin(magnitudes[f].variation, 1));
        system->monitor.field_gains[f] = range > 0 ? 1 / range : 0;
    }
}

static bool follows_model(struct mmpde_mesh_tuning *tuning, const struct mmpde_system *system,
                          bool near_singularity) {
    const enum mmpde_choice choice = system->scheme->model->monitor_choice;
    if (choice != MMPDE_CHOICE_DERIVED) {
        return choice == MMPDE_CHOICE_USER;
    }
    mmpde_call_values(&system->model_monitor, system->gauss.count);
    const double top = largest_of(system->model_monitor.values[0], system->gauss.count);
    const bool usable = top > 0 && top < INFINITY;
    tuning->least_derived_monitor = fmin(tuning->least_derived_monitor, top);
    return usable &&
           (tuning->policy.literal ||
            (near_singularity && mmpde_derived_monitor_leads(top, tuning->least_derived_monitor)));
}

static double measure_power(struct mmpde_system *system, const struct mmpde_state *state,
                            struct mmpde_monitor_peak now, double time_left) {
    mmpde_system_look_ahead(system, state, INSTANT * time_left / state->g);
    const struct mmpde_monitor_peak next = mmpde_monitor_find_peak(system);
    mmpde_system_evaluate(system, state);
    return mmpde_monitor_power(log(next.height / now.height), log(now.width / next.width), INSTANT);
}

/* Raises each cell's offset to the slope that a ripple there would have. */
static void ignore_ripples(const struct mmpde_system *system, double space_tol) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_monitor *monitor = &system->monitor;
    const double ripple = fmin(RIPPLES * space_tol, LARGEST_RIPPLE);
    for (int j = 0; j < spline->cells; j++) {
        double size = 0;
        for (int f = 0; f < system->scheme->fields; f++) {
            size += system->shape_sizes[f * spline->stride + j] * monitor->field_gains[f];
        }
        monitor->offsets[j] = fmax(monitor->offsets[j],
                                   ripple * size * (monitor->gain / system->y[spline->widths + j]));
    }
}

void mmpde_choose_monitor(struct mmpde_mesh_tuning *tuning, struct mmpde_system *system,
                          const struct mmpde_error_control *control,
                          const struct mmpde_discretisation *d) {
    const struct mmpde_mesh_policy *policy = &tuning->policy;
    const struct mmpde_settings *settings = &d->task->settings;
    const bool near_singularity = isfinite(d->scales.time_left);
    struct mmpde_monitor *monitor = &system->monitor;
    mmpde_system_evaluate(system, &d->state);
    mmpde_set_field_gains(system, control->measured);
    monitor->gain = 1;
    monitor->from_model = follows_model(tuning, system, near_singularity);
    const bool follows_peak = system->motion.follows_peak = near_singularity && !policy->literal;

    /* The gain makes the peak's height 1. Slopes below 1/length make no peak. */
    const double length = mmpde_spline_length(&system->spline);
    const struct mmpde_monitor_peak peak = mmpde_monitor_find_peak(system);
    const bool has_peak = monitor->from_model ? peak.height > 0 : peak.height * length > 1;
    monitor->power =
        has_peak && follows_peak ? measure_power(system, &d->state, peak, d->scales.time_left) : 1;
    monitor->gain = has_peak ? 1 / peak.height : monitor->from_model ? 1 : length;

    double offset = 1;
    if (policy->literal) { /* the model's monitor as it is, or else the arc length */
        monitor->floor = mmpde_setting_or(settings->floor, PAPERS_FLOOR);
        offset = monitor->from_model && has_peak ? 0 : monitor->gain / length;
    } else if (has_peak) {
        offset =
            pow(mmpde_monitor_background(follows_peak, peak.width / length), 1 / monitor->power);
    }
    for (int j = 0; j < system->spline.cells; j++) {
        monitor->offsets[j] = fmax(offset, LEAST_OFFSET);
    }
    if (!policy->literal && !monitor->from_model) {
        ignore_ripples(system, control->tolerances.space);
    }
    system->mesh.sigma = mmpde_smoothing_sigma(settings, follows_peak && monitor->from_model);
    tuning->drift = system->moving && policy->may_drift ? mmpde_travel_speed(system) : 0;
}

/* ---- The mesh equation ---- */

double mmpde_held_width(const struct mmpde_system *system) {
    const double core = system->y[system->spline.widths + mmpde_system_narrowest(system)];
    return system->motion.follows_peak ? HELD_OVER_CORE * core : INFINITY;
}

/* While the mesh coasts, only those cells are held that are at rest already. */
static void hold_tail(struct mmpde_system *system, bool coasts) {
    const struct mmpde_spline *spline = &system->spline;
    const double held_width = system->motion.held_width;
    double *rates = system->yp + spline->widths;
    int last_free = -1;
    for (int j = 0; j < spline->cells; j++) {
        const bool at_rest = fabs(rates[j]) < AT_REST * held_width;
        const bool held = system->y[spline->widths + j] > held_width && (at_rest || !coasts);
        system->mesh.holds[j] = held ? 1 / held_width : 0;
        rates[j] = held && at_rest ? 0 : rates[j];
        /* Two peaks do not trade cells: what lies between them stays where it is. */
        if (!held && !coasts && last_free >= 0 && last_free < j - 1) {
            const int middle = (last_free + j) / 2;
            system->motion.pinned[middle] = true;
            system->yp[spline->shifts + middle] = system->yp[spline->shifts];
        }
        last_free = held ? last_free : j;
    }
}

static double relaxation_of(const struct mmpde_mesh_policy *policy,
                            const struct mmpde_system *system, const struct mmpde_discretisation *d,
                            enum mmpde_mesh_stage stage) {
    if (!isnan(mmpde_relaxation_time(&d->task->settings, 1))) {
        return NAN;
    }
    if (stage != MMPDE_MESH_RUNS && policy->remeshes) {
        return 0;
    }
    const double widest = fmin(largest_of(system->y + system->spline.widths, system->spline.cells),
                               system->motion.held_width);
    return LAG * (d->scales.change / d->state.g) / (system->mesh.mmpde == 4 ? 1 : widest);
}

void mmpde_tune_mesh_equation(const struct mmpde_mesh_tuning *tuning, struct mmpde_system *system,
                              const struct mmpde_discretisation *d, enum mmpde_mesh_stage stage) {
    const struct mmpde_spline *spline = &system->spline;
    struct mmpde_mesh_motion *motion = &system->motion;
    const bool coasts = stage == MMPDE_MESH_COASTS;
    if (!system->moving) {
        return;
    }
    if (stage != MMPDE_MESH_RUNS) {
        motion->drift = coasts ? system->yp[spline->shifts] / d->state.g : tuning->drift;
        motion->held_width = mmpde_held_width(system);
        hold_tail(system, coasts);
    }
    motion->relaxation = relaxation_of(&tuning->policy, system, d, stage);
    /* The user's lag depends on the mean of the weighted monitor, which a first round settles. */
    const int rounds = tuning->policy.remeshes ? 1 + isnan(motion->relaxation) : 0;
    for (int round = 0; round < rounds; round++) {
        mmpde_system_evaluate(system, &d->state);
        mmpde_mesh_equation_balance(&system->mesh, system->y + spline->widths,
                                    system->yp + spline->widths);
    }
}
