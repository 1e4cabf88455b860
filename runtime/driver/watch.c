/* Every gauge is fitted with a power law, and the best fit gives the forecast. A claim is made once
 * that law has held for three decades of time left, and is withdrawn if the run outlives it. Growth
 * that takes infinite time never makes one, since its time left does not shrink by decades. */
#include "driver/watch.h"

#include <math.h>

enum { DECADES_NEEDED = 3, LONGEST_STRIDE = 10, MOST_STEPS_IN_A_DECADE = 2000 };

/* Times left, as shares of the run's length. */
static const double sites_depth = 1e-2;
static const double claim_depth = 1e-4;
static const double settled_depth = 1e-14;

static const double rise_between_readings = 0.12;

static int first_field(const struct mmpde_watch *watch) {
    return mmpde_gauges_find(watch->gauges, MMPDE_GAUGE_FIELD, 0);
}

bool mmpde_watch_init(struct mmpde_watch *watch, const struct mmpde_task *task,
                      struct mmpde_gauges *gauges, struct mmpde_pool *pool) {
    const int columns = gauges->count + 1 + task->model->tracks.output_count;
    *watch = (struct mmpde_watch){.task = task,
                                  .gauges = gauges,
                                  .levels = mmpde_pool_doubles(pool, columns),
                                  .rates = mmpde_pool_doubles(pool, columns),
                                  .stride = 1,
                                  .law.time_left = INFINITY,
                                  .check = {INFINITY, 0, 1},
                                  .sites_time_left = INFINITY};
    watch->focus = first_field(watch);
    return mmpde_timeline_init(&watch->timeline, columns, pool) && !pool->failed;
}

static double length_of(const struct mmpde_watch *watch) {
    return watch->gauges->measures->uniforms.t - watch->task->start;
}

static bool is_derivative(enum mmpde_gauge_kind kind) {
    return kind == MMPDE_GAUGE_SLOPE || kind == MMPDE_GAUGE_CURVATURE;
}

/* Derivatives are less accurate than values, and may fit well by chance. */
static double doubt_in(const struct mmpde_power_law *law, enum mmpde_gauge_kind kind) {
    return law->misfit + (kind == MMPDE_GAUGE_CURVATURE     ? 0.1
                          : kind == MMPDE_GAUGE_SLOPE       ? 0.04
                          : kind == MMPDE_GAUGE_SCALAR_RATE ? 0.01
                                                            : 0);
}

/* The gauge that fits best, unless one that fits well points to a much earlier time. */
static int choose_law(struct mmpde_watch *watch) {
    struct mmpde_power_law earliest = {INFINITY, NAN, INFINITY};
    int earliest_gauge = -1;
    int leader = -1;
    double least = INFINITY;
    watch->law = earliest;
    for (int i = 0; i < watch->gauges->count; i++) {
        const struct mmpde_power_law law = mmpde_timeline_law(&watch->timeline, i);
        const double doubt = doubt_in(&law, watch->gauges->list[i].kind);
        if (doubt < least) {
            least = doubt;
            leader = i;
            watch->law = law;
        }
        if (doubt < 0.1 && law.time_left < earliest.time_left) {
            earliest = law;
            earliest_gauge = i;
        }
    }
    if (earliest.time_left < 0.2 * watch->law.time_left) {
        watch->law = earliest;
        return earliest_gauge;
    }
    return leader;
}

/* The first gauge that diverges along with the leader. Until it is clear that only a derivative
 * does, the focus stays where it is. */
static void choose_focus(struct mmpde_watch *watch, int leader) {
    const double time_left = watch->law.time_left;
    int focus = 0;
    while (focus < leader && mmpde_timeline_held(&watch->timeline, focus, time_left, 3, 2) < 2) {
        focus++;
    }
    if (focus != watch->focus &&
        mmpde_timeline_held(&watch->timeline, focus, time_left, 3, 3) == 3) {
        watch->focus = focus;
        watch->sites.count = 0;
        watch->sites_time_left = INFINITY;
    }
}

static void fit_rates(struct mmpde_watch *watch) {
    for (int column = 0; column < watch->timeline.columns; column++) {
        watch->rates[column] =
            mmpde_timeline_rate(&watch->timeline, column, watch->law.time_left, 2);
    }
}

/* Where the focus has no place, such as a scalar, a derivative that diverges with it may. */
static bool find_site_peak(struct mmpde_watch *watch, struct mmpde_peak *peak, double *power) {
    for (int i = watch->focus; i >= 0 && i < watch->gauges->count; i++) {
        *power = -mmpde_timeline_rate(&watch->timeline, i, watch->law.time_left, 1);
        if ((i == watch->focus || *power > 0.1) && mmpde_gauges_peak(watch->gauges, i, peak)) {
            *power = fmax(*power, 0.01);
            return true;
        }
    }
    return false;
}

