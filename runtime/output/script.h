/* The marks on a figure's script: its opening says that it is ours, and the checksum at its end
 * whether the user has edited it since. */
#ifndef MMPDE_OUTPUT_SCRIPT_H
#define MMPDE_OUTPUT_SCRIPT_H

#include "core/bytes.h"

#define MMPDE_SCRIPT_OPENING "# To draw this figure:"

void mmpde_script_seal(struct mmpde_bytes *script);
/* False where the file cannot be read. */
bool mmpde_script_is_edited(int folder, const char *name);

#endif
