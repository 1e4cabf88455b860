/* The mesh equation has to keep a good mesh good for as long as it can.
 *
 * Away from singularities the monitor is the fields' slopes, which locks the cells on to a front.
 * Near one it is the monitor derived from the scaling, if that is what grows. Either is raised to
 * the power that makes it go as 1/(the peak's width), which is measured as the run goes: then each
 * octave of a self-similar tail holds the same share of it, and all contract together. */
#include "methods/collocation/steering.h"

#include <float.h>
#include <math.h>

#include "mesh/relaxation.h"
#include "methods/collocation/knob.h"
#include "methods/collocation/monitor.h"

static const double CLASSIC_FLOOR = 0.3;
static const double TINY = 1e-290;

static bool has_own_tau(const struct mmpde_settings *settings) {
    return settings->tau_adaptive || !isnan(settings->tau);
}

static double largest(const double *values, int count) {
    double found = 0;
    for (int i = 0; i < count; i++) {
        found = fmax(found, fabs(values[i]));
    }
    return found;
}

static int narrowest_cell(const struct mmpde_system *system) {
    const double *widths = system->y + system->spline.widths;
    int narrowest = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        narrowest = widths[j] < widths[narrowest] ? j : narrowest;
    }
    return narrowest;
}

static bool has_edge(const struct mmpde_gauss_scheme *scheme) {
    bool lifted = false;
    for (int f = 0; f < scheme->fields; f++) {
        lifted |= scheme->degenerate[f] == MMPDE_LIFTED;
    }
    return lifted;
}

/* Whether the mesh closes in on a singularity, rather than following fronts. */
static bool is_focused(const struct mmpde_collocation *run) {
    return run->levels.closing && (run->system->steering.by_kernel || !has_edge(&run->scheme));
}

/* Evaluates the system a little way along its rates, with g as it is now. */
static void look_ahead(struct mmpde_system *system, double step) {
    const struct mmpde_clock clock = system->clock;
    for (int i = 0; i < system->spline.size; i++) {
        system->other_y[i] = system->y[i] + step * system->yp[i];
    }
    system->clock =
        (struct mmpde_clock){.calm = 1 / clock.g, .origin = clock.origin, .latest = clock.latest};
    mmpde_system_evaluate(system, 0, step > 0 ? system->other_y : system->y, system->yp);
    system->clock = clock;
}

/* The power of the monitor's height by which its width is shrinking at this instant. */
static double narrowing_power(struct mmpde_collocation *run, struct mmpde_peak now) {
    struct mmpde_system *system = run->system;
    const double instant = 1e-4;
    const double step = instant * run->course.time_left / system->clock.g;
    if (!isfinite(step)) {
        return 1;
    }
    look_ahead(system, step);
    const struct mmpde_peak next = mmpde_monitor_peak(system);
    look_ahead(system, 0);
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
    if (!(top > 0 && top < INFINITY) || run->scheme.classic || has_own_tau(&run->task->settings)) {
        return top > 0 && top < INFINITY;
    }
    /* It must be what grows, and no front may be far narrower than its peak. */
    system->steering.by_kernel = true;
    system->steering.gain = 1;
    const double *widths = system->y + system->spline.widths;
    return run->levels.closing && top > 2 * run->course.least_monitor &&
           widths[narrowest_cell(system)] > 1e-2 * mmpde_monitor_peak(system).width;
}
static void size_fields(struct mmpde_collocation *run) {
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
    return knob("RIPPLE", 1000) * system->scheme->space_tol * ripple *
           (system->steering.gain / system->y[spline->widths + cell]);
}

