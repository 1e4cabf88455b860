/* On a line, a gauge is an extreme of a curve: a field, a derivative, or a guard's samples. */
#include "driver/gauges.h"

#include "solution/line.h"

#include <math.h>

static bool is_on_line(const struct mmpde_model *model) {
    return model->geometry != MMPDE_GEOMETRY_NONE && model->geometry != MMPDE_GEOMETRY_PLANE;
}

static bool has_gauge(const struct mmpde_model *model, enum mmpde_gauge_kind kind, int index) {
    switch (kind) {
    case MMPDE_GAUGE_EXPONENT:
    case MMPDE_GAUGE_GUARD:
        return index < model->guards.output_count && model->geometry != MMPDE_GEOMETRY_PLANE &&
               (model->guard_kinds[index] == MMPDE_GUARD_EXPONENT) ==
                   (kind == MMPDE_GAUGE_EXPONENT);
    case MMPDE_GAUGE_SCALAR:
    case MMPDE_GAUGE_SCALAR_RATE:
        return index < model->scalar_count;
    case MMPDE_GAUGE_LENGTH:
        return index == 0 && is_on_line(model) &&
               (model->domain.input_count > 0 || model->ends[0].free || model->ends[1].free);
    default:
        return index < model->field_count && model->fields[index].part != MMPDE_PART_IMAGINARY &&
               (kind == MMPDE_GAUGE_FIELD || (is_on_line(model) && !model->fields[index].hidden));
    }
}

bool mmpde_gauges_init(struct mmpde_gauges *gauges, struct mmpde_measures *measures,
                       bool with_derivatives, struct mmpde_pool *pool) {
    const struct mmpde_model *model = measures->model;
    const int most = 3 * model->field_count + 2 * model->scalar_count + model->guards.output_count;
    *gauges = (struct mmpde_gauges){
        .measures = measures,
        .list = mmpde_pool_take(pool, most + 1, sizeof *gauges->list),
        .guards = mmpde_measures_formula(measures, &model->guards),
        .ranges = mmpde_pool_take(pool, model->field_count, sizeof *gauges->ranges)};
    if (pool->failed || !gauges->guards) {
        return false;
    }
    for (enum mmpde_gauge_kind kind = 0; kind <= MMPDE_GAUGE_SCALAR_RATE; kind++) {
        const bool derivative = kind == MMPDE_GAUGE_SLOPE || kind == MMPDE_GAUGE_CURVATURE;
        for (int index = 0; index < most && (with_derivatives || !derivative); index++) {
            if (has_gauge(model, kind, index)) {
                gauges->list[gauges->count++] = (struct mmpde_gauge){kind, index, 1};
            }
        }
    }
    return true;
}

int mmpde_gauges_find(const struct mmpde_gauges *gauges, enum mmpde_gauge_kind kind, int index) {
    for (int i = 0; i < gauges->count; i++) {
        if (gauges->list[i].kind == kind && gauges->list[i].index == index) {
            return i;
        }
    }
    return -1;
}

void mmpde_gauges_survey(struct mmpde_gauges *gauges) {
    struct mmpde_measures *measures = gauges->measures;
    for (int f = 0; measures->shape && f < measures->model->field_count; f++) {
        if (measures->model->fields[f].part != MMPDE_PART_IMAGINARY) {
            gauges->ranges[f] = measures->shape->range(measures, f);
        }
    }
}

static int larger_side(const struct mmpde_range *range) {
    return -range->min.value > range->max.value * (1 + 1e-6) ? -1 : 1;
}

double mmpde_gauges_magnitude(const struct mmpde_gauges *gauges, int field) {
    const struct mmpde_range *range = &gauges->ranges[field];
    return -range->min.value > range->max.value ? -range->min.value : range->max.value;
}

static void take_guards(struct mmpde_gauges *gauges) {
    struct mmpde_measures *measures = gauges->measures;
    mmpde_measures_prepare(measures, gauges->guards);
    if (measures->solution->line) {
        mmpde_line_apply(measures, mmpde_line_known_rule(measures), gauges->guards);
    } else {
        mmpde_call_values(&gauges->guards->call, 1);
    }
}

