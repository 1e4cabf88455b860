/* Gauss collocation of high order on a moving mesh, in Sundman time, with error control in space
 * and in time. docs/collocation.md describes it. */
#ifndef MMPDE_COLLOCATION_COLLOCATION_H
#define MMPDE_COLLOCATION_COLLOCATION_H

#include "integrator/discretisation.h"
#include "methods/method.h"

extern const struct mmpde_discretisation_kind mmpde_collocation_discretisation;
extern const struct mmpde_method mmpde_collocation_method;

#endif
