/* With E = d(M h), d being the difference across a node and p = g/tau, the equations are
 *
 *     1: E' = 0                 2: E' + p E = 0              3: d^2(M x') + p E = 0
 *     4: d(M h') + p E = 0      5: x' = p E cells^2          6: d(h') + p E = 0
 *
 * and, smoothed (Chen 1.14), d((1 - gamma (1 + gamma) d^2) n/M) = 0 with n = 1/(h + h'/p). */
#include "mesh/mmpdes.h"

#include "core/settings.h"

static void smoothed_densities(struct mmpde_tape *tape, const struct mmpde_motion *motion,
                               struct mmpde_dual *result, struct mmpde_dual *density) {
    const int cells = motion->cells;
    const double sigma = motion->gamma * (1 + motion->gamma);
    for (int j = 0; j < cells; j++) {
        const struct mmpde_dual ahead =
            dual_div(tape, motion->width_rates[j], motion->relaxation_rate);
        density[j] = dual_div(tape, dual_constant(1), dual_add(tape, motion->widths[j], ahead));
    }
    for (int j = 0; j < cells; j++) {
        const int before = motion->periodic || j > 0 ? (j + cells - 1) % cells : j;
        const int after = motion->periodic || j < cells - 1 ? (j + 1) % cells : j;
        const struct mmpde_dual sides = dual_add(tape, density[before], density[after]);
        result[j] = dual_div(tape, dual_blend(tape, 1 + 2 * sigma, density[j], -sigma, sides),
                             motion->cell_monitor[j]);
    }
}

/* The quantity in each cell whose difference across a node is the term with the mesh's speed. */
static const struct mmpde_dual *
speed_terms(struct mmpde_tape *tape, const struct mmpde_motion *motion, struct mmpde_dual *terms) {
    const int cells = motion->cells;
    if (motion->equation == 1 || motion->equation == 2) {
        return motion->load_rates;
    }
    if (motion->equation == 5 || motion->equation == 6) {
        return motion->width_rates;
    }
    if (motion->equation == MMPDE_MESH_SMOOTHED) {
        smoothed_densities(tape, motion, terms, terms + cells);
        return terms;
    }
    for (int j = 0; j < cells; j++) {
        const int next = motion->periodic ? (j + 1) % cells : j + 1;
        if (motion->equation == 0) {
            terms[j] = dual_div(tape, motion->width_rates[j], motion->widths[j]);
        } else if (motion->equation == 4) {
            terms[j] = dual_mul(tape, motion->cell_monitor[j], motion->width_rates[j]);
        } else {
            terms[j] =
                dual_sub(tape, dual_mul(tape, motion->node_monitor[next], motion->speeds[next]),
                         dual_mul(tape, motion->node_monitor[j], motion->speeds[j]));
        }
    }
    return terms;
}

void mmpde_motion_rows(struct mmpde_tape *tape, const struct mmpde_motion *motion,
                       struct mmpde_dual *terms, struct mmpde_dual *rows) {
    const int cells = motion->cells;
    const struct mmpde_dual *in_cells = speed_terms(tape, motion, terms);
    const bool relaxes = motion->equation >= 2 && motion->equation <= 6;
    for (int i = motion->periodic ? 0 : 1; i < cells; i++) {
        const int before = i > 0 ? i - 1 : cells - 1;
        rows[i] = motion->equation == 5
                      ? dual_scale(tape, -1 / ((double)cells * cells), motion->speeds[i])
                      : dual_sub(tape, in_cells[i], in_cells[before]);
        if (relaxes) {
            const struct mmpde_dual excess =
                dual_sub(tape, motion->loads[i], motion->loads[before]);
            rows[i] = dual_add(tape, rows[i], dual_mul(tape, motion->relaxation_rate, excess));
        }
    }
}
