/* The motion of the mesh, from snapshot to snapshot. A line follows one value of the computational
 * coordinate: a node, as long as the number of cells stays what it is at the end. */
#include "report/moment.h"

#include <math.h>

enum { MOST_LINES = 60 };

static int line_count(const struct mmpde_saved_run *run) {
    const double cells = fmax(mmpde_sheet_last(&run->history, MMPDE_HISTORY_CELLS), 1);
    return (int)fmin(ceil(cells / ceil(cells / MOST_LINES)), MOST_LINES);
}

/* On a ring x jumps at the seam, so it is not interpolated. */
static double position_at(const struct mmpde_moment *moment, double xi) {
    if (!moment->run->periodic) {
        return mmpde_moment_between(moment, xi, MMPDE_PROFILE_X);
    }
    int point = 0;
    while (point + 1 < moment->count &&
           mmpde_moment_value(moment, point + 1, moment->order) <= xi) {
        point++;
    }
    return mmpde_moment_value(moment, point, MMPDE_PROFILE_X);
}

static void add_ends(struct mmpde_chart *chart, const struct mmpde_sheet *history, int clock) {
    for (int end = MMPDE_HISTORY_LEFT; end <= MMPDE_HISTORY_RIGHT; end++) {
        if (mmpde_sheet_at(history, 0, end) == mmpde_sheet_last(history, end)) {
            continue;
        }
        chart->x = (struct mmpde_chart_axis){.label = chart->x.label};
        mmpde_chart_series(chart, MMPDE_STYLE_EDGE, 0, NULL);
        for (int row = 0; row < history->rows; row++) {
            mmpde_chart_point(chart, mmpde_sheet_at(history, row, end),
                              mmpde_sheet_at(history, row, clock));
        }
    }
}

void mmpde_draw_mesh(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    if (run->profile_count < 2) {
        return;
    }
    const struct mmpde_abscissa clock = mmpde_abscissa_of(run);
    const double left = mmpde_sheet_last(&run->history, MMPDE_HISTORY_LEFT);
    const double right = mmpde_sheet_last(&run->history, MMPDE_HISTORY_RIGHT);
    struct mmpde_chart chart = {
        .x = {mmpde_album_symbol(album, run->coordinate), .low = left, .high = right},
        .y = clock.axis};
    mmpde_chart_series(&chart, MMPDE_STYLE_MESH, 0, NULL);
    for (int line = 0, lines = line_count(run); line <= lines - run->periodic; line++) {
        double before = NAN;
        for (int i = 0; i < run->profile_count; i++) {
            const struct mmpde_moment moment = mmpde_moment_of(run, i, MMPDE_PROFILE_XI);
            const double x = position_at(&moment, (double)line / lines);
            if (i == 0 || (run->periodic && fabs(x - before) > (right - left) / 4)) {
                mmpde_chart_point(&chart, NAN, NAN);
            }
            mmpde_chart_point(&chart, x, mmpde_moment_value(&moment, 0, clock.profile_column));
            before = x;
        }
    }
    add_ends(&chart, &run->history, clock.history_column);
    mmpde_chart_finish(&chart, album, "mesh", "The paths of points of the mesh.");
}

void mmpde_draw_mesh_core(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    if (!mmpde_has_narrowed(run)) {
        return;
    }
    const struct mmpde_abscissa clock = mmpde_abscissa_of(run);
    struct mmpde_chart chart = {
        .x = clock.axis,
        .y = {mmpde_album_text(album, "|%s|", mmpde_distance_label(album)), MMPDE_SCALE_LOG}};
    mmpde_chart_series(&chart, MMPDE_STYLE_MESH, 0, NULL);
    for (int line = 0, lines = line_count(run); line <= lines; line++) {
        mmpde_chart_point(&chart, NAN, NAN);
        for (int i = 0; i < run->profile_count; i++) {
            const struct mmpde_moment moment = mmpde_moment_of(run, i, MMPDE_PROFILE_XI);
            const double distance =
                mmpde_open_side(&moment) *
                mmpde_moment_between(&moment, (double)line / lines, MMPDE_PROFILE_DISTANCE);
            const double width = mmpde_moment_history(&moment, MMPDE_HISTORY_PEAK_WIDTH);
            mmpde_chart_point(&chart, mmpde_moment_value(&moment, 0, clock.profile_column),
                              distance < width / 100 ? NAN : distance);
        }
    }
    mmpde_chart_series(&chart, MMPDE_STYLE_LINE, 1, "half-width of the peak");
    mmpde_chart_history(&chart, run, MMPDE_HISTORY_PEAK_WIDTH, 0);
    mmpde_chart_finish(&chart, album, "mesh-core",
                       "The distances of points of the mesh from the peak, as they follow it in.");
}
