/* A fit is made from a few samples in each cell, and is then compared with the data at the points
 * of the data grid. Samples lie inside the cells, so data that are 0/0 at an end are never taken
 * there. */
#include "methods/collocation/data.h"

#include "methods/collocation/space/transfer.h"
#include "solution/curve.h"

#include <math.h>

/* A field may miss its data by this many times the tolerance between its samples. */
static const double FIELD_SLACK = 3;
/* A term need only be noticed, since the solution's own error does the rest. It is fitted to
 * TERM_TOL of its size in the cell, which counts as at least TERM_FLOOR of its largest. */
static const double TERM_TOL = 3e-2, TERM_FLOOR = 1e-2;
/* Widths of cells, over the domain's. A term that is still missed below JUMP_SHARE has a jump.
 * Below NARROWEST_FEATURE the cell is not kept as a feature, and is left to the solution's own
 * error. */
static const double JUMP_SHARE = 1e-4, NARROWEST_FEATURE = 1e-6;
/* The places at each end at which terms are not compared, since they may be singular, as 1/r is. */
enum { END_MARGIN = 64 };
/* Terms are evaluated with each field held at this share of its magnitude, a value at which no
 * usual factor, such as u or 1 - u, vanishes. */
static const double HELD_VALUE = 0.37;

static bool take_data(const struct mmpde_data *data, const double *x, int count, double *values) {
    const struct mmpde_task *task = data->task;
    const struct mmpde_model *model = task->model;
    struct mmpde_data_grid *data_grid = data->data_grid;
    for (int first = 0; first < count; first += data_grid->capacity) {
        const int batch = count - first < data_grid->capacity ? count - first : data_grid->capacity;
        double *const *taken = mmpde_data_grid_fields(data_grid, x + first, batch);
        for (int i = 0; i < model->field_count * batch; i++) {
            const int f = i / batch;
            const double value = values[f * count + first + i % batch] = taken[f][i % batch];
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

static void take_solution(const struct mmpde_data *data, const double *x, int count,
                          double *values) {
    const struct mmpde_line *line = &data->solution.line;
    int j = 0;
    for (int i = 0; i < count; i++) {
        while (j > 0 && x[i] < line->x[j]) {
            j--;
        }
        while (j < line->cells - 1 && x[i] > line->x[j + 1]) {
            j++;
        }
        const struct mmpde_place place = {j, 2 * (x[i] - line->x[j]) / line->widths[j] - 1};
        for (int f = 0; f < data->task->model->field_count; f++) {
            const struct mmpde_curve curve = {line->cells, line->terms, line->stride,
                                              line->values + f * line->terms * line->stride};
            values[f * count + i] = mmpde_curve_at(&curve, place);
        }
    }
}

static bool take_fields(const struct mmpde_data *data, const double *x, int count, double *values) {
    if (!data->solution.solution.line) {
        return take_data(data, x, count, values);
    }
    take_solution(data, x, count, values);
    return true;
}

/* Adds the equations at each of the times, with every field and derivative held at a constant. */
static bool take_terms(const struct mmpde_data *data, const double *x, int count, double *values) {
    const struct mmpde_function *equations = &data->task->model->equations;
    struct mmpde_pool pool = {0};
    struct mmpde_uniforms uniforms = data->data_grid->uniforms;
    struct mmpde_call call;

    uniforms.scalars = data->scalars;
    mmpde_call_init(&call, equations, data->task->constants, &uniforms, count, &pool);
    for (int k = 0; !pool.failed && k < equations->input_count; k++) {
        const struct mmpde_input *input = &equations->inputs[k];
        double *held = input->kind == MMPDE_INPUT_FIELD ? mmpde_pool_doubles(&pool, count) : NULL;
        const double size = held && !input->dt ? HELD_VALUE * data->largest[input->index] /
                                                     pow(data->right - data->left, input->dx)
                                               : 0;
        for (int i = 0; held && i < count; i++) {
            held[i] = size;
        }
        call.in[k] = mmpde_input_is_uniform(input) ? call.in[k] : held ? held : x;
    }
    const bool taken = !pool.failed;
    for (int k = 0; taken && k < data->times; k++) {
        uniforms.t = data->t[k];
        mmpde_call_values(&call, count);
        for (int i = 0; i < equations->output_count * count; i++) {
            values[i] += call.values[i / count][i % count];
        }
    }
    mmpde_pool_release(&pool);
    return taken || mmpde_fail_memory(data->task->notes);
}

static void find_largest(const struct mmpde_data *data, int first, int end) {
    for (int k = first; k < end; k++) {
        for (int i = 0; i < data->places; i++) {
            const double size = fabs(data->values[k * data->places + i]);
            data->largest[k] = size > data->largest[k] && size < INFINITY ? size : data->largest[k];
        }
    }
}

static void choose_times(struct mmpde_data *data, struct mmpde_switches *switches, double t) {
    const double end = data->task->end;
    do {
        data->t[data->times++] = t;
        t = isfinite(end) ? mmpde_just_after(mmpde_next_switch(switches, t, end)) : end;
    } while (data->times < MMPDE_TERM_TIMES && t < end);
}

static bool check_domain(const struct mmpde_data *data) {
    const struct mmpde_task *task = data->task;
    const struct mmpde_model *model = task->model;
    for (int i = 0; i < model->scalar_count; i++) {
        if (!isfinite(data->scalars[i])) {
            return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                              "%s:%d: the initial value of %s is undefined.", model->file_name,
                              model->initial_scalars.origins[i].line, model->scalars[i].name);
        }
    }
    return (data->left < data->right && isfinite(data->right - data->left)) ||
           mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "%s:%d: the domain must have a positive, finite length at the start, but is "
                      "[%g, %g].",
                      model->file_name, model->domain.origins[0].line, data->left, data->right);
}

bool mmpde_data_init(struct mmpde_data *data, const struct mmpde_task *task,
                     struct mmpde_data_grid *data_grid, struct mmpde_switches *switches, double t,
                     const struct mmpde_solution *solution) {
    const struct mmpde_model *model = task->model;
    const int fields = model->field_count;
    *data = (struct mmpde_data){.task = task,
                                .data_grid = data_grid,
                                .left = solution ? solution->line->x[0] : data_grid->left,
                                .right = solution ? solution->line->x[solution->line->cells]
                                                  : data_grid->right,
                                .has_terms = model->landmarks.output_count > 0 &&
                                             mmpde_function_reads(&model->equations, MMPDE_INPUT_X),
                                .places = data_grid->cells - 1};
    data->scalars = mmpde_pool_doubles(&data->pool, model->scalar_count);
    for (int i = 0; data->scalars && i < model->scalar_count; i++) {
        data->scalars[i] = (solution ? solution->scalars : data_grid->uniforms.scalars)[i];
    }
    if (data->scalars && !check_domain(data)) {
        return false;
    }
    data->x = mmpde_pool_doubles(&data->pool, data->places);
    data->values = mmpde_pool_doubles(&data->pool, 2 * fields * data->places);
    data->largest = mmpde_pool_doubles(&data->pool, 2 * fields);
    if (data->pool.failed || (solution && !mmpde_kept_copy(&data->solution, model, solution))) {
        return mmpde_fail_memory(task->notes);
    }
    const double stretch = (data->right - data->left) / (data_grid->right - data_grid->left);
    for (int i = 0; i < data->places; i++) {
        data->x[i] = solution ? data->left + (data_grid->x[i + 1] - data_grid->left) * stretch
                              : data_grid->x[i + 1];
    }
    if (!take_fields(data, data->x, data->places, data->values)) {
        return false;
    }
    find_largest(data, 0, fields);
    choose_times(data, switches, t);
    if (data->has_terms &&
        !take_terms(data, data->x, data->places, data->values + fields * data->places)) {
        return false;
    }
    find_largest(data, fields, 2 * fields);
    return true;
}

void mmpde_data_release(struct mmpde_data *data) {
    mmpde_kept_release(&data->solution);
    mmpde_pool_release(&data->pool);
}

/* Returns [the fields, then their equations' terms][sample][cell], or NULL. */
static double *sample(const struct mmpde_data *data, const struct mmpde_system *system,
                      bool terms_too, struct mmpde_pool *pool) {
    const struct mmpde_spline *spline = &system->spline;
    const int count = system->scheme->terms * spline->cells;
    double *x = mmpde_pool_doubles(pool, count);
    double *samples = mmpde_pool_doubles(pool, 2 * system->scheme->fields * count);
    if (pool->failed) {
        mmpde_fail_memory(data->task->notes);
        return NULL;
    }
    for (int i = 0; i < count; i++) {
        const int j = i % spline->cells;
        x[i] = spline->origins[j] +
               system->scheme->sample_theta[i / spline->cells] * system->y[spline->widths + j];
    }
    const bool taken =
        take_fields(data, x, count, samples) &&
        (!terms_too || take_terms(data, x, count, samples + system->scheme->fields * count));
    return taken ? samples : NULL;
}

bool mmpde_data_fit(const struct mmpde_data *data, struct mmpde_system *system) {
    struct mmpde_spline *spline = &system->spline;
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const bool from_right = fabs(data->right) < fabs(data->left);
    mmpde_spline_place(spline, system->y, from_right ? spline->cells : 0,
                       from_right ? data->right : data->left);
    spline->origins[0] = data->left;
    spline->origins[spline->cells] = data->right;
    spline->period_start = data->data_grid->left;
    spline->period = data->data_grid->right - data->data_grid->left;
    for (int i = 0; i < scheme->model->scalar_count; i++) {
        system->y[spline->scalars + i] = data->scalars[i];
    }
    struct mmpde_pool pool = {0};
    const double *samples = sample(data, system, false, &pool);
    for (int f = 0; samples && f < scheme->fields; f++) {
        mmpde_transfer_fit(spline, f, samples + f * scheme->terms * spline->cells, system->y);
    }
    mmpde_pool_release(&pool);
    return samples;
}

/* The most by which a cell's series misses the values at the places in it, from *place on. */
static double largest_miss(const struct mmpde_data *data, const struct mmpde_curve *curve,
                           const double *ends, const double *values, int margin, int *place) {
    double most = 0;
    for (int i = *place; i < data->places && data->x[i] <= ends[1]; *place = ++i) {
        const double z = 2 * (data->x[i] - ends[0]) / (ends[1] - ends[0]) - 1;
        const double miss = fabs(mmpde_curve_at(curve, (struct mmpde_place){0, z}) - values[i]);
        most = i >= margin && i < data->places - margin && miss > most ? miss : most;
    }
    return most;
}

/* `row` is that of the values: a field, or after the fields an equation's terms. */
static void compare(struct mmpde_data *data, struct mmpde_system *system, int row,
                    const double *samples, double space_tol,
                    struct mmpde_known_features *features) {
    const struct mmpde_spline *spline = &system->spline;
    const bool is_field = row < system->scheme->fields;
    int place = 0;
    for (int j = 0; j < spline->cells; j++) {
        const double *ends = spline->origins + j;
        double series[MMPDE_MAX_TERMS];
        mmpde_transfer_series(spline, samples, j, series);
        const double miss =
            largest_miss(data, &(struct mmpde_curve){1, system->scheme->terms, 1, series}, ends,
                         data->values + row * data->places, is_field ? 0 : END_MARGIN, &place);
        const double allowed =
            is_field ? FIELD_SLACK * space_tol * system->shape_sizes[row * spline->stride + j]
                     : TERM_TOL * fmax(fabs(series[0]), TERM_FLOOR * data->largest[row]);
        if (!(miss > allowed)) {
            continue;
        }
        system->errors[j] = fmax(system->errors[j], miss / allowed);
        const double share = (ends[1] - ends[0]) / (data->right - data->left);
        data->terms_jump |= !is_field && share < JUMP_SHARE;
        if (!is_field && share > NARROWEST_FEATURE) {
            mmpde_add_feature(features, ends[0], ends[1]);
        }
    }
}

bool mmpde_data_compare(struct mmpde_data *data, struct mmpde_system *system, double space_tol,
                        struct mmpde_known_features *features) {
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    struct mmpde_pool pool = {0};
    const double *samples = sample(data, system, data->has_terms, &pool);
    for (int row = 0; samples && row < (1 + data->has_terms) * scheme->fields; row++) {
        compare(data, system, row, samples + row * scheme->terms * system->spline.cells, space_tol,
                features);
    }
    mmpde_pool_release(&pool);
    return samples;
}
