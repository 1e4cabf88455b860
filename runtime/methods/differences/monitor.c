/* The monitor, g and the pull g/tau on the mesh.
 *
 * The user's monitor is taken as written, and so is a derived one where the user set tau.
 * Otherwise half of the monitor is the square root of the curvature, which equidistributes the
 * error of a second-order scheme, and half is the derived one, each divided by its mean. Then come
 * the floor of Budd and Williams (32) and the smoothing.
 *
 * Arrays are divided by their largest value before they are squared, so nothing overflows. That
 * value is a constant on the tape, and always cancels. */
#include "methods/differences/scheme.h"

#include "mesh/relaxation.h"

/* The mesh at the monitor's peak relaxes in this fraction of the solution's time scale. */
static const double RELAXATION = 1e-3;
/* The part of 1/g that does not follow the derived monitor, which may pass through zero. */
static const double STEADY_PART = 1e-3;

static double largest_of(const struct mmpde_dual *values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        largest = fabs(values[i].value) > largest ? fabs(values[i].value) : largest;
    }
    return largest;
}

/* (the mean of values^4)^(1/4): like the maximum, but smooth. */
static struct mmpde_dual norm_of(struct mmpde_scheme *scheme, const struct mmpde_dual *values,
                                 int count) {
    struct mmpde_tape *tape = &scheme->tape;
    const double largest = largest_of(values, count);
    if (largest < 1e-300) {
        return dual_constant(0);
    }
    for (int i = 0; i < count; i++) {
        const double ratio = values[i].value * (1 / largest);
        const double cube = ratio * ratio * ratio;
        scheme->work[i] =
            dual_chain(tape, cube * ratio, values[i], 4 * cube / largest, dual_constant(0), 0);
    }
    const struct mmpde_dual mean =
        mmpde_dual_share(tape, mmpde_dual_sum(tape, scheme->work, count, 1.0 / count));
    return dual_scale(tape, largest, dual_sqrt(tape, dual_sqrt(tape, mean)));
}

const struct mmpde_dual *mmpde_scheme_raw_monitor(struct mmpde_scheme *scheme) {
    if (scheme->model->monitor_choice == MMPDE_CHOICE_GENERAL) {
        return NULL;
    }
    struct mmpde_dual *values = scheme->monitor.outputs[0];
    if (mmpde_memo_claim(scheme, &scheme->raw_monitor)) {
        const int last = scheme->nodes - 1;
        mmpde_scheme_evaluate(scheme, &scheme->monitor, MMPDE_AT_NODES, 0, scheme->nodes);
        values[0] = isfinite(values[0].value) ? values[0] : values[1];
        values[last] = isfinite(values[last].value) ? values[last] : values[last - 1];
    }
    return values;
}

double mmpde_scheme_monitor_norm(struct mmpde_scheme *scheme) {
    return scheme->model->sundman_choice == MMPDE_CHOICE_DERIVED && mmpde_scheme_raw_monitor(scheme)
               ? norm_of(scheme, mmpde_scheme_raw_monitor(scheme), scheme->nodes).value
               : 0;
}

struct mmpde_dual mmpde_scheme_g(struct mmpde_scheme *scheme) {
    struct mmpde_dual *g = scheme->g.values;
    if (!mmpde_memo_claim(scheme, &scheme->g)) {
        return *g;
    }
    struct mmpde_tape *tape = &scheme->tape;
    *g = dual_constant(scheme->epoch.time_scale);
    if (!scheme->still && scheme->model->sundman_choice == MMPDE_CHOICE_USER) {
        mmpde_scheme_evaluate(scheme, &scheme->sundman, MMPDE_AT_NODES, 0, 1);
        *g = scheme->sundman.outputs[0][0];
    } else if (!scheme->still && scheme->epoch.norm > 0) {
        const struct mmpde_dual norm =
            norm_of(scheme, mmpde_scheme_raw_monitor(scheme), scheme->nodes);
        const struct mmpde_dual growth =
            dual_scale(tape, (1 - STEADY_PART) / scheme->epoch.norm, norm);
        *g = dual_div(tape, *g, dual_shift(growth, STEADY_PART));
    }
    return *g;
}

static const struct mmpde_dual *curvature_of(struct mmpde_scheme *scheme, int field) {
    return scheme->model->fields[field].hidden || !(scheme->epoch.heights[field] > 0)
               ? NULL
               : mmpde_jet_derivative(scheme, &scheme->jets[field], MMPDE_AT_NODES, 2);
}

