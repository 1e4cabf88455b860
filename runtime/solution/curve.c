/* Since |P_n| <= 1, the coefficients bound each cell. One pass across all cells gives these bounds
 * and the values at the nodes; only a cell whose bound beats the best value so far is searched, as
 * an ordinary polynomial, for the zeros of its slope. */
#include "solution/curve.h"

#include "core/simd.h"
#include "solution/legendre.h"

#include <math.h>
#include <stddef.h>

/* P_n = sum over k of powers[n][k] z^(n - 2k) */
static const double powers[MMPDE_MAX_TERMS][(MMPDE_MAX_TERMS + 1) / 2] = {
    {1},
    {1},
    {3 / 2., -1 / 2.},
    {5 / 2., -3 / 2.},
    {35 / 8., -30 / 8., 3 / 8.},
    {63 / 8., -70 / 8., 15 / 8.},
    {231 / 16., -315 / 16., 105 / 16., -5 / 16.},
    {429 / 16., -693 / 16., 315 / 16., -35 / 16.},
    {6435 / 128., -12012 / 128., 6930 / 128., -1260 / 128., 35 / 128.},
    {12155 / 128., -25740 / 128., 18018 / 128., -4620 / 128., 315 / 128.},
    {46189 / 256., -109395 / 256., 90090 / 256., -30030 / 256., 3465 / 256., -63 / 256.},
    {88179 / 256., -230945 / 256., 218790 / 256., -90090 / 256., 15015 / 256., -693 / 256.}};

struct polynomial {
    int terms;
    double a[MMPDE_MAX_TERMS]; /* of z^n */
};

static double term_of(const struct mmpde_curve *curve, int n, int cell) {
    return curve->series[(ptrdiff_t)n * curve->stride + cell];
}

static struct polynomial polynomial_of(const struct mmpde_curve *curve, int cell, int sign) {
    struct polynomial p = {.terms = curve->terms};
    for (int power = 0; power < curve->terms; power++) {
        double sum = 0;
        for (int n = power, k = 0; n < curve->terms; n += 2, k++) {
            sum += term_of(curve, n, cell) * powers[n][k];
        }
        p.a[power] = sign * sum;
    }
    return p;
}

static double value_of(const struct polynomial *p, double z) {
    double value = 0;
    for (int n = p->terms - 1; n >= 0; n--) {
        value = value * z + p->a[n];
    }
    return value;
}

/* A zero between a place where p is positive and one where it is not, by guarded Newton. */
static double zero_between(const struct polynomial *p, double above, double below) {
    double z = (above + below) / 2;
    for (int iteration = 0; iteration < 40; iteration++) {
        double value = 0;
        double slope = 0;
        for (int n = p->terms - 1; n >= 0; n--) {
            slope = slope * z + value;
            value = value * z + p->a[n];
        }
        *(value > 0 ? &above : &below) = z;
        const double low = above < below ? above : below;
        const double high = above < below ? below : above;
        const double next = z - value / slope;
        const double within = next > high ? high : next < low ? low : next;
        if (fabs(next - z) < 1e-5 || high - low < 1e-9) {
            return isnan(within) ? z : within;
        }
        /* A zero often lies at an end, as where a symmetric peak stands on a node. */
        z = next == within || (iteration < 2 && !isnan(next)) ? within : (low + high) / 2;
    }
    return z;
}

double mmpde_curve_at(const struct mmpde_curve *curve, struct mmpde_place place) {
    double p[MMPDE_MAX_TERMS];
    mmpde_legendre(curve->terms, 0, place.z, p);
    double value = 0;
    for (int n = 0; n < curve->terms; n++) {
        value += p[n] * term_of(curve, n, place.cell);
    }
    return value;
}

/* |P_n'| <= n (n + 1)/2, so a large enough linear term leaves no turning point. */
static bool is_monotonic(const struct mmpde_curve *curve, int cell) {
    double bend = 0;
    for (int n = 2; n < curve->terms; n++) {
        bend += 0.5 * n * (n + 1) * fabs(term_of(curve, n, cell));
    }
    return curve->terms < 3 || bend <= fabs(term_of(curve, 1, cell));
}

struct mmpde_extreme mmpde_curve_cell_extreme(const struct mmpde_curve *curve, int cell, int sign) {
    enum { PARTS = 8 };
    const struct polynomial p = polynomial_of(curve, cell, sign);
    struct polynomial slope = {.terms = p.terms - 1};
    double slopes[PARTS + 1] = {0};
    for (int n = p.terms - 1; n > 0; n--) {
        slope.a[n - 1] = n * p.a[n];
        for (int i = 0; i <= PARTS; i++) {
            slopes[i] = slopes[i] * (2.0 * i / PARTS - 1) + slope.a[n - 1];
        }
    }
    const double left = value_of(&p, -1);
    const double right = value_of(&p, 1);
    struct mmpde_extreme best = {left > right ? left : right, {cell, left > right ? -1 : 1}};
    for (int i = 0; i < PARTS; i++) {
        if (slopes[i] > 0 && slopes[i + 1] <= 0) {
            const double z = zero_between(&slope, 2.0 * i / PARTS - 1, 2.0 * (i + 1) / PARTS - 1);
            const double value = value_of(&p, z);
            best = value > best.value ? (struct mmpde_extreme){value, {cell, z}} : best;
        }
    }
    best.value *= sign;
    best.place.z = p.terms == 1 ? 0 : best.place.z;
    return best;
}

