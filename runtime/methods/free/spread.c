/* The class of a problem is told from the model's facts. The rest depends on the parameters, and
 * is found by calling the kernels at single points. */
#include "methods/free/spread.h"

#include "core/posedness.h"
#include "core/upgrade.h"

#include <math.h>
#include <stdio.h>

enum { DATA_SAMPLES = 4096, MOST_NEWTON_STEPS = 50 };
static const double trace = 1e-12; /* of the data's height: the value that stands for u -> 0 */

static void place(struct mmpde_spread *spread, double t, double x, double u, double ux) {
    spread->probe.uniforms.t = t;
    spread->probe.at[MMPDE_AT_X][0] = x;
    spread->probe.at[MMPDE_AT_U][0] = u;
    spread->probe.at[MMPDE_AT_UX][0] = ux;
}

static double value_of(const struct mmpde_call *call, int output) {
    mmpde_call_values(call, 1);
    return call->function->value ? call->values[output][0] : 0;
}

static double slope_of(const struct mmpde_call *call, enum mmpde_quantity quantity) {
    mmpde_call_partials(call, 1);
    const double *partial = mmpde_partial_by(call, 0, quantity);
    return partial ? *partial : 0;
}

double mmpde_spread_data(struct mmpde_spread *spread, double x, double y) {
    place(spread, spread->task->start, x, 0, 0);
    spread->probe.at[MMPDE_AT_Y][0] = y;
    return value_of(&spread->data, 0);
}

double mmpde_spread_radius(void *spread, double angle) {
    struct mmpde_spread *self = spread;
    place(self, self->task->start, angle, 0, 0);
    return value_of(&self->domain, 0);
}

double mmpde_spread_flux(struct mmpde_spread *spread, double t, double x, double u, double ux) {
    place(spread, t, x, u, ux);
    const double flux = value_of(&spread->flux, 0);
    return ux == 0 && isnan(flux) ? 0 : flux; /* as for |u_x|^-p u_x */
}

double mmpde_spread_area(const struct mmpde_spread *spread, double r) {
    const double d = spread->task->dimension;
    if (d == 1 || d == 2) {
        return d == 1 ? 1 : r;
    }
    return d == 3 ? r * r : pow(r, d - 1);
}

double mmpde_spread_end_value(struct mmpde_spread *spread, enum mmpde_side side, double t,
                              double inner, double offset) {
    const struct mmpde_call *condition = &spread->conditions[side];
    double u = inner;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        place(spread, t, spread->ends[side], u, (inner - u) / offset);
        const double slope =
            slope_of(condition, MMPDE_AT_U) - slope_of(condition, MMPDE_AT_UX) / offset;
        double change = -value_of(condition, 0) / slope;
        if (!isfinite(change)) { /* a power of u_x has no slope at u_x = 0 */
            change = value_of(condition, 0) == 0 ? 0 : 1e-3 * inner;
        }
        u += change;
        if (fabs(change) <= 1e-14 * fmax(inner, u)) {
            return u > -1e-12 * inner ? fmax(u, 0) : NAN;
        }
    }
    return NAN;
}

static bool refuse(const struct mmpde_spread *spread, const char *reason) {
    return mmpde_fail(spread->task->notes, MMPDE_FAULT_INPUT, "method = %s %s", spread->method,
                      reason);
}

static bool check_class(const struct mmpde_spread *spread) {
    const struct mmpde_model *model = spread->task->model;
    if (!model->ends[MMPDE_LEFT].free && !model->ends[MMPDE_RIGHT].free) {
        return refuse(spread, spread->plane
                                  ? "needs 'boundary free'; no method takes a fixed boundary "
                                    "in the plane."
                                  : "needs an end that is free ('left free' or 'right free'); "
                                    "use method = collocation for this problem.");
    }
    const char *lack = NULL;
    if (model->field_count != 1 || model->scalar_count != 0) {
        lack = "takes one real field, first order in time, and no scalars";
    } else if (model->fields[0].order != 2 || !model->fields[0].evolves) {
        lack = "takes a diffusion equation, of first order in time and second order in space";
    } else if (!model->front.velocity.value) {
        lack = "takes an equation that can be written as u_t = div(flux) + source";
    } else if (!mmpde_points_suffice(&model->balance.flux) ||
               !mmpde_points_suffice(&model->balance.source) ||
               !mmpde_points_suffice(&model->ends[MMPDE_LEFT].conditions) ||
               !mmpde_points_suffice(&model->ends[MMPDE_RIGHT].conditions)) {
        lack = "takes a flux, a source and conditions in the coordinates, t, the field and its "
               "gradient, without 'integral' or 'at'";
    }
    return !lack ||
           mmpde_fail(
               spread->task->notes, MMPDE_FAULT_INPUT, "method = %s %s; %s.", spread->method, lack,
               spread->plane ? "no other method works in the plane"
                             : "use method = collocation, with conditions in place of 'free', "
                               "on an interval that is wide enough or has a scalar as its end");
}

