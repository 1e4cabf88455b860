/* The moving-difference equations on a given number of cells, as a DAE in Sundman time.
 *
 * Each node holds its position, the width of the cell to its right, for mesh equations 1 and 2
 * that cell's load M h, and the fields. The scalars and the time follow the last node. A ring's
 * nodes are stored from both ends inwards, which keeps its matrix banded.
 *
 * All arithmetic is on dual numbers. `mmpde_scheme_load` takes a state; whatever follows from it
 * is worked out when first asked for, and kept until the next load. */
#ifndef MMPDE_METHODS_DIFFERENCES_SCHEME_H
#define MMPDE_METHODS_DIFFERENCES_SCHEME_H

#include "core/call.h"
#include "mesh/mmpdes.h"
#include "mesh/survey.h"
#include "methods/method.h"
#include "stepping/dae.h"

enum { MMPDE_SLOT_X, MMPDE_SLOT_WIDTH, MMPDE_SLOT_LOAD };
enum { MMPDE_GHOSTS = 2 }; /* arrays over nodes or cells have this much room on each side */
enum mmpde_place { MMPDE_AT_NODES, MMPDE_AT_MIDDLES };

/* An array that is up to date while its stamp is the scheme's. */
struct mmpde_memo {
    long stamp;
    struct mmpde_dual *values;
};

/* What is known of one function on the mesh. */
struct mmpde_jet {
    /* tables[k][e] is k! times the divided difference over nodes e to e + k. */
    struct mmpde_memo tables[MMPDE_MAX_ORDER + 1];
    struct mmpde_memo derivatives[2][MMPDE_MAX_ORDER + 1]; /* [place][order] */
    bool is_even;                                          /* it is reflected in a mirror */
};

struct mmpde_formula {
    struct mmpde_call call;
    double *inputs;                    /* [input][capacity] */
    const struct mmpde_dual **sources; /* [input] */
    struct mmpde_dual **outputs;       /* [output][capacity] */
};

struct mmpde_gauge {
    struct mmpde_formula operand, position;
    long stamp;
    struct mmpde_dual value;
};

/* What is held fixed between two restarts of the stepper. */
struct mmpde_epoch {
    double origin;     /* the time at which the last unknown is 0 */
    double time_scale; /* in which the solution changed by its own size when the epoch began */
    double pace;       /* g/time_scale then */
    double norm;       /* of the derived monitor then, or 0 to keep g constant */
    double *heights;   /* [field]: the largest magnitudes then */
};

struct mmpde_scheme {
    const struct mmpde_task *task;
    const struct mmpde_model *model;
    struct mmpde_pool pool;
    int cells, nodes, slots, first_field, inner, size;
    bool periodic;
    bool mirrors[2];  /* the ends whose conditions make every odd derivative vanish */
    int *end_rows[2]; /* [side][field]: the nodes at an end whose rows go to conditions */

    int equation;
    struct mmpde_smoothing smoothing;
    double floor, tolerance;
    bool own_tau;
    bool has_fronts; /* the diffusion degenerates, and the data vanish on part of the domain */
    bool still;      /* while starting: the mesh keeps its proportions, and g = time_scale */
    struct mmpde_epoch epoch;
    double time_scale;       /* in which the solution now changes by its own size */
    double *heights, *sizes; /* [field + scalar]: the largest and the mean magnitudes of late */
    double *floors;          /* [field]: of the local scales */
    double *data_heights;    /* [field]: the largest magnitudes of the initial data */

    struct mmpde_survey survey;
    struct mmpde_tape tape;
    struct mmpde_band band;
    struct mmpde_formula equations, end_equations, fluxes, end_fluxes, odes, conditions[2];
    struct mmpde_formula domain, monitor, sundman, guards;
    struct mmpde_gauge *gauges; /* [reduction] */

    long stamp;
    double left, length; /* of the domain */
    struct mmpde_dual time, time_rate;
    struct mmpde_dual *x, *speeds, *widths, *width_rates, *loads, *load_rates;
    struct mmpde_dual *scalars, *scalar_changes; /* changes are rates in Sundman time */
    struct mmpde_dual *changes;                  /* [field][nodes] */
    struct mmpde_jet *jets;                      /* [2][field]: u, then u_t at fixed x */
    struct mmpde_jet *flux_jets;                 /* [flux] */
    struct mmpde_memo positions[2], scalar_rates, g, raw_monitor, node_monitor;
    long flux_stamp;

    struct mmpde_dual *cell_monitor, *cell_loads, *mesh_rows, *rows, *work;

