/* Puts a solution on a new mesh: from samples of a function, or from another mesh. */
#ifndef MMPDE_METHODS_COLLOCATION_SPACE_TRANSFER_H
#define MMPDE_METHODS_COLLOCATION_SPACE_TRANSFER_H

#include "integrator/discretisation.h"
#include "mesh/regrid.h"
#include "methods/collocation/space/spline.h"

/* A field's Legendre series in one cell, from samples[sample][cell] at `sample_theta`. */
void mmpde_transfer_series(const struct mmpde_spline *spline, const double *samples, int cell,
                           double *series);
/* Fits a field of y, whose widths are in place, to such samples. */
void mmpde_transfer_fit(const struct mmpde_spline *spline, int field, const double *samples,
                        double *y);

/* Gives `to`, in y and yp, the state of `from` on the same mesh. */
void mmpde_transfer_copy(struct mmpde_spline *from, const struct mmpde_state *state,
                         struct mmpde_spline *to, double *y, double *yp);
/* The same on the mesh that `regrid` lays over it. Rates are differences over `instant`, in s.
 * Returns false where memory ran out. */
bool mmpde_transfer_interpolate(struct mmpde_spline *from, const struct mmpde_state *state,
                                const struct mmpde_regrid *regrid, double instant,
                                struct mmpde_spline *to, double *y, double *yp);

#endif
