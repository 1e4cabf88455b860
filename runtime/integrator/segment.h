/* A segment: a stretch of a run over which the mesh's size, the mesh equation's constants and the
 * clock are fixed, and the stepper goes from s = 0 without a restart.
 *
 * The stepper sees the discretisation's unknowns, and after them the time since the segment began,
 * whose equation is dt/ds = g. Counting time from there keeps a step's duration exact, long after t
 * itself has run out of digits. */
#ifndef MMPDE_INTEGRATOR_SEGMENT_H
#define MMPDE_INTEGRATOR_SEGMENT_H

#include "integrator/clock.h"

struct mmpde_segment {
    struct mmpde_discretisation *discretisation;
    struct mmpde_clock clock;
    double age, age_low;     /* t - start at its beginning, as the unrounded sum of the two */
    double earliest, latest; /* the equations see no t outside these, since they may jump there */
    double cj, pair_cj[2];   /* of the factors in hand */
};

/* The length of the stepper's vectors. */
int mmpde_segment_size(const struct mmpde_discretisation *d);
/* The system for the stepper. The segment must stay where it is. */
struct mmpde_dae mmpde_segment_dae(struct mmpde_segment *segment);
/* The t at which `time` has passed in the segment. */
double mmpde_segment_t(const struct mmpde_segment *segment, double time);
/* The discretisation's part of the stepper's vectors, without a copy. */
struct mmpde_state mmpde_segment_state(const struct mmpde_segment *segment, const double *y,
                                       const double *yp);
/* Moves its beginning on by that time. */
void mmpde_segment_advance(struct mmpde_segment *segment, double time);

#endif
