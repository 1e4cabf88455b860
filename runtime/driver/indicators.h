/* Indicators: positive numbers of which at least one grows as a power of 1/(T - t) at a
 * singularity, whatever its kind. Each is read as its logarithm, its level, so none overflows. */
#ifndef MMPDE_DRIVER_INDICATORS_H
#define MMPDE_DRIVER_INDICATORS_H

#include "solution/measures.h"

/* Of the indicators that diverge together, the first in this order names the singularity. */
enum mmpde_indicator_kind {
    MMPDE_INDICATOR_EXPONENT,   /* exp(max q), for exp(q) in an equation */
    MMPDE_INDICATOR_FIELD,      /* the largest magnitude */
    MMPDE_INDICATOR_SCALAR,     /* the magnitude */
    MMPDE_INDICATOR_LENGTH,     /* 1/(the length of a domain with a moving end) */
    MMPDE_INDICATOR_GUARD,      /* 1/min |q|, for a guard q that starts away from zero */
    MMPDE_INDICATOR_SLOPE,      /* max |u_x| */
    MMPDE_INDICATOR_CURVATURE,  /* max |u_xx| */
    MMPDE_INDICATOR_SCALAR_RATE /* |s_t| */
};

struct mmpde_indicator {
    enum mmpde_indicator_kind kind;
    int index;     /* of the field, scalar or guard */
    int order;     /* of the space derivative that it takes */
    bool breaking; /* it is a derivative of a field that no equation smooths */
    int sign;      /* of a guard at the start; 0 where it starts at zero, and is never read */
    char name[24]; /* for the trace: its kind and index */
};

struct mmpde_indicators {
    struct mmpde_measures *measures;
    int count;
    struct mmpde_indicator *list;
    struct mmpde_formula *guards;
    bool guards_known;          /* their values are those of the solution shown */
    int unknowns;               /* the fields, then the scalars */
    struct mmpde_range *ranges; /* [unknown], of the solution shown; 0 for an imaginary part */
    double *largest;            /* [unknown]: the greatest magnitude in the pass so far */
};

/* Where an indicator takes its value on a line. The curve is valid until the next measure. */
struct mmpde_extremum {
    enum mmpde_indicator_kind kind;
    struct mmpde_curve curve;
    struct mmpde_extreme extreme;
    int sign; /* 1 where the extreme is a maximum of the curve, -1 where it is a minimum */
};

/* Returns false where memory ran out. */
bool mmpde_indicators_init(struct mmpde_indicators *indicators, struct mmpde_measures *measures,
                           bool with_derivatives, struct mmpde_pool *pool);
/* Shows the measures a solution, and takes the unknowns' ranges from it. All below needs them. */
void mmpde_indicators_show(struct mmpde_indicators *indicators,
                           const struct mmpde_solution *solution);
/* Takes the guards' signs from the initial data. */
void mmpde_indicators_begin(struct mmpde_indicators *indicators);
/* Fills levels[indicator]; NAN where one has no value. */
void mmpde_indicators_read(struct mmpde_indicators *indicators, double *levels);
/* -1 where there is none. */
int mmpde_indicators_find(const struct mmpde_indicators *indicators, enum mmpde_indicator_kind kind,
                          int index);
/* Returns false where the indicator, which may be -1, has no place. */
bool mmpde_indicators_peak(struct mmpde_indicators *indicators, int which,
                           struct mmpde_extremum *peak);
/* A guard's least size over that of the terms that cancel in it: 1 for h, and 1 - u for 1 - u. It
 * is 1 for any other indicator. */
double mmpde_indicators_cancellation(struct mmpde_indicators *indicators, int which);

/* The value of the peak's curve at which the indicator is smaller by a factor. */
double mmpde_peak_lowered(const struct mmpde_extremum *peak, double factor);
/* The distance in which the indicator halves, the mean of the sides on which it does; else NAN. */
double mmpde_peak_width(const struct mmpde_extremum *peak, const struct mmpde_measures *measures);

static inline double mmpde_range_size(struct mmpde_range range) {
    return -range.min.value > range.max.value ? -range.min.value : range.max.value;
}

#endif
