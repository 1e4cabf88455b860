/* Finds what the runtime should watch: the guards, expressions in the unknowns near whose zeros the
 * equations change character, and the landmarks and switches, known expressions near whose zeros
 * the data may. Where a guard's nature depends on a parameter that can still change, it is 1 for
 * the values that make it harmless. */
#include "algebra/spline.h"
#include "problem/problem.h"

#include <math.h>

enum { MAX_MARKS = 64, TABLE_MARKS = 8 };

struct guard_finder {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    struct mmpde_source_span span;
    struct mmpde_map seen;
};

static mmpde_expr where_positive(struct mmpde_graph *graph, mmpde_expr margin, mmpde_expr q) {
    return mmpde_if(graph, MMPDE_TEST_POSITIVE, margin, q, graph->one);
}

/* `margin` is a constant that is positive where q is a guard of this kind. */
static void add_guard(struct guard_finder *finder, mmpde_expr q, enum mmpde_guard_kind kind,
                      mmpde_expr margin) {
    struct mmpde_problem *problem = finder->problem;
    struct mmpde_graph *graph = finder->graph;
    const struct mmpde_located_exprs *guards = &problem->roles[MMPDE_ROLE_GUARDS];
    enum mmpde_sign harmless = kind == MMPDE_GUARD_ROOT ? MMPDE_NOT_NEGATIVE : MMPDE_POSITIVE;
    mmpde_expr guard = where_positive(graph, margin, q);
    if (!(guard->depends & MMPDE_ON_UNKNOWN) || (q->depends & MMPDE_ON_REDUCTION) ||
        q->time_order || (kind != MMPDE_GUARD_EXPONENT && q->sign >= harmless) ||
        guards->count == MAX_MARKS) {
        return;
    }
    for (int i = 0; i < guards->count; i++) {
        if (guards->items[i].expr == guard && problem->guard_kinds.items[i] == (int)kind) {
            return;
        }
    }
    mmpde_add_formula(problem, MMPDE_ROLE_GUARDS, guard, finder->span, mmpde_print(graph, q));
    MMPDE_APPEND(problem->arena, problem->guard_kinds, (int)kind);
}

/* Guards the zeros of q by those of its factors. */
static void guard_zeros(struct guard_finder *finder, mmpde_expr q, enum mmpde_guard_kind kind,
                        mmpde_expr margin) {
    struct mmpde_graph *graph = finder->graph;
    mmpde_arena_spend(graph->arena, 16);
    if (q->kind == MMPDE_PRODUCT) {
        for (int i = 0; i < q->count; i++) {
            guard_zeros(finder, q->args[i], kind, margin);
        }
    } else if (q->kind == MMPDE_POWER && mmpde_is_constant(q->args[1])) {
        guard_zeros(finder, q->args[0], kind,
                    mmpde_if(graph, MMPDE_TEST_POSITIVE, q->args[1], margin, graph->zero));
    } else if (mmpde_is_call(q, MMPDE_ABS) && kind == MMPDE_GUARD_POLE) {
        guard_zeros(finder, q->args[0], kind, margin);
    } else {
        add_guard(finder, q, kind, margin);
    }
}

static void guard_power(struct guard_finder *finder, mmpde_expr power) {
    struct mmpde_graph *graph = finder->graph;
    mmpde_expr exponent = power->args[1];
    if (!mmpde_is_constant(exponent)) {
        add_guard(finder, power->args[0], MMPDE_GUARD_ROOT, graph->one);
        if (mmpde_is_constant(power->args[0])) {
            add_guard(finder, exponent, MMPDE_GUARD_EXPONENT, graph->one);
        }
        return;
    }
    if (!power->index) {
        guard_zeros(finder, power->args[0], MMPDE_GUARD_POLE, mmpde_scale(graph, -1, exponent));
    }
    add_guard(finder, power->args[0], MMPDE_GUARD_ROOT,
              mmpde_subtract(graph, exponent, mmpde_call(graph, MMPDE_FLOOR, exponent)));
}

