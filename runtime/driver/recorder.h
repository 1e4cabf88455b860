/* Gathers a pass's record as it runs. */
#ifndef MMPDE_DRIVER_RECORDER_H
#define MMPDE_DRIVER_RECORDER_H

#include "core/task.h"
#include "driver/indicators.h"
#include "driver/record.h"
#include "solution/kept.h"

struct mmpde_frame {
    struct mmpde_kept kept;
    double gap; /* the time since the frame before */
};

struct mmpde_recorder {
    const struct mmpde_task *task;
    struct mmpde_indicators *indicators;
    struct mmpde_record record;

    /* Rows of the history, which hold the time since the row before in place of time_left. */
    struct mmpde_buffer rows;
    int tracked; /* the indicator whose peak the rows hold */
    int row_count, row_stride;
    int row_steps; /* that the last row spans; it is replaced until they number row_stride */

    struct mmpde_frame **frames;
    int frame_count, frame_room;
    double frame_spacing; /* in s */
    double since_frame;

    struct mmpde_buffer history, profiles; /* as assembled */
    struct mmpde_snapshot *snapshots;
};

bool mmpde_recorder_init(struct mmpde_recorder *recorder, const struct mmpde_task *task,
                         struct mmpde_indicators *indicators, struct mmpde_pool *pool);
void mmpde_recorder_release(struct mmpde_recorder *recorder);

/* Adds the solution shown to the history, with the peak of an indicator; the peaks of any other are
 * cleared. Like the next, it returns false where memory ran out. */
bool mmpde_recorder_add_row(struct mmpde_recorder *recorder, double elapsed, int tracked,
                            const double *tracks);
/* Keeps a solution, `elapsed` after the last one offered, if a snapshot is due. */
bool mmpde_recorder_offer(struct mmpde_recorder *recorder, const struct mmpde_solution *solution,
                          double elapsed);
/* Ends the record with `last`, at which `time_left` (or NAN) remains, and to which it may point. It
 * shows the measures other solutions on the way. */
const struct mmpde_record *mmpde_recorder_assemble(struct mmpde_recorder *recorder,
                                                   const struct mmpde_solution *last,
                                                   double time_left);
/* A number in the history's first row or its last; NAN where it has none. */
double mmpde_recorder_value(const struct mmpde_recorder *recorder, bool last, int column);
void mmpde_recorder_archive(struct mmpde_recorder *recorder, const struct mmpde_archive *archive);

/* Names the columns of both sheets. */
bool mmpde_record_name_columns(struct mmpde_record *record, const struct mmpde_model *model,
                               struct mmpde_pool *pool);
/* Appends the rows of the line shown to the profiles, whose values lie in `room`. */
bool mmpde_record_add_profile(struct mmpde_record *record, struct mmpde_buffer *room,
                              struct mmpde_measures *measures, struct mmpde_place peak,
                              struct mmpde_snapshot *snapshot);

static inline bool mmpde_unknown_is_reported(const struct mmpde_unknown *unknown) {
    return !unknown->hidden && unknown->part != MMPDE_PART_IMAGINARY;
}

#endif
