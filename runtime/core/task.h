/* What is asked of a method: one pass over a problem. */
#ifndef MMPDE_CORE_TASK_H
#define MMPDE_CORE_TASK_H

#include "core/notes.h"
#include "core/settings.h"
#include "core/trace.h"
#include "mmpde/model.h"

/* It outlives the method's state. */
struct mmpde_task {
    const struct mmpde_model *model;
    const double *constants;
    /* The user's, but for tol, cells and dt, which the driver varies to estimate the error. */
    struct mmpde_settings settings;
    double start, end; /* end may be infinite */
    double dimension;
    bool wants_rates; /* a track or a stop reads a field's time derivative */
    struct mmpde_notes *notes;
    const struct mmpde_trace *trace; /* NULL unless trace = on */
};

/* What the driver has made of the run so far. */
struct mmpde_forecast {
    /* T - t if the present growth goes on as a power law, to full relative precision; infinite
     * where nothing points to a singularity. */
    double time_left;
};

struct mmpde_effort {
    long residuals, jacobians;
};

#endif
