/* The sizes against which errors and rates count, all taken from the solution itself.
 *
 * A field's scale at a node is the size of the feature in which the node lies. Where the solution
 * is flat and the cells are wide, the field's mean magnitude takes over. */
#include "methods/differences/scheme.h"

#include <float.h>

/* The mesh need not be as accurate as the solution on it. */
static const double WIDTH_SLACK = 100, LOOSEST_WIDTH = 1e-3;
static const double VALUE_ROUNDING = 200 * DBL_EPSILON;
/* Shares of a recent size: the least scale of a scalar, the least of a field, and that which an
 * unknown borrows from the others while it is zero. */
static const double SCALAR_FLOOR = 1e-3, FIELD_FLOOR = 1e-4, BORROWED_SHARE = 1e-4;
static const double LEAST_GAP = 1e-40; /* of the height: less is the tail of a front, and no gap */

static inline double feature_size(const struct mmpde_scheme *scheme, const double *y, int field,
                                  const int nodes[3]) {
    return mmpde_feature_size(y[nodes[0] + field], y[nodes[1] + field], y[nodes[2] + field],
                              scheme->cells, scheme->heights[field]);
}

double mmpde_scheme_local_scale(const struct mmpde_scheme *scheme, const double *y, int field,
                                int node) {
    const int inside = node < 1 ? 1 : node - (node == scheme->cells);
    const int i = scheme->periodic ? node : inside;
    const int nodes[] = {
        mmpde_scheme_index(scheme, mmpde_scheme_wrap(scheme, i - 1), scheme->first_field),
        mmpde_scheme_index(scheme, i, scheme->first_field),
        mmpde_scheme_index(scheme, mmpde_scheme_wrap(scheme, i + 1), scheme->first_field)};
    const enum mmpde_part part = scheme->model->fields[field].part;
    const double width =
        y[mmpde_scheme_index(scheme, i, MMPDE_SLOT_WIDTH)] * scheme->cells / scheme->length;
    double variation = feature_size(scheme, y, field, nodes);
    if (part != MMPDE_PART_WHOLE) {
        variation = mmpde_larger(
            variation, feature_size(scheme, y, field + (part == MMPDE_PART_REAL ? 1 : -1), nodes));
    }
    return variation + scheme->sizes[field] * mmpde_smaller(1, width * width) +
           scheme->floors[field] *
               mmpde_smaller(scheme->heights[field], scheme->monitor_heights[field]);
}

static double scalar_scale(const struct mmpde_scheme *scheme, const double *y, int k) {
    return fabs(y[scheme->inner + k]) +
           SCALAR_FLOOR * scheme->sizes[scheme->model->field_count + k];
}

static double weight_of(double step_tol, double scale, double value) {
    return 1 / (step_tol * scale + VALUE_ROUNDING * fabs(value) + MMPDE_TINY);
}

void mmpde_scheme_weights(struct mmpde_discretisation *d, const double *y, double *w) {
    const struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    const double slack = fmin(WIDTH_SLACK * scheme->base.step_tol, LOOSEST_WIDTH);
    for (int i = 0; i < scheme->nodes; i++) {
        const int base = mmpde_scheme_index(scheme, i, 0);
        for (int slot = 0; slot < scheme->first_field; slot++) {
            w[base + slot] = 0;
        }
        if (i < scheme->cells) {
            w[base + MMPDE_SLOT_WIDTH] = 1 / (slack * fabs(y[base + MMPDE_SLOT_WIDTH]));
        }
        for (int f = 0; f < scheme->model->field_count; f++) {
            const int index = base + scheme->first_field + f;
            w[index] = weight_of(d->step_tol, mmpde_scheme_local_scale(scheme, y, f, i), y[index]);
        }
    }
    for (int k = 0; k < scheme->model->scalar_count; k++) {
        w[scheme->inner + k] =
            weight_of(d->step_tol, scalar_scale(scheme, y, k), y[scheme->inner + k]);
    }
}

/* Deep in a singularity every node moves by about the narrowest width, however wide its cell. */
void mmpde_scheme_scale_columns(struct mmpde_scheme *scheme, const double *y) {
    double narrowest = INFINITY;
    for (int j = 0; j < scheme->cells; j++) {
        narrowest = fmin(narrowest, y[mmpde_scheme_index(scheme, j, MMPDE_SLOT_WIDTH)]);
    }
    for (int i = 0; i < scheme->nodes; i++) {
        const int base = mmpde_scheme_index(scheme, i, 0);
        scheme->column_scales[base + MMPDE_SLOT_X] =
            scheme->column_scales[base + MMPDE_SLOT_WIDTH] = narrowest;
        if (mmpde_scheme_has_loads(scheme)) {
            const double load = fabs(y[base + MMPDE_SLOT_LOAD]);
            scheme->column_scales[base + MMPDE_SLOT_LOAD] = load > 0 ? load : 1;
        }
        for (int f = 0; f < scheme->model->field_count; f++) {
            scheme->column_scales[base + scheme->first_field + f] =
                mmpde_scheme_local_scale(scheme, y, f, i) + MMPDE_TINY;
        }
    }
    for (int k = 0; k < scheme->model->scalar_count; k++) {
        scheme->column_scales[scheme->inner + k] = scalar_scale(scheme, y, k);
    }
}

