/* The series of the values are at hand; those of u_t are found only where they are wanted. */
#include "methods/collocation/system/view.h"

/* u_t = (the series' rate - v u_x)/g. The mesh's velocity v is linear in z, and
 * z P_n = ((n + 1) P_n+1 + n P_n-1)/(2n + 1). */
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

void mmpde_system_show(struct mmpde_system *system, struct mmpde_line *line,
                       struct mmpde_solution *solution) {
    const struct mmpde_spline *spline = &system->spline;
    const bool wants_rates = system->scheme->task->wants_rates;
    if (wants_rates) {
        find_rates(system, system->g);
    }
    for (int i = 0; i < system->scheme->model->scalar_count; i++) {
        system->uniforms.scalar_rates[i] = spline->yp[spline->scalars + i] / system->g;
    }
    *line = (struct mmpde_line){.cells = spline->cells,
                                .terms = system->scheme->terms,
                                .stride = spline->stride,
                                .x = spline->x,
                                .widths = spline->y + spline->widths,
                                .values = system->series,
                                .rates = wants_rates ? system->rate_series : NULL};
    solution->line = line;
    solution->scalars = spline->y + spline->scalars;
    solution->scalar_rates = system->uniforms.scalar_rates;
}
