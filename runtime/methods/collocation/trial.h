/* Chooses between the steppers as a run goes. Where advection outruns diffusion, IDA's step is held
 * by the stability of its formulas, which shows as a low order. Radau IIA is then tried, and kept
 * for as long as its steps are enough longer to repay their cost. */
#ifndef MMPDE_COLLOCATION_TRIAL_H
#define MMPDE_COLLOCATION_TRIAL_H

#include <stdbool.h>

/* A zeroed one is ready. */
struct mmpde_trial {
    int score;    /* of steps at a low order, less the others; then of Radau's steps */
    int setbacks; /* trials that failed, each of which doubles the wait for the next */
    double ida_step, radau_step; /* running means of the logarithm, in Sundman time */
};

/* Takes in a step. Returns true where the other stepper should take over. */
bool mmpde_trial_see(struct mmpde_trial *trial, bool by_radau, int order, int steps_in_leg,
                     double step);

#endif
