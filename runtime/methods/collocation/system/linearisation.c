/* The model's forms say which term leads each equation. How large it is depends on the solution,
 * and is read here off the partial derivatives. */
#include "methods/collocation/system/linearisation.h"

#include <math.h>

/* A field counts as being at a value, such as zero, within this share of its magnitude. */
static const double NEARNESS = 1e-3;
/* A field that is at an unstable value on less of the domain than this only passes through it. */
static const double LEAST_UNSTABLE_SHARE = 0.05;

bool mmpde_linearise(struct mmpde_linearisation *linear, const struct mmpde_system *system,
                     const struct mmpde_stencil *stencil) {
    struct mmpde_site *site = &linear->site;
    *linear = (struct mmpde_linearisation){.model = system->scheme->model};
    mmpde_site_init(site, &system->spline, stencil, &system->uniforms, &linear->pool);
    mmpde_site_bind(site, &linear->equations, &linear->model->equations);
    mmpde_site_need(site, (struct mmpde_input){.kind = MMPDE_INPUT_X});
    for (int f = 0; f < linear->model->field_count; f++) {
        mmpde_site_need(site, mmpde_field_input(f, 0, 0));
    }
    if (linear->pool.failed) {
        return false;
    }
    mmpde_site_evaluate(site);
    mmpde_site_evaluate_rates(site, system->g);
    mmpde_call_values(&linear->equations, site->count);
    mmpde_call_partials(&linear->equations, site->count);
    return true;
}

/* d(equation)/d(a derivative of a field) at each point, or NULL where it is identically zero. */
static const double *coefficient(const struct mmpde_linearisation *linear, int equation, int field,
                                 int dx, int dt) {
    const struct mmpde_function *function = linear->equations.function;
    for (int p = 0; p < function->partial_count; p++) {
        const struct mmpde_input *input = &function->inputs[function->partials[p].input];
        if (function->partials[p].output == equation && input->kind == MMPDE_INPUT_FIELD &&
            input->index == field && input->dx == dx && input->dt == dt) {
            return linear->equations.partials[p];
        }
    }
    return NULL;
}

/* The share of the domain that a point stands for. */
static double share_of(const struct mmpde_site *site, int point) {
    const struct mmpde_spline *spline = site->spline;
    return spline->y[spline->widths + point % spline->cells] /
           (site->stencil->points * mmpde_spline_length(spline));
}

/* The square of the mean root, so that a coefficient such as 1/r^2 does not stand for the whole
 * domain. */
static double typical(const struct mmpde_site *site, const double *values) {
    double mean = 0;
    for (int i = 0; values && i < site->count; i++) {
        mean += isfinite(values[i]) ? sqrt(fabs(values[i])) * share_of(site, i) : 0;
    }
    return mean * mean;
}

/* The size of an equation's terms per unit of a field, for features as wide as the domain. */
static double coupling(const struct mmpde_linearisation *linear, int equation, int field, int dt) {
    double sum = 0;
    for (int d = MMPDE_MAX_ORDER; d >= 0; d--) {
        sum = sum / mmpde_spline_length(linear->site.spline) +
              typical(&linear->site, coefficient(linear, equation, field, d, dt));
    }
    return sum;
}

/* Two fields that drive each other at the rates a and b change at the rate sqrt(a b). */
double mmpde_linear_time_scale(const struct mmpde_linearisation *linear, int field,
                               double magnitude) {
    const double mass = coupling(linear, field, field, 1);
    double fastest = 0;
    for (int other = 0; mass > 0 && other < linear->model->field_count; other++) {
        const double driven = coupling(linear, field, other, 0) / mass;
        const double other_mass = driven > 0 ? coupling(linear, other, other, 1) : 0;
        if (other_mass > 0) {
            fastest =
                fmax(fastest, sqrt(driven) * sqrt(coupling(linear, other, field, 0) / other_mass));
        }
    }
    if (fastest == 0 && mass > 0 && magnitude > 0) {
        fastest = typical(&linear->site, linear->equations.values[field]) / mass / magnitude;
    }
    return 1 / fastest;
}

