/* Numbers are stored as their bytes in memory, which is little-endian wherever this compiles. */
#include "core/bytes.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "saved state is little-endian");

void mmpde_bytes_put(struct mmpde_bytes *bytes, const void *data, size_t size) {
    if (bytes->failed || size == 0) {
        return;
    }
    if (bytes->size + size > bytes->capacity) {
        const size_t capacity = 2 * (bytes->size + size);
        unsigned char *grown = realloc(bytes->data, capacity);
        if (!grown) {
            bytes->failed = true;
            return;
        }
        bytes->data = grown;
        bytes->capacity = capacity;
    }
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
}

void mmpde_bytes_put_int(struct mmpde_bytes *bytes, int value) {
    const int32_t stored = value;
    mmpde_bytes_put(bytes, &stored, sizeof stored);
}

void mmpde_bytes_put_double(struct mmpde_bytes *bytes, double value) {
    mmpde_bytes_put(bytes, &value, sizeof value);
}

void mmpde_bytes_put_doubles(struct mmpde_bytes *bytes, const double *values, int count) {
    mmpde_bytes_put(bytes, values, (size_t)count * sizeof *values);
}

void mmpde_bytes_get(struct mmpde_bytes *bytes, void *data, size_t size) {
    if (size == 0) {
        return;
    }
    if (bytes->failed || size > bytes->size - bytes->cursor) {
        bytes->failed = true;
        memset(data, 0, size);
        return;
    }
    memcpy(data, bytes->data + bytes->cursor, size);
    bytes->cursor += size;
}

int mmpde_bytes_get_int(struct mmpde_bytes *bytes, int least, int most) {
    int32_t stored = 0;
    mmpde_bytes_get(bytes, &stored, sizeof stored);
    if (stored < least || stored > most) {
        bytes->failed = true;
        return least;
    }
    return stored;
}

double mmpde_bytes_get_double(struct mmpde_bytes *bytes) {
    double value = 0;
    mmpde_bytes_get(bytes, &value, sizeof value);
    return value;
}

void mmpde_bytes_get_doubles(struct mmpde_bytes *bytes, double *values, int count) {
    mmpde_bytes_get(bytes, values, (size_t)count * sizeof *values);
}

void mmpde_bytes_release(struct mmpde_bytes *bytes) {
    free(bytes->data);
    *bytes = (struct mmpde_bytes){0};
}
