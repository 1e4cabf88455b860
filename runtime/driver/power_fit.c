/* Three samples fix a power law. With the level rising by d from age a to now and by R d from age
 * k a to now, y = log(1 + a/time_left) solves
 *
 *     log(1 + k (exp(y) - 1)) = R y,
 *
 * which has a positive root only where growth accelerates (k > R); then the power is d/y. A fourth,
 * older sample measures the misfit. */
#include "driver/power_fit.h"

#include <math.h>

enum { MOST_NEWTON_STEPS = 60 };

static const double newton_tol = 1e-4;
static const double least_rise = 0.5;     /* of the level in a stretch: well above its noise */
static const double deepest_dip = 0.05;   /* of that rise, between two samples of a rising level */
static const double least_power = 0.015;  /* a lower one is that of a level that has settled */
static const double greatest_power = 250; /* a higher one is that of exponential growth */
static const double high_power = 1.5; /* above it, a stretch takes under a third of the time left */
static const double unknown_misfit = 0.5; /* with no fourth sample, or one that is far off */
static const double steady_power = 0.3;   /* the change allowed between stretches: logs drift */
static const double recent_share = 0.1;   /* of the time left: the recent past */
static const double least_pace = 0.2;     /* of the law's, over that time */
static const double earlier_ratio = 4;    /* of times left, between two fits that are compared */
static const double steep_misfit = 0.1, steep_power = 10; /* the most that mmpde_fit_steep takes */

static const struct mmpde_fit no_fit = {INFINITY, NAN, INFINITY};

/* The latest sample that is lower than `from` by `rise`; -1 where the level has not risen
 * steadily since. One step's jump, as at a new mesh, is not a stretch. */
static int stretch_before(const double *levels, int from, double rise) {
    for (int i = from - 1; i >= 0 && levels[i] <= levels[i + 1] + deepest_dip * rise; i--) {
        if (i <= from - 2 && levels[i] <= levels[from] - rise) {
            return i;
        }
    }
    return -1;
}

/* The root y. The left side less the right is concave, so Newton's method closes in from above. */
static double solve_for_y(double k, double ratio) {
    const double ceiling = log(k) / (ratio - 1);
    double y = fmin(2 * log((k - 1) / (ratio - 1)) / ratio, ceiling);
    double step = INFINITY;
    for (int i = 0; i < MOST_NEWTON_STEPS && fabs(step) > newton_tol * y; i++) {
        const double grown = k * expm1(y);
        const double slope = (grown + k) / (1 + grown) - ratio;
        step = slope < 0 ? (log1p(grown) - ratio * y) / slope : y - ceiling;
        y -= step;
    }
    return y;
}

/* Growth that has saturated still fits a law through its earlier samples. So over the recent past
 * the level must have kept a fair share of the pace that the law asks. */
static bool has_stalled(struct mmpde_samples samples, struct mmpde_fit fit) {
    const int now = samples.count - 1;
    int recent = now;
    while (recent > 0 && samples.ages[recent] < recent_share * fit.time_left) {
        recent--;
    }
    const double asked = fit.power * log1p(samples.ages[recent] / fit.time_left);
    return samples.levels[now] - samples.levels[recent] < least_pace * asked;
}

static struct mmpde_fit fit_over(struct mmpde_samples samples, double stretch) {
    const double *ages = samples.ages, *levels = samples.levels;
    const int now = samples.count - 1;
    const int near = stretch_before(levels, now, stretch);
    const int far = stretch_before(levels, near, stretch);
    if (far < 0) {
        return no_fit;
    }
    const double k = ages[far] / ages[near];
    const double rise = levels[now] - levels[near];
    const double ratio = (levels[now] - levels[far]) / rise;
    const double y = k > ratio ? solve_for_y(k, ratio) : NAN;
    struct mmpde_fit fit = {ages[near] / expm1(y), rise / y, unknown_misfit};
    if (!(fit.time_left > 0 && fit.power < greatest_power) || has_stalled(samples, fit)) {
        return no_fit;
    }
    const int fourth = stretch_before(levels, far, stretch);
    if (fourth >= 0) {
        const double span = log((fit.time_left + ages[fourth]) / (fit.time_left + ages[far]));
        const double power = (levels[far] - levels[fourth]) / span;
        fit.misfit = fmin(fabs(power / fit.power - 1), unknown_misfit);
    }
    return fit;
}

