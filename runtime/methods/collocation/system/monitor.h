/* The cells' monitor, and the lag of the mesh equation. All need a loaded system. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_MONITOR_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_MONITOR_H

#include "methods/collocation/system/system.h"

struct mmpde_monitor_peak {
    double height, width;
};

/* Of the raw monitor, from the integrals of its 4th and 8th powers. */
struct mmpde_monitor_peak mmpde_monitor_find_peak(struct mmpde_system *system);
/* The 4-norm of the raw monitor over the cells: as good as its maximum, and smooth. */
double mmpde_monitor_norm(struct mmpde_system *system);
/* Gives the mesh equation its smoothed monitor and its lag. */
void mmpde_monitor_apply(struct mmpde_system *system);

#endif
