/* The shape of a line. Integrals use Gauss's rule in each cell. An extreme of a formula is sought
 * on the curve through its samples, and the formula itself is then taken at that place; where the
 * two disagree (a kink, a steep function), golden sections search the formula itself. */
#include "solution/line.h"

#include <math.h>
#include <string.h>

static double integral_of(struct mmpde_measures *measures, struct mmpde_formula *operand) {
    const struct mmpde_line *line = measures->solution->line;
    const struct mmpde_rule *rule = mmpde_line_gauss_rule(measures);
    if (!mmpde_line_apply(measures, rule, operand)) {
        return NAN;
    }
    const double power =
        measures->model->geometry == MMPDE_GEOMETRY_RADIAL ? measures->dimension - 1 : 0;
    double total = 0;
    for (int q = 0; q < rule->points; q++) {
        double *values = operand->call.values[0] + (ptrdiff_t)q * line->cells;
        for (int j = 0; power != 0 && j < line->cells; j++) {
            const double r = line->x[j] + (rule->z[q] + 1) * line->widths[j] / 2;
            values[j] = power == 1   ? values[j] * r
                        : power == 2 ? values[j] * r * r
                                     : values[j] * pow(r, power);
        }
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int j = 0; j < line->cells; j++) {
            sum += values[j] * line->widths[j];
        }
        total += sum * rule->w[q] / 2;
    }
    return total;
}

/* The largest of sign times the operand, in a cell between two values of z. */
static double golden_search(struct mmpde_measures *measures, struct mmpde_formula *operand,
                            int sign, int cell, double low, double high) {
    const double golden = 0.3819660112501051;
    double z = low + golden * (high - low);
    double best = sign * mmpde_line_formula_at(measures, operand, 0, (struct mmpde_place){cell, z});
    while (high - low > 1e-8) {
        const bool upwards = high - z > z - low;
        const struct mmpde_place next = {cell, z + golden * ((upwards ? high : low) - z)};
        const double value = sign * mmpde_line_formula_at(measures, operand, 0, next);
        if (value > best) {
            *(upwards ? &low : &high) = z;
            z = next.z;
            best = value;
        } else {
            *(upwards ? &high : &low) = next.z;
        }
    }
    return best;
}

/* The real field that a function is nothing but, or -1. */
static int bare_field(const struct mmpde_model *model, const struct mmpde_function *function) {
    if (function->input_count != 1 || function->inputs[0].kind != MMPDE_INPUT_FIELD) {
        return -1;
    }
    const struct mmpde_input *input = function->inputs;
    const struct mmpde_unknown *field = &model->fields[input->index];
    const bool bare = field->part == MMPDE_PART_WHOLE && !field->hidden &&
                      strcmp(function->origins[0].text, field->name) == 0;
    return bare ? input->index : -1;
}

static double extreme_of(struct mmpde_measures *measures, struct mmpde_formula *operand, int sign) {
    const int field = bare_field(measures->model, operand->function);
    if (field >= 0) {
        const struct mmpde_range range = measures->shape->range(measures, field);
        return sign > 0 ? range.max.value : range.min.value;
    }
    const int cells = measures->solution->line->cells;
    const struct mmpde_rule *rule = mmpde_line_known_rule(measures);
    if (!mmpde_line_apply(measures, rule, operand)) {
        return NAN;
    }
    const double *values = operand->call.values[0];
    double best = -INFINITY;
#pragma omp simd reduction(max : best)
    for (int i = 0; i < rule->points * cells; i++) {
        best = sign * values[i] > best ? sign * values[i] : best;
    }
    if (rule->points < 3 || !isfinite(best)) {
        return best == -INFINITY ? NAN : sign * best;
    }
    const struct mmpde_curve curve = mmpde_line_fit(measures, values);
    const struct mmpde_range range = mmpde_line_range(measures, &curve);
    const struct mmpde_extreme guess = sign > 0 ? range.max : range.min;
    const struct mmpde_place place = guess.place;
    if (isnan(guess.value) || fabs(place.z) == 1) {
        return sign * best;
    }
    const double drop = sign * (2 * guess.value - values[place.cell] -
                                values[(rule->points - 1) * cells + place.cell]);
    const double value = mmpde_line_formula_at(measures, operand, 0, place);
    best = fmax(best, sign * value);
    if (fabs(value - guess.value) > 1e-3 * drop + measures->slack * fabs(best)) {
        best = fmax(best, golden_search(measures, operand, sign, place.cell,
                                        fmax(place.z - 0.5, -1), fmin(place.z + 0.5, 1)));
    }
    return sign * best;
}

static double value_at(struct mmpde_measures *measures, struct mmpde_formula *operand, double x) {
    struct mmpde_place place;
    if (mmpde_line_locate(measures, x, &place)) {
        return mmpde_line_formula_at(measures, operand, 0, place);
    }
    mmpde_warn_once(measures->notes,
                    "at(...) asks for %s = %g, which is outside the domain at t = %g; it has no "
                    "value there.",
                    measures->model->coordinates[0], x, measures->solution->t);
    return NAN;
}

