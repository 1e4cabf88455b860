/* One field and its gradient at a set of points, as the inputs of a model's functions. */
#ifndef MMPDE_METHODS_FREE_POINTS_H
#define MMPDE_METHODS_FREE_POINTS_H

#include "core/call.h"
#include "methods/method.h"

/* A direction is added to MMPDE_AT_X or MMPDE_AT_UX. */
enum mmpde_quantity {
    MMPDE_AT_X,
    MMPDE_AT_Y,
    MMPDE_AT_U,
    MMPDE_AT_UX,
    MMPDE_AT_UY,
    MMPDE_AT_COUNT
};

struct mmpde_points {
    int count;
    const double *constants;
    struct mmpde_uniforms uniforms; /* only t is used */
    double *at[MMPDE_AT_COUNT];     /* [quantity][count] */
};

/* A slope that is never exactly 0, where a flux such as |u_x|^-p u_x has only a limit. */
static inline double mmpde_nonzero_slope(double slope) {
    const double least = 1e-140; /* its square does not underflow */
    return slope == 0 ? least : slope;
}

/* Whether a function reads nothing but those quantities and t. */
bool mmpde_points_suffice(const struct mmpde_function *function);
bool mmpde_reads_gradient(const struct mmpde_function *function);

/* Both return false where memory ran out. The points must stay where they are. */
bool mmpde_points_init(struct mmpde_points *points, const struct mmpde_task *task, int count,
                       struct mmpde_pool *pool);
bool mmpde_points_bind(const struct mmpde_points *points, struct mmpde_call *call,
                       const struct mmpde_function *function, struct mmpde_pool *pool);

/* Where mmpde_call_partials leaves d output / d quantity, or NULL where that is always zero. */
const double *mmpde_partial_by(const struct mmpde_call *call, int output,
                               enum mmpde_quantity quantity);

#endif
