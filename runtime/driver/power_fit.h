/* Fits level = constant - power log(time_left + age) to samples. All these functions are pure. */
#ifndef MMPDE_DRIVER_POWER_FIT_H
#define MMPDE_DRIVER_POWER_FIT_H

#include "driver/series.h"

#include <stdbool.h>

struct mmpde_fit {
    double time_left; /* infinite, like the misfit, where no such law fits */
    double power;
    double misfit; /* the relative change in the power, from the stretch before the fitted ones */
};

struct mmpde_fit mmpde_fit_power(struct mmpde_samples samples);
/* Three samples of any growth that accelerates fit a law; a fourth that is near it confirms it. */
bool mmpde_fit_is_confirmed(struct mmpde_fit fit);
/* The fit that was made when four times `time_left` remained, with its time left as of now. */
struct mmpde_fit mmpde_fit_earlier(struct mmpde_samples samples, double time_left);
/* The time left if the level itself grows as a power, as for exp(1/(T - t)); else infinity. */
double mmpde_fit_steep(struct mmpde_samples samples);
/* Whether the power has held over the last `stretches`, in each of which the time left fell by
 * `factor`. */
bool mmpde_power_has_held(struct mmpde_samples samples, double time_left, double factor,
                          int stretches);
/* The least-squares slope of the level against log(time left), over the last decades. Samples that
 * are NAN are passed over. */
double mmpde_fit_rate(struct mmpde_samples samples, double time_left, double decades);

#endif
