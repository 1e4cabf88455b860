/* The run is cut into windows, each half as long as all that went before, so no unit of time
 * enters. It is at rest after three windows in a row in which each unknown changed by little, and
 * by much less than in the window before. A slow drift or a small growing seed fails the second
 * test, since the windows lengthen. Changes that shrink only slowly, as on the way into a
 * bottleneck, must become far smaller still. Those at the level of rounding say nothing about
 * growth, and count only once they have lasted for twelve decades of time. A field's changes
 * that are far below tol and go to and fro are the method's noise, and need not shrink. A run
 * in which nothing has stirred yet must last eight decades, as it may just be very young. */
#include "driver/rest.h"

#include "solution/difference.h"

#include <math.h>

enum { WINDOWS_NEEDED = 3 };

static const double window_growth = 1.5;
static const double rounding = 2e-14;
static const double stir = 1e-4;  /* more than a method changes the data in starting */
static const double noise = 0.03; /* in units of tol */

/* In order of precedence. */
enum motion { STILL, SETTLING, CREEPING, MOVING };

static int count_of(const struct mmpde_rest *rest) {
    return rest->task->model->field_count + rest->task->model->scalar_count;
}

bool mmpde_rest_init(struct mmpde_rest *rest, const struct mmpde_task *task,
                     struct mmpde_gauges *gauges, struct mmpde_pool *pool) {
    *rest = (struct mmpde_rest){
        .task = task,
        .gauges = gauges,
        .switches = mmpde_measures_formula(gauges->measures, &task->model->switches),
        .stops = mmpde_measures_formula(gauges->measures, &task->model->stops)};
    rest->largest = mmpde_pool_doubles(pool, count_of(rest));
    rest->unknowns = mmpde_pool_take(pool, count_of(rest), sizeof *rest->unknowns);
    return !pool->failed && rest->switches && rest->stops;
}

void mmpde_rest_release(struct mmpde_rest *rest) {
    mmpde_kept_release(&rest->earlier);
}

static struct mmpde_rest_unknown state_of(const struct mmpde_rest *rest, int unknown) {
    const int fields = rest->task->model->field_count;
    if (unknown < fields) {
        const struct mmpde_range *range = &rest->gauges->ranges[unknown];
        return (struct mmpde_rest_unknown){range->max.value, range->min.value, 0};
    }
    const double value = rest->gauges->measures->uniforms.scalars[unknown - fields];
    return (struct mmpde_rest_unknown){value, value, 0};
}

static double size_of(const struct mmpde_rest_unknown *state) {
    return state->max > -state->min ? state->max : -state->min;
}

static enum motion motion_of(struct mmpde_rest *rest, int unknown) {
    const struct mmpde_model *model = rest->task->model;
    const double tol = rest->task->settings.tol;
    const struct mmpde_rest_unknown before = rest->unknowns[unknown];
    const double earlier = fabs(before.change);
    struct mmpde_rest_unknown *now = &rest->unknowns[unknown];
    *now = state_of(rest, unknown);
    const double size = size_of(now);
    const bool gone = size <= tol * rest->largest[unknown];
    if (!rest->begun) {
        return MOVING;
    }
    const bool is_field = unknown < model->field_count;
    double change = fmax(fabs(now->max - before.max), fabs(now->min - before.min));
    if (is_field && size > 0 && change <= tol * size) {
        change = fmax(
            change,
            mmpde_field_difference(rest->gauges->measures, &rest->earlier.solution, unknown).max);
    }
    now->change = copysign(change, (now->max - before.max) + (now->min - before.min));
    rest->stirred |= change > fmax(tol, stir) * size;
    if (change <= rounding * size) {
        return earlier > 100 * rounding * size || rest->settling ? SETTLING : STILL;
    }
    if (is_field && change <= noise * tol * size && change < 10 * earlier &&
        signbit(now->change) != signbit(before.change)) {
        const double length = rest->gauges->measures->uniforms.t - rest->task->start;
        return change <= 0.3 * earlier || change <= 1e-4 * tol * size ||
                       length > 3 * rest->calm_since
                   ? SETTLING
                   : CREEPING;
    }
    const double small =
        tol * (gone && size <= 1.2 * size_of(&before) ? rest->largest[unknown] : size);
    if (change > small || change > 1.1 * earlier) {
        return MOVING;
    }
    return change <= 0.3 * earlier || change <= 1e-4 * small ? SETTLING : CREEPING;
}

