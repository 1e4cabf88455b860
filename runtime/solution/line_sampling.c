/* Puts fields and formulas at the same points of every cell, with the cells in the inner loop, and
 * turns values at those points back into curves by the discrete Legendre transform. */
#include "solution/line.h"

#include "core/simd.h"
#include "solution/legendre.h"

#include <float.h>
#include <math.h>

double mmpde_line_wrap(const struct mmpde_measures *measures, double x) {
    const double offset = x - measures->period_start;
    if (measures->period > 0 && (offset < 0 || offset >= measures->period)) {
        return x - measures->period * floor(offset / measures->period);
    }
    return x;
}

double mmpde_line_x(const struct mmpde_measures *measures, struct mmpde_place place) {
    const struct mmpde_line *line = measures->solution->line;
    const int node = place.cell + (place.z > 0);
    const double from_node = place.z > 0 ? place.z - 1 : place.z + 1;
    return mmpde_line_wrap(measures, line->x[node] + from_node * line->widths[place.cell] / 2);
}

bool mmpde_line_locate(const struct mmpde_measures *measures, double x, struct mmpde_place *place) {
    const struct mmpde_line *line = measures->solution->line;
    const double left = line->x[0];
    const double right = line->x[line->cells];
    if (measures->period > 0) {
        x -= measures->period * floor((x - left) / measures->period);
    }
    const double margin = 1e-9 * (right - left) + 4 * DBL_EPSILON * fabs(x);
    if (!(x >= left - margin && x <= right + margin) && !(measures->period > 0 && isfinite(x))) {
        return false;
    }
    int cell = 0;
    for (int after = line->cells; after - cell > 1;) {
        const int middle = (cell + after) / 2;
        *(x > left && (x >= right || line->x[middle] <= x) ? &cell : &after) = middle;
    }
    const double z = x >= right ? 1 : 2 * (x - line->x[cell]) / line->widths[cell] - 1;
    *place = (struct mmpde_place){cell, fmin(fmax(z, -1), 1)};
    return true;
}

void mmpde_line_ends(const struct mmpde_measures *measures, double ends[2]) {
    const struct mmpde_line *line = measures->solution->line;
    const bool periodic = measures->period > 0;
    ends[MMPDE_LEFT] = periodic ? measures->period_start : line->x[0];
    ends[MMPDE_RIGHT] = periodic ? measures->period_start + measures->period : line->x[line->cells];
}

static void tabulate(struct mmpde_rule *rule, int points) {
    rule->points = points;
    for (int dx = 0; dx < MMPDE_MAX_ORDER + 2; dx++) {
        for (int q = 0; q < points; q++) {
            mmpde_legendre(MMPDE_MAX_TERMS, dx, rule->z[q], rule->basis[dx][q]);
        }
    }
}

static int points_for(const struct mmpde_line *line) {
    return line->terms < MMPDE_MAX_TERMS ? line->terms + 1 : MMPDE_MAX_TERMS;
}

const struct mmpde_rule *mmpde_line_known_rule(struct mmpde_measures *measures) {
    const struct mmpde_line *line = measures->solution->line;
    struct mmpde_rule *rule = &((struct mmpde_line_room *)measures->room)->known;
    const int points = line->known == MMPDE_KNOWN_AT_CENTRES ? 1
                       : line->known == MMPDE_KNOWN_AT_NODES ? 2
                                                             : points_for(line);
    if (rule->points == points) {
        return rule;
    }
    const int top = points - 1;
    rule->z[0] = 0;
    if (top > 0) {
        mmpde_lobatto_rule(points, rule->z);
    }
    tabulate(rule, points);
    for (int q = 0; q < points; q++) {
        const double *p = rule->basis[0][q];
        rule->w[q] = top > 0 ? 2 / (top * points * p[top] * p[top]) : 2;
        for (int n = 0; n < points; n++) {
            rule->fit[n][q] = rule->w[q] * p[n] * (n == top && top > 0 ? n : 2 * n + 1) / 2;
        }
    }
    return rule;
}

const struct mmpde_rule *mmpde_line_gauss_rule(struct mmpde_measures *measures) {
    struct mmpde_rule *rule = &((struct mmpde_line_room *)measures->room)->gauss;
    const int points = points_for(measures->solution->line);
    if (rule->points != points) {
        mmpde_gauss_rule(points, rule->z, rule->w);
        tabulate(rule, points);
    }
    return rule;
}

