/* Steps the scheme of scheme.h through a series of epochs.
 *
 * An epoch counts time from its own origin, so that a step's duration keeps its digits however
 * close the singularity is. It also fixes the constants that make g and the mesh equation free of
 * units. When the solution has outgrown either, the stepper restarts in a new epoch. */
#include "methods/differences/differences.h"

#include "methods/differences/checks.h"
#include "methods/differences/view.h"
#include "methods/saving.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_AUTO_CELLS = 100, MOST_AUTO_CELLS = 2000, FEWEST_STEPS = 20, FORMAT = 1 };
static const double FIRST_STEP = 1e-6;  /* in time scales */
static const double SCALE_CHANGE = 1.1; /* of the time scale in one step */
static const double SIZE_MEMORY = 0.9;  /* carries a field's size through a moment at zero */

struct run {
    struct mmpde_scheme scheme;
    struct mmpde_view view;
    struct mmpde_stepper *stepper;
    double *y, *yp; /* at the end of the last step */
    double *trial_y, *trial_yp;
    double s_origin;              /* of the epoch */
    double s_before, s, t_before; /* the last step, within the epoch */
    double elapsed;
    double smoothest;
    int steps; /* in the epoch; -1 where the stepper has to start */
    bool at_end;
};

static double *time_in(const struct run *run, double *y) {
    return y + run->scheme.size - 1;
}

static void release(void *state) {
    struct run *run = state;
    if (run->stepper) {
        mmpde_stepper_release(run->stepper);
    }
    mmpde_scheme_release(&run->scheme);
    free(run);
}

/* The error is about 1/cells^2. */
static int choose_cells(const struct mmpde_settings *settings) {
    if (settings->cells > 0) {
        return settings->cells;
    }
    const double wanted = fmax(FEWEST_AUTO_CELLS, 2 * round(0.5 / sqrt(settings->tol)));
    return (int)fmin(wanted, fmin(MOST_AUTO_CELLS, settings->max_cells));
}

/* Everything that a run is made of, passed to or from saved bytes. */
static void transfer(struct run *run, struct mmpde_bytes *saved, bool saving) {
    struct mmpde_scheme *scheme = &run->scheme;
    const int unknowns = scheme->model->field_count + scheme->model->scalar_count;
    const struct mmpde_span spans[] = {{run->y, scheme->size},
                                       {run->yp, scheme->size},
                                       {scheme->heights, unknowns},
                                       {scheme->sizes, unknowns},
                                       {scheme->epoch.heights, scheme->model->field_count},
                                       {&scheme->epoch.origin, 1},
                                       {&scheme->epoch.time_scale, 1},
                                       {&scheme->epoch.pace, 1},
                                       {&scheme->epoch.norm, 1},
                                       {&scheme->time_scale, 1},
                                       {&run->s_origin, 1},
                                       {&run->s, 1},
                                       {&run->elapsed, 1},
                                       {&run->smoothest, 1}};
    mmpde_spans_transfer(spans, sizeof spans / sizeof *spans, saved, saving);
}

static void save(void *state, struct mmpde_bytes *saved) {
    struct run *run = state;
    mmpde_bytes_put_int(saved, FORMAT);
    mmpde_bytes_put_int(saved, run->scheme.cells);
    mmpde_bytes_put_int(saved, run->at_end);
    transfer(run, saved, true);
}

static bool damaged(const struct mmpde_task *task) {
    return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                      "The saved state of the moving differences is damaged.");
}

static bool restore(struct run *run, struct mmpde_bytes *saved) {
    struct mmpde_scheme *scheme = &run->scheme;
    run->at_end = mmpde_bytes_get_int(saved, 0, 1);
    transfer(run, saved, false);
    bool sound =
        !saved->failed && isnormal(scheme->time_scale) && isnormal(scheme->epoch.time_scale);
    for (int k = 0; k < scheme->size; k++) {
        sound = sound && isfinite(run->y[k]) && isfinite(run->yp[k]);
    }
    if (!sound || !mmpde_scheme_load(scheme, run->y, run->yp, 0)) {
        return damaged(scheme->task);
    }
    if (scheme->epoch.norm != 0 && !mmpde_scheme_raw_monitor(scheme)) {
        return damaged(scheme->task);
    }
    mmpde_scheme_measure(scheme, 1);
    return true;
}

