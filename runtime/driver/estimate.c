/* If the error goes as tol, or as a power of the cells' width, the difference between two passes is
 * nearly all the coarser one's error, and a known share of it is the finer one's (Richardson). Each
 * share here has a margin, since an adaptive method's error is not smooth in tol. */
#include "driver/estimate.h"

#include <float.h>
#include <math.h>

enum { FEWEST_CELLS = 4 }; /* of a coarser pass */
/* A check may take this multiple of the answer's steps, and the spare ones. */
enum { SPARE_STEPS = 5000, COARSER_STEP_RATIO = 3, FINER_STEP_RATIO = 30 };

static const double loosest_tol = 1e-2, tightest_tol = 1e-12, check_tol_ratio = 20;
/* In tols: the whole bar, and its floor, which covers two passes that agree by chance. */
static const double bar_in_tols = 10, floor_in_tols = 4;
static const double time_rounding = 16 * DBL_EPSILON;
/* How far the error may be from proportional to tol: in a bar on T, and in a mere check. */
static const double time_margin = 20, solution_margin = 1.5;
static const double low_order_margin = 1.5; /* on the error at first order */
static const double front_order = 1.5;      /* to which a front lowers a method of second order */
static const double front_time_margin = 2;  /* on Richardson's estimate, in a bar on T */
static const double derivative_bound = 0.2; /* within which a diverging derivative is confirmed */
/* A rerun aims this far below the allowed bound, with a ratio of tols within these limits. */
static const double tol_margin = 4, least_tol_ratio = 10, greatest_tol_ratio = 1000;
/* The like for the ratio of cells along one direction. */
static const double cells_margin = 1.2, least_cell_ratio = 1.5, greatest_cell_ratio = 16;
/* A rerun on more cells needs a bound of so many tols, and must be able to afford this ratio. */
static const double least_excess = 1.5, worthwhile_cell_ratio = 1.4;
static const double cells_tol_ratio = 3; /* by which that rerun tightens the tol of its steps */

static double clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

double mmpde_estimate_bound(struct mmpde_estimate estimate, double difference, double tol,
                            int cells) {
    if (estimate.source == MMPDE_SOURCE_TOL) {
        const double margin = estimate.singular ? time_margin : solution_margin;
        return fmin(margin * estimate.plan.tol / tol, 1) * difference;
    }
    if (estimate.source == MMPDE_SOURCE_REFINED) {
        /* Where the last bound has proved too small, so was the order assumed for it. */
        const double order = difference > estimate.bound ? 1 : front_order;
        const double ratio = fmax((double)estimate.cells / cells, cells_margin);
        return (estimate.singular ? front_time_margin : 1) * difference /
               (pow(ratio, order / estimate.dimension) - 1);
    }
    /* At first order, the answer's error is its difference from half the cells, or twice that from
     * twice the cells. */
    const double first_order = estimate.check == MMPDE_CHECK_FINER ? 2 * difference : difference;
    return estimate.source == MMPDE_SOURCE_LOW_ORDER ? low_order_margin * first_order : first_order;
}

/* One tol of the bar is left for the extrapolation to T. No bound need be below t's rounding. */
double mmpde_estimate_allowed(struct mmpde_estimate estimate) {
    const double rounding = time_rounding * fabs(estimate.t) / (estimate.t - estimate.start);
    return (bar_in_tols - floor_in_tols - 1) * fmax(estimate.tol, rounding);
}

bool mmpde_estimate_misses(struct mmpde_estimate estimate, double error) {
    return error > fmax(bar_in_tols * estimate.tol, mmpde_estimate_allowed(estimate));
}

double mmpde_estimate_time_error(struct mmpde_estimate estimate, double time,
                                 double extrapolation) {
    const double relative = estimate.bound + floor_in_tols * estimate.tol;
    return relative * (time - estimate.start) + extrapolation + time_rounding * fabs(time);
}

/* A bound beyond the run's length says that T depends on the accuracy alone. */
static bool is_unrelated(double bound) {
    return isfinite(bound) && bound > 1;
}

/* Growth of a derivative alone is also what a failing method shows, so it must be confirmed. */
bool mmpde_estimate_refutes(struct mmpde_estimate estimate) {
    return estimate.singular && estimate.bound > mmpde_estimate_allowed(estimate) &&
           (estimate.only_derivative ? estimate.bound > derivative_bound
                                     : is_unrelated(estimate.bound));
}

