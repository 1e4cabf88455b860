/* See compiling.h. */
#include "compiling.h"

#include <math.h>
#include <string.h>

struct compiled load_problem(struct mmpde_program *program) {
    struct compiled compiled = {
        program, mmpde_program_facts(program), mmpde_program_load(program), {0}};
    if (!compiled.model) {
        mmpde_program_report(program, stderr);
        fail();
        return compiled;
    }
    assert_true(compiled.model->constant_count <= MOST_VALUES);
    compiled.model->prepare(compiled.constants, NULL);
    return compiled;
}

struct compiled compile_problem(const char *text, bool fold) {
    const struct mmpde_compile_options options = {.fold_parameters = fold};
    return load_problem(mmpde_compile_text("test.mm", text, strlen(text), &options));
}

void bind_point(const struct mmpde_function *function, const struct point *point, double *inputs) {
    for (int i = 0; i < function->input_count; i++) {
        const struct mmpde_input *input = &function->inputs[i];
        if (input->kind == MMPDE_INPUT_FIELD) {
            inputs[i] = input->dt ? point->u_t : point->u[input->dx + input->dy];
        } else {
            inputs[i] = input->kind == MMPDE_INPUT_T ? point->t : point->x;
        }
    }
}

void call_kernel(const struct compiled *compiled, mmpde_kernel *kernel, const double *inputs,
                 double *outputs) {
    const double *in[MOST_VALUES];
    double *out[MOST_VALUES];
    for (int i = 0; i < MOST_VALUES; i++) {
        in[i] = inputs + i;
        out[i] = outputs + i;
    }
    if (kernel) {
        kernel(1, compiled->constants, in, out);
    }
}

double value_at(const struct compiled *compiled, const struct mmpde_function *function,
                const struct point *point) {
    double inputs[MOST_VALUES] = {0};
    double outputs[MOST_VALUES] = {NAN};
    bind_point(function, point, inputs);
    call_kernel(compiled, function->value, inputs, outputs);
    return outputs[0];
}

void append(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + strlen(text), size - strlen(text), format, arguments);
    va_end(arguments);
}

void append_scaling(char *text, size_t size, const struct mmpde_program_facts *facts) {
    for (int k = 0; k < facts->exponent_count; k++) {
        append(text, size, "%s ~ %s, ", facts->exponents[k].quantity, facts->exponents[k].formula);
    }
    append(text, size, "%s", facts->monitor);
}

void expect_close(double value, double expected, double tolerance, const char *what) {
    if (!(fabs(value - expected) <= tolerance)) {
        fail_msg("%s: %.17g, expected %.17g", what, value, expected);
    }
}
