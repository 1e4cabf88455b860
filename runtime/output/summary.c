/* A result as JSON. A number that is NAN and a group that is empty are left out. */
#include "output/summary.h"

#include "driver/solver.h"
#include "output/json.h"

#include <math.h>

enum { FORMAT = 1 };

static json_t *singularity_json(const struct mmpde_singularity *singularity) {
    json_t *object = json_object();
    mmpde_json_set_number(object, "time", singularity->time);
    mmpde_json_set_number(object, "time_error", singularity->time_error);
    mmpde_json_set_number(object, "time_left", singularity->time_left);
    if (singularity->position_count) {
        json_object_set_new(
            object, "positions",
            mmpde_json_numbers(singularity->positions, singularity->position_count));
    }
    mmpde_json_set_number(object, "width_rate", singularity->width_rate);
    return object;
}

/* The object under that key, which is made where it is not there yet. */
static json_t *group(json_t *parent, const char *key) {
    if (!json_object_get(parent, key)) {
        json_object_set_new(parent, key, json_object());
    }
    return json_object_get(parent, key);
}

static void set_in_group(json_t *summary, const char *name, const char *key, double value) {
    if (!isnan(value)) {
        mmpde_json_set_number(group(summary, name), key, value);
    }
}

static void add_unknowns(json_t *summary, const struct mmpde_result *result) {
    for (int i = 0; i < result->field_count; i++) {
        const struct mmpde_field_result *field = result->fields[i];
        json_t *object = group(group(summary, "fields"), field->name);
        mmpde_json_set_number(object, "max", field->max);
        mmpde_json_set_number(object, "min", field->min);
        mmpde_json_set_number(object, "rate", field->rate);
        mmpde_json_set_number(object, "error", field->error);
        mmpde_json_set_number(object, "error_rms", field->error_rms);
    }
    for (int i = 0; i < result->scalar_count; i++) {
        const struct mmpde_scalar_result *scalar = result->scalars[i];
        set_in_group(summary, "scalars", scalar->name, scalar->value);
        set_in_group(summary, "scalar_rates", scalar->name, scalar->rate);
        set_in_group(summary, "scalar_errors", scalar->name, scalar->error);
    }
    for (int i = 0; i < result->track_count; i++) {
        const struct mmpde_track_result *track = result->tracks[i];
        json_t *object = group(group(summary, "tracks"), track->name);
        mmpde_json_set_number(object, "first", track->first);
        mmpde_json_set_number(object, "last", track->last);
        mmpde_json_set_number(object, "rate", track->rate);
    }
}

static void add_effort(json_t *summary, const struct mmpde_result *result) {
    if (result->cells) {
        set_in_group(summary, "mesh", "cells", result->cells);
        set_in_group(summary, "mesh", "min_width", result->min_width);
        set_in_group(summary, "mesh", "unknowns", (double)result->unknowns);
    }
    set_in_group(summary, "work", "steps", (double)result->steps);
    set_in_group(summary, "work", "residuals", (double)result->residuals);
    set_in_group(summary, "work", "jacobians", (double)result->jacobians);
    set_in_group(summary, "work", "seconds", result->seconds);
}

static void add_inputs(json_t *summary, const struct mmpde_result *result,
                       const struct mmpde_solver *solver) {
    const struct mmpde_model *model = mmpde_solver_model(solver);
    json_object_set_new(summary, "problem", mmpde_json_string(model->file_name));
    for (int i = 0; i < model->parameter_count; i++) {
        const char *name = model->parameters[i].name;
        set_in_group(summary, "parameters", name, mmpde_solver_parameter(solver, name));
    }
    json_object_set_new(summary, "method", mmpde_json_string(result->method));
    mmpde_json_set_number(summary, "tol", result->tol);
}

void mmpde_summary_write(struct mmpde_bytes *text, const struct mmpde_result *result,
                         const struct mmpde_solver *solver) {
    json_t *summary =
        json_pack("{si ss}", "format", FORMAT, "status", mmpde_status_name(result->status));
    json_object_set_new(summary, "message", mmpde_json_string(result->message));
    mmpde_json_set_number(summary, "t", result->t);
    if (!isnan(result->domain[0])) {
        json_object_set_new(summary, "domain", mmpde_json_numbers(result->domain, 2));
    }
    if (result->singularity) {
        json_object_set_new(summary, "singularity", singularity_json(result->singularity));
    }
    add_unknowns(summary, result);
    add_effort(summary, result);
    add_inputs(summary, result, solver);
    json_object_set_new(summary, "warnings",
                        mmpde_json_strings(result->warnings, result->warning_count));
    mmpde_json_write(text, summary);
}
