/* `run` and `resume`: solve, keep the run's folder up to date, and report.
 *
 * A short run writes its folder once, at the end. A longer one also writes it from the solver's
 * callback: soon after the start, and then once a second, or less often where that would take
 * more than a twentieth of the time. */
#include "commands/answer.h"
#include "commands/job.h"
#include "commands/terminal.h"
#include "driver/solver.h"
#include "output/checkpoint.h"
#include "output/file.h"
#include "output/log.h"
#include "output/store.h"
#include "output/summary.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>

static const double first_write = 0.2, between_writes = 1, work_per_write = 20;

struct attended_run {
    struct mmpde_request *request;
    struct mmpde_job job;
    struct mmpde_solver *solver;
    struct mmpde_store store;
    struct mmpde_log log;
    struct mmpde_notes notes;
    double began, next_write;
    bool resumed;
};

static void show_progress(const struct mmpde_progress *progress) {
    bool near_end = isfinite(progress->time_left);
    mmpde_progress_show("%s %ld: %s = %.6g, largest value %.3g, %d cells",
                        progress->checking ? "checking, step" : "step", progress->steps,
                        near_end ? "T - t" : "t", near_end ? progress->time_left : progress->t,
                        progress->largest, progress->cells);
}

/* The disk is waited for only where the checkpoint holds enough work to be worth that. */
static bool store(struct attended_run *run) {
    bool durable = run->resumed || mmpde_wall_seconds() - run->began > between_writes;
    return mmpde_store_run(&run->store, run->solver, durable);
}

static bool after_step(void *context, struct mmpde_solver *solver,
                       const struct mmpde_progress *progress) {
    struct attended_run *run = context;
    (void)solver;
    if (mmpde_progress_due()) {
        show_progress(progress);
    }
    double now = mmpde_wall_seconds();
    if (now >= run->next_write && !run->notes.fault) {
        if (!store(run)) {
            return false;
        }
        double cost = mmpde_wall_seconds() - now;
        run->next_write = now + fmax(between_writes, work_per_write * cost);
    }
    return !run->notes.fault && !mmpde_stop_signal();
}

static enum mmpde_exit report_notes(const struct attended_run *run) {
    return mmpde_complain(run->request, MMPDE_EXIT_MISTAKE, "%s", run->notes.failure);
}

static enum mmpde_exit report(const struct attended_run *run, const struct mmpde_result *result) {
    const struct mmpde_request *request = run->request;
    mmpde_progress_clear();
    mmpde_job_warn(&run->job, result);
    if (request->options[MMPDE_OPTION_JSON]) {
        struct mmpde_bytes text = {0};
        mmpde_summary_write(&text, result, run->solver);
        enum mmpde_exit status = mmpde_print_text(request, &text);
        if (status) {
            return status;
        }
    } else {
        mmpde_print_answer(run->job.model, result,
                           run->notes.fault ? "not all written" : run->store.folder.path);
    }
    if (run->notes.fault) {
        return report_notes(run);
    }
    if (result->status == MMPDE_STATUS_INTERRUPTED) {
        mmpde_remark("Interrupted. To go on: %s resume %s", request->program,
                     run->store.folder.path);
        return mmpde_signal_status();
    }
    if (result->status == MMPDE_STATUS_FAILED) {
        return mmpde_complain(request, MMPDE_EXIT_SOLVER, "%s", result->message);
    }
    return MMPDE_EXIT_OK;
}

static enum mmpde_exit solve(struct attended_run *run) {
    struct mmpde_request *request = run->request;
    run->store.inputs = &run->job.inputs;
    if (mmpde_solver_settings(run->solver)->trace) {
        mmpde_log_open(&run->log, &run->store.folder);
    }
    run->began = mmpde_wall_seconds();
    run->next_write = run->began + first_write;
    const struct mmpde_result *result = mmpde_solver_solve(run->solver, after_step, run);
    if (result->status == MMPDE_STATUS_INVALID) {
        return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "%s", result->message);
    }
    if (!run->notes.fault) {
        store(run);
    }
    enum mmpde_exit status = report(run, mmpde_solver_result(run->solver));
    if (request->options[MMPDE_OPTION_PLOT] && !run->notes.fault && !mmpde_stop_signal()) {
        enum mmpde_exit drawn = request->host->plot(request, run->store.folder.path);
        status = status ? status : drawn;
    }
    return status;
}

static enum mmpde_exit end_run(struct attended_run *run, enum mmpde_exit status) {
    mmpde_log_close(&run->log);
    mmpde_folder_close(&run->store.folder);
    mmpde_solver_release(run->solver);
    run->request->host->unload(&run->job);
    return status;
}

