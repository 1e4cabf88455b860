/* Reads the model and the settings once, and builds the tables of the reference cell. */
#include "methods/collocation/scheme.h"

#include <math.h>

#include "core/call.h"
#include "solution/legendre.h"

bool mmpde_gauss_scheme_suits(const struct mmpde_task *task) {
    const struct mmpde_model *model = task->model;
    const int mmpde = task->settings.mmpde;
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "Collocation works on a line; in the plane use method = elements.");
    }
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "Collocation has no free ends; use method = lagrangian or elements.");
    }
    if (mmpde > 0 && mmpde != 4 && mmpde != 6) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "Collocation takes mmpde = 4 or 6; the other mesh equations belong to "
                          "method = differences.");
    }
    return true;
}

/* Fields of order below 2 have a continuous slope too: the mesh carries them past its nodes. An
 * odd number of nodal unknowns suits only a term of one sign, so it is used only where ends need
 * it. */
static int nodal_unknowns(const struct mmpde_model *model, int field) {
    const int order = model->fields[field].order;
    if (order <= MMPDE_LEAST_NODAL) {
        return MMPDE_LEAST_NODAL;
    }
    return model->geometry == MMPDE_GEOMETRY_PERIODIC ? MMPDE_MAX_ORDER : order;
}

/* A field has k unknowns for each cell, and on an interval those of the last node too. */
long mmpde_gauss_scheme_unknowns(const struct mmpde_model *model,
                                 const struct mmpde_solution *solution) {
    int most = 0;
    long last_node = 0;
    for (int f = 0; f < model->field_count; f++) {
        most = nodal_unknowns(model, f) > most ? nodal_unknowns(model, f) : most;
        last_node += model->geometry == MMPDE_GEOMETRY_PERIODIC ? 0 : nodal_unknowns(model, f);
    }
    const int points = solution->line->terms - most;
    return (long)model->field_count * solution->line->cells * points + last_node;
}

void mmpde_gauss_scheme_tighten(struct mmpde_gauss_scheme *scheme, double sensitivity) {
    const double tol = scheme->task->settings.tol / sensitivity;
    scheme->sensitivity = sensitivity;
    scheme->space_tol = tol / sensitivity;
    scheme->decay = 0.7 * pow(scheme->space_tol, 1.0 / (scheme->terms - 1));
    /* The steps' errors add up to about twenty times that of one. */
    scheme->step_tol = fmax(fmin(tol / 200, 1e-5), 2e-14);
    scheme->step_size = pow(scheme->step_tol, 1.0 / 6);
}

static void choose_order(struct mmpde_gauss_scheme *scheme, int given) {
    const struct mmpde_settings *settings = &scheme->task->settings;
    int nodal = MMPDE_LEAST_NODAL;
    for (int f = 0; f < scheme->fields; f++) {
        scheme->nodal[f] = nodal_unknowns(scheme->model, f);
        nodal = scheme->nodal[f] > nodal ? scheme->nodal[f] : nodal;
    }
    /* A degree for each digit wanted, about. */
    const int terms = (int)lround(5.5 - 0.75 * log10(settings->tol));
    const int points = given > 0 ? given : terms - nodal;
    const int least = given > 0 ? nodal : nodal + 1;
    scheme->points = points < least ? least : points > MMPDE_MAX_POINTS ? MMPDE_MAX_POINTS : points;
    scheme->terms = scheme->points + nodal;
    if (given > 0 && given < nodal) {
        mmpde_warn(scheme->task->notes,
                   "An equation of order %d needs at least %d points in a cell, so that many are "
                   "used in place of %d.",
                   nodal, nodal, given);
    }
    mmpde_gauss_scheme_tighten(scheme, 1);
}

static void mark_reductions(struct mmpde_gauss_scheme *scheme,
                            const struct mmpde_function *function) {
    for (int i = 0; i < function->input_count; i++) {
        if (function->inputs[i].kind == MMPDE_INPUT_REDUCTION) {
            scheme->needed[function->inputs[i].index] = 1;
        }
    }
}

static void find_needed_reductions(struct mmpde_gauss_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    mark_reductions(scheme, &model->monitor);
    if (model->sundman_choice == MMPDE_CHOICE_USER) {
        mark_reductions(scheme, &model->sundman);
    }
    for (int r = model->reduction_count - 1; r >= 0; r--) {
        scheme->needed[r] |= model->reductions[r].coupled;
        if (scheme->needed[r]) {
            mark_reductions(scheme, &model->reductions[r].operand);
            mark_reductions(scheme, &model->reductions[r].position);
        }
    }
}

