/* What a mesh is fitted to, as functions of x: the fields, from the initial data or from the run's
 * own solution at a switch; and the equations' terms in x alone (sources and coefficients), which a
 * mesh must not miss either. */
#ifndef MMPDE_METHODS_COLLOCATION_DATA_H
#define MMPDE_METHODS_COLLOCATION_DATA_H

#include "integrator/switches.h"
#include "mesh/data_grid.h"
#include "methods/collocation/adaptivity/demand.h"
#include "solution/kept.h"

enum { MMPDE_TERM_TIMES = 4 };

/* A zeroed one can be released. */
struct mmpde_data {
    const struct mmpde_task *task;
    struct mmpde_data_grid *data_grid;
    struct mmpde_pool pool;
    struct mmpde_kept solution; /* empty for the initial data */
    double left, right;
    double *scalars;

    bool has_terms;
    bool terms_jump; /* as far as the comparisons have shown */
    int times;
    double t[MMPDE_TERM_TIMES]; /* at which the terms are taken: now, and after the next switches */

    /* The places at which a fit is checked. */
    int places;
    double *x;
    double *values;  /* [the fields, then their equations' terms][place] */
    double *largest; /* the largest magnitude of each of those */
};

/* Each of these fails with the reason in the notes. The solution is NULL for the initial data. */
bool mmpde_data_init(struct mmpde_data *data, const struct mmpde_task *task,
                     struct mmpde_data_grid *data_grid, struct mmpde_switches *switches, double t,
                     const struct mmpde_solution *solution);
void mmpde_data_release(struct mmpde_data *data);

/* Fills in the state of a system that has its widths. */
bool mmpde_data_fit(const struct mmpde_data *data, struct mmpde_system *system);
/* Raises the measured errors of the cells whose samples miss something at the places, and adds to
 * the features those that miss a term. */
bool mmpde_data_compare(struct mmpde_data *data, struct mmpde_system *system, double space_tol,
                        struct mmpde_known_features *features);

#endif
