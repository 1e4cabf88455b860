/* Three marks fix a power law. With the level rising by d from age a to now and by R d from age
 * k a to now, y = log(1 + a/time_left) solves
 *
 *     log(1 + k (exp(y) - 1)) = R y,
 *
 * which has a positive root only where growth accelerates (k > R); then the power is d/y. */
#include "driver/trace.h"

#include <math.h>

/* A fit takes two stretches, in each of which the level rises at least this much. */
static const double least_rise = 0.5;
static const double least_power = 0.015;
static const double greatest_power = 250;
static const double unknown_misfit = 0.5;

static double *column_of(const struct mmpde_trace *trace, int column) {
    return trace->levels + (ptrdiff_t)column * MMPDE_TRACE_LENGTH;
}

bool mmpde_trace_init(struct mmpde_trace *trace, int columns, struct mmpde_pool *pool) {
    trace->columns = columns;
    trace->count = 0;
    trace->levels = mmpde_pool_take(pool, columns, MMPDE_TRACE_LENGTH * sizeof(double));
    return trace->levels;
}

/* Keeps the newest marks whose ages differ by a tenth, in at most three quarters of the room. */
static void thin(struct mmpde_trace *trace) {
    int kept[MMPDE_TRACE_LENGTH];
    int count = 0;
    for (int i = trace->count - 1; i >= 0 && 4 * count < 3 * MMPDE_TRACE_LENGTH; i--) {
        if (count == 0 || i == 0 || trace->ages[i - 1] > 1.2 * trace->ages[kept[count - 1]]) {
            kept[count++] = i;
        }
    }
    for (int column = -1; column < trace->columns; column++) {
        double *values = column < 0 ? trace->ages : column_of(trace, column);
        for (int i = 0; i < count; i++) {
            values[i] = values[kept[count - 1 - i]];
        }
    }
    trace->count = count;
}

void mmpde_trace_add(struct mmpde_trace *trace, double elapsed, const double *levels) {
    if (trace->count == MMPDE_TRACE_LENGTH) {
        thin(trace);
    }
    const int count = trace->count++;
    for (int i = 0; i < count; i++) {
        trace->ages[i] += elapsed;
    }
    trace->ages[count] = 0;
    for (int column = 0; column < trace->columns; column++) {
        column_of(trace, column)[count] = levels[column];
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
static bool has_stalled(const struct mmpde_trace *trace, const double *levels,
                        struct mmpde_power_law law) {
    const int now = trace->count - 1;
    int recent = now;
    while (recent > 0 && trace->ages[recent] < 0.1 * law.time_left) {
        recent--;
    }
    return levels[now] - levels[recent] <
           0.2 * law.power * log1p(trace->ages[recent] / law.time_left);
}

static struct mmpde_power_law law_over(const struct mmpde_trace *trace, const double *levels,
                                       double rise) {
    const struct mmpde_power_law none = {INFINITY, NAN, INFINITY};
    const double *ages = trace->ages;
    const int now = trace->count - 1;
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
        has_stalled(trace, levels, law)) {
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

struct mmpde_power_law mmpde_trace_law(const struct mmpde_trace *trace, int column) {
    const double *levels = column_of(trace, column);
    const struct mmpde_power_law law = law_over(trace, levels, least_rise);
    if (!(law.power > 1.5)) {
        return law;
    }
    /* So high a power leaves time_left nearly unchanged over those stretches: take longer ones. */
    const struct mmpde_power_law longer = law_over(trace, levels, least_rise * law.power);
    if (isfinite(longer.time_left) && longer.misfit < unknown_misfit) {
        return longer;
    }
    return (struct mmpde_power_law){law.time_left, law.power,
                                    fmin(law.misfit * law.power, unknown_misfit)};
}

double mmpde_trace_steep_time_left(const struct mmpde_trace *trace, int column) {
    double logs[MMPDE_TRACE_LENGTH] = {0};
    for (int i = 0; i < trace->count; i++) {
        logs[i] = log(column_of(trace, column)[i]);
    }
    const struct mmpde_power_law law = law_over(trace, logs, least_rise);
    return law.misfit < 0.1 && law.power < 10 ? law.time_left : INFINITY;
}

int mmpde_trace_held(const struct mmpde_trace *trace, int column, double time_left, double factor,
                     int most) {
    const double *levels = column_of(trace, column);
    const double least = least_power * log(factor);
    int i = trace->count - 1;
    double later = levels[i];
    double later_rise = NAN;
    double reach = time_left;
    for (int held = 0; held < most; held++) {
        reach *= factor;
        while (i >= 0 && time_left + trace->ages[i] < reach) {
            i--;
        }
        if (i < 0 || i == trace->count - 1) {
            return held;
        }
        const double inner = time_left + trace->ages[i + 1];
        const double share = log(reach / inner) / log((time_left + trace->ages[i]) / inner);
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

double mmpde_trace_rate(const struct mmpde_trace *trace, int column, double time_left,
                        double decades) {
    const double *levels = column_of(trace, column);
    const int now = trace->count - 1;
    double total = 0;
    double mean_x = 0;
    double mean_y = 0;
    double xx = 0;
    double xy = 0;
    double x = 0;
    for (int i = now - 1; i >= 0 && x < decades * log(10); i--) {
        /* Each mark counts for the stretch that it stands for, as they are unevenly spaced. */
        const double weight = log1p(trace->ages[i] / time_left) - x;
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

void mmpde_trace_archive(struct mmpde_trace *trace, const struct mmpde_archive *archive) {
    mmpde_archive_int(archive, &trace->count, 1, MMPDE_TRACE_LENGTH);
    mmpde_archive_doubles(archive, trace->ages, trace->count);
    for (int column = 0; column < trace->columns; column++) {
        mmpde_archive_doubles(archive, column_of(trace, column), trace->count);
    }
}
