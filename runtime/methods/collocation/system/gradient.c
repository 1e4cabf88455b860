/* Differentiates the formulas of site.c and the interpolation of fluxes. */
#include "methods/collocation/system/gradient.h"

#include <math.h>
#include <string.h>

#include "core/simd.h"

void mmpde_chain_init(struct mmpde_chain *chain, struct mmpde_system *system) {
    const struct mmpde_model *model = system->scheme->model;
    chain->system = system;
    chain->rates = model->field_count * MMPDE_MAX_TERMS;
    chain->width = 2 * chain->rates;
    chain->position = chain->width + 1;
    chain->scalars = chain->position + 1;
    chain->reductions = chain->scalars + model->scalar_count;
    chain->length = mmpde_whole_lanes(chain->reductions + model->reduction_count);
    chain->fluxes = mmpde_pool_doubles(
        &system->pool, (system->scheme->points + 1) * model->fluxes.output_count * chain->length);
}

MMPDE_INLINE void add_multiple(double *to, double weight, const double *from, int length) {
#pragma GCC unroll 3
    for (int i = 0; i < length; i += MMPDE_LANES) {
        MMPDE_LANES_AT(to + i) += weight * MMPDE_LANES_AT(from + i);
    }
}

MMPDE_INLINE int index_of(const struct mmpde_chain *chain, const struct mmpde_site *site,
                          int point) {
    return site ? point * site->cells + chain->cell - site->first : 0;
}

/* D^d of a polynomial is (the sum of shapes times coefficients)/h^d. */
MMPDE_INLINE void add_shapes(const struct mmpde_chain *chain, const struct mmpde_site *site,
                             int point, int field, int d, double weight, double *gradient) {
    const struct mmpde_spline *spline = site->spline;
    const int kind = mmpde_field_nodal(spline->scheme, field) - MMPDE_LEAST_NODAL;
    add_multiple(gradient + field * MMPDE_MAX_TERMS,
                 weight * spline->inverse_powers[d * spline->stride + chain->cell],
                 site->stencil->shapes[kind][d][point], MMPDE_MAX_TERMS);
}

MMPDE_INLINE void add_value(const struct mmpde_chain *chain, const struct mmpde_site *site,
                            int point, int field, int d, double weight, double *gradient) {
    add_shapes(chain, site, point, field, d, weight, gradient);
    if (d > 0) {
        gradient[chain->width] -=
            d * weight * site->jets[field].values[d][index_of(chain, site, point)];
    }
}

MMPDE_INLINE void add_rate(const struct mmpde_chain *chain, const struct mmpde_site *site,
                           int point, int field, int d, double weight, double *gradient) {
    const struct mmpde_spline *spline = site->spline;
    const struct mmpde_jet *jet = &site->jets[field];
    const int i = index_of(chain, site, point);
    const double g = chain->system->g;
    const double theta = site->stencil->theta[point];
    const double h = spline->y[spline->widths + chain->cell];
    const double speed =
        spline->yp[spline->shifts + chain->cell] + theta * spline->yp[spline->widths + chain->cell];
    const double slope = jet->values[d + 1][i];
    const double scaled = weight / g;

    add_shapes(chain, site, point, field, d, scaled, gradient + chain->rates);
    add_value(chain, site, point, field, d + 1, -scaled * speed, gradient);
    gradient[chain->position] -= scaled * chain->cj * slope;
    gradient[chain->width] -= scaled * chain->cj * (theta * h * slope);
    if (d > 0) {
        const double stretch = spline->stretch[chain->cell];
        const double value = jet->values[d][i];
        const double carried = g * jet->rates[d][i] + d * stretch * value + speed * slope;
        add_value(chain, site, point, field, d, -scaled * d * stretch, gradient);
        gradient[chain->width] -= scaled * d * (carried + (chain->cj - stretch) * value);
    }
}

MMPDE_INLINE void add_flux(const struct mmpde_chain *chain, const struct mmpde_site *site,
                           int point, const struct mmpde_input *input, double weight,
                           double *gradient) {
    const struct mmpde_spline *spline = site->spline;
    const struct mmpde_gauss_scheme *scheme = spline->scheme;
    const double scaled = weight * spline->inverse_powers[input->dx * spline->stride + chain->cell];
    for (int l = 0; l <= scheme->points; l++) {
        add_multiple(gradient, scaled * scheme->lobatto_to_gauss[input->dx][point][l],
                     chain->fluxes +
                         (l * scheme->model->fluxes.output_count + input->index) * chain->length,
                     chain->length);
    }
    if (input->dx) {
        gradient[chain->width] -=
            weight * site->fluxes[1][input->index * (site->count + MMPDE_LANES) +
                                     index_of(chain, site, point)];
    }
}

MMPDE_INLINE void add_input(const struct mmpde_chain *chain, const struct mmpde_site *site,
                            int point, const struct mmpde_input *input, double weight,
                            double *gradient) {
    const struct mmpde_system *system = chain->system;
    if (input->kind == MMPDE_INPUT_SCALAR) {
        gradient[chain->scalars + input->index] +=
            input->dt ? weight / system->g * chain->cj : weight;
    } else if (input->kind == MMPDE_INPUT_REDUCTION) {
        gradient[chain->reductions + input->index] += weight;
    } else if (!site) {
        return;
    } else if (input->kind == MMPDE_INPUT_FIELD && input->dt) {
        add_rate(chain, site, point, input->index, input->dx, weight, gradient);
    } else if (input->kind == MMPDE_INPUT_FIELD) {
        add_value(chain, site, point, input->index, input->dx, weight, gradient);
    } else if (input->kind == MMPDE_INPUT_FLUX) {
        add_flux(chain, site, point, input, weight, gradient);
    } else if (input->kind == MMPDE_INPUT_X) {
        gradient[chain->position] += weight;
        gradient[chain->width] += weight * site->stencil->theta[point] *
                                  system->spline.y[system->spline.widths + chain->cell];
    }
}

MMPDE_VECTORISED void mmpde_chain_add_input(const struct mmpde_chain *chain,
                                            const struct mmpde_site *site, int point,
                                            const struct mmpde_input *input, double weight,
                                            double *gradient) {
    add_input(chain, site, point, input, weight, gradient);
}

MMPDE_VECTORISED void mmpde_chain_add_call(const struct mmpde_chain *chain,
                                           const struct mmpde_site *site, int point,
                                           const struct mmpde_call *call, const double *weights,
                                           double *gradients) {
    const struct mmpde_function *function = call->function;
    const int i = index_of(chain, site, point);
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_partial *partial = &function->partials[p];
        const double weight = (weights ? weights[partial->output] : 1) * call->partials[p][i];
        /* An infinite slope at one point, as of sqrt(x) at 0, is best left out. */
        if (weight != 0 && isfinite(weight)) {
            add_input(chain, site, point, &function->inputs[partial->input], weight,
                      gradients + partial->output * chain->length);
        }
    }
}

void mmpde_chain_enter(struct mmpde_chain *chain, int cell) {
    const struct mmpde_system *system = chain->system;
    chain->cell = cell;
    if (system->formulation->use_fluxes) {
        const int each = system->fluxes.function->output_count * chain->length;
        memset(chain->fluxes, 0, (size_t)((system->scheme->points + 1) * each) * sizeof(double));
        for (int l = 0; l <= system->scheme->points; l++) {
            mmpde_chain_add_call(chain, &system->lobatto, l, &system->fluxes, NULL,
                                 chain->fluxes + l * each);
        }
    }
}
