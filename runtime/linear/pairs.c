/* Each entry a + ib becomes the block [a -b; b a]. */
#include "linear/pairs.h"

#include <string.h>

struct mmpde_pairs {
    struct mmpde_block_shape shape;
    struct mmpde_blocks *blocks;
    int own, columns;
    double *parts[2]; /* [left | cell | right | border rows][columns], of A and of B */
    mmpde_block_filler *fillers[2];
    void *context;
};

struct mmpde_pairs *mmpde_pairs_create(const struct mmpde_block_shape *shape,
                                       struct mmpde_pool *pool) {
    struct mmpde_pairs *pairs = mmpde_pool_take(pool, 1, sizeof *pairs);
    if (!pairs) {
        return NULL;
    }
    const struct mmpde_block_shape doubled = {
        shape->cells,         2 * shape->node,       2 * shape->interior,   2 * shape->border,
        2 * shape->left_rows, 2 * shape->right_rows, 2 * shape->border_rows};
    pairs->shape = *shape;
    pairs->own = shape->node + shape->interior;
    pairs->columns = pairs->own + shape->node + shape->border;
    pairs->blocks = mmpde_blocks_create(&doubled, pool);
    for (int part = 0; part < 2; part++) {
        pairs->parts[part] = mmpde_pool_doubles(pool, pairs->columns * pairs->columns);
    }
    return pool->failed ? NULL : pairs;
}

static void spread(const struct mmpde_pairs *pairs, int first, int count, double *rows, int pitch) {
    for (int r = 0; rows && r < count; r++) {
        const double *a = pairs->parts[0] + (first + r) * pairs->columns;
        const double *b = pairs->parts[1] + (first + r) * pairs->columns;
        double *upper = rows + 2 * r * pitch;
        double *lower = upper + pitch;
        for (int c = 0; c < pairs->columns; c++) {
            upper[2 * c] = lower[2 * c + 1] = a[c];
            lower[2 * c] = b[c] - a[c];
            upper[2 * c + 1] = a[c] - b[c];
        }
    }
}

static void fill(void *context, int cell, const struct mmpde_block_rows *rows) {
    const struct mmpde_pairs *pairs = context;
    const struct mmpde_block_shape *shape = &pairs->shape;
    const int pitch = pairs->columns;
    const int right = shape->left_rows + pairs->own;
    const int border = right + shape->right_rows;
    for (int part = 0; part < 2; part++) {
        double *entries = pairs->parts[part];
        memset(entries, 0, (size_t)(pitch * pitch) * sizeof *entries);
        pairs->fillers[part](
            pairs->context, cell,
            &(struct mmpde_block_rows){.pitch = pitch,
                                       .cell = entries + shape->left_rows * pitch,
                                       .border = entries + border * pitch,
                                       .left = rows->left ? entries : NULL,
                                       .right = rows->right ? entries + right * pitch : NULL});
    }
    spread(pairs, 0, shape->left_rows, rows->left, rows->pitch);
    spread(pairs, shape->left_rows, pairs->own, rows->cell, rows->pitch);
    spread(pairs, right, shape->right_rows, rows->right, rows->pitch);
    spread(pairs, border, shape->border_rows, rows->border, rows->pitch);
}

bool mmpde_pairs_factor(struct mmpde_pairs *pairs, mmpde_block_filler *fill_a,
                        mmpde_block_filler *fill_b, void *context) {
    pairs->fillers[0] = fill_a;
    pairs->fillers[1] = fill_b;
    pairs->context = context;
    return mmpde_blocks_factor(pairs->blocks, fill, pairs);
}

void mmpde_pairs_solve(const struct mmpde_pairs *pairs, double *b) {
    mmpde_blocks_solve(pairs->blocks, b);
}
