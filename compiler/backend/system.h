/* The system's C compiler: $CC, or cc. On failure, the notes say why. */
#ifndef MMPDE_BACKEND_SYSTEM_H
#define MMPDE_BACKEND_SYSTEM_H

#include "core/bytes.h"
#include "core/notes.h"
#include "mmpde/model.h"

/* Optimises and links one C text, and appends the linker's output to `product`. The flags, up to
 * a NULL, follow the source's name. */
bool mmpde_system_compile(const char *c, const char *const *flags, struct mmpde_bytes *product,
                          struct mmpde_notes *notes);
/* Appends what tells this compiler from another, or from an upgrade of itself. */
void mmpde_system_identify(struct mmpde_bytes *identity);
/* Makes a new private folder for temporary files, and leaves its path in `path`[PATH_MAX]. */
bool mmpde_system_scratch(char *path, struct mmpde_notes *notes);

/* Loads an emitted model, optimised for this processor, from the user's cache where it is there.
 * A cache that cannot be used is a warning. The model lasts until the library is unloaded. */
const struct mmpde_model *mmpde_cache_load(const char *c, void **library,
                                           struct mmpde_notes *notes);
/* Takes NULL. */
void mmpde_cache_unload(void *library);

#endif
