/* The rules by which moving differences decide. Each is a function of numbers alone, and stands
 * below its constants and their reasons. */
#ifndef MMPDE_METHODS_DIFFERENCES_RULES_H
#define MMPDE_METHODS_DIFFERENCES_RULES_H

#include "core/simd.h"

#include <math.h>
#include <stdbool.h>

/* The time scale follows 1/rate, but neither a lull nor a spike in the rate moves it at once. */
static const double MMPDE_SCALE_CHANGE = 1.1;

static inline double mmpde_next_time_scale(double scale, double elapsed, double rate) {
    const double longest = fmax(scale + elapsed, scale * MMPDE_SCALE_CHANGE);
    return fmin(longest, fmax(scale / MMPDE_SCALE_CHANGE, 1 / rate));
}

/* The lag is the time scale that the mesh equation assumes, over the true one. Outside a wide range
 * it calls for a new segment. Within a narrow one a segment keeps it, since a change costs steps.
 */
static const double MMPDE_MOST_LAG = 10, MMPDE_LEAST_LAG = 0.01, MMPDE_KEPT_LAG = 7.4;

static inline bool mmpde_lag_is_stale(double lag) {
    return lag > MMPDE_MOST_LAG || lag < MMPDE_LEAST_LAG;
}

static inline double mmpde_renewed_lag(double lag) {
    return lag < MMPDE_KEPT_LAG && lag > 1 / MMPDE_KEPT_LAG ? lag : 1;
}

/* The monitor cannot see a field that has left zero, or shrunk this far below its known height. */
static const double MMPDE_STALE_HEIGHT = 1e-4;

static inline bool mmpde_height_is_stale(double height, double known) {
    return known > 0 ? height < MMPDE_STALE_HEIGHT * known : height > 0;
}

/* The mesh gives each feature about this share of the cells. So the differences at a node, taken
 * over that many cells, give the size of its feature: the height of a peak, but also the gap that
 * is left in a quenching. At a jump they give too much, and the field's own size bounds them. */
static const double MMPDE_FEATURE_SHARE = 0.125;

static inline double mmpde_feature_size(double before, double here, double after, int cells,
                                        double height) {
    const double span = MMPDE_FEATURE_SHARE * cells;
    const double variation =
        span * (0.5 * fabs(after - before) + span * fabs(after - 2 * here + before));
    const double magnitude = mmpde_larger(fabs(here), mmpde_larger(fabs(before), fabs(after)));
    return mmpde_smaller(variation,
                         mmpde_smaller(span * magnitude, mmpde_larger(magnitude, height)));
}

/* De Boor's iteration is damped more each time that it fails to cut the imbalance by a tenth. */
static const double MMPDE_LEAST_GAIN = 0.9, MMPDE_DAMPING_STEP = 0.7, MMPDE_MOST_DAMPING = 0.2;

static inline double mmpde_next_damping(double damping, double imbalance, double previous) {
    const bool gains = imbalance <= MMPDE_LEAST_GAIN * previous;
    return gains ? damping : fmax(MMPDE_MOST_DAMPING, MMPDE_DAMPING_STEP * damping);
}

/* The Jacobian's largest numbers are a field's height over powers of the narrowest width, or over
 * the time scale. They must stay within this many decades, to leave room for their products. */
static const double MMPDE_MOST_DECADES = 280;

static inline bool mmpde_nears_overflow(int order, double height, double width, double time_scale) {
    const double speed = -log10(time_scale);
    const double steepest = fmax(-(order > 2 ? order + 1 : 3) * log10(width), speed);
    return fmax(log10(height) + fmax(steepest, 0), fmax(steepest, 2 * speed)) > MMPDE_MOST_DECADES;
}

#endif
