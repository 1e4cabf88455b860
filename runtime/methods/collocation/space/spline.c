/* Turns a state into each cell's coefficients. */
#include "methods/collocation/space/spline.h"

#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "linear/product.h"

bool mmpde_spline_init(struct mmpde_spline *spline, const struct mmpde_gauss_scheme *scheme,
                       int cells, struct mmpde_pool *pool) {
    const struct mmpde_model *model = scheme->model;
    const int stride = mmpde_whole_lanes(cells + 1);
    *spline = (struct mmpde_spline){.scheme = scheme, .cells = cells, .stride = stride};
    spline->shifts = scheme->fields * scheme->points * stride;
    spline->widths = spline->shifts + stride;
    spline->scalars = spline->widths + stride;
    spline->end_rows = spline->scalars + model->scalar_count;
    spline->size = spline->end_rows;
    for (int side = 0; side < 2; side++) {
        spline->size +=
            1 + model->ends[side].conditions.output_count + model->ends[side].closure_count;
    }
    spline->size = mmpde_whole_lanes(spline->size);

    /* Loops over whole lanes may read a little past the last cell. */
    const int coefficients = scheme->fields * scheme->terms * stride + MMPDE_LANES;
    spline->origins = mmpde_pool_doubles(pool, stride);
    spline->x = mmpde_pool_doubles(pool, stride + MMPDE_LANES);
    spline->inverse_powers = mmpde_pool_doubles(pool, MMPDE_DERIVATIVES * stride + MMPDE_LANES);
    spline->stretch = mmpde_pool_doubles(pool, stride + MMPDE_LANES);
    spline->coefficients = mmpde_pool_doubles(pool, coefficients);
    spline->coefficient_rates = mmpde_pool_doubles(pool, coefficients);
    return !pool->failed;
}

static void sum_widths(const double *widths, int cells, int node, double at, double *x) {
    x[node] = at;
    double sum = 0;
    for (int j = node; j < cells; j++) {
        sum += widths[j];
        x[j + 1] = at + sum;
    }
    sum = 0;
    for (int j = node - 1; j >= 0; j--) {
        sum += widths[j];
        x[j] = at - sum;
    }
}

void mmpde_spline_choose_anchor(struct mmpde_spline *spline) {
    spline->anchor = 0;
    for (int j = 0; j <= spline->cells; j++) {
        if (fabs(spline->origins[j]) < fabs(spline->origins[spline->anchor])) {
            spline->anchor = j;
        }
    }
}

void mmpde_spline_place(struct mmpde_spline *spline, const double *y, int node, double x) {
    sum_widths(y + spline->widths, spline->cells, node, x, spline->origins);
    mmpde_spline_choose_anchor(spline);
}

MMPDE_INLINE void load_field(const struct mmpde_spline *spline, int field) {
    const int m = mmpde_field_nodal(spline->scheme, field);
    const int k = spline->scheme->points;
    const int stride = spline->stride;
    const double *u = spline->y + mmpde_spline_slot(spline, field, 0);
    const double *up = spline->yp + mmpde_spline_slot(spline, field, 0);
    double *c = spline->coefficients + mmpde_spline_term(spline, field, 0);
    double *cp = spline->coefficient_rates + mmpde_spline_term(spline, field, 0);
    for (int j = 0; j < spline->cells; j += MMPDE_LANES) {
        MMPDE_LANES_AT(c + j) = MMPDE_LANES_AT(u + j);
        MMPDE_LANES_AT(cp + j) = MMPDE_LANES_AT(up + j);
        MMPDE_LANES_AT(c + m * stride + j) = MMPDE_LANES_AT(u + j + 1) - MMPDE_LANES_AT(u + j);
        MMPDE_LANES_AT(cp + m * stride + j) = MMPDE_LANES_AT(up + j + 1) - MMPDE_LANES_AT(up + j);
        const mmpde_lanes h = MMPDE_LANES_AT(spline->y + spline->widths + j);
        mmpde_lanes power = h;
        for (int d = 1; d < m; d++) {
            const mmpde_lanes growth = (double)d * MMPDE_LANES_AT(spline->stretch + j);
            for (int side = 0; side < 2; side++) {
                const int from = d * stride + j + side;
                const int to = (side * m + d) * stride + j;
                const mmpde_lanes scaled = power * MMPDE_LANES_AT(u + from);
                MMPDE_LANES_AT(c + to) = scaled;
                MMPDE_LANES_AT(cp + to) = power * MMPDE_LANES_AT(up + from) + growth * scaled;
            }
            power *= h;
        }
    }
    const size_t bubbles = (size_t)((k - m) * stride) * sizeof *c;
    memcpy(c + 2 * m * stride, u + m * stride, bubbles);
    memcpy(cp + 2 * m * stride, up + m * stride, bubbles);
}

MMPDE_VECTORISED bool mmpde_spline_load(struct mmpde_spline *spline, const double *y,
                                        const double *yp) {
    const int cells = spline->cells;
    const double *widths = y + spline->widths;
    double *restrict inverse = spline->inverse_powers + spline->stride;
    double *restrict stretch = spline->stretch;
    spline->y = y;
    spline->yp = yp;
    int tangled = 0;
    for (int j = 0; j < cells; j++) {
        tangled |= !(widths[j] > 0);
        inverse[j] = 1 / widths[j];
        stretch[j] = yp[spline->widths + j] * inverse[j];
    }
    /* An integral, a point value or a monitor may read a higher derivative than any equation. */
    for (int j = 0; j < cells; j += MMPDE_LANES) {
        const mmpde_lanes first = MMPDE_LANES_AT(inverse + j);
        mmpde_lanes power = {1, 1, 1, 1};
        for (int d = 0; d < MMPDE_DERIVATIVES; d++) {
            MMPDE_LANES_AT(inverse + (d - 1) * spline->stride + j) = power;
            power *= first;
        }
    }
    sum_widths(widths, cells, spline->anchor,
               spline->origins[spline->anchor] + y[spline->shifts + spline->anchor], spline->x);
    if (spline->anchor > 0) {
        spline->x[0] = spline->origins[0] + y[spline->shifts];
    }
    spline->x[cells] = spline->origins[cells] + y[spline->shifts + cells];
    for (int f = 0; f < spline->scheme->fields; f++) {
        load_field(spline, f);
    }
    return !tangled;
}

void mmpde_spline_series(const struct mmpde_spline *spline, const double *coefficients,
                         double *series) {
    for (int f = 0; f < spline->scheme->fields; f++) {
        const struct mmpde_basis *basis = mmpde_field_basis(spline->scheme, f);
        const int first = mmpde_spline_term(spline, f, 0);
        mmpde_apply_matrix(&(struct mmpde_matrix_job){.matrix = basis->series[0],
                                                      .rows = basis->terms,
                                                      .columns = basis->terms,
                                                      .pitch = MMPDE_MAX_TERMS,
                                                      .in = coefficients + first,
                                                      .in_stride = spline->stride,
                                                      .out = series + first,
                                                      .out_stride = spline->stride,
                                                      .length = spline->cells});
    }
}

double mmpde_spline_wrap(const struct mmpde_spline *spline, double x) {
    return spline->scheme->periodic
               ? x - spline->period * floor((x - spline->period_start) / spline->period)
               : x;
}
