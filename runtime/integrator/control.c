/* Each rule stands below its constants, with their reasons. */
#include "integrator/control.h"

#include <math.h>

/* An error made with T - t left moves T by a share of T - t only. Easing by the square root of
 * age/(T - t) keeps the sum over all decades finite; it begins once that ratio passes this. */
static const double EASING_DEPTH = 9;

double mmpde_eased_step_tol(double tightest, double loosest, double age, double time_left) {
    return fmax(tightest, fmin(tightest * sqrt(age / time_left / EASING_DEPTH), loosest));
}

double mmpde_typical_step_share(double step_tol) {
    return pow(step_tol, 1.0 / (MMPDE_FULL_ORDER + 1));
}

/* The typical step follows longer ones at once, and shorter ones by a factor at each step. A
 * segment's first steps are short only because the order is still low, and count for less. */
enum { LOW_ORDER_STEPS = 20 };
static const double EARLY_SHRINKING = 0.99, SHRINKING = 0.9;

double mmpde_next_typical_step(double typical, double taken, int steps) {
    return fmax(taken, typical * (steps < LOW_ORDER_STEPS ? EARLY_SHRINKING : SHRINKING));
}

/* Error control sees the data only at the ends of steps, so a problem that reads t is sampled
 * often enough to notice what happens in between. */
enum { FEWEST_STEPS = 10, FEWEST_DRIVEN_STEPS = 100 };

double mmpde_longest_step(double run_length, bool driven) {
    return run_length / (driven ? FEWEST_DRIVEN_STEPS : FEWEST_STEPS);
}

/* A new segment costs some twenty steps, so g is renewed only when off by this factor. */
static const double MOST_DRIFT = 6;
/* A step's duration is a difference of two times in the segment; this leaves it nine digits. */
static const double MOST_STEPS_PASSED = 1e7;

bool mmpde_clock_is_stale(double drift, double steps_passed) {
    return drift > MOST_DRIFT || steps_passed > MOST_STEPS_PASSED;
}

/* The backward formulas above order 2 amplify undamped waves that a step does not resolve. Without
 * Radau that holds the step to a cell's crossing time, which waves of finite speed can afford, and
 * dispersive ones cannot. */
enum mmpde_time_formula mmpde_first_formula(bool undamped, bool dispersive, bool has_pairs) {
    if (undamped && has_pairs) {
        return MMPDE_RADAU;
    }
    return dispersive ? MMPDE_BDF_TO_ORDER_2 : MMPDE_BDF;
}

enum {
    RAMP_STEPS = 40, /* after a restart, in which a low order means nothing */
    PATIENCE = 80,   /* the score that gives Radau a turn */
    TURN_STEPS = 25, /* that Radau has to prove itself */
    MOST_LOSSES = 8  /* that double the patience */
};
static const double RADAU_COST = 10; /* of a step, in steps of the backward formulas */
static const double BDF_MEMORY = 0.1, RADAU_MEMORY = 0.2; /* a step's weight in the means */

static bool radau_loses(struct mmpde_formula_trial *trial, double step) {
    trial->radau_step += RADAU_MEMORY * (log(step) - trial->radau_step);
    return ++trial->score >= TURN_STEPS && trial->radau_step <= trial->bdf_step + log(RADAU_COST);
}

static bool bdf_is_limited_by_stability(struct mmpde_formula_trial *trial, int order, double step) {
    trial->score += order < MMPDE_FULL_ORDER ? 1 : -(trial->score > 0);
    if (trial->score > 0) {
        trial->bdf_step += (trial->score == 1 ? 1 : BDF_MEMORY) * (log(step) - trial->bdf_step);
    }
    return trial->score >= PATIENCE << trial->losses;
}

enum mmpde_time_formula mmpde_next_formula(struct mmpde_formula_trial *trial,
                                           enum mmpde_time_formula formula, int order, int steps,
                                           double step) {
    if (formula == MMPDE_RADAU && radau_loses(trial, step)) {
        trial->losses += trial->losses < MOST_LOSSES;
        trial->score = 0;
        return MMPDE_BDF;
    }
    if (formula == MMPDE_BDF && steps >= RAMP_STEPS &&
        bdf_is_limited_by_stability(trial, order, step)) {
        trial->radau_step = trial->bdf_step;
        trial->score = 0;
        return MMPDE_RADAU;
    }
    return formula;
}