/* With a w_t + b v = 0 and mass v_t + principal D^order w = 0, a ripple of width h has the
 * frequency sqrt(|b principal/(a mass)|/h^order), and v is |a/b| times that times w. */
double mmpde_rate_gain(const struct mmpde_linearisation *linear, int field) {
    const struct mmpde_field_form *form = &linear->model->forms[field];
    const struct mmpde_site *site = &linear->site;
    const int w = form->rate_of;
    if (w < 0 || form->principal < 0 || form->order % 2) {
        return 0;
    }
    return sqrt(typical(site, linear->equations.partials[form->principal]) /
                typical(site, linear->equations.partials[form->mass])) *
           sqrt(typical(site, coefficient(linear, w, w, 0, 1)) /
                typical(site, coefficient(linear, w, field, 0, 0)));
}

double mmpde_largest_diffusion(const struct mmpde_linearisation *linear, int field,
                               double magnitude) {
    const double *u = linear->site.jets[field].values[0];
    const double *values = coefficient(linear, field, field, 2, 0);
    double most = 0;
    for (int i = 0; values && i < linear->site.count; i++) {
        if (isfinite(values[i]) && fabs(u[i]) > NEARNESS * magnitude &&
            fabs(values[i]) > fabs(most)) {
            most = values[i];
        }
    }
    return most;
}

/* Where u_t = rate (u - value), the residual over its slope in u is the distance from the value. */
struct mmpde_instability mmpde_find_instability(const struct mmpde_linearisation *linear, int field,
                                                double magnitude) {
    const struct mmpde_site *site = &linear->site;
    const double *by_value = coefficient(linear, field, field, 0, 0);
    const double *mass = coefficient(linear, field, field, 0, 1);
    const double *residual = linear->equations.values[field];
    double share = 0;
    double value = 0;
    double rate = 0;
    for (int i = 0; by_value && mass && i < site->count; i++) {
        if (by_value[i] * mass[i] < 0 && fabs(residual[i] / by_value[i]) < NEARNESS * magnitude) {
            share += share_of(site, i);
            value += share_of(site, i) * site->jets[field].values[0][i];
            rate -= share_of(site, i) * by_value[i] / mass[i];
        }
    }
    const double diffusivity =
        typical(site, coefficient(linear, field, field, 2, 0)) / typical(site, mass);
    if (share < LEAST_UNSTABLE_SHARE || !(diffusivity > 0)) {
        return (struct mmpde_instability){0};
    }
    return (struct mmpde_instability){value / share, rate / share,
                                      sqrt(diffusivity * share / rate)};
}

/* Such an equation has no speed of its own: its coefficient may be noise where both fields rest. */
static bool reads_slope_of_another(const struct mmpde_linearisation *linear, int field) {
    bool reads = false;
    for (int other = 0; other < linear->model->field_count; other++) {
        reads |= other != field && coefficient(linear, field, other, 1, 0);
    }
    return reads;
}

double mmpde_inflow_speed(const struct mmpde_linearisation *linear, int field, int side, double g) {
    const struct mmpde_field_form *form = &linear->model->forms[field];
    const struct mmpde_spline *spline = linear->site.spline;
    if (form->type != MMPDE_FIELD_TRANSPORT || form->principal < 0 || form->rate_of >= 0 ||
        reads_slope_of_another(linear, field)) {
        return NAN;
    }
    const double *principal = linear->equations.partials[form->principal];
    const double *mass = linear->equations.partials[form->mass];
    double fastest = 0;
    for (int i = 0; i < linear->site.count; i++) {
        fastest = fmax(fastest, fabs(principal[i] / mass[i]));
    }
    const int i = side == MMPDE_LEFT ? 0 : linear->site.count - 1;
    const double end_speed = spline->yp[spline->shifts + side * spline->cells] / g;
    return (1 - 2 * side) * (principal[i] / mass[i] - end_speed) / fastest;
}