bool mmpde_spread_refuse_data(const struct mmpde_spread *spread, double u, double x, double y) {
    const struct mmpde_model *model = spread->task->model;
    char where[MMPDE_NOTE_LENGTH / 4];
    if (spread->plane) {
        (void)snprintf(where, sizeof where, "(%.6g, %.6g)", x, y);
    } else {
        (void)snprintf(where, sizeof where, "%s = %.6g", model->coordinates[0], x);
    }
    if (!isfinite(u)) {
        return mmpde_fail(spread->task->notes, MMPDE_FAULT_INPUT,
                          "The initial data of %s are undefined at %s.", spread->field, where);
    }
    return mmpde_fail(spread->task->notes, MMPDE_FAULT_INPUT,
                      "The initial data of %s are %g at %s, but method = %s needs them positive "
                      "everywhere inside the free boundary; %s.",
                      spread->field, u, where, spread->method,
                      spread->plane
                          ? "make the region their support"
                          : "make the domain their support, or use method = collocation on "
                            "a fixed interval");
}

bool mmpde_spread_find_powers(struct mmpde_spread *spread, double x, double y, double height,
                              double extent) {
    const double t = spread->task->start;
    spread->probe.at[MMPDE_AT_Y][0] = y;
    place(spread, t, x, height / 2, -height / extent);
    const double principal = slope_of(&spread->flux, MMPDE_AT_UX);
    if (mmpde_ill_posed_point(2, NULL, &principal, 1) >= 0) {
        return mmpde_fail_ill_posed(spread->task, MMPDE_FAULT_INPUT, 0, x, t);
    }
    place(spread, t, x, trace * height, -height / extent);
    spread->power = value_of(&spread->powers, 0);
    spread->slope_power = value_of(&spread->powers, 1);
    const double diffusion = -slope_of(&spread->flux, MMPDE_AT_UX);
    const double source = value_of(&spread->source, 0);
    if (spread->power > 0.01 && spread->slope_power > 0 && isfinite(spread->power)) {
        if (source * extent * extent > 1e-3 * height * fabs(diffusion) && source > 0 &&
            !mmpde_reads_quantity(spread->source.function, MMPDE_AT_UX)) {
            place(spread, t, x, trace * trace * height, 0);
            if (value_of(&spread->source, 0) > source / 2) {
                mmpde_warn(spread->task->notes,
                           "The source is positive where %s = 0; it acts only inside the free "
                           "boundary.",
                           spread->field);
            }
        }
        return true;
    }
    /* Where diffusion does not vanish with u, only a sink that outweighs it makes a front. */
    if (-source * extent * extent > 1e2 * diffusion * trace * height && diffusion > 0) {
        spread->power = 0.5;
        spread->slope_power = 1;
        return true;
    }
    return mmpde_fail(
        spread->task->notes, MMPDE_FAULT_INPUT,
        "The diffusion does not vanish with %s, so %s spreads at infinite speed and "
        "has no free boundary%s.",
        spread->field, spread->field,
        spread->plane ? "" : "; use method = collocation, with conditions in place of 'free'");
}

/* Moves a free end in to the edge of the data's support, which is beyond `inside`. */
static void trim(struct mmpde_spread *spread, enum mmpde_side side, double inside) {
    const double extent = spread->ends[MMPDE_RIGHT] - spread->ends[MMPDE_LEFT];
    double outside = spread->ends[side];
    for (int halving = 0; halving < 60; halving++) {
        const double middle = (inside + outside) / 2;
        *(mmpde_spread_data(spread, middle, 0) > 0 ? &inside : &outside) = middle;
    }
    if (fabs(outside - spread->ends[side]) > 1e-3 * extent) {
        mmpde_warn(spread->task->notes,
                   "The initial data vanish beyond %s = %.6g, so the %s end starts there.",
                   spread->task->model->coordinates[0], outside, side ? "right" : "left");
    }
    if (fabs(outside - spread->ends[side]) > 1e-12 * extent) {
        spread->ends[side] = outside;
    }
}

static bool find_support(struct mmpde_spread *spread, double *height) {
    const struct mmpde_end *ends = spread->task->model->ends;
    const double left = spread->ends[MMPDE_LEFT];
    const double spacing = (spread->ends[MMPDE_RIGHT] - left) / DATA_SAMPLES;
    int positive[2] = {DATA_SAMPLES, -1};
    *height = 0;
    for (int i = 0; i < DATA_SAMPLES; i++) {
        const double x = left + (i + 0.5) * spacing;
        const double u = mmpde_spread_data(spread, x, 0);
        if (!(u >= 0 && isfinite(u))) {
            return mmpde_spread_refuse_data(spread, u, x, 0);
        }
        if (u > 0) {
            positive[MMPDE_LEFT] = i < positive[MMPDE_LEFT] ? i : positive[MMPDE_LEFT];
            positive[MMPDE_RIGHT] = i;
            *height = fmax(*height, u);
        }
    }
    if (*height == 0) {
        return mmpde_spread_refuse_data(spread, 0, left + spacing * DATA_SAMPLES / 2, 0);
    }
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        if (ends[side].free) {
            trim(spread, side, left + (positive[side] + 0.5) * spacing);
        }
    }
    return true;
}

