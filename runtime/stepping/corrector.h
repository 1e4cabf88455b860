/* The solver of IDA's implicit equation at each step: a SUNNonlinearSolver that iterates with a
 * SUNLinearSolver, which in turn is the DAE's own factor and solve. */
#ifndef MMPDE_STEPPING_CORRECTOR_H
#define MMPDE_STEPPING_CORRECTOR_H

#include <sundials/sundials_linearsolver.h>
#include <sundials/sundials_nonlinearsolver.h>

#include "core/trace.h"
#include "stepping/dae.h"

struct mmpde_corrector {
    struct mmpde_dae dae;
    SUNLinearSolver linear;
    SUNNonlinearSolver nonlinear;
    double cj;                       /* of the step in hand */
    double factored_cj;              /* of the factors in hand; 0 where there are none */
    double rate;                     /* the contraction last measured with them */
    double fresh_rate;               /* and when they were new, which new ones would not better */
    int age;                         /* steps since it was measured */
    enum mmpde_step_outcome trouble; /* why the last attempt failed */
    long residuals, jacobians;

    /* IDA does not tell of the attempts that it rejects, but each comes here, and is followed by
     * another from the same s. Set `attempt_step` to 0 before each step. */
    const struct mmpde_trace *trace;
    double s_before;
    double attempt_step, attempt_correction;
};

/* Returns false where memory ran out. */
bool mmpde_corrector_init(struct mmpde_corrector *corrector, SUNContext context);
void mmpde_corrector_release(struct mmpde_corrector *corrector);

#endif
