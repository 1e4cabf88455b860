/* The monitor, and the rate g/tau at which the mesh relaxes.
 *
 * The user's monitor is taken as written, and so is a derived one where the user set tau.
 * Otherwise half of the monitor is the square root of the curvature, which equidistributes the
 * error of a second-order scheme, and half is the derived one, each divided by its mean. Each is
 * smoothed, and then comes the floor of Budd and Williams (32).
 *
 * Arrays are divided by their largest value before they are squared, so nothing overflows. That
 * value is a constant on the tape, and always cancels. */
#include "methods/differences/scheme.h"

#include "mesh/relaxation.h"

/* The mesh at the monitor's peak relaxes in this fraction of the solution's time scale. */
static const double RELAXATION = 1e-2;
/* Of the slope in the general monitor, which fills the dip in the curvature at an inflection. */
static const double SLOPE_WEIGHT = 2;
static const double FRONT_REFINEMENT = 4; /* the monitor's most at a front, over its mean */
/* The part of a height that stays when the solution passes through zero. */
static const double STEADY_PART = 1e-3;
static const double NUDGE = 1e-12; /* a relative change that outlasts rounding */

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
    if (largest < MMPDE_TINY) {
        return dual_constant(0);
    }
    for (int i = 0; i < count; i++) {
        const double ratio = values[i].value * (1 / largest);
        const double cube = ratio * ratio * ratio;
        scheme->terms[i] =
            dual_chain(tape, cube * ratio, values[i], 4 * cube / largest, dual_constant(0), 0);
    }
    const struct mmpde_dual mean =
        mmpde_dual_share(tape, mmpde_dual_sum(tape, scheme->terms, count, 1.0 / count));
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

double mmpde_scheme_monitor_norm(struct mmpde_discretisation *d) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    const struct mmpde_dual *raw = mmpde_scheme_raw_monitor(scheme);
    return raw ? norm_of(scheme, raw, scheme->nodes).value : 0;
}

/* Of both parts, for a complex field; 0 for a field that the mesh does not follow. */
static struct mmpde_dual height_of(struct mmpde_scheme *scheme, int field) {
    const struct mmpde_unknown *unknown = &scheme->model->fields[field];
    if (mmpde_scheme_is_rate(scheme, field) || !(scheme->monitor_heights[field] > MMPDE_TINY)) {
        return dual_constant(0);
    }
    struct mmpde_dual height = dual_constant(STEADY_PART * scheme->monitor_heights[field]);
    for (int f = field; f <= field + (unknown->part == MMPDE_PART_REAL); f++) {
        height = dual_add(&scheme->tape, height,
                          norm_of(scheme, scheme->jets[f].tables[0].values, scheme->nodes));
    }
    return height;
}

static struct mmpde_dual length_of(struct mmpde_scheme *scheme) {
    struct mmpde_dual *const *ends = scheme->domain.outputs;
    return dual_sub(&scheme->tape, ends[MMPDE_RIGHT][0], ends[MMPDE_LEFT][0]);
}

/* Adds a field's terms to sums, which are kept in units of *size squared. */
static void add_field(struct mmpde_scheme *scheme, int field, struct mmpde_dual height,
                      struct mmpde_dual *sums, double *size) {
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_dual *slopes =
        mmpde_jet_derivative(scheme, &scheme->jets[field], MMPDE_AT_NODES, 1);
    const struct mmpde_dual *curvatures =
        mmpde_jet_derivative(scheme, &scheme->jets[field], MMPDE_AT_NODES, 2);
    const struct mmpde_dual length = length_of(scheme);
    const struct mmpde_dual per_slope = dual_div(tape, length, height);
    const struct mmpde_dual per_curvature = dual_mul(tape, length, per_slope);
    const double larger = fmax(*size, largest_of(curvatures, scheme->nodes) * per_curvature.value);
    const double kept = (*size / larger) * (*size / larger);
    const struct mmpde_dual units[] = {dual_scale(tape, SLOPE_WEIGHT / sqrt(larger), per_slope),
                                       dual_scale(tape, 1 / larger, per_curvature)};
    for (int i = 0; i < scheme->nodes; i++) {
        const struct mmpde_dual p = dual_mul(tape, slopes[i], units[0]);
        const struct mmpde_dual q = dual_mul(tape, curvatures[i], units[1]);
        const double cube = p.value * p.value * p.value;
        const struct mmpde_dual term =
            dual_chain(tape, cube * p.value + q.value * q.value, p, 4 * cube, q, 2 * q.value);
        sums[i] = dual_blend(tape, kept, sums[i], 1, term);
    }
    *size = larger;
}

/* The fourth root of 1 + the sum of (length^2 u_xx/height)^2 + (2 length u_x/height)^4, divided by
 * the number returned. It is smoothed under the root, where it has no kinks. */
static double general_monitor(struct mmpde_scheme *scheme, struct mmpde_dual *result) {
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_dual height = dual_constant(0);
    double largest = 1;
    for (int i = 0; i < scheme->nodes; i++) {
        result[i] = dual_constant(1);
    }
    for (int f = 0; f < scheme->model->field_count; f++) {
        height =
            scheme->model->fields[f].part == MMPDE_PART_IMAGINARY ? height : height_of(scheme, f);
        if (height.value > 0) {
            add_field(scheme, f, height, result, &largest);
        }
    }
    for (int i = 0; i < scheme->nodes; i++) {
        result[i] = dual_sqrt(tape, result[i]);
    }
    mmpde_smooth_monitor(tape, scheme->smoothing, scheme->nodes, result, scheme->squares);
    for (int i = 0; i < scheme->nodes; i++) {
        result[i] = dual_sqrt(tape, result[i]);
    }
    return sqrt(largest);
}

