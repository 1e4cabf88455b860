/* The moving-difference equations on a given number of cells.
 *
 * Each node holds its position, the width of the cell to its right, for mesh equations 1 and 2
 * that cell's load M h, and the fields. The scalars follow the last node. A ring's
 * nodes are stored from both ends inwards, which keeps its matrix banded.
 *
 * All arithmetic is on dual numbers. `mmpde_scheme_load` takes a state; whatever follows from it
 * is worked out when first asked for, and kept until the next load. */
#ifndef MMPDE_METHODS_DIFFERENCES_SCHEME_H
#define MMPDE_METHODS_DIFFERENCES_SCHEME_H

#include "core/call.h"
#include "integrator/discretisation.h"
#include "linear/sums.h"
#include "mesh/data_grid.h"
#include "mesh/mmpdes.h"
#include "mesh/smoothing.h"
#include "methods/differences/rules.h"

enum { MMPDE_SLOT_X, MMPDE_SLOT_WIDTH, MMPDE_SLOT_LOAD };
enum { MMPDE_GHOSTS = 2 }; /* arrays over nodes or cells have this much room on each side */
enum mmpde_stagger { MMPDE_AT_NODES, MMPDE_AT_MIDDLES };

/* An array that is up to date while its stamp is the scheme's. */
struct mmpde_memo {
    long stamp;
    struct mmpde_dual *values;
};

/* What is known of one function on the mesh. */
struct mmpde_nodal_jet {
    /* tables[k][e] is k! times the divided difference over nodes e to e + k. */
    struct mmpde_memo tables[MMPDE_MAX_ORDER + 1];
    struct mmpde_memo derivatives[2][MMPDE_MAX_ORDER + 1]; /* [place][order] */
    bool is_even;                                          /* it is reflected in a mirror */
};

struct mmpde_dual_formula {
    struct mmpde_call call;
    double *inputs;                    /* [input][capacity] */
    const struct mmpde_dual **sources; /* [input] */
    struct mmpde_dual **outputs;       /* [output][capacity] */
};

struct mmpde_dual_reduction {
    struct mmpde_dual_formula operand, position;
    long stamp;
    struct mmpde_dual value;
};

struct mmpde_scheme {
    struct mmpde_discretisation base;
    const struct mmpde_model *model;
    struct mmpde_pool pool;
    int cells, nodes, slots, first_field, inner;
    bool periodic;
    bool mirrors[2];  /* the ends whose conditions make every odd derivative vanish */
    int *end_rows[2]; /* [side][field]: the nodes at an end whose rows go to conditions */

    int equation;
    struct mmpde_smoothing smoothing;
    double floor;
    bool default_tau; /* the user has left tau to the method */
    bool has_fronts;  /* the diffusion degenerates, and the data vanish on part of the domain */
    bool mesh_held;   /* while starting: the mesh keeps its proportions */
    /* Fixed within a segment. */
    double assumed_rate;     /* g over the time scale that the mesh equation assumes */
    double *monitor_heights; /* [field]: the largest magnitudes, as the monitor knows them */

    double time_scale;       /* in which the solution now changes by its own size */
    double *heights, *sizes; /* [field + scalar]: the largest and the mean magnitudes of late */
    double *floors;          /* [field]: the least local scale, as a share of the height */

    struct mmpde_data_grid data_grid;
    struct mmpde_tape tape;
    struct mmpde_band band;
    struct mmpde_dual_formula equations, expanded_equations, fluxes, end_fluxes, odes,
        conditions[2];
    struct mmpde_dual_formula domain, monitor, sundman, guards;
    struct mmpde_dual_reduction *reductions; /* [reduction] */

    struct mmpde_state loaded;
    long stamp;
    double left, length; /* of the domain */
    struct mmpde_dual time;
    double g;
    struct mmpde_dual *x, *speeds, *widths, *width_rates, *loads, *load_rates;
    struct mmpde_dual *scalars, *scalar_changes; /* changes are rates in Sundman time */
    struct mmpde_dual *changes;                  /* [field][nodes] */
    struct mmpde_nodal_jet *jets;                /* [2][field]: u, then u_t at fixed x */
    struct mmpde_nodal_jet *flux_jets;           /* [flux] */
    struct mmpde_memo positions[2], scalar_rates, raw_monitor, node_monitor;
    long flux_stamp;

    struct mmpde_dual *cell_monitor, *cell_loads, *mesh_rows, *rows;
    struct mmpde_dual *derived_monitor;              /* before it is mixed with the general one */
    struct mmpde_dual *terms, *squares, *mesh_terms; /* for sums, smoothing and the mesh equation */

    struct mmpde_state latest; /* a copy of the state of the latest residual */
    double *column_scales;
    double *bordered; /* a right-hand side, with the border's rows */
    struct mmpde_sparse_row *matrix;
};

static inline int mmpde_scheme_index(const struct mmpde_scheme *scheme, int node, int slot) {
    const int folded = 2 * node < scheme->nodes ? 2 * node : 2 * (scheme->nodes - node) - 1;
    return (scheme->periodic ? folded : node) * scheme->slots + slot;
}

/* A node or a cell at most one lap out of range, brought back onto a ring. */
static inline int mmpde_scheme_wrap(const struct mmpde_scheme *scheme, int i) {
    if (!scheme->periodic) {
        return i;
    }
    return i < 0 ? i + scheme->cells : i - (i >= scheme->cells ? scheme->cells : 0);
}

/* Likewise for x. */
static inline double mmpde_scheme_position(const struct mmpde_scheme *scheme, double x) {
    return scheme->periodic ? x - scheme->length * floor((x - scheme->left) / scheme->length) : x;
}

