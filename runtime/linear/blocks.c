/* Eliminates cell by cell, from the left. A cell's rows join those that the last cell left over,
 * and Gauss-Jordan exchanges with partial pivoting express its left node and interior by the
 * right-hand sides, its right node and the border. The last cell is square and is inverted whole.
 *
 * The exchanged matrix is kept by columns, so that a solve is two matrix-vector products a cell,
 * with none of the dependent chains of a triangular solve. */
#include "linear/blocks.h"

#include <math.h>
#include <string.h>

#include "core/simd.h"

static const long long ROW_BITS = 0xffff;

struct mmpde_blocks {
    struct mmpde_block_shape shape;
    int own;         /* rows of a cell, and unknowns that it eliminates: node + interior */
    int columns;     /* own + node + border */
    int pitch;       /* columns, in whole lanes */
    int height;      /* left_rows + own + border_rows, in whole lanes */
    int size;        /* rows in all */
    double *work;    /* [columns][pitch]: carried, cell, right and border rows */
    double *carried; /* [left_rows + border_rows][pitch] */
    double *worth;   /* [columns]: 1/(a row's largest entry), for the choice of pivots */
    double *scales;  /* [size] */
    double *tables;  /* [cells - 1][columns][height], then the last cell's [columns][pitch] */
    int *orders;     /* [cells][columns]: the row of `work` behind each row of a table */
    double *sums;    /* [pitch] */
};

struct mmpde_blocks *mmpde_blocks_create(const struct mmpde_block_shape *shape,
                                         struct mmpde_pool *pool) {
    struct mmpde_blocks *blocks = mmpde_pool_take(pool, 1, sizeof *blocks);
    if (!blocks) {
        return NULL;
    }
    const int passed = shape->left_rows + shape->border_rows;
    blocks->shape = *shape;
    blocks->own = shape->node + shape->interior;
    blocks->columns = blocks->own + shape->node + shape->border;
    blocks->pitch = mmpde_whole_lanes(blocks->columns);
    blocks->height = mmpde_whole_lanes(blocks->own + passed);
    blocks->size = shape->cells * blocks->own + shape->node + shape->border;
    blocks->work = mmpde_pool_doubles(pool, blocks->columns * blocks->pitch);
    blocks->carried = mmpde_pool_doubles(pool, passed * blocks->pitch);
    blocks->worth = mmpde_pool_doubles(pool, blocks->columns);
    blocks->scales = mmpde_pool_doubles(pool, blocks->size);
    blocks->tables = mmpde_pool_take(pool, (shape->cells - 1) * blocks->height + blocks->pitch,
                                     (size_t)blocks->columns * sizeof *blocks->tables);
    blocks->orders = mmpde_pool_take(pool, shape->cells * blocks->columns, sizeof(int));
    blocks->sums = mmpde_pool_doubles(pool, blocks->pitch);
    return pool->failed ? NULL : blocks;
}

static double *table_of(const struct mmpde_blocks *blocks, int cell) {
    return blocks->tables + (ptrdiff_t)cell * blocks->columns * blocks->height;
}

MMPDE_INLINE double inverse_size(const double *row, int pitch) {
    mmpde_lanes largest = {0};
    for (int c = 0; c < pitch; c += MMPDE_LANES) {
        const mmpde_lanes entries = MMPDE_LANES_AT(row + c);
        largest += MMPDE_LANES_ABS(entries);
    }
    const double size = (largest[0] + largest[1]) + (largest[2] + largest[3]);
    return size > 0 && size < INFINITY ? 1 / size : 1;
}

/* Scales rows that are new to the elimination, and remembers by what. */
MMPDE_INLINE void equilibrate(struct mmpde_blocks *blocks, int first, int end, double *scales,
                              int pitch) {
    for (int r = first; r < end; r++) {
        double *row = blocks->work + r * pitch;
        const double scale = inverse_size(row, pitch);
        for (int c = 0; c < pitch; c += MMPDE_LANES) {
            MMPDE_LANES_AT(row + c) *= scale;
        }
        scales[r] = scale;
        blocks->worth[r] = 1;
    }
}

enum { HELD_LANES = 6 }; /* a pivot row this short stays in registers */

MMPDE_INLINE void eliminate(double *work, int rows, int chosen, int c, int pitch) {
    double *pivot = work + chosen * pitch;
    const double inverse = 1 / pivot[c];
    const bool short_rows = pitch <= HELD_LANES * MMPDE_LANES;
    mmpde_lanes held[HELD_LANES] = {{0}};
    for (int k = 0; k < pitch / MMPDE_LANES; k++) {
        MMPDE_LANES_AT(pivot + k * MMPDE_LANES) *= -inverse;
        held[short_rows ? k : 0] = MMPDE_LANES_AT(pivot + k * MMPDE_LANES);
    }
    for (double *row = work; row < work + rows * pitch; row += pitch) {
        const double factor = row[c];
        if (factor != 0 && row != pivot) {
#pragma GCC unroll 6
            for (int k = 0; k < pitch / MMPDE_LANES; k++) {
                MMPDE_LANES_AT(row + k * MMPDE_LANES) +=
                    factor * (short_rows ? held[k] : MMPDE_LANES_AT(pivot + k * MMPDE_LANES));
            }
            row[c] = factor * inverse;
        }
    }
    pivot[c] = inverse;
}

