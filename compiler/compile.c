/* The pipeline. Each step runs in the "C" locale, so that numbers are read and written with a
 * point, and under the arena's escape, which turns a passed limit into a diagnostic. */
#include "compile.h"

#include "backend/emit.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

struct mmpde_program {
    struct mmpde_arena arena;
    struct mmpde_diagnostics report;
    struct mmpde_graph graph;
    struct mmpde_problem problem;
    struct mmpde_program_facts facts;
    struct mmpde_strings warnings;
    struct mmpde_jit jit;
    const char *path, *bytes; /* the caller's, while it is compiled; `bytes` is NULL for a file */
    size_t size;
    const char *c_text;
};

static const struct mmpde_source_span nowhere = {0};

static bool read_source(struct mmpde_program *program) {
    struct mmpde_arena *arena = &program->arena;
    struct mmpde_diagnostics *report = &program->report;
    const char *path = mmpde_format(arena, "%s", program->path);
    struct mmpde_builder file = {.arena = arena};
    report->source.path = path;
    int failure = program->bytes ? 0 : mmpde_read_file(path, MMPDE_MAX_SOURCE_SIZE, &file);
    size_t size = program->bytes ? program->size : (size_t)file.size;
    if (failure) {
        mmpde_error(report, nowhere, "cannot read the file: %s", strerror(failure));
    } else if (size > MMPDE_MAX_SOURCE_SIZE) {
        mmpde_error(report, nowhere, "the file is larger than the limit of %d MiB",
                    MMPDE_MAX_SOURCE_SIZE >> 20);
    } else {
        report->source = mmpde_source_decode(
            arena, path, program->bytes ? program->bytes : file.data, (int)size);
    }
    if (report->source.binary) {
        mmpde_error(report, nowhere, "this is not a text file; save the problem as plain text");
    }
    return report->error_count == 0;
}

static bool run_passes(struct mmpde_problem *problem) {
    const int *errors = &problem->report->error_count;
    struct mmpde_statements statements = mmpde_parse(problem->report);
    mmpde_read_statements(problem, &statements);
    mmpde_fold_parameters(problem);
    mmpde_settle_orders(problem);
    mmpde_replace_auxiliaries(problem);
    if (!mmpde_pair_equations(problem)) {
        return false;
    }
    mmpde_complete_data(problem);
    mmpde_merge_rates(problem);
    mmpde_close_ends(problem);
    if (*errors == 0) {
        mmpde_verify_data(problem);
    }
    if (*errors > 0) {
        return false;
    }
    mmpde_find_balance(problem);
    mmpde_find_scaling(problem);
    mmpde_reduce_time_order(problem);
    mmpde_restore_rates(problem);
    mmpde_list_data(problem);
    mmpde_list_exponents(problem);
    mmpde_find_front(problem);
    mmpde_find_conservation(problem);
    mmpde_find_fluxes(problem);
    mmpde_find_guards(problem);
    mmpde_find_forms(problem);
    return *errors == 0;
}

static const char *describe_choice(const struct mmpde_problem *problem, enum mmpde_role role) {
    const struct mmpde_located_expr *formula = problem->roles[role].items;
    if (problem->roles[role].count == 0) {
        return "general";
    }
    return formula->text ? formula->text : mmpde_quote(problem->report, formula->span);
}

static void list_warnings(struct mmpde_program *program) {
    const struct mmpde_diagnostics *report = &program->report;
    for (int i = 0; i < report->diagnostics.count; i++) {
        const struct mmpde_diagnostic *warning = &report->diagnostics.items[i];
        MMPDE_APPEND(&program->arena, program->warnings,
                     mmpde_format(&program->arena, "%s: %s",
                                  mmpde_diagnostics_place(report, warning), warning->message));
    }
}

static void gather_facts(struct mmpde_program *program) {
    struct mmpde_arena *arena = &program->arena;
    const struct mmpde_problem *problem = &program->problem;
    struct mmpde_exponent *exponents =
        MMPDE_NEW(arena, struct mmpde_exponent, problem->scaling.count);
    for (int i = 0; i < problem->scaling.count; i++) {
        const struct mmpde_scaling_law *law = &problem->scaling.items[i];
        exponents[i] = (struct mmpde_exponent){law->name, law->power->value,
                                               mmpde_print(problem->graph, law->power)};
    }
    struct mmpde_parameter_value *parameters =
        MMPDE_NEW(arena, struct mmpde_parameter_value, problem->parameters.count);
    for (int i = 0; i < problem->parameters.count; i++) {
        const struct mmpde_constant *parameter = &problem->parameters.items[i];
        parameters[parameter->symbol->index] =
            (struct mmpde_parameter_value){parameter->name, parameter->symbol->value};
    }
    program->facts =
        (struct mmpde_program_facts){.ok = true,
                                     .warning_count = program->warnings.count,
                                     .warnings = program->warnings.items,
                                     .exponent_count = problem->scaling.count,
                                     .exponents = exponents,
                                     .scaling_declared = problem->declared.count > 0,
                                     .monitor = describe_choice(problem, MMPDE_ROLE_MONITOR),
                                     .sundman = describe_choice(problem, MMPDE_ROLE_SUNDMAN),
                                     .monitor_choice = problem->monitor_choice,
                                     .sundman_choice = problem->sundman_choice,
                                     .method = mmpde_problem_method(problem),
                                     .note_count = problem->notes.count,
                                     .notes = problem->notes.items,
                                     .parameter_count = problem->parameters.count,
                                     .parameters = parameters,
                                     .table_count = problem->tables.count,
                                     .tables = problem->tables.items,
                                     .source = program->report.source.text};
}

