/* Writes a run, as it stands, into its folder. */
#ifndef MMPDE_OUTPUT_STORE_H
#define MMPDE_OUTPUT_STORE_H

#include "mmpde/solver.h"
#include "output/folder.h"
#include "output/inputs.h"

struct mmpde_store {
    struct mmpde_folder folder;
    const struct mmpde_inputs *inputs;
    bool holds_inputs; /* the copies of the problem and its tables are there */
};

/* `durable` waits until the checkpoint is on the disk. On false, the folder's notes say why. */
bool mmpde_store_run(struct mmpde_store *store, struct mmpde_solver *solver, bool durable);

#endif
