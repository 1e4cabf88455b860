/* Conservative finite volumes on a moving mesh, for one conservation law (Chen, section 3.2). */
#ifndef MMPDE_METHODS_VOLUMES_VOLUMES_H
#define MMPDE_METHODS_VOLUMES_VOLUMES_H

#include "methods/method.h"

extern const struct mmpde_method mmpde_godunov_method, mmpde_osher_method;

#endif
