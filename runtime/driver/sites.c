/* A peak keeps pace where its own time left is at most three times that of the highest. A site's
 * moves from decade to decade fall off geometrically, which gives its limit (Aitken's rule). */
#include "driver/sites.h"

#include "solution/line.h"

#include <math.h>
#include <stdlib.h>

/* From a to b, the shorter way round a periodic domain. */
static double offset_between(const struct mmpde_measures *measures, double a, double b) {
    return measures->period > 0 ? remainder(b - a, measures->period) : b - a;
}

static bool counts_both_signs(const struct mmpde_peak *peak) {
    return peak->gauge->kind != MMPDE_GAUGE_GUARD && peak->gauge->kind != MMPDE_GAUGE_EXPONENT;
}

static double height_of(const struct mmpde_peak *peak, double value) {
    return counts_both_signs(peak) ? fabs(value) : peak->sign * value;
}

static struct mmpde_extreme top_of_cell(const struct mmpde_peak *peak, int cell) {
    struct mmpde_extreme top = mmpde_curve_cell_extreme(&peak->curve, cell, peak->sign);
    top.value = height_of(peak, top.value);
    if (counts_both_signs(peak)) {
        const struct mmpde_extreme other =
            mmpde_curve_cell_extreme(&peak->curve, cell, -peak->sign);
        if (fabs(other.value) > top.value) {
            top = (struct mmpde_extreme){fabs(other.value), other.place};
        }
    }
    return top;
}

/* One peak for each stretch above a lower level, so that ripples do not count twice. */
static void find_peaks(struct mmpde_sites *found, const struct mmpde_measures *measures,
                       const struct mmpde_peak *peak, double power) {
    const double high = height_of(peak, mmpde_peak_lowered(peak, pow(3, power)));
    const double low = height_of(peak, mmpde_peak_lowered(peak, pow(6, power)));
    const double width = mmpde_peak_width(peak, measures);
    const int cells = peak->curve.cells;
    const int first = measures->period > 0 ? peak->extreme.place.cell + 1 : 0;
    int skipped = 0; /* on a ring, begin where the highest peak has ended */
    while (first && skipped < cells &&
           height_of(peak, mmpde_curve_at(&peak->curve,
                                          (struct mmpde_place){(first + skipped) % cells, -1})) >=
               low) {
        skipped++;
    }
    struct mmpde_extreme best = {.value = -INFINITY};
    for (int i = 0; i < cells && found->count < MMPDE_MAX_SITES; i++) {
        const int cell = (first + skipped + i) % cells;
        const struct mmpde_extreme top = top_of_cell(peak, cell);
        best = top.value > best.value ? top : best;
        const double end = mmpde_curve_at(&peak->curve, (struct mmpde_place){cell, 1});
        if (i == cells - 1 || height_of(peak, end) < low) {
            if (best.value >= high) {
                found->list[found->count++] =
                    (struct mmpde_site){mmpde_line_x(measures, best.place), {NAN, NAN}, width};
            }
            best.value = -INFINITY;
        }
    }
}

static int nearest_to(const struct mmpde_sites *sites, const struct mmpde_measures *measures,
                      double x) {
    int nearest = -1;
    double least = INFINITY;
    for (int i = 0; i < sites->count; i++) {
        const double distance = fabs(offset_between(measures, sites->list[i].x, x));
        nearest = distance < least ? i : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

void mmpde_sites_update(struct mmpde_sites *sites, const struct mmpde_measures *measures,
                        const struct mmpde_peak *peak, double power, bool retain) {
    struct mmpde_sites found = {0};
    bool followed[MMPDE_MAX_SITES] = {0};
    find_peaks(&found, measures, peak, power);
    for (int i = 0; i < found.count; i++) {
        struct mmpde_site *site = &found.list[i];
        const int before = nearest_to(sites, measures, site->x);
        if (before >= 0) {
            followed[before] = true;
            site->moves[0] = offset_between(measures, sites->list[before].x, site->x);
            site->moves[1] = sites->list[before].moves[0];
        }
    }
    for (int i = 0; retain && i < sites->count && found.count < MMPDE_MAX_SITES; i++) {
        if (!followed[i]) {
            found.list[found.count++] = sites->list[i];
        }
    }
    *sites = found;
}

struct limit {
    double x;
    double doubt; /* two limits nearer than their doubts are one */
};

static struct limit limit_of(const struct mmpde_site *site, const struct mmpde_measures *measures,
                             double tol) {
    const double ratio = site->moves[0] / site->moves[1];
    const double to_go = ratio > 0 && ratio < 0.85 ? site->moves[0] * ratio / (1 - ratio) : 0;
    double ends[2];
    mmpde_line_ends(measures, ends);
    const double length = ends[MMPDE_RIGHT] - ends[MMPDE_LEFT];
    if (isnan(site->width)) { /* the whole domain takes part */
        return (struct limit){ends[MMPDE_LEFT] + length / 2, 0};
    }
    const double width = site->width < 0.02 * length ? site->width : 0;
    struct limit limit = {mmpde_line_wrap(measures, site->x + to_go), width + 0.3 * fabs(to_go)};
    if (measures->period > 0) {
        const bool on_seam =
            fabs(offset_between(measures, ends[MMPDE_LEFT], limit.x)) < fmin(tol, 1e-4) * length;
        limit.x = on_seam ? ends[MMPDE_LEFT] : limit.x;
    } else if (limit.x - ends[MMPDE_LEFT] <= limit.doubt) {
        limit.x = ends[MMPDE_LEFT];
    } else if (ends[MMPDE_RIGHT] - limit.x <= limit.doubt) {
        limit.x = ends[MMPDE_RIGHT];
    }
    return limit;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int mmpde_sites_limits(const struct mmpde_sites *sites, const struct mmpde_measures *measures,
                       double tol, double positions[MMPDE_MAX_SITES]) {
    double doubts[MMPDE_MAX_SITES];
    int count = 0;
    for (int i = 0; i < sites->count; i++) {
        const struct limit limit = limit_of(&sites->list[i], measures, tol);
        int same = 0;
        while (same < count && fabs(offset_between(measures, positions[same], limit.x)) >
                                   doubts[same] + limit.doubt) {
            same++;
        }
        if (same == count) {
            positions[count] = limit.x;
            doubts[count++] = limit.doubt;
        } else if (limit.doubt > doubts[same] / 2 && limit.doubt < 2 * doubts[same]) {
            positions[same] += offset_between(measures, positions[same], limit.x) / 2;
        }
    }
    qsort(positions, (size_t)count, sizeof *positions, ascending);
    return count;
}

void mmpde_sites_archive(struct mmpde_sites *sites, const struct mmpde_archive *archive) {
    mmpde_archive_int(archive, &sites->count, 0, MMPDE_MAX_SITES);
    for (int i = 0; i < sites->count; i++) {
        mmpde_archive_double(archive, &sites->list[i].x);
        mmpde_archive_doubles(archive, sites->list[i].moves, 2);
        mmpde_archive_double(archive, &sites->list[i].width);
    }
}
