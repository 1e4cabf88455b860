/* Every message gives the time, the place where there is one, and something to try. */
#include "methods/collocation/checks.h"

#include "core/posedness.h"
#include "methods/collocation/system/residual.h"

#include <stdio.h>

/* In units of tol: the error on fixed cells, or the undershoot at an edge, that earns a warning. */
static const double NOTICED_ERROR = 30;
/* The relative error at which fixed cells resolve nothing, and the run fails. */
static const double LOST_ERROR = 0.02;
static const double BIGGEST_TERM = 1e290; /* with room for its Jacobian */
/* A flow through an end is ignored below this share of the fastest speed. */
static const double LEAST_FLOW = 1e-3;
/* The solution's error alone may take a root's argument this share of its peak below zero. */
static const double ROOT_SLACK = 1e-3;

struct place_and_time {
    char text[120];
};

static double time_of(const struct mmpde_discretisation *d) {
    return d->task->start + d->state.age;
}

static double middle_of(const struct mmpde_spline *spline, int cell) {
    return mmpde_spline_wrap(spline, (spline->x[cell] + spline->x[cell + 1]) / 2);
}

static struct place_and_time near(const struct mmpde_discretisation *d, double x) {
    struct place_and_time phrase;
    snprintf(phrase.text, sizeof phrase.text, "near %.40s = %.6g at t = %.8g",
             d->task->model->coordinates[0], x, time_of(d));
    return phrase;
}

/* The index of the largest value where sign is 1, and of the least where it is -1. */
static int extreme_of(const double *values, int count, int sign) {
    int extreme = 0;
    for (int i = 0; i < count; i++) {
        extreme = sign * values[i] > sign * values[extreme] ? i : extreme;
    }
    return extreme;
}

static double worst_place(const struct mmpde_system *system) {
    return middle_of(&system->spline, extreme_of(system->errors, system->spline.cells, 1));
}

bool mmpde_check_class(const struct mmpde_task *task) {
    const struct mmpde_model *model = task->model;
    const int mmpde = task->settings.mmpde;
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "Collocation works on a line; in the plane use method = elements.");
    }
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "Collocation has no free ends; use method = lagrangian or elements.");
    }
    if (mmpde != 4 && mmpde != 6) {
        return mmpde_fail(task->notes, MMPDE_FAULT_INPUT,
                          "Collocation takes mmpde = 4 or 6; the other mesh equations belong to "
                          "method = differences.");
    }
    return true;
}

/* ---- The equations ---- */

static bool check_posedness(const struct mmpde_discretisation *d,
                            const struct mmpde_linearisation *linear) {
    double *const *partials = linear->equations.partials;
    for (int f = 0; f < linear->model->field_count; f++) {
        const int point =
            mmpde_ill_posed_point(&linear->model->forms[f], partials, linear->site.count);
        if (point >= 0) {
            return mmpde_fail_ill_posed(d->task, MMPDE_FAULT_SOLVER, f, linear->site.x[point],
                                        time_of(d));
        }
    }
    return true;
}

static bool has_condition(const struct mmpde_end *end, int field) {
    for (int i = 0; i < end->closure_count; i++) {
        if (end->closures[i] == field) {
            return false;
        }
    }
    return true;
}

static bool check_inflow(const struct mmpde_discretisation *d,
                         const struct mmpde_linearisation *linear, int side) {
    const struct mmpde_model *model = linear->model;
    const char *end = side == MMPDE_LEFT ? "left" : "right";
    for (int f = 0; f < model->field_count; f++) {
        const double inflow = mmpde_inflow_speed(linear, f, side, d->state.g);
        if (inflow > LEAST_FLOW && !has_condition(&model->ends[side], f)) {
            return mmpde_fail(
                d->task->notes, mmpde_fault_at(&d->state),
                "%s:%d: %s flows in at the %s end at t = %.8g, so it needs a '%s' condition.",
                model->file_name, model->equations.origins[f].line, model->fields[f].name, end,
                time_of(d), end);
        }
        if (inflow < -LEAST_FLOW && has_condition(&model->ends[side], f) &&
            model->fields[f].order == 1) {
            mmpde_warn(d->task->notes,
                       "%s flows out at the %s end, where its first-order equation takes no "
                       "condition: remove that condition unless the solution meets it anyway.",
                       model->fields[f].name, end);
        }
    }
    return true;
}

