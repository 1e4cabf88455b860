/* A solver for almost block diagonal systems with a border, at a cost linear in the number of
 * cells.
 *
 * Unknowns: `node` at each of the cells + 1 nodes, `interior` in each cell, and `border` that any
 * row may read. Each cell has node + interior rows. The first cell has `left_rows` more, the last
 * `right_rows` more, and `border_rows` are sums of a part from every cell, with
 *
 *     left_rows + right_rows + border_rows = node + border.
 *
 * Every row, and every part of one, has the columns [left node | interior | right node | border].
 * A ring is closed by border unknowns that the end rows tie to both end nodes. Rows are
 * equilibrated here; columns should come scaled by the sizes of their unknowns. */
#ifndef MMPDE_LINEAR_BLOCKS_H
#define MMPDE_LINEAR_BLOCKS_H

#include "core/pool.h"

struct mmpde_block_shape {
    int cells; /* at least 1 */
    int node, interior, border;
    int left_rows, right_rows, border_rows;
};

/* The rows that belong to one cell, each `pitch` long and zero until they are filled. */
struct mmpde_block_rows {
    int pitch;
    double *cell, *border;
    double *left;  /* NULL but in the first cell */
    double *right; /* NULL but in the last */
};

typedef void mmpde_block_filler(void *context, int cell, const struct mmpde_block_rows *rows);

struct mmpde_blocks;

struct mmpde_blocks *mmpde_blocks_create(const struct mmpde_block_shape *shape,
                                         struct mmpde_pool *pool);
/* Asks for each cell's rows in turn. Returns false where the system is singular. */
bool mmpde_blocks_factor(struct mmpde_blocks *blocks, mmpde_block_filler *fill, void *context);
/* b holds the rows [left | cell 0 | cell 1 | ... | right | border] and is replaced with the
 * unknowns [node 0 | interior 0 | node 1 | ... | last node | border]. */
void mmpde_blocks_solve(const struct mmpde_blocks *blocks, double *b);

#endif
