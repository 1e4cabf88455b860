/* Second-order finite differences on a moving mesh (Budd and Williams, section 5.1). */
#ifndef MMPDE_METHODS_DIFFERENCES_DIFFERENCES_H
#define MMPDE_METHODS_DIFFERENCES_DIFFERENCES_H

#include "integrator/discretisation.h"
#include "methods/method.h"

extern const struct mmpde_discretisation_kind mmpde_differences_discretisation;
extern const struct mmpde_method mmpde_differences_method;

#endif
