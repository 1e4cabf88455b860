/* Consistent starts: values and rates that satisfy a discretisation's system, found by short
 * backward Euler steps. All of these work on its present state, with g held as it is there. Lengths
 * are in physical time. */
#ifndef MMPDE_INTEGRATOR_CONSISTENCY_H
#define MMPDE_INTEGRATOR_CONSISTENCY_H

#include "integrator/discretisation.h"

/* The system with g held, and t = the present + g s. */
struct mmpde_dae mmpde_present_dae(struct mmpde_discretisation *d);

/* Lets the components that are faster than 1/length come to rest. The others keep their values,
 * as far as the present rates are right. Where it fails, nothing has changed. */
bool mmpde_relax(struct mmpde_discretisation *d, double length);
/* Moves the values, in no time, to meet the conditions and the equations that have no time
 * derivative. The rates stay as they were. */
bool mmpde_impose_constraints(struct mmpde_discretisation *d);

/* Replaces the rates with those of a step of that length, which they must already predict. */
bool mmpde_correct_rates(struct mmpde_discretisation *d, double length);
/* Finds the rates from a guess, and lowers scales.change to the time scale that they show. Returns
 * the length of a first step that keeps to the tolerance, at most `longest`; NAN where it fails. */
double mmpde_find_rates(struct mmpde_discretisation *d, double longest);

/* Those rates are the mean over a step of that length. This makes them the rates at its start. */
void mmpde_extrapolate_rates(struct mmpde_discretisation *d, double length);

/* The values after that many Newton iterations on one step from rest, with the equations taken
 * `later` than the present. It is a rough look at what is about to happen. */
void mmpde_look_ahead(struct mmpde_discretisation *d, double later, double length, int iterations,
                      double *y);

#endif
