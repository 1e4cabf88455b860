/* `check`: compile the problem and start its method, without taking a step, then show what the
 * compiler has worked out. Starting is what finds undefined data, and a method that does not fit.
 */
#include "cli/commands.h"

#include "commands/job.h"
#include "commands/terminal.h"
#include "compile.h"
#include "driver/solver.h"
#include "output/json.h"
#include "output/text.h"

#include <string.h>

static void write_json(struct mmpde_bytes *text, const struct mmpde_program_facts *facts,
                       const char *method, const struct mmpde_result *result) {
    json_t *scaling = json_object(), *parameters = json_object();
    for (int i = 0; i < facts->exponent_count; i++) {
        mmpde_json_set_number(scaling, facts->exponents[i].quantity, facts->exponents[i].value);
    }
    for (int i = 0; i < facts->parameter_count; i++) {
        mmpde_json_set_number(parameters, facts->parameters[i].name, facts->parameters[i].value);
    }
    mmpde_json_write(
        text, json_pack("{si so so so? so? ss so so}", "format", 1, "parameters", parameters,
                        "scaling", scaling, "monitor", mmpde_json_string(facts->monitor), "sundman",
                        mmpde_json_string(facts->sundman), "method", method, "notes",
                        mmpde_json_strings(facts->notes, facts->note_count), "warnings",
                        mmpde_json_strings(result->warnings, result->warning_count)));
}

static void write_choice(struct mmpde_bytes *text, const char *name, const char *formula,
                         enum mmpde_choice choice) {
    static const char *const origins[] = {[MMPDE_CHOICE_GENERAL] = "",
                                          [MMPDE_CHOICE_DERIVED] = "  (from the scaling)",
                                          [MMPDE_CHOICE_USER] = "  (as written)"};
    if (formula) {
        mmpde_text_format(text, "  %s  %s%s\n", name, formula, origins[choice]);
    }
}

static void write_scaling(struct mmpde_bytes *text, const struct mmpde_program_facts *facts) {
    mmpde_text_put(text, facts->exponent_count ? "  scaling  " : "  scaling  none");
    for (int i = 0; i < facts->exponent_count; i++) {
        const struct mmpde_exponent *exponent = &facts->exponents[i];
        mmpde_text_format(text, "%s%s ~ %s", i ? ", " : "", exponent->quantity, exponent->formula);
        if (exponent->formula[strspn(exponent->formula, "0123456789.-/ ")]) {
            mmpde_text_format(text, " = %g", exponent->value);
        }
    }
    mmpde_text_put(text, facts->scaling_declared ? "  (as written)\n" : "\n");
}

static void write_plain(struct mmpde_bytes *text, const struct mmpde_program_facts *facts,
                        const char *method) {
    for (int i = 0; i < facts->parameter_count; i++) {
        mmpde_text_format(text, "%s%s = ", i ? ", " : "  param    ", facts->parameters[i].name);
        mmpde_text_number(text, facts->parameters[i].value);
        mmpde_text_put(text, i + 1 == facts->parameter_count ? "\n" : "");
    }
    write_scaling(text, facts);
    write_choice(text, "monitor", facts->monitor, facts->monitor_choice);
    write_choice(text, "sundman", facts->sundman, facts->sundman_choice);
    mmpde_text_format(text, "  method   %s\n", method);
    for (int i = 0; i < facts->note_count; i++) {
        mmpde_text_format(text, "note: %s\n", facts->notes[i]);
    }
}

static enum mmpde_exit describe(const struct mmpde_request *request, const struct mmpde_job *job,
                                struct mmpde_solver *solver) {
    const struct mmpde_program_facts *facts = mmpde_program_facts(job->program);
    const struct mmpde_result *result = mmpde_solver_result(solver);
    struct mmpde_bytes text = {0};
    mmpde_job_warn(job, result);
    if (request->options[MMPDE_OPTION_JSON]) {
        write_json(&text, facts, mmpde_solver_method(solver), result);
    } else {
        mmpde_text_format(&text, "%s: no mistakes found\n", job->path);
        write_plain(&text, facts, mmpde_solver_method(solver));
    }
    enum mmpde_exit status = mmpde_print_text(request, &text);
    if (result->status == MMPDE_STATUS_FAILED) {
        return mmpde_complain(request, MMPDE_EXIT_SOLVER, "%s", result->message);
    }
    return status;
}

static enum mmpde_exit perform_check(struct mmpde_request *request) {
    struct mmpde_job job;
    struct mmpde_solver *solver = NULL;
    enum mmpde_exit status = mmpde_job_load(request, &job, true, "");
    if (!status) {
        status = mmpde_job_solver(request, &job, &solver);
    }
    if (!status) {
        status = mmpde_job_start(request, solver);
    }
    if (!status) {
        status = describe(request, &job, solver);
    }
    mmpde_solver_release(solver);
    mmpde_unload_file(&job);
    return status;
}

const struct mmpde_command mmpde_check_command = {
    .name = "check",
    .options = MMPDE_TAKES(PARAMETER) | MMPDE_TAKES(SETTING) | MMPDE_TAKES(JSON),
    .summary = "Report mistakes, and show the scaling, monitor and method of a run",
    .details = "It takes no step and writes no file.\n",
    .perform = perform_check};
