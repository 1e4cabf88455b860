/* Each rule stands below its constants, with their reasons. */
#include "methods/collocation/adaptivity/accuracy.h"

#include <math.h>

/* ---- Tolerances ---- */

/* The errors of the steps add up to some twenty times that of one, and are to be a tenth of tol.
 * Looser steps are no cheaper, since IDA's order falls; tighter ones meet rounding. */
static const double STEP_SHARE = 1.0 / 200, LOOSEST_STEP = 1e-5, TIGHTEST_STEP = 2e-14;
/* The largest factors by which a step's tolerance is eased deep in a singularity, and tightened for
 * a sensitive singular time. */
static const double MOST_EASING = 100, MOST_SENSITIVITY = 8;
/* Coefficients fall faster at the end of a series than on average. */
static const double DECAY_SHARE = 0.7;

struct mmpde_tolerances mmpde_choose_tolerances(double tol, double sensitivity, int terms) {
    const double factor =
        sensitivity > 1 && isfinite(sensitivity) ? fmin(sensitivity, MOST_SENSITIVITY) : 1;
    const double space = tol / (factor * factor);
    const double step = fmax(fmin(STEP_SHARE * tol / factor, LOOSEST_STEP), TIGHTEST_STEP);
    return (struct mmpde_tolerances){.space = space,
                                     .step = step,
                                     .loosest_step = fmin(MOST_EASING * step, LOOSEST_STEP),
                                     .decay = DECAY_SHARE * pow(space, 1.0 / (terms - 1))};
}

/* ---- Magnitudes ---- */

/* A standing wave passes through zero in a step or two, and must not lose its size there. */
static const double MEMORY = 0.8;
/* Until a singularity is in view the base follows a growing field, this far behind. From then on it
 * stays, so that the tail of a peak 1e100 high keeps its digits. */
static const double BASE_SHARE = 0.2;

struct mmpde_magnitude mmpde_follow_magnitude(struct mmpde_magnitude magnitude, double largest,
                                              double range, bool near_singularity) {
    struct mmpde_magnitude next = magnitude;
    const double awaited = magnitude.peak <= magnitude.expected ? magnitude.expected : 0;
    next.now = fmax(fmax(largest, MEMORY * magnitude.now),
                    fmax(awaited, magnitude.depth * magnitude.peak));
    next.peak = fmax(magnitude.peak, next.now);
    next.base = magnitude.base > 0 ? fmin(magnitude.base, next.now) : next.now;
    next.base = near_singularity ? next.base : fmax(next.base, BASE_SHARE * next.now);
    if (next.now > 0) {
        next.variation = fmax(magnitude.variation, fmax(range, magnitude.expected) / next.now);
    }
    return next;
}

/* A look ahead may overshoot wildly, so only an unknown that is this small beside the change takes
 * its size from it. */
static const double NEXT_TO_NOTHING = 1e-6;

struct mmpde_magnitude mmpde_expect_change(struct mmpde_magnitude magnitude, double change) {
    if (magnitude.now < NEXT_TO_NOTHING * change ||
        (magnitude.now == magnitude.expected && change > magnitude.expected)) {
        magnitude.now = magnitude.peak = magnitude.base = magnitude.expected = change;
    } else if (magnitude.now > 0) {
        magnitude.variation = fmax(magnitude.variation, fmin(change / magnitude.now, 1));
    }
    return magnitude;
}

/* A lone field keeps its digits as it decays. A driven one decays only to the errors of what drives
 * it. */
static const double LONE_DEPTH = 1e-50, DRIVEN_DEPTH = 1e-6;

struct mmpde_magnitude mmpde_first_magnitude(bool driven) {
    return (struct mmpde_magnitude){.depth = driven ? DRIVEN_DEPTH : LONE_DEPTH};
}

/* ---- Sizes ---- */

/* A Gaussian's tail cannot keep its digits, so sizes have a floor. It is lower where the diffusion
 * degenerates, since the speed of the edge depends on small values. */
static const double FLOOR_SHARE = 0.25, DEGENERATE_FLOOR_SHARE = 0.02;

