/* Every few steps the indicators are read into a time series, and each is fitted with a power law.
 * The best fit, the leader, gives the forecast of the time left. evidence.c says when its law
 * establishes a singularity. The first indicator that diverges along with the leader is tracked: it
 * names the singularity, and its peaks are the singular points.
 *
 * A method takes a forecast at face value, and its clock never passes one. So a forecast is made
 * only from a confirmed fit, is fitted anew before a fifth of its time has gone, and is withdrawn
 * once no fit has been found for a few times as long. */
#include "driver/detector.h"

#include <math.h>

enum { LONGEST_STRIDE = 10, STRIDE_GROWTH = 2, RATE_DECADES = 2, TRACKING_FACTOR = 3 };
/* The stretches, each of that factor in the time left, over which an indicator's power must have
 * held: for it to go before the leader, and for it to replace the one that is tracked. */
enum { TO_PRECEDE = 2, TO_TRACK = 3 };

static const double rise_between_readings = 0.15; /* of any level */
static const double renewal_share = 0.2;          /* of the forecast */
/* Of the forecast. A derivative's noise breaks its fits for a while, and a method that took that
 * for the end of the singularity would coarsen its mesh. */
static const double longest_gap = 3;
/* A derivative is noisy, and may fit well by chance, so this is added to its misfit. */
static const double penalty_per_order = 0.05;
static const double fair_misfit = 0.1, much_sooner = 0.2; /* see mmpde_candidate_wins */
/* Of the duration: the time left when peaks are first sought. */
static const double points_depth = 1e-2;
static const double same_time_in_tols = 3;   /* peaks this near in time cannot be told apart */
static const double least_peak_power = 0.01; /* for an extinction, whose peak falls */

bool mmpde_detector_init(struct mmpde_detector *detector, const struct mmpde_task *task,
                         struct mmpde_indicators *indicators, struct mmpde_goal goal,
                         struct mmpde_pool *pool) {
    const int columns = indicators->count + 1 + task->model->tracks.output_count;
    *detector = (struct mmpde_detector){
        .task = task,
        .indicators = indicators,
        .goal = goal,
        .series = {.columns = columns,
                   .levels = mmpde_pool_take(pool, columns, sizeof *detector->series.levels)},
        .tracked = mmpde_indicators_find(indicators, MMPDE_INDICATOR_FIELD, 0),
        .rates = mmpde_pool_doubles(pool, columns),
        .points.time_left = INFINITY,
        .reading = mmpde_pool_doubles(pool, columns),
        .forecast = INFINITY,
        .can_die_out = goal.depth != MMPDE_DEPTH_UTMOST && mmpde_can_die_out(task->model)};
    return !pool->failed;
}

static double time_now(const struct mmpde_detector *detector) {
    return detector->indicators->measures->uniforms.t;
}

static double duration_of(const struct mmpde_detector *detector) {
    return time_now(detector) - detector->task->start;
}

static struct mmpde_samples column(const struct mmpde_detector *detector, int which) {
    return mmpde_series_column(&detector->series, which);
}

int mmpde_reading_stride(int steps, double rise) {
    const double growth = fmin(rise_between_readings / rise, STRIDE_GROWTH);
    return (int)fmax(fmin(steps * growth, LONGEST_STRIDE), 1);
}

static void take_reading(struct mmpde_detector *detector, const double *tracks) {
    struct mmpde_indicators *indicators = detector->indicators;
    struct mmpde_series *series = &detector->series;
    double *levels = detector->reading;
    mmpde_indicators_read(indicators, levels);
    double rise = series->count ? 0 : INFINITY;
    for (int i = 0; series->count && i < indicators->count; i++) {
        const double change = levels[i] - series->levels[i][series->count - 1];
        rise = fmax(rise, detector->can_die_out ? fabs(change) : change);
    }
    struct mmpde_extremum peak;
    const bool placed =
        isfinite(detector->forecast) && mmpde_indicators_peak(indicators, detector->tracked, &peak);
    levels[indicators->count] = /* a peak with no width (NAN) is infinitely wide */
        placed ? log(fmin(mmpde_peak_width(&peak, indicators->measures), INFINITY)) : NAN;
    for (int i = 0; i < detector->task->model->tracks.output_count; i++) {
        levels[indicators->count + 1 + i] = tracks ? log(fabs(tracks[i])) : NAN;
    }
    detector->unfitted += detector->unread;
    mmpde_series_add(series, detector->unread, levels);
    detector->stride = mmpde_reading_stride(detector->unread_steps, rise);
    detector->unread = 0;
    detector->unread_steps = 0;
}