bool mmpde_check_equations(struct mmpde_collocation *self, bool has_rates) {
    const struct mmpde_discretisation *d = &self->base;
    const bool has_known_ends = !self->scheme.periodic && (has_rates || !self->scheme.ends_move);
    struct mmpde_linearisation linear;
    mmpde_system_evaluate(self->system, &d->state);
    bool sound = mmpde_linearise(&linear, self->system, &self->scheme.lobatto) ||
                 mmpde_fail_memory(d->task->notes);
    sound = sound && check_posedness(d, &linear);
    for (int side = 0; sound && has_known_ends && side < 2; side++) {
        sound = check_inflow(d, &linear, side);
    }
    mmpde_pool_release(&linear.pool);
    return sound;
}

/* ---- The solution ---- */

static bool check_roots(const struct mmpde_discretisation *d, const struct mmpde_system *system,
                        double space_tol, double *peaks) {
    const struct mmpde_model *model = d->task->model;
    const struct mmpde_spline *spline = &system->spline;
    for (int guard = 0; guard < model->guards.output_count; guard++) {
        if (model->guard_kinds[guard] != MMPDE_GUARD_ROOT) {
            continue;
        }
        const double *q = system->guards.values[guard];
        const int least = extreme_of(q, system->guard_site.count, -1);
        const int cell = least % spline->cells;
        peaks[guard] = fmax(peaks[guard], q[extreme_of(q, system->guard_site.count, 1)]);
        /* Data with a jump are fitted with ripples, in cells too narrow to matter; but the cells of
         * a singularity are as narrow. */
        const bool matters =
            system->y[spline->widths + cell] > space_tol * mmpde_spline_length(spline) ||
            isfinite(d->scales.time_left);
        if (matters && q[least] < -fmax(ROOT_SLACK, NOTICED_ERROR * space_tol) * peaks[guard]) {
            return mmpde_fail(
                d->task->notes, MMPDE_FAULT_SOLVER,
                "%s is negative (%.2g) %s, and line %d takes a root or a fractional "
                "power of it. If it may change sign, write abs() or max(..., 0) there.",
                model->guards.origins[guard].text, q[least], near(d, middle_of(spline, cell)).text,
                model->guards.origins[guard].line);
        }
    }
    return true;
}

/* The largest terms are the time derivative, and the highest space derivative in the narrowest
 * cell. */
static bool check_range(const struct mmpde_discretisation *d, const struct mmpde_system *system,
                        const struct mmpde_magnitude *magnitudes) {
    const struct mmpde_spline *spline = &system->spline;
    const int cell = mmpde_system_narrowest(system);
    for (int f = 0; f < system->scheme->fields; f++) {
        const double in_space =
            fmax(system->sizes[f * spline->stride + cell], 1) *
            spline->inverse_powers[mmpde_field_nodal(system->scheme, f) * spline->stride + cell];
        const double in_time = fmax(magnitudes[f].now, 1) / fmin(d->state.g, 1);
        if (fmax(in_space, in_time) > BIGGEST_TERM) {
            return mmpde_fail(
                d->task->notes, MMPDE_FAULT_RANGE,
                "The terms in %s are about to leave the range of double precision %s.",
                d->task->model->fields[f].name, near(d, middle_of(spline, cell)).text);
        }
    }
    return true;
}

/* `error` is relative. */
static bool check_fixed_cells(const struct mmpde_discretisation *d,
                              const struct mmpde_system *system, double error) {
    const struct mmpde_settings *settings = &d->task->settings;
    if (error > LOST_ERROR && d->state.age > 0) {
        return mmpde_fail(
            d->task->notes, MMPDE_FAULT_SOLVER,
            "%d cells no longer resolve the solution %s. Try cells = auto or more cells%s.",
            settings->cells, near(d, worst_place(system)).text,
            isnan(system->motion.relaxation) ? ", and a smaller tau: the mesh may be lagging" : "");
    }
    if (error > NOTICED_ERROR * settings->tol) {
        mmpde_warn_once(d->task->notes,
                        "With %d cells the spatial error is well above tol, first %s. Try cells = "
                        "auto or more cells.",
                        settings->cells, near(d, worst_place(system)).text);
    }
    return true;
}

/* A fourth-order equation has no maximum principle, so its rounded edge undershoots. */
static void check_undershoot(const struct mmpde_discretisation *d,
                             const struct mmpde_system *system,
                             const struct mmpde_magnitude *magnitudes) {
    for (int f = 0; f < system->scheme->fields; f++) {
        const struct mmpde_unknown *field = &d->task->model->fields[f];
        if (system->formulation->degenerate[f] != MMPDE_LIFTED || field->order <= 2) {
            continue;
        }
        const double *u = system->y + mmpde_spline_slot(&system->spline, f, 0);
        const int node = extreme_of(u, system->spline.cells, -1);
        if (u[node] < -NOTICED_ERROR * d->task->settings.tol * magnitudes[f].now) {
            mmpde_warn_once(d->task->notes,
                            "%s dips below zero at the edge of its support, first %s, so it is "
                            "less accurate than tol there. A smaller tol lessens the dip, and a "
                            "thin film beneath the data avoids it.",
                            field->name, near(d, middle_of(&system->spline, node)).text);
        }
    }
}

