/* What the compiler's tests share: compiling a text, and calling a function at one point. */
#ifndef MMPDE_TESTS_COMPILING_H
#define MMPDE_TESTS_COMPILING_H

#include "compile.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { MOST_VALUES = 256 };

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define UNIT_INTERVAL "domain x in [0, 1]\nfield u\n"
#define CIRCLE "domain x in [0, 1] periodic\nfield u\ninitial u = 2\n"
#define PINNED "left u = 0\nright u = 0\ninitial u = sin(pi*x)\n"

struct compiled {
    struct mmpde_program *program;
    const struct mmpde_program_facts *facts;
    const struct mmpde_model *model;
    double constants[MOST_VALUES];
};

/* Both fail the test where the problem does not compile and load. */
struct compiled compile_problem(const char *text, bool fold);
struct compiled load_problem(struct mmpde_program *program);

/* The value of each input, by its kind and its derivative. */
struct point {
    double x, t;
    double u[MMPDE_MAX_ORDER + 1], u_t; /* of every field */
};

void bind_point(const struct mmpde_function *function, const struct point *point, double *inputs);
void call_kernel(const struct compiled *compiled, mmpde_kernel *kernel, const double *inputs,
                 double *outputs);
/* The function's first output. */
double value_at(const struct compiled *compiled, const struct mmpde_function *function,
                const struct point *point);
/* Adds to a string that has room for `size` bytes. */
void append(char *text, size_t size, const char *format, ...);
/* Each law as "u ~ -1, ", and then the monitor. */
void append_scaling(char *text, size_t size, const struct mmpde_program_facts *facts);
void expect_close(double value, double expected, double tolerance, const char *what);

#endif
