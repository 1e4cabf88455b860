/* Every message gives the time, the place where there is one, and something to try. */
#include "methods/collocation/diagnosis.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "methods/collocation/inspection.h"

static const double LOST = 0.02;     /* a relative error at which nothing is resolved */
static const double BIGGEST = 1e290; /* of a term, with room for its Jacobian */

struct phrase {
    char text[120];
};

static double cell_x(const struct mmpde_system *system, int cell) {
    const struct mmpde_spline *spline = &system->spline;
    return mmpde_spline_wrap(spline, (spline->x[cell] + spline->x[cell + 1]) / 2);
}

static struct phrase near(const struct mmpde_collocation *run, double x) {
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "near %.40s = %.6g at t = %.8g",
             run->task->model->coordinates[0], x, mmpde_collocation_time(run));
    return phrase;
}

static int worst_cell(const struct mmpde_system *system) {
    int worst = 0;
    for (int j = 0; j < system->spline.cells; j++) {
        worst = system->errors[j] > system->errors[worst] ? j : worst;
    }
    return worst;
}

static struct phrase near_worst(const struct mmpde_collocation *run) {
    return near(run, cell_x(run->system, worst_cell(run->system)));
}

static enum mmpde_fault fault_now(const struct mmpde_collocation *run) {
    return run->course.s + run->s == 0 ? MMPDE_FAULT_INPUT : MMPDE_FAULT_SOLVER;
}

static void renew(double *kept, double value) {
    if (value != 0 && (fabs(value) > 2 * fabs(*kept) || fabs(value) < 0.5 * fabs(*kept))) {
        *kept = value;
    }
}

/* The edge of a degenerate field's support is rounded off, by changes of the order of tol. */
static void regularise(struct mmpde_collocation *run, const struct mmpde_inspection *inspection,
                       int field) {
    struct mmpde_level *level = &run->levels.unknowns[field];
    const double tol = run->task->settings.tol;
    if (run->scheme.degenerate[field] == MMPDE_LIFTED) {
        renew(&level->lift, tol * level->now);
    }
    if (run->task->model->fields[field].order == 2) {
        const double diffusion = mmpde_inspection_diffusion(inspection, field, level->now);
        renew(&level->viscosity, tol * diffusion);
    }
}

static bool check_posedness(struct mmpde_collocation *run,
                            const struct mmpde_inspection *inspection) {
    const struct mmpde_model *model = run->task->model;
    for (int f = 0; f < model->field_count; f++) {
        const int point = mmpde_inspection_ill_posed(inspection, f);
        if (point >= 0) {
            return mmpde_fail(run->task->notes, MMPDE_FAULT_SOLVER,
                              "The equation on line %d is ill-posed %s: its highest derivative has "
                              "the sign that makes ever shorter waves grow ever faster, as in "
                              "backward diffusion. Check that sign, or add a term of higher order.",
                              model->equations.origins[f].line,
                              near(run, inspection->site.x[point]).text);
        }

        if (run->scheme.degenerate[f]) {
            regularise(run, inspection, f);
        }
    }
    return true;
}

static bool is_closed_by_equation(const struct mmpde_end *end, int field) {
    for (int i = 0; i < end->closure_count; i++) {
        if (end->closures[i] == field) {
            return true;
        }
    }
    return false;
}

static bool check_inflow(const struct mmpde_collocation *run,
                         const struct mmpde_inspection *inspection) {
    const struct mmpde_model *model = run->task->model;
    const bool ends_known = !run->scheme.ends_move || run->steps > 0;
    for (int i = 0; !run->scheme.periodic && ends_known && i < 2 * model->field_count; i++) {
        const int side = i % 2;
        const int f = i / 2;
        const char *end = side == MMPDE_LEFT ? "left" : "right";
        const double inflow = mmpde_inspection_inflow(inspection, f, side);
        const bool has_condition = !is_closed_by_equation(&model->ends[side], f);
        if (inflow > 1e-3 && !has_condition) {
            return mmpde_fail(run->task->notes, fault_now(run),
                              "%s:%d: %s flows in at the %s end at t = %.8g, so it needs a '%s' "
                              "condition.",
                              model->file_name, model->equations.origins[f].line,
                              model->fields[f].name, end, mmpde_collocation_time(run), end);
        }
        if (inflow < -1e-3 && has_condition && model->fields[f].order == 1) {
            mmpde_warn(run->task->notes,
                       "%s flows out at the %s end, where its first-order equation takes no "
                       "condition: remove that condition unless the solution meets it anyway.",
                       model->fields[f].name, end);
        }
    }
    return true;
}

