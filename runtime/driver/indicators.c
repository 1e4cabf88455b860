/* On a line, an indicator is an extreme of a curve: a field, a derivative, or the curve through a
 * guard's values. Readings that are only noise are left out, as noise can grow as a power too. */
#include "driver/indicators.h"

#include "solution/line.h"

#include <math.h>
#include <stdio.h>

static const double tie_margin = 1e-6;  /* a trough must beat a crest by this, or they alternate */
static const double zero_margin = 1e-9; /* of its range: a guard this near zero starts at zero */
static const double least_change =
    1e-11;                           /* relative, across a cell or a step: more than rounding */
static const double rate_noise = 10; /* in a scalar, as a multiple of the measures' slack */
static const double nudge = 1e-6;    /* relative, in a difference quotient */

static const char *const kind_names[] = {"exponent", "field", "scalar",    "length",
                                         "guard",    "slope", "curvature", "rate"};

static bool exists(const struct mmpde_model *model, struct mmpde_indicator indicator) {
    const int i = indicator.index;
    const bool plane = model->geometry == MMPDE_GEOMETRY_PLANE;
    const bool line = !plane && model->geometry != MMPDE_GEOMETRY_NONE;
    switch (indicator.kind) {
    case MMPDE_INDICATOR_EXPONENT:
    case MMPDE_INDICATOR_GUARD:
        return i < model->guards.output_count && !plane &&
               (model->guard_kinds[i] == MMPDE_GUARD_EXPONENT) ==
                   (indicator.kind == MMPDE_INDICATOR_EXPONENT);
    case MMPDE_INDICATOR_SCALAR:
    case MMPDE_INDICATOR_SCALAR_RATE:
        return i < model->scalar_count;
    case MMPDE_INDICATOR_LENGTH:
        return i == 0 && line &&
               (model->domain.input_count > 0 || model->ends[0].free || model->ends[1].free);
    default:
        return i < model->field_count && model->fields[i].part != MMPDE_PART_IMAGINARY &&
               (indicator.order == 0 || (line && model->forms[i].rate_of < 0));
    }
}

bool mmpde_indicators_init(struct mmpde_indicators *indicators, struct mmpde_measures *measures,
                           bool with_derivatives, struct mmpde_pool *pool) {
    const struct mmpde_model *model = measures->model;
    const int unknowns = model->field_count + model->scalar_count;
    const int most = 3 * unknowns + model->guards.output_count + 1;
    *indicators = (struct mmpde_indicators){
        .measures = measures,
        .list = mmpde_pool_take(pool, most, sizeof *indicators->list),
        .guards = mmpde_measures_formula(measures, &model->guards),
        .unknowns = unknowns,
        .ranges = mmpde_pool_take(pool, unknowns, sizeof *indicators->ranges),
        .largest = mmpde_pool_doubles(pool, unknowns)};
    for (enum mmpde_indicator_kind kind = 0; !pool->failed && kind <= MMPDE_INDICATOR_SCALAR_RATE;
         kind++) {
        const int order = kind == MMPDE_INDICATOR_CURVATURE ? 2 : kind == MMPDE_INDICATOR_SLOPE;
        for (int index = 0; index < most && (with_derivatives || order == 0); index++) {
            struct mmpde_indicator indicator = {kind, index, order, .sign = 1};
            if (exists(model, indicator)) {
                indicator.breaking = order > 0 && model->fields[index].order < 2;
                snprintf(indicator.name, sizeof indicator.name, "%s:%d", kind_names[kind], index);
                indicators->list[indicators->count++] = indicator;
            }
        }
    }
    return !pool->failed && indicators->guards;
}

int mmpde_indicators_find(const struct mmpde_indicators *indicators, enum mmpde_indicator_kind kind,
                          int index) {
    for (int i = 0; i < indicators->count; i++) {
        if (indicators->list[i].kind == kind && indicators->list[i].index == index) {
            return i;
        }
    }
    return -1;
}

static struct mmpde_range range_of_one(double value) {
    return (struct mmpde_range){.max.value = value, .min.value = value};
}

