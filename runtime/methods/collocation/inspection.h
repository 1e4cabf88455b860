/* The coefficients of the equations at the present state, and what they say of the problem. */
#ifndef MMPDE_COLLOCATION_INSPECTION_H
#define MMPDE_COLLOCATION_INSPECTION_H

#include "methods/collocation/sizes.h"

/* The expanded equations and their partials at a stencil's points. */
struct mmpde_inspection {
    const struct mmpde_system *system;
    struct mmpde_pool pool;
    struct mmpde_site site;
    struct mmpde_call equations;
};

/* The system must have been evaluated. Release the pool afterwards, whatever is returned. */
bool mmpde_inspect(struct mmpde_inspection *inspection, const struct mmpde_system *system,
                   const struct mmpde_stencil *stencil);
/* d(equation)/d(a derivative of a field) at each point, or NULL where it is identically zero. */
const double *mmpde_inspection_coefficient(const struct mmpde_inspection *inspection, int equation,
                                           struct mmpde_input input);
/* The shortest time in which features as wide as the domain change; infinite if none does. */
double mmpde_inspection_time_scale(const struct mmpde_inspection *inspection,
                                   const struct mmpde_levels *levels);
/* The rate at which a field grows where it is next to zero over a good part of the domain. */
double mmpde_inspection_growth(const struct mmpde_inspection *inspection, int field, double level);
/* A typical D where a field obeys v_t = D u_xx + ..., and u is the `other`, or itself. */
double mmpde_inspection_diffusivity(const struct mmpde_inspection *inspection, int field,
                                    int other);
/* The largest coefficient of a field's own highest derivative, with its sign in the residual, where
 * the field is not far below that level. */
double mmpde_inspection_diffusion(const struct mmpde_inspection *inspection, int field,
                                  double level);
/* A point at which ever shorter waves in a field grow ever faster, or -1. */
int mmpde_inspection_ill_posed(const struct mmpde_inspection *inspection, int field);
/* The speed at which a field that obeys a first-order equation of its own enters the domain at an
 * end, over the largest speed anywhere; NAN for any other field. Needs Lobatto's stencil. */
double mmpde_inspection_inflow(const struct mmpde_inspection *inspection, int field, int side);

#endif
