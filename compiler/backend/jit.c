/* Compiles a model in memory with libtcc. It is given no headers and no libraries, only the
 * addresses of the functions of libm that kernels may call. */
#include "backend/emit.h"

#include <libtcc.h>
#include <stdio.h>
#include <string.h>

static void remember(void *context, const char *message) {
    struct mmpde_jit *jit = context;
    if (!jit->failure[0]) {
        snprintf(jit->failure, sizeof jit->failure, "%s", message);
    }
}

static void add_functions(TCCState *state) {
    for (int i = 0; i < MMPDE_BUILTIN_COUNT; i++) {
        const struct mmpde_builtin_info *builtin = &mmpde_builtins[i];
        const void *address = NULL;
        memcpy((void *)&address,
               builtin->unary ? (const void *)&builtin->unary : (const void *)&builtin->binary,
               sizeof address);
        if (address) {
            tcc_add_symbol(state, builtin->c_name, address);
        }
    }
}

void mmpde_jit_load(struct mmpde_jit *jit, const char *c_text) {
    jit->state = tcc_new();
    if (!jit->state) {
        remember(jit, "out of memory");
        return;
    }
    tcc_set_error_func(jit->state, jit, remember);
    tcc_set_options(jit->state, "-nostdinc -nostdlib -w");
    tcc_set_output_type(jit->state, TCC_OUTPUT_MEMORY);
    if (tcc_compile_string(jit->state, c_text) != 0) {
        return;
    }
    add_functions(jit->state);
#ifdef TCC_RELOCATE_AUTO
    int status =
        tcc_relocate(jit->state, TCC_RELOCATE_AUTO); /* NOLINT(performance-no-int-to-ptr) */
#else
    int status = tcc_relocate(jit->state);
#endif
    if (status >= 0) {
        jit->model = tcc_get_symbol(jit->state, "mmpde_model");
    }
}

void mmpde_jit_release(struct mmpde_jit *jit) {
    if (jit->state) {
        tcc_delete(jit->state);
    }
    *jit = (struct mmpde_jit){0};
}
