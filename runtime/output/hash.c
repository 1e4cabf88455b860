/* Eight bytes at a time are folded in by a step that can be undone, so a change within any one of
 * them always changes the result. */
#include "output/hash.h"

#include <string.h>

static uint64_t fold(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15) + 1; /* 2^64 over the golden ratio */
    return hash ^ hash >> 29;
}

static uint64_t little_endian(const unsigned char *bytes, size_t count) {
    uint64_t word = 0;
    for (size_t i = 0; i < count; i++) {
        word |= (uint64_t)bytes[i] << 8 * i;
    }
    return word;
}

uint64_t mmpde_hash(uint64_t hash, const void *data, size_t size) {
    const unsigned char *bytes = data;
    hash = fold(hash, size);
    for (; size >= 8; size -= 8, bytes += 8) {
        hash = fold(hash, little_endian(bytes, 8));
    }
    return fold(hash, little_endian(bytes, size));
}

uint64_t mmpde_hash_string(uint64_t hash, const char *text) {
    return mmpde_hash(hash, text, strlen(text));
}
