/* Sparse matrices of finite elements, factored by SuiteSparse's KLU. All the matrices of one mesh
 * share a pattern, which is ordered and analysed once. */
#ifndef MMPDE_LINEAR_SPARSE_H
#define MMPDE_LINEAR_SPARSE_H

#include "core/pool.h"

/* Compressed columns, with an entry for each pair of nodes of an element. */
struct mmpde_pattern {
    int size, entries;
    int *starts, *rows;
    int *diagonal; /* [size]: indices of entries */
    int *slots;    /* [element][row's corner][column's corner], likewise */
    double *work;  /* [4][size] */
    struct mmpde_analysis *analysis;
};

struct mmpde_sparse {
    const struct mmpde_pattern *pattern;
    double *values;   /* [entries] */
    double *factored; /* [size]: the diagonal when it was last factored */
    int surplus;      /* iterations that fresh factors would have spared since then */
    void *factors;
};

/* `corners` is [elements][per_element]. Both return false where memory ran out. */
bool mmpde_pattern_init(struct mmpde_pattern *pattern, int size, int elements, int per_element,
                        const int *corners, struct mmpde_pool *pool);
bool mmpde_sparse_init(struct mmpde_sparse *matrix, const struct mmpde_pattern *pattern,
                       struct mmpde_pool *pool);
/* Matrices go before their pattern, and both before the pool. Both take a zeroed structure. */
void mmpde_sparse_release(struct mmpde_sparse *matrix);
void mmpde_pattern_release(struct mmpde_pattern *pattern);

void mmpde_sparse_clear(struct mmpde_sparse *matrix);
/* Leaves only the diagonal in a node's row and column, or 1 where that is 0. */
void mmpde_sparse_isolate(struct mmpde_sparse *matrix, int node);
/* y = A x, for a symmetric matrix. */
void mmpde_sparse_multiply(const struct mmpde_sparse *matrix, const double *x, double *y);

/* A positive definite matrix keeps its first pivots. Returns false where it is singular. */
bool mmpde_sparse_factor(struct mmpde_sparse *matrix, bool definite);
/* Replaces b with the solution of the factored system. */
void mmpde_sparse_solve(const struct mmpde_sparse *matrix, double *b);

/* Solves a symmetric positive definite system to about ten digits, starting from x. The values
 * may have changed since the last call: older factors serve for as long as they pay. */
bool mmpde_sparse_solve_definite(struct mmpde_sparse *matrix, const double *b, double *x);
/* Likewise for a mass matrix, which is so well conditioned that it needs no factors. */
bool mmpde_sparse_solve_mass(struct mmpde_sparse *matrix, const double *b, double *x);

#endif
