/* Neither the number of steps nor the length in Sundman time is known beforehand. So the history
 * drops every other row when it is full, and several times as many frames are kept as snapshots are
 * wanted, at a spacing that widens; the snapshots are chosen from them at the end. */
#include "driver/recorder.h"

#include "solution/line.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 20001, LONGEST_ROW_STRIDE = 1 << 29, GAP = MMPDE_HISTORY_TIME_LEFT };
enum { FRAMES_PER_SNAPSHOT = 6, FRAMES_PER_PLANE_SNAPSHOT = 2 };

static int snapshots_wanted(const struct mmpde_task *task) {
    const int wanted = task->settings.snapshots;
    return task->model->geometry == MMPDE_GEOMETRY_NONE ? 0 : wanted < 2 ? 2 : wanted;
}

bool mmpde_recorder_init(struct mmpde_recorder *recorder, const struct mmpde_task *task,
                         struct mmpde_indicators *indicators, struct mmpde_pool *pool) {
    *recorder = (struct mmpde_recorder){.task = task, .indicators = indicators, .row_stride = 1};
    const int wanted = snapshots_wanted(recorder->task);
    const bool plane = task->model->geometry == MMPDE_GEOMETRY_PLANE;
    const int room = wanted * (plane ? FRAMES_PER_PLANE_SNAPSHOT : FRAMES_PER_SNAPSHOT);
    struct mmpde_frame *frames = mmpde_pool_take(pool, room, sizeof *frames);
    recorder->frames = mmpde_pool_take(pool, room, sizeof(struct mmpde_frame *));
    recorder->snapshots = mmpde_pool_take(pool, wanted, sizeof *recorder->snapshots);
    if (pool->failed) {
        return false;
    }
    for (int i = 0; i < room; i++) {
        recorder->frames[i] = &frames[i];
    }
    recorder->frame_room = room;
    return mmpde_record_name_columns(&recorder->record, task->model, pool);
}

void mmpde_recorder_release(struct mmpde_recorder *recorder) {
    for (int i = 0; i < recorder->frame_room; i++) {
        mmpde_kept_release(&recorder->frames[i]->kept);
    }
    mmpde_buffer_release(&recorder->rows);
    mmpde_buffer_release(&recorder->history);
    mmpde_buffer_release(&recorder->profiles);
}

static double *row_of(const struct mmpde_recorder *recorder, int row) {
    return recorder->rows.values + (ptrdiff_t)row * recorder->record.history.columns;
}

static size_t size_of_rows(const struct mmpde_recorder *recorder, int rows) {
    return (size_t)rows * (size_t)recorder->record.history.columns;
}

static void thin_rows(struct mmpde_recorder *recorder) {
    for (int row = 2; row < recorder->row_count; row += 2) {
        row_of(recorder, row)[GAP] += row_of(recorder, row - 1)[GAP];
        memcpy(row_of(recorder, row / 2), row_of(recorder, row),
               size_of_rows(recorder, 1) * sizeof(double));
    }
    recorder->row_count = (recorder->row_count + 1) / 2;
    recorder->row_stride *= recorder->row_stride < LONGEST_ROW_STRIDE ? 2 : 1;
}

static void put_mesh(struct mmpde_indicators *indicators, int tracked, double *row) {
    const struct mmpde_measures *measures = indicators->measures;
    struct mmpde_extremum peak;
    const bool placed = mmpde_indicators_peak(indicators, tracked, &peak);
    row[MMPDE_HISTORY_CELLS] = measures->shape->mesh(measures, &row[MMPDE_HISTORY_MIN_WIDTH]);
    row[MMPDE_HISTORY_LEFT] = row[MMPDE_HISTORY_RIGHT] = NAN;
    if (measures->solution->line) {
        mmpde_line_ends(measures, &row[MMPDE_HISTORY_LEFT]);
    }
    row[MMPDE_HISTORY_PEAK_X] = placed ? mmpde_line_x(measures, peak.extreme.place) : NAN;
    row[MMPDE_HISTORY_PEAK_WIDTH] = placed ? mmpde_peak_width(&peak, measures) : NAN;
}

