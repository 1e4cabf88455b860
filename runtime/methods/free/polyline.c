/* In Legendre's polynomials the chord of a cell is (left + right)/2 + z (right - left)/2, and the
 * bubble 1 - z^2 is 2 (P_0 - P_2)/3. */
#include "methods/free/polyline.h"

#include <stddef.h>

bool mmpde_polyline_init(struct mmpde_polyline *polyline, bool rates, int cells, bool with_masses,
                         struct mmpde_pool *pool) {
    const int terms = with_masses ? 3 : 2;
    MMPDE_POOL_ARRAYS(pool, cells + 1, &polyline->x, &polyline->u, &polyline->widths);
    polyline->terms = mmpde_pool_doubles(pool, terms * cells);
    polyline->rates = rates ? mmpde_pool_doubles(pool, cells + 1) : NULL;
    polyline->rate_terms = rates ? mmpde_pool_doubles(pool, terms * cells) : NULL;
    polyline->line = (struct mmpde_line){.cells = cells,
                                         .terms = terms,
                                         .stride = cells,
                                         .x = polyline->x,
                                         .widths = polyline->widths,
                                         .values = polyline->terms,
                                         .rates = polyline->rate_terms,
                                         .known = MMPDE_KNOWN_AT_NODES};
    return !pool->failed;
}

static void set_chords(int cells, const double *nodal, double *terms) {
    for (int j = 0; j < cells; j++) {
        terms[j] = (nodal[j] + nodal[j + 1]) / 2;
        terms[cells + j] = (nodal[j + 1] - nodal[j]) / 2;
    }
}

static void bend(struct mmpde_polyline *polyline, double dimension, int j, double mass) {
    static const double gauss[3] = {-0.77459666924148338, 0, 0.77459666924148338};
    static const double weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    const int cells = polyline->line.cells;
    const double width = polyline->widths[j];
    double *terms = polyline->terms + j;
    double chord = 0;
    double bubble = 0;
    for (int q = 0; q < 3; q++) {
        const double z = gauss[q];
        const double weight = weights[q] * width *
                              mmpde_radial_weight(dimension, polyline->x[j] + width * (1 + z) / 2);
        chord += weight * (terms[0] + terms[cells] * z);
        bubble += weight * (1 - z * z);
    }
    const double mean = terms[0] + 2 * (mass - chord) / (3 * bubble);
    terms[2 * cells] = terms[0] - mean; /* so rounded, it leaves a front at exactly 0 */
    terms[0] = mean;
}

const struct mmpde_line *mmpde_polyline_join(struct mmpde_polyline *polyline, double dimension,
                                             const double *masses, double scale) {
    const int cells = polyline->line.cells;
    set_chords(cells, polyline->u, polyline->terms);
    if (polyline->rates) {
        set_chords(cells, polyline->rates, polyline->rate_terms);
    }
    for (int j = 0; masses && j < cells; j++) {
        bend(polyline, dimension, j, scale * masses[j]);
    }
    return &polyline->line;
}