/* out[i][j] = sum over n < terms of matrix[i][n] in[n*stride + j] */
MMPDE_VECTORISED static void transform(const double matrix[][MMPDE_MAX_TERMS], int rows,
                                       const struct mmpde_curve *in, double *restrict out) {
    enum { LANES = 4 };
    const int cells = in->cells;
    for (int i = 0; i < rows; i++, out += cells) {
        int j = 0;
        for (; j + LANES <= cells; j += LANES) {
            double sum[LANES] = {0};
            for (int n = 0; n < in->terms; n++) {
                const double *c = in->series + (ptrdiff_t)n * in->stride + j;
#pragma omp simd
                for (int lane = 0; lane < LANES; lane++) {
                    sum[lane] += matrix[i][n] * c[lane];
                }
            }
            for (int lane = 0; lane < LANES; lane++) {
                out[j + lane] = sum[lane];
            }
        }
        for (; j < cells; j++) {
            double sum = 0;
            for (int n = 0; n < in->terms; n++) {
                sum += matrix[i][n] * in->series[(ptrdiff_t)n * in->stride + j];
            }
            out[j] = sum;
        }
    }
}

/* Without a series where the solution does not hold this input. */
static struct mmpde_curve curve_of(const struct mmpde_line *line, const struct mmpde_input *input) {
    const double *all = input->dt ? line->rates : line->values;
    const bool held = all && input->kind == MMPDE_INPUT_FIELD && input->dx <= MMPDE_MAX_ORDER + 1;
    return (struct mmpde_curve){line->cells, line->terms, line->stride,
                                held ? all + (ptrdiff_t)input->index * line->terms * line->stride
                                     : NULL};
}

void mmpde_line_sample(const struct mmpde_measures *measures, const struct mmpde_rule *rule,
                       const struct mmpde_input *input, double *out) {
    const struct mmpde_line *line = measures->solution->line;
    const struct mmpde_curve curve = curve_of(line, input);
    if (curve.series) {
        transform(rule->basis[input->dx], rule->points, &curve, out);
    }
    for (int q = 0; q < rule->points; q++, out += line->cells) {
        for (int j = 0; !curve.series && j < line->cells; j++) {
            const struct mmpde_place place = {j, rule->z[q]};
            out[j] = input->kind == MMPDE_INPUT_X ? mmpde_line_x(measures, place) : NAN;
        }
        for (int dx = 0; curve.series && dx < input->dx; dx++) {
            for (int j = 0; j < line->cells; j++) {
                out[j] *= 2 / line->widths[j];
            }
        }
    }
}

double mmpde_line_input_at(const struct mmpde_measures *measures, const struct mmpde_input *input,
                           struct mmpde_place place) {
    const struct mmpde_line *line = measures->solution->line;
    const struct mmpde_curve curve = curve_of(line, input);
    if (!curve.series) {
        return input->kind == MMPDE_INPUT_X ? mmpde_line_x(measures, place) : NAN;
    }
    double p[MMPDE_MAX_TERMS];
    mmpde_legendre(curve.terms, input->dx, place.z, p);
    double value = 0;
    for (int n = 0; n < curve.terms; n++) {
        value += p[n] * curve.series[(ptrdiff_t)n * curve.stride + place.cell];
    }
    for (int dx = 0; dx < input->dx; dx++) {
        value *= 2 / line->widths[place.cell];
    }
    return value;
}

/* Moves one sample of every pointwise input to another place. */
static void put_inputs(const struct mmpde_measures *measures, const struct mmpde_formula *formula,
                       int sample, struct mmpde_place place) {
    for (int i = 0; i < formula->function->input_count; i++) {
        const struct mmpde_input *input = &formula->function->inputs[i];
        if (!mmpde_input_is_uniform(input)) {
            mmpde_formula_input(formula, i)[sample] = mmpde_line_input_at(measures, input, place);
        }
    }
}

static bool is_undefined(const struct mmpde_formula *formula, int sample) {
    for (int i = 0; i < formula->function->output_count; i++) {
        if (!isfinite(formula->call.values[i][sample])) {
            return true;
        }
    }
    return false;
}

/* A formula such as u_r/r has only a limit at an end, and is taken this far inside instead. */
static const double just_inside = 1 - 1e-6;

