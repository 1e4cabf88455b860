/* A group of cells' inputs stays in registers while every row is formed from it. */
#include "linear/product.h"

#include <stddef.h>

#include "core/simd.h"

enum { MAX_COLUMNS = 12 };

MMPDE_INLINE void multiply(const struct mmpde_matrix_job *product, int columns) {
    const struct mmpde_matrix_job p = *product;
    /* The last group goes first: what it spills into the next row is then written over. */
    for (int j = mmpde_whole_lanes(p.length) - MMPDE_LANES; j >= 0; j -= MMPDE_LANES) {
        mmpde_lanes in[MAX_COLUMNS];
        for (int c = 0; c < columns; c++) {
            in[c] = MMPDE_LANES_AT(p.in + c * p.in_stride + j);
        }
        const mmpde_lanes scale = p.scale ? MMPDE_LANES_AT(p.scale + j) : (mmpde_lanes){1, 1, 1, 1};
        for (int r = 0; r < p.rows; r++) {
            mmpde_lanes sum = {0};
            for (int c = columns - 1; c >= 0; c--) {
                sum += p.matrix[r * p.pitch + c] * in[c];
            }
            MMPDE_LANES_AT(p.out + r * p.out_stride + j) = scale * sum;
        }
    }
}

MMPDE_VECTORISED void mmpde_apply_matrix(const struct mmpde_matrix_job *product) {
    switch (product->columns) {
    case 6:
        multiply(product, 6);
        break;
    case 7:
        multiply(product, 7);
        break;
    case 8:
        multiply(product, 8);
        break;
    case 9:
        multiply(product, 9);
        break;
    case 10:
        multiply(product, 10);
        break;
    default:
        multiply(product, product->columns < MAX_COLUMNS ? product->columns : MAX_COLUMNS);
    }
}