/* Exchanges unknown c with the right-hand side of row order[c], for each c < pivots. The interior
 * goes first, since few rows hold it, and then each node's unknowns from its last. */
MMPDE_INLINE bool exchange(struct mmpde_blocks *blocks, int pivots, int candidates, int rows,
                           int *order, int pitch) {
    const double *work = blocks->work;
    double *worth = blocks->worth;
    for (int turn = 0; turn < pivots; turn++) {
        const int c = turn < blocks->shape.interior ? blocks->shape.node + turn
                      : turn < blocks->own          ? blocks->own - 1 - turn
                                                    : turn;
        /* A size's bits are ordered as it is, and the lowest of them can carry its row. */
        long long best = 0;
        for (int r = 0; r < candidates; r++) {
            const double size = fabs(work[r * pitch + c]) * worth[r];
            long long bits = 0;
            memcpy(&bits, &size, sizeof bits);
            bits = (bits & ~ROW_BITS) | r;
            best = bits > best ? bits : best;
        }
        order[c] = (int)(best & ROW_BITS);
        if (best <= ROW_BITS || !isfinite(work[order[c] * pitch + c])) {
            return false;
        }
        worth[order[c]] = 0;
        eliminate(blocks->work, rows, order[c], c, pitch);
    }
    for (int r = 0, next = pivots; r < rows; r++) {
        if (worth[r] != 0) {
            order[next++] = r;
        }
    }
    return true;
}

/* table[c][r] = work[order[r]][c], four by four. */
MMPDE_INLINE void store_columns(const struct mmpde_blocks *blocks, const int *order, int rows,
                                double *table, int height, int pitch) {
    for (int r = 0; r < rows; r += MMPDE_LANES) {
        const double *from[MMPDE_LANES];
        for (int i = 0; i < MMPDE_LANES; i++) {
            from[i] = blocks->work + order[r + i < rows ? r + i : r] * pitch;
        }
        for (int c = 0; c < blocks->columns; c++) {
            MMPDE_LANES_AT(table + c * height + r) =
                (mmpde_lanes){from[0][c], from[1][c], from[2][c], from[3][c]};
        }
    }
}

/* Adds the rows that the previous cell left over, whose right node is this cell's left. */
MMPDE_INLINE void bring_carried(struct mmpde_blocks *blocks, int border_row, int pitch) {
    const struct mmpde_block_shape *shape = &blocks->shape;
    for (int r = 0; r < shape->left_rows + shape->border_rows; r++) {
        const int place = r < shape->left_rows ? r : border_row + r - shape->left_rows;
        const double *from = blocks->carried + r * pitch;
        double *row = blocks->work + place * pitch;
        for (int c = 0; c < shape->node; c++) {
            row[c] += from[blocks->own + c];
        }
        for (int c = blocks->own + shape->node; c < blocks->columns; c++) {
            row[c] += from[c];
        }
        blocks->worth[place] = inverse_size(row, pitch);
    }
}

MMPDE_INLINE bool factor_cell(struct mmpde_blocks *blocks, int cell, mmpde_block_filler *fill,
                              void *context, int pitch) {
    const struct mmpde_block_shape *shape = &blocks->shape;
    const bool last = cell == shape->cells - 1;
    const int right_row = shape->left_rows + blocks->own;
    const int border_row = right_row + (last ? shape->right_rows : 0);
    const int rows = border_row + shape->border_rows;
    double *work = blocks->work;

    memset(work, 0, (size_t)(rows * pitch) * sizeof *work);
    const struct mmpde_block_rows places = {.pitch = pitch,
                                            .cell = work + shape->left_rows * pitch,
                                            .border = work + border_row * pitch,
                                            .left = cell == 0 ? work : NULL,
                                            .right = last ? work + right_row * pitch : NULL};
    fill(context, cell, &places);
    bring_carried(blocks, border_row, pitch);
    equilibrate(blocks, cell == 0 ? 0 : shape->left_rows, border_row,
                blocks->scales + cell * blocks->own, pitch);

    int *order = blocks->orders + cell * blocks->columns;
    if (!exchange(blocks, last ? rows : blocks->own, last ? rows : right_row, rows, order, pitch)) {
        return false;
    }
    store_columns(blocks, order, rows, table_of(blocks, cell), last ? pitch : blocks->height,
                  pitch);
    for (int r = blocks->own; !last && r < rows; r++) {
        memcpy(blocks->carried + (r - blocks->own) * pitch, work + order[r] * pitch,
               (size_t)pitch * sizeof *work);
    }
    return true;
}

