/* The file trace.log in a run's folder, which takes the solver's trace. */
#ifndef MMPDE_OUTPUT_LOG_H
#define MMPDE_OUTPUT_LOG_H

#include "core/trace.h"
#include "output/folder.h"

/* A zeroed one is ready for use. */
struct mmpde_log {
    const struct mmpde_folder *folder; /* NULL until the file is open */
    int descriptor;
    struct mmpde_bytes pending; /* the lines that are not yet in the file */
};

/* The sink to give to a solver. The log must outlive the solver's use of it. */
struct mmpde_trace mmpde_log_sink(struct mmpde_log *log);
/* Opens the file, to add to what it holds. Any failure to write, now or later, goes to the
 * folder's notes. */
void mmpde_log_open(struct mmpde_log *log, const struct mmpde_folder *folder);
void mmpde_log_close(struct mmpde_log *log);

#endif
