/* A flux is interpolated at the k + 1 Lobatto points of each cell, and the interpolant is
 * differentiated at the k Gauss points, so that what leaves one cell enters the next. For k = 2
 * this is the conservative collocation of Chen, section 1.4. */
#include <math.h>
#include <string.h>

#include "methods/collocation/system/residual.h"

#include "core/simd.h"
#include "linear/product.h"
#include "methods/collocation/system/monitor.h"
#include "methods/collocation/system/reductions.h"

static const double HUGE_RATIO = 1e100; /* whose square is still in range */

static void interpolate_fluxes(const struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    for (int f = 0; f < system->scheme->fields; f++) {
        double *values = system->lobatto.jets[f].values[0];
        double *slopes = system->lift_slopes + f * system->lobatto.count;
        for (int i = 0; values && system->formulation->lifts[f] != 0 && i < system->lobatto.count;
             i++) {
            const double ratio = values[i] / system->formulation->lifts[f];
            const double lifted = fabs(ratio) < HUGE_RATIO ? sqrt(1 + ratio * ratio) : fabs(ratio);
            slopes[i] = ratio / lifted;
            values[i] = lifted * system->formulation->lifts[f];
        }
    }
    mmpde_call_values(&system->fluxes, system->lobatto.count);
    for (int i = 0; i < system->fluxes.function->output_count; i++) {
        for (int dx = 0; dx < 2; dx++) {
            if (!system->gauss.fluxes[dx]) {
                continue;
            }
            mmpde_apply_matrix(&(struct mmpde_matrix_job){
                .matrix = system->scheme->lobatto_to_gauss[dx][0],
                .rows = system->scheme->points,
                .columns = system->scheme->points + 1,
                .pitch = MMPDE_MAX_POINTS + 1,
                .in = system->fluxes.values[i],
                .in_stride = spline->cells,
                .out = system->gauss.fluxes[dx] + i * (system->gauss.count + MMPDE_LANES),
                .out_stride = spline->cells,
                .length = spline->cells,
                .scale = dx ? spline->inverse_powers + spline->stride : NULL});
        }
    }
}

bool mmpde_system_load(struct mmpde_system *system, const struct mmpde_state *state) {
    if (!mmpde_system_place(system, state)) {
        return false;
    }
    system->monitor.sampled = false;
    mmpde_site_evaluate(&system->gauss);
    mmpde_site_evaluate(&system->lobatto);
    mmpde_system_reduce(system);
    return true;
}

/* The inputs that depend on g, directly or through a rate. */
static void evaluate_with_rates(struct mmpde_system *system, double g) {
    const struct mmpde_spline *spline = &system->spline;
    system->g = g;
    for (int i = 0; i < system->scheme->model->scalar_count; i++) {
        system->uniforms.scalar_rates[i] = spline->yp[spline->scalars + i] / g;
    }
    mmpde_site_evaluate_rates(&system->gauss, g);
    mmpde_site_evaluate_rates(&system->lobatto, g);
    if (system->reduces_rates) {
        mmpde_system_reduce(system);
    }
    if (system->formulation->use_fluxes) {
        interpolate_fluxes(system);
    }
    if (system->moving) {
        mmpde_monitor_apply(system);
    }
}

bool mmpde_system_evaluate(struct mmpde_system *system, const struct mmpde_state *state) {
    const bool loaded = mmpde_system_load(system, state);
    if (loaded) {
        evaluate_with_rates(system, state->g);
    }
    return loaded;
}

void mmpde_system_look_ahead(struct mmpde_system *system, const struct mmpde_state *state,
                             double step) {
    struct mmpde_state later = *state;
    later.t += step * state->g;
    later.y = system->ahead;
    for (int i = 0; i < system->spline.size; i++) {
        later.y[i] = state->y[i] + step * state->yp[i];
    }
    mmpde_system_evaluate(system, &later);
}

