/* Memory that is freed all at once. A failure is remembered, so a batch of requests needs one
 * check. A zeroed pool is ready for use. */
#ifndef MMPDE_CORE_POOL_H
#define MMPDE_CORE_POOL_H

#include <stdbool.h>
#include <stddef.h>

struct mmpde_pool {
    struct mmpde_pool_block *blocks;
    bool failed;
};

/* Zeroed room for `count` items, or NULL with `failed` set. */
void *mmpde_pool_take(struct mmpde_pool *pool, int count, size_t size);
double *mmpde_pool_doubles(struct mmpde_pool *pool, int count);
/* Gives each double * whose address follows an array of `count` doubles. */
#define MMPDE_POOL_ARRAYS(pool, count, ...)                                                        \
    mmpde_pool_arrays(pool, count, (double **[]){__VA_ARGS__, NULL})
void mmpde_pool_arrays(struct mmpde_pool *pool, int count, double **const *arrays);
void mmpde_pool_release(struct mmpde_pool *pool);

#endif
