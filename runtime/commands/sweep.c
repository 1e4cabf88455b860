/* `sweep`: load the model once, take what the journals already hold, solve the other cases of this
 * shard, and print its rows in order. Whichever process finds every case solved also saves the
 * whole table. A sweep that was not sharded then drops its journal, so the next call starts anew.
 */
#define _GNU_SOURCE /* sched_getaffinity */
#include "commands/sweep.h"

#include "commands/case.h"
#include "commands/job.h"
#include "commands/options.h"
#include "commands/terminal.h"
#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <sched.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static int usable_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

static enum mmpde_exit read_count(const struct mmpde_request *request, enum mmpde_option option,
                                  const char *name, int *count) {
    const char *value = request->options[option];
    const char *rest = value ? mmpde_scan_count(value, count) : "";
    return rest && !*rest
               ? MMPDE_EXIT_OK
               : mmpde_wrong_call(request, "%s takes a whole number from 1, not '%s'", name, value);
}

/* Shards are consecutive, so their tables, one after another, are the whole table. */
static enum mmpde_exit read_shard(struct mmpde_sweep *sweep) {
    const char *const *options = sweep->request->options;
    const char *value = options[MMPDE_OPTION_SHARD];
    if (!!value + !!options[MMPDE_OPTION_SLURM] + !!options[MMPDE_OPTION_MERGE] > 1) {
        return mmpde_wrong_call(sweep->request, "give only one of --shard, --slurm and --merge");
    }
    const char *rest = mmpde_scan_count(value ? value : "1/1", &sweep->shard);
    rest = rest && *rest == '/' ? mmpde_scan_count(rest + 1, &sweep->shard_count) : NULL;
    if (!rest || *rest || sweep->shard > sweep->shard_count) {
        return mmpde_wrong_call(sweep->request, "--shard takes K/N with K from 1 to N, not '%s'",
                                value);
    }
    sweep->first = (int)((int64_t)sweep->case_count * (sweep->shard - 1) / sweep->shard_count);
    sweep->end = (int)((int64_t)sweep->case_count * sweep->shard / sweep->shard_count);
    return MMPDE_EXIT_OK;
}

static int count_missing(const struct mmpde_sweep *sweep, int first, int end) {
    int missing = 0;
    for (int i = first; i < end; i++) {
        missing += !sweep->rows[i];
    }
    return missing;
}

static void write_table(struct mmpde_bytes *text, const struct mmpde_sweep *sweep, int first,
                        int end) {
    mmpde_sweep_header(text, sweep);
    mmpde_text_put(text, "\n");
    for (int i = first; i < end; i++) {
        mmpde_text_format(text, "%s\n", sweep->rows[i]);
    }
}

static enum mmpde_exit fail_folder(const struct mmpde_sweep *sweep) {
    return mmpde_complain(sweep->request, MMPDE_EXIT_MISTAKE,
                          "cannot use the folder '%s': %s; -o names another", sweep->path,
                          strerror(errno));
}

/* Another sweep's table must not pass for this one's, and a file of the user's must not be lost. */
static enum mmpde_exit remove_old_table(const struct mmpde_sweep *sweep) {
    struct mmpde_bytes old = {0};
    bool foreign = mmpde_file_read(sweep->folder, MMPDE_SWEEP_TABLE, &old) && old.size &&
                   !strstr(mmpde_text_string(&old), ",status,time,time_error,");
    bool stale = old.size && count_missing(sweep, 0, sweep->case_count);
    mmpde_bytes_release(&old);
    if (foreign) {
        return mmpde_complain(sweep->request, MMPDE_EXIT_MISTAKE,
                              "'%s/" MMPDE_SWEEP_TABLE "' is not the table of a sweep; move it "
                              "away, or name another folder with -o",
                              sweep->path);
    }
    if (stale && unlinkat(sweep->folder, MMPDE_SWEEP_TABLE, 0) != 0 && errno != ENOENT) {
        return fail_folder(sweep);
    }
    return MMPDE_EXIT_OK;
}

/* The lock keeps two shards that end together from writing it at once. */
static bool save_table(struct mmpde_sweep *sweep) {
    if (!mmpde_journal_read(sweep)) {
        return false;
    }
    if (count_missing(sweep, 0, sweep->case_count)) {
        return true;
    }
    struct mmpde_bytes text = {0};
    write_table(&text, sweep, 0, sweep->case_count);
    flock(sweep->folder, LOCK_EX);
    bool ok = mmpde_file_replace(sweep->folder, MMPDE_SWEEP_TABLE, &text, false);
    flock(sweep->folder, LOCK_UN);
    mmpde_bytes_release(&text);
    return ok;
}