static bool prepare(struct run *run, const struct mmpde_task *task, struct mmpde_bytes *saved) {
    struct mmpde_scheme *scheme = &run->scheme;
    const int cells = saved ? mmpde_saved_cells(saved, FORMAT) : choose_cells(&task->settings);
    if (saved && saved->failed) {
        return damaged(task);
    }
    if (!mmpde_scheme_init(scheme, task, cells)) {
        return false;
    }
    run->y = mmpde_pool_doubles(&scheme->pool, scheme->size);
    run->yp = mmpde_pool_doubles(&scheme->pool, scheme->size);
    run->trial_y = mmpde_pool_doubles(&scheme->pool, scheme->size);
    run->trial_yp = mmpde_pool_doubles(&scheme->pool, scheme->size);
    run->stepper = mmpde_stepper_create();
    run->steps = -1;
    run->smoothest = INFINITY;
    mmpde_view_init(&run->view, scheme);
    if (scheme->pool.failed || !run->stepper) {
        return mmpde_fail_memory(task->notes);
    }
    if (saved) {
        return restore(run, saved);
    }
    if (!mmpde_scheme_start(scheme, run->y, run->yp)) {
        return false;
    }
    mmpde_scheme_load(scheme, run->y, run->yp, 0);
    return mmpde_check_posedness(scheme);
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    struct run *run = calloc(1, sizeof *run);
    if (!run) {
        mmpde_fail_memory(task->notes);
    } else if (!prepare(run, task, saved)) {
        release(run);
        return NULL;
    }
    return run;
}

static bool epoch_is_over(struct run *run) {
    struct mmpde_scheme *scheme = &run->scheme;
    const struct mmpde_epoch *epoch = &scheme->epoch;
    const double drift = mmpde_scheme_g(scheme).value / scheme->time_scale / epoch->pace;
    bool over = drift > 10 || drift < 0.01 || *time_in(run, run->y) > 1e4 * scheme->time_scale;
    for (int f = 0; f < scheme->model->field_count; f++) {
        over = over || mmpde_scheme_height_is_stale(scheme, f);
    }
    return over;
}

/* Whether short waves may be fast and undamped, as for Schrodinger, Korteweg-de Vries or a beam. */
static bool is_dispersive(const struct mmpde_model *model) {
    bool second_in_time = false;
    bool fourth_order = false;
    for (int f = 0; f < model->field_count; f++) {
        const struct mmpde_unknown *field = &model->fields[f];
        if (field->order == 3 || (field->order >= 2 && field->part != MMPDE_PART_WHOLE)) {
            return true;
        }
        second_in_time |= field->hidden != 0;
        fourth_order |= field->order == 4;
    }
    return second_in_time && fourth_order;
}

static bool restart(struct run *run) {
    struct mmpde_scheme *scheme = &run->scheme;
    const struct mmpde_dae dae = mmpde_scheme_dae(scheme);
    mmpde_scheme_begin_epoch(scheme, run->y, run->yp);
    run->s_origin += run->s;
    run->s = 0;
    run->steps = 0;
    if (!mmpde_stepper_start(run->stepper, &dae, run->y, run->yp,
                             FIRST_STEP / scheme->epoch.pace)) {
        return mmpde_fail_memory(scheme->task->notes);
    }
    if (is_dispersive(scheme->model)) {
        mmpde_stepper_keep_to_order_two(run->stepper);
    }
    return true;
}

/* The Sundman time just past the end, or past the next switch in the equations. */
static double step_limit(struct run *run) {
    struct mmpde_scheme *scheme = &run->scheme;
    const struct mmpde_task *task = scheme->task;
    const double now = *time_in(run, run->y);
    const double t = scheme->epoch.origin + now;
    double ahead =
        fmin(task->end - scheme->epoch.origin - now, (task->end - task->start) / FEWEST_STEPS);
    if (scheme->model->switches.output_count > 0) {
        ahead = fmin(ahead, fmax(scheme->time_scale, 4 * run->elapsed));
        const double next = mmpde_survey_next_switch(&scheme->survey, t, t + ahead);
        ahead = next < t + ahead ? next - t : ahead;
    }
    return run->s + (1.00001 * ahead + 1e-9 * scheme->time_scale) / *time_in(run, run->yp);
}

