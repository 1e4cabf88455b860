/* Solves the emitted heat equation for several powers, and reads each solution near its peak. */
#include <mmpde/solver.h>

#include <stdio.h>

extern const struct mmpde_model mmpde_model;

static bool count_step(void *steps, struct mmpde_solver *solver,
                       const struct mmpde_progress *progress) {
    (void)solver;
    *(long *)steps += !progress->checking;
    return true; /* false would interrupt the run */
}

static bool solve_for(struct mmpde_solver *solver, double power) {
    long steps = 0;
    if (!mmpde_solver_set_parameter(solver, "p", power) ||
        !mmpde_solver_set(solver, "tol", "1e-7")) {
        fprintf(stderr, "%s\n", mmpde_solver_error(solver));
        return false;
    }
    const struct mmpde_result *result = mmpde_solver_solve(solver, count_step, &steps);
    if (!result->singularity) {
        fprintf(stderr, "%s\n", result->message);
        return false;
    }
    const double u = mmpde_solver_evaluate(solver, mmpde_solver_field(solver, "u"), 0, 0.4);
    printf("p = %g: T = %.10g +- %.1g, u(0.4) = %.5g, %ld steps\n", power,
           result->singularity->time, result->singularity->time_error, u, steps);
    return true;
}

int main(void) {
    struct mmpde_solver *solver = mmpde_solver_create(&mmpde_model);
    const bool solved = solver && solve_for(solver, 2) && solve_for(solver, 5);
    mmpde_solver_release(solver);
    return !solved;
}
