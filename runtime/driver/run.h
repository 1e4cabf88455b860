/* A run: the pass that gives the answer, and the passes that check it. */
#ifndef MMPDE_DRIVER_RUN_H
#define MMPDE_DRIVER_RUN_H

#include "driver/pass.h"

enum mmpde_trial {
    MMPDE_TRIAL_NONE,
    MMPDE_TRIAL_COARSER, /* a looser tol, and half the cells where they are fixed */
    MMPDE_TRIAL_FINER,   /* twice the fixed cells */
    MMPDE_TRIAL_TIGHTER  /* a tighter tol; it takes over as the answer */
};

/* A zeroed one has not begun. */
struct mmpde_run {
    struct mmpde_task task;
    const struct mmpde_method *method;
    struct mmpde_pass *answer;
    struct mmpde_pass *trial; /* the check in progress */
    enum mmpde_trial trial_kind;
    int passes, reruns;
    bool over;
    double error;             /* the best bound so far, as a multiple of the error allowed */
    double time_error;        /* NAN where there is none */
    struct mmpde_notes notes; /* of the estimate */
    long steps;               /* of the passes that are gone, like the effort */
    struct mmpde_effort spent;
    double seconds;
};

/* With `task` and `method` set. Returns false where memory ran out. */
bool mmpde_run_begin(struct mmpde_run *run);
/* Takes one step of the pass in progress, or moves on to the next pass. */
void mmpde_run_advance(struct mmpde_run *run);
/* Whether the answer is a singularity that the checks have shown to be an artefact. */
bool mmpde_run_is_refuted(const struct mmpde_run *run);
void mmpde_run_release(struct mmpde_run *run);
void mmpde_run_archive(struct mmpde_run *run, const struct mmpde_archive *archive);

static inline struct mmpde_pass *mmpde_run_current(const struct mmpde_run *run) {
    return run->trial ? run->trial : run->answer;
}

#endif
