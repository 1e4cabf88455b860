/* Tells when a run without an end time has reached a steady state. */
#ifndef MMPDE_DRIVER_STEADY_H
#define MMPDE_DRIVER_STEADY_H

#include "core/task.h"
#include "driver/indicators.h"
#include "solution/kept.h"

/* What one unknown did in a window of time. */
struct mmpde_window {
    double max, min; /* at its end */
    double change;   /* the largest anywhere; negative where the extremes fell */
};

struct mmpde_steady {
    const struct mmpde_task *task;
    struct mmpde_indicators *indicators;
    struct mmpde_formula *switches, *stops;
    bool long_steps; /* the method's can span decades of time */
    /* These two are saved; the windows begin anew. */
    double first_duration;  /* the run's, at the end of the first window */
    double greatest_change; /* of any unknown in any window, relative to its size */

    struct mmpde_kept earlier;    /* the solution at the end of the last window */
    struct mmpde_window *windows; /* [unknown]: the last one */
    int settled;                  /* windows in a row */
};

/* Three pure rules. `largest` is the unknown's greatest magnitude so far. */
bool mmpde_is_settling(struct mmpde_window now, struct mmpde_window before, double largest,
                       double tol, bool is_field);
/* The factor by which a run must outlast its first window before it can be called steady. */
double mmpde_steady_wait(double greatest_change, double tol, bool long_steps);
/* Whether the relative change in a window is no more than a free boundary's drift. */
bool mmpde_is_drift(double change, double greatest_change);

bool mmpde_steady_init(struct mmpde_steady *steady, const struct mmpde_task *task,
                       struct mmpde_indicators *indicators, struct mmpde_pool *pool);
/* Takes in the solution shown, and says whether it is steady. */
bool mmpde_steady_observe(struct mmpde_steady *steady);

#endif
