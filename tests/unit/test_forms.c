/* The fields' forms, as the compiler states them and as the adapter finds them for version 1. Each
 * expected type follows from the dispersion relation of the linearised equations. */
#include "compiling.h"

#include "core/upgrade.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#define RING "domain x in [0, 1] periodic\n"
#define ONE RING "field u\ninitial u = 2\n"
#define SECOND ONE "initial u_t = 0\n"
#define TWO RING "field u, v\ninitial u = 2, v = 1\n"
#define THREE TWO "field w\ninitial w = 1\n"
#define FRONT UNIT_INTERVAL "right free\ninitial u = 1 - x\n"
#define COMPLEX RING "field complex u\ninitial u = 2\n"

/* Each field's type, then "=j" where it is the rate of field j, then "(j,n)" where derivative n of
 * field j leads its equation. */
static void describe(const struct mmpde_model *model, char *text, size_t size) {
    const char *const types[] = {"pointwise", "elliptic",   "parabolic", "transport",
                                 "wave",      "dispersive", "bounded"};
    const struct mmpde_function *equations = &model->equations;
    text[0] = '\0';
    for (int f = 0; f < model->field_count; f++) {
        const struct mmpde_field_form *form = &model->forms[f];
        append(text, size, "%s%s", f ? " " : "", types[form->type]);
        if (form->rate_of >= 0) {
            append(text, size, "=%d", form->rate_of);
        }
        assert_int_equal(form->mass < 0, form->principal < 0);
        if (form->principal >= 0) {
            const struct mmpde_partial mass = equations->partials[form->mass];
            const struct mmpde_partial principal = equations->partials[form->principal];
            const struct mmpde_input rate = {MMPDE_INPUT_FIELD, f, 0, 0, 1};
            assert_true(mass.output == f && principal.output == f);
            assert_memory_equal(&equations->inputs[mass.input], &rate, sizeof rate);
            assert_int_equal(equations->inputs[principal.input].dx, form->order);
            append(text, size, "(%d,%d)", equations->inputs[principal.input].index, form->order);
        }
    }
}

static void expect_forms(const char *const (*cases)[2], int count) {
    for (int i = 0; i < 2 * count; i++) {
        struct compiled compiled = compile_problem(cases[i / 2][0], i % 2);
        char found[256];
        describe(compiled.model, found, sizeof found);
        if (strcmp(found, cases[i / 2][1]) != 0) {
            fail_msg("%s\ngives %s", cases[i / 2][0], found);
        }
        mmpde_program_free(compiled.program);
    }
}

static void one_equation_has_its_type_in_any_spelling(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {ONE "pde u_t = u^2", "pointwise"},
        {ONE "pde u_t = (u*u_x)_x + u_x", "parabolic(0,2)"},
        {ONE "pde 3*u*u_xx + 3*u_x^2 = 3*u_t", "parabolic(0,2)"},
        {ONE "pde u_t = -u_xxxx - u_xx", "parabolic(0,4)"},
        {ONE "pde u_t + (u^2)_x = at(u_xx, 0.5)", "transport(0,1)"},
        {ONE "pde u_t + u*u_x + u_xxx = u_xx", "dispersive"},
        {ONE "pde u_t - u_xxt + u*u_x = 0", "bounded"},
        {ONE "pde u_t - u_xxt = u_xx", "bounded"},
        {ONE "pde u_t - u_xxt = -u_xxxx", "parabolic"},
        {ONE "pde u_t - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", "transport"},
        {SECOND "pde u_tt = -u", "pointwise pointwise=0"},
        {SECOND "pde u_tt + u_t = u_xx", "wave wave=0(0,2)"},
        {SECOND "pde u_tt + u_xt = u_xx", "wave wave=0"},
        {SECOND "pde u_tt = u_xx + u_xxt", "parabolic parabolic=0(1,2)"},
        {SECOND "pde u_tt = -u_xxxx", "dispersive dispersive=0(0,4)"},
        {SECOND "pde u_tt = -u_xxxx + u_xxt", "parabolic parabolic=0"},
        {SECOND "pde u_tt = u_xx + u_xxtt", "bounded bounded=0"},
        {COMPLEX "pde i*u_t + u_xx + abs(u)^2*u = 0", "dispersive dispersive"},
        {COMPLEX "pde (1 + 2*i)*(i*u_t + u_xx) = 0", "dispersive dispersive"},
        {COMPLEX "pde u_t = (1 + 2*i)*u_xx + u", "parabolic parabolic"},
        {COMPLEX "pde (1 + 2*i)*u_t = u_xx + u", "parabolic parabolic"},
        {COMPLEX "param a = 0\npde u_t = (a + i)*u_xx", "dispersive dispersive"},
    };
    expect_forms(cases, COUNT(cases));
}

