/* `build`: the emitted model and a main function, compiled by the system compiler and linked with
 * mmpde-solver.o. That object holds the commands of compiler/cli/solver, the runtime and the
 * libraries that they use, so nothing but a C compiler is needed here. */
#include "cli/commands.h"

#include "backend/system.h"
#include "commands/job.h"
#include "commands/terminal.h"
#include "compile.h"
#include "config.h"
#include "output/file.h"
#include "output/json.h"
#include "output/text.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

/* Beside the program in a build folder, or in ../lib/mmpde in an installation. */
static const char *find_runtime(struct mmpde_request *request) {
    static const char *const places[] = {"", "/../lib/mmpde"};
    char program[PATH_MAX] = "";
    char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    for (size_t i = 0; slash && i < sizeof places / sizeof *places; i++) {
        const char *path = mmpde_request_text(request, "%.*s%s/mmpde-solver.o",
                                              (int)(slash - program), program, places[i]);
        if (access(path, R_OK) == 0) {
            return path;
        }
    }
    return NULL;
}

/* The user's names and tables go in as numbers, so no text of theirs is ever read as C. */
static void write_main(struct mmpde_bytes *c, const struct mmpde_inputs *inputs) {
    struct mmpde_bytes packed = {0};
    mmpde_inputs_put(&packed, inputs);
    mmpde_text_put(c, "\nint mmpde_solver_main(const struct mmpde_model *, const unsigned char *, "
                      "int, int, char **);\n"
                      "int main(int count, char **words) {\n"
                      "    static const unsigned char inputs[] = {");
    for (size_t i = 0; i < packed.size; i++) {
        mmpde_text_format(c, "%s%d,", i % 24 ? "" : "\n", packed.data[i]);
    }
    mmpde_text_put(c, "};\n"
                      "    return mmpde_solver_main(&mmpde_model, inputs, sizeof inputs, count, "
                      "words);\n}\n");
    c->failed |= packed.failed;
    mmpde_bytes_release(&packed);
}

static enum mmpde_exit announce(struct mmpde_request *request, const char *output) {
    struct mmpde_bytes text = {0};
    if (request->options[MMPDE_OPTION_JSON]) {
        mmpde_json_write(&text,
                         json_pack("{si so}", "format", 1, "solver", mmpde_json_string(output)));
    } else {
        mmpde_remark("Built %s%s; its --help lists its commands and parameters.",
                     strchr(output, '/') ? "" : "./", output);
    }
    return mmpde_print_text(request, &text);
}

static enum mmpde_exit link_solver(struct mmpde_request *request, const struct mmpde_job *job,
                                   const char *output) {
    const char *runtime = find_runtime(request);
    if (!runtime) {
        return mmpde_complain(request, MMPDE_EXIT_MISTAKE,
                              "cannot find mmpde-solver.o beside this program or in ../lib/mmpde; "
                              "use 'make install' rather than copying the program");
    }
    const char *const flags[] = {runtime, "-s", "-no-pie", MMPDE_LINK_FLAGS NULL};
    struct mmpde_bytes c = {0}, solver = {0};
    struct mmpde_notes notes = {0};
    mmpde_text_put(&c, mmpde_program_c(job->program));
    write_main(&c, &job->inputs);
    if (mmpde_system_compile(mmpde_text_string(&c), flags, &solver, &notes) &&
        !mmpde_file_save(output, &solver, 0777)) {
        mmpde_fail(&notes, MMPDE_FAULT_INPUT, "cannot write '%s': %s", output, strerror(errno));
    }
    mmpde_bytes_release(&c);
    mmpde_bytes_release(&solver);
    return notes.fault ? mmpde_complain(request, MMPDE_EXIT_MISTAKE, "%s", notes.failure)
                       : announce(request, output);
}

static enum mmpde_exit perform_build(struct mmpde_request *request) {
    const char *output = mmpde_output_path(request, "");
    struct mmpde_job job;
    enum mmpde_exit status = mmpde_job_load(request, &job, false, "");
    if (!status) {
        status = mmpde_protect_inputs(request, &job, output);
    }
    if (!status) {
        status = link_solver(request, &job, output);
    }
    mmpde_unload_file(&job);
    return status;
}

const struct mmpde_command mmpde_build_command = {
    .name = "build",
    .options = MMPDE_TAKES(PARAMETER) | MMPDE_TAKES(OUTPUT) | MMPDE_TAKES(JSON),
    .summary = "Make an optimised solver that needs only libc and libm",
    .details = "The solver is FILE, or the file of -o. It takes the options of 'run', and the\n"
               "commands sweep, bisect and resume. -p changes a parameter's default.\n",
    .perform = perform_build};
