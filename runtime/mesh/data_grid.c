/* Zeros are found as changes of sign on a uniform grid, and located by bisection. */
#include "mesh/data_grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GRID = 4096, MOST_ZEROS = 128, GRADES = 12, BISECTIONS = 60 };
static const double GRADING = 3;  /* the ratio of neighbouring distances from a zero */
static const double NUDGE = 1e-9; /* of the domain: how far from a 0/0 the data are taken */

static void call_at(struct mmpde_call *call, const double *x, int count) {
    for (int k = 0; k < call->function->input_count; k++) {
        if (!mmpde_input_is_uniform(&call->function->inputs[k])) {
            call->in[k] = x;
        }
    }
    mmpde_call_values(call, count);
}

/* The zero of that output between a and b, across which it changes its sign. */
static double bisect(struct mmpde_call *call, int output, double a, double b) {
    call_at(call, &a, 1);
    const bool positive = call->values[output][0] > 0;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = 0.5 * (a + b);
        call_at(call, &middle, 1);
        *((call->values[output][0] > 0) == positive ? &a : &b) = middle;
    }
    return b;
}

static void add_point(struct mmpde_data_grid *data_grid, double x) {
    if (x > data_grid->left && x < data_grid->right && data_grid->cells + 1 < data_grid->capacity) {
        data_grid->x[++data_grid->cells] = x;
    }
}

static void grade_towards_zeros(struct mmpde_data_grid *data_grid, int output) {
    call_at(&data_grid->landmarks, data_grid->x, GRID + 1);
    const double *values = memcpy(data_grid->scratch, data_grid->landmarks.values[output],
                                  (GRID + 1) * sizeof(double));
    for (int i = 0; i < GRID; i++) {
        if ((values[i] > 0) == (values[i + 1] > 0)) {
            continue;
        }
        const double zero =
            bisect(&data_grid->landmarks, output, data_grid->x[i], data_grid->x[i + 1]);
        double offset = data_grid->x[i + 1] - data_grid->x[i];
        add_point(data_grid, zero);
        for (int grade = 0; grade < GRADES; grade++) {
            offset /= GRADING;
            add_point(data_grid, zero - offset);
            add_point(data_grid, zero + offset);
        }
    }
}

static int ascending(const void *a, const void *b) {
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The grid is in order already; the points added after it are sorted and merged in from the top. */
static void merge_added(struct mmpde_data_grid *data_grid) {
    int count = data_grid->cells - GRID;
    double *added =
        memcpy(data_grid->scratch, data_grid->x + GRID + 1, (size_t)count * sizeof *added);
    qsort(added, (size_t)count, sizeof *added, ascending);
    for (int i = GRID; count > 0;) {
        if (i >= 0 && data_grid->x[i] > added[count - 1]) {
            data_grid->x[i + count] = data_grid->x[i];
            i--;
        } else {
            data_grid->x[i + count] = added[count - 1];
            count--;
        }
    }
}

static void lay_points(struct mmpde_data_grid *data_grid) {
    for (int i = 0; i < GRID; i++) {
        data_grid->x[i] = data_grid->left + (data_grid->right - data_grid->left) * i / GRID;
    }
    data_grid->x[GRID] = data_grid->right;
    data_grid->cells = GRID;
    for (int output = 0; output < data_grid->model->landmarks.output_count; output++) {
        grade_towards_zeros(data_grid, output);
    }
    merge_added(data_grid);
    int kept = 0;
    for (int i = 1; i <= data_grid->cells; i++) {
        if (data_grid->x[i] > data_grid->x[kept]) {
            data_grid->x[++kept] = data_grid->x[i];
        }
    }
    data_grid->cells = kept;
}

bool mmpde_data_grid_init(struct mmpde_data_grid *data_grid, const struct mmpde_model *model,
                          const double *constants, double start, int points,
                          struct mmpde_pool *pool) {
    struct mmpde_uniforms *uniforms = &data_grid->uniforms;
    struct mmpde_call scalars;
    struct mmpde_call domain;
    data_grid->model = model;
    data_grid->capacity = GRID + 1 + MOST_ZEROS * (2 * GRADES + 1);
    const int most = points > data_grid->capacity ? points : data_grid->capacity;

    MMPDE_POOL_ARRAYS(pool, most, &data_grid->x, &data_grid->scratch, &data_grid->nudged);
    if (!mmpde_uniforms_init(uniforms, model, pool) ||
        !mmpde_call_init(&scalars, &model->initial_scalars, constants, uniforms, 1, pool) ||
        !mmpde_call_init(&domain, &model->domain, constants, uniforms, 1, pool) ||
        !mmpde_call_init(&data_grid->data, &model->initial_fields, constants, uniforms, most,
                         pool) ||
        !mmpde_call_init(&data_grid->landmarks, &model->landmarks, constants, uniforms, GRID + 1,
                         pool)) {
        return false;
    }
    uniforms->t = start;
    mmpde_call_values(&scalars, 1);
    for (int k = 0; k < model->scalar_count; k++) {
        uniforms->scalars[k] = scalars.values[k][0];
    }
    mmpde_call_values(&domain, 1);
    data_grid->left = domain.values[MMPDE_LEFT][0];
    data_grid->right = domain.values[MMPDE_RIGHT][0];
    lay_points(data_grid);
    return true;
}

double *const *mmpde_data_grid_fields(struct mmpde_data_grid *data_grid, const double *x,
                                      int count) {
    const double middle = 0.5 * (data_grid->left + data_grid->right);
    const double nudge = NUDGE * (data_grid->right - data_grid->left);
    bool defined = true;
    call_at(&data_grid->data, x, count);
    for (int i = 0; i < count; i++) {
        data_grid->nudged[i] = x[i];
        for (int f = 0; f < data_grid->model->field_count; f++) {
            if (isnan(data_grid->data.values[f][i])) {
                data_grid->nudged[i] = x[i] + (x[i] < middle ? nudge : -nudge);
                defined = false;
            }
        }
    }
    if (!defined) {
        call_at(&data_grid->data, data_grid->nudged, count);
    }
    return data_grid->data.values;
}
