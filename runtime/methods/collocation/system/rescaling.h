/* Near a singularity the Jacobian changes by a few per cent in every step, but mostly by a scaling:
 * the fields grow and the cells shrink. Undoing that around each solve lets old factors serve. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_RESCALING_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_RESCALING_H

#include "methods/collocation/system/system.h"

/* The sizes when the factors were made. */
struct mmpde_rescaling {
    int core;       /* the narrowest cell, or -1 where nothing is to be undone */
    double *widths; /* [cell] */
    double *sizes;  /* [field], in that cell */
};

void mmpde_rescaling_record(struct mmpde_rescaling *factored, const struct mmpde_system *system);
/* Takes a residual back to those sizes, and a correction forward from them. */
void mmpde_rescaling_rows(const struct mmpde_rescaling *factored, const struct mmpde_system *system,
                          double *r);
void mmpde_rescaling_unknowns(const struct mmpde_rescaling *factored,
                              const struct mmpde_system *system, double *e);

#endif
