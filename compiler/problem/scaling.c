/* Finds the scaling, or checks the declared one, and derives the monitor and g from it. Each way of
 * reading the problem is an ansatz: with exponentials and gaps or without, at x = 0 or elsewhere.
 * Where the equations leave a family, the boundary conditions settle it, or else conservation of
 * mass. */
#include "problem/sampling.h"
#include "problem/symmetry.h"

#include <math.h>

enum settled_by { BY_EQUATIONS, BY_CONDITIONS, BY_MASS, SETTLING_COUNT };

/* A margin that is 0 in exact arithmetic may be this far below it. */
static const double margin_rounding = 1e-9;
/* The monitor holds a quantity to the reciprocal of its exponent, so one near 0 is left out. */
static const double least_monitor_exponent = 1e-3;

struct reading {
    bool special, at_origin, declared;
    enum settled_by settling;
};

struct finding {
    struct mmpde_ansatz *ansatz;
    struct reading reading;
    struct mmpde_dominant_balance similarity;
};

static void set_exponential(struct mmpde_ansatz *ansatz, mmpde_expr argument) {
    struct mmpde_exprs inputs = mmpde_inputs(ansatz->graph, &argument, 1);
    for (int i = 0; i < inputs.count; i++) {
        struct mmpde_mode *mode = mmpde_mode_of(ansatz, inputs.items[i]);
        if (mode && mode->quantity == inputs.items[i] &&
            mmpde_is_constant(mmpde_partial(ansatz->graph, argument, mode->unknown))) {
            mode->kind = MMPDE_MODE_EXPONENTIAL;
            mode->quantity = mmpde_call(ansatz->graph, MMPDE_EXP, mode->unknown);
        }
    }
}

/* In a system, a pole at a negative value is taken for saturation, as in u/(1 + u). */
static void set_gap(struct mmpde_ansatz *ansatz, mmpde_expr gap, bool declared) {
    double root = 0;
    mmpde_expr unknown = mmpde_gap_of(ansatz->graph, gap, &root);
    struct mmpde_mode *mode = unknown ? mmpde_mode_of(ansatz, unknown) : NULL;
    if (mode && mode->quantity == unknown && (declared || root > 0 || ansatz->size == 2)) {
        *mode = (struct mmpde_mode){MMPDE_MODE_GAP, unknown, gap, root, true};
    }
}

static void detect_modes(struct mmpde_ansatz *ansatz, mmpde_expr residual, bool special) {
    struct mmpde_exprs nodes = mmpde_all_nodes(ansatz->graph, &residual, 1);
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr e = nodes.items[i];
        bool divides = e->kind == MMPDE_POWER && !e->index && e->args[1]->value < 0;
        struct mmpde_mode *mode = divides ? mmpde_mode_of(ansatz, e->args[0]) : NULL;
        if (mode && mode->quantity == e->args[0]) {
            mode->has_pole = true;
        } else if (special && divides) {
            set_gap(ansatz, e->args[0], false);
        } else if (special && (mmpde_is_call(e, MMPDE_EXP) || mmpde_is_call(e, MMPDE_SINH) ||
                               mmpde_is_call(e, MMPDE_COSH))) {
            set_exponential(ansatz, e->args[0]);
        }
    }
}

static void list_modes(struct mmpde_ansatz *ansatz) {
    const struct mmpde_problem *problem = ansatz->problem;
    for (int i = 0; i < mmpde_member_count(problem); i++) {
        mmpde_expr unknown = mmpde_member_input(problem, i, 0);
        if (mmpde_member_of(problem, unknown)->unknown.part == MMPDE_PART_IMAGINARY) {
            struct mmpde_mode *mode = &ansatz->modes[ansatz->size - 2];
            mode->quantity = mmpde_call2(ansatz->graph, MMPDE_HYPOT, mode->unknown, unknown);
        } else {
            ansatz->modes[ansatz->size++ - 1] =
                (struct mmpde_mode){.unknown = unknown, .quantity = unknown};
        }
        ansatz->mode_of[i] = ansatz->size - 2;
    }
}

