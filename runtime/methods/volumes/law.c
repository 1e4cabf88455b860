/* Checks that a problem is one conservation law, and binds its kernels.
 *
 * A condition on u gives the state outside its end, which the Riemann problem there lets in only
 * where waves enter. With u_x = 0, or with no condition, the state outside is the one inside. */
#include "methods/volumes/law.h"

#include <math.h>

enum { FEWEST_CELLS = 4, MOST_NEWTON_STEPS = 200 };
/* Newton's last relative correction, and its step where the condition has no slope. */
static const double CONVERGED = 1e-14, BLIND_STEP = -0.5;

/* The highest derivative of the field that a function reads; -1 for none; and more than any order
 * where it reads a time derivative, a scalar or a reduction. */
static int order_read(const struct mmpde_function *function) {
    const bool local = !mmpde_function_reads_rates(function) &&
                       !mmpde_function_reads(function, MMPDE_INPUT_SCALAR) &&
                       !mmpde_function_reads(function, MMPDE_INPUT_REDUCTION);
    return local ? mmpde_function_order(function) : MMPDE_MAX_ORDER + 1;
}

static const char *obstacle(const struct mmpde_model *model, int mesh_equation, int cells) {
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        return "works on a line; in the plane use method = elements";
    }
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return "cannot follow a free end; use method = lagrangian";
    }
    if (model->field_count != 1 || model->scalar_count > 0) {
        return "solves for one real field, of first order in time, with no scalars; use method = "
               "collocation";
    }
    if (model->domain.input_count > 0) {
        return "needs ends that stand still; use method = collocation";
    }
    if (model->fields[0].order > 1) {
        return "solves equations of first order in space, without diffusion; use method = "
               "collocation or differences";
    }
    if (model->balance.flux.output_count == 0 || order_read(&model->balance.flux) > 0 ||
        order_read(&model->balance.source) > 0) {
        return "needs the flux, which decides how shocks move: write the equation as u_t + (f)_x = "
               "s, with f and s in u, x and t alone, or use method = collocation";
    }

    if (model->monitor_choice == MMPDE_CHOICE_USER && order_read(&model->monitor) > 2) {
        return "takes a monitor in u, u_x, u_xx, x and t alone; change it or leave it out";
    }
    if (mesh_equation != 4 && mesh_equation != 6) {
        return "moves its mesh by mmpde = 4 or 6; the others need method = differences";
    }
    return cells < FEWEST_CELLS ? "needs at least 4 cells" : NULL;
}

void mmpde_law_call(struct mmpde_call *call, const double *x, const double *const *jet, int count) {
    for (int k = 0; k < call->function->input_count; k++) {
        const struct mmpde_input *input = &call->function->inputs[k];
        if (!mmpde_input_is_uniform(input)) {
            call->in[k] = input->kind == MMPDE_INPUT_FIELD ? jet[input->dx] : x;
        }
    }
    mmpde_call_values(call, count);
}

/* An end's residual where the field is flat at the value u, and its derivative with respect to u.
 */
static double end_residual(struct mmpde_law *law, int side, double u, double *slope) {
    struct mmpde_call *call = &law->conditions[side];
    const double flat = 0;
    const double *const jet[] = {&u, &flat};
    mmpde_law_call(call, side == MMPDE_LEFT ? &law->data_grid.left : &law->data_grid.right, jet, 1);
    mmpde_call_partials(call, 1);
    *slope = 0;
    for (int p = 0; p < call->function->partial_count; p++) {
        const struct mmpde_input *input =
            &call->function->inputs[call->function->partials[p].input];
        *slope += input->kind == MMPDE_INPUT_FIELD && input->dx == 0 ? call->partials[p][0] : 0;
    }
    return call->values[0][0];
}

double mmpde_law_end_value(struct mmpde_law *law, int side, double guess) {
    double u = guess;
    for (int iteration = 0; iteration < MOST_NEWTON_STEPS; iteration++) {
        double slope = 0;
        const double residual = end_residual(law, side, u, &slope);
        if (residual == 0) {
            return u;
        }
        const double change = isnormal(slope) ? residual / slope : BLIND_STEP;
        u -= change;
        if (fabs(change) <= CONVERGED * fabs(u)) {
            return u;
        }
    }
    return NAN;
}

static bool end_is_understood(struct mmpde_law *law, int side) {
    const struct mmpde_function *conditions = law->conditions[side].function;
    const int order = order_read(conditions);
    double slope = 0;
    if (conditions->output_count == 0) {
        return true;
    }
    law->has_value[side] = order == 0;
    return conditions->output_count == 1 &&
           (order == 0 || (order == 1 && !mmpde_function_reads(conditions, MMPDE_INPUT_T) &&
                           end_residual(law, side, 1, &slope) == 0 && slope == 0));
}

bool mmpde_law_init(struct mmpde_law *law, const struct mmpde_task *task, const char *method,
                    int cells, struct mmpde_pool *pool) {
    const struct mmpde_model *model = task->model;
    const char *reason = obstacle(model, task->settings.mmpde, cells);
    if (reason) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "The method %s %s.", method, reason);
    }
    *law = (struct mmpde_law){.task = task, .periodic = model->geometry == MMPDE_GEOMETRY_PERIODIC};
    const double *constants = task->constants;
    const struct mmpde_uniforms *uniforms = &law->uniforms;
    MMPDE_POOL_ARRAYS(pool, MMPDE_RIEMANN_BATCH, &law->sample_x, &law->sample_u);
    if (!mmpde_data_grid_init(&law->data_grid, model, constants, task->start, 0, pool) ||
        !mmpde_uniforms_init(&law->uniforms, model, pool) ||
        !mmpde_call_init(&law->flux, &model->balance.flux, constants, uniforms, MMPDE_RIEMANN_BATCH,
                         pool) ||
        !mmpde_call_init(&law->probe, &model->balance.flux, constants, uniforms, 1, pool) ||
        !mmpde_call_init(&law->source, &model->balance.source, constants, uniforms, cells, pool) ||
        !mmpde_call_init(&law->monitor, &model->monitor, constants, uniforms, cells + 1, pool)) {
        return mmpde_fail_memory(task->notes);
    }
    law->uniforms.t = task->start;
    for (int side = 0; side < 2; side++) {
        if (!mmpde_call_init(&law->conditions[side], &model->ends[side].conditions, constants,
                             uniforms, 1, pool)) {
            return mmpde_fail_memory(task->notes);
        }
        if (!end_is_understood(law, side)) {
            return mmpde_fail(
                task->notes, MMPDE_FAULT_INPUT,
                "The method %s takes at an end a value of the field, a zero slope or no "
                "condition; change the %s one, or use method = collocation.",
                method, side == MMPDE_LEFT ? "left" : "right");
        }
    }
    return true;
}
