/* The space in which collocation holds the fields: its degree, and the tables of one cell. */
#ifndef MMPDE_METHODS_COLLOCATION_SPACE_SCHEME_H
#define MMPDE_METHODS_COLLOCATION_SPACE_SCHEME_H

#include "core/pool.h"
#include "core/task.h"
#include "methods/collocation/space/basis.h"

struct mmpde_gauss_scheme {
    const struct mmpde_task *task;
    const struct mmpde_model *model;
    int fields;
    int points; /* k */
    int *nodal; /* [field]: m */
    int terms;  /* of the field with the most */
    bool periodic, ends_move;

    struct mmpde_basis bases[MMPDE_BASES];
    struct mmpde_stencil gauss, lobatto;
    double weights[MMPDE_MAX_POINTS]; /* Gauss's, summing to 1 */
    /* From values at Lobatto's points: to the Legendre series [degree][point], and to the values
     * and theta-derivatives at Gauss's [dx][Gauss point][point]. */
    double lobatto_series[MMPDE_MAX_POINTS + 1][MMPDE_MAX_POINTS + 1];
    double lobatto_to_gauss[2][MMPDE_MAX_POINTS][MMPDE_MAX_POINTS + 1];
    /* Functions are fitted from `terms` samples a cell. */
    double sample_theta[MMPDE_MAX_TERMS];
    double sample_series[MMPDE_MAX_TERMS][MMPDE_MAX_TERMS]; /* [degree][sample] */
};

/* The points in a cell, for fields with at most that many unknowns at a node. With `given` below 1
 * they follow from tol. */
int mmpde_choose_points(double tol, int given, int nodal);
/* Returns false where memory ran out. */
bool mmpde_gauss_scheme_init(struct mmpde_gauss_scheme *scheme, const struct mmpde_task *task,
                             int given_points, struct mmpde_pool *pool);
long mmpde_gauss_scheme_unknowns(const struct mmpde_model *model,
                                 const struct mmpde_solution *solution);

static inline int mmpde_field_nodal(const struct mmpde_gauss_scheme *scheme, int field) {
    return scheme->nodal[field];
}

static inline const struct mmpde_basis *mmpde_field_basis(const struct mmpde_gauss_scheme *scheme,
                                                          int field) {
    return &scheme->bases[mmpde_field_nodal(scheme, field) - MMPDE_LEAST_NODAL];
}

#endif