static enum mmpde_exit perform_run(struct mmpde_request *request) {
    struct attended_run run = {.request = request, .store.folder.descriptor = -1};
    enum mmpde_exit status = mmpde_job_load(request, &run.job, true, "");
    if (!status) {
        status = mmpde_job_solver(request, &run.job, &run.solver);
    }
    if (!status) {
        mmpde_solver_trace_to(run.solver, mmpde_log_sink(&run.log));
        status = mmpde_job_start(request, run.solver);
    }
    if (status) {
        return end_run(&run, status);
    }
    mmpde_catch_signals();
    if (!mmpde_folder_claim(&run.store.folder, mmpde_output_path(request, ".out"), &run.notes)) {
        return end_run(&run, report_notes(&run));
    }
    return end_run(&run, solve(&run));
}

static enum mmpde_exit refuse_checkpoint(const struct attended_run *run) {
    return mmpde_complain(run->request, MMPDE_EXIT_MISTAKE, "cannot resume '%s': %s",
                          run->request->operand, run->notes.failure);
}

static enum mmpde_exit restore(struct attended_run *run, struct mmpde_checkpoint *checkpoint) {
    struct mmpde_request *request = run->request;
    if (!mmpde_file_read(run->store.folder.descriptor, MMPDE_CHECKPOINT_FILE, &checkpoint->bytes)) {
        mmpde_fail(&run->notes, MMPDE_FAULT_INPUT, "cannot read " MMPDE_CHECKPOINT_FILE ": %s",
                   strerror(errno));
    }
    if (run->notes.fault || !mmpde_checkpoint_open(checkpoint, &run->notes)) {
        return refuse_checkpoint(run);
    }
    if (request->host->model && checkpoint->inputs.folded) {
        mmpde_fail(&run->notes, MMPDE_FAULT_INPUT,
                   "its model had the parameters built in, by 'mmpde run'; use 'mmpde resume'");
        return refuse_checkpoint(run);
    }
    run->job = (struct mmpde_job){
        .path = mmpde_request_text(request, "%s/" MMPDE_PROBLEM_FILE, request->operand),
        .table_folder = request->operand,
        .inputs = checkpoint->inputs};
    enum mmpde_exit status = request->host->load(request, &run->job);
    if (status) {
        return status;
    }
    run->solver = mmpde_solver_create(run->job.model);
    if (!run->solver) {
        return mmpde_complain(request, MMPDE_EXIT_SOLVER, "out of memory");
    }
    mmpde_solver_trace_to(run->solver, mmpde_log_sink(&run->log));
    if (!mmpde_checkpoint_restore(checkpoint, &run->job.inputs, run->solver, &run->notes)) {
        return refuse_checkpoint(run);
    }
    for (int i = 0; i < request->setting_count; i++) {
        const struct mmpde_pair *pair = &request->settings[i];
        if (!mmpde_solver_adjust(run->solver, pair->name, pair->value)) {
            return mmpde_wrong_call(request, "%s", mmpde_solver_error(run->solver));
        }
    }
    return MMPDE_EXIT_OK;
}

static enum mmpde_exit perform_resume(struct mmpde_request *request) {
    struct attended_run run = {.request = request, .resumed = true};
    if (!mmpde_folder_reopen(&run.store.folder, request->operand, &run.notes)) {
        return end_run(&run, report_notes(&run));
    }
    struct mmpde_checkpoint checkpoint = {0};
    enum mmpde_exit status = restore(&run, &checkpoint);
    if (!status) {
        mmpde_catch_signals();
        status = solve(&run);
    }
    mmpde_checkpoint_release(&checkpoint);
    return end_run(&run, status);
}

#define SHARED_OPTIONS                                                                             \
    (MMPDE_TAKES(SETTING) | MMPDE_TAKES(JSON) | MMPDE_TAKES(JIT) | MMPDE_TAKES(PLOT) |             \
     MMPDE_TAKES(FORMAT))

const struct mmpde_command mmpde_run_command = {
    .name = "run",
    .options = SHARED_OPTIONS | MMPDE_TAKES(PARAMETER) | MMPDE_TAKES(OUTPUT),
    .summary = "Solve the problem, report the answer and write the run's folder",
    .details = "The folder is FILE.out, or that of -o. An earlier run in it is replaced; a folder\n"
               "that holds anything else is refused. Ctrl-C leaves a checkpoint for 'resume'.\n",
    .perform = perform_run};

const struct mmpde_command mmpde_resume_command = {
    .name = "resume",
    .takes_folder = true,
    .options = SHARED_OPTIONS,
    .summary = "Go on from a run's last checkpoint",
    .details = "The run keeps its parameters and settings; -s can raise max_steps and max_cells,\n"
               "and turn the trace on or off.\n",
    .perform = perform_resume};
