/* A cell's monitor is a root mean square, which stays smooth in time where a slope or a field
 * changes sign inside the cell. */
#include "methods/collocation/monitor.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "mesh/relaxation.h"

/* The monitor is the root of the sum of the squares of its parts. */
static int part_count(const struct mmpde_system *system) {
    return system->steering.by_kernel ? 1 : system->scheme->fields;
}

static double part_gain(const struct mmpde_steering *steering, int part) {
    return steering->by_kernel ? steering->gain : steering->gain * steering->field_gains[part];
}

static const double *part_values(const struct mmpde_system *system, int part) {
    return system->steering.by_kernel ? system->monitor.values[0]
                                      : system->gauss.jets[part].values[1];
}

MMPDE_VECTORISED void mmpde_monitor_sample(struct mmpde_system *system) {
    const struct mmpde_steering *steering = &system->steering;
    const int cells = system->spline.cells;
    const int points = system->scheme->points;
    if (steering->by_kernel) {
        mmpde_call_values(&system->monitor, system->gauss.count);
    }
    for (int j = 0; j < cells; j += MMPDE_LANES) {
        /* The cell's size keeps the squares in range. */
        mmpde_lanes size = {DBL_MIN, DBL_MIN, DBL_MIN, DBL_MIN};
        for (int part = 0; part < part_count(system); part++) {
            const double *values = part_values(system, part) + j;
            mmpde_lanes sum = {0};
            for (int q = 0; q < points; q++) {
                sum += MMPDE_LANES_ABS(MMPDE_LANES_AT(values + q * cells));
            }
            size += part_gain(steering, part) * sum;
        }
        mmpde_lanes squares = {0};
        for (int part = 0; part < part_count(system); part++) {
            const double *values = part_values(system, part) + j;
            const mmpde_lanes scale = part_gain(steering, part) / size;
            for (int q = 0; q < points; q++) {
                const mmpde_lanes ratio = scale * MMPDE_LANES_AT(values + q * cells);
                squares += system->scheme->weights[q] * (ratio * ratio);
            }
        }
        for (int lane = 0; lane < MMPDE_LANES; lane++) {
            steering->raw[j + lane] = size[lane] * sqrt(squares[lane]);
        }
    }
}

struct mmpde_peak mmpde_monitor_peak(struct mmpde_system *system) {
    const struct mmpde_steering *steering = &system->steering;
    const struct mmpde_spline *spline = &system->spline;
    mmpde_monitor_sample(system);
    double top = 0;
    for (int j = 0; j < spline->cells; j++) {
        top = mmpde_larger(top, steering->raw[j]);
    }
    double fourth = 0;
    double eighth = 0;
    for (int i = 0; top > 0 && i < system->gauss.count; i++) {
        double square = 1e-40;
        for (int part = 0; part < part_count(system); part++) {
            const double ratio = part_gain(steering, part) * part_values(system, part)[i] / top;
            square += ratio * ratio;
        }
        const double length = system->scheme->weights[i / spline->cells] *
                              spline->y[spline->widths + i % spline->cells];
        fourth += square * square * length;
        eighth += (square * square) * (square * square) * length;
    }
    return top > 0
               ? (struct mmpde_peak){top * sqrt(sqrt(eighth / fourth)), fourth * (fourth / eighth)}
               : (struct mmpde_peak){0, 0};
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
        const double sum = steering->raw[j] + steering->offsets[j];
        const double share = steering->raw[j] / sum;
        monitor[j] = sum * sqrt(share * share + (1 - share) * (1 - share));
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
