/* Writing an expression as a divergence or a time derivative, as far as that can be done. */
#ifndef MMPDE_PROBLEM_BY_PARTS_H
#define MMPDE_PROBLEM_BY_PARTS_H

#include "problem/problem.h"

/* div(flux) + rest. The second component is for the plane. */
struct mmpde_divergence_form {
    mmpde_expr flux[2], rest;
};

/* Of factor*e, where e has its divergences as they were written. The derivative of a jump is taken
 * as 0, so K u_x would pass for (K u)_x where K jumps, unless `minds_jumps` is set. */
struct mmpde_divergence_form mmpde_divergence_form(struct mmpde_problem *problem, mmpde_expr factor,
                                                   mmpde_expr e, struct mmpde_source_span span,
                                                   bool minds_jumps);
/* Takes the time derivative of a function of x and the fields out of *rest, and returns that
 * function. What is left has been multiplied out. */
mmpde_expr mmpde_take_density(struct mmpde_problem *problem, mmpde_expr *rest,
                              struct mmpde_source_span span);
/* Whether e may jump as those variables change: MMPDE_ON_FIELD, say. */
bool mmpde_may_jump(struct mmpde_graph *graph, mmpde_expr e, unsigned variables);

#endif