bool mmpde_recorder_add_row(struct mmpde_recorder *recorder, double elapsed, int tracked,
                            const double *tracks) {
    const struct mmpde_measures *measures = recorder->indicators->measures;
    const struct mmpde_model *model = measures->model;
    const bool other_peak = measures->shape && tracked != recorder->tracked;
    for (int i = 0; other_peak && i < recorder->row_count; i++) {
        double *row = row_of(recorder, i);
        row[MMPDE_HISTORY_PEAK_X] = row[MMPDE_HISTORY_PEAK_WIDTH] = NAN;
    }
    recorder->tracked = tracked;
    double gap = elapsed;
    if (recorder->row_count > 1 && recorder->row_steps < recorder->row_stride) {
        gap += row_of(recorder, --recorder->row_count)[GAP];
    } else {
        recorder->row_steps = 0;
    }
    if (recorder->row_count == MOST_ROWS) {
        thin_rows(recorder);
    }
    if (!mmpde_buffer_reserve(&recorder->rows, size_of_rows(recorder, recorder->row_count + 1))) {
        return false;
    }
    recorder->row_steps++;
    double *const row = row_of(recorder, recorder->row_count++);
    double *next = row;
    *next++ = measures->solution->s;
    *next++ = measures->solution->t;
    *next++ = elapsed;
    *next++ = gap;
    if (measures->shape) {
        put_mesh(recorder->indicators, tracked, row);
        next = row + MMPDE_HISTORY_FIELDS;
    }
    for (int f = 0; f < model->field_count; f++) {
        if (mmpde_unknown_is_reported(&model->fields[f])) {
            *next++ = recorder->indicators->ranges[f].max.value;
            *next++ = recorder->indicators->ranges[f].min.value;
        }
    }
    for (int i = 0; i < model->scalar_count; i++) {
        if (!model->scalars[i].hidden) {
            *next++ = measures->solution->scalars[i];
        }
    }
    for (int i = 0; i < model->tracks.output_count; i++) {
        *next++ = tracks[i];
    }
    return true;
}

double mmpde_recorder_value(const struct mmpde_recorder *recorder, bool last, int column) {
    return recorder->row_count ? row_of(recorder, last ? recorder->row_count - 1 : 0)[column] : NAN;
}

static double s_of(const struct mmpde_recorder *recorder, int frame) {
    return recorder->frames[frame]->kept.solution.s;
}

static bool is_due(const struct mmpde_recorder *recorder, double s, double previous) {
    return recorder->frame_spacing == 0 ||
           floor(s / recorder->frame_spacing) > floor(previous / recorder->frame_spacing);
}

/* Keeps the first frame in each stretch of a spacing that leaves at most half of them. */
static void thin_frames(struct mmpde_recorder *recorder) {
    const int most = recorder->frame_room / 2;
    recorder->frame_spacing =
        fmax(s_of(recorder, recorder->frame_count - 1) / most, 2 * recorder->frame_spacing);
    int count = 1;
    double gap = 0;
    for (int i = 1; i < recorder->frame_count; i++) {
        struct mmpde_frame *frame = recorder->frames[i];
        gap += frame->gap;
        if (count <= most && is_due(recorder, s_of(recorder, i), s_of(recorder, count - 1))) {
            recorder->frames[i] = recorder->frames[count];
            recorder->frames[count++] = frame;
            frame->gap = gap;
            gap = 0;
        }
    }
    recorder->frame_count = count;
    recorder->since_frame += gap;
}

bool mmpde_recorder_offer(struct mmpde_recorder *recorder, const struct mmpde_solution *solution,
                          double elapsed) {
    recorder->since_frame += elapsed;
    if (recorder->frame_room == 0 ||
        (recorder->frame_count > 0 &&
         !is_due(recorder, solution->s, s_of(recorder, recorder->frame_count - 1)))) {
        return true;
    }
    if (recorder->frame_count == recorder->frame_room) {
        thin_frames(recorder);
    }
    struct mmpde_frame *frame = recorder->frames[recorder->frame_count];
    if (!mmpde_kept_copy(&frame->kept, recorder->task->model, solution)) {
        return false;
    }
    frame->gap = recorder->since_frame;
    recorder->since_frame = 0;
    recorder->frame_count++;
    return true;
}