void mmpde_indicators_show(struct mmpde_indicators *indicators,
                           const struct mmpde_solution *solution) {
    struct mmpde_measures *measures = indicators->measures;
    const int fields = measures->model->field_count;
    mmpde_measures_show(measures, solution);
    indicators->guards_known = false;
    for (int i = 0; i < indicators->unknowns; i++) {
        if (i >= fields) {
            indicators->ranges[i] = range_of_one(measures->uniforms.scalars[i - fields]);
        } else if (measures->model->fields[i].part != MMPDE_PART_IMAGINARY) {
            indicators->ranges[i] = measures->shape->range(measures, i);
        }
    }
}

/* Sets the curve where there is a line. */
static struct mmpde_range guard_range(struct mmpde_indicators *indicators, int guard,
                                      struct mmpde_curve *curve) {
    struct mmpde_measures *measures = indicators->measures;
    struct mmpde_formula *guards = indicators->guards;
    if (!measures->solution->line) {
        return range_of_one(mmpde_measures_uniform(measures, guards)[guard]);
    }
    if (!indicators->guards_known) {
        mmpde_measures_prepare(measures, guards);
        if (!mmpde_line_apply(measures, mmpde_line_known_rule(measures), guards)) {
            return range_of_one(NAN);
        }
        indicators->guards_known = true;
    }
    *curve = mmpde_line_fit(measures, guards->call.values[guard]);
    return mmpde_line_range(measures, curve);
}

void mmpde_indicators_begin(struct mmpde_indicators *indicators) {
    struct mmpde_curve curve;
    for (int i = 0; i < indicators->count; i++) {
        struct mmpde_indicator *indicator = &indicators->list[i];
        if (indicator->kind == MMPDE_INDICATOR_GUARD) {
            const struct mmpde_range range = guard_range(indicators, indicator->index, &curve);
            const double margin = zero_margin * (range.max.value - range.min.value);
            indicator->sign = (range.min.value > margin) - (range.max.value < -margin);
        }
    }
}

/* Finite volumes have no slope, and piecewise linear methods no curvature. */
static bool has_derivative(const struct mmpde_line *line, int order) {
    return line && (line->known == MMPDE_KNOWN_EVERYWHERE ||
                    order <= (line->known == MMPDE_KNOWN_AT_NODES));
}

/* A guard has one even without a line, but then no curve. */
static bool find_peak(struct mmpde_indicators *indicators, int which, struct mmpde_extremum *peak) {
    const struct mmpde_indicator *indicator = &indicators->list[which];
    struct mmpde_measures *measures = indicators->measures;
    const struct mmpde_line *line = measures->solution->line;
    const int index = indicator->index, order = indicator->order;
    const bool guard = indicator->kind == MMPDE_INDICATOR_GUARD && indicator->sign;
    *peak = (struct mmpde_extremum){.kind = indicator->kind, .sign = guard ? -indicator->sign : 1};
    if (guard || peak->kind == MMPDE_INDICATOR_EXPONENT) {
        const struct mmpde_range range = guard_range(indicators, index, &peak->curve);
        peak->extreme = peak->sign > 0 ? range.max : range.min;
        return isfinite(peak->extreme.value);
    }
    if ((peak->kind != MMPDE_INDICATOR_FIELD && order == 0) || !has_derivative(line, order)) {
        return false;
    }
    const struct mmpde_range field = indicators->ranges[index];
    peak->curve = mmpde_line_field(measures, index, order);
    const struct mmpde_range range = order ? mmpde_line_range(measures, &peak->curve) : field;
    peak->sign = -range.min.value > range.max.value * (1 + tie_margin) ? -1 : 1;
    peak->extreme = peak->sign > 0 ? range.max : range.min;
    double change = fabs(peak->extreme.value); /* that it makes to the field across its cell */
    for (int i = 0; i < order && isfinite(change); i++) {
        change *= line->widths[peak->extreme.place.cell];
    }
    return isfinite(change) && change >= least_change * mmpde_range_size(field);
}

