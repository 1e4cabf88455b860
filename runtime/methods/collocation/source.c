/* Samples lie inside the cells, so data that are 0/0 at an end are never taken there. */
#include "methods/collocation/source.h"

#include <math.h>

#include "methods/collocation/transfer.h"
#include "solution/curve.h"

/* Sources and coefficients need only be noticed; the solution's own error does the rest. */
static const double TERM_TOL = 3e-2;

static bool take_data(const struct mmpde_source *source, const double *x, int count,
                      double *values) {
    const struct mmpde_task *task = source->run->task;
    const struct mmpde_model *model = task->model;
    struct mmpde_survey *survey = &source->run->survey;
    for (int first = 0; first < count; first += survey->capacity) {
        const int batch = count - first < survey->capacity ? count - first : survey->capacity;
        double *const *data = mmpde_survey_data(survey, x + first, batch);
        for (int i = 0; i < model->field_count * batch; i++) {
            const int f = i / batch;
            const double value = values[f * count + first + i % batch] = data[f][i % batch];
            if (!isfinite(value)) {
                const struct mmpde_origin *origin = &model->initial_fields.origins[f];
                return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                                  "%s:%d:%d: the initial data of %s are %s at %s = %.6g.",
                                  model->file_name, origin->line, origin->column,
                                  model->fields[f].name, isnan(value) ? "undefined" : "infinite",
                                  model->coordinates[0], x[first + i % batch]);
            }
        }
    }
    return true;
}

static void take_solution(const struct mmpde_source *source, const double *x, int count,
                          double *values) {
    const struct mmpde_line *line = &source->solution.line;
    int j = 0;
    for (int i = 0; i < count; i++) {
        while (j > 0 && x[i] < line->x[j]) {
            j--;
        }
        while (j < line->cells - 1 && x[i] > line->x[j + 1]) {
            j++;
        }
        const struct mmpde_place place = {j, 2 * (x[i] - line->x[j]) / line->widths[j] - 1};
        for (int f = 0; f < source->run->scheme.fields; f++) {
            const struct mmpde_curve curve = {line->cells, line->terms, line->stride,
                                              line->values + f * line->terms * line->stride};
            values[f * count + i] = mmpde_curve_at(&curve, place);
        }
    }
}

static bool take_fields(const struct mmpde_source *source, const double *x, int count,
                        double *values) {
    if (source->from_data) {
        return take_data(source, x, count, values);
    }
    take_solution(source, x, count, values);
    return true;
}

static bool has_terms_in_x(const struct mmpde_source *source) {
    const struct mmpde_model *model = source->run->task->model;
    return model->landmarks.output_count > 0 &&
           mmpde_function_reads(&model->equations, MMPDE_INPUT_X);
}

/* Adds the equations at each of the times, with every field and derivative held at a constant. */
static bool take_terms(const struct mmpde_source *source, const double *x, int count,
                       double *values) {
    struct mmpde_collocation *run = source->run;
    const struct mmpde_function *equations = &run->task->model->equations;
    struct mmpde_pool pool = {0};
    struct mmpde_uniforms uniforms = run->survey.uniforms;
    struct mmpde_call call;

    uniforms.scalars = source->scalars;
    mmpde_call_init(&call, equations, run->task->constants, &uniforms, count, &pool);
    for (int k = 0; !pool.failed && k < equations->input_count; k++) {
        const struct mmpde_input *input = &equations->inputs[k];
        double *held = input->kind == MMPDE_INPUT_FIELD ? mmpde_pool_doubles(&pool, count) : NULL;
        const double size = held && !input->dt ? 0.37 * source->tops[input->index] /
                                                     pow(source->right - source->left, input->dx)
                                               : 0;
        for (int i = 0; held && i < count; i++) {
            held[i] = size;
        }
        call.in[k] = mmpde_input_is_uniform(input) ? call.in[k] : held ? held : x;
    }
    const bool taken = !pool.failed;
    for (int k = 0; taken && k < source->times; k++) {
        uniforms.t = source->t[k];
        mmpde_call_values(&call, count);
        for (int i = 0; i < equations->output_count * count; i++) {
            values[i] += call.values[i / count][i % count];
        }
    }
    mmpde_pool_release(&pool);
    return taken || mmpde_fail_memory(run->task->notes);
}

