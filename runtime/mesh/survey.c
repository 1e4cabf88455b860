/* Zeros are found as changes of sign on a uniform grid, and located by bisection. */
#include "mesh/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GRID = 4096, MOST_ZEROS = 128, GRADES = 12, BISECTIONS = 60, TIME_SAMPLES = 4 };

static void call_at(struct mmpde_call *call, const double *x, int count) {
    for (int k = 0; k < call->function->input_count; k++) {
        if (!mmpde_input_is_uniform(&call->function->inputs[k])) {
            call->in[k] = x;
        }
    }
    mmpde_call_values(call, count);
}

/* Narrows [*a, *b], across which that output changes its sign as *variable does. */
static void bisect(struct mmpde_call *call, int output, double *variable, double *a, double *b) {
    *variable = *a;
    call_at(call, variable, 1);
    const bool positive = call->values[output][0] > 0;
    for (int k = 0; k < BISECTIONS; k++) {
        *variable = 0.5 * (*a + *b);
        call_at(call, variable, 1);
        *((call->values[output][0] > 0) == positive ? a : b) = *variable;
    }
}

static void add_point(struct mmpde_survey *survey, double x) {
    if (x > survey->left && x < survey->right && survey->cells + 1 < survey->capacity) {
        survey->x[++survey->cells] = x;
    }
}

static void grade_towards_zeros(struct mmpde_survey *survey, int output) {
    double *values = survey->scratch;
    call_at(&survey->landmarks, survey->x, GRID + 1);
    for (int i = 0; i <= GRID; i++) {
        values[i] = survey->landmarks.values[output][i];
    }
    for (int i = 0; i < GRID; i++) {
        if ((values[i] > 0) == (values[i + 1] > 0)) {
            continue;
        }
        double a = survey->x[i];
        double b = survey->x[i + 1];
        double offset = b - a;
        double trial = 0;
        bisect(&survey->landmarks, output, &trial, &a, &b);
        add_point(survey, b);
        for (int grade = 0; grade < GRADES; grade++) {
            offset /= 3;
            add_point(survey, b - offset);
            add_point(survey, b + offset);
        }
    }
}

static int ascending(const void *a, const void *b) {
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The grid is in order already; the points added after it are sorted and merged in from the top. */
static void merge_added(struct mmpde_survey *survey) {
    double *added = survey->scratch;
    int count = survey->cells - GRID;
    memcpy(added, survey->x + GRID + 1, (size_t)count * sizeof *added);
    qsort(added, (size_t)count, sizeof *added, ascending);
    for (int i = GRID; count > 0;) {
        if (i >= 0 && survey->x[i] > added[count - 1]) {
            survey->x[i + count] = survey->x[i];
            i--;
        } else {
            survey->x[i + count] = added[count - 1];
            count--;
        }
    }
}

static void lay_points(struct mmpde_survey *survey) {
    for (int i = 0; i < GRID; i++) {
        survey->x[i] = survey->left + (survey->right - survey->left) * i / GRID;
    }
    survey->x[GRID] = survey->right;
    survey->cells = GRID;
    for (int output = 0; output < survey->model->landmarks.output_count; output++) {
        grade_towards_zeros(survey, output);
    }
    merge_added(survey);
    int kept = 0;
    for (int i = 1; i <= survey->cells; i++) {
        if (survey->x[i] > survey->x[kept]) {
            survey->x[++kept] = survey->x[i];
        }
    }
    survey->cells = kept;
}

bool mmpde_survey_init(struct mmpde_survey *survey, const struct mmpde_model *model,
                       const double *constants, double start, int points, struct mmpde_pool *pool) {
    struct mmpde_uniforms *uniforms = &survey->uniforms;
    struct mmpde_call scalars;
    struct mmpde_call domain;
    survey->model = model;
    survey->capacity = GRID + 1 + MOST_ZEROS * (2 * GRADES + 1);
    const int most = points > survey->capacity ? points : survey->capacity;
    survey->x = mmpde_pool_doubles(pool, survey->capacity);
    survey->scratch = mmpde_pool_doubles(pool, most);
    if (!mmpde_uniforms_init(uniforms, model, pool) ||
        !mmpde_call_init(&scalars, &model->initial_scalars, constants, uniforms, 1, pool) ||
        !mmpde_call_init(&domain, &model->domain, constants, uniforms, 1, pool) ||
        !mmpde_call_init(&survey->data, &model->initial_fields, constants, uniforms, most, pool) ||
        !mmpde_call_init(&survey->landmarks, &model->landmarks, constants, uniforms, GRID + 1,
                         pool) ||
        !mmpde_call_init(&survey->switches, &model->switches, constants, uniforms, 1, pool)) {
        return false;
    }
    uniforms->t = start;
    mmpde_call_values(&scalars, 1);
    for (int k = 0; k < model->scalar_count; k++) {
        uniforms->scalars[k] = scalars.values[k][0];
    }
    mmpde_call_values(&domain, 1);
    survey->left = domain.values[MMPDE_LEFT][0];
    survey->right = domain.values[MMPDE_RIGHT][0];
    lay_points(survey);
    return true;
}

double *const *mmpde_survey_data(struct mmpde_survey *survey, const double *x, int count) {
    const double middle = 0.5 * (survey->left + survey->right);
    const double nudge = 1e-9 * (survey->right - survey->left);
    bool defined = true;
    call_at(&survey->data, x, count);
    for (int i = 0; i < count; i++) {
        survey->scratch[i] = x[i];
        for (int f = 0; f < survey->model->field_count; f++) {
            if (isnan(survey->data.values[f][i])) {
                survey->scratch[i] = x[i] + (x[i] < middle ? nudge : -nudge);
                defined = false;
            }
        }
    }
    if (!defined) {
        call_at(&survey->data, survey->scratch, count);
    }
    return survey->data.values;
}

static bool switch_is_on(struct mmpde_survey *survey, int output, double t) {
    survey->uniforms.t = t;
    mmpde_call_values(&survey->switches, 1);
    return survey->switches.values[output][0] > 0;
}

double mmpde_survey_next_switch(struct mmpde_survey *survey, double from, double to) {
    const double start = survey->uniforms.t;
    for (int output = 0; output < survey->model->switches.output_count; output++) {
        const bool on = switch_is_on(survey, output, from);
        for (int k = 1; k <= TIME_SAMPLES; k++) {
            double before = from;
            double after = from + (to - from) * k / TIME_SAMPLES;
            if (switch_is_on(survey, output, after) != on) {
                bisect(&survey->switches, output, &survey->uniforms.t, &before, &after);
                to = after;
                break;
            }
        }
    }
    survey->uniforms.t = start;
    return to;
}
