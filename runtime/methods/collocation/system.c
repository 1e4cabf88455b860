/* Makes a system's sites and binds the model's functions to them. */
#include "methods/collocation/system.h"

#include <math.h>
#include <stdlib.h>

#include "methods/collocation/assembly.h"
#include "methods/collocation/weights.h"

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
                         side == MMPDE_LEFT ? scheme->closure_inset : 1 - scheme->closure_inset);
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
                    scheme->use_fluxes ? &model->flux_equations : &model->equations);
    if (scheme->use_fluxes) {
        mmpde_site_bind(&system->lobatto, &system->fluxes, &model->fluxes);
    }
    mmpde_site_bind(&system->gauss, &system->monitor, &model->monitor);
    for (int f = 0; f < scheme->fields; f++) {
        mmpde_site_need(&system->gauss, mmpde_field_input(f, 1, 0));
        if (scheme->degenerate[f]) {
            mmpde_site_need(&system->gauss, mmpde_field_input(f, 2, 0));
        }
    }
    make_site(system, &system->watch, &scheme->lobatto);
    mmpde_site_bind(&system->watch, &system->guards, &model->guards);
    bind_uniform(system, &system->odes, &model->odes);
    bind_uniform(system, &system->domain, &model->domain);
    bind_uniform(system, &system->sundman, &model->sundman);
    bind_boundary(system, MMPDE_LEFT);
    bind_boundary(system, MMPDE_RIGHT);
    for (int r = 0; r < model->reduction_count; r++) {
        if (scheme->needed[r]) {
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

struct mmpde_system *mmpde_system_create(const struct mmpde_gauss_scheme *scheme, int cells,
                                         bool moving) {
    const struct mmpde_model *model = scheme->model;
    struct mmpde_system *system = calloc(1, sizeof *system);
    if (!system) {
        return NULL;
    }
    struct mmpde_pool *pool = &system->pool;
    system->scheme = scheme;
    system->moving = moving;
    system->step_tol = scheme->step_tol;
    system->clock = (struct mmpde_clock){.calm = 1, .latest = INFINITY, .pace = 1, .g = 1};
    mmpde_spline_init(&system->spline, scheme, cells, pool);
    mmpde_uniforms_init(&system->uniforms, model, pool);
    mmpde_mover_init(&system->mover, cells, pool);
    system->mover.periodic = scheme->periodic;
    system->mover.mmpde = scheme->task->settings.mmpde == 4 ? 4 : 6;
    system->reducers = mmpde_pool_take(pool, model->reduction_count, sizeof *system->reducers);
    system->steering.field_gains = mmpde_pool_doubles(pool, scheme->fields);
    system->steering.raw = mmpde_pool_doubles(pool, system->spline.stride);
    system->steering.offsets = mmpde_pool_doubles(pool, system->spline.stride);
    system->lifts = mmpde_pool_doubles(pool, scheme->fields);
    system->lift_slopes = mmpde_pool_doubles(pool, scheme->fields * (scheme->points + 1) * cells);
    system->steering.pinned = mmpde_pool_take(pool, cells, sizeof(bool));
    system->steering.reach = INFINITY;
    system->viscosity = mmpde_pool_doubles(pool, scheme->fields);
    system->sizes = ones(pool, scheme->fields * system->spline.stride);
    system->shape_sizes = ones(pool, scheme->fields * system->spline.stride);
    system->scalar_sizes = ones(pool, model->scalar_count);
    system->y = mmpde_pool_doubles(pool, system->spline.size);
    system->yp = mmpde_pool_doubles(pool, system->spline.size);
    system->other_y = mmpde_pool_doubles(pool, system->spline.size);
    system->other_yp = mmpde_pool_doubles(pool, system->spline.size);
    system->series =
        mmpde_pool_doubles(pool, mmpde_spline_term(&system->spline, scheme->fields, 0));
    system->rate_series =
        mmpde_pool_doubles(pool, mmpde_spline_term(&system->spline, scheme->fields, 0));
    system->by_shift = mmpde_pool_doubles(pool, system->spline.size);
    system->by_stretch = mmpde_pool_doubles(pool, system->spline.size);
    system->fixed_errors = mmpde_pool_doubles(pool, system->spline.size);
    system->errors = mmpde_pool_doubles(pool, system->spline.stride);
    if (!pool->failed) {
        bind_functions(system);
    }
    if (!pool->failed) {
        system->assembly = mmpde_assembly_create(system);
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

void mmpde_system_look_ahead(struct mmpde_system *system, double step) {
    const struct mmpde_clock clock = system->clock;
    for (int i = 0; i < system->spline.size; i++) {
        system->other_y[i] = system->y[i] + step * system->yp[i];
    }
    system->clock =
        (struct mmpde_clock){.calm = 1 / clock.g, .origin = clock.origin, .latest = clock.latest};
    mmpde_system_evaluate(system, 0, step > 0 ? system->other_y : system->y, system->yp);
    system->clock = clock;
}

struct mmpde_dae mmpde_system_dae(struct mmpde_system *system) {
    return (struct mmpde_dae){
        .size = system->spline.size,
        .context = system,
        .residual = mmpde_system_residual,
        .factor = mmpde_assembly_factor,
        .solve = mmpde_assembly_solve,
        .weights = mmpde_system_weights,
        .norm = system->moving ? mmpde_system_norm : NULL,
        .factor_pair = system->scheme->by_radau ? mmpde_assembly_factor_pair : NULL,
        .solve_pair = system->scheme->by_radau ? mmpde_assembly_solve_pair : NULL,
        .tol = system->step_tol};
}