/* Whether the memo has to be filled now, after which it counts as up to date. */
static inline bool mmpde_memo_claim(const struct mmpde_scheme *scheme, struct mmpde_memo *memo) {
    const bool stale = memo->stamp != scheme->stamp;
    memo->stamp = scheme->stamp;
    return stale;
}

static inline struct mmpde_scheme *mmpde_scheme_of(struct mmpde_discretisation *d) {
    return (struct mmpde_scheme *)d;
}

static inline bool mmpde_scheme_has_loads(const struct mmpde_scheme *scheme) {
    return scheme->first_field > MMPDE_SLOT_LOAD;
}

/* Whether a field is the time derivative of another. */
static inline bool mmpde_scheme_is_rate(const struct mmpde_scheme *scheme, int field) {
    return field < scheme->model->field_count && scheme->model->forms[field].rate_of >= 0;
}

/* scheme.c. The base must be filled in. The scheme must not move, and is to be released even after
 * a failure. */
bool mmpde_scheme_init(struct mmpde_scheme *scheme, int cells);
void mmpde_scheme_release(struct mmpde_scheme *scheme);

/* ends.c. Finds the mirrors, and shares out the rows at the other ends. */
void mmpde_scheme_plan_ends(struct mmpde_scheme *scheme);

/* stencils.c */
const struct mmpde_dual *mmpde_jet_table(struct mmpde_scheme *scheme, struct mmpde_nodal_jet *jet,
                                         int order);
const struct mmpde_dual *mmpde_jet_derivative(struct mmpde_scheme *scheme,
                                              struct mmpde_nodal_jet *jet, enum mmpde_stagger place,
                                              int order);
/* Of values at the middles: their value (order 0) or slope (1) at the nodes between them. */
void mmpde_scheme_to_nodes(struct mmpde_scheme *scheme, const struct mmpde_dual *middles, int order,
                           struct mmpde_dual *result);
/* By the trapezoidal rule, with the weight x^power. */
struct mmpde_dual mmpde_scheme_integral(struct mmpde_scheme *scheme,
                                        const struct mmpde_dual *values, double power);

/* formulas.c */
struct mmpde_nodal_jet *mmpde_scheme_jet(struct mmpde_scheme *scheme, int field, int dt);
const struct mmpde_dual *mmpde_scheme_scalar_rates(struct mmpde_scheme *scheme);
/* The index of the largest value (sign 1) or of the least (-1), passing over NaN. */
int mmpde_extreme_node(const struct mmpde_dual *values, int count, double sign);
/* Fills the formula's outputs [0, count) at the places [first, first + count). */
void mmpde_scheme_evaluate(struct mmpde_scheme *scheme, struct mmpde_dual_formula *formula,
                           enum mmpde_stagger place, int first, int count);

/* monitor.c */
/* The model's monitor at the nodes, or NULL where it has none. */
const struct mmpde_dual *mmpde_scheme_raw_monitor(struct mmpde_scheme *scheme);
double mmpde_scheme_monitor_norm(struct mmpde_discretisation *d);
/* Fills node_monitor, cell_monitor and cell_loads. */
void mmpde_scheme_monitor(struct mmpde_scheme *scheme);
/* g/tau */
struct mmpde_dual mmpde_scheme_relaxation_rate(struct mmpde_scheme *scheme);

/* system.c: the operations of these names. */
bool mmpde_scheme_load(struct mmpde_discretisation *d, const struct mmpde_state *state);
bool mmpde_scheme_residual(struct mmpde_discretisation *d, double g, double *r);
bool mmpde_scheme_factor(struct mmpde_discretisation *d, double cj);
void mmpde_scheme_solve(struct mmpde_discretisation *d, double *b);

/* scales.c */
/* The size of a field's variation near a node, against which its errors count. */
double mmpde_scheme_local_scale(const struct mmpde_scheme *scheme, const double *y, int field,
                                int node);
void mmpde_scheme_weights(struct mmpde_discretisation *d, const double *y, double *w);
void mmpde_scheme_scale_columns(struct mmpde_scheme *scheme, const double *y);
/* These read the loaded state. */
/* Renews the domain's extent, and `heights` and `sizes`, keeping at least the given fraction of
 * each. */
void mmpde_scheme_measure(struct mmpde_scheme *scheme, double memory);
/* The fastest relative rate of change of a field or the domain, in physical time. */
double mmpde_scheme_rate(struct mmpde_scheme *scheme, const double *y);

/* Loads the present state, and takes all the sizes from it alone. */
void mmpde_scheme_reset_sizes(struct mmpde_scheme *scheme);

/* checks.c. All but `explain` read the loaded state. */
/* Warns of a feature that the mesh does not resolve. Rough data are forgiven while they smooth
 * out: `smoothest` keeps the least roughness so far, and starts infinite. */
void mmpde_check_resolution(struct mmpde_scheme *scheme, double *smoothest, bool last_step);
/* Fails where a few more decades would overflow. */
bool mmpde_check_range(struct mmpde_scheme *scheme);
void mmpde_scheme_explain(struct mmpde_discretisation *d, enum mmpde_step_outcome outcome);
/* In which the fastest field diffuses across the domain; infinite where none does. */
double mmpde_scheme_diffusion_time(struct mmpde_scheme *scheme);
/* Fails where an equation is ill-posed at the loaded state. */
bool mmpde_check_posedness(struct mmpde_scheme *scheme);

/* initial.c. Gives consistent data on an equidistributed mesh. */
bool mmpde_scheme_start(struct mmpde_scheme *scheme);

#endif
