/* A Radau step costs about as much as twenty of IDA's. */
#include "methods/collocation/trial.h"

#include <math.h>

enum { RAMP_STEPS = 40, PATIENCE = 80, TRIAL_STEPS = 25, MAX_SETBACKS = 8, FULL_ORDER = 5 };
static const double LEAST_GAIN = 10;

bool mmpde_trial_see(struct mmpde_trial *trial, bool by_radau, int order, int steps_in_leg,
                     double step) {
    if (by_radau) {
        trial->radau_step += 0.2 * (log(step) - trial->radau_step);
        if (++trial->score < TRIAL_STEPS || trial->radau_step > trial->ida_step + log(LEAST_GAIN)) {
            return false;
        }
        trial->setbacks += trial->setbacks < MAX_SETBACKS;
    } else {
        if (steps_in_leg < RAMP_STEPS) {
            return false;
        }
        trial->score += order < FULL_ORDER ? 1 : -(trial->score > 0);
        if (trial->score > 0) {
            trial->ida_step += (trial->score == 1 ? 1 : 0.1) * (log(step) - trial->ida_step);
        }
        if (trial->score < PATIENCE << trial->setbacks) {
            return false;
        }
        trial->radau_step = trial->ida_step;
    }
    trial->score = 0;
    return true;
}
