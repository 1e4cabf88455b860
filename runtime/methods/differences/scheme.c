/* Sets a scheme up: refuses what it cannot solve, settles the defaults and takes the memory. */
#include "methods/differences/scheme.h"

#include "mesh/relaxation.h"

enum { FEWEST_CELLS = 6, DEFAULT_SMOOTHING = 2 };
/* The error in an answer is up to 100 times the tolerance of a step. */
static const double STEP_SHARE = 0.01, LEAST_STEP_TOL = 1e-13;
static const double MOST_UNKNOWNS = 1e8; /* or an index would overflow */
/* The border has a row for each reduction, for each field's end rows and heights, and for the few
 * norms and means of the mesh equation. */
enum { SHARES_PER_FIELD = 5, MESH_SHARES = 10 };

static const char *obstacle(const struct mmpde_model *model, int cells) {
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        return "works on a line; in the plane use method = elements";
    }
    if (model->geometry == MMPDE_GEOMETRY_NONE || model->field_count == 0) {
        return "needs a field on a domain; for scalars alone leave the method unset";
    }
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return "cannot follow a free end; use method = lagrangian";
    }
    return cells < FEWEST_CELLS ? "needs at least 6 cells" : NULL;
}

static struct mmpde_dual *take_duals(struct mmpde_scheme *scheme, int count) {
    struct mmpde_dual *room =
        mmpde_pool_take(&scheme->pool, count + 2 * MMPDE_GHOSTS, sizeof *room);
    return room ? room + MMPDE_GHOSTS : NULL;
}

static void take_formula(struct mmpde_scheme *scheme, struct mmpde_dual_formula *formula,
                         const struct mmpde_function *function, int capacity) {
    struct mmpde_pool *pool = &scheme->pool;
    mmpde_call_init(&formula->call, function, scheme->base.task->constants,
                    &scheme->data_grid.uniforms, capacity, pool);
    formula->inputs =
        mmpde_pool_take(pool, function->input_count, sizeof(double) * (size_t)capacity);
    formula->sources = mmpde_pool_take(pool, function->input_count, sizeof(struct mmpde_dual *));
    formula->outputs = mmpde_pool_take(pool, function->output_count, sizeof(struct mmpde_dual *));
    for (int output = 0; formula->outputs && output < function->output_count; output++) {
        formula->outputs[output] = take_duals(scheme, capacity);
    }
}

static void take_formulas(struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    const int nodes = scheme->nodes;
    take_formula(scheme, &scheme->equations,
                 model->fluxes.output_count > 0 ? &model->flux_equations : &model->equations,
                 nodes);
    take_formula(scheme, &scheme->expanded_equations, &model->equations, nodes);
    take_formula(scheme, &scheme->fluxes, &model->fluxes, nodes);
    take_formula(scheme, &scheme->end_fluxes, &model->fluxes, 1);
    take_formula(scheme, &scheme->odes, &model->odes, 1);
    take_formula(scheme, &scheme->domain, &model->domain, 1);
    take_formula(scheme, &scheme->monitor, &model->monitor, nodes);
    take_formula(scheme, &scheme->guards, &model->guards, nodes);
    take_formula(scheme, &scheme->sundman, &model->sundman, 1);
    for (int side = 0; side < 2; side++) {
        take_formula(scheme, &scheme->conditions[side], &model->ends[side].conditions, 1);
        scheme->end_rows[side] = mmpde_pool_take(&scheme->pool, model->field_count, sizeof(int));
    }
    scheme->reductions =
        mmpde_pool_take(&scheme->pool, model->reduction_count, sizeof *scheme->reductions);
    for (int r = 0; scheme->reductions && r < model->reduction_count; r++) {
        take_formula(scheme, &scheme->reductions[r].operand, &model->reductions[r].operand, nodes);
        take_formula(scheme, &scheme->reductions[r].position, &model->reductions[r].position, 1);
    }
}

static struct mmpde_nodal_jet *take_jets(struct mmpde_scheme *scheme, int count,
                                         int highest_order) {
    struct mmpde_nodal_jet *jets = mmpde_pool_take(&scheme->pool, count, sizeof *jets);
    for (int k = 0; jets && k < count; k++) {
        for (int order = 0; order <= highest_order; order++) {
            jets[k].tables[order].values = take_duals(scheme, scheme->nodes);
            jets[k].derivatives[MMPDE_AT_NODES][order].values = take_duals(scheme, scheme->nodes);
            jets[k].derivatives[MMPDE_AT_MIDDLES][order].values = take_duals(scheme, scheme->nodes);
        }
    }
    return jets;
}