bool mmpde_fit_is_confirmed(struct mmpde_fit fit) {
    return fit.misfit < unknown_misfit;
}

/* At a high power the time left hardly changes over those stretches, so longer ones are tried. */
struct mmpde_fit mmpde_fit_power(struct mmpde_samples samples) {
    const struct mmpde_fit fit = fit_over(samples, least_rise);
    const struct mmpde_fit longer =
        fit.power > high_power ? fit_over(samples, least_rise * fit.power) : no_fit;
    return mmpde_fit_is_confirmed(longer) ? longer : fit;
}

struct mmpde_fit mmpde_fit_earlier(struct mmpde_samples samples, double time_left) {
    int then = samples.count - 1;
    while (then > 0 && time_left + samples.ages[then] < earlier_ratio * time_left) {
        then--;
    }
    double ages[MMPDE_SERIES_LENGTH];
    for (int i = 0; i <= then; i++) {
        ages[i] = samples.ages[i] - samples.ages[then];
    }
    struct mmpde_fit fit = mmpde_fit_power((struct mmpde_samples){then + 1, ages, samples.levels});
    fit.time_left -= samples.ages[then];
    return fit;
}

double mmpde_fit_steep(struct mmpde_samples samples) {
    double logs[MMPDE_SERIES_LENGTH] = {0};
    for (int i = 0; i < samples.count; i++) {
        logs[i] = log(samples.levels[i]);
    }
    const struct mmpde_fit fit =
        mmpde_fit_power((struct mmpde_samples){samples.count, samples.ages, logs});
    return fit.misfit < steep_misfit && fit.power < steep_power ? fit.time_left : INFINITY;
}

/* The level is interpolated in log(time left), but not across a gap of over a decade, where that
 * would make up a power law. */
bool mmpde_power_has_held(struct mmpde_samples samples, double time_left, double factor,
                          int stretches) {
    const double *ages = samples.ages, *levels = samples.levels, span = log(factor);
    int i = samples.count - 1;
    double reach = time_left, later_level = levels[i], later_power = NAN;
    for (int stretch = 0; stretch < stretches; stretch++) {
        reach *= factor;
        while (i >= 0 && time_left + ages[i] < reach) {
            i--;
        }
        if (i < 0 || i == samples.count - 1 ||
            time_left + ages[i] > 10 * (time_left + ages[i + 1])) {
            return false;
        }
        const double inner = time_left + ages[i + 1], outer = time_left + ages[i];
        const double share = log(reach / inner) / log(outer / inner);
        const double level = levels[i + 1] + share * (levels[i] - levels[i + 1]);
        const double power = (later_level - level) / span;
        if (!(power > least_power) ||
            fabs(power - later_power) > steady_power * fmin(power, later_power)) {
            return false;
        }
        later_level = level;
        later_power = power;
    }
    return true;
}

/* Samples are unevenly spaced, so each is weighted by the stretch of x that it stands for. */
double mmpde_fit_rate(struct mmpde_samples samples, double time_left, double decades) {
    const int now = samples.count - 1;
    double x = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0; /* the weights sum to x */
    int count = 0;
    for (int i = now - 1; i >= 0 && x < decades * log(10); i--) {
        const double weight = log1p(samples.ages[i] / time_left) - x;
        const double y = samples.levels[i] - samples.levels[now];
        if (weight > 0 && !isnan(y)) {
            count++;
            x += weight;
            sum_x += weight * x;
            sum_y += weight * y;
            sum_xx += weight * x * x;
            sum_xy += weight * x * y;
        }
    }
    return count < 2 ? NAN : (x * sum_xy - sum_x * sum_y) / (x * sum_xx - sum_x * sum_x);
}