/* Whether an output changes sign at some later time, were the solution to stay as it is. */
static bool turns_later(struct mmpde_rest *rest, struct mmpde_formula *formula) {
    struct mmpde_measures *measures = rest->gauges->measures;
    const double t = measures->uniforms.t;
    bool turns = false;
    if (!mmpde_function_reads(formula->function, MMPDE_INPUT_T)) {
        return false;
    }
    for (int i = 0; !turns && i < formula->function->output_count; i++) {
        measures->uniforms.t = t;
        const double now = mmpde_measures_uniform(measures, formula)[i];
        double ahead = 0.01 * (t - rest->task->start);
        for (int count = 0; !turns && count < 1500; count++) {
            measures->uniforms.t = t + ahead;
            const double later = mmpde_measures_uniform(measures, formula)[i];
            turns = (now < 0 && later > 0) || (now > 0 && later < 0);
            ahead *= 1.04;
        }
    }
    measures->uniforms.t = t;
    return turns;
}

static bool close_window(struct mmpde_rest *rest, double length) {
    struct mmpde_measures *measures = rest->gauges->measures;
    enum motion motion = STILL;
    for (int unknown = 0; unknown < count_of(rest); unknown++) {
        const enum motion own = motion_of(rest, unknown);
        motion = own > motion ? own : motion;
    }
    if (motion != MOVING &&
        mmpde_domain_difference(measures, &rest->earlier.solution) > rest->task->settings.tol) {
        motion = MOVING;
        rest->stirred = true;
    }
    rest->settling = motion == SETTLING && rest->settling < WINDOWS_NEEDED ? rest->settling + 1
                     : motion >= CREEPING                                  ? 0
                                                                           : rest->settling;
    if ((motion == MOVING && rest->stirred) || rest->calm_since == 0) {
        rest->calm_since = length;
    }
    rest->begun = mmpde_kept_copy(&rest->earlier, rest->task->model, measures->solution);
    const bool settled = rest->settling == WINDOWS_NEEDED;
    const bool lasted = length > 1e12 * rest->calm_since;
    const bool grown = rest->stirred || length > 1e8 * rest->calm_since;
    return ((settled && grown) || (lasted && (rest->stirred || motion == STILL))) &&
           !turns_later(rest, rest->switches) && !turns_later(rest, rest->stops);
}

bool mmpde_rest_see(struct mmpde_rest *rest) {
    for (int unknown = 0; unknown < count_of(rest); unknown++) {
        const struct mmpde_rest_unknown state = state_of(rest, unknown);
        const double size = size_of(&state);
        rest->largest[unknown] = size > rest->largest[unknown] ? size : rest->largest[unknown];
    }
    const double start = rest->task->start;
    const double length = rest->gauges->measures->uniforms.t - start;
    return isinf(rest->task->end) &&
           (!rest->begun || length > window_growth * (rest->earlier.solution.t - start)) &&
           close_window(rest, length);
}

void mmpde_rest_archive(struct mmpde_rest *rest, const struct mmpde_archive *archive) {
    mmpde_archive_doubles(archive, rest->largest, count_of(rest));
    for (int i = 0; i < count_of(rest); i++) {
        mmpde_archive_double(archive, &rest->unknowns[i].max);
        mmpde_archive_double(archive, &rest->unknowns[i].min);
        mmpde_archive_double(archive, &rest->unknowns[i].change);
    }
    mmpde_archive_int(archive, &rest->settling, 0, WINDOWS_NEEDED);
    mmpde_archive_double(archive, &rest->calm_since);
    int stage = rest->begun ? 1 + rest->stirred : 0;
    mmpde_archive_int(archive, &stage, 0, 2);
    rest->begun = stage > 0;
    rest->stirred = stage > 1;
    if (rest->begun) {
        mmpde_kept_archive(&rest->earlier, rest->task->model, archive);
    }
}