static void update_sites(struct mmpde_watch *watch) {
    const double indistinct = 3 * watch->task->settings.tol * length_of(watch);
    struct mmpde_peak peak;
    double power = 0;
    if (find_site_peak(watch, &peak, &power)) {
        mmpde_sites_update(&watch->sites, watch->gauges->measures, &peak, power,
                           watch->sites_time_left <= indistinct);
    }
    watch->sites_time_left = watch->law.time_left;
    watch->decade_steps = 0;
}

/* Scores the forecast that was made when four times as much time was left. */
static void check_forecast(struct mmpde_watch *watch) {
    struct mmpde_forecast_check *check = &watch->check;
    const double time_left = watch->law.time_left;
    if (time_left < check->time_left / 4 || check->since > check->time_left) {
        const double drift = fabs(1 - (check->since + time_left) / check->time_left);
        *check = (struct mmpde_forecast_check){time_left, 0, fmin(drift, 1)};
    }
}

static void judge(struct mmpde_watch *watch) {
    const int leader = choose_law(watch);
    const double time_left = watch->law.time_left;
    if (leader < 0) {
        return;
    }
    check_forecast(watch);
    choose_focus(watch, leader);
    const double depth = time_left / length_of(watch);
    const bool was_made = watch->claim.made;
    const bool holds = depth <= claim_depth && watch->focus >= 0 &&
                       mmpde_timeline_held(&watch->timeline, leader, time_left, 10,
                                           DECADES_NEEDED) == DECADES_NEEDED;
    if (holds) {
        const bool guard = watch->gauges->list[watch->focus].kind == MMPDE_GAUGE_GUARD;
        watch->claim = (struct mmpde_claim){
            .made = true,
            .time_left = time_left,
            .error = time_left * fmin(10 * watch->law.misfit + 4 * watch->check.drift + 0.005, 1),
            .focus = watch->focus,
            .gap = guard ? mmpde_gauges_gap(watch->gauges, watch->focus) : 1};
    }
    if (!was_made && time_left > 10 * watch->sites_time_left) {
        watch->sites.count = 0;
        watch->sites_time_left = INFINITY;
    }
    const bool new_decade = depth <= sites_depth && time_left <= watch->sites_time_left / 10;
    if (new_decade && (holds || !was_made)) {
        update_sites(watch);
    }
    if (holds && (new_decade || !was_made)) {
        fit_rates(watch);
    }
}

static void read_gauges(struct mmpde_watch *watch, const double *tracks) {
    const struct mmpde_timeline *timeline = &watch->timeline;
    double *levels = watch->levels;
    mmpde_gauges_read(watch->gauges, levels);
    double rise = timeline->count ? 0 : 1;
    for (int i = 0; timeline->count && i < watch->gauges->count; i++) {
        const double own =
            levels[i] - timeline->levels[i * MMPDE_TIMELINE_LENGTH + timeline->count - 1];
        const double weight = watch->gauges->list[i].kind == MMPDE_GAUGE_CURVATURE ? 0.3 : 1;
        rise = weight * own > rise ? weight * own : rise;
    }
    const double steps = watch->skipped * rise_between_readings / rise;
    watch->stride = (int)fmax(fmin(steps, fmin(2 * watch->stride, LONGEST_STRIDE)), 1);
    struct mmpde_peak peak;
    const bool placed =
        isfinite(watch->law.time_left) && mmpde_gauges_peak(watch->gauges, watch->focus, &peak);
    levels[mmpde_watch_width_column(watch)] =
        placed ? log(mmpde_peak_width(&peak, watch->gauges->measures)) : NAN;
    for (int i = 0; i < watch->task->model->tracks.output_count; i++) {
        levels[mmpde_watch_track_column(watch, i)] = tracks ? log(fabs(tracks[i])) : NAN;
    }
    mmpde_timeline_add(&watch->timeline, watch->unread, levels);
    watch->unread = 0;
    watch->skipped = 0;
}

/* In an equation of first order nothing can stop a steepening, so a law that ends there has only
 * outrun the method. */
static bool is_breaking(const struct mmpde_watch *watch) {
    const struct mmpde_gauge *gauge = &watch->gauges->list[watch->claim.focus];
    return is_derivative(gauge->kind) && watch->task->model->fields[gauge->index].order < 2;
}

bool mmpde_watch_is_bounded(const struct mmpde_watch *watch) {
    return is_derivative(watch->gauges->list[watch->claim.focus].kind);
}

/* Where only a derivative diverges, the method's errors grow as the singularity nears and can put
 * it off a little, so such a claim is given longer. */
static bool is_outlived(const struct mmpde_watch *watch) {
    const double grace =
        mmpde_watch_is_bounded(watch) ? 10 * watch->task->settings.tol * length_of(watch) : 0;
    return watch->claim.since >
           3 * watch->claim.time_left + fmin(grace, claim_depth * length_of(watch));
}

void mmpde_watch_see(struct mmpde_watch *watch, double elapsed, const double *tracks,
                     bool closely) {
    watch->unread += elapsed;
    watch->claim.since += elapsed;
    watch->check.since += elapsed;
    watch->decade_steps += watch->claim.made;
    if (++watch->skipped >= watch->stride || closely ||
        watch->unread > 0.2 * watch->law.time_left) {
        read_gauges(watch, tracks);
        judge(watch);
    }
    if (watch->claim.made && is_outlived(watch)) {
        watch->claim.made = false;
        watch->decade_steps = 0;
    }
}