bool mmpde_line_apply(struct mmpde_measures *measures, const struct mmpde_rule *rule,
                      struct mmpde_formula *formula) {
    const int cells = measures->solution->line->cells;
    const int count = rule->points * cells;
    if (!mmpde_formula_reserve(formula, count)) {
        return mmpde_fail_memory(measures->notes);
    }
    for (int i = 0; i < formula->function->input_count; i++) {
        const struct mmpde_input *input = &formula->function->inputs[i];
        if (!mmpde_input_is_uniform(input)) {
            mmpde_line_sample(measures, rule, input, mmpde_formula_input(formula, i));
        }
    }
    mmpde_call_values(&formula->call, count);
    for (int side = 0; side < 2 && rule->z[0] == -1; side++) {
        const int sample = side ? count - 1 : 0;
        if (is_undefined(formula, sample)) {
            put_inputs(measures, formula, sample,
                       (struct mmpde_place){side * (cells - 1), (2 * side - 1) * just_inside});
            mmpde_call_values(&formula->call, count);
        }
    }
    return true;
}

double mmpde_line_formula_at(struct mmpde_measures *measures, struct mmpde_formula *formula,
                             int output, struct mmpde_place place) {
    if (!mmpde_formula_reserve(formula, 1)) {
        return NAN;
    }
    put_inputs(measures, formula, 0, place);
    mmpde_call_values(&formula->call, 1);
    if (!isfinite(formula->call.values[output][0]) && fabs(place.z) == 1) {
        put_inputs(measures, formula, 0, (struct mmpde_place){place.cell, place.z * just_inside});
        mmpde_call_values(&formula->call, 1);
    }
    return formula->call.values[output][0];
}

static double *reserve(struct mmpde_measures *measures, struct mmpde_buffer *buffer, int rows) {
    const size_t cells = (size_t)measures->solution->line->cells;
    double *room = mmpde_buffer_reserve(buffer, (size_t)rows * cells);
    if (!room) {
        mmpde_fail_memory(measures->notes);
    }
    return room;
}

struct mmpde_curve mmpde_line_fit(struct mmpde_measures *measures, const double *values) {
    const int cells = measures->solution->line->cells;
    const struct mmpde_rule *rule = mmpde_line_known_rule(measures);
    double *series = reserve(measures, &measures->series, MMPDE_MAX_TERMS);
    if (!series) {
        return (struct mmpde_curve){0};
    }
    transform(rule->fit, rule->points, &(struct mmpde_curve){cells, rule->points, cells, values},
              series);
    return (struct mmpde_curve){cells, rule->points, cells, series};
}

static struct mmpde_curve sampled_field(struct mmpde_measures *measures, int field, int dx) {
    const struct mmpde_rule *rule = mmpde_line_known_rule(measures);
    const int count = rule->points * measures->solution->line->cells;
    double *values = reserve(measures, &measures->work, 2 * rule->points);
    if (!values) {
        return (struct mmpde_curve){0};
    }
    struct mmpde_input input = {MMPDE_INPUT_FIELD, field, dx, 0, 0};
    mmpde_line_sample(measures, rule, &input, values);
    if (mmpde_field_is_complex(measures->model, field)) {
        input.index++;
        mmpde_line_sample(measures, rule, &input, values + count);
        for (int i = 0; i < count; i++) {
            const double re = values[i];
            const double im = values[count + i];
            const double square = re * re + im * im;
            values[i] = square > 1e-300 && square < 1e300 ? sqrt(square) : hypot(re, im);
        }
    }
    return mmpde_line_fit(measures, values);
}

struct mmpde_curve mmpde_line_field(struct mmpde_measures *measures, int field, int derivative) {
    const struct mmpde_line *line = measures->solution->line;
    if (line->known != MMPDE_KNOWN_EVERYWHERE || derivative >= line->terms ||
        mmpde_field_is_complex(measures->model, field)) {
        return sampled_field(measures, field, derivative);
    }
    struct mmpde_curve curve =
        curve_of(line, &(struct mmpde_input){MMPDE_INPUT_FIELD, field, 0, 0, 0});
    for (int dx = 0; dx < derivative; dx++) {
        double *series = reserve(measures, &measures->series, MMPDE_MAX_TERMS);
        if (!series) {
            return (struct mmpde_curve){0};
        }
        curve = mmpde_curve_slope(&curve, line->widths, series);
    }
    return curve;
}

struct mmpde_range mmpde_line_range(struct mmpde_measures *measures,
                                    const struct mmpde_curve *curve) {
    double *work = reserve(measures, &measures->work, 3);
    if (!work || curve->cells == 0) {
        return (struct mmpde_range){.max.value = NAN, .min.value = NAN};
    }
    return mmpde_curve_range(curve, measures->slack, work);
}
