/* A discretisation turns the problem, on its present mesh, into a system of index one,
 *
 *     F(t, y, y'/g) = 0,    where y' = g dy/dt.
 *
 * It is given t and g as numbers, and knows nothing of how they were chosen: with g = 1 it is the
 * problem in physical time, and with y' = 0 the problem of a steady state. The integrator does the
 * rest. docs/adding-a-method.md shows the order in which the operations are called. */
#ifndef MMPDE_INTEGRATOR_DISCRETISATION_H
#define MMPDE_INTEGRATOR_DISCRETISATION_H

#include "core/archive.h"
#include "core/task.h"
#include "integrator/switches.h"
#include "solution/solution.h"
#include "stepping/stepper.h"

#include <math.h>

struct mmpde_state {
    double t;
    double age; /* t - start, with digits of its own */
    double g;
    double *y, *yp;
};

/* All are in physical time. */
struct mmpde_time_scales {
    double run;       /* its length; without an end time, about as long as it has lasted */
    double change;    /* in which the solution now changes by its own size */
    double time_left; /* to a singularity, as the driver forecasts; else infinite */
};

/* The first member of a method's own state. */
struct mmpde_discretisation {
    const struct mmpde_discretisation_kind *kind;
    const struct mmpde_task *task;
    int size;                 /* of y; it may change in `remesh` */
    struct mmpde_state state; /* the present one; the arrays are the discretisation's */

    /* The relative error that one step may make. It starts at the tightest, and the integrator
     * eases it towards the loosest near a singularity. */
    double step_tol, tightest_step_tol, loosest_step_tol;
    struct mmpde_time_scales scales; /* `create` estimates them, and the integrator keeps them */
    long inner_residuals;            /* those that `solve` evaluates, if it iterates */
};

/* Why a segment begins. */
enum mmpde_cause {
    MMPDE_CAUSE_NONE,
    MMPDE_CAUSE_INITIAL_DATA,
    MMPDE_CAUSE_CHECKPOINT,
    MMPDE_CAUSE_SWITCH,        /* the equations or the conditions may just have jumped */
    MMPDE_CAUSE_SPATIAL_ERROR, /* it has passed what is allowed */
    MMPDE_CAUSE_MESH,          /* the discretisation has asked for it */
    MMPDE_CAUSE_CLOCK,
    MMPDE_CAUSE_FORMULA, /* another time formula is to take over */
    MMPDE_CAUSE_FAILURE  /* no step could be taken */
};

/* Whether the state has rates that a new segment can go on from. */
static inline bool mmpde_cause_keeps_rates(enum mmpde_cause cause) {
    return cause > MMPDE_CAUSE_SWITCH;
}

/* What is left of the state after `remesh`, and so what the integrator has to restore. */
enum mmpde_transfer {
    MMPDE_TRANSFER_FAILED,
    MMPDE_TRANSFER_EXACT,        /* values and rates still hold */
    MMPDE_TRANSFER_INTERPOLATED, /* both hold but for errors in the stiff components */
    MMPDE_TRANSFER_VALUES        /* the values hold, and the rates are only a guess */
};

/* What a mesh equation is to do at each stage of a segment's beginning. */
enum mmpde_mesh_stage {
    MMPDE_MESH_COASTS,  /* keep the speeds that it has, while the stiff components relax */
    MMPDE_MESH_FOLLOWS, /* follow the monitor with no lag, while the rates are found */
    MMPDE_MESH_RUNS     /* go on from those rates, for the rest of the segment */
};

enum { MMPDE_SAVED_FORMAT = 2 };

/* A checkpoint that is being read. Format 1 holds the time among each method's own numbers, so
 * there `create` fills it in. */
struct mmpde_saved {
    struct mmpde_archive archive;
    int format;
    double age, age_low; /* t - start, as an unrounded sum */
    double s;
    double change; /* as in mmpde_time_scales */
};

/* An operation that returns false, NULL or FAILED leaves its reason in the task's notes, except in
 * the group "The system", where the integrator will try another state. */
