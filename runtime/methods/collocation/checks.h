/* Checks the problem and the solution, and says in the user's terms why a run cannot go on. Each
 * returns false with the reason in the notes, or true where all is well. */
#ifndef MMPDE_METHODS_COLLOCATION_CHECKS_H
#define MMPDE_METHODS_COLLOCATION_CHECKS_H

#include "methods/collocation/state.h"

/* The problem and the settings are ones for collocation. */
bool mmpde_check_class(const struct mmpde_task *task);
/* The equations are well posed at the present state, and have a condition wherever they flow in.
 * Where the ends move, that is known only if the state `has_rates`. */
bool mmpde_check_equations(struct mmpde_collocation *self, bool has_rates);
/* Of the state just measured: it is within its functions' domains, the range of a double, and what
 * a fixed number of cells can resolve. */
bool mmpde_check_solution(struct mmpde_collocation *self);

/* These two always fail. */
bool mmpde_explain_step(struct mmpde_collocation *self, enum mmpde_step_outcome outcome);
bool mmpde_explain_cell_limit(const struct mmpde_collocation *self);

#endif
