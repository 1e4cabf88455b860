/* A cell's monitor is a root mean square, which stays smooth in time where a slope or a field
 * changes sign inside the cell. */
#include "methods/collocation/system/monitor.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/simd.h"
#include "mesh/relaxation.h"

/* The least raw monitor, over its peak. Its high powers must not underflow, which is slow. */
static const double LEAST_RAW = 1e-20;

/* The monitor is the root of the sum of the squares of its parts. */
static int part_count(const struct mmpde_system *system) {
    return system->monitor.from_model ? 1 : system->scheme->fields;
}

static double part_gain(const struct mmpde_monitor *monitor, int part) {
    return monitor->from_model ? monitor->gain : monitor->gain * monitor->field_gains[part];
}

static const double *part_values(const struct mmpde_system *system, int part) {
    return system->monitor.from_model ? system->model_monitor.values[0]
                                      : system->gauss.jets[part].values[1];
}

/* Fills monitor.raw. */
MMPDE_VECTORISED static void sample(struct mmpde_system *system) {
    const struct mmpde_monitor *monitor = &system->monitor;
    const int cells = system->spline.cells;
    const int points = system->scheme->points;
    if (monitor->from_model) {
        mmpde_call_values(&system->model_monitor, system->gauss.count);
    }
    for (int j = 0; j < cells; j += MMPDE_LANES) {
        /* The cell's size keeps the squares in range. It is never 0, whatever the gains. */
        mmpde_lanes size = {DBL_MIN, DBL_MIN, DBL_MIN, DBL_MIN};
        for (int part = 0; part < part_count(system); part++) {
            const double *values = part_values(system, part) + j;
            mmpde_lanes sum = {DBL_MIN, DBL_MIN, DBL_MIN, DBL_MIN};
            for (int q = 0; q < points; q++) {
                sum += MMPDE_LANES_ABS(MMPDE_LANES_AT(values + q * cells));
            }
            size += part_gain(monitor, part) * sum;
        }
        mmpde_lanes squares = {0};
        for (int part = 0; part < part_count(system); part++) {
            const double *values = part_values(system, part) + j;
            const mmpde_lanes scale = part_gain(monitor, part) / size;
            for (int q = 0; q < points; q++) {
                const mmpde_lanes ratio = scale * MMPDE_LANES_AT(values + q * cells);
                squares += system->scheme->weights[q] * (ratio * ratio);
            }
        }
        for (int lane = 0; lane < MMPDE_LANES; lane++) {
            monitor->raw[j + lane] = size[lane] * sqrt(squares[lane]);
        }
    }
}

struct mmpde_monitor_peak mmpde_monitor_find_peak(struct mmpde_system *system) {
    const struct mmpde_monitor *monitor = &system->monitor;
    const struct mmpde_spline *spline = &system->spline;
    sample(system);
    double top = 0;
    for (int j = 0; j < spline->cells; j++) {
        top = mmpde_larger(top, monitor->raw[j]);
    }
    double fourth = 0;
    double eighth = 0;
    for (int i = 0; top > 0 && i < system->gauss.count; i++) {
        double square = LEAST_RAW * LEAST_RAW;
        for (int part = 0; part < part_count(system); part++) {
            const double ratio = part_gain(monitor, part) * part_values(system, part)[i] / top;
            square += ratio * ratio;
        }
        const double length = system->scheme->weights[i / spline->cells] *
                              spline->y[spline->widths + i % spline->cells];
        fourth += square * square * length;
        eighth += (square * square) * (square * square) * length;
    }
    return top > 0 ? (struct mmpde_monitor_peak){top * sqrt(sqrt(eighth / fourth)),
                                                 fourth * (fourth / eighth)}
                   : (struct mmpde_monitor_peak){0, 0};
}

double mmpde_monitor_norm(struct mmpde_system *system) {
    sample(system);
    system->monitor.sampled = true;
    double sum = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        const double raw = mmpde_larger(system->monitor.raw[j], LEAST_RAW);
        sum += (raw * raw) * (raw * raw);
    }
    return sqrt(sqrt(sum));
}

/* The user's tau is that of the papers: tau a dh/dt + M h is the same in every cell. */
static double lag_of_tau(const struct mmpde_system *system) {
    const struct mmpde_mesh_equation *mesh = &system->mesh;
    const double gain = system->monitor.gain;
    double largest = 0;
    for (int j = 0; j < mesh->cells; j++) {
        largest = mmpde_larger(largest, mesh->monitor[j]);
    }
    const double tau = mmpde_relaxation_time(&system->scheme->task->settings, largest / gain);
    return mesh->mmpde == 4 ? tau / system->g : tau * (gain / system->g) / mesh->mean;
}

MMPDE_VECTORISED void mmpde_monitor_apply(struct mmpde_system *system) {
    const struct mmpde_monitor *monitor = &system->monitor;
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = spline->y + spline->widths;
    struct mmpde_mesh_equation *mesh = &system->mesh;
    double *restrict values = mesh->monitor;
    const int cells = spline->cells;
    if (!monitor->sampled) {
        sample(system);
    }
    for (int j = 0; j < cells; j++) {
        const double sum = monitor->raw[j] + monitor->offsets[j];
        const double share = monitor->raw[j] / sum;
        values[j] = sum * sqrt(share * share + (1 - share) * (1 - share));
    }
    if (monitor->power == 0.5) {
        for (int j = 0; j < cells; j++) {
            values[j] = sqrt(values[j]);
        }
    } else if (monitor->power != 1) {
        for (int j = 0; j < cells; j++) {
            values[j] = pow(values[j], monitor->power);
        }
    }
    if (monitor->floor > 0) {
        double integral = 0;
        for (int j = 0; j < cells; j++) {
            integral += values[j] * widths[j];
        }
        const double floor = monitor->floor * integral / mmpde_spline_length(spline);
        for (int j = 0; j < cells; j++) {
            values[j] += floor;
        }
    }
    mmpde_mesh_equation_smooth(mesh, widths);
    mesh->lag = isnan(system->motion.relaxation) ? lag_of_tau(system) : system->motion.relaxation;
}
