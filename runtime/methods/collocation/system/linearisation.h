/* The coefficients of the equations at one state, and the scales that they set. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_LINEARISATION_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_LINEARISATION_H

#include "methods/collocation/system/system.h"

/* The expanded equations and their partials at a stencil's points. */
struct mmpde_linearisation {
    const struct mmpde_model *model;
    struct mmpde_pool pool;
    struct mmpde_site site;
    struct mmpde_call equations;
};

/* The system must have been evaluated. Release the pool afterwards, whatever is returned. */
bool mmpde_linearise(struct mmpde_linearisation *linear, const struct mmpde_system *system,
                     const struct mmpde_stencil *stencil);

/* The shortest time in which features as wide as the domain change; infinite if none does. Failing
 * that, the time in which the field's source alone changes it by its magnitude. */
double mmpde_linear_time_scale(const struct mmpde_linearisation *linear, int field,
                               double magnitude);
/* Where the field is the rate v of a wave w: the amplitude in v of a ripple whose amplitude in w
 * and whose width are 1. Else 0. */
double mmpde_rate_gain(const struct mmpde_linearisation *linear, int field);
/* The largest coefficient of a field's own u_xx, with its sign in the residual, where the field is
 * not far below that magnitude. */
double mmpde_largest_diffusion(const struct mmpde_linearisation *linear, int field,
                               double magnitude);

/* A value at which a field rests over a good part of the domain, but from which it would grow. */
struct mmpde_instability {
    double value;
    double rate;   /* of that growth; 0 where there is no such value */
    double length; /* below which diffusion stops it, and so of an invading front's leading edge */
};

struct mmpde_instability mmpde_find_instability(const struct mmpde_linearisation *linear, int field,
                                                double magnitude);

/* The speed at which a field that obeys a transport equation of its own enters the domain at an
 * end, over its largest speed anywhere; NAN for any other field. Needs Lobatto's stencil. */
double mmpde_inflow_speed(const struct mmpde_linearisation *linear, int field, int side, double g);

#endif