static void coupled_fields_share_a_type(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {TWO "pde u_t = v_x\npde v_t = u_x", "wave wave"},
        {TWO "pde v_t + (u*v)_x = 0\npde u_t + u*u_x + v_x = 0", "wave wave"},
        {TWO "pde u_t = -v_xx\npde v_t = u_xx", "dispersive dispersive"},
        {TWO "pde u_t = u_xx + 2*v_xx\npde v_t = -u_xx - v_xx", "dispersive dispersive"},
        {TWO "pde u_t = u_xx + v_xx\npde v_t = -u_xx", "parabolic parabolic"},
        {TWO "pde u_t = v_xx\npde v_t = u - v", "wave wave"},
        {TWO "pde u_t = 2*v\npde v_t = u_xx", "wave wave=0(0,2)"},
        {TWO "pde u_t = -v\npde v_t = -u_xx", "wave wave=0(0,2)"},
        /* Cahn-Hilliard, in either order, and an enthalpy. */
        {TWO "pde u_t = v_xx\npde v = u^3 - u - u_xx", "parabolic elliptic"},
        {TWO "pde u + v_xx = v^3\npde (v*u_x)_x = v_t", "elliptic parabolic"},
        {TWO "pde u_t = v_xx\npde v = u^3", "parabolic pointwise"},
        {TWO "pde u_t + v_x = 0\npde v = -u_x", "parabolic(0,2) elliptic"},
        /* Keller-Segel, with each of its diffusions or without. */
        {TWO "pde u_t = (u_x - u*v_x)_x\npde 0 = v_xx - v + u", "parabolic(0,2) elliptic"},
        {TWO "pde u_t = (u_x - u*v_x)_x\npde v_t = v_xx + u", "parabolic(0,2) parabolic(1,2)"},
        {TWO "pde u_t = -(u*v_x)_x\npde 0 = v_xx - v + u", "transport elliptic"},
        /* A cable and its gate, a driven field, a viscous gas and a viscous thread. */
        {TWO "pde u_t = u_xx - u*v\npde v_t = u - v", "parabolic(0,2) pointwise"},
        {TWO "pde u_t = u_xx + v\npde v_t = u_x", "parabolic(0,2) bounded"},
        {TWO "pde u_t + (u*v)_x = 0\npde v_t + u_x = v_xx", "transport(0,1) parabolic(1,2)"},
        {TWO "pde u_t + (u*v)_x = 0\npde (u*v_x)_x + u_x = v", "transport(0,1) elliptic"},
        /* Sixth order, and Schrodinger beside diffusion. */
        {THREE "pde u_t = v_xx\npde v = w_xx + u\npde w = u_xx", "parabolic elliptic elliptic"},
        {THREE "pde u_t = -v_xx + w\npde v_t = u_xx\npde w_t = w_xx + u_xx",
         "dispersive dispersive parabolic(2,2)"},
        {SECOND "field v\ninitial v = 0\npde u_tt = u_xx - v_x\npde v_t = v_xx - u_xt",
         "wave parabolic(1,2) wave=0(0,2)"},
    };
    expect_forms(cases, COUNT(cases));
}

/* Only as long as it was then, so that a sanitizer sees any read past its end. */
static struct mmpde_model *as_version_1(const struct mmpde_model *model) {
    const size_t size = offsetof(struct mmpde_model, forms);
    const int version = 1;
    void *old = malloc(size);
    assert_non_null(old);
    memcpy(old, model, size);
    memcpy(old, &version, sizeof version);
    return old;
}

static void expect_agreement(struct compiled compiled) {
    const struct mmpde_model *model = compiled.model;
    struct mmpde_pool pool = {0};
    struct mmpde_model *old = as_version_1(model);
    const struct mmpde_model *upgraded = mmpde_upgrade(old, &pool);
    char stated[256];
    char found[256];
    describe(model, stated, sizeof stated);
    describe(upgraded, found, sizeof found);
    if (strcmp(stated, found) != 0) {
        fail_msg("%s\nis %s, but the adapter finds %s", model->source, stated, found);
    }
    for (int f = 0; f < model->field_count; f++) {
        assert_int_equal(upgraded->forms[f].order, model->forms[f].order);
    }
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        const struct mmpde_end_facts own = mmpde_end_facts(model, compiled.constants, side);
        const struct mmpde_end_facts tried = mmpde_end_facts(upgraded, compiled.constants, side);
        /* Only the methods for free boundaries ask whether an end is sealed. */
        const bool spreads = model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free;
        if (own.mirror != tried.mirror || (spreads && own.sealed != tried.sealed)) {
            fail_msg("%s\nthe adapter differs at end %d", model->source, side);
        }
    }
    free(old);
    mmpde_pool_release(&pool);
    mmpde_program_free(compiled.program);
}

static void the_adapter_agrees_with_the_compiler(void **state) {
    (void)state;
    const char *const others[] = {
        SECOND "pde u_tt = u_xx + u_xxt",
        SECOND "pde u_tt = -u_xxxx",
        ONE "pde u_t - u_xxt + u*u_x = 0",
        TWO "pde u_t = v_x\npde v_t = u_x",
        TWO "pde u_t = v_xx\npde v = u^3 - u - u_xx",
        TWO "pde u_t + (u*v)_x = 0\npde v_t + u_x = v_xx",
        COMPLEX "pde u_t = (1 + 2*i)*u_xx + u",
        COMPLEX "initial u_t = 0\npde u_tt = u_xx",
        FRONT "pde u_t = (u*u_x)_x\nleft u_x = 0",
        FRONT "pde u_t = (u*u_x)_x\nleft u = 0",
        FRONT "param a = 0\npde u_t = (u*u_x)_x\nleft u_x = a*u",
        FRONT "pde u_t = (u*u_x + u)_x\nleft u_x = 0",
        FRONT "pde u_t = (u*u_x + u)_x\nleft u_x = -1",
        FRONT "pde u_t = (u^2*u_x + u^2)_x\nleft u*u_x + u = 0",
        FRONT "pde u_t = (u^3*u_x/sqrt(abs(u_x)))_x\nleft u_x = 0",
    };
    glob_t files;
    assert_int_equal(glob("problems/*.mm", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        expect_agreement(load_problem(mmpde_compile_file(files.gl_pathv[i], NULL)));
    }
    globfree(&files);
    for (int i = 0; i < COUNT(others); i++) {
        expect_agreement(compile_problem(others[i], false));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_equation_has_its_type_in_any_spelling),
        cmocka_unit_test(coupled_fields_share_a_type),
        cmocka_unit_test(the_adapter_agrees_with_the_compiler),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
