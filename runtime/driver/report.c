/* All is measured afresh from the answer's latest solution, so a result can be had at any step. */
#include "driver/report.h"

#include "solution/line.h"

#include <math.h>
#include <stdio.h>

bool mmpde_report_init(struct mmpde_report *report, const struct mmpde_model *model,
                       struct mmpde_pool *pool) {
    const int track_count = model->tracks.output_count;
    const struct mmpde_field_result **fields =
        mmpde_pool_take(pool, model->field_count, sizeof(void *));
    const struct mmpde_scalar_result **scalars =
        mmpde_pool_take(pool, model->scalar_count, sizeof(void *));
    const struct mmpde_track_result **tracks = mmpde_pool_take(pool, track_count, sizeof(void *));
    report->fields = mmpde_pool_take(pool, model->field_count, sizeof *report->fields);
    report->scalars = mmpde_pool_take(pool, model->scalar_count, sizeof *report->scalars);
    report->tracks = mmpde_pool_take(pool, track_count, sizeof *report->tracks);
    report->warnings =
        mmpde_pool_take(pool, model->warning_count + 2 * MMPDE_MAX_WARNINGS, sizeof(char *));
    if (pool->failed) {
        return false;
    }
    for (int i = 0; i < model->field_count; i++) {
        fields[i] = &report->fields[i];
    }
    for (int i = 0; i < model->scalar_count; i++) {
        scalars[i] = &report->scalars[i];
    }
    for (int i = 0; i < track_count; i++) {
        tracks[i] = &report->tracks[i];
    }
    report->result = (struct mmpde_result){.fields = fields, .scalars = scalars, .tracks = tracks};
    return true;
}

void mmpde_report_clear(struct mmpde_report *report, const struct mmpde_model *model,
                        enum mmpde_status status, const char *reason) {
    struct mmpde_result *result = &report->result;
    *result = (struct mmpde_result){.status = status,
                                    .message = report->message,
                                    .t = NAN,
                                    .domain = {NAN, NAN},
                                    .fields = result->fields,
                                    .scalars = result->scalars,
                                    .tracks = result->tracks,
                                    .min_width = NAN,
                                    .warning_count = model->warning_count,
                                    .warnings = report->warnings};
    snprintf(report->message, sizeof report->message, "%s", reason);
    for (int i = 0; i < model->warning_count; i++) {
        report->warnings[i] = model->warnings[i];
    }
}

static double rate_of(const struct mmpde_report *report, const struct mmpde_pass *pass,
                      int column) {
    return report->result.singularity && column >= 0 ? pass->watch.rates[column] : NAN;
}

/* A field that has grown is still known far better where it has not, and one that a guard keeps
 * from zero is known relative to itself. */
static double resolution_of(const struct mmpde_pass *pass, int field, int gauge) {
    const struct mmpde_gauges *gauges = &pass->gauges;
    const struct mmpde_range *range = &gauges->ranges[field];
    for (int i = 0; range->min.value * range->max.value > 0 && i < gauges->count; i++) {
        if (gauges->list[i].kind == MMPDE_GAUGE_GUARD && gauges->list[i].sign) {
            return 0;
        }
    }
    const struct mmpde_timeline *timeline = &pass->watch.timeline;
    double early = NAN; /* the largest level in the first half of the run */
    for (int i = 0; i < timeline->count && timeline->ages[i] >= timeline->ages[0] / 2; i++) {
        early = fmax(early, timeline->levels[gauge * MMPDE_TIMELINE_LENGTH + i]);
    }
    return pass->wanted_tol * fmin(mmpde_gauges_magnitude(gauges, field), exp(early));
}

static void add_fields(struct mmpde_report *report, struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    for (int f = 0; f < model->field_count; f++) {
        if (mmpde_unknown_is_reported(&model->fields[f])) {
            const struct mmpde_range *range = &pass->gauges.ranges[f];
            const struct mmpde_error error = mmpde_measures_error(pass->measures, f);
            const int gauge = mmpde_gauges_find(&pass->gauges, MMPDE_GAUGE_FIELD, f);
            report->fields[report->result.field_count++] = (struct mmpde_field_result){
                model->fields[f].name,        range->max.value, range->min.value,
                rate_of(report, pass, gauge), error.max,        error.rms,
                resolution_of(pass, f, gauge)};
        }
    }
}

