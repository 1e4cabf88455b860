/* F(t, y, y'/g) = 0, with a dense Jacobian as one block. Each scalar's error counts against its own
 * size, or against its distance from a pole where that is less, so no unit enters. */
#include "methods/ode/system.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double tiniest = 1e-250;

double mmpde_ode_time(const struct mmpde_ode_system *system, double s, const double *y) {
    return system->clock == MMPDE_CLOCK_USER      ? y[system->count]
           : system->clock == MMPDE_CLOCK_CLOSING ? -system->pace * expm1(-s)
                                                  : system->pace * s;
}

bool mmpde_ode_load(struct mmpde_ode_system *system, double s, const double *y, const double *yp) {
    struct mmpde_uniforms *uniforms = &system->uniforms;
    uniforms->t = fmin(system->origin + mmpde_ode_time(system, s, y), system->horizon);
    memcpy(uniforms->scalars, y, (size_t)system->count * sizeof *y);
    system->g = system->clock == MMPDE_CLOCK_CLOSING ? system->pace * exp(-s) : system->pace;
    if (system->clock == MMPDE_CLOCK_USER) {
        system->g = yp[system->count];
    }
    for (int i = 0; i < system->count; i++) {
        uniforms->scalar_rates[i] = yp[i] / system->g;
    }
    return system->g > 0;
}

static bool residual(void *context, double s, const double *y, const double *yp, double *r) {
    struct mmpde_ode_system *system = context;
    bool defined = mmpde_ode_load(system, s, y, yp);
    mmpde_call_values(&system->odes, 1);
    for (int i = 0; i < system->count; i++) {
        r[i] = system->odes.values[i][0];
        defined &= isfinite(r[i]) != 0;
    }
    r[system->count] = y[system->count];
    if (system->clock == MMPDE_CLOCK_USER) {
        mmpde_call_values(&system->sundman, 1);
        r[system->count] = system->g - system->sundman.values[0][0];
    }
    return defined && isfinite(r[system->count]);
}

/* Adds factor times a call's partials to its rows, and their sizes to the noise. */
static void add_partials(struct mmpde_ode_system *system, const struct mmpde_call *call,
                         int first_row, double factor, const struct mmpde_block_rows *rows) {
    const struct mmpde_function *function = call->function;
    const double *scales = system->column_scales;
    mmpde_call_partials(call, 1);
    for (int k = 0; k < function->partial_count; k++) {
        const int output = first_row + function->partials[k].output;
        const struct mmpde_input *input = &function->inputs[function->partials[k].input];
        const double partial = factor * call->partials[k][0];
        const double value = call->in[function->partials[k].input][0];
        double *row = rows->cell + (ptrdiff_t)output * rows->pitch;
        if (input->kind != MMPDE_INPUT_SCALAR || !isfinite(partial)) {
            continue;
        }
        const double scale = scales[input->index];
        row[input->index] += partial * (input->dt ? scale * system->cj / system->g : scale);
        if (input->dt && system->clock == MMPDE_CLOCK_USER) {
            row[system->count] -=
                partial * value * (scales[system->count] / system->g * system->cj);
        }
        system->noise[output] += fabs(partial * (value * 16 * DBL_EPSILON));
    }
}

static void fill(void *context, int cell, const struct mmpde_block_rows *rows) {
    struct mmpde_ode_system *system = context;
    const int last = system->count;
    const bool user = system->clock == MMPDE_CLOCK_USER;
    (void)cell;
    add_partials(system, &system->odes, 0, 1, rows);
    if (user) {
        add_partials(system, &system->sundman, last, -1, rows);
    }
    rows->cell[(ptrdiff_t)last * rows->pitch + last] +=
        system->column_scales[last] * (user ? system->cj : 1);
}

static void solve(void *context, double *b) {
    const struct mmpde_ode_system *system = context;
    mmpde_blocks_solve(system->blocks, b);
    for (int i = 0; i <= system->count; i++) {
        b[i] *= system->column_scales[i];
    }
}

