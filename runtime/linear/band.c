/* Gaussian elimination with row exchanges within the band, then on the border's Schur complement.
 * Each row's last column is tracked, so that fill which never happens costs nothing. */
#include "linear/band.h"

#include "linear/dot.h"

#include <math.h>
#include <string.h>

static int least(int a, int b) {
    return a < b ? a : b;
}

static int pitch_of(const struct mmpde_band *band) {
    return 2 * band->below + band->above + 1;
}

/* Row i of A, to be indexed by column. */
static double *band_row(const struct mmpde_band *band, int i) {
    return band->rows + (ptrdiff_t)i * (pitch_of(band) - 1) + band->below;
}

static double *dense_row(const struct mmpde_band *band, int k) {
    return band->dense + (ptrdiff_t)k * (band->inner + band->border);
}

static double *border_column(const struct mmpde_band *band, int k) {
    return band->columns + (ptrdiff_t)k * band->inner;
}

static void swap(double *a, double *b) {
    const double kept = *a;
    *a = *b;
    *b = kept;
}

static void subtract(double *restrict target, double factor, const double *restrict source, int n) {
    for (int i = 0; i < n; i++) {
        target[i] -= factor * source[i];
    }
}

static bool make_room(struct mmpde_band *band, const struct mmpde_sparse_row *rows, int inner,
                      int border) {
    int below = 0;
    int above = 0;
    for (int i = 0; i < inner; i++) {
        for (int e = 0; e < rows[i].count; e++) {
            const int column = rows[i].entries[e].column;
            below = i - column > below ? i - column : below;
            above = column < inner && column - i > above ? column - i : above;
        }
    }
    if (band->rows && !band->pool.failed && inner == band->inner && border == band->border &&
        below == band->below && above == band->above) {
        memset(band->rows, 0, sizeof(double) * (size_t)inner * (size_t)pitch_of(band));
        memset(band->columns, 0, sizeof(double) * (size_t)inner * (size_t)border);
        memset(band->dense, 0, sizeof(double) * (size_t)(inner + border) * (size_t)border);
        return true;
    }
    mmpde_band_release(band);
    *band = (struct mmpde_band){.inner = inner, .border = border, .below = below, .above = above};
    struct mmpde_pool *pool = &band->pool;
    band->rows = mmpde_pool_take(pool, inner, sizeof(double) * (size_t)pitch_of(band));
    band->multipliers = mmpde_pool_take(pool, inner, sizeof(double) * (size_t)(below + 1));
    band->pivots = mmpde_pool_take(pool, inner + border, sizeof(int));
    band->reach = mmpde_pool_take(pool, inner, sizeof(int));
    band->row_scales = mmpde_pool_doubles(pool, inner + border);
    band->columns = mmpde_pool_take(pool, inner, sizeof(double) * (size_t)(border + 1));
    band->dense = mmpde_pool_take(pool, inner + border, sizeof(double) * (size_t)(border + 1));
    return !pool->failed;
}

static bool load_row(struct mmpde_band *band, int i, const struct mmpde_sparse_row *row) {
    const int inner = band->inner;
    double largest = 0;
    for (int e = 0; e < row->count; e++) {
        const double size = fabs(row->entries[e].value);
        if (!isfinite(size)) {
            return false;
        }
        if (size > largest && (i >= inner || row->entries[e].column < inner)) {
            largest = size;
        }
    }
    const double scale = 1 / largest;
    band->row_scales[i] = scale;
    int reach = 0;
    for (int e = 0; e < row->count; e++) {
        const int column = row->entries[e].column;
        const double value = scale * row->entries[e].value;
        if (i >= inner) {
            dense_row(band, i - inner)[column] = value;
        } else if (column >= inner) {
            border_column(band, column - inner)[i] = value;
        } else {
            band_row(band, i)[column] = value;
            reach = column > reach ? column : reach;
        }
    }
    if (i < inner) {
        band->reach[i] = reach;
    }
    return isfinite(scale);
}

static void raise_pivot(struct mmpde_band *band, int k, int last) {
    int pivot = k;
    for (int i = k + 1; i <= last; i++) {
        if (fabs(band_row(band, i)[k]) > fabs(band_row(band, pivot)[k])) {
            pivot = i;
        }
    }
    band->pivots[k] = pivot;
    if (pivot == k) {
        return;
    }
    const int reach = band->reach[pivot];
    const int end = reach > band->reach[k] ? reach : band->reach[k];
    for (int column = k; column <= end; column++) {
        swap(band_row(band, k) + column, band_row(band, pivot) + column);
    }
    band->reach[pivot] = band->reach[k];
    band->reach[k] = reach;
}

