/* Sums and sizes of arrays. */
#ifndef MMPDE_LINEAR_SUMS_H
#define MMPDE_LINEAR_SUMS_H

#include <math.h>

/* A size that stands for zero, and yet can be divided by. */
static const double MMPDE_TINY = 1e-290;

static inline double mmpde_total(const double *values, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

static inline double mmpde_max_norm(const double *values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    }
    return largest;
}

#endif
