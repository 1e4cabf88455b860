/* Makes u_t = v, v_t = F the same problem as u_tt = F.
 *
 * Where the equation of u says just that u_t = c v, v is taken out and u_t/c stands in its place.
 * The ends, the scaling and the reduction to first order then see u_tt alone. Afterwards the hidden
 * rate that the reduction has brought in gives way to c v, and the unknowns return to their order
 * in the file. Members are numbered as one range here, fields before scalars. */
#include "problem/problem.h"

#include <string.h>

static const enum mmpde_role equation_roles[] = {MMPDE_ROLE_EQUATIONS, MMPDE_ROLE_FLUX_EQUATIONS,
                                                 MMPDE_ROLE_ODES};

/* An unknown as the file has it. */
struct written_unknown {
    struct mmpde_member member;
    struct mmpde_located_expr equation;
    int rate, rate_of; /* its partner in a pair, or -1 */
    mmpde_expr factor; /* of a rate: c */
    int place;         /* while the rates are out; that of a rate is its partner's */
};

struct mmpde_written_system {
    int fields, count;
    struct written_unknown *unknowns;
};

static struct mmpde_located_expr *equation_of(const struct mmpde_problem *problem, int i) {
    int scalar = i - problem->fields.count;
    return scalar < 0 ? &problem->roles[MMPDE_ROLE_EQUATIONS].items[i]
                      : &problem->roles[MMPDE_ROLE_ODES].items[scalar];
}

/* The v and the c of an equation that is a u_t + b v = 0, where a and b hold x at most; or -1. */
static int defined_rate(const struct mmpde_problem *problem, int u, mmpde_expr *factor) {
    struct mmpde_graph *graph = problem->graph;
    mmpde_expr equation = equation_of(problem, u)->expr;
    mmpde_expr u_t = mmpde_member_input(problem, u, 1);
    struct mmpde_exprs inputs = mmpde_inputs(graph, &equation, equation->space_order == 0);
    for (int k = 0; k < inputs.count; k++) {
        mmpde_expr v = inputs.items[k];
        if (v->input.kind != u_t->input.kind || v->time_order > 0) {
            continue;
        }
        mmpde_expr a = mmpde_partial(graph, equation, u_t);
        mmpde_expr b = mmpde_partial(graph, equation, v);
        if (((a->depends | b->depends) & (MMPDE_ON_UNKNOWN | MMPDE_ON_TIME)) || a->value == 0 ||
            b->value == 0) {
            continue;
        }
        mmpde_expr linear =
            mmpde_add(graph, mmpde_multiply(graph, a, u_t), mmpde_multiply(graph, b, v));
        if (mmpde_expand(graph, mmpde_subtract(graph, equation, linear)) == graph->zero) {
            *factor = mmpde_scale(graph, -1, mmpde_divide(graph, b, a));
            return mmpde_member_number(problem, v);
        }
    }
    return -1;
}

/* Where v has the higher derivatives, u only sums it up, as a dose or a recovery variable does. */
static bool is_second_order(const struct mmpde_problem *problem, int u, int v) {
    const struct mmpde_member *carrier = mmpde_member_at(problem, u);
    const struct mmpde_member *rate = mmpde_member_at(problem, v);
    mmpde_expr equation = equation_of(problem, v)->expr;
    return u != v && carrier->time_order == 1 && rate->time_order == 1 &&
           rate->unknown.order <= carrier->unknown.order && rate->unknown.order <= 2 &&
           mmpde_holds(problem->graph, equation, mmpde_member_input(problem, v, 1)) &&
           (carrier->unknown.order > 0 ||
            mmpde_holds(problem->graph, equation, mmpde_member_input(problem, u, 0)));
}

static bool is_paired(const struct written_unknown *unknown) {
    return unknown->rate >= 0 || unknown->rate_of >= 0;
}

/* Returns the number of pairs. The two parts of a complex rate go together, or not at all. */
static int find_pairs(const struct mmpde_problem *problem, struct written_unknown *unknowns) {
    int count = mmpde_member_count(problem);
    int pairs = 0;
    for (int u = 0; u < count; u++) {
        mmpde_expr factor = NULL;
        int v = defined_rate(problem, u, &factor);
        if (v >= 0 && !is_paired(&unknowns[u]) && !is_paired(&unknowns[v]) &&
            is_second_order(problem, u, v)) {
            unknowns[u].rate = v;
            unknowns[v].rate_of = u;
            unknowns[v].factor = factor;
        }
    }
    for (int v = 0; v < count; v++) {
        enum mmpde_part part = unknowns[v].member.unknown.part;
        int other = v + (part == MMPDE_PART_REAL) - (part == MMPDE_PART_IMAGINARY);
        if (unknowns[v].rate_of >= 0 && unknowns[other].rate_of < 0) {
            unknowns[unknowns[v].rate_of].rate = -1;
            unknowns[v].rate_of = -1;
        }
        pairs += unknowns[v].rate_of >= 0;
    }
    return pairs;
}

