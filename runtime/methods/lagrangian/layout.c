/* Where the cells start.
 *
 * The markers are spread evenly in a label that adds up three things: the position, graded towards
 * the free ends; the position that each particle will have once the solution has forgotten its
 * data, graded likewise; and the variation of the pressure, which finds narrow features.
 *
 * The pressure of a similarity solution is linear in z = |x - centre|^(1 + 1/slope_power). Each
 * node is put where z has the slope of its chord between the markers, so that differences of that
 * pressure are exact. For other data this is the midpoint, to second order. */
#include "methods/lagrangian/cells.h"

#include "solution/legendre.h"

#include <math.h>

enum { GAUSS_POINTS = 6 };
static const double half_pi = 1.57079632679489662;

/* Points of the support, measured from the centre, and the labels there. */
struct data_grid {
    int count;                               /* of intervals */
    double *x, *mass[2], *variation, *label; /* mass[side] is summed from that end */
    double height;
};

/* Rises from 0 to 1, with no slope at a free end. */
static double graded(const struct mmpde_spread *spread, double fraction) {
    const bool left = spread->kinds[MMPDE_LEFT] == MMPDE_END_FREE;
    const bool right = spread->kinds[MMPDE_RIGHT] == MMPDE_END_FREE;
    const double rise = sin(half_pi * fraction);
    if (left && right) {
        return rise * rise;
    }
    return right ? rise : 1 - cos(half_pi * fraction);
}

static bool sample(struct data_grid *data_grid, const struct mmpde_cells *cells) {
    struct mmpde_spread *spread = cells->scheme.spread;
    const int count = data_grid->count;
    const double extent = spread->ends[MMPDE_RIGHT] - spread->ends[MMPDE_LEFT];
    double *u = data_grid->label;
    for (int i = 0; i <= count; i++) {
        data_grid->x[i] =
            spread->ends[MMPDE_LEFT] - cells->centre + extent * graded(spread, (double)i / count);
    }
    for (int i = 0; i < count; i++) {
        const double x = cells->centre + (data_grid->x[i] + data_grid->x[i + 1]) / 2;
        u[i] = mmpde_spread_data(spread, x, 0);
        const double to_end = fmin(x - spread->ends[MMPDE_LEFT], spread->ends[MMPDE_RIGHT] - x);
        if (!(u[i] > 0 && isfinite(u[i])) && !(u[i] == 0 && to_end < 1e-3 * extent)) {
            return mmpde_spread_refuse_data(spread, u[i], x, 0);
        }
        data_grid->height = fmax(data_grid->height, u[i]);
    }
    for (int i = 0, k = count - 1; i < count; i++, k--) {
        const double *x = data_grid->x;
        data_grid->mass[MMPDE_LEFT][i + 1] =
            data_grid->mass[MMPDE_LEFT][i] +
            u[i] * mmpde_cells_volume(spread, cells->centre + x[i], x[i + 1] - x[i]);
        data_grid->mass[MMPDE_RIGHT][k] =
            data_grid->mass[MMPDE_RIGHT][k + 1] +
            u[k] * mmpde_cells_volume(spread, cells->centre + x[k], x[k + 1] - x[k]);
        const double before = pow(u[i > 0 ? i - 1 : i] / data_grid->height, spread->power);
        const double after = pow(u[i + 1 < count ? i + 1 : i] / data_grid->height, spread->power);
        data_grid->variation[i + 1] = data_grid->variation[i] + fabs(after - before) / 2;
    }
    return true;
}

/* Behind a front the mass goes as distance^(1 + 1/power), and about the centre as r^d. */
static double mass_exponent(const struct mmpde_spread *spread, enum mmpde_side side) {
    if (spread->kinds[side] == MMPDE_END_FREE) {
        return fmax(spread->power / (2 * spread->power + 2), 0.3);
    }
    return spread->ends[side] == 0 ? 1 / spread->task->dimension : 1;
}

static void label(struct data_grid *data_grid, const struct mmpde_spread *spread) {
    const int count = data_grid->count;
    const double total = data_grid->mass[MMPDE_RIGHT][0];
    for (int i = 0; i <= count; i++) {
        const double destined =
            1 + pow(data_grid->mass[MMPDE_LEFT][i] / total, mass_exponent(spread, MMPDE_LEFT)) -
            pow(data_grid->mass[MMPDE_RIGHT][i] / total, mass_exponent(spread, MMPDE_RIGHT));
        data_grid->label[i] = 0.4 * i / count + destined / 2 +
                              0.15 * data_grid->variation[i] / fmax(data_grid->variation[count], 1);
    }
}

static void spread_markers(const struct data_grid *data_grid, int n, double *markers) {
    const double *labels = data_grid->label;
    const double *x = data_grid->x;
    for (int j = 0, i = 0; j < n; j++) {
        const double wanted = labels[0] + (labels[data_grid->count] - labels[0]) * (j + 0.5) / n;
        while (labels[i + 1] < wanted) {
            i++;
        }
        markers[j] = x[i] + (x[i + 1] - x[i]) * (wanted - labels[i]) / (labels[i + 1] - labels[i]);
    }
    if (n > 2) { /* in the middle of the end cells */
        markers[0] = x[0] + (markers[1] - x[0]) / 3;
        markers[n - 1] = x[data_grid->count] + (markers[n - 2] - x[data_grid->count]) / 3;
    }
}

