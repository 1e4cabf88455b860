/* Sizes and times are all taken from the problem itself, so that none depends on its units. */
#include "methods/collocation/seeding.h"

#include <math.h>
#include <string.h>

#include "methods/collocation/inspection.h"

/* Data count as positive, and diffusion as not degenerate, down to this fraction of their peak. */
static const double FAINT = 1e-5;

enum { LOOKS = 8 };

static bool all_finite(const double *values, int count) {
    for (int i = 0; i < count; i++) {
        if (!isfinite(values[i])) {
            return false;
        }
    }
    return true;
}

/* An equation that is singular at an end, as by 1/r, is not evaluated there. */
static void choose_ends(struct mmpde_collocation *run) {
    struct mmpde_gauss_scheme *scheme = &run->scheme;
    const struct mmpde_system *system = run->system;
    for (int i = 0;
         scheme->use_fluxes && !mmpde_has_edge(scheme) && i < scheme->model->fluxes.output_count;
         i++) {
        const double *flux = system->fluxes.values[i];
        const int last = system->lobatto.count - 1;
        double inside = 0;
        for (int k = 1; k < last; k++) {
            inside = fmax(inside, fabs(flux[k]));
        }
        scheme->use_fluxes = all_finite(flux, system->lobatto.count) &&
                             fmax(fabs(flux[0]), fabs(flux[last])) <= 1e4 * inside;
    }
    for (int side = 0; side < 2; side++) {
        const struct mmpde_end *end = &scheme->model->ends[side];
        for (int i = 0; i < end->closure_count; i++) {
            if (!isfinite(system->boundaries[side].closures.values[end->closures[i]][0])) {
                scheme->closure_inset = scheme->gauss.theta[0] / 8;
            }
        }
    }
}

static bool reads_field(const struct mmpde_function *function, int output, int field, int most_dx) {
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_input *input = &function->inputs[function->partials[p].input];
        if (function->partials[p].output == output && input->kind == MMPDE_INPUT_FIELD &&
            input->index == field && input->dx <= most_dx) {
            return true;
        }
    }
    return false;
}

static bool flux_holds_value(const struct mmpde_model *model, int field) {
    for (int i = 0; i < model->fluxes.input_count; i++) {
        const struct mmpde_input *input = &model->fluxes.inputs[i];
        if (input->kind == MMPDE_INPUT_FIELD && input->index == field && input->dx == 0) {
            return true;
        }
    }
    return false;
}

static bool is_never_negative(const struct mmpde_system *system, int field) {
    const double *u = system->y + mmpde_spline_slot(&system->spline, field, 0);
    double high = 0;
    double low = 0;
    for (int j = 0; j <= system->spline.cells; j++) {
        high = fmax(high, u[j]);
        low = fmin(low, u[j]);
    }
    return low >= -0.2 * high;
}

static void choose_guards(struct mmpde_collocation *run) {
    const struct mmpde_model *model = run->task->model;
    const struct mmpde_system *system = run->system;
    for (int guard = 0; guard < model->guards.output_count; guard++) {
        const double *q = system->guards.values[guard];
        double high = -INFINITY;
        double low = INFINITY;
        for (int i = 0; i < system->watch.count; i++) {
            high = fmax(high, q[i]);
            low = fmin(low, q[i]);
        }
        const enum mmpde_guard_kind kind = model->guard_kinds[guard];
        const double clearance = kind == MMPDE_GUARD_POLE ? 10 * run->scheme.space_tol : FAINT;
        const bool clear = low > clearance * high || high < clearance * low;
        run->levels.guard_kept[guard] = clear && low * high > 0;
        const bool in_flux =
            kind == MMPDE_GUARD_DEGENERATE || (kind != MMPDE_GUARD_EXPONENT && low > -FAINT * high);
        for (int f = 0; in_flux && run->levels.guard_kept[guard] == 0 && f < model->field_count;
             f++) {
            if (model->fields[f].evolves && model->fields[f].order % 2 == 0 &&
                model->fields[f].order > 0 &&
                reads_field(&model->guards, guard, f, MMPDE_MAX_ORDER) &&
                (kind == MMPDE_GUARD_DEGENERATE || flux_holds_value(model, f))) {
                run->scheme.degenerate[f] =
                    reads_field(&model->guards, guard, f, 0) && is_never_negative(system, f)
                        ? MMPDE_LIFTED
                        : MMPDE_VISCOUS;
            }
        }
    }
}
/* The derived monitor goes as 1/(T - t), so this is how much more T errs than the fields do: p - 1
 * for u^p. */
