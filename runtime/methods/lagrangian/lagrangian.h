/* method = lagrangian, for free boundaries. */
#ifndef MMPDE_METHODS_LAGRANGIAN_LAGRANGIAN_H
#define MMPDE_METHODS_LAGRANGIAN_LAGRANGIAN_H

#include "methods/method.h"

extern const struct mmpde_method mmpde_lagrangian_method;

#endif
