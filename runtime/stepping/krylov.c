/* GMRES, preconditioned on the left so that its residual measures the error in the unknowns, in
 * the DAE's own weights. The Jacobian times a vector is a difference of two residuals. */
#include "stepping/krylov.h"

#include "linear/dot.h"

#include <math.h>
#include <string.h>

enum { MOST_VECTORS = 40 };
static const double wanted_reduction = 0.03, useful_reduction = 0.3;
static const double negligible = 0.02; /* of the error that a step may make */
static const double nudge = 1e-4;      /* of the unknowns' sizes */

struct krylov {
    struct mmpde_dae rough;
    mmpde_sizes *sizes;
    double s, cj;
    double *y, *yp, *r; /* of the latest residual */
    double *weights, *size, *nudged_y, *nudged_yp;
    double *basis[MOST_VECTORS + 1];
    /* The least-squares problem, kept triangular by rotations. */
    double columns[MOST_VECTORS][MOST_VECTORS + 1], right[MOST_VECTORS + 1];
    double cosines[MOST_VECTORS], sines[MOST_VECTORS];
};

static bool residual(void *context, double s, const double *y, const double *yp, double *r) {
    struct krylov *krylov = context;
    const size_t bytes = (size_t)krylov->rough.size * sizeof *y;
    if (!krylov->rough.residual(krylov->rough.context, s, y, yp, r)) {
        return false;
    }
    krylov->s = s;
    memcpy(krylov->y, y, bytes);
    memcpy(krylov->yp, yp, bytes);
    memcpy(krylov->r, r, bytes);
    return true;
}

static bool factor(void *context, double cj) {
    struct krylov *krylov = context;
    krylov->cj = cj;
    return krylov->rough.factor(krylov->rough.context, cj);
}

static void weights(void *context, const double *y, double *w) {
    const struct krylov *krylov = context;
    krylov->rough.weights(krylov->rough.context, y, w);
}

static double normalise(int n, double *v) {
    const double length = sqrt(mmpde_dot(v, v, n));
    for (int i = 0; length > 0 && i < n; i++) {
        v[i] /= length;
    }
    return length;
}

/* out = W P^-1 J W^-1 v, with W the weights and P the preconditioner. */
static bool multiply(struct krylov *krylov, const double *v, double *out) {
    const struct mmpde_dae *rough = &krylov->rough;
    double largest = 0;
    for (int i = 0; i < rough->size; i++) {
        largest = fmax(largest, fabs(v[i]) / (krylov->weights[i] * krylov->size[i]));
    }
    const double step = nudge / largest;
    for (int i = 0; i < rough->size; i++) {
        const double change = step * v[i] / krylov->weights[i];
        krylov->nudged_y[i] = krylov->y[i] + change;
        krylov->nudged_yp[i] = krylov->yp[i] + krylov->cj * change;
    }
    if (!rough->residual(rough->context, krylov->s, krylov->nudged_y, krylov->nudged_yp, out)) {
        return false;
    }
    for (int i = 0; i < rough->size; i++) {
        out[i] = (out[i] - krylov->r[i]) / step;
    }
    rough->solve(rough->context, out);
    for (int i = 0; i < rough->size; i++) {
        out[i] *= krylov->weights[i];
    }
    return true;
}

/* Takes basis[k + 1], the image of basis[k], into the basis and the least-squares problem. */
static void extend(struct krylov *krylov, int k) {
    const int n = krylov->rough.size;
    double *column = krylov->columns[k];
    double *v = krylov->basis[k + 1];
    for (int j = 0; j <= k; j++) {
        const double share = column[j] = mmpde_dot(v, krylov->basis[j], n);
        for (int i = 0; i < n; i++) {
            v[i] -= share * krylov->basis[j][i];
        }
    }
    column[k + 1] = normalise(n, v);
    for (int j = 0; j < k; j++) {
        const double upper = krylov->cosines[j] * column[j] + krylov->sines[j] * column[j + 1];
        column[j + 1] = krylov->cosines[j] * column[j + 1] - krylov->sines[j] * column[j];
        column[j] = upper;
    }
    const double length = hypot(column[k], column[k + 1]);
    krylov->cosines[k] = column[k] / length;
    krylov->sines[k] = column[k + 1] / length;
    column[k] = length;
    krylov->right[k + 1] = -krylov->sines[k] * krylov->right[k];
    krylov->right[k] *= krylov->cosines[k];
}

static void combine(struct krylov *krylov, int count, double *b) {
    memset(b, 0, (size_t)krylov->rough.size * sizeof *b);
    for (int k = count - 1; k >= 0; k--) {
        const double share = krylov->right[k] / krylov->columns[k][k];
        for (int j = 0; j < k; j++) {
            krylov->right[j] -= share * krylov->columns[k][j];
        }
        for (int i = 0; i < krylov->rough.size; i++) {
            b[i] += share * krylov->basis[k][i] / krylov->weights[i];
        }
    }
}

static void solve(void *context, double *b) {
    struct krylov *krylov = context;
    const struct mmpde_dae *rough = &krylov->rough;
    rough->weights(rough->context, krylov->y, krylov->weights);
    krylov->sizes(rough->context, krylov->y, krylov->size);
    rough->solve(rough->context, b);
    for (int i = 0; i < rough->size; i++) {
        krylov->basis[0][i] = b[i] * krylov->weights[i];
    }
    const double first = krylov->right[0] = normalise(rough->size, krylov->basis[0]);
    if (!(first > negligible)) {
        return;
    }
    int k = 0;
    while (k < MOST_VECTORS &&
           fabs(krylov->right[k]) > fmax(wanted_reduction * first, negligible) &&
           multiply(krylov, krylov->basis[k], krylov->basis[k + 1])) {
        extend(krylov, k++);
    }
    const bool useful = fabs(krylov->right[k]) <= fmax(useful_reduction * first, negligible);
    combine(krylov, k, b);
    /* A solve cannot fail, and a small correction would pass for convergence. */
    for (int i = 0; !useful && i < rough->size; i++) {
        b[i] = 1e3 / krylov->weights[i];
    }
}

bool mmpde_krylov_wrap(struct mmpde_dae *exact, const struct mmpde_dae *rough, mmpde_sizes *sizes,
                       struct mmpde_pool *pool) {
    struct krylov *krylov = mmpde_pool_take(pool, 1, sizeof *krylov);
    if (!krylov) {
        return false;
    }
    krylov->rough = *rough;
    krylov->sizes = sizes;
    double **vectors[] = {&krylov->y,    &krylov->yp,       &krylov->r,        &krylov->weights,
                          &krylov->size, &krylov->nudged_y, &krylov->nudged_yp};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
        *vectors[k] = mmpde_pool_doubles(pool, rough->size);
    }
    for (int k = 0; k <= MOST_VECTORS; k++) {
        krylov->basis[k] = mmpde_pool_doubles(pool, rough->size);
    }
    *exact = (struct mmpde_dae){.size = krylov->rough.size,
                                .context = krylov,
                                .residual = residual,
                                .factor = factor,
                                .solve = solve,
                                .weights = weights};
    return !pool->failed;
}
