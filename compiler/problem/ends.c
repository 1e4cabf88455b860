/* The conditions at the ends. Their number is the order of the system in space: the largest sum of
 * orders over the matchings of equations with fields. An equation whose share of that is n gives
 * way to n/2 conditions at each end, and to one more at one end where n is odd. A first-order
 * evolution equation may give way at either end, both or neither, since that depends on the flow.
 * The equations that do not give way close the rows that are left. */
#include "problem/problem.h"

#include <math.h>

struct share {
    int order;
    int field;        /* the one whose derivative that is */
    bool is_inflow;   /* a first-order evolution equation */
    int displaced[2]; /* by so many conditions at each end */
};

struct ends {
    struct mmpde_problem *problem;
    int size;
    int **orders; /* [equation][field] */
    struct share *shares;
    int total, least, odd, inflows; /* `least` and `least + odd` bound the count at each end */
};

static const char *const side_names[] = {"left", "right"};

static struct mmpde_located_exprs *conditions_at(const struct ends *ends, int side) {
    return &ends->problem->roles[MMPDE_ROLE_LEFT + side];
}

static const struct mmpde_located_expr *equation(const struct ends *ends, int i) {
    return &ends->problem->roles[MMPDE_ROLE_EQUATIONS].items[i];
}

static void find_shares(struct ends *ends) {
    struct mmpde_problem *problem = ends->problem;
    int size = ends->size;
    int *weights = MMPDE_NEW(problem->arena, int, size *size);
    for (int i = 0; i < size; i++) {
        ends->orders[i] = mmpde_field_orders(problem, equation(ends, i)->expr, false);
        for (int j = 0; j < size; j++) {
            int order = ends->orders[i][j];
            weights[i * size + j] = order < 0 ? MMPDE_NO_MATCH : order * (size + 1) + (i == j);
        }
    }
    const int *fields = mmpde_best_matching(problem->arena, weights, size);
    for (int i = 0; i < size; i++) {
        struct share *share = &ends->shares[i];
        share->field = fields[i];
        share->order = ends->orders[i][fields[i]];
        share->is_inflow = share->order == 1 && problem->fields.items[i].time_order > 0 &&
                           problem->fields.items[fields[i]].time_order > 0;
        ends->total += share->order;
        ends->least += share->order / 2;
        ends->odd += share->order % 2;
        ends->inflows += share->is_inflow;
    }
}

/* How many of the conditions at an end hold each field, inside a reduction or not. */
static int *count_mentions(const struct ends *ends, int side) {
    int *mentions = MMPDE_NEW(ends->problem->arena, int, ends->size);
    int *last = MMPDE_NEW(ends->problem->arena, int, ends->size);
    const struct mmpde_located_exprs *conditions = conditions_at(ends, side);
    for (int k = 0; k < conditions->count; k++) {
        struct mmpde_exprs nodes =
            mmpde_all_nodes(ends->problem->graph, &conditions->items[k].expr, 1);
        for (int i = 0; i < nodes.count; i++) {
            int j = nodes.items[i]->input.index;
            if (mmpde_is_input(nodes.items[i], MMPDE_INPUT_FIELD) && last[j] != k + 1) {
                last[j] = k + 1;
                mentions[j]++;
            }
        }
    }
    return mentions;
}

static bool has_centre(const struct mmpde_problem *problem) {
    return problem->geometry == MMPDE_GEOMETRY_RADIAL &&
           problem->roles[MMPDE_ROLE_DOMAIN].items[0].expr->value == 0;
}

static void add_symmetry(struct mmpde_problem *problem, int field, int order) {
    mmpde_expr odd = mmpde_field(problem->graph, field, order, 0);
    mmpde_add_formula(problem, MMPDE_ROLE_LEFT, odd,
                      problem->roles[MMPDE_ROLE_DOMAIN].items[0].span,
                      mmpde_format(problem->arena, "%s = 0", mmpde_print(problem->graph, odd)));
}

static bool is_imposed(const struct ends *ends, mmpde_expr derivative) {
    const struct mmpde_located_exprs *conditions = conditions_at(ends, MMPDE_LEFT);
    for (int k = 0; k < conditions->count; k++) {
        if (mmpde_holds(ends->problem->graph, conditions->items[k].expr, derivative)) {
            return true;
        }
    }
    return false;
}

