/* The integrals, extremes and point values on which the system depends. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_REDUCTIONS_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_REDUCTIONS_H

#include "methods/collocation/system/system.h"

/* Takes them from the evaluated sites, into the system's uniforms. */
void mmpde_system_reduce(struct mmpde_system *system);
/* The weight of a Gauss point in an integral. */
double mmpde_quadrature_weight(const struct mmpde_system *system, int cell, int point);

#endif
