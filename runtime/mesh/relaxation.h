/* The mesh's relaxation time tau. With `tau = adaptive` it follows the monitor (Soheili and
 * Stockie, section 3.1): tau = tau0 max M, held within [tau_min, tau_max]. */
#ifndef MMPDE_MESH_RELAXATION_H
#define MMPDE_MESH_RELAXATION_H

#include "core/settings.h"

#include <math.h>

static inline double mmpde_setting_or(double setting, double fallback) {
    return isnan(setting) ? fallback : setting;
}

/* NAN where the user left tau to the method. */
static inline double mmpde_relaxation_time(const struct mmpde_settings *settings,
                                           double largest_monitor) {
    if (!settings->tau_adaptive) {
        return settings->tau;
    }
    const double most = mmpde_setting_or(settings->tau_max, 0.1);
    const double least = mmpde_setting_or(settings->tau_min, fmin(1e-8, most));
    const double tau = mmpde_setting_or(settings->tau0, 1e-8) * largest_monitor;
    return fmax(least, fmin(tau, most));
}

#endif
