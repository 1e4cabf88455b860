/* A failed read leaves zeros or the least value allowed, so a description can always run on. */
#include "core/archive.h"

#include <string.h>

enum { MOST_CELLS = 10000000 };

static const double greatest_count = 1e15; /* a count is stored as a double, and must be exact */

void mmpde_archive_doubles(const struct mmpde_archive *archive, double *values, int count) {
    if (archive->reading) {
        mmpde_bytes_get_doubles(archive->bytes, values, count);
    } else {
        mmpde_bytes_put_doubles(archive->bytes, values, count);
    }
}

void mmpde_archive_double(const struct mmpde_archive *archive, double *value) {
    mmpde_archive_doubles(archive, value, 1);
}

void mmpde_archive_int(const struct mmpde_archive *archive, int *value, int least, int most) {
    if (archive->reading) {
        *value = mmpde_bytes_get_int(archive->bytes, least, most);
    } else {
        mmpde_bytes_put_int(archive->bytes, *value);
    }
}

void mmpde_archive_count(const struct mmpde_archive *archive, long *value) {
    double stored = (double)*value;
    mmpde_archive_double(archive, &stored);
    const bool sound = stored >= 0 && stored < greatest_count;
    archive->bytes->failed |= !sound;
    *value = sound ? (long)stored : 0;
}

void mmpde_archive_cells(const struct mmpde_archive *archive, int *cells) {
    const size_t room = archive->bytes->size / sizeof(double);
    mmpde_archive_int(archive, cells, 1, room < MOST_CELLS ? (int)room : MOST_CELLS);
}

void mmpde_archive_skip(const struct mmpde_archive *archive, int count) {
    for (int i = 0; i < count; i++) {
        mmpde_bytes_get_double(archive->bytes);
    }
}

void mmpde_archive_flag(const struct mmpde_archive *archive, bool *value) {
    int stored = *value;
    mmpde_archive_int(archive, &stored, 0, 1);
    *value = stored;
}

void mmpde_archive_text(const struct mmpde_archive *archive, char *text, int room) {
    int length = (int)strlen(text);
    mmpde_archive_int(archive, &length, 0, room - 1);
    if (archive->reading) {
        mmpde_bytes_get(archive->bytes, text, (size_t)length);
        text[length] = '\0';
    } else {
        mmpde_bytes_put(archive->bytes, text, (size_t)length);
    }
}

void mmpde_archive_notes(const struct mmpde_archive *archive, struct mmpde_notes *notes) {
    int fault = (int)notes->fault;
    mmpde_archive_int(archive, &fault, MMPDE_FAULT_NONE, MMPDE_FAULT_RANGE);
    notes->fault = (enum mmpde_fault)fault;
    mmpde_archive_text(archive, notes->failure, MMPDE_NOTE_LENGTH);
    mmpde_archive_int(archive, &notes->warning_count, 0, MMPDE_MAX_WARNINGS);
    for (int i = 0; i < notes->warning_count; i++) {
        mmpde_archive_text(archive, notes->warnings[i], MMPDE_NOTE_LENGTH);
    }
}
