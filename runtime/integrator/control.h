/* The integrator's rules for steps and for the time formula, as pure functions. */
#ifndef MMPDE_INTEGRATOR_CONTROL_H
#define MMPDE_INTEGRATOR_CONTROL_H

#include "stepping/stepper.h"

/* The tolerance of a step, for a run of that age with that time left. */
double mmpde_eased_step_tol(double tightest, double loosest, double age, double time_left);
/* A step that just meets step_tol, over the time in which the solution changes. */
double mmpde_typical_step_share(double step_tol);
/* The typical step after one more was taken, the segment's `steps`-th from 0. */
double mmpde_next_typical_step(double typical, double taken, int steps);
/* The longest step in a run of that length. `driven` says that the problem reads t. */
double mmpde_longest_step(double run_length, bool driven);
/* Whether g has drifted too far, or the segment's time has too few digits left for a step. `drift`
 * is that of mmpde_clock_drift, and `steps_passed` is the segment's time over a typical step. */
bool mmpde_clock_is_stale(double drift, double steps_passed);

/* The formula to start with. Radau needs a discretisation that has complex factors. */
enum mmpde_time_formula mmpde_first_formula(bool undamped, bool dispersive, bool has_pairs);

/* Where advection outruns diffusion, the step of the backward differentiation formulas is held by
 * their stability, which shows as a low order. Radau IIA is then tried, and kept for as long as its
 * steps are enough longer to repay their cost. All zeros is the start. */
struct mmpde_formula_trial {
    int score;  /* under BDF, steps at a low order less the others; under Radau, its steps */
    int losses; /* times that Radau has lost, each of which doubles the wait for its next turn */
    double bdf_step, radau_step; /* running means of the steps' logarithms */
};

/* Takes in a step, the segment's `steps`-th. Returns the formula that should take the next. */
enum mmpde_time_formula mmpde_next_formula(struct mmpde_formula_trial *trial,
                                           enum mmpde_time_formula formula, int order, int steps,
                                           double step);

#endif
