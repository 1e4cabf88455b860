/* The velocities of the nodes.
 *
 * Where a source or an open end changes the mass, the cells keep their shares of it, so some mass
 * leaks past each node:
 *
 *     leak[j + 1] = leak[j] + source volume - share mass_rate,
 *     velocity = flux/u - leak/(area u).
 *
 * The cells then follow a growing solution, and survive a front that retreats. */
#include "methods/lagrangian/cells.h"

/* The upstream value is held within 1/this of the central one, so that it stays positive. */
static const double BIAS_LIMIT = 1.5;

/* pow, with the commonest powers done more quickly. */
static double power_of(double base, double power) {
    if (power == 1 || power == 2) {
        return power == 1 ? base : base * base;
    }
    if (power == 0.5 || power == 3) {
        return power == 3 ? base * base * base : sqrt(base);
    }
    return pow(base, power);
}

double mmpde_cells_volume(double d, double r, double width) {
    if (d == 1) {
        return width;
    }
    const double sum = mmpde_radial_weight(d, r) + 4 * mmpde_radial_weight(d, r + width / 2) +
                       mmpde_radial_weight(d, r + width);
    return width * sum / 6;
}

void mmpde_cells_sum_widths(const struct mmpde_cells *cells, double anchor, const double *widths,
                            double *x) {
    x[cells->anchor] = anchor;
    for (int j = cells->anchor; j < cells->n; j++) {
        x[j + 1] = x[j] + widths[j];
    }
    for (int j = cells->anchor; j > 0; j--) {
        x[j - 1] = x[j] - widths[j - 1];
    }
}

bool mmpde_cells_place(struct mmpde_cells *cells, const struct mmpde_state *state) {
    const int n = cells->n;
    const double *y = state->y;
    cells->age = state->age;
    cells->nodes.uniforms.t = cells->inside.uniforms.t = state->t;
    cells->dilation = pow(1 + cells->expansion * state->age / cells->beta, cells->beta);
    cells->growth = y[n + 1];
    bool positive = cells->growth > 0;
    for (int j = 0; j < n; j++) {
        cells->widths[j] = cells->dilation * y[j];
        positive &= y[j] > 0;
    }
    mmpde_cells_sum_widths(cells, cells->dilation * y[n], cells->widths, cells->x);
    return positive;
}

/* An end, its cell, and the signed distance from the end to that cell's marker. */
struct end_cell {
    enum mmpde_end_kind kind;
    int node, cell;
    double offset;
};

static struct end_cell end_at(const struct mmpde_cells *cells, enum mmpde_side side) {
    const int cell = side == MMPDE_LEFT ? 0 : cells->n - 1;
    return (struct end_cell){cells->scheme.problem.kinds[side], cell + (int)side, cell,
                             (cells->markers[cell] - side) * cells->widths[cell]};
}

static void set_point(struct mmpde_points *points, int i, double x, double pressure, double slope,
                      double power) {
    const double u = power_of(pressure, 1 / power);
    points->at[MMPDE_AT_X][i] = x;
    points->at[MMPDE_AT_U][i] = u;
    points->at[MMPDE_AT_UX][i] = mmpde_nonzero_slope(u / pressure * slope / power);
}

static bool close_end(struct mmpde_cells *cells, enum mmpde_side side) {
    struct mmpde_diffusion *problem = &cells->scheme.problem;
    const struct end_cell end = end_at(cells, side);
    const double inner = cells->pressures[end.cell];
    double outer = end.kind == MMPDE_END_FREE ? 0 : inner;
    if (end.kind >= MMPDE_END_SEALED) {
        outer = power_of(mmpde_diffusion_end_value(problem, side, cells->nodes.uniforms.t,
                                                   cells->u[end.cell], end.offset),
                         problem->power);
    }
    const double gain = end.kind == MMPDE_END_FREE ? cells->front_gain[side] : 1;
    cells->node_pressures[end.node] = outer;
    cells->slopes[end.node] = gain * (inner - outer) / end.offset;
    /* The velocity is 0/0 at a front itself, and is taken half way to the marker. */
    set_point(&cells->nodes, end.node, cells->centre + cells->x[end.node], (inner + outer) / 2,
              cells->slopes[end.node], problem->power);
    return !isnan(outer);
}

