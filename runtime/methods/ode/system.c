/* F(t, y, y'/g) = 0, with a dense Jacobian as one block. Each scalar's error counts against its own
 * size, or against its distance from a pole where that is less, so no unit enters. */
#include "methods/ode/system.h"

#include <float.h>
#include <string.h>

/* The rounding of an equation's term, and of a value. */
static const double TERM_ROUNDING = 16 * DBL_EPSILON, VALUE_ROUNDING = 8 * DBL_EPSILON;
/* The error allowed in a scalar that has no size at all, and the scale of its column. */
static const double LEAST_ALLOWANCE = 1e-250, UNSIZED_COLUMN = 1e-20;

bool mmpde_ode_init(struct mmpde_ode *ode) {
    struct mmpde_discretisation *d = &ode->base;
    const struct mmpde_model *model = d->task->model;
    const double *constants = d->task->constants;
    struct mmpde_pool *pool = &ode->pool;
    d->size = model->scalar_count;
    MMPDE_POOL_ARRAYS(pool, d->size, &d->state.y, &d->state.yp, &ode->floors, &ode->recent_changes,
                      &ode->last_values, &ode->noise, &ode->allowances, &ode->column_scales);
    ode->blocks =
        mmpde_blocks_create(&(struct mmpde_block_shape){.cells = 1, .interior = d->size}, pool);
    return mmpde_uniforms_init(&ode->uniforms, model, pool) &&
           mmpde_call_init(&ode->odes, &model->odes, constants, &ode->uniforms, 1, pool) &&
           mmpde_call_init(&ode->sundman, &model->sundman, constants, &ode->uniforms, 1, pool) &&
           mmpde_call_init(&ode->guards, &model->guards, constants, &ode->uniforms, 1, pool);
}

static void take_rates(struct mmpde_ode *ode, double g) {
    ode->g = g;
    for (int i = 0; i < ode->base.size; i++) {
        ode->uniforms.scalar_rates[i] = ode->yp[i] / g;
    }
}

bool mmpde_ode_load(struct mmpde_discretisation *d, const struct mmpde_state *state) {
    struct mmpde_ode *ode = mmpde_ode_of(d);
    ode->uniforms.t = state->t;
    ode->yp = state->yp;
    memcpy(ode->uniforms.scalars, state->y, (size_t)d->size * sizeof *state->y);
    take_rates(ode, state->g);
    return true;
}

static double partial_of(const struct mmpde_call *odes, int equation, int scalar, int dt) {
    const struct mmpde_function *function = odes->function;
    for (int k = 0; k < function->partial_count; k++) {
        const struct mmpde_input *input = &function->inputs[function->partials[k].input];
        if (function->partials[k].output == equation && input->index == scalar && input->dt == dt) {
            return odes->partials[k][0];
        }
    }
    return 0;
}

/* Two scalars that drive each other at the rates a and b change at the rate sqrt(a b). */
double mmpde_ode_fastest_rate(struct mmpde_ode *ode) {
    const struct mmpde_call *odes = &ode->odes;
    const struct mmpde_function *function = odes->function;
    double fastest = 0;
    mmpde_ode_load(&ode->base, &ode->base.state);
    mmpde_call_partials(odes, 1);
    for (int k = 0; k < function->partial_count; k++) {
        const int i = function->partials[k].output;
        const int j = function->inputs[function->partials[k].input].index;
        const double rate = sqrt(fabs(partial_of(odes, i, j, 0) / partial_of(odes, i, i, 1))) *
                            sqrt(fabs(partial_of(odes, j, i, 0) / partial_of(odes, j, j, 1)));
        fastest = isfinite(rate) ? fmax(fastest, rate) : fastest;
    }
    return fastest;
}

/* One Newton step of each equation on its own rate, which makes the rates functions of the values.
 */
static void solve_for_rates(const struct mmpde_call *odes, double *rates) {
    mmpde_call_values(odes, 1);
    mmpde_call_partials(odes, 1);
    for (int i = 0; i < odes->function->output_count; i++) {
        const double mass = partial_of(odes, i, i, 1);
        rates[i] -= mass != 0 ? odes->values[i][0] / mass : 0;
    }
}

double mmpde_ode_sundman(struct mmpde_discretisation *d) {
    struct mmpde_ode *ode = mmpde_ode_of(d);
    if (mmpde_function_reads_rates(ode->sundman.function)) {
        solve_for_rates(&ode->odes, ode->uniforms.scalar_rates);
    }
    mmpde_call_values(&ode->sundman, 1);
    return ode->sundman.values[0][0];
}

