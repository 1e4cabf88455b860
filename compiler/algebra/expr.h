/* The expression graph. Equal expressions are the same node, so `==` compares them and common
 * subexpressions are shared. The constructors simplify, but never multiply out a sum or raise the
 * factors of a product separately: (1 - u) keeps its digits and (u/v)^3 its range.
 *
 * A power that is not whole, of a base that depends on the unknowns, means max(base, 0)^p. A
 * "soft" power is 0 where it would be infinite; derivatives of roots are made of them. */
#ifndef MMPDE_ALGEBRA_EXPR_H
#define MMPDE_ALGEBRA_EXPR_H

#include "mmpde/model.h"
#include "syntax/arena.h"

enum { MMPDE_MAX_NODES = 400000, MMPDE_MAX_DEPTH = 1000 };

enum mmpde_kind {
    MMPDE_NUMBER,
    MMPDE_PARAMETER, /* `index` */
    MMPDE_INPUT,     /* `input` */
    MMPDE_SUM,
    MMPDE_PRODUCT,   /* `number` times the arguments */
    MMPDE_POWER,     /* base, exponent; `index` is 1 where it is soft */
    MMPDE_CALL,      /* `index` is an mmpde_builtin */
    MMPDE_IF,        /* margin, then, else; `index` is an mmpde_test of the margin against 0 */
    MMPDE_TABLE,     /* derivative number `number` of table `index` */
    MMPDE_REDUCTION, /* operand, then any position; `index` is an mmpde_reduction_kind */
    /* A divergence as it was written: its expansion, then the flux's components. `index` is 1
     * where it is radial. Only the passes that look for fluxes see these. */
    MMPDE_DIVERGENCE
};

enum mmpde_test { MMPDE_TEST_POSITIVE, MMPDE_TEST_NOT_NEGATIVE, MMPDE_TEST_ZERO };

enum mmpde_builtin {
    MMPDE_SIN,
    MMPDE_COS,
    MMPDE_TAN,
    MMPDE_ASIN,
    MMPDE_ACOS,
    MMPDE_ATAN,
    MMPDE_SINH,
    MMPDE_COSH,
    MMPDE_TANH,
    MMPDE_SECH,
    MMPDE_ASINH,
    MMPDE_ACOSH,
    MMPDE_ATANH,
    MMPDE_EXP,
    MMPDE_LOG,
    MMPDE_SQRT, /* in kernels only: elsewhere a root is a power */
    MMPDE_CBRT,
    MMPDE_ABS,
    MMPDE_SIGN,
    MMPDE_ERF,
    MMPDE_ERFC,
    MMPDE_FLOOR,
    MMPDE_MIN,
    MMPDE_MAX,
    MMPDE_HYPOT,
    MMPDE_ATAN2,
    /* The rest are in kernels only. */
    MMPDE_POW,
    MMPDE_ANY_POWER,
    MMPDE_CLAMPED_POWER,
    MMPDE_SOFTEN,
    MMPDE_DEFINED,
    MMPDE_GROUP, /* the identity: it keeps what can be hoisted together */
    MMPDE_BUILTIN_COUNT
};

struct mmpde_builtin_info {
    const char *name, *c_name;
    double (*unary)(double);
    double (*binary)(double, double);
};

extern const struct mmpde_builtin_info mmpde_builtins[MMPDE_BUILTIN_COUNT];

/* What a node depends on, or holds. A reduction hides its operand's space and fields. */
enum {
    MMPDE_ON_PARAMETER = 1,
    MMPDE_ON_TIME = 2,
    MMPDE_ON_SPACE = 4,
    MMPDE_ON_FIELD = 8,
    MMPDE_ON_SCALAR = 16,
    MMPDE_ON_REDUCTION = 32,
    MMPDE_ON_DIVERGENCE = 64,
    MMPDE_ON_UNKNOWN = MMPDE_ON_FIELD | MMPDE_ON_SCALAR | MMPDE_ON_REDUCTION,
    MMPDE_ON_POINT = MMPDE_ON_SPACE | MMPDE_ON_FIELD,
    MMPDE_ON_VARIABLE = MMPDE_ON_TIME | MMPDE_ON_SPACE | MMPDE_ON_UNKNOWN
};

enum mmpde_sign { MMPDE_ANY_SIGN, MMPDE_NOT_NEGATIVE, MMPDE_POSITIVE };

typedef const struct mmpde_node *mmpde_expr;

struct mmpde_node {
    enum mmpde_kind kind;
    int index;
    struct mmpde_input input;
    int count;
    double number;
    const mmpde_expr *args;