static bool equations_read(const struct mmpde_model *model, enum mmpde_input_kind kind) {
    bool reads = mmpde_function_reads(&model->equations, kind) ||
                 mmpde_function_reads(&model->odes, kind) ||
                 mmpde_function_reads(&model->domain, kind) ||
                 mmpde_function_reads(&model->ends[MMPDE_LEFT].conditions, kind) ||
                 mmpde_function_reads(&model->ends[MMPDE_RIGHT].conditions, kind);
    for (int r = 0; r < model->reduction_count; r++) {
        reads |= model->reductions[r].coupled &&
                 mmpde_function_reads(&model->reductions[r].operand, kind);
    }
    return reads;
}

/* In u_xxt a moving node would carry the jump in u_xx, which no equation sees. */
static bool differentiates_a_jump(const struct mmpde_gauss_scheme *scheme) {
    const struct mmpde_function *equations = &scheme->model->equations;
    for (int i = 0; i < equations->input_count; i++) {
        const struct mmpde_input *input = &equations->inputs[i];
        if (input->kind == MMPDE_INPUT_FIELD && input->dt &&
            input->dx >= mmpde_field_nodal(scheme, input->index)) {
            return true;
        }
    }
    return false;
}

/* A field's short waves are damped if the highest derivative in its equation is of even order, and
 * is its own or that of a field without a time derivative. */
static bool is_wavy(const struct mmpde_model *model, int field) {
    const struct mmpde_function *equations = &model->equations;
    int highest[2] = {0, 0}; /* of the rest, and of those that damp */
    for (int p = 0; p < equations->partial_count; p++) {
        const struct mmpde_input *input = &equations->inputs[equations->partials[p].input];
        if (equations->partials[p].output == field && input->kind == MMPDE_INPUT_FIELD) {
            const bool damps = input->dx % 2 == 0 &&
                               (input->index == field || !model->fields[input->index].evolves);
            highest[damps] = input->dx > highest[damps] ? input->dx : highest[damps];
        }
    }
    return model->fields[field].evolves &&
           highest[0] >= highest[1] + (model->fields[field].part == MMPDE_PART_WHOLE) &&
           highest[0] > 0;
}

/* The equation u_t - v = 0 is the only one that reads a hidden v and no more than u_t beside it. */
static int find_rate_of(const struct mmpde_model *model, int field) {
    const struct mmpde_function *equations = &model->equations;
    for (int other = 0; model->fields[field].hidden && other < model->field_count; other++) {
        int count = 0;
        bool reads = false;
        for (int p = 0; p < equations->partial_count; p++) {
            const struct mmpde_input *input = &equations->inputs[equations->partials[p].input];
            if (equations->partials[p].output == other) {
                count++;
                reads |= input->kind == MMPDE_INPUT_FIELD && input->index == field;
            }
        }
        if (reads && count == 2 && other != field) {
            return other;
        }
    }
    return -1;
}

static void choose_motion(struct mmpde_gauss_scheme *scheme) {
    const struct mmpde_model *model = scheme->model;
    const struct mmpde_settings *settings = &scheme->task->settings;
    scheme->periodic = model->geometry == MMPDE_GEOMETRY_PERIODIC;
    scheme->ends_move = model->domain.input_count > 0;
    scheme->may_move = !differentiates_a_jump(scheme);
    scheme->own_tau = settings->tau_adaptive || !isnan(settings->tau);
    scheme->classic =
        settings->cells > 0 && (model->monitor_choice == MMPDE_CHOICE_USER || scheme->own_tau ||
                                !isnan(settings->floor) || settings->smoothing >= 0);
    scheme->may_drift = scheme->periodic && !scheme->ends_move && !scheme->classic &&
                        !equations_read(model, MMPDE_INPUT_X);
    scheme->reads_time = equations_read(model, MMPDE_INPUT_T);
    for (int f = 0; f < scheme->fields; f++) {
        scheme->wavy |= is_wavy(model, f);
        scheme->rate_of[f] = find_rate_of(model, f);
    }
    scheme->by_radau = scheme->wavy;
}

