/* The method's table, and the life of its state. */
#include "methods/collocation/collocation.h"

#include <math.h>
#include <stdlib.h>

#include "methods/collocation/saving.h"
#include "methods/collocation/start.h"
#include "methods/collocation/stride.h"
#include "methods/collocation/view.h"

static void release(void *state) {
    struct mmpde_collocation *run = state;
    if (run) {
        mmpde_system_release(run->system);
        mmpde_stepper_release(run->stepper);
        mmpde_pool_release(&run->pool);
        free(run);
    }
}

static bool start_afresh(struct mmpde_collocation *run) {
    const struct mmpde_task *task = run->task;
    const int unknowns = task->model->field_count + task->model->scalar_count;
    if (!mmpde_gauss_scheme_init(&run->scheme, task, task->settings.points, &run->pool)) {
        return false;
    }
    run->halt = task->end;
    run->course = (struct mmpde_course){
        .t = task->start, .time_scale = 1, .time_left = INFINITY, .least_monitor = INFINITY};
    /* An unknown that is driven by others, or by data, decays only to their rounding errors. */
    for (int i = 0; i < unknowns; i++) {
        run->levels.unknowns[i].depth = unknowns > 1 || run->scheme.reads_time ? 1e-6 : 1e-50;
    }
    return mmpde_start_from_data(run);
}

static void *start(const struct mmpde_task *task, struct mmpde_bytes *saved) {
    const struct mmpde_model *model = task->model;
    if (!mmpde_gauss_scheme_suits(task)) {
        return NULL;
    }
    struct mmpde_collocation *run = calloc(1, sizeof *run);
    if (run) {
        run->task = task;
        run->stepper = mmpde_stepper_create();
        run->levels_before = mmpde_pool_take(&run->pool, model->field_count + model->scalar_count,
                                             sizeof *run->levels_before);
    }
    if (!run || !run->stepper || !mmpde_levels_init(&run->levels, model, &run->pool) ||
        !mmpde_survey_init(&run->survey, model, task->constants, task->start, 0, &run->pool)) {
        mmpde_fail_memory(task->notes);
    } else if (saved ? mmpde_collocation_restore(run, saved) : start_afresh(run)) {
        return run;
    }
    release(run);
    return NULL;
}

static struct mmpde_effort effort(const void *state) {
    const struct mmpde_collocation *run = state;
    return (struct mmpde_effort){mmpde_stepper_residuals(run->stepper),
                                 mmpde_stepper_jacobians(run->stepper)};
}

const struct mmpde_method mmpde_collocation_method = {.name = "collocation",
                                                      .order = MMPDE_ORDER_FOLLOWS_TOL,
                                                      .unknowns = mmpde_gauss_scheme_unknowns,
                                                      .start = start,
                                                      .step = mmpde_collocation_step,
                                                      .solution = mmpde_collocation_solution,
                                                      .save = mmpde_collocation_save,
                                                      .effort = effort,
                                                      .release = release};
