/* Tells when a field dies out everywhere in finite time. */
#ifndef MMPDE_DRIVER_EXTINCTION_H
#define MMPDE_DRIVER_EXTINCTION_H

#include "driver/watch.h"

/* Whether the run has followed an extinction far enough; if so, the watch now claims it. `largest`
 * is the field's greatest magnitude so far, and `tol` the error wanted in T. */
bool mmpde_extinction_claim(struct mmpde_watch *watch, double largest, double tol);

/* Whether the watch's claim is of this kind. */
bool mmpde_extinction_is_claimed(const struct mmpde_watch *watch);

#endif
