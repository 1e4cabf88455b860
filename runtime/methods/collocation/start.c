/* The data are fitted on finer and finer meshes until the fit meets the tolerance, both by its own
 * coefficients and at the survey's points, which crowd round anything sudden in the formulas. Then
 * the conditions and the equations without a time derivative are imposed, and the mesh is refined
 * for whatever that has changed: a clash with a condition becomes a thin layer. */
#include "methods/collocation/start.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "mesh/regrid.h"
#include "methods/collocation/diagnosis.h"
#include "methods/collocation/remesh.h"
#include "methods/collocation/seeding.h"
#include "methods/collocation/source.h"
#include "methods/collocation/steering.h"
#include "methods/collocation/transfer.h"

static const double SOFTENING = 1e-3;  /* a softening step, in tol times the time scale */
static const double JUMP_WIDTH = 0.02; /* of the cells at a jump, in tol times the domain */

enum { FIRST_CELLS = 6, MAX_ROUNDS = 60, MAX_EVENINGS = 25, SOFTENING_STEPS = 4 };

struct opening {
    struct mmpde_collocation *run;
    struct mmpde_source source;
    struct mmpde_level *levels; /* as they stood before any fit */
    bool settling;
    bool has_jump;
    bool softened; /* a jump is smoothed by a few steps, too short to count */
    struct mmpde_pool pool;
};

static bool settle(const struct opening *opening) {
    struct mmpde_collocation *run = opening->run;
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    const int steps = opening->softened ? 1 + SOFTENING_STEPS : 1;
    bool settled = true;
    mmpde_system_measure_errors(system, &run->levels, false);
    for (int i = 0; settled && i < steps; i++) {
        const double step = i == 0 ? 1e-20 : SOFTENING * run->scheme.space_tol;
        settled = mmpde_dae_settle(&dae, 0, step, system->y, system->yp);
        memset(system->yp, 0, (size_t)dae.size * sizeof(double));
        system->y[system->spline.time] = 0;
    }
    if (settled) {
        return true;
    }
    const bool defined = dae.residual(system, 0, system->y, system->yp, system->other_yp);
    return mmpde_explain_step(run, defined && !dae.factor(system, 1) ? MMPDE_STEP_SINGULAR
                                                                     : MMPDE_STEP_DIVERGED);
}

static size_t levels_size(const struct mmpde_collocation *run) {
    const struct mmpde_model *model = run->task->model;
    return (size_t)(model->field_count + model->scalar_count) * sizeof(struct mmpde_level);
}

/* An end may be placed by a scalar without a time derivative, as in ode at(u_x, s) = 0. */
static bool ends_must_settle(const struct mmpde_gauss_scheme *scheme) {
    const struct mmpde_function *domain = &scheme->model->domain;
    for (int i = 0; i < domain->input_count; i++) {
        if (domain->inputs[i].kind == MMPDE_INPUT_SCALAR &&
            !scheme->model->scalars[domain->inputs[i].index].evolves) {
            return true;
        }
    }
    return false;
}

/* Makes a system of these widths the present one, with the source fitted on it. */
static bool fit_on(struct opening *opening, const double *widths, int cells) {
    struct mmpde_collocation *run = opening->run;
    struct mmpde_system *system =
        mmpde_system_create(&run->scheme, cells, ends_must_settle(&run->scheme));
    if (!system) {
        return mmpde_fail_memory(run->task->notes);
    }
    memcpy(system->y + system->spline.widths, widths, (size_t)cells * sizeof *widths);
    for (int j = 0; system->moving && j < cells; j++) { /* the cells stretch alike */
        system->steering.offsets[j] = 1 / widths[j];
    }
    system->steering.power = 1;
    mmpde_collocation_adopt(run, system);
    system->clock.calm = 1 / run->course.time_scale;
    system->clock.g = run->course.time_scale;
    memcpy(run->levels.unknowns, opening->levels, levels_size(run));
    if (!mmpde_source_fit(&opening->source, system) || (opening->settling && !settle(opening))) {
        return false;
    }
    mmpde_system_measure_errors(system, &run->levels, true);
    return true;
}

static bool refit(struct opening *opening, double *shares, int cells) {
    const struct mmpde_system *system = opening->run->system;
    struct mmpde_demand demand = {.cells = system->spline.cells,
                                  .periodic = system->scheme->periodic,
                                  .widths = system->y + system->spline.widths};
    demand.shares = shares;
    struct mmpde_regrid regrid;
    double *widths = mmpde_pool_doubles(&opening->pool, cells);
    if (!widths || !mmpde_regrid_init(&regrid, &demand, cells, 0, &opening->pool)) {
        return mmpde_fail_memory(opening->run->task->notes);
    }
    mmpde_regrid_sum(&regrid, demand.widths, widths);
    return fit_on(opening, widths, cells);
}

static bool refit_same(struct opening *opening) {
    const struct mmpde_system *system = opening->run->system;
    return fit_on(opening, system->y + system->spline.widths, system->spline.cells);
}

