/* A field over the whole domain: against x, and against the computational coordinate. */
#include "report/moment.h"

#include <math.h>

static const double great_change = 50, opening = 0.1, negligible = 1e-9;
enum { PIECES = 8 };

/* The least and the greatest size of the field, once data that start from nothing have risen. */
static void size_range(const struct mmpde_saved_run *run, const struct mmpde_saved_field *field,
                       double range[2]) {
    range[0] = INFINITY;
    range[1] = 0;
    for (int row = 0; row < run->history.rows; row++) {
        const double size = mmpde_field_size(&run->history, row, field->max_column);
        if (size > 0 && mmpde_time_passed(&run->history, row) >= opening) {
            range[0] = fmin(range[0], size);
        }
        range[1] = fmax(range[1], size);
    }
}

static double least_value(const struct mmpde_saved_run *run,
                          const struct mmpde_saved_field *field) {
    double least = INFINITY;
    for (int row = 0; row < run->history.rows; row++) {
        least = fmin(least, mmpde_sheet_at(&run->history, row, field->max_column + 1));
    }
    return least;
}

static bool has_grown(const struct mmpde_saved_run *run, const struct mmpde_saved_field *field) {
    double range[2];
    size_range(run, field, range);
    return mmpde_field_size(&run->history, run->history.rows - 1, field->max_column) >
           great_change * range[0];
}

/* Widens the axis to hold the domain, which cuts off the overlap of a ring. */
static void show_domain(struct mmpde_chart_axis *axis, const struct mmpde_moment *moment) {
    const bool set = axis->low < axis->high;
    axis->low = fmin(set ? axis->low : INFINITY, mmpde_moment_history(moment, MMPDE_HISTORY_LEFT));
    axis->high =
        fmax(set ? axis->high : -INFINITY, mmpde_moment_history(moment, MMPDE_HISTORY_RIGHT));
}

/* On a logarithmic axis a steep stretch is drawn in pieces, as a straight line is not one there. */
static void add_curve(struct mmpde_chart *chart, const struct mmpde_moment *moment, int column) {
    const bool logarithmic = chart->y.scale == MMPDE_SCALE_LOG;
    double x_before = NAN, before = NAN;
    for (int i = 0; i < moment->count; i++) {
        const double value = mmpde_moment_value(moment, i, column);
        const double x = mmpde_moment_value(moment, i, MMPDE_PROFILE_X);
        const bool steep = logarithmic && fabs(value - before) > fmin(fabs(value), fabs(before));
        for (int piece = steep ? PIECES - 1 : 0; piece > 0; piece--) {
            const double back = (double)piece / PIECES;
            mmpde_chart_point(chart, x + back * (x_before - x),
                              fabs(value + back * (before - value)));
        }
        mmpde_chart_point(chart, x, logarithmic ? fmax(fabs(value), chart->y.low / 10) : value);
        x_before = x;
        before = value;
    }
    if (moment->run->periodic || chart->x.tight) {
        show_domain(&chart->x, moment);
    }
}

/* A field that has grown by decades is shown by its magnitude, on a logarithmic axis. That axis
 * stops a little below the smallest profile, as it would otherwise follow every zero down. */
void mmpde_draw_profiles(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const struct mmpde_saved_run *run = album->run;
    struct mmpde_chart chart = {
        .x = {mmpde_album_symbol(album, run->coordinate), .tight = !mmpde_has_narrowed(run)},
        .y = {mmpde_field_label(album, field)}};
    const bool grown = has_grown(run, field);
    if (grown) {
        double range[2];
        size_range(run, field, range);
        const double first = mmpde_field_size(&run->history, 0, field->max_column);
        range[0] = first > negligible * range[0] ? fmin(first, range[0]) : range[0];
        chart.y = (struct mmpde_chart_axis){
            mmpde_album_text(album, "|%s|", mmpde_album_symbol(album, field->name)),
            MMPDE_SCALE_LOG, .low = fmax(range[0] / 100, least_value(run, field) / 2),
            .high = 3 * range[1]};
    }
    struct mmpde_sequence sequence =
        mmpde_sequence_of(album, &chart, 0, MMPDE_PROFILE_X, grown ? -1 : field->profile_column);
    for (struct mmpde_moment moment; mmpde_sequence_next(&sequence, &moment);) {
        add_curve(&chart, &moment, field->profile_column);
    }
    mmpde_chart_finish(&chart, album, mmpde_field_figure(album, "profiles", field),
                       mmpde_album_text(album, "Profiles of %s.", field->name));
}

void mmpde_draw_parts(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    static const char *const titles[] = {"real part", "imaginary part", "modulus"};
    const struct mmpde_saved_run *run = album->run;
    if (!field->complex) {
        return;
    }
    const bool narrow = mmpde_has_narrowed(run);
    const double reach = 8 * mmpde_sheet_last(&run->history, MMPDE_HISTORY_PEAK_WIDTH);
    const struct mmpde_moment last = mmpde_moment_of(
        run, run->profile_count - 1, narrow ? MMPDE_PROFILE_DISTANCE : MMPDE_PROFILE_X);
    struct mmpde_chart chart = {
        .x = {narrow ? mmpde_distance_label(album) : mmpde_album_symbol(album, run->coordinate),
              .tight = true},
        .y = {mmpde_album_symbol(album, field->name)}};
    if (!narrow) {
        show_domain(&chart.x, &last);
    }
    for (int part = 0; part < 3; part++) {
        mmpde_chart_series(&chart, part < 2 ? MMPDE_STYLE_LINE : MMPDE_STYLE_EDGE, part,
                           titles[part]);
        for (int i = 0; i < last.count; i++) {
            const double x = mmpde_moment_value(&last, i, last.order);
            mmpde_chart_point(&chart, narrow && fabs(x) > reach ? NAN : x,
                              mmpde_moment_value(&last, i, field->profile_column - 2 + part));
        }
    }
    mmpde_chart_finish(&chart, album, mmpde_field_figure(album, "parts", field),
                       mmpde_album_text(album, "The parts of %s at the end%s.", field->name,
                                        narrow ? ", near the peak at x₀" : ""));
}

void mmpde_draw_computational(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const struct mmpde_saved_run *run = album->run;
    const bool grown = has_grown(run, field);
    const char *label = mmpde_field_label(album, field);
    struct mmpde_chart chart = {.x = {"computational coordinate {/:Italic ξ}", .low = 0, .high = 1},
                                .y = {grown
                                          ? mmpde_album_text(album, "%s / max |%s|", label,
                                                             mmpde_album_symbol(album, field->name))
                                          : label}};
    struct mmpde_sequence sequence = mmpde_sequence_of(album, &chart, 0, MMPDE_PROFILE_XI, -1);
    for (struct mmpde_moment moment; mmpde_sequence_next(&sequence, &moment);) {
        double size = grown ? 0 : 1;
        for (int i = 0; grown && i < moment.count; i++) {
            size = fmax(size, fabs(mmpde_moment_value(&moment, i, field->profile_column)));
        }
        for (int i = 0; i < moment.count; i++) {
            mmpde_chart_point(&chart, mmpde_moment_value(&moment, i, MMPDE_PROFILE_XI),
                              mmpde_moment_value(&moment, i, field->profile_column) / size);
        }
    }
    mmpde_chart_finish(&chart, album, mmpde_field_figure(album, "computational", field),
                       mmpde_album_text(album,
                                        "Profiles of %s as the mesh sees them, with its nodes "
                                        "evenly spaced.",
                                        field->name));
}
