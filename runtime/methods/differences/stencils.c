/* Derivatives from tables of divided differences.
 *
 * An entry of the table of order k approximates the kth derivative at the centroid of its k + 1
 * nodes. Where an entry is centred on the place wanted, it is taken as it is; between two entries,
 * their mean. Both are second order on a smoothly graded mesh, and are the formulas (45) of Budd
 * and Williams. Beyond a mirror the fields are reflected. Near any other end, the two outermost
 * entries are extrapolated. */
#include "methods/differences/scheme.h"

static int ghosts(const struct mmpde_scheme *scheme, const struct mmpde_nodal_jet *jet, int side) {
    return jet->is_even && scheme->mirrors[side] ? MMPDE_GHOSTS : 0;
}

/* One more than the last entry. */
static int entry_count(const struct mmpde_scheme *scheme, const struct mmpde_nodal_jet *jet,
                       int order) {
    return scheme->periodic ? scheme->cells
                            : scheme->nodes + ghosts(scheme, jet, MMPDE_RIGHT) - order;
}

static void reflect(const struct mmpde_scheme *scheme, struct mmpde_dual *values) {
    for (int k = 1; k <= MMPDE_GHOSTS; k++) {
        values[-k] = values[k];
        values[scheme->nodes - 1 + k] = values[scheme->nodes - 1 - k];
    }
}

/* The total width of `count` cells. */
static inline struct mmpde_dual span(struct mmpde_scheme *scheme, int first, int count) {
    struct mmpde_dual sum = scheme->widths[first];
    for (int j = 1; j < count; j++) {
        sum = dual_add(&scheme->tape, sum, scheme->widths[mmpde_scheme_wrap(scheme, first + j)]);
    }
    return sum;
}

const struct mmpde_dual *mmpde_jet_table(struct mmpde_scheme *scheme, struct mmpde_nodal_jet *jet,
                                         int order) {
    struct mmpde_tape *tape = &scheme->tape;
    for (int k = 1; k <= order; k++) {
        if (!mmpde_memo_claim(scheme, &jet->tables[k])) {
            continue;
        }
        struct mmpde_dual *lower = jet->tables[k - 1].values;
        if (k == 1 && jet->is_even) {
            reflect(scheme, lower);
        }
        const int entries = entry_count(scheme, jet, k);
        for (int e = -ghosts(scheme, jet, MMPDE_LEFT); e < entries; e++) {
            const struct mmpde_dual rise =
                dual_sub(tape, lower[mmpde_scheme_wrap(scheme, e + 1)], lower[e]);
            jet->tables[k].values[e] =
                dual_div(tape, dual_scale(tape, k, rise), span(scheme, e, k));
        }
    }
    return jet->tables[order].values;
}

/* Along the line through entries e and e + 1, at node `position`, which may be a half. */
static struct mmpde_dual extrapolate(struct mmpde_scheme *scheme, const struct mmpde_dual *table,
                                     int order, int e, double position) {
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_dual offset = dual_constant(0); /* from the centroid of entry e */
    for (int j = 0; j <= order; j++) {
        const double passed = fmax(0, fmin(1, position - (e + j)));
        offset =
            dual_blend(tape, 1, offset, passed * (order + 1) - (order - j), scheme->widths[e + j]);
    }
    const struct mmpde_dual fraction = dual_div(tape, offset, span(scheme, e, order + 1));
    return dual_add(tape, table[e],
                    dual_mul(tape, fraction, dual_sub(tape, table[e + 1], table[e])));
}

/* (p a + q b)/(p + q) */
static inline struct mmpde_dual weighted_mean(struct mmpde_tape *tape, struct mmpde_dual p,
                                              struct mmpde_dual a, struct mmpde_dual q,
                                              struct mmpde_dual b) {
    const struct mmpde_dual fraction = dual_div(tape, q, dual_add(tape, p, q));
    return dual_add(tape, a, dual_mul(tape, fraction, dual_sub(tape, b, a)));
}

