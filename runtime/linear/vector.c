/* Only the operations that IDA calls are supplied, the fused ones among them. */
#include "linear/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/simd.h"

struct content {
    const struct mmpde_vector_space *space;
    int capacity;
    double *data; /* padded to whole groups of lanes, which are worked on and never read */
};

enum { ALIGNMENT = 64, MAX_TERMS = 8 };

double *mmpde_vector_data(N_Vector vector) {
    return ((struct content *)vector->content)->data;
}

static int length_of(N_Vector vector) {
    return ((struct content *)vector->content)->space->length;
}

MMPDE_VECTORISED double mmpde_weighted_norm(const double *x, const double *w, int n) {
    /* The bits of magnitudes are ordered as the magnitudes are, with NaN above infinity. */
    long long largest = 0;
    for (int i = 0; i < n; i++) {
        const double size = fabs(x[i] * w[i]);
        long long bits = 0;
        memcpy(&bits, &size, sizeof bits);
        largest = bits > largest ? bits : largest;
    }
    double norm = 0;
    memcpy(&norm, &largest, sizeof norm);
    return isnan(norm) ? INFINITY : norm;
}

static sunrealtype norm(N_Vector x, N_Vector w) {
    const struct mmpde_vector_space *space = ((struct content *)x->content)->space;
    return space->norm(space->context, mmpde_vector_data(x), mmpde_vector_data(w));
}

MMPDE_VECTORISED static void linear_sum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y,
                                        N_Vector z) {
    const double *first = mmpde_vector_data(x);
    const double *second = mmpde_vector_data(y);
    double *out = mmpde_vector_data(z);
    const int n = length_of(z);
    for (int i = 0; i < n; i += MMPDE_LANES) {
        MMPDE_LANES_AT(out + i) = a * MMPDE_LANES_AT(first + i) + b * MMPDE_LANES_AT(second + i);
    }
}

MMPDE_VECTORISED static void scale(sunrealtype c, N_Vector x, N_Vector z) {
    if (c == 1 && x == z) {
        return;
    }
    const double *in = mmpde_vector_data(x);
    double *out = mmpde_vector_data(z);
    const int n = length_of(z);
    for (int i = 0; i < n; i += MMPDE_LANES) {
        MMPDE_LANES_AT(out + i) = c * MMPDE_LANES_AT(in + i);
    }
}

MMPDE_VECTORISED static void fill(sunrealtype c, N_Vector z) {
    double *out = mmpde_vector_data(z);
    const int n = mmpde_whole_lanes(length_of(z));
    for (int i = 0; i < n; i++) {
        out[i] = c;
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS fixes the signature. */
MMPDE_VECTORISED static int combination(int count, sunrealtype *c, N_Vector *x, N_Vector z) {
    if (count < 1 || count > MAX_TERMS) {
        return -1;
    }
    const double *terms[MAX_TERMS];
    for (int k = 0; k < count; k++) {
        terms[k] = mmpde_vector_data(x[k]);
    }
    double *out = mmpde_vector_data(z);
    const int n = length_of(z);
    for (int i = 0; i < n; i += 2 * MMPDE_LANES) {
        mmpde_lanes low = {0};
        mmpde_lanes high = {0};
        for (int k = count - 1; k >= 0; k--) { /* the small differences first */
            low += c[k] * MMPDE_LANES_AT(terms[k] + i);
            high += c[k] * MMPDE_LANES_AT(terms[k] + i + MMPDE_LANES);
        }
        MMPDE_LANES_AT(out + i) = low;
        MMPDE_LANES_AT(out + i + MMPDE_LANES) = high;
    }
    return 0;
}

static int linear_sums(int count, sunrealtype a, N_Vector *x, sunrealtype b, N_Vector *y,
                       N_Vector *z) {
    for (int k = 0; k < count; k++) {
        linear_sum(a, x[k], b, y[k], z[k]);
    }
    return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS fixes the signature. */
static int scales(int count, sunrealtype *c, N_Vector *x, N_Vector *z) {
    for (int k = 0; k < count; k++) {
        scale(c[k], x[k], z[k]);
    }
    return 0;
}

/* IDA insists on the next six, and calls them only for options that are not used here. */
#define ELEMENTWISE(formula)                                                                       \
    const double *in = mmpde_vector_data(x);                                                       \
    for (int i = 0; i < length_of(z); i++) {                                                       \
        mmpde_vector_data(z)[i] = (formula);                                                       \
    }

static void product(N_Vector x, N_Vector y, N_Vector z) {
    ELEMENTWISE(in[i] * mmpde_vector_data(y)[i])
}

static void quotient(N_Vector x, N_Vector y, N_Vector z) {
    ELEMENTWISE(in[i] / mmpde_vector_data(y)[i])
}

static void magnitude(N_Vector x, N_Vector z) {
    ELEMENTWISE(fabs(in[i]))
}

static void reciprocal(N_Vector x, N_Vector z) {
    ELEMENTWISE(1 / in[i])
}

static void shift(N_Vector x, sunrealtype b, N_Vector z) {
    ELEMENTWISE(in[i] + b)
}

static sunrealtype least(N_Vector x) {
    double found = INFINITY;
    for (int i = 0; i < length_of(x); i++) {
        found = fmin(found, mmpde_vector_data(x)[i]);
    }
    return found;
}

static void destroy(N_Vector vector) {
    if (vector->content) {
        free(mmpde_vector_data(vector));
        free(vector->content);
    }
    N_VFreeEmpty(vector);
}

static N_Vector clone(N_Vector original) {
    const struct content *content = original->content;
    return mmpde_vector_create(content->space, content->capacity, original->sunctx);
}

static void set_operations(N_Vector_Ops ops) {
    ops->nvclone = clone;
    ops->nvdestroy = destroy;
    ops->nvlinearsum = linear_sum;
    ops->nvconst = fill;
    ops->nvprod = product;
    ops->nvdiv = quotient;
    ops->nvscale = scale;
    ops->nvabs = magnitude;
    ops->nvinv = reciprocal;
    ops->nvaddconst = shift;
    ops->nvwrmsnorm = norm;
    ops->nvmin = least;
    ops->nvlinearcombination = combination;
    ops->nvlinearsumvectorarray = linear_sums;
    ops->nvscalevectorarray = scales;
}

N_Vector mmpde_vector_create(const struct mmpde_vector_space *space, int capacity,
                             SUNContext context) {
    N_Vector vector = N_VNewEmpty(context);
    if (!vector) {
        return NULL;
    }
    set_operations(vector->ops);
    struct content *content = calloc(1, sizeof *content);
    vector->content = content;
    const size_t bytes = ((size_t)capacity * sizeof(double) / ALIGNMENT + 1) * ALIGNMENT;
    if (content) {
        *content = (struct content){space, capacity, aligned_alloc(ALIGNMENT, bytes)};
    }
    if (!content || !content->data) {
        destroy(vector);
        return NULL;
    }
    memset(content->data, 0, bytes);
    return vector;
}
