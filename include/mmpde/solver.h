/* The embedding API: solve a model that `mmpde emit` wrote, and read the answer.
 *
 * A solver owns all its memory and shares nothing with another, so each thread may have its own,
 * on one model. Nothing here prints or exits. Structures grow only at their ends and are always
 * reached through pointers that the library gives. A number that does not apply is NAN. */
#ifndef MMPDE_SOLVER_H
#define MMPDE_SOLVER_H

#include "mmpde/model.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum mmpde_status {
    MMPDE_STATUS_INTERRUPTED, /* not over: solving again goes on from here */
    MMPDE_STATUS_SINGULAR,    /* something diverges, or vanishes, in finite time */
    MMPDE_STATUS_FINISHED,    /* it reached the end time */
    MMPDE_STATUS_STEADY,      /* there is no end time, and nothing changes any more */
    MMPDE_STATUS_STOPPED,     /* a `stop` condition holds */
    MMPDE_STATUS_FAILED,      /* the solver could not go on */
    MMPDE_STATUS_INVALID      /* a mistake in the problem or the settings; nothing was solved */
};

struct mmpde_singularity {
    double time;
    double time_error; /* bounds the error of `time`; NAN with estimate = off */
    double time_left;  /* time - t, to full relative precision */
    double width_rate; /* the power of time_left by which the peak narrows */
    int position_count;
    const double *positions; /* ascending */
};

/* Of a complex field, these describe the modulus. */
struct mmpde_field_result {
    const char *name;
    double max, min;
    double rate;             /* the power of time_left in the largest magnitude */
    double error, error_rms; /* against `exact` */
    double resolution;       /* an extreme smaller than this cannot be told from 0 */
};

struct mmpde_scalar_result {
    const char *name;
    double value, rate;
    double error; /* against `exact` */
};

struct mmpde_track_result {
    const char *name;
    double first, last, rate;
};

struct mmpde_result {
    enum mmpde_status status;
    const char *message; /* one plain sentence */
    const char *method;
    double tol; /* as the user asked */
    double t;
    double domain[2];                            /* its ends at t; NAN unless it is a line */
    const struct mmpde_singularity *singularity; /* NULL unless the status is singular */
    int field_count, scalar_count, track_count;  /* without the compiler's hidden unknowns */
    const struct mmpde_field_result *const *fields;
    const struct mmpde_scalar_result *const *scalars;
    const struct mmpde_track_result *const *tracks;
    int cells; /* 0 where there is no mesh */
    double min_width;
    long steps, residuals, jacobians; /* over all passes */
    double seconds;                   /* CPU time of the solving thread */
    int warning_count;
    const char *const *warnings;
    long unknowns; /* the values by which the last mesh holds the fields */
};

/* Where a run stands after a step. */
struct mmpde_progress {
    int pass;      /* from 0; a run is repeated where its error estimate calls for that */
    bool checking; /* this pass serves the error estimate only, and keeps no record */
    long steps;    /* of this pass */
    double t;
    double time_left; /* infinite where nothing points to a singularity */
    double largest;   /* magnitude of any field or scalar */
    int cells;
};

struct mmpde_solver;

/* Called after every step. Returning false interrupts the run. It may evaluate the solution. */
typedef bool mmpde_callback(void *context, struct mmpde_solver *solver,
                            const struct mmpde_progress *progress);

/* The model must outlive the solver. Returns NULL where memory ran out, or where the model is of
 * a later version than this library. */
struct mmpde_solver *mmpde_solver_create(const struct mmpde_model *model);
void mmpde_solver_release(struct mmpde_solver *solver);

/* As -p and -s on the command line. Each discards the run so far, so one solver can serve many
 * runs. On false, nothing has changed and mmpde_solver_error says why. */
bool mmpde_solver_set_parameter(struct mmpde_solver *solver, const char *name, double value);
bool mmpde_solver_set(struct mmpde_solver *solver, const char *name, const char *value);
const char *mmpde_solver_error(const struct mmpde_solver *solver);
/* The value that a run would use, or NAN where there is no such parameter. */
double mmpde_solver_parameter(const struct mmpde_solver *solver, const char *name);

/* Runs until there is an answer or the callback, which may be NULL, interrupts. The result is
 * never NULL, and is valid until the solver is next solved, changed or released. */
const struct mmpde_result *mmpde_solver_solve(struct mmpde_solver *solver, mmpde_callback *callback,
                                              void *context);
/* "singular", "finished" and so on. */
const char *mmpde_status_name(enum mmpde_status status);

/* The index of a field in the model, or -1. An imaginary part follows its real part. */
int mmpde_solver_field(const struct mmpde_solver *solver, const char *name);
/* A field, or its derivative of that order in x, at the latest time; NAN outside the domain. */
double mmpde_solver_evaluate(struct mmpde_solver *solver, int field, int derivative, double x);
/* A field in the plane. */
double mmpde_solver_evaluate_plane(struct mmpde_solver *solver, int field, double x, double y);
/* A scalar at the latest time, or NAN where there is none of that name. */
double mmpde_solver_scalar(const struct mmpde_solver *solver, const char *name);

#ifdef __cplusplus
}
#endif

#endif
