/* Neither the number of steps nor the length in Sundman time is known beforehand. So the history
 * drops every other row when it is full, and several times as many frames are kept as snapshots are
 * wanted, at a spacing that widens; the snapshots are chosen from them at the end. */
#include "driver/recorder.h"

#include "solution/line.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 20001, TIME_LEFT_COLUMN = 3, LEFT_COLUMN = 6, PEAK_COLUMN = 8 };

static bool is_in_plane(const struct mmpde_recorder *recorder) {
    return recorder->task->model->geometry == MMPDE_GEOMETRY_PLANE;
}

static int snapshots_wanted(const struct mmpde_recorder *recorder) {
    const int wanted = recorder->task->settings.snapshots;
    return recorder->task->model->geometry == MMPDE_GEOMETRY_NONE ? 0 : wanted < 2 ? 2 : wanted;
}

bool mmpde_recorder_init(struct mmpde_recorder *recorder, const struct mmpde_task *task,
                         struct mmpde_gauges *gauges, struct mmpde_pool *pool) {
    *recorder = (struct mmpde_recorder){.task = task, .gauges = gauges, .row_stride = 1};
    const int wanted = snapshots_wanted(recorder);
    const int room = (is_in_plane(recorder) ? 2 : 6) * wanted;
    struct mmpde_frame *frames = mmpde_pool_take(pool, room + 1, sizeof *frames);
    recorder->frames = mmpde_pool_take(pool, room, sizeof(struct mmpde_frame *));
    recorder->snapshots = mmpde_pool_take(pool, wanted, sizeof *recorder->snapshots);
    if (pool->failed) {
        return false;
    }
    for (int i = 0; i < room; i++) {
        recorder->frames[i] = &frames[i];
    }
    recorder->frame_room = room;
    recorder->latest = &frames[room];
    return mmpde_record_name_columns(&recorder->record, task->model, pool);
}

void mmpde_recorder_release(struct mmpde_recorder *recorder) {
    for (int i = 0; i < recorder->frame_room; i++) {
        mmpde_kept_release(&recorder->frames[i]->kept);
    }
    if (recorder->latest) {
        mmpde_kept_release(&recorder->latest->kept);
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
        row_of(recorder, row)[TIME_LEFT_COLUMN] += row_of(recorder, row - 1)[TIME_LEFT_COLUMN];
        memcpy(row_of(recorder, row / 2), row_of(recorder, row),
               size_of_rows(recorder, 1) * sizeof(double));
    }
    recorder->row_count = (recorder->row_count + 1) / 2;
    recorder->row_stride *= recorder->row_stride < 1 << 29 ? 2 : 1;
}

static double *put_mesh(struct mmpde_recorder *recorder, int focus, double *next) {
    const struct mmpde_measures *measures = recorder->gauges->measures;
    next[0] = measures->shape->mesh(measures, &next[1]);
    next[2] = next[3] = next[4] = next[5] = NAN;
    struct mmpde_peak peak;
    if (measures->solution->line) {
        mmpde_line_ends(measures, &next[2]);
    }
    if (mmpde_gauges_peak(recorder->gauges, focus, &peak)) {
        next[4] = mmpde_line_x(measures, peak.extreme.place);
        next[5] = mmpde_peak_width(&peak, measures);
    }
    return next + 6;
}

