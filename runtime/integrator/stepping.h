/* Takes a discretisation through time, one step or one new segment at a call. When to do which is
 * decided in integrator.c. */
#ifndef MMPDE_INTEGRATOR_STEPPING_H
#define MMPDE_INTEGRATOR_STEPPING_H

#include "integrator/control.h"
#include "integrator/segment.h"
#include "integrator/switches.h"

/* A point of the segment, in the stepper's vectors. */
struct mmpde_time_point {
    double s;
    double *y, *yp;
};

struct mmpde_stepping {
    struct mmpde_segment segment;
    struct mmpde_stepper *stepper;
    enum mmpde_time_formula formula;
    struct mmpde_switches switches;
    bool driven; /* the problem reads t */

    double target; /* the next switch, once it has been found; else the end time */
    bool landed;   /* on the target */

    double s_origin;  /* at the segment's beginning */
    int steps;        /* accepted in the segment */
    double last_step; /* in t; it bounds the relaxation on a new mesh */
    /* The two ends of the last step, and room for a third point: an interpolated one, or the end of
     * the next step. The discretisation's present state is a copy of `now`. They have no vectors
     * until a segment has begun. */
    struct mmpde_time_point before, now, spare;
    struct mmpde_pool vectors;
};

/* Asks for a new mesh, chooses the clock, makes the state consistent and restarts the stepper.
 * Returns false with the reason in the notes. */
bool mmpde_begin_segment(struct mmpde_stepping *stepping, enum mmpde_cause cause);
/* Moves the segment's beginning on to a switch that has been reached, and past it. */
void mmpde_cross_switch(struct mmpde_stepping *stepping);

/* Looks for a switch within the next step's reach. Returns the longest that step may be, in t. */
double mmpde_aim_step(struct mmpde_stepping *stepping);
/* Where it succeeds, the step's end becomes the present state. */
enum mmpde_step_outcome mmpde_take_step(struct mmpde_stepping *stepping, double longest);
void mmpde_take_back_step(struct mmpde_stepping *stepping);

/* In physical time. */
static inline double mmpde_typical_step(const struct mmpde_discretisation *d) {
    return d->scales.change * mmpde_typical_step_share(d->tightest_step_tol);
}

/* From the segment's beginning to the present. */
static inline double mmpde_time_in_segment(const struct mmpde_stepping *stepping) {
    return stepping->now.y ? stepping->now.y[stepping->segment.discretisation->size] : 0;
}

#endif