MMPDE_INLINE void field_rows(const struct mmpde_system *system, double *r) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const int cells = spline->cells;
    mmpde_call_values(&system->equations, system->gauss.count);
    for (int f = 0; f < scheme->fields; f++) {
        const double factor = mmpde_system_row_factor(system, &scheme->model->fields[f]);
        const double viscosity = factor * system->formulation->viscosity[f];
        for (int q = 0; q < scheme->points; q++) {
            const double *values = system->equations.values[f] + q * cells;
            double *restrict rows = r + mmpde_spline_slot(spline, f, q);
            for (int j = 0; j < cells; j++) {
                rows[j] = factor * values[j];
            }
            for (int j = 0; viscosity != 0 && j < cells; j++) {
                rows[j] += viscosity * system->gauss.jets[f].values[2][q * cells + j];
            }
        }
        for (int d = 0; scheme->periodic && d < mmpde_field_nodal(scheme, f); d++) {
            const int slot = mmpde_spline_slot(spline, f, d);
            r[slot + cells] = spline->y[slot + cells] - spline->y[slot];
        }
    }
}

MMPDE_INLINE void mesh_rows(const struct mmpde_system *system, double *restrict r) {
    const struct mmpde_spline *spline = &system->spline;
    const double *speeds = spline->yp + spline->shifts;
    const double *growths = spline->yp + spline->widths;
    for (int j = 0; j < spline->cells; j++) {
        r[spline->shifts + j] = growths[j] - (speeds[j + 1] - speeds[j]);
    }
    mmpde_mesh_equation_rows(&system->mesh, spline->y + spline->widths, growths,
                             r + spline->widths);
}

static double end_position_row(const struct mmpde_system *system, int side) {
    const struct mmpde_spline *spline = &system->spline;
    const int node = side == MMPDE_LEFT ? 0 : spline->cells;
    if (system->scheme->ends_move) {
        return spline->y[spline->shifts + node] -
               (system->domain.values[side][0] - spline->origins[node]);
    }
    return spline->yp[spline->shifts + node] - system->motion.drift * system->g;
}

/* At each end: its position, the conditions, the closures. */
static void end_rows(const struct mmpde_system *system, double *rows) {
    const struct mmpde_model *model = system->scheme->model;
    if (system->scheme->ends_move) {
        mmpde_call_values(&system->domain, 1);
    }
    for (int side = 0; side < 2; side++) {
        const struct mmpde_boundary *boundary = &system->boundaries[side];
        const struct mmpde_end *end = &model->ends[side];
        *rows++ = system->moving ? end_position_row(system, side) : 0;
        mmpde_site_evaluate(&boundary->end);
        mmpde_site_evaluate_rates(&boundary->end, system->g);
        mmpde_call_values(&boundary->conditions, 1);
        for (int i = 0; i < end->conditions.output_count; i++) {
            *rows++ = boundary->conditions.values[i][0];
        }
        if (end->closure_count > 0) {
            mmpde_site_evaluate(&boundary->inset);
            mmpde_site_evaluate_rates(&boundary->inset, system->g);
            mmpde_call_values(&boundary->closures, 1);
        }
        for (int i = 0; i < end->closure_count; i++) {
            const int f = end->closures[i];
            *rows++ = mmpde_system_row_factor(system, &model->fields[f]) *
                      boundary->closures.values[f][0];
        }
    }
}

MMPDE_VECTORISED bool mmpde_system_residual(struct mmpde_system *system, double g, double *r) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_model *model = system->scheme->model;
    evaluate_with_rates(system, g);
    memset(r, 0, (size_t)spline->size * sizeof *r);
    field_rows(system, r);
    if (system->moving) {
        mesh_rows(system, r);
    }
    mmpde_call_values(&system->odes, 1);
    for (int i = 0; i < model->scalar_count; i++) {
        r[spline->scalars + i] =
            mmpde_system_row_factor(system, &model->scalars[i]) * system->odes.values[i][0];
    }
    end_rows(system, r + spline->end_rows);

    int undefined = 0;
    for (int i = 0; i < spline->size; i++) {
        undefined |= !(fabs(r[i]) < INFINITY);
    }
    return !undefined;
}
