/* The evidence for a singularity, and the rules that say when there is enough. They are pure.
 * `duration` is the run's length so far, which is the only unit of time. */
#ifndef MMPDE_DRIVER_EVIDENCE_H
#define MMPDE_DRIVER_EVIDENCE_H

#include "driver/indicators.h"
#include "driver/power_fit.h"

/* As of the last time that the power law was seen to hold. */
struct mmpde_evidence {
    bool established;
    int indicator; /* the one that names the singularity */
    double time_left;
    double error;        /* of extrapolating over time_left */
    double cancellation; /* mmpde_indicators_cancellation */
    double since;        /* the time that has passed since */
};

/* How far a pass is to follow a singularity. */
enum mmpde_depth {
    MMPDE_DEPTH_TIME,  /* until T is known */
    MMPDE_DEPTH_RATES, /* until the rates have settled too */
    MMPDE_DEPTH_UTMOST /* as far as doubles allow, in wait for a stop */
};

struct mmpde_goal {
    enum mmpde_depth depth;
    double tol, wanted_tol; /* the pass's, and the user's */
};

/* Fills in the time left and its error, if the samples establish a singularity. */
bool mmpde_evidence_establish(struct mmpde_evidence *evidence, struct mmpde_samples samples,
                              struct mmpde_fit fit, double duration);
bool mmpde_evidence_is_outlived(struct mmpde_evidence evidence);
/* T - t now; never less than its error. */
double mmpde_evidence_time_left(struct mmpde_evidence evidence);
/* Why the pass may end here, as a word for the trace; NULL where it is to go on. `decade_steps`
 * were taken in the present decade of time left. */
const char *mmpde_evidence_suffices(struct mmpde_evidence evidence,
                                    struct mmpde_indicator diverging, struct mmpde_goal goal,
                                    double duration, long decade_steps);
/* Whether a method that has failed has only met the singularity. `allowed` is an error in T. */
bool mmpde_evidence_explains(struct mmpde_evidence evidence, enum mmpde_fault fault,
                             double allowed);

/* Whether a zero of the first field's magnitude would be the end of the solution. */
bool mmpde_can_die_out(const struct mmpde_model *model);
/* From samples of that magnitude, which is now `share` of its largest. It is established only where
 * the pass should end. */
struct mmpde_evidence mmpde_extinction_evidence(struct mmpde_samples samples, double share,
                                                struct mmpde_goal goal, double duration);

#endif
