/* The embedding API: parameters and settings become a task, and a run is advanced until it ends. */
#include "driver/solver.h"
#include "driver/state.h"

#include "core/structure.h"
#include "core/upgrade.h"
#include "methods/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double rounding_tol = 1e-11; /* below it, rounding errors may exceed tol */

static void prepare(struct mmpde_solver *solver) {
    if (solver->model->prepare) {
        solver->model->prepare(solver->constants, solver->given);
    }
}

struct mmpde_solver *mmpde_solver_create(const struct mmpde_model *model) {
    struct mmpde_solver *solver =
        model->version <= MMPDE_MODEL_VERSION ? calloc(1, sizeof *solver) : NULL;
    if (!solver) {
        return NULL;
    }
    solver->model = mmpde_upgrade(model, &solver->pool);
    solver->constants = mmpde_pool_doubles(&solver->pool, model->constant_count);
    solver->given = mmpde_pool_take(&solver->pool, model->parameter_count, sizeof(int));
    const int premises = model->premises.output_count;
    double *breaches = mmpde_pool_doubles(&solver->pool, premises);
    solver->breaches = mmpde_pool_take(&solver->pool, premises, sizeof *solver->breaches);
    if (!solver->model || !mmpde_result_init(&solver->result, solver->model, &solver->pool)) {
        mmpde_solver_release(solver);
        return NULL;
    }
    for (int i = 0; i < premises; i++) {
        solver->breaches[i] = &breaches[i];
    }
    prepare(solver);
    mmpde_settings_init(&solver->settings);
    for (int i = 0; i < model->setting_count; i++) {
        mmpde_settings_assign(&solver->settings, model->settings[i].name, model->settings[i].value,
                              &solver->mistakes);
    }
    return solver;
}

void mmpde_solver_release(struct mmpde_solver *solver) {
    if (solver) {
        mmpde_run_release(&solver->run);
        mmpde_pool_release(&solver->pool);
        free(solver);
    }
}

const struct mmpde_model *mmpde_solver_model(const struct mmpde_solver *solver) {
    return solver->model;
}

const struct mmpde_settings *mmpde_solver_settings(const struct mmpde_solver *solver) {
    return &solver->settings;
}

const char *mmpde_solver_method(const struct mmpde_solver *solver) {
    return mmpde_method_for(solver->model, solver->settings.method)->name;
}

const char *mmpde_solver_error(const struct mmpde_solver *solver) {
    return solver->notes.failure;
}

bool mmpde_solver_may_change(struct mmpde_solver *solver) {
    solver->notes.fault = MMPDE_FAULT_NONE;
    solver->notes.failure[0] = '\0';
    return !solver->in_callback || mmpde_fail(&solver->notes, MMPDE_FAULT_INPUT,
                                              "A solver cannot be changed from its callback.");
}

