/* Version 1 saved the working state of each rule among the measurements. The measurements are
 * taken, and the rest is passed over: a restored pass rebuilds it. */
#include "driver/saving.h"

#include <limits.h>

static void skip(const struct mmpde_archive *archive, int ints, int doubles) {
    for (int i = 0; i < ints; i++) {
        mmpde_bytes_get_int(archive->bytes, INT_MIN, INT_MAX);
    }
    for (int i = 0; i < doubles; i++) {
        mmpde_bytes_get_double(archive->bytes);
    }
}

static void read_detector(struct mmpde_detector *detector, const struct mmpde_archive *archive) {
    const int count = detector->indicators->count;
    struct mmpde_evidence *evidence = &detector->evidence;
    mmpde_archive_readings(archive, detector);
    skip(archive, 0, detector->series.columns); /* the last reading again */
    mmpde_archive_doubles(archive, detector->rates, detector->series.columns);
    skip(archive, 2, 0); /* the stride */
    mmpde_archive_int(archive, &detector->tracked, -1, count - 1);
    mmpde_archive_int(archive, &evidence->indicator, 0, count - 1);
    mmpde_archive_flag(archive, &evidence->established);
    mmpde_archive_double(archive, &detector->unread);
    skip(archive, 0, 3); /* the best fit */
    mmpde_archive_double(archive, &evidence->time_left);
    mmpde_archive_double(archive, &evidence->error);
    mmpde_archive_double(archive, &evidence->since);
    mmpde_archive_double(archive, &evidence->cancellation);
    mmpde_archive_double(archive, &detector->points.time_left);
    skip(archive, 0, 3); /* an earlier forecast */
    mmpde_archive_points(archive, &detector->points);
}

/* Only a flag said whether the solution had moved, and some methods set it from the start. For
 * those, the change in the first field's level tells. */
static void read_steady(struct mmpde_steady *steady, const struct mmpde_series *series,
                        const struct mmpde_archive *archive) {
    enum { NO_WINDOW, NOTHING_MOVED, MOVED };
    const int unknowns = steady->indicators->unknowns;
    mmpde_archive_doubles(archive, steady->indicators->largest, unknowns);
    skip(archive, 0, 3 * unknowns); /* the last window */
    skip(archive, 1, 0);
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
    skip(archive, 0, 2 * (pass->task.model->tracks.output_count + pass->stops.count));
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
