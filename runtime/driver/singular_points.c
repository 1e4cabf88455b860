/* A peak of height h has a time left of its own, in proportion to h^(-1/power). It keeps pace where
 * that is at most a few times the highest peak's. A point's moves from decade to decade fall off
 * geometrically, which gives its limit (Aitken's extrapolation). */
#include "driver/singular_points.h"

#include "solution/line.h"

#include <stdlib.h>

static const double pace_ratio = 3;             /* of times left */
static const double slowest_convergence = 0.85; /* the ratio of moves that can be extrapolated */
static const double widest_point = 0.02;        /* of the domain; a wider peak is a region */
static const double widest_seam = 1e-4;         /* of the period */

/* From a to b, the shorter way round a periodic domain. */
static double offset_between(double a, double b, double period) {
    return period > 0 ? remainder(b - a, period) : b - a;
}

/* A field or a derivative may diverge with either sign. */
static double height_of(const struct mmpde_extremum *peak, double value) {
    const bool one_sign =
        peak->kind == MMPDE_INDICATOR_GUARD || peak->kind == MMPDE_INDICATOR_EXPONENT;
    return one_sign ? peak->sign * value : fabs(value);
}

static double height_after(const struct mmpde_extremum *peak, int cell) {
    return height_of(peak, mmpde_curve_at(&peak->curve, (struct mmpde_place){cell, 1}));
}

/* Goes along the line, and takes the highest place in each stretch that keeps pace. */
static void find_peaks(struct mmpde_singular_points *found, const struct mmpde_measures *measures,
                       const struct mmpde_extremum *peak, double power) {
    const double high = height_of(peak, mmpde_peak_lowered(peak, pow(pace_ratio, power)));
    const double width = mmpde_peak_width(peak, measures);
    const int cells = peak->curve.cells;
    int last = cells - 1; /* a ring is cut between two stretches */
    while (measures->period > 0 && last > 0 && height_after(peak, last) >= high) {
        last--;
    }
    struct mmpde_extreme best = {.value = -INFINITY};
    for (int i = 1; i <= cells && found->count < MMPDE_MAX_POSITIONS; i++) {
        const int cell = (last + i) % cells;
        for (int sign = -1; sign <= 1; sign += 2) {
            struct mmpde_extreme top = mmpde_curve_cell_extreme(&peak->curve, cell, sign);
            top.value = height_of(peak, top.value);
            best = top.value > best.value ? top : best;
        }
        if (cell == last || height_after(peak, cell) < high) {
            if (best.value >= high) {
                found->list[found->count++] = (struct mmpde_singular_point){
                    mmpde_line_x(measures, best.place), {NAN, NAN}, width};
            }
            best.value = -INFINITY;
        }
    }
}

void mmpde_singular_points_update(struct mmpde_singular_points *points,
                                  const struct mmpde_measures *measures,
                                  const struct mmpde_extremum *peak, double power, bool retain) {
    const struct mmpde_singular_points before = *points;
    bool followed[MMPDE_MAX_POSITIONS] = {0};
    points->count = 0;
    find_peaks(points, measures, peak, power);
    for (int i = 0; i < points->count && before.count > 0; i++) {
        struct mmpde_singular_point *point = &points->list[i];
        int nearest = 0;
        for (int j = 0; j < before.count; j++) {
            const double move = offset_between(before.list[j].x, point->x, measures->period);
            if (j == 0 || fabs(move) < fabs(point->moves[0])) {
                nearest = j;
                point->moves[0] = move;
            }
        }
        point->moves[1] = before.list[nearest].moves[0];
        followed[nearest] = true;
    }
    for (int j = 0; retain && j < before.count && points->count < MMPDE_MAX_POSITIONS; j++) {
        if (!followed[j]) {
            points->list[points->count++] = before.list[j];
        }
    }
}

struct limit_point {
    double x;
    double error; /* an end or another limit that lies within it is the same place */
};

static struct limit_point limit_of(struct mmpde_singular_point point, const double ends[2],
                                   double period, double tol) {
    const double left = ends[MMPDE_LEFT], right = ends[MMPDE_RIGHT], length = right - left;
    if (isnan(point.width)) {
        return (struct limit_point){left + length / 2, 0};
    }
    const double ratio = point.moves[0] / point.moves[1];
    const double to_go =
        ratio > 0 && ratio < slowest_convergence ? point.moves[0] * ratio / (1 - ratio) : 0;
    const double error = (point.width < widest_point * length ? point.width : 0) + fabs(to_go);
    const double x = point.x + to_go;
    if (period > 0) {
        const bool on_seam =
            fabs(offset_between(left, x, period)) < fmin(tol, widest_seam) * period;
        return (struct limit_point){on_seam ? left : x - period * floor((x - left) / period),
                                    error};
    }
    return (struct limit_point){x - left <= error ? left : right - x <= error ? right : x, error};
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int mmpde_singular_points_limits(const struct mmpde_singular_points *points, const double ends[2],
                                 double period, double tol, double positions[MMPDE_MAX_POSITIONS]) {
    double errors[MMPDE_MAX_POSITIONS];
    int count = 0;
    for (int i = 0; i < points->count; i++) {
        const struct limit_point limit = limit_of(points->list[i], ends, period, tol);
        bool distinct = true;
        for (int j = 0; j < count; j++) {
            distinct &=
                fabs(offset_between(positions[j], limit.x, period)) > errors[j] + limit.error;
        }
        positions[count] = limit.x;
        errors[count] = limit.error;
        count += distinct;
    }
    qsort(positions, (size_t)count, sizeof *positions, ascending);
    return count;
}
