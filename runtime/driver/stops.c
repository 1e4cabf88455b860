/* A condition that is near zero, for its pace, is also tried inside the step, so that one which
 * holds only briefly is not stepped over. Its root is closed in on by the Illinois method, and the
 * run ends on the side where it holds. */
#include "driver/stops.h"

#include <math.h>

enum { TRIES_INSIDE = 8 };

struct search {
    struct mmpde_stops *stops;
    const struct mmpde_method *method;
    void *state;
    double shown; /* the fraction */
};

bool mmpde_stops_init(struct mmpde_stops *stops, struct mmpde_measures *measures,
                      struct mmpde_pool *pool) {
    const int count = measures->model->stops.output_count;
    *stops = (struct mmpde_stops){measures,
                                  mmpde_measures_formula(measures, &measures->model->stops),
                                  count,
                                  mmpde_pool_doubles(pool, count),
                                  mmpde_pool_doubles(pool, count),
                                  mmpde_pool_doubles(pool, count),
                                  -1};
    return stops->formula && !pool->failed;
}

static void take_values(struct mmpde_stops *stops) {
    const double *values = mmpde_measures_uniform(stops->measures, stops->formula);
    for (int i = 0; i < stops->count; i++) {
        stops->pace[i] = fabs(stops->now[i] - stops->before[i]);
        stops->before[i] = stops->now[i];
        stops->now[i] = values[i];
    }
}

void mmpde_stops_begin(struct mmpde_stops *stops) {
    take_values(stops);
    for (int i = stops->count - 1; i >= 0; i--) {
        stops->before[i] = stops->now[i];
        stops->met = stops->now[i] > 0 ? i : stops->met;
    }
}

static void show(struct search *search, double fraction) {
    if (fraction != search->shown) {
        mmpde_measures_show(search->stops->measures,
                            search->method->solution(search->state, fraction));
        search->shown = fraction;
    }
}

static double value_at(struct search *search, int stop, double fraction) {
    show(search, fraction);
    return mmpde_measures_uniform(search->stops->measures, search->stops->formula)[stop];
}

struct bracket {
    double low, below, high, above; /* two fractions, each with its value */
};

static double root_of(struct search *search, int stop, struct bracket b) {
    int last_side = 0;
    for (int iteration = 0; iteration < 100 && b.high - b.low > 1e-13 * b.high; iteration++) {
        const double share = b.below / (b.below - b.above);
        const bool trusted = share >= 0 && share <= 1 && (iteration < 12 || iteration % 2);
        const double fraction =
            b.low + (trusted ? fmin(fmax(share, 1e-4), 1 - 1e-4) : 0.5) * (b.high - b.low);
        const double value = value_at(search, stop, fraction);
        if (value > 0) {
            b = (struct bracket){b.low, last_side > 0 ? b.below / 2 : b.below, fraction, value};
        } else {
            b = (struct bracket){fraction, value, b.high, last_side < 0 ? b.above / 2 : b.above};
        }
        last_side = value > 0 ? 1 : -1;
    }
    return b.high;
}

/* Infinite where the condition does not come to hold. */
static double first_moment(struct search *search, int stop) {
    const double before = search->stops->before[stop];
    const double now = search->stops->now[stop];
    const double pace = fmax(search->stops->pace[stop], fabs(now - before));
    const bool near = now > 0 || fmax(before, now) + 2 * pace > 0;
    struct bracket bracket = {0, before, 0, 0};
    for (int i = 1; near && i <= TRIES_INSIDE; i++) {
        bracket.high = (double)i / TRIES_INSIDE;
        bracket.above = i == TRIES_INSIDE ? now : value_at(search, stop, bracket.high);
        if (bracket.above > 0) {
            return root_of(search, stop, bracket);
        }
        bracket.low = bracket.high;
        bracket.below = bracket.above;
    }
    return INFINITY;
}

double mmpde_stops_locate(struct mmpde_stops *stops, const struct mmpde_method *method,
                          void *state) {
    struct search search = {stops, method, state, 1};
    double first = INFINITY;
    take_values(stops);
    for (int i = 0; i < stops->count; i++) {
        const double moment = first_moment(&search, i);
        stops->met = moment < first ? i : stops->met;
        first = fmin(first, moment);
    }
    show(&search, fmin(first, 1));
    return search.shown;
}

void mmpde_stops_archive(struct mmpde_stops *stops, const struct mmpde_archive *archive) {
    mmpde_archive_doubles(archive, stops->before, stops->count);
    mmpde_archive_doubles(archive, stops->now, stops->count);
    mmpde_archive_int(archive, &stops->met, -1, stops->count - 1);
}
