/* Collocation's Jacobian against differences of its residual: solving with the residual's change
 * along a direction must give that direction back. The Jacobian leaves out how the lag and the
 * floor depend on the solution, so those are held fixed, at a state that meets the mesh equation.
 */
#include "compiling.h"
#include "integrator/consistency.h"
#include "integrator/integrator.h"
#include "methods/collocation/collocation.h"
#include "methods/collocation/state.h"
#include "methods/collocation/system/residual.h"

#include <glob.h>
#include <math.h>
#include <string.h>

/* Gallery data may be straight lines, on which a monitor's sqrt(abs(u_xx)) has no derivative. */
enum { STEPS = 12, GALLERY_STEPS = 60 };

/* A mesh that lags meets its equation, with equal masses, only while its widths are at rest. */
enum motion { STILL, STRETCHING, LAGGING_6, LAGGING_4, MOTIONS };

static const double AGREEMENT = 1e-4;

#define RING "domain x in [0, 2*pi] periodic\nfield u\ninitial u = 2 + sin(x + 1)\n"
#define BALL "domain r in [0, 1] radial 3\n"

static const char *const problems[] = {
    UNIT_INTERVAL "pde (1 + u^2)*u_t = u_xx + x*u_x^2\nleft u_t = u_x\nright u_x + u^3 = 0\n"
                  "initial u = cos(x)\n",
    UNIT_INTERVAL PINNED "pde u_t = u_xx + u^2\nmonitor sqrt(1 + x + u_x^2 + u_xx^2/100)\n",
    UNIT_INTERVAL PINNED "pde u_t = u_xx + u*integral(x*u_x^2) + at(u*u_x, 0.37)\n",
    UNIT_INTERVAL PINNED "pde u_t = u_xx + x*max(u*(1 + x)) + u*min(u_x^2 + x)\n",
    UNIT_INTERVAL PINNED "pde u_t = u_xx + integral(u*u_t)/4\n",
    UNIT_INTERVAL PINNED "pde u_tt = u_xx + u_xxt/10 + u^3\ninitial u_t = x*(1 - x)\n",
    UNIT_INTERVAL "pde u_t + (1 + u^2)*u_x = 0\nleft u = 1\ninitial u = 1 + x^3\n",
    UNIT_INTERVAL "pde u_t + u*u_x + u_xxx = 0\nleft u = 0\nright u = 0, u_x = 0\n"
                  "initial u = x*(1 - x)^2\n",
    UNIT_INTERVAL "pde u_t = -(u^2*u_xxx)_x\nleft u_x = 0, u_xxx = 0\nright u = 1, u_xx = -2\n"
                  "initial u = 2 - x^2\n",
    RING "pde u_t + (u^2/2)_x + u_xxx = 0\n",
    RING "pde u_t - u_xxt + u*u_x = cos(x)*at(u, 1)\n",
    RING "pde u_t = ((1 + u^2)*u_x + u*u_xt/10)_x - integral(u^2)\n",
    RING "pde u_t = -(u^3*u_xxx + u_x/u)_x\n",
    RING "scalar a\npde u_t = u_xx + a*a_t\node a_t = at(u^2, a) - a\ninitial a = 2.1\n",
    BALL "field u, v\npde u_t = div(grad(u) - u*grad(v))\npde 0 = lap(v) + u - integral(u^2)\n"
         "right u_r = 0, v = 0\ninitial u = 2 + cos(pi*r)\n",
    BALL "field complex q\npde i*q_t + lap(q) + abs(q)^2*q = 0\nright q = 0\n"
         "initial q = (1 + 2*i)*(1 - r^2)^3\n",
    "domain x in [0, 1]\nfield u, v\n" PINNED "pde u_t = u_xx - u*v\npde v_t = u^2 - v\n"
    "initial v = x\n",
    "domain x in [-t, 1 + t^2]\nfield u\n" PINNED "pde u_t = u_xx + x*u^2\n",
    "scalar a, b\ndomain x in [a, b^2]\nfield u\npde u_t = u_xx\nleft u = 0\n"
    "right u = 0\node a_t = -at(u_x, a), b_t = integral(u) - at(u_x, b^2)\n"
    "initial a = 0, b = 1, u = x*(1 - x)\n",
};

/* A system, and the arrays that differencing it takes. */
struct trial {
    struct mmpde_pool pool;
    struct mmpde_collocation run; /* a copy, with a system of its own */
    struct mmpde_system *system;
    struct mmpde_dae dae;
    double *weights;
    double rate;  /* at which the state changes, in Sundman time */
    double nudge; /* the differences' step, relative to the solution */
};

static double noise(int index) {
    return sin(1.7 * index * index + 0.3);
}

static double *new_state(struct trial *trial) {
    return mmpde_pool_doubles(&trial->pool, trial->dae.size);
}

static void copy(double *to, const double *from, int count) {
    memcpy(to, from, (size_t)count * sizeof *to);
}

