/* The system's Jacobian as an almost block diagonal matrix, and solving with it.
 *
 * The matrix has more unknowns than the state: the mesh equation's common value and the smoothed
 * monitor at each node, and the reductions and a ring's seam in the border. The residual satisfies
 * their equations exactly, so their right-hand sides are zero and their solutions are dropped. */
#ifndef MMPDE_METHODS_COLLOCATION_SYSTEM_ASSEMBLY_H
#define MMPDE_METHODS_COLLOCATION_SYSTEM_ASSEMBLY_H

#include "linear/pairs.h"
#include "methods/collocation/system/gradient.h"
#include "methods/collocation/system/rescaling.h"

/* A moving mesh's unknowns at a node, after the fields'. The last two are relative changes. */
enum {
    MMPDE_NODE_POSITION,
    MMPDE_NODE_COMMON,
    MMPDE_NODE_MONITOR_AFTER,
    MMPDE_NODE_MONITOR_BEFORE,
    MMPDE_NODE_MESH
};

/* Columns of a node: each field's nodal unknowns, then the mesh's.
 * Of an interior: each field's bubbles, then log h.
 * Of the border: the scalars, the coupled reductions, then the seam.
 * Rows of a cell: the equations as [point][field], then the mesh's five.
 * Of an end: the conditions and closures or the seam's, then the mesh's. */
struct mmpde_assembly {
    struct mmpde_block_shape shape;
    struct mmpde_blocks *blocks;
    struct mmpde_pairs *pairs; /* for Radau steps; made at the first */
    double pair_cj[2];         /* of their factors */
    struct mmpde_rescaling rescaling;
    struct mmpde_chain chain;
    int nodal, bubbles;              /* the fields' unknowns at a node and in an interior */
    int own, size;                   /* node + interior; all the unknowns */
    int *first_nodal, *first_bubble; /* [field] */
    int *reduction_columns;          /* [reduction]: in the border, or -1 */
    int seam;                        /* its first column in the border */
    int *sources;                    /* [size]: the place in a residual of each row */
    int *targets;                    /* [size]: the place in a state of each unknown */
    double *scales;                  /* [size]: the size of each unknown */
    double *b;                       /* [2 size]: a right-hand side, which may be complex */
    double *gradients, *row_factors; /* room for the outputs of any one function */
};

struct mmpde_assembly *mmpde_assembly_create(struct mmpde_system *system);
/* The discretisation's operations of these names. */
bool mmpde_assembly_factor(struct mmpde_system *system, double cj);
void mmpde_assembly_solve(struct mmpde_system *system, double *b);
bool mmpde_assembly_factor_pair(struct mmpde_system *system, double real, double imaginary);
void mmpde_assembly_solve_pair(struct mmpde_system *system, double *real, double *imaginary);

/* Fills one cell's rows, for the block solver. The context is the system. */
void mmpde_assembly_fill(void *context, int cell, const struct mmpde_block_rows *rows);

#endif
