/* The class of a problem is told from the model's facts. The rest depends on the parameters, and
 * is found by calling the kernels at single points. */
#include "methods/free/law.h"

#include <math.h>
#include <stdio.h>

enum { DATA_SAMPLES = 4096, MOST_NEWTON_STEPS = 50 };
static const double trace = 1e-12; /* of the data's height: the value that stands for u -> 0 */

static void place(struct mmpde_law *law, double t, double x, double u, double ux) {
    law->probe.uniforms.t = t;
    law->probe.at[MMPDE_AT_X][0] = x;
    law->probe.at[MMPDE_AT_U][0] = u;
    law->probe.at[MMPDE_AT_UX][0] = ux;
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

double mmpde_law_data(struct mmpde_law *law, double x, double y) {
    place(law, law->task->start, x, 0, 0);
    law->probe.at[MMPDE_AT_Y][0] = y;
    return value_of(&law->data, 0);
}

double mmpde_law_radius(void *law, double angle) {
    struct mmpde_law *self = law;
    place(self, self->task->start, angle, 0, 0);
    return value_of(&self->domain, 0);
}

double mmpde_law_flux(struct mmpde_law *law, double t, double x, double u, double ux) {
    place(law, t, x, u, ux);
    return value_of(&law->flux, 0);
}

double mmpde_law_area(const struct mmpde_law *law, double r) {
    const double d = law->task->dimension;
    if (d == 1 || d == 2) {
        return d == 1 ? 1 : r;
    }
    return d == 3 ? r * r : pow(r, d - 1);
}

double mmpde_law_end_value(struct mmpde_law *law, enum mmpde_side side, double t, double inner,
                           double offset) {
    const struct mmpde_call *condition = &law->conditions[side];
    double u = inner;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        place(law, t, law->ends[side], u, (inner - u) / offset);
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

static bool refuse(const struct mmpde_law *law, const char *reason) {
    return mmpde_fail(law->task->notes, MMPDE_FAULT_INPUT, "method = %s %s", law->method, reason);
}

static bool check_class(const struct mmpde_law *law) {
    const struct mmpde_model *model = law->task->model;
    if (!model->ends[MMPDE_LEFT].free && !model->ends[MMPDE_RIGHT].free) {
        return refuse(law, law->plane ? "needs 'boundary free'; no method takes a fixed boundary "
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
           mmpde_fail(law->task->notes, MMPDE_FAULT_INPUT, "method = %s %s; %s.", law->method, lack,
                      law->plane ? "no other method works in the plane"
                                 : "use method = collocation, with conditions in place of 'free', "
                                   "on an interval that is wide enough or has a scalar as its end");
}

bool mmpde_law_refuse_data(const struct mmpde_law *law, double u, double x, double y) {
    const struct mmpde_model *model = law->task->model;
    char where[MMPDE_NOTE_LENGTH / 4];
    if (law->plane) {
        (void)snprintf(where, sizeof where, "(%.6g, %.6g)", x, y);
    } else {
        (void)snprintf(where, sizeof where, "%s = %.6g", model->coordinates[0], x);
    }
    if (!isfinite(u)) {
        return mmpde_fail(law->task->notes, MMPDE_FAULT_INPUT,
                          "The initial data of %s are undefined at %s.", law->field, where);
    }
    return mmpde_fail(law->task->notes, MMPDE_FAULT_INPUT,
                      "The initial data of %s are %g at %s, but method = %s needs them positive "
                      "everywhere inside the free boundary; %s.",
                      law->field, u, where, law->method,
                      law->plane ? "make the region their support"
                                 : "make the domain their support, or use method = collocation on "
                                   "a fixed interval");
}

bool mmpde_law_find_powers(struct mmpde_law *law, double x, double y, double height,
                           double extent) {
    const double t = law->task->start;
    law->probe.at[MMPDE_AT_Y][0] = y;
    place(law, t, x, height / 2, -height / extent);
    if (slope_of(&law->flux, MMPDE_AT_UX) > 0) {
        return mmpde_fail(law->task->notes, MMPDE_FAULT_INPUT,
                          "The equation is ill-posed: it diffuses %s backwards in time. Check the "
                          "sign of its second derivative.",
                          law->field);
    }
    place(law, t, x, trace * height, -height / extent);
    law->power = value_of(&law->powers, 0);
    law->slope_power = value_of(&law->powers, 1);
    const double diffusion = -slope_of(&law->flux, MMPDE_AT_UX);
    const double source = value_of(&law->source, 0);
    if (law->power > 0.01 && law->slope_power > 0 && isfinite(law->power)) {
        if (source * extent * extent > 1e-3 * height * fabs(diffusion) && source > 0 &&
            !mmpde_reads_quantity(law->source.function, MMPDE_AT_UX)) {
            place(law, t, x, trace * trace * height, 0);
            if (value_of(&law->source, 0) > source / 2) {
                mmpde_warn(law->task->notes,
                           "The source is positive where %s = 0; it acts only inside the free "
                           "boundary.",
                           law->field);
            }
        }
        return true;
    }
    /* Where diffusion does not vanish with u, only a sink that outweighs it makes a front. */
    if (-source * extent * extent > 1e2 * diffusion * trace * height && diffusion > 0) {
        law->power = 0.5;
        law->slope_power = 1;
        return true;
    }
    return mmpde_fail(
        law->task->notes, MMPDE_FAULT_INPUT,
        "The diffusion does not vanish with %s, so %s spreads at infinite speed and "
        "has no free boundary%s.",
        law->field, law->field,
        law->plane ? "" : "; use method = collocation, with conditions in place of 'free'");
}

/* Moves a free end in to the edge of the data's support, which is beyond `inside`. */
static void trim(struct mmpde_law *law, enum mmpde_side side, double inside) {
    const double extent = law->ends[MMPDE_RIGHT] - law->ends[MMPDE_LEFT];
    double outside = law->ends[side];
    for (int halving = 0; halving < 60; halving++) {
        const double middle = (inside + outside) / 2;
        *(mmpde_law_data(law, middle, 0) > 0 ? &inside : &outside) = middle;
    }
    if (fabs(outside - law->ends[side]) > 1e-3 * extent) {
        mmpde_warn(law->task->notes,
                   "The initial data vanish beyond %s = %.6g, so the %s end starts there.",
                   law->task->model->coordinates[0], outside, side ? "right" : "left");
    }
    if (fabs(outside - law->ends[side]) > 1e-12 * extent) {
        law->ends[side] = outside;
    }
}

static bool find_support(struct mmpde_law *law, double *height) {
    const struct mmpde_end *ends = law->task->model->ends;
    const double left = law->ends[MMPDE_LEFT];
    const double spacing = (law->ends[MMPDE_RIGHT] - left) / DATA_SAMPLES;
    int positive[2] = {DATA_SAMPLES, -1};
    *height = 0;
    for (int i = 0; i < DATA_SAMPLES; i++) {
        const double x = left + (i + 0.5) * spacing;
        const double u = mmpde_law_data(law, x, 0);
        if (!(u >= 0 && isfinite(u))) {
            return mmpde_law_refuse_data(law, u, x, 0);
        }
        if (u > 0) {
            positive[MMPDE_LEFT] = i < positive[MMPDE_LEFT] ? i : positive[MMPDE_LEFT];
            positive[MMPDE_RIGHT] = i;
            *height = fmax(*height, u);
        }
    }
    if (*height == 0) {
        return mmpde_law_refuse_data(law, 0, left + spacing * DATA_SAMPLES / 2, 0);
    }
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        if (ends[side].free) {
            trim(law, side, left + (positive[side] + 0.5) * spacing);
        }
    }
    return true;
}

/* Tries the condition at the slope where the flux vanishes, for two values of u. */
static enum mmpde_end_kind kind_of_fixed_end(struct mmpde_law *law, enum mmpde_side side,
                                             double height, double extent) {
    const struct mmpde_call *condition = &law->conditions[side];
    const double t = law->task->start;
    const double x = law->ends[side];
    const bool unsteady = mmpde_function_reads(condition->function, MMPDE_INPUT_T);
    enum mmpde_end_kind kind = MMPDE_END_MIRROR;
    for (int k = 1; k <= 2 && !unsteady; k++) {
        const double u = 0.4321 * k * height;
        const double steep = height / extent;
        const double drift = mmpde_law_flux(law, t, x, u, 0);
        const double slope =
            drift == 0 ? 0 : steep * drift / (drift - mmpde_law_flux(law, t, x, u, steep));
        place(law, t, x, u, slope + steep);
        const double scale = fabs(value_of(condition, 0));
        place(law, t, x, u, slope);
        if (!(fabs(value_of(condition, 0)) <= 1e-10 * scale)) {
            return MMPDE_END_OPEN;
        }
        kind = slope == 0 ? kind : MMPDE_END_SEALED;
    }
    return unsteady ? MMPDE_END_OPEN : kind;
}

static bool end_moves(struct mmpde_law *law, enum mmpde_side side) {
    const double span = isfinite(law->task->end) ? law->task->end - law->task->start : 1;
    for (int k = 1; k <= 7; k++) {
        place(law, law->task->start + span * k / 7, 0, 0, 0);
        if (value_of(&law->domain, (int)side) != law->ends[side]) {
            return true;
        }
    }
    return false;
}

static bool survey_line(struct mmpde_law *law) {
    const struct mmpde_model *model = law->task->model;
    law->ends[MMPDE_LEFT] = value_of(&law->domain, MMPDE_LEFT);
    law->ends[MMPDE_RIGHT] = value_of(&law->domain, MMPDE_RIGHT);
    if (!(law->ends[MMPDE_LEFT] < law->ends[MMPDE_RIGHT] &&
          isfinite(law->ends[MMPDE_RIGHT] - law->ends[MMPDE_LEFT]))) {
        return mmpde_fail(law->task->notes, MMPDE_FAULT_INPUT,
                          "The domain starts as [%g, %g], which is not an interval.",
                          law->ends[MMPDE_LEFT], law->ends[MMPDE_RIGHT]);
    }
    double height = 0;
    if (!find_support(law, &height)) {
        return false;
    }
    const double extent = law->ends[MMPDE_RIGHT] - law->ends[MMPDE_LEFT];
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        const bool axis = law->task->dimension != 1 && law->ends[side] == 0;
        if (model->ends[side].free) {
            law->kinds[side] = MMPDE_END_FREE;
            if (axis) {
                return refuse(law, "cannot free the centre of a radial domain; leave out 'left "
                                   "free', or start the domain at a positive radius.");
            }
        } else if (end_moves(law, side)) {
            return refuse(law, "needs the end that is not free to stand still; use method = "
                               "collocation for an end that moves as prescribed.");
        } else {
            law->kinds[side] =
                axis ? MMPDE_END_MIRROR : kind_of_fixed_end(law, side, height, extent);
        }
    }
    const double front = law->ends[model->ends[MMPDE_RIGHT].free ? MMPDE_RIGHT : MMPDE_LEFT];
    /* A little inside, since a coefficient may vanish at the end itself. */
    const double middle = law->ends[MMPDE_LEFT] + extent / 2;
    return mmpde_law_find_powers(law, front + 1e-3 * (middle - front), 0, height, extent);
}

bool mmpde_law_init(struct mmpde_law *law, const struct mmpde_task *task, const char *method) {
    const struct mmpde_model *model = task->model;
    *law = (struct mmpde_law){
        .task = task, .method = method, .plane = model->geometry == MMPDE_GEOMETRY_PLANE};
    if (!check_class(law)) {
        return false;
    }
    law->field = model->fields[0].name;
    const struct {
        struct mmpde_call *call;
        const struct mmpde_function *function;
    } calls[] = {{&law->data, &model->initial_fields},
                 {&law->domain, &model->domain},
                 {&law->flux, &model->balance.flux},
                 {&law->source, &model->balance.source},
                 {&law->powers, &model->front.powers},
                 {&law->conditions[MMPDE_LEFT], &model->ends[MMPDE_LEFT].conditions},
                 {&law->conditions[MMPDE_RIGHT], &model->ends[MMPDE_RIGHT].conditions}};
    bool room = mmpde_points_init(&law->probe, task, 1, &law->pool);
    for (size_t i = 0; room && i < sizeof calls / sizeof *calls; i++) {
        room = mmpde_points_bind(&law->probe, calls[i].call, calls[i].function, &law->pool);
    }
    if (!room) {
        return mmpde_fail_memory(task->notes);
    }
    return law->plane || survey_line(law);
}

void mmpde_law_release(struct mmpde_law *law) {
    mmpde_pool_release(&law->pool);
}
