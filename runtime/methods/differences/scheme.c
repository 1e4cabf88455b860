/* Sets a scheme up: refuses what it cannot solve, settles the defaults and takes the memory. */
#include "methods/differences/scheme.h"

#include "mesh/relaxation.h"

enum { FEWEST_CELLS = 6, DEFAULT_SMOOTHING = 2 };
/* The error in an answer is up to 100 times the tolerance of a step. */
static const double STEP_SHARE = 0.01;

/* Whether g, through any chain of reductions, reads a time derivative. */
static bool sundman_reads_rates(const struct mmpde_model *model, bool *needed) {
    const struct mmpde_function *function = &model->sundman;
    for (int r = model->reduction_count; r >= 0; r--) {
        if (r < model->reduction_count) {
            function = &model->reductions[r].operand;
            if (!needed[r]) {
                continue;
            }
        }
        if (mmpde_function_reads_rates(function)) {
            return true;
        }
        for (int k = 0; k < function->input_count; k++) {
            if (function->inputs[k].kind == MMPDE_INPUT_REDUCTION) {
                needed[function->inputs[k].index] = true;
            }
        }
    }
    return false;
}

static const char *obstacle(struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        return "works on a line; in the plane use method = elements";
    }
    if (model->geometry == MMPDE_GEOMETRY_NONE || model->field_count == 0) {
        return "needs a field on a domain; for scalars alone leave the method unset";
    }
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return "cannot follow a free end; use method = lagrangian";
    }
    if (scheme->cells < FEWEST_CELLS) {
        return "needs at least 6 cells";
    }
    bool *needed = mmpde_pool_take(&scheme->pool, model->reduction_count, sizeof *needed);
    if (needed && model->sundman_choice == MMPDE_CHOICE_USER &&
        sundman_reads_rates(model, needed)) {
        return "cannot take a 'sundman' that holds a time derivative; write it without one";
    }
    return NULL;
}

static struct mmpde_dual *take_duals(struct mmpde_scheme *scheme, int count) {
    struct mmpde_dual *room =
        mmpde_pool_take(&scheme->pool, count + 2 * MMPDE_GHOSTS, sizeof *room);
    return room ? room + MMPDE_GHOSTS : NULL;
}

static void take_formula(struct mmpde_scheme *scheme, struct mmpde_formula *formula,
                         const struct mmpde_function *function, int capacity) {
    struct mmpde_pool *pool = &scheme->pool;
    mmpde_call_init(&formula->call, function, scheme->task->constants, &scheme->survey.uniforms,
                    capacity, pool);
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
    take_formula(scheme, &scheme->end_equations, &model->equations, 1);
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
    scheme->gauges = mmpde_pool_take(&scheme->pool, model->reduction_count, sizeof *scheme->gauges);
    for (int r = 0; scheme->gauges && r < model->reduction_count; r++) {
        take_formula(scheme, &scheme->gauges[r].operand, &model->reductions[r].operand, nodes);
        take_formula(scheme, &scheme->gauges[r].position, &model->reductions[r].position, 1);
    }
}

static struct mmpde_jet *take_jets(struct mmpde_scheme *scheme, int count, int highest_order) {
    struct mmpde_jet *jets = mmpde_pool_take(&scheme->pool, count, sizeof *jets);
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
                                     &scheme->mesh_rows};
    for (size_t k = 0; k < sizeof by_node / sizeof *by_node; k++) {
        *by_node[k] = take_duals(scheme, scheme->nodes);
    }
    scheme->work = take_duals(scheme, 2 * scheme->nodes);
    scheme->changes = take_duals(scheme, model->field_count * scheme->nodes);
    scheme->scalars = take_duals(scheme, model->scalar_count);
    scheme->scalar_changes = take_duals(scheme, model->scalar_count);
    scheme->scalar_rates.values = take_duals(scheme, model->scalar_count);
    scheme->g.values = take_duals(scheme, 1);
    scheme->rows = take_duals(scheme, scheme->size);
    scheme->jets = take_jets(scheme, 2 * model->field_count, MMPDE_MAX_ORDER);
    scheme->flux_jets = take_jets(scheme, model->fluxes.output_count, 1);
    scheme->heights = mmpde_pool_doubles(pool, model->field_count + model->scalar_count);
    scheme->sizes = mmpde_pool_doubles(pool, model->field_count + model->scalar_count);
    scheme->epoch.heights = mmpde_pool_doubles(pool, model->field_count);
    scheme->floors = mmpde_pool_doubles(pool, model->field_count);
    scheme->data_heights = mmpde_pool_doubles(pool, model->field_count);
    scheme->latest_y = mmpde_pool_doubles(pool, scheme->size);
    scheme->latest_yp = mmpde_pool_doubles(pool, scheme->size);
    scheme->scales = mmpde_pool_doubles(pool, scheme->size);
    scheme->extended = mmpde_pool_doubles(pool, scheme->size + share_limit);
    scheme->matrix = mmpde_pool_take(pool, scheme->size + share_limit, sizeof *scheme->matrix);
}

