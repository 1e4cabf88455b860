/* Generated kernels: their values against C's own, and their partials against differences. */
#include "compiling.h"

#include <glob.h>
#include <math.h>
#include <string.h>

static double draw(uint32_t *seed) {
    *seed = *seed * 1664525U + 1013904223U;
    return *seed / 4294967296.0;
}

static void check_input(const struct compiled *compiled, const struct mmpde_function *function,
                        double *inputs, int input) {
    const double step = 1e-7;
    double partials[MOST_VALUES] = {0};
    double exact[MOST_VALUES] = {0};
    double values[3][MOST_VALUES] = {{0}};
    call_kernel(compiled, function->jacobian, inputs, partials);
    for (int k = 0; k < function->partial_count; k++) {
        exact[function->partials[k].output] +=
            function->partials[k].input == input ? partials[k] : 0;
    }
    const double centre = inputs[input];
    for (int k = 0; k < 3; k++) {
        inputs[input] = centre + (k - 1) * step;
        call_kernel(compiled, function->value, inputs, values[k]);
    }
    inputs[input] = centre;
    for (int o = 0; o < function->output_count; o++) {
        const double slope = (values[2][o] - values[0][o]) / (2 * step);
        if (isfinite(slope)) {
            expect_close(exact[o], slope, 1e-5 * fabs(slope) + 1e-7 * (1 + fabs(values[1][o])),
                         function->origins[o].text);
        }
    }
}

static void check_function(const struct compiled *compiled, const struct mmpde_function *function) {
    uint32_t seed = 7;
    for (int trial = 0; trial < 3; trial++) {
        double inputs[MOST_VALUES] = {0};
        for (int i = 0; i < function->input_count; i++) {
            inputs[i] = 0.2 + 0.6 * draw(&seed);
        }
        for (int i = 0; i < function->input_count; i++) {
            if (function->inputs[i].kind != MMPDE_INPUT_T) {
                check_input(compiled, function, inputs, i);
            }
        }
    }
}

static void check_model(struct compiled compiled) {
    const struct mmpde_model *m = compiled.model;
    const struct mmpde_function *functions[] = {&m->domain,
                                                &m->equations,
                                                &m->flux_equations,
                                                &m->fluxes,
                                                &m->odes,
                                                &m->ends[0].conditions,
                                                &m->ends[1].conditions,
                                                &m->balance.flux,
                                                &m->balance.source,
                                                &m->initial_fields,
                                                &m->initial_scalars,
                                                &m->exact_fields,
                                                &m->exact_scalars,
                                                &m->monitor,
                                                &m->sundman,
                                                &m->stops,
                                                &m->tracks,
                                                &m->guards,
                                                &m->landmarks,
                                                &m->switches,
                                                &m->front.velocity};
    for (size_t i = 0; i < sizeof functions / sizeof(const struct mmpde_function *); i++) {
        check_function(&compiled, functions[i]);
    }
    for (int i = 0; i < m->reduction_count; i++) {
        check_function(&compiled, &m->reductions[i].operand);
        check_function(&compiled, &m->reductions[i].position);
    }
    mmpde_program_free(compiled.program);
}

static void the_gallery_has_exact_jacobians(void **state) {
    (void)state;
    glob_t files;
    assert_int_equal(glob("problems/*.mm", 0, NULL, &files), 0);
    for (size_t i = 0; i < 2 * files.gl_pathc; i++) {
        const struct mmpde_compile_options options = {.fold_parameters = i % 2};
        check_model(load_problem(mmpde_compile_file(files.gl_pathv[i / 2], &options)));
    }
    globfree(&files);
}

/* The equation's residual is the formula, where u_t = 0. */
static struct compiled compile_formula(const char *formula, bool fold) {
    char text[1024];
    snprintf(text, sizeof text, CIRCLE "param p = 2, q = 1.5\npde u_t = -(%s)\n", formula);
    return compile_problem(text, fold);
}