/* At the centre the odd derivatives vanish, as far as `left` leaves that open. */
static void add_regularity(const struct ends *ends) {
    struct mmpde_problem *problem = ends->problem;
    int *mentions = count_mentions(ends, MMPDE_LEFT);
    int wanted = ends->least + (ends->odd - ends->inflows) / 2;
    for (int order = 1; order < MMPDE_MAX_ORDER; order += 2) {
        for (int i = 0; i < ends->size; i++) {
            int j = ends->shares[i].field;
            if (conditions_at(ends, MMPDE_LEFT)->count < wanted &&
                mentions[j] < ends->shares[i].order / 2 &&
                !is_imposed(ends, mmpde_field(problem->graph, j, order, 0))) {
                add_symmetry(problem, j, order);
                mentions[j]++;
            }
        }
    }
}

static const char *describe_order(const struct ends *ends) {
    return mmpde_format(ends->problem->arena, "the %s of order %d in %s",
                        ends->size == 1 ? "equation is" : "system is", ends->total,
                        ends->problem->graph->coordinates[0]);
}

/* The equation that is most likely to lack its condition. */
static int find_lacking(const struct ends *ends, int side) {
    const int *mentions = count_mentions(ends, side);
    for (int i = 0; i < ends->size; i++) {
        if (mentions[ends->shares[i].field] < ends->shares[i].order / 2) {
            return i;
        }
    }
    return 0;
}

static bool check_count(const struct ends *ends, int side) {
    struct mmpde_problem *problem = ends->problem;
    const struct mmpde_located_exprs *conditions = conditions_at(ends, side);
    int count = conditions->count;
    int most = ends->least + ends->odd;
    if (count > most) {
        mmpde_error(problem->report, conditions->items[most].span,
                    "too many conditions at the %s end: %s, and takes %s%d there", side_names[side],
                    describe_order(ends), ends->odd ? "at most " : "", most);
    } else if (count < ends->least) {
        int i = find_lacking(ends, side);
        const char *name = problem->fields.items[ends->shares[i].field].unknown.name;
        mmpde_error(
            problem->report, equation(ends, i)->span,
            "the %s end has %d condition%s and needs %s%d, as %s; add one such as '%s %s%s%s = 0'",
            side_names[side], count, count == 1 ? "" : "s", ends->odd ? "at least " : "",
            ends->least, describe_order(ends), side_names[side], name,
            count && ends->size == 1 ? "_" : "",
            count && ends->size == 1 ? problem->graph->coordinates[0] : "");
    }
    return count >= ends->least && count <= most;
}

static bool check_total(const struct ends *ends) {
    int count = conditions_at(ends, MMPDE_LEFT)->count + conditions_at(ends, MMPDE_RIGHT)->count;
    int least = ends->total - ends->inflows;
    int most = ends->total + ends->inflows;
    if (count < least || count > most) {
        mmpde_error(ends->problem->report, equation(ends, 0)->span,
                    "%s, and takes %s%d condition%s between the left and right ends, but has %d",
                    describe_order(ends), ends->inflows ? "about " : "", ends->total,
                    ends->total == 1 ? "" : "s", count);
    }
    return count >= least && count <= most;
}

/* u_t + c u_xxx = ... is well posed only with its two conditions on the right for c > 0. */
static bool check_dispersion(const struct ends *ends) {
    struct mmpde_graph *graph = ends->problem->graph;
    if (ends->size != 1 || ends->total != 3 || ends->problem->fields.items[0].time_order != 1) {
        return true;
    }
    mmpde_expr e = equation(ends, 0)->expr;
    mmpde_expr third = mmpde_partial(graph, e, mmpde_field(graph, 0, 3, 0));
    mmpde_assume(ends->problem, third, MMPDE_SAME_SIGN, equation(ends, 0)->span,
                 "decides which end takes two conditions");
    double c = third->value / mmpde_partial(graph, e, mmpde_field(graph, 0, 0, 1))->value;
    int side = c > 0 ? MMPDE_LEFT : MMPDE_RIGHT;
    if (!(fabs(c) > 0) || conditions_at(ends, side)->count == 1 ||
        mmpde_holds(graph, e, mmpde_field(graph, 0, 2, 1))) {
        return true;
    }
    mmpde_error(ends->problem->report, conditions_at(ends, side)->items[1].span,
                "with this sign of the third derivative, the problem is ill posed unless two "
                "conditions are at the %s end and one at the %s",
                side_names[1 - side], side_names[side]);
    return false;
}

