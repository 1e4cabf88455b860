/* The field's largest magnitude falls as (T - t)^p with p > 1; at p = 1 it may just be passing
 * through zero. Methods hold their error to a share of the field's former size, so the law can be
 * followed for only a few decades, and it gives no forecast. T is extrapolated, and its error is
 * the change in it since four times as much time was left. The run ends once that is small, or
 * the fit has begun to worsen. */
#include "driver/extinction.h"

#include "solution/line.h"

#include <math.h>

static const double least_power = 1.05;
static const double greatest_misfit = 0.05;
static const double shallowest = 1e-4; /* the share of its largest to which the field must fall */

/* Without a root or a pole, a field that vanishes has only been carried out of the domain. */
static bool is_rough(const struct mmpde_model *model) {
    bool rough = false;
    for (int i = 0; i < model->guards.output_count; i++) {
        rough |=
            model->guard_kinds[i] == MMPDE_GUARD_ROOT || model->guard_kinds[i] == MMPDE_GUARD_POLE;
    }
    return rough && model->fields[0].order != 1;
}

/* Forcing can bring a field to zero and back, the rest of a system may live on, and a domain that
 * closes has its own gauge. */
static bool can_die_out(const struct mmpde_model *model) {
    bool can = model->scalar_count == 0 &&
               model->field_count == 1 + mmpde_field_is_complex(model, 0) &&
               model->geometry != MMPDE_GEOMETRY_PLANE && model->domain.input_count == 0 &&
               !mmpde_function_reads(&model->equations, MMPDE_INPUT_T);
    for (int side = 0; side < 2; side++) {
        can &= !model->ends[side].free &&
               !mmpde_function_reads(&model->ends[side].conditions, MMPDE_INPUT_T);
    }
    return can && is_rough(model);
}

/* A timeline of 1/gauge, as it was at least `age` ago. Returns how long ago that is. */
static double invert(const struct mmpde_timeline *timeline, int gauge, double age,
                     struct mmpde_timeline *inverse) {
    int last = timeline->count - 1;
    while (last > 0 && timeline->ages[last] < age) {
        last--;
    }
    inverse->count = last + 1;
    for (int i = 0; i <= last; i++) {
        inverse->ages[i] = timeline->ages[i] - timeline->ages[last];
        inverse->levels[i] = -timeline->levels[gauge * MMPDE_TIMELINE_LENGTH + i];
    }
    return timeline->ages[last];
}

bool mmpde_extinction_claim(struct mmpde_watch *watch, double largest, double tol) {
    const struct mmpde_task *task = watch->task;
    const int gauge = mmpde_gauges_find(watch->gauges, MMPDE_GAUGE_FIELD, 0);
    if (gauge < 0 || watch->unread > 0 || watch->claim.made) {
        return false;
    }
    const double share = mmpde_gauges_magnitude(watch->gauges, 0) / largest;
    const double faint = fmin(100 * task->settings.tol, 1e-2); /* the method's errors may show */
    if (!(share <= fmax(shallowest, faint)) || !can_die_out(task->model)) {
        return false;
    }
    double levels[MMPDE_TIMELINE_LENGTH];
    struct mmpde_timeline inverse = {.columns = 1, .levels = levels};
    invert(&watch->timeline, gauge, 0, &inverse);
    const struct mmpde_power_law law = mmpde_timeline_law(&inverse, 0);
    const double t = watch->gauges->measures->uniforms.t;
    const double length = t - task->start;
    if (!(law.power > least_power && law.misfit < greatest_misfit && law.time_left < 0.2 * length &&
          t + law.time_left <= task->end) ||
        mmpde_timeline_held(&inverse, 0, law.time_left, 2, 2) < 2) {
        return false;
    }
    const double age = invert(&watch->timeline, gauge, 3 * law.time_left, &inverse);
    const struct mmpde_power_law earlier = mmpde_timeline_law(&inverse, 0);
    const double change = fabs(earlier.time_left - age - law.time_left);
    const double error = fmin(change + law.misfit * law.time_left, law.time_left);
    const bool fading = share <= faint && law.misfit > fmax(2 * earlier.misfit, 1e-3);
    if (error > 3 * tol * length && !fading && share > 1e-5 * task->settings.tol) {
        return false;
    }
    watch->law = law;
    watch->focus = gauge;
    watch->claim = (struct mmpde_claim){
        .made = true, .time_left = law.time_left, .error = error, .focus = gauge, .gap = 1};
    return true;
}

bool mmpde_extinction_is_claimed(const struct mmpde_watch *watch) {
    const int focus = watch->claim.focus;
    return watch->gauges->list[focus].kind == MMPDE_GAUGE_FIELD && watch->rates[focus] > 0;
}