static void measure_field(struct mmpde_scheme *scheme, int f, double *height, double *size) {
    const struct mmpde_dual *u = scheme->jets[f].tables[0].values;
    for (int i = 0; i < scheme->nodes; i++) {
        *height = mmpde_larger(*height, fabs(u[i].value));
    }
    for (int j = 0; j < scheme->cells; j++) {
        const double sum = fabs(u[j].value) + fabs(u[mmpde_scheme_wrap(scheme, j + 1)].value);
        *size += 0.5 * sum * (scheme->widths[j].value / scheme->length);
    }
}

/* The largest height among the first few unknowns, without the rates. */
static double tallest(const struct mmpde_scheme *scheme, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
        largest =
            mmpde_scheme_is_rate(scheme, k) ? largest : mmpde_larger(largest, scheme->heights[k]);
    }
    return largest;
}

/* An unknown that has been zero so far has no size of its own, and borrows one. */
static void lend_sizes(struct mmpde_scheme *scheme, int count) {
    const double largest = tallest(scheme, count);
    for (int k = 0; k < count; k++) {
        if (scheme->heights[k] == 0) {
            scheme->sizes[k] =
                (largest > 0 ? largest : 1) *
                (mmpde_scheme_is_rate(scheme, k) ? 1 / scheme->time_scale : BORROWED_SHARE);
        }
    }
}

/* Fine cells where a field is tiny mean a gap only if the equations have a guard and the field
 * keeps its sign. Otherwise they lie beside a jump or a front, and errors there count absolutely.
 */
static bool may_close_a_gap(const struct mmpde_scheme *scheme, int f) {
    const struct mmpde_dual *u = scheme->jets[f].tables[0].values;
    bool keeps_sign = scheme->model->guards.output_count > 0;
    for (int i = 1; keeps_sign && i < scheme->cells; i++) {
        keeps_sign = copysign(1, u[1].value) * u[i].value > LEAST_GAP * scheme->heights[f];
    }
    return keeps_sign;
}

void mmpde_scheme_measure(struct mmpde_scheme *scheme, double memory) {
    const struct mmpde_model *model = scheme->model;
    const int fields = model->field_count;
    scheme->left = scheme->domain.outputs[MMPDE_LEFT][0].value;
    scheme->length = scheme->domain.outputs[MMPDE_RIGHT][0].value - scheme->left;
    for (int k = 0; k < fields + model->scalar_count; k++) {
        double height = 0;
        double size = 0;
        if (k < fields) {
            measure_field(scheme, k, &height, &size);
        } else {
            height = size = fabs(scheme->scalars[k - fields].value);
        }
        scheme->heights[k] = mmpde_larger(height, memory * scheme->heights[k]);
        scheme->sizes[k] = mmpde_larger(size, memory * scheme->sizes[k]);
        if (k < fields && model->fields[k].part == MMPDE_PART_IMAGINARY) {
            scheme->heights[k] = scheme->heights[k - 1] =
                mmpde_larger(scheme->heights[k], scheme->heights[k - 1]);
            scheme->sizes[k] = scheme->sizes[k - 1] =
                mmpde_larger(scheme->sizes[k], scheme->sizes[k - 1]);
        }
    }
    lend_sizes(scheme, fields + model->scalar_count);
    for (int f = 0; f < fields; f++) {
        scheme->floors[f] = may_close_a_gap(scheme, f) ? 0 : FIELD_FLOOR;
    }
}

void mmpde_scheme_reset_sizes(struct mmpde_scheme *scheme) {
    mmpde_scheme_load(&scheme->base, &scheme->base.state);
    mmpde_scheme_measure(scheme, 0);
    for (int f = 0; f < scheme->model->field_count; f++) {
        scheme->monitor_heights[f] = scheme->heights[f];
    }
}

/* The rows that hold conditions say nothing of the field's own rate, and are left out. */
static double field_rate(struct mmpde_scheme *scheme, const double *y, int f) {
    const struct mmpde_dual *rates = mmpde_scheme_jet(scheme, f, 1)->tables[0].values;
    const int first = scheme->periodic ? 0 : scheme->end_rows[MMPDE_LEFT][f];
    const int last = scheme->cells - (scheme->periodic ? 1 : scheme->end_rows[MMPDE_RIGHT][f]);
    double rate = 0;
    for (int i = first; i <= last; i++) {
        rate = mmpde_larger(rate, fabs(rates[i].value) /
                                      (mmpde_scheme_local_scale(scheme, y, f, i) + MMPDE_TINY));
    }
    return rate;
}

/* This field is some u_t, so sqrt(u_tt/u) is a rate, and one that shows a start from rest. */
static double frequency(struct mmpde_scheme *scheme, int f) {
    const struct mmpde_dual *rates = mmpde_scheme_jet(scheme, f, 1)->tables[0].values;
    const double height = tallest(scheme, scheme->model->field_count);
    double largest = 0;
    for (int i = 1; i < scheme->cells; i++) {
        largest = mmpde_larger(largest, fabs(rates[i].value));
    }
    return height > 0 ? sqrt(largest / height) : 0;
}

double mmpde_scheme_rate(struct mmpde_scheme *scheme, const double *y) {
    double rate = 0;
    for (int f = 0; f < scheme->model->field_count; f++) {
        rate = mmpde_larger(rate, mmpde_scheme_is_rate(scheme, f) ? frequency(scheme, f)
                                                                  : field_rate(scheme, y, f));
    }
    for (int side = 0; side < 2 && !scheme->periodic; side++) {
        const double speed = scheme->speeds[side ? scheme->cells : 0].value / scheme->g;
        rate = mmpde_larger(rate, fabs(speed) / scheme->length);
    }
    return rate;
}
