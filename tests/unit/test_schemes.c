/* The papers' schemes from inside: the Jacobian of the moving differences against differences of
 * their residual, and saving and restoring for each low-order method. */
#include "compile.h"
#include "integrator/consistency.h"
#include "integrator/integrator.h"
#include "methods/differences/differences.h"
#include "methods/differences/scheme.h"
#include "methods/elements/elements.h"
#include "methods/lagrangian/lagrangian.h"
#include "methods/volumes/volumes.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { CELLS = 14, MOST = 200 };

#define HEAT                                                                                       \
    "domain x in [0, 1]\nfield u\npde u_t = u_xx + u^2\nleft u = 0\nright u_x + u^3 = 0\ninitial " \
    "u = 9*sin(2*x)\n"
#define RING "domain x in [0, 2*pi] periodic\nfield u\ninitial u = 2 + sin(x + 1)\n"
#define DROP "domain x in [-1, 1]\nfield u\nleft free\nright free\ninitial u = 1 - x^2\n"

static const char *const problems[] = {
    HEAT,
    HEAT "monitor sqrt(1 + u_x^2 + u_xx^2/1e4)/max(u)\nsundman 1/integral(u^2)\n",
    RING "pde u_t + (u^2/2)_x + u_xxx = 0\n",
    RING "pde u_t - u_xxt + u*u_x = cos(x)*at(u, 1)\n",
    RING "pde u_t = -(u^3*u_xxx + u_x/u)_x\n",
    "domain x in [0, 1]\nfield h\npde h_t = -(h*h_xxx)_x\nleft h_x = 0\nleft h_xxx = 0\n"
    "right h = 1\nright h_xx = 0\ninitial h = 2 - x^2\n",
    "domain r in [0, 1] radial 3\nfield u, v\npde u_t = div(grad(u) - u*grad(v))\n"
    "pde 0 = lap(v) + u - integral(u)\nright u_r = 0\nright v = 0\ninitial u = 2 + cos(pi*r)\n",
    "scalar s\ndomain x in [0, s]\nfield u\npde u_t = u_xx\nleft integral(u) = s/3\nright u = 0\n"
    "ode s_t = -at(u_x, s)\ninitial s = 1\ninitial u = 0.5*(1 - x^2)\n",
    "domain x in [0, 1]\nfield u\npde u_tt = u_xx + u^3\nleft u = 0\nright u = 0\n"
    "initial u = sin(pi*x)\ninitial u_t = x*(1 - x)\n",
};

struct fixture {
    struct mmpde_program *program;
    struct mmpde_notes notes;
    struct mmpde_task task;
    double constants[MOST];
};

static void set_up(struct fixture *fixture, const char *text) {
    const int given[MOST] = {0};
    *fixture = (struct fixture){.program = mmpde_compile_text("test.mm", text, strlen(text), NULL)};
    assert_true(mmpde_program_facts(fixture->program)->ok);
    const struct mmpde_model *model = mmpde_program_load(fixture->program);
    model->prepare(fixture->constants, given);
    fixture->task =
        (struct mmpde_task){.model = model,
                            .constants = fixture->constants,
                            .end = INFINITY,
                            .dimension = model->geometry == MMPDE_GEOMETRY_RADIAL ? 3 : 1,
                            .notes = &fixture->notes};
    mmpde_settings_init(&fixture->task.settings);
    fixture->task.settings.cells = CELLS;
}