/* (1 + the sum of (length^2 u_xx/height)^2)^(1/4), divided by the number returned. */
static double general_monitor(struct mmpde_scheme *scheme, struct mmpde_dual *result) {
    struct mmpde_tape *tape = &scheme->tape;
    const double area = scheme->length * scheme->length;
    double largest = 1;
    for (int f = 0; f < scheme->model->field_count; f++) {
        const struct mmpde_dual *curvature = curvature_of(scheme, f);
        if (curvature) {
            largest = fmax(largest,
                           largest_of(curvature, scheme->nodes) / scheme->epoch.heights[f] * area);
        }
    }
    for (int i = 0; i < scheme->nodes; i++) {
        result[i] = dual_constant(1 / largest / largest);
    }
    for (int f = 0; f < scheme->model->field_count; f++) {
        const struct mmpde_dual *curvature = curvature_of(scheme, f);
        for (int i = 0; curvature && i < scheme->nodes; i++) {
            const struct mmpde_dual q =
                dual_scale(tape, area / scheme->epoch.heights[f] / largest, curvature[i]);
            result[i] =
                dual_chain(tape, result[i].value + q.value * q.value, result[i], 1, q, 2 * q.value);
        }
    }
    for (int i = 0; i < scheme->nodes; i++) {
        result[i] = dual_sqrt(tape, dual_sqrt(tape, result[i]));
    }
    return sqrt(largest);
}

static struct mmpde_dual mean_of(struct mmpde_scheme *scheme, const struct mmpde_dual *values) {
    return dual_scale(&scheme->tape, 1 / scheme->length, mmpde_scheme_integral(scheme, values, 0));
}

/* Before smoothing, and divided by the number returned. */
static double rough_monitor(struct mmpde_scheme *scheme, struct mmpde_dual *result) {
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_dual *raw = mmpde_scheme_raw_monitor(scheme);
    const double largest = raw ? largest_of(raw, scheme->nodes) : 0;
    const bool vanishes = largest < 1e-290;
    double size = 1;
    if (!raw || (scheme->model->monitor_choice == MMPDE_CHOICE_DERIVED && scheme->own_tau)) {
        size = general_monitor(scheme, result);
    } else {
        size = vanishes ? 1 : largest;
        for (int i = 0; i < scheme->nodes; i++) {
            result[i] = vanishes ? dual_constant(1) : dual_scale(tape, 1 / largest, raw[i]);
        }
        raw = NULL;
    }
    const bool blends = raw && !vanishes;
    if (!blends && scheme->floor == 0) {
        return size;
    }
    const struct mmpde_dual mean = mean_of(scheme, result);
    const struct mmpde_dual weight = blends ? dual_div(tape, mean, mean_of(scheme, raw)) : mean;
    for (int i = 0; i < scheme->nodes; i++) {
        if (blends) {
            result[i] = dual_mean(tape, result[i], dual_mul(tape, weight, raw[i]));
        }
        result[i] = dual_blend(tape, 1, result[i], scheme->floor, mean);
    }
    return size;
}

void mmpde_scheme_monitor(struct mmpde_scheme *scheme) {
    if (!mmpde_memo_claim(scheme, &scheme->node_monitor)) {
        return;
    }
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_dual *values = scheme->node_monitor.values;
    const double size = rough_monitor(scheme, values);
    mmpde_smooth_monitor(tape, scheme->smoothing, scheme->nodes, values, scheme->work);
    for (int i = 0; i < scheme->nodes; i++) {
        values[i] = dual_scale(tape, size, values[i]);
    }
    for (int j = 0; j < scheme->cells; j++) {
        scheme->cell_monitor[j] =
            dual_mean(tape, values[j], values[mmpde_scheme_wrap(scheme, j + 1)]);
        scheme->cell_loads[j] = dual_mul(tape, scheme->cell_monitor[j], scheme->widths[j]);
    }
}

static struct mmpde_dual relaxation_time(struct mmpde_scheme *scheme) {
    const struct mmpde_settings *settings = &scheme->task->settings;
    if (!settings->tau_adaptive) {
        return dual_constant(settings->tau);
    }
    const struct mmpde_dual *values = scheme->node_monitor.values;
    int peak = 0;
    for (int i = 1; i < scheme->nodes; i++) {
        peak = values[i].value > values[peak].value ? i : peak;
    }
    const double tau = mmpde_relaxation_time(settings, values[peak].value);
    /* Between its bounds tau is proportional to the peak. */
    const bool follows = mmpde_relaxation_time(settings, values[peak].value * (1 + 1e-12)) > tau;
    return dual_chain(&scheme->tape, tau, mmpde_dual_share(&scheme->tape, values[peak]),
                      follows ? tau / values[peak].value : 0, dual_constant(0), 0);
}

struct mmpde_dual mmpde_scheme_pull(struct mmpde_scheme *scheme) {
    struct mmpde_tape *tape = &scheme->tape;
    if (!scheme->own_tau) {
        return dual_div(tape, mmpde_scheme_g(scheme), relaxation_time(scheme));
    }
    const struct mmpde_dual pull = dual_constant(scheme->epoch.pace / RELAXATION);
    const bool carries_units = scheme->equation == 5 || scheme->equation == 6;
    return carries_units
               ? dual_div(tape, pull, norm_of(scheme, scheme->cell_monitor, scheme->cells))
               : pull;
}
