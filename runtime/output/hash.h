/* A 64-bit checksum, for noticing damage and change. It is no defence against forgery. */
#ifndef MMPDE_OUTPUT_HASH_H
#define MMPDE_OUTPUT_HASH_H

#include <stddef.h>
#include <stdint.h>

/* `hash` is that of what came before, or 0. Checkpoints store the result: it must never change. */
uint64_t mmpde_hash(uint64_t hash, const void *data, size_t size);
uint64_t mmpde_hash_string(uint64_t hash, const char *text);

#endif