static void translate(struct mmpde_program *program) {
    mmpde_graph_init(&program->graph, &program->arena);
    if (read_source(program) && run_passes(&program->problem)) {
        list_warnings(program);
        program->c_text = mmpde_emit(&program->problem, &program->warnings);
        gather_facts(program);
    }
}

static void load(struct mmpde_program *program) {
    mmpde_jit_load(&program->jit, program->c_text);
    if (!program->jit.model) {
        mmpde_error(&program->report, nowhere, "the generated C could not be loaded: %s",
                    program->jit.failure);
    }
}

static void report_limit(struct mmpde_program *program) {
    struct mmpde_diagnostics *report = &program->report;
    if (program->arena.reason == MMPDE_ESCAPE_DEPTH) {
        mmpde_error(
            report, report->focus,
            "the expression is nested more than %d deep, counting its names and derivatives",
            MMPDE_MAX_DEPTH);
    } else {
        mmpde_error(report, report->focus,
                    "the problem is too large once its names and derivatives are expanded; the "
                    "limits are %d operations and 256 MiB",
                    MMPDE_MAX_NODES);
    }
}

static bool attempt(struct mmpde_program *program, void (*step)(struct mmpde_program *)) {
    program->arena.spent = 0;
    if (setjmp(program->arena.escape) != 0) {
        return false;
    }
    step(program);
    return true;
}

/* Returns false where memory ran out. */
static bool run(struct mmpde_program *program, void (*step)(struct mmpde_program *)) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        return false;
    }
    locale_t callers = uselocale(plain);
    bool done = attempt(program, step) ||
                (program->arena.reason != MMPDE_ESCAPE_MEMORY && attempt(program, report_limit));
    uselocale(callers);
    freelocale(plain);
    program->facts.bad_override = program->problem.bad_override;
    program->facts.diagnostic_count = program->report.diagnostics.count;
    program->facts.diagnostics = program->report.diagnostics.items;
    return done;
}

static struct mmpde_program *compile(const char *path, const char *bytes, size_t size,
                                     const struct mmpde_compile_options *options) {
    struct mmpde_program *program = calloc(1, sizeof *program);
    if (!program) {
        return NULL;
    }
    program->path = path;
    program->bytes = bytes;
    program->size = size;
    program->report.arena = &program->arena;
    program->problem = (struct mmpde_problem){
        .arena = &program->arena, .report = &program->report, .graph = &program->graph};
    if (options) {
        program->problem.options = *options;
    }
    if (!run(program, translate)) {
        mmpde_program_free(program);
        return NULL;
    }
    return program;
}

struct mmpde_program *mmpde_compile_file(const char *path,
                                         const struct mmpde_compile_options *options) {
    return compile(path, NULL, 0, options);
}

struct mmpde_program *mmpde_compile_text(const char *path, const char *bytes, size_t size,
                                         const struct mmpde_compile_options *options) {
    return compile(path, bytes ? bytes : "", size, options);
}

const struct mmpde_program_facts *mmpde_program_facts(const struct mmpde_program *program) {
    return &program->facts;
}

void mmpde_program_report(const struct mmpde_program *program, FILE *stream) {
    for (int i = 0; i < program->facts.diagnostic_count; i++) {
        fputs(program->facts.diagnostics[i].text, stream);
    }
}

const char *mmpde_program_c(struct mmpde_program *program) {
    return program->facts.ok ? program->c_text : NULL;
}

const struct mmpde_model *mmpde_program_load(struct mmpde_program *program) {
    if (program->facts.ok && !program->jit.state) {
        run(program, load);
    }
    return program->jit.model;
}

void mmpde_program_free(struct mmpde_program *program) {
    if (program) {
        mmpde_jit_release(&program->jit);
        mmpde_pool_release(&program->arena.pool);
        free(program);
    }
}