bool mmpde_cells_find_pressures(struct mmpde_cells *cells) {
    const struct mmpde_diffusion *problem = &cells->scheme.problem;
    for (int j = 0; j < cells->n; j++) {
        cells->volumes[j] = mmpde_cells_volume(problem->task->dimension,
                                               cells->centre + cells->x[j], cells->widths[j]);
        cells->u[j] = cells->growth * cells->masses[j] / cells->volumes[j];
        cells->pressures[j] = power_of(cells->u[j], problem->power);
    }
    for (int j = 1; j < cells->n; j++) {
        const double before = (1 - cells->markers[j - 1]) * cells->widths[j - 1];
        const double after = cells->markers[j] * cells->widths[j];
        const double slope = (cells->pressures[j] - cells->pressures[j - 1]) / (before + after);
        cells->slopes[j] = slope;
        cells->node_pressures[j] = cells->pressures[j - 1] + slope * before;
        set_point(&cells->nodes, j, cells->centre + cells->x[j], cells->node_pressures[j], slope,
                  problem->power);
    }
    const bool left = close_end(cells, MMPDE_LEFT);
    return close_end(cells, MMPDE_RIGHT) && left;
}

static void find_sources(struct mmpde_cells *cells) {
    double *const *at = cells->inside.at;
    for (int j = 0; j < cells->n; j++) {
        const double marker = cells->markers[j];
        const double slope = (1 - marker) * cells->slopes[j] + marker * cells->slopes[j + 1];
        at[MMPDE_AT_X][j] = cells->centre + cells->x[j] + marker * cells->widths[j];
        at[MMPDE_AT_U][j] = cells->u[j];
        at[MMPDE_AT_UX][j] =
            cells->u[j] / cells->pressures[j] * slope / cells->scheme.problem.power;
    }
    mmpde_call_values(&cells->source, cells->n);
}

static double source_in(const struct mmpde_cells *cells, int cell) {
    return cells->source.function->value ? cells->source.values[0][cell] : 0;
}

/* A condition on the slope sees the u and u_x that give the flux, and so prescribes it exactly. */
static double flow_through(struct mmpde_cells *cells, enum mmpde_side side) {
    struct mmpde_diffusion *problem = &cells->scheme.problem;
    const struct end_cell end = end_at(cells, side);
    if (end.kind != MMPDE_END_OPEN) {
        return 0;
    }
    const double inner = cells->u[end.cell];
    const double outer = power_of(cells->node_pressures[end.node], 1 / problem->power);
    const bool on_slope = mmpde_reads_gradient(problem->conditions[side].function);
    return mmpde_radial_weight(problem->task->dimension, problem->ends[side]) *
           mmpde_diffusion_flux(problem, cells->nodes.uniforms.t, problem->ends[side],
                                on_slope ? outer : (inner + outer) / 2,
                                (inner - outer) / end.offset);
}

/* Each half is summed from its own end, where the leaks are as small as u. */
static void find_leaks(struct mmpde_cells *cells) {
    const int n = cells->n;
    double *leaks = cells->leaks;
    leaks[0] = flow_through(cells, MMPDE_LEFT);
    leaks[n] = flow_through(cells, MMPDE_RIGHT);
    cells->mass_rate = leaks[0] - leaks[n];
    for (int j = 0; j < n; j++) {
        cells->mass_rate += source_in(cells, j) * cells->volumes[j];
    }
    const double rate = cells->mass_rate / cells->total_mass;
    for (int j = 0; j < n / 2; j++) {
        leaks[j + 1] = leaks[j] + source_in(cells, j) * cells->volumes[j] - rate * cells->masses[j];
    }
    for (int j = n - 1; j > n / 2; j--) {
        leaks[j] = leaks[j + 1] - source_in(cells, j) * cells->volumes[j] + rate * cells->masses[j];
    }
}

/* The u that leaks past an inner node, over the u there. It is extrapolated from upstream (Fromm's
 * scheme), or else the cells would oscillate where a sink outweighs the diffusion. */
