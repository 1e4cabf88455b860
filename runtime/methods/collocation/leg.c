/* The beginning of a leg: a new system is steered, brought to a state and rates that satisfy it,
 * and handed to the stepper. */
#include "methods/collocation/leg.h"

#include <math.h>
#include <string.h>

#include "methods/collocation/diagnosis.h"
#include "methods/collocation/pattern.h"
#include "methods/collocation/remesh.h"
#include "methods/collocation/steering.h"
#include "methods/collocation/tail.h"

double mmpde_collocation_step_tol(const struct mmpde_collocation *run) {
    const double depth = (mmpde_collocation_time(run) - run->task->start) / run->course.time_left;
    const double slack = fmax(1, fmin(sqrt(depth) / 3, 100));
    return fmax(run->scheme.step_tol, fmin(slack * run->scheme.step_tol, 1e-5));
}

void mmpde_collocation_adopt(struct mmpde_collocation *run, struct mmpde_system *system) {
    mmpde_system_release(run->system);
    run->system = system;
    run->s = run->last_s = run->last_time = 0;
    run->steps = 0;
    system->step_tol = mmpde_collocation_step_tol(run);
    system->clock.origin = run->course.t;
    system->clock.latest = run->halt < run->task->end ? nextafter(run->halt, -INFINITY) : run->halt;
    for (int f = 0; f < run->scheme.fields; f++) {
        system->lifts[f] = run->levels.unknowns[f].lift;
        system->viscosity[f] = run->levels.unknowns[f].viscosity;
    }
}

void mmpde_collocation_close_leg(struct mmpde_collocation *run) {
    struct mmpde_course *course = &run->course;
    struct mmpde_system *system = run->system;
    const double added = course->t_low + system->y[system->spline.time];
    const double t = course->t + added;
    course->t_low =
        fabs(course->t) > fabs(added) ? (course->t - t) + added : (added - t) + course->t;
    course->t = system->clock.origin = t;
    course->s += run->s;
    system->y[system->spline.time] = 0;
}

static struct mmpde_system *copy_of(struct mmpde_system *old, bool moving) {
    const struct mmpde_spline *spline = &old->spline;
    struct mmpde_system *system = mmpde_system_create(old->scheme, spline->cells, moving);
    if (system) {
        mmpde_system_load(old, old->y, old->yp);
        memcpy(system->y, old->y, (size_t)spline->size * sizeof(double));
        memcpy(system->yp, old->yp, (size_t)spline->size * sizeof(double));
        memset(system->y + spline->shifts, 0, (size_t)spline->stride * sizeof(double));
        memcpy(system->spline.origins, spline->x, (size_t)(spline->cells + 1) * sizeof(double));
        system->spline.anchor = spline->anchor;
        system->spline.period = spline->period;
        system->spline.period_start = spline->period_start;
    }
    return system;
}

static bool start_stepper(struct mmpde_collocation *run, double first_step) {
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    run->worst = mmpde_system_measure_errors(system, &run->levels, false);
    run->allowed = run->task->settings.cells > 0 ? fmax(1, 4 * run->worst) : 1;
    return mmpde_stepper_start(run->stepper, &dae, system->y, system->yp, first_step) ||
           mmpde_fail_memory(run->task->notes);
}

/* One linearised backward Euler step, from the prediction that yp gives. Leaves its rates in yp,
 * and returns its largest relative correction, or NAN. */
static double probe(struct mmpde_system *system, double step) {
    const struct mmpde_dae dae = mmpde_system_dae(system);
    const int time = system->spline.time;
    double *change = system->other_yp;
    double *trial = system->other_y;
    system->yp[time] = system->clock.g;
    for (int i = 0; i < dae.size; i++) {
        trial[i] = system->y[i] + step * system->yp[i];
    }
    const bool solved =
        dae.residual(system, step, trial, system->yp, change) && dae.factor(system, 1 / step);
    system->clock.g = system->yp[time];
    if (!solved) {
        return NAN;
    }
    dae.solve(system, change);
    change[time] = 0;
    for (int i = 0; i < dae.size; i++) {
        system->yp[i] -= change[i] / step;
    }
    dae.weights(system, system->y, trial);
    return mmpde_dae_norm(&dae, change, trial) * system->step_tol;
}