static void find_tops(const struct mmpde_source *source, int first, int end) {
    for (int k = first; k < end; k++) {
        for (int i = 0; i < source->places; i++) {
            const double size = fabs(source->values[k * source->places + i]);
            source->tops[k] = size > source->tops[k] && size < INFINITY ? size : source->tops[k];
        }
    }
}

static void choose_times(struct mmpde_source *source) {
    struct mmpde_collocation *run = source->run;
    const double end = run->task->end;
    double t = source->t[source->times++] = run->course.t;
    while (source->times < MMPDE_SOURCE_TIMES && isfinite(end) && run->scheme.reads_time &&
           (t = mmpde_survey_next_switch(&run->survey, t, end)) < end) {
        source->t[source->times++] = t;
    }
}

static bool check_domain(const struct mmpde_source *source) {
    const struct mmpde_task *task = source->run->task;
    const struct mmpde_model *model = task->model;
    for (int i = 0; i < model->scalar_count; i++) {
        if (!isfinite(source->scalars[i])) {
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "%s:%d: the initial value of %s is undefined.", model->file_name,
                              model->initial_scalars.origins[i].line, model->scalars[i].name);
        }
    }
    return (source->left < source->right && isfinite(source->right - source->left)) ||
           mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "%s:%d: the domain must have a positive, finite length at the start, but is "
                      "[%g, %g].",
                      model->file_name, model->domain.origins[0].line, source->left, source->right);
}

bool mmpde_source_init(struct mmpde_source *source, struct mmpde_collocation *run, bool from_data,
                       struct mmpde_pool *pool) {
    const struct mmpde_model *model = run->task->model;
    const struct mmpde_survey *survey = &run->survey;
    const int fields = model->field_count;
    *source =
        (struct mmpde_source){.run = run, .from_data = from_data, .places = survey->cells - 1};
    source->scalars = mmpde_pool_doubles(pool, model->scalar_count);
    source->x = mmpde_pool_doubles(pool, source->places);
    source->values = mmpde_pool_doubles(pool, 2 * fields * source->places);
    source->tops = mmpde_pool_doubles(pool, 2 * fields);
    if (!from_data && !mmpde_kept_copy(&source->solution, model, &run->solution)) {
        return mmpde_fail_memory(run->task->notes);
    }
    source->left = from_data ? survey->left : run->line.x[0];
    source->right = from_data ? survey->right : run->line.x[run->line.cells];
    for (int i = 0; source->scalars && i < model->scalar_count; i++) {
        source->scalars[i] = (from_data ? survey->uniforms.scalars : run->solution.scalars)[i];
    }
    if (!source->scalars || !check_domain(source) || pool->failed) {
        return mmpde_fail_memory(run->task->notes);
    }
    const double stretch = (source->right - source->left) / (survey->right - survey->left);
    for (int i = 0; i < source->places; i++) {
        source->x[i] = from_data ? survey->x[i + 1]
                                 : source->left + (survey->x[i + 1] - survey->left) * stretch;
    }
    if (!take_fields(source, source->x, source->places, source->values)) {
        return false;
    }
    find_tops(source, 0, fields);
    choose_times(source);
    for (int f = 0; from_data && f < fields; f++) {
        run->levels.unknowns[f].now = source->tops[f];
    }
    if (has_terms_in_x(source) &&
        !take_terms(source, source->x, source->places, source->values + fields * source->places)) {
        return false;
    }
    find_tops(source, fields, 2 * fields);
    return true;
}

void mmpde_source_release(struct mmpde_source *source) {
    mmpde_kept_release(&source->solution);
}

/* Returns [2][field][sample][cell], or NULL. */
static double *sample(const struct mmpde_source *source, const struct mmpde_system *system,
                      bool terms_too, struct mmpde_pool *pool) {
    const struct mmpde_spline *spline = &system->spline;
    const int count = system->scheme->terms * spline->cells;
    double *x = mmpde_pool_doubles(pool, count);
    double *samples = mmpde_pool_doubles(pool, 2 * system->scheme->fields * count);
    if (pool->failed) {
        mmpde_fail_memory(source->run->task->notes);
        return NULL;
    }
    for (int i = 0; i < count; i++) {
        const int j = i % spline->cells;
        x[i] = spline->origins[j] +
               system->scheme->sample_theta[i / spline->cells] * system->y[spline->widths + j];
    }
    const bool taken =
        take_fields(source, x, count, samples) &&
        (!terms_too || take_terms(source, x, count, samples + system->scheme->fields * count));
    return taken ? samples : NULL;
}

