/* The local sizes against which errors are measured, and the spatial error of each cell. */
#ifndef MMPDE_METHODS_COLLOCATION_ADAPTIVITY_ERRORS_H
#define MMPDE_METHODS_COLLOCATION_ADAPTIVITY_ERRORS_H

#include "methods/collocation/adaptivity/accuracy.h"
#include "methods/collocation/system/linearisation.h"

struct mmpde_error_control {
    struct mmpde_tolerances tolerances;
    /* [fields, then scalars]: as of the last accepted state, and of the last one measured. */
    struct mmpde_magnitude *magnitudes, *measured;

    /* What the equations are on the initial data. */
    bool *guard_is_clear; /* [guard]: it starts away from zero, so sizes shrink as it nears it */
    double *rate_gains;   /* [field]: see mmpde_rate_gain */
    struct mmpde_instability *instabilities; /* [field] */
};

/* Returns false where memory ran out. */
bool mmpde_error_control_init(struct mmpde_error_control *control, const struct mmpde_model *model,
                              struct mmpde_pool *pool);

/* Places the present state of `d` in the system, and finds its series, its sizes and its errors.
 * Returns the largest error, over what is allowed. */
double mmpde_measure_errors(struct mmpde_error_control *control, struct mmpde_system *system,
                            const struct mmpde_discretisation *d);
/* Lets the magnitudes move on to those just measured. */
void mmpde_accept_magnitudes(struct mmpde_error_control *control, const struct mmpde_model *model);

#endif
