/* method = elements, for free boundaries. */
#ifndef MMPDE_METHODS_ELEMENTS_ELEMENTS_H
#define MMPDE_METHODS_ELEMENTS_ELEMENTS_H

#include "methods/method.h"

extern const struct mmpde_method mmpde_elements_method;

#endif
