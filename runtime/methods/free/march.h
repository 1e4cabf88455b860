/* One scheme on one mesh, stepped through time. */
#ifndef MMPDE_METHODS_FREE_MARCH_H
#define MMPDE_METHODS_FREE_MARCH_H

#include "methods/free/scheme.h"
#include "stepping/stepper.h"

struct mmpde_march {
    const struct mmpde_scheme_kind *kind;
    struct mmpde_scheme *scheme;
    struct mmpde_dae dae;
    struct mmpde_stepper *stepper; /* NULL at a fixed dt */
    bool running;                  /* the stepper goes on from y */
    double origin, s;              /* the age is origin + s */
    double length;                 /* of the last step; 0 before any */
    bool at_end;
    double travelled; /* the changes in y so far, in errors that a step may make */
    int calm_steps;
    double *y, *yp;
    double *before;                      /* y at the start of the last step, at a fixed dt */
    double *trial, *trial_rates, *sizes; /* scratch */
    struct mmpde_effort effort;
    struct mmpde_solution solution;
};

/* Returns NULL with the reason in the task's notes. */
struct mmpde_march *mmpde_march_create(const struct mmpde_scheme_kind *kind,
                                       struct mmpde_spread *spread, int cells,
                                       struct mmpde_bytes *saved);
/* Takes NULL. */
void mmpde_march_release(struct mmpde_march *march);
void mmpde_march_save(const struct mmpde_march *march, struct mmpde_bytes *saved);

/* After a failure the last good state stands. */
bool mmpde_march_step(struct mmpde_march *march);
/* The solution at a fraction of the last step. */
const struct mmpde_solution *mmpde_march_solution(struct mmpde_march *march, double fraction);

static inline double mmpde_march_age(const struct mmpde_march *march) {
    return march->origin + march->s;
}

#endif