/* After take_guards. */
static struct mmpde_range guard_range(struct mmpde_gauges *gauges, int guard,
                                      struct mmpde_curve *curve) {
    *curve = (struct mmpde_curve){0};
    if (gauges->guards->capacity == 0) {
        return (struct mmpde_range){.max.value = NAN, .min.value = NAN};
    }
    const double *values = gauges->guards->call.values[guard];
    if (!gauges->measures->solution->line) {
        return (struct mmpde_range){.max.value = values[0], .min.value = values[0]};
    }
    *curve = mmpde_line_fit(gauges->measures, values);
    return mmpde_line_range(gauges->measures, curve);
}

void mmpde_gauges_calibrate(struct mmpde_gauges *gauges) {
    for (int i = 0; i < gauges->count; i++) {
        struct mmpde_gauge *gauge = &gauges->list[i];
        if (gauge->kind == MMPDE_GAUGE_GUARD) {
            struct mmpde_curve curve;
            take_guards(gauges);
            const struct mmpde_range range = guard_range(gauges, gauge->index, &curve);
            const double margin = 1e-9 * (range.max.value - range.min.value);
            gauge->sign = (range.min.value > margin) - (range.max.value < -margin);
        }
    }
}

static bool reads_guards(const struct mmpde_gauge *gauge) {
    return gauge->sign && (gauge->kind == MMPDE_GAUGE_GUARD || gauge->kind == MMPDE_GAUGE_EXPONENT);
}

/* A derivative is rounding noise where it changes the field by next to nothing across its cell.
 * Nor does it count in finite volumes, which carry shocks. */
static bool is_meaningful(const struct mmpde_gauges *gauges, const struct mmpde_peak *peak,
                          int order) {
    const struct mmpde_line *line = gauges->measures->solution->line;
    double change = fabs(peak->extreme.value);
    for (int i = 0; i < order; i++) {
        change *= line->widths[peak->extreme.place.cell];
    }
    return change > 1e-11 * mmpde_gauges_magnitude(gauges, peak->gauge->index);
}

static int order_of(enum mmpde_gauge_kind kind) {
    return kind == MMPDE_GAUGE_CURVATURE ? 2 : kind == MMPDE_GAUGE_SLOPE;
}

static bool find_peak(struct mmpde_gauges *gauges, const struct mmpde_gauge *gauge,
                      struct mmpde_peak *peak) {
    struct mmpde_measures *measures = gauges->measures;
    const struct mmpde_line *line = measures->solution->line;
    const int order = order_of(gauge->kind);
    struct mmpde_range range;
    peak->gauge = gauge;
    if (reads_guards(gauge)) {
        range = guard_range(gauges, gauge->index, &peak->curve);
        peak->sign = gauge->kind == MMPDE_GAUGE_GUARD ? -gauge->sign : 1;
    } else if (line && (gauge->kind == MMPDE_GAUGE_FIELD ||
                        (order > 0 && line->known != MMPDE_KNOWN_AT_CENTRES &&
                         (order == 1 || line->known == MMPDE_KNOWN_EVERYWHERE)))) {
        peak->curve = mmpde_line_field(measures, gauge->index, order);
        range = order ? mmpde_line_range(measures, &peak->curve) : gauges->ranges[gauge->index];
        peak->sign = larger_side(&range);
    } else {
        return false;
    }
    peak->extreme = peak->sign > 0 ? range.max : range.min;
    return isfinite(peak->extreme.value) && (order == 0 || is_meaningful(gauges, peak, order));
}

bool mmpde_gauges_peak(struct mmpde_gauges *gauges, int gauge, struct mmpde_peak *peak) {
    if (gauge < 0 || !gauges->measures->solution->line) {
        return false;
    }
    if (reads_guards(&gauges->list[gauge])) {
        take_guards(gauges);
    }
    return find_peak(gauges, &gauges->list[gauge], peak) && peak->curve.cells > 0;
}