static double upstream_bias(const struct mmpde_cells *cells, int j) {
    const bool rightwards = cells->leaks[j] > 0;
    const int cell = j - rightwards;
    const double reach = (rightwards - cells->markers[cell]) * cells->widths[cell];
    const double change = reach * (cells->slopes[rightwards ? j - 1 : j + 1] - cells->slopes[j]) /
                          (2 * cells->scheme.problem.power * cells->node_pressures[j]);
    return 1 + change / (1 + BIAS_LIMIT * fabs(change));
}

void mmpde_cells_find_velocities(struct mmpde_cells *cells, bool frozen) {
    const bool conserved = cells->scheme.exact_factors;
    double *const *at = cells->nodes.at;
    if (!conserved) {
        find_sources(cells);
    }
    if (!conserved && !frozen) {
        find_leaks(cells);
        for (int j = 1; j < cells->n; j++) {
            cells->biases[j] = upstream_bias(cells, j);
        }
    }
    mmpde_call_values(&cells->velocity, cells->n + 1);
    for (int j = 0; j <= cells->n; j++) {
        cells->velocities[j] = cells->velocity.values[0][j];
    }
    for (int j = 1; !conserved && j < cells->n; j++) {
        cells->velocities[j] -=
            cells->leaks[j] /
            (mmpde_radial_weight(cells->scheme.base.task->dimension, at[MMPDE_AT_X][j]) *
             at[MMPDE_AT_U][j] * cells->biases[j]);
    }
    for (enum mmpde_side side = MMPDE_LEFT; side <= MMPDE_RIGHT; side++) {
        const struct end_cell end = end_at(cells, side);
        double *velocity = &cells->velocities[end.node];
        /* u stays 0 at a front, which a source therefore moves at -source/u_x. */
        *velocity = end.kind == MMPDE_END_FREE
                        ? *velocity - source_in(cells, end.cell) * cells->scheme.problem.power *
                                          end.offset / cells->u[end.cell]
                        : 0;
    }
}

/* The pressure's chord between the markers is corrected by bends (change of slope) width, from the
 * cell on either side. Both agree for a similarity solution; else the smaller cannot overshoot. */
void mmpde_cells_nodal_values(const struct mmpde_cells *cells, double *u) {
    const struct mmpde_diffusion *problem = &cells->scheme.problem;
    const int n = cells->n;
    for (int j = 0; j <= n; j++) {
        double corrections[2];
        for (int side = 0; side < 2; side++) {
            const int from = j == 0 || j == n ? j == 0 : side;
            const int cell = j - 1 + from;
            corrections[side] = cells->bends[from][j] * cells->widths[cell] *
                                (cells->slopes[cell + 1] - cells->slopes[cell]);
        }
        const bool known = (j == 0 || j == n) && problem->kinds[j == n] != MMPDE_END_MIRROR;
        const double smaller = corrections[fabs(corrections[1]) < fabs(corrections[0])];
        const double chord = cells->node_pressures[j];
        const bool corrected = !known && corrections[0] * corrections[1] > 0;
        u[j] = power_of(corrected ? fmax(chord + smaller, chord / 2) : chord, 1 / problem->power);
    }
}

/* A marker's u changes with the mass and with its cell's volume; u_t is that less velocity u_x. */
void mmpde_cells_nodal_rates(struct mmpde_cells *cells, double *rates) {
    const double d = cells->scheme.base.task->dimension;
    const double *v = cells->velocities;
    double last = 0;
    find_sources(cells);
    for (int j = 0; j < cells->n; j++) {
        const double swelling = mmpde_radial_weight(d, cells->centre + cells->x[j + 1]) * v[j + 1] -
                                mmpde_radial_weight(d, cells->centre + cells->x[j]) * v[j];
        const double rate =
            cells->u[j] * (cells->mass_rate / (cells->growth * cells->total_mass) -
                           swelling / cells->volumes[j]) -
            (v[j] + cells->markers[j] * (v[j + 1] - v[j])) * cells->inside.at[MMPDE_AT_UX][j];
        rates[j] = j > 0 ? (last + rate) / 2 : rate;
        rates[j + 1] = last = rate;
    }
}