static double sensitivity(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const struct mmpde_function *monitor = system->monitor.function;
    if (run->task->model->monitor_choice != MMPDE_CHOICE_DERIVED) {
        return 1;
    }
    mmpde_system_measure_errors(system, &run->levels, false);
    mmpde_call_values(&system->monitor, system->gauss.count);
    mmpde_call_partials(&system->monitor, system->gauss.count);
    const double *values = system->monitor.values[0];
    int peak = 0;
    for (int i = 0; i < system->gauss.count; i++) {
        peak = values[i] > values[peak] ? i : peak;
    }
    double change = 0;
    for (int p = 0; p < monitor->partial_count; p++) {
        const struct mmpde_input *input = &monitor->inputs[monitor->partials[p].input];
        if (input->kind == MMPDE_INPUT_FIELD && input->dx == 0) {
            change +=
                fabs(system->monitor.partials[p][peak]) *
                system->sizes[input->index * system->spline.stride + peak % system->spline.cells];
        }
    }
    const double ratio = change / values[peak];
    return ratio > 1 && ratio < INFINITY ? fmin(ratio, MMPDE_MAX_SENSITIVITY) : 1;
}

bool mmpde_seed_choices(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const struct mmpde_task *task = run->task;
    struct mmpde_inspection inspection = {0};
    mmpde_system_residual(system, 0, system->y, system->yp, system->other_yp);
    const bool inspected = mmpde_inspect(&inspection, system, &run->scheme.gauss);
    if (inspected) {
        choose_guards(run);
        choose_ends(run);
        mmpde_gauss_scheme_tighten(&run->scheme, sensitivity(run));
        const double scale =
            fmin(mmpde_inspection_time_scale(&inspection, &run->levels), task->end - task->start);
        run->course.time_scale = scale > 0 && scale < INFINITY ? scale : 1;
        for (int f = 0; f < run->scheme.fields; f++) {
            struct mmpde_level *level = &run->levels.unknowns[f];
            const double growth = mmpde_inspection_growth(&inspection, f, level->now);
            const int carrier = run->scheme.rate_of[f];
            level->wave_speed =
                carrier < 0 ? 0 : sqrt(mmpde_inspection_diffusivity(&inspection, f, carrier));
            level->edge = sqrt(mmpde_inspection_diffusivity(&inspection, f, f) / growth);
            level->growth = !run->scheme.degenerate[f] && level->edge > 0 ? growth : 0;
        }
    }
    mmpde_pool_release(&inspection.pool);
    return inspected || mmpde_fail_memory(task->notes);
}

/* The largest change in each unknown's values. */
static double change_in(const struct mmpde_system *system, int unknown) {
    const struct mmpde_spline *spline = &system->spline;
    const int fields = system->scheme->fields;
    const int first = unknown < fields ? mmpde_spline_slot(spline, unknown, 0)
                                       : spline->scalars + unknown - fields;
    double most = 0;
    for (int i = first; i <= first + (unknown < fields ? spline->cells : 0); i++) {
        most = fmax(most, fabs(system->other_y[i] - system->y[i]));
    }
    return isfinite(most) ? most : 0;
}

/* A few Newton iterations of one backward Euler step, left in other_y. Each lets an unknown stir
 * that is driven by the square of one that has just stirred. */
static void pilot(struct mmpde_system *system, double later, double length, int iterations) {
    const double step = length / system->clock.g;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    double *trial = system->other_y;
    double *change = system->other_yp;
    memcpy(trial, system->y, (size_t)dae.size * sizeof *trial);

    for (int iteration = 0; iteration < iterations; iteration++) {
        for (int i = 0; i < dae.size; i++) {
            system->yp[i] = (trial[i] - system->y[i]) / step;
        }
        trial[system->spline.time] = later;
        if (!dae.residual(system, 0, trial, system->yp, change) || !dae.factor(system, 1 / step)) {
            break;
        }
        dae.solve(system, change);
        for (int i = 0; i < dae.size; i++) {
            trial[i] -= change[i];
        }
    }
    memset(system->yp, 0, (size_t)dae.size * sizeof *trial);
}

/* A linearised step may overshoot wildly, so only what is next to nothing believes it. Returns
 * whether any unknown is still nothing. */
static bool take_seeds(struct mmpde_collocation *run, double fraction) {
    const struct mmpde_model *model = run->task->model;
    bool wanting = false;
    for (int i = 0; i < model->field_count + model->scalar_count; i++) {
        struct mmpde_level *level = &run->levels.unknowns[i];
        const double change = fraction * change_in(run->system, i);
        if (level->now < 1e-6 * change || (level->now == level->seed && change > level->seed)) {
            level->now = level->peak = level->base = level->seed = change;
        } else if (level->now > 0) {
            level->variation = fmax(level->variation, fmin(change / level->now, 1));
        }
        wanting |= level->now == 0;
    }
    return wanting;
}

void mmpde_seed_levels(struct mmpde_collocation *run) {
    const double now = run->course.t;
    const double reach = isfinite(run->halt) ? run->halt - now : run->course.time_scale;
    const double length = 0.1 * fmin(run->course.time_scale, reach);
    pilot(run->system, length, length, 1);
    if (take_seeds(run, 1)) {
        pilot(run->system, length, length, 3);
        take_seeds(run, 1);
    }
    /* Data may stir it later, and perhaps only for a moment. */
    double t = now;
    for (int i = 0; run->scheme.reads_time && i < LOOKS; i++) {
        t = mmpde_survey_next_switch(&run->survey, t, fmin(t + 1.37 * reach / LOOKS, now + reach));
        pilot(run->system, t - now, length, 1);
        take_seeds(run, 1e-3);
    }
}