static void give_declared(struct mmpde_ansatz *ansatz) {
    struct mmpde_problem *problem = ansatz->problem;
    for (int i = 0; i < problem->declared.count; i++) {
        const struct mmpde_scaling_law *law = &problem->declared.items[i];
        bool is_width =
            law->quantity->kind == MMPDE_INPUT && (law->quantity->depends & MMPDE_ON_SPACE);
        mmpde_expr weight =
            is_width ? mmpde_exponent_input(ansatz, 0) : mmpde_weight(ansatz, law->quantity);
        mmpde_add_relation(ansatz, &ansatz->given,
                           mmpde_subtract(ansatz->graph, weight, law->power));
    }
}

static bool has_width(const struct mmpde_problem *problem) {
    bool has = false;
    for (int j = 0; j < problem->fields.count; j++) {
        has |= problem->fields.items[j].unknown.order > 0;
    }
    return has;
}

static struct finding try_reading(struct mmpde_problem *problem, struct reading reading) {
    struct mmpde_graph *graph = problem->graph;
    struct mmpde_ansatz *ansatz = MMPDE_NEW(problem->arena, struct mmpde_ansatz, 1);
    *ansatz = (struct mmpde_ansatz){
        .problem = problem, .graph = graph, .size = 1, .at_origin = reading.at_origin};
    list_modes(ansatz);
    for (int i = 0; i < problem->declared.count; i++) {
        mmpde_expr quantity = problem->declared.items[i].quantity;
        set_gap(ansatz, quantity, true);
        if (mmpde_is_call(quantity, MMPDE_EXP)) {
            set_exponential(ansatz, quantity->args[0]);
        }
    }
    int last = reading.settling == BY_CONDITIONS ? MMPDE_ROLE_RIGHT : MMPDE_ROLE_ODES;
    for (int pass = 0; pass < 2; pass++) {
        for (int role = MMPDE_ROLE_EQUATIONS; role <= last; role++) {
            for (int i = 0; i < problem->symbolic[role].count; i++) {
                const struct mmpde_located_expr *equation = &problem->symbolic[role].items[i];
                if (pass == 0) {
                    detect_modes(ansatz, equation->expr, reading.special);
                } else {
                    mmpde_weigh_equation(ansatz, equation, role > MMPDE_ROLE_ODES);
                }
            }
        }
    }
    mmpde_expr width = mmpde_exponent_input(ansatz, 0);
    if (reading.declared) {
        give_declared(ansatz);
    }
    if (reading.settling == BY_MASS) {
        mmpde_expr volume = mmpde_multiply(graph, mmpde_fact(problem, MMPDE_FACT_DIMENSION), width);
        mmpde_add_relation(ansatz, &ansatz->given,
                           mmpde_add(graph, volume, mmpde_exponent_input(ansatz, 1)));
    }
    if (!has_width(problem)) {
        mmpde_add_relation(ansatz, &ansatz->given, width);
    }
    return (struct finding){ansatz, reading, mmpde_search_similarity(ansatz)};
}

static bool has_special_mode(const struct mmpde_ansatz *ansatz) {
    bool has = false;
    for (int k = 0; k + 1 < ansatz->size; k++) {
        has |= ansatz->modes[k].kind != MMPDE_MODE_POWER;
    }
    return has;
}

static int rank_of(const struct finding *finding) {
    const struct mmpde_dominant_balance *similarity = &finding->similarity;
    return (similarity->relations[0] != NULL) + similarity->balances + similarity->is_singular +
           (similarity->is_singular || (similarity->balances && similarity->is_exact));
}

