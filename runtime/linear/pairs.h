/* An almost block diagonal system with complex entries, solved as a real one of twice the size. */
#ifndef MMPDE_LINEAR_PAIRS_H
#define MMPDE_LINEAR_PAIRS_H

#include "linear/blocks.h"

struct mmpde_pairs;

struct mmpde_pairs *mmpde_pairs_create(const struct mmpde_block_shape *shape,
                                       struct mmpde_pool *pool);
/* With A and B the matrices that the fillers give, factors A + i (B - A). */
bool mmpde_pairs_factor(struct mmpde_pairs *pairs, mmpde_block_filler *fill_a,
                        mmpde_block_filler *fill_b, void *context);
/* As mmpde_blocks_solve, with each number's real and imaginary parts side by side. */
void mmpde_pairs_solve(const struct mmpde_pairs *pairs, double *b);

#endif
