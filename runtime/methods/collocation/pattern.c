/* A moving mesh costs about three times as much for each step as a still one, and repays that
 * only where something narrow travels far. */
#include "methods/collocation/pattern.h"

#include <math.h>

#include "methods/collocation/clock.h"
#include "methods/collocation/steering.h"

/* The widths, as shares of the domain, of features worth following. A moving mesh sets waves
 * ringing. */
static const double NARROW = 0.08, NARROW_WAVE = 0.003;
static const double LONG_TRAVEL = 8; /* in widths of the feature */

/* Integrals over the domain of the fields' squares and products, each field over its size. */
struct pattern {
    double slope_slope, slope_rate, rate_rate; /* of u_x and g u_t */
    double slope_fourth;
    double length;
};

static struct pattern measure_pattern(const struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    struct pattern sums = {.length = spline->x[spline->cells] - spline->x[0]};
    for (int f = 0; f < system->scheme->fields; f++) {
        const struct mmpde_jet *jet = &system->gauss.jets[f];
        const double gain = system->steering.field_gains[f];
        for (int i = 0; jet->rates[0] && i < system->gauss.count; i++) {
            const double slope = gain * jet->values[1][i];
            const double rate = gain * jet->rates[0][i] * system->clock.g;
            const double weight = system->scheme->weights[i / spline->cells] *
                                  system->y[spline->widths + i % spline->cells];
            sums.slope_slope += weight * slope * slope;
            sums.slope_rate += weight * slope * rate;
            sums.rate_rate += weight * rate * rate;
            sums.slope_fourth += weight * slope * slope * slope * slope;
        }
    }
    return sums;
}

double mmpde_pattern_speed(const struct mmpde_system *system) {
    const struct pattern sums = measure_pattern(system);
    return -sums.slope_rate / (sums.slope_slope + 0.1 / sums.length) / system->clock.g;
}

bool mmpde_pattern_wants_motion(struct mmpde_collocation *run) {
    const struct mmpde_gauss_scheme *scheme = &run->scheme;
    struct mmpde_system *system = run->system;
    const struct mmpde_settings *settings = &run->task->settings;
    const bool steered = scheme->classic || run->scheme.own_tau || !isnan(settings->floor) ||
                         settings->mmpde == 4 || scheme->model->monitor_choice == MMPDE_CHOICE_USER;
    if (!scheme->may_move || scheme->ends_move || steered || mmpde_has_edge(scheme) ||
        run->levels.closing) {
        return scheme->may_move;
    }
    /* Otherwise it takes a narrow feature, that keeps its shape over a long way.
     */
    mmpde_steering_size_fields(run);
    const struct pattern sums = measure_pattern(system);
    const double width = sums.slope_slope * sums.slope_slope / sums.slope_fourth;
    const double speed = sqrt(sums.rate_rate / sums.slope_slope);
    const double instant = 1e-3 * width / speed;
    if (!(instant > 0 && instant < INFINITY)) {
        return false;
    }
    mmpde_system_look_ahead(system, instant);
    const double reshaping =
        fabs(log(measure_pattern(system).slope_slope / sums.slope_slope)) / instant;
    mmpde_system_look_ahead(system, 0);
    const double travel = speed / (system->clock.g * mmpde_clock_calm_rate(run) + reshaping);
    const bool rigid = scheme->may_drift &&
                       sums.slope_rate * sums.slope_rate > 0.99 * sums.slope_slope * sums.rate_rate;
    const double narrow = (scheme->wavy ? NARROW_WAVE : NARROW) * (system->moving ? 2 : 1);
    return !scheme->sharp_terms && (rigid || width < narrow * sums.length) &&
           travel > LONG_TRAVEL * width;
}
