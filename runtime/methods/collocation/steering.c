/* The mesh equation has to keep a good mesh good for as long as it can.
 *
 * Away from singularities the monitor is the fields' slopes, which locks the cells on to a front.
 * Near one it is the monitor derived from the scaling, if that is what grows. Either is raised to
 * the power that makes it go as 1/(the peak's width), which is measured as the run goes: then each
 * octave of a self-similar tail holds the same share of it, and all contract together. */
#include "methods/collocation/steering.h"

#include <math.h>

#include "mesh/relaxation.h"
#include "methods/collocation/clock.h"
#include "methods/collocation/monitor.h"
#include "methods/collocation/pattern.h"
#include "methods/collocation/tail.h"

/* The integral of the monitor's floor, over that of its peak. */
static const double PEAK_BACKGROUND = 0.5, FRONT_BACKGROUND = 0.02;
/* The smoothing. A front needs graded cells to travel with, but they hold back a narrowing peak;
 * a peak in the slope may well both travel and narrow. */
static const double FRONT_GAMMA = 1, PEAK_GAMMA = 0.15, SLOPE_GAMMA = 0.5;
/* The relaxation time, over the time in which the solution changes. Waves have ripples to ignore.
 */
static const double LAG = 0.02, WAVE_LAG = 1;
/* The least change within a cell that the mesh follows, in units of the spatial tolerance,
 * and at most as a share of the field. */
static const double RIPPLES = 1000, LARGEST_RIPPLE = 2e-3;
static const double CLASSIC_FLOOR = 0.3;
static const double TINY = 1e-290;

static double largest(const double *values, int count) {
    double found = 0;
    for (int i = 0; i < count; i++) {
        found = fmax(found, fabs(values[i]));
    }
    return found;
}

/* The power of the monitor's height by which its width is shrinking at this instant. */
static double narrowing_power(struct mmpde_collocation *run, struct mmpde_peak now) {
    struct mmpde_system *system = run->system;
    const double instant = 1e-4;
    const double step = instant * run->course.time_left / system->clock.g;
    if (!isfinite(step)) {
        return 1;
    }
    mmpde_system_look_ahead(system, step);
    const struct mmpde_peak next = mmpde_monitor_peak(system);
    mmpde_system_look_ahead(system, 0);
    const double rise = log(next.height / now.height);
    const double power = -log(next.width / now.width) / rise;
    return rise > 0.05 * instant ? fmax(0.05, fmin(power, 1)) : 1;
}

static bool wants_kernel(struct mmpde_collocation *run) {
    const struct mmpde_model *model = run->task->model;
    struct mmpde_system *system = run->system;
    if (model->monitor_choice != MMPDE_CHOICE_DERIVED) {
        return model->monitor_choice == MMPDE_CHOICE_USER;
    }
    mmpde_call_values(&system->monitor, system->gauss.count);
    const double top = largest(system->monitor.values[0], system->gauss.count);
    run->course.least_monitor = fmin(run->course.least_monitor, top);
    if (!(top > 0 && top < INFINITY) || run->scheme.classic || run->scheme.own_tau) {
        return top > 0 && top < INFINITY;
    }
    /* It must be what grows, and no front may be far narrower than its peak. */
    system->steering.by_kernel = true;
    system->steering.gain = 1;
    const double *widths = system->y + system->spline.widths;
    return run->levels.closing && top > 2 * run->course.least_monitor &&
           widths[mmpde_system_narrowest(system)] > 1e-2 * mmpde_monitor_peak(system).width;
}

void mmpde_steering_size_fields(struct mmpde_collocation *run) {
    for (int f = 0; f < run->scheme.fields; f++) {
        const struct mmpde_level *level = &run->levels.unknowns[f];
        const double range = level->now * fmax(1e-2, fmin(level->variation, 1));
        run->system->steering.field_gains[f] = range > 0 ? 1 / range : 0;
    }
}

/* The mesh should not follow slopes that may be no more than the fields' errors. */
static double ripple_slope(const struct mmpde_system *system, int cell) {
    const struct mmpde_spline *spline = &system->spline;
    double ripple = 0;
    for (int f = 0; f < system->scheme->fields; f++) {
        ripple += system->shape_sizes[f * spline->stride + cell] * system->steering.field_gains[f];
    }
    return fmin(RIPPLES * system->scheme->space_tol, LARGEST_RIPPLE) * ripple *
           (system->steering.gain / system->y[spline->widths + cell]);
}

