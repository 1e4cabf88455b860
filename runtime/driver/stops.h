/* Finds the first moment in a step at which a `stop` condition holds. */
#ifndef MMPDE_DRIVER_STOPS_H
#define MMPDE_DRIVER_STOPS_H

#include "methods/method.h"
#include "solution/measures.h"

/* A condition holds where its value is positive. */
struct mmpde_stops {
    struct mmpde_measures *measures;
    struct mmpde_formula *formula;
    int count;
    double *earlier, *before; /* [count]: the values at the two ends of the last step */
    int met;                  /* the condition that holds, or -1 */
};

/* Pure: whether a condition with these values at the ends of two steps may hold in the second. */
bool mmpde_stop_is_near(double earlier, double before, double now);

bool mmpde_stops_init(struct mmpde_stops *stops, struct mmpde_measures *measures,
                      struct mmpde_pool *pool);
/* Tests the initial data, which the measures show. */
void mmpde_stops_begin(struct mmpde_stops *stops);
/* The measures show the end of a step. Returns the fraction of it at which the run stops, or 1,
 * and leaves them showing that. */
double mmpde_stops_locate(struct mmpde_stops *stops, const struct mmpde_method *method,
                          void *state);

#endif
