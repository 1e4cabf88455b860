/* Turns a run into the result that users read. */
#ifndef MMPDE_DRIVER_RESULT_H
#define MMPDE_DRIVER_RESULT_H

#include "driver/run.h"

/* A result, and all that it points to. */
struct mmpde_result_store {
    struct mmpde_result result;
    struct mmpde_singularity singularity;
    double positions[MMPDE_MAX_POSITIONS];
    char message[2 * MMPDE_NOTE_LENGTH];
    struct mmpde_field_result **fields;
    struct mmpde_scalar_result **scalars;
    struct mmpde_track_result **tracks;
    const char **warnings;
};

/* Returns false where memory ran out. */
bool mmpde_result_init(struct mmpde_result_store *store, const struct mmpde_model *model,
                       struct mmpde_pool *pool);
/* A result that holds no more than a status, its reason and the model's warnings. */
void mmpde_result_clear(struct mmpde_result_store *store, const struct mmpde_model *model,
                        enum mmpde_status status, const char *reason);
void mmpde_result_fill(struct mmpde_result_store *store, struct mmpde_run *run);
/* Writes the message of a result that is otherwise filled. */
void mmpde_result_describe(struct mmpde_result_store *store, const struct mmpde_pass *pass);
/* Its index, or -1. */
int mmpde_unknown_named(const struct mmpde_unknown *unknowns, int count, const char *name);

#endif