static struct finding find(struct mmpde_problem *problem, bool declared) {
    struct mmpde_probe probe =
        mmpde_probe(problem, false, mmpde_fact(problem, MMPDE_FACT_START)->value);
    struct mmpde_exprs equations =
        mmpde_role_exprs(problem, MMPDE_ROLE_EQUATIONS, MMPDE_ROLE_EQUATIONS);
    bool reads_x = false;
    for (int i = 0; i < equations.count; i++) {
        reads_x |=
            (equations.items[i]->depends & MMPDE_ON_SPACE) && probe.ends[0] * probe.ends[1] <= 0;
    }
    struct finding best = {0};
    for (int settling = 0; settling < SETTLING_COUNT && rank_of(&best) < 3; settling++) {
        bool has_special = true;
        for (int way = 0; way < 4 && !best.similarity.is_singular; way++) {
            struct reading reading = {way < 2, way % 2 == 0, declared, (enum settled_by)settling};
            if ((reading.at_origin && !reads_x) || (!reading.special && !has_special) ||
                (settling == BY_MASS && !mmpde_conserves_mass(problem))) {
                continue;
            }
            struct finding finding = try_reading(problem, reading);
            has_special = has_special_mode(finding.ansatz) || !reading.special;
            bool settles = settling != BY_CONDITIONS || declared || finding.similarity.is_singular;
            best = settles && rank_of(&finding) > rank_of(&best) ? finding : best;
        }
    }
    return best;
}

static void warn_of_imbalance(struct mmpde_problem *problem, const struct finding *finding, int i) {
    struct mmpde_weighed *equation = &finding->ansatz->equations.items[i];
    struct mmpde_builder list = {.arena = problem->arena};
    for (int k = 0; k < equation->count && k < 8; k++) {
        mmpde_expr terms = equation->items[k].terms;
        mmpde_expr first = terms->kind == MMPDE_SUM ? terms->args[terms->count - 1] : terms;
        double weight = mmpde_group_weight(&equation->items[k], finding->similarity.exponents);
        mmpde_builder_add(
            &list, "%s%s ~ %s", k ? ", " : "",
            mmpde_print(problem->graph, mmpde_without_coefficient(problem->graph, first)),
            mmpde_print(problem->graph,
                        mmpde_number(problem->graph, fabs(weight) < 1e-9 ? 0 : weight)));
    }
    mmpde_warning(problem->report, problem->declared.items[0].span,
                  "this scaling does not balance the equation on line %d, whose terms go as %s",
                  mmpde_source_line(&problem->report->source, equation->span), list.data);
}

/* A declared scaling is wrong where one term dominates alone, or where it leaves out terms that the
 * true one would balance as well. */
static void check_declared(struct mmpde_problem *problem, const struct finding *declared) {
    if (!declared->similarity.relations[0]) {
        if (find(problem, false).similarity.is_singular) {
            mmpde_warning(problem->report, problem->declared.items[0].span,
                          "no scaling with these exponents balances the equations");
        }
        return;
    }
    struct reading reading = declared->reading;
    reading.declared = false;
    struct finding free = try_reading(problem, reading);
    for (int i = 0; i < declared->ansatz->equations.count; i++) {
        uint32_t own = declared->similarity.dominant[i];
        uint32_t best = free.similarity.balances ? free.similarity.dominant[i] : own;
        bool is_alone = (own & (own - 1)) == 0;
        if (!declared->ansatz->equations.items[i].is_condition &&
            (is_alone || (own != best && !(own & ~best)))) {
            warn_of_imbalance(problem, declared, i);
            return;
        }
    }
}

static void add_law(struct mmpde_problem *problem, mmpde_expr quantity, mmpde_expr power,
                    const char *name) {
    for (int i = 0; i < problem->scaling.count; i++) {
        if (problem->scaling.items[i].quantity == quantity) {
            return;
        }
    }
    struct mmpde_scaling_law law = {
        quantity, power, {0}, name ? name : mmpde_print(problem->graph, quantity)};
    MMPDE_APPEND(problem->arena, problem->scaling, law);
}

static mmpde_expr put_exponent(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    const mmpde_expr *powers = rewriter->context;
    return e->kind == MMPDE_INPUT ? powers[e->input.index] : NULL;
}

/* `holds`, or 0 where a margin in the parameters is negative. */
static mmpde_expr and_not_negative(struct mmpde_graph *graph, mmpde_expr holds, mmpde_expr margin) {
    mmpde_expr slack = mmpde_number(graph, margin_rounding);
    return margin->depends == MMPDE_ON_PARAMETER
               ? mmpde_if(graph, MMPDE_TEST_NOT_NEGATIVE, mmpde_add(graph, margin, slack), holds,
                          graph->zero)
               : holds;
}

