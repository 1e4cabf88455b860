/* The state of a run of collocation. Its parts are in three groups, each of which includes only
 * those before it:
 *
 *     space/       piecewise polynomials on a mesh, and their transfer to another
 *     system/      the residual and the Jacobian on one mesh
 *     adaptivity/  the spatial error, new meshes, and the constants of the mesh equation
 *
 * The files beside this one put them together as a discretisation. */
#ifndef MMPDE_METHODS_COLLOCATION_STATE_H
#define MMPDE_METHODS_COLLOCATION_STATE_H

#include "integrator/switches.h"
#include "mesh/data_grid.h"
#include "methods/collocation/adaptivity/demand.h"
#include "methods/collocation/adaptivity/tuning.h"

struct mmpde_collocation {
    struct mmpde_discretisation base;
    struct mmpde_pool pool;
    struct mmpde_gauss_scheme scheme;
    struct mmpde_formulation formulation;
    struct mmpde_data_grid data_grid;
    struct mmpde_switches switches;
    double time_scale; /* of the equations, on the initial data */

    struct mmpde_system *system; /* its arrays hold the base's present state */
    struct mmpde_error_control control;
    struct mmpde_known_features features;
    struct mmpde_mesh_tuning tuning;
    double error, allowed_error; /* the largest in space, and its limit; both over tol */
    bool series_are_present;     /* the system's Legendre series are of the present state */
    bool motion_is_undecided;    /* the mesh is still only for want of rates to judge by */

    double *root_peaks; /* [guard]: the most that the argument of each root has been */
    struct mmpde_line line;
};

/* A system for the run, with its assembly. Returns NULL with the reason in the notes. */
struct mmpde_system *mmpde_collocation_new_system(struct mmpde_collocation *self, int cells,
                                                  bool moving);
/* Makes it the present one, in place of the last. */
void mmpde_collocation_adopt(struct mmpde_collocation *self, struct mmpde_system *system);
/* Finds the sizes and the errors of the present state. */
void mmpde_collocation_measure(struct mmpde_collocation *self);
/* Sets the tolerances, for a singular time with that sensitivity to the fields. */
void mmpde_collocation_set_tolerances(struct mmpde_collocation *self, double sensitivity);
/* Fills shares[cell] with the number of new cells that each should become, for the errors last
 * measured. Returns their sum. */
double mmpde_collocation_shares(const struct mmpde_collocation *self, double *shares);

#endif
