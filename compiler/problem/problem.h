/* A problem as expressions, and the passes that bring it into the shape of mmpde/model.h.
 * compile.c runs them in the order in which they are declared here. */
#ifndef MMPDE_PROBLEM_PROBLEM_H
#define MMPDE_PROBLEM_PROBLEM_H

#include "algebra/print.h"
#include "algebra/walk.h"
#include "problem/options.h"
#include "syntax/tree.h"

enum { MMPDE_MAX_UNKNOWNS = 200 };

/* A real expression and where it came from. `text` is NULL where that is the text of the span. */
struct mmpde_located_expr {
    mmpde_expr expr;
    struct mmpde_source_span span;
    const char *text;
};

struct mmpde_located_exprs {
    MMPDE_LIST(struct mmpde_located_expr);
};

/* The functions of the model. */
enum mmpde_role {
    MMPDE_ROLE_FACTS,
    MMPDE_ROLE_DOMAIN,
    MMPDE_ROLE_EQUATIONS,
    MMPDE_ROLE_ODES,
    MMPDE_ROLE_LEFT,
    MMPDE_ROLE_RIGHT,
    MMPDE_ROLE_FLUX_EQUATIONS, /* until the fluxes are found: the equations, as written */
    MMPDE_ROLE_FLUXES,
    MMPDE_ROLE_BALANCE_FLUX,
    MMPDE_ROLE_BALANCE_SOURCE,
    MMPDE_ROLE_FRONT_VELOCITY,
    MMPDE_ROLE_FRONT_POWERS,
    MMPDE_ROLE_INITIAL_FIELDS,
    MMPDE_ROLE_INITIAL_SCALARS,
    MMPDE_ROLE_EXACT_FIELDS,
    MMPDE_ROLE_EXACT_SCALARS,
    MMPDE_ROLE_MONITOR,
    MMPDE_ROLE_SUNDMAN,
    MMPDE_ROLE_STOPS,
    MMPDE_ROLE_TRACKS,
    MMPDE_ROLE_GUARDS,
    MMPDE_ROLE_LANDMARKS,
    MMPDE_ROLE_SWITCHES,
    MMPDE_ROLE_PREMISES,
    MMPDE_ROLE_END_FACTS,
    MMPDE_ROLE_CONSERVED,
    MMPDE_ROLE_EXPONENTS,
    MMPDE_ROLE_COUNT
};

enum mmpde_datum { MMPDE_DATUM_INITIAL, MMPDE_DATUM_RATE, MMPDE_DATUM_EXACT, MMPDE_DATUM_COUNT };

/* A real field or scalar. */
struct mmpde_member {
    struct mmpde_unknown unknown;
    struct mmpde_source_span span;
    int time_order;
    int rate;            /* the member that holds its time derivative, or -1 */
    mmpde_expr factor;   /* of a rate that the file has as u_t = factor v; else NULL */
    mmpde_expr exponent; /* the power of T - t by which it varies, or NULL */
    struct mmpde_located_expr data[MMPDE_DATUM_COUNT]; /* `expr` is NULL where there is none */
};

/* A field's form, with the inputs by which its equation has those two partials, or NULL. */
struct mmpde_symbolic_form {
    enum mmpde_field_type type;
    int order, rate_of;
    mmpde_expr mass, principal;
    bool opposed;
};

struct mmpde_members {
    MMPDE_LIST(struct mmpde_member);
};

struct mmpde_constant {
    const char *name;
    mmpde_expr symbol, definition; /* the definition reads only earlier parameters */
};

struct mmpde_indices {
    MMPDE_LIST(int);
};

/* quantity ~ (T - t)^power */
struct mmpde_scaling_law {
    mmpde_expr quantity, power;
    struct mmpde_source_span span;
    const char *name;
};

struct mmpde_scaling_laws {
    MMPDE_LIST(struct mmpde_scaling_law);
};

struct mmpde_problem {
    struct mmpde_arena *arena;
    struct mmpde_diagnostics *report;
    struct mmpde_graph *graph;
    struct mmpde_compile_options options;
    bool bad_override;

    struct {
        MMPDE_LIST(struct mmpde_constant);
    } parameters; /* in the order of their definition; `symbol->index` is that of the file */
    enum mmpde_geometry geometry;
    struct mmpde_members fields, scalars;
    struct mmpde_located_exprs roles[MMPDE_ROLE_COUNT];
    struct mmpde_located_exprs
        symbolic[MMPDE_ROLE_RIGHT + 1];      /* as read: not folded, nor reduced */
    bool incomplete[MMPDE_WORD_UNKNOWN + 1]; /* such a statement has a mistake */

    /* From mmpde_merge_rates: the unknowns as written, or NULL where no rate was taken out, and
     * what `exact` says of those rates. */
    struct mmpde_written_system *written;
    struct mmpde_located_exprs exact_rates;

    bool free[2];
    struct mmpde_source_span free_spans[2];
    struct mmpde_indices closures[2];
    struct mmpde_symbolic_form *forms; /* [field] */
    struct mmpde_indices guard_kinds;
    struct mmpde_strings track_names, notes;
    struct {
        MMPDE_LIST(struct mmpde_setting);
    } settings;
    struct {
        MMPDE_LIST(struct mmpde_table_file);
    } tables;

    struct mmpde_scaling_laws declared, scaling;
    mmpde_expr length_exponent; /* or NULL */
    mmpde_expr scaling_holds;   /* 1 for the parameters that keep it, else 0; NULL without one */
    enum mmpde_choice monitor_choice, sundman_choice;
};

