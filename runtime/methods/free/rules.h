/* The rules by which the free-boundary methods decide. Each is a function of numbers alone, and
 * stands below its constants and their reasons. */
#ifndef MMPDE_METHODS_FREE_RULES_H
#define MMPDE_METHODS_FREE_RULES_H

#include "core/simd.h"

#include <math.h>
#include <stdbool.h>

/* A steady solution's rates are the solver's noise, which long steps would add up to a drift of its
 * mass. A solution is still where its rate, kept up for as long as the run has lasted, would move
 * it by no more than that noise, and by little beside its distance from the data. */
static const double MMPDE_NOISE_IN_STEP_TOLS = 10, MMPDE_STILL_SHARE = 1e-4;

static inline bool mmpde_is_still(double rate, double age, double distance, double step_tol) {
    return rate * age < fmin(MMPDE_NOISE_IN_STEP_TOLS * step_tol, MMPDE_STILL_SHARE * distance);
}

/* It is steady once it has been still while its age grew this much, in which a slow source shows.
 */
static const double MMPDE_STEADY_SPAN = 100;

static inline bool mmpde_is_steady(double still_since, double age) {
    return age > MMPDE_STEADY_SPAN * still_since;
}

/* Where diffusion does not vanish with u, only a sink can make a front. Near u = 0 it must be this
 * many times the diffusion across the whole support. */
static const double MMPDE_SINK_DOMINANCE = 100;

static inline bool mmpde_sink_makes_front(double source, double diffusivity, double u,
                                          double extent) {
    return diffusivity > 0 && -source * extent * extent > MMPDE_SINK_DOMINANCE * diffusivity * u;
}

/* The relative error that a step may make in an element's size; more, and one could close. */
static const double MMPDE_LOOSEST_WIDTH = 3e-3;

/* A Lagrangian cell's width may be less accurate than step_tol, by the factor returned. One that
 * has little of both the length and the mass (`share` is the larger, over the mean) hardly matters.
 * Nor need a step be far more accurate than the mesh, where the pressure is rough. */
static inline double mmpde_width_laxity(double share, double roughness, double step_tol) {
    const double loosest = MMPDE_LOOSEST_WIDTH / step_tol;
    return mmpde_larger(1, mmpde_smaller(mmpde_larger(1 / share, loosest * roughness), loosest));
}

/* The cells of a thin tail would shrink by many decades as the mass arrives, so data are raised to
 * this share of their height, at those distances from the ends. The pressure that this adds goes as
 * the distance squared, and is too small to wake a waiting front. */
static const double MMPDE_TAIL_PRESSURE = 1e-3, MMPDE_MOST_TAIL = 1e-9, MMPDE_LEAST_TAIL = 1e-200;

static inline double mmpde_least_data(double left, double right, double power) {
    const double nearness = left * right / ((left + right) * (left + right));
    const double u = pow(MMPDE_TAIL_PRESSURE * nearness * nearness, 1 / power);
    return fmax(fmin(u, MMPDE_MOST_TAIL), MMPDE_LEAST_TAIL);
}

/* An element is about to invert at this share of its first shape, by the dimension: an interval may
 * rightly shrink much further than a triangle may flatten. A run that has stalled needs less proof.
 */
static const double MMPDE_COLLAPSED_SHAPE[] = {0, 1e-6, 2e-3}, MMPDE_STALLED_MARGIN = 30;

static inline bool mmpde_is_collapsed(double shape, int dimension, bool stalled) {
    return !(shape > MMPDE_COLLAPSED_SHAPE[dimension] * (stalled ? MMPDE_STALLED_MARGIN : 1));
}

#endif
