/* Checks that a run can be believed, and says in the user's terms why one cannot go on. Each
 * returns false with the reason in the notes, or true where all is well. */
#ifndef MMPDE_COLLOCATION_DIAGNOSIS_H
#define MMPDE_COLLOCATION_DIAGNOSIS_H

#include "methods/collocation/leg.h"

/* The equations are well posed at the present state, and have a condition wherever they flow in.
 * Also keeps a degenerate equation's regularisation in proportion to its solution. */
bool mmpde_check_equations(struct mmpde_collocation *run);
/* Of the state just measured: it is within its functions' domains, the range of a double, and what
 * a fixed number of cells can resolve. */
bool mmpde_check_state(struct mmpde_collocation *run);

bool mmpde_explain_step(struct mmpde_collocation *run, enum mmpde_step_outcome outcome);
bool mmpde_explain_cell_limit(const struct mmpde_collocation *run);
bool mmpde_explain_clock(const struct mmpde_collocation *run);

#endif
