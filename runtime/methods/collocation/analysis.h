/* What has to be known of the equations before a step can be taken. Sizes and times are all taken
 * from the problem itself, so that none depends on its units. */
#ifndef MMPDE_METHODS_COLLOCATION_ANALYSIS_H
#define MMPDE_METHODS_COLLOCATION_ANALYSIS_H

#include "methods/collocation/state.h"

/* From the fitted data: the formulation, the tolerances, the time scale and what error control
 * knows of the equations. The system must then be made anew. Fails where memory ran out. */
bool mmpde_analyse_equations(struct mmpde_collocation *self);
/* Keeps a degenerate equation's regularisation in proportion to its solution. Fails likewise. */
bool mmpde_renew_regularisation(struct mmpde_collocation *self);
/* Finds the size that an unknown is about to have, where it starts from zero. Fails likewise. */
bool mmpde_predict_magnitudes(struct mmpde_collocation *self);

/* Whether a guard that ranges from low to high is clear of zero by that share of its size. */
bool mmpde_is_clear_of_zero(double low, double high, double clearance);

#endif