/* A field whose own equation alone has its second derivative cannot borrow another's conditions. */
static bool check_mentions(const struct ends *ends, int side) {
    const int *mentions = count_mentions(ends, side);
    for (int j = 0; j < ends->size; j++) {
        bool alone = ends->shares[j].field == j;
        for (int i = 0; i < ends->size; i++) {
            alone &= i == j || ends->orders[i][j] < 2;
        }
        if (alone && mentions[j] < ends->shares[j].order / 2) {
            mmpde_error(ends->problem->report, equation(ends, j)->span,
                        "'%s' needs %d condition%s at the %s end, but stands in %d of those there",
                        ends->problem->fields.items[j].unknown.name, ends->shares[j].order / 2,
                        ends->shares[j].order < 4 ? "" : "s", side_names[side], mentions[j]);
            return false;
        }
    }
    return true;
}

static bool check_each(const struct ends *ends, int side) {
    struct mmpde_problem *problem = ends->problem;
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_located_exprs *conditions = conditions_at(ends, side);
    for (int k = 0; k < conditions->count; k++) {
        const struct mmpde_located_expr *condition = &conditions->items[k];
        const int *orders = mmpde_field_orders(problem, condition->expr, false);
        for (int j = 0; j < ends->size; j++) {
            if (orders[j] > 2 && orders[j] > problem->fields.items[j].unknown.order &&
                (ends->size == 1 || orders[j] >= ends->total)) {
                mmpde_error(problem->report, condition->span,
                            "this condition has a derivative of order %d, but %s", orders[j],
                            describe_order(ends));
                return false;
            }
        }
        if (!(condition->expr->depends & MMPDE_ON_UNKNOWN)) {
            mmpde_error(problem->report, condition->span,
                        "with these parameters, the condition holds no field");
            return false;
        }
        struct mmpde_exprs inputs = mmpde_inputs(graph, &condition->expr, 1);
        mmpde_expr only = NULL; /* the one derivative that it fixes */
        int field_inputs = 0;
        for (int i = 0; i < inputs.count; i++) {
            only = mmpde_is_input(inputs.items[i], MMPDE_INPUT_FIELD) ? inputs.items[i] : only;
            field_inputs += mmpde_is_input(inputs.items[i], MMPDE_INPUT_FIELD);
        }
        for (int other = 0; other < k; other++) {
            mmpde_expr earlier = conditions->items[other].expr;
            if (earlier == condition->expr ||
                (field_inputs == 1 && mmpde_is_constant(mmpde_subtract(graph, earlier, only)) &&
                 !(condition->expr->depends & (MMPDE_ON_SCALAR | MMPDE_ON_REDUCTION)))) {
                mmpde_error(
                    problem->report, condition->span,
                    "this repeats or contradicts the condition on line %d",
                    mmpde_source_line(&problem->report->source, conditions->items[other].span));
                return false;
            }
        }
    }
    return true;
}

/* Shares out the conditions beyond the least among the equations of odd order. */
static void displace(const struct ends *ends, int side) {
    const int *mentions = count_mentions(ends, side);
    int extra = conditions_at(ends, side)->count - ends->least;
    for (int i = 0; i < ends->size; i++) {
        ends->shares[i].displaced[side] = ends->shares[i].order / 2;
    }
    for (; extra > 0; extra--) {
        int best = 0;
        int best_merit = -1;
        for (int i = 0; i < ends->size; i++) {
            const struct share *share = &ends->shares[i];
            int half = share->order / 2;
            bool spent =
                side == MMPDE_RIGHT && !share->is_inflow && share->displaced[MMPDE_LEFT] > half;
            int merit = 4 * (mentions[i] > half) + 2 * !spent + (mentions[share->field] > half);
            if (share->order % 2 && share->displaced[side] == half && merit > best_merit) {
                best = i;
                best_merit = merit;
            }
        }
        ends->shares[best].displaced[side]++;
    }
}

static bool divides_by_radius(struct mmpde_graph *graph, mmpde_expr e) {
    struct mmpde_exprs nodes = mmpde_nodes(graph, &e, 1);
    for (int i = 0; i < nodes.count; i++) {
        if (mmpde_is_input(mmpde_base(nodes.items[i]), MMPDE_INPUT_X) &&
            mmpde_exponent(graph, nodes.items[i])->value < 0) {
            return true;
        }
    }
    return false;
}

