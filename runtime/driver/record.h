/* What a pass keeps of itself, in bounded memory: its history, and snapshots of its solution.
 *
 * Both are tables of doubles, with NAN where a number does not apply. A complex field psi has the
 * columns psi_re, psi_im and psi (its modulus) in profiles; hidden unknowns have none.
 *
 *   history   s, t, dt, time_left, then with a mesh: cells, min_width, left, right, peak_x,
 *             peak_width, NAME_max and NAME_min of each field; then the scalars and the tracks
 *   profiles  snapshot, s, t, time_left, xi, x, distance, then the fields
 *
 * dt is the length of the step that ended at the row. time_left is T - t, where there is a T. xi is
 * the computational coordinate, from 0 to 1 and j/cells at node j. distance is x - peak_x, summed
 * from the cells' widths. The column x bears the coordinate's own name. */
#ifndef MMPDE_DRIVER_RECORD_H
#define MMPDE_DRIVER_RECORD_H

#include "solution/solution.h"

/* The columns that the history begins with. Without a mesh it has only the first four. */
enum mmpde_history_column {
    MMPDE_HISTORY_S,
    MMPDE_HISTORY_T,
    MMPDE_HISTORY_DT,
    MMPDE_HISTORY_TIME_LEFT,
    MMPDE_HISTORY_CELLS,
    MMPDE_HISTORY_MIN_WIDTH,
    MMPDE_HISTORY_LEFT,
    MMPDE_HISTORY_RIGHT,
    MMPDE_HISTORY_PEAK_X,
    MMPDE_HISTORY_PEAK_WIDTH,
    MMPDE_HISTORY_FIELDS
};

struct mmpde_sheet {
    int columns, rows;
    const char **names; /* [columns], all different */
    double *values;     /* [rows][columns] */
};

struct mmpde_snapshot {
    double s, t, time_left;
    int first_row, rows;             /* its part of the profiles; no rows in the plane */
    const struct mmpde_plane *plane; /* a copy, without rates; NULL on a line */
};

struct mmpde_record {
    struct mmpde_sheet history;  /* a row a step, thinned evenly in a long run */
    struct mmpde_sheet profiles; /* no rows unless there is a line */
    int snapshot_count;
    const struct mmpde_snapshot *snapshots;
};

#endif
