/* The local sizes against which errors are measured, and the spatial error of each cell. */
#ifndef MMPDE_COLLOCATION_SIZES_H
#define MMPDE_COLLOCATION_SIZES_H

#include "methods/collocation/system.h"

/* What is remembered of an unknown's magnitude. All are doubles, and are saved as such. */
struct mmpde_level {
    double now;        /* its largest magnitude, let fall only slowly as it passes through zero */
    double peak;       /* the most that `now` has been */
    double base;       /* and about the least, since a singularity came into view */
    double seed;       /* the size that it is about to have, where it starts from nothing */
    double spread;     /* a magnitude that it reaches on a tenth of the domain */
    double variation;  /* the most that (max - min)/now has been */
    double depth;      /* the fraction of its peak to which it is followed as it decays */
    double growth;     /* the rate at which it grows from zero, where that state is unstable */
    double edge;       /* and the width of the leading edge that this gives a front */
    double wave_speed; /* where it is the hidden u_t of a wave equation */
    double lift, viscosity; /* see mmpde_system */
};

struct mmpde_levels {
    struct mmpde_level *unknowns; /* the fields, then the scalars */
    double *guard_peaks;          /* [guard] */
    double *guard_kept;           /* [guard]: 1 if it is to keep its digits as it nears zero */
    bool closing;                 /* a singularity is forecast */
};

bool mmpde_levels_init(struct mmpde_levels *levels, const struct mmpde_model *model,
                       struct mmpde_pool *pool);
/* Loads the present state, and finds its series, its sizes and its errors. Returns the largest
 * error. The levels move on only if `remember` is set. */
double mmpde_system_measure_errors(struct mmpde_system *system, struct mmpde_levels *levels,
                                   bool remember);
/* Brings `spread` up to date, from the series. */
void mmpde_levels_survey(struct mmpde_levels *levels, const struct mmpde_system *system);

#endif
