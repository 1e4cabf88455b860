/* The answer is compared with a cheaper, coarser pass. Their difference is nearly all the coarser
 * one's error, and a safe share of it bounds the answer's. Where that bound is more than the user
 * allows, the run is repeated at a tighter tol, and the old answer serves as the coarser pass. */
#include "driver/run.h"

#include "methods/table.h"
#include "solution/difference.h"
#include "solution/fronts.h"

#include <float.h>
#include <math.h>

enum { MOST_RERUNS = 3, FEWEST_CELLS = 4 };

static const double tol_ratio = 20;
static const double loosest_tol = 1e-2;
static const double tightest_tol = 1e-12;
static const double allowed_in_tols = 10; /* the error allowed, as a multiple of tol */
static const double least_in_tols = 4;    /* two passes can agree by chance */
/* How far the error may be from proportional to tol: in a bound on T, and in a mere check. */
static const double time_safety = 20;
static const double solution_safety = 1.5;

static bool begin_pass(struct mmpde_run *run, struct mmpde_pass **pass, struct mmpde_plan plan) {
    *pass = mmpde_pass_create(&run->task, run->method, &plan);
    if (*pass) {
        run->passes++;
        mmpde_trace(run->task.trace, "pass number=%d method=%s tol=%g cells=%d", run->passes,
                    run->method->name, plan.tol, plan.cells);
        mmpde_pass_start(*pass);
    }
    return *pass;
}

bool mmpde_run_begin(struct mmpde_run *run) {
    const struct mmpde_settings *settings = &run->task.settings;
    run->time_error = NAN;
    run->error = INFINITY;
    return begin_pass(
        run, &run->answer,
        (struct mmpde_plan){settings->tol, settings->cells, settings->dt, true, false});
}

static void discard(struct mmpde_run *run, struct mmpde_pass **pass) {
    if (*pass) {
        const struct mmpde_effort effort = mmpde_pass_effort(*pass);
        run->steps += (*pass)->steps;
        run->spent.residuals += effort.residuals;
        run->spent.jacobians += effort.jacobians;
        mmpde_pass_release(*pass);
        *pass = NULL;
    }
}

void mmpde_run_release(struct mmpde_run *run) {
    discard(run, &run->trial);
    discard(run, &run->answer);
    *run = (struct mmpde_run){0};
}

static bool is_low_order(const struct mmpde_run *run) {
    return run->method->order != MMPDE_ORDER_FOLLOWS_TOL;
}

/* Whether a tighter tol would leave part of the error as it is. */
static bool is_mesh_fixed(const struct mmpde_run *run) {
    return is_low_order(run) ||
           (run->task.settings.cells > 0 && run->task.model->geometry != MMPDE_GEOMETRY_NONE);
}

/* Whether the run is repeated on more cells until it meets tol. */
static bool is_refined(const struct mmpde_run *run) {
    return run->method->cell_range && run->task.settings.cells < 0 &&
           run->method->cell_range(&run->task).most > 0;
}

/* Of a pass that has an answer, along one direction. */
static double cells_across(const struct mmpde_pass *pass) {
    const struct mmpde_solution *last = &pass->last.solution;
    return last->plane ? sqrt(last->plane->triangles) : last->line->cells;
}

static double time_of(const struct mmpde_pass *pass) {
    return pass->last.solution.t + mmpde_pass_time_left(pass);
}

static bool are_both(const struct mmpde_pass *a, const struct mmpde_pass *b,
                     enum mmpde_status status) {
    return a->status == status && b->status == status;
}

/* At the edge of a degenerate field's support, no tol bounds the error at every point. */
static bool may_have_edge(const struct mmpde_model *model) {
    for (int i = 0; i < model->guards.output_count; i++) {
        if (model->guard_kinds[i] == MMPDE_GUARD_DEGENERATE) {
            return true;
        }
    }
    return false;
}