static enum mmpde_end_kind kind_of_fixed_end(const struct mmpde_task *task, enum mmpde_side side) {
    const struct mmpde_end_facts facts = mmpde_end_facts(task->model, task->constants, side);
    if (!facts.sealed) {
        return MMPDE_END_OPEN;
    }
    return facts.mirror ? MMPDE_END_MIRROR : MMPDE_END_SEALED;
}

static bool end_moves(struct mmpde_spread *spread, enum mmpde_side side) {
    const double span = isfinite(spread->task->end) ? spread->task->end - spread->task->start : 1;
    for (int k = 1; k <= 7; k++) {
        place(spread, spread->task->start + span * k / 7, 0, 0, 0);
        if (value_of(&spread->domain, (int)side) != spread->ends[side]) {
            return true;
        }
    }
    return false;
}

static bool inspect_line(struct mmpde_spread *spread) {
    const struct mmpde_model *model = spread->task->model;
    if (spread->task->settings.mesh_file[0]) {
        return refuse(spread, "reads a mesh from a file only in the plane.");
    }
    spread->ends[MMPDE_LEFT] = value_of(&spread->domain, MMPDE_LEFT);
    spread->ends[MMPDE_RIGHT] = value_of(&spread->domain, MMPDE_RIGHT);
    if (!(spread->ends[MMPDE_LEFT] < spread->ends[MMPDE_RIGHT] &&
          isfinite(spread->ends[MMPDE_RIGHT] - spread->ends[MMPDE_LEFT]))) {
        return mmpde_fail(spread->task->notes, MMPDE_FAULT_INPUT,
                          "The domain starts as [%g, %g], which is not an interval.",
                          spread->ends[MMPDE_LEFT], spread->ends[MMPDE_RIGHT]);
    }
    double height = 0;
    if (!find_support(spread, &height)) {
        return false;
    }
    const double extent = spread->ends[MMPDE_RIGHT] - spread->ends[MMPDE_LEFT];
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        const bool axis = spread->task->dimension != 1 && spread->ends[side] == 0;
        if (model->ends[side].free) {
            spread->kinds[side] = MMPDE_END_FREE;
            if (axis) {
                return refuse(spread, "cannot free the centre of a radial domain; leave out 'left "
                                      "free', or start the domain at a positive radius.");
            }
        } else if (end_moves(spread, side)) {
            return refuse(spread, "needs the end that is not free to stand still; use method = "
                                  "collocation for an end that moves as prescribed.");
        } else {
            spread->kinds[side] = axis ? MMPDE_END_MIRROR : kind_of_fixed_end(spread->task, side);
        }
    }
    const double front = spread->ends[model->ends[MMPDE_RIGHT].free ? MMPDE_RIGHT : MMPDE_LEFT];
    /* A little inside, since a coefficient may vanish at the end itself. */
    const double middle = spread->ends[MMPDE_LEFT] + extent / 2;
    return mmpde_spread_find_powers(spread, front + 1e-3 * (middle - front), 0, height, extent);
}

bool mmpde_spread_init(struct mmpde_spread *spread, const struct mmpde_task *task,
                       const char *method) {
    const struct mmpde_model *model = task->model;
    *spread = (struct mmpde_spread){
        .task = task, .method = method, .plane = model->geometry == MMPDE_GEOMETRY_PLANE};
    if (!check_class(spread)) {
        return false;
    }
    spread->field = model->fields[0].name;
    const struct {
        struct mmpde_call *call;
        const struct mmpde_function *function;
    } calls[] = {{&spread->data, &model->initial_fields},
                 {&spread->domain, &model->domain},
                 {&spread->flux, &model->balance.flux},
                 {&spread->source, &model->balance.source},
                 {&spread->powers, &model->front.powers},
                 {&spread->conditions[MMPDE_LEFT], &model->ends[MMPDE_LEFT].conditions},
                 {&spread->conditions[MMPDE_RIGHT], &model->ends[MMPDE_RIGHT].conditions}};
    bool room = mmpde_points_init(&spread->probe, task, 1, &spread->pool);
    for (size_t i = 0; room && i < sizeof calls / sizeof *calls; i++) {
        room = mmpde_points_bind(&spread->probe, calls[i].call, calls[i].function, &spread->pool);
    }
    if (!room) {
        return mmpde_fail_memory(task->notes);
    }
    return spread->plane || inspect_line(spread);
}

void mmpde_spread_release(struct mmpde_spread *spread) {
    mmpde_pool_release(&spread->pool);
}