bool mmpde_check_solution(struct mmpde_collocation *self) {
    const struct mmpde_discretisation *d = &self->base;
    const double space_tol = self->control.tolerances.space;
    check_undershoot(d, self->system, self->control.magnitudes);
    return check_roots(d, self->system, space_tol, self->root_peaks) &&
           check_range(d, self->system, self->control.magnitudes) &&
           (d->task->settings.cells <= 0 ||
            check_fixed_cells(d, self->system, self->error * space_tol));
}

/* ---- Failures ---- */

/* Names an output of a call that is not a number, if there is one. A uniform call has no site. */
static bool check_defined(const struct mmpde_discretisation *d, const struct mmpde_spline *spline,
                          const struct mmpde_call *call, const struct mmpde_site *site) {
    for (int output = 0; call->function && output < call->function->output_count; output++) {
        for (int i = 0; i < (site ? site->count : 1); i++) {
            if (!isfinite(call->values[output][i])) {
                const int cell = site ? site->first + i % site->cells : 0;
                return mmpde_fail(
                    d->task->notes, mmpde_fault_at(&d->state),
                    "%s:%d: this formula is %s %s: look for a division by zero, or a "
                    "function outside its domain.",
                    d->task->model->file_name, call->function->origins[output].line,
                    isnan(call->values[output][i]) ? "undefined" : "infinite",
                    near(d, site && site->x ? site->x[i] : middle_of(spline, cell)).text);
            }
        }
    }
    return true;
}

/* The kernels' outputs are still those of the last attempt. */
static bool check_last_attempt(const struct mmpde_discretisation *d,
                               const struct mmpde_system *system) {
    const struct mmpde_spline *spline = &system->spline;
    const struct mmpde_boundary *ends = system->boundaries;
    return check_defined(d, spline, &system->equations, &system->gauss) &&
           check_defined(d, spline, &ends[0].conditions, &ends[0].end) &&
           check_defined(d, spline, &ends[1].conditions, &ends[1].end) &&
           check_defined(d, spline, &system->odes, NULL) &&
           check_defined(d, spline, &system->domain, NULL) &&
           check_defined(d, spline, &system->model_monitor, &system->gauss);
}

bool mmpde_explain_step(struct mmpde_collocation *self, enum mmpde_step_outcome outcome) {
    const struct mmpde_discretisation *d = &self->base;
    const struct mmpde_system *system = self->system;
    if (!check_last_attempt(d, system) || !mmpde_check_equations(self, d->state.age > 0)) {
        return false;
    }
    if (outcome == MMPDE_STEP_SINGULAR) {
        return mmpde_fail(d->task->notes, MMPDE_FAULT_SOLVER,
                          "The equations and conditions do not determine the solution at t = %.8g. "
                          "Look for a repeated condition, a time derivative whose coefficient "
                          "vanishes, or a field that is fixed only up to a constant.",
                          time_of(d));
    }
    if (d->state.age == 0) {
        return mmpde_fail(d->task->notes, MMPDE_FAULT_SOLVER,
                          "No solution was found that meets the equations and conditions at the "
                          "start, t = %.8g. Check that they agree, and give a field without a time "
                          "derivative a first guess with 'initial'.",
                          time_of(d));
    }
    return mmpde_fail(d->task->notes, MMPDE_FAULT_SOLVER,
                      "No step could be taken %s%s. The solution may jump or cease to exist there; "
                      "look at its last profile, or try a larger tol.",
                      near(d, middle_of(&system->spline, mmpde_system_narrowest(system))).text,
                      outcome == MMPDE_STEP_UNDEFINED
                          ? " without tangling the mesh or leaving a function's domain"
                          : "");
}

bool mmpde_explain_cell_limit(const struct mmpde_collocation *self) {
    const struct mmpde_discretisation *d = &self->base;
    return mmpde_fail(d->task->notes, MMPDE_FAULT_SOLVER,
                      "Resolution is lost %s: more than %d cells would be needed. The solution may "
                      "have a shock (try method = osher), or the equation may be ill-posed; "
                      "otherwise raise max_cells or tol.",
                      near(d, worst_place(self->system)).text, d->task->settings.max_cells);
}
