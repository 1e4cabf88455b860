/* What a run of moving differences has to tell its user. All of these read the loaded state. */
#ifndef MMPDE_METHODS_DIFFERENCES_CHECKS_H
#define MMPDE_METHODS_DIFFERENCES_CHECKS_H

#include "methods/differences/scheme.h"
#include "stepping/stepper.h"

/* Warns of a feature that the mesh does not resolve. Rough data are forgiven while they smooth
 * out: `smoothest` keeps the least roughness so far, and starts infinite. */
void mmpde_check_resolution(struct mmpde_scheme *scheme, double *smoothest, bool last_step);
/* Fails where a few more decades would overflow. */
bool mmpde_check_range(struct mmpde_scheme *scheme);
/* Says where and why no step could be taken, and returns false. */
bool mmpde_explain_failure(struct mmpde_scheme *scheme, const double *y,
                           enum mmpde_step_outcome outcome);

/* In which the fastest field diffuses across the domain; infinite where none does. */
double mmpde_diffusion_time(struct mmpde_scheme *scheme);
/* Fails where an equation is ill-posed at the loaded state. */
bool mmpde_check_posedness(struct mmpde_scheme *scheme);

#endif
