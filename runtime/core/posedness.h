/* Whether an equation is well posed, from the sign of its leading term. */
#ifndef MMPDE_CORE_POSEDNESS_H
#define MMPDE_CORE_POSEDNESS_H

#include "core/task.h"

/* For mass u_t + principal D^order w + ... = 0, with both coefficients given at `count` points:
 * the point at which ever shorter waves grow fastest, or -1 where they grow nowhere. `partials` are
 * those that the form names. */
int mmpde_ill_posed_point(const struct mmpde_field_form *form, double *const *partials, int count);
/* Says that a field's equation is ill-posed at x and t, and returns false. */
bool mmpde_fail_ill_posed(const struct mmpde_task *task, enum mmpde_fault fault, int field,
                          double x, double t);

#endif