/* Each unknown counts against its own size, or a thousandth of the largest that it has been. */
static double solution_difference(struct mmpde_pass *pass, const struct mmpde_solution *other) {
    const struct mmpde_model *model = pass->task.model;
    const struct mmpde_solution *own = mmpde_pass_show(pass);
    if (model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free) {
        return mmpde_fronts_difference(own, other);
    }
    const double *largest = pass->rest.largest;
    const bool everywhere = pass->status == MMPDE_STATUS_FINISHED && !may_have_edge(model);
    double worst = mmpde_domain_difference(pass->measures, other);
    for (int f = 0; f < model->field_count; f++) {
        if (mmpde_unknown_is_reported(&model->fields[f])) {
            const struct mmpde_difference gap = mmpde_field_difference(pass->measures, other, f);
            const double size = fmax(mmpde_gauges_magnitude(&pass->gauges, f), 1e-3 * largest[f]);
            worst = fmax(worst, (everywhere ? gap.max : gap.mean) / size);
        }
    }
    for (int i = 0; i < model->scalar_count; i++) {
        const double size = fmax(fabs(own->scalars[i]), 0.1 * largest[model->field_count + i]);
        if (!model->scalars[i].hidden) {
            worst = fmax(worst, fabs(own->scalars[i] - other->scalars[i]) / size);
        }
    }
    return worst;
}

/* The relative difference between two answers; infinite where they are not of a kind. */
static double difference_between(struct mmpde_pass *a, const struct mmpde_pass *b) {
    const double t = a->last.solution.t;
    if (are_both(a, b, MMPDE_STATUS_SINGULAR)) {
        const double apart =
            t - b->last.solution.t + (mmpde_pass_time_left(a) - mmpde_pass_time_left(b));
        return fabs(apart) / (time_of(a) - a->task.start);
    }
    if (a->stops.met >= 0 && b->stops.met >= 0) {
        return fabs(t - b->last.solution.t) / (t - a->task.start);
    }
    if (are_both(a, b, MMPDE_STATUS_FINISHED) || are_both(a, b, MMPDE_STATUS_STEADY)) {
        return solution_difference(a, &b->last.solution);
    }
    return INFINITY;
}

/* The answer's error, as a multiple of its difference from the other pass. */
static double share_of(const struct mmpde_run *run, const struct mmpde_pass *other, bool surprise) {
    const bool singular = run->answer->status == MMPDE_STATUS_SINGULAR;
    if (run->trial_kind == MMPDE_TRIAL_FINER) {
        return is_low_order(run) ? 3 : 2;
    }
    if (is_refined(run)) { /* a front lowers the order from 2; to 1, if the last bound broke */
        const double ratio = fmax(cells_across(run->answer) / cells_across(other), 1.1);
        return (singular ? 2 : 1) / (pow(ratio, surprise ? 1 : 1.5) - 1);
    }
    if (is_mesh_fixed(run)) {
        return is_low_order(run) ? 1.5 : singular ? 1 : 0.2;
    }
    return fmin(
        (singular ? time_safety : solution_safety) * run->answer->plan.tol / other->plan.tol, 1);
}

static double allowed_error(const struct mmpde_run *run) {
    const struct mmpde_pass *answer = run->answer;
    const double t = answer->last.solution.t;
    const double rounding = 64 * DBL_EPSILON * fabs(t) / (t - run->task.start);
    /* One tol is left for the extrapolation to T. */
    return fmax((allowed_in_tols - least_in_tols - 1) * run->task.settings.tol, rounding);
}

static void weigh(struct mmpde_run *run, const struct mmpde_pass *other) {
    const double difference = difference_between(run->answer, other);
    const bool surprise = difference > run->error * allowed_error(run);
    const double bound = share_of(run, other, surprise) * difference;
    const double error = bound / allowed_error(run);
    run->error = run->trial_kind == MMPDE_TRIAL_FINER && isinf(error) ? run->error : error;
}