/* The rows that the fields take at an end; see mmpde_end. */
static int count_rows(const struct ends *ends, int side) {
    int rows = 0;
    int thirds = 0;
    for (int j = 0; j < ends->size; j++) {
        int order = ends->problem->fields.items[j].unknown.order;
        rows += order == 4 ? 2 : 1;
        thirds += order == 3;
    }
    int on_right = 0;
    for (int i = 0; i < ends->size; i++) {
        on_right += ends->shares[i].order == 3 && ends->shares[i].displaced[MMPDE_RIGHT] == 2;
    }
    on_right = on_right < thirds ? on_right : thirds;
    return rows + (side == MMPDE_RIGHT ? on_right : thirds - on_right);
}

static void choose_closures(const struct ends *ends, int side) {
    struct mmpde_problem *problem = ends->problem;
    int open = count_rows(ends, side) - conditions_at(ends, side)->count;
    for (int displaced = 0; displaced < 2; displaced++) {
        for (int i = 0; i < ends->size && open > 0; i++) {
            if (ends->shares[i].displaced[side] != displaced) {
                continue;
            }
            open--;
            if (side == MMPDE_LEFT && has_centre(problem) &&
                divides_by_radius(problem->graph, equation(ends, i)->expr) &&
                !is_imposed(ends, mmpde_field(problem->graph, i, 1, 0))) {
                add_symmetry(problem, i, 1);
            } else {
                MMPDE_APPEND(problem->arena, problem->closures[side], i);
            }
        }
    }
    if (open != 0) {
        mmpde_error(problem->report, equation(ends, 0)->span,
                    "a system with this mix of orders is not supported; bring in fields for the "
                    "second derivatives");
    }
}

static void check_free_ends(const struct ends *ends) {
    struct mmpde_problem *problem = ends->problem;
    for (int side = 0; side < 2; side++) {
        const char *objection = NULL;
        if (conditions_at(ends, side)->count > 0) {
            objection = "a free end takes no other condition";
        } else if (ends->size != 1 || problem->fields.items[0].time_order != 1 ||
                   ends->total != 2) {
            objection = "a free boundary is supported for one real field, of first order in time "
                        "and second in space; for this problem use method = collocation, with "
                        "conditions in place of 'free'";
        } else if (side == MMPDE_LEFT && has_centre(problem)) {
            objection = "the centre of a radial domain cannot be free";
        }
        if (objection && problem->free[side]) {
            mmpde_error(problem->report, problem->free_spans[side], "%s", objection);
            return;
        }
    }
}

void mmpde_close_ends(struct mmpde_problem *problem) {
    int size = problem->fields.count;
    if (size == 0 || problem->geometry == MMPDE_GEOMETRY_PERIODIC ||
        problem->incomplete[MMPDE_WORD_DOMAIN] || problem->incomplete[MMPDE_WORD_BOUNDARY]) {
        return;
    }
    struct ends ends = {.problem = problem,
                        .size = size,
                        .orders = MMPDE_NEW(problem->arena, int *, size),
                        .shares = MMPDE_NEW(problem->arena, struct share, size)};
    find_shares(&ends);
    check_free_ends(&ends);
    if (problem->geometry == MMPDE_GEOMETRY_PLANE) {
        if (!problem->free[MMPDE_LEFT]) {
            mmpde_error(problem->report, equation(&ends, 0)->span,
                        "a problem in the plane needs 'boundary free'");
        }
        return;
    }
    if (problem->geometry == MMPDE_GEOMETRY_RADIAL) {
        const struct mmpde_located_expr *inner = problem->roles[MMPDE_ROLE_DOMAIN].items;
        mmpde_assume(problem, inner->expr, MMPDE_SAME_SIGN, inner->span,
                     "decides whether the domain has a centre");
    }
    if (has_centre(problem)) {
        add_regularity(&ends);
    }
    bool ok = true;
    for (int side = 0; side < 2; side++) {
        ok &= !problem->incomplete[MMPDE_WORD_LEFT + side] && !problem->free[side] &&
              check_count(&ends, side) && check_mentions(&ends, side) && check_each(&ends, side);
    }
    if (ok && check_total(&ends) && check_dispersion(&ends)) {
        displace(&ends, MMPDE_LEFT);
        displace(&ends, MMPDE_RIGHT);
        choose_closures(&ends, MMPDE_LEFT);
        choose_closures(&ends, MMPDE_RIGHT);
    }
}