/* The point between a and b where |x|^q has the slope of its chord. */
static double mean_point(double a, double b, double q) {
    const double middle = (a + b) / 2;
    if (fabs(b - a) < 1e-3 * fabs(middle)) {
        return middle + (q - 2) * (b - a) * (b - a) / (24 * middle);
    }
    const double slope = (pow(fabs(b), q) - pow(fabs(a), q)) / (q * (b - a));
    return copysign(pow(fabs(slope), 1 / (q - 1)), slope);
}

/* Fits the corrections of mmpde_cells_nodal_values to z = |x|^q. */
static void fit_bends(struct mmpde_cells *cells, const double *x, const double *markers, double q) {
    const int n = cells->n;
    for (int j = 0; j <= n; j++) {
        const double a = markers[j > 0 ? j - 1 : j];
        const double b = markers[j < n ? j : j - 1];
        const double share = a < b ? (x[j] - a) / (b - a) : 0;
        const double defect =
            pow(fabs(x[j]), q) - (1 - share) * pow(fabs(a), q) - share * pow(fabs(b), q);
        for (int side = 0; side < 2; side++) {
            const int cell = j - 1 + side;
            if (cell >= 0 && cell < n) {
                const double turn = q * (copysign(pow(fabs(x[cell + 1]), q - 1), x[cell + 1]) -
                                         copysign(pow(fabs(x[cell]), q - 1), x[cell]));
                cells->bends[side][j] =
                    fmin(fmax(defect / (turn * (x[cell + 1] - x[cell])), -1), 0);
            }
        }
    }
}

/* Data are raised to this share of their height, at those distances from the ends. It is too little
 * to wake a waiting front, and spares the cells of a thin tail from shrinking by many decades. */
static double least_value(double left, double right, double power) {
    const double nearness = left * right / ((left + right) * (left + right));
    return fmax(fmin(pow(1e-3 * nearness * nearness, 1 / power), 1e-9), 1e-200);
}

static bool weigh(struct mmpde_cells *cells, const double *x, const double *markers,
                  double height) {
    struct mmpde_spread *spread = cells->scheme.spread;
    double z[GAUSS_POINTS];
    double weights[GAUSS_POINTS];
    mmpde_gauss_rule(GAUSS_POINTS, z, weights);
    for (int j = 0; j < cells->n; j++) {
        const double left = cells->centre + x[j];
        const double width = cells->scheme.base.state.y[j] = x[j + 1] - x[j];
        const double u = mmpde_spread_data(spread, cells->centre + markers[j], 0);
        if (!(u >= 0 && isfinite(u))) {
            return mmpde_spread_refuse_data(spread, u, cells->centre + markers[j], 0);
        }
        const double least =
            height * least_value(markers[j] - x[0], x[cells->n] - markers[j], spread->power);
        cells->markers[j] = (markers[j] - x[j]) / width;
        cells->masses[j] = fmax(u, least) * mmpde_cells_volume(spread, left, width);
        cells->total_mass += cells->masses[j];
        for (int k = 0; k < GAUSS_POINTS; k++) {
            const double r = left + width * (1 + z[k]) / 2;
            cells->true_masses[j] += weights[k] * width / 2 * mmpde_spread_area(spread, r) *
                                     fmax(mmpde_spread_data(spread, r, 0), least);
        }
    }
    return true;
}

static bool lay_out(struct mmpde_cells *cells, struct data_grid *data_grid) {
    const struct mmpde_spread *spread = cells->scheme.spread;
    const int n = cells->n;
    const double q = 1 + 1 / spread->slope_power;
    double *x = cells->work[0];
    double *markers = cells->work[1];
    if (!sample(data_grid, cells)) {
        return false;
    }
    label(data_grid, spread);
    spread_markers(data_grid, n, markers);
    x[0] = spread->ends[MMPDE_LEFT] - cells->centre;
    x[n] = spread->ends[MMPDE_RIGHT] - cells->centre;
    for (int j = 1; j < n; j++) {
        x[j] = mean_point(markers[j - 1], markers[j], q);
    }
    cells->front_gain[MMPDE_LEFT] = pow(fabs(x[0] / mean_point(x[0], markers[0], q)), q - 1);
    cells->front_gain[MMPDE_RIGHT] = pow(fabs(x[n] / mean_point(markers[n - 1], x[n], q)), q - 1);
    fit_bends(cells, x, markers, q);
    cells->scheme.base.state.y[n] = x[cells->anchor];
    cells->scheme.base.state.y[n + 1] = 1;
    return weigh(cells, x, markers, data_grid->height);
}

bool mmpde_cells_lay_out(struct mmpde_cells *cells) {
    const struct mmpde_spread *spread = cells->scheme.spread;
    cells->anchor = spread->kinds[MMPDE_RIGHT] == MMPDE_END_FREE ? 0 : cells->n;
    cells->centre = (spread->ends[MMPDE_LEFT] + spread->ends[MMPDE_RIGHT]) / 2;
    for (int side = 0; side < 2; side++) {
        cells->centre = spread->kinds[side] == MMPDE_END_FREE ? cells->centre : spread->ends[side];
    }
    struct mmpde_pool scratch = {0};
    struct data_grid data_grid = {.count = 4 * cells->n + 4096};
    double **rows[] = {&data_grid.x, &data_grid.mass[0], &data_grid.mass[1], &data_grid.variation,
                       &data_grid.label};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        *rows[k] = mmpde_pool_doubles(&scratch, data_grid.count + 1);
    }
    const bool laid =
        scratch.failed ? mmpde_fail_memory(spread->task->notes) : lay_out(cells, &data_grid);
    mmpde_pool_release(&scratch);
    return laid;
}
