/* The DAE's rows, and its Jacobian: the same rows with gradients on the tape.
 *
 * Each unknown has one row. A width's is h' = x'[j+1] - x'[j], so positions are never subtracted
 * and a peak may be narrower than the digits of x. A position's is the mesh equation, a field's
 * its own equation, and at the ends the conditions take their place. */
#include "methods/differences/scheme.h"

#include <string.h>

static inline void load_unknown(struct mmpde_scheme *scheme, double cj, int index,
                                struct mmpde_dual *value, struct mmpde_dual *change) {
    const struct mmpde_state *state = &scheme->loaded;
    *value = dual_constant(state->y[index]);
    *change = dual_constant(state->yp[index]);
    if (cj != 0) {
        value->gradient = mmpde_tape_seed(&scheme->tape, index, scheme->column_scales[index]);
        change->gradient = mmpde_tape_seed(&scheme->tape, index, cj * scheme->column_scales[index]);
    }
}

/* With cj = 0 nothing has a gradient. Returns false where a width is not positive. */
static bool load(struct mmpde_scheme *scheme, const struct mmpde_state *state, double cj) {
    scheme->loaded = *state;
    scheme->time = dual_constant(state->t);
    scheme->g = state->g;
    bool ordered = true;
    scheme->stamp++;
    mmpde_tape_clear(&scheme->tape);
    for (int i = 0; i < scheme->nodes; i++) {
        const int base = mmpde_scheme_index(scheme, i, 0);
        load_unknown(scheme, cj, base + MMPDE_SLOT_X, &scheme->x[i], &scheme->speeds[i]);
        load_unknown(scheme, cj, base + MMPDE_SLOT_WIDTH, &scheme->widths[i],
                     &scheme->width_rates[i]);
        if (mmpde_scheme_has_loads(scheme)) {
            load_unknown(scheme, cj, base + MMPDE_SLOT_LOAD, &scheme->loads[i],
                         &scheme->load_rates[i]);
        }
        for (int f = 0; f < scheme->model->field_count; f++) {
            load_unknown(scheme, cj, base + scheme->first_field + f,
                         &scheme->jets[f].tables[0].values[i],
                         &scheme->changes[f * scheme->nodes + i]);
        }
        ordered = ordered && (i == scheme->cells || scheme->widths[i].value > 0);
    }
    for (int k = 0; k < MMPDE_GHOSTS; k++) {
        scheme->widths[-1 - k] = scheme->widths[k];
        scheme->widths[scheme->cells + k] = scheme->widths[scheme->cells - 1 - k];
    }
    for (int k = 0; k < scheme->model->scalar_count; k++) {
        load_unknown(scheme, cj, scheme->inner + k, &scheme->scalars[k],
                     &scheme->scalar_changes[k]);
    }
    mmpde_scheme_evaluate(scheme, &scheme->domain, MMPDE_AT_NODES, 0, 1);
    return ordered;
}

static struct mmpde_dual *row_at(struct mmpde_scheme *scheme, int node, int slot) {
    return &scheme->rows[mmpde_scheme_index(scheme, node, slot)];
}

/* An interval's ends follow the domain. A ring could turn freely, so its mean speed is set to 0. */
static void anchor_rows(struct mmpde_scheme *scheme) {
    struct mmpde_tape *tape = &scheme->tape;
    if (!scheme->periodic) {
        for (int side = 0; side < 2; side++) {
            const int node = side * scheme->cells;
            *row_at(scheme, node, MMPDE_SLOT_X) =
                scheme->model->domain.input_count == 0
                    ? scheme->speeds[node]
                    : dual_sub(tape, scheme->x[node], scheme->domain.outputs[side][0]);
        }
    } else if (scheme->mesh_held || scheme->equation != 5) {
        /* Written so that the band holds x'[0], and is regular without the border. */
        const struct mmpde_dual others =
            mmpde_dual_share(tape, mmpde_dual_sum(tape, scheme->speeds + 1, scheme->nodes - 1, 1));
        *row_at(scheme, 0, MMPDE_SLOT_X) = dual_add(tape, scheme->speeds[0], others);
    }
}

static void mesh_rows(struct mmpde_scheme *scheme) {
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_motion motion = {.cells = scheme->cells,
                                  .periodic = scheme->periodic,
                                  .gamma = scheme->smoothing.gamma,
                                  .speeds = scheme->speeds,
                                  .node_monitor = scheme->node_monitor.values,
                                  .widths = scheme->widths,
                                  .width_rates = scheme->width_rates,
                                  .cell_monitor = scheme->cell_monitor,
                                  .loads = scheme->cell_loads,
                                  .load_rates = scheme->load_rates};
    if (!scheme->mesh_held) {
        mmpde_scheme_monitor(scheme);
        motion.equation = scheme->equation;
        motion.relaxation_rate = mmpde_scheme_relaxation_rate(scheme);
    }
    mmpde_motion_rows(tape, &motion, scheme->mesh_terms, scheme->mesh_rows);
    for (int i = 0; i < scheme->nodes; i++) {
        const bool spare = i == scheme->cells; /* the last node has no cell */
        struct mmpde_dual *rows = row_at(scheme, i, 0);
        rows[MMPDE_SLOT_X] = scheme->mesh_rows[i];
        rows[MMPDE_SLOT_WIDTH] = scheme->width_rates[i];
        if (!spare) {
            const struct mmpde_dual stretch =
                dual_sub(tape, scheme->speeds[mmpde_scheme_wrap(scheme, i + 1)], scheme->speeds[i]);
            rows[MMPDE_SLOT_WIDTH] = dual_sub(tape, scheme->width_rates[i], stretch);
        }
        if (mmpde_scheme_has_loads(scheme)) {
            rows[MMPDE_SLOT_LOAD] = spare || scheme->mesh_held
                                        ? scheme->load_rates[i]
                                        : dual_sub(tape, scheme->loads[i], scheme->cell_loads[i]);
        }
    }
    anchor_rows(scheme);
}

