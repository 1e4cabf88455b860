/* What saving.c and migration.c share. */
#ifndef MMPDE_DRIVER_SAVING_H
#define MMPDE_DRIVER_SAVING_H

#include "driver/run.h"

/* The singular points, without the time left at which they were found. */
void mmpde_archive_points(const struct mmpde_archive *archive,
                          struct mmpde_singular_points *points);
/* Reads what a pass of version 1 saved between its work and its record. */
void mmpde_migrate_pass(struct mmpde_pass *pass, const struct mmpde_archive *archive);
/* Once a run of version 1 has been read. */
void mmpde_migrate_run(struct mmpde_run *run);

#endif
