/* A Slurm job array that runs a sweep's shards. The script repeats the present call, from the
 * present folder, with every word of the user's in single quotes. */
#define _DEFAULT_SOURCE /* realpath */
#include "commands/sweep.h"

#include "commands/terminal.h"
#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void put_word(struct mmpde_bytes *text, const char *before, const char *word) {
    mmpde_text_format(text, " %s'", before);
    for (; *word; word++) {
        if (*word == '\'') {
            mmpde_text_put(text, "'\\'");
        }
        mmpde_bytes_put(text, word, 1);
    }
    mmpde_text_put(text, "'");
}

static void put_pairs(struct mmpde_bytes *text, struct mmpde_request *request, const char *option,
                      const struct mmpde_pair *pairs, int count) {
    for (int i = 0; i < count; i++) {
        put_word(text, option, mmpde_request_text(request, "%s=%s", pairs[i].name, pairs[i].value));
    }
}

static void put_call(struct mmpde_bytes *text, const struct mmpde_sweep *sweep,
                     const char *program) {
    struct mmpde_request *request = sweep->request;
    mmpde_text_put(text, "sweep() {\n    exec");
    put_word(text, "", program);
    mmpde_text_put(text, " sweep \"$@\"");
    put_pairs(text, request, "-p ", request->parameters, request->parameter_count);
    put_pairs(text, request, "-s ", request->settings, request->setting_count);
    if (request->options[MMPDE_OPTION_JIT]) {
        put_word(text, "--jit ", request->options[MMPDE_OPTION_JIT]);
    }
    put_word(text, "-o ", sweep->path);
    if (!request->host->model) {
        put_word(text, "-- ", request->operand);
    }
    mmpde_text_put(text, "\n}\n");
}

/* Slurm's own quoting differs from the shell's, so an unusual path is left to its default. */
static void put_log_path(struct mmpde_bytes *text, const char *folder) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-";
    if (!folder[strspn(folder, plain)]) {
        mmpde_text_format(text, "#SBATCH --output=%s/slurm-%%a.log\n", folder);
    }
}

enum mmpde_exit mmpde_sweep_slurm(const struct mmpde_sweep *sweep, int tasks) {
    const struct mmpde_request *request = sweep->request;
    char program[PATH_MAX], here[PATH_MAX], folder[PATH_MAX];
    if (!realpath("/proc/self/exe", program) || !realpath(".", here) ||
        !realpath(sweep->path, folder)) {
        return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "cannot find the paths for a script: %s",
                              strerror(errno));
    }
    struct mmpde_bytes text = {0};
    mmpde_text_format(&text,
                      "#!/bin/sh\n#SBATCH --job-name=mmpde-sweep\n#SBATCH --array=1-%d\n"
                      "#SBATCH --cpus-per-task=1\n",
                      tasks);
    put_log_path(&text, folder);
    mmpde_text_format(&text,
                      "#\n# %d cases in %d shards. Submit this with sbatch, and again if a task "
                      "runs out of time.\n# Afterwards, run it with sh to print the whole table.\n"
                      "cd",
                      sweep->case_count, tasks);
    put_word(&text, "", here);
    mmpde_text_put(&text, " || exit\n");
    put_call(&text, sweep, program);
    mmpde_text_format(
        &text,
        "[ -n \"${SLURM_ARRAY_TASK_ID:-}\" ] || sweep --merge\n"
        "sweep --shard \"$SLURM_ARRAY_TASK_ID/%d\" -j \"${SLURM_CPUS_PER_TASK:-1}\"\n",
        tasks);
    const char *script = mmpde_request_text(sweep->request, "%s/slurm.sh", sweep->path);
    if (!mmpde_file_save(script, &text, 0777)) {
        mmpde_bytes_release(&text);
        return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "cannot write '%s': %s", script,
                              strerror(errno));
    }
    mmpde_remark("Submit it with: sbatch %s\nThe last task to end writes %s/" MMPDE_SWEEP_TABLE ".",
                 script, sweep->path);
    return mmpde_print_text(request, &text);
}