bool mmpde_recorder_row(struct mmpde_recorder *recorder, double elapsed, int focus,
                        const double *tracks) {
    const struct mmpde_measures *measures = recorder->gauges->measures;
    const struct mmpde_model *model = measures->model;
    double gap = elapsed;
    if (recorder->row_count > 1 && recorder->row_steps < recorder->row_stride) {
        gap += row_of(recorder, --recorder->row_count)[TIME_LEFT_COLUMN];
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
    double *next = row_of(recorder, recorder->row_count++);
    *next++ = measures->solution->s;
    *next++ = measures->solution->t;
    *next++ = elapsed;
    *next++ = gap;
    next = measures->shape ? put_mesh(recorder, focus, next) : next;
    for (int f = 0; f < model->field_count; f++) {
        if (mmpde_unknown_is_reported(&model->fields[f])) {
            *next++ = recorder->gauges->ranges[f].max.value;
            *next++ = recorder->gauges->ranges[f].min.value;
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

void mmpde_recorder_forget_peak(struct mmpde_recorder *recorder) {
    for (int row = 0; recorder->gauges->measures->shape && row < recorder->row_count; row++) {
        row_of(recorder, row)[PEAK_COLUMN] = row_of(recorder, row)[PEAK_COLUMN + 1] = NAN;
    }
}

double mmpde_recorder_first_end(const struct mmpde_recorder *recorder, int side) {
    return recorder->row_count > 0 ? row_of(recorder, 0)[LEFT_COLUMN + side] : NAN;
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

static bool assemble_history(struct mmpde_recorder *recorder, double time_left) {
    struct mmpde_sheet *history = &recorder->record.history;
    const size_t size = size_of_rows(recorder, recorder->row_count);
    history->values = mmpde_buffer_reserve(&recorder->history, size);
    if (!history->values) {
        return false;
    }
    history->rows = recorder->row_count;
    memcpy(history->values, recorder->rows.values, size * sizeof(double));
    for (int row = history->rows - 1; row >= 0; row--) {
        history->values[size_of_rows(recorder, row) + TIME_LEFT_COLUMN] = time_left;
        time_left += row_of(recorder, row)[TIME_LEFT_COLUMN];
    }
    return true;
}

static bool add_snapshot(struct mmpde_recorder *recorder, const struct mmpde_solution *solution,
                         int focus, double time_left) {
    struct mmpde_record *record = &recorder->record;
    struct mmpde_snapshot *snapshot = &recorder->snapshots[record->snapshot_count];
    *snapshot = (struct mmpde_snapshot){solution->s,           solution->t, time_left,
                                        record->profiles.rows, 0,           solution->plane};
    if (solution->line) {
        mmpde_measures_show(recorder->gauges->measures, solution);
        mmpde_gauges_survey(recorder->gauges);
        if (!mmpde_record_add_profile(record, &recorder->profiles, recorder->gauges, focus,
                                      snapshot)) {
            return false;
        }
    }
    record->snapshot_count++;
    return true;
}

static bool assemble_snapshots(struct mmpde_recorder *recorder, int focus, double time_left) {
    const struct mmpde_solution *last = &recorder->latest->kept.solution;
    const int wanted = snapshots_wanted(recorder);
    const int count = recorder->frame_count - (recorder->since_frame == 0);
    int frame = 0;
    for (int i = 0, taken = -1; i < wanted - 1 && count > 0; i++) {
        const double s = last->s * i / (wanted - 1);
        while (frame + 1 < count && s_of(recorder, frame + 1) - s < s - s_of(recorder, frame)) {
            frame++;
        }
        if (frame == taken) {
            continue;
        }
        taken = frame;
        double left = time_left + recorder->since_frame;
        for (int later = recorder->frame_count - 1; later > frame; later--) {
            left += recorder->frames[later]->gap;
        }
        if (!add_snapshot(recorder, &recorder->frames[frame]->kept.solution, focus, left)) {
            return false;
        }
    }
    return wanted == 0 || add_snapshot(recorder, last, focus, time_left);
}

const struct mmpde_record *mmpde_recorder_assemble(struct mmpde_recorder *recorder, int focus,
                                                   double time_left) {
    struct mmpde_record *record = &recorder->record;
    record->snapshots = recorder->snapshots;
    record->snapshot_count = record->profiles.rows = 0;
    const bool whole = recorder->row_count > 0 && assemble_history(recorder, time_left) &&
                       mmpde_kept_copy(&recorder->latest->kept, recorder->task->model,
                                       recorder->gauges->measures->solution) &&
                       assemble_snapshots(recorder, focus, time_left);
    return whole ? record : NULL;
}

void mmpde_recorder_archive(struct mmpde_recorder *recorder, const struct mmpde_archive *archive) {
    struct mmpde_bytes *bytes = archive->bytes;
    mmpde_archive_int(archive, &recorder->row_count, 0, MOST_ROWS);
    mmpde_archive_int(archive, &recorder->row_stride, 1, 1 << 29);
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
