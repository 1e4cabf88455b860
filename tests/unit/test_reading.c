/* Reading what people write and save: wrong programs, encodings, limits and tables. In tests/wrong,
 * the lines that start with "#> " are the file's messages. */
#include "algebra/spline.h"
#include "compiling.h"
#include "syntax/table.h"

#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static int open_arena(void **state) {
    *state = calloc(1, sizeof(struct mmpde_arena));
    return *state == NULL;
}

static int close_arena(void **state) {
    mmpde_pool_release(&((struct mmpde_arena *)*state)->pool);
    free(*state);
    return 0;
}

static void wrong_programs_get_their_messages(void **state) {
    glob_t files;
    assert_int_equal(glob("tests/wrong/*.mm", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        struct mmpde_builder file = {.arena = *state};
        struct mmpde_builder messages = {.arena = *state};
        assert_int_equal(mmpde_read_file(path, MMPDE_MAX_SOURCE_SIZE, &file), 0);
        struct mmpde_program *program = mmpde_compile_file(path, NULL);
        const struct mmpde_program_facts *facts = mmpde_program_facts(program);
        for (int k = 0; k < facts->diagnostic_count; k++) {
            const char *text = facts->diagnostics[k].text + strlen(path);
            text += strspn(text, ": ");
            mmpde_builder_add(&messages, "#> %.*s\n", (int)strcspn(text, "\n"), text);
        }
        assert_string_equal(mmpde_builder_string(&messages), strstr(file.data, "#> "));
        mmpde_program_free(program);
    }
    globfree(&files);
}

static void the_caret_stands_under_the_place(void **state) {
    (void)state;
    const char text[] = "scalar θ\ninitial θ = 1\node\tθ_t = −θ × y";
    struct mmpde_program *program = mmpde_compile_text("a.mm", text, strlen(text), NULL);
    const struct mmpde_diagnostic *diagnostic = mmpde_program_facts(program)->diagnostics;
    assert_string_equal(strchr(diagnostic->text, '\n'),
                        "\n    ode\tθ_t = −θ × y\n       \t           ^\n");
    assert_int_equal(diagnostic->column, 16);
    mmpde_program_free(program);
}

static void expect_rate(const char *bytes, size_t size) {
    struct compiled compiled = load_problem(mmpde_compile_text("a.mm", bytes, size, NULL));
    expect_close(value_at(&compiled, &compiled.model->equations, &(struct point){.u = {3}}), -18, 0,
                 "rate");
    assert_int_equal(compiled.model->equations.origins->line, 4);
    mmpde_program_free(compiled.program);
}

static void encodings_change_nothing(void **state) {
    (void)state;
    const char latin[] = "domain x in [0, 1] periodic\r\nfield u # caf\xE9\rinitial u = 1\npde u_t "
                         "= 2\xD7\n\n\xA0u\xB2";
    const char marked[] = "\xEF\xBB\xBF" CIRCLE "pde u_t = (2 # twice\r\n *u^2)\r\n";
    expect_rate(latin, strlen(latin));
    expect_rate(marked, strlen(marked));
    for (size_t form = 0; form < 4; form++) {
        char wide[2 * sizeof latin] = {0};
        const size_t big = form % 2;
        wide[big] = (char)0xFF;
        wide[1 - big] = (char)0xFE;
        for (size_t i = 0; latin[i]; i++) {
            wide[2 + 2 * i + big] = latin[i];
        }
        expect_rate(wide + form / 2 * 2, sizeof wide - form / 2 * 2);
    }
}

static struct mmpde_program *compile_repeated(struct mmpde_arena *arena, const char *head,
                                              const char *format, int count, const char *tail) {
    struct mmpde_builder text = {.arena = arena};
    mmpde_builder_add(&text, CIRCLE "%s", head);
    for (int i = 0; i < count; i++) {
        mmpde_builder_add(&text, format, i + 1, i, i, i);
    }
    mmpde_builder_add(&text, "%s", tail);
    return mmpde_compile_text("a.mm", text.data, (size_t)text.size, NULL);
}

static void limits_are_refused_by_name(void **state) {
    const struct {
        const char *head, *format;
        int count;
        const char *tail, *message;
    } cases[] = {
        {"pde u_t = ", "(", 300, "u", "nested more than 200"},
        {"pde u_t = ", "-", 5000, "u", "nested more than 1000"},
        {"pde u_t = a2000\nlet a0 = u\n", "let a%d = sin(a%d)\n", 2000, "",
         "nested more than 1000"},
        {"let a0 = u\n", "let a%d = sin(a%d)*cos(a%d)*exp(a%d)\n", 200, "pde u_t = a200_xxxx",
         "too large"},
        {"", "# %d, a long comment\n", 60000, "", "larger than the limit"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        struct mmpde_program *program =
            compile_repeated(*state, cases[i].head, cases[i].format, cases[i].count, cases[i].tail);
        const struct mmpde_program_facts *facts = mmpde_program_facts(program);
        assert_false(facts->ok);
        assert_non_null(strstr(facts->diagnostics->message, cases[i].message));
        mmpde_program_free(program);
    }
}

static void long_sums_are_not_deep(void **state) {
    struct compiled compiled =
        load_problem(compile_repeated(*state, "pde u_t = 0", " - abs(u - %d)", 2000, ""));
    expect_close(value_at(&compiled, &compiled.model->equations, &(struct point){0}), 2001000, 0,
                 "sum");
    mmpde_program_free(compiled.program);
}

static void overrides_are_checked(void **state) {
    (void)state;
    const char text[] = CIRCLE "param rate = 1, twice = 2*rate\npde u_t = twice*u";
    struct mmpde_override override = {"rate", 4};
    const struct mmpde_compile_options options = {.overrides = &override, .override_count = 1};
    struct mmpde_program *program = mmpde_compile_text("a.mm", text, strlen(text), &options);
    expect_close(mmpde_program_facts(program)->parameters[1].value, 8, 0, "twice");
    mmpde_program_free(program);
    override.name = "rat";
    program = mmpde_compile_text("a.mm", text, strlen(text), &options);
    assert_true(mmpde_program_facts(program)->bad_override);
    assert_string_equal(mmpde_program_facts(program)->diagnostics->message,
                        "there is no parameter 'rat'; did you mean 'rate'?");
    mmpde_program_free(program);
}

static void tables_are_read_as_people_save_them(void **state) {
    const char *const forms[] = {
        "0,1\n0.5,-2.25\n1,3",
        "\xEF\xBB\xBFRun 7, 2 mm\r\n\r\nx,u\r\n0, 1,\r\n,,\r\n\"0.5\",\"-2.25\"\r\n1,3\r\n",
        "2024\nx;u\n1;3\n0,5;-2,25\n0;1\n",
        "# x u\n  0   1\n 5d-1\t−2.25 # dip\n\n1 +3\n",
        "x\tu\n0\t1\n0,5\t-2,25\n1\t3\n",
        "u,x\n1,0\n-2.25,0.5\n3,1\n",
        "0 1\n0,5 -2,25\n1 3\n",
        "\"0\",\"1\"\n\"0,5\",\"-2,25\"\n\"1\",\"3\"\n",
    };
    for (int i = 0; i < COUNT(forms); i++) {
        struct mmpde_columns table =
            mmpde_parse_table(*state, forms[i], (int)strlen(forms[i]), "x");
        assert_int_equal(table.count, 3);
        assert_memory_equal(table.x, ((double[]){0, 0.5, 1}), 3 * sizeof(double));
        assert_memory_equal(table.y, ((double[]){1, -2.25, 3}), 3 * sizeof(double));
    }
    const char *const faults[] = {"0,1\n1,2,3\n2,4",     "0,1\n1,NaN\n2,4", "0,1\n1,\n2,4",
                                  "0,1\n0,2\n2,4",       "0;1\n1;1,234\n",  "0;1.5\n1;2,5\n",
                                  "x,u\n0,n/a\n1,1\n2,4"};
    for (int i = 0; i < COUNT(faults); i++) {
        struct mmpde_columns table =
            mmpde_parse_table(*state, faults[i], (int)strlen(faults[i]), "x");
        assert_non_null(table.mistake);
        assert_int_equal(table.line, 2);
    }
}

static double spline_error(struct mmpde_arena *arena, int count) {
    double x[64];
    double y[64];
    for (int i = 0; i < count; i++) {
        x[i] = pow((double)i / (count - 1), 1.2);
        y[i] = sin(3 * x[i]);
    }
    const struct mmpde_table_spline *spline = mmpde_table_spline(arena, x, y, count);
    double error = 0;
    for (int i = 0; i <= 1000; i++) {
        error = fmax(error,
                     fabs(mmpde_table_spline_value(spline, 0, i / 1000.0) - sin(3 * i / 1000.0)));
    }
    return error;
}

static void splines_are_of_fourth_order_and_keep_their_sign(void **state) {
    assert_true(spline_error(*state, 21) > 14 * spline_error(*state, 41));
    const struct mmpde_table_spline *spike = mmpde_table_spline(
        *state, (double[]){0, 1, 2, 3, 4, 5, 6}, (double[]){0, 0.01, 0, 9, 0.1, 0, 0}, 7);
    for (int i = 0; i <= 600; i++) {
        assert_true(mmpde_table_spline_value(spike, 0, i / 100.0) > -1e-15);
    }
    assert_true(isnan(mmpde_table_spline_value(spike, 0, 6.1)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_programs_get_their_messages),
        cmocka_unit_test(the_caret_stands_under_the_place),
        cmocka_unit_test(encodings_change_nothing),
        cmocka_unit_test(limits_are_refused_by_name),
        cmocka_unit_test(long_sums_are_not_deep),
        cmocka_unit_test(overrides_are_checked),
        cmocka_unit_test(tables_are_read_as_people_save_them),
        cmocka_unit_test(splines_are_of_fourth_order_and_keep_their_sign),
    };
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
