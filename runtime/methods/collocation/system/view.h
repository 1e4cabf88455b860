/* The solution as the driver is shown it. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_VIEW_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_VIEW_H

#include "methods/collocation/system/system.h"

/* Of the placed state, whose series must have been found. */
void mmpde_system_show(struct mmpde_system *system, struct mmpde_line *line,
                       struct mmpde_solution *solution);

#endif
