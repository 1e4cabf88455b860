/* What the compiler makes of a problem: pairing, conditions and closures, fluxes, guards, scaling.
 */
#include "compiling.h"

#include <math.h>
#include <string.h>

#define TWO_FIELDS "domain x in [0, 1]\nfield u, v\ninitial u = 0\n"
#define BALL "domain r in [0, 1] radial 3\nfield u\ninitial u = 0\n"
#define AT_REST UNIT_INTERVAL "initial u = 0\ninitial u_t = 0\n"

/* Each end as its count of conditions, then a letter for each closure: "1b 2". */
static void ends_get_their_rows(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {TWO_FIELDS "initial v = 0\npde v_t = -v\npde u_t = u_xx + v_xx\nleft u = 0\nright u = 0",
         "1b 1b"},
        {TWO_FIELDS
         "pde v = u^3 - u_xx\npde u_t = v_xx\nleft u = 0, u_x = 0\nright u_x = 0, v_x = 0",
         "2b 2b"},
        {TWO_FIELDS "initial v = 0\npde u_t = v_x\npde v_t = u_x\nleft u = 0\nright v = 0",
         "1b 1a"},
        {TWO_FIELDS
         "initial v = 0\npde u_t = v - u_xxx\npde v_t = u\nleft u = 0\nright u = 0, u_x = 0",
         "1b 2b"},
        {TWO_FIELDS "pde u_t = u_xx + v\npde v_x = u\nleft u = 0, v = 0\nright u = 0", "2 1b"},
        {TWO_FIELDS "pde v = -u_xx\npde u_t = v_xx\nleft u = 0, v = 0\nright u_x = 0, v_x = 0",
         "2 2"},
        {UNIT_INTERVAL "pde u_t + u_x = 0\nleft u = 0\ninitial u = 0", "1 0a"},
        {BALL "pde u_t = -lap(lap(u))\nright u = 0, u_r = 0", "2 2"},
        {BALL "pde u_t = lap(u)\nleft u = 0\nright u = 0", "1 1"},
        {AT_REST "pde u_tt = u_xx\nleft u_x = t^3\nright u_t + u_x = 0", "2 1a"},
        {AT_REST "pde u_tt = -u_xxxx\nleft u = 0, u_x = 0\nright u_xx = 0, u_xxx = 0", "3 2b"},
        {AT_REST "pde u_tt = -u", "0ba 0ba"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        struct compiled compiled = compile_problem(cases[i][0], true);
        char rows[32] = "";
        for (int side = 0; side < 2; side++) {
            const struct mmpde_end *end = &compiled.model->ends[side];
            append(rows, sizeof rows, "%s%d", side ? " " : "", end->conditions.output_count);
            for (int k = 0; k < end->closure_count; k++) {
                append(rows, sizeof rows, "%c", 'a' + end->closures[k]);
            }
        }
        assert_string_equal(rows, cases[i][1]);
        mmpde_program_free(compiled.program);
    }
}

static void a_rate_takes_the_derivative_of_its_condition(void **state) {
    (void)state;
    struct compiled compiled =
        compile_problem(UNIT_INTERVAL "time to 1\npde u_tt = u_xx\nleft u = sin(t)\n"
                                      "right u = sin(t + 1)\nexact u = sin(t + x)",
                        true);
    const struct mmpde_model *model = compiled.model;
    const struct point point = {.x = 0.25, .t = 0.5, .u = {2}};
    double inputs[MOST_VALUES] = {0};
    double outputs[MOST_VALUES] = {0};
    assert_true(model->field_count == 2 && model->fields[1].hidden && model->warning_count == 0);
    bind_point(&model->ends[MMPDE_LEFT].conditions, &point, inputs);
    call_kernel(&compiled, model->ends[MMPDE_LEFT].conditions.value, inputs, outputs);
    expect_close(outputs[1], 2 - cos(0.5), 1e-15, "u_t at the left");
    bind_point(&model->initial_fields, &point, inputs);
    call_kernel(&compiled, model->initial_fields.value, inputs, outputs);
    expect_close(outputs[1], cos(0.75), 1e-15, "initial u_t");
    mmpde_program_free(compiled.program);
}

static void the_flux_is_found_in_any_spelling(void **state) {
    (void)state;
    const double u = 0.7;
    const double slope = 0.3;
    const struct point point = {.x = 0.4, .u = {u, slope, 0.2, 0.1, 0.5}};
    const struct {
        const char *equation;
        double flux, source;
    } cases[] = {
        {"u_t + u*u_x = u", u * u / 2, u},
        {"2*u_t = 2*u*u_xx + 2*u_x^2", -u * slope, 0},
        {"0 = 3*((u^m)_xx - u_t)", -pow(u, -2.0 / 3) * slope / 3, 0},
        {"u_t = u^m*u_xx + m*u^(m - 1)*u_x^2 + 1", -cbrt(u) * slope, 1},
        {"u_t + u^3*u_xxxx + 3*u^2*u_x*u_xxx = 0", u * u * u * 0.1, 0},
        {"u_t + exp(u)*u_x + u_x/u + (x*u)_x = 0", exp(u) + log(u) + 0.4 * u, 0},
    };
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        char text[256] = CIRCLE "param m = 1/3\npde ";
        append(text, sizeof text, "%s", cases[i / 2].equation);
        struct compiled compiled = compile_problem(text, i % 2);
        const struct mmpde_balance *balance = &compiled.model->balance;
        expect_close(value_at(&compiled, &balance->flux, &point), cases[i / 2].flux, 1e-15, text);
        expect_close(value_at(&compiled, &balance->source, &point), cases[i / 2].source, 1e-15,
                     text);
        mmpde_program_free(compiled.program);
    }
}

