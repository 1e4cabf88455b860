/* A cell's error is the tail of its Legendre series, over the field's size there. That size is the
 * change in the field that would matter as much as the field itself:
 *
 *   1. its magnitude in the cell, but no less than a floor;
 *   2. where only a derivative diverges, no more than the variation in which that happens;
 *   3. near a pole of the equation, no more than the distance to the pole;
 *   4. for the rate of another field, no less than what would show in that field;
 *   5. no less than rounding allows.
 *
 * The same sizes weigh the errors of the time steps. */
#include "methods/collocation/adaptivity/errors.h"

#include "core/simd.h"
#include "core/structure.h"
#include "methods/collocation/system/weights.h"

#include <float.h>
#include <string.h>

/* A field's bulk is the size that it reaches on this share of the domain, found to this factor. */
static const double BULK_SHARE = 0.1, BULK_PRECISION = 1.2;
/* A diverging derivative lowers a size to no less than this share of it. */
static const double LEAST_BEND = 1e-6;
/* Under exp(q) a size is the change that alters q by 1, but at least this share of the value. */
static const double LEAST_EXPONENT_SIZE = 0.01;
static const double ROUNDING = 50 * DBL_EPSILON;
/* A field is near an unstable value within NEAR_UNSTABLE of its magnitude. Departures from that
 * value are followed down to FAINTEST times the tolerance. */
static const double NEAR_UNSTABLE = 0.1, FAINTEST = 1e-60;

bool mmpde_error_control_init(struct mmpde_error_control *control, const struct mmpde_model *model,
                              struct mmpde_pool *pool) {
    const int unknowns = model->field_count + model->scalar_count;
    control->magnitudes = mmpde_pool_take(pool, unknowns, sizeof *control->magnitudes);
    control->measured = mmpde_pool_take(pool, unknowns, sizeof *control->measured);
    control->guard_is_clear = mmpde_pool_take(pool, model->guards.output_count, sizeof(bool));
    control->rate_gains = mmpde_pool_doubles(pool, model->field_count);
    control->instabilities =
        mmpde_pool_take(pool, model->field_count, sizeof *control->instabilities);
    const bool driven = unknowns > 1 || mmpde_problem_reads(model, MMPDE_INPUT_T);
    for (int i = 0; control->magnitudes && i < unknowns; i++) {
        control->magnitudes[i] = mmpde_first_magnitude(driven);
    }
    return !pool->failed;
}

void mmpde_accept_magnitudes(struct mmpde_error_control *control, const struct mmpde_model *model) {
    memcpy(control->magnitudes, control->measured,
           (size_t)(model->field_count + model->scalar_count) * sizeof *control->measured);
}

/* One field on the mesh. Each array is [cell], and the series is [degree][stride]. */
struct field_cells {
    int cells, stride, terms;
    const double *series, *widths, *inverse_widths;
    double *sizes, *shape_sizes;
};

MMPDE_INLINE struct field_cells cells_of(const struct mmpde_system *system, int field) {
    const struct mmpde_spline *spline = &system->spline;
    return (struct field_cells){.cells = spline->cells,
                                .stride = spline->stride,
                                .terms = mmpde_field_basis(system->scheme, field)->terms,
                                .series = system->series + mmpde_spline_term(spline, field, 0),
                                .widths = spline->y + spline->widths,
                                .inverse_widths = spline->inverse_powers + spline->stride,
                                .sizes = system->sizes + field * spline->stride,
                                .shape_sizes = system->shape_sizes + field * spline->stride};
}

/* How far a cell's polynomial departs from one of lower degree than that, by its next two terms. */
MMPDE_INLINE double departure(const double *series, int stride, int degree, int j) {
    return fabs(series[degree * stride + j]) + fabs(series[(degree + 1) * stride + j]);
}

/* ---- 1. Magnitudes ----  The two parts of a complex unknown share theirs. */

static int first_part(const struct mmpde_unknown *unknowns, int index) {
    return index - (unknowns[index].part == MMPDE_PART_IMAGINARY);
}

