/* `check`: compile the problem and start its method, without taking a step, then show what the
 * compiler has worked out. Starting is what finds undefined data, and a method that does not fit.
 */
#include "cli/commands.h"

#include "commands/job.h"
#include "commands/terminal.h"
#include "compile.h"
#include "core/upgrade.h"
#include "driver/solver.h"
#include "output/json.h"
#include "output/text.h"

#include <string.h>

static const char *const type_names[] = {"pointwise", "elliptic",   "parabolic", "transport",
                                         "wave",      "dispersive", "bounded"};
static const char *const side_names[] = {"left", "right"};

/* What the model states of its equations. */
struct structure {
    const struct mmpde_model *model;
    int end_count;
    struct mmpde_end_facts ends[2];
};

static bool is_listed(const struct mmpde_unknown *field) {
    return !field->hidden && field->part != MMPDE_PART_IMAGINARY;
}

static json_t *types_json(const struct mmpde_model *model) {
    json_t *types = json_object();
    for (int f = 0; f < model->field_count; f++) {
        if (is_listed(&model->fields[f])) {
            json_object_set_new(types, model->fields[f].name,
                                json_string(type_names[model->forms[f].type]));
        }
    }
    return types;
}

static json_t *ends_json(const struct structure *structure) {
    json_t *ends = json_object();
    for (int side = 0; side < structure->end_count; side++) {
        json_object_set_new(ends, side_names[side],
                            json_pack("{sb sb}", "mirror", structure->ends[side].mirror, "sealed",
                                      structure->ends[side].sealed));
    }
    return ends;
}

static json_t *conserved_json(const struct mmpde_function *conserved) {
    json_t *densities = json_array();
    for (int k = 0; k < conserved->output_count; k++) {
        json_array_append_new(densities, mmpde_json_string(conserved->origins[k].text));
    }
    return densities;
}

static void write_json(struct mmpde_bytes *text, const struct mmpde_program_facts *facts,
                       const struct structure *structure, const char *method,
                       const struct mmpde_result *result) {
    json_t *scaling = json_object(), *parameters = json_object();
    for (int i = 0; i < facts->exponent_count; i++) {
        mmpde_json_set_number(scaling, facts->exponents[i].quantity, facts->exponents[i].value);
    }
    for (int i = 0; i < facts->parameter_count; i++) {
        mmpde_json_set_number(parameters, facts->parameters[i].name, facts->parameters[i].value);
    }
    mmpde_json_write(text,
                     json_pack("{si so so so? so? ss so so so so so}", "format", 1, "parameters",
                               parameters, "scaling", scaling, "monitor",
                               mmpde_json_string(facts->monitor), "sundman",
                               mmpde_json_string(facts->sundman), "method", method, "notes",
                               mmpde_json_strings(facts->notes, facts->note_count), "warnings",
                               mmpde_json_strings(result->warnings, result->warning_count), "types",
                               types_json(structure->model), "ends", ends_json(structure),
                               "conserved", conserved_json(&structure->model->conserved)));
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

static void write_structure(struct mmpde_bytes *text, const struct structure *structure) {
    static const char *const kinds[2][2] = {{"open", "sealed"}, {"mirror", "mirror and sealed"}};
    const struct mmpde_model *model = structure->model;
    for (int f = 0; f < model->field_count; f++) {
        if (is_listed(&model->fields[f])) {
            mmpde_text_format(text, "%s%s %s", f ? ", " : "  fields   ", model->fields[f].name,
                              type_names[model->forms[f].type]);
        }
        mmpde_text_put(text, f + 1 == model->field_count ? "\n" : "");
    }
    for (int side = 0; side < structure->end_count; side++) {
        const struct mmpde_end_facts *end = &structure->ends[side];
        mmpde_text_format(text, side ? ", %s %s\n" : "  ends     %s %s", side_names[side],
                          model->ends[side].free ? "free" : kinds[end->mirror][end->sealed]);
    }
    for (int k = 0; k < model->conserved.output_count; k++) {
        mmpde_text_format(text, "%sintegral(%s)%s", k ? ", " : "  keeps    ",
                          model->conserved.origins[k].text,
                          k + 1 == model->conserved.output_count ? "\n" : "");
    }
}

static void write_plain(struct mmpde_bytes *text, const struct mmpde_program_facts *facts,
                        const struct structure *structure, const char *method) {
    for (int i = 0; i < facts->parameter_count; i++) {
        mmpde_text_format(text, "%s%s = ", i ? ", " : "  param    ", facts->parameters[i].name);
        mmpde_text_number(text, facts->parameters[i].value);
        mmpde_text_put(text, i + 1 == facts->parameter_count ? "\n" : "");
    }
    write_structure(text, structure);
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
    struct structure structure = {.model = job->model,
                                  .end_count =
                                      job->model->end_facts.output_count / MMPDE_END_FACT_COUNT};
    /* The parameters are built in, so the kernel reads no constants. */
    for (int side = 0; side < structure.end_count; side++) {
        structure.ends[side] = mmpde_end_facts(job->model, NULL, (enum mmpde_side)side);
    }
    mmpde_job_warn(job, result);
    if (request->options[MMPDE_OPTION_JSON]) {
        write_json(&text, facts, &structure, mmpde_solver_method(solver), result);
    } else {
        mmpde_text_format(&text, "%s: no mistakes found\n", job->path);
        write_plain(&text, facts, &structure, mmpde_solver_method(solver));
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