static struct mmpde_dual mean_of(struct mmpde_scheme *scheme, const struct mmpde_dual *values) {
    return dual_div(&scheme->tape, mmpde_scheme_integral(scheme, values, 0), length_of(scheme));
}

/* The edge of a support has a corner or an infinite slope, which no number of cells resolves. */
static void saturate(struct mmpde_scheme *scheme, struct mmpde_dual *values) {
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_dual cap = dual_scale(tape, FRONT_REFINEMENT, mean_of(scheme, values));
    for (int i = 0; i < scheme->nodes; i++) {
        values[i] = dual_div(tape, values[i], dual_shift(dual_div(tape, values[i], cap), 1));
    }
}

/* The model's monitor, smoothed and divided by the number returned; 0 where it has none. */
static double model_monitor(struct mmpde_scheme *scheme, struct mmpde_dual *result) {
    const struct mmpde_dual *raw = mmpde_scheme_raw_monitor(scheme);
    const double largest = raw ? largest_of(raw, scheme->nodes) : 0;
    if (!raw || largest < MMPDE_TINY) {
        return 0;
    }
    for (int i = 0; i < scheme->nodes; i++) {
        result[i] = dual_scale(&scheme->tape, 1 / largest, raw[i]);
    }
    mmpde_smooth_monitor(&scheme->tape, scheme->smoothing, scheme->nodes, result, scheme->squares);
    return largest;
}

/* Before the floor, and divided by the number returned. */
static double chosen_monitor(struct mmpde_scheme *scheme, struct mmpde_dual *result) {
    struct mmpde_tape *tape = &scheme->tape;
    const enum mmpde_choice choice = scheme->model->monitor_choice;
    if (choice == MMPDE_CHOICE_USER || (choice == MMPDE_CHOICE_DERIVED && !scheme->default_tau)) {
        const double size = model_monitor(scheme, result);
        for (int i = 0; size == 0 && i < scheme->nodes; i++) {
            result[i] = dual_constant(1);
        }
        return size == 0 ? 1 : size;
    }
    struct mmpde_dual *derived = scheme->derived_monitor;
    const double size = general_monitor(scheme, result);
    if (scheme->has_fronts) {
        saturate(scheme, result);
    }
    if (model_monitor(scheme, derived) > 0) {
        const struct mmpde_dual weight =
            dual_div(tape, mean_of(scheme, result), mean_of(scheme, derived));
        for (int i = 0; i < scheme->nodes; i++) {
            result[i] = dual_mean(tape, result[i], dual_mul(tape, weight, derived[i]));
        }
    }
    return size;
}

void mmpde_scheme_monitor(struct mmpde_scheme *scheme) {
    if (!mmpde_memo_claim(scheme, &scheme->node_monitor)) {
        return;
    }
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_dual *values = scheme->node_monitor.values;
    const double size = chosen_monitor(scheme, values);
    const struct mmpde_dual mean = scheme->floor > 0 ? mean_of(scheme, values) : dual_constant(0);
    for (int i = 0; i < scheme->nodes; i++) {
        values[i] = dual_blend(tape, size, values[i], size * scheme->floor, mean);
    }
    for (int j = 0; j < scheme->cells; j++) {
        scheme->cell_monitor[j] =
            dual_mean(tape, values[j], values[mmpde_scheme_wrap(scheme, j + 1)]);
        scheme->cell_loads[j] = dual_mul(tape, scheme->cell_monitor[j], scheme->widths[j]);
    }
}

static struct mmpde_dual relaxation_time(struct mmpde_scheme *scheme) {
    const struct mmpde_settings *settings = &scheme->base.task->settings;
    if (!settings->tau_adaptive) {
        return dual_constant(settings->tau);
    }
    const struct mmpde_dual *values = scheme->node_monitor.values;
    const int peak = mmpde_extreme_node(values, scheme->nodes, 1);
    const double tau = mmpde_relaxation_time(settings, values[peak].value);
    /* Between its bounds tau is proportional to the peak. */
    const bool follows = mmpde_relaxation_time(settings, values[peak].value * (1 + NUDGE)) > tau;
    return dual_chain(&scheme->tape, tau, mmpde_dual_share(&scheme->tape, values[peak]),
                      follows ? tau / values[peak].value : 0, dual_constant(0), 0);
}

struct mmpde_dual mmpde_scheme_relaxation_rate(struct mmpde_scheme *scheme) {
    struct mmpde_tape *tape = &scheme->tape;
    if (!scheme->default_tau) {
        return dual_div(tape, dual_constant(scheme->g), relaxation_time(scheme));
    }
    const struct mmpde_dual rate = dual_constant(scheme->assumed_rate / RELAXATION);
    const bool carries_units = scheme->equation == 5 || scheme->equation == 6;
    return carries_units
               ? dual_div(tape, rate, norm_of(scheme, scheme->cell_monitor, scheme->cells))
               : rate;
}
