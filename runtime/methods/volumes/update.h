/* One step of the finite volumes. */
#ifndef MMPDE_METHODS_VOLUMES_UPDATE_H
#define MMPDE_METHODS_VOLUMES_UPDATE_H

#include "methods/volumes/grid.h"

/* Moves the mesh's speeds on, and takes the longest safe step up to *dt, which it returns there.
 * *suggested is how long the next might be. False, with the reason in the notes, where there is
 * none. */
bool mmpde_grid_update(struct mmpde_grid *grid, const struct mmpde_averages *from,
                       struct mmpde_averages *to, double *dt, double *suggested);

#endif
