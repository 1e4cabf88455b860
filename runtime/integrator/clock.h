/* Sundman's change of time, dt/ds = g, over one segment.
 *
 * Unless the user gives g, 1/g = 1/(the run's length) + 1/(the time left). So s runs from 0 to
 * about 1 in a run where nothing diverges, and is the logarithm of the time left where something
 * does. Within a segment, 1/(the time left) is its first value times a growth factor: either
 * exp(s - time/length), which is exact if the forecast is, or the growth of the derived monitor,
 * which goes as 1/(T - t). */
#ifndef MMPDE_INTEGRATOR_CLOCK_H
#define MMPDE_INTEGRATOR_CLOCK_H

#include "integrator/discretisation.h"

enum mmpde_clock_kind {
    MMPDE_CLOCK_PHYSICAL, /* g = 1 */
    MMPDE_CLOCK_USER,     /* g is the model's `sundman` */
    MMPDE_CLOCK_FORECAST, /* the time left runs down as forecast */
    MMPDE_CLOCK_MONITOR   /* the time left follows the derived monitor */
};

struct mmpde_clock {
    enum mmpde_clock_kind kind;
    double run_rate, singular_rate; /* the two terms of 1/g, as the segment begins */
    double first_norm;              /* of the monitor */
};

/* Chooses the clock for the loaded state. */
struct mmpde_clock mmpde_clock_choose(struct mmpde_discretisation *d);
/* g at the loaded state, which is at s and that time in the segment. */
double mmpde_clock_read(const struct mmpde_clock *clock, struct mmpde_discretisation *d, double s,
                        double time);
/* The factor, at least 1, by which the time scales have moved away from what the clock assumes. */
double mmpde_clock_drift(const struct mmpde_clock *clock, double g,
                         const struct mmpde_time_scales *scales);
const char *mmpde_clock_name(enum mmpde_clock_kind kind);

#endif
