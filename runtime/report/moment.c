/* Points are worked out from their place in the order, so that neither a ring nor a refined curve
 * needs a copy. */
#include "report/moment.h"

#include <math.h>

enum { SAMPLES = 64, PIECES = 4, MANY_ROWS = 4000 };
static const double great_narrowing = 30, weight_of_change = 0.7, least_progress = 0.03;

static double row_value(const struct mmpde_moment *moment, int row, int column) {
    const struct mmpde_saved_profile *profile = moment->profile;
    row += moment->start;
    const int turn = row < 0 ? -1 : row >= profile->rows;
    const double value = mmpde_sheet_at(&moment->run->profiles,
                                        profile->first_row + row - turn * profile->rows, column);
    if (turn == 0 || column != MMPDE_PROFILE_X || moment->order != MMPDE_PROFILE_X) {
        return value;
    }
    return value + turn * (mmpde_moment_history(moment, MMPDE_HISTORY_RIGHT) -
                           mmpde_moment_history(moment, MMPDE_HISTORY_LEFT));
}

struct mmpde_moment mmpde_moment_of(const struct mmpde_saved_run *run, int snapshot,
                                    enum mmpde_profile_column order) {
    const struct mmpde_saved_profile *profile = &run->snapshots[snapshot];
    const bool overlaps = run->periodic && order == MMPDE_PROFILE_X;
    const bool refined = run->smooth && order != MMPDE_PROFILE_XI && profile->rows < MANY_ROWS;
    struct mmpde_moment moment = {run, profile, order, .rows = profile->rows + 2 * overlaps,
                                  .pieces = refined ? PIECES : 1};
    int start = overlaps ? -1 : 0;
    for (int row = 1; run->periodic && !overlaps && row < profile->rows; row++) {
        if (row_value(&moment, row, order) < row_value(&moment, start, order)) {
            start = row;
        }
    }
    moment.start = start;
    moment.count = (moment.rows - 1) * moment.pieces + 1;
    return moment;
}

static double gap_after(const struct mmpde_moment *moment, int row) {
    return row_value(moment, row + 1, moment->order) - row_value(moment, row, moment->order);
}

/* The second divided difference about a row, or the nearest inner one, times a length squared. */
static double bend_at(const struct mmpde_moment *moment, int row, int column, double length) {
    row = row < 1 ? 1 : row > moment->rows - 2 ? moment->rows - 2 : row;
    const double left = gap_after(moment, row - 1) / length,
                 right = gap_after(moment, row) / length;
    const double value = row_value(moment, row, column);
    return ((row_value(moment, row + 1, column) - value) / right -
            (value - row_value(moment, row - 1, column)) / left) /
           (left + right);
}

/* Between two rows a field follows a parabola, with the harmonic mean of the bends at both, and
 * none where they disagree: that rounds a peak, and adds no wiggle to a front. */
double mmpde_moment_value(const struct mmpde_moment *moment, int point, int column) {
    const int row = point / moment->pieces;
    const double share = (double)(point % moment->pieces) / moment->pieces;
    const double from = row_value(moment, row, column);
    if (share == 0) {
        return from;
    }
    const double straight = from + share * (row_value(moment, row + 1, column) - from);
    if (column <= MMPDE_PROFILE_DISTANCE || moment->rows < 3) {
        return straight;
    }
    const double first = bend_at(moment, row, column, gap_after(moment, row));
    const double ratio = first / bend_at(moment, row + 1, column, gap_after(moment, row));
    return ratio > 0 && isfinite(first) ? straight - share * (1 - share) * 2 * first / (1 + ratio)
                                        : straight;
}

double mmpde_moment_between(const struct mmpde_moment *moment, double place, int column) {
    int low = 0, high = moment->count - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(mmpde_moment_value(moment, middle, moment->order) < place ? &low : &high) = middle;
    }
    const double left = mmpde_moment_value(moment, low, moment->order);
    const double share = (place - left) / (mmpde_moment_value(moment, high, moment->order) - left);
    return share >= 0 && share <= 1 ? (1 - share) * mmpde_moment_value(moment, low, column) +
                                          share * mmpde_moment_value(moment, high, column)
                                    : NAN;
}

double mmpde_moment_history(const struct mmpde_moment *moment, int column) {
    return mmpde_sheet_at(&moment->run->history, moment->profile->history_row, column);
}

static double time_of(const struct mmpde_saved_run *run, int snapshot, int column) {
    return mmpde_sheet_at(&run->profiles, run->snapshots[snapshot].first_row, column);
}

/* The mean difference between a snapshot and the one before, where both have values. */
static double change_to(const struct mmpde_saved_run *run, int snapshot, int column) {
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
static void measure_progress(const struct mmpde_saved_run *run, int first, int column,
                             double *progress) {
    const int last = run->profile_count - 1;
    struct mmpde_abscissa clock = mmpde_abscissa_of(run);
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
    const struct mmpde_saved_run *run = album->run;
    const struct mmpde_abscissa clock = mmpde_abscissa_of(run);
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
    const struct mmpde_saved_run *run = sequence->album->run;
    const int snapshot = sequence->snapshots[sequence->next];
    const struct mmpde_abscissa clock = mmpde_abscissa_of(run);
    double time = time_of(run, snapshot, clock.profile_column);
    if (fabs(time) < 1e-12 * time_of(run, run->profile_count - 1, clock.profile_column)) {
        time = 0; /* a method may settle its data by a tiny first step */
    }
    mmpde_chart_series(sequence->chart, MMPDE_STYLE_MOMENT,
                       sequence->count > 1 ? sequence->next / (sequence->count - 1.0) : 1,
                       mmpde_number_label(sequence->album, time, sequence->digits));
    *moment = mmpde_moment_of(run, snapshot, sequence->order);
    sequence->next++;
    return true;
}

bool mmpde_has_narrowed(const struct mmpde_saved_run *run) {
    if (run->profile_count == 0 || !mmpde_abscissa_of(run).closing) {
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
