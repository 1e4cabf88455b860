/* Every unknown is weighted by what an error in it does to the fields nearby, against their local
 * size. A node that is misplaced, but carries the right values for where it is, is no error: so the
 * norm is of the error at fixed x, and the mesh itself is held only loosely. */
#include "methods/collocation/system/weights.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "linear/product.h"
#include "linear/vector.h"

/* A field without a time derivative gathers no error from step to step, and may well be a
 * derivative of another, with that much more noise. */
static const double CONSTRAINED_SLACK = 100;
/* Slopes and bubbles may err by this times the square of the number of terms times tol, since a
 * small ripple has large coefficients that all but cancel. */
static const double SHAPE_SLACK = 0.1;
/* The mesh may err by this times sqrt(tol), since its errors enter the fields' at second order. */
static const double MESH_SLACK = 0.3;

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

MMPDE_INLINE void weigh_field(const struct mmpde_system *system, int field, double step_tol,
                              const double *node_widths, double *w) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_basis *basis = mmpde_field_basis(system->scheme, field);
    const double tol =
        step_tol * (system->scheme->model->fields[field].evolves ? 1 : CONSTRAINED_SLACK);
    const int cells = spline->cells;
    const int stride = spline->stride;
    const double shape_tol = tol * SHAPE_SLACK * basis->terms * basis->terms;
    const double *shape_sizes = system->shape_sizes + field * stride;

    double *restrict out = w + mmpde_spline_slot(spline, field, 0);

    least_beside(spline, system->sizes + field * stride, out);
    least_beside(spline, shape_sizes, out + stride);
    for (int j = 0; j <= cells; j++) {
        out[j] = 1 / (tol * out[j]);
        out[stride + j] = basis->heights[1] * node_widths[j] / (shape_tol * out[stride + j]);
    }
    for (int d = 2; d < basis->nodal; d++) {
        const double ratio = basis->heights[d] / basis->heights[d - 1];
        for (int j = 0; j <= cells; j++) {
            out[d * stride + j] = ratio * node_widths[j] * out[(d - 1) * stride + j];
        }
    }
    for (int slot = basis->nodal; slot < system->scheme->points; slot++) {
        for (int j = 0; j < cells; j++) {
            out[slot * stride + j] = slot == basis->nodal ? 1 / (shape_tol * shape_sizes[j])
                                                          : out[(slot - 1) * stride + j];
        }
    }
}

MMPDE_VECTORISED void mmpde_system_weights(const struct mmpde_system *system, double tol,
                                           const double *y, double *w) {
    const struct mmpde_spline *spline = &system->spline;
    memset(w, 0, (size_t)spline->size * sizeof *w);
    least_beside(spline, y + spline->widths, system->node_widths);
    for (int f = 0; f < system->scheme->fields; f++) {
        weigh_field(system, f, tol, system->node_widths, w);
    }
    const double mesh_tol = MESH_SLACK * sqrt(tol);
    for (int j = 0; j < spline->cells; j++) {
        w[spline->shifts + j] = 1 / (mesh_tol * system->node_widths[j]);
        w[spline->widths + j] = 1 / (mesh_tol * y[spline->widths + j]);
    }
    for (int i = 0; i < system->scheme->model->scalar_count; i++) {
        w[spline->scalars + i] = 1 / (tol * system->scalar_sizes[i]);
    }
}

static void apply(const struct mmpde_spline *spline, int field, const double *matrix, int rows,
                  int power, double *out) {
    mmpde_apply_matrix(
        &(struct mmpde_matrix_job){.matrix = matrix,
                                   .rows = rows,
                                   .columns = mmpde_field_basis(spline->scheme, field)->terms,
                                   .pitch = MMPDE_MAX_TERMS,
                                   .in = spline->coefficients + mmpde_spline_term(spline, field, 0),
                                   .in_stride = spline->stride,
                                   .out = out,
                                   .out_stride = spline->stride,
                                   .length = spline->cells,
                                   .scale = spline->inverse_powers + power * spline->stride});
}

void mmpde_system_prepare_norm(struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    for (int f = 0; f < system->scheme->fields; f++) {
        const struct mmpde_basis *basis = mmpde_field_basis(system->scheme, f);
        const int m = basis->nodal;
        const int bubbles = mmpde_spline_slot(spline, f, m);
        double *highest = system->by_shift + mmpde_spline_slot(spline, f, m - 1);
        memcpy(system->by_shift + mmpde_spline_slot(spline, f, 0),
               spline->y + mmpde_spline_slot(spline, f, 1),
               (size_t)((m - 1) * spline->stride) * sizeof(double));
        apply(spline, f, basis->shift[m - 1], 1, m, highest);
        highest[spline->cells] = system->scheme->periodic ? highest[0] : 0;
        apply(spline, f, basis->shift[2 * m], system->scheme->points - m, 1,
              system->by_shift + bubbles);
        apply(spline, f, basis->stretch[2 * m], system->scheme->points - m, 1,
              system->by_stretch + bubbles);
    }
}

MMPDE_VECTORISED double mmpde_system_norm(const struct mmpde_system *system, const double *e,
                                          const double *w) {
    const struct mmpde_spline *spline = &system->spline;
    if (!system->moving) {
        return mmpde_weighted_norm(e, w, spline->size);
    }
    const int stride = spline->stride;
    double *restrict fixed = system->fixed_errors;
    for (int j = 0; j < stride; j += MMPDE_LANES) {
        const mmpde_lanes shift = MMPDE_LANES_AT(e + spline->shifts + j);
        const mmpde_lanes stretch = MMPDE_LANES_AT(e + spline->widths + j);
        for (int i = j; i < spline->shifts; i += stride) {
            MMPDE_LANES_AT(fixed + i) = MMPDE_LANES_AT(e + i) -
                                        shift * MMPDE_LANES_AT(system->by_shift + i) -
                                        stretch * MMPDE_LANES_AT(system->by_stretch + i);
        }
    }
    const int rest = spline->shifts;
    return mmpde_larger(mmpde_weighted_norm(fixed, w, rest),
                        mmpde_weighted_norm(e + rest, w + rest, spline->size - rest));
}