static void warn_of_error(struct mmpde_run *run, double relative) {
    const bool singular = run->answer->status == MMPDE_STATUS_SINGULAR;
    const char *subject = singular                      ? "The singular time"
                          : run->answer->stops.met >= 0 ? "The time of the stop"
                                                        : "The solution";
    const char *advice = !is_mesh_fixed(run) ? "the problem amplifies errors, as near a threshold"
                         : is_low_order(run) ? "this method is of low order, so use more cells"
                                             : "use more cells, or cells = auto";
    if (isinf(relative)) {
        mmpde_warn(
            &run->notes,
            "The outcome could not be confirmed: at another accuracy the run ends differently "
            "or fails. Treat it with care; %s.",
            advice);
    } else {
        mmpde_warn(&run->notes, "%s is certain only to about %.1e relative, not tol = %g; %s.",
                   subject, relative, run->task.settings.tol, advice);
    }
}

/* Growth of a derivative alone is also what a failing method shows, so it must be confirmed. */
bool mmpde_run_is_refuted(const struct mmpde_run *run) {
    const struct mmpde_pass *answer = run->answer;
    if (!run->over || run->passes < 2 || answer->status != MMPDE_STATUS_SINGULAR) {
        return false;
    }
    const double relative = run->error * allowed_error(run);
    return run->error > 1 &&
           (mmpde_watch_is_bounded(&answer->watch) ? relative > 0.2
                                                   : isfinite(relative) && relative > 1);
}

static void finish(struct mmpde_run *run) {
    const struct mmpde_pass *answer = run->answer;
    const double tol = run->task.settings.tol;
    const double relative = run->error * allowed_error(run);
    run->over = true;
    if (mmpde_run_is_refuted(run)) {
        return;
    }
    if (relative > allowed_in_tols * tol && run->error > 1) {
        warn_of_error(run, relative);
    }
    if (answer->status != MMPDE_STATUS_SINGULAR || isinf(relative)) {
        return;
    }
    const double time = time_of(answer);
    const double length = time - run->task.start;
    const double extrapolation = answer->watch.claim.error;
    run->time_error =
        (relative + least_in_tols * tol) * length + extrapolation + 16 * DBL_EPSILON * fabs(time);
    if (extrapolation > allowed_in_tols * tol * length) {
        mmpde_warn(&run->notes,
                   "The run ended too far from the singularity to give its time to tol = %g%s.",
                   tol, answer->stops.met >= 0 ? "; let it stop later" : "");
    }
}

static void try_pass(struct mmpde_run *run, enum mmpde_trial kind, struct mmpde_plan plan) {
    run->trial_kind = kind;
    if (!begin_pass(run, &run->trial, plan)) {
        finish(run);
    }
}

/* A check that takes the cells and the fixed step, where it must, by `factor`. */
static void try_check(struct mmpde_run *run, enum mmpde_trial kind) {
    struct mmpde_pass *answer = run->answer;
    const bool coarser = kind == MMPDE_TRIAL_COARSER;
    struct mmpde_plan plan = answer->plan;
    plan.recorded = false;
    plan.time_only = answer->status == MMPDE_STATUS_SINGULAR;
    plan.tol = coarser ? fmax(fmin(plan.tol * tol_ratio, loosest_tol), plan.tol)
                       : fmax(plan.tol / 5, fmin(tightest_tol, plan.tol));
    if (is_mesh_fixed(run)) {
        const double factor = coarser ? 0.5 : 2;
        double width = 0;
        mmpde_pass_show(answer);
        const int cells =
            plan.cells > 0 ? plan.cells : answer->measures->shape->mesh(answer->measures, &width);
        plan.cells = (int)(cells * (answer->last.solution.plane ? factor * factor : factor));
        plan.dt /= factor;
    }
    if (is_refined(run)) { /* the error of the steps is to grow as that of the cells */
        plan.tol = fmin(4 * answer->plan.tol, 1);
        plan.dt = answer->plan.dt;
    }
    try_pass(run, kind, plan);
}

