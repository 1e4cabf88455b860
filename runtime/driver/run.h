/* A run: the pass that gives the answer, and the passes that check it. */
#ifndef MMPDE_DRIVER_RUN_H
#define MMPDE_DRIVER_RUN_H

#include "driver/pass.h"

/* A zeroed one has not begun. */
struct mmpde_run {
    struct mmpde_task task;
    const struct mmpde_method *method;
    struct mmpde_pass *answer;
    struct mmpde_pass *other; /* the pass that is checking it, or NULL */
    enum mmpde_check check;   /* which that is */
    int passes, reruns;
    bool over;
    double bound;             /* on the answer's relative error; infinite where none is known */
    double time_error;        /* NAN where there is none */
    struct mmpde_notes notes; /* of the estimate */
    struct mmpde_work work;   /* of the passes that are gone */
    double seconds;
};

/* With `task` and `method` set. Returns false where memory ran out. */
bool mmpde_run_begin(struct mmpde_run *run);
/* Takes one step of the pass in progress, or moves on to the next pass. */
void mmpde_run_advance(struct mmpde_run *run);
struct mmpde_estimate mmpde_run_estimate(const struct mmpde_run *run);
/* The answer's status, once the checks are over and have not shown it to be an artefact. */
enum mmpde_status mmpde_run_status(const struct mmpde_run *run);
void mmpde_run_release(struct mmpde_run *run);

static inline struct mmpde_pass *mmpde_run_current(const struct mmpde_run *run) {
    return run->other ? run->other : run->answer;
}

#endif