static void choose_monitor(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    struct mmpde_steering *steering = &system->steering;
    const struct mmpde_settings *settings = &run->task->settings;
    const double length = system->spline.x[system->spline.cells] - system->spline.x[0];
    steering->by_kernel = wants_kernel(run);
    size_fields(run);
    steering->gain = 1;
    const struct mmpde_peak peak = mmpde_monitor_peak(system);
    const bool shaped = peak.height * (steering->by_kernel ? 1 : length) > !steering->by_kernel;
    const bool literal = run->scheme.classic || has_own_tau(settings) || !isnan(settings->floor);
    const double power = shaped && !literal && is_focused(run) ? narrowing_power(run, peak) : 1;
    steering->power = fabs(power - 0.5) < 0.02 ? 0.5 : power;
    steering->gain = shaped ? 1 / peak.height : steering->by_kernel ? 1 : length;
    double offset = steering->by_kernel && shaped ? 0 : steering->gain / length;
    if (literal) {
        steering->floor = mmpde_setting_or(settings->floor, CLASSIC_FLOOR);
    } else {
        const double background =
            (is_focused(run) ? knob("BACK", 0.5) : knob("BACK0", 0.02)) * peak.width / length;
        offset = shaped ? pow(background, 1 / steering->power) : 1;
    }
    for (int j = 0; j < system->spline.cells; j++) {
        steering->offsets[j] =
            fmax(fmax(offset, TINY), literal || steering->by_kernel ? 0 : ripple_slope(system, j));
    }
    /* The smoothing of Soheili and Stockie (7) lets widths differ by (gamma + 1)/gamma. */
    const double gamma =
        mmpde_setting_or(settings->gamma, settings->smoothing > 0       ? 2
                                          : literal || !is_focused(run) ? knob("GAMMA0", 1)
                                          : steering->by_kernel         ? knob("GAMMA", 0.15)
                                                                        : knob("GAMMA1", 0.5));
    system->mover.sigma = settings->smoothing == 0 ? 0 : gamma * (gamma + 1);
}

static bool reads_rates(const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].dt) {
            return true;
        }
    }
    return false;
}

static double calm_rate(const struct mmpde_collocation *run) {
    const struct mmpde_task *task = run->task;
    return 1 / (isfinite(task->end)
                    ? task->end - task->start
                    : run->course.time_scale + (mmpde_collocation_time(run) - task->start));
}

static void choose_clock(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const struct mmpde_model *model = run->task->model;
    struct mmpde_clock *clock = &system->clock;
    clock->calm = calm_rate(run);
    clock->urgency = 1 / run->course.time_left;
    if (model->sundman_choice == MMPDE_CHOICE_USER && !system->reduces_rates &&
        !reads_rates(&model->sundman)) {
        clock->kind = MMPDE_CLOCK_USER;
    } else if (model->monitor_choice == MMPDE_CHOICE_DERIVED && system->steering.by_kernel &&
               clock->urgency > 0 && !reads_rates(&model->monitor) && knob("MCLOCK", 1)) {
        clock->kind = MMPDE_CLOCK_MONITOR;
        mmpde_monitor_sample(system);
        clock->first_norm = mmpde_monitor_norm(system);
    }
    if (model->sundman_choice == MMPDE_CHOICE_USER && clock->kind != MMPDE_CLOCK_USER) {
        mmpde_warn(run->task->notes,
                   "The 'sundman' on line %d would depend on time derivatives, which depend on it; "
                   "the run uses its own g.",
                   model->sundman.origins[0].line);
    }
}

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

/* The speed c that makes u_t + c u_x least. */
static double pattern_speed(const struct mmpde_system *system) {
    const struct pattern sums = measure_pattern(system);
    return -sums.slope_rate / (sums.slope_slope + 0.1 / sums.length) / system->clock.g;
}

bool mmpde_steering_wants_motion(struct mmpde_collocation *run) {
    const struct mmpde_gauss_scheme *scheme = &run->scheme;
    struct mmpde_system *system = run->system;
    const struct mmpde_settings *settings = &run->task->settings;
    const bool steered = scheme->classic || has_own_tau(settings) || !isnan(settings->floor) ||
                         settings->mmpde == 4 || scheme->model->monitor_choice == MMPDE_CHOICE_USER;
    if (!scheme->may_move || scheme->ends_move || steered || has_edge(scheme) ||
        run->levels.closing) {
        return scheme->may_move;
    }
    /* Otherwise it takes a narrow feature, which keeps its shape for many of its widths of travel.
     */
    size_fields(run);
    const struct pattern sums = measure_pattern(system);
    const double width = sums.slope_slope * sums.slope_slope / sums.slope_fourth;
    const double speed = sqrt(sums.rate_rate / sums.slope_slope);
    const double instant = 1e-3 * width / speed;
    if (!(instant > 0 && instant < INFINITY)) {
        return false;
    }
    look_ahead(system, instant);
    const double reshaping =
        fabs(log(measure_pattern(system).slope_slope / sums.slope_slope)) / instant;
    look_ahead(system, 0);
    const double travel = speed / (system->clock.g * calm_rate(run) + reshaping);
    const bool rigid = scheme->may_drift &&
                       sums.slope_rate * sums.slope_rate > 0.99 * sums.slope_slope * sums.rate_rate;
    const double narrow =
        (scheme->wavy ? knob("NARROWW", 0.003) : knob("NARROW", 0.08)) * (system->moving ? 2 : 1);
    return !scheme->sharp_terms && (rigid || width < narrow * sums.length) &&
           travel > knob("TRAVEL", 8) * width;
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
    system->steering.drift =
        moving && run->scheme.may_drift ? knob("DRIFT", 1) * pattern_speed(system) : 0;
    choose_clock(run);
    const bool defined = mmpde_system_evaluate(system, 0, system->y, system->yp);
    system->moving = moving;
    for (int i = 0; i < system->spline.size; i++) {
        system->yp[i] *= system->clock.g / g;
    }
    system->yp[system->spline.time] = run->first_g = system->clock.g;
    system->clock.pace = run->course.step / system->clock.g / run->scheme.step_size;
    return defined;
}

