/* The conserved integrals, the ends and the exponents that a model states. Each expected value
 * follows by integrating the equations over the domain, or by balancing their terms. */
#include "compiling.h"

#include "core/upgrade.h"

#include <math.h>
#include <string.h>

#define LINE UNIT_INTERVAL "initial u = 2\n"
#define WALLS LINE "left u_x = 0\nright u_x = 0\n"
#define AND_V "field v\ninitial v = 1\n"
#define BALL "domain r in [0, 1] radial 3\nfield u\ninitial u = 1\n"

static void list_densities(const struct compiled *compiled, char *text, size_t size) {
    const struct mmpde_function *conserved = &compiled->model->conserved;
    for (int k = 0; k < conserved->output_count; k++) {
        append(text, size, "%s%s", k ? ", " : "", conserved->origins[k].text);
    }
}

static void list_ends(const struct compiled *compiled, char *text, size_t size) {
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        const struct mmpde_end_facts end =
            mmpde_end_facts(compiled->model, compiled->constants, side);
        append(text, size, "%s%c%c", side ? " " : "", end.mirror ? 'm' : '-',
               end.sealed ? 's' : '-');
    }
}

static void expect(const char *const (*cases)[2], int count,
                   void (*list)(const struct compiled *, char *, size_t)) {
    int wrong = 0;
    for (int i = 0; i < count; i++) {
        struct compiled compiled = compile_problem(cases[i][0], false);
        char found[256] = "";
        list(&compiled, found, sizeof found);
        if (strcmp(found, cases[i][1]) != 0) {
            print_error("%s\ngives '%s', not '%s'\n", cases[i][0], found, cases[i][1]);
            wrong++;
        }
        mmpde_program_free(compiled.program);
    }
    assert_int_equal(wrong, 0);
}

static void integrals_are_found_in_any_spelling(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {WALLS "pde u_t = u_xx", "u"},
        {WALLS "param m = 2\npde 3*u^m*u_xx + 3*m*u^(m - 1)*u_x^2 = 3*u_t", "u"},
        {WALLS "pde (1 + x)*u_t = u_xx", "u + x*u"},
        {WALLS "pde (1 + x)*u_t = (1 + x)*u_xx", "u"},
        {WALLS "pde (u^3)_t = (if(x < 0.5, 1, 2)*u_x)_x", "u^3"},
        {WALLS "pde if(x < 0.5, 1, 2)*u_t = u_xx", "u*if(1/2 - x > 0, 1, 2)"},
        {WALLS "pde u_t = (u_x + sin(pi*x)*u)_x", "u"},
        {WALLS "initial u_t = 0\npde u_tt + u_t = u_xx", "u + u_t"},
        {LINE "param D = 2\npde u_t = D*u_xx + (x*u)_x\nleft u_x = 0\nright D*u_x + u = 0", "u"},
        {LINE "pde u_t = (u*u_x + u^2)_x\nleft u*u_x + u^2 = 0\nright u_x = -u", "u"},
        {WALLS "pde u_t = (u^3 - u - u_xx)_xx\nleft u_xxx = 0\nright u_xxx = 0", "u"},
        {WALLS AND_V "pde u_t = v_xx\npde v = u^3 - u_xx\nleft v_x = 0\nright v_x = 0", "u"},
        {CIRCLE "pde u_t + u*u_x + u_xxx = u_xxt", "u"},
        {CIRCLE "pde u_t = (u_x + sin(2*pi*x)*u)_x", "u"},
        {BALL "pde u_t = u_rr + 2*u_r/r\nright u_r = 0", "u"},
        {BALL "pde u_t = -lap(lap(u))\nright u_r = 0, (lap(u))_r = 0", "u"},
        {BALL AND_V "pde u_t = lap(u) - div(u*grad(v))\npde 0 = lap(v) - v + u\n"
                    "right u_r = u*v_r, v = 0",
         "u"},
        {LINE "pde u_t = (u*u_x)_x\nleft u_x = 0\nright free", "u"},
        {"domain x, y within 1\nfield u\npde u_t = lap(u^2)\nboundary free\n"
         "initial u = 1 - x^2 - y^2",
         "u"},
        /* Reactions, and an exchange through the walls. */
        {CIRCLE AND_V "param k = 3\npde u_t = u_xx - k*u*v\npde v_t = k*u*v", "u + v"},
        {CIRCLE AND_V "param k = 3, Y = 2\npde u_t = u_xx - k*u*v/Y\npde v_t = k*u*v", "v + Y*u"},
        {CIRCLE AND_V "field w\ninitial w = 0\nlet q = u*v - w\n"
                      "pde u_t = u_xx - q, v_t = -2*q, w_t = q",
         "u - v/2, u + w"},
        {CIRCLE AND_V "pde u_t + u*v_x + v*u_x = 0\npde v_t + v*v_x + u_x = 0", "u, v"},
        {LINE AND_V "pde u_t = u_xx, v_t = v_xx\nleft u_x = u - v, v_x = v - u\n"
                    "right u_x = 0, v_x = 0",
         "u + v"},
    };
    expect(cases, COUNT(cases), list_densities);
}