/* Where the driver chose the cells, the error of the steps is to grow as theirs does. */
static enum mmpde_check plan_check(struct mmpde_estimate estimate, bool finer,
                                   struct mmpde_plan *plan) {
    const double tol = plan->tol, widening = finer ? 0.5 : 2;
    const int cells = plan->cells > 0 ? plan->cells : estimate.cells;
    plan->recorded = false;
    plan->time_only = estimate.singular;
    plan->cells =
        estimate.source == MMPDE_SOURCE_TOL ? -1 : (int)(cells / pow(widening, estimate.dimension));
    if (estimate.source == MMPDE_SOURCE_REFINED) {
        plan->tol = fmin(tol * widening * widening, 1);
    } else {
        plan->dt *= widening;
        plan->tol = finer ? clamp(tol / tol_margin, tightest_tol, tol)
                          : fmax(fmin(tol * check_tol_ratio, loosest_tol), tol);
    }
    return finer ? MMPDE_CHECK_FINER : MMPDE_CHECK_COARSER;
}

/* `excess` is the bound over the one allowed. */
static enum mmpde_check plan_tighter(double excess, struct mmpde_plan *plan) {
    const double tol = plan->tol;
    const double ratio = clamp(tol_margin * excess, least_tol_ratio, greatest_tol_ratio);
    plan->tol = fmax(tol / (isinf(excess) ? check_tol_ratio : ratio), tightest_tol);
    return excess > 1 && plan->tol <= tol / tol_margin ? MMPDE_CHECK_RERUN : MMPDE_CHECK_NONE;
}

/* The error goes as the square of the cells' width, and the steps may shorten with the cells. */
static enum mmpde_check plan_more_cells(struct mmpde_estimate estimate, struct mmpde_plan *plan) {
    const double excess = estimate.bound / estimate.tol, dimension = estimate.dimension;
    const double wanted = clamp(cells_margin * sqrt(excess), least_cell_ratio, greatest_cell_ratio);
    const double ratio =
        fmin(isinf(excess) ? 2 : wanted, pow(estimate.affordable, 1 / (dimension + 1)));
    plan->cells = 2 * (int)(fmin(estimate.cells * pow(ratio, dimension), estimate.most_cells) / 2);
    plan->tol = clamp(plan->tol / cells_tol_ratio, tightest_tol, plan->tol);
    const bool gains = plan->cells >= pow(worthwhile_cell_ratio, dimension) * estimate.cells;
    return excess > least_excess && gains ? MMPDE_CHECK_RERUN : MMPDE_CHECK_NONE;
}

enum mmpde_check mmpde_estimate_next(struct mmpde_estimate estimate, bool failed,
                                     struct mmpde_plan *plan) {
    const double excess = estimate.bound / mmpde_estimate_allowed(estimate);
    const bool first = estimate.check == MMPDE_CHECK_NONE;
    *plan = estimate.plan;
    if (estimate.check == MMPDE_CHECK_FINER ||
        (estimate.check == MMPDE_CHECK_RERUN && (failed || estimate.reruns >= MMPDE_MOST_RERUNS))) {
        return MMPDE_CHECK_NONE;
    }
    if (estimate.source == MMPDE_SOURCE_REFINED) {
        return first ? plan_check(estimate, false, plan) : plan_more_cells(estimate, plan);
    }
    if (estimate.source == MMPDE_SOURCE_TOL) {
        if (first && plan->tol * least_tol_ratio <= loosest_tol) {
            return plan_check(estimate, false, plan);
        }
        /* A derivative whose T shrinks with tol follows a jump in the data, at ever more cost. */
        const bool futile = estimate.only_derivative && is_unrelated(estimate.bound);
        return futile ? MMPDE_CHECK_NONE : plan_tighter(excess, plan);
    }
    /* At high order a coarser pass overstates the error by far; at low order it does not. */
    const bool unsure = estimate.source == MMPDE_SOURCE_HIGH_ORDER ? excess > 1 : isinf(excess);
    const bool finer = !first || estimate.cells < 2 * FEWEST_CELLS;
    return unsure ? plan_check(estimate, finer, plan) : MMPDE_CHECK_NONE;
}

bool mmpde_check_is_too_long(enum mmpde_check check, long steps, long answer_steps) {
    const long ratio = check == MMPDE_CHECK_COARSER ? COARSER_STEP_RATIO : FINER_STEP_RATIO;
    return steps > ratio * answer_steps + SPARE_STEPS;
}
