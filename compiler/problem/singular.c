/* A symmetry is formal: u_t = u_xx - u^3 has that of blow-up, and cannot blow up. A monitor is
 * derived only where something would diverge or vanish, and for one field these tests rule more
 * out: the maximum principle, conservation of mass, and the sign of the reaction. */
#include "problem/sampling.h"
#include "problem/symmetry.h"

#include <math.h>

bool mmpde_conserves_mass(const struct mmpde_problem *problem) {
    const struct mmpde_located_exprs *source = &problem->roles[MMPDE_ROLE_BALANCE_SOURCE];
    return problem->scalars.count == 0 && source->count > 0 &&
           source->items[0].expr == problem->graph->zero;
}

static struct mmpde_probe probe_start(struct mmpde_problem *problem) {
    return mmpde_probe(problem, false, mmpde_fact(problem, MMPDE_FACT_START)->value);
}

bool mmpde_starts_off_zero(struct mmpde_problem *problem, mmpde_expr quantity) {
    struct mmpde_probe probe = probe_start(problem);
    struct mmpde_sampled_range range = mmpde_probe_range(&probe, quantity, MMPDE_FEW_SAMPLES);
    return range.least > 1e-12 * fabs(range.most) || range.most < -1e-12 * fabs(range.least);
}

/* The dominant terms that hold no derivative. */
static mmpde_expr reaction_of(const struct mmpde_ansatz *ansatz,
                              const struct mmpde_dominant_balance *similarity, int i) {
    const struct mmpde_weighed *equation = &ansatz->equations.items[i];
    mmpde_expr reaction = ansatz->graph->zero;
    for (int k = 0; k < equation->count; k++) {
        mmpde_expr terms = equation->items[k].terms;
        if ((similarity->dominant[i] >> (unsigned)k & 1U) &&
            terms->space_order + terms->time_order == 0) {
            reaction = mmpde_add(ansatz->graph, reaction, terms);
        }
    }
    return reaction;
}

static double flat_state(const void *context, const struct mmpde_input *input) {
    const double *state = context; /* x, u, t */
    if (input->kind == MMPDE_INPUT_FIELD) {
        return input->dx + input->dy + input->dt ? 0 : state[1];
    }
    return input->kind == MMPDE_INPUT_SCALAR ? (double)NAN
                                             : state[input->kind == MMPDE_INPUT_T ? 2 : 0];
}

/* Whether these terms alone could drive a flat u in the given direction, anywhere in the domain. */
static bool drives(struct mmpde_probe *probe, mmpde_expr terms, double u, double direction) {
    struct mmpde_graph *graph = probe->problem->graph;
    mmpde_expr equation = probe->problem->symbolic[MMPDE_ROLE_EQUATIONS].items[0].expr;
    mmpde_expr mass = mmpde_partial(graph, equation, mmpde_field(graph, 0, 0, 1));
    struct mmpde_evaluator rate = mmpde_evaluator(graph, mmpde_divide(graph, terms, mass));
    bool can = terms->depends & MMPDE_ON_TIME;
    for (int i = 0; i < MMPDE_FEW_SAMPLES && !can; i++) {
        mmpde_probe_move(probe, i, MMPDE_FEW_SAMPLES);
        can = !(direction * mmpde_evaluate(&rate, flat_state, (double[]){probe->x, u, probe->t}) >=
                0);
    }
    return can;
}

/* For one field of second order at most, which obeys a maximum principle. */
static bool reaction_allows(struct mmpde_ansatz *ansatz, mmpde_expr reaction, double exponent) {
    struct mmpde_problem *problem = ansatz->problem;
    const struct mmpde_mode *mode = ansatz->modes;
    struct mmpde_probe probe = probe_start(problem);
    struct mmpde_sampled_range data = mmpde_probe_range(&probe, mode->unknown, MMPDE_FEW_SAMPLES);
    double size = fmax(fabs(data.least), fabs(data.most));
    bool stays_positive =
        data.least >= -1e-9 * size &&
        !drives(&probe, problem->symbolic[MMPDE_ROLE_EQUATIONS].items[0].expr, 0, -1);
    if (mode->kind == MMPDE_MODE_EXPONENTIAL) {
        return drives(&probe, reaction, data.most, -exponent);
    }
    if (exponent > 0) {
        double from = (data.least + data.most) / 2;
        return !(mode->root < 0 && stays_positive) &&
               drives(&probe, reaction, mode->root + 1e-3 * (from - mode->root), mode->root - from);
    }
    double far = 1e6 * (size > 0 ? size : 1);
    return drives(&probe, reaction, far, 1) ||
           (!stays_positive && drives(&probe, reaction, -far, -1));
}

