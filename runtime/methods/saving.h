/* For a method whose saved state is a format number, a count of cells and a list of arrays. One
 * list serves both directions, so that saving and restoring cannot drift apart. */
#ifndef MMPDE_METHODS_SAVING_H
#define MMPDE_METHODS_SAVING_H

#include "core/bytes.h"

struct mmpde_span {
    double *values;
    int count;
};

static inline void mmpde_spans_transfer(const struct mmpde_span *spans, size_t count,
                                        struct mmpde_bytes *saved, bool saving) {
    for (size_t k = 0; k < count; k++) {
        if (saving) {
            mmpde_bytes_put_doubles(saved, spans[k].values, spans[k].count);
        } else {
            mmpde_bytes_get_doubles(saved, spans[k].values, spans[k].count);
        }
    }
}

/* Reads the format and the count of cells, which cannot be more than the bytes could hold. */
static inline int mmpde_saved_cells(struct mmpde_bytes *saved, int format) {
    const size_t most = saved->size / (2 * sizeof(double));
    mmpde_bytes_get_int(saved, format, format);
    return mmpde_bytes_get_int(saved, 1, most < 100000000 ? (int)most : 100000000);
}

#endif
