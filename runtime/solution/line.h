/* Measures on a line. All of these concern the solution that the measures were last shown. */
#ifndef MMPDE_SOLUTION_LINE_H
#define MMPDE_SOLUTION_LINE_H

#include "solution/measures.h"

extern const struct mmpde_shape mmpde_line_shape;

/* The same points in every cell. Values at them are laid out as [point][cell]. */
struct mmpde_rule {
    int points;
    double z[MMPDE_MAX_TERMS], w[MMPDE_MAX_TERMS];
    double basis[MMPDE_MAX_ORDER + 2][MMPDE_MAX_TERMS][MMPDE_MAX_TERMS]; /* [dx][point][term] */
    double fit[MMPDE_MAX_TERMS][MMPDE_MAX_TERMS]; /* [term][point]: the series through values */
};

struct mmpde_line_room {
    struct mmpde_rule known; /* Lobatto's points, or only those where the solution is known */
    struct mmpde_rule gauss;
};

/* Places and distances. */
double mmpde_line_wrap(const struct mmpde_measures *measures, double x);
double mmpde_line_x(const struct mmpde_measures *measures, struct mmpde_place place);
/* Returns false where x is outside the domain. */
bool mmpde_line_locate(const struct mmpde_measures *measures, double x, struct mmpde_place *place);
void mmpde_line_ends(const struct mmpde_measures *measures, double ends[2]);

/* Sampling. A function that can fail returns false or NULL where memory ran out. */
const struct mmpde_rule *mmpde_line_known_rule(struct mmpde_measures *measures);
const struct mmpde_rule *mmpde_line_gauss_rule(struct mmpde_measures *measures);
/* Fills out[point][cell] with a pointwise input. */
void mmpde_line_sample(const struct mmpde_measures *measures, const struct mmpde_rule *rule,
                       const struct mmpde_input *input, double *out);
double mmpde_line_input_at(const struct mmpde_measures *measures, const struct mmpde_input *input,
                           struct mmpde_place place);
/* Leaves the outputs in formula->call.values, as [output][point][cell]. */
bool mmpde_line_apply(struct mmpde_measures *measures, const struct mmpde_rule *rule,
                      struct mmpde_formula *formula);
double mmpde_line_formula_at(struct mmpde_measures *measures, struct mmpde_formula *formula,
                             int output, struct mmpde_place place);

/* Curves, each valid until the next is made. One without cells stands for a lack of memory. */
/* The curve through values at the known rule's points. */
struct mmpde_curve mmpde_line_fit(struct mmpde_measures *measures, const double *values);
/* A field's derivative of that order, or its modulus where the field is complex. */
struct mmpde_curve mmpde_line_field(struct mmpde_measures *measures, int field, int derivative);
struct mmpde_range mmpde_line_range(struct mmpde_measures *measures,
                                    const struct mmpde_curve *curve);

static inline bool mmpde_field_is_complex(const struct mmpde_model *model, int field) {
    return model->fields[field].part == MMPDE_PART_REAL;
}

#endif