/* Centred: (u[i+1] - u[i-1])/(x[i+1] - x[i-1]). Varied: the parabola's slope, Chen (3.4). */
static inline struct mmpde_dual slope_at_node(struct mmpde_scheme *scheme,
                                              struct mmpde_nodal_jet *jet, int before, int i) {
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_dual *h = scheme->widths;
    if (scheme->base.task->settings.varied_slopes) {
        const struct mmpde_dual *slopes = jet->tables[1].values;
        return weighted_mean(tape, h[i], slopes[before], h[before], slopes[i]);
    }
    const struct mmpde_dual *u = jet->tables[0].values;
    return dual_div(tape, dual_sub(tape, u[mmpde_scheme_wrap(scheme, i + 1)], u[before]),
                    dual_add(tape, h[before], h[i]));
}

const struct mmpde_dual *mmpde_jet_derivative(struct mmpde_scheme *scheme,
                                              struct mmpde_nodal_jet *jet, enum mmpde_stagger place,
                                              int order) {
    const struct mmpde_dual *table = mmpde_jet_table(scheme, jet, order);
    if (place == MMPDE_AT_NODES && order == 0) {
        return table;
    }
    struct mmpde_memo *memo = &jet->derivatives[place][order];
    if (!mmpde_memo_claim(scheme, memo)) {
        return memo->values;
    }
    const int half = place == MMPDE_AT_MIDDLES;
    const int between = (order + half) % 2;
    const int first = -ghosts(scheme, jet, MMPDE_LEFT);
    const int entries = entry_count(scheme, jet, order);
    for (int i = 0; i < (half ? scheme->cells : scheme->nodes); i++) {
        const int e = mmpde_scheme_wrap(scheme, i - (order + 1 - half) / 2);
        const int next = mmpde_scheme_wrap(scheme, e + between);
        if (e < first || next >= entries) {
            memo->values[i] =
                extrapolate(scheme, table, order, e < first ? 0 : entries - 2, i + 0.5 * half);
        } else if (!between) {
            memo->values[i] = table[e];
        } else if (order == 1) {
            memo->values[i] = slope_at_node(scheme, jet, e, i);
        } else {
            memo->values[i] = dual_mean(&scheme->tape, table[e], table[next]);
        }
    }
    return memo->values;
}

void mmpde_scheme_to_nodes(struct mmpde_scheme *scheme, const struct mmpde_dual *middles, int order,
                           struct mmpde_dual *result) {
    struct mmpde_tape *tape = &scheme->tape;
    const struct mmpde_dual *h = scheme->widths;
    for (int i = scheme->periodic ? 0 : 1; i < scheme->cells; i++) {
        const int before = mmpde_scheme_wrap(scheme, i - 1);
        result[i] = order == 0 ? weighted_mean(tape, h[i], middles[before], h[before], middles[i])
                               : dual_div(tape, dual_sub(tape, middles[i], middles[before]),
                                          dual_mean(tape, h[before], h[i]));
    }
}

struct mmpde_dual mmpde_scheme_integral(struct mmpde_scheme *scheme,
                                        const struct mmpde_dual *values, double power) {
    struct mmpde_tape *tape = &scheme->tape;
    struct mmpde_dual *parts = scheme->terms;
    for (int j = 0; j < scheme->cells; j++) {
        const int next = mmpde_scheme_wrap(scheme, j + 1);
        parts[j] = dual_mul(tape, scheme->widths[j], dual_mean(tape, values[j], values[next]));
        if (power != 0) {
            const struct mmpde_dual r = dual_mean(tape, scheme->x[j], scheme->x[next]);
            const double weight = pow(r.value, power);
            parts[j] = dual_chain(tape, weight * parts[j].value, parts[j], weight, r,
                                  power * weight / r.value * parts[j].value);
        }
    }
    return mmpde_dual_share(tape, mmpde_dual_sum(tape, parts, scheme->cells, 1));
}
