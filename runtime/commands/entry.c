/* Where every call begins and ends, in mmpde and in a built solver. */
#include "commands/command.h"

#include "commands/job.h"
#include "commands/options.h"
#include "commands/terminal.h"
#include "config.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Failed writes are to be reported, not fatal. A closed standard stream is plugged with one that
 * cannot be written, or the next file to be opened would take its place and its text. */
static void prepare_process(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDONLY);
        }
    }
}

static enum mmpde_exit perform(struct mmpde_request *request) {
    if (request->options[MMPDE_OPTION_HELP]) {
        mmpde_print_help(request);
    } else if (request->options[MMPDE_OPTION_VERSION]) {
        puts("mmpde " MMPDE_VERSION);
    } else {
        return request->command->perform(request);
    }
    return MMPDE_EXIT_OK;
}

int mmpde_main(const struct mmpde_host *host, int count, char **words) {
    prepare_process();
    struct mmpde_request request = {.host = host, .program = count ? words[0] : "mmpde"};
    enum mmpde_exit status = mmpde_read_call(&request, count, words);
    if (!status) {
        status = perform(&request);
    }
    mmpde_progress_clear();
    errno = EIO;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        status = mmpde_complain(&request, status ? status : MMPDE_EXIT_MISTAKE,
                                "cannot write to standard output: %s", strerror(errno));
    }
    mmpde_pool_release(&request.pool);
    /* A shell leaves a loop only where the program has died of the Ctrl-C. */
    if (mmpde_stop_signal() == SIGINT && tcgetpgrp(STDIN_FILENO) == getpgrp()) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
    return (int)status;
}

/* The parameters that were given when the solver was built hold unless they are given again. */
static enum mmpde_exit load_own(struct mmpde_request *request, struct mmpde_job *job) {
    const struct mmpde_inputs now = job->inputs;
    job->inputs = *request->host->inputs;
    mmpde_job_give(request, &job->inputs, now.given, now.given_count);
    job->model = request->host->model;
    for (int i = 0; !job->quiet && i < job->model->warning_count; i++) {
        mmpde_remark("warning: %s", job->model->warnings[i]);
    }
    return MMPDE_EXIT_OK;
}

static void unload_own(struct mmpde_job *job) {
    job->model = NULL;
}

int mmpde_solver_main(const struct mmpde_model *model, const unsigned char *packed, int size,
                      int count, char **words) {
    static const struct mmpde_command *const commands[] = {
        &mmpde_run_command,    &mmpde_plot_command,   &mmpde_sweep_command,
        &mmpde_bisect_command, &mmpde_resume_command, NULL};
    struct mmpde_inputs inputs;
    const struct mmpde_host host = {.commands = commands,
                                    .plot = mmpde_plot_folder,
                                    .load = load_own,
                                    .unload = unload_own,
                                    .model = model,
                                    .inputs = &inputs};
    struct mmpde_bytes bytes = {0};
    struct mmpde_pool pool = {0};
    int status = MMPDE_EXIT_SOLVER;
    mmpde_bytes_put(&bytes, packed, (size_t)size);
    if (mmpde_inputs_get(&bytes, &inputs, &pool)) {
        status = mmpde_main(&host, count, words);
    } else {
        mmpde_remark("out of memory");
    }
    mmpde_pool_release(&pool);
    mmpde_bytes_release(&bytes);
    return status;
}
