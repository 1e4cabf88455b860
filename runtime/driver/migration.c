/* Version 1 saved the working state of each rule among the measurements. The measurements are
 * taken, and the rest is passed over: a restored pass rebuilds it. */
#include "driver/saving.h"

#include <limits.h>

static void skip_int(const struct mmpde_archive *archive) {
    mmpde_bytes_get_int(archive->bytes, INT_MIN, INT_MAX);
}

/* A column of version 1's series, which also held the slope and the curvature of a rate that the
 * file names, such as v in u_t = v. The curvature of u now stands for both. */
struct old_column {
    int present; /* its place now, or that of its substitute */
    bool dropped;
};

static struct old_column old_column(const struct mmpde_indicators *indicators, int old) {
    const struct mmpde_model *model = indicators->measures->model;
    int column = 0;
    while (column < indicators->count && indicators->list[column].order == 0) {
        column++;
    }
    if (old < column || column == indicators->count) {
        return (struct old_column){old, false};
    }
    int ahead = old - column;
    for (int i = 0; i < 2 * model->field_count; i++) { /* the slopes, then the curvatures */
        const int field = i % model->field_count, u = model->forms[field].rate_of;
        if (mmpde_unknown_is_reported(&model->fields[field]) && ahead-- == 0) {
            return (struct old_column){
                u < 0 ? column : mmpde_indicators_find(indicators, MMPDE_INDICATOR_CURVATURE, u),
                u >= 0};
        }
        column += mmpde_unknown_is_reported(&model->fields[field]) && u < 0;
    }
    return (struct old_column){column + ahead, false};
}

/* How many columns version 1 had for the first `present` of today's. */
static int old_count(const struct mmpde_indicators *indicators, int present) {
    int count = 0;
    while (old_column(indicators, count).present < present) {
        count++;
    }
    return count;
}

/* Reads `length` numbers for each column, into rows that lie `stride` apart. */
static void read_columns(const struct mmpde_detector *detector, double *rows, int stride,
                         int length, const struct mmpde_archive *archive) {
    const int count = old_count(detector->indicators, detector->series.columns);
    for (int old = 0; old < count; old++) {
        const struct old_column column = old_column(detector->indicators, old);
        if (column.dropped) {
            mmpde_archive_skip(archive, length);
        } else {
            mmpde_archive_doubles(archive, rows + (ptrdiff_t)column.present * stride, length);
        }
    }
}

/* `least` is -1 where there may be none. */
static int read_indicator(const struct mmpde_indicators *indicators, int least,
                          struct mmpde_bytes *bytes) {
    const int old = mmpde_bytes_get_int(bytes, least, old_count(indicators, indicators->count) - 1);
    const int present = old_column(indicators, old).present;
    bytes->failed |= present < least;
    return present < least ? least : present;
}

static void read_detector(struct mmpde_detector *detector, const struct mmpde_archive *archive) {
    struct mmpde_indicators *indicators = detector->indicators;
    struct mmpde_series *series = &detector->series;
    struct mmpde_evidence *evidence = &detector->evidence;
    for (int old = 0, count = old_count(indicators, indicators->count); old < count; old++) {
        const struct old_column column = old_column(indicators, old);
        const int sign = mmpde_bytes_get_int(archive->bytes, -1, 1);
        if (!column.dropped) {
            indicators->list[column.present].sign = sign;
        }
    }
    mmpde_archive_int(archive, &series->count, 1, MMPDE_SERIES_LENGTH);
    mmpde_archive_doubles(archive, series->ages, series->count);
    read_columns(detector, (double *)series->levels, MMPDE_SERIES_LENGTH, series->count, archive);
    read_columns(detector, detector->reading, 1, 1, archive);
    read_columns(detector, detector->rates, 1, 1, archive);
    skip_int(archive); /* the stride */
    skip_int(archive); /* the steps since the last reading */
    detector->tracked = read_indicator(indicators, -1, archive->bytes);
    evidence->indicator = read_indicator(indicators, 0, archive->bytes);
    mmpde_archive_flag(archive, &evidence->established);
    mmpde_archive_double(archive, &detector->unread);
    mmpde_archive_skip(archive, 3); /* the best fit */
    mmpde_archive_double(archive, &evidence->time_left);
    mmpde_archive_double(archive, &evidence->error);
    mmpde_archive_double(archive, &evidence->since);
    mmpde_archive_double(archive, &evidence->cancellation);
    mmpde_archive_double(archive, &detector->points.time_left);
    mmpde_archive_skip(archive, 3); /* an earlier forecast */
    mmpde_archive_points(archive, &detector->points);
}

/* Only a flag said whether the solution had moved, and some methods set it from the start. For
 * those, the change in the first field's level tells. */
static void read_steady(struct mmpde_steady *steady, const struct mmpde_series *series,
                        const struct mmpde_archive *archive) {
    enum { NO_WINDOW, NOTHING_MOVED, MOVED };
    const int unknowns = steady->indicators->unknowns;
    mmpde_archive_doubles(archive, steady->indicators->largest, unknowns);
    mmpde_archive_skip(archive, 3 * unknowns); /* the last window */
    skip_int(archive);                         /* the windows that had settled */
    mmpde_archive_double(archive, &steady->first_duration);
    const int stage = mmpde_bytes_get_int(archive->bytes, NO_WINDOW, MOVED);
    const int field = mmpde_indicators_find(steady->indicators, MMPDE_INDICATOR_FIELD, 0);
    const double *levels = series->levels[field < 0 ? 0 : field];
    steady->greatest_change =
        steady->long_steps ? stage == MOVED : fabs(levels[series->count - 1] - levels[0]);
    if (stage != NO_WINDOW) {
        mmpde_kept_archive(&steady->earlier, steady->task->model, archive);
        mmpde_kept_release(&steady->earlier);
    }
}

void mmpde_migrate_pass(struct mmpde_pass *pass, const struct mmpde_archive *archive) {
    /* The first and the last value of each track, which the record holds too, and of each stop. */
    mmpde_archive_skip(archive, 2 * (pass->task.model->tracks.output_count + pass->stops.count));
    mmpde_archive_int(archive, &pass->stops.met, -1, pass->stops.count - 1);
    read_detector(&pass->detector, archive);
    read_steady(&pass->steady, &pass->detector.series, archive);
}

/* The bound was a multiple of the one allowed. */
void mmpde_migrate_run(struct mmpde_run *run) {
    if (isfinite(run->bound)) {
        run->bound *= mmpde_estimate_allowed(mmpde_run_estimate(run));
    }
}
