/* What the conditions at an end make of an expression there. */
#ifndef MMPDE_PROBLEM_END_VALUES_H
#define MMPDE_PROBLEM_END_VALUES_H

#include "problem/problem.h"

/* A condition, and the derivative that it is taken to fix. `value` is NULL where solving for that
 * would divide by something that may vanish. */
struct mmpde_solved_condition {
    mmpde_expr residual, derivative, value;
};

/* The conditions at an end that stands still, from the highest derivative down. */
struct mmpde_solved_end {
    struct mmpde_graph *graph;
    mmpde_expr place;
    bool is_centre;
    MMPDE_LIST(struct mmpde_solved_condition);
};

struct mmpde_solved_end mmpde_solve_end(const struct mmpde_problem *problem, int side);
/* What is left of a flux under those conditions, multiplied out. */
mmpde_expr mmpde_flux_at_end(const struct mmpde_solved_end *end, mmpde_expr flux);
/* e at x = place, or e itself where some part of it is not finite there. */
mmpde_expr mmpde_at_place(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr place);

#endif
