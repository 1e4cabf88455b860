/* The slopes are those of the not-a-knot cubic spline, which is of fourth order. Where that would
 * take data of one sign across zero, or ring beside a jump or a plateau, the slopes of the piece
 * are limited so that it is monotone (Fritsch and Carlson, "Monotone piecewise cubic
 * interpolation"). */
#include "algebra/spline.h"

#include <math.h>

static double secant(const struct mmpde_table_spline *spline, int i) {
    return (spline->y[i + 1] - spline->y[i]) / (spline->x[i + 1] - spline->x[i]);
}

/* The line through two points, or the parabola through three. */
static void fit_few(const struct mmpde_table_spline *spline, double *slopes) {
    const double *x = spline->x;
    double bend = spline->count == 3 ? (secant(spline, 1) - secant(spline, 0)) / (x[2] - x[0]) : 0;
    for (int i = 0; i < spline->count; i++) {
        slopes[i] = secant(spline, 0) + bend * ((x[i] - x[0]) + (x[i] - x[1]));
    }
}

/* The right side of the end's row, from the pieces next to it. */
static double not_a_knot(const struct mmpde_table_spline *spline, int outer, int inner) {
    double a = spline->x[outer + 1] - spline->x[outer];
    double b = spline->x[inner + 1] - spline->x[inner];
    return ((3 * a + 2 * b) * b * secant(spline, outer) + a * a * secant(spline, inner)) / (a + b);
}

static void fit(struct mmpde_arena *arena, const struct mmpde_table_spline *spline,
                double *slopes) {
    const double *x = spline->x;
    int last = spline->count - 1;
    double *upper = MMPDE_NEW(arena, double, spline->count);
    upper[0] = (x[2] - x[0]) / (x[2] - x[1]);
    slopes[0] = not_a_knot(spline, 0, 1) / (x[2] - x[1]);
    for (int i = 1; i < last; i++) {
        double before = x[i] - x[i - 1];
        double after = x[i + 1] - x[i];
        double pivot = 2 * (before + after) - after * upper[i - 1];
        double side = 3 * (after * secant(spline, i - 1) + before * secant(spline, i));
        upper[i] = before / pivot;
        slopes[i] = (side - after * slopes[i - 1]) / pivot;
    }
    double lower = x[last] - x[last - 2];
    slopes[last] = (not_a_knot(spline, last - 1, last - 2) - lower * slopes[last - 1]) /
                   (x[last - 1] - x[last - 2] - lower * upper[last - 1]);
    for (int i = last - 1; i >= 0; i--) {
        slopes[i] -= upper[i] * slopes[i + 1];
    }
}

static double piece_value(const struct mmpde_table_spline *spline, int i, int order, double x) {
    double h = spline->x[i + 1] - spline->x[i];
    double s = x - spline->x[i];
    double left = spline->slopes[i] - secant(spline, i);
    double right = spline->slopes[i + 1] - secant(spline, i);
    double b = -(2 * left + right) / h;
    double c = (left + right) / h / h;
    switch (order) {
    case 0:
        return spline->y[i] + s * (spline->slopes[i] + s * (b + s * c));
    case 1:
        return spline->slopes[i] + s * (2 * b + 3 * s * c);
    case 2:
        return 2 * b + 6 * s * c;
    default:
        return order == 3 ? 6 * c : 0;
    }
}

/* Whether piece i crosses zero, by a bound on the cubic from its Bezier points. */
static bool may_cross_zero(const struct mmpde_table_spline *spline, int i, double sign) {
    double third = (spline->x[i + 1] - spline->x[i]) / 3;
    return sign * (spline->y[i] + third * spline->slopes[i]) < 0 ||
           sign * (spline->y[i + 1] - third * spline->slopes[i + 1]) < 0;
}

static bool is_plateau(const struct mmpde_table_spline *spline, int i) {
    return secant(spline, i) == 0 && ((i > 0 && secant(spline, i - 1) == 0) ||
                                      (i + 2 < spline->count && secant(spline, i + 1) == 0));
}

static void make_monotone(const struct mmpde_table_spline *spline, int i, double *slopes) {
    double most = 3 * secant(spline, i);
    for (int j = i; j <= i + 1; j++) {
        slopes[j] = fmin(fmax(slopes[j], fmin(most, 0)), fmax(most, 0));
    }
}

struct mmpde_table_spline *mmpde_table_spline(struct mmpde_arena *arena, const double *x,
                                              const double *y, int count) {
    struct mmpde_table_spline *spline = MMPDE_NEW(arena, struct mmpde_table_spline, 1);
    double *slopes = MMPDE_NEW(arena, double, count);
    *spline = (struct mmpde_table_spline){count, x, y, slopes, 1e-4 * (x[count - 1] - x[0])};
    if (count < 4) {
        fit_few(spline, slopes);
    } else {
        fit(arena, spline, slopes);
    }
    double least = y[0];
    double most = y[0];
    for (int i = 1; i < count; i++) {
        least = fmin(least, y[i]);
        most = fmax(most, y[i]);
    }
    double sign = (least >= 0) - (most <= 0);
    for (int i = 0; i + 1 < count; i++) {
        if (is_plateau(spline, i) || may_cross_zero(spline, i, sign)) {
            make_monotone(spline, i, slopes);
        }
    }
    return spline;
}

double mmpde_table_spline_value(const struct mmpde_table_spline *spline, int order, double x) {
    int low = 0;
    int high = spline->count - 1;
    if (!(x >= spline->x[low] - spline->reach && x <= spline->x[high] + spline->reach)) {
        return NAN;
    }
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(spline->x[middle] <= x ? &low : &high) = middle;
    }
    return piece_value(spline, low, order, x);
}
