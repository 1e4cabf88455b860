/* Measures in the plane. */
#ifndef MMPDE_SOLUTION_PLANE_H
#define MMPDE_SOLUTION_PLANE_H

#include "solution/measures.h"

/* The cell of an extreme's place is its node. */
extern const struct mmpde_shape mmpde_plane_shape;

double mmpde_plane_twice_area(const struct mmpde_plane *plane, const int *corners);

#endif