static void formulas_mean_what_they_say(void **state) {
    (void)state;
    const double u = 0.3;
    const double x = 0.7;
    const double slope = -0.4;
    const struct point point = {.x = x, .u = {u, slope, 0.9}};
    const struct {
        const char *formula;
        double value;
    } cases[] = {
        {"-u^2 + 2^-u^2 + 2**3^2 + 1d-3/.5", -u * u + pow(2, -u * u) + 512.002},
        {"1 - u - (x - u_x)/u/x*2", 1 - u - (x - slope) / u / x * 2},
        {"sin(u) + cos(u)*tan(x*u) - asin(u)/acos(u) + atan(u)",
         sin(u) + cos(u) * tan(x * u) - asin(u) / acos(u) + atan(u)},
        {"sinh(u)*cosh(u) + tanh(u) - sech(u) + asinh(u)*acosh(1 + u)*atanh(u)",
         sinh(u) * cosh(u) + tanh(u) - 1 / cosh(u) + asinh(u) * acosh(1 + u) * atanh(u)},
        {"exp(u)*log(u) + cbrt(u_x) + erf(u) - 2*erfc(u) + floor(u_x)",
         exp(u) * log(u) + cbrt(slope) + erf(u) - 2 * erfc(u) - 1},
        {"hypot(u, x) + atan2(u, u_x) + abs(u_x)*sign(u_x)", hypot(u, x) + atan2(u, slope) + slope},
        {"u^q + u^-q + u^(7/2) + u^13 + u^-7 + u^x + x^u + u^(1/3)",
         pow(u, 1.5) + pow(u, -1.5) + pow(u, 3.5) + pow(u, 13) + pow(u, -7) + pow(u, x) +
             pow(x, u) + cbrt(u)},
        {"u_x^p + u_x^(p + 1) + u_x^q + sqrt(u_x)", slope * slope + slope * slope * slope},
        {"sqrt(u_x^2) + (u_x^2)^q + (u_x^p)^(1/2)", 0.8 + 0.064},
        {"min(u, x, 0.5) + max(u, x*u_x) + min(u*u, 1)", 2 * u + u * u},
        {"if(0 < u <= x and x > 1 or u != 1, u, 5) + if(u > x, 1, -u*u)", u - u * u},
        {"[u*u_x]_x + (x*u)_xx", slope * slope + u * 0.9 + 2 * slope + x * 0.9},
        {"u² − 2·u⁻¹ × π", u * u - 2 / u * acos(-1)},
    };
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        struct compiled compiled = compile_formula(cases[i / 2].formula, i % 2);
        expect_close(value_at(&compiled, &compiled.model->equations, &point), cases[i / 2].value,
                     1e-14 * fmax(1, fabs(cases[i / 2].value)), cases[i / 2].formula);
        check_model(compiled);
    }
}

static void partials_are_finite_where_values_are(void **state) {
    (void)state;
    const struct {
        const char *formula;
        double u, value;
    } cases[] = {
        {"sqrt(u) + u^q + abs(u)^q + cbrt(u) + abs(u)^(q - 1)*u", 0, 0},
        {"u^(p - 1) + u^(p - 2) + u^x", 0, 1},
        {"(u^q)_xx + (sqrt(u)*u_x)_x", 0, 0},
        {"(u^q)_xx", -1, 0},
        {"if(u > 0, u*log(u), 0)", -1, 0},
        {"tanh(u) + sech(u) + 1/(1 + exp(u))", 1e5, 1},
        {"exp(-1/u)", 0, 0},
        {"(u/(2*u_xx + u))^5 + sqrt(u^2)/abs(u)", 1e150, 2},
        {"1e-300/u^3", 1e-150, 1e150},
        {"3*(1 - u)", 1 - 0x1p-53, 3 * 0x1p-53},
    };
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        struct compiled compiled = compile_formula(cases[i / 2].formula, i % 2);
        const struct mmpde_function *function = &compiled.model->equations;
        const struct point point = {.x = 0.5, .u = {cases[i / 2].u}};
        double inputs[MOST_VALUES] = {0};
        double partials[MOST_VALUES] = {0};
        expect_close(value_at(&compiled, function, &point), cases[i / 2].value,
                     1e-14 * cases[i / 2].value, cases[i / 2].formula);
        bind_point(function, &point, inputs);
        call_kernel(&compiled, function->jacobian, inputs, partials);
        for (int k = 0; k < function->partial_count; k++) {
            expect_close(partials[k], 0, 1e308, cases[i / 2].formula);
        }
        mmpde_program_free(compiled.program);
    }
}

