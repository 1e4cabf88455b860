/* One pass: a method stepped from the initial data to an outcome, at one accuracy. */
#ifndef MMPDE_DRIVER_PASS_H
#define MMPDE_DRIVER_PASS_H

#include "driver/detector.h"
#include "driver/estimate.h"
#include "driver/recorder.h"
#include "driver/steady.h"
#include "driver/stops.h"
#include "mmpde/solver.h"

struct mmpde_work {
    long steps, residuals, jacobians;
};

struct mmpde_pass {
    struct mmpde_task task;
    struct mmpde_plan plan;
    struct mmpde_notes notes;
    const struct mmpde_method *method;
    void *state; /* NULL once the pass has an answer */

    enum mmpde_status status; /* MMPDE_STATUS_INTERRUPTED while it runs */
    struct mmpde_kept last;   /* the solution at the end, or where the record was last asked for */
    struct mmpde_work work;   /* without the effort of the present `state` */
    int stalled_steps;        /* the latest steps that have hardly advanced t, and their sum */
    double stalled_time;

    struct mmpde_measures *measures;
    struct mmpde_formula *tracks;
    struct mmpde_indicators indicators;
    struct mmpde_stops stops;
    struct mmpde_detector detector;
    struct mmpde_steady steady;
    struct mmpde_recorder recorder;
    struct mmpde_pool pool;
};

/* `task` holds the user's settings. Returns NULL where memory ran out. */
struct mmpde_pass *mmpde_pass_create(const struct mmpde_task *task,
                                     const struct mmpde_method *method, struct mmpde_plan plan);
void mmpde_pass_release(struct mmpde_pass *pass);
/* Starts from the initial data. Where it cannot, the pass is over without a solution. */
void mmpde_pass_start(struct mmpde_pass *pass);
void mmpde_pass_step(struct mmpde_pass *pass);
/* Starts the method from what it saved, and keeps the notes as they were. */
bool mmpde_pass_restart(struct mmpde_pass *pass, struct mmpde_bytes *saved);
/* Lets a pass that runs, or has failed, go on with the task's limits and trace. */
void mmpde_pass_resume(struct mmpde_pass *pass, const struct mmpde_task *task);

static inline bool mmpde_pass_is_running(const struct mmpde_pass *pass) {
    return pass->status == MMPDE_STATUS_INTERRUPTED;
}

static inline bool mmpde_pass_has_answer(const struct mmpde_pass *pass) {
    return !mmpde_pass_is_running(pass) && pass->status < MMPDE_STATUS_FAILED;
}

/* Shows the latest solution to the measures and the indicators, and returns it; NULL if none. */
const struct mmpde_solution *mmpde_pass_show(struct mmpde_pass *pass);
/* T - t of a singular pass; else NAN. */
double mmpde_pass_time_left(const struct mmpde_pass *pass);
/* Adds all its work to the total. The pass may be NULL. */
void mmpde_pass_add_work(const struct mmpde_pass *pass, struct mmpde_work *total);

#endif
