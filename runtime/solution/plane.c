/* A formula is applied at three points of every triangle: its corners for extremes, and the points
 * of a rule of second degree for integrals. Second derivatives of linear elements are undefined. */
#include "solution/plane.h"

#include <math.h>

enum { BATCH = 256 }; /* of triangles */

/* A point of a triangle, by its shares of the three corners. */
struct spot {
    const int *corners;
    double shares[3];
};

double mmpde_plane_twice_area(const struct mmpde_plane *plane, const int *corners) {
    const double *x = plane->x;
    const double *y = plane->y;
    return (x[corners[1]] - x[corners[0]]) * (y[corners[2]] - y[corners[0]]) -
           (y[corners[1]] - y[corners[0]]) * (x[corners[2]] - x[corners[0]]);
}

static double input_at(const struct mmpde_plane *plane, const struct mmpde_input *input,
                       const struct spot *spot) {
    const double *nodal = input->kind == MMPDE_INPUT_X ? plane->x : plane->y;
    const int order = input->kind == MMPDE_INPUT_FIELD ? input->dx + input->dy : 0;
    if (input->kind == MMPDE_INPUT_FIELD) {
        nodal = input->dt ? plane->rates : plane->values;
        if (!nodal || order > 1) {
            return NAN;
        }
        nodal += (ptrdiff_t)input->index * plane->nodes;
    }
    const int *corners = spot->corners;
    double sum = 0;
    for (int c = 0; c < 3; c++) {
        const int a = corners[(c + 1) % 3];
        const int b = corners[(c + 2) % 3];
        const double across = input->dx ? plane->y[a] - plane->y[b] : plane->x[b] - plane->x[a];
        sum += nodal[corners[c]] * (order ? across : spot->shares[c]);
    }
    return order ? sum / mmpde_plane_twice_area(plane, corners) : sum;
}

static void put_inputs(const struct mmpde_plane *plane, const struct mmpde_formula *formula,
                       int sample, const struct spot *spot) {
    for (int i = 0; i < formula->function->input_count; i++) {
        const struct mmpde_input *input = &formula->function->inputs[i];
        if (!mmpde_input_is_uniform(input)) {
            mmpde_formula_input(formula, i)[sample] = input_at(plane, input, spot);
        }
    }
}

/* Returns false where the position is outside the mesh. */
static bool locate(const struct mmpde_plane *plane, const double *position, struct spot *spot) {
    for (int t = 0; t < plane->triangles; t++) {
        spot->corners = plane->corners + (ptrdiff_t)3 * t;
        const double whole = mmpde_plane_twice_area(plane, spot->corners);
        bool inside = true;
        for (int c = 0; inside && c < 3; c++) {
            const int a = spot->corners[(c + 1) % 3];
            const int b = spot->corners[(c + 2) % 3];
            spot->shares[c] = ((plane->x[a] - position[0]) * (plane->y[b] - position[1]) -
                               (plane->y[a] - position[1]) * (plane->x[b] - position[0])) /
                              whole;
            inside = spot->shares[c] >= -1e-9;
        }
        if (inside) {
            return true;
        }
    }
    return false;
}

static double formula_at(const struct mmpde_plane *plane, struct mmpde_formula *formula,
                         const double *position) {
    struct spot spot;
    if (!locate(plane, position, &spot)) {
        return NAN;
    }
    put_inputs(plane, formula, 0, &spot);
    mmpde_call_values(&formula->call, 1);
    return formula->call.values[0][0];
}

