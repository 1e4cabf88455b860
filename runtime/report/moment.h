/* One snapshot of a run on a line, and the sequence of them that a chart shows. */
#ifndef MMPDE_REPORT_MOMENT_H
#define MMPDE_REPORT_MOMENT_H

#include "report/figures.h"

enum { MMPDE_MOST_MOMENTS = 8 };

/* Its points in the order of one column. On a ring they are a rotation of the file's rows, and in
 * the order of x they go one row beyond each end. Where the solution is smooth between the rows,
 * further points are put between them. */
struct mmpde_moment {
    const struct mmpde_saved_run *run;
    const struct mmpde_saved_profile *profile;
    enum mmpde_profile_column order;
    int count;
    int rows, start; /* those used, and the first of them among the profile's; it may be -1 */
    int pieces;      /* the points to a row */
};

struct mmpde_moment mmpde_moment_of(const struct mmpde_saved_run *run, int snapshot,
                                    enum mmpde_profile_column order);
double mmpde_moment_value(const struct mmpde_moment *moment, int point, int column);
/* A column where the ordering one has that value, by interpolation; NAN outside its range. */
double mmpde_moment_between(const struct mmpde_moment *moment, double place, int column);
/* A column of the history, at that time. */
double mmpde_moment_history(const struct mmpde_moment *moment, int column);

struct mmpde_sequence {
    struct mmpde_album *album;
    struct mmpde_chart *chart;
    enum mmpde_profile_column order;
    int count, next;
    int snapshots[MMPDE_MOST_MOMENTS];
    int digits; /* enough to tell their times apart */
};

/* A few snapshots from `first` to the last, evenly spread along the clock. Given a field's column
 * rather than -1, they are closer together where that field is seen to change. */
struct mmpde_sequence mmpde_sequence_of(struct mmpde_album *album, struct mmpde_chart *chart,
                                        int first, enum mmpde_profile_column order, int column);
/* Gives the next one and begins its curve, with its shade and its time in the key. */
bool mmpde_sequence_next(struct mmpde_sequence *sequence, struct mmpde_moment *moment);

/* Whether the run has closed in on a peak, which has narrowed a great deal. */
bool mmpde_has_narrowed(const struct mmpde_saved_run *run);
/* 1 or -1: a side of the peak with room to look at. */
double mmpde_open_side(const struct mmpde_moment *moment);
/* "x − x_0", as enhanced text, x_0 being the place of the peak. */
const char *mmpde_distance_label(struct mmpde_album *album);

#endif
