/* Turns the state, or IDA's interpolant of it, into Legendre series. */
#include "methods/collocation/view.h"

/* u_t = (the series' rate - v u_x)/g, with v linear in z: z P_n = ((n + 1) P_n+1 + n P_n-1)/(2n +
 * 1). */
static void find_rates(struct mmpde_system *system, double g) {
    const struct mmpde_spline *spline = &system->spline;
    const int terms = system->scheme->terms;
    mmpde_spline_series(spline, spline->coefficient_rates, system->rate_series);
    for (int f = 0; f < system->scheme->fields; f++) {
        for (int j = 0; j < spline->cells; j++) {
            const double *a = system->series + mmpde_spline_term(spline, f, 0) + j;
            double *rate = system->rate_series + mmpde_spline_term(spline, f, 0) + j;
            const double half_rise = spline->yp[spline->widths + j] / 2;
            const double speed = spline->yp[spline->shifts + j] + half_rise;
            double sums[2] = {0, 0};
            for (int n = terms - 2; n >= 0; n--) {
                sums[n % 2] += a[(n + 1) * spline->stride];
                const double slope =
                    2 * sums[n % 2] / spline->y[spline->widths + j]; /* over 2n + 1 */
                rate[n * spline->stride] -= speed * (2 * n + 1) * slope;
                rate[(n + 1) * spline->stride] -= half_rise * (n + 1) * slope;
                rate[(n > 0 ? n - 1 : 0) * spline->stride] -= half_rise * n * slope;
            }
            for (int n = 0; n < terms; n++) {
                rate[n * spline->stride] /= g;
            }
        }
    }
}

const struct mmpde_solution *mmpde_collocation_solution(void *state, double fraction) {
    struct mmpde_collocation *run = state;
    struct mmpde_system *system = run->system;
    const struct mmpde_spline *spline = &system->spline;
    const bool within = fraction < 1 && run->s > run->last_s;
    const double s = within ? run->last_s + fraction * (run->s - run->last_s) : run->s;
    double *y = within ? system->other_y : system->y;
    double *yp = within ? system->other_yp : system->yp;
    if (within) {
        mmpde_stepper_state(run->stepper, s, y, yp);
    }
    if (within || !run->measured) {
        mmpde_system_load(system, y, yp);
        mmpde_spline_series(spline, spline->coefficients, system->series);
    }
    run->measured = !within;
    const double g = yp[spline->time] > 0 ? yp[spline->time] : system->clock.g;
    if (run->task->wants_rates) {
        find_rates(system, g);
    }
    for (int i = 0; i < run->task->model->scalar_count; i++) {
        system->uniforms.scalar_rates[i] = yp[spline->scalars + i] / g;
    }
    run->line = (struct mmpde_line){.cells = spline->cells,
                                    .terms = run->scheme.terms,
                                    .stride = spline->stride,
                                    .x = spline->x,
                                    .widths = y + spline->widths,
                                    .values = system->series,
                                    .rates = run->task->wants_rates ? system->rate_series : NULL};
    const bool halted = run->halted && !within;
    run->solution = (struct mmpde_solution){
        .t = halted ? run->halt : run->course.t + (run->course.t_low + y[spline->time]),
        .s = run->course.s + s,
        .elapsed = y[spline->time] - run->last_time,
        .at_end = halted && run->halt == run->task->end,
        .scalars = y + spline->scalars,
        .scalar_rates = system->uniforms.scalar_rates,
        .line = &run->line};
    return &run->solution;
}
