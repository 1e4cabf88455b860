/* What a run starts from, as a function of x: the initial data, or its own solution at a switch. */
#ifndef MMPDE_COLLOCATION_SOURCE_H
#define MMPDE_COLLOCATION_SOURCE_H

#include "methods/collocation/leg.h"
#include "solution/kept.h"

enum { MMPDE_SOURCE_TIMES = 4 };

struct mmpde_source {
    struct mmpde_collocation *run;
    bool from_data;
    struct mmpde_kept solution;
    double left, right;
    double *scalars;
    /* Places to check a fit at, and there [2][field][place]: the fields, and the equations' terms
     * in x alone (sources and coefficients), which a mesh must not miss either. */
    int places;
    double *x, *values;
    int times;
    double t[MMPDE_SOURCE_TIMES]; /* now, and the next switches */
    double *tops;                 /* [2][field]: the largest magnitude of each */
};

/* Each of these fails with the reason in the notes. */
bool mmpde_source_init(struct mmpde_source *source, struct mmpde_collocation *run, bool from_data,
                       struct mmpde_pool *pool);
void mmpde_source_release(struct mmpde_source *source);
/* Fills in the state of a system that has its widths. */
bool mmpde_source_fit(const struct mmpde_source *source, struct mmpde_system *system);
/* Raises the measured errors of the cells whose samples miss something at the places. Once
 * the fit is `settled` this only keeps a mesh that is to be renewed from losing them again. */
bool mmpde_source_compare(const struct mmpde_source *source, struct mmpde_system *system,
                          bool settled);

#endif
