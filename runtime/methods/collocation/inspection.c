/* Everything here is read off the partial derivatives, so it holds however a problem is spelt. */
#include "methods/collocation/inspection.h"

#include <math.h>

bool mmpde_inspect(struct mmpde_inspection *inspection, const struct mmpde_system *system,
                   const struct mmpde_stencil *stencil) {
    struct mmpde_site *site = &inspection->site;
    *inspection = (struct mmpde_inspection){.system = system};
    mmpde_site_init(site, &system->spline, stencil, &system->uniforms, &inspection->pool);
    mmpde_site_bind(site, &inspection->equations, &system->scheme->model->equations);
    mmpde_site_need(site, (struct mmpde_input){.kind = MMPDE_INPUT_X});
    for (int f = 0; f < system->scheme->fields; f++) {
        mmpde_site_need(site, mmpde_field_input(f, 0, 0));
    }
    if (inspection->pool.failed) {
        return false;
    }
    mmpde_site_evaluate(site);
    mmpde_site_evaluate_rates(site, system->clock.g);
    mmpde_call_values(&inspection->equations, site->count);
    mmpde_call_partials(&inspection->equations, site->count);
    return true;
}

const double *mmpde_inspection_coefficient(const struct mmpde_inspection *inspection, int equation,
                                           struct mmpde_input input) {
    const struct mmpde_function *function = inspection->equations.function;
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_input *read = &function->inputs[function->partials[p].input];
        if (function->partials[p].output == equation && read->kind == input.kind &&
            read->index == input.index && read->dx == input.dx && read->dt == input.dt) {
            return inspection->equations.partials[p];
        }
    }
    return NULL;
}

static const double *own(const struct mmpde_inspection *inspection, int field, int dx, int dt) {
    return mmpde_inspection_coefficient(inspection, field, mmpde_field_input(field, dx, dt));
}

/* Over the domain, so that a coefficient such as 1/r^2 does not stand for all of it. */
static double typical(const struct mmpde_inspection *inspection, const double *values) {
    const struct mmpde_spline *spline = inspection->site.spline;
    double sum = 0;
    for (int i = 0; values && i < inspection->site.count; i++) {
        if (isfinite(values[i])) {
            sum += sqrt(fabs(values[i])) * spline->y[spline->widths + i % spline->cells];
        }
    }
    const double mean =
        sum / inspection->site.stencil->points / (spline->x[spline->cells] - spline->x[0]);
    return mean * mean;
}

/* The size of an equation's terms in a field, per unit of it, for features as wide as the domain.
 */
static double coupling(const struct mmpde_inspection *inspection, int equation, int field, int dt) {
    const struct mmpde_spline *spline = inspection->site.spline;
    double sum = 0;
    for (int d = MMPDE_MAX_ORDER; d >= 0; d--) {
        sum = sum / (spline->x[spline->cells] - spline->x[0]) +
              typical(inspection, mmpde_inspection_coefficient(inspection, equation,
                                                               mmpde_field_input(field, d, dt)));
    }
    return sum;
}

double mmpde_inspection_time_scale(const struct mmpde_inspection *inspection,
                                   const struct mmpde_levels *levels) {
    double fastest = 0;
    for (int f = 0; f < inspection->system->scheme->fields; f++) {
        const double mass = coupling(inspection, f, f, 1);
        for (int other = 0; mass > 0 && other <= f; other++) {
            const double other_mass = coupling(inspection, other, other, 1);
            if (other_mass > 0) {
                fastest = fmax(fastest, sqrt(coupling(inspection, f, other, 0) / mass) *
                                            sqrt(coupling(inspection, other, f, 0) / other_mass));
            }
        }
        if (mass > 0 && levels->unknowns[f].now > 0) {
            const double rate = typical(inspection, inspection->equations.values[f]) / mass;
            fastest = fastest > 0 ? fastest : rate / levels->unknowns[f].now;
        }
    }
    return 1 / fastest;
}