static double reduce(struct mmpde_measures *measures, struct mmpde_formula *operand,
                     enum mmpde_reduction_kind kind, const double *position) {
    const struct mmpde_line *line = measures->solution->line;
    switch (kind) {
    case MMPDE_REDUCTION_INTEGRAL:
        return integral_of(measures, operand);
    case MMPDE_REDUCTION_MAX:
        return extreme_of(measures, operand, 1);
    case MMPDE_REDUCTION_MIN:
        return extreme_of(measures, operand, -1);
    case MMPDE_REDUCTION_AT:
        return value_at(measures, operand, position[0]);
    default:
        if (measures->period > 0) {
            return value_at(measures, operand, measures->period_start);
        }
        return mmpde_line_formula_at(measures, operand, 0,
                                     kind == MMPDE_REDUCTION_AT_LEFT
                                         ? (struct mmpde_place){0, -1}
                                         : (struct mmpde_place){line->cells - 1, 1});
    }
}

static double field_at(const struct mmpde_measures *measures, int field, int derivative,
                       struct mmpde_place place) {
    const struct mmpde_input input = {MMPDE_INPUT_FIELD, field, derivative, 0, 0};
    return mmpde_line_input_at(measures, &input, place);
}

/* The modulus at a place. Near a zero it has a kink, which a curve misses: with `descend`, Gauss-
 * Newton steps go on towards the least value in the cell. */
static double modulus_at(const struct mmpde_measures *measures, int field, struct mmpde_place place,
                         bool descend) {
    const double half_width = measures->solution->line->widths[place.cell] / 2;
    double least = INFINITY;
    for (int iteration = 0; iteration < 4; iteration++) {
        const double re = field_at(measures, field, 0, place);
        const double im = field_at(measures, field + 1, 0, place);
        const double modulus = hypot(re, im);
        if (!descend || fabs(place.z) == 1 || !(modulus < least)) {
            return fmin(modulus, least);
        }
        least = modulus;
        const double re_z = field_at(measures, field, 1, place) * half_width;
        const double im_z = field_at(measures, field + 1, 1, place) * half_width;
        const double slope = hypot(re_z, im_z);
        place.z = fmin(fmax(place.z - (re_z / slope * re + im_z / slope * im) / slope, -1), 1);
    }
    return least;
}

static struct mmpde_range range_of(struct mmpde_measures *measures, int field) {
    const struct mmpde_curve curve = mmpde_line_field(measures, field, 0);
    struct mmpde_range range = mmpde_line_range(measures, &curve);
    if (curve.terms > 2 && mmpde_field_is_complex(measures->model, field)) {
        range.max.value = modulus_at(measures, field, range.max.place, false);
        range.min.value = modulus_at(measures, field, range.min.place, true);
    }
    return range;
}

/* Between nodes too, where the solution is known there: then the mean is an integral's. */
static struct mmpde_error error_of(struct mmpde_measures *measures, struct mmpde_formula *exact,
                                   int field) {
    const struct mmpde_line *line = measures->solution->line;
    const bool everywhere = line->known == MMPDE_KNOWN_EVERYWHERE;
    const bool nodal = line->known == MMPDE_KNOWN_AT_NODES;
    const int parts = everywhere ? 4 * line->terms : 1;
    const int components = mmpde_field_is_complex(measures->model, field) ? 2 : 1;
    double largest = 0;
    double norm = 0;
    double total = 0;
    for (int j = 0; j < line->cells; j++) {
        const bool closes = j == line->cells - 1 && measures->period == 0;
        for (int i = 0; i < parts + (everywhere || (nodal && closes)); i++) {
            const struct mmpde_place place = {j, everywhere || nodal ? 2.0 * i / parts - 1 : 0};
            double error = 0;
            for (int f = field; f < field + components; f++) {
                error = hypot(error, field_at(measures, f, 0, place) -
                                         mmpde_line_formula_at(measures, exact, f, place));
            }
            const double weight = everywhere ? line->widths[j] * (i % parts ? 1 : 0.5) : 1;
            largest = error > largest || isnan(error) ? error : largest;
            norm = hypot(norm, error * sqrt(weight));
            total += weight;
        }
    }
    if (isnan(largest)) {
        mmpde_warn(measures->notes, "The exact %s is undefined somewhere at t = %g.",
                   measures->model->fields[field].name, measures->solution->t);
    }
    return (struct mmpde_error){largest, norm / sqrt(total)};
}

static double evaluate(struct mmpde_measures *measures, int field, int derivative,
                       const double *position) {
    struct mmpde_place place;
    return mmpde_line_locate(measures, position[0], &place)
               ? field_at(measures, field, derivative, place)
               : NAN;
}

static int mesh_of(const struct mmpde_measures *measures, double *min_width) {
    const struct mmpde_line *line = measures->solution->line;
    double least = INFINITY;
#pragma omp simd reduction(min : least)
    for (int j = 0; j < line->cells; j++) {
        least = line->widths[j] < least ? line->widths[j] : least;
    }
    *min_width = least;
    return line->cells;
}

const struct mmpde_shape mmpde_line_shape = {reduce,   range_of, error_of,
                                             evaluate, mesh_of,  sizeof(struct mmpde_line_room)};
