/* Steps of a DAE by one of several formulas. Nothing outside this folder knows IDA. */
#ifndef MMPDE_STEPPING_STEPPER_H
#define MMPDE_STEPPING_STEPPER_H

#include "core/task.h"
#include "stepping/dae.h"

enum mmpde_time_formula {
    /* Under error control. */
    MMPDE_BDF,            /* SUNDIALS IDA: backward differentiation, of orders 1 to 5 */
    MMPDE_BDF_TO_ORDER_2, /* the same, held to the orders that amplify no wave */
    MMPDE_RADAU,          /* Radau IIA; the DAE must offer complex factors */
    /* Each step goes to the limit. The DAE must have the form y' - f(s, y). */
    MMPDE_FIXED_BDF_2,
    MMPDE_FIXED_EULER
};

enum { MMPDE_FULL_ORDER = 5 };

struct mmpde_stepper;

/* Attempts that are rejected go to the trace, which may be NULL. */
struct mmpde_stepper *mmpde_stepper_create(const struct mmpde_trace *trace);
void mmpde_stepper_release(struct mmpde_stepper *stepper);

/* Starts afresh at s = 0 from consistent y and yp. The DAE is copied, and its size may differ
 * from the last one's. Returns false where memory ran out. */
bool mmpde_stepper_start(struct mmpde_stepper *stepper, enum mmpde_time_formula formula,
                         const struct mmpde_dae *dae, const double *y, const double *yp,
                         double first_step);
/* Takes one step, which ends at or before `limit` (which may be infinite), and gives its end. */
enum mmpde_step_outcome mmpde_stepper_step(struct mmpde_stepper *stepper, double limit, double *s,
                                           double *y, double *yp);
/* The state at an s within the last step. */
void mmpde_stepper_state(struct mmpde_stepper *stepper, double s, double *y, double *yp);

/* Of the last step: its order, and its estimated error over what the weights allow. IDA's
 * error is measured only where there is a trace. */
int mmpde_stepper_order(const struct mmpde_stepper *stepper);
double mmpde_stepper_error(const struct mmpde_stepper *stepper);
/* Totals over all starts. */
struct mmpde_effort mmpde_stepper_effort(const struct mmpde_stepper *stepper);

const char *mmpde_formula_name(enum mmpde_time_formula formula);

static inline bool mmpde_formula_is_fixed(enum mmpde_time_formula formula) {
    return formula >= MMPDE_FIXED_BDF_2;
}

#endif
