/* Puts a solution on a new mesh: from samples of a function, or from another system. */
#ifndef MMPDE_COLLOCATION_TRANSFER_H
#define MMPDE_COLLOCATION_TRANSFER_H

#include "mesh/regrid.h"
#include "methods/collocation/system.h"

/* A field's Legendre series in one cell, from samples[sample][cell] at the scheme's sample points.
 */
void mmpde_transfer_series(const struct mmpde_spline *spline, const double *samples, int cell,
                           double *series);
/* Fits a field of the present state, whose widths are in place, to such samples. */
void mmpde_transfer_fit(struct mmpde_system *system, int field, const double *samples);
/* Gives `to` the present state of `from`, with its rates, on the mesh that `regrid` lays over it.
 * `step` is a recent step of `from`. Returns false where memory ran out. */
bool mmpde_transfer_carry(struct mmpde_system *from, const struct mmpde_regrid *regrid,
                          struct mmpde_system *to, double step);

#endif