static int parameter_named(const struct mmpde_model *model, const char *name) {
    for (int i = 0; i < model->parameter_count; i++) {
        if (strcmp(model->parameters[i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}

double mmpde_solver_parameter(const struct mmpde_solver *solver, const char *name) {
    const int index = parameter_named(solver->model, name);
    return index < 0 ? NAN : solver->constants[index];
}

bool mmpde_solver_set_parameter(struct mmpde_solver *solver, const char *name, double value) {
    const int index = parameter_named(solver->model, name);
    if (!mmpde_solver_may_change(solver)) {
        return false;
    }
    if (index < 0) {
        return mmpde_fail(&solver->notes, MMPDE_FAULT_INPUT,
                          "'%.64s' is not a parameter of this problem.", name);
    }
    if (!isfinite(value)) {
        return mmpde_fail(&solver->notes, MMPDE_FAULT_INPUT, "'%s' must be a finite number.", name);
    }
    if (solver->model->parameters[index].folded && value != solver->constants[index]) {
        return mmpde_fail(&solver->notes, MMPDE_FAULT_INPUT,
                          "'%s' is built into this model as %g; compile it anew for another value.",
                          name, solver->constants[index]);
    }
    mmpde_run_release(&solver->run);
    solver->constants[index] = value;
    solver->given[index] = 1;
    prepare(solver);
    return true;
}

bool mmpde_solver_set(struct mmpde_solver *solver, const char *name, const char *value) {
    if (!mmpde_solver_may_change(solver) ||
        !mmpde_settings_assign(&solver->settings, name, value, &solver->notes)) {
        return false;
    }
    mmpde_run_release(&solver->run);
    return true;
}

void mmpde_solver_trace_to(struct mmpde_solver *solver, struct mmpde_trace sink) {
    solver->sink = sink;
}

static const struct mmpde_trace *trace_of(const struct mmpde_solver *solver) {
    return solver->settings.trace && solver->sink.write ? &solver->sink : NULL;
}

bool mmpde_solver_adjust(struct mmpde_solver *solver, const char *name, const char *value) {
    struct mmpde_run *run = &solver->run;
    if (!mmpde_solver_may_change(solver)) {
        return false;
    }
    if (strcmp(name, "max_steps") != 0 && strcmp(name, "max_cells") != 0 &&
        strcmp(name, "trace") != 0) {
        return mmpde_fail(&solver->notes, MMPDE_FAULT_INPUT,
                          "Only max_steps and max_cells can be changed in the middle of a run, and "
                          "the trace turned on or off; not '%.64s'.",
                          name);
    }
    if (!mmpde_settings_assign(&solver->settings, name, value, &solver->notes)) {
        return false;
    }
    if (run->answer) {
        run->task.settings = solver->settings;
        run->task.trace = trace_of(solver);
        mmpde_pass_resume(mmpde_run_current(run), &run->task);
        run->over &= !mmpde_pass_is_running(run->answer);
    }
    return true;
}

const struct mmpde_origin *mmpde_solver_broken_premise(const struct mmpde_solver *solver) {
    const struct mmpde_function *premises = &solver->model->premises;
    if (premises->output_count > 0) {
        premises->value(1, solver->constants, NULL, solver->breaches);
    }
    for (int i = 0; i < premises->output_count; i++) {
        if (*solver->breaches[i] > 0) {
            return &premises->origins[i];
        }
    }
    return NULL;
}

bool mmpde_solver_plan(struct mmpde_solver *solver) {
    const struct mmpde_model *model = solver->model;
    struct mmpde_task *task = &solver->run.task;
    struct mmpde_notes *notes = &solver->notes;
    *task = (struct mmpde_task){.model = model,
                                .constants = solver->constants,
                                .settings = solver->settings,
                                .wants_rates = mmpde_needs_field_rates(model),
                                .trace = trace_of(solver)};
    solver->run.method = mmpde_method_for(model, solver->settings.method);
    model->facts.value(1, solver->constants, NULL,
                       (double *[MMPDE_FACT_COUNT]){&task->start, &task->end, &task->dimension});
    if (solver->mistakes.fault) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT, "%s: %s", model->file_name,
                          solver->mistakes.failure);
    }
    for (int i = 0; i < model->parameter_count; i++) {
        if (isnan(solver->constants[i])) {
            return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                              "%s: the parameter '%s' is undefined for these values of the others.",
                              model->file_name, model->parameters[i].name);
        }
    }
    const struct mmpde_origin *premise = mmpde_solver_broken_premise(solver);
    if (premise) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT, "%s:%d:%d: %s.", model->file_name,
                          premise->line, premise->column, premise->text);
    }
    if (!isfinite(task->start) || !(task->end >= task->start)) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "%s: time must run forwards, but goes from %g to %g.", model->file_name,
                          task->start, task->end);
    }
    return true;
}

/* After the plan, which has evaluated the premises. */
static void warn_of_premises(struct mmpde_solver *solver) {
    const struct mmpde_function *premises = &solver->model->premises;
    for (int i = 0; i < premises->output_count; i++) {
        const struct mmpde_origin *origin = &premises->origins[i];
        if (*solver->breaches[i] < 0) {
            mmpde_warn(&solver->run.notes, "%s:%d:%d: %s %.3g", solver->model->file_name,
                       origin->line, origin->column, origin->text, -*solver->breaches[i]);
        }
    }
}

static double cpu_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void mmpde_solver_clock(struct mmpde_solver *solver) {
    const double now = cpu_seconds();
    solver->run.seconds += now - solver->clock;
    solver->clock = now;
}

bool mmpde_solver_start(struct mmpde_solver *solver) {
    struct mmpde_run *run = &solver->run;
    if (solver->in_callback) {
        return true;
    }
    mmpde_solver_may_change(solver);
    if (!run->answer) {
        solver->clock = cpu_seconds();
        if (!mmpde_solver_plan(solver) ||
            !(mmpde_run_begin(run) || mmpde_fail_memory(&solver->notes))) {
            return false;
        }
        mmpde_solver_clock(solver);
        warn_of_premises(solver);
        if (solver->settings.tol < rounding_tol) {
            mmpde_warn(&run->notes, "tol = %g is near the rounding of doubles, and may not be met.",
                       solver->settings.tol);
        }
    }
    const struct mmpde_pass *pass = run->answer;
    return pass->state || mmpde_pass_has_answer(pass) ||
           mmpde_fail(&solver->notes, pass->notes.fault, "%s", pass->notes.failure);
}

