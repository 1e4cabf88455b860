/* The recent past of some levels (logarithms), and the power laws that fit it.
 *
 * Each mark carries its age, a sum of the steps since, so the timeline keeps its precision where t
 * has run out of digits. Old marks are thinned to be evenly spaced in log(age). */
#ifndef MMPDE_DRIVER_TIMELINE_H
#define MMPDE_DRIVER_TIMELINE_H

#include "core/archive.h"
#include "core/pool.h"

enum { MMPDE_TIMELINE_LENGTH = 256 };

struct mmpde_timeline {
    int columns, count;
    double ages[MMPDE_TIMELINE_LENGTH]; /* oldest first; the last is 0 */
    double *levels;                     /* [column][MMPDE_TIMELINE_LENGTH] */
};

/* level = constant - power*log(time_left + age) */
struct mmpde_power_law {
    double time_left; /* infinite where growth is not accelerating */
    double power;
    double misfit; /* the relative change of the power in the stretch before the fit */
};

bool mmpde_timeline_init(struct mmpde_timeline *timeline, int columns, struct mmpde_pool *pool);
/* `elapsed` is the time since the last mark. */
void mmpde_timeline_add(struct mmpde_timeline *timeline, double elapsed, const double *levels);
struct mmpde_power_law mmpde_timeline_law(const struct mmpde_timeline *timeline, int column);
/* The time left if the level itself grows as a power, as for exp(1/(T - t)); else infinity. */
double mmpde_timeline_steep_time_left(const struct mmpde_timeline *timeline, int column);
/* For how many stretches back from now, up to `most`, the column has grown with a steady power.
 * Over each stretch, time_left changes by `factor`. */
int mmpde_timeline_held(const struct mmpde_timeline *timeline, int column, double time_left,
                        double factor, int most);
/* The least-squares slope of the level against log(time left), over the last decades. */
double mmpde_timeline_rate(const struct mmpde_timeline *timeline, int column, double time_left,
                           double decades);
void mmpde_timeline_archive(struct mmpde_timeline *timeline, const struct mmpde_archive *archive);

#endif
