/* A free-boundary method is a scheme, which turns the problem on a given number of cells into
 * y' = f(age, y), with age = t - start. Stepping that (march.h) is common to all. */
#ifndef MMPDE_METHODS_FREE_SCHEME_H
#define MMPDE_METHODS_FREE_SCHEME_H

#include "methods/free/spread.h"

/* The first member of a scheme's own state. */
struct mmpde_scheme {
    struct mmpde_spread *spread;
    struct mmpde_pool pool;
    int cells;          /* as asked for */
    int size;           /* of y */
    double *initial;    /* y at the start */
    double accuracy;    /* the relative error that one step may make */
    bool may_rest;      /* a y that stands still is a steady solution */
    bool exact_factors; /* `factor` leaves out nothing that matters */
};

struct mmpde_scheme_kind {
    const char *name;
    size_t bytes;       /* of the state */
    bool forward_euler; /* at a fixed dt, in place of the backward formula of second order */
    struct mmpde_cell_range (*cell_range)(const struct mmpde_task *task);
    /* Fills in a state that has its spread and cells, with what `save` wrote where `saved` is not
     * NULL. Returns false with the reason in the notes. */
    bool (*init)(struct mmpde_scheme *scheme, struct mmpde_bytes *saved);
    /* Returns false where f is undefined. */
    bool (*rates)(struct mmpde_scheme *scheme, double age, const double *y, double *f);
    /* These two treat cj - df/dy, or a likeness of it, at the y of the latest `rates`. */
    bool (*factor)(struct mmpde_scheme *scheme, double cj);
    void (*solve)(struct mmpde_scheme *scheme, double *b);
    /* The change in each y[i] that would upset the mesh around it, and the change that would
     * alter the answer by its own size. */
    void (*local_sizes)(struct mmpde_scheme *scheme, const double *y, double *size);
    void (*global_sizes)(struct mmpde_scheme *scheme, const double *y, double *size);
    /* Returns false, with the reason in the notes, where the run cannot go on from a y that a step
     * has reached. With `stalled` no step from it was possible, and a likely cause will do. */
    bool (*inspect)(struct mmpde_scheme *scheme, double age, const double *y, bool stalled,
                    struct mmpde_notes *notes);
    /* Sets the solution's line or plane. */
    void (*show)(struct mmpde_scheme *scheme, double age, const double *y,
                 struct mmpde_solution *solution);
    /* Either may be NULL. The state's pool is released afterwards. */
    void (*save)(const struct mmpde_scheme *scheme, struct mmpde_bytes *saved);
    void (*release)(struct mmpde_scheme *scheme);
};

/* The members of a scheme's struct mmpde_method. */
void *mmpde_free_start(const struct mmpde_scheme_kind *kind, const struct mmpde_task *task,
                       struct mmpde_bytes *saved);
bool mmpde_free_step(void *state, const struct mmpde_forecast *forecast);
const struct mmpde_solution *mmpde_free_solution(void *state, double fraction);
void mmpde_free_save(void *state, struct mmpde_bytes *saved);
struct mmpde_effort mmpde_free_effort(const void *state);
void mmpde_free_release(void *state);

/* A slope that becomes infinite is how a front starts to move, and no singularity. */
#define MMPDE_FREE_METHOD(method_name, start_function, range_function)                             \
    {                                                                                              \
        .name = (method_name), .order = 2, .unknowns = mmpde_pointwise_unknowns,                   \
        .start = (start_function), .step = mmpde_free_step, .solution = mmpde_free_solution,       \
        .save = mmpde_free_save, .effort = mmpde_free_effort, .release = mmpde_free_release,       \
        .passes_shocks = true, .cell_range = (range_function)                                      \
    }

#endif
