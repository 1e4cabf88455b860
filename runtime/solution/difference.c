/* Lines are compared at three points in each cell of the solution shown. */
#include "solution/difference.h"

#include "solution/line.h"

#include <math.h>

/* Of the domain. A front may be out of place by so little, however steep it is. */
static const double misplacement = 1e-12;

static double gap_at(const struct mmpde_measures *own, const struct mmpde_measures *other,
                     int field, struct mmpde_place place) {
    double ends[2];
    double other_ends[2];
    mmpde_line_ends(own, ends);
    mmpde_line_ends(other, other_ends);
    const double x = mmpde_line_x(own, place);
    const double share = (x - ends[0]) / (ends[1] - ends[0]);
    const double shift =
        (1 - share) * (other_ends[0] - ends[0]) + share * (other_ends[1] - ends[1]);
    struct mmpde_place other_place;
    if (!mmpde_line_locate(other, x + shift, &other_place)) {
        return INFINITY;
    }
    double gap = 0;
    double slope = 0;
    for (int part = 0; part <= mmpde_field_is_complex(own->model, field); part++) {
        const struct mmpde_input input = {MMPDE_INPUT_FIELD, field + part, 0, 0, 0};
        gap = hypot(gap, mmpde_line_input_at(own, &input, place) -
                             mmpde_line_input_at(other, &input, other_place));
        const struct mmpde_input derivative = {MMPDE_INPUT_FIELD, field + part, 1, 0, 0};
        slope = hypot(slope, mmpde_line_input_at(own, &derivative, place));
    }
    return fmax(gap - slope * misplacement * (ends[1] - ends[0]), 0);
}

static struct mmpde_difference along_line(const struct mmpde_measures *measures,
                                          const struct mmpde_solution *other, int field) {
    const struct mmpde_line *line = measures->solution->line;
    struct mmpde_measures other_measures = *measures; /* only to place and evaluate */
    other_measures.solution = other;
    struct mmpde_difference difference = {0, 0};
    const double length = line->x[line->cells] - line->x[0];
    for (int j = 0; j < line->cells; j++) {
        for (int i = -1; i <= 1; i++) {
            const double gap =
                gap_at(measures, &other_measures, field, (struct mmpde_place){j, 0.7 * i});
            difference.max = fmax(difference.max, gap);
            difference.mean += gap * (line->widths[j] / length / 3);
        }
    }
    return difference;
}

static struct mmpde_difference node_by_node(const double *a, const double *b, int nodes) {
    struct mmpde_difference difference = {0, 0};
    for (int i = 0; i < nodes; i++) {
        difference.max = fmax(difference.max, fabs(a[i] - b[i]));
        difference.mean += fabs(a[i] - b[i]) / nodes;
    }
    return difference;
}

struct mmpde_difference mmpde_field_difference(const struct mmpde_measures *measures,
                                               const struct mmpde_solution *other, int field) {
    const struct mmpde_plane *plane = measures->solution->plane;
    if (!plane) {
        return along_line(measures, other, field);
    }
    if (plane->nodes != other->plane->nodes) {
        return (struct mmpde_difference){INFINITY, INFINITY};
    }
    const ptrdiff_t first = (ptrdiff_t)field * plane->nodes;
    return node_by_node(plane->values + first, other->plane->values + first, plane->nodes);
}

double mmpde_domain_difference(const struct mmpde_measures *measures,
                               const struct mmpde_solution *other) {
    const struct mmpde_line *line = measures->solution->line;
    const struct mmpde_plane *plane = measures->solution->plane;
    if (line && measures->period == 0) {
        const double right = line->x[line->cells];
        return fmax(fabs(line->x[0] - other->line->x[0]),
                    fabs(right - other->line->x[other->line->cells])) /
               (right - line->x[0]);
    }
    if (!plane) {
        return 0;
    }
    if (plane->nodes != other->plane->nodes) {
        return INFINITY;
    }
    double size = 0;
    for (int i = 1; i < plane->nodes; i++) {
        size = fmax(size, fabs(plane->x[i] - plane->x[0]) + fabs(plane->y[i] - plane->y[0]));
    }
    return fmax(node_by_node(plane->x, other->plane->x, plane->nodes).max,
                node_by_node(plane->y, other->plane->y, plane->nodes).max) /
           size;
}
