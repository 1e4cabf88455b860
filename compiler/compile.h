/* The compiler, from a problem's text to C and to a callable model. This is all that its callers
 * need: compile, look at the diagnostics and the facts, emit or load, free. */
#ifndef MMPDE_COMPILE_H
#define MMPDE_COMPILE_H

#include "mmpde/model.h"
#include "problem/options.h"
#include "syntax/diagnostic.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* quantity ~ (T - t)^value */
struct mmpde_exponent {
    const char *quantity; /* "x", "u", "exp(u)", "1 - u" */
    double value;
    const char *formula; /* in the parameters */
};

struct mmpde_parameter_value {
    const char *name;
    double value;
};

/* What a compilation found. Only the diagnostics are filled in where `ok` is false. */
struct mmpde_program_facts {
    bool ok;
    bool bad_override; /* an override names no parameter: the call is wrong, not the file */
    int diagnostic_count;
    const struct mmpde_diagnostic *diagnostics; /* in the order of the file */
    int warning_count;
    const char *const *warnings; /* "file:line:column: sentence", as in the model */

    int exponent_count;
    const struct mmpde_exponent *exponents;
    bool scaling_declared;
    const char *monitor, *sundman; /* a formula, or "general" */
    enum mmpde_choice monitor_choice, sundman_choice;
    const char *method; /* from `set method`, or the default for this problem */
    int note_count;
    const char *const *notes; /* remarks for `check` that are not warnings */

    int parameter_count;
    const struct mmpde_parameter_value *parameters;
    int table_count;
    const struct mmpde_table_file *tables;
    const char *source; /* the problem's text, as UTF-8 */
};

struct mmpde_program;

/* Both return NULL only where memory ran out. A file that cannot be read is a diagnostic. Tables
 * are found beside `path`. */
struct mmpde_program *mmpde_compile_file(const char *path,
                                         const struct mmpde_compile_options *options);
struct mmpde_program *mmpde_compile_text(const char *path, const char *bytes, size_t size,
                                         const struct mmpde_compile_options *options);

const struct mmpde_program_facts *mmpde_program_facts(const struct mmpde_program *program);
/* Prints the text of each diagnostic. */
void mmpde_program_report(const struct mmpde_program *program, FILE *stream);

/* One C file that needs no header and links with libm alone. It defines
 * `const struct mmpde_model mmpde_model`, or the name given by -DMMPDE_MODEL_NAME=name. It holds
 * a copy of model.h under that header's include guard. NULL unless the program is `ok`. */
const char *mmpde_program_c(struct mmpde_program *program);

/* Compiles that C in memory with libtcc, which is not safe to enter from two threads at once.
 * Returns NULL, and adds a diagnostic, where that fails. */
const struct mmpde_model *mmpde_program_load(struct mmpde_program *program);

/* Frees all of the above, the loaded model too. Takes NULL. */
void mmpde_program_free(struct mmpde_program *program);

#endif
