/* Near a singularity the Jacobian changes by a few per cent in every step, but mostly by a scaling:
 * the fields grow and the cells shrink. Undoing that around each solve lets old factors serve. */
#ifndef MMPDE_COLLOCATION_SIMILARITY_H
#define MMPDE_COLLOCATION_SIMILARITY_H

#include "methods/collocation/system.h"

/* The sizes when the factors were made. */
struct mmpde_similarity {
    int core;       /* the narrowest cell, or -1 where nothing is to be undone */
    double *widths; /* [cell] */
    double *sizes;  /* [field], in that cell */
};

void mmpde_similarity_note(struct mmpde_similarity *then, const struct mmpde_system *system);
/* Takes a residual back to those sizes, and a correction forward from them. */
void mmpde_similarity_rows(const struct mmpde_similarity *then, const struct mmpde_system *system,
                           double *r);
void mmpde_similarity_unknowns(const struct mmpde_similarity *then,
                               const struct mmpde_system *system, double *e);

#endif
