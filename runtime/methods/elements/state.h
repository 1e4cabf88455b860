/* The moving finite elements of Marlow, Hubbard and Jimack, "Moving mesh methods for solving
 * parabolic partial differential equations". Equation numbers are theirs.
 *
 * The boundary moves so that each node keeps its share of the mass, and the inside so that each
 * keeps its share of the monitor's integral. The unknowns are
 *
 *     y = [x | y in the plane | u]           with update = ale,
 *     y = [x | y in the plane | integral]    with update = recovery, where u follows from them. */
#ifndef MMPDE_METHODS_ELEMENTS_STATE_H
#define MMPDE_METHODS_ELEMENTS_STATE_H

#include "linear/sums.h"
#include "methods/elements/simplices.h"
#include "methods/free/polyline.h"
#include "methods/free/scheme.h"

/* With none, a line keeps the proportions of its cells, and the plane moves harmonically. */
enum mmpde_monitor_kind { MMPDE_MONITOR_NONE, MMPDE_MONITOR_MASS, MMPDE_MONITOR_USER };

/* A velocity grad(potential), projected onto the linear functions. Each solve starts from the
 * result of the last. */
struct mmpde_flow {
    struct mmpde_sparse stiffness;
    double *potential;
    double *velocity; /* [dimension][nodes] */
};

struct mmpde_elements {
    struct mmpde_free_scheme scheme;
    struct mmpde_simplices mesh;
    int positions; /* dimension times nodes: the place in y of what follows them */
    bool recovery;
    enum mmpde_monitor_kind monitor_kind;
    bool sloped;             /* the monitor reads the gradient */
    int pinned;              /* the node at which potentials are 0 */
    double *first_positions; /* as in y */
    double *first_shapes;    /* [element]: see checks.c */
    double first_mass;

    /* At the latest evaluation. */
    struct mmpde_points points;
    struct mmpde_call flux, source, monitor;
    double *u;                            /* [nodes] */
    double *change;                       /* [nodes]: the integrals of w_i u_t */
    double *rates, *moving_rates;         /* [nodes]: u_t, and the rate at a moving node */
    struct mmpde_sparse mass, inner_mass; /* the latter without the front's nodes */
    struct mmpde_flow mass_flow, monitor_flow;

    struct mmpde_sparse laplacian; /* of the harmonic motion, which also borrows monitor_flow */

    /* For recovery. */
    double *shares;     /* [nodes]: c_i of (3) */
    double *accepted_u; /* at the end of the last step */
    struct mmpde_sparse constraint;

    /* For the preconditioner. */
    struct mmpde_sparse diffusion, implicit;
    double *nodal_gradient;      /* [dimension][nodes] */
    double *damping[3];          /* [point]: by the flux along x and y, and by the source */
    double *advected, *diffused; /* [nodes], in a solve */

    /* Scratch, at the points. */
    double *ones;
    double *values, *gradient[2]; /* of the nodal function that was last interpolated */
    double *monitor_rate, *advection, *stiffness;
    /* Scratch, at the nodes. A load is the integral of something times each w_i. */
    double *gains, *flow_load;                              /* for find_flow */
    double *moving_load, *inner_load, *rate_load, *volumes; /* for the rate at moving nodes */
    double *boundary_load, *slips;                          /* for the harmonic motion */
    double *correction;                                     /* for recovery */
    double *normals, *shown;                                /* [dimension][nodes] */
    struct mmpde_polyline polyline;
    struct mmpde_plane plane;
};

/* layout.c: makes, reads or restores the mesh, and sets the first positions. */
bool mmpde_elements_lay_out(struct mmpde_elements *elements, struct mmpde_bytes *saved);
void mmpde_elements_save(const struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved);

/* motion.c. Each returns false where what it seeks is undefined. */
/* Gives the points u and its gradient from the nodes' u, and returns the monitor there. */
const double *mmpde_elements_sample(struct mmpde_elements *elements);
/* Of the monitor, at the points; NULL where it is 0. mmpde_call_partials must have been called. */
const double *mmpde_elements_monitor_slope(const struct mmpde_elements *elements,
                                           enum mmpde_quantity quantity);
/* Takes the mesh and u from y. */
bool mmpde_elements_place(struct mmpde_elements *elements, const struct mmpde_state *state);
/* Finds u_t, once placed. */
bool mmpde_elements_find_rates(struct mmpde_elements *elements);
bool mmpde_elements_motion(void *self, const struct mmpde_state *state, double *f);

/* harmonic.c: once the mass flow is known. */
bool mmpde_elements_move_harmonically(struct mmpde_elements *elements, const double *x,
                                      double *velocity);

/* recovery.c: sets the shares and returns the integral from the first u; finds u on the mesh. */
bool mmpde_elements_start_recovery(struct mmpde_elements *elements, double *integral);
bool mmpde_elements_recover(struct mmpde_elements *elements, double integral);

/* implicit.c: the scheme's `factor` and `solve`. */
bool mmpde_elements_factor(void *self, double cj);
void mmpde_elements_solve(void *self, double *b);

/* checks.c */
double mmpde_elements_shape(const struct mmpde_simplices *mesh, const double *x, int element);
double mmpde_elements_mass(struct mmpde_elements *elements);
bool mmpde_elements_inspect(void *self, bool stalled);

#endif