static void complex_functions_obey_their_identities(void **state) {
    (void)state;
    const char *const zeros[] = {"sin(z)^2 + cos(z)^2 - 1", "exp(log(z)) - z",
                                 "sqrt(z)^2 - z",           "z^p*z^-2 - z",
                                 "tanh(i*z) - i*tan(z)",    "conj(z)/abs(z)^2 - 1/z",
                                 "2^z - exp(z*log(2))",     "sech(z)*cosh(z) - 1"};
    for (int i = 0; i < COUNT(zeros); i++) {
        char text[256];
        snprintf(text, sizeof text,
                 "domain x in [0, 1] periodic\nfield complex u\nparam p = 3\ninitial u = 1\n"
                 "let z = u + 0.2\npde u_t = u\nmonitor 1 + abs(%s)\n",
                 zeros[i]);
        struct compiled compiled = compile_problem(text, false);
        expect_close(value_at(&compiled, &compiled.model->monitor, &(struct point){.u = {0.6}}), 1,
                     1e-14, zeros[i]);
        mmpde_program_free(compiled.program);
    }
}

static void parameters_follow_those_that_are_given(void **state) {
    (void)state;
    struct compiled compiled =
        compile_problem(CIRCLE "param b = a^2 + 1, a = 2\npde u_t = -sqrt(b - 1)*u\n", false);
    compiled.constants[1] = 5;
    compiled.model->prepare(compiled.constants, (int[]){0, 1});
    expect_close(compiled.constants[0], 26, 0, "b");
    expect_close(value_at(&compiled, &compiled.model->equations, &(struct point){.u = {1}}), 5, 0,
                 "a");
    mmpde_program_free(compiled.program);
}

static void users_names_cannot_clash_with_c(void **state) {
    (void)state;
    struct compiled compiled = compile_problem(
        "domain n in [0, 1] periodic\nfield int # */ \"?\?/\ninitial int = 1\n"
        "param c = 1, i = 2, e = 3, w0 = 4, out0 = 5, sin = 6, γ = 7, gamma = 8, unix = 9, NULL = "
        "10\n"
        "pde int_t = -(c + i + e + w0 + out0 + sin*int + γ*int^2 + gamma/int + unix + NULL + "
        "sin(n))\n"
        "monitor c*int + i*int^2 + e*int^3 + w0*int^4 + out0*int^5 + unix*int^6 + NULL*int^7\n",
        false);
    const struct point point = {.u = {1}};
    expect_close(value_at(&compiled, &compiled.model->equations, &point), 55, 0, "equation");
    expect_close(value_at(&compiled, &compiled.model->monitor, &point), 34, 0, "monitor");
    assert_non_null(strstr(compiled.model->source, "*/ \"?\?/\n"));
    mmpde_program_free(compiled.program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gallery_has_exact_jacobians),
        cmocka_unit_test(formulas_mean_what_they_say),
        cmocka_unit_test(partials_are_finite_where_values_are),
        cmocka_unit_test(complex_functions_obey_their_identities),
        cmocka_unit_test(parameters_follow_those_that_are_given),
        cmocka_unit_test(users_names_cannot_clash_with_c),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
