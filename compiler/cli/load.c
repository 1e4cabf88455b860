/* From a problem's file to a callable model: compile it, print its diagnostics, read its tables
 * for the run's folder, and hand the C to libtcc or to the system compiler. */
#include "cli/commands.h"

#include "backend/system.h"
#include "commands/terminal.h"
#include "compile.h"
#include "output/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

static struct mmpde_program *compile(struct mmpde_request *request, const struct mmpde_job *job) {
    int count = job->inputs.given_count;
    struct mmpde_override *overrides = mmpde_request_take(request, count, sizeof *overrides);
    for (int i = 0; i < count; i++) {
        overrides[i] =
            (struct mmpde_override){job->inputs.given[i].name, job->inputs.given[i].value};
    }
    const char *method = NULL;
    for (int i = 0; i < request->setting_count; i++) {
        const struct mmpde_pair *setting = &request->settings[i];
        method = strcmp(setting->name, "method") == 0 ? setting->value : method;
    }
    const struct mmpde_compile_options options = {.overrides = overrides,
                                                  .override_count = count,
                                                  .fold_parameters = job->inputs.folded,
                                                  .table_folder = job->table_folder,
                                                  .method = method};
    return mmpde_compile_file(job->path, &options);
}

static enum mmpde_exit attach_tables(struct mmpde_request *request, struct mmpde_job *job) {
    const struct mmpde_program_facts *facts = mmpde_program_facts(job->program);
    struct mmpde_attachment *tables =
        mmpde_request_take(request, facts->table_count, sizeof *tables);
    job->inputs.tables = tables;
    job->inputs.table_count = facts->table_count;
    for (int i = 0; i < facts->table_count; i++) {
        struct mmpde_bytes content = {0};
        if (!mmpde_file_read(AT_FDCWD, facts->tables[i].path, &content)) {
            mmpde_bytes_release(&content);
            return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "cannot read '%s': %s",
                                  facts->tables[i].path, strerror(errno));
        }
        unsigned char *data = mmpde_request_take(request, (int)content.size, 1);
        mmpde_bytes_get(&content, data, content.size);
        tables[i] = (struct mmpde_attachment){facts->tables[i].copy_name, data, content.size};
        mmpde_bytes_release(&content);
    }
    return MMPDE_EXIT_OK;
}

static const struct mmpde_model *load_optimised(const struct mmpde_request *request,
                                                struct mmpde_job *job) {
    struct mmpde_notes notes = {0};
    const struct mmpde_model *model =
        mmpde_cache_load(mmpde_program_c(job->program), &job->library, &notes);
    for (int i = 0; !job->quiet && i < notes.warning_count; i++) {
        mmpde_remark("warning: %s", notes.warnings[i]);
    }
    if (!model) {
        mmpde_complain(request, MMPDE_EXIT_MISTAKE, "%s", notes.failure);
    }
    return model;
}

enum mmpde_exit mmpde_load_file(struct mmpde_request *request, struct mmpde_job *job) {
    const char *jit = request->options[MMPDE_OPTION_JIT];
    bool optimise = jit && strcmp(jit, "cc") == 0;
    if (jit && !optimise && strcmp(jit, "tcc") != 0) {
        return mmpde_wrong_call(request, "--jit takes tcc or cc, not '%s'", jit);
    }
    job->program = compile(request, job);
    if (!job->program) {
        return mmpde_complain(request, MMPDE_EXIT_SOLVER, "out of memory");
    }
    const struct mmpde_program_facts *facts = mmpde_program_facts(job->program);
    if (facts->ok) {
        job->model = optimise ? load_optimised(request, job) : mmpde_program_load(job->program);
    }
    if (!job->model || !job->quiet) {
        mmpde_program_report(job->program, stderr);
    }
    if (!job->model) {
        return facts->bad_override ? MMPDE_EXIT_WRONG_CALL : MMPDE_EXIT_MISTAKE;
    }
    return attach_tables(request, job);
}

void mmpde_unload_file(struct mmpde_job *job) {
    mmpde_cache_unload(job->library);
    mmpde_program_free(job->program);
    *job = (struct mmpde_job){0};
}

static bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

enum mmpde_exit mmpde_protect_inputs(const struct mmpde_request *request,
                                     const struct mmpde_job *job, const char *output) {
    const struct mmpde_program_facts *facts = mmpde_program_facts(job->program);
    size_t length = strlen(output);
    bool input =
        same_file(output, job->path) || (length > 3 && strcmp(output + length - 3, ".mm") == 0);
    for (int i = 0; i < facts->table_count; i++) {
        input |= same_file(output, facts->tables[i].path);
    }
    return input ? mmpde_wrong_call(request,
                                    "'%s' is the name of an input; choose another output with -o",
                                    output)
                 : MMPDE_EXIT_OK;
}
