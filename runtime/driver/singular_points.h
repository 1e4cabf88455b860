/* The points at which a singularity forms, followed from one decade of time left to the next. */
#ifndef MMPDE_DRIVER_SINGULAR_POINTS_H
#define MMPDE_DRIVER_SINGULAR_POINTS_H

#include "driver/indicators.h"

#include <math.h>

enum { MMPDE_MAX_POSITIONS = 64 };

struct mmpde_singular_point {
    double x;
    double moves[2]; /* in the last decade and in the one before; NAN where it was not seen */
    double width;    /* NAN where the whole domain takes part */
};

struct mmpde_singular_points {
    double time_left; /* when they were found */
    int count;
    struct mmpde_singular_point list[MMPDE_MAX_POSITIONS];
};

static inline void mmpde_singular_points_clear(struct mmpde_singular_points *points) {
    points->time_left = INFINITY;
    points->count = 0;
}

/* Finds the peaks that keep pace with the highest, whose indicator grows with that power. With
 * `retain`, a point that has fallen behind stays. */
void mmpde_singular_points_update(struct mmpde_singular_points *points,
                                  const struct mmpde_measures *measures,
                                  const struct mmpde_extremum *peak, double power, bool retain);
/* Fills in where the points will be at T, ascending and distinct, and returns their number. It is
 * pure. The period is 0 unless the domain is periodic. */
int mmpde_singular_points_limits(const struct mmpde_singular_points *points, const double ends[2],
                                 double period, double tol, double positions[MMPDE_MAX_POSITIONS]);

#endif
