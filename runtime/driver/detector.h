/* The detector of singularities: it forecasts one, establishes it, and says when a pass may end. */
#ifndef MMPDE_DRIVER_DETECTOR_H
#define MMPDE_DRIVER_DETECTOR_H

#include "core/task.h"
#include "driver/evidence.h"
#include "driver/singular_points.h"

struct mmpde_detector {
    const struct mmpde_task *task;
    struct mmpde_indicators *indicators;
    struct mmpde_goal goal;

    /* What has been measured, and is saved. The members after these are rebuilt on resuming. */
    struct mmpde_series series; /* columns: the indicators, the tracked peak's width, the tracks */
    double unread;              /* the time since the last reading */
    int tracked;                /* the indicator whose peak is followed, or -1 */
    struct mmpde_evidence evidence;
    double *rates; /* [column]: the powers of the time left, once a singularity is established */
    struct mmpde_singular_points points;

    double *reading;          /* [column]: room for one */
    int stride, unread_steps; /* the indicators are read every `stride` steps */
    double forecast;          /* the time left at the last reading */
    double unfitted;          /* the time since a reading last gave a fit */
    long decade_steps;        /* taken in this decade of time left, once established */
    bool can_die_out;
};

/* A fit to one indicator. */
struct mmpde_candidate {
    int indicator, order; /* as in mmpde_indicator */
    struct mmpde_fit fit;
};

/* Two pure rules. Whether the forecast is to follow `candidate` rather than `leader`; and the steps
 * until the next reading, where the levels rose by `rise` in the last `steps`. */
bool mmpde_candidate_wins(struct mmpde_candidate candidate, struct mmpde_candidate leader);
int mmpde_reading_stride(int steps, double rise);

bool mmpde_detector_init(struct mmpde_detector *detector, const struct mmpde_task *task,
                         struct mmpde_indicators *indicators, struct mmpde_goal goal,
                         struct mmpde_pool *pool);
/* Takes in the solution shown, `elapsed` after the last. `tracks` may be NULL. With `urgent` the
 * indicators are read for certain. */
void mmpde_detector_observe(struct mmpde_detector *detector, double elapsed, const double *tracks,
                            bool urgent);
struct mmpde_forecast mmpde_detector_forecast(const struct mmpde_detector *detector);
/* Whether a singularity within the end time is established, and still lies ahead. */
bool mmpde_detector_is_sure(const struct mmpde_detector *detector);
/* Whether the pass has followed one far enough. An extinction is established here. */
bool mmpde_detector_is_done(struct mmpde_detector *detector);
/* Whether the method, in failing, has only met one. */
bool mmpde_detector_explains(const struct mmpde_detector *detector, enum mmpde_fault fault);
/* Brings the evidence, the rates and the points up to date, as the pass ends as singular. */
void mmpde_detector_conclude(struct mmpde_detector *detector);
/* Rebuilds the forecast from what was saved. */
void mmpde_detector_resume(struct mmpde_detector *detector);

/* The indicator that names the singularity. */
static inline struct mmpde_indicator
mmpde_detector_diverging(const struct mmpde_detector *detector) {
    return detector->indicators->list[detector->evidence.indicator];
}

#endif
