/* The two ways in which the papers smooth a monitor, so that neighbouring cells are alike. */
#ifndef MMPDE_MESH_SMOOTHING_H
#define MMPDE_MESH_SMOOTHING_H

#include "core/settings.h"
#include "linear/dual.h"

/* Solves (1 - sigma d^2) smoothed = monitor, where d^2 is the second difference, with mirrors at an
 * interval's ends. For sigma = gamma (1 + gamma), neighbours then differ by (1 + gamma)/gamma at
 * most. */
void mmpde_smooth_implicitly(double sigma, bool periodic, int n, const double *monitor,
                             double *smoothed);

struct mmpde_smoothing {
    int reach; /* ip */
    double gamma;
    bool periodic;
};

/* As the settings ask, and else with that reach and the papers' gamma. */
struct mmpde_smoothing mmpde_smoothing_for(const struct mmpde_settings *settings, int reach,
                                           bool periodic);

/* Replaces each of the values, which should be at most about 1, with the root mean square of
 * those within reach, weighted by (gamma/(1 + gamma))^distance: Soheili and Stockie (7). */
void mmpde_smooth_monitor(struct mmpde_tape *tape, struct mmpde_smoothing smoothing, int count,
                          struct mmpde_dual *values, struct mmpde_dual *squares);

#endif
