/* A cell's monitor is a root mean square, which stays smooth in time where a slope or a field
 * changes sign inside the cell. */
#include "methods/collocation/monitor.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "mesh/relaxation.h"

MMPDE_VECTORISED void mmpde_monitor_sample(struct mmpde_system *system) {
    const struct mmpde_steering *steering = &system->steering;
    const int cells = system->spline.cells;
    const int points = system->scheme->points;
    const int parts = steering->by_kernel ? 1 : system->scheme->fields;
    if (steering->by_kernel) {
        mmpde_call_values(&system->monitor, system->gauss.count);
    }
    /* The first pass finds each cell's size, by which the second keeps its squares in range. */
    double *restrict squares = steering->raw;
    double *restrict sizes = steering->raw + system->spline.stride;
    for (int j = 0; j < cells; j++) {
        squares[j] = 0;
        sizes[j] = DBL_MIN;
    }
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < parts * points; i++) {
            const int part = i / points;
            const double gain =
                steering->by_kernel ? steering->gain : steering->gain * steering->field_gains[part];
            const double *values = (steering->by_kernel ? system->monitor.values[0]
                                                        : system->gauss.jets[part].values[1]) +
                                   i % points * cells;
            const double weight = system->scheme->weights[i % points];
            for (int j = 0; pass == 0 && j < cells; j++) {
                sizes[j] += fabs(gain * values[j]);
            }
            for (int j = 0; pass == 1 && j < cells; j++) {
                const double ratio = gain * values[j] * sizes[j];
                squares[j] += weight * ratio * ratio;
            }
        }
        for (int j = 0; j < cells; j++) {
            sizes[j] = 1 / sizes[j];
        }
    }
    for (int j = 0; j < cells; j++) {
        squares[j] = sizes[j] * sqrt(squares[j]);
    }
}

double mmpde_monitor_norm(const struct mmpde_system *system) {
    double sum = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        const double raw = mmpde_larger(system->steering.raw[j], 1e-20);
        sum += (raw * raw) * (raw * raw);
    }
    return sqrt(sqrt(sum));
}

/* The user's tau is that of the papers: tau a dh/dt + M h is the same in every cell. */
static double lag_of_tau(const struct mmpde_system *system) {
    const struct mmpde_mover *mover = &system->mover;
    const double gain = system->steering.gain;
    double largest = 0;
    for (int j = 0; j < mover->cells; j++) {
        largest = mmpde_larger(largest, mover->monitor[j]);
    }
    const double tau = mmpde_relaxation_time(&system->scheme->task->settings, largest / gain);
    return mover->mmpde == 4 ? tau / system->clock.g : tau * (gain / system->clock.g) / mover->mean;
}

MMPDE_VECTORISED void mmpde_monitor_apply(struct mmpde_system *system) {
    const struct mmpde_steering *steering = &system->steering;
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = spline->y + spline->widths;
    struct mmpde_mover *mover = &system->mover;
    double *restrict monitor = mover->monitor;
    const int cells = spline->cells;
    for (int j = 0; j < cells; j++) {
        monitor[j] = steering->raw[j] + steering->offset;
    }
    if (steering->power == 0.5) {
        for (int j = 0; j < cells; j++) {
            monitor[j] = sqrt(monitor[j]);
        }
    } else if (steering->power != 1) {
        for (int j = 0; j < cells; j++) {
            monitor[j] = pow(monitor[j], steering->power);
        }
    }
    if (steering->floor > 0) {
        double integral = 0;
        for (int j = 0; j < cells; j++) {
            integral += monitor[j] * widths[j];
        }
        const double floor = steering->floor * integral / (spline->x[cells] - spline->x[0]);
        for (int j = 0; j < cells; j++) {
            monitor[j] += floor;
        }
    }
    mmpde_mover_smooth(mover, widths);
    mover->lag = isnan(steering->relaxation) ? lag_of_tau(system) : steering->relaxation;
}
