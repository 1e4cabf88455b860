/* A field's size in a cell is its magnitude there, so that the tail of a peak 1e100 high keeps its
 * digits; but no less than a floor, since a Gaussian's tail cannot. The floor follows a field that
 * decays, or grows everywhere. Near a pole of the equation the size is the distance to the pole.
 *
 * The spatial error is judged from the last two Legendre coefficients. */
#include "methods/collocation/sizes.h"

#include <float.h>
#include <math.h>

#include "core/simd.h"
#include "methods/collocation/weights.h"

static const double FLOOR = 0.25; /* of the level that a field has had throughout */
static const double DEGENERATE_FLOOR = 0.02;
static const double LEAST_VARIATION = 1e-4; /* of its size, that a field's shape is resolved to */
static const double BENDS =
    50; /* a size, over the local departure from a line, as a derivative diverges */
static const double NOISE = 50 * DBL_EPSILON;

bool mmpde_levels_init(struct mmpde_levels *levels, const struct mmpde_model *model,
                       struct mmpde_pool *pool) {
    levels->unknowns =
        mmpde_pool_take(pool, model->field_count + model->scalar_count, sizeof *levels->unknowns);
    levels->guard_peaks = mmpde_pool_doubles(pool, model->guards.output_count);
    levels->guard_kept = mmpde_pool_doubles(pool, model->guards.output_count);
    return !pool->failed;
}

static struct mmpde_level follow(struct mmpde_level level, double magnitude, double range,
                                 bool closing) {
    const double awaited = level.peak <= level.seed ? level.seed : 0;
    level.now = fmax(fmax(magnitude, 0.8 * level.now), fmax(awaited, level.depth * level.peak));
    level.peak = fmax(level.peak, level.now);
    level.base = level.base > 0 ? fmin(level.base, level.now) : level.now;
    level.base = closing ? level.base : fmax(level.base, 0.2 * level.now);
    if (level.now > 0) {
        level.variation = fmax(level.variation, fmax(range, level.seed) / level.now);
    }
    return level;
}

/* A complex field's two parts share one size. */
static int first_part(const struct mmpde_unknown *unknowns, int index) {
    return index - (unknowns[index].part == MMPDE_PART_IMAGINARY);
}

static int part_count(const struct mmpde_unknown *unknowns, int index) {
    return unknowns[index].part == MMPDE_PART_WHOLE ? 1 : 2;
}

MMPDE_INLINE double swing(const double *series, int stride, int j) {
    return fabs(series[stride + j]) + fabs(series[2 * stride + j]);
}

MMPDE_INLINE double bend(const double *series, int stride, int j) {
    return swing(series + stride, stride, j);
}

/* Where only a derivative diverges, all that matters happens within a tiny variation of the field.
 */
MMPDE_INLINE void follow_derivative(struct mmpde_system *system, int field) {
    const struct mmpde_spline *spline = &system->spline;
    const int stride = spline->stride;
    const double *a = system->series + mmpde_spline_term(spline, field, 0);
    double *restrict sizes = system->sizes + field * stride;
    double *restrict shapes = system->shape_sizes + field * stride;
    double sharpest = 0;
    double core = 0;
    for (int j = 0; j < spline->cells; j++) {
        const double curvature = bend(a, stride, j) * spline->inverse_powers[2 * stride + j];
        core = curvature > sharpest ? bend(a, stride, j) : core;
        sharpest = mmpde_larger(sharpest, curvature);
    }
    const double bends = BENDS * system->step_tol / system->scheme->step_tol;
    for (int j = 0; j < spline->cells; j++) {
        const double local =
            mmpde_larger(bends * mmpde_larger(bend(a, stride, j), core), 1e-6 * sizes[j]);
        shapes[j] = mmpde_smaller(shapes[j], local);
        sizes[j] = mmpde_smaller(sizes[j], mmpde_larger(local, fabs(a[j])));
    }
}

