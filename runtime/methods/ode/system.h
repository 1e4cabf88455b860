/* The scalars' equations as a DAE in Sundman time s, over one leg: from one restart to the next. */
#ifndef MMPDE_METHODS_ODE_SYSTEM_H
#define MMPDE_METHODS_ODE_SYSTEM_H

#include "core/call.h"
#include "linear/blocks.h"
#include "methods/method.h"
#include "stepping/dae.h"

enum mmpde_clock {
    MMPDE_CLOCK_EVEN,    /* dt/ds = pace */
    MMPDE_CLOCK_CLOSING, /* dt/ds = pace exp(-s), where pace is the time left at the leg's start */
    MMPDE_CLOCK_USER     /* dt/ds = g, and the leg's time is one more unknown, after the scalars */
};

struct mmpde_ode_system {
    const struct mmpde_task *task;
    int count; /* of scalars */
    struct mmpde_dae dae;
    struct mmpde_uniforms uniforms;
    struct mmpde_call odes, sundman, guards;
    struct mmpde_blocks *blocks;

    enum mmpde_clock clock;
    double origin, pace; /* t and dt/ds at the leg's start */
    double horizon;      /* the equations see no later time, since they may jump there */
    double g, cj;        /* of the latest residual and factors */
    double tolerance;    /* of one step, relative */
    double *floors;      /* [count]: the size assumed for a scalar that starts from zero */
    double *noise;       /* [count + 1]: what rounding in the equations does to a step */
    double *motion;      /* [count + 1]: a multiple of the change over the last step */
    double *scales;      /* [count + 1]: the error that a step may make */
    double *column_scales;
};

bool mmpde_ode_system_init(struct mmpde_ode_system *system, const struct mmpde_task *task,
                           struct mmpde_pool *pool);
/* The time since the leg began. */
double mmpde_ode_time(const struct mmpde_ode_system *system, double s, const double *y);
/* Puts a state into the uniforms and sets g. Returns false unless g is positive. */
bool mmpde_ode_load(struct mmpde_ode_system *system, double s, const double *y, const double *yp);
/* Solves the equations at the origin for the rates and the algebraic scalars, starting from those
 * given. Returns the time in which they change appreciably, or NAN where it fails. */
double mmpde_ode_make_consistent(struct mmpde_ode_system *system, double *y, double *rates);

#endif
