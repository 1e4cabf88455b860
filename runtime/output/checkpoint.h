/* A checkpoint: a solver's saved state, and what is needed to compile its model again.
 *
 *   "mmpde checkpoint\n", the format (4 bytes), the problem's fingerprint (8), the inputs without
 *   their tables, the solver's state, and a checksum of all that (8). Numbers are little-endian. */
#ifndef MMPDE_OUTPUT_CHECKPOINT_H
#define MMPDE_OUTPUT_CHECKPOINT_H

#include "core/bytes.h"
#include "core/notes.h"
#include "core/pool.h"
#include "mmpde/solver.h"
#include "output/inputs.h"

#define MMPDE_CHECKPOINT_OPENING "mmpde checkpoint\n"

struct mmpde_checkpoint {
    struct mmpde_bytes bytes; /* the file, into which the inputs point */
    uint64_t fingerprint;
    struct mmpde_inputs inputs; /* without the tables */
    struct mmpde_pool pool;
};

void mmpde_checkpoint_write(struct mmpde_bytes *bytes, const struct mmpde_inputs *inputs,
                            struct mmpde_solver *solver);
/* Appends the checksum of what is there. */
void mmpde_checkpoint_seal(struct mmpde_bytes *bytes);

/* Checks `bytes`, and fills in the other members, which must be zero. */
bool mmpde_checkpoint_open(struct mmpde_checkpoint *checkpoint, struct mmpde_notes *notes);
/* `inputs` are those of the solver's model, which must be of the same problem. */
bool mmpde_checkpoint_restore(struct mmpde_checkpoint *checkpoint,
                              const struct mmpde_inputs *inputs, struct mmpde_solver *solver,
                              struct mmpde_notes *notes);
void mmpde_checkpoint_release(struct mmpde_checkpoint *checkpoint);

#endif