static struct mmpde_progress progress_of(const struct mmpde_run *run) {
    const struct mmpde_pass *pass = mmpde_run_current(run);
    const struct mmpde_solution *solution = pass->measures->solution;
    struct mmpde_progress progress = {.pass = run->passes - 1,
                                      .checking = !pass->plan.recorded,
                                      .steps = pass->work.steps,
                                      .t = solution->t,
                                      .time_left =
                                          mmpde_detector_forecast(&pass->detector).time_left,
                                      .cells = mmpde_solution_cells(solution)};
    for (int i = 0; i < pass->indicators.unknowns; i++) {
        progress.largest = fmax(progress.largest, mmpde_range_size(pass->indicators.ranges[i]));
    }
    return progress;
}

const struct mmpde_result *mmpde_solver_solve(struct mmpde_solver *solver, mmpde_callback *callback,
                                              void *context) {
    struct mmpde_run *run = &solver->run;
    if (solver->in_callback || !mmpde_solver_start(solver)) {
        return mmpde_solver_result(solver);
    }
    solver->clock = cpu_seconds();
    for (bool going = true; going && !run->over;) {
        const int passes = run->passes;
        const long steps = mmpde_run_current(run)->work.steps;
        mmpde_run_advance(run);
        if (callback && !run->over && run->passes == passes &&
            mmpde_run_current(run)->work.steps > steps) {
            const struct mmpde_progress progress = progress_of(run);
            solver->in_callback = true;
            going = callback(context, solver, &progress);
            solver->in_callback = false;
        }
    }
    mmpde_solver_clock(solver);
    return mmpde_solver_result(solver);
}

const struct mmpde_result *mmpde_solver_result(struct mmpde_solver *solver) {
    struct mmpde_result_store *store = &solver->result;
    const enum mmpde_fault fault = solver->notes.fault;
    if (solver->in_callback) {
        mmpde_solver_clock(solver);
    }
    if (solver->run.answer) {
        mmpde_result_fill(store, &solver->run);
    } else {
        mmpde_result_clear(store, solver->model,
                           fault == MMPDE_FAULT_INPUT ? MMPDE_STATUS_INVALID
                           : fault                    ? MMPDE_STATUS_FAILED
                                                      : MMPDE_STATUS_INTERRUPTED,
                           fault ? solver->notes.failure : "The run has not begun.");
    }
    store->result.method = mmpde_solver_method(solver);
    store->result.tol = solver->settings.tol;
    return &store->result;
}

const struct mmpde_record *mmpde_solver_record(struct mmpde_solver *solver) {
    struct mmpde_pass *pass = solver->run.answer;
    const struct mmpde_solution *latest = pass ? mmpde_pass_show(pass) : NULL;
    if (!latest || (pass->state && !mmpde_kept_copy(&pass->last, solver->model, latest))) {
        return NULL;
    }
    const struct mmpde_record *record =
        mmpde_recorder_assemble(&pass->recorder, &pass->last.solution, mmpde_pass_time_left(pass));
    mmpde_pass_show(pass);
    return record;
}

const char *mmpde_status_name(enum mmpde_status status) {
    static const char *const names[] = {"interrupted", "singular", "finished", "steady",
                                        "stopped",     "failed",   "invalid"};
    return status <= MMPDE_STATUS_INVALID ? names[status] : "unknown";
}

int mmpde_solver_field(const struct mmpde_solver *solver, const char *name) {
    return mmpde_unknown_named(solver->model->fields, solver->model->field_count, name);
}

/* The measures of the pass whose step is being reported, or else of the answer. */
static struct mmpde_measures *latest_of(const struct mmpde_solver *solver) {
    struct mmpde_pass *pass =
        solver->in_callback ? mmpde_run_current(&solver->run) : solver->run.answer;
    const bool solved = pass && (pass->state || mmpde_pass_has_answer(pass));
    return solved ? pass->measures : NULL;
}

static double evaluate(const struct mmpde_solver *solver, int field, int derivative,
                       const double *position, bool in_plane) {
    struct mmpde_measures *measures = latest_of(solver);
    if (!measures || !measures->shape || field < 0 || field >= solver->model->field_count ||
        derivative < 0 || in_plane != (solver->model->geometry == MMPDE_GEOMETRY_PLANE)) {
        return NAN;
    }
    return measures->shape->evaluate(measures, field, derivative, position);
}

double mmpde_solver_evaluate(struct mmpde_solver *solver, int field, int derivative, double x) {
    return evaluate(solver, field, derivative, &x, false);
}

double mmpde_solver_evaluate_plane(struct mmpde_solver *solver, int field, double x, double y) {
    return evaluate(solver, field, 0, (double[]){x, y}, true);
}

double mmpde_solver_scalar(const struct mmpde_solver *solver, const char *name) {
    const struct mmpde_measures *measures = latest_of(solver);
    const int index =
        mmpde_unknown_named(solver->model->scalars, solver->model->scalar_count, name);
    return measures && index >= 0 ? measures->uniforms.scalars[index] : NAN;
}
