/* Saving and restoring through one description: each call writes a value, or reads it back. */
#ifndef MMPDE_CORE_ARCHIVE_H
#define MMPDE_CORE_ARCHIVE_H

#include "core/bytes.h"
#include "core/notes.h"

struct mmpde_archive {
    struct mmpde_bytes *bytes;
    bool reading;
};

void mmpde_archive_doubles(const struct mmpde_archive *archive, double *values, int count);
void mmpde_archive_double(const struct mmpde_archive *archive, double *value);
/* Reading fails outside [least, most]. */
void mmpde_archive_int(const struct mmpde_archive *archive, int *value, int least, int most);
void mmpde_archive_count(const struct mmpde_archive *archive, long *value);
/* A count of cells, which cannot be more than the bytes could describe. */
void mmpde_archive_cells(const struct mmpde_archive *archive, int *cells);
/* Reads past that many doubles, which an earlier format held. */
void mmpde_archive_skip(const struct mmpde_archive *archive, int count);
void mmpde_archive_flag(const struct mmpde_archive *archive, bool *value);
void mmpde_archive_text(const struct mmpde_archive *archive, char *text, int room);
void mmpde_archive_notes(const struct mmpde_archive *archive, struct mmpde_notes *notes);

#endif