static void take_arrays(struct mmpde_scheme *scheme, int share_limit) {
    const struct mmpde_model *model = scheme->model;
    struct mmpde_pool *pool = &scheme->pool;
    struct mmpde_dual **by_node[] = {&scheme->x,
                                     &scheme->speeds,
                                     &scheme->widths,
                                     &scheme->width_rates,
                                     &scheme->loads,
                                     &scheme->load_rates,
                                     &scheme->positions[0].values,
                                     &scheme->positions[1].values,
                                     &scheme->node_monitor.values,
                                     &scheme->cell_monitor,
                                     &scheme->cell_loads,
                                     &scheme->mesh_rows,
                                     &scheme->derived_monitor,
                                     &scheme->terms,
                                     &scheme->squares};
    for (size_t k = 0; k < sizeof by_node / sizeof *by_node; k++) {
        *by_node[k] = take_duals(scheme, scheme->nodes);
    }
    scheme->mesh_terms = take_duals(scheme, 2 * scheme->nodes);
    scheme->changes = take_duals(scheme, model->field_count * scheme->nodes);
    scheme->scalars = take_duals(scheme, model->scalar_count);
    scheme->scalar_changes = take_duals(scheme, model->scalar_count);
    scheme->scalar_rates.values = take_duals(scheme, model->scalar_count);
    scheme->rows = take_duals(scheme, scheme->base.size);
    scheme->jets = take_jets(scheme, 2 * model->field_count, MMPDE_MAX_ORDER);
    scheme->flux_jets = take_jets(scheme, model->fluxes.output_count, 1);
    MMPDE_POOL_ARRAYS(pool, model->field_count + model->scalar_count, &scheme->heights,
                      &scheme->sizes, &scheme->monitor_heights, &scheme->floors);
    MMPDE_POOL_ARRAYS(pool, scheme->base.size, &scheme->base.state.y, &scheme->base.state.yp,
                      &scheme->latest.y, &scheme->latest.yp, &scheme->column_scales);
    scheme->bordered = mmpde_pool_doubles(pool, scheme->base.size + share_limit);
    scheme->matrix = mmpde_pool_take(pool, scheme->base.size + share_limit, sizeof *scheme->matrix);
}

static void find_fronts(struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    struct mmpde_data_grid *data_grid = &scheme->data_grid;
    bool degenerate = false;
    for (int k = 0; k < model->guards.output_count; k++) {
        degenerate |= model->guard_kinds[k] == MMPDE_GUARD_DEGENERATE;
    }
    double *const *data = mmpde_data_grid_fields(data_grid, data_grid->x, data_grid->cells + 1);
    for (int f = 0; f < model->field_count; f++) {
        const struct mmpde_unknown *field = &model->fields[f];
        for (int j = 0; field->evolves && !mmpde_scheme_is_rate(scheme, f) && j < data_grid->cells;
             j++) {
            scheme->has_fronts |= degenerate && data[f][j] == 0 && data[f][j + 1] == 0;
        }
    }
}

static void choose_defaults(struct mmpde_scheme *scheme) {
    const struct mmpde_settings *settings = &scheme->base.task->settings;
    const int reach = settings->mmpde == MMPDE_MESH_SMOOTHED ? 0 : DEFAULT_SMOOTHING;
    scheme->equation = settings->mmpde;
    scheme->smoothing = mmpde_smoothing_for(settings, reach, scheme->periodic);
    scheme->floor = mmpde_setting_or(settings->floor, 1);
    scheme->default_tau = isnan(mmpde_relaxation_time(settings, 1));
    /* Errors in time must stay below second differences, from which the mesh is built. */
    const double spatial = 1 / ((double)scheme->cells * scheme->cells);
    scheme->base.step_tol = fmax(LEAST_STEP_TOL, STEP_SHARE * fmin(settings->tol, spatial));
    scheme->base.tightest_step_tol = scheme->base.loosest_step_tol = scheme->base.step_tol;
}

bool mmpde_scheme_init(struct mmpde_scheme *scheme, int cells) {
    const struct mmpde_task *task = scheme->base.task;
    const struct mmpde_model *model = scheme->model = task->model;
    scheme->cells = cells;
    const char *reason = obstacle(model, cells);
    if (reason) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "The method differences %s.", reason);
    }
    scheme->periodic = model->geometry == MMPDE_GEOMETRY_PERIODIC;
    choose_defaults(scheme);
    scheme->nodes = scheme->periodic ? cells : cells + 1;
    scheme->first_field = MMPDE_SLOT_LOAD + (scheme->equation <= 2);
    scheme->slots = scheme->first_field + model->field_count;
    if ((double)scheme->nodes * scheme->slots > MOST_UNKNOWNS) {
        return mmpde_fail_memory(task->notes);
    }
    scheme->inner = scheme->nodes * scheme->slots;
    scheme->base.size = scheme->inner + model->scalar_count;
    const int share_limit =
        model->reduction_count + SHARES_PER_FIELD * model->field_count + MESH_SHARES;
    if (mmpde_data_grid_init(&scheme->data_grid, model, task->constants, task->start, cells + 1,
                             &scheme->pool)) {
        take_formulas(scheme);
        take_arrays(scheme, share_limit);
    }
    if (scheme->pool.failed || !mmpde_tape_init(&scheme->tape, scheme->base.size, share_limit)) {
        return mmpde_fail_memory(task->notes);
    }
    for (int k = 0; k < 2 * model->field_count; k++) {
        scheme->jets[k].is_even = true;
    }
    for (int k = 0; k < model->fluxes.output_count; k++) {
        scheme->flux_jets[k].tables[0].values = scheme->fluxes.outputs[k];
    }
    find_fronts(scheme);
    mmpde_scheme_plan_ends(scheme);
    return true;
}

void mmpde_scheme_release(struct mmpde_scheme *scheme) {
    mmpde_tape_release(&scheme->tape);
    mmpde_band_release(&scheme->band);
    mmpde_pool_release(&scheme->pool);
}
