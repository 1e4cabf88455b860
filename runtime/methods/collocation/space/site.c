/* On a mesh that moves with velocity v, and with primes taken at fixed theta,
 *
 *     g D^d u_t = (D^d of the polynomial's rate) - d (h'/h) D^d u - v D^(d+1) u. */
#include "methods/collocation/space/site.h"

#include "core/simd.h"
#include "linear/product.h"

void mmpde_site_init(struct mmpde_site *site, const struct mmpde_spline *spline,
                     const struct mmpde_stencil *stencil, const struct mmpde_uniforms *uniforms,
                     struct mmpde_pool *pool) {
    *site = (struct mmpde_site){
        .spline = spline, .stencil = stencil, .uniforms = uniforms, .pool = pool};
    site->cells = stencil ? spline->cells : 1;
    site->count = stencil ? stencil->points * spline->cells : 1;
    site->jets = mmpde_pool_take(pool, spline->scheme->fields, sizeof *site->jets);
    if (!stencil) {
        site->stencil = site->own = mmpde_pool_take(pool, 1, sizeof *site->own);
    }
}

static double *room_for(const struct mmpde_site *site, double **array, int rows) {
    if (!*array) {
        *array = mmpde_pool_doubles(site->pool, rows * (site->count + MMPDE_LANES));
    }
    return *array;
}

const double *mmpde_site_need(struct mmpde_site *site, struct mmpde_input input) {
    if (site->pool->failed) {
        return NULL;
    }
    if (input.kind == MMPDE_INPUT_FLUX) {
        const double *fluxes = room_for(site, &site->fluxes[input.dx],
                                        site->spline->scheme->model->fluxes.output_count);
        return fluxes ? fluxes + input.index * (site->count + MMPDE_LANES) : NULL;
    }
    if (input.kind != MMPDE_INPUT_FIELD) {
        return room_for(site, &site->x, 1);
    }
    struct mmpde_jet *jet = &site->jets[input.index];
    const int highest = input.dx + input.dt;
    site->highest = highest > site->highest ? highest : site->highest;
    if (!input.dt) {
        return room_for(site, &jet->values[input.dx], 1);
    }
    if (input.dx > 0) {
        room_for(site, &jet->values[input.dx], 1);
    }
    room_for(site, &jet->values[highest], 1);
    return room_for(site, &jet->rates[input.dx], 1);
}

void mmpde_site_bind(struct mmpde_site *site, struct mmpde_call *call,
                     const struct mmpde_function *function) {
    if (!mmpde_call_init(call, function, site->spline->scheme->task->constants, site->uniforms,
                         site->count + MMPDE_LANES, site->pool)) {
        return;
    }
    for (int i = 0; i < function->input_count; i++) {
        if (!mmpde_input_is_uniform(&function->inputs[i])) {
            call->in[i] = mmpde_site_need(site, function->inputs[i]);
        }
    }
}

void mmpde_site_place(struct mmpde_site *probe, int cell, double theta) {
    probe->first = cell;
    if (probe->own->points == 0 || probe->own->theta[0] != theta) {
        probe->own->points = 1;
        probe->own->theta[0] = theta;
        mmpde_stencil_fill(probe->own, probe->spline->scheme->bases, probe->highest);
    }
}

static void differentiate(const struct mmpde_site *site, const double *coefficients, int field,
                          int d, double *out) {
    const struct mmpde_spline *spline = site->spline;
    const struct mmpde_basis *basis = mmpde_field_basis(spline->scheme, field);
    mmpde_apply_matrix(&(struct mmpde_matrix_job){
        .matrix = site->stencil->shapes[basis->nodal - MMPDE_LEAST_NODAL][d][0],
        .rows = site->stencil->points,
        .columns = basis->terms,
        .pitch = MMPDE_MAX_TERMS,
        .in = coefficients + mmpde_spline_term(spline, field, 0) + site->first,
        .in_stride = spline->stride,
        .out = out,
        .out_stride = site->cells,
        .length = site->cells,
        .scale = d > 0 ? spline->inverse_powers + d * spline->stride + site->first : NULL});
}

MMPDE_INLINE void find_x(const struct mmpde_site *site) {
    const struct mmpde_spline *spline = site->spline;
    const double *x = spline->x + site->first;
    const double *h = spline->y + spline->widths + site->first;
    for (int q = 0; q < site->stencil->points; q++) {
        const double theta = site->stencil->theta[q];
        double *restrict out = site->x + q * site->cells;
        /* From the nearer node, so that an end is met exactly. */
        const int node = theta > 0.5;
        for (int j = 0; j < site->cells; j++) {
            out[j] = x[j + node] + (theta - node) * h[j];
        }
    }
    if (spline->scheme->periodic && (spline->x[0] != spline->period_start)) {
        for (int i = 0; i < site->count; i++) {
            site->x[i] = mmpde_spline_wrap(spline, site->x[i]);
        }
    }
}

MMPDE_VECTORISED void mmpde_site_evaluate(const struct mmpde_site *site) {
    if (site->x) {
        find_x(site);
    }
    for (int f = 0; f < site->spline->scheme->fields; f++) {
        for (int d = 0; d <= site->highest; d++) {
            if (site->jets[f].values[d]) {
                differentiate(site, site->spline->coefficients, f, d, site->jets[f].values[d]);
            }
        }
    }
}

MMPDE_INLINE void remove_motion(const struct mmpde_site *site, const struct mmpde_jet *jet, int d,
                                double g) {
    const struct mmpde_spline *spline = site->spline;
    const double *speed = spline->yp + spline->shifts + site->first;
    const double *growth = spline->yp + spline->widths + site->first;
    const double *stretch = spline->stretch + site->first;
    const double inverse = 1 / g;
    const int cells = site->cells;
    for (int q = 0; q < site->stencil->points; q++) {
        const double theta = site->stencil->theta[q];
        const double *slope = jet->values[d + 1] + q * cells;
        double *restrict rate = jet->rates[d] + q * cells;
        for (int j = 0; d > 0 && j < cells; j++) {
            rate[j] -= d * stretch[j] * jet->values[d][q * cells + j];
        }
        for (int j = 0; j < cells; j++) {
            rate[j] = inverse * (rate[j] - (speed[j] + theta * growth[j]) * slope[j]);
        }
    }
}

MMPDE_VECTORISED void mmpde_site_evaluate_rates(const struct mmpde_site *site, double g) {
    for (int f = 0; f < site->spline->scheme->fields; f++) {
        for (int d = 0; d < site->highest; d++) {
            if (site->jets[f].rates[d]) {
                differentiate(site, site->spline->coefficient_rates, f, d, site->jets[f].rates[d]);
                remove_motion(site, &site->jets[f], d, g);
            }
        }
    }
}
