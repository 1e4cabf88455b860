/* The nodes take the value and derivatives of the source, and the bubbles then match its lowest
 * moments in each cell, so that its mass is kept. */
#include "methods/collocation/transfer.h"

#include <float.h>
#include <math.h>

#include "solution/legendre.h"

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

void mmpde_transfer_fit(struct mmpde_system *system, int field, const double *samples) {
    const struct mmpde_spline *spline = &system->spline;
    const int terms = spline->scheme->terms;
    for (int node = 0; node <= spline->cells; node++) {
        /* Of the two cells' fits, the smoother is the more trusted. */
        double series[2][MMPDE_MAX_TERMS] = {{0}};
        double roughness[2];
        int cells[2];
        for (int side = 0; side < 2; side++) {
            cells[side] = mmpde_spline_cell_beside(spline, node, 2 * side - 1);
            mmpde_transfer_series(spline, samples, cells[side], series[side]);
            roughness[side] = fabs(series[side][terms - 1]) + fabs(series[side][terms - 2]) +
                              100 * DBL_EPSILON * fabs(series[side][0]) + DBL_MIN;
        }
        double share = roughness[0] / (roughness[0] + roughness[1]);
        if (!spline->scheme->periodic && (node == 0 || node == spline->cells)) {
            share = node == 0;
        }
        const double *widths = system->y + spline->widths;
        for (int d = 0; d < mmpde_field_nodal(spline->scheme, field); d++) {
            const double before = derivative(series[0], 1, terms, d, 1, widths[cells[0]]);
            const double after = derivative(series[1], 1, terms, d, 0, widths[cells[1]]);
            system->y[mmpde_spline_slot(spline, field, d) + node] =
                share < 0.5 ? before + share * (after - before)
                            : after + (1 - share) * (before - after);
        }
    }
    fit_bubbles(spline, field, samples, system->y);
}

/* samples is [field][sample][cell]. */
static void sample_cell(const struct mmpde_system *from, const struct mmpde_regrid *regrid,
                        int cell, double width, double *samples) {
    const struct mmpde_gauss_scheme *scheme = from->scheme;
    const struct mmpde_spline *old = &from->spline;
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
            const double *series = from->series + mmpde_spline_term(old, f, 0) + j % old->cells;
            double value = 0;
            for (int n = scheme->terms - 1; n >= 0; n--) {
                value += p[n] * series[n * old->stride];
            }
            samples[(f * scheme->terms + q) * regrid->cells + cell] = value;
        }
    }
}

/* Carries the state of `from` as it would be a little later, along its rates. */
static void carry(struct mmpde_system *from, const struct mmpde_regrid *regrid, double later,
                  const struct mmpde_spline *spline, double *samples, double *y) {
    const struct mmpde_gauss_scheme *scheme = from->scheme;
    const struct mmpde_spline *old = &from->spline;
    for (int i = 0; i < old->size; i++) {
        from->other_y[i] = from->y[i] + later * from->yp[i];
    }
    mmpde_spline_load(&from->spline, from->other_y, from->yp);
    mmpde_spline_series(old, old->coefficients, from->series);
    mmpde_regrid_sum(regrid, old->y + old->widths, y + spline->widths);
    for (int i = 0; i < spline->cells; i++) {
        sample_cell(from, regrid, i, y[spline->widths + i], samples);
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
                        : derivative(from->series + mmpde_spline_term(old, f, 0) + j, old->stride,
                                     scheme->terms, d, theta, old->y[old->widths + j]);
            }
        }
        fit_bubbles(spline, f, samples + f * scheme->terms * spline->cells, y);
    }
}

static void place_nodes(const struct mmpde_system *from, const struct mmpde_regrid *regrid,
                        struct mmpde_system *to) {
    const struct mmpde_spline *old = &from->spline;
    struct mmpde_spline *spline = &to->spline;
    const double first = old->x[regrid->cell[0]];
    const double turns = from->scheme->may_drift ? mmpde_spline_wrap(old, first) - first : 0;
    double *x = spline->x;
    int anchor = 0;
    for (int i = 0; i <= spline->cells; i++) {
        const int j = regrid->cell[i] % old->cells;
        const int node = regrid->theta[i] > 0.5;
        x[i] = old->x[j + node] + (regrid->theta[i] - node) * old->y[old->widths + j] +
               (turns + (regrid->cell[i] >= old->cells ? old->period : 0));
        anchor = fabs(x[i]) < fabs(x[anchor]) ? i : anchor;
        to->yp[spline->shifts + i] =
            from->yp[old->shifts + j] + regrid->theta[i] * from->yp[old->widths + j];
    }
    spline->period = old->period;
    spline->period_start = old->period_start;
    mmpde_spline_place(spline, to->y, anchor, x[anchor]);
    spline->origins[0] = x[0];
    spline->origins[spline->cells] = x[spline->cells];
}

bool mmpde_transfer_carry(struct mmpde_system *from, const struct mmpde_regrid *regrid,
                          struct mmpde_system *to, double step) {
    const struct mmpde_spline *spline = &to->spline;
    const struct mmpde_gauss_scheme *scheme = to->scheme;
    struct mmpde_pool pool = {0};
    double *samples = mmpde_pool_doubles(&pool, scheme->fields * scheme->terms * spline->cells);
    if (!samples) {
        return false;
    }
    /* The new nodes keep their places in the old cells, and so take on the old mesh's motion. */
    const double instant = 1e-3 * step;
    carry(from, regrid, instant, spline, samples, to->other_y);
    carry(from, regrid, -instant, spline, samples, to->other_yp);
    carry(from, regrid, 0, spline, samples, to->y);
    for (int i = 0; i < spline->shifts; i++) {
        to->yp[i] = (to->other_y[i] - to->other_yp[i]) / (2 * instant);
    }
    mmpde_regrid_sum(regrid, from->yp + from->spline.widths, to->yp + spline->widths);
    place_nodes(from, regrid, to);
    for (int i = 0; i < scheme->model->scalar_count; i++) {
        to->y[spline->scalars + i] = from->y[from->spline.scalars + i];
        to->yp[spline->scalars + i] = from->yp[from->spline.scalars + i];
    }
    mmpde_pool_release(&pool);
    return true;
}