static bool factor(void *context, double cj) {
    struct mmpde_ode_system *system = context;
    system->cj = cj;
    for (int i = 0; i <= system->count; i++) {
        system->column_scales[i] = system->scales[i] > tiniest ? system->scales[i] : 1e-20;
        system->noise[i] = 0;
    }
    const bool regular = mmpde_blocks_factor(system->blocks, fill, system);
    if (regular) {
        solve(system, system->noise);
    }
    for (int i = 0; i <= system->count; i++) {
        system->noise[i] = regular && isfinite(system->noise[i]) ? fabs(system->noise[i]) : 0;
    }
    return regular;
}

/* Lowers each scale to the change that would alter a guard appreciably. */
static void heed_guards(struct mmpde_ode_system *system) {
    const struct mmpde_function *guards = system->guards.function;
    mmpde_call_values(&system->guards, 1);
    mmpde_call_partials(&system->guards, 1);
    for (int k = 0; k < guards->partial_count; k++) {
        const int guard = guards->partials[k].output;
        const struct mmpde_input *input = &guards->inputs[guards->partials[k].input];
        const enum mmpde_guard_kind kind = system->task->model->guard_kinds[guard];
        const double size = kind == MMPDE_GUARD_EXPONENT ? 1 : system->guards.values[guard][0];
        const double reach = fabs(size / system->guards.partials[k][0]);
        if (input->kind == MMPDE_INPUT_SCALAR && !input->dt && reach > 0 &&
            kind != MMPDE_GUARD_ROOT) {
            system->scales[input->index] = fmin(system->scales[input->index], reach);
        }
    }
}

static void weights(void *context, const double *y, double *w) {
    struct mmpde_ode_system *system = context;
    double *scales = system->scales;
    for (int i = 0; i < system->count; i++) {
        scales[i] = fabs(y[i]) + system->motion[i] + system->floors[i];
        system->uniforms.scalars[i] = y[i];
    }
    heed_guards(system);
    scales[system->count] = system->clock == MMPDE_CLOCK_USER ? system->motion[system->count] : 1;
    for (int i = 0; i <= system->count; i++) {
        const double error = system->tolerance * scales[i] + 8 * DBL_EPSILON * fabs(y[i]);
        scales[i] = fmax(error + system->noise[i], tiniest);
        w[i] = 1 / scales[i];
    }
}

bool mmpde_ode_system_init(struct mmpde_ode_system *system, const struct mmpde_task *task,
                           struct mmpde_pool *pool) {
    const struct mmpde_model *model = task->model;
    const int size = model->scalar_count + 1;
    *system = (struct mmpde_ode_system){
        .task = task,
        .count = model->scalar_count,
        .dae = {size, system, residual, factor, solve, weights},
        .blocks =
            mmpde_blocks_create(&(struct mmpde_block_shape){.cells = 1, .interior = size}, pool),
        .floors = mmpde_pool_doubles(pool, size),
        .noise = mmpde_pool_doubles(pool, size),
        .motion = mmpde_pool_doubles(pool, size),
        .scales = mmpde_pool_doubles(pool, size),
        .column_scales = mmpde_pool_doubles(pool, size)};
    struct mmpde_uniforms *uniforms = &system->uniforms;
    return mmpde_uniforms_init(uniforms, model, pool) &&
           mmpde_call_init(&system->odes, &model->odes, task->constants, uniforms, 1, pool) &&
           mmpde_call_init(&system->sundman, &model->sundman, task->constants, uniforms, 1, pool) &&
           mmpde_call_init(&system->guards, &model->guards, task->constants, uniforms, 1, pool);
}

