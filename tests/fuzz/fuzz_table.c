/* Any bytes give either a mistake, or finite rows in strictly increasing order and a spline. */
#include "algebra/spline.h"
#include "syntax/table.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void try_table(struct mmpde_arena *arena, const char *bytes, int size) {
    struct mmpde_columns table = mmpde_parse_table(arena, bytes, size, "x");
    if (table.mistake) {
        return;
    }
    const struct mmpde_table_spline *spline =
        mmpde_table_spline(arena, table.x, table.y, table.count);
    for (int i = 0; i < table.count; i++) {
        if (!isfinite(table.x[i]) || !isfinite(table.y[i]) ||
            (i > 0 && table.x[i] <= table.x[i - 1])) {
            abort();
        }
        mmpde_table_spline_value(spline, i % 4, table.x[i]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct mmpde_arena *arena = calloc(1, sizeof *arena);
    if (!arena) {
        return 0;
    }
    if (setjmp(arena->escape) == 0) {
        try_table(arena, (const char *)data, (int)size);
    }
    mmpde_pool_release(&arena->pool);
    free(arena);
    return 0;
}