/* Without a reaction, a fourth-order equation needs its second-order term to diffuse backwards. */
static bool long_waves_grow(struct mmpde_ansatz *ansatz,
                            const struct mmpde_dominant_balance *similarity) {
    struct mmpde_graph *graph = ansatz->graph;
    const struct mmpde_weighed *equation = ansatz->equations.items;
    mmpde_expr coefficient = graph->zero;
    for (int k = 0; k < equation->count; k++) {
        if (similarity->dominant[0] >> (unsigned)k & 1U) {
            coefficient = mmpde_add(
                graph, coefficient,
                mmpde_partial(graph, equation->items[k].terms, mmpde_field(graph, 0, 2, 0)));
        }
    }
    struct mmpde_probe probe = probe_start(ansatz->problem);
    struct mmpde_sampled_range data =
        mmpde_probe_range(&probe, ansatz->modes->unknown, MMPDE_FEW_SAMPLES);
    return coefficient->space_order > 0 || drives(&probe, coefficient, data.most, -1) ||
           drives(&probe, coefficient, data.least, -1);
}

static bool one_field_allows(struct mmpde_ansatz *ansatz,
                             const struct mmpde_dominant_balance *similarity) {
    const struct mmpde_problem *problem = ansatz->problem;
    const struct mmpde_member *field = problem->fields.items;
    const double *exponents = similarity->exponents;
    for (int i = 1; i < ansatz->equations.count; i++) {
        mmpde_expr inflow = reaction_of(ansatz, similarity, i);
        if ((inflow->depends & MMPDE_ON_FIELD) &&
            (similarity->dominant[i] & (similarity->dominant[i] - 1))) {
            return true;
        }
    }
    double dimension = mmpde_fact(problem, MMPDE_FACT_DIMENSION)->value;
    if (mmpde_conserves_mass(problem) && ansatz->modes->kind == MMPDE_MODE_POWER &&
        dimension * exponents[0] + exponents[1] < -1e-9) {
        return false;
    }
    mmpde_expr reaction = reaction_of(ansatz, similarity, 0);
    if (field->unknown.order == 4 && field->time_order == 1 && reaction == ansatz->graph->zero) {
        return long_waves_grow(ansatz, similarity);
    }
    if (field->unknown.order > 2 || field->time_order != 1) {
        return similarity->relations[0] != ansatz->given.items || !mmpde_conserves_mass(problem);
    }
    return (reaction->depends & MMPDE_ON_UNKNOWN) &&
           reaction_allows(ansatz, reaction, exponents[1]);
}

bool mmpde_is_singular(struct mmpde_ansatz *ansatz,
                       const struct mmpde_dominant_balance *similarity) {
    struct mmpde_problem *problem = ansatz->problem;
    bool singular = false;
    for (int k = 0; k + 1 < ansatz->size; k++) {
        const struct mmpde_mode *mode = &ansatz->modes[k];
        double exponent = similarity->exponents[k + 1];
        if (mode->kind == MMPDE_MODE_GAP && exponent <= 0) {
            return false;
        }
        singular |=
            exponent < 0 || (exponent > 0 && mode->kind == MMPDE_MODE_EXPONENTIAL) ||
            (exponent > 0 && mode->has_pole && mmpde_starts_off_zero(problem, mode->quantity));
    }
    bool is_alone = problem->fields.count == 1 && problem->scalars.count == 0;
    return singular && (!is_alone || one_field_allows(ansatz, similarity));
}
