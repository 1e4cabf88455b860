/* Integrals use the collocation points themselves, so that what the equations conserve, they see
 * conserved. The other reductions put a probe at their place. */
#include "methods/collocation/system/reductions.h"

#include <math.h>

#include "solution/curve.h"

/* A point this share of the domain beyond an end is at that end, as far as x is known. */
static const double END_SLACK = 1e-9;

double mmpde_quadrature_weight(const struct mmpde_system *system, int cell, int point) {
    const struct mmpde_spline *spline = &system->spline;
    const double dimension = system->scheme->task->dimension;
    const double length = system->scheme->weights[point] * spline->y[spline->widths + cell];
    return dimension == 1
               ? length
               : length * pow(system->gauss.x[point * spline->cells + cell], dimension - 1);
}

static double integrate(const struct mmpde_system *system, const struct mmpde_call *operand) {
    mmpde_call_values(operand, system->gauss.count);
    double sum = 0;
    for (int q = 0; q < system->scheme->points; q++) {
        for (int j = 0; j < system->spline.cells; j++) {
            sum += mmpde_quadrature_weight(system, j, q) *
                   operand->values[0][q * system->spline.cells + j];
        }
    }
    return sum;
}

static double probe(const struct mmpde_system *system, struct mmpde_reducer *reducer, int cell,
                    double theta) {
    mmpde_site_place(&reducer->probe, cell, theta);
    mmpde_site_evaluate(&reducer->probe);
    mmpde_site_evaluate_rates(&reducer->probe, system->g);
    mmpde_call_values(&reducer->operand, 1);
    return reducer->operand.values[0][0];
}

static double value_at(const struct mmpde_system *system, struct mmpde_reducer *reducer) {
    const struct mmpde_spline *spline = &system->spline;
    mmpde_call_values(&reducer->position, 1);
    double x = reducer->position.values[0][0];
    if (system->scheme->periodic) {
        x -= spline->period * floor((x - spline->x[0]) / spline->period);
    }
    int cell = 0;
    while (cell < spline->cells - 1 && spline->x[cell + 1] <= x) {
        cell++;
    }
    const double theta = (x - spline->x[cell]) / spline->y[spline->widths + cell];
    const double slack = END_SLACK * mmpde_spline_length(spline);
    const bool inside = x >= spline->x[0] - slack && x <= spline->x[spline->cells] + slack;
    const double value = probe(system, reducer, cell, fmax(0, fmin(theta, 1)));
    return inside ? value : NAN;
}

/* The extreme of the polynomial through one cell's samples. */
static struct mmpde_extreme refine(const struct mmpde_system *system, const double *samples,
                                   int cell, int sign) {
    const int terms = system->scheme->points + 1;
    double series[MMPDE_MAX_TERMS] = {0};
    for (int n = 0; n < terms; n++) {
        for (int l = 0; l < terms; l++) {
            series[n] +=
                system->scheme->lobatto_series[n][l] * samples[l * system->spline.cells + cell];
        }
    }
    struct mmpde_extreme extreme =
        mmpde_curve_cell_extreme(&(struct mmpde_curve){1, terms, 1, series}, 0, sign);
    extreme.place.cell = cell;
    return extreme;
}

static double extreme_of(const struct mmpde_system *system, struct mmpde_reducer *reducer,
                         int sign) {
    const struct mmpde_spline *spline = &system->spline;
    mmpde_call_values(&reducer->search, system->lobatto.count);
    const double *samples = reducer->search.values[0];
    int best = spline->cells;
    for (int i = 0; i < system->lobatto.count; i++) {
        best = sign * samples[i] > sign * samples[best] ? i : best;
    }
    const int cell = best % spline->cells;
    const int point = best / spline->cells;
    struct mmpde_extreme found = refine(system, samples, cell, sign);
    if (point == 0 || point == system->scheme->points) {
        const int other = point == 0 ? mmpde_spline_cell_beside(spline, cell, -1)
                                     : mmpde_spline_cell_beside(spline, cell + 1, 1);
        const struct mmpde_extreme rival = refine(system, samples, other, sign);
        found = sign * rival.value > sign * found.value ? rival : found;
    }
    return probe(system, reducer, found.place.cell, (1 + found.place.z) / 2);
}

static double reduce(const struct mmpde_system *system, enum mmpde_reduction_kind kind,
                     struct mmpde_reducer *reducer) {
    switch (kind) {
    case MMPDE_REDUCTION_INTEGRAL:
        return integrate(system, &reducer->operand);
    case MMPDE_REDUCTION_MAX:
        return extreme_of(system, reducer, 1);
    case MMPDE_REDUCTION_MIN:
        return extreme_of(system, reducer, -1);
    case MMPDE_REDUCTION_AT:
        return value_at(system, reducer);
    case MMPDE_REDUCTION_AT_LEFT:
        return probe(system, reducer, 0, 0);
    default:
        return probe(system, reducer, system->spline.cells - 1, 1);
    }
}

void mmpde_system_reduce(struct mmpde_system *system) {
    const struct mmpde_model *model = system->scheme->model;
    for (int r = 0; r < model->reduction_count; r++) {
        if (system->formulation->needed[r]) {
            system->uniforms.reductions[r] =
                reduce(system, model->reductions[r].kind, &system->reducers[r]);
        }
    }
}