double mmpde_inspection_growth(const struct mmpde_inspection *inspection, int field, double level) {
    const struct mmpde_spline *spline = inspection->site.spline;
    const double *by_value = own(inspection, field, 0, 0);
    const double *mass = own(inspection, field, 0, 1);
    const double *u = inspection->site.jets[field].values[0];
    double growth = 0;
    double length = 0;
    for (int i = 0; by_value && mass && i < inspection->site.count; i++) {
        const double rate = -by_value[i] / mass[i];
        const double change = fabs(inspection->equations.values[field][i] / mass[i]);
        if (fabs(u[i]) < 1e-3 * level && change < 0.1 * level * rate) {
            const double width = spline->y[spline->widths + i % spline->cells];
            growth += rate * width;
            length += width;
        }
    }
    const double whole =
        inspection->site.stencil->points * (spline->x[spline->cells] - spline->x[0]);
    return length > 0.05 * whole ? growth / length : 0;
}

double mmpde_inspection_diffusivity(const struct mmpde_inspection *inspection, int field,
                                    int other) {
    const struct mmpde_input curvature = mmpde_field_input(other, 2, 0);
    return typical(inspection, mmpde_inspection_coefficient(inspection, field, curvature)) /
           typical(inspection, own(inspection, field, 0, 1));
}

double mmpde_inspection_diffusion(const struct mmpde_inspection *inspection, int field,
                                  double level) {
    const double *u = inspection->site.jets[field].values[0];
    const double *values =
        own(inspection, field, inspection->system->scheme->model->fields[field].order, 0);
    double most = 0;
    for (int i = 0; values && i < inspection->site.count; i++) {
        most = isfinite(values[i]) && fabs(u[i]) > 1e-3 * level && fabs(values[i]) > fabs(most)
                   ? values[i]
                   : most;
    }
    return most;
}

/* The field whose highest derivative drives this one's equation, if there is just one such. */
static int leading_field(const struct mmpde_inspection *inspection, int equation, int *order) {
    const struct mmpde_function *function = inspection->equations.function;
    int leading = -1;
    *order = 0;
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_input *input = &function->inputs[function->partials[p].input];
        if (function->partials[p].output != equation || input->kind != MMPDE_INPUT_FIELD ||
            input->dx == 0 || typical(inspection, inspection->equations.partials[p]) == 0) {
            continue;
        }
        if (input->dt || (input->index != equation &&
                          !inspection->system->scheme->model->fields[input->index].evolves)) {
            return -1;
        }
        if (input->dx >= *order) {
            leading = input->dx > *order || leading == input->index ? input->index : -1;
            *order = input->dx;
        }
    }
    return leading;
}

/* Waves exp(ikx) grow as k^d where mass u_t = -c D^d u has c i^d/mass < 0, and as k^(d/2) where
 * the same holds of u_tt. */
int mmpde_inspection_ill_posed(const struct mmpde_inspection *inspection, int field) {
    const struct mmpde_unknown *fields = inspection->system->scheme->model->fields;
    int order = 0;
    const int leading = leading_field(inspection, field, &order);
    const double *mass = own(inspection, field, 0, 1);
    if (leading < 0 || order % 2 || !mass || fields[field].part != MMPDE_PART_WHOLE ||
        order < fields[leading].order ||
        (leading != field &&
         !(fields[field].hidden &&
           mmpde_inspection_coefficient(inspection, leading, mmpde_field_input(field, 0, 0))))) {
        return -1;
    }
    const double *c =
        mmpde_inspection_coefficient(inspection, field, mmpde_field_input(leading, order, 0));
    int worst = -1;
    double most = 0;
    double wrong = 0;
    for (int i = 0; i < inspection->site.count; i++) {
        const double growth = (order == 2 ? c[i] : -c[i]) * copysign(1, mass[i]);
        most = fmax(most, fabs(growth));
        worst = growth > wrong ? i : worst;
        wrong = fmax(wrong, growth);
    }
    return wrong > 1e-2 * most ? worst : -1;
}

double mmpde_inspection_inflow(const struct mmpde_inspection *inspection, int field, int side) {
    const struct mmpde_spline *spline = inspection->site.spline;
    const double *mass = own(inspection, field, 0, 1);
    int order = 0;
    if (leading_field(inspection, field, &order) != field || order != 1 || !mass) {
        return NAN;
    }
    const double *c = own(inspection, field, 1, 0);
    double fastest = 0;
    for (int i = 0; i < inspection->site.count; i++) {
        fastest = fmax(fastest, fabs(c[i] / mass[i]));
    }
    const int i = side == MMPDE_LEFT ? 0 : inspection->site.count - 1;
    const double end_speed =
        spline->yp[spline->shifts + side * spline->cells] / inspection->system->clock.g;
    return (1 - 2 * side) * (c[i] / mass[i] - end_speed) / fastest;
}
