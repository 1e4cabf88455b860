/* Values of formulas on the initial data or on the exact solution, at sample points. Whatever
 * cannot be worked out is NaN. */
#ifndef MMPDE_PROBLEM_SAMPLING_H
#define MMPDE_PROBLEM_SAMPLING_H

#include "algebra/evaluate.h"
#include "problem/problem.h"

enum { MMPDE_FEW_SAMPLES = 48, MMPDE_MANY_SAMPLES = 4096 };

struct mmpde_probe {
    struct mmpde_problem *problem;
    bool is_exact;
    double t, x, y;
    double ends[2];
    struct mmpde_evaluator radius; /* in the plane */
};

struct mmpde_sampled_range {
    double least, most;
};

struct mmpde_probe mmpde_probe(struct mmpde_problem *problem, bool is_exact, double t);
/* e with the data in place of the unknowns. */
struct mmpde_evaluator mmpde_probe_prepare(const struct mmpde_probe *probe, mmpde_expr e);
/* The same as a formula in the parameters, at the start and at a share of the way along a line. */
mmpde_expr mmpde_probe_formula(const struct mmpde_probe *probe, mmpde_expr e, double share);
/* Goes to point i of `count` that are spread inside the domain, off its round fractions. */
void mmpde_probe_move(struct mmpde_probe *probe, int i, int count);
double mmpde_probe_value(const struct mmpde_probe *probe, struct mmpde_evaluator *evaluator);
/* The value at an end, or just inside it where it is 0/0. */
double mmpde_probe_end(struct mmpde_probe *probe, struct mmpde_evaluator *evaluator, int side);
struct mmpde_sampled_range mmpde_probe_range(struct mmpde_probe *probe, mmpde_expr e, int count);

#endif