static void add_scalars(struct mmpde_report *report, struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    const double *exact = mmpde_measures_uniform(pass->measures, pass->measures->exact_scalars);
    for (int i = 0; i < model->scalar_count; i++) {
        if (!model->scalars[i].hidden) {
            const double value = pass->measures->solution->scalars[i];
            const int gauge = mmpde_gauges_find(&pass->gauges, MMPDE_GAUGE_SCALAR, i);
            report->scalars[report->result.scalar_count++] = (struct mmpde_scalar_result){
                model->scalars[i].name, value, rate_of(report, pass, gauge),
                mmpde_function_gives(&model->exact_scalars, i) ? fabs(value - exact[i]) : NAN};
        }
    }
}

static void add_tracks(struct mmpde_report *report, const struct mmpde_pass *pass) {
    const struct mmpde_model *model = pass->task.model;
    for (int i = 0; i < model->tracks.output_count; i++) {
        report->tracks[report->result.track_count++] = (struct mmpde_track_result){
            model->track_names[i], pass->first_tracks[i], pass->last_tracks[i],
            rate_of(report, pass, mmpde_watch_track_column(&pass->watch, i))};
    }
}

static void add_singularity(struct mmpde_report *report, const struct mmpde_run *run) {
    const struct mmpde_pass *pass = run->answer;
    const double time_left = mmpde_pass_time_left(pass);
    const int count = pass->measures->solution->line
                          ? mmpde_sites_limits(&pass->watch.sites, pass->measures,
                                               run->task.settings.tol, report->positions)
                          : 0;
    const bool closes = pass->gauges.list[pass->watch.claim.focus].kind == MMPDE_GAUGE_LENGTH;
    for (int side = 0; closes && count == 1 && side < 2; side++) {
        const double end = report->result.domain[side]; /* one that has not moved is the place */
        report->positions[0] =
            end == mmpde_recorder_first_end(&pass->recorder, side) ? end : report->positions[0];
    }
    report->singularity =
        (struct mmpde_singularity){report->result.t + time_left,
                                   run->time_error,
                                   time_left,
                                   pass->watch.rates[mmpde_watch_width_column(&pass->watch)],
                                   count,
                                   report->positions};
    report->result.singularity = &report->singularity;
}

static void add_solution(struct mmpde_report *report, const struct mmpde_run *run) {
    struct mmpde_result *result = &report->result;
    struct mmpde_pass *pass = run->answer;
    struct mmpde_measures *measures = pass->measures;
    const double slack = measures->slack;
    measures->slack = 1e-15;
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
        result->unknowns = run->method->unknowns(run->task.model, solution);
    }
    if (result->status == MMPDE_STATUS_SINGULAR) {
        add_singularity(report, run);
    }
    add_fields(report, pass);
    add_scalars(report, pass);
    add_tracks(report, pass);
}

static void add_work(struct mmpde_result *result, const struct mmpde_pass *pass) {
    if (pass) {
        const struct mmpde_effort effort = mmpde_pass_effort(pass);
        result->steps += pass->steps;
        result->residuals += effort.residuals;
        result->jacobians += effort.jacobians;
    }
}

static void add_warnings(struct mmpde_report *report, const struct mmpde_notes *notes) {
    for (int i = 0; i < notes->warning_count; i++) {
        report->warnings[report->result.warning_count++] = notes->warnings[i];
    }
}

void mmpde_report_fill(struct mmpde_report *report, struct mmpde_run *run) {
    struct mmpde_result *result = &report->result;
    const struct mmpde_pass *pass = run->answer;
    const bool decided = run->over || !mmpde_pass_has_answer(pass);
    const enum mmpde_status status = mmpde_run_is_refuted(run) ? MMPDE_STATUS_FAILED : pass->status;
    mmpde_report_clear(report, run->task.model, decided ? status : MMPDE_STATUS_INTERRUPTED, "");
    add_solution(report, run);
    result->steps = run->steps;
    result->residuals = run->spent.residuals;
    result->jacobians = run->spent.jacobians;
    add_work(result, pass);
    add_work(result, run->trial);
    result->seconds = run->seconds;
    add_warnings(report, &pass->notes);
    add_warnings(report, &run->notes);
    mmpde_report_describe(report, pass);
}