double mmpde_steering_reach(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = system->y + spline->widths;
    const double *speeds = system->yp + spline->shifts;
    if (!is_focused(run) || run->scheme.classic || has_own_tau(&run->task->settings)) {
        return INFINITY;
    }
    const int core = narrowest_cell(system);
    /* The moving cells also take up the travel of the core, and of the ends. */
    const double travel =
        (fabs(speeds[core] - speeds[0]) + fabs(speeds[core] - speeds[spline->cells])) *
        (run->course.time_left / system->clock.g);
    return fmax(knob("REACH", 300) * widths[core], 30 * travel);
}

void mmpde_steering_hold_tail(struct mmpde_collocation *run, bool only_still) {
    struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = system->y + spline->widths;
    const double reach = system->steering.reach = mmpde_steering_reach(run);
    double *rates = system->yp + spline->widths;
    int last_free = -1;
    for (int j = 0; j < spline->cells; j++) {
        const bool still = fabs(rates[j]) < 1e-10 * reach;
        const bool held = widths[j] > reach && (still || !only_still);
        system->mover.holds[j] = held ? 1 / reach : 0;
        rates[j] = held && still ? 0 : rates[j];
        /* Two peaks do not trade cells: what lies between them stays where it is. */
        if (!held && !only_still && last_free >= 0 && last_free < j - 1) {
            const int middle = (last_free + j) / 2;
            system->steering.pinned[middle] = true;
            system->yp[spline->shifts + middle] = system->yp[spline->shifts];
        }
        last_free = held ? last_free : j;
    }
}

void mmpde_steering_balance(struct mmpde_collocation *run, bool instant) {
    struct mmpde_system *system = run->system;
    const double *widths = system->y + system->spline.widths;
    if (!system->moving) {
        return;
    }
    const double widest = system->mover.mmpde == 4 ? 1
                                                   : fmin(largest(widths, system->spline.cells),
                                                          mmpde_steering_reach(run));
    system->steering.relaxation =
        has_own_tau(&run->task->settings) ? NAN
        : instant && !run->scheme.classic
            ? 0
            : (run->scheme.wavy && !run->levels.closing ? knob("TAUW", 1) : knob("TAU", 0.02)) *
                  system->clock.pace / widest;
    /* The user's lag depends on the mean of m, which the first round settles. */
    for (int round = 0; !run->scheme.classic && round < 1 + isnan(system->steering.relaxation);
         round++) {
        mmpde_system_evaluate(system, 0, system->y, system->yp);
        mmpde_mover_balance(&system->mover, widths, system->yp + system->spline.widths);
    }
}

double mmpde_steering_drift(const struct mmpde_collocation *run) {
    const struct mmpde_clock *clock = &run->system->clock;
    const bool closing = isfinite(run->course.time_left);
    /* Under the user's clock the monitor is still chosen afresh as a singularity comes into view.
     */
    const double g = clock->kind != MMPDE_CLOCK_USER ? clock->g
                     : closing && clock->urgency > 0 ? run->course.time_left
                                                     : 1 / clock->calm;
    const double ratio = g * (calm_rate(run) + 1 / run->course.time_left);
    return clock->kind == MMPDE_CLOCK_USER && closing && clock->urgency > 0
               ? 1
               : fmax(ratio, 1 / ratio);
}