/* Resolves names, and turns each statement into formulas. */
void mmpde_read_statements(struct mmpde_problem *problem,
                           const struct mmpde_statements *statements);
void mmpde_fold_parameters(struct mmpde_problem *problem);
/* Drops the leading derivatives whose coefficients are parameters of value 0. */
void mmpde_settle_orders(struct mmpde_problem *problem);
/* Writes out a field such as q = -u_x in the other equations, where it cannot be kept apart. */
void mmpde_replace_auxiliaries(struct mmpde_problem *problem);
/* Puts the equations in the order of their unknowns. Returns false where that cannot be done. */
bool mmpde_pair_equations(struct mmpde_problem *problem);
/* Checks that each unknown has the data that it needs, and frees the data of other unknowns. */
void mmpde_complete_data(struct mmpde_problem *problem);
/* Turns u_t = v, v_t = F into u_tt = F, and drops a condition that is the rate of another. */
void mmpde_merge_rates(struct mmpde_problem *problem);
/* Counts the conditions at each end, adds regularity, and chooses the closures. */
void mmpde_close_ends(struct mmpde_problem *problem);
/* Tries the data and the exact solution at sample points. */
void mmpde_verify_data(struct mmpde_problem *problem);
void mmpde_find_balance(struct mmpde_problem *problem);
/* Finds or checks the scaling, and derives the monitor and g. */
void mmpde_find_scaling(struct mmpde_problem *problem);
/* Brings in an unknown for u_t wherever there is u_tt. */
void mmpde_reduce_time_order(struct mmpde_problem *problem);
/* Puts each merged v in the place of the unknown for u_t. */
void mmpde_restore_rates(struct mmpde_problem *problem);
/* Lays out the data as functions of the model. */
void mmpde_list_data(struct mmpde_problem *problem);
/* Lays out the exponents of the scaling likewise. */
void mmpde_list_exponents(struct mmpde_problem *problem);
/* The velocity and the powers at a free boundary. */
void mmpde_find_front(struct mmpde_problem *problem);
/* The conserved integrals, and whether each end is a mirror and is sealed. */
void mmpde_find_conservation(struct mmpde_problem *problem);
void mmpde_find_fluxes(struct mmpde_problem *problem);
/* Guards, landmarks and switches. */
void mmpde_find_guards(struct mmpde_problem *problem);
/* The type of each field, and the term that leads its equation. */
void mmpde_find_forms(struct mmpde_problem *problem);

/* What the passes share. */

void mmpde_add_formula(struct mmpde_problem *problem, enum mmpde_role role, mmpde_expr expr,
                       struct mmpde_source_span span, const char *text);
struct mmpde_exprs mmpde_role_exprs(const struct mmpde_problem *problem, enum mmpde_role first,
                                    enum mmpde_role last);
/* Rewrites every formula and all data. */
void mmpde_rewrite_problem(struct mmpde_problem *problem, struct mmpde_rewriter *rewriter);
/* The member that an input is a derivative of, or NULL. */
struct mmpde_member *mmpde_member_of(const struct mmpde_problem *problem, mmpde_expr input);
/* Fields and then scalars, as one range. */
int mmpde_member_count(const struct mmpde_problem *problem);
mmpde_expr mmpde_member_input(const struct mmpde_problem *problem, int member, int dt);
struct mmpde_member *mmpde_member_at(const struct mmpde_problem *problem, int member);
int mmpde_member_number(const struct mmpde_problem *problem, mmpde_expr input);
/* Adds a field or a scalar, and returns its index. */
int mmpde_add_member(struct mmpde_problem *problem, bool is_field, struct mmpde_member member);
/* The highest derivative of each field in e, in space or in time, or -1. */
int *mmpde_field_orders(const struct mmpde_problem *problem, mmpde_expr e, bool in_time);
/* The name of the method that will be used. */
const char *mmpde_problem_method(const struct mmpde_problem *problem);
mmpde_expr mmpde_fact(const struct mmpde_problem *problem, enum mmpde_fact fact);
/* div of a flux with one component, or two in the plane, multiplied out. */
mmpde_expr mmpde_divergence(const struct mmpde_problem *problem, const mmpde_expr *flux);

/* The time derivative of e at an end of a line, following the end. */
mmpde_expr mmpde_rate_at_end(const struct mmpde_problem *problem, int side, mmpde_expr e);
/* The sign of c where a member is the v of u_t = c v: 1 for any other, and 0 if it is unknown. */
int mmpde_rate_sign(const struct mmpde_member *member);

/* What a constant must keep. One that is 0 must stay so under each. */
enum mmpde_premise { MMPDE_SAME_VALUE, MMPDE_SAME_SIGN, MMPDE_SAME_NULLITY };

/* A pass that decides anything from a constant's value says so here. `reason` follows "which". */
void mmpde_assume(struct mmpde_problem *problem, mmpde_expr e, enum mmpde_premise premise,
                  struct mmpde_source_span span, const char *reason);
/* Repeats a check for other parameters: it is a mistake for a constant margin to be negative. */
void mmpde_require(struct mmpde_problem *problem, mmpde_expr margin, struct mmpde_source_span span,
                   const char *mistake);

/* The column for each row of the square matrix that gives the largest sum of weights. */
int *mmpde_best_matching(struct mmpde_arena *arena, const int *weights, int size);
enum { MMPDE_NO_MATCH = -1000000 };

#endif
