/* Conserved integrals, and the ends through which nothing flows.
 *
 * Each equation is written as density_t + div(flux) + rest = 0. What changes the density's integral
 * is its leak: the rest, and the flux that the conditions leave at each end. A combination of
 * equations with constant multipliers is a conservation law if its leak is 0. These are found by
 * Gaussian elimination, with a column for each distinct product of variables. The multipliers are
 * formulas in the parameters and nothing is divided by one, so a law holds for all their values. */
#include "problem/by_parts.h"
#include "problem/end_values.h"

#include <math.h>

/* The search is given up where it would take a noticeable share of the compiler's limits. */
enum { MOST_EQUATION_NODES = 1000, MOST_NEW_NODES = 20000, MOST_SPENT = 32 << 20 };

/* A constant times a product of variables. */
struct monomial {
    mmpde_expr variables, coefficient;
};

struct monomials {
    MMPDE_LIST(struct monomial);
};

struct balance_law {
    mmpde_expr density, leak;
    struct monomials columns; /* of the leak */
    struct mmpde_source_span span;
};

struct law_search {
    struct mmpde_problem *problem;
    struct mmpde_graph *graph;
    int first_node;
    size_t first_spent;
    struct mmpde_solved_end ends[2];
    mmpde_expr sealed[2]; /* 1 or 0, in the parameters, for the equations so far */
    struct {
        MMPDE_LIST(struct balance_law);
    } laws;
};

static bool has_room(const struct law_search *search) {
    return search->graph->node_count - search->first_node < MOST_NEW_NODES &&
           search->graph->node_count < MMPDE_MAX_NODES / 4 &&
           search->graph->arena->spent - search->first_spent < MOST_SPENT;
}

static struct monomial *find_monomial(const struct monomials *monomials, mmpde_expr variables) {
    for (int i = 0; i < monomials->count; i++) {
        if (monomials->items[i].variables == variables) {
            return &monomials->items[i];
        }
    }
    return NULL;
}

/* Of a sum that has been multiplied out. */
static struct monomials monomials_of(struct mmpde_graph *graph, mmpde_expr e) {
    struct monomials monomials = {0};
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&e, MMPDE_SUM, &count);
    for (int i = 0; i < count && e != graph->zero; i++) {
        int size = 0;
        const mmpde_expr *factors = mmpde_operands(&terms[i], MMPDE_PRODUCT, &size);
        struct mmpde_exprs parts[2] = {{0}}; /* variable, and constant */
        for (int k = 0; k < size; k++) {
            struct mmpde_exprs *part = &parts[mmpde_is_constant(factors[k])];
            MMPDE_APPEND(graph->arena, *part, factors[k]);
        }
        double number = terms[i]->kind == MMPDE_PRODUCT ? terms[i]->number : 1;
        struct monomial monomial = {mmpde_product(graph, 1, parts[0].items, parts[0].count),
                                    mmpde_product(graph, number, parts[1].items, parts[1].count)};
        struct monomial *like = find_monomial(&monomials, monomial.variables);
        if (like) {
            like->coefficient = mmpde_add(graph, like->coefficient, monomial.coefficient);
        } else {
            MMPDE_APPEND(graph->arena, monomials, monomial);
        }
    }
    return monomials;
}

/* `holds` for the parameters that make e vanish identically, and else 0. */
static mmpde_expr where_zero(struct mmpde_graph *graph, mmpde_expr e, mmpde_expr holds) {
    struct monomials monomials = monomials_of(graph, e);
    mmpde_expr size = graph->zero;
    for (int i = 0; i < monomials.count; i++) {
        if (monomials.items[i].coefficient->kind == MMPDE_NUMBER) {
            return graph->zero;
        }
        size = mmpde_add(graph, size, mmpde_call(graph, MMPDE_ABS, monomials.items[i].coefficient));
    }
    return mmpde_if(graph, MMPDE_TEST_ZERO, size, holds, graph->zero);
}

static bool stands_still(const struct mmpde_problem *problem, int side) {
    return mmpde_is_constant(problem->roles[MMPDE_ROLE_DOMAIN].items[side].expr);
}

static bool has_ends(const struct mmpde_problem *problem) {
    return problem->geometry == MMPDE_GEOMETRY_INTERVAL ||
           problem->geometry == MMPDE_GEOMETRY_RADIAL;
}

