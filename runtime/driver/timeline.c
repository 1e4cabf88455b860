/* Three marks fix a power law. With the level rising by d from age a to now and by R d from age
 * k a to now, y = log(1 + a/time_left) solves
 *
 *     log(1 + k (exp(y) - 1)) = R y,
 *
 * which has a positive root only where growth accelerates (k > R); then the power is d/y. */
#include "driver/timeline.h"

#include <math.h>

/* A fit takes two stretches, in each of which the level rises at least this much. */
static const double least_rise = 0.5;
static const double least_power = 0.015;
static const double greatest_power = 250;
static const double unknown_misfit = 0.5;

static double *column_of(const struct mmpde_timeline *timeline, int column) {
    return timeline->levels + (ptrdiff_t)column * MMPDE_TIMELINE_LENGTH;
}

bool mmpde_timeline_init(struct mmpde_timeline *timeline, int columns, struct mmpde_pool *pool) {
    timeline->columns = columns;
    timeline->count = 0;
    timeline->levels = mmpde_pool_take(pool, columns, MMPDE_TIMELINE_LENGTH * sizeof(double));
    return timeline->levels;
}

/* Keeps the newest marks whose ages differ by a tenth, in at most three quarters of the room. */
static void thin(struct mmpde_timeline *timeline) {
    int kept[MMPDE_TIMELINE_LENGTH];
    int count = 0;
    for (int i = timeline->count - 1; i >= 0 && 4 * count < 3 * MMPDE_TIMELINE_LENGTH; i--) {
        if (count == 0 || i == 0 || timeline->ages[i - 1] > 1.2 * timeline->ages[kept[count - 1]]) {
            kept[count++] = i;
        }
    }
    for (int column = -1; column < timeline->columns; column++) {
        double *values = column < 0 ? timeline->ages : column_of(timeline, column);
        for (int i = 0; i < count; i++) {
            values[i] = values[kept[count - 1 - i]];
        }
    }
    timeline->count = count;
}

void mmpde_timeline_add(struct mmpde_timeline *timeline, double elapsed, const double *levels) {
    if (timeline->count == MMPDE_TIMELINE_LENGTH) {
        thin(timeline);
    }
    const int count = timeline->count++;
    for (int i = 0; i < count; i++) {
        timeline->ages[i] += elapsed;
    }
    timeline->ages[count] = 0;
    for (int column = 0; column < timeline->columns; column++) {
        column_of(timeline, column)[count] = levels[column];
    }
}

/* The latest mark, two or more before `from`, that is lower by `rise`; -1 where the level has not
 * risen steadily since there was one. */
static int mark_below(const double *levels, int from, double rise) {
    for (int i = from - 1; i >= 0 && levels[i] <= levels[i + 1] + 0.05 * rise; i--) {
        if (i <= from - 2 && levels[i] <= levels[from] - rise) {
            return i;
        }
    }
    return -1;
}

/* The left side less the right is concave, so Newton's method closes in from above. */
static double acceleration_of(double k, double ratio) {
    const double ceiling = log(k) / (ratio - 1);
    double y = fmin(2 * log((k - 1) / (ratio - 1)) / ratio, ceiling);
    for (int iteration = 0; iteration < 60; iteration++) {
        const double grown = k * expm1(y);
        const double slope = (grown + k) / (1 + grown) - ratio;
        const double step = slope < 0 ? (log1p(grown) - ratio * y) / slope : y - ceiling;
        y -= step;
        if (!(fabs(step) > 1e-4 * y)) {
            break;
        }
    }
    return y;
}

/* Growth that has saturated still fits a law through its earlier marks. */
static bool has_stalled(const struct mmpde_timeline *timeline, const double *levels,
                        struct mmpde_power_law law) {
    const int now = timeline->count - 1;
    int recent = now;
    while (recent > 0 && timeline->ages[recent] < 0.1 * law.time_left) {
        recent--;
    }
    return levels[now] - levels[recent] <
           0.2 * law.power * log1p(timeline->ages[recent] / law.time_left);
}

