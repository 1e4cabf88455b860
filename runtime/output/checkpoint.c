/* The envelope of a checkpoint. The driver writes and reads the solver's state inside it. */
#include "output/checkpoint.h"

#include "driver/solver.h"
#include "output/hash.h"
#include "output/text.h"

#include <limits.h>
#include <string.h>

enum { FORMAT = 1, OPENING = sizeof MMPDE_CHECKPOINT_OPENING - 1, WORD = 8 };

static void put_word(struct mmpde_bytes *bytes, uint64_t word) {
    unsigned char digits[WORD];
    for (int i = 0; i < WORD; i++) {
        digits[i] = (unsigned char)(word >> 8 * i);
    }
    mmpde_bytes_put(bytes, digits, WORD);
}

static uint64_t get_word(struct mmpde_bytes *bytes) {
    unsigned char digits[WORD] = {0};
    mmpde_bytes_get(bytes, digits, WORD);
    uint64_t word = 0;
    for (int i = 0; i < WORD; i++) {
        word |= (uint64_t)digits[i] << 8 * i;
    }
    return word;
}

void mmpde_checkpoint_seal(struct mmpde_bytes *bytes) {
    put_word(bytes, mmpde_hash(0, bytes->data, bytes->size));
}

void mmpde_checkpoint_write(struct mmpde_bytes *bytes, const struct mmpde_inputs *inputs,
                            struct mmpde_solver *solver) {
    const struct mmpde_model *model = mmpde_solver_model(solver);
    mmpde_text_put(bytes, MMPDE_CHECKPOINT_OPENING);
    mmpde_bytes_put_int(bytes, FORMAT);
    put_word(bytes, mmpde_inputs_fingerprint(inputs, model));
    struct mmpde_inputs without_tables = *inputs;
    without_tables.table_count = 0;
    mmpde_inputs_put(bytes, &without_tables);
    if (!mmpde_solver_save(solver, bytes)) {
        bytes->failed = true;
    }
    mmpde_checkpoint_seal(bytes);
}

/* Checks the checksum, and takes it off the end. */
static bool unseal(struct mmpde_bytes *bytes) {
    if (bytes->size < OPENING + WORD ||
        memcmp(bytes->data, MMPDE_CHECKPOINT_OPENING, OPENING) != 0) {
        return false;
    }
    bytes->cursor = bytes->size - WORD;
    uint64_t stored = get_word(bytes);
    bytes->size -= WORD;
    bytes->cursor = OPENING;
    return stored == mmpde_hash(0, bytes->data, bytes->size);
}

static bool damaged(struct mmpde_notes *notes) {
    return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                      "the checkpoint is damaged; run the problem again from its start");
}

bool mmpde_checkpoint_open(struct mmpde_checkpoint *checkpoint, struct mmpde_notes *notes) {
    struct mmpde_bytes *bytes = &checkpoint->bytes;
    if (!unseal(bytes)) {
        return damaged(notes);
    }
    int format = mmpde_bytes_get_int(bytes, 1, INT_MAX);
    if (format > FORMAT) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "the checkpoint has format %d, which needs a later version of mmpde",
                          format);
    }
    checkpoint->fingerprint = get_word(bytes);
    return mmpde_inputs_get(bytes, &checkpoint->inputs, &checkpoint->pool) || damaged(notes);
}

bool mmpde_checkpoint_restore(struct mmpde_checkpoint *checkpoint,
                              const struct mmpde_inputs *inputs, struct mmpde_solver *solver,
                              struct mmpde_notes *notes) {
    if (checkpoint->fingerprint != mmpde_inputs_fingerprint(inputs, mmpde_solver_model(solver))) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "the checkpoint is of another problem, or the problem or one of its "
                          "tables has been changed since");
    }
    return mmpde_solver_restore(solver, &checkpoint->bytes) ||
           mmpde_fail(notes, MMPDE_FAULT_INPUT, "%s", mmpde_solver_error(solver));
}

void mmpde_checkpoint_release(struct mmpde_checkpoint *checkpoint) {
    mmpde_bytes_release(&checkpoint->bytes);
    mmpde_pool_release(&checkpoint->pool);
}