/* What flows through an end. On a circle the left end has all that the seam lets in. */
static mmpde_expr flow_at(const struct law_search *search, mmpde_expr flux, int side) {
    const struct mmpde_problem *problem = search->problem;
    struct mmpde_graph *graph = search->graph;
    const struct mmpde_located_expr *ends = problem->roles[MMPDE_ROLE_DOMAIN].items;
    if (problem->free[side] || flux == graph->zero) {
        return graph->zero;
    }
    if (has_ends(problem)) {
        return mmpde_flux_at_end(&search->ends[side], flux);
    }
    if (side == MMPDE_RIGHT) {
        return graph->zero;
    }
    mmpde_expr values[] = {mmpde_at_place(graph, flux, ends[MMPDE_LEFT].expr),
                           mmpde_at_place(graph, flux, ends[MMPDE_RIGHT].expr)};
    return values[0]->depends & MMPDE_ON_SPACE
               ? graph->one
               : mmpde_expand(graph, mmpde_subtract(graph, values[0], values[1]));
}

/* Adds the law of one form of an equation, and widens `sealed` by the parameters that seal it. */
static void add_law(struct law_search *search, struct balance_law law, mmpde_expr flux,
                    bool has_all_flux, mmpde_expr *sealed) {
    struct mmpde_graph *graph = search->graph;
    for (int side = 0; side < 2; side++) {
        mmpde_expr flow = flow_at(search, flux, side);
        /* An input that nothing else holds keeps each end's columns apart. */
        mmpde_expr mark = mmpde_input(graph, (struct mmpde_input){MMPDE_INPUT_FLUX, side, 0, 0, 0});
        law.leak =
            mmpde_add(graph, law.leak, mmpde_expand(graph, mmpde_multiply(graph, mark, flow)));
        if (has_all_flux) {
            sealed[side] =
                mmpde_call2(graph, MMPDE_MAX, sealed[side], where_zero(graph, flow, graph->one));
        }
    }
    law.columns = monomials_of(graph, law.leak);
    MMPDE_APPEND(graph->arena, search->laws, law);
}

/* An equation is taken as written, and also divided by its u_t's coefficient if that varies. */
static void add_equation(struct law_search *search, int i, mmpde_expr *sealed) {
    struct mmpde_problem *problem = search->problem;
    struct mmpde_graph *graph = search->graph;
    const struct mmpde_located_expr *written = &problem->roles[MMPDE_ROLE_FLUX_EQUATIONS].items[i];
    mmpde_expr expanded = problem->roles[MMPDE_ROLE_EQUATIONS].items[i].expr;
    if (!has_room(search) || mmpde_nodes(graph, &expanded, 1).count > MOST_EQUATION_NODES) {
        return;
    }
    mmpde_expr rate = mmpde_field(graph, i, 0, 1);
    mmpde_expr mass = mmpde_partial(graph, expanded, rate);
    bool divides =
        !mmpde_is_constant(mass) && mass->time_order == 0 && !(mass->depends & MMPDE_ON_FIELD);
    for (int divided = 0; divided <= divides; divided++) {
        mmpde_expr factor = divided ? mmpde_raise(graph, mass, -1) : graph->one;
        struct mmpde_divergence_form form =
            mmpde_divergence_form(problem, factor, written->expr, written->span, true);
        mmpde_expr density = mmpde_take_density(problem, &form.rest, written->span);
        bool has_all_flux =
            form.rest->space_order == 0 || form.rest->space_order < expanded->space_order;
        add_law(search, (struct balance_law){density, form.rest, {0}, written->span}, form.flux[0],
                has_all_flux, sealed);
    }
}

/* At a free end nothing flows by definition, for the flux of u_t + div(flux) = source. */
static void add_balance(struct law_search *search, mmpde_expr *sealed) {
    const struct mmpde_problem *problem = search->problem;
    struct mmpde_graph *graph = search->graph;
    const struct mmpde_located_exprs *flux = &problem->roles[MMPDE_ROLE_BALANCE_FLUX];
    const struct mmpde_located_exprs *source = &problem->roles[MMPDE_ROLE_BALANCE_SOURCE];
    mmpde_expr equation = problem->roles[MMPDE_ROLE_EQUATIONS].items[0].expr;
    if (flux->count > 0 && has_room(search)) {
        bool leaks = (source->count > 0 && source->items->expr != graph->zero) ||
                     mmpde_may_jump(graph, equation, MMPDE_ON_POINT);
        struct balance_law law = {
            mmpde_field(graph, 0, 0, 0), leaks ? graph->one : graph->zero, {0}, flux->items->span};
        add_law(search, law, flux->items->expr, true, sealed);
    }
}