bool mmpde_check_equations(struct mmpde_collocation *run) {
    struct mmpde_system *system = run->system;
    struct mmpde_inspection inspection = {0};
    mmpde_system_evaluate(system, run->s, system->y, system->yp);
    const bool sound = mmpde_inspect(&inspection, system, &run->scheme.lobatto)
                           ? check_posedness(run, &inspection) && check_inflow(run, &inspection)
                           : mmpde_fail_memory(run->task->notes);
    mmpde_pool_release(&inspection.pool);
    return sound;
}

static int least_point(const double *values, int count) {
    int least = 0;
    for (int i = 0; i < count; i++) {
        least = values[i] < values[least] ? i : least;
    }
    return least;
}

static bool check_roots(struct mmpde_collocation *run) {
    const struct mmpde_model *model = run->task->model;
    const struct mmpde_system *system = run->system;
    for (int guard = 0; guard < model->guards.output_count; guard++) {
        if (model->guard_kinds[guard] != MMPDE_GUARD_ROOT) {
            continue;
        }
        const double *q = system->guards.values[guard];
        double *peak = &run->levels.guard_peaks[guard];
        for (int i = 0; i < system->watch.count; i++) {
            *peak = q[i] > *peak ? q[i] : *peak;
        }
        const int i = least_point(q, system->watch.count);
        /* Data with a jump are fitted with ripples, in cells too narrow to matter. */
        const double width = system->y[system->spline.widths + i % system->spline.cells] /
                             (system->spline.x[system->spline.cells] - system->spline.x[0]);
        const double slack = fmax(1e-3, 30 * run->scheme.space_tol);
        if (q[i] < -slack * *peak && (width > run->scheme.space_tol || run->levels.closing)) {
            return mmpde_fail(
                run->task->notes, MMPDE_FAULT_SOLVER,
                "%s is negative (%.2g) %s, and line %d takes a root or a fractional "
                "power of it. If it may change sign, write abs() or max(..., 0) there.",
                model->guards.origins[guard].text, q[i],
                near(run, cell_x(system, i % system->spline.cells)).text,
                model->guards.origins[guard].line);
        }
    }
    return true;
}

static bool check_range(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const int narrowest = mmpde_system_narrowest(system);
    for (int f = 0; f < run->scheme.fields; f++) {
        const double size = system->sizes[f * spline->stride + narrowest];
        const double curvature =
            spline->inverse_powers[mmpde_field_nodal(&run->scheme, f) * spline->stride + narrowest];
        const double level = run->levels.unknowns[f].now;
        if (fmax(level, level / system->clock.g) > BIGGEST || fmax(size, 1) * curvature > BIGGEST ||
            system->clock.g < 1 / BIGGEST) {
            return mmpde_fail(
                run->task->notes, MMPDE_FAULT_RANGE,
                "The terms in %s are about to leave the range of double precision %s.",
                run->task->model->fields[f].name, near(run, cell_x(system, narrowest)).text);
        }
    }
    return true;
}

static bool check_resolution(const struct mmpde_collocation *run) {
    const int cells = run->task->settings.cells;
    const double error = run->worst * run->scheme.space_tol;
    if (cells > 0 && error > LOST && run->course.s + run->s > 0) {
        return mmpde_fail(run->task->notes, MMPDE_FAULT_SOLVER,
                          "%d cells no longer resolve the solution %s. Try cells = auto or more "
                          "cells%s.",
                          cells, near_worst(run).text,
                          isnan(run->system->steering.relaxation)
                              ? ", and a smaller tau: the mesh may be lagging"
                              : "");
    }
    if (cells > 0 && error > 30 * run->task->settings.tol) {
        mmpde_warn_once(run->task->notes,
                        "With %d cells the spatial error is well above tol, first %s. Try cells = "
                        "auto or more cells.",
                        cells, near_worst(run).text);
    }
    return true;
}

/* A fourth-order equation has no maximum principle, so its rounded edge undershoots. */
static void check_undershoot(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    for (int f = 0; f < run->scheme.fields; f++) {
        const struct mmpde_unknown *field = &run->task->model->fields[f];
        const double *u = system->y + mmpde_spline_slot(&system->spline, f, 0);
        if (run->scheme.degenerate[f] != MMPDE_LIFTED || field->order <= 2) {
            continue;
        }
        const int node = least_point(u, system->spline.cells);
        if (u[node] < -30 * run->task->settings.tol * run->levels.unknowns[f].now) {
            mmpde_warn_once(run->task->notes,
                            "%s dips below zero at the edge of its support, first %s, so it is "
                            "less accurate than tol there. A smaller tol lessens the dip, and a "
                            "thin film beneath the data avoids it.",
                            field->name, near(run, cell_x(system, node)).text);
        }
    }
}