static void choose_monitor(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    struct mmpde_steering *steering = &system->steering;
    const struct mmpde_settings *settings = &run->task->settings;
    const double length = system->spline.x[system->spline.cells] - system->spline.x[0];
    steering->by_kernel = wants_kernel(run);
    mmpde_steering_size_fields(run);
    steering->gain = 1;
    const struct mmpde_peak peak = mmpde_monitor_peak(system);
    const bool shaped = peak.height * (steering->by_kernel ? 1 : length) > !steering->by_kernel;
    const bool literal = run->scheme.classic || run->scheme.own_tau || !isnan(settings->floor);
    const double power =
        shaped && !literal && mmpde_steering_is_focused(run) ? narrowing_power(run, peak) : 1;
    steering->power = fabs(power - 0.5) < 0.02 ? 0.5 : power;
    steering->gain = shaped ? 1 / peak.height : steering->by_kernel ? 1 : length;
    double offset = steering->by_kernel && shaped ? 0 : steering->gain / length;
    if (literal) {
        steering->floor = mmpde_setting_or(settings->floor, CLASSIC_FLOOR);
    } else {
        const double background =
            (mmpde_steering_is_focused(run) ? PEAK_BACKGROUND : FRONT_BACKGROUND) * peak.width /
            length;
        offset = shaped ? pow(background, 1 / steering->power) : 1;
    }
    for (int j = 0; j < system->spline.cells; j++) {
        steering->offsets[j] =
            fmax(fmax(offset, TINY), literal || steering->by_kernel ? 0 : ripple_slope(system, j));
    }
    /* The smoothing of Soheili and Stockie (7) lets widths differ by (gamma + 1)/gamma. */
    const double gamma =
        mmpde_setting_or(settings->gamma, settings->smoothing > 0                      ? 2
                                          : literal || !mmpde_steering_is_focused(run) ? FRONT_GAMMA
                                          : steering->by_kernel                        ? PEAK_GAMMA
                                                                : SLOPE_GAMMA);
    system->mover.sigma = settings->smoothing == 0 ? 0 : gamma * (gamma + 1);
}

bool mmpde_steering_choose(struct mmpde_collocation *run, double g) {
    struct mmpde_system *system = run->system;
    const bool moving = system->moving;
    system->moving = false;
    system->clock = (struct mmpde_clock){
        .calm = 1 / g, .origin = run->course.t, .latest = system->clock.latest};
    if (!mmpde_system_evaluate(system, 0, system->y, system->yp)) {
        return false;
    }
    choose_monitor(run);
    system->steering.drift = moving && run->scheme.may_drift ? mmpde_pattern_speed(system) : 0;
    mmpde_clock_choose(run);
    const bool defined = mmpde_system_evaluate(system, 0, system->y, system->yp);
    system->moving = moving;
    for (int i = 0; i < system->spline.size; i++) {
        system->yp[i] *= system->clock.g / g;
    }
    system->yp[system->spline.time] = run->first_g = system->clock.g;
    system->clock.pace = run->course.step / system->clock.g / run->scheme.step_size;
    return defined;
}

void mmpde_steering_balance(struct mmpde_collocation *run, bool instant) {
    struct mmpde_system *system = run->system;
    const double *widths = system->y + system->spline.widths;
    if (!system->moving) {
        return;
    }
    const double widest = system->mover.mmpde == 4
                              ? 1
                              : fmin(largest(widths, system->spline.cells), mmpde_tail_reach(run));
    system->steering.relaxation =
        run->scheme.own_tau ? NAN
        : instant && !run->scheme.classic
            ? 0
            : (run->scheme.wavy && !run->levels.closing ? WAVE_LAG : LAG) * system->clock.pace /
                  widest;
    /* The user's lag depends on the mean of m, which the first round settles. */
    for (int round = 0; !run->scheme.classic && round < 1 + isnan(system->steering.relaxation);
         round++) {
        mmpde_system_evaluate(system, 0, system->y, system->yp);
        mmpde_mover_balance(&system->mover, widths, system->yp + system->spline.widths);
    }
}