/* 1 for the parameters under which the same terms dominate, and else 0. */
static mmpde_expr keeps_balance(const struct finding *finding, mmpde_expr *powers) {
    const struct mmpde_ansatz *ansatz = finding->ansatz;
    struct mmpde_graph *graph = ansatz->graph;
    struct mmpde_rewriter rewriter = {graph, MMPDE_ON_FIELD, put_exponent, (void *)powers, {0}};
    mmpde_expr holds = and_not_negative(graph, graph->one, powers[0]);
    for (int i = 0; i < ansatz->equations.count; i++) {
        const struct mmpde_weighed *equation = &ansatz->equations.items[i];
        uint32_t dominant = finding->similarity.dominant[i];
        int first = 0;
        while (first + 1 < equation->count && !(dominant >> (unsigned)first & 1U)) {
            first++;
        }
        for (int k = 0; k < equation->count; k++) {
            mmpde_expr excess =
                mmpde_subtract(graph, equation->items[k].weight, equation->items[first].weight);
            excess = mmpde_rewrite(&rewriter, excess);
            if (dominant >> (unsigned)k & 1U) {
                excess = mmpde_scale(graph, -1, mmpde_call(graph, MMPDE_ABS, excess));
            }
            holds = and_not_negative(graph, holds, excess);
        }
    }
    for (int i = 0; i < ansatz->zeros.count; i++) {
        holds = mmpde_if(graph, MMPDE_TEST_ZERO, ansatz->zeros.items[i], holds, graph->zero);
    }
    return holds;
}

static void list_laws(struct mmpde_problem *problem, const struct finding *finding) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_ansatz *ansatz = finding->ansatz;
    mmpde_expr *powers = MMPDE_NEW(problem->arena, mmpde_expr, ansatz->size);
    for (int k = 0; k < ansatz->size; k++) {
        powers[k] = mmpde_exponent_formula(ansatz, &finding->similarity, k);
    }
    problem->scaling_holds = problem->options.fold_parameters || finding->reading.declared
                                 ? graph->one
                                 : keeps_balance(finding, powers);
    if (has_width(problem)) {
        problem->length_exponent = powers[0];
        add_law(problem, mmpde_variable(graph, MMPDE_INPUT_X), powers[0], NULL);
    }
    for (int k = 0; k + 1 < ansatz->size; k++) {
        const struct mmpde_mode *mode = &ansatz->modes[k];
        const char *name = mmpde_member_of(problem, mode->unknown)->unknown.name;
        add_law(problem, mode->quantity, powers[k + 1],
                mode->kind == MMPDE_MODE_POWER ? name : NULL);
    }
    for (int i = 0; i < mmpde_member_count(problem); i++) {
        int k = ansatz->mode_of[i];
        mmpde_member_at(problem, i)->exponent =
            ansatz->modes[k].kind == MMPDE_MODE_EXPONENTIAL ? graph->zero : powers[k + 1];
    }
}

/* The sum of |q|^(-1/power) over the quantities that diverge, or else over those that vanish. */
static mmpde_expr monitor_of(struct mmpde_problem *problem, bool of_vanishing) {
    struct mmpde_graph *graph = problem->graph;
    unsigned needed = problem->fields.count ? MMPDE_ON_FIELD : MMPDE_ON_SCALAR;
    mmpde_expr monitor = graph->zero;
    for (int i = 0; i < problem->scaling.count; i++) {
        const struct mmpde_scaling_law *law = &problem->scaling.items[i];
        mmpde_expr power = mmpde_scale(graph, -1, mmpde_raise(graph, law->power, -1));
        if (!(law->quantity->depends & needed) ||
            !(fabs(law->power->value) > least_monitor_exponent)) {
            continue;
        }
        if (mmpde_is_call(law->quantity, MMPDE_EXP)) {
            mmpde_expr argument = mmpde_multiply(graph, power, law->quantity->args[0]);
            monitor = mmpde_add(graph, monitor, mmpde_call(graph, MMPDE_EXP, argument));
        } else if (law->power->value < 0 ||
                   (of_vanishing && mmpde_starts_off_zero(problem, law->quantity))) {
            mmpde_expr size = mmpde_call(graph, MMPDE_ABS, law->quantity);
            monitor = mmpde_add(graph, monitor, mmpde_power(graph, size, power, false));
        }
    }
    return monitor == graph->zero && !of_vanishing ? monitor_of(problem, true) : monitor;
}