static double reduce(struct mmpde_measures *measures, struct mmpde_formula *operand,
                     enum mmpde_reduction_kind kind, const double *position) {
    const struct mmpde_plane *plane = measures->solution->plane;
    if (!mmpde_formula_reserve(operand, 3 * BATCH)) {
        mmpde_fail_memory(measures->notes);
        return NAN;
    }
    if (kind > MMPDE_REDUCTION_MIN) {
        return formula_at(plane, operand, position);
    }
    const bool integral = kind == MMPDE_REDUCTION_INTEGRAL;
    const double far = integral ? 1.0 / 6 : 0;
    double result = integral ? 0 : NAN;
    for (int first = 0; first < plane->triangles; first += BATCH) {
        const int *corners = plane->corners + (ptrdiff_t)3 * first;
        const int count = 3 * (plane->triangles - first < BATCH ? plane->triangles - first : BATCH);
        for (int k = 0; k < count; k++) {
            struct spot spot = {corners + k - k % 3, {far, far, far}};
            spot.shares[k % 3] = 1 - 2 * far;
            put_inputs(plane, operand, k, &spot);
        }
        mmpde_call_values(&operand->call, count);
        for (int k = 0; k < count; k++) {
            const double value = operand->call.values[0][k];
            if (integral) {
                result += value * mmpde_plane_twice_area(plane, corners + k - k % 3) / 6;
            } else {
                result = kind == MMPDE_REDUCTION_MAX ? fmax(result, value) : fmin(result, value);
            }
        }
    }
    return result;
}

static struct mmpde_range range_of(struct mmpde_measures *measures, int field) {
    const struct mmpde_plane *plane = measures->solution->plane;
    const double *values = plane->values + (ptrdiff_t)field * plane->nodes;
    int highest = 0;
    int lowest = 0;
    for (int i = 0; i < plane->nodes; i++) {
        highest = values[i] > values[highest] ? i : highest;
        lowest = values[i] < values[lowest] ? i : lowest;
    }
    return (struct mmpde_range){{values[highest], {highest, 0}}, {values[lowest], {lowest, 0}}};
}

/* At the nodes. */
static struct mmpde_error error_of(struct mmpde_measures *measures, struct mmpde_formula *exact,
                                   int field) {
    const struct mmpde_plane *plane = measures->solution->plane;
    double largest = 0;
    double norm = 0;
    for (int i = 0; i < plane->nodes; i++) {
        put_inputs(plane, exact, 0, &(struct spot){(const int[]){i, i, i}, {1, 0, 0}});
        mmpde_call_values(&exact->call, 1);
        const double error =
            fabs(plane->values[(ptrdiff_t)field * plane->nodes + i] - exact->call.values[field][0]);
        largest = error > largest || isnan(error) ? error : largest;
        norm = hypot(norm, error);
    }
    if (isnan(largest)) {
        mmpde_warn(measures->notes, "The exact %s is undefined somewhere at t = %g.",
                   measures->model->fields[field].name, measures->solution->t);
    }
    return (struct mmpde_error){largest, norm / sqrt(plane->nodes)};
}

static double evaluate(struct mmpde_measures *measures, int field, int derivative,
                       const double *position) {
    const struct mmpde_plane *plane = measures->solution->plane;
    const struct mmpde_input input = {MMPDE_INPUT_FIELD, field, derivative, 0, 0};
    struct spot spot;
    return locate(plane, position, &spot) ? input_at(plane, &input, &spot) : NAN;
}

/* A triangle's width is its least height. */
static int mesh_of(const struct mmpde_measures *measures, double *min_width) {
    const struct mmpde_plane *plane = measures->solution->plane;
    double least = INFINITY;
    for (int t = 0; t < plane->triangles; t++) {
        const int *corners = plane->corners + (ptrdiff_t)3 * t;
        const double twice = mmpde_plane_twice_area(plane, corners);
        for (int c = 0; c < 3; c++) {
            const double dx = plane->x[corners[c]] - plane->x[corners[(c + 1) % 3]];
            const double dy = plane->y[corners[c]] - plane->y[corners[(c + 1) % 3]];
            const double height = twice / sqrt(dx * dx + dy * dy);
            least = height < least ? height : least;
        }
    }
    *min_width = least;
    return plane->triangles;
}

const struct mmpde_shape mmpde_plane_shape = {reduce, range_of, error_of, evaluate, mesh_of, 0};
