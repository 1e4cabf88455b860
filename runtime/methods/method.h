/* The table behind which each method of solution stands. A method takes steps and shows its
 * solution; the driver does the rest (stops, tracks, singularities, error bars, the record). */
#ifndef MMPDE_METHODS_METHOD_H
#define MMPDE_METHODS_METHOD_H

#include "core/bytes.h"
#include "core/task.h"
#include "solution/solution.h"

/* For a method of second order, whose run the driver repeats on more cells until it meets tol. */
struct mmpde_cell_range {
    int first;
    int most;         /* 0 where this problem's cells cannot be varied */
    double most_work; /* cells times residuals, that one pass may be expected to take */
};

/* The method chooses its own order and mesh, so that its whole error follows tol. */
enum { MMPDE_ORDER_FOLLOWS_TOL = 0 };

struct mmpde_method {
    const char *name;
    /* The power of the cells' width as which its error falls, or MMPDE_ORDER_FOLLOWS_TOL. */
    int order;
    /* The number of values by which it holds the fields of a solution that it has shown. */
    long (*unknowns)(const struct mmpde_model *model, const struct mmpde_solution *solution);
    /* Starts from the initial data, or from what `save` wrote where `saved` is not NULL. Returns
     * NULL, with the reason in the notes, where the problem is outside the method's class. */
    void *(*start)(const struct mmpde_task *task, struct mmpde_bytes *saved);
    /* Takes one step, never past the end time. Returns false with the reason in the notes. */
    bool (*step)(void *state, const struct mmpde_forecast *forecast);
    /* The solution at a fraction in (0, 1] of the last step; before any step, and after one that
     * failed, fraction 1 gives the last good one. It is valid until the next call on the state. */
    const struct mmpde_solution *(*solution)(void *state, double fraction);
    /* Appends what `start` needs to go on from the end of the last step. */
    void (*save)(void *state, struct mmpde_bytes *saved);
    struct mmpde_effort (*effort)(const void *state);
    void (*release)(void *state);
    /* It goes on through shocks, so a slope that diverges is no singularity. */
    bool passes_shocks;
    /* It is of low order and guesses its cells from tol; the driver checks every such answer. */
    bool guesses_cells;
    struct mmpde_cell_range (*cell_range)(const struct mmpde_task *task); /* may be NULL */
};

#endif
