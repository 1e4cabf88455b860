/* The class of a problem is told from the model's facts. The rest depends on the parameters, and
 * is found by calling the kernels at single points. */
#include "methods/free/diffusion.h"

#include "core/posedness.h"
#include "core/upgrade.h"
#include "methods/free/rules.h"

#include <stdio.h>

enum { DATA_SAMPLES = 4096, TIME_SAMPLES = 7, MOST_NEWTON_STEPS = 50, BISECTIONS = 60 };
/* Relative sizes: one that stands for a limit of 0, one that a user would notice, and the last
 * correction of Newton's method. */
static const double VANISHING = 1e-12, SLIGHT = 1e-3, CONVERGED = 1e-14;
/* A power below this is what is left of 0, at a u that has not quite vanished. */
static const double LEAST_POWER = 0.01;

static void set_probe(struct mmpde_diffusion *problem, double t, double x, double u, double ux) {
    problem->probe.uniforms.t = t;
    problem->probe.at[MMPDE_AT_X][0] = x;
    problem->probe.at[MMPDE_AT_U][0] = u;
    problem->probe.at[MMPDE_AT_UX][0] = ux;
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

double mmpde_diffusion_data(struct mmpde_diffusion *problem, double x, double y) {
    set_probe(problem, problem->task->start, x, 0, 0);
    problem->probe.at[MMPDE_AT_Y][0] = y;
    return value_of(&problem->data, 0);
}

double mmpde_diffusion_radius(void *problem, double angle) {
    struct mmpde_diffusion *self = problem;
    set_probe(self, self->task->start, angle, 0, 0);
    return value_of(&self->domain, 0);
}

double mmpde_diffusion_flux(struct mmpde_diffusion *problem, double t, double x, double u,
                            double ux) {
    set_probe(problem, t, x, u, ux);
    const double flux = value_of(&problem->flux, 0);
    return ux == 0 && isnan(flux) ? 0 : flux; /* as for |u_x|^-p u_x */
}

struct mmpde_place_name mmpde_name_place(const struct mmpde_model *model, double x, double y) {
    struct mmpde_place_name name;
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        (void)snprintf(name.text, sizeof name.text, "(%.6g, %.6g)", x, y);
    } else {
        (void)snprintf(name.text, sizeof name.text, "%s = %.6g", model->coordinates[0], x);
    }
    return name;
}

double mmpde_diffusion_end_value(struct mmpde_diffusion *problem, enum mmpde_side side, double t,
                                 double inner, double offset) {
    const struct mmpde_call *condition = &problem->conditions[side];
    double u = inner;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        set_probe(problem, t, problem->ends[side], u, (inner - u) / offset);
        const double slope =
            slope_of(condition, MMPDE_AT_U) - slope_of(condition, MMPDE_AT_UX) / offset;
        double change = -value_of(condition, 0) / slope;
        if (!isfinite(change)) { /* a power of u_x has no slope at u_x = 0 */
            change = value_of(condition, 0) == 0 ? 0 : SLIGHT * inner;
        }
        u += change;
        if (fabs(change) <= CONVERGED * fmax(inner, u)) {
            return u > -VANISHING * inner ? fmax(u, 0) : NAN;
        }
    }
    return NAN;
}

static bool refuse(const struct mmpde_diffusion *problem, const char *reason) {
    return mmpde_fail(problem->task->notes, MMPDE_FAULT_INPUT, "method = %s %s", problem->method,
                      reason);
}

