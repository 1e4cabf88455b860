/* Tells when a run without an end time has come to rest. */
#ifndef MMPDE_DRIVER_REST_H
#define MMPDE_DRIVER_REST_H

#include "core/archive.h"
#include "driver/gauges.h"
#include "methods/method.h"
#include "solution/kept.h"

/* A field or a scalar, as of the end of the last window. */
struct mmpde_rest_unknown {
    double max, min;
    double change; /* over that window; negative where the extremes fell */
};

struct mmpde_rest {
    const struct mmpde_task *task;
    struct mmpde_gauges *gauges;
    struct mmpde_formula *switches, *stops;
    double *largest; /* [fields, then scalars]: the greatest magnitude so far */
    struct mmpde_rest_unknown *unknowns;
    struct mmpde_kept earlier;
    bool begun;
    bool stirred;      /* something has changed visibly in a window */
    int settling;      /* windows in a row in which all changes were small, and none grew */
    double calm_since; /* the run's length when changes last were large or growing */
};

bool mmpde_rest_init(struct mmpde_rest *rest, const struct mmpde_task *task,
                     struct mmpde_gauges *gauges, struct mmpde_pool *pool);
void mmpde_rest_release(struct mmpde_rest *rest);
/* Takes in the surveyed solution, and says whether it is steady. */
bool mmpde_rest_see(struct mmpde_rest *rest);
void mmpde_rest_archive(struct mmpde_rest *rest, const struct mmpde_archive *archive);

#endif
