/* Finds the first moment in a step at which a `stop` condition holds. */
#ifndef MMPDE_DRIVER_STOPS_H
#define MMPDE_DRIVER_STOPS_H

#include "core/archive.h"
#include "methods/method.h"
#include "solution/measures.h"

struct mmpde_stops {
    struct mmpde_measures *measures;
    struct mmpde_formula *formula;
    int count;
    double *before, *now; /* [count]: at the two ends of the step */
    double *pace;         /* [count]: the change over the step before */
    int met;              /* the condition that holds, or -1 */
};

bool mmpde_stops_init(struct mmpde_stops *stops, struct mmpde_measures *measures,
                      struct mmpde_pool *pool);
/* Tests the initial data, which the measures show. */
void mmpde_stops_begin(struct mmpde_stops *stops);
/* The measures show the end of a step. Returns the fraction of it at which the run stops, or 1,
 * and leaves them showing that. */
double mmpde_stops_locate(struct mmpde_stops *stops, const struct mmpde_method *method,
                          void *state);
void mmpde_stops_archive(struct mmpde_stops *stops, const struct mmpde_archive *archive);

#endif
