/* A wave exp(ikx) has D^order = (ik)^order. For an even order it therefore grows without bound in
 * k where principal i^order/mass < 0, whether w is u itself or u is w_t. An odd order only turns
 * its phase. */
#include "core/posedness.h"

#include <math.h>

/* Of the largest coefficient. A degenerate one may dip below zero by the solution's own error. */
static const double wrong_sign_share = 1e-2;

int mmpde_ill_posed_point(const struct mmpde_field_form *form, double *const *partials, int count) {
    if (form->principal < 0 || form->order == 0 || form->order % 2 != 0) {
        return -1;
    }
    const double sign = (form->order == 2 ? 1 : -1) * (form->opposed ? -1 : 1);
    int worst = -1;
    double fastest = 0;
    double largest = 0;
    for (int i = 0; i < count; i++) {
        const double growth =
            sign * partials[form->principal][i] * copysign(1, partials[form->mass][i]);
        worst = growth > fastest ? i : worst;
        fastest = fmax(fastest, growth);
        largest = fmax(largest, fabs(growth));
    }
    return fastest > wrong_sign_share * largest ? worst : -1;
}

bool mmpde_fail_ill_posed(const struct mmpde_task *task, enum mmpde_fault fault, int field,
                          double x, double t) {
    return mmpde_fail(task->notes, fault,
                      "The equation on line %d is ill-posed near %.40s = %.6g at t = %.8g: its "
                      "highest derivative has the sign that makes ever shorter waves grow ever "
                      "faster, as in backward diffusion. Check that sign, or add a term of higher "
                      "order.",
                      task->model->equations.origins[field].line, task->model->coordinates[0], x,
                      t);
}
