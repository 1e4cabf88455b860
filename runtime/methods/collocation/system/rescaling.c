/* Growth is taken relative to the first field's, which leaves its own rows and values alone. The
 * mesh has one factor throughout, so that a correction still keeps h = x[j+1] - x[j] exactly. */
#include "methods/collocation/system/rescaling.h"

#include <math.h>
#include <string.h>

#include "core/simd.h"

void mmpde_rescaling_record(struct mmpde_rescaling *factored, const struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    factored->core = -1;
    if (!system->moving || !system->motion.follows_peak || scheme->ends_move ||
        scheme->model->scalar_count > 0) {
        return;
    }
    factored->core = mmpde_system_narrowest(system);
    memcpy(factored->widths, spline->y + spline->widths, (size_t)spline->cells * sizeof(double));
    for (int f = 0; f < scheme->fields; f++) {
        factored->sizes[f] = system->sizes[f * spline->stride + factored->core];
    }
}

static double growth(const struct mmpde_rescaling *factored, const struct mmpde_system *system,
                     int field) {
    return system->sizes[field * system->spline.stride + factored->core] / factored->sizes[field];
}

static double narrowing(const struct mmpde_rescaling *factored, const struct mmpde_spline *spline) {
    return spline->y[spline->widths + factored->core] / factored->widths[factored->core];
}

MMPDE_INLINE void multiply(double *values, int count, double factor) {
    for (int i = 0; factor != 1 && i < count; i += MMPDE_LANES) {
        MMPDE_LANES_AT(values + i) *= factor;
    }
}

MMPDE_VECTORISED void mmpde_rescaling_rows(const struct mmpde_rescaling *factored,
                                           const struct mmpde_system *system, double *r) {
    const struct mmpde_spline *spline = &system->spline;
    if (factored->core < 0) {
        return;
    }
    const double first = growth(factored, system, 0);
    const double narrowed = narrowing(factored, spline);
    for (int f = 0; f < system->scheme->fields; f++) {
        const struct mmpde_unknown *field = &system->scheme->model->fields[f];
        const double stiffened = field->evolves ? 1 : pow(narrowed, field->order);
        multiply(r + mmpde_spline_slot(spline, f, 0), system->scheme->points * spline->stride,
                 stiffened * first / growth(factored, system, f));
    }
    multiply(r + spline->shifts, spline->stride, first / narrowed);
    multiply(r + spline->widths, spline->stride, first);
}

MMPDE_VECTORISED void mmpde_rescaling_unknowns(const struct mmpde_rescaling *factored,
                                               const struct mmpde_system *system, double *e) {
    const struct mmpde_spline *spline = &system->spline;
    if (factored->core < 0) {
        return;
    }
    const int last = spline->cells - 1;
    const double *now = spline->y + spline->widths;
    const double *before = factored->widths;
    const double first = growth(factored, system, 0);
    for (int f = 0; f < system->scheme->fields; f++) {
        double *u = e + mmpde_spline_slot(spline, f, 0);
        multiply(u, system->scheme->points * spline->stride, growth(factored, system, f) / first);
        /* A node's derivative of order d grows as the cells beside it narrow, d times over. */
        for (int times = 1; times < mmpde_field_nodal(system->scheme, f); times++) {
            for (int d = times; d < mmpde_field_nodal(system->scheme, f); d++) {
                double *restrict nodes = u + d * spline->stride;
                const bool ring = system->scheme->periodic;
                nodes[0] *= (before[0] + before[ring ? last : 0]) / (now[0] + now[ring ? last : 0]);
                nodes[last + 1] *=
                    (before[last] + before[ring ? 0 : last]) / (now[last] + now[ring ? 0 : last]);
                for (int j = 1; j <= last; j++) {
                    nodes[j] *= (before[j - 1] + before[j]) / (now[j - 1] + now[j]);
                }
            }
        }
    }
    multiply(e + spline->shifts, 2 * spline->stride, narrowing(factored, spline) / first);
}