/* What each member, in its old numbering, is in the new one. */
struct renaming {
    int fields;
    mmpde_expr *meanings;
};

static mmpde_expr rename_input(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const struct renaming *renaming = rewriter->context;
    bool is_scalar = mmpde_is_input(e, MMPDE_INPUT_SCALAR);
    if (!is_scalar && !mmpde_is_input(e, MMPDE_INPUT_FIELD)) {
        return NULL;
    }
    mmpde_expr meaning = renaming->meanings[e->input.index + (is_scalar ? renaming->fields : 0)];
    return mmpde_derivative_like(rewriter->graph, meaning, &e->input);
}

static struct mmpde_rewriter renamer(struct mmpde_problem *problem, struct renaming *renaming) {
    return (struct mmpde_rewriter){problem->graph, MMPDE_ON_UNKNOWN, rename_input, renaming, {0}};
}

static void rewrite_laws(struct mmpde_scaling_laws *laws, struct mmpde_rewriter *rewriter) {
    for (int i = 0; i < laws->count; i++) {
        laws->items[i].quantity = mmpde_rewrite(rewriter, laws->items[i].quantity);
    }
}

/* Empties the lists of members and of their equations, and returns the problem as it was. */
static struct mmpde_problem clear_members(struct mmpde_problem *problem) {
    struct mmpde_problem before = *problem;
    problem->fields = problem->scalars = (struct mmpde_members){0};
    problem->graph->field_names = problem->graph->scalar_names = (struct mmpde_strings){0};
    for (int k = 0; k < MMPDE_COUNT(equation_roles); k++) {
        problem->roles[equation_roles[k]] = (struct mmpde_located_exprs){0};
    }
    return before;
}

/* Adds a member with the equation that member `from` had before. Returns its new number. */
static int carry_over(struct mmpde_problem *problem, const struct mmpde_problem *before, int from,
                      struct mmpde_member member) {
    bool is_field = from < before->fields.count;
    for (int k = 0; k < MMPDE_COUNT(equation_roles); k++) {
        enum mmpde_role role = equation_roles[k];
        if (is_field == (role != MMPDE_ROLE_ODES)) {
            MMPDE_APPEND(problem->arena, problem->roles[role],
                         before->roles[role].items[is_field ? from : from - before->fields.count]);
        }
    }
    mmpde_add_member(problem, is_field, member);
    return mmpde_member_count(problem) - 1;
}

static struct mmpde_member with_rate(struct mmpde_problem *problem, const struct written_unknown *u,
                                     const struct written_unknown *v) {
    struct mmpde_member member = u->member;
    struct mmpde_located_expr initial = v->member.data[MMPDE_DATUM_INITIAL];
    initial.expr = initial.expr ? mmpde_multiply(problem->graph, v->factor, initial.expr) : NULL;
    member.data[MMPDE_DATUM_RATE] = initial;
    member.time_order = 2;
    mmpde_assume(problem, v->factor, MMPDE_SAME_SIGN, u->equation.span,
                 "makes one unknown the rate of another");
    return member;
}

static bool defines_a_rate(const struct mmpde_written_system *written,
                           struct mmpde_source_span span) {
    bool defines = false;
    for (int i = 0; i < written->count; i++) {
        const struct written_unknown *unknown = &written->unknowns[i];
        defines |= unknown->rate >= 0 && unknown->equation.span.start == span.start;
    }
    return defines;
}

static void rewrite_symbolic(struct mmpde_problem *problem, struct mmpde_rewriter *rewriter) {
    for (int role = 0; role < MMPDE_COUNT(problem->symbolic); role++) {
        struct mmpde_located_exprs *formulas = &problem->symbolic[role];
        int kept = 0;
        for (int i = 0; i < formulas->count; i++) {
            struct mmpde_located_expr formula = formulas->items[i];
            if (!defines_a_rate(problem->written, formula.span)) {
                formula.expr = mmpde_rewrite(rewriter, formula.expr);
                formulas->items[kept++] = formula;
            }
        }
        formulas->count = kept;
    }
}

