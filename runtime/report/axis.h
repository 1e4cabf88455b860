/* One axis of a chart: its scale and range, chosen from the numbers on it. */
#ifndef MMPDE_REPORT_AXIS_H
#define MMPDE_REPORT_AXIS_H

#include "core/bytes.h"

enum mmpde_scale {
    MMPDE_SCALE_LINEAR,
    MMPDE_SCALE_LOG, /* what is not positive is left out */
    MMPDE_SCALE_ANY  /* logarithmic where all is positive and spans several decades */
};

struct mmpde_chart_axis {
    const char *label; /* enhanced text */
    enum mmpde_scale scale;
    bool reversed;
    bool tight;        /* no margin beyond the numbers */
    double low, high;  /* taken from the numbers unless low < high */
    double least_span; /* of a linear axis, so that noise does not fill it */
};

bool mmpde_axis_can_show(const struct mmpde_chart_axis *axis, double value);
/* Settles the scale and the range, for numbers from `least` to `greatest`. */
void mmpde_axis_fit(struct mmpde_chart_axis *axis, double least, double greatest);
/* Where a value falls, from 0 at the left or the bottom to 1. */
double mmpde_axis_share(const struct mmpde_chart_axis *axis, double value);
/* The commands that set up gnuplot's axis 'x' or 'y'. */
void mmpde_axis_write(const struct mmpde_chart_axis *axis, char letter, struct mmpde_bytes *script);

#endif
