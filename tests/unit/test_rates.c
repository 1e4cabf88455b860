/* u_t = v, v_t = F compiles to the same model as u_tt = F, however the pair is spelt. */
#include "compiling.h"

#include <string.h>

enum { TEXT_SIZE = 1024 };

/* u_t = factor v. The fields are declared as u, v unless they are `swapped`. */
struct spelling {
    const char *equation;
    double factor;
    bool swapped;
};

static const struct spelling spellings[] = {
    {"u_t = v", 1, false},  {"v = u_t", 1, true},         {"2*u_t - 2*v = 0", 1, false},
    {"u_t = -v", -1, true}, {"rho*u_t = v", 0.25, false}, {"u_t = rho*v", 4, true},
};

/* A function's outputs where derivative n of u is 1 + n/3, and that of u_t is 2 + n/7. */
static void evaluate(const struct compiled *compiled, const struct mmpde_function *function,
                     const struct spelling *spelling, double *outputs) {
    double inputs[MOST_VALUES] = {0};
    for (int i = 0; i < function->input_count; i++) {
        const struct mmpde_input *input = &function->inputs[i];
        const bool is_rate = input->index != spelling->swapped;
        const int dt = input->dt + is_rate;
        inputs[i] = input->kind != MMPDE_INPUT_FIELD
                        ? 0.3
                        : (1 + dt + input->dx / (3.0 + 4 * dt)) / (is_rate ? spelling->factor : 1);
    }
    call_kernel(compiled, function->value, inputs, outputs);
}

static void list_values(char *text, const char *title, const struct compiled *compiled,
                        const struct mmpde_function *function, const struct spelling *spelling) {
    double outputs[MOST_VALUES] = {0};
    evaluate(compiled, function, spelling, outputs);
    append(text, TEXT_SIZE, "\n%s", title);
    for (int k = 0; k < function->output_count; k++) {
        append(text, TEXT_SIZE, " %.10g", outputs[k]);
    }
}

/* All that a method takes from a model, with u before v and in terms of u_t. */
static void describe(const char *problem, bool fold, const struct spelling *spelling, char *text) {
    struct compiled compiled = compile_problem(problem, fold);
    const struct mmpde_model *model = compiled.model;
    const int u = spelling->swapped;
    const int v = !u;
    double residuals[MOST_VALUES] = {0};
    double initial[MOST_VALUES] = {0};
    evaluate(&compiled, &model->equations, spelling, residuals);
    evaluate(&compiled, &model->initial_fields, spelling, initial);
    assert_true(model->field_count == 2 && model->forms[v].rate_of == u);
    append(text, TEXT_SIZE, "residuals %.10g %.10g, initial %.10g %.10g", residuals[u] + 0.0,
           residuals[v], initial[u], initial[v] * spelling->factor + 0.0);
    append(text, TEXT_SIZE, "\norders %d %d, types %d %d", model->fields[u].order,
           model->fields[v].order, model->forms[u].type, model->forms[v].type);
    for (int side = 0; side < 2; side++) {
        list_values(text, "conditions", &compiled, &model->ends[side].conditions, spelling);
        for (int k = 0; k < model->ends[side].closure_count; k++) {
            append(text, TEXT_SIZE, " and %s", model->ends[side].closures[k] == u ? "u" : "v");
        }
    }
    list_values(text, "guards", &compiled, &model->guards, spelling);
    list_values(text, "monitor", &compiled, &model->monitor, spelling);
    list_values(text, "fluxes", &compiled, &model->fluxes, spelling);
    mmpde_program_free(compiled.program);
}

/* Writes `pattern` with `rate` for each V, which stands for u_t. */
static void put(char *text, const char *pattern, const char *rate) {
    for (const char *c = pattern; *c; c++) {
        append(text, TEXT_SIZE, "%.*s", *c == 'V' ? (int)strlen(rate) : 1, *c == 'V' ? rate : c);
    }
}

static void a_pair_is_the_same_model_as_second_order(void **state) {
    (void)state;
    const char *const problems[] = {
        "domain x in [0, 1]\npde V_t = u_xx + u^3\nleft u = sin(t)\nright u_x = 0",
        "domain x in [0, 1]\npde V_t + V = ((9 - u^2)*u_x)_x\nleft V = u_x\nright V = 0",
        "domain x in [0, 1]\npde V_t = u_xx + V_xx + 1/(3 - u)\nleft u = 0\nright u_x + V_x = 0",
        "domain x in [0, 1]\npde V_t = -u_xxxx\nleft u = 0, u_x = 0\nright u_xx = 0, u_xxx = 0",
        "domain r in [0, 1] radial 3\npde V_t = lap(u) + exp(u)\nright u = 0",
        "domain x in [0, 1 + t/2]\npde V_t = u_xx\nleft u = 0\nright u = t^2",
        "domain x in [0, 1] periodic\npde V_t = u_xx + u^2*sqrt(V)",
    };
    for (int i = 0; i < 2 * COUNT(problems); i++) {
        char second[TEXT_SIZE] = "field u\ninitial u = 0, u_t = 2\n";
        char wanted[TEXT_SIZE] = "";
        put(second, problems[i / 2], "(u_t)");
        describe(second, i % 2, &spellings[0], wanted);
        for (const struct spelling *s = spellings; s < spellings + COUNT(spellings); s++) {
            char system[TEXT_SIZE] = "";
            char found[TEXT_SIZE] = "";
            char rate[32] = "";
            append(rate, sizeof rate, "(%g*v)", s->factor);
            append(system, TEXT_SIZE, "param rho = 4\nfield %s\ninitial u = 0, v = 2/%g\n",
                   s->swapped ? "v, u" : "u, v", s->factor);
            put(system, problems[i / 2], rate);
            append(system, TEXT_SIZE, "\npde %s", s->equation);
            describe(system, i % 2, s, found);
            if (strcmp(found, wanted) != 0) {
                fail_msg("%s\ngives\n%s\nand not\n%s", system, found, wanted);
            }
        }
    }
}