MMPDE_INLINE void size_field(struct mmpde_system *system, struct mmpde_levels *levels, int field,
                             bool remember) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const struct mmpde_unknown *fields = scheme->model->fields;
    const int cells = spline->cells;
    const int stride = spline->stride;
    double *restrict sizes = system->sizes + field * stride;
    double *restrict shapes = system->shape_sizes + field * stride;
    double top = 0;
    double range = 0;
    for (int part = 0; part < part_count(fields, field); part++) {
        const double *a =
            system->series + mmpde_spline_term(spline, first_part(fields, field) + part, 0);
        double high = -INFINITY;
        double low = INFINITY;
#pragma omp simd reduction(max : top, high) reduction(min : low)
        for (int j = 0; j < cells; j++) {
            const double varies = swing(a, stride, j);
            sizes[j] = (part ? sizes[j] : 0) + fabs(a[j]) + varies;
            top = mmpde_larger(top, sizes[j]);
            high = mmpde_larger(high, a[j] + varies);
            low = mmpde_smaller(low, a[j] - varies);
        }
        range = mmpde_larger(range, high - low);
    }
    const struct mmpde_level level = follow(levels->unknowns[field], top, range, levels->closing);
    if (remember) {
        levels->unknowns[field] = level;
    }
    const double share = scheme->degenerate[field] ? DEGENERATE_FLOOR : FLOOR;
    const double floor =
        level.now > 0 ? share * fmin(level.now, fmax(level.base, level.spread)) : 1;
    const double variation = fmax(level.variation, LEAST_VARIATION) * fmax(level.now, floor);
    for (int j = 0; j < cells; j++) {
        sizes[j] = mmpde_larger(sizes[j], floor);
        shapes[j] = mmpde_smaller(sizes[j], variation);
    }
    const bool bounded = level.now < 30 * level.base;
    /* At a low degree the bend is itself the measure of the error. */
    const bool high_degree = mmpde_field_basis(scheme, field)->terms > 5;
    if (levels->closing && bounded && high_degree && fields[field].part == MMPDE_PART_WHOLE) {
        follow_derivative(system, field);
    }
}
/* A ripple in u_t that is h wide makes one in u that is h/c times as high, so a kink in u_t need
 * be resolved only as far as it shows in u. */
MMPDE_INLINE void size_wave_rate(struct mmpde_system *system, int field, double speed) {
    const int stride = system->spline.stride;
    const int carrier = system->scheme->rate_of[field];
    const double *inverse_widths = system->spline.inverse_powers + stride;
    for (int j = 0; j < system->spline.cells; j++) {
        const double shown = mmpde_smaller(system->sizes[carrier * stride + j],
                                           system->shape_sizes[carrier * stride + j]);
        const double size = speed * shown * inverse_widths[j];
        system->sizes[field * stride + j] = mmpde_larger(system->sizes[field * stride + j], size);
        system->shape_sizes[field * stride + j] =
            mmpde_larger(system->shape_sizes[field * stride + j], size);
    }
}

static void size_scalars(struct mmpde_system *system, struct mmpde_levels *levels, bool remember) {
    const struct mmpde_model *model = system->scheme->model;
    const double *values = system->y + system->spline.scalars;
    for (int i = 0; i < model->scalar_count; i++) {
        const int first = first_part(model->scalars, i);
        const double magnitude =
            fabs(values[first]) + (part_count(model->scalars, i) > 1 ? fabs(values[first + 1]) : 0);
        const struct mmpde_level level =
            follow(levels->unknowns[model->field_count + i], magnitude, 0, false);
        if (remember) {
            levels->unknowns[model->field_count + i] = level;
        }
        system->scalar_sizes[i] = level.now > 0 ? level.now : 1;
    }
}

/* An input may err by |q/q'| before a guard q reaches zero, and by 1/|q'| before exp(q) errs by a
 * factor. */
MMPDE_INLINE void limit_by_guard(struct mmpde_system *system, int partial, bool exponent) {
    const struct mmpde_function *guards = system->guards.function;
    const struct mmpde_input *input = &guards->inputs[guards->partials[partial].input];
    const double *q = system->guards.values[guards->partials[partial].output];
    const double *slope = system->guards.partials[partial];
    const int cells = system->spline.cells;
    if (input->kind == MMPDE_INPUT_SCALAR && !input->dt) {
        double *size = &system->scalar_sizes[input->index];
        const double least = exponent ? 0.01 * *size : NOISE / system->scheme->step_tol * *size;
        for (int i = 0; i < system->watch.count; i++) {
            *size = fmin(*size, fmax(fabs((exponent ? 1 : q[i]) / slope[i]), least));
        }
    }
    if (input->kind != MMPDE_INPUT_FIELD || input->dt || input->dx > 0) {
        return;
    }
    double *restrict sizes = system->sizes + input->index * system->spline.stride;
    const double *means = system->series + mmpde_spline_term(&system->spline, input->index, 0);
    const double least = exponent ? 0.01 : 0;
    for (int l = 0; l <= system->scheme->points; l++, q += cells, slope += cells) {
        for (int j = 0; j < cells; j++) {
            const double room = fabs((exponent ? 1 : q[j]) / slope[j]);
            sizes[j] = mmpde_smaller(mmpde_larger(least * fabs(means[j]), room), sizes[j]);
        }
    }
}

MMPDE_INLINE void heed_guards(struct mmpde_system *system, const struct mmpde_levels *levels) {
    const struct mmpde_model *model = system->scheme->model;
    mmpde_site_evaluate(&system->watch);
    mmpde_site_evaluate_rates(&system->watch, system->clock.g);
    mmpde_call_values(&system->guards, system->watch.count);
    mmpde_call_partials(&system->guards, system->watch.count);
    for (int p = 0; p < model->guards.partial_count; p++) {
        const int guard = model->guards.partials[p].output;
        const bool exponent = model->guard_kinds[guard] == MMPDE_GUARD_EXPONENT;
        if (exponent || levels->guard_kept[guard] != 0) {
            limit_by_guard(system, p, exponent);
        }
    }
}