    /* These follow from the above. */
    int id, depth;
    unsigned depends;
    enum mmpde_sign sign;        /* whatever the parameters' values */
    int space_order, time_order; /* the highest derivatives of unknowns */
    uint64_t inputs;             /* a bit for each input, shared among inputs where they are many */
    double value;                /* of a constant, at the parameters' given values */
    struct mmpde_node *chain;
};

struct mmpde_exprs {
    MMPDE_LIST(mmpde_expr);
};

struct mmpde_table_spline;

struct mmpde_graph {
    struct mmpde_arena *arena;
    struct mmpde_node **buckets;
    int node_count, bucket_count, input_count;
    struct mmpde_map derivatives;
    struct {
        MMPDE_LIST(const struct mmpde_table_spline *);
    } tables;
    mmpde_expr zero, one;

    /* For printing. */
    const char *coordinates[2];
    struct mmpde_strings parameter_names, field_names, scalar_names;
};

void mmpde_graph_init(struct mmpde_graph *graph, struct mmpde_arena *arena);
/* The node with these leading members, exactly as given. */
mmpde_expr mmpde_intern(struct mmpde_graph *graph, struct mmpde_node node);

mmpde_expr mmpde_number(struct mmpde_graph *graph, double number);
mmpde_expr mmpde_parameter(struct mmpde_graph *graph, int index, double value);
mmpde_expr mmpde_input(struct mmpde_graph *graph, struct mmpde_input input);
/* x, y or t. */
mmpde_expr mmpde_variable(struct mmpde_graph *graph, enum mmpde_input_kind kind);
mmpde_expr mmpde_field(struct mmpde_graph *graph, int index, int dx, int dt);

mmpde_expr mmpde_sum(struct mmpde_graph *graph, const mmpde_expr *terms, int count);
mmpde_expr mmpde_product(struct mmpde_graph *graph, double coefficient, const mmpde_expr *factors,
                         int count);
mmpde_expr mmpde_add(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b);
mmpde_expr mmpde_subtract(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b);
mmpde_expr mmpde_multiply(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b);
mmpde_expr mmpde_divide(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr b);
mmpde_expr mmpde_scale(struct mmpde_graph *graph, double factor, mmpde_expr e);
mmpde_expr mmpde_power(struct mmpde_graph *graph, mmpde_expr base, mmpde_expr exponent, bool soft);
mmpde_expr mmpde_raise(struct mmpde_graph *graph, mmpde_expr base, double exponent);
mmpde_expr mmpde_call(struct mmpde_graph *graph, enum mmpde_builtin builtin, mmpde_expr a);
mmpde_expr mmpde_call2(struct mmpde_graph *graph, enum mmpde_builtin builtin, mmpde_expr a,
                       mmpde_expr b);
mmpde_expr mmpde_if(struct mmpde_graph *graph, enum mmpde_test test, mmpde_expr margin,
                    mmpde_expr then, mmpde_expr otherwise);
/* A node like `e` with other arguments, simplified. */
mmpde_expr mmpde_rebuild(struct mmpde_graph *graph, mmpde_expr e, const mmpde_expr *args);

/* e = coefficient * rest, and e = base^exponent. */
double mmpde_coefficient(mmpde_expr e);
mmpde_expr mmpde_without_coefficient(struct mmpde_graph *graph, mmpde_expr e);
mmpde_expr mmpde_base(mmpde_expr e);
mmpde_expr mmpde_exponent(const struct mmpde_graph *graph, mmpde_expr e);
/* The arguments of *e where it is of this kind, and else *e alone. */
const mmpde_expr *mmpde_operands(const mmpde_expr *e, enum mmpde_kind kind, int *count);

bool mmpde_is_whole(double number);

bool mmpde_passes(enum mmpde_test test, double margin);
/* A node's value from those of its arguments: `values`, or NULL where they are constants. */
double mmpde_apply(const struct mmpde_graph *graph, mmpde_expr e, const double *values);

static inline bool mmpde_is_constant(mmpde_expr e) {
    return !(e->depends & MMPDE_ON_VARIABLE);
}

static inline bool mmpde_is_number(mmpde_expr e, double number) {
    return e->kind == MMPDE_NUMBER && e->number == number;
}

static inline bool mmpde_is_input(mmpde_expr e, enum mmpde_input_kind kind) {
    return e->kind == MMPDE_INPUT && e->input.kind == kind;
}

static inline bool mmpde_is_call(mmpde_expr e, enum mmpde_builtin builtin) {
    return e->kind == MMPDE_CALL && e->index == (int)builtin;
}

#endif
