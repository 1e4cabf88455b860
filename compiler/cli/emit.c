/* `emit`: the model as C, on standard output or in a file. */
#include "cli/commands.h"

#include "commands/job.h"
#include "commands/terminal.h"
#include "compile.h"
#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

static enum mmpde_exit write_c(const struct mmpde_request *request, const struct mmpde_job *job) {
    const char *path = request->options[MMPDE_OPTION_OUTPUT];
    struct mmpde_bytes text = {0};
    mmpde_text_put(&text, mmpde_program_c(job->program));
    if (!path || strcmp(path, "-") == 0) {
        return mmpde_print_text(request, &text);
    }
    enum mmpde_exit status = mmpde_protect_inputs(request, job, path);
    if (!status && !mmpde_file_save(path, &text, 0666)) {
        status = mmpde_complain(request, MMPDE_EXIT_MISTAKE, "cannot write '%s': %s", path,
                                strerror(errno));
    }
    mmpde_bytes_release(&text);
    return status;
}

static enum mmpde_exit perform_emit(struct mmpde_request *request) {
    struct mmpde_job job;
    enum mmpde_exit status = mmpde_job_load(request, &job, false, "");
    if (!status) {
        status = write_c(request, &job);
    }
    mmpde_unload_file(&job);
    return status;
}

const struct mmpde_command mmpde_emit_command = {
    .name = "emit",
    .options = MMPDE_TAKES(PARAMETER) | MMPDE_TAKES(OUTPUT),
    .summary = "Write the model as C: residuals, exact Jacobian, monitor and the rest",
    .details =
        "The C goes to standard output, or to the file of -o. It defines `mmpde_model`, for\n"
        "the API in <mmpde/solver.h>. -p changes a parameter's default.\n",
    .perform = perform_emit};