/* An algebraic scalar's rate is a difference over the step, and its noise grows as steps shrink. */
static double rate_level(const struct mmpde_measures *measures, int scalar) {
    const double rate = fabs(measures->uniforms.scalar_rates[scalar]);
    const double noise = 10 * measures->slack * fabs(measures->uniforms.scalars[scalar]);
    const bool evolves = measures->model->scalars[scalar].evolves;
    return evolves || rate * measures->solution->elapsed > noise ? log(rate) : NAN;
}

static double level_of(struct mmpde_gauges *gauges, const struct mmpde_gauge *gauge) {
    const struct mmpde_measures *measures = gauges->measures;
    const struct mmpde_line *line = measures->solution->line;
    struct mmpde_peak peak;
    switch (gauge->kind) {
    case MMPDE_GAUGE_FIELD:
        return log(mmpde_gauges_magnitude(gauges, gauge->index));
    case MMPDE_GAUGE_SCALAR:
        return log(fabs(measures->uniforms.scalars[gauge->index]));
    case MMPDE_GAUGE_SCALAR_RATE:
        return rate_level(measures, gauge->index);
    case MMPDE_GAUGE_LENGTH:
        return -log(line->x[line->cells] - line->x[0]);
    case MMPDE_GAUGE_EXPONENT:
        return find_peak(gauges, gauge, &peak) ? peak.extreme.value : NAN;
    case MMPDE_GAUGE_GUARD:
        return find_peak(gauges, gauge, &peak) ? -log(gauge->sign * peak.extreme.value) : NAN;
    default:
        return find_peak(gauges, gauge, &peak) ? log(fabs(peak.extreme.value)) : NAN;
    }
}

void mmpde_gauges_read(struct mmpde_gauges *gauges, double *levels) {
    bool taken = false;
    for (int i = 0; i < gauges->count; i++) {
        if (!taken && reads_guards(&gauges->list[i])) {
            take_guards(gauges);
            taken = true;
        }
        const double level = level_of(gauges, &gauges->list[i]);
        levels[i] = isfinite(level) ? level : NAN;
    }
}

double mmpde_peak_lowered(const struct mmpde_peak *peak, double factor) {
    switch (peak->gauge->kind) {
    case MMPDE_GAUGE_EXPONENT:
        return peak->extreme.value - log(factor);
    case MMPDE_GAUGE_GUARD:
        return peak->extreme.value * factor;
    default:
        return peak->extreme.value / factor;
    }
}

double mmpde_peak_width(const struct mmpde_peak *peak, const struct mmpde_measures *measures) {
    double sides[2];
    for (int side = 0; side < 2; side++) {
        sides[side] = mmpde_curve_reach(&peak->curve, measures->solution->line->widths,
                                        measures->period > 0, peak->extreme.place, 2 * side - 1,
                                        peak->sign, mmpde_peak_lowered(peak, 2));
    }
    return isnan(sides[0]) ? sides[1] : isnan(sides[1]) ? sides[0] : (sides[0] + sides[1]) / 2;
}

double mmpde_gauges_gap(struct mmpde_gauges *gauges, int gauge) {
    const double nudge = 1e-6;
    const int guard = gauges->list[gauge].index;
    const struct mmpde_call *call = &gauges->guards->call;
    struct mmpde_peak peak;
    take_guards(gauges);
    if (!find_peak(gauges, &gauges->list[gauge], &peak)) {
        return 1;
    }
    const double value =
        gauges->measures->solution->line
            ? mmpde_line_formula_at(gauges->measures, gauges->guards, guard, peak.extreme.place)
            : peak.extreme.value;
    double terms = fabs(value);
    for (int i = 0; i < call->function->input_count; i++) {
        const double *input = call->in[i];
        const double nudged = input[0] * (1 + nudge);
        call->in[i] = &nudged;
        mmpde_call_values(call, 1);
        call->in[i] = input;
        terms = fmax(terms, fabs(call->values[guard][0] - value) / nudge);
    }
    return fabs(value) / terms;
}