/* Takes the cells that should meet tol, or as many as can be afforded. Steps may shorten with the
 * cells. */
static void try_more_cells(struct mmpde_run *run) {
    const struct mmpde_cell_range range = run->method->cell_range(&run->task);
    struct mmpde_plan plan = run->answer->plan;
    const double dimension = run->answer->last.solution.plane ? 2 : 1;
    const double cells = pow(cells_across(run->answer), dimension);
    const double work = cells * (double)mmpde_pass_effort(run->answer).residuals;
    const double excess = run->error * allowed_error(run) / run->task.settings.tol;
    const double wanted = isinf(excess) ? 2 : fmin(fmax(1.2 * sqrt(excess), 1.5), 16);
    const double ratio = fmin(wanted, pow(range.most_work / work, 1 / (dimension + 1)));
    plan.cells = 2 * (int)(fmin(cells * pow(ratio, dimension),
                                fmin(range.most, run->task.settings.max_cells)) /
                           2);
    plan.tol = fmax(plan.tol / 3, fmin(tightest_tol, plan.tol));
    if (excess <= 1.5 || run->reruns >= MOST_RERUNS || plan.cells < pow(1.4, dimension) * cells) {
        finish(run);
        return;
    }
    run->reruns++;
    try_pass(run, MMPDE_TRIAL_TIGHTER, plan);
}

static void try_tighter(struct mmpde_run *run) {
    struct mmpde_plan plan = run->answer->plan;
    const double ratio = isinf(run->error) ? tol_ratio : fmin(fmax(4 * run->error, 10), 1000);
    const double tol = fmax(plan.tol / ratio, tightest_tol);
    const int most = run->answer->status == MMPDE_STATUS_SINGULAR || isinf(run->error)
                         ? MOST_RERUNS
                         : MOST_RERUNS - 1;
    if (run->reruns >= most || tol > plan.tol / 4) {
        finish(run);
        return;
    }
    run->reruns++;
    plan.tol = tol;
    try_pass(run, MMPDE_TRIAL_TIGHTER, plan);
}

static void follow_answer(struct mmpde_run *run) {
    const struct mmpde_pass *answer = run->answer;
    const struct mmpde_line *line = answer->last.solution.line;
    const bool guessed = run->method->guesses_cells && run->task.settings.cells < 0;
    if (is_refined(run) && mmpde_pass_has_answer(answer) && answer->steps > 0) {
        try_check(run, MMPDE_TRIAL_COARSER);
        return;
    }
    if (!run->task.settings.estimate || !mmpde_pass_has_answer(answer) || answer->steps == 0 ||
        (is_low_order(run) && !guessed && answer->status != MMPDE_STATUS_SINGULAR)) {
        run->over = true;
    } else if (answer->last.solution.plane && run->task.settings.mesh_file[0]) {
        mmpde_warn(&run->notes, "The singular time has no error bar, since a mesh from a file "
                                "cannot be coarsened; compare with a run on a finer one.");
        run->over = true;
    } else if (is_mesh_fixed(run)) {
        const bool few = line && line->cells < 2 * FEWEST_CELLS;
        try_check(run, few ? MMPDE_TRIAL_FINER : MMPDE_TRIAL_COARSER);
    } else if (answer->plan.tol * tol_ratio / 2 <= loosest_tol) {
        try_check(run, MMPDE_TRIAL_COARSER);
    } else {
        try_tighter(run);
    }
}

/* A derivative whose singular time shrinks with tol follows a jump in the data, at ever more cost.
 */
static bool is_futile(const struct mmpde_run *run) {
    const struct mmpde_pass *answer = run->answer;
    return answer->status == MMPDE_STATUS_SINGULAR && mmpde_watch_is_bounded(&answer->watch) &&
           !is_mesh_fixed(run) && isfinite(run->error) && run->error * allowed_error(run) > 1;
}

