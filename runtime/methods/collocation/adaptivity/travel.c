/* Everything follows from a few integrals of u_x and u_t, summed over the fields with each divided
 * by its size. The steep parts have the width (integral of u_x^2)^2/(integral of u_x^4), and a
 * speed that is the ratio of the norms of u_t and u_x. */
#include "methods/collocation/adaptivity/travel.h"

#include "methods/collocation/system/residual.h"

/* A flat solution has no speed: this over the length is added to the integral of u_x^2. */
static const double FLATNESS = 0.1;
/* The change of shape is a difference, over this share of the time in which a feature passes. */
static const double INSTANT = 1e-3;

/* Rates are taken in Sundman time. */
struct slope_integrals {
    double slope_slope, slope_rate, rate_rate, slope_fourth;
};

static struct slope_integrals integrate(const struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    struct slope_integrals sums = {0};
    for (int f = 0; f < system->scheme->fields; f++) {
        const struct mmpde_jet *jet = &system->gauss.jets[f];
        const double gain = system->monitor.field_gains[f];
        for (int i = 0; jet->rates[0] && i < system->gauss.count; i++) {
            const double slope = gain * jet->values[1][i];
            const double rate = gain * jet->rates[0][i] * system->g;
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

double mmpde_travel_speed(const struct mmpde_system *system) {
    const struct slope_integrals sums = integrate(system);
    return -sums.slope_rate / (sums.slope_slope + FLATNESS / mmpde_spline_length(&system->spline)) /
           system->g;
}

struct mmpde_travel mmpde_measure_travel(struct mmpde_system *system,
                                         const struct mmpde_state *state, double run_length) {
    const double length = mmpde_spline_length(&system->spline);
    const struct slope_integrals sums = integrate(system);
    const double width = sums.slope_slope * sums.slope_slope / sums.slope_fourth;
    const double speed = sqrt(sums.rate_rate / sums.slope_slope);
    const double instant = INSTANT * width / speed;
    if (!(instant > 0 && instant < INFINITY)) {
        return (struct mmpde_travel){.width = 1};
    }
    mmpde_system_look_ahead(system, state, instant);
    const double reshaping = fabs(log(integrate(system).slope_slope / sums.slope_slope)) / instant;
    mmpde_system_evaluate(system, state);
    return (struct mmpde_travel){.width = width / length,
                                 .distance = speed / (state->g / run_length + reshaping) / length,
                                 .rigidity = sums.slope_rate * sums.slope_rate /
                                             (sums.slope_slope * sums.rate_rate)};
}