static bool steer(struct mmpde_collocation *run, struct mmpde_system *system) {
    const double g = run->system->clock.g;
    if (!system) {
        return mmpde_fail_memory(run->task->notes);
    }
    mmpde_collocation_adopt(run, system);
    system->clock.g = g;
    mmpde_system_measure_errors(system, &run->levels, false);
    return mmpde_steering_choose(run, g) || mmpde_explain_clock(run);
}

static bool start_from_rest(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const double tol = system->step_tol;
    /* IDA's first step has order 1, and is right to tol if it changes the solution by less. */
    const double wanted = 0.2 * sqrt(tol);
    double step = wanted * system->clock.pace;
    double change = NAN;
    for (int attempt = 0; attempt < 30 && !(change <= wanted); attempt++) {
        step *= attempt == 0 ? 1 : isfinite(change) ? 0.5 * wanted / change : 1e-3;
        memset(system->yp, 0, (size_t)system->spline.size * sizeof(double));
        mmpde_steering_balance(run, true);
        change = probe(system, step);
    }
    if (!isfinite(change)) {
        return mmpde_explain_step(run, MMPDE_STEP_SINGULAR);
    }
    system->clock.pace = step / wanted;
    run->last_step = step * system->clock.g;
    run->course.step = system->clock.pace * system->clock.g * run->scheme.step_size;
    mmpde_steering_balance(run, false);
    return start_stepper(run, run->scheme.by_radau ? run->course.step / system->clock.g : step);
}

bool mmpde_collocation_begin(struct mmpde_collocation *run) {
    if (!steer(run, copy_of(run->system, run->scheme.ends_move)) || !start_from_rest(run)) {
        return false;
    }
    mmpde_system_evaluate(run->system, 0, run->system->y, run->system->yp);
    return run->system->moving || !mmpde_pattern_wants_motion(run) ||
           (steer(run, copy_of(run->system, true)) && start_from_rest(run));
}

/* Lets a new mesh's stiff components come to rest, or the stepper would follow them there. The
 * mesh keeps its old motion meanwhile, and so its place. */
static bool calm(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    const double drift = system->steering.drift;
    const double span = fmin(run->course.step, run->last_step) / system->clock.g;
    system->steering.drift = system->yp[system->spline.shifts] / system->clock.g;
    mmpde_tail_hold(run, true);
    const bool calmed = mmpde_dae_settle(&dae, 0, span, system->y, system->yp);
    system->steering.drift = drift;
    mmpde_tail_hold(run, false);
    system->y[system->spline.time] = 0;
    return calmed;
}

bool mmpde_collocation_continue(struct mmpde_collocation *run, double *shares, bool may_move) {
    const bool was_moving = run->system->moving;
    const int cells = shares ? mmpde_remesh_cells(run, shares) : run->system->spline.cells;
    if (cells == 0 || !mmpde_check_equations(run)) {
        return false;
    }
    const bool moving = may_move && mmpde_pattern_wants_motion(run);
    run->scheme.by_radau ^= run->changes_stepper;
    run->changes_stepper = false;
    /* With no step in between, a second calming would move the solution on in no time. */
    run->last_step *= run->steps == 0 ? 1e-3 : 1;
    mmpde_collocation_close_leg(run);
    if (!steer(run,
               shares ? mmpde_remesh(run, shares, cells, moving) : copy_of(run->system, moving))) {
        return false;
    }
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    const double step = run->course.step / system->clock.g;
    if (moving || !was_moving) {
        const double first = 0.5 * sqrt(system->step_tol) * system->clock.pace;
        mmpde_steering_balance(run, true);
        if (calm(run) && isfinite(probe(system, first))) {
            mmpde_steering_balance(run, false);
            return start_stepper(run, run->scheme.by_radau ? step : first);
        }
    }
    memset(system->yp, 0, (size_t)dae.size * sizeof(double));
    mmpde_steering_balance(run, false);
    mmpde_dae_settle(&dae, 0, 1e-20 * step, system->y, system->yp);
    system->y[system->spline.time] = 0;
    return start_from_rest(run);
}
