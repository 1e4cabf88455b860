/* Each switch is sampled at a few times, and a change of its sign is located by bisection. */
#include "integrator/switches.h"

#include <float.h>
#include <math.h>

enum { SAMPLES = 4 };

/* Stands for a rounding error at t = 0, and survives multiplication by any sane constant. */
static const double LEAST_TIME = 1e-200;

bool mmpde_switches_init(struct mmpde_switches *switches, const struct mmpde_task *task,
                         struct mmpde_pool *pool) {
    return mmpde_uniforms_init(&switches->uniforms, task->model, pool) &&
           mmpde_call_init(&switches->call, &task->model->switches, task->constants,
                           &switches->uniforms, 1, pool);
}

static bool is_on(struct mmpde_switches *switches, int output, double t) {
    switches->uniforms.t = t;
    mmpde_call_values(&switches->call, 1);
    return switches->call.values[output][0] > 0;
}

/* Narrows down a change from `on`, until mmpde_just_before(after) is sure to precede it. Near t = 0
 * that takes hundreds of halvings. */
static double bisect(struct mmpde_switches *switches, int output, bool on, double before,
                     double after) {
    while (after - before > LEAST_TIME / 2 && nextafter(before, after) < after) {
        const double middle = (before + after) / 2;
        *(is_on(switches, output, middle) == on ? &before : &after) = middle;
    }
    return after;
}

static double first_change(struct mmpde_switches *switches, int output, double from, double to) {
    const bool on = is_on(switches, output, from);
    for (int k = 1; k <= SAMPLES; k++) {
        const double t = k < SAMPLES ? from + (to - from) * k / SAMPLES : to;
        if (is_on(switches, output, t) != on) {
            return bisect(switches, output, on, from, t);
        }
    }
    return INFINITY;
}

double mmpde_next_switch(struct mmpde_switches *switches, double from, double to) {
    double first = INFINITY;
    for (int output = 0; output < switches->call.function->output_count && from < to; output++) {
        first = fmin(first, first_change(switches, output, from, fmin(first, to)));
    }
    return first;
}

static double rounding(double t) {
    return fmax(4 * DBL_EPSILON * fabs(t), LEAST_TIME);
}

double mmpde_just_before(double t) {
    return t - rounding(t);
}

double mmpde_just_after(double t) {
    return t + rounding(t);
}
