/* Second-order finite differences on a moving mesh (Budd and Williams, section 5.1). */
#ifndef MMPDE_METHODS_DIFFERENCES_DIFFERENCES_H
#define MMPDE_METHODS_DIFFERENCES_DIFFERENCES_H

#include "methods/method.h"

extern const struct mmpde_method mmpde_differences_method;

#endif
