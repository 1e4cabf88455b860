/* The nodes take the value and derivatives of the source, and the bubbles then match its lowest
 * moments in each cell, so that its mass is kept. */
#include "methods/collocation/space/transfer.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "solution/legendre.h"

static const double ROUNDING = 100 * DBL_EPSILON; /* of a coefficient, over the mean */

void mmpde_transfer_series(const struct mmpde_spline *spline, const double *samples, int cell,
                           double *series) {
    const struct mmpde_gauss_scheme *scheme = spline->scheme;
    for (int n = 0; n < scheme->terms; n++) {
        /* Less the first sample, so that a constant is fitted exactly. */
        series[n] = n == 0 ? samples[cell] : 0;
        for (int q = 1; q < scheme->terms; q++) {
            series[n] +=
                scheme->sample_series[n][q] * (samples[q * spline->cells + cell] - samples[cell]);
        }
    }
}

static double derivative(const double *series, int stride, int terms, int d, double theta,
                         double h) {
    double p[MMPDE_MAX_TERMS];
    mmpde_legendre(terms, d, 2 * theta - 1, p);
    double value = 0;
    for (int n = terms - 1; n >= d; n--) {
        value += p[n] * series[n * stride];
    }
    for (int i = 0; i < d; i++) {
        value *= 2 / h;
    }
    return value;
}

static void fit_bubbles(const struct mmpde_spline *spline, int field, const double *samples,
                        double *y) {
    const struct mmpde_basis *basis = mmpde_field_basis(spline->scheme, field);
    const int m = basis->nodal;
    for (int j = 0; j < spline->cells; j++) {
        double *u = y + mmpde_spline_slot(spline, field, 0) + j;
        double series[MMPDE_MAX_TERMS];
        double c[MMPDE_MAX_TERMS];
        double power = 1;
        for (int d = 0; d < m; d++) {
            c[d] = power * u[d * spline->stride];
            c[m + d] = d == 0 ? u[1] - u[0] : power * u[d * spline->stride + 1];
            power *= y[spline->widths + j];
        }
        mmpde_transfer_series(spline, samples, j, series);
        mmpde_basis_fit_bubbles(basis, series, c);
        for (int slot = m; slot < spline->scheme->points; slot++) {
            u[slot * spline->stride] = c[m + slot];
        }
    }
}

void mmpde_transfer_fit(const struct mmpde_spline *spline, int field, const double *samples,
                        double *y) {
    const int terms = spline->scheme->terms;
    for (int node = 0; node <= spline->cells; node++) {
        /* A node takes a mean of the two cells' fits, with more weight on the smoother. */
        double series[2][MMPDE_MAX_TERMS] = {{0}};
        double roughness[2];
        int cells[2];
        for (int side = 0; side < 2; side++) {
            cells[side] = mmpde_spline_cell_beside(spline, node, 2 * side - 1);
            mmpde_transfer_series(spline, samples, cells[side], series[side]);
            roughness[side] = fabs(series[side][terms - 1]) + fabs(series[side][terms - 2]) +
                              ROUNDING * fabs(series[side][0]) + DBL_MIN;
        }
        double share = roughness[0] / (roughness[0] + roughness[1]);
        if (!spline->scheme->periodic && (node == 0 || node == spline->cells)) {
            share = node == 0;
        }
        const double *widths = y + spline->widths;
        for (int d = 0; d < mmpde_field_nodal(spline->scheme, field); d++) {
            const double before = derivative(series[0], 1, terms, d, 1, widths[cells[0]]);
            const double after = derivative(series[1], 1, terms, d, 0, widths[cells[1]]);
            y[mmpde_spline_slot(spline, field, d) + node] =
                share < 0.5 ? before + share * (after - before)
                            : after + (1 - share) * (before - after);
        }
    }
    fit_bubbles(spline, field, samples, y);
}

/* The old mesh and its state, the new mesh, and room to work in. */
struct interpolation {
    struct mmpde_spline *from;
    const struct mmpde_state *state;
    const struct mmpde_regrid *regrid;
    struct mmpde_spline *to;
    double *moved;   /* a state of `from` */
    double *series;  /* of that */
    double *samples; /* [field][sample][new cell] */
};

static void sample_cell(const struct interpolation *job, int cell, double width) {
    const struct mmpde_spline *old = job->from;
    const struct mmpde_gauss_scheme *scheme = old->scheme;
    const struct mmpde_regrid *regrid = job->regrid;
    const double *widths = old->y + old->widths;
    int j = regrid->cell[cell];
    double behind = regrid->theta[cell] * widths[j % old->cells]; /* from old node j to the new */
    for (int q = 0; q < scheme->terms; q++) {
        const double offset = scheme->sample_theta[q] * width;
        while (j < regrid->cell[cell + 1] && behind + offset > widths[j % old->cells]) {
            behind -= widths[j++ % old->cells];
        }
        double p[MMPDE_MAX_TERMS];
        mmpde_legendre(scheme->terms, 0, 2 * (behind + offset) / widths[j % old->cells] - 1, p);
        for (int f = 0; f < scheme->fields; f++) {
            const double *series = job->series + mmpde_spline_term(old, f, 0) + j % old->cells;
            double value = 0;
            for (int n = scheme->terms - 1; n >= 0; n--) {
                value += p[n] * series[n * old->stride];
            }
            job->samples[(f * scheme->terms + q) * regrid->cells + cell] = value;
        }
    }
}

