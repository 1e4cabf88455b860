/* Every unknown is weighted by what an error in it does to the fields nearby, against their local
 * size. So a node's position counts where the solution is steep, and a width hardly at all. */
#include "methods/collocation/weights.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "methods/collocation/knob.h"
#include "methods/collocation/system.h"

/* out[node] = the smaller of the values in the cells beside it. */
MMPDE_INLINE void least_beside(const struct mmpde_spline *spline, const double *cells,
                               double *restrict out) {
    const int n = spline->cells;
    for (int j = 1; j < n; j++) {
        out[j] = mmpde_smaller(cells[j - 1], cells[j]);
    }
    out[0] = mmpde_smaller(cells[mmpde_spline_cell_beside(spline, 0, -1)], cells[0]);
    out[n] = mmpde_smaller(cells[n - 1], cells[mmpde_spline_cell_beside(spline, n, 1)]);
}

/* The nodes' widths stand in w's array for the cells' widths while this runs. */
MMPDE_INLINE void weigh_field(const struct mmpde_system *system, int field, const double *y,
                              double *w) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_basis *basis = mmpde_field_basis(system->scheme, field);
    const double tol = system->step_tol;
    const int cells = spline->cells;
    const int stride = spline->stride;
    /* A small ripple has large coefficients that all but cancel, the more so the higher the degree. */
    const double shape_tol = tol * knob("SHAPE", 0.1) * basis->terms * basis->terms;
    const double *shape_sizes = system->shape_sizes + field * stride;
    const double *node_widths = w + spline->widths;
    const double *slopes = y + mmpde_spline_slot(spline, field, 1);
    double *restrict out = w + mmpde_spline_slot(spline, field, 0);
    double *restrict positions = w + spline->shifts;

    least_beside(spline, system->sizes + field * stride, out);
    least_beside(spline, shape_sizes, out + stride);
    for (int j = 0; j <= cells; j++) {
        out[j] = 1 / (tol * out[j]);
        out[stride + j] = basis->reach[1] * node_widths[j] / (shape_tol * out[stride + j]);
        positions[j] = mmpde_larger(positions[j], fabs(slopes[j]) * out[j]);
    }
    for (int d = 2; d < basis->nodal; d++) {
        const double ratio = basis->reach[d] / basis->reach[d - 1];
        for (int j = 0; j <= cells; j++) {
            out[d * stride + j] = ratio * node_widths[j] * out[(d - 1) * stride + j];
        }
    }
    for (int slot = basis->nodal; slot < system->scheme->points; slot++) {
        for (int j = 0; j < cells; j++) {
            out[slot * stride + j] =
                slot == basis->nodal ? 1 / (shape_tol * shape_sizes[j]) : out[(slot - 1) * stride + j];
        }
    }
}

MMPDE_VECTORISED void mmpde_system_weights(void *context, const double *y, double *w) {
    const struct mmpde_system *system = context;
    const struct mmpde_spline *spline = &system->spline;
    const double tol = system->step_tol;
    const int cells = spline->cells;
    memset(w, 0, (size_t)spline->size * sizeof *w);
    least_beside(spline, y + spline->widths, w + spline->widths);
    for (int f = 0; f < system->scheme->fields; f++) {
        weigh_field(system, f, y, w);
    }
    const double width_tol = fmin(knob("WIDTH", 100) * tol, 1e-3);
    const double position_weight = knob("POS", 1);
    for (int j = 0; j < cells; j++) {
        /* No more is asked of a displacement than its digits can give. */
        const double most = 0.01 / (DBL_EPSILON * fabs(y[spline->shifts + j]) + DBL_MIN);
        w[spline->shifts + j] = mmpde_smaller(position_weight * w[spline->shifts + j], most);
        w[spline->widths + j] = 1 / (width_tol * y[spline->widths + j]);
    }
    w[spline->shifts + cells] = 0;
    w[spline->widths + cells] = 0;
    const double span = system->clock.g * system->clock.pace;
    w[spline->time] = 1 / (tol * span + 1e3 * DBL_EPSILON * y[spline->time]);
    for (int i = 0; i < system->scheme->model->scalar_count; i++) {
        w[spline->scalars + i] = 1 / (tol * system->scalar_sizes[i]);
    }
}