/* Of a law's columns, the one that the fewest later laws have. */
static const struct monomial *choose_pivot(const struct law_search *search, int i) {
    const struct monomials *columns = &search->laws.items[i].columns;
    int best = 0;
    int fewest = search->laws.count;
    for (int k = 0; k < columns->count && fewest > 0; k++) {
        int count = 0;
        for (int j = i + 1; j < search->laws.count; j++) {
            const struct monomials *others = &search->laws.items[j].columns;
            mmpde_arena_spend(search->graph->arena, (size_t)others->count);
            count += find_monomial(others, columns->items[k].variables) != NULL;
        }
        best = count < fewest ? k : best;
        fewest = count < fewest ? count : fewest;
    }
    return &columns->items[best];
}

/* The factors of a product that divide it. */
static mmpde_expr denominator_of(struct mmpde_graph *graph, mmpde_expr product) {
    int count = 0;
    const mmpde_expr *factors = mmpde_operands(&product, MMPDE_PRODUCT, &count);
    mmpde_expr denominator = graph->one;
    for (int i = 0; i < count; i++) {
        mmpde_expr exponent = mmpde_exponent(graph, factors[i]);
        if (exponent->kind == MMPDE_NUMBER && exponent->number < 0) {
            denominator = mmpde_divide(graph, denominator, factors[i]);
        }
    }
    return denominator;
}

/* a p - b q, multiplied out. */
static mmpde_expr combine(struct mmpde_graph *graph, mmpde_expr a, mmpde_expr p, mmpde_expr b,
                          mmpde_expr q) {
    return mmpde_expand(
        graph, mmpde_subtract(graph, mmpde_multiply(graph, a, p), mmpde_multiply(graph, b, q)));
}

/* Removes one of law i's columns from all the later laws. */
static void eliminate(struct law_search *search, int i) {
    struct mmpde_graph *graph = search->graph;
    const struct balance_law *own = &search->laws.items[i];
    const struct monomial *pivot = choose_pivot(search, i);
    for (int j = i + 1; j < search->laws.count && has_room(search); j++) {
        struct balance_law *law = &search->laws.items[j];
        const struct monomial *entry = find_monomial(&law->columns, pivot->variables);
        if (!entry) {
            continue;
        }
        mmpde_expr ratio = mmpde_add(graph, entry->coefficient, pivot->coefficient) == graph->zero
                               ? mmpde_number(graph, -1)
                               : mmpde_divide(graph, entry->coefficient, pivot->coefficient);
        mmpde_expr bottom = denominator_of(graph, ratio);
        mmpde_expr top = mmpde_multiply(graph, ratio, bottom);
        law->density = combine(graph, bottom, law->density, top, own->density);
        law->leak = combine(graph, bottom, law->leak, top, own->leak);
        law->columns = monomials_of(graph, law->leak);
    }
}

/* Scaled so that its first term has no number in front. */
static void add_density(struct mmpde_problem *problem, const struct balance_law *law) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_located_exprs *known = &problem->roles[MMPDE_ROLE_CONSERVED];
    int count = 0;
    double lead = mmpde_coefficient(*mmpde_operands(&law->density, MMPDE_SUM, &count));
    if (!(law->density->depends & MMPDE_ON_FIELD) || !isnormal(lead)) {
        return;
    }
    mmpde_expr density = mmpde_expand(graph, mmpde_scale(graph, 1 / lead, law->density));
    for (int i = 0; i < known->count; i++) {
        if (known->items[i].expr == density) {
            return;
        }
    }
    mmpde_add_formula(problem, MMPDE_ROLE_CONSERVED, density, law->span,
                      mmpde_print(graph, density));
}

static mmpde_expr put_even(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    return mmpde_is_input(e, MMPDE_INPUT_FIELD) && e->space_order % 2 == 1 ? rewriter->graph->zero
                                                                           : NULL;
}

/* There must be a condition for each odd derivative, and all must hold for even fields. Those on a
 * rate do not count, since they follow from the others. */