MMPDE_VECTORISED bool mmpde_blocks_factor(struct mmpde_blocks *blocks, mmpde_block_filler *fill,
                                          void *context) {
    const struct mmpde_block_shape *shape = &blocks->shape;
    const int passed = shape->left_rows + shape->border_rows;
    memset(blocks->carried, 0, (size_t)(passed * blocks->pitch) * sizeof *blocks->carried);
    bool regular = true;
    for (int cell = 0; regular && cell < shape->cells; cell++) {
        /* The common sizes get loops of known length. */
        switch (blocks->pitch) {
        case 12:
            regular = factor_cell(blocks, cell, fill, context, 12);
            break;
        case 16:
            regular = factor_cell(blocks, cell, fill, context, 16);
            break;
        case 20:
            regular = factor_cell(blocks, cell, fill, context, 20);
            break;
        case 24:
            regular = factor_cell(blocks, cell, fill, context, 24);
            break;
        default:
            regular = factor_cell(blocks, cell, fill, context, blocks->pitch);
        }
    }
    return regular;
}

/* sums[0 .. length) = the sum over c < count of column c times values[c], or values[order[c]]. */
MMPDE_INLINE void combine(double *restrict sums, int length, const double *table, int height,
                          const double *values, const int *order, int count) {
    int r = 0;
    for (; r + 2 * MMPDE_LANES < length; r += 4 * MMPDE_LANES) {
        /* Three or four groups of lanes at once hide the latency of the additions. */
        const int fourth = r + 3 * MMPDE_LANES < length ? 3 * MMPDE_LANES : 2 * MMPDE_LANES;
        mmpde_lanes part[4] = {{0}, {0}, {0}, {0}};
        for (int c = 0; c < count; c++) {
            const double value = values[order ? order[c] : c];
            const double *column = table + c * height + r;
            part[0] += value * MMPDE_LANES_AT(column);
            part[1] += value * MMPDE_LANES_AT(column + MMPDE_LANES);
            part[2] += value * MMPDE_LANES_AT(column + 2 * MMPDE_LANES);
            part[3] += value * MMPDE_LANES_AT(column + fourth);
        }
        MMPDE_LANES_AT(sums + r) = part[0];
        MMPDE_LANES_AT(sums + r + MMPDE_LANES) = part[1];
        MMPDE_LANES_AT(sums + r + 2 * MMPDE_LANES) = part[2];
        MMPDE_LANES_AT(sums + r + fourth) = part[3];
    }
    for (; r < length; r += MMPDE_LANES) {
        mmpde_lanes part = {0};
        for (int c = 0; c < count; c++) {
            part += values[order ? order[c] : c] * MMPDE_LANES_AT(table + c * height + r);
        }
        MMPDE_LANES_AT(sums + r) = part;
    }
}

/* Leaves each cell's unknowns as they would be if its right node and the border were zero. */
MMPDE_INLINE void sweep_right(const struct mmpde_blocks *blocks, double *b) {
    const struct mmpde_block_shape *shape = &blocks->shape;
    const int own = blocks->own;
    double *border_rows = b + blocks->size - shape->border_rows;
    double *sums = blocks->sums;
    for (int cell = 0; cell < shape->cells - 1; cell++) {
        double *rows = b + cell * own;
        const int *order = blocks->orders + cell * blocks->columns;
        combine(sums, blocks->height, table_of(blocks, cell), blocks->height, rows, order, own);
        for (int r = own; r < own + shape->left_rows; r++) {
            sums[r] = rows[order[r]] - sums[r];
        }
        for (int r = 0; r < own + shape->left_rows; r++) {
            rows[r] = sums[r];
        }
        for (int r = 0; r < shape->border_rows; r++) {
            border_rows[r] -= sums[own + shape->left_rows + r];
        }
    }
}

MMPDE_INLINE void sweep_left(const struct mmpde_blocks *blocks, double *b) {
    const struct mmpde_block_shape *shape = &blocks->shape;
    const int own = blocks->own;
    const int height = blocks->height;
    double *sums = blocks->sums;
    for (int cell = shape->cells - 2; cell >= 0; cell--) {
        double *unknowns = b + cell * own;
        const double *table = table_of(blocks, cell) + own * height;
        combine(sums, own, table, height, unknowns + own, NULL, shape->node);
        for (int r = 0; r < own; r++) {
            unknowns[r] += sums[r];
        }
        if (shape->border > 0) {
            combine(sums, own, table + shape->node * height, height,
                    b + blocks->size - shape->border, NULL, shape->border);
            for (int r = 0; r < own; r++) {
                unknowns[r] += sums[r];
            }
        }
    }
}

MMPDE_VECTORISED void mmpde_blocks_solve(const struct mmpde_blocks *blocks, double *b) {
    const int last = blocks->shape.cells - 1;
    for (int r = 0; r < blocks->size - blocks->shape.border_rows; r++) {
        b[r] *= blocks->scales[r];
    }
    sweep_right(blocks, b);
    double *tail = b + last * blocks->own;
    combine(blocks->sums, blocks->pitch, table_of(blocks, last), blocks->pitch, tail,
            blocks->orders + last * blocks->columns, blocks->columns);
    memcpy(tail, blocks->sums, (size_t)blocks->columns * sizeof *tail);
    sweep_left(blocks, b);
}