struct mmpde_forecast mmpde_watch_forecast(const struct mmpde_watch *watch) {
    return (struct mmpde_forecast){watch->law.time_left - watch->unread};
}

double mmpde_watch_time_left(const struct mmpde_watch *watch) {
    const struct mmpde_claim *claim = &watch->claim;
    return fmax(claim->time_left - claim->since, claim->error);
}

static bool is_within_end(const struct mmpde_watch *watch) {
    const double t = watch->gauges->measures->uniforms.t;
    return watch->claim.made && t + mmpde_watch_time_left(watch) <= watch->task->end;
}

bool mmpde_watch_is_sure(const struct mmpde_watch *watch) {
    return is_within_end(watch) && watch->claim.since < 0.8 * watch->claim.time_left;
}

/* Whether T is known to the tolerance of this pass. */
static bool is_timed(const struct mmpde_watch *watch) {
    return watch->claim.error <= watch->task->settings.tol * length_of(watch);
}

static bool is_out_of_range(const struct mmpde_watch *watch) {
    const struct mmpde_gauges *gauges = watch->gauges;
    for (int i = 0; i < gauges->count && gauges->list[i].kind < MMPDE_GAUGE_SLOPE; i++) {
        if (watch->levels[i] > log(1e302)) {
            return true;
        }
    }
    return watch->claim.time_left < 1e-302;
}

bool mmpde_watch_is_done(const struct mmpde_watch *watch, enum mmpde_depth depth, double tol) {
    if (!is_within_end(watch)) {
        return false;
    }
    const struct mmpde_claim *claim = &watch->claim;
    const double length = length_of(watch);
    if (is_breaking(watch) && claim->since > 0.5 * claim->time_left) {
        return true;
    }
    const bool crawling = watch->decade_steps > MOST_STEPS_IN_A_DECADE;
    if (crawling && mmpde_watch_is_bounded(watch) && depth != MMPDE_DEPTH_UTMOST) {
        return true;
    }
    if (claim->since > 0) {
        return false;
    }
    if (is_out_of_range(watch) ||
        (depth == MMPDE_DEPTH_TIME && claim->error < 0.1 * tol * length)) {
        return true;
    }
    if (depth == MMPDE_DEPTH_UTMOST) {
        return claim->gap < 1e-11 && is_timed(watch);
    }
    const double share = is_breaking(watch) || crawling  ? tol
                         : mmpde_watch_is_bounded(watch) ? 1e-3 * tol
                                                         : 0;
    return claim->time_left <= fmax(share, settled_depth) * length ||
           ((claim->gap < 1e-6 || is_breaking(watch)) && is_timed(watch));
}

bool mmpde_watch_explains(const struct mmpde_watch *watch, enum mmpde_fault fault) {
    if (!is_within_end(watch)) {
        return false;
    }
    const bool deep = watch->claim.time_left <= watch->task->settings.tol * length_of(watch);
    return deep || is_breaking(watch) || (fault == MMPDE_FAULT_RANGE && is_timed(watch));
}

void mmpde_watch_conclude(struct mmpde_watch *watch) {
    watch->claim.error = fmax(watch->claim.error, watch->claim.since - watch->claim.time_left);
    if (watch->claim.since == 0) {
        fit_rates(watch);
        if (watch->sites.count == 0) {
            update_sites(watch);
        }
    }
}

void mmpde_watch_archive(struct mmpde_watch *watch, const struct mmpde_archive *archive) {
    struct mmpde_gauges *gauges = watch->gauges;
    for (int i = 0; i < gauges->count; i++) {
        mmpde_archive_int(archive, &gauges->list[i].sign, -1, 1);
    }
    mmpde_timeline_archive(&watch->timeline, archive);
    mmpde_archive_doubles(archive, watch->levels, watch->timeline.columns);
    mmpde_archive_doubles(archive, watch->rates, watch->timeline.columns);
    mmpde_archive_int(archive, &watch->stride, 1, LONGEST_STRIDE);
    mmpde_archive_int(archive, &watch->skipped, 0, LONGEST_STRIDE);
    mmpde_archive_int(archive, &watch->focus, -1, gauges->count - 1);
    mmpde_archive_int(archive, &watch->claim.focus, 0, gauges->count - 1);
    mmpde_archive_flag(archive, &watch->claim.made);
    double *const numbers[] = {
        &watch->unread,          &watch->law.time_left,   &watch->law.power,   &watch->law.misfit,
        &watch->claim.time_left, &watch->claim.error,     &watch->claim.since, &watch->claim.gap,
        &watch->sites_time_left, &watch->check.time_left, &watch->check.since, &watch->check.drift};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        mmpde_archive_double(archive, numbers[i]);
    }
    mmpde_sites_archive(&watch->sites, archive);
}
