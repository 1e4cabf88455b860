/* Watches the gauges for a singularity: forecasts it, establishes it, and says when to end. */
#ifndef MMPDE_DRIVER_WATCH_H
#define MMPDE_DRIVER_WATCH_H

#include "driver/gauges.h"
#include "driver/sites.h"
#include "driver/timeline.h"
#include "methods/method.h"

/* A singularity, as of the last time that its law was seen to hold. */
struct mmpde_claim {
    bool made;
    double time_left;
    double error; /* of extrapolating over time_left */
    double since; /* the time that has passed since */
    int focus;    /* the gauge that names it */
    double gap;   /* mmpde_gauges_gap of a guard, or 1 */
};

/* An earlier forecast, kept to see how well forecasts come true. */
struct mmpde_forecast_check {
    double time_left, since;
    double drift; /* the relative error of the one before it */
};

struct mmpde_watch {
    const struct mmpde_task *task;
    struct mmpde_gauges *gauges;
    struct mmpde_timeline timeline; /* columns: the gauges, the peak's width, the tracks */
    double *levels, *rates;         /* [column]: the latest reading; the claim's fitted powers */
    int stride, skipped;            /* gauges are read every `stride` steps */
    double unread;                  /* the time since they were */
    struct mmpde_power_law law;     /* the most trustworthy */
    int focus;                      /* the gauge whose peak is followed, or -1 */
    struct mmpde_forecast_check check;
    struct mmpde_claim claim;
    struct mmpde_sites sites;
    double sites_time_left; /* at their last update */
    long decade_steps;      /* since then, under a claim */
};

/* How far a run is to follow a singularity. */
enum mmpde_depth {
    MMPDE_DEPTH_TIME,  /* until T is known */
    MMPDE_DEPTH_RATES, /* until the rates have settled too */
    MMPDE_DEPTH_UTMOST /* as far as doubles allow, in wait for a stop */
};

bool mmpde_watch_init(struct mmpde_watch *watch, const struct mmpde_task *task,
                      struct mmpde_gauges *gauges, struct mmpde_pool *pool);
/* Takes in the surveyed solution, `elapsed` after the last. `tracks` may be NULL. With `closely`
 * the gauges are read for certain. */
void mmpde_watch_see(struct mmpde_watch *watch, double elapsed, const double *tracks, bool closely);
struct mmpde_forecast mmpde_watch_forecast(const struct mmpde_watch *watch);

/* Whether a singularity within the end time is established, and still lies ahead. */
bool mmpde_watch_is_sure(const struct mmpde_watch *watch);
/* Whether the claim is that only a slope or a curvature diverges. */
bool mmpde_watch_is_bounded(const struct mmpde_watch *watch);
/* Whether the run has followed it far enough. `tol` is the error wanted in T. */
bool mmpde_watch_is_done(const struct mmpde_watch *watch, enum mmpde_depth depth, double tol);
/* Whether the method, in failing, has only met the singularity. */
bool mmpde_watch_explains(const struct mmpde_watch *watch, enum mmpde_fault fault);
/* Brings the claim's rates and sites up to date, at the end. */
void mmpde_watch_conclude(struct mmpde_watch *watch);
double mmpde_watch_time_left(const struct mmpde_watch *watch);

static inline int mmpde_watch_width_column(const struct mmpde_watch *watch) {
    return watch->gauges->count;
}

static inline int mmpde_watch_track_column(const struct mmpde_watch *watch, int track) {
    return watch->gauges->count + 1 + track;
}

void mmpde_watch_archive(struct mmpde_watch *watch, const struct mmpde_archive *archive);

#endif
