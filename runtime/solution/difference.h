/* How far the solution shown is from another of the same model, on another mesh. */
#ifndef MMPDE_SOLUTION_DIFFERENCE_H
#define MMPDE_SOLUTION_DIFFERENCE_H

#include "solution/measures.h"

struct mmpde_difference {
    double max, mean;
};

/* Of a field, with its imaginary part where it has one. Two lines are compared at equal shares of
 * their lengths, and two planes node by node; the difference is infinite where that cannot be. */
struct mmpde_difference mmpde_field_difference(const struct mmpde_measures *measures,
                                               const struct mmpde_solution *other, int field);
/* The furthest that the boundary lies from the other's, as a share of the domain's size. */
double mmpde_domain_difference(const struct mmpde_measures *measures,
                               const struct mmpde_solution *other);

#endif
