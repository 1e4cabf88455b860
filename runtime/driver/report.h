/* Turns a run into the result that users read. */
#ifndef MMPDE_DRIVER_REPORT_H
#define MMPDE_DRIVER_REPORT_H

#include "driver/run.h"

struct mmpde_report {
    struct mmpde_result result;
    struct mmpde_singularity singularity;
    double positions[MMPDE_MAX_SITES];
    char message[2 * MMPDE_NOTE_LENGTH];
    struct mmpde_field_result *fields;
    struct mmpde_scalar_result *scalars;
    struct mmpde_track_result *tracks;
    const char **warnings;
};

/* Returns false where memory ran out. */
bool mmpde_report_init(struct mmpde_report *report, const struct mmpde_model *model,
                       struct mmpde_pool *pool);
/* A result that holds no more than a status, its reason and the model's warnings. */
void mmpde_report_clear(struct mmpde_report *report, const struct mmpde_model *model,
                        enum mmpde_status status, const char *reason);
void mmpde_report_fill(struct mmpde_report *report, struct mmpde_run *run);
/* Writes the message of a result that is otherwise filled. */
void mmpde_report_describe(struct mmpde_report *report, const struct mmpde_pass *pass);

#endif