/* Solving with the change in the residual along a direction must give that direction back. */
static void check_jacobian(const struct mmpde_task *task) {
    double direction[MOST], moved[2][MOST], r[2][MOST];
    void *run = mmpde_differences_method.start(task, NULL);
    if (!run) {
        fail_msg("mmpde %d: %s in\n%s", task->settings.mmpde, task->notes->failure,
                 task->model->source);
    }
    struct mmpde_discretisation *d = mmpde_integrator_discretisation(run);
    const struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    const struct mmpde_dae dae = mmpde_present_dae(d);
    const double *y = d->state.y;
    const double *yp = d->state.yp;
    const double cj = 30 * scheme->assumed_rate;
    const double step = 1e-8;
    assert_true(dae.residual(dae.context, 0, y, yp, r[0]) && dae.factor(dae.context, cj));
    for (int side = 0; side < 2; side++) {
        for (int k = 0; k < dae.size; k++) {
            direction[k] = sin(1.0 + k * k);
            const double change = (side ? step : -step) * direction[k] * scheme->column_scales[k];
            moved[0][k] = y[k] + change;
            moved[1][k] = yp[k] + cj * change;
        }
        assert_true(dae.residual(dae.context, 0, moved[0], moved[1], r[side]));
    }
    for (int k = 0; k < dae.size; k++) {
        r[0][k] = (r[1][k] - r[0][k]) / (2 * step);
    }
    dae.solve(dae.context, r[0]);
    for (int k = 0; k < dae.size; k++) {
        if (!(fabs(r[0][k] / scheme->column_scales[k] - direction[k]) < 1e-4)) {
            fail_msg("mmpde %d, unknown %d: %g for %g in\n%s", task->settings.mmpde, k,
                     r[0][k] / scheme->column_scales[k], direction[k], task->model->source);
        }
    }
    mmpde_differences_method.release(run);
}

static void the_jacobian_is_exact(void **state) {
    (void)state;
    for (size_t k = 0; k < sizeof problems / sizeof *problems; k++) {
        struct fixture fixture;
        set_up(&fixture, problems[k]);
        struct mmpde_settings *settings = &fixture.task.settings;
        for (int variant = 0; variant < 3 * MMPDE_MESH_SMOOTHED; variant++) {
            settings->mmpde = 1 + variant / 3;
            settings->varied_slopes = variant % 2;
            settings->tau = variant % 3 == 1 ? 1e-2 : NAN;
            settings->tau_adaptive = variant % 3 == 2;
            settings->tau0 = 1e-3;
            check_jacobian(&fixture.task);
        }
        mmpde_program_free(fixture.program);
    }
}

static double value_at_end(const struct mmpde_method *method, void *run) {
    const struct mmpde_forecast forecast = {INFINITY};
    while (!method->solution(run, 1)->at_end) {
        assert_true(method->step(run, &forecast));
    }
    const double value = method->solution(run, 1)->line->values[CELLS / 2];
    method->release(run);
    return value;
}

static void check_saving(const struct mmpde_method *method, const char *text, double within) {
    const struct mmpde_forecast forecast = {INFINITY};
    struct fixture fixture;
    struct mmpde_bytes saved = {0};
    set_up(&fixture, text);
    fixture.task.end = 2;
    void *run = method->start(&fixture.task, NULL);
    while (method->solution(run, 1)->t < 0.5) {
        assert_true(method->step(run, &forecast));
    }
    method->save(run, &saved);
    const double unbroken = value_at_end(method, run);
    assert_true(fabs(value_at_end(method, method->start(&fixture.task, &saved)) - unbroken) <=
                within);
    saved.cursor = 0;
    saved.size -= 1;
    assert_null(method->start(&fixture.task, &saved));
    assert_non_null(strstr(fixture.notes.failure, "damaged"));
    mmpde_bytes_release(&saved);
    mmpde_program_free(fixture.program);
}

static void a_restored_run_reaches_the_same_answer(void **state) {
    (void)state;
    check_saving(&mmpde_differences_method, RING "pde u_t = u_xx + sin(u)\nmonitor u\nsundman 1\n",
                 1e-4);
    /* These are saved just as they land on a switch. */
    check_saving(&mmpde_differences_method, RING "pde u_t = u_xx + if(t < 0.5, 0, 1)\n", 1e-4);
    check_saving(&mmpde_lagrangian_method, DROP "pde u_t = (u*u_x)_x + if(t < 0.5, 0, u)\n", 1e-5);
    check_saving(&mmpde_elements_method, DROP "pde u_t = (u*u_x)_x + if(t < 0.5, 0, u)\n", 1e-3);
    check_saving(&mmpde_osher_method, RING "pde u_t + (u^2/2)_x = if(t < 0.5, 0, 1)\n", 0);
    /* And these have none. */
    check_saving(&mmpde_godunov_method, RING "pde u_t + (u^2/2)_x = 0\n", 0);
    check_saving(&mmpde_osher_method, RING "pde u_t + (u^3/9)_x = -u\n", 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_jacobian_is_exact),
                                       cmocka_unit_test(a_restored_run_reaches_the_same_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
