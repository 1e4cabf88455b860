/* The scalars' equations as a discretisation: y is the scalars, and there is no mesh. */
#ifndef MMPDE_METHODS_ODE_SYSTEM_H
#define MMPDE_METHODS_ODE_SYSTEM_H

#include "core/call.h"
#include "integrator/discretisation.h"
#include "linear/blocks.h"

struct mmpde_ode {
    struct mmpde_discretisation base;
    struct mmpde_pool pool;
    struct mmpde_uniforms uniforms;
    struct mmpde_call odes, sundman, guards;
    struct mmpde_blocks *blocks;
    const double *yp; /* of the loaded state */
    double g, cj;     /* of the latest residual and factors */

    /* Each is [scalar]. */
    double *floors;         /* the size assumed for one that starts from zero */
    double *recent_changes; /* a multiple of its change over the last step */
    double *last_values;    /* at the end of that step */
    double *noise;          /* what rounding in the equations does to a step */
    double *allowances;     /* the error that a step may make */
    double *column_scales;
};

static inline struct mmpde_ode *mmpde_ode_of(struct mmpde_discretisation *d) {
    return (struct mmpde_ode *)d;
}

/* Returns false where memory ran out. */
bool mmpde_ode_init(struct mmpde_ode *ode);

/* The largest rate at which a scalar, or a pair of them, would grow or decay from a small change.
 */
double mmpde_ode_fastest_rate(struct mmpde_ode *ode);

/* The operations of these names. */
bool mmpde_ode_load(struct mmpde_discretisation *d, const struct mmpde_state *state);
double mmpde_ode_sundman(struct mmpde_discretisation *d);
bool mmpde_ode_residual(struct mmpde_discretisation *d, double g, double *r);
bool mmpde_ode_factor(struct mmpde_discretisation *d, double cj);
void mmpde_ode_solve(struct mmpde_discretisation *d, double *b);
void mmpde_ode_weights(struct mmpde_discretisation *d, const double *y, double *w);

#endif
