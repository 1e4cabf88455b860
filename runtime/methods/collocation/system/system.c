/* Makes a system's sites and binds the model's functions to them. */
#include "methods/collocation/system/system.h"

#include <math.h>
#include <stdlib.h>

static void bind_uniform(struct mmpde_system *system, struct mmpde_call *call,
                         const struct mmpde_function *function) {
    mmpde_call_init(call, function, system->scheme->task->constants, &system->uniforms, 1,
                    &system->pool);
}

static void make_site(struct mmpde_system *system, struct mmpde_site *site,
                      const struct mmpde_stencil *stencil) {
    mmpde_site_init(site, &system->spline, stencil, &system->uniforms, &system->pool);
}

static void bind_boundary(struct mmpde_system *system, int side) {
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const struct mmpde_end *end = &scheme->model->ends[side];
    struct mmpde_boundary *boundary = &system->boundaries[side];
    const int cell = side == MMPDE_LEFT ? 0 : system->spline.cells - 1;
    make_site(system, &boundary->end, NULL);
    make_site(system, &boundary->inset, NULL);
    mmpde_site_bind(&boundary->end, &boundary->conditions, &end->conditions);
    if (end->closure_count > 0) {
        mmpde_site_bind(&boundary->inset, &boundary->closures, &scheme->model->equations);
    }
    if (!system->pool.failed) {
        mmpde_site_place(&boundary->end, cell, side);
        mmpde_site_place(&boundary->inset, cell,
                         side == MMPDE_LEFT ? system->formulation->closure_inset
                                            : 1 - system->formulation->closure_inset);
    }
}

static void bind_reducer(struct mmpde_system *system, const struct mmpde_reduction *reduction,
                         struct mmpde_reducer *reducer) {
    const struct mmpde_function *operand = &reduction->operand;
    system->reduces_rates |= mmpde_function_reads_rates(operand);
    if (reduction->kind == MMPDE_REDUCTION_INTEGRAL) {
        mmpde_site_bind(&system->gauss, &reducer->operand, operand);
        mmpde_site_need(&system->gauss, (struct mmpde_input){.kind = MMPDE_INPUT_X});
        return;
    }
    make_site(system, &reducer->probe, NULL);
    mmpde_site_bind(&reducer->probe, &reducer->operand, operand);
    if (reduction->kind == MMPDE_REDUCTION_MAX || reduction->kind == MMPDE_REDUCTION_MIN) {
        mmpde_site_bind(&system->lobatto, &reducer->search, operand);
    }
    if (reduction->kind == MMPDE_REDUCTION_AT) {
        bind_uniform(system, &reducer->position, &reduction->position);
        /* The operand's slope, for when the mesh moves past the place. */
        for (int i = 0; i < operand->input_count; i++) {
            const struct mmpde_input *input = &operand->inputs[i];
            if (input->kind == MMPDE_INPUT_FIELD && !input->dt) {
                mmpde_site_need(&reducer->probe, mmpde_field_input(input->index, input->dx + 1, 0));
            }
        }
    }
}

static void bind_functions(struct mmpde_system *system) {
    const struct mmpde_gauss_scheme *scheme = system->scheme;
    const struct mmpde_model *model = scheme->model;
    make_site(system, &system->gauss, &scheme->gauss);
    make_site(system, &system->lobatto, &scheme->lobatto);
    mmpde_site_bind(&system->gauss, &system->equations,
                    system->formulation->use_fluxes ? &model->flux_equations : &model->equations);
    if (system->formulation->use_fluxes) {
        mmpde_site_bind(&system->lobatto, &system->fluxes, &model->fluxes);
    }
    mmpde_site_bind(&system->gauss, &system->model_monitor, &model->monitor);
    for (int f = 0; f < scheme->fields; f++) {
        mmpde_site_need(&system->gauss, mmpde_field_input(f, 1, 0));
        if (system->formulation->degenerate[f]) {
            mmpde_site_need(&system->gauss, mmpde_field_input(f, 2, 0));
        }
    }
    make_site(system, &system->guard_site, &scheme->lobatto);
    mmpde_site_bind(&system->guard_site, &system->guards, &model->guards);
    bind_uniform(system, &system->odes, &model->odes);
    bind_uniform(system, &system->domain, &model->domain);
    bind_uniform(system, &system->sundman, &model->sundman);
    bind_boundary(system, MMPDE_LEFT);
    bind_boundary(system, MMPDE_RIGHT);
    for (int r = 0; r < model->reduction_count; r++) {
        if (system->formulation->needed[r]) {
            bind_reducer(system, &model->reductions[r], &system->reducers[r]);
        }
    }
}

