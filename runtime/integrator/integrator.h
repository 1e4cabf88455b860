/* The one time loop of all the implicit methods. These are the members of their
 * struct mmpde_method, so each takes the integrator as the method's state. */
#ifndef MMPDE_INTEGRATOR_INTEGRATOR_H
#define MMPDE_INTEGRATOR_INTEGRATOR_H

#include "integrator/discretisation.h"

void *mmpde_integrator_start(const struct mmpde_discretisation_kind *kind,
                             const struct mmpde_task *task, struct mmpde_bytes *saved);
bool mmpde_integrator_step(void *integrator, const struct mmpde_forecast *forecast);
const struct mmpde_solution *mmpde_integrator_solution(void *integrator, double fraction);
void mmpde_integrator_save(void *integrator, struct mmpde_bytes *saved);
struct mmpde_effort mmpde_integrator_effort(const void *integrator);
void mmpde_integrator_release(void *integrator);

struct mmpde_discretisation *mmpde_integrator_discretisation(void *integrator);

/* All of those members but `start`, which names the discretisation. */
#define MMPDE_BY_INTEGRATOR                                                                        \
    .step = mmpde_integrator_step, .solution = mmpde_integrator_solution,                          \
    .save = mmpde_integrator_save, .effort = mmpde_integrator_effort,                              \
    .release = mmpde_integrator_release

#endif
