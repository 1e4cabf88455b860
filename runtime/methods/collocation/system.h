/* The DAE that collocation gives on a mesh of so many cells: the equations at Gauss's points, the
 * conditions, the mesh equation and dt/ds = g. A new number of cells needs a new system. */
#ifndef MMPDE_COLLOCATION_SYSTEM_H
#define MMPDE_COLLOCATION_SYSTEM_H

#include "mesh/mover.h"
#include "methods/collocation/site.h"
#include "stepping/dae.h"

/* Sundman's g. Unless it is the user's, 1/g = calm + urgency * growth, where the growth since the
 * stepper started is that of the derived monitor, or else exp(s), as it is for any power law. */
struct mmpde_clock {
    enum { MMPDE_CLOCK_FORECAST, MMPDE_CLOCK_MONITOR, MMPDE_CLOCK_USER } kind;
    double calm, urgency;
    double first_norm; /* of the monitor */
    double origin;     /* t where the stepper started */
    double latest;     /* kernels see no later t: a switch in the data, or the end */
    double pace;       /* the span of s over which the solution changes */
    double g;
};

/* A cell's monitor is hypot(raw, offset)^power + floor * mean, where raw is the root mean square of
 * `gain` times the model's monitor, or of every field's slope over its size. */
struct mmpde_steering {
    bool by_kernel;
    double gain, power, floor;
    double *offsets;     /* [cell] */
    double *field_gains; /* [field] */
    double *raw;         /* [cell] */
    /* The default relaxation: the span of s in which the widest cell relaxes, and for MMPDE6 that
     * cell's width as a factor. NAN for the user's tau. */
    double relaxation;
    double reach; /* cells wider than this are held */
    bool *pinned; /* [cell]: its left node keeps its speed, and the mesh equation starts anew */
    double drift; /* dx/dt of a ring's first node */
};

/* An integral is taken at Gauss's points; the others by a probe, once its place is found. */
struct mmpde_reducer {
    struct mmpde_site probe;
    struct mmpde_call operand, search, position;
};

struct mmpde_boundary {
    struct mmpde_site end, inset;
    struct mmpde_call conditions, closures;
};

struct mmpde_system {
    const struct mmpde_gauss_scheme *scheme;
    struct mmpde_pool pool;
    struct mmpde_spline spline;
    struct mmpde_uniforms uniforms;
    struct mmpde_site gauss, lobatto;
    struct mmpde_call equations, fluxes, monitor, odes, domain, sundman;
    struct mmpde_boundary boundaries[2];
    struct mmpde_reducer *reducers;
    bool reduces_rates;

    bool moving;
    struct mmpde_clock clock;
    struct mmpde_steering steering;
    struct mmpde_mover mover;
    double *lifts;       /* [field]: in a flux, a degenerate field u stands as hypot(u, lift) */
    double *lift_slopes; /* [field][Lobatto point]: the derivative of that */
    double *viscosity;   /* [field]: a multiple of u_xx added to a degenerate equation */

    /* What errors are measured against: [field][stride] for the values and for their variation
     * within a cell, and [scalar]. */
    double *sizes, *shape_sizes, *scalar_sizes;
    double step_tol;
    /* How each unknown of the fields changes, with the solution fixed, as its node moves and as its
     * cell widens; laid out as a state. */
    double *by_shift, *by_stretch;
    double *fixed_errors; /* room for the norm */

    struct mmpde_assembly *assembly;
    double *y, *yp;               /* the present state */
    double *other_y, *other_yp;   /* the one before it, or one in between */
    double *series, *rate_series; /* [field][degree][stride], of the state last shown */
    double *errors;               /* [cell]: the spatial error over what is allowed */
    struct mmpde_site watch;      /* for the guards */
    struct mmpde_call guards;
};

/* Returns NULL where memory ran out. The state is zero, and the sizes are 1. */
struct mmpde_system *mmpde_system_create(const struct mmpde_gauss_scheme *scheme, int cells,
                                         bool moving);
void mmpde_system_release(struct mmpde_system *system);
struct mmpde_dae mmpde_system_dae(struct mmpde_system *system);

/* Loads a state into the spline, and its time and scalars into the uniforms. */
bool mmpde_system_load(struct mmpde_system *system, const double *y, const double *yp);
/* Loads a state, and evaluates g, the monitor and every input of the equations. */
bool mmpde_system_evaluate(struct mmpde_system *system, double s, const double *y,
                           const double *yp);
/* Evaluates the present state a little way along its rates, with g as it is now. */
void mmpde_system_look_ahead(struct mmpde_system *system, double step);
int mmpde_system_narrowest(const struct mmpde_system *system);
bool mmpde_system_residual(void *context, double s, const double *y, const double *yp, double *r);

/* Rows that hold a time derivative are multiplied by g, which keeps their size as T - t falls. */
static inline double mmpde_system_row_factor(const struct mmpde_system *system,
                                             const struct mmpde_unknown *unknown) {
    return unknown->evolves ? system->clock.g : 1;
}

#endif
