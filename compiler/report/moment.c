/* Points are reached through their place in the order, so that a ring needs no copy. */
#include "report/moment.h"

#include <math.h>

enum { SAMPLES = 64 };
static const double great_narrowing = 30, weight_of_change = 0.7, least_progress = 0.03;

struct mmpde_moment mmpde_moment_of(const struct mmpde_saved *run, int snapshot,
                                    enum mmpde_profile_column order) {
    const struct mmpde_saved_profile *profile = &run->snapshots[snapshot];
    struct mmpde_moment moment = {run, profile, order, profile->rows, 0};
    int start = 0;
    for (int i = 1; order != MMPDE_PROFILE_X && i < moment.count; i++) {
        if (mmpde_moment_value(&moment, i, order) < mmpde_moment_value(&moment, start, order)) {
            start = i;
        }
    }
    moment.start = start;
    return moment;
}

double mmpde_moment_value(const struct mmpde_moment *moment, int point, int column) {
    const int row = moment->profile->first_row + (moment->start + point) % moment->count;
    return mmpde_sheet_at(&moment->run->profiles, row, column);
}

double mmpde_moment_between(const struct mmpde_moment *moment, double place, int column) {
    for (int i = 0; i < moment->count; i++) {
        const double right = mmpde_moment_value(moment, i, moment->order);
        if (right == place) {
            return mmpde_moment_value(moment, i, column);
        }
        if (right > place) {
            if (i == 0) {
                break;
            }
            const double left = mmpde_moment_value(moment, i - 1, moment->order);
            const double from = mmpde_moment_value(moment, i - 1, column);
            const double share = (place - left) / (right - left);
            return from + share * (mmpde_moment_value(moment, i, column) - from);
        }
    }
    return NAN;
}

double mmpde_moment_history(const struct mmpde_moment *moment, int column) {
    return mmpde_sheet_at(&moment->run->history, moment->profile->history_row, column);
}

static double time_of(const struct mmpde_saved *run, int snapshot, int column) {
    return mmpde_sheet_at(&run->profiles, run->snapshots[snapshot].first_row, column);
}

/* The mean difference between a snapshot and the one before, where both have values. */
static double change_to(const struct mmpde_saved *run, int snapshot, int column) {
    const struct mmpde_moment before = mmpde_moment_of(run, snapshot - 1, MMPDE_PROFILE_X);
    const struct mmpde_moment now = mmpde_moment_of(run, snapshot, MMPDE_PROFILE_X);
    const double left = mmpde_moment_value(&now, 0, MMPDE_PROFILE_X);
    const double length = mmpde_moment_value(&now, now.count - 1, MMPDE_PROFILE_X) - left;
    double change = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double x = left + length * (i + 0.5) / SAMPLES;
        change += fmax(
            fabs(mmpde_moment_between(&now, x, column) - mmpde_moment_between(&before, x, column)),
            0);
    }
    return change / SAMPLES;
}

/* progress[i] rises from 0 at `first` to 1 at the last snapshot. */
static void measure_progress(const struct mmpde_saved *run, int first, int column,
                             double *progress) {
    const int last = run->profile_count - 1;
    struct mmpde_clock clock = mmpde_clock_of(run);
    clock.axis.low = time_of(run, first, clock.profile_column);
    clock.axis.high = time_of(run, last, clock.profile_column);
    clock.axis.reversed = false;
    for (int i = first + 1; column >= 0 && i <= last; i++) {
        progress[i] = progress[i - 1] + change_to(run, i, column);
    }
    const double total = progress[last];
    for (int i = first; i <= last; i++) {
        const double time = mmpde_axis_share(&clock.axis, time_of(run, i, clock.profile_column));
        progress[i] = total > 0
                          ? (1 - weight_of_change) * time + weight_of_change * progress[i] / total
                          : time;
    }
}

static void choose_snapshots(struct mmpde_sequence *sequence, const double *progress, int first,
                             int last) {
    sequence->snapshots[sequence->count++] = first;
    for (int i = 1, next = first; i < MMPDE_MOST_MOMENTS; i++) {
        const double wanted = i / (MMPDE_MOST_MOMENTS - 1.0);
        while (next < last && (wanted == 1 || progress[next] + progress[next + 1] < 2 * wanted)) {
            next++;
        }
        const int before = sequence->snapshots[sequence->count - 1];
        if (next > before && (next == last || progress[next] - progress[before] > least_progress)) {
            sequence->snapshots[sequence->count++] = next;
        }
    }
}

struct mmpde_sequence mmpde_sequence_of(struct mmpde_album *album, struct mmpde_chart *chart,
                                        int first, enum mmpde_profile_column order, int column) {
    const struct mmpde_saved *run = album->run;
    const struct mmpde_clock clock = mmpde_clock_of(run);
    struct mmpde_sequence sequence = {album, chart, order, .digits = 2};
    double *progress = mmpde_pool_doubles(&album->pool, run->profile_count);
    if (progress) {
        measure_progress(run, first, column, progress);
        choose_snapshots(&sequence, progress, first, run->profile_count - 1);
    }
    const int spare = clock.axis.scale == MMPDE_SCALE_LOG ? 1 : 2;
    for (int i = 1; i < sequence.count; i++) {
        const double now = time_of(run, sequence.snapshots[i], clock.profile_column);
        const double before = time_of(run, sequence.snapshots[i - 1], clock.profile_column);
        const double digits = ceil(log10(fabs(now / (now - before)))) + spare;
        sequence.digits = (int)fmin(fmax(digits, sequence.digits), 8);
    }
    chart->key_title = clock.symbol;
    return sequence;
}

bool mmpde_sequence_next(struct mmpde_sequence *sequence, struct mmpde_moment *moment) {
    if (sequence->next == sequence->count) {
        return false;
    }
    const struct mmpde_saved *run = sequence->album->run;
    const int snapshot = sequence->snapshots[sequence->next];
    const double time = time_of(run, snapshot, mmpde_clock_of(run).profile_column);
    mmpde_chart_series(sequence->chart, MMPDE_STYLE_MOMENT,
                       sequence->count > 1 ? sequence->next / (sequence->count - 1.0) : 1,
                       mmpde_number_label(sequence->album, time, sequence->digits));
    *moment = mmpde_moment_of(run, snapshot, sequence->order);
    sequence->next++;
    return true;
}

bool mmpde_has_narrowed(const struct mmpde_saved *run) {
    if (run->profile_count == 0 || !mmpde_clock_of(run).closing) {
        return false;
    }
    double widest = 0;
    for (int row = 0; row < run->history.rows; row++) {
        widest = fmax(widest, mmpde_sheet_at(&run->history, row, MMPDE_HISTORY_PEAK_WIDTH));
    }
    return widest > great_narrowing * mmpde_sheet_last(&run->history, MMPDE_HISTORY_PEAK_WIDTH);
}

double mmpde_open_side(const struct mmpde_moment *moment) {
    double left = 0, right = 0;
    for (int i = 0; i < moment->count; i++) {
        left = fmax(left, -mmpde_moment_value(moment, i, MMPDE_PROFILE_DISTANCE));
        right = fmax(right, mmpde_moment_value(moment, i, MMPDE_PROFILE_DISTANCE));
    }
    return 2 * right > left ? 1 : -1;
}

const char *mmpde_distance_label(struct mmpde_album *album) {
    const char *x = mmpde_album_symbol(album, album->run->coordinate);
    return mmpde_album_text(album, "%s − %s_0", x, x);
}
