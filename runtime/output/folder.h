/* A run's folder, held by one process at a time. On false, the notes say why. */
#ifndef MMPDE_OUTPUT_FOLDER_H
#define MMPDE_OUTPUT_FOLDER_H

#include "core/bytes.h"
#include "core/notes.h"

#define MMPDE_SUMMARY_FILE "summary.json"
#define MMPDE_HISTORY_FILE "history.csv"
#define MMPDE_PROFILES_FILE "profiles.csv"
#define MMPDE_PROBLEM_FILE "problem.mm"
#define MMPDE_CHECKPOINT_FILE "checkpoint.bin"
#define MMPDE_TRACE_FILE "trace.log"

struct mmpde_folder {
    const char *path;
    int descriptor;
    struct mmpde_notes *notes;
};

/* Makes the folder, or removes an earlier run from it, but for scripts that the user has edited.
 * One that holds anything else is refused, and left as it is. */
bool mmpde_folder_claim(struct mmpde_folder *folder, const char *path, struct mmpde_notes *notes);
/* Takes a folder as it is, to go on with its run. */
bool mmpde_folder_reopen(struct mmpde_folder *folder, const char *path, struct mmpde_notes *notes);
/* Replaces a file, all or nothing, and empties `content` for the next one. */
bool mmpde_folder_put(const struct mmpde_folder *folder, const char *name,
                      struct mmpde_bytes *content, bool durable);
/* Notes that `action`, such as "write", failed on a file, for the reason in errno. Returns false.
 */
bool mmpde_folder_fail(const struct mmpde_folder *folder, const char *action, const char *name);
/* Call this after either of the first two, whatever it returned. */
void mmpde_folder_close(struct mmpde_folder *folder);

#endif