bool mmpde_ode_residual(struct mmpde_discretisation *d, double g, double *r) {
    struct mmpde_ode *ode = mmpde_ode_of(d);
    bool defined = true;
    take_rates(ode, g);
    mmpde_call_values(&ode->odes, 1);
    for (int i = 0; i < d->size; i++) {
        r[i] = ode->odes.values[i][0];
        defined &= isfinite(r[i]) != 0;
    }
    return defined;
}

/* Also sums each row's rounding, into the noise. */
static void fill(void *context, int cell, const struct mmpde_block_rows *rows) {
    struct mmpde_ode *ode = context;
    const struct mmpde_function *function = ode->odes.function;
    (void)cell;
    mmpde_call_partials(&ode->odes, 1);
    for (int k = 0; k < function->partial_count; k++) {
        const struct mmpde_partial where = function->partials[k];
        const struct mmpde_input *input = &function->inputs[where.input];
        const double partial = ode->odes.partials[k][0];
        if (input->kind == MMPDE_INPUT_SCALAR && isfinite(partial)) {
            const double scale = ode->column_scales[input->index];
            rows->cell[(ptrdiff_t)where.output * rows->pitch + input->index] +=
                partial * (input->dt ? scale * ode->cj / ode->g : scale);
            ode->noise[where.output] +=
                fabs(partial * (ode->odes.in[where.input][0] * TERM_ROUNDING));
        }
    }
}

void mmpde_ode_solve(struct mmpde_discretisation *d, double *b) {
    const struct mmpde_ode *ode = mmpde_ode_of(d);
    mmpde_blocks_solve(ode->blocks, b);
    for (int i = 0; i < d->size; i++) {
        b[i] *= ode->column_scales[i];
    }
}

bool mmpde_ode_factor(struct mmpde_discretisation *d, double cj) {
    struct mmpde_ode *ode = mmpde_ode_of(d);
    ode->cj = cj;
    for (int i = 0; i < d->size; i++) {
        ode->column_scales[i] =
            ode->allowances[i] > LEAST_ALLOWANCE ? ode->allowances[i] : UNSIZED_COLUMN;
        ode->noise[i] = 0;
    }
    const bool regular = mmpde_blocks_factor(ode->blocks, fill, ode);
    if (regular) {
        mmpde_ode_solve(d, ode->noise);
    }
    for (int i = 0; i < d->size; i++) {
        ode->noise[i] = regular && isfinite(ode->noise[i]) ? fabs(ode->noise[i]) : 0;
    }
    return regular;
}

/* Lowers each size to the change that would alter a guard appreciably. */
static void heed_guards(const struct mmpde_call *guards, const enum mmpde_guard_kind *kinds,
                        double *sizes) {
    const struct mmpde_function *function = guards->function;
    mmpde_call_values(guards, 1);
    mmpde_call_partials(guards, 1);
    for (int k = 0; k < function->partial_count; k++) {
        const int guard = function->partials[k].output;
        const struct mmpde_input *input = &function->inputs[function->partials[k].input];
        const double room = kinds[guard] == MMPDE_GUARD_EXPONENT ? 1 : guards->values[guard][0];
        const double reach = fabs(room / guards->partials[k][0]);
        if (input->kind == MMPDE_INPUT_SCALAR && !input->dt && reach > 0 &&
            kinds[guard] != MMPDE_GUARD_ROOT) {
            sizes[input->index] = fmin(sizes[input->index], reach);
        }
    }
}

void mmpde_ode_weights(struct mmpde_discretisation *d, const double *y, double *w) {
    struct mmpde_ode *ode = mmpde_ode_of(d);
    for (int i = 0; i < d->size; i++) {
        w[i] = fabs(y[i]) + ode->recent_changes[i] + ode->floors[i];
        ode->uniforms.scalars[i] = y[i];
    }
    heed_guards(&ode->guards, d->task->model->guard_kinds, w);
    for (int i = 0; i < d->size; i++) {
        const double error = d->step_tol * w[i] + VALUE_ROUNDING * fabs(y[i]);
        ode->allowances[i] = fmax(error + ode->noise[i], LEAST_ALLOWANCE);
        w[i] = 1 / ode->allowances[i];
    }
}