/* Moves each node by up to that part of the cells beside it, and changes the widths to match. */
static void jiggle_mesh(const struct mmpde_system *system, double part, int seed, double *change) {
    const struct mmpde_spline *spline = &system->spline;
    const double *widths = system->y + spline->widths;
    double *shifts = change + spline->shifts;
    for (int j = 0; j <= spline->cells; j++) {
        shifts[j] = part * noise(j < spline->cells ? seed + j : seed) *
                    fmin(widths[mmpde_spline_cell_beside(spline, j, -1)],
                         widths[mmpde_spline_cell_beside(spline, j, 1)]);
    }
    for (int j = 0; j < spline->cells; j++) {
        change[spline->widths + j] = shifts[j + 1] - shifts[j];
    }
}

static void steer(struct trial *trial, const struct mmpde_system *source, enum motion motion) {
    struct mmpde_system *system = trial->system;
    struct mmpde_monitor *monitor = &system->monitor;
    const struct mmpde_spline *spline = &system->spline;
    monitor->from_model =
        source->monitor.from_model ||
        (motion == LAGGING_6 && trial->run.scheme.model->monitor.output_count > 0);
    monitor->gain = source->monitor.gain;
    monitor->power = motion == STRETCHING ? 0.7 : motion == LAGGING_6 ? 0.5 : 1;
    system->motion.relaxation = motion == STRETCHING ? 0 : 0.1 / trial->rate;
    copy(monitor->field_gains, source->monitor.field_gains, trial->run.scheme.fields);
    for (int j = 0; j < spline->cells; j++) {
        monitor->offsets[j] = 0.1;
    }
    system->mesh.mmpde = motion == LAGGING_4 ? 4 : 6;
    system->mesh.sigma = 2;
    jiggle_mesh(system, motion == STRETCHING ? trial->rate : 0, 7, system->yp);
    assert_true(mmpde_system_evaluate(system, &trial->run.base.state));
    mmpde_mesh_equation_balance(&system->mesh, system->y + spline->widths,
                                system->yp + spline->widths);
}

/* Gives every shape a part, and takes the state off kinks such as abs(u_xx) on a straight line. */
static void roughen(struct trial *trial) {
    for (int i = 0; i < trial->system->spline.shifts; i++) {
        trial->system->y[i] += trial->weights[i] > 0 ? 1e-4 * noise(i + 99) / trial->weights[i] : 0;
    }
}

/* The run's present state, in a system with that motion. */
static void set_up(struct trial *trial, const struct mmpde_collocation *run, double last_step,
                   enum motion motion) {
    const struct mmpde_system *source = run->system;
    const struct mmpde_spline *spline = &source->spline;
    struct mmpde_discretisation *d = &trial->run.base;
    *trial = (struct trial){.run = *run, .rate = run->base.state.g / last_step / 10};
    struct mmpde_system *system =
        mmpde_collocation_new_system(&trial->run, spline->cells, motion != STILL);
    assert_non_null(system);
    trial->run.system = NULL;
    mmpde_collocation_adopt(&trial->run, system);
    trial->system = system;
    trial->dae = mmpde_present_dae(d);
    copy(system->y, source->y, spline->size);
    copy(system->yp, source->yp, spline->size);
    copy(system->spline.origins, spline->origins, spline->cells + 1);
    copy(system->sizes, source->sizes, run->scheme.fields * spline->stride);
    copy(system->shape_sizes, source->sizes, run->scheme.fields * spline->stride);
    copy(system->scalar_sizes, source->scalar_sizes, run->scheme.model->scalar_count);
    system->spline.anchor = spline->anchor;
    system->spline.period = spline->period;
    system->spline.period_start = spline->period_start;
    trial->weights = new_state(trial);
    d->step_tol = 1;
    trial->dae.weights(d, system->y, trial->weights);
    d->step_tol = run->base.step_tol;
    roughen(trial);
    if (motion == STILL) {
        jiggle_mesh(system, 0, 0, system->yp);
    } else {
        steer(trial, source, motion);
    }
}

/* Every unknown changes by about its own size. */
static double *new_direction(struct trial *trial, int seed) {
    const struct mmpde_system *system = trial->system;
    double *direction = new_state(trial);
    for (int i = 0; i < trial->dae.size; i++) {
        const bool unknown = trial->weights[i] > 0;
        direction[i] = unknown ? noise(seed + i) / trial->weights[i] : 0;
    }
    jiggle_mesh(system, system->moving, seed, direction);
    return direction;
}

/* The derivative of the residual as y moves along p, and y' along a p + b q. */
static double *difference(struct trial *trial, const double *p, double a, const double *q,
                          double b) {
    const struct mmpde_system *system = trial->system;
    double *y = new_state(trial);
    double *yp = new_state(trial);
    double *r = new_state(trial);
    double *slope = new_state(trial);
    for (int side = -1; side <= 1; side += 2) {
        for (int i = 0; i < trial->dae.size; i++) {
            y[i] = system->y[i] + side * trial->nudge * p[i];
            yp[i] = system->yp[i] + side * trial->nudge * (a * p[i] + b * q[i]);
        }
        assert_true(trial->dae.residual(trial->dae.context, 0, y, yp, r));
        for (int i = 0; i < trial->dae.size; i++) {
            slope[i] += side * r[i] / (2 * trial->nudge);
        }
    }
    return slope;
}

