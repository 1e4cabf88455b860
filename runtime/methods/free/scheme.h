/* What the two free-boundary methods share as discretisations. Each turns the problem, on a fixed
 * number of cells that move with the solution, into y' = f(t, y). Both run in physical time. */
#ifndef MMPDE_METHODS_FREE_SCHEME_H
#define MMPDE_METHODS_FREE_SCHEME_H

#include "integrator/integrator.h"
#include "methods/free/diffusion.h"

/* The first member of a method's own state. */
struct mmpde_free_scheme {
    struct mmpde_discretisation base;
    const struct mmpde_free_kind *kind;
    struct mmpde_diffusion problem;
    struct mmpde_pool pool;
    int cells;          /* as asked for */
    bool exact_factors; /* `factor` leaves out nothing that matters */
    bool may_settle;    /* a y that stands still is a steady solution */
    bool settled;       /* it is steady, and f is taken as 0 */
    double still_since; /* an age; infinite while it moves */
    double *first_y, *sizes, cj;

    struct mmpde_state loaded;
    struct mmpde_dae system; /* y' - f, solved by GMRES unless the factors are exact */
};

struct mmpde_free_kind {
    struct mmpde_discretisation_kind base;
    const char *name;
    size_t bytes; /* of the method's state */

    struct mmpde_cell_range (*cell_range)(const struct mmpde_task *task);
    /* Sets the base's size, step_tol and initial y, reading what `save` wrote where `saved` is not
     * NULL. Returns false with the reason in the notes. */
    bool (*init)(struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved);

    /* These take the method's state. The first returns false where f is undefined. */
    bool (*rates)(void *self, const struct mmpde_state *state, double *f);
    /* These two treat cj - df/dy, or a likeness of it, at the y of the latest `rates`. */
    bool (*factor)(void *self, double cj);
    void (*solve)(void *self, double *b);
    /* The change in each y[i] that would upset the mesh around it, and the change that would
     * alter the answer by its own size. */
    void (*local_sizes)(void *self, const double *y, double *size);
    void (*global_sizes)(void *self, const double *y, double *size);

    /* Returns false, with the reason in the notes, where the run cannot go on from the present
     * state. With `stalled` no step from it was possible, and a likely cause will do. */
    bool (*inspect)(void *self, bool stalled);

    /* Either may be NULL. The state's pool is released afterwards. */
    void (*save)(const struct mmpde_free_scheme *scheme, struct mmpde_bytes *saved);
    void (*release)(struct mmpde_free_scheme *scheme);
};

/* The operations of these names. */
struct mmpde_discretisation *mmpde_free_create(const struct mmpde_free_kind *kind,
                                               const struct mmpde_task *task,
                                               struct mmpde_saved *saved);
void mmpde_free_save(struct mmpde_discretisation *d, const struct mmpde_archive *archive);
void mmpde_free_release(struct mmpde_discretisation *d);
bool mmpde_free_load(struct mmpde_discretisation *d, const struct mmpde_state *state);
bool mmpde_free_residual(struct mmpde_discretisation *d, double g, double *r);
bool mmpde_free_factor(struct mmpde_discretisation *d, double cj);
void mmpde_free_solve(struct mmpde_discretisation *d, double *b);
void mmpde_free_weights(struct mmpde_discretisation *d, const double *y, double *w);
bool mmpde_free_accept(struct mmpde_discretisation *d, double elapsed);
void mmpde_free_explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome);

/* All but `create`, `show` and the fixed step's formula. */
#define MMPDE_FREE_OPERATIONS                                                                      \
    .save = mmpde_free_save, .release = mmpde_free_release, .load = mmpde_free_load,               \
    .residual = mmpde_free_residual, .factor = mmpde_free_factor, .solve = mmpde_free_solve,       \
    .weights = mmpde_free_weights, .accept = mmpde_free_accept, .explain = mmpde_free_explain

#endif