/* Fills y, on the new mesh, with the old state moved on along its rates by `later` in s. */
static void interpolate(const struct interpolation *job, double later, double *y) {
    const struct mmpde_spline *old = job->from;
    const struct mmpde_spline *spline = job->to;
    const struct mmpde_gauss_scheme *scheme = old->scheme;
    const struct mmpde_regrid *regrid = job->regrid;
    for (int i = 0; i < old->size; i++) {
        job->moved[i] = job->state->y[i] + later * job->state->yp[i];
    }
    mmpde_spline_load(job->from, job->moved, job->state->yp);
    mmpde_spline_series(old, old->coefficients, job->series);
    mmpde_regrid_sum(regrid, old->y + old->widths, y + spline->widths);
    for (int i = 0; i < spline->cells; i++) {
        sample_cell(job, i, y[spline->widths + i]);
    }
    for (int f = 0; f < scheme->fields; f++) {
        for (int i = 0; i <= spline->cells; i++) {
            const int node = scheme->periodic && i == spline->cells ? 0 : i;
            const int j = regrid->cell[node] % old->cells;
            const double theta = regrid->theta[node];
            for (int d = 0; d < mmpde_field_nodal(scheme, f); d++) {
                y[mmpde_spline_slot(spline, f, d) + i] =
                    theta == 0 || theta == 1
                        ? old->y[mmpde_spline_slot(old, f, d) + j + (int)theta]
                        : derivative(job->series + mmpde_spline_term(old, f, 0) + j, old->stride,
                                     scheme->terms, d, theta, old->y[old->widths + j]);
            }
        }
        fit_bubbles(spline, f, job->samples + f * scheme->terms * spline->cells, y);
    }
}

/* Gives the new nodes their positions, and in yp their speeds. A ring is turned back by whole
 * periods, to start within its domain. */
static void place_nodes(const struct interpolation *job, const double *y, double *yp) {
    const struct mmpde_spline *old = job->from;
    const struct mmpde_regrid *regrid = job->regrid;
    struct mmpde_spline *spline = job->to;
    const double first = old->x[regrid->cell[0]];
    const double turns = mmpde_spline_wrap(old, first) - first;
    double *x = spline->x;
    int anchor = 0;
    for (int i = 0; i <= spline->cells; i++) {
        const int j = regrid->cell[i] % old->cells;
        const int node = regrid->theta[i] > 0.5;
        x[i] = old->x[j + node] + (regrid->theta[i] - node) * old->y[old->widths + j] +
               (turns + (regrid->cell[i] >= old->cells ? old->period : 0));
        anchor = fabs(x[i]) < fabs(x[anchor]) ? i : anchor;
        yp[spline->shifts + i] =
            old->yp[old->shifts + j] + regrid->theta[i] * old->yp[old->widths + j];
    }
    spline->period = old->period;
    spline->period_start = old->period_start;
    mmpde_spline_place(spline, y, anchor, x[anchor]);
    spline->origins[0] = x[0];
    spline->origins[spline->cells] = x[spline->cells];
}

/* The new nodes keep their places in the old cells, and so take on the old mesh's motion. */
bool mmpde_transfer_interpolate(struct mmpde_spline *from, const struct mmpde_state *state,
                                const struct mmpde_regrid *regrid, double instant,
                                struct mmpde_spline *to, double *y, double *yp) {
    const struct mmpde_gauss_scheme *scheme = to->scheme;
    struct mmpde_pool pool = {0};
    const struct interpolation job = {
        .from = from,
        .state = state,
        .regrid = regrid,
        .to = to,
        .moved = mmpde_pool_doubles(&pool, from->size),
        .series = mmpde_pool_doubles(&pool, mmpde_spline_term(from, scheme->fields, 0)),
        .samples = mmpde_pool_doubles(&pool, scheme->fields * scheme->terms * to->cells)};
    const bool has_room = !pool.failed;
    if (has_room) {
        interpolate(&job, instant, yp);
        interpolate(&job, -instant, y);
        for (int i = 0; i < to->shifts; i++) {
            yp[i] = (yp[i] - y[i]) / (2 * instant);
        }
        interpolate(&job, 0, y);
        mmpde_regrid_sum(regrid, state->yp + from->widths, yp + to->widths);
        place_nodes(&job, y, yp);
        for (int i = 0; i < scheme->model->scalar_count; i++) {
            y[to->scalars + i] = state->y[from->scalars + i];
            yp[to->scalars + i] = state->yp[from->scalars + i];
        }
    }
    mmpde_pool_release(&pool);
    return has_room;
}

void mmpde_transfer_copy(struct mmpde_spline *from, const struct mmpde_state *state,
                         struct mmpde_spline *to, double *y, double *yp) {
    mmpde_spline_load(from, state->y, state->yp);
    memcpy(y, state->y, (size_t)to->size * sizeof *y);
    memcpy(yp, state->yp, (size_t)to->size * sizeof *yp);
    memset(y + to->shifts, 0, (size_t)to->stride * sizeof *y);
    memcpy(to->origins, from->x, (size_t)(to->cells + 1) * sizeof *to->origins);
    to->anchor = from->anchor;
    to->period = from->period;
    to->period_start = from->period_start;
}