struct mmpde_discretisation_kind {
    /* Gives consistent values on a mesh that suits them: the initial data, or what `save` wrote
     * where `saved` is not NULL. Refuses a problem that is outside the method's class. */
    struct mmpde_discretisation *(*create)(const struct mmpde_task *task,
                                           struct mmpde_saved *saved);
    void (*save)(struct mmpde_discretisation *d, const struct mmpde_archive *archive);
    void (*release)(struct mmpde_discretisation *d);
    /* Fills in the fields and the scalars, which are valid until the next operation. */
    void (*show)(struct mmpde_discretisation *d, const struct mmpde_state *state,
                 struct mmpde_solution *solution);

    /* ---- The system ----  Evaluation has two stages, since g may depend on the values. */

    /* Takes a state, whose arrays must stay as they are while it is in use. */
    bool (*load)(struct mmpde_discretisation *d, const struct mmpde_state *state);
    /* F at the loaded state, with that g in place of the state's own. */
    bool (*residual)(struct mmpde_discretisation *d, double g, double *r);
    /* As in stepping/dae.h, at a fixed t and g. `norm` and the two for a pair may be NULL. */
    bool (*factor)(struct mmpde_discretisation *d, double cj);
    void (*solve)(struct mmpde_discretisation *d, double *b);
    void (*weights)(struct mmpde_discretisation *d, const double *y, double *w);
    double (*norm)(struct mmpde_discretisation *d, const double *e, const double *w);
    bool (*factor_pair)(struct mmpde_discretisation *d, double real, double imaginary);
    void (*solve_pair)(struct mmpde_discretisation *d, double *real, double *imaginary);

    /* ---- What g may follow ----  Both are of the loaded state, and may be NULL. */

    /* The model's `sundman`. A method without it runs in physical time. */
    double (*sundman)(struct mmpde_discretisation *d);
    /* A smooth norm of the derived monitor, in any fixed unit; 0 if the mesh does not follow it. */
    double (*monitor_norm)(struct mmpde_discretisation *d);

    /* ---- The mesh ----  All are of the present state, and may be NULL. */

    /* After a step: the largest spatial error, over what is allowed. */
    double (*spatial_error)(struct mmpde_discretisation *d);
    /* Before a step: whether to begin a new segment, after that many steps of this one. */
    bool (*wants_remesh)(struct mmpde_discretisation *d, int steps);
    /* Chooses a segment's mesh and monitor, and transfers the state. */
    enum mmpde_transfer (*remesh)(struct mmpde_discretisation *d, enum mmpde_cause cause);
    void (*tune_mesh)(struct mmpde_discretisation *d, enum mmpde_mesh_stage stage);

    /* ---- Accepting and failing ---- */

    /* Takes in a step of that duration, straight after `spatial_error`; or says why the run cannot
     * go on from its end. */
    bool (*accept)(struct mmpde_discretisation *d, double elapsed);
    /* Says in the user's terms why no step can be taken. */
    void (*explain)(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome);

    /* For a method whose F is y' - f(t, y): the formula that `dt` selects. Else MMPDE_BDF. */
    enum mmpde_time_formula fixed_step_formula;
};

/* A fault before the first step is one of the input. */
static inline enum mmpde_fault mmpde_fault_at(const struct mmpde_state *state) {
    return state->age == 0 ? MMPDE_FAULT_INPUT : MMPDE_FAULT_SOLVER;
}

/* Fills in the common members, for a state at the start in physical time. */
static inline void mmpde_discretisation_init(struct mmpde_discretisation *d,
                                             const struct mmpde_discretisation_kind *kind,
                                             const struct mmpde_task *task) {
    const double length = task->end - task->start;
    const double guess = length > 0 && length < INFINITY ? length : 1;
    const bool may_jump = task->model->switches.output_count > 0;
    *d = (struct mmpde_discretisation){
        .kind = kind,
        .task = task,
        .state = {.t = may_jump ? mmpde_just_after(task->start) : task->start, .g = 1},
        .scales = {guess, guess, INFINITY}};
}

#endif
