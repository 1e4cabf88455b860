/* All is measured afresh from the answer's latest solution, so a result can be had at any step. */
#include "driver/result.h"

#include "solution/line.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double full_precision = 1e-15; /* the slack in the extremes that are reported */

bool mmpde_result_init(struct mmpde_result_store *store, const struct mmpde_model *model,
                       struct mmpde_pool *pool) {
    const int warnings = model->warning_count + 2 * MMPDE_MAX_WARNINGS;
    store->fields = mmpde_pool_take(pool, model->field_count, sizeof(void *));
    store->scalars = mmpde_pool_take(pool, model->scalar_count, sizeof(void *));
    store->tracks = mmpde_pool_take(pool, model->tracks.output_count, sizeof(void *));
    store->warnings = mmpde_pool_take(pool, warnings, sizeof(char *));
    for (int i = 0; !pool->failed && i < model->field_count; i++) {
        store->fields[i] = mmpde_pool_take(pool, 1, sizeof **store->fields);
    }
    for (int i = 0; !pool->failed && i < model->scalar_count; i++) {
        store->scalars[i] = mmpde_pool_take(pool, 1, sizeof **store->scalars);
    }
    for (int i = 0; !pool->failed && i < model->tracks.output_count; i++) {
        store->tracks[i] = mmpde_pool_take(pool, 1, sizeof **store->tracks);
    }
    return !pool->failed;
}

void mmpde_result_clear(struct mmpde_result_store *store, const struct mmpde_model *model,
                        enum mmpde_status status, const char *reason) {
    store->result =
        (struct mmpde_result){.status = status,
                              .message = store->message,
                              .t = NAN,
                              .domain = {NAN, NAN},
                              .fields = (const struct mmpde_field_result *const *)store->fields,
                              .scalars = (const struct mmpde_scalar_result *const *)store->scalars,
                              .tracks = (const struct mmpde_track_result *const *)store->tracks,
                              .min_width = NAN,
                              .warning_count = model->warning_count,
                              .warnings = store->warnings};
    snprintf(store->message, sizeof store->message, "%s", reason);
    for (int i = 0; i < model->warning_count; i++) {
        store->warnings[i] = model->warnings[i];
    }
}

