/* A byte buffer for saved state, written and read in little-endian order. A failure (no memory,
 * or reading past the end) is remembered, and reads give zeros from then on. */
#ifndef MMPDE_CORE_BYTES_H
#define MMPDE_CORE_BYTES_H

#include <stdbool.h>
#include <stddef.h>

struct mmpde_bytes {
    unsigned char *data;
    size_t size, capacity, cursor;
    bool failed;
};

void mmpde_bytes_put(struct mmpde_bytes *bytes, const void *data, size_t size);
void mmpde_bytes_put_int(struct mmpde_bytes *bytes, int value);
void mmpde_bytes_put_double(struct mmpde_bytes *bytes, double value);
void mmpde_bytes_put_doubles(struct mmpde_bytes *bytes, const double *values, int count);

void mmpde_bytes_get(struct mmpde_bytes *bytes, void *data, size_t size);
/* Fails, and gives `least`, where the stored value is outside [least, most]. */
int mmpde_bytes_get_int(struct mmpde_bytes *bytes, int least, int most);
double mmpde_bytes_get_double(struct mmpde_bytes *bytes);
void mmpde_bytes_get_doubles(struct mmpde_bytes *bytes, double *values, int count);

void mmpde_bytes_release(struct mmpde_bytes *bytes);

#endif