/* The better fit wins, but a singularity that comes much sooner needs only a fair one. */
bool mmpde_candidate_wins(struct mmpde_candidate candidate, struct mmpde_candidate leader) {
    const double misfit = candidate.fit.misfit + penalty_per_order * candidate.order;
    const double leaders_misfit = leader.fit.misfit + penalty_per_order * leader.order;
    if (leaders_misfit < fair_misfit &&
        leader.fit.time_left < much_sooner * candidate.fit.time_left) {
        return false;
    }
    return misfit < leaders_misfit ||
           (misfit < fair_misfit && candidate.fit.time_left < much_sooner * leader.fit.time_left);
}

static struct mmpde_candidate find_leader(const struct mmpde_detector *detector) {
    struct mmpde_candidate leader = {-1, 0, {INFINITY, NAN, INFINITY}};
    for (int i = 0; i < detector->indicators->count; i++) {
        const struct mmpde_candidate candidate = {i, detector->indicators->list[i].order,
                                                  mmpde_fit_power(column(detector, i))};
        leader = mmpde_candidate_wins(candidate, leader) ? candidate : leader;
    }
    return leader;
}

/* Until it is clear that only a later indicator diverges, the one that is tracked stays. */
static void choose_tracked(struct mmpde_detector *detector, int leader, double time_left) {
    int first = 0;
    while (first < leader &&
           !mmpde_power_has_held(column(detector, first), time_left, TRACKING_FACTOR, TO_PRECEDE)) {
        first++;
    }
    if (first != detector->tracked &&
        mmpde_power_has_held(column(detector, first), time_left, TRACKING_FACTOR, TO_TRACK)) {
        detector->tracked = first;
        mmpde_singular_points_clear(&detector->points);
    }
}

static void fit_rates(struct mmpde_detector *detector) {
    for (int i = 0; i < detector->series.columns; i++) {
        detector->rates[i] =
            mmpde_fit_rate(column(detector, i), detector->evidence.time_left, RATE_DECADES);
    }
}

static void update_points(struct mmpde_detector *detector, double time_left) {
    const double same_time = same_time_in_tols * detector->goal.tol * duration_of(detector);
    struct mmpde_extremum peak;
    if (mmpde_indicators_peak(detector->indicators, detector->tracked, &peak)) {
        const double power = -mmpde_fit_rate(column(detector, detector->tracked), time_left, 1);
        mmpde_singular_points_update(&detector->points, detector->indicators->measures, &peak,
                                     fmax(power, least_peak_power),
                                     detector->points.time_left <= same_time);
    }
    detector->points.time_left = time_left;
    detector->decade_steps = 0;
}

static void trace_evidence(const struct mmpde_detector *detector, const char *state) {
    const struct mmpde_evidence *evidence = &detector->evidence;
    mmpde_trace(detector->task->trace,
                "singularity state=%s t=%.17g indicator=%s time_left=%.6g error=%.3g since=%.3g",
                state, time_now(detector), detector->indicators->list[evidence->indicator].name,
                evidence->time_left, evidence->error, evidence->since);
}

static void renew_forecast(struct mmpde_detector *detector, struct mmpde_candidate leader) {
    const struct mmpde_fit fit = leader.fit;
    const bool standing = isfinite(detector->forecast), fitted = leader.indicator >= 0;
    detector->unfitted = fitted ? 0 : detector->unfitted;
    if (!fitted && detector->unfitted < longest_gap * detector->forecast) {
        return;
    }
    if (standing || mmpde_fit_is_confirmed(fit) || (fitted && detector->evidence.established)) {
        detector->forecast = fit.time_left;
        mmpde_trace(detector->task->trace,
                    "forecast state=%s t=%.17g indicator=%s time_left=%.6g power=%.4g misfit=%.2g",
                    !fitted    ? "withdrawn"
                    : standing ? "renewed"
                               : "made",
                    time_now(detector),
                    fitted ? detector->indicators->list[leader.indicator].name : "none",
                    fit.time_left, fit.power, fit.misfit);
    }
}