/* The branches of an `if` on the unknowns guard themselves. */
static void guard_nodes(struct guard_finder *finder, mmpde_expr e) {
    if (!(e->depends & MMPDE_ON_UNKNOWN) || mmpde_map_get(&finder->seen, (uint64_t)e->id)) {
        return;
    }
    mmpde_map_put(finder->graph->arena, &finder->seen, (uint64_t)e->id, e);
    int count = e->kind == MMPDE_IF && !mmpde_is_constant(e->args[0]) ? 1 : e->count;
    for (int i = 0; i < count; i++) {
        guard_nodes(finder, e->args[i]);
    }
    if (e->kind == MMPDE_POWER) {
        guard_power(finder, e);
    } else if (mmpde_is_call(e, MMPDE_LOG)) {
        guard_zeros(finder, e->args[0], MMPDE_GUARD_POLE, finder->graph->one);
    } else if (mmpde_is_call(e, MMPDE_ASIN) || mmpde_is_call(e, MMPDE_ACOS)) {
        mmpde_expr square = mmpde_multiply(finder->graph, e->args[0], e->args[0]);
        add_guard(finder, mmpde_subtract(finder->graph, finder->graph->one, square),
                  MMPDE_GUARD_ROOT, finder->graph->one);
    } else if (mmpde_is_call(e, MMPDE_EXP) || mmpde_is_call(e, MMPDE_SINH) ||
               mmpde_is_call(e, MMPDE_COSH)) {
        add_guard(finder, e->args[0], MMPDE_GUARD_EXPONENT, finder->graph->one);
    }
}

/* In a coefficient such as h^3 + h^2, the factor is h. */
static void guard_coefficient(struct guard_finder *finder, mmpde_expr coefficient,
                              mmpde_expr field) {
    struct mmpde_graph *graph = finder->graph;
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&coefficient, MMPDE_PRODUCT, &count);
    for (int i = 0; i < count; i++) {
        mmpde_expr rest = factors[i]->kind == MMPDE_SUM
                              ? mmpde_substitute(graph, factors[i], field, graph->zero)
                              : graph->one;
        mmpde_expr vanishes = mmpde_is_constant(rest)
                                  ? mmpde_if(graph, MMPDE_TEST_ZERO, rest, graph->one, graph->zero)
                                  : graph->zero;
        if (factors[i]->depends & MMPDE_ON_FIELD) {
            guard_zeros(finder, field, MMPDE_GUARD_DEGENERATE, vanishes);
            guard_zeros(finder, factors[i], MMPDE_GUARD_DEGENERATE,
                        mmpde_subtract(graph, graph->one, vanishes));
        }
    }
}

/* The coefficient takes the sign that it has where the equation is well posed. */
static void guard_degeneracy(struct guard_finder *finder, mmpde_expr equation, int own) {
    struct mmpde_graph *graph = finder->graph;
    const int *orders = mmpde_field_orders(finder->problem, equation, false);
    int highest = -1;
    for (int j = 0; j < finder->problem->fields.count; j++) {
        if (orders[j] == equation->space_order) {
            highest = highest == -1 ? j : -2; /* with several, no one coefficient is the highest */
        }
    }
    /* In a transport equation, another field's second derivative is only a source. */
    if (highest < 0 || orders[highest] < 2 ||
        finder->problem->fields.items[own].unknown.order == 1) {
        return;
    }
    mmpde_expr coefficient =
        mmpde_partial(graph, equation, mmpde_field(graph, highest, orders[highest], 0));
    bool is_reversed = mmpde_partial(graph, equation, mmpde_field(graph, own, 0, 1))->value < 0;
    is_reversed ^= mmpde_rate_sign(&finder->problem->fields.items[own]) < 0;
    guard_coefficient(
        finder, mmpde_scale(graph, (orders[highest] == 2) != is_reversed ? -1 : 1, coefficient),
        mmpde_field(graph, highest, 0, 0));
}

