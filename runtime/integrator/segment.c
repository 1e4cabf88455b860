/* Adds the time's row to each of the discretisation's operations. The Jacobian leaves out how F
 * depends on t, and how g depends on y: both are of the order of one step's change, and leaving
 * them out keeps the time's row apart from the rest. */
#include "integrator/segment.h"

#include "core/simd.h"
#include "linear/vector.h"

#include <complex.h>
#include <float.h>

/* The time is a sum of many steps, and cannot be held closer than their rounding. */
static const double TIME_ROUNDING = 1e3 * DBL_EPSILON;

int mmpde_segment_size(const struct mmpde_discretisation *d) {
    return mmpde_whole_lanes(d->size + 1);
}

double mmpde_segment_t(const struct mmpde_segment *segment, double time) {
    return (segment->discretisation->task->start + segment->age) + (segment->age_low + time);
}

struct mmpde_state mmpde_segment_state(const struct mmpde_segment *segment, const double *y,
                                       const double *yp) {
    const int n = segment->discretisation->size;
    const double t = mmpde_segment_t(segment, y[n]);
    return (struct mmpde_state){
        .t = mmpde_smaller(mmpde_larger(t, segment->earliest), segment->latest),
        .age = segment->age + (segment->age_low + y[n]),
        .g = yp[n],
        .y = (double *)y,
        .yp = (double *)yp};
}

/* Compensated summation: age_low takes what rounding drops from age. */
void mmpde_segment_advance(struct mmpde_segment *segment, double time) {
    const double added = segment->age_low + time;
    const double age = segment->age + added;
    segment->age_low =
        segment->age > added ? (segment->age - age) + added : (added - age) + segment->age;
    segment->age = age;
}

/* Sets the time's entry, and clears the padding after it. */
static void set_time(const struct mmpde_discretisation *d, double *vector, double value) {
    for (int i = d->size; i < mmpde_segment_size(d); i++) {
        vector[i] = i == d->size ? value : 0;
    }
}

static bool residual(void *context, double s, const double *y, const double *yp, double *r) {
    const struct mmpde_segment *segment = context;
    struct mmpde_discretisation *d = segment->discretisation;
    const struct mmpde_state state = mmpde_segment_state(segment, y, yp);
    if (!d->kind->load(d, &state)) {
        return false;
    }
    const double g = mmpde_clock_read(&segment->clock, d, s, y[d->size]);
    set_time(d, r, state.g - g);
    return g > 0 && g < INFINITY && d->kind->residual(d, g, r);
}

static bool factor(void *context, double cj) {
    struct mmpde_segment *segment = context;
    segment->cj = cj;
    return segment->discretisation->kind->factor(segment->discretisation, cj);
}

static void solve(void *context, double *b) {
    const struct mmpde_segment *segment = context;
    struct mmpde_discretisation *d = segment->discretisation;
    d->kind->solve(d, b);
    set_time(d, b, b[d->size] / segment->cj);
}

static bool factor_pair(void *context, double real, double imaginary) {
    struct mmpde_segment *segment = context;
    segment->pair_cj[0] = real;
    segment->pair_cj[1] = imaginary;
    return segment->discretisation->kind->factor_pair(segment->discretisation, real, imaginary);
}

static void solve_pair(void *context, double *real, double *imaginary) {
    const struct mmpde_segment *segment = context;
    struct mmpde_discretisation *d = segment->discretisation;
    const double complex time =
        (real[d->size] + I * imaginary[d->size]) / (segment->pair_cj[0] + I * segment->pair_cj[1]);
    d->kind->solve_pair(d, real, imaginary);
    set_time(d, real, creal(time));
    set_time(d, imaginary, cimag(time));
}

static void weights(void *context, const double *y, double *w) {
    struct mmpde_discretisation *d = ((const struct mmpde_segment *)context)->discretisation;
    d->kind->weights(d, y, w);
    set_time(d, w, 1 / (d->step_tol * d->scales.change + TIME_ROUNDING * y[d->size]));
}

static double norm(void *context, const double *e, const double *w) {
    struct mmpde_discretisation *d = ((const struct mmpde_segment *)context)->discretisation;
    return mmpde_larger(d->kind->norm(d, e, w), mmpde_weighted_norm(e + d->size, w + d->size, 1));
}

struct mmpde_dae mmpde_segment_dae(struct mmpde_segment *segment) {
    const struct mmpde_discretisation *d = segment->discretisation;
    return (struct mmpde_dae){.size = mmpde_segment_size(d),
                              .context = segment,
                              .residual = residual,
                              .factor = factor,
                              .solve = solve,
                              .weights = weights,
                              .norm = d->kind->norm ? norm : NULL,
                              .factor_pair = factor_pair,
                              .solve_pair = solve_pair,
                              .tol = d->step_tol};
}
