/* A figure of curves on two axes.
 *
 *     struct mmpde_chart chart = {.x = {.label = "x"}, .y = {.label = "u"}};
 *     mmpde_chart_series(&chart, MMPDE_STYLE_LINE, 0, "title");
 *     mmpde_chart_point(&chart, x, u);  ...
 *     mmpde_chart_finish(&chart, album, "name", "Caption.");
 */
#ifndef MMPDE_REPORT_CHART_H
#define MMPDE_REPORT_CHART_H

#include "report/album.h"
#include "report/axis.h"

enum mmpde_style {
    MMPDE_STYLE_LINE,   /* in the colour with that number */
    MMPDE_STYLE_MOMENT, /* one of a sequence in time, with its shade from 0 to 1 */
    MMPDE_STYLE_FIT,    /* dashed, and clipped to the range of the others */
    MMPDE_STYLE_MESH,
    MMPDE_STYLE_EDGE
};

struct mmpde_chart {
    struct mmpde_chart_axis x, y;
    const char *key_title; /* with one, the key stands beside the chart */
    struct mmpde_bytes series, points;
};

/* Begins a curve. The title is enhanced text, or NULL. */
void mmpde_chart_series(struct mmpde_chart *chart, enum mmpde_style style, double colour,
                        const char *title);
/* A point that the axes cannot show, such as NAN, breaks the curve. */
void mmpde_chart_point(struct mmpde_chart *chart, double x, double y);
/* Adds the figure to the album, unless it has no line to show, and releases the chart. */
void mmpde_chart_finish(struct mmpde_chart *chart, struct mmpde_album *album, const char *name,
                        const char *caption);

#endif