/* Where zero is an unstable state, ripples in a field's faint tail would grow into a front of
 * their own. They die away by a fixed factor in each cell, so they stay below the true leading edge
 * if the cells are no wider than a few times that edge, as far as it could grow to matter. */
static void resolve_faint_tail(struct mmpde_system *system, const struct mmpde_level *level,
                               int field) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const double *a = system->series + mmpde_spline_term(spline, field, 0);
    const double left = scheme->task->end - system->uniforms.t;
    const double faintest =
        level->now * scheme->space_tol * fmax(exp(-level->growth * left), 1e-60);
    for (int j = 0; j < spline->cells; j++) {
        const double size = fabs(a[j]) + swing(a, spline->stride, j);
        const double edges = spline->y[spline->widths + j] / (0.25 * scheme->terms * level->edge);
        if (edges > 0.5 && fabs(a[j]) < 0.1 * level->now) {
            system->errors[j] =
                fmax(system->errors[j], fmin(pow(edges, scheme->terms - 1), size / faintest));
        }
    }
}

MMPDE_INLINE void add_errors(struct mmpde_system *system, const struct mmpde_level *level,
                             int field) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const int degree = mmpde_field_basis(scheme, field)->terms - 1;
    const double *means = system->series + mmpde_spline_term(spline, field, 0);
    const double *last = means + degree * spline->stride;
    const double *second_last = last - spline->stride;
    double *restrict sizes = system->sizes + field * spline->stride;
    double *restrict shapes = system->shape_sizes + field * spline->stride;

    const double noise = NOISE / scheme->step_tol;
    for (int j = 0; j < spline->cells; j++) {
        const double least = noise * fabs(means[j]) + DBL_MIN / scheme->step_tol;
        sizes[j] = mmpde_larger(sizes[j], least);
        shapes[j] = mmpde_larger(mmpde_smaller(shapes[j], sizes[j]), least);
    }
    if (level->growth > 0) {
        resolve_faint_tail(system, level, field);
    }
    const double decay = scheme->decay;
    /* The spatial tolerance is eased along with that of the steps, deep in a singularity. */
    const double factor =
        fmax(0.1, fmin(2 * decay, 0.5)) / fmax(scheme->space_tol, 20 * system->step_tol);
    for (int j = 0; j < spline->cells; j++) {
        const double tail = mmpde_larger(fabs(last[j]), decay * fabs(second_last[j]));
        system->errors[j] = mmpde_larger(system->errors[j], factor * (tail / shapes[j]));
    }
}

MMPDE_VECTORISED double mmpde_system_measure_errors(struct mmpde_system *system,
                                                    struct mmpde_levels *levels, bool remember) {
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const int cells = system->spline.cells;
    mmpde_system_load(system, system->y, system->yp);
    mmpde_spline_series(&system->spline, system->spline.coefficients, system->series);
    for (int f = 0; f < scheme->fields; f++) {
        size_field(system, levels, f, remember);
    }
    size_scalars(system, levels, remember);
    if (system->moving) {
        mmpde_system_prepare_norm(system);
    }
    if (scheme->model->guards.output_count > 0) {
        heed_guards(system, levels);
    }
    for (int f = 0; f < scheme->fields; f++) {
        const int carrier = scheme->rate_of[f];
        if (carrier >= 0 && levels->unknowns[carrier].now > 0) {
            size_wave_rate(system, f, levels->unknowns[f].wave_speed);
        }
    }
    for (int j = 0; j < cells; j++) {
        system->errors[j] = 0;
    }
    for (int f = 0; f < scheme->fields; f++) {
        add_errors(system, &levels->unknowns[f], f);
    }
    double worst = 0;
#pragma omp simd reduction(max : worst)
    for (int j = 0; j < cells; j++) {
        worst = mmpde_larger(worst, system->errors[j]);
    }
    return worst;
}

void mmpde_levels_survey(struct mmpde_levels *levels, const struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    for (int f = 0; f < system->scheme->fields; f++) {
        struct mmpde_level *level = &levels->unknowns[f];
        const double *a = system->series + mmpde_spline_term(spline, f, 0);
        double low = level->base;
        double high = level->now;
        while (low > 0 && high > 1.2 * low) {
            const double middle = sqrt(low) * sqrt(high);
            double length = 0;
            for (int j = 0; j < spline->cells; j++) {
                length += fabs(a[j]) + swing(a, spline->stride, j) >= middle
                              ? spline->y[spline->widths + j]
                              : 0;
            }
            *(length >= 0.1 * (spline->x[spline->cells] - spline->x[0]) ? &low : &high) = middle;
        }
        level->spread = low;
        if (system->scheme->model->fields[f].part == MMPDE_PART_IMAGINARY) {
            level->spread = level[-1].spread = fmax(low, level[-1].spread);
        }
    }
}
