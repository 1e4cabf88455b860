/* The form in which the equations are collocated. It is chosen from what they are on the initial
 * data, and holds for every mesh of a run. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_FORMULATION_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_FORMULATION_H

#include "core/pool.h"
#include "mmpde/model.h"

/* How a field is treated whose diffusion vanishes somewhere. */
enum mmpde_regularisation {
    MMPDE_REGULAR,
    MMPDE_VISCOUS, /* a second-order equation gains a little diffusion */
    MMPDE_LIFTED   /* the same, and the field has compact support: see `lifts` */
};

struct mmpde_formulation {
    bool use_fluxes;
    double closure_inset; /* how far into the end cells closures are imposed */
    bool *needed;         /* [reduction]: the equations, the monitor or g depend on it */
    /* Each is [field]. */
    enum mmpde_regularisation *degenerate;
    double *lifts;     /* in a flux, u stands as hypot(u, lift) */
    double *viscosity; /* the multiple of u_xx that is added to the residual */
};

/* The plain form, with fluxes where the model has them. Returns false where memory ran out. */
bool mmpde_formulation_init(struct mmpde_formulation *formulation, const struct mmpde_model *model,
                            struct mmpde_pool *pool);
/* Whether some field's support has an edge. */
bool mmpde_has_edge(const struct mmpde_formulation *formulation, int fields);

#endif