static void nothing_that_leaks_is_claimed(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {WALLS "pde u_t = u*u_xx", ""},
        {WALLS "pde u_t = u_xx + u_x", ""},
        {WALLS "pde u_t = if(x < 0.5, 1, 2)*u_xx", ""},
        {WALLS "pde if(t < 1, 1, 2)*u_t = u_xx + 1", ""},
        {WALLS "pde u_t = u_xx + at(u, 0.5)", ""},
        /* The flux is finite at such an end, since u_x is not. */
        {UNIT_INTERVAL PINNED "pde u_t = (u^2*u_x)_x", ""},
        {UNIT_INTERVAL PINNED "pde u_t = (sqrt(x*(1 - x))*u_x)_x", ""},
        {LINE "pde u_t = u_xx\nleft u_x = 1\nright u_x = 1 + t", ""},
        {LINE "pde u_t = u_xx\nleft u*u_x = 0\nright u_x = 0", ""},
        {CIRCLE "pde u_t = (u_x + x*u)_x", ""},
        {CIRCLE "pde u_t = if(x < 0.5, 1, 2)*u_x", ""},
        {BALL "pde u_t = u_rr\nright u_r = 0", ""},
        {BALL "pde u_t = div(grad(u) + u/r^2)\nright u_r + u = 0", ""},
        {"domain x in [0, 1 + t]\nfield u\ninitial u = 1\npde u_t = u_xx\n"
         "left u_x = 0\nright u_x = 0",
         ""},
        {LINE "pde u_t = u*u_xx\nleft u_x = 0\nright free", ""},
        /* These are conserved for the given parameters alone. */
        {WALLS "param k = 0\npde u_t = u_xx - k*u", ""},
        {LINE "param a = 0\npde u_t = u_xx\nleft u_x = a*u\nright u_x = 0", ""},
        {CIRCLE AND_V "param a = 1, b = 1\npde u_t = u_xx - a*u + v\npde v_t = b*u - v", ""},
    };
    expect(cases, COUNT(cases), list_densities);
}