/* The points and the rates are taken once in each decade of time left. */
static void update_evidence(struct mmpde_detector *detector, struct mmpde_candidate leader) {
    struct mmpde_evidence *evidence = &detector->evidence;
    const double time_left = leader.fit.time_left, duration = duration_of(detector);
    const bool was_established = evidence->established;
    choose_tracked(detector, leader.indicator, time_left);
    if (!was_established && time_left > 10 * detector->points.time_left) {
        mmpde_singular_points_clear(&detector->points); /* they were those of a false alarm */
    }
    const bool new_decade =
        time_left <= fmin(points_depth * duration, detector->points.time_left / 10);
    if (new_decade) {
        update_points(detector, time_left);
    }
    if (detector->tracked >= 0 &&
        mmpde_evidence_establish(evidence, column(detector, leader.indicator), leader.fit,
                                 duration)) {
        evidence->indicator = detector->tracked;
        evidence->cancellation =
            mmpde_indicators_cancellation(detector->indicators, detector->tracked);
        if (new_decade || !was_established) {
            fit_rates(detector);
            trace_evidence(detector, was_established ? "deeper" : "established");
        }
    }
}

void mmpde_detector_observe(struct mmpde_detector *detector, double elapsed, const double *tracks,
                            bool urgent) {
    struct mmpde_evidence *evidence = &detector->evidence;
    detector->unread += elapsed;
    evidence->since += elapsed;
    detector->decade_steps = evidence->established ? detector->decade_steps + 1 : 0;
    if (++detector->unread_steps >= detector->stride || urgent ||
        detector->unread > renewal_share * detector->forecast) {
        take_reading(detector, tracks);
        const struct mmpde_candidate leader = find_leader(detector);
        renew_forecast(detector, leader);
        if (leader.indicator >= 0) {
            update_evidence(detector, leader);
        }
    }
    if (evidence->established && mmpde_evidence_is_outlived(*evidence)) {
        evidence->established = false;
        trace_evidence(detector, "withdrawn");
    }
}

void mmpde_detector_resume(struct mmpde_detector *detector) {
    renew_forecast(detector, find_leader(detector));
}

struct mmpde_forecast mmpde_detector_forecast(const struct mmpde_detector *detector) {
    return (struct mmpde_forecast){detector->forecast - detector->unread};
}

static bool is_within_end(const struct mmpde_detector *detector, struct mmpde_evidence evidence) {
    return evidence.established &&
           time_now(detector) + mmpde_evidence_time_left(evidence) <= detector->task->end;
}

bool mmpde_detector_is_sure(const struct mmpde_detector *detector) {
    return is_within_end(detector, detector->evidence) &&
           detector->evidence.since < detector->evidence.time_left;
}

static bool establish_extinction(struct mmpde_detector *detector) {
    const struct mmpde_indicators *indicators = detector->indicators;
    const int field = mmpde_indicators_find(indicators, MMPDE_INDICATOR_FIELD, 0);
    const double share = mmpde_range_size(indicators->ranges[0]) / indicators->largest[0];
    const struct mmpde_evidence evidence = mmpde_extinction_evidence(
        column(detector, field), share, detector->goal, duration_of(detector));
    if (is_within_end(detector, evidence)) {
        detector->evidence = evidence;
        detector->evidence.indicator = detector->tracked = field;
    }
    return detector->evidence.established;
}

bool mmpde_detector_is_done(struct mmpde_detector *detector) {
    const char *reason = NULL;
    if (is_within_end(detector, detector->evidence)) {
        reason =
            mmpde_evidence_suffices(detector->evidence, mmpde_detector_diverging(detector),
                                    detector->goal, duration_of(detector), detector->decade_steps);
    } else if (detector->can_die_out && !detector->evidence.established &&
               !detector->unread_steps) {
        reason = establish_extinction(detector) ? "extinct" : NULL;
    }
    if (reason) {
        trace_evidence(detector, reason);
    }
    return reason;
}

bool mmpde_detector_explains(const struct mmpde_detector *detector, enum mmpde_fault fault) {
    const double allowed = detector->goal.tol * duration_of(detector);
    return is_within_end(detector, detector->evidence) &&
           mmpde_evidence_explains(detector->evidence, fault, allowed);
}

void mmpde_detector_conclude(struct mmpde_detector *detector) {
    struct mmpde_evidence *evidence = &detector->evidence;
    evidence->error = fmax(evidence->error, evidence->since - evidence->time_left);
    if (evidence->since == 0) {
        fit_rates(detector);
        if (detector->points.count == 0) {
            update_points(detector, evidence->time_left);
        }
    }
}
