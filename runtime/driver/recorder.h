/* Gathers a pass's record as it runs. */
#ifndef MMPDE_DRIVER_RECORDER_H
#define MMPDE_DRIVER_RECORDER_H

#include "core/archive.h"
#include "driver/gauges.h"
#include "driver/record.h"
#include "methods/method.h"
#include "solution/kept.h"

struct mmpde_frame {
    struct mmpde_kept kept;
    double gap; /* the time since the frame before */
};

struct mmpde_recorder {
    const struct mmpde_task *task;
    struct mmpde_gauges *gauges;
    struct mmpde_record record;

    /* Rows of the history, which hold the time since the row before in place of time_left. */
    struct mmpde_buffer rows;
    int row_count, row_stride;
    int row_steps; /* that the last row spans; it is replaced until they number row_stride */

    struct mmpde_frame **frames;
    int frame_count, frame_room;
    double frame_spacing; /* in s */
    double since_frame;

    struct mmpde_buffer history, profiles; /* as assembled */
    struct mmpde_snapshot *snapshots;
    struct mmpde_frame *latest;
};

bool mmpde_recorder_init(struct mmpde_recorder *recorder, const struct mmpde_task *task,
                         struct mmpde_gauges *gauges, struct mmpde_pool *pool);
void mmpde_recorder_release(struct mmpde_recorder *recorder);

/* These return false where memory ran out. */
/* Adds the surveyed solution to the history; `focus` is the gauge whose peak is recorded. */
bool mmpde_recorder_row(struct mmpde_recorder *recorder, double elapsed, int focus,
                        const double *tracks);
/* Where an end of a line was at the start. */
double mmpde_recorder_first_end(const struct mmpde_recorder *recorder, int side);
/* Clears the peak's place and width in the rows so far, which were those of another gauge. */
void mmpde_recorder_forget_peak(struct mmpde_recorder *recorder);
/* Keeps a solution, `elapsed` after the last one offered, if a snapshot is due. */
bool mmpde_recorder_offer(struct mmpde_recorder *recorder, const struct mmpde_solution *solution,
                          double elapsed);
/* Ends the record with the solution shown, at which `time_left` (or NAN) remains. It shows the
 * measures other solutions on the way. */
const struct mmpde_record *mmpde_recorder_assemble(struct mmpde_recorder *recorder, int focus,
                                                   double time_left);
void mmpde_recorder_archive(struct mmpde_recorder *recorder, const struct mmpde_archive *archive);

/* Names the columns of both sheets. */
bool mmpde_record_name_columns(struct mmpde_record *record, const struct mmpde_model *model,
                               struct mmpde_pool *pool);
/* Appends the rows of the surveyed line to the profiles, whose values lie in `room`. */
bool mmpde_record_add_profile(struct mmpde_record *record, struct mmpde_buffer *room,
                              struct mmpde_gauges *gauges, int focus,
                              struct mmpde_snapshot *snapshot);

static inline bool mmpde_unknown_is_reported(const struct mmpde_unknown *unknown) {
    return !unknown->hidden && unknown->part != MMPDE_PART_IMAGINARY;
}

#endif
