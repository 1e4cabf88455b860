/* The data are put into a formula by substitution, and its reductions become numbers. */
#include "problem/sampling.h"

#include <math.h>

static const double two_pi = 6.283185307179586;

static double coordinate(const void *context, const struct mmpde_input *input) {
    const struct mmpde_probe *probe = context;
    const double values[] = {probe->x, probe->y, NAN, NAN, probe->t, NAN, NAN};
    return values[input->kind];
}

double mmpde_probe_value(const struct mmpde_probe *probe, struct mmpde_evaluator *evaluator) {
    return mmpde_evaluate(evaluator, coordinate, probe);
}

double mmpde_probe_end(struct mmpde_probe *probe, struct mmpde_evaluator *evaluator, int side) {
    probe->x = probe->ends[side];
    double value = mmpde_probe_value(probe, evaluator);
    if (isnan(value)) {
        probe->x += 1e-9 * (probe->ends[1 - side] - probe->x);
        value = mmpde_probe_value(probe, evaluator);
    }
    return value;
}

/* By the two-point Gauss rule on each of `cells` cells, and in `size` that of the modulus. */
static double quadrature(struct mmpde_probe probe, struct mmpde_evaluator *integrand, int cells,
                         double *size) {
    double width = (probe.ends[1] - probe.ends[0]) / cells;
    double dimension = mmpde_fact(probe.problem, MMPDE_FACT_DIMENSION)->value;
    double sum = 0;
    *size = 0;
    for (int i = 0; i < 2 * cells; i++) {
        int cell = i / 2;
        probe.x = probe.ends[0] + width * (cell + 0.5 + (i % 2 - 0.5) / sqrt(3));
        double term =
            mmpde_probe_value(&probe, integrand) * pow(probe.x, dimension - 1) * width / 2;
        sum += term;
        *size += fabs(term);
    }
    return sum;
}

static double reduce(const struct mmpde_probe *probe, mmpde_expr e) {
    if (probe->problem->geometry == MMPDE_GEOMETRY_PLANE) {
        return NAN;
    }
    struct mmpde_evaluator operand = mmpde_probe_prepare(probe, e->args[0]);
    if (e->index == MMPDE_REDUCTION_AT) {
        struct mmpde_evaluator position = mmpde_probe_prepare(probe, e->args[1]);
        struct mmpde_probe there = *probe;
        there.x = mmpde_probe_value(probe, &position);
        return mmpde_probe_value(&there, &operand);
    }
    if (e->index != MMPDE_REDUCTION_INTEGRAL) {
        return NAN;
    }
    double size = 0;
    double coarse = quadrature(*probe, &operand, 64, &size);
    double fine = quadrature(*probe, &operand, 128, &size);
    return fabs(fine - coarse) <= 1e-6 * size ? fine + (fine - coarse) / 15 : (double)NAN;
}

static mmpde_expr put_data(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const struct mmpde_probe *probe = rewriter->context;
    const struct mmpde_member *member = mmpde_member_of(probe->problem, e);
    if (!member) {
        return e->kind == MMPDE_REDUCTION ? mmpde_number(rewriter->graph, reduce(probe, e)) : NULL;
    }
    struct mmpde_input derivative = e->input;
    mmpde_expr datum = member->data[MMPDE_DATUM_EXACT].expr;
    if (!probe->is_exact) {
        datum = derivative.dt < 2 ? member->data[derivative.dt].expr : NULL;
        derivative.dt = 0;
    }
    return datum ? mmpde_derivative_like(rewriter->graph, datum, &derivative) : e;
}

static mmpde_expr with_data(const struct mmpde_probe *probe, mmpde_expr e) {
    struct mmpde_graph *graph = probe->problem->graph;
    struct mmpde_rewriter rewriter = {graph, MMPDE_ON_UNKNOWN, put_data, (void *)probe, {0}};
    return mmpde_rewrite(&rewriter, e);
}

struct mmpde_evaluator mmpde_probe_prepare(const struct mmpde_probe *probe, mmpde_expr e) {
    return mmpde_evaluator(probe->problem->graph, with_data(probe, e));
}

mmpde_expr mmpde_probe_formula(const struct mmpde_probe *probe, mmpde_expr e, double share) {
    struct mmpde_graph *graph = probe->problem->graph;
    const struct mmpde_located_expr *ends = probe->problem->roles[MMPDE_ROLE_DOMAIN].items;
    mmpde_expr x = mmpde_add(graph, mmpde_scale(graph, 1 - share, ends[MMPDE_LEFT].expr),
                             mmpde_scale(graph, share, ends[MMPDE_RIGHT].expr));
    e = mmpde_substitute(graph, with_data(probe, e), mmpde_variable(graph, MMPDE_INPUT_X),
                         with_data(probe, x));
    return mmpde_substitute(graph, e, mmpde_variable(graph, MMPDE_INPUT_T),
                            mmpde_fact(probe->problem, MMPDE_FACT_START));
}

struct mmpde_probe mmpde_probe(struct mmpde_problem *problem, bool is_exact, double t) {
    struct mmpde_probe probe = {.problem = problem, .is_exact = is_exact, .t = t, .ends = {0, 1}};
    const struct mmpde_located_exprs *domain = &problem->roles[MMPDE_ROLE_DOMAIN];
    for (int side = 0; side < domain->count; side++) {
        probe.radius = mmpde_probe_prepare(&probe, domain->items[side].expr);
        if (problem->geometry != MMPDE_GEOMETRY_PLANE) {
            probe.ends[side] = mmpde_probe_value(&probe, &probe.radius);
        }
    }
    return probe;
}

void mmpde_probe_move(struct mmpde_probe *probe, int i, int count) {
    const double golden = 0.6180339887498949;
    probe->x = probe->ends[0] + (probe->ends[1] - probe->ends[0]) * (i + golden) / count;
    if (probe->problem->geometry == MMPDE_GEOMETRY_PLANE) {
        double share = probe->x;
        double angle = two_pi * (fmod(golden * (i + 1), 1) - 0.5);
        probe->x = angle;
        double radius = share * mmpde_probe_value(probe, &probe->radius);
        probe->x = radius * cos(angle);
        probe->y = radius * sin(angle);
    }
}

struct mmpde_sampled_range mmpde_probe_range(struct mmpde_probe *probe, mmpde_expr e, int count) {
    struct mmpde_evaluator evaluator = mmpde_probe_prepare(probe, e);
    struct mmpde_sampled_range range = {NAN, NAN};
    bool has_ends = probe->problem->geometry != MMPDE_GEOMETRY_PLANE;
    for (int i = has_ends ? -2 : 0; i < count; i++) {
        mmpde_probe_move(probe, i, count);
        double value = i < 0 ? mmpde_probe_end(probe, &evaluator, i + 2)
                             : mmpde_probe_value(probe, &evaluator);
        range = (struct mmpde_sampled_range){fmin(range.least, value), fmax(range.most, value)};
    }
    return range;
}