double mmpde_size_floor(const struct mmpde_magnitude *magnitude, double bulk, bool degenerate) {
    const double level = fmin(magnitude->now, fmax(magnitude->base, bulk));
    return magnitude->now > 0 ? (degenerate ? DEGENERATE_FLOOR_SHARE : FLOOR_SHARE) * level : 1;
}

/* A ripple on a large constant is resolved as if the constant were not there, down to this share.
 */
static const double LEAST_VARIATION = 1e-4;

double mmpde_shape_ceiling(const struct mmpde_magnitude *magnitude, double floor) {
    return fmax(magnitude->variation, LEAST_VARIATION) * fmax(magnitude->now, floor);
}

/* A field that diverges soon outgrows its base by this factor. */
static const double BOUNDED_GROWTH = 30;

bool mmpde_stays_bounded(const struct mmpde_magnitude *magnitude) {
    return magnitude->now < BOUNDED_GROWTH * magnitude->base;
}

/* Coefficients fall by `decay` from each degree to the next, and a bend is of degree 2. These sizes
 * are eased by less than the steps are, since a derivative that diverges amplifies its errors. */
double mmpde_size_over_bend(const struct mmpde_tolerances *tolerances, double step_tol) {
    return sqrt(step_tol / tolerances->step) / (tolerances->decay * tolerances->decay);
}

/* ---- Errors ---- */

/* The error is about twice the first coefficient that is left out. */
static const double LEAST_TAIL_FACTOR = 0.1, MOST_TAIL_FACTOR = 0.5;
/* Deep in a singularity the spatial tolerance is eased too, to stay this far above the steps'. */
static const double SPACE_OVER_STEP = 20;

double mmpde_error_factor(const struct mmpde_tolerances *tolerances, double step_tol) {
    return fmax(LEAST_TAIL_FACTOR, fmin(2 * tolerances->decay, MOST_TAIL_FACTOR)) /
           fmax(tolerances->space, SPACE_OVER_STEP * step_tol);
}

/* Near an unstable value, errors far below tol grow into a front of their own. They die away by a
 * fixed factor from cell to cell, and so stay below the true solution if each cell spans no more
 * than this many of the instability's lengths for each term of its polynomial. */
static const double LENGTHS_PER_TERM = 0.25;
/* A cell below this share of that width has an error too small to be worth computing. */
static const double HARMLESS_WIDTH = 0.5;

double mmpde_unstable_error(double width, double harm, int terms) {
    const double excess = width / (LENGTHS_PER_TERM * terms);
    return excess > HARMLESS_WIDTH ? fmin(pow(excess, terms - 1), harm) : 0;
}

/* ---- New meshes ---- */

/* The share of the allowed error that a new mesh starts with, for each role. A singularity soon
 * stretches its core, while held cells change no more. */
static const double FRESH_ERRORS[] = {
    [MMPDE_CELL_ORDINARY] = 0.05, [MMPDE_CELL_IN_CORE] = 0.003, [MMPDE_CELL_HELD] = 0.3};
/* A coefficient may be small by chance, and a feature may move on to the next cell. */
static const double NEIGHBOUR_SHARE = 0.1;
/* The estimate holds only for a modest change of width. */
static const double LEAST_SHARE = 0.5, MOST_SHARE = 4;

/* A cell's error goes as its width to the power of the degree. */
double mmpde_cell_share(double error, double beside, enum mmpde_cell_role role, int terms) {
    const double excess = fmax(error, NEIGHBOUR_SHARE * beside) / FRESH_ERRORS[role];
    return fmax(LEAST_SHARE, fmin(pow(excess, 1.0 / (terms - 1)), MOST_SHARE));
}

/* A new segment costs steps, so it must cut the cells to this share, and save this many more. */
static const double WORTHWHILE_SHARE = 0.65, WORTHWHILE_CELLS = 2;

bool mmpde_mesh_is_wasteful(int cells, double needed) {
    return needed + WORTHWHILE_CELLS < WORTHWHILE_SHARE * cells;
}
