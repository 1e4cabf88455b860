/* The inside of a solver. */
#ifndef MMPDE_DRIVER_STATE_H
#define MMPDE_DRIVER_STATE_H

#include "driver/result.h"

struct mmpde_solver {
    const struct mmpde_model *model;
    double *constants;
    double **breaches; /* [premise]: room for one value each */
    int *given;        /* [parameter] */
    struct mmpde_settings settings;
    struct mmpde_notes mistakes; /* in the model's `set` statements */
    struct mmpde_notes notes;    /* of the latest call */
    struct mmpde_trace sink;     /* zero where nobody takes a trace */
    struct mmpde_run run;
    bool in_callback;
    double clock; /* when the run's seconds were last brought up to date */
    struct mmpde_result_store result;
    struct mmpde_pool pool;
};

/* Clears the last error. Fails within the callback, from which a solver cannot be changed. */
bool mmpde_solver_may_change(struct mmpde_solver *solver);
/* Sets the run's task and method from the parameters and the settings. */
bool mmpde_solver_plan(struct mmpde_solver *solver);
/* Brings the run's seconds up to date, from within the callback. */
void mmpde_solver_clock(struct mmpde_solver *solver);

#endif