static void follow_trial(struct mmpde_run *run) {
    const enum mmpde_trial kind = run->trial_kind;
    const bool answered = mmpde_pass_has_answer(run->trial);
    if (answered && kind == MMPDE_TRIAL_TIGHTER) {
        struct mmpde_pass *coarser = run->answer;
        run->answer = run->trial;
        run->trial = coarser;
    }
    if (answered) {
        weigh(run, run->trial);
    }
    discard(run, &run->trial);
    if (is_refined(run) && (answered || kind == MMPDE_TRIAL_COARSER)) {
        try_more_cells(run);
    } else if (run->error <= 1 || kind == MMPDE_TRIAL_FINER || is_futile(run) ||
               (kind == MMPDE_TRIAL_TIGHTER && !answered) ||
               (is_low_order(run) && isfinite(run->error))) {
        finish(run);
    } else if (is_mesh_fixed(run)) {
        try_check(run, MMPDE_TRIAL_FINER);
    } else {
        try_tighter(run);
    }
}

/* A trial that takes far more steps than the answer did has gone astray. */
static bool is_astray(const struct mmpde_run *run) {
    const long factor = run->trial_kind == MMPDE_TRIAL_COARSER ? 3 : 30;
    return run->trial && run->trial->steps > factor * run->answer->steps + 5000;
}

void mmpde_run_advance(struct mmpde_run *run) {
    struct mmpde_pass *pass = mmpde_run_current(run);
    if (mmpde_pass_is_running(pass) && !is_astray(run)) {
        mmpde_pass_step(pass);
    } else if (run->trial) {
        follow_trial(run);
    } else {
        follow_answer(run);
    }
}

static void archive_pass(struct mmpde_run *run, struct mmpde_pass **pass,
                         const struct mmpde_archive *archive) {
    struct mmpde_plan plan = *pass ? (*pass)->plan : (struct mmpde_plan){0};
    mmpde_archive_double(archive, &plan.tol);
    mmpde_archive_int(archive, &plan.cells, -1, 100000000);
    mmpde_archive_double(archive, &plan.dt);
    mmpde_archive_flag(archive, &plan.recorded);
    mmpde_archive_flag(archive, &plan.time_only);
    const bool needs_record = pass == &run->answer || run->trial_kind == MMPDE_TRIAL_TIGHTER;
    if (archive->reading && !archive->bytes->failed && plan.tol >= 1e-14 && plan.tol <= 1 &&
        !(plan.dt <= 0) && plan.cells != 0 && plan.recorded == needs_record) {
        *pass = mmpde_pass_create(&run->task, run->method, &plan);
    }
    if (*pass) {
        mmpde_pass_archive(*pass, archive);
    } else {
        archive->bytes->failed = true;
    }
}

void mmpde_run_archive(struct mmpde_run *run, const struct mmpde_archive *archive) {
    int kind = run->trial ? (int)run->trial_kind : MMPDE_TRIAL_NONE;
    mmpde_archive_int(archive, &kind, MMPDE_TRIAL_NONE, MMPDE_TRIAL_TIGHTER);
    run->trial_kind = (enum mmpde_trial)kind;
    mmpde_archive_int(archive, &run->passes, 1, 100);
    mmpde_archive_int(archive, &run->reruns, 0, MOST_RERUNS);
    mmpde_archive_flag(archive, &run->over);
    mmpde_archive_double(archive, &run->error);
    mmpde_archive_double(archive, &run->time_error);
    mmpde_archive_notes(archive, &run->notes);
    mmpde_archive_count(archive, &run->steps);
    mmpde_archive_count(archive, &run->spent.residuals);
    mmpde_archive_count(archive, &run->spent.jacobians);
    mmpde_archive_double(archive, &run->seconds);
    archive_pass(run, &run->answer, archive);
    if (kind != MMPDE_TRIAL_NONE && !archive->bytes->failed) {
        archive->bytes->failed |= !mmpde_pass_has_answer(run->answer);
        archive_pass(run, &run->trial, archive);
    }
}
