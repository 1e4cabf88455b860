/* One pass: a method stepped from the initial data to an outcome, at one accuracy. */
#ifndef MMPDE_DRIVER_PASS_H
#define MMPDE_DRIVER_PASS_H

#include "driver/recorder.h"
#include "driver/rest.h"
#include "driver/stops.h"
#include "driver/watch.h"
#include "mmpde/solver.h"

/* What sets one pass of a run apart from the others. */
struct mmpde_plan {
    double tol;
    int cells;
    double dt;
    bool recorded;
    bool time_only; /* it may end as soon as T is known to the user's tol */
};

struct mmpde_pass {
    struct mmpde_task task;
    struct mmpde_plan plan;
    double wanted_tol; /* the user's */
    struct mmpde_notes notes;
    const struct mmpde_method *method;
    void *state; /* NULL once the pass has an answer */

    enum mmpde_status status; /* MMPDE_STATUS_INTERRUPTED while it runs */
    struct mmpde_kept last;   /* the solution at the end */
    long steps;
    int stalled_steps; /* in a row that have got nowhere, and their total length */
    double stalled_time;
    struct mmpde_effort spent; /* by states since released */
    double *first_tracks, *last_tracks;

    struct mmpde_measures *measures;
    struct mmpde_formula *tracks;
    struct mmpde_gauges gauges;
    struct mmpde_stops stops;
    struct mmpde_watch watch;
    struct mmpde_rest rest;
    struct mmpde_recorder recorder;
    struct mmpde_pool pool;
};

/* `task` holds the user's settings. Returns NULL where memory ran out. */
struct mmpde_pass *mmpde_pass_create(const struct mmpde_task *task,
                                     const struct mmpde_method *method,
                                     const struct mmpde_plan *plan);
void mmpde_pass_release(struct mmpde_pass *pass);
/* Starts from the initial data. Where it cannot, the pass is over without a solution. */
void mmpde_pass_start(struct mmpde_pass *pass);
void mmpde_pass_step(struct mmpde_pass *pass);
/* Lets a pass that runs, or has failed, go on under other limits on steps and cells. */
void mmpde_pass_revive(struct mmpde_pass *pass, const struct mmpde_task *task);

static inline bool mmpde_pass_is_running(const struct mmpde_pass *pass) {
    return pass->status == MMPDE_STATUS_INTERRUPTED;
}

static inline bool mmpde_pass_has_answer(const struct mmpde_pass *pass) {
    return !mmpde_pass_is_running(pass) && pass->status < MMPDE_STATUS_FAILED;
}

/* Shows and surveys the latest solution. Returns NULL where there is none. */
const struct mmpde_solution *mmpde_pass_show(struct mmpde_pass *pass);
/* T - t of a singular pass; else NAN. */
double mmpde_pass_time_left(const struct mmpde_pass *pass);
struct mmpde_effort mmpde_pass_effort(const struct mmpde_pass *pass);
/* Reads into a pass that was created but not started. */
void mmpde_pass_archive(struct mmpde_pass *pass, const struct mmpde_archive *archive);

#endif
