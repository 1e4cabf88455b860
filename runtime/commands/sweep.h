/* A sweep: every combination of some parameters' values, each a case with one row of a table.
 * Cases are numbered from 0, with the last parameter varying fastest. */
#ifndef MMPDE_COMMANDS_SWEEP_H
#define MMPDE_COMMANDS_SWEEP_H

#include "commands/command.h"
#include "core/bytes.h"
#include "mmpde/solver.h"

#define MMPDE_SWEEP_TABLE "sweep.csv"

struct mmpde_axis {
    const char *name;
    int count;
    double *values;
};

struct mmpde_sweep {
    struct mmpde_request *request;
    struct mmpde_job job;
    int axis_count, case_count;
    struct mmpde_axis *axes;
    int shard, shard_count; /* K and N; 1 and 1 for the whole */
    int first, end;         /* this shard's cases */
    const char **rows;      /* [case_count]: without the newline; NULL until it is solved */

    const char *path; /* of the folder */
    int folder, journal;
    uint64_t fingerprint; /* of everything that the rows depend on */
};

/* sweep_axes.c */
enum mmpde_exit mmpde_sweep_read_axes(struct mmpde_sweep *sweep);
/* Fills in given[axis_count]. */
void mmpde_sweep_case(const struct mmpde_sweep *sweep, int index, struct mmpde_given *given);

/* sweep_rows.c. No cell holds a comma, a quote or a line break. */
void mmpde_sweep_header(struct mmpde_bytes *text, const struct mmpde_sweep *sweep);
void mmpde_sweep_row(struct mmpde_bytes *text, const struct mmpde_sweep *sweep, int index,
                     const struct mmpde_result *result);
/* The row of a case that gave no result. */
void mmpde_sweep_failed_row(struct mmpde_bytes *text, const struct mmpde_sweep *sweep, int index,
                            const char *reason);
/* Whether the solved case failed, and whether it has warnings. */
bool mmpde_sweep_row_failed(const struct mmpde_sweep *sweep, int index);
bool mmpde_sweep_row_warns(const struct mmpde_sweep *sweep, int index);
void mmpde_sweep_json(struct mmpde_bytes *text, const struct mmpde_sweep *sweep);

/* sweep_journal.c. On false, errno says why. */
bool mmpde_journal_open(struct mmpde_sweep *sweep);
/* Takes in the rows that this sweep's journals hold, of any shard. */
bool mmpde_journal_read(struct mmpde_sweep *sweep);
bool mmpde_journal_add(struct mmpde_sweep *sweep, int index, const char *row);
bool mmpde_journal_discard(struct mmpde_sweep *sweep);

/* sweep_workers.c. Solves the shard's missing cases, until a signal asks for a stop. */
enum mmpde_exit mmpde_sweep_solve(struct mmpde_sweep *sweep, int jobs);

/* sweep_slurm.c */
enum mmpde_exit mmpde_sweep_slurm(const struct mmpde_sweep *sweep, int tasks);

#endif
