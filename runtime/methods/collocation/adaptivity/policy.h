/* The rules of the moving mesh, as pure functions: whether it moves, and what it follows. */
#ifndef MMPDE_METHODS_COLLOCATION_ADAPTIVITY_POLICY_H
#define MMPDE_METHODS_COLLOCATION_ADAPTIVITY_POLICY_H

#include "methods/collocation/space/scheme.h"

/* What the problem and the settings fix for a whole run. */
struct mmpde_mesh_policy {
    bool may_move;     /* the equations allow a moving mesh */
    bool always_moves; /* the ends move, or the user has asked for it */
    bool may_drift;    /* a ring with no x in its equations, whose nodes may all go round */
    bool literal;  /* the user has set the mesh equation's constants, which are taken as written */
    bool remeshes; /* if not, the mesh equation alone places the cells, as in the papers */
    bool undamped; /* nothing damps the shortest waves */
    /* From the initial data. */
    bool has_edge; /* of a field's support */
    bool has_jump; /* in a source or a coefficient, which must not sweep through the cells */
};

struct mmpde_mesh_policy mmpde_choose_policy(const struct mmpde_gauss_scheme *scheme);

/* How the solution's steep parts are travelling. */
struct mmpde_travel {
    double width;    /* of those parts, over the domain's length */
    double distance; /* that they go before they change shape or the run ends, over that length */
    double rigidity; /* the share of u_t that a translation explains, from 0 to 1 */
};

/* Whether following them repays the cost of a moving mesh. */
bool mmpde_motion_pays(const struct mmpde_mesh_policy *policy, struct mmpde_travel travel);
/* Whether, near a singularity, to follow the derived monitor, from its maximum. */
bool mmpde_derived_monitor_leads(double largest, double least_so_far);
/* The power of a monitor that goes as 1/(its peak's width), from the logarithmic changes of its
 * height and of that width over a share `instant` of the time left. */
double mmpde_monitor_power(double rise, double narrowing, double instant);
/* The monitor far from a peak whose height is 1 and whose width is that share of the domain. */
double mmpde_monitor_background(bool follows_peak, double width);
/* sigma of the mesh equation's smoothing. `at_model_peak` says that the mesh closes in on a peak of
 * the model's monitor. */
double mmpde_smoothing_sigma(const struct mmpde_settings *settings, bool at_model_peak);

#endif