static enum mmpde_exit print_rows(const struct mmpde_sweep *sweep) {
    struct mmpde_bytes text = {0};
    if (sweep->request->options[MMPDE_OPTION_JSON]) {
        mmpde_sweep_json(&text, sweep);
    } else {
        write_table(&text, sweep, sweep->first, sweep->end);
    }
    enum mmpde_exit status = mmpde_print_text(sweep->request, &text);
    int failed = 0, warned = 0, count = sweep->end - sweep->first;
    for (int i = sweep->first; i < sweep->end; i++) {
        failed += mmpde_sweep_row_failed(sweep, i);
        warned += mmpde_sweep_row_warns(sweep, i);
    }
    if (failed) {
        mmpde_remark("%d of %d cases failed; the column 'message' says why.", failed, count);
    }
    if (warned) {
        mmpde_remark("%d of %d cases have warnings, in the column 'warnings'.", warned, count);
    }
    return status;
}

static enum mmpde_exit complete(struct mmpde_sweep *sweep, int jobs) {
    int count = sweep->end - sweep->first, missing = count_missing(sweep, sweep->first, sweep->end);
    if (sweep->request->options[MMPDE_OPTION_MERGE]) {
        return !missing ? MMPDE_EXIT_OK
                        : mmpde_complain(sweep->request, MMPDE_EXIT_MISTAKE,
                                         "'%s' lacks %d of this sweep's %d cases; wait for its "
                                         "shards, or leave out --merge to solve them here",
                                         sweep->path, missing, count);
    }
    if (missing < count) {
        mmpde_remark("Going on: '%s' holds %d of the %d cases.", sweep->path, count - missing,
                     count);
    }
    mmpde_catch_signals();
    enum mmpde_exit status = mmpde_sweep_solve(sweep, jobs);
    if (status > MMPDE_EXIT_SIGNAL) {
        mmpde_remark("Interrupted after %d of %d cases. The same command goes on from there.",
                     count - count_missing(sweep, sweep->first, sweep->end), count);
    }
    return status;
}

static enum mmpde_exit sweep_cases(struct mmpde_sweep *sweep, int jobs, int tasks) {
    struct mmpde_request *request = sweep->request;
    sweep->path = mmpde_output_path(request, ".sweep");
    const char *ending = strrchr(sweep->path, '.');
    if (ending && strcmp(ending, ".csv") == 0) {
        return mmpde_wrong_call(request,
                                "-o names the sweep's folder; the table goes to standard output, "
                                "so end the command with: > %s",
                                sweep->path);
    }
    sweep->rows = mmpde_request_take(request, sweep->case_count, sizeof *sweep->rows);
    if (!mmpde_journal_open(sweep) || !mmpde_journal_read(sweep)) {
        return fail_folder(sweep);
    }
    bool merging = request->options[MMPDE_OPTION_MERGE];
    bool incomplete = count_missing(sweep, 0, sweep->case_count);
    enum mmpde_exit status = merging && incomplete ? MMPDE_EXIT_OK : remove_old_table(sweep);
    if (status || tasks) {
        return status ? status : mmpde_sweep_slurm(sweep, tasks);
    }
    status = complete(sweep, jobs);
    if (!status) {
        status = print_rows(sweep);
    }
    if (status) {
        return status;
    }
    bool whole = !merging && !request->options[MMPDE_OPTION_SHARD];
    bool saved = save_table(sweep) && (!whole || mmpde_journal_discard(sweep));
    return saved ? MMPDE_EXIT_OK : fail_folder(sweep);
}

static enum mmpde_exit perform_sweep(struct mmpde_request *request) {
    struct mmpde_sweep sweep = {.request = request, .folder = -1, .journal = -1};
    int jobs = usable_cores(), tasks = 0;
    enum mmpde_exit status = mmpde_sweep_read_axes(&sweep);
    if (!status) {
        status = read_shard(&sweep);
    }
    if (!status) {
        status = read_count(request, MMPDE_OPTION_JOBS, "-j", &jobs);
    }
    if (!status) {
        status = read_count(request, MMPDE_OPTION_SLURM, "--slurm", &tasks);
    }
    if (!status) {
        status = mmpde_job_load(request, &sweep.job, false, ":,");
    }
    if (!status) {
        status = mmpde_cases_check(request, &sweep.job);
    }
    if (!status) {
        status = sweep_cases(&sweep, jobs, tasks);
    }
    if (sweep.journal >= 0) {
        close(sweep.journal);
    }
    if (sweep.folder >= 0) {
        close(sweep.folder);
    }
    request->host->unload(&sweep.job);
    return status;
}

const struct mmpde_command mmpde_sweep_command = {
    .name = "sweep",
    .options = MMPDE_TAKES(PARAMETER) | MMPDE_TAKES(SETTING) | MMPDE_TAKES(OUTPUT) |
               MMPDE_TAKES(JSON) | MMPDE_TAKES(JIT) | MMPDE_TAKES(JOBS) | MMPDE_TAKES(SHARD) |
               MMPDE_TAKES(SLURM) | MMPDE_TAKES(MERGE),
    .summary = "Solve every combination of parameter values, and print a CSV table",
    .details =
        "-p A=1,10 is a list, -p p=2:5:7 seven even values, -p eps=1e-4:1:5:log five in even\n"
        "ratios. Solved cases are kept in the folder FILE.sweep, or that of -o, so the same\n"
        "command goes on after an interruption.\n",
    .perform = perform_sweep};