static void look_at_data(struct mmpde_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    struct mmpde_survey *survey = &scheme->survey;
    bool degenerate = false;
    for (int k = 0; k < model->guards.output_count; k++) {
        degenerate |= model->guard_kinds[k] == MMPDE_GUARD_DEGENERATE;
    }
    double *const *data = mmpde_survey_data(survey, survey->x, survey->cells + 1);
    for (int f = 0; f < model->field_count; f++) {
        const struct mmpde_unknown *field = &model->fields[f];
        for (int j = 0; field->evolves && !field->hidden && j < survey->cells; j++) {
            scheme->has_fronts |= degenerate && data[f][j] == 0 && data[f][j + 1] == 0;
            scheme->data_heights[f] = fmax(scheme->data_heights[f], fabs(data[f][j]));
        }
        if (field->part == MMPDE_PART_IMAGINARY) {
            scheme->data_heights[f] = scheme->data_heights[f - 1] =
                fmax(scheme->data_heights[f], scheme->data_heights[f - 1]);
        }
    }
}

static void choose_defaults(struct mmpde_scheme *scheme) {
    const struct mmpde_settings *settings = &scheme->task->settings;
    const int reach = settings->mmpde == MMPDE_MESH_SMOOTHED ? 0 : DEFAULT_SMOOTHING;
    scheme->equation = settings->mmpde;
    scheme->smoothing =
        (struct mmpde_smoothing){.reach = settings->smoothing < 0 ? reach : settings->smoothing,
                                 .gamma = mmpde_setting_or(settings->gamma, 2),
                                 .periodic = scheme->periodic};
    scheme->floor = mmpde_setting_or(settings->floor, 1);
    scheme->own_tau = isnan(mmpde_relaxation_time(settings, 1));
    /* Errors in time must stay below second differences, from which the mesh is built. */
    const double spatial = 1 / ((double)scheme->cells * scheme->cells);
    scheme->tolerance = fmax(1e-13, STEP_SHARE * fmin(settings->tol, spatial));
}

bool mmpde_scheme_init(struct mmpde_scheme *scheme, const struct mmpde_task *task, int cells) {
    const struct mmpde_model *model = task->model;
    *scheme = (struct mmpde_scheme){.task = task, .model = model, .cells = cells};
    const char *reason = obstacle(scheme);
    if (reason) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT, "The method differences %s.", reason);
    }
    scheme->periodic = model->geometry == MMPDE_GEOMETRY_PERIODIC;
    choose_defaults(scheme);
    scheme->nodes = scheme->periodic ? cells : cells + 1;
    scheme->first_field = MMPDE_SLOT_LOAD + (scheme->equation <= 2);
    scheme->slots = scheme->first_field + model->field_count;
    if ((double)scheme->nodes * scheme->slots > 1e8) {
        return mmpde_fail_memory(task->notes);
    }
    scheme->inner = scheme->nodes * scheme->slots;
    scheme->size = scheme->inner + model->scalar_count + 1;
    /* Each reduction, each end row and height, and the few norms and means of the mesh equation. */
    const int share_limit = model->reduction_count + 5 * model->field_count + 10;
    if (mmpde_survey_init(&scheme->survey, model, task->constants, task->start, cells + 1,
                          &scheme->pool)) {
        take_formulas(scheme);
        take_arrays(scheme, share_limit);
    }
    if (scheme->pool.failed || !mmpde_tape_init(&scheme->tape, scheme->size, share_limit)) {
        return mmpde_fail_memory(task->notes);
    }
    for (int k = 0; k < 2 * model->field_count; k++) {
        scheme->jets[k].is_even = true;
    }
    for (int k = 0; k < model->fluxes.output_count; k++) {
        scheme->flux_jets[k].tables[0].values = scheme->fluxes.outputs[k];
    }
    look_at_data(scheme);
    mmpde_scheme_plan_ends(scheme);
    return true;
}

void mmpde_scheme_release(struct mmpde_scheme *scheme) {
    mmpde_tape_release(&scheme->tape);
    mmpde_band_release(&scheme->band);
    mmpde_pool_release(&scheme->pool);
}
