/* A singularity is established once its power has held for three decades of time left. Growth that
 * takes infinite time never does that, since its time left does not shrink by decades. Growth that
 * saturates may, so the pass goes on until T and the rates can gain no more, and the singularity is
 * withdrawn if the run outlives it. A depth is a time left, as a share of the run's duration. */
#include "driver/evidence.h"

#include <math.h>

enum { DECADES_HELD = 3, MOST_STEPS_IN_A_DECADE = 2000 };

static const double shallowest_depth = 1e-4; /* at which a singularity can be established */
static const double settled_depth = 1e-14;   /* t has no digits left */
static const double derivative_depth = 1e-3; /* in tols: a derivative is resolved no further */
/* Rounding in a guard such as 1 - u spoils the rates below the first, and all below the second. */
static const double clean_cancellation = 1e-6, utter_cancellation = 1e-10;
static const double check_error = 0.1; /* in wanted tols: too small to disturb a comparison */
/* The error of a time left, relative to it, has this multiple of the misfit and this floor. */
static const double misfit_weight = 10, least_error = 0.005;
/* Times since the law last held, as multiples of the time that was then left. */
static const double outlived = 3, overdue = 0.5;

/* The error is the change in T since an earlier fit, plus terms for two that agree by chance. */
bool mmpde_evidence_establish(struct mmpde_evidence *evidence, struct mmpde_samples samples,
                              struct mmpde_fit fit, double duration) {
    if (!(fit.time_left <= shallowest_depth * duration) ||
        !mmpde_power_has_held(samples, fit.time_left, 10, DECADES_HELD)) {
        return false;
    }
    const double change =
        fabs(mmpde_fit_earlier(samples, fit.time_left).time_left / fit.time_left - 1);
    const double share = fmin(change + misfit_weight * fit.misfit + least_error, 1);
    *evidence = (struct mmpde_evidence){
        .established = true, .time_left = fit.time_left, .error = share * fit.time_left};
    return true;
}

bool mmpde_evidence_is_outlived(struct mmpde_evidence evidence) {
    return evidence.since > outlived * evidence.time_left;
}

double mmpde_evidence_time_left(struct mmpde_evidence evidence) {
    return fmax(evidence.time_left - evidence.since, evidence.error);
}

const char *mmpde_evidence_suffices(struct mmpde_evidence evidence,
                                    struct mmpde_indicator diverging, struct mmpde_goal goal,
                                    double duration, long decade_steps) {
    const bool utmost = goal.depth == MMPDE_DEPTH_UTMOST, derivative = diverging.order > 0;
    const bool timed = evidence.error <= goal.tol * duration;
    const bool crawling = decade_steps > MOST_STEPS_IN_A_DECADE && !utmost;
    /* The method's errors grow as a derivative diverges, until they hide the law. */
    if ((diverging.breaking && evidence.since > overdue * evidence.time_left) ||
        (derivative && crawling)) {
        return "unresolved";
    }
    if (evidence.since > 0) {
        return NULL;
    }
    if (timed && evidence.cancellation < (utmost ? utter_cancellation : clean_cancellation)) {
        return "digits";
    }
    const double allowed = goal.wanted_tol * duration; /* the error in T */
    if ((goal.depth == MMPDE_DEPTH_TIME && evidence.error < check_error * allowed) ||
        (diverging.breaking && timed && !utmost) || (crawling && evidence.time_left <= allowed)) {
        return "timed";
    }
    const double deep = fmax(settled_depth * duration, derivative ? derivative_depth * allowed : 0);
    return !utmost && evidence.time_left <= deep ? "deep" : NULL;
}

/* A high power overflows while much time is left, but T may be known by then. */
bool mmpde_evidence_explains(struct mmpde_evidence evidence, enum mmpde_fault fault,
                             double allowed) {
    return (fault == MMPDE_FAULT_RANGE ? evidence.error : evidence.time_left) <= allowed;
}