static void guards_name_what_may_go_wrong(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"u_xx + 1/(3 - u)^2 + u^2/(1 + u^2)", "pole 3 - u, "},
        {"-((u^3 + u^2)*u_xxx)_x", "degenerate u, "},
        {"u_xx + u^1.5 + exp(2*u) + sqrt(1 + u_x^2)", "root u, exponent 2*u, "},
        {"((9 - u^2)*u_x)_x", "degenerate 9 - u^2, "},
        {"u_xx + if(u > 1, log(u), 0)", ""},
    };
    const char *const kinds[] = {"pole", "root", "degenerate", "exponent"};
    for (int i = 0; i < COUNT(cases); i++) {
        char text[256] = CIRCLE "pde u_t = ";
        char guards[128] = "";
        append(text, sizeof text, "%s", cases[i][0]);
        struct compiled compiled = compile_problem(text, true);
        const struct mmpde_model *model = compiled.model;
        for (int k = 0; k < model->guards.output_count; k++) {
            append(guards, sizeof guards, "%s %s, ", kinds[model->guard_kinds[k]],
                   model->guards.origins[k].text);
        }
        assert_string_equal(guards, cases[i][1]);
        mmpde_program_free(compiled.program);
    }
}

static void reductions_know_their_ends_and_their_use(void **state) {
    (void)state;
    struct compiled compiled = compile_problem(
        "scalar s\ndomain x in [0, s]\nfield u\npde u_t = u_xx\n" PINNED "initial s = 1\n"
        "ode s_t = -at(u_x, s)\ntrack ratio = max(u - at(u, 0))",
        true);
    const struct mmpde_reduction *reductions = compiled.model->reductions;
    assert_int_equal(compiled.model->reduction_count, 3);
    assert_true(reductions[0].kind == MMPDE_REDUCTION_AT_RIGHT && reductions[0].coupled);
    assert_true(reductions[1].kind == MMPDE_REDUCTION_AT_LEFT && !reductions[1].coupled);
    assert_true(reductions[2].kind == MMPDE_REDUCTION_MAX);
    mmpde_program_free(compiled.program);
}

static void scalings_come_from_the_dominant_balance(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {CIRCLE "param p = 3\npde u_t = u_xx + u^p - u + 1",
         "x ~ 1/2, u ~ -1/(p - 1), abs(u)^(p - 1)"},
        {CIRCLE "pde u_t = u_xx + (1 + u)^2", "x ~ 1/2, u ~ -1, abs(u)"},
        {CIRCLE "param k = 2\npde u_t = u_xx + exp(k*u) - u", "x ~ 1/2, exp(u) ~ -1/k, exp(k*u)"},
        {CIRCLE "pde u_t = u_xx - 1/(1 + u)^2", "x ~ 1/2, u + 1 ~ 1/3, 1/abs(u + 1)^3"},
        {CIRCLE "pde u_t = u_xx/(1 + u_x^2) - 1/u", "x ~ 1/2, u ~ 1/2, 1/u^2"},
        {CIRCLE "pde u_t = -(u^3*u_xxx + u_x/u)_x", "x ~ 2/5, u ~ 1/5, 1/abs(u)^5"},
        {CIRCLE "initial u_t = 0\npde u_tt + u_t = u_xx + u^2", "x ~ 1, u ~ -2, sqrt(abs(u))"},
        {CIRCLE "pde u_t = -u_xxxx + u^3", "x ~ 1/4, u ~ -1/2, u^2"},
        {UNIT_INTERVAL PINNED "pde x^2*u_t = u_xx + u^3", "x ~ 1/4, u ~ -1/4, u^4"},
        {UNIT_INTERVAL "pde u_t = u_xx\nleft u_x = 0\nright u_x = u^2\ninitial u = 0",
         "x ~ 1/2, u ~ -1/2, u^2"},
        {CIRCLE "field v\ninitial v = 1\npde u_t = u_xx + v^3\npde v_t = v_xx + u^2",
         "x ~ 1/2, u ~ -4/5, v ~ -3/5, abs(u)^(5/4) + abs(v)^(5/3)"},
        {CIRCLE "pde u_t = u_xx + u^3\nscaling u_x ~ -1",
         "u_x ~ -1, x ~ 1/2, u ~ -1/2, u^2 + abs(u_x)"},
        {CIRCLE "param m = 2\npde u_t = (u^m*u_x)_x", "x ~ 1/(m + 2), u ~ -1/(m + 2), general"},
        {UNIT_INTERVAL "left u = 0\nright u = 0\ninitial u = sin(pi*x)^(1/4)\npde u_t = u_xx",
         "x ~ 1/2, u ~ -1/2, general"},
        {CIRCLE "pde u_t = u_xx - u^3", "x ~ 1/2, u ~ -1/2, general"},
        {CIRCLE "pde u_t = u_xx + u*(1 - u)", "general"},
        {CIRCLE "pde u_t = u_xx - u/(1 + u)", "general"},
        {CIRCLE "pde u_t = (u^3 - u - u_xx)_xx", "general"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        struct compiled compiled = compile_problem(cases[i][0], i % 2);
        const struct mmpde_program_facts *facts = compiled.facts;
        char found[256] = "";
        append_scaling(found, sizeof found, facts);
        assert_string_equal(found, cases[i][1]);
        assert_int_equal(facts->warning_count, 0);
        mmpde_program_free(compiled.program);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ends_get_their_rows),
        cmocka_unit_test(a_rate_takes_the_derivative_of_its_condition),
        cmocka_unit_test(the_flux_is_found_in_any_spelling),
        cmocka_unit_test(guards_name_what_may_go_wrong),
        cmocka_unit_test(reductions_know_their_ends_and_their_use),
        cmocka_unit_test(scalings_come_from_the_dominant_balance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