static struct mmpde_power_law law_over(const struct mmpde_timeline *timeline, const double *levels,
                                       double rise) {
    const struct mmpde_power_law none = {INFINITY, NAN, INFINITY};
    const double *ages = timeline->ages;
    const int now = timeline->count - 1;
    const int near = mark_below(levels, now, rise);
    const int far = mark_below(levels, near, rise);
    if (far < 0) {
        return none;
    }
    const double k = ages[far] / ages[near];
    const double ratio = (levels[now] - levels[far]) / (levels[now] - levels[near]);
    if (!(k > 1.0005 * ratio)) {
        return none;
    }
    const double y = acceleration_of(k, ratio);
    struct mmpde_power_law law = {ages[near] / expm1(y), (levels[now] - levels[near]) / y,
                                  unknown_misfit};
    if (!(law.time_left > 0 && law.power > least_power && law.power < greatest_power) ||
        has_stalled(timeline, levels, law)) {
        return none;
    }
    const int before = mark_below(levels, far, rise);
    if (before >= 0) {
        const double span = log((law.time_left + ages[before]) / (law.time_left + ages[far]));
        const double power = (levels[far] - levels[before]) / span;
        law.misfit = fmin(fabs(power / law.power - 1), unknown_misfit);
    }
    return law;
}

struct mmpde_power_law mmpde_timeline_law(const struct mmpde_timeline *timeline, int column) {
    const double *levels = column_of(timeline, column);
    const struct mmpde_power_law law = law_over(timeline, levels, least_rise);
    if (!(law.power > 1.5)) {
        return law;
    }
    /* So high a power leaves time_left nearly unchanged over those stretches: take longer ones. */
    const struct mmpde_power_law longer = law_over(timeline, levels, least_rise * law.power);
    if (isfinite(longer.time_left) && longer.misfit < unknown_misfit) {
        return longer;
    }
    return (struct mmpde_power_law){law.time_left, law.power,
                                    fmin(law.misfit * law.power, unknown_misfit)};
}

double mmpde_timeline_steep_time_left(const struct mmpde_timeline *timeline, int column) {
    double logs[MMPDE_TIMELINE_LENGTH] = {0};
    for (int i = 0; i < timeline->count; i++) {
        logs[i] = log(column_of(timeline, column)[i]);
    }
    const struct mmpde_power_law law = law_over(timeline, logs, least_rise);
    return law.misfit < 0.1 && law.power < 10 ? law.time_left : INFINITY;
}

int mmpde_timeline_held(const struct mmpde_timeline *timeline, int column, double time_left,
                        double factor, int most) {
    const double *levels = column_of(timeline, column);
    const double least = least_power * log(factor);
    int i = timeline->count - 1;
    double later = levels[i];
    double later_rise = NAN;
    double reach = time_left;
    for (int held = 0; held < most; held++) {
        reach *= factor;
        while (i >= 0 && time_left + timeline->ages[i] < reach) {
            i--;
        }
        if (i < 0 || i == timeline->count - 1) {
            return held;
        }
        const double inner = time_left + timeline->ages[i + 1];
        const double share = log(reach / inner) / log((time_left + timeline->ages[i]) / inner);
        const double level = levels[i + 1] + share * (levels[i] - levels[i + 1]);
        const double rise = later - level;
        if (!(rise > least) || fabs(rise - later_rise) > 0.3 * fmin(rise, later_rise)) {
            return held;
        }
        later = level;
        later_rise = rise;
    }
    return most;
}

double mmpde_timeline_rate(const struct mmpde_timeline *timeline, int column, double time_left,
                           double decades) {
    const double *levels = column_of(timeline, column);
    const int now = timeline->count - 1;
    double total = 0;
    double mean_x = 0;
    double mean_y = 0;
    double xx = 0;
    double xy = 0;
    double x = 0;
    for (int i = now - 1; i >= 0 && x < decades * log(10); i--) {
        /* Each mark counts for the stretch that it stands for, as they are unevenly spaced. */
        const double weight = log1p(timeline->ages[i] / time_left) - x;
        if (weight > 0) {
            const double y = levels[i] - levels[now];
            x += weight;
            total += weight;
            const double dx = x - mean_x;
            mean_x += dx * weight / total;
            mean_y += (y - mean_y) * weight / total;
            xx += weight * dx * (x - mean_x);
            xy += weight * dx * (y - mean_y);
        }
    }
    return xx > 0 ? xy / xx : NAN;
}

void mmpde_timeline_archive(struct mmpde_timeline *timeline, const struct mmpde_archive *archive) {
    mmpde_archive_int(archive, &timeline->count, 1, MMPDE_TIMELINE_LENGTH);
    mmpde_archive_doubles(archive, timeline->ages, timeline->count);
    for (int column = 0; column < timeline->columns; column++) {
        mmpde_archive_doubles(archive, column_of(timeline, column), timeline->count);
    }
}
