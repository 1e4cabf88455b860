/* A small matrix applied in every cell at once. */
#ifndef MMPDE_LINEAR_PRODUCT_H
#define MMPDE_LINEAR_PRODUCT_H

/* out[r][j] = scale[j] * the sum over c of matrix[r][c] in[c][j], for j < length. The work is in
 * whole lanes, so the last row of each array needs that much room beyond its end. */
struct mmpde_matrix_job {
    const double *matrix;
    int rows, columns, pitch;
    const double *in;
    int in_stride;
    double *out;
    int out_stride;
    int length;
    const double *scale; /* or NULL */
};

void mmpde_apply_matrix(const struct mmpde_matrix_job *product);

#endif
