/* The beginning of a leg. */
#include "methods/collocation/leg.h"

#include <math.h>
#include <string.h>

#include "methods/collocation/diagnosis.h"
#include "methods/collocation/knob.h"
#include "methods/collocation/steering.h"
#include "methods/collocation/transfer.h"

enum { LEAST_CELLS = 4 };

double mmpde_collocation_step_tol(const struct mmpde_collocation *run) {
    const double depth = (mmpde_collocation_time(run) - run->task->start) / run->course.time_left;
    const double slack = fmax(1, fmin(sqrt(depth) / knob("EASE0", 3), knob("EASE", 100)));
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

static struct mmpde_demand demand_of(const struct mmpde_system *system, double *shares) {
    return (struct mmpde_demand){system->spline.cells, system->scheme->periodic,
                                 system->y + system->spline.widths, shares};
}

static void keep_under_ceiling(const struct mmpde_collocation *run, double *shares) {
    const struct mmpde_ceiling *ceiling = &run->ceiling;
    const struct mmpde_spline *spline = &run->system->spline;
    for (int i = 0; i < ceiling->count; i++) {
        const double widest = (ceiling->right[i] - ceiling->left[i]) / 2;
        for (int j = 0; j < spline->cells; j++) {
            if (spline->x[j] < ceiling->right[i] && spline->x[j + 1] > ceiling->left[i]) {
                shares[j] = fmax(shares[j], fmin(run->system->y[spline->widths + j] / widest, 4));
            }
        }
    }
}

double mmpde_collocation_demand(const struct mmpde_collocation *run, double *shares) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const double exponent = 1.0 / (system->scheme->terms - 1);
    const double *errors = system->errors;
    const double reach = 2 * mmpde_steering_reach(run);
    for (int j = 0; j < spline->cells; j++) {
        /* A coefficient may be small by chance, and a feature may move to the next cell. */
        const double beside = fmax(errors[mmpde_spline_cell_beside(spline, j, -1)],
                                   errors[mmpde_spline_cell_beside(spline, j + 1, 1)]);
        const double error = fmax(errors[j], knob("BESIDE", 0.1) * beside);
        shares[j] = fmax(knob("COARSEN", 0.5),
                         fmin(pow(error / (system->y[spline->widths + j] > reach
                                               ? knob("TARGET1", 0.3)
                                               : (run->levels.closing ? knob("TARGETC", 0.003)
                                                                      : knob("TARGET", 0.05))),
                                  exponent),
                              4));
    }
    keep_under_ceiling(run, shares);
    const struct mmpde_demand demand = demand_of(system, shares);
    return mmpde_demand_grade(&demand, knob("GRADE", 2.5));
}

int mmpde_collocation_cells(const struct mmpde_collocation *run, double total) {
    const struct mmpde_settings *settings = &run->task->settings;
    if (settings->cells > 0) {
        return settings->cells;
    }
    if (!(total <= settings->max_cells)) {
        mmpde_explain_cell_limit(run);
        return 0;
    }
    return (int)fmin(fmax(ceil(total), LEAST_CELLS), settings->max_cells);
}

/* A ring that may go round has its seam put where least happens. */
static int seam_of(const struct mmpde_system *system) {
    const double *widths = system->y + system->spline.widths;
    int seam = 0;
    double widest = 0;
    for (int j = 0; system->scheme->may_drift && j < system->spline.cells; j++) {
        const double width =
            fmin(widths[j], widths[mmpde_spline_cell_beside(&system->spline, j, -1)]);
        if (width > (j == 0 ? 0 : 1.5) * widest) {
            widest = width;
            seam = j;
        }
    }
    return seam;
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

static struct mmpde_system *remeshed(struct mmpde_collocation *run, double *shares, int cells,
                                     bool moving) {
    struct mmpde_system *old = run->system;
    const struct mmpde_demand demand = demand_of(old, shares);
    struct mmpde_pool pool = {0};
    struct mmpde_regrid regrid;
    struct mmpde_system *system = mmpde_system_create(old->scheme, cells, moving);
    if (system && !(mmpde_regrid_init(&regrid, &demand, cells, seam_of(old), &pool) &&
                    mmpde_transfer_carry(old, &regrid, system, run->course.step / old->clock.g))) {
        mmpde_system_release(system);
        system = NULL;
    }
    mmpde_pool_release(&pool);
    return system;
}

static bool start_stepper(struct mmpde_collocation *run, double first_step) {
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    run->worst = mmpde_system_measure_errors(system, &run->levels, false);
    run->allowed = run->task->settings.cells > 0 ? fmax(1, 4 * run->worst) : 1;
    if (knob("TRACE", 0)) {
        double hm = INFINITY;
        for (int j = 0; j < system->spline.cells; j++)
            hm = fmin(hm, system->y[system->spline.widths + j]);
        fprintf(stderr,
                "leg t=%.10g left=%.2g N=%d hmin=%.2g worst=%.2g mv=%d ker=%d pow=%.2f clock=%d "
                "g=%.2g pace=%.2g res=%ld jac=%ld\n",
                run->course.t, run->course.time_left, system->spline.cells, hm, run->worst,
                system->moving, system->steering.by_kernel, system->steering.power,
                system->clock.kind, system->clock.g, system->clock.pace,
                mmpde_stepper_residuals(run->stepper), mmpde_stepper_jacobians(run->stepper));
    }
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
    return run->system->moving || !mmpde_steering_wants_motion(run) ||
           (steer(run, copy_of(run->system, true)) && start_from_rest(run));
}

/* Lets a new mesh's stiff components come to rest, or the stepper would follow them there. The
 * mesh keeps its old motion meanwhile, and so its place. */
static bool calm(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    const double drift = system->steering.drift;
    const double span =
        knob("SETTLE", 1) * fmin(run->course.step, run->last_step) / system->clock.g;
    system->steering.drift = system->yp[system->spline.shifts] / system->clock.g;
    mmpde_steering_hold_tail(run, true);
    const bool calmed = mmpde_dae_settle(&dae, 0, span, system->y, system->yp);
    system->steering.drift = drift;
    mmpde_steering_hold_tail(run, false);
    system->y[system->spline.time] = 0;
    return calmed;
}

bool mmpde_collocation_continue(struct mmpde_collocation *run, double *shares, bool may_move) {
    const bool was_moving = run->system->moving;
    int cells = run->system->spline.cells;
    if (shares) {
        double total = 0;
        for (int j = 0; j < cells; j++) {
            total += shares[j];
        }
        cells = mmpde_collocation_cells(run, total);
    }
    if (cells == 0 || !mmpde_check_equations(run)) {
        return false;
    }
    const bool moving = may_move && mmpde_steering_wants_motion(run);
    run->scheme.by_radau ^= run->changes_stepper;
    run->changes_stepper = false;
    /* With no step in between, a second calming would move the solution on in no time. */
    run->last_step *= run->steps == 0 ? 1e-3 : 1;
    mmpde_collocation_close_leg(run);
    if (!steer(run, shares ? remeshed(run, shares, cells, moving) : copy_of(run->system, moving))) {
        return false;
    }
    struct mmpde_system *system = run->system;
    const struct mmpde_dae dae = mmpde_system_dae(system);
    const double step = run->course.step / system->clock.g;
    if (moving || !was_moving) {
        const double first = knob("FIRST", 0.5) * sqrt(system->step_tol) * system->clock.pace;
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