bool mmpde_source_fit(const struct mmpde_source *source, struct mmpde_system *system) {
    struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const bool from_right = fabs(source->right) < fabs(source->left);
    mmpde_spline_place(spline, system->y, from_right ? spline->cells : 0,
                       from_right ? source->right : source->left);
    spline->origins[0] = source->left;
    spline->origins[spline->cells] = source->right;
    spline->period_start = source->run->survey.left;
    spline->period = source->run->survey.right - source->run->survey.left;
    for (int i = 0; i < scheme->model->scalar_count; i++) {
        system->y[spline->scalars + i] = source->scalars[i];
    }
    struct mmpde_pool pool = {0};
    const double *samples = sample(source, system, false, &pool);
    for (int f = 0; samples && f < scheme->fields; f++) {
        mmpde_transfer_fit(system, f, samples + f * scheme->terms * spline->cells);
    }
    mmpde_pool_release(&pool);
    return samples;
}

static void lower_ceiling(const struct mmpde_source *source, double left, double right) {
    struct mmpde_ceiling *ceiling = &source->run->ceiling;
    const double share = (right - left) / (source->right - source->left);
    source->run->scheme.sharp_terms |= share < 1e-4;
    for (int i = 0; i < ceiling->count; i++) {
        const double width = ceiling->right[i] - ceiling->left[i];
        if (ceiling->left[i] < right && ceiling->right[i] > left &&
            fabs(log(width / (right - left))) < 0.3) {
            return;
        }
    }
    /* A jump is refined without end; past this the solution's own error decides. */
    if (ceiling->count < MMPDE_CEILING_PARTS && share > 1e-6) {
        ceiling->left[ceiling->count] = left;
        ceiling->right[ceiling->count++] = right;
    }
}

static void compare(const struct mmpde_source *source, struct mmpde_system *system, int which,
                    const double *samples) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const double *values = source->values + which * source->places;
    const bool is_field = which < scheme->fields;
    int i = 0;
    for (int j = 0; j < spline->cells; j++) {
        double series[MMPDE_MAX_TERMS];
        mmpde_transfer_series(spline, samples, j, series);
        const struct mmpde_curve curve = {1, scheme->terms, 1, series};
        const double allowed =
            is_field ? 3 * scheme->space_tol * system->shape_sizes[which * spline->stride + j]
                     : TERM_TOL * fmax(fabs(series[0]), 1e-2 * source->tops[which]);
        double most = 0;
        /* A term may be singular at an end, as 1/r is. */
        const int margin = is_field ? 0 : 64;
        for (; i < source->places && source->x[i] <= spline->origins[j + 1]; i++) {
            const double z =
                2 * (source->x[i] - spline->origins[j]) / system->y[spline->widths + j] - 1;
            const double miss =
                fabs(mmpde_curve_at(&curve, (struct mmpde_place){0, z}) - values[i]);
            most = i >= margin && i < source->places - margin && miss > most ? miss : most;
        }
        if (most > allowed) {
            if (!is_field) {
                lower_ceiling(source, spline->origins[j], spline->origins[j + 1]);
            }
            system->errors[j] = fmax(system->errors[j], most / allowed);
        }
    }
}

bool mmpde_source_compare(const struct mmpde_source *source, struct mmpde_system *system,
                          bool settled) {
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const bool terms_too = has_terms_in_x(source);
    double worst = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        worst = fmax(worst, system->errors[j]);
    }
    /* Until the fit is good by its own account, it will be refined in any case. */
    if (settled ? worst < 0.3 : worst > 1e3 && !terms_too) {
        return true;
    }
    struct mmpde_pool pool = {0};
    const double *samples = sample(source, system, terms_too, &pool);
    for (int k = 0; samples && k < (1 + terms_too) * scheme->fields; k++) {
        compare(source, system, k, samples + k * scheme->terms * system->spline.cells);
    }
    mmpde_pool_release(&pool);
    return samples;
}