static bool check_class(const struct mmpde_diffusion *problem) {
    const struct mmpde_model *model = problem->task->model;
    if (!model->ends[MMPDE_LEFT].free && !model->ends[MMPDE_RIGHT].free) {
        return refuse(problem, problem->plane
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
           mmpde_fail(problem->task->notes, MMPDE_FAULT_INPUT, "method = %s %s; %s.",
                      problem->method, lack,
                      problem->plane
                          ? "no other method works in the plane"
                          : "use method = collocation, with conditions in place of 'free', "
                            "on an interval that is wide enough or has a scalar as its end");
}

bool mmpde_diffusion_refuse_data(const struct mmpde_diffusion *problem, double u, double x,
                                 double y) {
    const struct mmpde_place_name where = mmpde_name_place(problem->task->model, x, y);
    if (!isfinite(u)) {
        return mmpde_fail(problem->task->notes, MMPDE_FAULT_INPUT,
                          "The initial data of %s are undefined at %s.", problem->field,
                          where.text);
    }
    return mmpde_fail(problem->task->notes, MMPDE_FAULT_INPUT,
                      "The initial data of %s are %g at %s, but method = %s needs them positive "
                      "everywhere inside the free boundary; %s.",
                      problem->field, u, where.text, problem->method,
                      problem->plane
                          ? "make the region their support"
                          : "make the domain their support, or use method = collocation on "
                            "a fixed interval");
}

bool mmpde_diffusion_find_powers(struct mmpde_diffusion *problem, double x, double y, double height,
                                 double extent) {
    const double t = problem->task->start;
    problem->probe.at[MMPDE_AT_Y][0] = y;
    set_probe(problem, t, x, height / 2, -height / extent);
    if (slope_of(&problem->flux, MMPDE_AT_UX) > 0) { /* the flux runs up the slope */
        return mmpde_fail_ill_posed(problem->task, MMPDE_FAULT_INPUT, 0, x, t);
    }
    set_probe(problem, t, x, VANISHING * height, -height / extent);
    problem->power = value_of(&problem->powers, 0);
    problem->slope_power = value_of(&problem->powers, 1);
    const double diffusivity = -slope_of(&problem->flux, MMPDE_AT_UX);
    const double source = value_of(&problem->source, 0);
    if (problem->power > LEAST_POWER && problem->slope_power > 0 && isfinite(problem->power)) {
        /* A source that does not vanish with u, as the diffusion does. */
        set_probe(problem, t, x, VANISHING * VANISHING * height, 0);
        if (source * extent * extent > SLIGHT * height * fabs(diffusivity) &&
            !mmpde_reads_gradient(problem->source.function) &&
            value_of(&problem->source, 0) > source / 2) {
            mmpde_warn(
                problem->task->notes,
                "The source is positive where %s = 0; it acts only inside the free boundary.",
                problem->field);
        }
        return true;
    }
    if (mmpde_sink_makes_front(source, diffusivity, VANISHING * height, extent)) {
        problem->power = 0.5; /* u goes as the distance squared */
        problem->slope_power = 1;
        return true;
    }
    return mmpde_fail(
        problem->task->notes, MMPDE_FAULT_INPUT,
        "The diffusion does not vanish with %s, so %s spreads at infinite speed and "
        "has no free boundary%s.",
        problem->field, problem->field,
        problem->plane ? "" : "; use method = collocation, with conditions in place of 'free'");
}

/* Moves a free end in to the edge of the data's support, which is beyond `inside`. */
static void trim(struct mmpde_diffusion *problem, enum mmpde_side side, double inside) {
    const double extent = problem->ends[MMPDE_RIGHT] - problem->ends[MMPDE_LEFT];
    double outside = problem->ends[side];
    for (int halving = 0; halving < BISECTIONS; halving++) {
        const double middle = (inside + outside) / 2;
        *(mmpde_diffusion_data(problem, middle, 0) > 0 ? &inside : &outside) = middle;
    }
    if (fabs(outside - problem->ends[side]) > SLIGHT * extent) {
        mmpde_warn(problem->task->notes,
                   "The initial data vanish beyond %s = %.6g, so the %s end starts there.",
                   problem->task->model->coordinates[0], outside, side ? "right" : "left");
    }
    if (fabs(outside - problem->ends[side]) > VANISHING * extent) {
        problem->ends[side] = outside;
    }
}

static bool find_support(struct mmpde_diffusion *problem, double *height) {
    const struct mmpde_end *ends = problem->task->model->ends;
    const double left = problem->ends[MMPDE_LEFT];
    const double spacing = (problem->ends[MMPDE_RIGHT] - left) / DATA_SAMPLES;
    int positive[2] = {DATA_SAMPLES, -1};
    *height = 0;
    for (int i = 0; i < DATA_SAMPLES; i++) {
        const double x = left + (i + 0.5) * spacing;
        const double u = mmpde_diffusion_data(problem, x, 0);
        if (!(u >= 0 && isfinite(u))) {
            return mmpde_diffusion_refuse_data(problem, u, x, 0);
        }
        if (u > 0) {
            positive[MMPDE_LEFT] = i < positive[MMPDE_LEFT] ? i : positive[MMPDE_LEFT];
            positive[MMPDE_RIGHT] = i;
            *height = fmax(*height, u);
        }
    }
    if (*height == 0) {
        return mmpde_diffusion_refuse_data(problem, 0, left + spacing * DATA_SAMPLES / 2, 0);
    }
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        if (ends[side].free) {
            trim(problem, side, left + (positive[side] + 0.5) * spacing);
        }
    }
    return true;
}

/* The model says only whether some end reads t, and a free one may, to say where it starts. */
static bool end_moves(struct mmpde_diffusion *problem, enum mmpde_side side) {
    const double span =
        isfinite(problem->task->end) ? problem->task->end - problem->task->start : 1;
    for (int k = 1; k <= TIME_SAMPLES; k++) {
        set_probe(problem, problem->task->start + span * k / TIME_SAMPLES, 0, 0, 0);
        if (value_of(&problem->domain, (int)side) != problem->ends[side]) {
            return true;
        }
    }
    return false;
}

static bool inspect_line(struct mmpde_diffusion *problem) {
    const struct mmpde_model *model = problem->task->model;
    if (problem->task->settings.mesh_file[0]) {
        return refuse(problem, "reads a mesh from a file only in the plane.");
    }
    problem->ends[MMPDE_LEFT] = value_of(&problem->domain, MMPDE_LEFT);
    problem->ends[MMPDE_RIGHT] = value_of(&problem->domain, MMPDE_RIGHT);
    if (!(problem->ends[MMPDE_LEFT] < problem->ends[MMPDE_RIGHT] &&
          isfinite(problem->ends[MMPDE_RIGHT] - problem->ends[MMPDE_LEFT]))) {
        return mmpde_fail(problem->task->notes, MMPDE_FAULT_INPUT,
                          "The domain starts as [%g, %g], which is not an interval.",
                          problem->ends[MMPDE_LEFT], problem->ends[MMPDE_RIGHT]);
    }
    double height = 0;
    if (!find_support(problem, &height)) {
        return false;
    }
    const double extent = problem->ends[MMPDE_RIGHT] - problem->ends[MMPDE_LEFT];
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        const bool axis = problem->task->dimension != 1 && problem->ends[side] == 0;
        if (model->ends[side].free) {
            problem->kinds[side] = MMPDE_END_FREE;
            if (axis) {
                return refuse(problem, "cannot free the centre of a radial domain; leave out 'left "
                                       "free', or start the domain at a positive radius.");
            }
        } else if (end_moves(problem, side)) {
            return refuse(problem, "needs the end that is not free to stand still; use method = "
                                   "collocation for an end that moves as prescribed.");
        } else {
            const struct mmpde_end_facts facts =
                mmpde_end_facts(model, problem->task->constants, side);
            const enum mmpde_end_kind closed =
                axis || facts.mirror ? MMPDE_END_MIRROR : MMPDE_END_SEALED;
            problem->kinds[side] = axis || facts.sealed ? closed : MMPDE_END_OPEN;
        }
    }
    const double front = problem->ends[model->ends[MMPDE_RIGHT].free ? MMPDE_RIGHT : MMPDE_LEFT];
    /* A little inside, since a coefficient may vanish at the end itself. */
    const double middle = problem->ends[MMPDE_LEFT] + extent / 2;
    return mmpde_diffusion_find_powers(problem, front + SLIGHT * (middle - front), 0, height,
                                       extent);
}

