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

#include "mesh/deboor.h"
#include "methods/free/rules.h"
#include "solution/legendre.h"

enum { GAUSS_POINTS = 6, SAMPLES_PER_CELL = 4, FEWEST_SAMPLES = 4096 };
static const double HALF_PI = 1.57079632679489662;
/* The label's three parts. The second runs from 0 to 2, and the others from 0 to 1. */
static const double BY_POSITION = 0.4, BY_DESTINATION = 0.5, BY_VARIATION = 0.15;
static const double LEAST_MASS_EXPONENT = 0.3; /* or a thin tail would take most of the cells */
static const double NEAR_END = 1e-3;           /* of the extent: data may underflow there */
static const double SHORT_CHORD = 1e-3;        /* relative: below it, a series keeps more digits */

/* Points of the support, measured from the centre. */
struct samples {
    int count;                       /* of intervals */
    double *x, *mass[2], *variation; /* mass[side] is summed from that end */
    double *u, *label_rises;         /* in each interval */
    double height;
};

/* Rises from 0 to 1, with no slope at a free end. */
static double graded(const struct mmpde_diffusion *problem, double fraction) {
    const bool left = problem->kinds[MMPDE_LEFT] == MMPDE_END_FREE;
    const bool right = problem->kinds[MMPDE_RIGHT] == MMPDE_END_FREE;
    const double rise = sin(HALF_PI * fraction);
    if (left && right) {
        return rise * rise;
    }
    return right ? rise : 1 - cos(HALF_PI * fraction);
}

static bool sample(struct samples *samples, struct mmpde_cells *cells) {
    struct mmpde_diffusion *problem = &cells->scheme.problem;
    const int count = samples->count;
    const double extent = problem->ends[MMPDE_RIGHT] - problem->ends[MMPDE_LEFT];
    double *u = samples->u;
    for (int i = 0; i <= count; i++) {
        samples->x[i] =
            problem->ends[MMPDE_LEFT] - cells->centre + extent * graded(problem, (double)i / count);
    }
    for (int i = 0; i < count; i++) {
        const double x = cells->centre + (samples->x[i] + samples->x[i + 1]) / 2;
        u[i] = mmpde_diffusion_data(problem, x, 0);
        const double to_end = fmin(x - problem->ends[MMPDE_LEFT], problem->ends[MMPDE_RIGHT] - x);
        if (!(u[i] > 0 && isfinite(u[i])) && !(u[i] == 0 && to_end < NEAR_END * extent)) {
            return mmpde_diffusion_refuse_data(problem, u[i], x, 0);
        }
        samples->height = fmax(samples->height, u[i]);
    }
    for (int i = 0, k = count - 1; i < count; i++, k--) {
        const double *x = samples->x;
        samples->mass[MMPDE_LEFT][i + 1] =
            samples->mass[MMPDE_LEFT][i] + u[i] * mmpde_cells_volume(problem->task->dimension,
                                                                     cells->centre + x[i],
                                                                     x[i + 1] - x[i]);
        samples->mass[MMPDE_RIGHT][k] =
            samples->mass[MMPDE_RIGHT][k + 1] + u[k] * mmpde_cells_volume(problem->task->dimension,
                                                                          cells->centre + x[k],
                                                                          x[k + 1] - x[k]);
        const double before = pow(u[i > 0 ? i - 1 : i] / samples->height, problem->power);
        const double after = pow(u[i + 1 < count ? i + 1 : i] / samples->height, problem->power);
        samples->variation[i + 1] = samples->variation[i] + fabs(after - before) / 2;
    }
    return true;
}

/* Behind a front the mass goes as distance^(1 + 1/power), and about the centre as r^d. */
static double mass_exponent(const struct mmpde_diffusion *problem, enum mmpde_side side) {
    if (problem->kinds[side] == MMPDE_END_FREE) {
        return fmax(problem->power / (2 * problem->power + 2), LEAST_MASS_EXPONENT);
    }
    return problem->ends[side] == 0 ? 1 / problem->task->dimension : 1;
}

static double label_at(const struct samples *samples, const struct mmpde_diffusion *problem,
                       int i) {
    const double total = samples->mass[MMPDE_RIGHT][0];
    const double destination =
        1 + pow(samples->mass[MMPDE_LEFT][i] / total, mass_exponent(problem, MMPDE_LEFT)) -
        pow(samples->mass[MMPDE_RIGHT][i] / total, mass_exponent(problem, MMPDE_RIGHT));
    return BY_POSITION * i / samples->count + BY_DESTINATION * destination +
           BY_VARIATION * samples->variation[i] / fmax(samples->variation[samples->count], 1);
}