int mmpde_unknown_named(const struct mmpde_unknown *unknowns, int count, const char *name) {
    for (int i = 0; i < count; i++) {
        if (strcmp(unknowns[i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}

/* The size that sets a field's error near zero. One that has grown is still known there as well as
 * in the first half of the run; one that a guard keeps from zero is known relative to itself. */
static double size_near_zero(struct mmpde_range range, struct mmpde_samples sizes, bool guarded) {
    double early = NAN;
    for (int i = 0; i < sizes.count && sizes.ages[i] >= sizes.ages[0] / 2; i++) {
        early = fmax(early, sizes.levels[i]);
    }
    const bool apart = guarded && range.min.value * range.max.value > 0;
    return apart ? 0 : fmin(mmpde_range_size(range), exp(early));
}

static void add_fields(struct mmpde_result_store *store, const struct mmpde_detector *detector) {
    const struct mmpde_indicators *indicators = detector->indicators;
    const struct mmpde_model *model = detector->task->model;
    bool guarded = false;
    for (int i = 0; i < indicators->count; i++) {
        guarded |= indicators->list[i].kind == MMPDE_INDICATOR_GUARD && indicators->list[i].sign;
    }
    for (int f = 0; f < model->field_count; f++) {
        if (mmpde_unknown_is_reported(&model->fields[f])) {
            const int column = mmpde_indicators_find(indicators, MMPDE_INDICATOR_FIELD, f);
            const struct mmpde_range range = indicators->ranges[f];
            const struct mmpde_error error = mmpde_measures_error(indicators->measures, f);
            const struct mmpde_samples sizes = mmpde_series_column(&detector->series, column);
            const double rate = store->result.singularity ? detector->rates[column] : NAN;
            const double resolution = store->result.tol * size_near_zero(range, sizes, guarded);
            *store->fields[store->result.field_count++] = (struct mmpde_field_result){
                model->fields[f].name, range.max.value,        range.min.value, rate,
                .error = error.max,    .error_rms = error.rms, resolution};
        }
    }
}

static void add_scalars(struct mmpde_result_store *store, const struct mmpde_detector *detector) {
    struct mmpde_measures *measures = detector->indicators->measures;
    const struct mmpde_model *model = measures->model;
    const double *exact = mmpde_measures_uniform(measures, measures->exact_scalars);
    const int first = mmpde_indicators_find(detector->indicators, MMPDE_INDICATOR_SCALAR, 0);
    for (int i = 0; i < model->scalar_count; i++) {
        const double value = measures->solution->scalars[i];
        const double rate = store->result.singularity ? detector->rates[first + i] : NAN;
        if (!model->scalars[i].hidden) {
            *store->scalars[store->result.scalar_count++] = (struct mmpde_scalar_result){
                model->scalars[i].name, value, rate,
                mmpde_function_gives(&model->exact_scalars, i) ? fabs(value - exact[i]) : NAN};
        }
    }
}

/* The tracks are the last columns of both the history and the series. */
static void add_tracks(struct mmpde_result_store *store, const struct mmpde_recorder *recorder,
                       const struct mmpde_detector *detector) {
    const int count = store->result.track_count = detector->task->model->tracks.output_count;
    const double *rates = detector->rates + detector->series.columns - count;
    for (int i = 0; i < count; i++) {
        const int column = recorder->record.history.columns - count + i;
        *store->tracks[i] = (struct mmpde_track_result){
            detector->task->model->track_names[i], mmpde_recorder_value(recorder, false, column),
            mmpde_recorder_value(recorder, true, column),
            store->result.singularity ? rates[i] : NAN};
    }
}

/* A domain closes on an end that has not moved, or else between the two. */
static double closing_point(const struct mmpde_recorder *recorder, const double ends[2]) {
    for (int side = 0; side < 2; side++) {
        if (ends[side] == mmpde_recorder_value(recorder, false, MMPDE_HISTORY_LEFT + side)) {
            return ends[side];
        }
    }
    return (ends[MMPDE_LEFT] + ends[MMPDE_RIGHT]) / 2;
}

static void add_singularity(struct mmpde_result_store *store, const struct mmpde_pass *pass,
                            double time_error) {
    const struct mmpde_result *result = &store->result;
    const double time_left = mmpde_pass_time_left(pass);
    const double width_rate = pass->detector.rates[pass->indicators.count];
    int count = mmpde_singular_points_limits(&pass->detector.points, result->domain,
                                             pass->measures->period, result->tol, store->positions);
    if (mmpde_detector_diverging(&pass->detector).kind == MMPDE_INDICATOR_LENGTH) {
        store->positions[0] = closing_point(&pass->recorder, result->domain);
        count = 1;
    }
    store->singularity = (struct mmpde_singularity){
        result->t + time_left, time_error, time_left, width_rate, count, store->positions};
    store->result.singularity = &store->singularity;
}

static void add_solution(struct mmpde_result_store *store, struct mmpde_pass *pass,
                         double time_error) {
    struct mmpde_result *result = &store->result;
    struct mmpde_measures *measures = pass->measures;
    const double slack = measures->slack;
    measures->slack = full_precision;
    const struct mmpde_solution *solution = mmpde_pass_show(pass);
    measures->slack = slack;
    if (!solution) {
        return;
    }
    result->t = solution->t;
    if (solution->line) {
        mmpde_line_ends(measures, result->domain);
    }
    if (measures->shape) {
        result->cells = measures->shape->mesh(measures, &result->min_width);
        result->unknowns = pass->method->unknowns(pass->task.model, solution);
    }
    if (result->status == MMPDE_STATUS_SINGULAR) {
        add_singularity(store, pass, time_error);
    }
    add_fields(store, &pass->detector);
    add_scalars(store, &pass->detector);
    add_tracks(store, &pass->recorder, &pass->detector);
}

static void add_warnings(struct mmpde_result_store *store, const struct mmpde_notes *notes) {
    for (int i = 0; i < notes->warning_count; i++) {
        store->warnings[store->result.warning_count++] = notes->warnings[i];
    }
}

void mmpde_result_fill(struct mmpde_result_store *store, struct mmpde_run *run) {
    struct mmpde_result *result = &store->result;
    struct mmpde_pass *pass = run->answer;
    struct mmpde_work work = run->work;
    mmpde_result_clear(store, run->task.model, mmpde_run_status(run), "");
    result->tol = run->task.settings.tol;
    add_solution(store, pass, run->time_error);
    mmpde_pass_add_work(pass, &work);
    mmpde_pass_add_work(run->other, &work);
    result->steps = work.steps;
    result->residuals = work.residuals;
    result->jacobians = work.jacobians;
    result->seconds = run->seconds;
    add_warnings(store, &pass->notes);
    add_warnings(store, &run->notes);
    mmpde_result_describe(store, pass);
}