static int part_count(const struct mmpde_unknown *unknowns, int index) {
    return unknowns[index].part == MMPDE_PART_WHOLE ? 1 : 2;
}

/* Adds a part's magnitude in each cell to the sizes, and returns its range. */
MMPDE_INLINE double add_magnitudes(const struct field_cells *u, const double *series) {
    double *restrict sizes = u->sizes;
    double high = -INFINITY;
    double low = INFINITY;
#pragma omp simd reduction(max : high) reduction(min : low)
    for (int j = 0; j < u->cells; j++) {
        const double variation = departure(series, u->stride, 1, j);
        sizes[j] += fabs(series[j]) + variation;
        high = mmpde_larger(high, series[j] + variation);
        low = mmpde_smaller(low, series[j] - variation);
    }
    return high - low;
}

MMPDE_INLINE double largest_of(const double *values, int count) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int j = 0; j < count; j++) {
        largest = mmpde_larger(largest, values[j]);
    }
    return largest;
}

/* By bisection, between two bounds. */
MMPDE_INLINE double bulk_of(const struct field_cells *u, double length, double low, double high) {
    while (low > 0 && high > BULK_PRECISION * low) {
        const double middle = sqrt(low) * sqrt(high);
        double covered = 0;
#pragma omp simd reduction(+ : covered)
        for (int j = 0; j < u->cells; j++) {
            covered += u->sizes[j] >= middle ? u->widths[j] : 0;
        }
        *(covered >= BULK_SHARE * length ? &low : &high) = middle;
    }
    return low;
}

/* Returns the field's magnitude, moved on to this state. */
MMPDE_INLINE struct mmpde_magnitude size_field(const struct mmpde_system *system, int field,
                                               struct mmpde_magnitude magnitude,
                                               bool near_singularity) {
    const struct mmpde_unknown *fields = system->scheme->model->fields;
    const struct field_cells u = cells_of(system, field);
    double range = 0;
    memset(u.sizes, 0, (size_t)u.cells * sizeof *u.sizes);
    for (int part = 0; part < part_count(fields, field); part++) {
        const double *series = cells_of(system, first_part(fields, field) + part).series;
        range = mmpde_larger(range, add_magnitudes(&u, series));
    }
    magnitude =
        mmpde_follow_magnitude(magnitude, largest_of(u.sizes, u.cells), range, near_singularity);
    const double bulk =
        bulk_of(&u, mmpde_spline_length(&system->spline), magnitude.base, magnitude.now);
    const double floor = mmpde_size_floor(&magnitude, bulk, system->formulation->degenerate[field]);
    const double ceiling = mmpde_shape_ceiling(&magnitude, floor);
    for (int j = 0; j < u.cells; j++) {
        u.sizes[j] = mmpde_larger(u.sizes[j], floor);
        u.shape_sizes[j] = mmpde_smaller(u.sizes[j], ceiling);
    }
    return magnitude;
}

static struct mmpde_magnitude size_scalar(const struct mmpde_system *system, int scalar,
                                          struct mmpde_magnitude magnitude) {
    const struct mmpde_unknown *scalars = system->scheme->model->scalars;
    double size = 0;
    for (int part = 0; part < part_count(scalars, scalar); part++) {
        size += fabs(system->uniforms.scalars[first_part(scalars, scalar) + part]);
    }
    magnitude = mmpde_follow_magnitude(magnitude, size, 0, false);
    system->scalar_sizes[scalar] = magnitude.now > 0 ? magnitude.now : 1;
    return magnitude;
}

/* ---- 2. A diverging derivative ---- */

/* All that matters happens within the feature that holds the most sharply curved cell. A cell's
 * bend is its departure from a straight line. */