static void take_out_rates(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_written_system *written = problem->written;
    struct written_unknown *unknowns = written->unknowns;
    struct renaming renaming = {written->fields,
                                MMPDE_NEW(problem->arena, mmpde_expr, written->count)};
    const struct mmpde_problem before = clear_members(problem);
    for (int i = 0; i < written->count; i++) {
        struct written_unknown *u = &unknowns[i];
        if (u->rate >= 0) {
            struct written_unknown *v = &unknowns[u->rate];
            v->place = u->place = carry_over(problem, &before, u->rate, with_rate(problem, u, v));
            renaming.meanings[u->rate] =
                mmpde_divide(graph, mmpde_member_input(problem, u->place, 1), v->factor);
        } else if (u->rate_of < 0) {
            u->place = carry_over(problem, &before, i, u->member);
        }
        if (u->rate_of < 0) {
            renaming.meanings[i] = mmpde_member_input(problem, u->place, 0);
        }
    }
    struct mmpde_rewriter rewriter = renamer(problem, &renaming);
    mmpde_rewrite_problem(problem, &rewriter);
    rewrite_laws(&problem->declared, &rewriter);
    rewrite_symbolic(problem, &rewriter);
    for (int v = 0; v < written->count; v++) {
        mmpde_expr exact = unknowns[v].member.data[MMPDE_DATUM_EXACT].expr;
        if (exact && unknowns[v].rate_of >= 0) {
            struct mmpde_located_expr equation = unknowns[unknowns[v].rate_of].equation;
            equation.expr =
                mmpde_subtract(graph, renaming.meanings[v], mmpde_rewrite(&rewriter, exact));
            MMPDE_APPEND(problem->arena, problem->exact_rates, equation);
        }
    }
}

/* Whether a condition is a multiple of the rate of another, as u_t = cos(t) is of u = sin(t). */
static bool follows_from(const struct mmpde_problem *problem, int side, mmpde_expr condition,
                         mmpde_expr other) {
    struct mmpde_graph *graph = problem->graph;
    if (condition->time_order != 1 || other->time_order != 0) {
        return false;
    }
    mmpde_expr rate = mmpde_rate_at_end(problem, side, other);
    struct mmpde_exprs inputs = mmpde_inputs(graph, &condition, 1);
    for (int k = 0; k < inputs.count; k++) {
        mmpde_expr input = inputs.items[k];
        if (input->time_order == 1 && mmpde_member_of(problem, input)->time_order == 2) {
            mmpde_expr slope = mmpde_partial(graph, rate, input);
            mmpde_expr cross =
                mmpde_subtract(graph, mmpde_multiply(graph, slope, condition),
                               mmpde_multiply(graph, mmpde_partial(graph, condition, input), rate));
            return slope != graph->zero && mmpde_expand(graph, cross) == graph->zero;
        }
    }
    return false;
}

/* The reduction to first order adds such a condition itself, where there is a row for it. */
static void drop_implied_conditions(struct mmpde_problem *problem, int side) {
    struct mmpde_located_exprs *conditions = &problem->roles[MMPDE_ROLE_LEFT + side];
    struct mmpde_located_exprs kept = {0};
    for (int k = 0; k < conditions->count; k++) {
        bool implied = false;
        for (int other = 0; other < conditions->count && !implied; other++) {
            mmpde_arena_spend(problem->arena, 1);
            implied = follows_from(problem, side, conditions->items[k].expr,
                                   conditions->items[other].expr);
        }
        if (!implied) {
            MMPDE_APPEND(problem->arena, kept, conditions->items[k]);
        }
    }
    *conditions = kept;
}

void mmpde_merge_rates(struct mmpde_problem *problem) {
    int count = mmpde_member_count(problem);
    struct written_unknown *unknowns = MMPDE_NEW(problem->arena, struct written_unknown, count);
    for (int i = 0; i < count; i++) {
        unknowns[i] = (struct written_unknown){.member = *mmpde_member_at(problem, i),
                                               .equation = *equation_of(problem, i),
                                               .rate = -1,
                                               .rate_of = -1};
    }
    if (find_pairs(problem, unknowns) > 0) {
        problem->written = MMPDE_NEW(problem->arena, struct mmpde_written_system, 1);
        *problem->written = (struct mmpde_written_system){problem->fields.count, count, unknowns};
        take_out_rates(problem);
    }
    for (int side = 0; side < 2 && problem->roles[MMPDE_ROLE_DOMAIN].count == 2; side++) {
        drop_implied_conditions(problem, side);
    }
}

/* The member that now holds a written unknown. The hidden fields have moved the scalars on. */
static int present_number(const struct mmpde_problem *problem, int i) {
    const struct mmpde_written_system *written = problem->written;
    int number = written->unknowns[i].place;
    for (int j = 0; i >= written->fields && j < problem->fields.count; j++) {
        number += problem->fields.items[j].unknown.hidden;
    }
    if (written->unknowns[i].rate_of < 0) {
        return number;
    }
    return mmpde_member_at(problem, number)->rate +
           (i < written->fields ? 0 : problem->fields.count);
}

