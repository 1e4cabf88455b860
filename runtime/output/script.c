/* The seal is a comment of fixed length that holds the checksum of all before it. */
#include "output/script.h"

#include "output/file.h"
#include "output/hash.h"
#include "output/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define SEAL "\n# As mmpde wrote it, this file has the checksum %016" PRIx64 ".\n"

void mmpde_script_seal(struct mmpde_bytes *script) {
    mmpde_text_format(script, SEAL, mmpde_hash(0, script->data, script->size));
}

static bool is_sealed(const struct mmpde_bytes *script) {
    char seal[sizeof SEAL + 16];
    const size_t length = (size_t)snprintf(seal, sizeof seal, SEAL, (uint64_t)0);
    if (script->size < length) {
        return false;
    }
    const size_t body = script->size - length;
    snprintf(seal, sizeof seal, SEAL, mmpde_hash(0, script->data, body));
    return memcmp(script->data + body, seal, length) == 0;
}

bool mmpde_script_is_edited(int folder, const char *name) {
    struct mmpde_bytes script = {0};
    const bool edited = mmpde_file_read(folder, name, &script) && !is_sealed(&script);
    mmpde_bytes_release(&script);
    return edited;
}
