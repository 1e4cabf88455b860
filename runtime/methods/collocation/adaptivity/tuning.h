/* Sets the constants of a segment's monitor and mesh equation, by the rules of policy.h. */
#ifndef MMPDE_METHODS_COLLOCATION_ADAPTIVITY_TUNING_H
#define MMPDE_METHODS_COLLOCATION_ADAPTIVITY_TUNING_H

#include "methods/collocation/adaptivity/errors.h"
#include "methods/collocation/adaptivity/policy.h"

struct mmpde_mesh_tuning {
    struct mmpde_mesh_policy policy;
    double least_derived_monitor; /* the least that its maximum has been */
    double drift;                 /* dx/dt of a ring's whole mesh, from MMPDE_MESH_FOLLOWS on */
};

/* Sets the gains that make the fields' slopes comparable. */
void mmpde_set_field_gains(struct mmpde_system *system, const struct mmpde_magnitude *magnitudes);
/* For the present state of `d`, whose errors must have been measured. */
void mmpde_choose_monitor(struct mmpde_mesh_tuning *tuning, struct mmpde_system *system,
                          const struct mmpde_error_control *control,
                          const struct mmpde_discretisation *d);
/* The discretisation's `tune_mesh`. */
void mmpde_tune_mesh_equation(const struct mmpde_mesh_tuning *tuning, struct mmpde_system *system,
                              const struct mmpde_discretisation *d, enum mmpde_mesh_stage stage);
/* The width beyond which cells are to be held; it may be infinite. */
double mmpde_held_width(const struct mmpde_system *system);

#endif
