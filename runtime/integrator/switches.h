/* The times at which the equations or the conditions may jump: the zeros of the model's switches,
 * which are known expressions in t. */
#ifndef MMPDE_INTEGRATOR_SWITCHES_H
#define MMPDE_INTEGRATOR_SWITCHES_H

#include "core/call.h"
#include "core/task.h"

/* It points into itself, so it must not be moved. */
struct mmpde_switches {
    struct mmpde_uniforms uniforms;
    struct mmpde_call call;
};

/* Returns false where memory ran out. */
bool mmpde_switches_init(struct mmpde_switches *switches, const struct mmpde_task *task,
                         struct mmpde_pool *pool);
/* The first time in (from, to] at which a switch has changed its sign, or infinity. */
double mmpde_next_switch(struct mmpde_switches *switches, double from, double to);

/* Times on either side of a switch at t, at which `<` and `<=` cannot disagree. */
double mmpde_just_before(double t);
double mmpde_just_after(double t);

#endif