static void add_mark(struct guard_finder *finder, mmpde_expr e, bool in_time) {
    struct mmpde_graph *graph = finder->graph;
    enum mmpde_role role = e->depends & MMPDE_ON_SPACE ? MMPDE_ROLE_LANDMARKS : MMPDE_ROLE_SWITCHES;
    const struct mmpde_located_exprs *marks = &finder->problem->roles[role];
    if (mmpde_is_constant(e) || (e->depends & MMPDE_ON_UNKNOWN) || e->sign == MMPDE_POSITIVE ||
        (role == MMPDE_ROLE_SWITCHES && !in_time) || marks->count == MAX_MARKS) {
        return;
    }
    e = mmpde_without_coefficient(graph, e);
    mmpde_expr opposite = mmpde_scale(graph, -1, e);
    for (int i = 0; i < marks->count; i++) {
        if (marks->items[i].expr == e || marks->items[i].expr == opposite) {
            return;
        }
    }
    mmpde_add_formula(finder->problem, role, e, finder->span, mmpde_print(graph, e));
}

/* Marks the row that stands out most from its neighbours, in each of a few stretches of a table. */
static void mark_table(struct guard_finder *finder, mmpde_expr table, bool in_time) {
    struct mmpde_graph *graph = finder->graph;
    const struct mmpde_table_spline *spline = graph->tables.items[table->index];
    const double *y = spline->y;
    int length = spline->count / TABLE_MARKS + 1;
    for (int first = 1; first + 1 < spline->count; first += length) {
        int sharpest = 0;
        double bend = 0;
        for (int i = first; i < first + length && i + 1 < spline->count; i++) {
            double next = fabs(y[i - 1] - 2 * y[i] + y[i + 1]);
            sharpest = next > bend ? i : sharpest;
            bend = fmax(bend, next);
        }
        if (sharpest > 0) {
            mmpde_expr place = mmpde_number(graph, spline->x[sharpest]);
            add_mark(finder, mmpde_subtract(graph, table->args[0], place), in_time);
        }
    }
}

static void find_marks(struct guard_finder *finder, mmpde_expr root, bool in_time) {
    struct mmpde_exprs nodes = mmpde_all_nodes(finder->graph, &root, 1);
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr e = nodes.items[i];
        if (mmpde_is_call(e, MMPDE_MIN) || mmpde_is_call(e, MMPDE_MAX)) {
            add_mark(finder, mmpde_subtract(finder->graph, e->args[0], e->args[1]), in_time);
        } else if (e->kind == MMPDE_TABLE) {
            mark_table(finder, e, in_time);
        } else if (e->kind == MMPDE_CALL || e->kind == MMPDE_POWER || e->kind == MMPDE_IF) {
            add_mark(finder, e->args[0], in_time);
        }
    }
}

void mmpde_find_guards(struct mmpde_problem *problem) {
    struct guard_finder finder = {.problem = problem, .graph = problem->graph};
    for (int role = MMPDE_ROLE_DOMAIN; role <= MMPDE_ROLE_INITIAL_FIELDS; role++) {
        bool governs = role <= MMPDE_ROLE_RIGHT;
        bool is_radius = role == MMPDE_ROLE_DOMAIN && problem->geometry == MMPDE_GEOMETRY_PLANE;
        if (is_radius || (!governs && role != MMPDE_ROLE_INITIAL_FIELDS)) {
            continue;
        }
        for (int i = 0; i < problem->roles[role].count; i++) {
            struct mmpde_located_expr formula = problem->roles[role].items[i];
            finder.span = formula.span;
            find_marks(&finder, formula.expr, governs);
            if (governs) {
                guard_nodes(&finder, formula.expr);
            }
            if (role == MMPDE_ROLE_EQUATIONS) {
                guard_degeneracy(&finder, formula.expr, i);
            }
        }
    }
}