static void add_derived(struct mmpde_problem *problem, enum mmpde_role role,
                        enum mmpde_choice *choice, mmpde_expr e) {
    if (*choice == MMPDE_CHOICE_GENERAL) {
        struct mmpde_rewriter folder = mmpde_folder(problem->graph);
        mmpde_add_formula(problem, role,
                          problem->options.fold_parameters ? mmpde_rewrite(&folder, e) : e,
                          (struct mmpde_source_span){0}, mmpde_print(problem->graph, e));
        *choice = MMPDE_CHOICE_DERIVED;
    }
}

static void derive(struct mmpde_problem *problem, mmpde_expr monitor) {
    mmpde_expr peak = monitor;
    if (monitor->depends & MMPDE_ON_POINT) {
        add_derived(problem, MMPDE_ROLE_MONITOR, &problem->monitor_choice, monitor);
        peak = mmpde_intern(problem->graph, (struct mmpde_node){.kind = MMPDE_REDUCTION,
                                                                .index = MMPDE_REDUCTION_MAX,
                                                                .count = 1,
                                                                .args = &monitor});
    }
    add_derived(problem, MMPDE_ROLE_SUNDMAN, &problem->sundman_choice,
                mmpde_raise(problem->graph, peak, -1));
}

static bool check_quantities(struct mmpde_problem *problem) {
    for (int i = 0; i < problem->declared.count; i++) {
        const struct mmpde_scaling_law *law = &problem->declared.items[i];
        bool is_width =
            law->quantity->kind == MMPDE_INPUT && (law->quantity->depends & MMPDE_ON_SPACE);
        if (!is_width && !(law->quantity->depends & MMPDE_ON_UNKNOWN)) {
            mmpde_error(problem->report, law->span,
                        "the left side of '~' is the coordinate, or holds an unknown: u, exp(u), 1 "
                        "- u or u_x");
        }
        add_law(problem, law->quantity, law->power, law->name);
    }
    return problem->report->error_count == 0;
}

void mmpde_find_scaling(struct mmpde_problem *problem) {
    bool declared = problem->declared.count > 0;
    struct finding finding = {0};
    if (!check_quantities(problem)) {
        return;
    }
    if (mmpde_member_count(problem) < MMPDE_MAX_EXPONENTS) {
        finding = find(problem, declared);
        if (declared) {
            check_declared(problem, &finding);
        }
    }
    if (rank_of(&finding) >= (declared ? 2 : 3)) {
        list_laws(problem, &finding);
    }
    mmpde_expr monitor = declared || finding.similarity.is_singular ? monitor_of(problem, false)
                                                                    : problem->graph->zero;
    if (monitor != problem->graph->zero) {
        derive(problem, monitor);
    } else if (problem->fields.count > 0 && problem->monitor_choice == MMPDE_CHOICE_GENERAL) {
        MMPDE_APPEND(
            problem->arena, problem->notes,
            problem->scaling.count
                ? "The scaling describes no blow-up or pinch-off, so the general monitor is used."
                : "No scaling symmetry was found, so the general monitor is used.");
    }
}

void mmpde_list_exponents(struct mmpde_problem *problem) {
    struct mmpde_graph *graph = problem->graph;
    struct mmpde_rewriter folder = mmpde_folder(graph);
    mmpde_expr none = mmpde_number(graph, NAN);
    for (int i = -1; problem->scaling_holds && i < mmpde_member_count(problem); i++) {
        const struct mmpde_member *member = i < 0 ? NULL : mmpde_member_at(problem, i);
        mmpde_expr exponent = member ? member->exponent : problem->length_exponent;
        exponent = mmpde_if(graph, MMPDE_TEST_POSITIVE, problem->scaling_holds,
                            exponent ? exponent : none, none);
        mmpde_add_formula(problem, MMPDE_ROLE_EXPONENTS,
                          problem->options.fold_parameters ? mmpde_rewrite(&folder, exponent)
                                                           : exponent,
                          (struct mmpde_source_span){0}, member ? member->unknown.name : "length");
    }
}
