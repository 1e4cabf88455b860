/* What collocation fixes for a whole run: its order, its tolerances and its tables. */
#ifndef MMPDE_COLLOCATION_SCHEME_H
#define MMPDE_COLLOCATION_SCHEME_H

#include "core/pool.h"
#include "methods/collocation/basis.h"
#include "methods/method.h"

enum { MMPDE_MAX_SENSITIVITY = 8 };

/* How a field is regularised whose diffusion vanishes with it. */
enum { MMPDE_REGULAR, MMPDE_VISCOUS, MMPDE_LIFTED };

struct mmpde_gauss_scheme {
    const struct mmpde_task *task;
    const struct mmpde_model *model;
    int fields;
    int points;         /* k */
    int *rate_of;       /* [field]: the field whose hidden u_t it is, or -1 */
    int *nodal;         /* [field]: m */
    int terms;          /* of the field with the most */
    double sensitivity; /* the factor by which the time scale errs more than the fields */
    double space_tol, step_tol;
    double step_size; /* of a step that just meets step_tol, over the time in which things change */
    double decay; /* the ratio of successive Legendre coefficients, in a cell that just meets tol */

    bool periodic;
    bool ends_move;
    bool may_move;  /* the equations allow a moving mesh */
    bool may_drift; /* a ring with no x in its equations, whose nodes may all go round */
    bool own_tau;   /* the user has set tau */
    bool classic;   /* the papers' mesh equation alone decides where the cells are */
    bool reads_time;
    bool by_radau; /* always where it is wavy, and on trial where IDA has stalled */
    bool wavy;     /* nothing damps the shortest waves */
    int *needed;   /* [reduction]: the equations, the monitor or g depend on it */

    /* Chosen at the start, from what the equations are on the initial data. */
    bool use_fluxes;
    bool sharp_terms; /* a source or a coefficient jumps, and must not sweep through the cells */
    int *degenerate;  /* [field] */
    double closure_inset; /* how far into the end cells closures are imposed */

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

/* Fails where the problem is not one for collocation. */
bool mmpde_gauss_scheme_suits(const struct mmpde_task *task);
/* With `points` below 1 they follow from tol. */
bool mmpde_gauss_scheme_init(struct mmpde_gauss_scheme *scheme, const struct mmpde_task *task,
                             int points, struct mmpde_pool *pool);

long mmpde_gauss_scheme_unknowns(const struct mmpde_model *model,
                                 const struct mmpde_solution *solution);
void mmpde_gauss_scheme_tighten(struct mmpde_gauss_scheme *scheme, double sensitivity);

/* Some field's support has an edge. */
static inline bool mmpde_has_edge(const struct mmpde_gauss_scheme *scheme) {
    bool lifted = false;
    for (int f = 0; f < scheme->fields; f++) {
        lifted |= scheme->degenerate[f] == MMPDE_LIFTED;
    }
    return lifted;
}

static inline int mmpde_field_nodal(const struct mmpde_gauss_scheme *scheme, int field) {
    return scheme->nodal[field];
}

static inline const struct mmpde_basis *mmpde_field_basis(const struct mmpde_gauss_scheme *scheme,
                                                          int field) {
    return &scheme->bases[mmpde_field_nodal(scheme, field) - MMPDE_LEAST_NODAL];
}

#endif
