/* On a line, the distance between the two graphs: at a front u may have an infinite slope, so a
 * difference counts as the smaller of a change of height and four times a shift. In the plane, the
 * differences in the height, the size of the support, the mass and the integral of u^2. */
#include "solution/fronts.h"

#include "solution/plane.h"

#include <math.h>

static double value_in_cell(const struct mmpde_line *line, int cell, double z) {
    const double *terms = line->values + cell;
    const double bend = line->terms > 2 ? terms[2 * line->stride] * (3 * z * z - 1) / 2 : 0;
    return terms[0] + terms[line->stride] * z + bend;
}

static double lines_differ(const struct mmpde_line *fine, const struct mmpde_line *coarse) {
    const double extent = fine->x[fine->cells] - fine->x[0];
    double height = 0;
    for (int j = 0; j < fine->cells; j++) {
        height = fine->values[j] > height ? fine->values[j] : height;
    }
    const double shift = fmax(fabs(fine->x[0] - coarse->x[0]),
                              fabs(fine->x[fine->cells] - coarse->x[coarse->cells]));
    double largest = shift / extent;
    for (int node = 0, j = 0; node < coarse->cells; node++) {
        const double x = coarse->x[node];
        while (j < fine->cells - 1 && fine->x[j + 1] < x) {
            j++;
        }
        const double z = 2 * (x - fine->x[j]) / fine->widths[j] - 1;
        const double slope =
            2 * fmax(fabs(fine->values[fine->stride + j]) / fine->widths[j],
                     fabs(coarse->values[coarse->stride + node]) / coarse->widths[node]);
        const double change = value_in_cell(fine, j, z) - value_in_cell(coarse, node, -1);
        if (fabs(z) <= 1.001) {
            largest = fmax(largest, fabs(change) / fmax(height, extent * slope / 4));
        }
    }
    return largest;
}

enum { HEIGHT, EXTENT, MASS, ENERGY, MEASURES };

static void measure(const struct mmpde_plane *plane, double *measures) {
    for (int k = 0; k < MEASURES; k++) {
        measures[k] = 0;
    }
    for (int side = 0; side < 3 * plane->triangles; side++) {
        const int *corners = plane->corners + side - side % 3;
        const double third = mmpde_plane_twice_area(plane, corners) / 6;
        const double u = plane->values[plane->corners[side]];
        const double midway = (u + plane->values[corners[(side + 1) % 3]]) / 2;
        measures[HEIGHT] = fmax(measures[HEIGHT], u);
        measures[EXTENT] += third;
        measures[MASS] += third * midway;
        measures[ENERGY] += third * midway * midway;
    }
    measures[EXTENT] = sqrt(measures[EXTENT]);
    measures[ENERGY] = sqrt(measures[ENERGY]);
}

double mmpde_fronts_difference(const struct mmpde_solution *fine,
                               const struct mmpde_solution *coarse) {
    if (fine->line) {
        return lines_differ(fine->line, coarse->line);
    }
    double measures[2][MEASURES];
    measure(fine->plane, measures[0]);
    measure(coarse->plane, measures[1]);
    double largest = 0;
    for (int k = 0; k < MEASURES; k++) {
        largest = fmax(largest, fabs(measures[1][k] / measures[0][k] - 1));
    }
    return largest;
}