/* In each cell, the curve is even + odd at z = 1 and even - odd at z = -1, and within `spread` of
 * its mean. */
MMPDE_VECTORISED static void bound_cells(const struct mmpde_curve *curve, double *restrict even,
                                         double *restrict odd, double *restrict spread) {
    const int cells = curve->cells;
    for (int j = 0; j < cells; j++) {
        even[j] = curve->series[j];
        odd[j] = spread[j] = 0;
    }
    for (int n = 1; n < curve->terms; n++) {
        const double *restrict c = curve->series + (ptrdiff_t)n * curve->stride;
        double *sum = n % 2 ? odd : even;
        for (int j = 0; j < cells; j++) {
            sum[j] += c[j];
            spread[j] += fabs(c[j]);
        }
    }
}

static struct mmpde_extreme extreme_of(const struct mmpde_curve *curve, int sign, double slack,
                                       const double *work) {
    const int cells = curve->cells;
    const double *odd = work + cells;
    const double *spread = odd + cells;
    double top = -INFINITY;
    int cell = -1;
    for (int j = 0; j < cells; j++) {
        const double higher_end = sign * work[j] + fabs(odd[j]);
        cell = higher_end > top ? j : cell;
        top = higher_end > top ? higher_end : top;
    }
    if (cell < 0) {
        return (struct mmpde_extreme){NAN, {0, 0}};
    }
    struct mmpde_place place = {cell, curve->terms == 1 ? 0 : sign * odd[cell] > 0 ? 1 : -1};
    for (int j = 0; curve->terms > 2 && j < cells; j++) {
        if (sign * curve->series[j] + spread[j] > top + slack * fabs(top) &&
            !is_monotonic(curve, j)) {
            const struct mmpde_extreme inner = mmpde_curve_cell_extreme(curve, j, sign);
            place = sign * inner.value > top ? inner.place : place;
            top = sign * inner.value > top ? sign * inner.value : top;
        }
    }
    return (struct mmpde_extreme){sign * top + 0.0, place};
}

struct mmpde_range mmpde_curve_range(const struct mmpde_curve *curve, double slack, double *work) {
    bound_cells(curve, work, work + curve->cells, work + 2 * (ptrdiff_t)curve->cells);
    return (struct mmpde_range){extreme_of(curve, 1, slack, work),
                                extreme_of(curve, -1, slack, work)};
}

/* The slope's term n is (2n + 1) (c[n+1] + c[n+3] + ...) 2/width. */
MMPDE_VECTORISED static void differentiate(const struct mmpde_curve *curve, const double *widths,
                                           double *series) {
    const int cells = curve->cells;
    const int terms = curve->terms - 1;
    for (int n = 0; n < terms; n++) {
        double *own = series + (ptrdiff_t)n * cells;
        const double *next = curve->series + (ptrdiff_t)(n + 1) * curve->stride;
        for (int j = 0; j < cells; j++) {
            own[j] = next[j];
        }
        for (int m = n + 3; m <= terms; m += 2) {
            const double *later = curve->series + (ptrdiff_t)m * curve->stride;
            for (int j = 0; j < cells; j++) {
                own[j] += later[j];
            }
        }
        for (int j = 0; j < cells; j++) {
            own[j] *= (4 * n + 2) / widths[j];
        }
    }
}

struct mmpde_curve mmpde_curve_slope(const struct mmpde_curve *curve, const double *widths,
                                     double *series) {
    differentiate(curve, widths, series);
    return (struct mmpde_curve){curve->cells, curve->terms - 1, curve->cells, series};
}

double mmpde_curve_reach(const struct mmpde_curve *curve, const double *widths, bool periodic,
                         struct mmpde_place from, int direction, int sign, double level) {
    double distance = 0;
    for (int count = 0; count < curve->cells; count++) {
        double end = 0;
        for (int n = 0; n < curve->terms; n++) {
            end += (n % 2 ? direction : 1) * term_of(curve, n, from.cell);
        }
        if (sign * (end - level) < 0) {
            struct polynomial p = polynomial_of(curve, from.cell, sign);
            p.a[0] -= sign * level;
            const double z =
                value_of(&p, from.z) > 0 ? zero_between(&p, from.z, direction) : from.z;
            return distance + fabs(z - from.z) * widths[from.cell] / 2;
        }
        distance += fabs(direction - from.z) * widths[from.cell] / 2;
        from = (struct mmpde_place){from.cell + direction, -direction};
        if (from.cell < 0 || from.cell == curve->cells) {
            if (!periodic) {
                break;
            }
            from.cell = from.cell < 0 ? curve->cells - 1 : 0;
        }
    }
    return NAN;
}