/* For each member in the file's order, with the hidden ones after the others of their kind: its
 * present number, and the written unknown that it is, or NULL. */
struct placed_member {
    int from;
    const struct written_unknown *written;
};

static struct placed_member *file_order(const struct mmpde_problem *problem) {
    const struct mmpde_written_system *written = problem->written;
    int count = mmpde_member_count(problem);
    struct placed_member *order = MMPDE_NEW(problem->arena, struct placed_member, count);
    bool *placed = MMPDE_NEW(problem->arena, bool, count);
    for (int i = 0; i < written->count; i++) {
        int place = i < written->fields ? i : i - written->fields + problem->fields.count;
        order[place] = (struct placed_member){present_number(problem, i), &written->unknowns[i]};
        placed[order[place].from] = true;
    }
    for (int from = 0, place = 0; from < count; from++) {
        if (!placed[from]) {
            while (order[place].written) {
                place++;
            }
            order[place++].from = from;
        }
    }
    return order;
}

/* A rate shows in the scaling under its own name, unless it was declared. */
static void add_rate_law(struct mmpde_problem *problem, int v) {
    const struct mmpde_member *member = mmpde_member_at(problem, v);
    bool listed = !member->exponent;
    for (int i = 0; i < problem->scaling.count; i++) {
        listed |= strcmp(problem->scaling.items[i].name, member->unknown.name) == 0;
    }
    if (!listed) {
        struct mmpde_scaling_law law = {
            mmpde_member_input(problem, v, 0), member->exponent, {0}, member->unknown.name};
        MMPDE_APPEND(problem->arena, problem->scaling, law);
    }
}

/* Gives a rate its name and data again, and its partner the equation that was written. */
static void put_back_rate(struct mmpde_problem *problem, int v,
                          const struct written_unknown *written) {
    struct mmpde_member *member = mmpde_member_at(problem, v);
    int u = written->rate_of +
            (v < problem->fields.count ? 0 : problem->fields.count - problem->written->fields);
    memcpy(member->data, written->member.data, sizeof member->data);
    member->factor = written->factor;
    member->exponent = mmpde_is_constant(written->factor) ? member->exponent : NULL;
    add_rate_law(problem, v);
    *equation_of(problem, u) = problem->written->unknowns[written->rate_of].equation;
    if (u < problem->fields.count) {
        problem->roles[MMPDE_ROLE_FLUX_EQUATIONS].items[u] = *equation_of(problem, u);
    }
}

void mmpde_restore_rates(struct mmpde_problem *problem) {
    if (!problem->written) {
        return;
    }
    int count = mmpde_member_count(problem);
    int fields = problem->fields.count;
    const struct placed_member *order = file_order(problem);
    int *place_of = MMPDE_NEW(problem->arena, int, count);
    struct renaming renaming = {fields, MMPDE_NEW(problem->arena, mmpde_expr, count)};
    const struct mmpde_problem before = clear_members(problem);
    for (int i = 0; i < count; i++) {
        const struct written_unknown *written = order[i].written;
        struct mmpde_member member = *mmpde_member_at(&before, order[i].from);
        mmpde_expr factor = problem->graph->one;
        if (written && written->rate_of >= 0) {
            member.unknown =
                (struct mmpde_unknown){written->member.unknown.name, written->member.unknown.part,
                                       member.unknown.order, true, false};
            factor = written->factor;
        }
        place_of[order[i].from] = carry_over(problem, &before, order[i].from, member);
        renaming.meanings[order[i].from] =
            mmpde_multiply(problem->graph, factor, mmpde_member_input(problem, i, 0));
    }
    struct mmpde_rewriter rewriter = renamer(problem, &renaming);
    mmpde_rewrite_problem(problem, &rewriter);
    rewrite_laws(&problem->scaling, &rewriter);
    for (int i = 0; i < count; i++) {
        int rate = mmpde_member_at(&before, order[i].from)->rate;
        int first = i < fields ? 0 : fields;
        mmpde_member_at(problem, i)->rate = rate < 0 ? -1 : place_of[first + rate] - first;
        if (order[i].written && order[i].written->rate_of >= 0) {
            put_back_rate(problem, i, order[i].written);
        }
    }
    for (int side = 0; side < 2; side++) {
        struct mmpde_indices *closures = &problem->closures[side];
        for (int k = 0; k < closures->count; k++) {
            closures->items[k] = place_of[closures->items[k]];
        }
    }
}
