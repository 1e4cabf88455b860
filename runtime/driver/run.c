/* The first pass gives the answer, and is compared with a cheaper, coarser one. Where the bound
 * that follows misses tol, a more accurate pass takes over, and the old answer serves as the
 * coarser one. Fixed cells cannot be improved on, so there a finer pass only sharpens the bound.
 * The numbers are in estimate.c. */
#include "driver/run.h"

#include "solution/difference.h"
#include "solution/fronts.h"

#include <math.h>

static const double least_size = 1e-3; /* of an unknown, as a share of its largest so far */
static const double same_time = 1e-12; /* of the duration: what locating a stop may leave */

static bool begin_pass(struct mmpde_run *run, struct mmpde_pass **pass, struct mmpde_plan plan) {
    static const char *const roles[] = {"answer", "coarser", "finer", "rerun"};
    *pass = mmpde_pass_create(&run->task, run->method, plan);
    if (*pass) {
        run->passes++;
        mmpde_trace(run->task.trace, "pass number=%d role=%s method=%s tol=%g cells=%d",
                    run->passes, roles[run->check], run->method->name, plan.tol, plan.cells);
        mmpde_pass_start(*pass);
    }
    return *pass;
}

bool mmpde_run_begin(struct mmpde_run *run) {
    const struct mmpde_settings *settings = &run->task.settings;
    run->time_error = NAN;
    run->bound = INFINITY;
    const struct mmpde_plan plan = {settings->tol, settings->cells, settings->dt, .recorded = true};
    return begin_pass(run, &run->answer, plan);
}

void mmpde_run_release(struct mmpde_run *run) {
    mmpde_pass_release(run->other);
    mmpde_pass_release(run->answer);
    *run = (struct mmpde_run){0};
}

struct mmpde_estimate mmpde_run_estimate(const struct mmpde_run *run) {
    const struct mmpde_task *task = &run->task;
    const struct mmpde_pass *answer = run->answer;
    const struct mmpde_solution *last = &answer->last.solution;
    const bool fixed = task->settings.cells > 0;
    const struct mmpde_cell_range range =
        run->method->cell_range ? run->method->cell_range(task) : (struct mmpde_cell_range){0};
    struct mmpde_estimate estimate = {
        .tol = task->settings.tol, .start = task->start, .t = last->t, .plan = answer->plan};
    estimate.cells = mmpde_solution_cells(last);
    estimate.dimension = last->plane ? 2 : 1;
    estimate.source = !fixed && range.most > 0                        ? MMPDE_SOURCE_REFINED
                      : run->method->order != MMPDE_ORDER_FOLLOWS_TOL ? MMPDE_SOURCE_LOW_ORDER
                      : fixed && last->line                           ? MMPDE_SOURCE_HIGH_ORDER
                                                                      : MMPDE_SOURCE_TOL;
    estimate.most_cells = (int)fmin(range.most, task->settings.max_cells);
    estimate.affordable = range.most_work / estimate.cells / (double)answer->work.residuals;
    estimate.singular = answer->status == MMPDE_STATUS_SINGULAR;
    estimate.only_derivative =
        estimate.singular && mmpde_detector_diverging(&answer->detector).order > 0;
    estimate.check = run->check;
    estimate.reruns = run->reruns;
    estimate.bound = run->bound;
    return estimate;
}

/* Pointwise, or in the mean where no tol bounds the error at every point: at the edge of a
 * degenerate field's support, and in the layers of a steady state. A wave's rate is a derivative,
 * and like any other is left out. */
static double solution_difference(struct mmpde_pass *pass, const struct mmpde_solution *other) {
    const struct mmpde_model *model = pass->task.model;
    const struct mmpde_solution *own = mmpde_pass_show(pass);
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return mmpde_fronts_difference(own, other);
    }
    bool pointwise = pass->status != MMPDE_STATUS_STEADY;
    for (int i = 0; i < model->guards.output_count; i++) {
        pointwise &= model->guard_kinds[i] != MMPDE_GUARD_DEGENERATE;
    }
    double worst = mmpde_domain_difference(pass->measures, other);
    for (int i = 0; i < pass->indicators.unknowns; i++) {
        const int scalar = i - model->field_count;
        const double size = fmax(mmpde_range_size(pass->indicators.ranges[i]),
                                 least_size * pass->indicators.largest[i]);
        if (scalar >= 0 && !model->scalars[scalar].hidden) {
            worst = fmax(worst, fabs(own->scalars[scalar] - other->scalars[scalar]) / size);
        } else if (scalar < 0 && mmpde_unknown_is_reported(&model->fields[i]) &&
                   model->forms[i].rate_of < 0) {
            const struct mmpde_difference gap = mmpde_field_difference(pass->measures, other, i);
            worst = fmax(worst, (pointwise ? gap.max : gap.mean) / size);
        }
    }
    return worst;
}

/* The relative difference between two answers; infinite where they are not of a kind. */
static double difference_between(struct mmpde_pass *a, const struct mmpde_pass *b) {
    const double duration = a->last.solution.t - a->task.start;
    const double apart = a->last.solution.t - b->last.solution.t;
    if (a->status == MMPDE_STATUS_SINGULAR && b->status == MMPDE_STATUS_SINGULAR) {
        const double time_left = mmpde_pass_time_left(a);
        return fabs(apart + (time_left - mmpde_pass_time_left(b))) / (duration + time_left);
    }
    /* The time of a stop such as t > 10 says nothing of the error, so it counts as an end time. */
    const bool together = a->status == b->status && fabs(apart) <= same_time * duration;
    if (a->stops.met >= 0 && b->stops.met >= 0 && !together) {
        return fabs(apart) / duration;
    }
    return a->status == b->status ? solution_difference(a, &b->last.solution) : INFINITY;
}