bool mmpde_diffusion_init(struct mmpde_diffusion *problem, const struct mmpde_task *task,
                          const char *method, struct mmpde_pool *pool) {
    const struct mmpde_model *model = task->model;
    *problem = (struct mmpde_diffusion){
        .task = task, .method = method, .plane = model->geometry == MMPDE_GEOMETRY_PLANE};
    if (!check_class(problem)) {
        return false;
    }
    problem->field = model->fields[0].name;
    const struct {
        struct mmpde_call *call;
        const struct mmpde_function *function;
    } calls[] = {{&problem->data, &model->initial_fields},
                 {&problem->domain, &model->domain},
                 {&problem->flux, &model->balance.flux},
                 {&problem->source, &model->balance.source},
                 {&problem->powers, &model->front.powers},
                 {&problem->conditions[MMPDE_LEFT], &model->ends[MMPDE_LEFT].conditions},
                 {&problem->conditions[MMPDE_RIGHT], &model->ends[MMPDE_RIGHT].conditions}};
    bool room = mmpde_points_init(&problem->probe, task, 1, pool);
    for (size_t i = 0; room && i < sizeof calls / sizeof *calls; i++) {
        room = mmpde_points_bind(&problem->probe, calls[i].call, calls[i].function, pool);
    }
    if (!room) {
        return mmpde_fail_memory(task->notes);
    }
    return problem->plane || inspect_line(problem);
}
