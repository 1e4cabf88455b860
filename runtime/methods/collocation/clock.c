/* Away from singularities g is the length of the run, so that s runs from 0 to about 1. As one
 * comes into view g becomes the time left, and s its logarithm. */
#include "methods/collocation/clock.h"

#include <math.h>

#include "methods/collocation/monitor.h"

double mmpde_clock_calm_rate(const struct mmpde_collocation *run) {
    const struct mmpde_task *task = run->task;
    return 1 / (isfinite(task->end)
                    ? task->end - task->start
                    : run->course.time_scale + (mmpde_collocation_time(run) - task->start));
}

void mmpde_clock_choose(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const struct mmpde_model *model = run->task->model;
    struct mmpde_clock *clock = &system->clock;
    clock->calm = mmpde_clock_calm_rate(run);
    clock->urgency = 1 / run->course.time_left;
    if (model->sundman_choice == MMPDE_CHOICE_USER && !system->reduces_rates &&
        !mmpde_function_reads_rates(&model->sundman)) {
        clock->kind = MMPDE_CLOCK_USER;
    } else if (model->monitor_choice == MMPDE_CHOICE_DERIVED && system->steering.by_kernel &&
               clock->urgency > 0 && !mmpde_function_reads_rates(&model->monitor)) {
        clock->kind = MMPDE_CLOCK_MONITOR;
        mmpde_monitor_sample(system);
        clock->first_norm = mmpde_monitor_norm(system);
    }
    if (model->sundman_choice == MMPDE_CHOICE_USER && clock->kind != MMPDE_CLOCK_USER) {
        mmpde_warn(run->task->notes,
                   "The 'sundman' on line %d would depend on time derivatives, which depend on it; "
                   "the run uses its own g.",
                   model->sundman.origins[0].line);
    }
}

double mmpde_clock_drift(const struct mmpde_collocation *run) {
    const struct mmpde_clock *clock = &run->system->clock;
    const bool closing = isfinite(run->course.time_left);
    /* Under the user's clock the monitor is still chosen afresh as a singularity comes into view.
     */
    const double g = clock->kind != MMPDE_CLOCK_USER ? clock->g
                     : closing && clock->urgency > 0 ? run->course.time_left
                                                     : 1 / clock->calm;
    const double ratio = g * (mmpde_clock_calm_rate(run) + 1 / run->course.time_left);
    return clock->kind == MMPDE_CLOCK_USER && closing && clock->urgency > 0
               ? 1
               : fmax(ratio, 1 / ratio);
}