/* Leaves the reciprocals of the pivots on the diagonal. */
static bool factor_inner(struct mmpde_band *band) {
    for (int k = 0; k < band->inner; k++) {
        const int last = least(k + band->below, band->inner - 1);
        raise_pivot(band, k, last);
        double *top = band_row(band, k);
        top[k] = 1 / top[k];
        if (!isfinite(top[k])) {
            return false;
        }
        double *multipliers = band->multipliers + (ptrdiff_t)k * band->below;
        for (int i = k + 1; i <= last; i++) {
            double *row = band_row(band, i);
            const double factor = row[k] * top[k];
            multipliers[i - k - 1] = factor;
            if (factor != 0) {
                subtract(row + k + 1, factor, top + k + 1, band->reach[k] - k);
                band->reach[i] = band->reach[k] > band->reach[i] ? band->reach[k] : band->reach[i];
            }
        }
    }
    return true;
}

static void solve_inner(const struct mmpde_band *band, double *b) {
    for (int k = 0; k < band->inner; k++) {
        swap(b + k, b + band->pivots[k]);
        subtract(b + k + 1, b[k], band->multipliers + (ptrdiff_t)k * band->below,
                 least(band->below, band->inner - 1 - k));
    }
    for (int k = band->inner - 1; k >= 0; k--) {
        const double *row = band_row(band, k);
        b[k] = (b[k] - mmpde_dot(row + k + 1, b + k + 1, band->reach[k] - k)) * row[k];
    }
}

static double *corner_row(const struct mmpde_band *band, int k) {
    return dense_row(band, k) + band->inner;
}

static bool factor_corner(struct mmpde_band *band) {
    const int border = band->border;
    for (int k = 0; k < border; k++) {
        int pivot = k;
        for (int i = k + 1; i < border; i++) {
            pivot = fabs(corner_row(band, i)[k]) > fabs(corner_row(band, pivot)[k]) ? i : pivot;
        }
        band->pivots[band->inner + k] = pivot;
        double *top = corner_row(band, k);
        for (int column = k; column < border; column++) {
            swap(top + column, corner_row(band, pivot) + column);
        }
        if (!isfinite(1 / top[k])) {
            return false;
        }
        for (int i = k + 1; i < border; i++) {
            double *row = corner_row(band, i);
            row[k] /= top[k];
            subtract(row + k + 1, row[k], top + k + 1, border - k - 1);
        }
    }
    return true;
}

bool mmpde_band_factor(struct mmpde_band *band, const struct mmpde_sparse_row *rows, int inner,
                       int border) {
    if (!make_room(band, rows, inner, border)) {
        return false;
    }
    for (int i = 0; i < inner + border; i++) {
        if (!load_row(band, i, &rows[i])) {
            return false;
        }
    }
    if (!factor_inner(band)) {
        return false;
    }
    for (int k = 0; k < border; k++) {
        solve_inner(band, border_column(band, k));
        for (int i = 0; i < border; i++) {
            corner_row(band, i)[k] -= mmpde_dot(dense_row(band, i), border_column(band, k), inner);
        }
    }
    return factor_corner(band);
}

void mmpde_band_solve(const struct mmpde_band *band, double *b) {
    const int inner = band->inner;
    const int border = band->border;
    double *z = b + inner;
    for (int i = 0; i < inner + border; i++) {
        b[i] *= band->row_scales[i];
    }
    solve_inner(band, b);
    for (int k = 0; k < border; k++) {
        z[k] -= mmpde_dot(dense_row(band, k), b, inner);
    }
    for (int k = 0; k < border; k++) {
        swap(z + k, z + band->pivots[inner + k]);
        for (int i = k + 1; i < border; i++) {
            z[i] -= corner_row(band, i)[k] * z[k];
        }
    }
    for (int k = border - 1; k >= 0; k--) {
        const double *row = corner_row(band, k);
        z[k] = (z[k] - mmpde_dot(row + k + 1, z + k + 1, border - k - 1)) / row[k];
        subtract(b, z[k], border_column(band, k), inner);
    }
}

void mmpde_band_release(struct mmpde_band *band) {
    mmpde_pool_release(&band->pool);
    *band = (struct mmpde_band){0};
}