/* The label is cut into 2 n equal parts, and the markers stand at the odd cuts. */
static void place_markers(const struct samples *samples, const struct mmpde_diffusion *problem,
                          int n, double *markers) {
    const double *x = samples->x;
    double before = label_at(samples, problem, 0);
    for (int i = 0; i < samples->count; i++) {
        const double after = label_at(samples, problem, i + 1);
        samples->label_rises[i] = after - before;
        before = after;
    }
    mmpde_deboor_cut(samples->count, x, samples->label_rises, 2 * n, markers);
    for (int j = 0; j < n; j++) {
        markers[j] = markers[2 * j + 1];
    }
    if (n > 2) { /* in the middle of the end cells */
        markers[0] = x[0] + (markers[1] - x[0]) / 3;
        markers[n - 1] = x[samples->count] + (markers[n - 2] - x[samples->count]) / 3;
    }
}

/* The point between a and b where |x|^q has the slope of its chord. */
static double mean_point(double a, double b, double q) {
    const double middle = (a + b) / 2;
    if (fabs(b - a) < SHORT_CHORD * fabs(middle)) {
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

static bool find_masses(struct mmpde_cells *cells, const double *x, const double *markers,
                        double height) {
    struct mmpde_diffusion *problem = &cells->scheme.problem;
    double z[GAUSS_POINTS];
    double weights[GAUSS_POINTS];
    mmpde_gauss_rule(GAUSS_POINTS, z, weights);
    for (int j = 0; j < cells->n; j++) {
        const double left = cells->centre + x[j];
        const double width = cells->scheme.base.state.y[j] = x[j + 1] - x[j];
        const double u = mmpde_diffusion_data(problem, cells->centre + markers[j], 0);
        if (!(u >= 0 && isfinite(u))) {
            return mmpde_diffusion_refuse_data(problem, u, cells->centre + markers[j], 0);
        }
        const double least =
            height * mmpde_least_data(markers[j] - x[0], x[cells->n] - markers[j], problem->power);
        cells->markers[j] = (markers[j] - x[j]) / width;
        cells->masses[j] =
            fmax(u, least) * mmpde_cells_volume(problem->task->dimension, left, width);
        cells->total_mass += cells->masses[j];
        for (int k = 0; k < GAUSS_POINTS; k++) {
            const double r = left + width * (1 + z[k]) / 2;
            cells->true_masses[j] += weights[k] * width / 2 *
                                     mmpde_radial_weight(problem->task->dimension, r) *
                                     fmax(mmpde_diffusion_data(problem, r, 0), least);
        }
    }
    return true;
}

static bool lay_out(struct mmpde_cells *cells, struct samples *samples, double *markers) {
    const struct mmpde_diffusion *problem = &cells->scheme.problem;
    const int n = cells->n;
    const double q = 1 + 1 / problem->slope_power;
    double *x = cells->x;
    if (!sample(samples, cells)) {
        return false;
    }
    place_markers(samples, problem, n, markers);
    x[0] = problem->ends[MMPDE_LEFT] - cells->centre;
    x[n] = problem->ends[MMPDE_RIGHT] - cells->centre;
    for (int j = 1; j < n; j++) {
        x[j] = mean_point(markers[j - 1], markers[j], q);
    }
    cells->front_gain[MMPDE_LEFT] = pow(fabs(x[0] / mean_point(x[0], markers[0], q)), q - 1);
    cells->front_gain[MMPDE_RIGHT] = pow(fabs(x[n] / mean_point(markers[n - 1], x[n], q)), q - 1);
    fit_bends(cells, x, markers, q);
    cells->scheme.base.state.y[n] = x[cells->anchor];
    cells->scheme.base.state.y[n + 1] = 1;
    return find_masses(cells, x, markers, samples->height);
}

bool mmpde_cells_lay_out(struct mmpde_cells *cells) {
    const struct mmpde_diffusion *problem = &cells->scheme.problem;
    cells->anchor = problem->kinds[MMPDE_RIGHT] == MMPDE_END_FREE ? 0 : cells->n;
    cells->centre = (problem->ends[MMPDE_LEFT] + problem->ends[MMPDE_RIGHT]) / 2;
    for (int side = 0; side < 2; side++) {
        cells->centre =
            problem->kinds[side] == MMPDE_END_FREE ? cells->centre : problem->ends[side];
    }
    struct mmpde_pool scratch = {0};
    struct samples samples = {.count = SAMPLES_PER_CELL * cells->n + FEWEST_SAMPLES};
    MMPDE_POOL_ARRAYS(&scratch, samples.count + 1, &samples.x, &samples.mass[0], &samples.mass[1],
                      &samples.variation, &samples.u, &samples.label_rises);
    double *markers = mmpde_pool_doubles(&scratch, 2 * cells->n + 1);
    const bool laid = scratch.failed ? mmpde_fail_memory(problem->task->notes)
                                     : lay_out(cells, &samples, markers);
    mmpde_pool_release(&scratch);
    return laid;
}