/* A jump cannot be resolved, and need not be once it is placed to well within tol. */
static double excuse_jumps(struct opening *opening) {
    const struct mmpde_system *system = opening->run->system;
    const struct mmpde_source *source = &opening->source;
    const double narrowest =
        fmax(JUMP_WIDTH * system->scheme->space_tol * (source->right - source->left),
             1e3 * DBL_EPSILON * fmax(fabs(source->left), fabs(source->right)));
    double worst = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        const double ratio = system->y[system->spline.widths + j] / narrowest;
        if (ratio < 1) {
            opening->has_jump |= system->errors[j] > 1;
            system->errors[j] = fmin(system->errors[j], 0.05);
        }
        worst = fmax(worst, system->errors[j]);
    }
    return worst;
}

static bool refine(struct opening *opening) {
    struct mmpde_collocation *run = opening->run;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        struct mmpde_system *system = run->system;
        if (!mmpde_source_compare(&opening->source, system, opening->settling)) {
            return false;
        }
        if (excuse_jumps(opening) < 0.3) {
            break;
        }
        double *shares = mmpde_pool_doubles(&opening->pool, system->spline.cells);
        if (!shares) {
            return mmpde_fail_memory(run->task->notes);
        }
        const double total = mmpde_remesh_demand(run, shares);
        if (total > run->task->settings.max_cells) {
            return run->task->settings.cells > 0 || mmpde_explain_cell_limit(run);
        }
        if (!refit(opening, shares, (int)fmax(ceil(total), FIRST_CELLS))) {
            return false;
        }
    }
    return true;
}

/* The shares that equidistribute the smoothed monitor. Returns how far from equal they are, or NAN
 * with the reason in the notes. */
static double share_by_monitor(struct mmpde_collocation *run, double *shares) {
    struct mmpde_system *system = run->system;
    const double *widths = system->y + system->spline.widths;
    double unevenness = 0;
    if (!mmpde_steering_choose(run, system->clock.g)) {
        mmpde_explain_clock(run);
        return NAN;
    }
    const bool moving = system->moving;
    system->moving = true;
    mmpde_system_evaluate(system, 0, system->y, system->yp);
    system->moving = moving;
    for (int j = 0; j < system->spline.cells; j++) {
        shares[j] = system->mover.smoothed[j] * widths[j] / system->mover.mean;
        unevenness = fmax(unevenness, fabs(shares[j] - 1));
    }
    if (!isfinite(system->mover.mean)) {
        mmpde_explain_step(run, MMPDE_STEP_UNDEFINED);
        return NAN;
    }
    return unevenness;
}

static bool fix_cells(struct opening *opening, int cells) {
    struct mmpde_collocation *run = opening->run;
    for (int round = 0; round < (run->scheme.classic ? MAX_EVENINGS : 1); round++) {
        double *shares = mmpde_pool_doubles(&opening->pool, run->system->spline.cells);
        if (!shares) {
            return mmpde_fail_memory(run->task->notes);
        }
        double unevenness = 1;
        if (run->scheme.classic) {
            unevenness = share_by_monitor(run, shares);
        } else {
            mmpde_remesh_demand(run, shares);
        }
        if (round > 0 && unevenness < 1e-3) {
            break;
        }
        if (isnan(unevenness) || !refit(opening, shares, cells)) {
            return false;
        }
    }
    return true;
}

static bool open_leg(struct opening *opening, bool first) {
    struct mmpde_collocation *run = opening->run;
    if (!refine(opening) || (first && !(mmpde_seed_choices(run) && mmpde_check_equations(run)))) {
        return false;
    }
    memcpy(opening->levels, run->levels.unknowns, levels_size(run));
    if (!refit_same(opening)) {
        return false;
    }
    mmpde_seed_levels(run);
    memcpy(opening->levels, run->levels.unknowns, levels_size(run));
    opening->settling = true;
    if (!refit_same(opening) || !refine(opening)) {
        return false;
    }
    opening->softened = opening->has_jump;
    if ((opening->softened && !(refit_same(opening) && refine(opening))) ||
        (run->task->settings.cells > 0 && !fix_cells(opening, run->task->settings.cells))) {
        return false;
    }
    run->course.step = run->course.time_scale * run->scheme.step_size;
    return mmpde_check_equations(run) && mmpde_check_state(run) && mmpde_collocation_begin(run);
}

static bool open_with(struct mmpde_collocation *run, bool first) {
    struct opening opening = {.run = run};
    const int cells = first ? FIRST_CELLS : run->system->spline.cells;
    opening.levels = mmpde_pool_take(&opening.pool, 1, levels_size(run));
    double *widths = mmpde_pool_doubles(&opening.pool, cells);
    bool opened = (!opening.pool.failed || mmpde_fail_memory(run->task->notes)) &&
                  mmpde_source_init(&opening.source, run, first, &opening.pool);
    if (opened && widths) {
        memcpy(opening.levels, run->levels.unknowns, levels_size(run));
        for (int j = 0; j < cells; j++) {
            widths[j] = first ? (opening.source.right - opening.source.left) / cells
                              : run->system->y[run->system->spline.widths + j];
        }
        opened = fit_on(&opening, widths, cells) && open_leg(&opening, first);
    }
    mmpde_source_release(&opening.source);
    mmpde_pool_release(&opening.pool);
    return opened;
}

bool mmpde_start_from_data(struct mmpde_collocation *run) {
    return open_with(run, true);
}

bool mmpde_start_again(struct mmpde_collocation *run) {
    return open_with(run, false);
}
