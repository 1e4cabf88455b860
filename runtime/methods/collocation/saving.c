/* Format 1, in order: the format, the cells and the points; the choices made at the start; the
 * course; the nodes, widths and scalars; the ceiling; the levels; each field's k arrays. The rates
 * are found again, and nothing depends on how the state is laid out in memory. */
#include "methods/collocation/saving.h"

#include <math.h>

#include "methods/saving.h"

enum { FORMAT = 1 };

static void transfer_flag(struct mmpde_bytes *saved, bool saving, int *flag) {
    if (saving) {
        mmpde_bytes_put_int(saved, *flag);
    } else {
        *flag = mmpde_bytes_get_int(saved, 0, MMPDE_LIFTED);
    }
}

static void transfer_choices(struct mmpde_collocation *run, struct mmpde_bytes *saved,
                             bool saving) {
    int use_fluxes = run->scheme.use_fluxes;
    int sharp_terms = run->scheme.sharp_terms;
    int inset = run->scheme.closure_inset > 0;
    transfer_flag(saved, saving, &use_fluxes);
    transfer_flag(saved, saving, &inset);
    transfer_flag(saved, saving, &sharp_terms);
    run->scheme.sharp_terms = sharp_terms > 0;
    for (int f = 0; f < run->scheme.fields; f++) {
        transfer_flag(saved, saving, &run->scheme.degenerate[f]);
    }
    double sensitivity = run->scheme.sensitivity;
    mmpde_spans_transfer(&(struct mmpde_span){&sensitivity, 1}, 1, saved, saving);
    mmpde_gauss_scheme_tighten(&run->scheme, fmax(1, fmin(sensitivity, MMPDE_MAX_SENSITIVITY)));
    run->scheme.use_fluxes &= use_fluxes > 0;
    run->scheme.closure_inset = (inset > 0) * run->scheme.gauss.theta[0] / 8;
}

static void transfer_ceiling(struct mmpde_ceiling *ceiling, struct mmpde_bytes *saved,
                             bool saving) {
    if (saving) {
        mmpde_bytes_put_int(saved, ceiling->count);
    } else {
        ceiling->count = mmpde_bytes_get_int(saved, 0, MMPDE_CEILING_PARTS);
    }
    const struct mmpde_span spans[] = {{ceiling->left, ceiling->count},
                                       {ceiling->right, ceiling->count}};
    mmpde_spans_transfer(spans, 2, saved, saving);
}

static void transfer_numbers(struct mmpde_collocation *run, struct mmpde_course *course,
                             struct mmpde_system *system, struct mmpde_bytes *saved, bool saving) {
    const struct mmpde_model *model = run->task->model;
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_span spans[] = {{&course->t, 1},
                                       {&course->t_low, 1},
                                       {&course->s, 1},
                                       {&course->time_scale, 1},
                                       {&course->time_left, 1},
                                       {&course->step, 1},
                                       {&course->least_monitor, 1},
                                       {run->levels.guard_peaks, model->guards.output_count},
                                       {run->levels.guard_kept, model->guards.output_count},
                                       {saving ? spline->x : spline->origins, spline->cells + 1},
                                       {system->y + spline->widths, spline->cells},
                                       {system->y + spline->scalars, model->scalar_count}};
    mmpde_spans_transfer(spans, sizeof spans / sizeof *spans, saved, saving);
    transfer_ceiling(&run->ceiling, saved, saving);
    for (int i = 0; i < model->field_count + model->scalar_count; i++) {
        struct mmpde_level *level = &run->levels.unknowns[i];
        const struct mmpde_span parts[] = {
            {&level->now, 1},        {&level->peak, 1},   {&level->base, 1},
            {&level->seed, 1},       {&level->spread, 1}, {&level->variation, 1},
            {&level->depth, 1},      {&level->growth, 1}, {&level->edge, 1},
            {&level->wave_speed, 1}, {&level->lift, 1},   {&level->viscosity, 1}};
        mmpde_spans_transfer(parts, sizeof parts / sizeof *parts, saved, saving);
    }
    for (int slot = 0; slot < model->field_count * run->scheme.points; slot++) {
        mmpde_spans_transfer(
            &(struct mmpde_span){system->y + slot * spline->stride, spline->cells + 1}, 1, saved,
            saving);
    }
}

void mmpde_collocation_save(void *state, struct mmpde_bytes *saved) {
    struct mmpde_collocation *run = state;
    struct mmpde_system *system = run->system;
    struct mmpde_course course = run->course;
    course.t_low += system->y[system->spline.time];
    course.s += run->s;
    mmpde_system_load(system, system->y, system->yp);
    mmpde_bytes_put_int(saved, FORMAT);
    mmpde_bytes_put_int(saved, system->spline.cells);
    mmpde_bytes_put_int(saved, run->scheme.points);
    mmpde_bytes_put_int(saved, run->halted);
    mmpde_bytes_put_double(saved, run->halt);
    transfer_choices(run, saved, true);
    transfer_numbers(run, &course, system, saved, true);
}

static bool is_sound(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_course *course = &run->course;
    bool sound =
        isfinite(course->t + course->t_low + course->s + course->step + course->time_scale) &&
        course->step > 0 && course->time_scale > 0 && course->time_left > 0 &&
        run->halt <= run->task->end;
    for (int i = 0; i < system->spline.size; i++) {
        sound &= isfinite(system->y[i]);
    }
    for (int j = 0; j < system->spline.cells; j++) {
        sound &= system->y[system->spline.widths + j] > 0 && isfinite(system->spline.origins[j]);
    }
    for (int f = 0; f < run->scheme.fields; f++) {
        sound &= isfinite(run->levels.unknowns[f].now + run->levels.unknowns[f].peak);
    }
    return sound;
}

bool mmpde_collocation_restore(struct mmpde_collocation *run, struct mmpde_bytes *saved) {
    const int cells = mmpde_saved_cells(saved, FORMAT);
    const int points = mmpde_bytes_get_int(saved, MMPDE_LEAST_NODAL, MMPDE_MAX_POINTS);
    const bool halted = mmpde_bytes_get_int(saved, 0, 1);
    run->halt = mmpde_bytes_get_double(saved);
    if (!mmpde_gauss_scheme_init(&run->scheme, run->task, points, &run->pool)) {
        return false;
    }
    saved->failed |= run->scheme.points != points;
    transfer_choices(run, saved, false);
    struct mmpde_system *system =
        saved->failed ? NULL : mmpde_system_create(&run->scheme, cells, false);
    if (system) {
        struct mmpde_spline *spline = &system->spline;
        transfer_numbers(run, &run->course, system, saved, false);
        mmpde_collocation_adopt(run, system);
        mmpde_collocation_close_leg(run);
        mmpde_spline_choose_anchor(spline);
        spline->period_start = run->survey.left;
        spline->period = run->survey.right - run->survey.left;
        system->clock.g = run->course.step;
        run->levels.closing = isfinite(run->course.time_left);
        run->halted = halted;
    }
    if (!system || saved->failed || !is_sound(run)) {
        saved->failed = true;
        return mmpde_fail(run->task->notes, MMPDE_FAULT_INPUT,
                          "The checkpoint does not hold a state of this problem.");
    }
    return mmpde_collocation_begin(run);
}
