/* Numbers taken from a solution: the model's reductions and uniform functions, the extremes of the
 * fields and their errors.
 *
 *     measures = mmpde_measures_create(&mmpde_line_shape, model, constants, dimension, notes);
 *     g = mmpde_measures_formula(measures, &model->sundman);
 *     ...
 *     mmpde_measures_show(measures, solution);
 *     value = mmpde_measures_uniform(measures, g)[0];
 *
 * A reduction is taken when it is first needed, and once for each solution shown. Where memory runs
 * out, a measure is NAN and the notes say why. */
#ifndef MMPDE_SOLUTION_MEASURES_H
#define MMPDE_SOLUTION_MEASURES_H

#include "core/notes.h"
#include "solution/curve.h"
#include "solution/formula.h"

struct mmpde_measures;

struct mmpde_error {
    double max, rms;
};

/* What differs between a line and the plane. Each formula's uniform inputs are in place. */
struct mmpde_shape {
    /* Of the formula's first output. `position` is that of MMPDE_REDUCTION_AT. */
    double (*reduce)(struct mmpde_measures *measures, struct mmpde_formula *operand,
                     enum mmpde_reduction_kind kind, const double *position);
    /* Of a field, or of the modulus where it is the real part of a complex one. */
    struct mmpde_range (*range)(struct mmpde_measures *measures, int field);
    struct mmpde_error (*error)(struct mmpde_measures *measures, struct mmpde_formula *exact,
                                int field);
    /* NAN outside the domain. */
    double (*evaluate)(struct mmpde_measures *measures, int field, int derivative,
                       const double *position);
    /* Gives the number of cells, and sets the width of the narrowest. */
    int (*mesh)(const struct mmpde_measures *measures, double *min_width);
    size_t room; /* the bytes that it keeps between calls */
};

struct mmpde_measures {
    const struct mmpde_model *model;
    const double *constants;
    double dimension;
    struct mmpde_notes *notes;
    double slack; /* the relative error allowed in an extreme */
    const struct mmpde_solution *solution;
    const struct mmpde_shape *shape; /* NULL for scalars alone */
    struct mmpde_uniforms uniforms;
    double period_start, period; /* of a periodic domain; else the period is 0 */
    struct mmpde_buffer work;    /* for a shape to use within one call */

    struct mmpde_buffer series; /* and for the curve that it made last */
    void *room;                 /* the shape's own */
    struct mmpde_measured_reduction *reductions;
    struct mmpde_owned_formula *formulas;
    struct mmpde_formula *domain, *exact_fields, *exact_scalars;
    struct mmpde_pool pool;
};

/* Returns NULL where memory ran out. The arguments must outlive it; scalars alone have no shape. */
struct mmpde_measures *mmpde_measures_create(const struct mmpde_shape *shape,
                                             const struct mmpde_model *model,
                                             const double *constants, double dimension,
                                             struct mmpde_notes *notes);
void mmpde_measures_release(struct mmpde_measures *measures);
/* Binds a function, for as long as the measures last. Returns NULL where memory ran out. */
struct mmpde_formula *mmpde_measures_formula(struct mmpde_measures *measures,
                                             const struct mmpde_function *function);

/* The solution is not copied, and must stay as it is while it is measured. */
void mmpde_measures_show(struct mmpde_measures *measures, const struct mmpde_solution *solution);
double mmpde_measures_reduction(struct mmpde_measures *measures, int index);
/* Takes the reductions that a formula reads. */
void mmpde_measures_prepare(struct mmpde_measures *measures, const struct mmpde_formula *formula);
/* The outputs of a uniform function, valid until that formula is next used. */
const double *mmpde_measures_uniform(struct mmpde_measures *measures,
                                     struct mmpde_formula *formula);
/* NAN where the field has no exact solution. */
struct mmpde_error mmpde_measures_error(struct mmpde_measures *measures, int field);

static inline bool mmpde_function_gives(const struct mmpde_function *function, int output) {
    return output < function->output_count && function->origins[output].line > 0;
}

#endif
