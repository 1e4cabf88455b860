/* The rules of the error estimate: what the difference between two passes says of the answer's
 * error, and which pass to take next. All are pure, and a bound is relative. */
#ifndef MMPDE_DRIVER_ESTIMATE_H
#define MMPDE_DRIVER_ESTIMATE_H

#include <stdbool.h>

enum { MMPDE_MOST_RERUNS = 3 };

/* What sets one pass of a run apart from the others. */
struct mmpde_plan {
    double tol;
    int cells;
    double dt;
    bool recorded;
    bool time_only; /* it may end as soon as T is known to the user's tol */
};

/* What governs the answer's error. */
enum mmpde_error_source {
    MMPDE_SOURCE_TOL,        /* the method adapts its mesh to tol */
    MMPDE_SOURCE_HIGH_ORDER, /* fixed cells of high order */
    MMPDE_SOURCE_LOW_ORDER,  /* fixed or guessed cells of low order */
    MMPDE_SOURCE_REFINED     /* cells of second order, which the driver multiplies to meet tol */
};

enum mmpde_check {
    MMPDE_CHECK_NONE,
    MMPDE_CHECK_COARSER, /* a looser tol, and half the cells unless they follow tol */
    MMPDE_CHECK_FINER,   /* twice the cells */
    MMPDE_CHECK_RERUN    /* a tighter tol, or more cells; it takes over as the answer */
};

/* A run's answer, and what its checks have shown so far. */
struct mmpde_estimate {
    enum mmpde_error_source source;
    double tol, start, t;           /* the user's tol, and the times that the answer spans */
    struct mmpde_plan plan;         /* the answer's */
    int cells, dimension;           /* at its end; 1, or 2 in the plane */
    int most_cells;                 /* that a rerun may have */
    double affordable;              /* the work that it may take, as a multiple of the answer's */
    bool singular, only_derivative; /* the second: a slope or a curvature alone diverges */
    enum mmpde_check check;         /* the latest */
    int reruns;
    double bound; /* infinite where none is known */
};

/* The bound that follows from the answer's difference from a pass with that tol and those cells. */
double mmpde_estimate_bound(struct mmpde_estimate estimate, double difference, double tol,
                            int cells);
/* The bound that meets tol. */
double mmpde_estimate_allowed(struct mmpde_estimate estimate);
/* Whether a relative error is worth a warning. */
bool mmpde_estimate_misses(struct mmpde_estimate estimate, double error);
/* The bar on a singular time, whose extrapolation has that error. */
double mmpde_estimate_time_error(struct mmpde_estimate estimate, double time, double extrapolation);
/* Whether the singularity is the method's own. */
bool mmpde_estimate_refutes(struct mmpde_estimate estimate);
/* The next check, if any, and its plan. `failed`: the latest ended without an answer. */
enum mmpde_check mmpde_estimate_next(struct mmpde_estimate estimate, bool failed,
                                     struct mmpde_plan *plan);
/* Whether a check has taken so many more steps than the answer that it is to be given up. */
bool mmpde_check_is_too_long(enum mmpde_check check, long steps, long answer_steps);

#endif
