/* The system that collocation gives on a mesh of so many cells: the equations at Gauss's points,
 * the conditions and, if the mesh moves, the mesh equation. Each segment has its own. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_SYSTEM_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_SYSTEM_H

#include "integrator/discretisation.h"
#include "mesh/equation.h"
#include "methods/collocation/space/site.h"
#include "methods/collocation/system/formulation.h"

/* A cell's monitor is hypot(raw, offset)^power + floor * mean, where raw is the root mean square of
 * `gain` times the model's monitor, or of every field's slope over its size. */
struct mmpde_monitor {
    bool from_model;
    double gain, power, floor;
    double *offsets;     /* [cell] */
    double *field_gains; /* [field] */
    double *raw;         /* [cell] */
    bool sampled;        /* raw is that of the loaded state */
};

struct mmpde_mesh_motion {
    bool follows_peak; /* the mesh closes in on a singularity, rather than following fronts */
    /* The span of s in which the widest cell relaxes; for MMPDE6, over that cell's width. NAN where
     * the user's tau applies. */
    double relaxation;
    double held_width; /* cells wider than this are held still */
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
    const struct mmpde_formulation *formulation;
    struct mmpde_pool pool;
    struct mmpde_spline spline;
    double *y, *yp; /* the present state */

    /* The model's functions, and the points at which each is called. */
    struct mmpde_uniforms uniforms;
    double g; /* of the loaded state */
    struct mmpde_site gauss, lobatto, guard_site;
    struct mmpde_call equations, fluxes, model_monitor, odes, domain, sundman, guards;
    struct mmpde_boundary boundaries[2];
    struct mmpde_reducer *reducers;
    bool reduces_rates;
    double *lift_slopes; /* [field][Lobatto point]: d hypot(u, lift)/du */

    bool moving;
    struct mmpde_monitor monitor;
    struct mmpde_mesh_motion motion;
    struct mmpde_mesh_equation mesh;

    /* What errors are measured against: [field][stride] for the values and for their variation
     * within a cell, and [scalar]. */
    double *sizes, *shape_sizes, *scalar_sizes;
    double *node_widths; /* [node]: of the narrower cell beside it */
    double *errors;      /* [cell]: the spatial error over what is allowed */
    /* How each unknown of the fields changes, with the solution fixed, as its node moves and as its
     * cell widens; and an error less those changes. All are laid out as a state. */
    double *by_shift, *by_stretch, *fixed_errors;

    double *series, *rate_series; /* [field][degree][stride] */
    double *ahead;                /* the state of mmpde_system_look_ahead */
    double *scratch_residual;     /* for a caller that wants only the kernels' outputs */
    struct mmpde_assembly *assembly;
};

/* The state is zero, the sizes are 1, and there is no assembly. NULL where memory ran out. */
struct mmpde_system *mmpde_system_create(const struct mmpde_gauss_scheme *scheme,
                                         const struct mmpde_formulation *formulation, int cells,
                                         bool moving);
void mmpde_system_release(struct mmpde_system *system);

/* Takes a state into the spline and the uniforms. Returns false if a width is not positive. */
bool mmpde_system_place(struct mmpde_system *system, const struct mmpde_state *state);
int mmpde_system_narrowest(const struct mmpde_system *system);

/* Rows that hold a time derivative are multiplied by g, which keeps their size as T - t falls. */
static inline double mmpde_system_row_factor(const struct mmpde_system *system,
                                             const struct mmpde_unknown *unknown) {
    return unknown->evolves ? system->g : 1;
}

#endif
