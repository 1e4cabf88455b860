/* A -p value reaches the model twice: the compiler takes it as the default, since it may shape the
 * kernels, and the solver takes it as given, so that a checkpoint remembers it. */
#include "commands/job.h"

#include "commands/options.h"
#include "commands/terminal.h"
#include "driver/solver.h"

#include <string.h>

static enum mmpde_exit read_given(struct mmpde_request *request, struct mmpde_inputs *inputs,
                                  const char *ranges) {
    struct mmpde_given *given =
        mmpde_request_take(request, request->parameter_count, sizeof *given);
    inputs->given = given;
    for (int i = 0; i < request->parameter_count; i++) {
        const struct mmpde_pair *pair = &request->parameters[i];
        if (strpbrk(pair->value, ranges)) {
            continue;
        }
        double value = 0;
        const char *rest = mmpde_scan_number(pair->value, &value);
        if (!rest || *rest) {
            return mmpde_wrong_call(
                request, "-p %s takes a number, such as 2.5, 1e-3 or 1/3, not '%s'%s", pair->name,
                pair->value, strpbrk(pair->value, ":,") ? "; 'sweep' takes several values" : "");
        }
        given[inputs->given_count++] = (struct mmpde_given){pair->name, value};
    }
    return MMPDE_EXIT_OK;
}

enum mmpde_exit mmpde_job_load(struct mmpde_request *request, struct mmpde_job *job, bool fold,
                               const char *ranges) {
    *job = (struct mmpde_job){.path = request->operand, .inputs.folded = fold};
    enum mmpde_exit status = read_given(request, &job->inputs, ranges);
    return status ? status : request->host->load(request, job);
}

void mmpde_job_give(struct mmpde_request *request, struct mmpde_inputs *inputs,
                    const struct mmpde_given *more, int count) {
    int earlier = inputs->given_count, total = 0;
    struct mmpde_given *given = mmpde_request_take(request, earlier + count, sizeof *given);
    for (int i = 0; i < earlier + count; i++) {
        struct mmpde_given next = i < earlier ? inputs->given[i] : more[i - earlier];
        int place = 0;
        while (place < total && strcmp(given[place].name, next.name) != 0) {
            place++;
        }
        total += place == total;
        given[place] = next;
    }
    inputs->given = given;
    inputs->given_count = total;
}

int mmpde_job_parameter(const struct mmpde_job *job, const char *name) {
    for (int i = 0; i < job->model->parameter_count; i++) {
        if (strcmp(job->model->parameters[i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}

enum mmpde_exit mmpde_job_solver(const struct mmpde_request *request, const struct mmpde_job *job,
                                 struct mmpde_solver **solver) {
    *solver = mmpde_solver_create(job->model);
    if (!*solver) {
        return mmpde_complain(request, MMPDE_EXIT_SOLVER, "out of memory");
    }
    bool ok = true;
    for (int i = 0; ok && i < job->inputs.given_count; i++) {
        const struct mmpde_given *given = &job->inputs.given[i];
        ok = mmpde_solver_set_parameter(*solver, given->name, given->value);
    }
    for (int i = 0; ok && i < request->setting_count; i++) {
        ok = mmpde_solver_set(*solver, request->settings[i].name, request->settings[i].value);
    }
    return ok ? MMPDE_EXIT_OK
              : mmpde_complain(request, MMPDE_EXIT_WRONG_CALL, "%s", mmpde_solver_error(*solver));
}

enum mmpde_exit mmpde_job_start(const struct mmpde_request *request, struct mmpde_solver *solver) {
    if (mmpde_solver_start(solver) || mmpde_solver_result(solver)->status == MMPDE_STATUS_FAILED) {
        return MMPDE_EXIT_OK;
    }
    return mmpde_complain(request, MMPDE_EXIT_MISTAKE, "%s", mmpde_solver_error(solver));
}

void mmpde_job_warn(const struct mmpde_job *job, const struct mmpde_result *result) {
    for (int i = 0; i < result->warning_count; i++) {
        bool printed = false;
        for (int j = 0; j < job->model->warning_count; j++) {
            printed |= strcmp(result->warnings[i], job->model->warnings[j]) == 0;
        }
        if (!printed) {
            mmpde_remark("warning: %s", result->warnings[i]);
        }
    }
}

const char *mmpde_output_path(struct mmpde_request *request, const char *ending) {
    if (request->options[MMPDE_OPTION_OUTPUT]) {
        return request->options[MMPDE_OPTION_OUTPUT];
    }
    const char *slash = strrchr(request->operand, '/');
    const char *name = slash ? slash + 1 : request->operand;
    size_t length = strlen(name);
    if (length > 3 && strcmp(name + length - 3, ".mm") == 0) {
        length -= 3;
    }
    return mmpde_request_text(request, "%.*s%s", (int)length, name, ending);
}