enum mmpde_status mmpde_run_status(const struct mmpde_run *run) {
    if (!run->over && mmpde_pass_has_answer(run->answer)) {
        return MMPDE_STATUS_INTERRUPTED;
    }
    const bool refuted = run->passes > 1 && mmpde_estimate_refutes(mmpde_run_estimate(run));
    return refuted ? MMPDE_STATUS_FAILED : run->answer->status;
}

static void warn_of_bound(struct mmpde_estimate estimate, bool stopped, struct mmpde_notes *notes) {
    const char *subject = estimate.singular ? "The singular time"
                          : stopped         ? "The time of the stop, or the solution there,"
                                            : "The solution";
    const char *advice = "this method is of low order, so use more cells";
    if (estimate.source == MMPDE_SOURCE_TOL) {
        advice = "the problem amplifies errors, as near a threshold";
    } else if (estimate.source == MMPDE_SOURCE_HIGH_ORDER) {
        advice = "use more cells, or cells = auto";
    }
    if (isinf(estimate.bound)) {
        mmpde_warn(
            notes,
            "The outcome could not be confirmed: at another accuracy the run ends differently "
            "or fails. Treat it with care; %s.",
            advice);
    } else {
        mmpde_warn(notes, "%s is certain only to about %.1e relative, not tol = %g; %s.", subject,
                   estimate.bound, estimate.tol, advice);
    }
}

/* Ends the run, with the error bar and the warnings that its checks, if any, call for. */
static void give_verdict(struct mmpde_run *run) {
    const struct mmpde_estimate estimate = mmpde_run_estimate(run);
    const bool stopped = run->answer->stops.met >= 0;
    run->over = true;
    const enum mmpde_status status = mmpde_run_status(run);
    if (run->passes > 1 && status != MMPDE_STATUS_FAILED &&
        mmpde_estimate_misses(estimate, run->bound)) {
        warn_of_bound(estimate, stopped, &run->notes);
    }
    if (status == MMPDE_STATUS_SINGULAR && isfinite(run->bound)) {
        const double time = estimate.t + mmpde_pass_time_left(run->answer);
        const double extrapolation = run->answer->detector.evidence.error;
        run->time_error = mmpde_estimate_time_error(estimate, time, extrapolation);
        if (mmpde_estimate_misses(estimate, extrapolation / (time - estimate.start))) {
            mmpde_warn(&run->notes,
                       "The run ended too far from the singularity to give its time to tol = %g%s.",
                       estimate.tol, stopped ? "; let it stop later" : "");
        }
    }
    mmpde_trace(run->task.trace, "verdict status=%s passes=%d bound=%.3g time_error=%.3g",
                mmpde_status_name(status), run->passes, run->bound, run->time_error);
}

static void begin_next_check(struct mmpde_run *run, bool failed) {
    struct mmpde_plan plan;
    run->check = mmpde_estimate_next(mmpde_run_estimate(run), failed, &plan);
    run->reruns += run->check == MMPDE_CHECK_RERUN;
    if (!run->check || !begin_pass(run, &run->other, plan)) {
        give_verdict(run);
    }
}

/* Cells of low order that the user chose make no claim to tol, but T always gets a bar. */
static void follow_answer(struct mmpde_run *run) {
    const struct mmpde_settings *settings = &run->task.settings;
    const struct mmpde_estimate estimate = mmpde_run_estimate(run);
    const bool guessed = run->method->guesses_cells && settings->cells < 0;
    const bool claimed = estimate.source != MMPDE_SOURCE_LOW_ORDER || guessed || estimate.singular;
    const bool wanted = estimate.source == MMPDE_SOURCE_REFINED || (settings->estimate && claimed);
    if (!wanted || !mmpde_pass_has_answer(run->answer) || run->answer->work.steps == 0) {
        give_verdict(run);
    } else if (estimate.dimension == 2 && settings->mesh_file[0]) {
        mmpde_warn(&run->notes, "The singular time has no error bar, since a mesh from a file "
                                "cannot be coarsened; compare with a run on a finer one.");
        give_verdict(run);
    } else {
        begin_next_check(run, false);
    }
}

static void follow_check(struct mmpde_run *run) {
    struct mmpde_pass *other = run->other;
    const bool answered = mmpde_pass_has_answer(other);
    if (answered && run->check == MMPDE_CHECK_RERUN) {
        other = run->answer;
        run->answer = run->other;
    }
    if (answered) {
        const struct mmpde_estimate estimate = mmpde_run_estimate(run);
        const double difference = difference_between(run->answer, other);
        const int cells = mmpde_solution_cells(&other->last.solution);
        run->bound = mmpde_estimate_bound(estimate, difference, other->plan.tol, cells);
        mmpde_trace(run->task.trace, "comparison difference=%.3g bound=%.3g allowed=%.3g",
                    difference, run->bound, mmpde_estimate_allowed(estimate));
    }
    mmpde_pass_add_work(other, &run->work);
    mmpde_pass_release(other);
    run->other = NULL;
    begin_next_check(run, !answered);
}

void mmpde_run_advance(struct mmpde_run *run) {
    struct mmpde_pass *pass = mmpde_run_current(run);
    if (mmpde_pass_is_running(pass) &&
        !mmpde_check_is_too_long(run->check, pass->work.steps, run->answer->work.steps)) {
        mmpde_pass_step(pass);
    } else if (run->other) {
        follow_check(run);
    } else {
        follow_answer(run);
    }
}