bool mmpde_indicators_peak(struct mmpde_indicators *indicators, int which,
                           struct mmpde_extremum *peak) {
    return which >= 0 && find_peak(indicators, which, peak) && peak->curve.cells > 0;
}

/* A rate is a difference over the step, so its noise grows as steps shrink: a forecast from it
 * would fulfil itself. The noise is rounding, or the corrector's slack where the scalar is
 * algebraic. */
static double rate_level(const struct mmpde_measures *measures, int scalar) {
    const double rate = fabs(measures->uniforms.scalar_rates[scalar]);
    const double noise =
        measures->model->scalars[scalar].evolves ? least_change : rate_noise * measures->slack;
    const double change = rate * measures->solution->elapsed;
    return change > noise * fabs(measures->uniforms.scalars[scalar]) ? log(rate) : NAN;
}

static double level_of(struct mmpde_indicators *indicators, int which) {
    const struct mmpde_indicator *indicator = &indicators->list[which];
    const struct mmpde_measures *measures = indicators->measures;
    const struct mmpde_line *line = measures->solution->line;
    struct mmpde_extremum peak;
    switch (indicator->kind) {
    case MMPDE_INDICATOR_FIELD:
        return log(mmpde_range_size(indicators->ranges[indicator->index]));
    case MMPDE_INDICATOR_SCALAR:
        return log(fabs(measures->uniforms.scalars[indicator->index]));
    case MMPDE_INDICATOR_SCALAR_RATE:
        return rate_level(measures, indicator->index);
    case MMPDE_INDICATOR_LENGTH:
        return -log(line->x[line->cells] - line->x[0]);
    case MMPDE_INDICATOR_EXPONENT:
        return find_peak(indicators, which, &peak) ? peak.extreme.value : NAN;
    case MMPDE_INDICATOR_GUARD:
        return find_peak(indicators, which, &peak) ? -log(-peak.sign * peak.extreme.value) : NAN;
    default:
        return find_peak(indicators, which, &peak) ? log(fabs(peak.extreme.value)) : NAN;
    }
}

void mmpde_indicators_read(struct mmpde_indicators *indicators, double *levels) {
    for (int i = 0; i < indicators->count; i++) {
        const double level = level_of(indicators, i);
        levels[i] = isfinite(level) ? level : NAN;
    }
}

/* The largest term is taken to be the largest |z dq/dz| over the guard's inputs z. */
double mmpde_indicators_cancellation(struct mmpde_indicators *indicators, int which) {
    struct mmpde_measures *measures = indicators->measures;
    const int guard = indicators->list[which].index;
    const struct mmpde_call *call = &indicators->guards->call;
    struct mmpde_extremum peak;
    if (indicators->list[which].kind != MMPDE_INDICATOR_GUARD ||
        !find_peak(indicators, which, &peak)) {
        return 1;
    }
    double value = peak.extreme.value;
    if (measures->solution->line) { /* this leaves the inputs at that place */
        value = mmpde_line_formula_at(measures, indicators->guards, guard, peak.extreme.place);
        indicators->guards_known = false;
    }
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

double mmpde_peak_lowered(const struct mmpde_extremum *peak, double factor) {
    const double top = peak->extreme.value;
    if (peak->kind == MMPDE_INDICATOR_EXPONENT) {
        return top - log(factor);
    }
    return peak->kind == MMPDE_INDICATOR_GUARD ? top * factor : top / factor;
}

double mmpde_peak_width(const struct mmpde_extremum *peak, const struct mmpde_measures *measures) {
    double sides[2];
    for (int side = 0; side < 2; side++) {
        sides[side] = mmpde_curve_reach(&peak->curve, measures->solution->line->widths,
                                        measures->period > 0, peak->extreme.place, 2 * side - 1,
                                        peak->sign, mmpde_peak_lowered(peak, 2));
    }
    return isnan(sides[0]) ? sides[1] : isnan(sides[1]) ? sides[0] : (sides[0] + sides[1]) / 2;
}