MMPDE_INLINE void size_by_bends(const struct field_cells *u, double size_over_bend) {
    double sharpest = 0;
    double core_bend = 0;
    for (int j = 0; j < u->cells; j++) {
        const double bend = departure(u->series, u->stride, 2, j);
        const double curvature = bend * u->inverse_widths[j] * u->inverse_widths[j];
        core_bend = curvature > sharpest ? bend : core_bend;
        sharpest = mmpde_larger(sharpest, curvature);
    }
    for (int j = 0; j < u->cells; j++) {
        const double bend = mmpde_larger(departure(u->series, u->stride, 2, j), core_bend);
        const double local = mmpde_larger(size_over_bend * bend, LEAST_BEND * u->sizes[j]);
        u->shape_sizes[j] = mmpde_smaller(u->shape_sizes[j], local);
        u->sizes[j] = mmpde_smaller(u->sizes[j], mmpde_larger(local, fabs(u->series[j])));
    }
}

/* ---- 3. Guards ---- */

/* An input may err by |q/q'| before a guard q reaches zero, and by 1/|q'| before exp(q) errs by a
 * factor. `least` is the share of its magnitude below which that does not take a size. */
MMPDE_INLINE void size_by_guard(const struct mmpde_system *system, int partial, bool exponent,
                                double least) {
    const struct mmpde_function *guards = system->guards.function;
    const struct mmpde_input *input = &guards->inputs[guards->partials[partial].input];
    const double *q = system->guards.values[guards->partials[partial].output];
    const double *slope = system->guards.partials[partial];
    if (input->kind == MMPDE_INPUT_SCALAR && !input->dt) {
        double *size = &system->scalar_sizes[input->index];
        const double floor = least * *size;
        for (int i = 0; i < system->guard_site.count; i++) {
            *size = fmin(*size, fmax(fabs((exponent ? 1 : q[i]) / slope[i]), floor));
        }
    } else if (input->kind == MMPDE_INPUT_FIELD && !input->dt && input->dx == 0) {
        const struct field_cells u = cells_of(system, input->index);
        double *restrict sizes = u.sizes;
        for (int l = 0; l <= system->scheme->points; l++, q += u.cells, slope += u.cells) {
            for (int j = 0; j < u.cells; j++) {
                const double room = fabs((exponent ? 1 : q[j]) / slope[j]);
                sizes[j] = mmpde_smaller(mmpde_larger(least * fabs(u.series[j]), room), sizes[j]);
            }
        }
    }
}

MMPDE_INLINE void size_by_guards(const struct mmpde_system *system, const bool *is_clear,
                                 double noise) {
    const struct mmpde_model *model = system->scheme->model;
    mmpde_site_evaluate(&system->guard_site);
    mmpde_site_evaluate_rates(&system->guard_site, system->g);
    mmpde_call_values(&system->guards, system->guard_site.count);
    mmpde_call_partials(&system->guards, system->guard_site.count);
    for (int p = 0; p < model->guards.partial_count; p++) {
        const int guard = model->guards.partials[p].output;
        const bool exponent = model->guard_kinds[guard] == MMPDE_GUARD_EXPONENT;
        if (exponent || is_clear[guard]) {
            size_by_guard(system, p, exponent, exponent ? LEAST_EXPONENT_SIZE : noise);
        }
    }
}

/* ---- 4. Rate pairs ---- */

/* A ripple in a wave's rate matters only as much as the ripple that it makes in the wave, which is
 * the smaller the higher its frequency. This is the norm of the wave's energy. */
MMPDE_INLINE void size_by_energy(const struct field_cells *rate, const struct field_cells *u,
                                 double gain, int order) {
    for (int j = 0; j < u->cells; j++) {
        const double frequency =
            gain * u->inverse_widths[j] * (order == 4 ? u->inverse_widths[j] : 1);
        const double size = frequency * mmpde_smaller(u->sizes[j], u->shape_sizes[j]);
        rate->sizes[j] = mmpde_larger(rate->sizes[j], size);
        rate->shape_sizes[j] = mmpde_larger(rate->shape_sizes[j], size);
    }
}

/* ---- 5. Rounding, and the errors ---- */

MMPDE_INLINE void size_by_rounding(const struct field_cells *u, double step_tol) {
    for (int j = 0; j < u->cells; j++) {
        const double least = (ROUNDING * fabs(u->series[j]) + DBL_MIN) * (1 / step_tol);
        u->sizes[j] = mmpde_larger(u->sizes[j], least);
        u->shape_sizes[j] = mmpde_larger(mmpde_smaller(u->shape_sizes[j], u->sizes[j]), least);
    }
}

