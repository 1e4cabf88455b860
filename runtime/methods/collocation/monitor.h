/* The cells' monitor, and the lag of the mesh equation. */
#ifndef MMPDE_COLLOCATION_MONITOR_H
#define MMPDE_COLLOCATION_MONITOR_H

#include "methods/collocation/system.h"

struct mmpde_peak {
    double height, width;
};

/* Of the monitor at the evaluated Gauss site, from the integrals of its 4th and 8th powers. */
struct mmpde_peak mmpde_monitor_peak(struct mmpde_system *system);
/* Fills steering.raw from the evaluated Gauss site. */
void mmpde_monitor_sample(struct mmpde_system *system);
/* The 4-norm of raw over the cells: as good as its maximum, and smooth. */
double mmpde_monitor_norm(const struct mmpde_system *system);
/* Readies the system's motion from raw and g. */
void mmpde_monitor_apply(struct mmpde_system *system);

#endif