static bool add_snapshot(struct mmpde_recorder *recorder, const struct mmpde_solution *solution,
                         double time_left) {
    struct mmpde_indicators *indicators = recorder->indicators;
    struct mmpde_record *record = &recorder->record;
    struct mmpde_snapshot *snapshot = &recorder->snapshots[record->snapshot_count];
    *snapshot =
        (struct mmpde_snapshot){solution->s, solution->t, time_left,
                                .first_row = record->profiles.rows, .plane = solution->plane};
    bool added = true;
    if (solution->line) {
        const int field = mmpde_indicators_find(indicators, MMPDE_INDICATOR_FIELD, 0);
        struct mmpde_extremum peak;
        mmpde_indicators_show(indicators, solution);
        const bool placed = mmpde_indicators_peak(indicators, recorder->tracked, &peak) ||
                            mmpde_indicators_peak(indicators, field, &peak);
        const struct mmpde_place place = placed ? peak.extreme.place : (struct mmpde_place){0, -1};
        added = mmpde_record_add_profile(record, &recorder->profiles, indicators->measures, place,
                                         snapshot);
    }
    record->snapshot_count++;
    return added;
}

/* Takes the frames nearest to even steps in s. */
static bool add_snapshots(struct mmpde_recorder *recorder, const struct mmpde_solution *last,
                          double time_left) {
    const int wanted = snapshots_wanted(recorder->task);
    const int count = recorder->frame_count - (recorder->since_frame == 0); /* before `last` */
    for (int i = 0, frame = 0, taken = -1; i < wanted - 1 && count > 0; i++, taken = frame) {
        const double s = last->s * i / (wanted - 1);
        while (frame + 1 < count && s_of(recorder, frame + 1) - s < s - s_of(recorder, frame)) {
            frame++;
        }
        double left = time_left + recorder->since_frame;
        for (int later = recorder->frame_count - 1; later > frame; later--) {
            left += recorder->frames[later]->gap;
        }
        if (frame != taken &&
            !add_snapshot(recorder, &recorder->frames[frame]->kept.solution, left)) {
            return false;
        }
    }
    return wanted == 0 || add_snapshot(recorder, last, time_left);
}

const struct mmpde_record *mmpde_recorder_assemble(struct mmpde_recorder *recorder,
                                                   const struct mmpde_solution *last,
                                                   double time_left) {
    struct mmpde_record *record = &recorder->record;
    const size_t size = size_of_rows(recorder, recorder->row_count);
    record->history.values = mmpde_buffer_reserve(&recorder->history, size);
    record->history.rows = recorder->row_count;
    record->snapshots = recorder->snapshots;
    record->snapshot_count = record->profiles.rows = 0;
    if (size == 0 || !record->history.values || !add_snapshots(recorder, last, time_left)) {
        return NULL;
    }
    memcpy(record->history.values, recorder->rows.values, size * sizeof(double));
    for (int row = recorder->row_count - 1; row >= 0; row--) {
        record->history.values[size_of_rows(recorder, row) + MMPDE_HISTORY_TIME_LEFT] = time_left;
        time_left += row_of(recorder, row)[GAP];
    }
    return record;
}

void mmpde_recorder_archive(struct mmpde_recorder *recorder, const struct mmpde_archive *archive) {
    struct mmpde_bytes *bytes = archive->bytes;
    mmpde_archive_int(archive, &recorder->row_count, 0, MOST_ROWS);
    mmpde_archive_int(archive, &recorder->row_stride, 1, LONGEST_ROW_STRIDE);
    mmpde_archive_int(archive, &recorder->row_steps, 0, recorder->row_stride);
    const size_t size = size_of_rows(recorder, recorder->row_count);
    if (!mmpde_buffer_reserve(&recorder->rows, size)) {
        bytes->failed = true;
        return;
    }
    mmpde_archive_doubles(archive, recorder->rows.values, (int)size);
    mmpde_archive_double(archive, &recorder->frame_spacing);
    mmpde_archive_double(archive, &recorder->since_frame);
    mmpde_archive_int(archive, &recorder->frame_count, 0, recorder->frame_room);
    for (int i = 0; i < recorder->frame_count && !bytes->failed; i++) {
        mmpde_archive_double(archive, &recorder->frames[i]->gap);
        mmpde_kept_archive(&recorder->frames[i]->kept, recorder->task->model, archive);
    }
}
