/* Makes a new mesh from the spatial errors on the old. */
#ifndef MMPDE_COLLOCATION_REMESH_H
#define MMPDE_COLLOCATION_REMESH_H

#include "methods/collocation/leg.h"

/* Turns the system's errors into the shares that would meet the tolerance, and returns their sum.
 */
double mmpde_remesh_demand(const struct mmpde_collocation *run, double *shares);
/* The cells for those shares, or 0 with the reason in the notes. */
int mmpde_remesh_cells(const struct mmpde_collocation *run, const double *shares);
/* A system of that many cells, with the present state carried over; NULL where memory ran out. */
struct mmpde_system *mmpde_remesh(struct mmpde_collocation *run, double *shares, int cells,
                                  bool moving);

#endif