    double *latest_y, *latest_yp, *scales, *extended;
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

/* Whether the memo has to be filled now, after which it counts as up to date. */
static inline bool mmpde_memo_claim(const struct mmpde_scheme *scheme, struct mmpde_memo *memo) {
    const bool stale = memo->stamp != scheme->stamp;
    memo->stamp = scheme->stamp;
    return stale;
}

/* Whether a field has left zero, or shrunk far below the height that the monitor knows. */
static inline bool mmpde_scheme_height_is_stale(const struct mmpde_scheme *scheme, int field) {
    const double known = scheme->epoch.heights[field];
    return known > 0 ? scheme->heights[field] < 1e-4 * known : scheme->heights[field] > 0;
}

/* scheme.c. The scheme must not move afterwards, and is to be released even after a failure. */
bool mmpde_scheme_init(struct mmpde_scheme *scheme, const struct mmpde_task *task, int cells);
void mmpde_scheme_release(struct mmpde_scheme *scheme);

/* ends.c. Finds the mirrors, and shares out the rows at the other ends. */
void mmpde_scheme_plan_ends(struct mmpde_scheme *scheme);

/* stencils.c */
const struct mmpde_dual *mmpde_jet_table(struct mmpde_scheme *scheme, struct mmpde_jet *jet,
                                         int order);
const struct mmpde_dual *mmpde_jet_derivative(struct mmpde_scheme *scheme, struct mmpde_jet *jet,
                                              enum mmpde_place place, int order);
/* Of values at the middles: their value (order 0) or slope (1) at the nodes between them. */
void mmpde_scheme_to_nodes(struct mmpde_scheme *scheme, const struct mmpde_dual *middles, int order,
                           struct mmpde_dual *result);
/* By the trapezoidal rule, with the weight x^power. It uses the scheme's work array. */
struct mmpde_dual mmpde_scheme_integral(struct mmpde_scheme *scheme,
                                        const struct mmpde_dual *values, double power);

/* formulas.c */
struct mmpde_jet *mmpde_scheme_jet(struct mmpde_scheme *scheme, int field, int dt);
const struct mmpde_dual *mmpde_scheme_scalar_rates(struct mmpde_scheme *scheme);
/* Fills the formula's outputs [0, count) at the places [first, first + count). */
void mmpde_scheme_evaluate(struct mmpde_scheme *scheme, struct mmpde_formula *formula,
                           enum mmpde_place place, int first, int count);

/* monitor.c */
struct mmpde_dual mmpde_scheme_g(struct mmpde_scheme *scheme);
/* The model's monitor at the nodes, or NULL where it has none. */
const struct mmpde_dual *mmpde_scheme_raw_monitor(struct mmpde_scheme *scheme);
double mmpde_scheme_monitor_norm(struct mmpde_scheme *scheme);
/* Fills node_monitor, cell_monitor and cell_loads. */
void mmpde_scheme_monitor(struct mmpde_scheme *scheme);
struct mmpde_dual mmpde_scheme_pull(struct mmpde_scheme *scheme);

/* system.c. With cj = 0 nothing has a gradient. False where a width is not positive. */
bool mmpde_scheme_load(struct mmpde_scheme *scheme, const double *y, const double *yp, double cj);
struct mmpde_dae mmpde_scheme_dae(struct mmpde_scheme *scheme);

/* scales.c */
/* The size of a field's variation near a node, against which its errors count. */
double mmpde_scheme_local_scale(const struct mmpde_scheme *scheme, const double *y, int field,
                                int node);
void mmpde_scheme_weights(void *context, const double *y, double *w);
void mmpde_scheme_column_scales(struct mmpde_scheme *scheme, const double *y);
/* These read the loaded state. */
int mmpde_scheme_narrowest(const struct mmpde_scheme *scheme);
/* Renews the domain's extent, and `heights` and `sizes`, keeping at least the given fraction of
 * each. */
void mmpde_scheme_measure(struct mmpde_scheme *scheme, double memory);
/* The fastest relative rate of change of a field or the domain, in physical time. */
double mmpde_scheme_rate(struct mmpde_scheme *scheme, const double *y);

/* initial.c. Gives consistent data on an equidistributed mesh, and the first epoch. */
bool mmpde_scheme_start(struct mmpde_scheme *scheme, double *y, double *yp);
/* Starts an epoch at the given state, moving its time to the origin and rescaling its rates. */
void mmpde_scheme_begin_epoch(struct mmpde_scheme *scheme, double *y, double *yp);

#endif