static double distance(const struct trial *trial, const double *found, const double *wanted) {
    double worst = 0;
    for (int i = 0; i < trial->dae.size; i++) {
        const double error = fabs(found[i] - wanted[i]) * trial->weights[i];
        worst = isnan(error) ? INFINITY : fmax(worst, error);
    }
    return worst;
}

/* The larger error of the real solve, for cj = a, and the complex one, for cj = a + i b. */
static double solve_error(struct trial *trial) {
    const struct mmpde_dae *dae = &trial->dae;
    struct mmpde_discretisation *d = &trial->run.base;
    struct mmpde_system *system = trial->system;
    const double a = 10 * trial->rate;
    const double b = 13 * trial->rate;
    const double *p = new_direction(trial, 1);
    const double *q = new_direction(trial, 5000);
    double *plain = difference(trial, p, a, q, 0);
    double *real = difference(trial, p, a, q, -b);
    double *imaginary = difference(trial, q, a, p, b);
    assert_true(dae->residual(d, 0, system->y, system->yp, new_state(trial)));
    assert_true(dae->factor(d, a) && d->kind->factor_pair(d, a, b));
    dae->solve(d, plain);
    d->kind->solve_pair(d, real, imaginary);
    return fmax(distance(trial, plain, p),
                fmax(distance(trial, real, p), distance(trial, imaginary, q)));
}

/* Differences are right only between truncation and rounding, at a step that varies. */
static double least_error(struct trial *trial) {
    double least = INFINITY;
    for (int digits = 6; digits <= 10 && least > AGREEMENT; digits++) {
        trial->nudge = pow(10, -digits);
        least = fmin(least, solve_error(trial));
    }
    return least;
}

/* Takes a few steps, so that the state has rates, and returns how many of its meshes disagree. */
static int count_disagreements(const struct compiled *problem, const char *name, int points,
                               int steps) {
    const struct mmpde_method *method = &mmpde_collocation_method;
    struct mmpde_notes notes = {0};
    struct mmpde_task task = {
        .model = problem->model, .constants = problem->constants, .notes = &notes};
    problem->model->facts.value(
        1, problem->constants, NULL,
        (double *[MMPDE_FACT_COUNT]){&task.start, &task.end, &task.dimension});
    mmpde_settings_init(&task.settings);
    task.settings.tol = 1e-4;
    task.settings.points = points;
    void *state = method->start(&task, NULL);
    for (int step = 0; step < steps; step++) {
        if (!state || !method->step(state, &(struct mmpde_forecast){INFINITY})) {
            fail_msg("%s: %s", name, notes.failure);
            return 1;
        }
    }
    const double last_step = method->solution(state, 1)->elapsed;
    const struct mmpde_collocation *run = (void *)mmpde_integrator_discretisation(state);
    int count = 0;
    for (int motion = run->scheme.ends_move; motion < (run->tuning.policy.may_move ? MOTIONS : 1);
         motion++) {
        struct trial trial;
        set_up(&trial, run, last_step, (enum motion)motion);
        const double error = least_error(&trial);
        if (error > AGREEMENT) {
            print_error("off by %.1e with %d points and motion %d: %s\n", error, run->scheme.points,
                        motion, name);
            count++;
        }
        mmpde_system_release(trial.system);
        mmpde_pool_release(&trial.pool);
    }
    method->release(state);
    return count;
}

static void jacobian_matches_for_each_kind_of_term(void **state) {
    (void)state;
    int count = 0;
    for (int i = 0; i < COUNT(problems); i++) {
        const struct compiled problem = compile_problem(problems[i], false);
        count += count_disagreements(&problem, problems[i], 4 + i % 2, STEPS);
        count += count_disagreements(&problem, problems[i], 6 + i % 3, STEPS);
        mmpde_program_free(problem.program);
    }
    assert_int_equal(count, 0);
}

static void jacobian_matches_in_the_gallery(void **state) {
    (void)state;
    glob_t files;
    assert_int_equal(glob("problems/*.mm", 0, NULL, &files), 0);
    int count = 0;
    int checked = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const struct compiled problem = load_problem(mmpde_compile_file(files.gl_pathv[i], NULL));
        if (strcmp(problem.facts->method, "collocation") == 0 && problem.model->field_count > 0) {
            count += count_disagreements(&problem, files.gl_pathv[i], -1, GALLERY_STEPS);
            checked++;
        }
        mmpde_program_free(problem.program);
    }
    globfree(&files);
    assert_int_equal(count, 0);
    assert_true(checked >= 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(jacobian_matches_for_each_kind_of_term),
                                       cmocka_unit_test(jacobian_matches_in_the_gallery)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
