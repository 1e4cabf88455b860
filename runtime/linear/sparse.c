/* The pattern is built by listing each column's rows with their repeats, and then sorting them.
 * A matrix that changes a little between solves is solved by conjugate gradients, preconditioned
 * with its old factors rescaled to the new diagonal. No other file knows KLU. */
#include "linear/sparse.h"

#include "linear/dot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <suitesparse/klu.h>

enum { FRESH_ITERATIONS = 2, MOST_ITERATIONS = 30 };
static const double accuracy = 1e-9;

struct mmpde_analysis {
    klu_common common;
    klu_symbolic *symbolic;
};

static int ascending(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

static int entry_of(const struct mmpde_pattern *pattern, int row, int column) {
    int entry = pattern->starts[column];
    while (pattern->rows[entry] != row) {
        entry++;
    }
    return entry;
}

/* `slots` serves as room for the rows with their repeats. */
static void find_rows(struct mmpde_pattern *pattern, int count, int per_element,
                      const int *corners) {
    int *ends = pattern->diagonal;
    for (int k = 0; k < count; k++) {
        pattern->starts[corners[k] + 1] += per_element;
    }
    for (int column = 0; column < pattern->size; column++) {
        pattern->starts[column + 1] += pattern->starts[column];
        ends[column] = pattern->starts[column];
    }
    for (int k = 0; k < count; k++) {
        for (int c = 0; c < per_element; c++) {
            pattern->slots[ends[corners[k]]++] = corners[k - k % per_element + c];
        }
    }
    for (int column = 0, from = 0; column < pattern->size; from = ends[column++]) {
        qsort(pattern->slots + from, (size_t)(ends[column] - from), sizeof(int), ascending);
        for (int k = from; k < ends[column]; k++) {
            if (k == from || pattern->slots[k] != pattern->slots[k - 1]) {
                pattern->rows[pattern->entries++] = pattern->slots[k];
            }
        }
        pattern->starts[column + 1] = pattern->entries;
    }
}

bool mmpde_pattern_init(struct mmpde_pattern *pattern, int size, int elements, int per_element,
                        const int *corners, struct mmpde_pool *pool) {
    const int count = elements * per_element;
    *pattern =
        (struct mmpde_pattern){.size = size,
                               .starts = mmpde_pool_take(pool, size + 1, sizeof(int)),
                               .rows = mmpde_pool_take(pool, count * per_element, sizeof(int)),
                               .diagonal = mmpde_pool_take(pool, size, sizeof(int)),
                               .slots = mmpde_pool_take(pool, count * per_element, sizeof(int)),
                               .work = mmpde_pool_doubles(pool, 4 * size),
                               .analysis = mmpde_pool_take(pool, 1, sizeof(struct mmpde_analysis))};
    if (pool->failed) {
        return false;
    }
    find_rows(pattern, count, per_element, corners);
    for (int k = 0; k < count; k++) {
        const int first = k - k % per_element;
        for (int c = 0; c < per_element; c++) {
            pattern->slots[k * per_element + c] = entry_of(pattern, corners[k], corners[first + c]);
        }
        pattern->diagonal[corners[k]] = pattern->slots[k * per_element + k - first];
    }
    klu_common *common = &pattern->analysis->common;
    klu_defaults(common);
    common->btf = 0; /* a mesh is one block */
    common->scale = -1;
    pattern->analysis->symbolic = klu_analyze(size, pattern->starts, pattern->rows, common);
    return pattern->analysis->symbolic != NULL;
}

void mmpde_pattern_release(struct mmpde_pattern *pattern) {
    if (pattern->analysis && pattern->analysis->symbolic) {
        klu_free_symbolic(&pattern->analysis->symbolic, &pattern->analysis->common);
    }
}

bool mmpde_sparse_init(struct mmpde_sparse *matrix, const struct mmpde_pattern *pattern,
                       struct mmpde_pool *pool) {
    *matrix = (struct mmpde_sparse){.pattern = pattern,
                                    .values = mmpde_pool_doubles(pool, pattern->entries),
                                    .factored = mmpde_pool_doubles(pool, pattern->size)};
    return !pool->failed;
}

void mmpde_sparse_release(struct mmpde_sparse *matrix) {
    klu_numeric *factors = matrix->factors;
    if (factors) {
        klu_free_numeric(&factors, &matrix->pattern->analysis->common);
        matrix->factors = NULL;
    }
}

void mmpde_sparse_clear(struct mmpde_sparse *matrix) {
    memset(matrix->values, 0, (size_t)matrix->pattern->entries * sizeof(double));
}

void mmpde_sparse_isolate(struct mmpde_sparse *matrix, int node) {
    const struct mmpde_pattern *pattern = matrix->pattern;
    for (int entry = pattern->starts[node]; entry < pattern->starts[node + 1]; entry++) {
        const int other = pattern->rows[entry];
        if (other != node) {
            matrix->values[entry] = matrix->values[entry_of(pattern, node, other)] = 0;
        } else if (matrix->values[entry] == 0) {
            matrix->values[entry] = 1;
        }
    }
}

void mmpde_sparse_multiply(const struct mmpde_sparse *matrix, const double *x, double *y) {
    const struct mmpde_pattern *pattern = matrix->pattern;
    for (int i = 0; i < pattern->size; i++) {
        double sum = 0;
        for (int entry = pattern->starts[i]; entry < pattern->starts[i + 1]; entry++) {
            sum += matrix->values[entry] * x[pattern->rows[entry]];
        }
        y[i] = sum;
    }
}

bool mmpde_sparse_factor(struct mmpde_sparse *matrix, bool definite) {
    const struct mmpde_pattern *pattern = matrix->pattern;
    struct mmpde_analysis *analysis = pattern->analysis;
    analysis->common.tol = definite ? 0 : 0.1; /* how far a diagonal pivot may be outweighed */
    if (!definite || !matrix->factors ||
        !klu_refactor(pattern->starts, pattern->rows, matrix->values, analysis->symbolic,
                      matrix->factors, &analysis->common)) {
        mmpde_sparse_release(matrix);
        matrix->factors = klu_factor(pattern->starts, pattern->rows, matrix->values,
                                     analysis->symbolic, &analysis->common);
    }
    for (int i = 0; i < pattern->size; i++) {
        matrix->factored[i] = matrix->values[pattern->diagonal[i]];
    }
    matrix->surplus = 0;
    return matrix->factors != NULL;
}

void mmpde_sparse_solve(const struct mmpde_sparse *matrix, double *b) {
    struct mmpde_analysis *analysis = matrix->pattern->analysis;
    klu_solve(analysis->symbolic, matrix->factors, matrix->pattern->size, 1, b, &analysis->common);
}

static void precondition(const struct mmpde_sparse *matrix, const double *scale, const double *r,
                         double *z) {
    const int n = matrix->pattern->size;
    for (int i = 0; i < n; i++) {
        z[i] = scale[i] * r[i];
    }
    if (matrix->factors) {
        mmpde_sparse_solve(matrix, z);
        for (int i = 0; i < n; i++) {
            z[i] *= scale[i];
        }
    }
}

/* Without factors, the diagonal is the preconditioner. Returns the number of iterations, or 0
 * where they did not converge. */
static int conjugate_gradients(const struct mmpde_sparse *matrix, const double *b, double *x) {
    const int n = matrix->pattern->size;
    double *r = matrix->pattern->work;
    double *z = r + n;
    double *p = z + n;
    double *scale = p + n;
    mmpde_sparse_multiply(matrix, x, r);
    for (int i = 0; i < n; i++) {
        const double diagonal = matrix->values[matrix->pattern->diagonal[i]];
        r[i] = b[i] - r[i];
        scale[i] = matrix->factors ? sqrt(matrix->factored[i] / diagonal) : 1 / diagonal;
    }
    double last_rz = 1;
    for (int iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
        precondition(matrix, scale, r, z);
        const double rz = mmpde_dot(r, z, n);
        if (!(rz > 0 && isfinite(rz))) {
            return rz == 0 ? iteration : 0;
        }
        const double memory = rz / last_rz;
        for (int i = 0; i < n; i++) {
            p[i] = iteration > 1 ? z[i] + memory * p[i] : z[i];
        }
        last_rz = rz;
        mmpde_sparse_multiply(matrix, p, z);
        const double length = rz / mmpde_dot(p, z, n);
        double change = 0;
        double size = 0;
#pragma omp simd reduction(max : change, size)
        for (int i = 0; i < n; i++) {
            x[i] += length * p[i];
            r[i] -= length * z[i];
            change = fabs(length * p[i]) > change ? fabs(length * p[i]) : change;
            size = fabs(x[i]) > size ? fabs(x[i]) : size;
        }
        if (change <= accuracy * size) {
            return isfinite(length) ? iteration : 0;
        }
    }
    return 0;
}

/* What factoring costs, in solves. */
static double factoring_cost(const struct mmpde_pattern *pattern) {
    const klu_symbolic *symbolic = pattern->analysis->symbolic;
    return symbolic->est_flops / (2 * (symbolic->lnz + symbolic->unz));
}

bool mmpde_sparse_solve_mass(struct mmpde_sparse *matrix, const double *b, double *x) {
    const bool cheap_to_factor = factoring_cost(matrix->pattern) < 2;
    return (!cheap_to_factor && !matrix->factors && conjugate_gradients(matrix, b, x)) ||
           mmpde_sparse_solve_definite(matrix, b, x);
}

bool mmpde_sparse_solve_definite(struct mmpde_sparse *matrix, const double *b, double *x) {
    if (matrix->factors && matrix->surplus <= factoring_cost(matrix->pattern)) {
        const int iterations = conjugate_gradients(matrix, b, x);
        if (iterations > 0) {
            matrix->surplus += iterations > FRESH_ITERATIONS ? iterations - FRESH_ITERATIONS : 0;
            return true;
        }
    }
    if (!mmpde_sparse_factor(matrix, true)) {
        return false;
    }
    memcpy(x, b, (size_t)matrix->pattern->size * sizeof *x);
    mmpde_sparse_solve(matrix, x);
    return true;
}