static void build_stencil(const struct mmpde_gauss_scheme *scheme, struct mmpde_stencil *stencil,
                          const double *z, int points) {
    stencil->points = points;
    for (int q = 0; q < points; q++) {
        stencil->theta[q] = (1 + z[q]) / 2;
    }
    mmpde_stencil_fill(stencil, scheme->bases, MMPDE_DERIVATIVES - 1);
}

/* P_0 .. P_k are orthogonal on Lobatto's points, whose weights go as 1/P_k^2. */
static void build_lobatto_tables(struct mmpde_gauss_scheme *scheme, const double *z) {
    const int k = scheme->points;
    double p[MMPDE_MAX_POINTS + 1][MMPDE_MAX_TERMS];
    for (int l = 0; l <= k; l++) {
        mmpde_legendre(k + 1, 0, z[l], p[l]);
    }
    for (int n = 0; n <= k; n++) {
        const double norm = n < k ? k * (k + 1.0) / (2 * n + 1) : k + 1.0;
        for (int l = 0; l <= k; l++) {
            scheme->lobatto_series[n][l] = p[l][n] / (p[l][k] * p[l][k] * norm);
        }
    }
    for (int dx = 0; dx < 2; dx++) {
        for (int q = 0; q < k; q++) {
            mmpde_legendre(k + 1, dx, 2 * scheme->gauss.theta[q] - 1, p[0]);
            for (int i = 0; i < (k + 1) * (k + 1); i++) {
                const int n = i / (k + 1);
                const int l = i % (k + 1);
                scheme->lobatto_to_gauss[dx][q][l] +=
                    (1 + dx) * p[0][n] * scheme->lobatto_series[n][l];
            }
        }
    }
}

static void build_tables(struct mmpde_gauss_scheme *scheme) {
    const int k = scheme->points;
    double z[MMPDE_MAX_TERMS];
    double w[MMPDE_MAX_TERMS];
    for (int f = 0; f < scheme->fields; f++) {
        const int nodal = mmpde_field_nodal(scheme, f);
        if (scheme->bases[nodal - MMPDE_LEAST_NODAL].terms == 0) {
            mmpde_basis_init(&scheme->bases[nodal - MMPDE_LEAST_NODAL], k, nodal);
        }
    }
    mmpde_gauss_rule(k, z, w);
    build_stencil(scheme, &scheme->gauss, z, k);
    for (int q = 0; q < k; q++) {
        scheme->weights[q] = w[q] / 2;
    }
    mmpde_lobatto_rule(k + 1, z);
    build_stencil(scheme, &scheme->lobatto, z, k + 1);
    build_lobatto_tables(scheme, z);

    mmpde_gauss_rule(scheme->terms, z, w);
    for (int q = 0; q < scheme->terms; q++) {
        double p[MMPDE_MAX_TERMS];
        mmpde_legendre(scheme->terms, 0, z[q], p);
        scheme->sample_theta[q] = (1 + z[q]) / 2;
        for (int n = 0; n < scheme->terms; n++) {
            scheme->sample_series[n][q] = (n + 0.5) * w[q] * p[n];
        }
    }
}

bool mmpde_gauss_scheme_init(struct mmpde_gauss_scheme *scheme, const struct mmpde_task *task,
                             int points, struct mmpde_pool *pool) {
    const struct mmpde_model *model = task->model;
    scheme->task = task;
    scheme->model = model;
    scheme->fields = model->field_count;
    scheme->use_fluxes = model->fluxes.output_count > 0;
    scheme->needed = mmpde_pool_take(pool, model->reduction_count, sizeof *scheme->needed);
    scheme->degenerate = mmpde_pool_take(pool, scheme->fields, sizeof *scheme->degenerate);
    scheme->rate_of = mmpde_pool_take(pool, scheme->fields, sizeof *scheme->rate_of);
    scheme->nodal = mmpde_pool_take(pool, scheme->fields, sizeof *scheme->nodal);
    if (pool->failed) {
        return mmpde_fail_memory(task->notes);
    }
    choose_order(scheme, points);
    choose_motion(scheme);
    if (scheme->ends_move && differentiates_a_jump(scheme)) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "%s:%d: moving ends cannot be used where a time derivative falls on the "
                          "highest space derivative, as in u_xxt.",
                          model->file_name, model->domain.origins[0].line);
    }
    find_needed_reductions(scheme);
    build_tables(scheme);
    return true;
}
