/* Any bytes give either a model that libtcc accepts, or an error. Tables are read only from the
 * seeds of the table reader. */
#include "compile.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const struct mmpde_compile_options options = {.fold_parameters = size % 2,
                                                  .table_folder = "tests/fuzz/table"};
    struct mmpde_program *program =
        mmpde_compile_text("fuzz.mm", (const char *)data, size, &options);
    if (!program) {
        return 0;
    }
    const struct mmpde_program_facts *facts = mmpde_program_facts(program);
    if (facts->ok ? !mmpde_program_load(program) : facts->diagnostic_count == 0) {
        mmpde_program_report(program, stderr);
        abort();
    }
    mmpde_program_free(program);
    return 0;
}
