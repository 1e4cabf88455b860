/* The dot product. Its terms may be added in any order, so that it vectorises. */
#ifndef MMPDE_LINEAR_DOT_H
#define MMPDE_LINEAR_DOT_H

static inline double mmpde_dot(const double *a, const double *b, int n) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < n; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

#endif