static double *ones(struct mmpde_pool *pool, int count) {
    double *values = mmpde_pool_doubles(pool, count);
    for (int i = 0; values && i < count; i++) {
        values[i] = 1;
    }
    return values;
}

struct mmpde_system *mmpde_system_create(const struct mmpde_gauss_scheme *scheme,
                                         const struct mmpde_formulation *formulation, int cells,
                                         bool moving) {
    const struct mmpde_model *model = scheme->model;
    struct mmpde_system *system = calloc(1, sizeof *system);
    if (!system) {
        return NULL;
    }
    struct mmpde_pool *pool = &system->pool;
    system->scheme = scheme;
    system->moving = moving;
    system->formulation = formulation;
    system->g = 1;
    mmpde_spline_init(&system->spline, scheme, cells, pool);
    mmpde_uniforms_init(&system->uniforms, model, pool);
    mmpde_mesh_equation_init(&system->mesh, cells, pool);
    system->mesh.periodic = scheme->periodic;
    system->mesh.mmpde = scheme->task->settings.mmpde == 4 ? 4 : 6;
    system->reducers = mmpde_pool_take(pool, model->reduction_count, sizeof *system->reducers);
    system->monitor.field_gains = mmpde_pool_doubles(pool, scheme->fields);
    system->monitor.raw = mmpde_pool_doubles(pool, system->spline.stride);
    system->monitor.offsets = ones(pool, system->spline.stride);
    system->monitor.power = 1;
    system->lift_slopes = mmpde_pool_doubles(pool, scheme->fields * (scheme->points + 1) * cells);
    system->motion.pinned = mmpde_pool_take(pool, cells, sizeof(bool));
    system->motion.held_width = INFINITY;
    system->sizes = ones(pool, scheme->fields * system->spline.stride);
    system->shape_sizes = ones(pool, scheme->fields * system->spline.stride);
    system->scalar_sizes = ones(pool, model->scalar_count);
    system->y = mmpde_pool_doubles(pool, system->spline.size);
    system->yp = mmpde_pool_doubles(pool, system->spline.size);
    system->ahead = mmpde_pool_doubles(pool, system->spline.size);
    system->scratch_residual = mmpde_pool_doubles(pool, system->spline.size);
    system->series =
        mmpde_pool_doubles(pool, mmpde_spline_term(&system->spline, scheme->fields, 0));
    system->rate_series =
        mmpde_pool_doubles(pool, mmpde_spline_term(&system->spline, scheme->fields, 0));
    system->by_shift = mmpde_pool_doubles(pool, system->spline.size);
    system->by_stretch = mmpde_pool_doubles(pool, system->spline.size);
    system->fixed_errors = mmpde_pool_doubles(pool, system->spline.size);
    system->node_widths = mmpde_pool_doubles(pool, system->spline.stride);
    system->errors = mmpde_pool_doubles(pool, system->spline.stride);
    if (!pool->failed) {
        bind_functions(system);
    }
    if (pool->failed) {
        mmpde_system_release(system);
        return NULL;
    }
    return system;
}

void mmpde_system_release(struct mmpde_system *system) {
    if (system) {
        mmpde_pool_release(&system->pool);
        free(system);
    }
}

int mmpde_system_narrowest(const struct mmpde_system *system) {
    const double *widths = system->y + system->spline.widths;
    int narrowest = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        narrowest = widths[j] < widths[narrowest] ? j : narrowest;
    }
    return narrowest;
}

bool mmpde_system_place(struct mmpde_system *system, const struct mmpde_state *state) {
    system->uniforms.t = state->t;
    system->g = state->g;
    for (int i = 0; i < system->scheme->model->scalar_count; i++) {
        system->uniforms.scalars[i] = state->y[system->spline.scalars + i];
    }
    return mmpde_spline_load(&system->spline, state->y, state->yp);
}
