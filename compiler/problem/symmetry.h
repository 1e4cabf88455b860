/* Dominant balance. If x scales as (T - t)^a and each unknown as a power of T - t, so does every
 * term, and its power, its "weight", is linear in those exponents. The terms of least weight
 * dominate, and a scaling is a choice of exponents under which each equation has two that do.
 *
 * Weights are expressions in the graph, whose inputs are the exponents: number 0 is a, and number
 * 1 + k belongs to mode k. */
#ifndef MMPDE_PROBLEM_SYMMETRY_H
#define MMPDE_PROBLEM_SYMMETRY_H

#include "algebra/evaluate.h"
#include "problem/problem.h"

enum { MMPDE_MAX_EXPONENTS = 17, MMPDE_MAX_GROUPS = 32 };

/* What scales as a power: u itself, exp(u), or the gap c - u. */
enum mmpde_mode_kind { MMPDE_MODE_POWER, MMPDE_MODE_EXPONENTIAL, MMPDE_MODE_GAP };

struct mmpde_mode {
    enum mmpde_mode_kind kind;
    mmpde_expr unknown, quantity;
    double root;   /* the c of a gap */
    bool has_pole; /* the equations divide by the quantity */
};

/* The terms of an equation that have the same weight. */
struct mmpde_group {
    mmpde_expr terms, weight;
    struct mmpde_evaluator evaluator;
};

struct mmpde_weighed {
    struct mmpde_source_span span;
    bool is_condition;
    MMPDE_LIST(struct mmpde_group);
};

/* weight = 0, as an expression and as numbers: row . exponents + row[size] = 0. */
struct mmpde_relation {
    mmpde_expr weight;
    double row[MMPDE_MAX_EXPONENTS + 1];
};

struct mmpde_relations {
    MMPDE_LIST(struct mmpde_relation);
};

struct mmpde_ansatz {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    int size; /* of the exponents */
    struct mmpde_mode modes[MMPDE_MAX_EXPONENTS];
    int mode_of[MMPDE_MAX_UNKNOWNS]; /* for each member */
    bool at_origin;                  /* the singularity is at x = 0, so x itself scales */
    struct mmpde_map weights;
    struct mmpde_exprs zeros; /* constants whose value of 0 has removed a term */
    struct {
        MMPDE_LIST(struct mmpde_weighed);
    } equations;
    struct mmpde_relations given, possible; /* those that must hold, and those that may */
};

struct mmpde_dominant_balance {
    bool balances;
    bool is_exact;    /* a true symmetry: the width shrinks, and every term is dominant and local */
    bool is_singular; /* something diverges or vanishes */
    int merit;
    double exponents[MMPDE_MAX_EXPONENTS];
    const struct mmpde_relation
        *relations[MMPDE_MAX_EXPONENTS];        /* [0] is NULL where there is none */
    uint32_t dominant[3 * MMPDE_MAX_EXPONENTS]; /* a bit for each group of each equation */
};

mmpde_expr mmpde_exponent_input(const struct mmpde_ansatz *ansatz, int index);
mmpde_expr mmpde_weight(struct mmpde_ansatz *ansatz, mmpde_expr e);
/* The mode of an unknown or of one of its derivatives, or NULL. */
struct mmpde_mode *mmpde_mode_of(struct mmpde_ansatz *ansatz, mmpde_expr input);
/* The unknown u where e = a + b u with constant a and b, neither 0, and in `root` -a/b; or NULL. */
mmpde_expr mmpde_gap_of(struct mmpde_graph *graph, mmpde_expr e, double *root);
/* Groups its terms, and adds the relations that would balance any two groups. */
void mmpde_weigh_equation(struct mmpde_ansatz *ansatz, const struct mmpde_located_expr *equation,
                          bool is_condition);
/* Returns false where the weight does not depend on the exponents. */
bool mmpde_add_relation(struct mmpde_ansatz *ansatz, struct mmpde_relations *relations,
                        mmpde_expr weight);
double mmpde_group_weight(struct mmpde_group *group, const double *exponents);

/* The best scaling that the relations give. Where the given ones fix it, it need not balance. */
struct mmpde_dominant_balance mmpde_search_similarity(struct mmpde_ansatz *ansatz);
/* Whether something would diverge or vanish, as far as the signs and the data allow. */
bool mmpde_is_singular(struct mmpde_ansatz *ansatz,
                       const struct mmpde_dominant_balance *similarity);
/* Whether a positive power of this quantity can be divided by from the start. */
bool mmpde_starts_off_zero(struct mmpde_problem *problem, mmpde_expr quantity);
bool mmpde_conserves_mass(const struct mmpde_problem *problem);
/* An exponent as an expression in the parameters. */
mmpde_expr mmpde_exponent_formula(const struct mmpde_ansatz *ansatz,
                                  const struct mmpde_dominant_balance *similarity, int index);

#endif
