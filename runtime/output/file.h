/* Whole files, read and written. On false, errno says why. */
#ifndef MMPDE_OUTPUT_FILE_H
#define MMPDE_OUTPUT_FILE_H

#include "core/bytes.h"

/* The ending of a file that is still being written. */
#define MMPDE_PART_SUFFIX ".part"

/* `folder` is an open folder, or AT_FDCWD. Reading appends, and takes regular files only. */
bool mmpde_file_read(int folder, const char *name, struct mmpde_bytes *content);
/* The name gets the whole content or keeps what it had, even where the process is killed. With
 * `durable` that holds for a power cut too, at the price of waiting for the disk. */
bool mmpde_file_replace(int folder, const char *name, const struct mmpde_bytes *content,
                        bool durable);
/* As that, for a path that the user named: a link, a device or a pipe is written through. */
bool mmpde_file_save(const char *path, const struct mmpde_bytes *content, unsigned mode);
bool mmpde_file_write(int descriptor, const struct mmpde_bytes *content);
/* Opens a folder, making it and its parents where needed; -1 on failure. */
int mmpde_file_make_folder(const char *path, unsigned mode);

#endif