bool mmpde_check_state(struct mmpde_collocation *run) {
    check_undershoot(run);
    return check_roots(run) && check_range(run) && check_resolution(run);
}

/* Names an output of a call that is not a number, if there is one. */
static bool check_defined(const struct mmpde_collocation *run, const struct mmpde_call *call,
                          const struct mmpde_site *site) {
    for (int output = 0; call->function && output < call->function->output_count; output++) {
        for (int i = 0; i < (site ? site->count : 1); i++) {
            const struct mmpde_origin *origin = &call->function->origins[output];
            if (!isfinite(call->values[output][i])) {
                const int cell = site ? site->first + i % site->cells : 0;
                const double x = site && site->x ? site->x[i] : cell_x(run->system, cell);
                return mmpde_fail(run->task->notes, fault_now(run),
                                  "%s:%d: this formula is %s %s: look for a division by zero, or a "
                                  "function outside its domain.",
                                  run->task->model->file_name, origin->line,
                                  isnan(call->values[output][i]) ? "undefined" : "infinite",
                                  near(run, x).text);
            }
        }
    }
    return true;
}

/* The kernels' outputs are still those of the last attempt. */
static bool check_last_attempt(const struct mmpde_collocation *run) {
    const struct mmpde_system *system = run->system;
    const struct mmpde_boundary *ends = system->boundaries;
    return check_defined(run, &system->equations, &system->gauss) &&
           check_defined(run, &ends[0].conditions, &ends[0].end) &&
           check_defined(run, &ends[1].conditions, &ends[1].end) &&
           check_defined(run, &system->odes, NULL) && check_defined(run, &system->domain, NULL) &&
           check_defined(run, &system->monitor, &system->gauss);
}

bool mmpde_explain_step(struct mmpde_collocation *run, enum mmpde_step_outcome outcome) {
    struct mmpde_system *system = run->system;
    struct mmpde_notes *notes = run->task->notes;
    if (!check_last_attempt(run) || !mmpde_check_equations(run)) {
        return false;
    }
    mmpde_system_measure_errors(system, &run->levels, false);
    if (outcome == MMPDE_STEP_SINGULAR) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "The equations and conditions do not determine the solution at t = %.8g. "
                          "Look for a repeated condition, a time derivative whose coefficient "
                          "vanishes, or a field that is fixed only up to a constant.",
                          mmpde_collocation_time(run));
    }
    if (fault_now(run) == MMPDE_FAULT_INPUT) {
        return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                          "No solution was found that meets the equations and conditions at the "
                          "start, t = %.8g. Check that they agree, and give a field without a time "
                          "derivative a first guess with 'initial'.",
                          mmpde_collocation_time(run));
    }
    const int narrowest = mmpde_system_narrowest(system);
    return mmpde_fail(notes, MMPDE_FAULT_SOLVER,
                      "No step could be taken %s%s. The solution may jump or cease to exist there; "
                      "look at its last profile, or try a larger tol.",
                      near(run, cell_x(system, narrowest)).text,
                      outcome == MMPDE_STEP_UNDEFINED
                          ? " without tangling the mesh or leaving a function's domain"
                          : "");
}

bool mmpde_explain_cell_limit(const struct mmpde_collocation *run) {
    return mmpde_fail(run->task->notes, MMPDE_FAULT_SOLVER,
                      "Resolution is lost %s: more than %d cells would be needed. The solution may "
                      "have a shock (try method = osher), or the equation may be ill-posed; "
                      "otherwise raise max_cells or tol.",
                      near_worst(run).text, run->task->settings.max_cells);
}

bool mmpde_explain_clock(const struct mmpde_collocation *run) {
    const struct mmpde_model *model = run->task->model;
    if (run->system->clock.kind != MMPDE_CLOCK_USER) {
        return mmpde_fail(
            run->task->notes, MMPDE_FAULT_SOLVER,
            "The mesh has collapsed at t = %.8g; try cells = auto and the default monitor.",
            mmpde_collocation_time(run));
    }
    return mmpde_fail(run->task->notes, fault_now(run),
                      "%s:%d: 'sundman' must be positive and finite, but is %g at t = %.8g.",
                      model->file_name, model->sundman.origins[0].line, run->system->clock.g,
                      mmpde_collocation_time(run));
}