static mmpde_expr where_mirror(const struct mmpde_problem *problem, int side) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_located_exprs *conditions = &problem->roles[MMPDE_ROLE_LEFT + side];
    bool *is_rate = MMPDE_NEW(problem->arena, bool, problem->fields.count);
    int wanted = 0;
    for (int j = 0; j < problem->fields.count; j++) {
        if (problem->fields.items[j].rate >= 0) {
            is_rate[problem->fields.items[j].rate] = true;
        }
    }
    for (int j = 0; j < problem->fields.count; j++) {
        const struct mmpde_member *field = &problem->fields.items[j];
        int order = field->unknown.order;
        int rate_order = field->rate < 0 ? 0 : problem->fields.items[field->rate].unknown.order;
        if (order % 2) {
            return graph->zero;
        }
        wanted += is_rate[j] ? 0 : (order > rate_order ? order : rate_order) / 2;
    }
    struct mmpde_rewriter rewriter = {graph, MMPDE_ON_FIELD, put_even, NULL, {0}};
    mmpde_expr place = problem->roles[MMPDE_ROLE_DOMAIN].items[side].expr;
    mmpde_expr holds = wanted > 0 ? graph->one : graph->zero;
    for (int k = 0; k < conditions->count; k++) {
        mmpde_expr condition = conditions->items[k].expr;
        const int *orders = mmpde_field_orders(problem, condition, false);
        bool counts = condition->time_order == 0 && condition->space_order > 0;
        for (int j = 0; j < problem->fields.count; j++) {
            counts &= !is_rate[j] || orders[j] < 0;
        }
        wanted -= counts;
        holds = where_zero(graph, mmpde_at_place(graph, mmpde_rewrite(&rewriter, condition), place),
                           holds);
    }
    return wanted == 0 ? holds : graph->zero;
}

static void state_end(const struct law_search *search, int side) {
    struct mmpde_problem *problem = search->problem;
    const struct mmpde_source_span span = problem->roles[MMPDE_ROLE_DOMAIN].items[side].span;
    bool still = stands_still(problem, side);
    mmpde_add_formula(problem, MMPDE_ROLE_END_FACTS,
                      still ? where_mirror(problem, side) : search->graph->zero, span, "mirror");
    mmpde_add_formula(problem, MMPDE_ROLE_END_FACTS,
                      still ? search->sealed[side] : search->graph->zero, span, "sealed");
}

void mmpde_find_conservation(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    struct law_search search = {.problem = problem,
                                .graph = graph,
                                .first_node = graph->node_count,
                                .first_spent = problem->arena->spent,
                                .sealed = {graph->one, graph->one}};
    int premises = problem->roles[MMPDE_ROLE_PREMISES].count;
    for (int side = 0; side < 2 && has_ends(problem); side++) {
        search.ends[side] = mmpde_solve_end(problem, side);
    }
    for (int i = 0; i < problem->fields.count; i++) {
        mmpde_expr sealed[] = {graph->zero, graph->zero};
        if (problem->free[MMPDE_LEFT] || problem->free[MMPDE_RIGHT]) {
            add_balance(&search, sealed);
        } else {
            add_equation(&search, i, sealed);
        }
        for (int side = 0; side < 2; side++) {
            search.sealed[side] = mmpde_multiply(graph, search.sealed[side], sealed[side]);
        }
    }
    bool is_fixed = problem->geometry == MMPDE_GEOMETRY_PLANE ||
                    (problem->fields.count > 0 && stands_still(problem, MMPDE_LEFT) &&
                     stands_still(problem, MMPDE_RIGHT));
    for (int i = 0; is_fixed && i < search.laws.count && has_room(&search); i++) {
        if (search.laws.items[i].leak == graph->zero) {
            add_density(problem, &search.laws.items[i]);
        } else {
            eliminate(&search, i);
        }
    }
    for (int side = 0; side < 2 && has_ends(problem); side++) {
        state_end(&search, side);
    }
    /* The premises of the integrations are needed only by what has been claimed. */
    if (problem->roles[MMPDE_ROLE_CONSERVED].count == 0 &&
        (!has_ends(problem) ||
         (search.sealed[MMPDE_LEFT] == graph->zero && search.sealed[MMPDE_RIGHT] == graph->zero))) {
        problem->roles[MMPDE_ROLE_PREMISES].count = premises;
    }
}
