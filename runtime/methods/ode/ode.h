/* The method for scalars alone: ordinary differential and algebraic equations in Sundman time. */
#ifndef MMPDE_METHODS_ODE_ODE_H
#define MMPDE_METHODS_ODE_ODE_H

#include "methods/method.h"

extern const struct mmpde_method mmpde_ode_method;

#endif