/* Shortens a step that went past the end time, by Newton's method on its interpolant. */
static void stop_at_end(struct run *run) {
    const double end = run->scheme.task->end - run->scheme.epoch.origin;
    const double furthest = run->s;
    run->at_end = *time_in(run, run->y) >= end;
    for (int k = 0; run->at_end && k < 5; k++) {
        const double s = run->s - (*time_in(run, run->y) - end) / *time_in(run, run->yp);
        run->s = fmax(run->s_before, fmin(s, furthest));
        mmpde_stepper_state(run->stepper, run->s, run->y, run->yp);
    }
}

static enum mmpde_step_outcome advance(struct run *run) {
    const size_t bytes = sizeof(double) * (size_t)run->scheme.size;
    double s = 0;
    const enum mmpde_step_outcome outcome =
        mmpde_stepper_step(run->stepper, step_limit(run), &s, run->trial_y, run->trial_yp);
    if (outcome == MMPDE_STEP_TAKEN) {
        run->s_before = run->s;
        run->t_before = *time_in(run, run->y);
        run->s = s;
        memcpy(run->y, run->trial_y, bytes);
        memcpy(run->yp, run->trial_yp, bytes);
        stop_at_end(run);
        run->elapsed = *time_in(run, run->y) - run->t_before;
        run->steps++;
    }
    mmpde_scheme_load(&run->scheme, run->y, run->yp, 0);
    return outcome;
}

static bool step(void *state, const struct mmpde_forecast *forecast) {
    struct run *run = state;
    struct mmpde_scheme *scheme = &run->scheme;
    const struct mmpde_task *task = scheme->task;
    (void)forecast;
    mmpde_scheme_load(scheme, run->y, run->yp, 0);
    if (!mmpde_check_range(scheme) || ((run->steps < 0 || epoch_is_over(run)) && !restart(run))) {
        return false;
    }
    enum mmpde_step_outcome outcome = advance(run);
    if (outcome != MMPDE_STEP_TAKEN && run->steps > FEWEST_STEPS) {
        if (!restart(run)) {
            return false;
        }
        outcome = advance(run);
    }
    if (outcome != MMPDE_STEP_TAKEN) {
        return mmpde_explain_failure(scheme, run->y, outcome);
    }
    mmpde_scheme_measure(scheme, SIZE_MEMORY);
    /* Neither a lull nor a spike in the rate is believed at once. */
    const double longest =
        fmax(scheme->time_scale + run->elapsed, scheme->time_scale * SCALE_CHANGE);
    scheme->time_scale =
        fmin(fmin(longest, task->end - task->start),
             fmax(scheme->time_scale / SCALE_CHANGE, 1 / mmpde_scheme_rate(scheme, run->y)));
    mmpde_check_resolution(scheme, &run->smoothest, run->at_end);
    return true;
}

static const struct mmpde_solution *solution(void *state, double fraction) {
    struct run *run = state;
    struct mmpde_scheme *scheme = &run->scheme;
    struct mmpde_solution *shown = &run->view.solution;
    double s = run->s;
    shown->elapsed = run->elapsed;
    shown->at_end = run->at_end && fraction >= 1;
    if (fraction < 1 && run->steps > 0) {
        s = run->s_before + fraction * (run->s - run->s_before);
        mmpde_stepper_state(run->stepper, s, run->trial_y, run->trial_yp);
        mmpde_scheme_load(scheme, run->trial_y, run->trial_yp, 0);
        shown->elapsed = *time_in(run, run->trial_y) - run->t_before;
    } else {
        mmpde_scheme_load(scheme, run->y, run->yp, 0);
    }
    shown->t = shown->at_end ? scheme->task->end : scheme->time.value;
    shown->s = run->s_origin + s;
    mmpde_view_fill(&run->view, scheme);
    return shown;
}

static struct mmpde_effort effort(const void *state) {
    const struct run *run = state;
    return (struct mmpde_effort){mmpde_stepper_residuals(run->stepper),
                                 mmpde_stepper_jacobians(run->stepper)};
}

const struct mmpde_method mmpde_differences_method = {.name = "differences",
                                                      .order = 2,
                                                      .unknowns = mmpde_pointwise_unknowns,
                                                      .start = start,
                                                      .step = step,
                                                      .solution = solution,
                                                      .save = save,
                                                      .effort = effort,
                                                      .release = release,
                                                      .guesses_cells = true};