/* For each end, m where it is a mirror and s where it is sealed. */
static void ends_are_mirrors_or_sealed(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {LINE "pde u_t = u_xx + u^2\nleft 0 = 2*u_x\nright u = 2", "ms --"},
        {LINE "pde u_t = u_xx + u_x\nleft u_x = 0\nright u_x + u = 0", "m- -s"},
        {LINE "pde u_t = u_xx/(1 + u_x^2)\nleft u_x = x\nright u_x = x", "m- --"},
        {LINE "param a = 0\npde u_t = u_xx\nleft u_x = a*u\nright u_x = (a + 1)*u", "ms --"},
        {WALLS "pde u_t = -(u^3*u_xxx)_x\nleft u_xxx = 0\nright u = 2", "ms --"},
        {LINE "initial u_t = 0\npde u_tt = u_xx\nleft u_x = 0\nright u_xt = 0", "ms --"},
        {WALLS AND_V "pde u_t = u_xx, v_t = v_xx\nleft v_x = 0\nright v = 1", "ms --"},
        {WALLS AND_V "pde u_t = u_xx, v_t = u - v", "ms ms"},
        {LINE "pde u_t + (u^2)_x = 0\nleft u = 0", "-s --"},
        {LINE "pde u_t = (u*u_x)_x\nleft u = 2\nright free", "-- -s"},
        {BALL "pde u_t = lap(u)\nright u = 1", "ms --"},
    };
    expect(cases, COUNT(cases), list_ends);
}

/* The model for other values of its first two parameters. */
static void change(struct compiled *compiled, double first, double second) {
    compiled->constants[0] = first;
    compiled->constants[1] = second;
    compiled->model->prepare(compiled->constants, (const int[]){1, 1});
}

static void ends_follow_the_parameters(void **state) {
    (void)state;
    struct compiled compiled = compile_problem(
        LINE "param a = 0, c = 0\npde u_t = u_xx + c*u_x\nleft u_x + a*u = 0\nright u_x = 0",
        false);
    char found[16] = "";
    change(&compiled, 2, 2);
    list_ends(&compiled, found, sizeof found);
    assert_string_equal(found, "-s m-");
    mmpde_program_free(compiled.program);
}

static void expect_exponents(const struct compiled *compiled, const char *wanted) {
    const struct mmpde_function *exponents = &compiled->model->exponents;
    double values[MOST_VALUES] = {0};
    char found[128] = "";
    assert_int_equal(exponents->input_count, 0);
    call_kernel(compiled, exponents->value, values, values);
    for (int k = 0; k < exponents->output_count; k++) {
        append(found, sizeof found, isnan(values[k]) ? "%snone" : "%s%g", k ? " " : "", values[k]);
    }
    assert_string_equal(found, wanted);
}

static void exponents_are_stated_for_each_unknown(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {CIRCLE "param p = 3\npde u_t = u_xx + u^p", "0.5 -0.5"},
        {CIRCLE "pde u_t = u_xx + exp(u)", "0.5 0"},
        {CIRCLE "pde u_t = u_xx + 1/(3 - u)", "0.5 0.5"},
        {CIRCLE "initial u_t = 0\npde u_tt = u_xx + u^2", "1 -2 -3"},
        {CIRCLE AND_V "pde u_t = v, v_t = u_xx + u^2", "1 -2 -3"},
        {"scalar s\node s_t = s^3\ninitial s = 1", "none -0.5"},
        {CIRCLE "pde u_t = u_xx + u*(1 - u)", ""},
    };
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        struct compiled compiled = compile_problem(cases[i / 2][0], i % 2);
        expect_exponents(&compiled, cases[i / 2][1]);
        mmpde_program_free(compiled.program);
    }
}

static void exponents_hold_while_the_same_terms_dominate(void **state) {
    (void)state;
    struct compiled compiled =
        compile_problem(CIRCLE "param p = 3, c = 0\npde u_t = u_xx + u^p + u^2 + c*u^9", false);
    change(&compiled, 5, 0);
    expect_exponents(&compiled, "0.5 -0.25");
    change(&compiled, 1.5, 0);
    expect_exponents(&compiled, "none none");
    change(&compiled, 3, 1);
    expect_exponents(&compiled, "none none");
    mmpde_program_free(compiled.program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integrals_are_found_in_any_spelling),
        cmocka_unit_test(nothing_that_leaks_is_claimed),
        cmocka_unit_test(ends_are_mirrors_or_sealed),
        cmocka_unit_test(ends_follow_the_parameters),
        cmocka_unit_test(exponents_are_stated_for_each_unknown),
        cmocka_unit_test(exponents_hold_while_the_same_terms_dominate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
