/* A pool is a list of heap blocks, one for each request, so that sanitizers see every array. */
#include "core/pool.h"

#include <stdint.h>
#include <stdlib.h>

struct mmpde_pool_block {
    struct mmpde_pool_block *next;
    max_align_t data[];
};

void *mmpde_pool_take(struct mmpde_pool *pool, int count, size_t size) {
    struct mmpde_pool_block *block = NULL;
    if (count >= 0 && (size_t)count <= SIZE_MAX / 2 / size) {
        block = calloc(1, sizeof *block + (size_t)count * size);
    }
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    return block->data;
}

double *mmpde_pool_doubles(struct mmpde_pool *pool, int count) {
    return mmpde_pool_take(pool, count, sizeof(double));
}

void mmpde_pool_arrays(struct mmpde_pool *pool, int count, double **const *arrays) {
    for (; *arrays; arrays++) {
        **arrays = mmpde_pool_doubles(pool, count);
    }
}

void mmpde_pool_release(struct mmpde_pool *pool) {
    while (pool->blocks) {
        struct mmpde_pool_block *next = pool->blocks->next;
        free(pool->blocks);
        pool->blocks = next;
    }
    pool->failed = false;
}