#define STRING                                                                                     \
    "domain x in [0, 1]\nfield u, v\ninitial u = 0, v = 1\npde v_t = u_xx\nright u_x = 0\n"

static bool compiles(const char *text) {
    struct mmpde_program *program = mmpde_compile_text("test.mm", text, strlen(text), NULL);
    const bool ok = mmpde_program_facts(program)->ok;
    mmpde_program_free(program);
    return ok;
}

static void a_condition_may_be_given_with_its_rate(void **state) {
    (void)state;
    assert_true(compiles(STRING "pde u_t = v\nleft u = sin(t), v = cos(t)"));
    assert_true(compiles(STRING "pde u_t = (1 + x)*v\nleft 2*v = 0, u = 0"));
    assert_false(compiles(STRING "pde u_t = v\nleft u = sin(t), v = 1"));
    assert_false(compiles(STRING "pde u_t = v\nleft u = 0, v_x = 0"));
}

/* Each unknown's name, with a * if it is hidden, and for a field "=j" if it is the rate of j. Then
 * the scaling, which is that of u_tt = u^3: u ~ 1/(T - t). */
static void rates_keep_their_names_and_places(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"scalar v, u\node u_t = v, v_t = u^3\ninitial u = 1, v = 0",
         "v u; u ~ -1, v ~ -2, general"},
        {"domain x in [0, 1] periodic\nfield complex v, u\npde u_t = i*v\n"
         "pde i*v_t = u_xx + abs(u)^2*u\ninitial u = 1, v = 0",
         "v=3 v=2 u u; x ~ 1, u ~ -1, v ~ -2, abs(u)"},
        {"domain x in [0, 1] periodic\nfield w, v, u\nscalar a, b, s\n"
         "pde w_tt = w_xx + w^3, u_t = v, v_t = u_xx + u^3\node s_tt = s^3, b_t = a, a_t = b^3\n"
         "initial w = 1, w_t = 0, u = 1, v = 0, s = 1, s_t = 0, a = 0, b = 1",
         "w v=2 u w_t*=0 a b s s_t*; x ~ 1, w ~ -1, u ~ -1, b ~ -1, s ~ -1, v ~ -2, a ~ -2, "
         "abs(w) + abs(u)"},
        /* Here v only sums u up. */
        {CIRCLE "field v\ninitial v = 0\npde v_t = u, u_t = u_xx - v", "u v; general"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        struct compiled compiled = compile_problem(cases[i][0], true);
        const struct mmpde_model *model = compiled.model;
        char found[TEXT_SIZE] = "";
        for (int k = 0; k < model->field_count + model->scalar_count; k++) {
            const bool is_field = k < model->field_count;
            const struct mmpde_unknown *unknown =
                is_field ? &model->fields[k] : &model->scalars[k - model->field_count];
            append(found, TEXT_SIZE, "%s%s%s", k ? " " : "", unknown->name,
                   unknown->hidden ? "*" : "");
            if (is_field && model->forms[k].rate_of >= 0) {
                append(found, TEXT_SIZE, "=%d", model->forms[k].rate_of);
            }
        }
        append(found, TEXT_SIZE, "; ");
        append_scaling(found, TEXT_SIZE, compiled.facts);
        assert_string_equal(found, cases[i][1]);
        mmpde_program_free(compiled.program);
    }
}

static void an_exact_rate_is_checked(void **state) {
    (void)state;
    for (int wrong = 0; wrong < 2; wrong++) {
        char text[TEXT_SIZE] = "";
        append(text, TEXT_SIZE, STRING "pde u_t = v\nleft u = t\nexact u = t, v = %d", 1 + wrong);
        struct compiled compiled = compile_problem(text, true);
        assert_int_equal(compiled.model->warning_count, wrong);
        mmpde_program_free(compiled.program);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pair_is_the_same_model_as_second_order),
        cmocka_unit_test(a_condition_may_be_given_with_its_rate),
        cmocka_unit_test(rates_keep_their_names_and_places),
        cmocka_unit_test(an_exact_rate_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
