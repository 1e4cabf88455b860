/* The state of a run of collocation. It goes in legs: within one, the number of cells, the mesh
 * equation's constants and the clock are fixed, and IDA steps from s = 0. A new leg begins when the
 * spatial error calls for another mesh, the clock has drifted, or the data switch. */
#ifndef MMPDE_COLLOCATION_LEG_H
#define MMPDE_COLLOCATION_LEG_H

#include "mesh/survey.h"
#include "methods/collocation/sizes.h"
#include "methods/collocation/trial.h"
#include "stepping/stepper.h"

/* What passes from one leg to the next. All are doubles, and are saved as such. */
struct mmpde_course {
    double t, t_low;      /* where the leg began, as an unrounded sum */
    double s;             /* and the Sundman time there */
    double time_scale;    /* of the problem at its start */
    double time_left;     /* as last forecast */
    double step;          /* a typical recent one, in t */
    double least_monitor; /* the least that the derived monitor's maximum has been */
};

enum { MMPDE_CEILING_PARTS = 256 };

/* Stretches in which a source or a coefficient keeps the cells narrow, whether it acts yet or not.
 */
struct mmpde_ceiling {
    int count;
    double left[MMPDE_CEILING_PARTS],
        right[MMPDE_CEILING_PARTS]; /* cells are half as wide, at most */
};

struct mmpde_collocation {
    const struct mmpde_task *task;
    struct mmpde_pool pool;
    struct mmpde_gauss_scheme scheme;
    struct mmpde_survey survey;
    struct mmpde_levels levels;
    struct mmpde_level *levels_before; /* the step in hand */
    struct mmpde_course course;
    struct mmpde_system *system;
    struct mmpde_stepper *stepper;
    struct mmpde_trial trial;
    bool changes_stepper; /* with the next leg */
    struct mmpde_ceiling ceiling;

    double s, last_s, last_time; /* in this leg: now, and where the last step began */
    int steps;                   /* in this leg */
    double last_step;            /* in t */
    double first_g;              /* at its beginning */
    double worst, allowed;       /* the largest spatial error, and what it may come to */
    double halt;                 /* the next switch in the data, or the end time */
    bool halted;
    bool measured; /* the spline and the series are those of the present state */
    int troubles, calm_steps, all_troubles; /* failures of late; steps since; failures in all */

    struct mmpde_solution solution;
    struct mmpde_line line;
};

static inline double mmpde_collocation_time(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    return run->course.t + (run->course.t_low + system->y[system->spline.time]);
}

/* An error made with T - t left changes T in proportion, so steps may be longer near the end. */
double mmpde_collocation_step_tol(const struct mmpde_collocation *run);
/* Makes a system the present one. */
void mmpde_collocation_adopt(struct mmpde_collocation *run, struct mmpde_system *system);
/* Starts a leg from a consistent state at rest, finding its rates. */
bool mmpde_collocation_begin(struct mmpde_collocation *run);
/* Starts a leg from the present state and rates. With `shares`, each cell becomes that many. */
bool mmpde_collocation_continue(struct mmpde_collocation *run, double *shares, bool may_move);
/* Moves the leg's beginning to the present, in the course. */
void mmpde_collocation_close_leg(struct mmpde_collocation *run);

#endif