/* A condition on an integral alone would leave an empty row in the band. Adding and taking away
 * the unknown, once through the border, changes nothing and fills it. */
static struct mmpde_dual with_band_entry(struct mmpde_scheme *scheme, struct mmpde_dual row,
                                         struct mmpde_dual unknown, double scale) {
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_sparse_row entries = mmpde_tape_row(tape, row.gradient);
    double size = 0;
    for (int e = 0; e < entries.count; e++) {
        if (entries.entries[e].column < scheme->inner) {
            return row;
        }
        size = fmax(size, fabs(entries.entries[e].value));
    }
    if (entries.count == 0) {
        return row;
    }
    const struct mmpde_dual nothing = dual_sub(tape, unknown, mmpde_dual_share(tape, unknown));
    return dual_blend(tape, 1, row, size / scale, nothing);
}

/* The equations may be singular at r = 0, so closures there stand in the middle of the cell. */
static void end_rows(struct mmpde_scheme *scheme, int side) {
    const struct mmpde_end *end = &scheme->model->ends[side];
    const int node = side * scheme->cells;
    mmpde_scheme_evaluate(scheme, &scheme->conditions[side], MMPDE_AT_NODES, node, 1);
    if (end->closure_count > 0) {
        const bool centre = side == MMPDE_LEFT && scheme->left == 0 &&
                            scheme->model->geometry == MMPDE_GEOMETRY_RADIAL;
        mmpde_scheme_evaluate(scheme, &scheme->expanded_equations,
                              centre ? MMPDE_AT_MIDDLES : MMPDE_AT_NODES, node, 1);
    }
    int next = 0;
    for (int f = 0; f < scheme->model->field_count; f++) {
        for (int depth = 0; depth < scheme->end_rows[side][f]; depth++, next++) {
            const int at = side == MMPDE_LEFT ? depth : node - depth;
            const int closure = next - end->conditions.output_count;
            const int index = mmpde_scheme_index(scheme, at, scheme->first_field + f);
            const struct mmpde_dual row =
                closure < 0 ? scheme->conditions[side].outputs[next][0]
                            : scheme->expanded_equations.outputs[end->closures[closure]][0];
            scheme->rows[index] = with_band_entry(scheme, row, scheme->jets[f].tables[0].values[at],
                                                  scheme->column_scales[index]);
        }
    }
}

static void fill_rows(struct mmpde_scheme *scheme) {
    const int first = scheme->periodic || scheme->mirrors[MMPDE_LEFT] ? 0 : 1;
    const int beyond = scheme->cells + scheme->mirrors[MMPDE_RIGHT];
    mesh_rows(scheme);
    mmpde_scheme_evaluate(scheme, &scheme->equations, MMPDE_AT_NODES, first, beyond - first);
    for (int f = 0; f < scheme->model->field_count; f++) {
        for (int i = first; i < beyond; i++) {
            *row_at(scheme, i, scheme->first_field + f) = scheme->equations.outputs[f][i - first];
        }
    }
    for (int side = 0; side < 2 && !scheme->periodic; side++) {
        if (!scheme->mirrors[side]) {
            end_rows(scheme, side);
        }
    }
    mmpde_scheme_evaluate(scheme, &scheme->odes, MMPDE_AT_NODES, 0, 1);
    for (int k = 0; k < scheme->model->scalar_count; k++) {
        scheme->rows[scheme->inner + k] = scheme->odes.outputs[k][0];
    }
}

bool mmpde_scheme_load(struct mmpde_discretisation *d, const struct mmpde_state *state) {
    return load(mmpde_scheme_of(d), state, 0);
}

bool mmpde_scheme_residual(struct mmpde_discretisation *d, double g, double *r) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    memcpy(scheme->latest.y, scheme->loaded.y, (size_t)d->size * sizeof *r);
    memcpy(scheme->latest.yp, scheme->loaded.yp, (size_t)d->size * sizeof *r);
    scheme->latest.t = scheme->loaded.t;
    scheme->latest.g = scheme->g = g;
    fill_rows(scheme);
    bool defined = true;
    for (int k = 0; k < d->size; k++) {
        r[k] = scheme->rows[k].value;
        defined = defined && isfinite(r[k]);
    }
    return defined;
}

bool mmpde_scheme_factor(struct mmpde_discretisation *d, double cj) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    const struct mmpde_tape *tape = &scheme->tape;
    mmpde_scheme_scale_columns(scheme, scheme->latest.y);
    if (!load(scheme, &scheme->latest, cj)) {
        return false;
    }
    fill_rows(scheme);
    const int order = scheme->base.size + tape->share_count;
    for (int k = 0; k < order; k++) {
        scheme->matrix[k] =
            mmpde_tape_row(tape, k < scheme->base.size ? scheme->rows[k].gradient
                                                       : tape->shares[k - scheme->base.size]);
    }
    return !tape->failed &&
           mmpde_band_factor(&scheme->band, scheme->matrix, scheme->inner, order - scheme->inner);
}

void mmpde_scheme_solve(struct mmpde_discretisation *d, double *b) {
    struct mmpde_scheme *scheme = mmpde_scheme_of(d);
    const int order = scheme->band.inner + scheme->band.border;
    for (int k = 0; k < order; k++) {
        scheme->bordered[k] = k < scheme->base.size ? b[k] : 0;
    }
    mmpde_band_solve(&scheme->band, scheme->bordered);
    for (int k = 0; k < scheme->base.size; k++) {
        b[k] = scheme->column_scales[k] * scheme->bordered[k];
    }
}