/* The last coefficient may vanish by symmetry, so the one before it counts too. */
MMPDE_INLINE void add_truncation(const struct field_cells *u, double decay, double factor,
                                 double *restrict errors) {
    const double *last = u->series + (u->terms - 1) * u->stride;
    for (int j = 0; j < u->cells; j++) {
        const double tail = mmpde_larger(fabs(last[j]), decay * fabs(last[j - u->stride]));
        errors[j] = mmpde_larger(errors[j], factor * (tail / u->shape_sizes[j]));
    }
}

/* What is left of the run amplifies an error near an unstable value by exp(rate time_to_end). */
static void add_instability(const struct field_cells *u,
                            const struct mmpde_instability *instability, double magnitude,
                            double space_tol, double time_to_end, double *errors) {
    const double harmful =
        fmax(magnitude * space_tol * fmax(exp(-instability->rate * time_to_end), FAINTEST),
             ROUNDING * fabs(instability->value));
    for (int j = 0; j < u->cells; j++) {
        if (fabs(u->series[j] - instability->value) < NEAR_UNSTABLE * magnitude) {
            const double harm = departure(u->series, u->stride, 1, j) / harmful;
            errors[j] = fmax(errors[j], mmpde_unstable_error(u->widths[j] / instability->length,
                                                             harm, u->terms));
        }
    }
}

MMPDE_INLINE void find_sizes(struct mmpde_error_control *control, const struct mmpde_system *system,
                             bool near_singularity, double step_tol) {
    const struct mmpde_model *model = system->scheme->model;
    const double tightest = control->tolerances.step;
    for (int f = 0; f < model->field_count; f++) {
        const struct field_cells u = cells_of(system, f);
        control->measured[f] = size_field(system, f, control->magnitudes[f], near_singularity);
        if (near_singularity && mmpde_stays_bounded(&control->measured[f])) {
            size_by_bends(&u, mmpde_size_over_bend(&control->tolerances, step_tol));
        }
    }
    for (int i = 0, k = model->field_count; i < model->scalar_count; i++, k++) {
        control->measured[k] = size_scalar(system, i, control->magnitudes[k]);
    }
    if (model->guards.output_count > 0) {
        size_by_guards(system, control->guard_is_clear, ROUNDING / tightest);
    }
    for (int f = 0; f < model->field_count; f++) {
        const struct field_cells u = cells_of(system, f);
        const int carrier = model->forms[f].rate_of;
        if (control->rate_gains[f] > 0 && control->measured[carrier].now > 0) {
            const struct field_cells displacement = cells_of(system, carrier);
            size_by_energy(&u, &displacement, control->rate_gains[f], model->forms[f].order);
        }
        size_by_rounding(&u, tightest);
    }
}

MMPDE_VECTORISED double mmpde_measure_errors(struct mmpde_error_control *control,
                                             struct mmpde_system *system,
                                             const struct mmpde_discretisation *d) {
    const struct mmpde_tolerances *tolerances = &control->tolerances;
    mmpde_system_place(system, &d->state);
    mmpde_spline_series(&system->spline, system->spline.coefficients, system->series);
    find_sizes(control, system, isfinite(d->scales.time_left), d->step_tol);
    if (system->moving) {
        mmpde_system_prepare_norm(system);
    }
    memset(system->errors, 0, (size_t)system->spline.cells * sizeof *system->errors);
    for (int f = 0; f < system->scheme->fields; f++) {
        const struct field_cells u = cells_of(system, f);
        add_truncation(&u, tolerances->decay, mmpde_error_factor(tolerances, d->step_tol),
                       system->errors);
        if (control->instabilities[f].rate > 0) {
            add_instability(&u, &control->instabilities[f], control->measured[f].now,
                            tolerances->space, d->task->end - d->state.t, system->errors);
        }
    }
    return largest_of(system->errors, system->spline.cells);
}
