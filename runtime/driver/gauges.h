/* Gauges: positive numbers of which at least one grows as a power of 1/(T - t) at a singularity,
 * whatever its kind. Each is read as its logarithm, its level, so that none overflows. */
#ifndef MMPDE_DRIVER_GAUGES_H
#define MMPDE_DRIVER_GAUGES_H

#include "solution/measures.h"

/* Of the gauges that diverge together, the first in this order names the singularity. */
enum mmpde_gauge_kind {
    MMPDE_GAUGE_EXPONENT,   /* exp(max q), for exp(q) in an equation */
    MMPDE_GAUGE_FIELD,      /* the largest magnitude */
    MMPDE_GAUGE_SCALAR,     /* the magnitude */
    MMPDE_GAUGE_LENGTH,     /* 1/(the length of a domain with a moving end) */
    MMPDE_GAUGE_GUARD,      /* 1/min |q|, for a guard q that starts away from zero */
    MMPDE_GAUGE_SLOPE,      /* max |u_x| */
    MMPDE_GAUGE_CURVATURE,  /* max |u_xx| */
    MMPDE_GAUGE_SCALAR_RATE /* |s_t| */
};

struct mmpde_gauge {
    enum mmpde_gauge_kind kind;
    int index; /* of the field, scalar or guard */
    int sign;  /* of a guard at the start; 0 where it is not watched */
};

struct mmpde_gauges {
    struct mmpde_measures *measures;
    int count;
    struct mmpde_gauge *list;
    struct mmpde_formula *guards;
    struct mmpde_range *ranges; /* [field], of the latest survey; none for an imaginary part */
};

/* Where a gauge takes its value on a line. The curve is valid until the next measure. */
struct mmpde_peak {
    const struct mmpde_gauge *gauge;
    struct mmpde_curve curve;
    struct mmpde_extreme extreme;
    int sign; /* 1 where the extreme is a maximum of the curve, -1 where it is a minimum */
};

/* Returns false where memory ran out. */
bool mmpde_gauges_init(struct mmpde_gauges *gauges, struct mmpde_measures *measures,
                       bool with_derivatives, struct mmpde_pool *pool);
/* Takes the fields' ranges from the solution shown. All that follows needs them. */
void mmpde_gauges_survey(struct mmpde_gauges *gauges);
/* Chooses the guards to watch, from the initial data. */
void mmpde_gauges_calibrate(struct mmpde_gauges *gauges);
/* levels[gauge]; NAN where a gauge has no reading. */
void mmpde_gauges_read(struct mmpde_gauges *gauges, double *levels);
/* -1 where there is none. */
int mmpde_gauges_find(const struct mmpde_gauges *gauges, enum mmpde_gauge_kind kind, int index);
double mmpde_gauges_magnitude(const struct mmpde_gauges *gauges, int field);

/* Returns false where the gauge has no place. */
bool mmpde_gauges_peak(struct mmpde_gauges *gauges, int gauge, struct mmpde_peak *peak);
/* The value of the peak's curve at which the gauge is smaller by a factor. */
double mmpde_peak_lowered(const struct mmpde_peak *peak, double factor);
/* The distance in which the gauge halves, the mean of the sides on which it does; else NAN. */
double mmpde_peak_width(const struct mmpde_peak *peak, const struct mmpde_measures *measures);
/* A guard's least size over that of the terms that cancel in it: 1 for h, and 1 - u for 1 - u. */
double mmpde_gauges_gap(struct mmpde_gauges *gauges, int gauge);

#endif
