/* A g that reads the fields' time derivatives would depend on itself, since those are y'/g. Such a
 * `sundman` is passed over with a warning, and such a monitor in silence. Scalars alone are exempt:
 * their equations give the rates directly. */
#include "integrator/clock.h"

#include "core/structure.h"

static bool obeys_user(const struct mmpde_task *task) {
    const struct mmpde_model *model = task->model;
    if (model->sundman_choice != MMPDE_CHOICE_USER) {
        return false;
    }
    if (model->field_count > 0 && mmpde_depends_on_rates(model, &model->sundman)) {
        mmpde_warn(task->notes,
                   "The 'sundman' on line %d would depend on time derivatives, which depend on it; "
                   "the run uses its own g.",
                   model->sundman.origins[0].line);
        return false;
    }
    return true;
}

struct mmpde_clock mmpde_clock_choose(struct mmpde_discretisation *d) {
    const struct mmpde_model *model = d->task->model;
    struct mmpde_clock clock = {.kind = MMPDE_CLOCK_FORECAST,
                                .run_rate = 1 / d->scales.run,
                                .singular_rate = 1 / d->scales.time_left};
    if (!d->kind->sundman) {
        clock.kind = MMPDE_CLOCK_PHYSICAL;
    } else if (obeys_user(d->task)) {
        clock.kind = MMPDE_CLOCK_USER;
    } else if (clock.singular_rate > 0 && d->kind->monitor_norm &&
               model->sundman_choice == MMPDE_CHOICE_DERIVED &&
               !mmpde_depends_on_rates(model, &model->monitor)) {
        clock.first_norm = d->kind->monitor_norm(d);
        clock.kind = isnormal(clock.first_norm) ? MMPDE_CLOCK_MONITOR : MMPDE_CLOCK_FORECAST;
    }
    return clock;
}

double mmpde_clock_read(const struct mmpde_clock *clock, struct mmpde_discretisation *d, double s,
                        double time) {
    switch (clock->kind) {
    case MMPDE_CLOCK_PHYSICAL:
        return 1;
    case MMPDE_CLOCK_USER:
        return d->kind->sundman(d);
    case MMPDE_CLOCK_MONITOR:
        return 1 / (clock->run_rate +
                    clock->singular_rate * (d->kind->monitor_norm(d) / clock->first_norm));
    default:
        return 1 / (clock->run_rate + (clock->singular_rate > 0
                                           ? clock->singular_rate * exp(s - time * clock->run_rate)
                                           : 0));
    }
}

double mmpde_clock_drift(const struct mmpde_clock *clock, double g,
                         const struct mmpde_time_scales *scales) {
    const bool was_singular = clock->singular_rate > 0;
    if (clock->kind == MMPDE_CLOCK_PHYSICAL ||
        (clock->kind == MMPDE_CLOCK_USER && was_singular && isfinite(scales->time_left))) {
        return 1;
    }
    /* The user's g needs no renewal, but the monitor does when a singularity comes or goes. */
    const double assumed = clock->kind == MMPDE_CLOCK_USER ? 1 / clock->run_rate : g;
    const double ratio = assumed * (1 / scales->run + 1 / scales->time_left);
    return fmax(ratio, 1 / ratio);
}

const char *mmpde_clock_name(enum mmpde_clock_kind kind) {
    static const char *const names[] = {"physical", "user", "forecast", "monitor"};
    return names[kind];
}
