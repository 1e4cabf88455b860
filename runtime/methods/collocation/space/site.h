/* A set of points at which kernels are called: the same theta in a run of cells. A probe is a site
 * of one point. Arrays are laid out as [point][cell]. */
#ifndef MMPDE_METHODS_COLLOCATION_SPACE_SITE_H
#define MMPDE_METHODS_COLLOCATION_SPACE_SITE_H

#include "core/call.h"
#include "methods/collocation/space/spline.h"

/* A field's derivatives in x, and those of its u_t. Each is NULL until it is needed. */
struct mmpde_jet {
    double *values[MMPDE_DERIVATIVES], *rates[MMPDE_DERIVATIVES];
};

struct mmpde_site {
    const struct mmpde_spline *spline;
    const struct mmpde_stencil *stencil;
    struct mmpde_stencil *own; /* a probe's stencil */
    int first, cells, count;
    int highest; /* of the derivatives needed */
    double *x;
    struct mmpde_jet *jets; /* [field] */
    double *fluxes[2];      /* [dx][flux][count + lanes], filled by the site's owner */
    const struct mmpde_uniforms *uniforms;
    struct mmpde_pool *pool;
};

/* With no stencil the site is a probe. Failures are left in the pool, here and below. */
void mmpde_site_init(struct mmpde_site *site, const struct mmpde_spline *spline,
                     const struct mmpde_stencil *stencil, const struct mmpde_uniforms *uniforms,
                     struct mmpde_pool *pool);
/* The array that will hold an input. */
const double *mmpde_site_need(struct mmpde_site *site, struct mmpde_input input);
void mmpde_site_bind(struct mmpde_site *site, struct mmpde_call *call,
                     const struct mmpde_function *function);
/* Moves a probe, once all its needs are known. */
void mmpde_site_place(struct mmpde_site *probe, int cell, double theta);
/* Fills what is needed from the spline's state: first the values, then the rates, which need g. */
void mmpde_site_evaluate(const struct mmpde_site *site);
void mmpde_site_evaluate_rates(const struct mmpde_site *site, double g);

static inline struct mmpde_input mmpde_field_input(int field, int dx, int dt) {
    return (struct mmpde_input){.kind = MMPDE_INPUT_FIELD, .index = field, .dx = dx, .dt = dt};
}

#endif
