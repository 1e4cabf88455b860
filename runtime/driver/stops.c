/* Where a condition is near zero, the step is sampled inside too, so that one which holds only
 * briefly is not stepped over. The moment is found by bisection, and the run ends on the side where
 * the condition holds. */
#include "driver/stops.h"

#include <math.h>

enum { SAMPLES_IN_A_STEP = 8, MOST_BISECTIONS = 200 };

static const double root_tol = 1e-13;

bool mmpde_stops_init(struct mmpde_stops *stops, struct mmpde_measures *measures,
                      struct mmpde_pool *pool) {
    const struct mmpde_function *function = &measures->model->stops;
    const int count = function->output_count;
    *stops = (struct mmpde_stops){measures,
                                  mmpde_measures_formula(measures, function),
                                  count,
                                  mmpde_pool_doubles(pool, count),
                                  mmpde_pool_doubles(pool, count),
                                  -1};
    return stops->formula && !pool->failed;
}

/* Of the solution shown; -1 where none holds. */
static int first_holding(struct mmpde_stops *stops) {
    const double *values = mmpde_measures_uniform(stops->measures, stops->formula);
    for (int i = 0; i < stops->count; i++) {
        if (values[i] > 0) {
            return i;
        }
    }
    return -1;
}

void mmpde_stops_begin(struct mmpde_stops *stops) {
    const double *values = mmpde_measures_uniform(stops->measures, stops->formula);
    for (int i = 0; i < stops->count; i++) {
        stops->earlier[i] = stops->before[i] = values[i];
    }
    stops->met = first_holding(stops);
}

/* It is within two steps' change of zero. */
bool mmpde_stop_is_near(double earlier, double before, double now) {
    return now > 0 || fmax(before, now) + 2 * fmax(fabs(before - earlier), fabs(now - before)) > 0;
}

static bool holds_at(struct mmpde_stops *stops, const struct mmpde_method *method, void *state,
                     double fraction) {
    mmpde_measures_show(stops->measures, method->solution(state, fraction));
    stops->met = first_holding(stops);
    return stops->met >= 0;
}

double mmpde_stops_locate(struct mmpde_stops *stops, const struct mmpde_method *method,
                          void *state) {
    const double *now = mmpde_measures_uniform(stops->measures, stops->formula);
    bool near = false;
    for (int i = 0; i < stops->count; i++) {
        near |= mmpde_stop_is_near(stops->earlier[i], stops->before[i], now[i]);
        stops->earlier[i] = stops->before[i];
        stops->before[i] = now[i];
    }
    int sample = 1;
    while (near && sample <= SAMPLES_IN_A_STEP &&
           !holds_at(stops, method, state, (double)sample / SAMPLES_IN_A_STEP)) {
        sample++;
    }
    if (stops->met < 0) {
        return 1;
    }
    double low = (sample - 1.0) / SAMPLES_IN_A_STEP, high = (double)sample / SAMPLES_IN_A_STEP;
    for (int i = 0; i < MOST_BISECTIONS && high - low > root_tol * high; i++) {
        const double middle = (low + high) / 2;
        *(holds_at(stops, method, state, middle) ? &high : &low) = middle;
    }
    holds_at(stops, method, state, high);
    return high;
}