/* Each round is a step too short to move anything but the rates and the algebraic scalars. */
static bool find_rates(struct mmpde_ode_system *system, double *y, double *rates, double *before) {
    const struct mmpde_unknown *scalars = system->task->model->scalars;
    for (int round = 0; round < 60; round++) {
        for (int i = 0; i < system->count; i++) {
            before[i] = y[i];
            before[system->count + i] = rates[i];
        }
        if (!mmpde_dae_settle(&system->dae, 0, 1e-150, y, rates)) {
            return false;
        }
        bool converged = true;
        for (int i = 0; i < system->count; i++) {
            const bool evolves = scalars[i].evolves;
            const double now = evolves ? rates[i] : y[i];
            converged &= fabs(now - before[evolves ? system->count + i : i]) <= 1e-9 * fabs(now);
            y[i] = evolves ? before[i] : y[i];
            rates[i] = evolves ? rates[i] : 0;
        }
        if (converged) {
            break;
        }
    }
    return true;
}

/* A backward Euler step into `ahead` (values, then rates), with only the equations' rounding for an
 * absolute error. */
static bool look_ahead(struct mmpde_ode_system *system, const double *y, double span,
                       double *ahead) {
    const int size = system->count + 1;
    memcpy(ahead, y, (size_t)size * sizeof *y);
    memset(ahead + size, 0, (size_t)size * sizeof *y);
    return mmpde_dae_settle(&system->dae, span, span, ahead, ahead + size);
}

/* Whether a step of that length changes no scalar by more than a hundredth of itself. */
static bool is_gentle(struct mmpde_ode_system *system, const double *y, double span,
                      double *ahead) {
    bool gentle = look_ahead(system, y, span, ahead);
    for (int i = 0; gentle && i < system->count; i++) {
        gentle = y[i] == 0 || fabs(ahead[i] - y[i]) <= 0.01 * fabs(y[i]) ||
                 !system->task->model->scalars[i].evolves;
    }
    return gentle;
}

/* The rates suggest it, but miss a scalar that starts at rest; trial steps find those. */
static double time_scale_of(struct mmpde_ode_system *system, const double *y, const double *rates,
                            double *ahead) {
    double scale = system->task->end - system->task->start;
    for (int i = 0; i < system->count; i++) {
        scale = y[i] != 0 ? fmin(scale, fabs(y[i] / rates[i])) : scale;
    }
    scale = scale < 1e100 && scale > 0 ? scale : 1;
    for (int decades = 0; decades < 60; decades += 2) {
        const double shorter = scale * pow(10, -decades);
        if (is_gentle(system, y, 1e-3 * shorter, ahead)) {
            return shorter;
        }
    }
    return scale;
}

static void set_floors(struct mmpde_ode_system *system, const double *y, double floor) {
    for (int i = 0; i < system->count; i++) {
        system->floors[i] = y[i] == 0 ? floor : 0;
    }
}

double mmpde_ode_make_consistent(struct mmpde_ode_system *system, double *y, double *rates) {
    const int size = system->count + 1;
    struct mmpde_pool pool = {0};
    double *work = mmpde_pool_doubles(&pool, 2 * size);
    system->clock = MMPDE_CLOCK_EVEN;
    system->pace = 1;
    y[system->count] = rates[system->count] = 0;
    set_floors(system, y, 1);
    bool found = work && find_rates(system, y, rates, work);
    if (work && !found) { /* as where an equation holds the square of a rate */
        for (int i = 0; i < system->count; i++) {
            rates[i] = 1;
        }
        found = find_rates(system, y, rates, work);
    }
    const double scale = found ? time_scale_of(system, y, rates, work) : NAN;
    const bool near = found && look_ahead(system, y, 1e-6 * scale, work);
    for (int i = 0; near && i < system->count; i++) {
        rates[i] = system->task->model->scalars[i].evolves ? rates[i] : work[size + i];
    }
    const bool far = found && look_ahead(system, y, 1e-3 * scale, work);
    for (int i = 0; i < system->count; i++) {
        system->floors[i] = y[i] == 0 ? fabs(far ? work[i] : 1e-3 * scale * rates[i]) : 0;
    }
    mmpde_pool_release(&pool);
    return scale;
}
