/* Tries the problem's numbers before a run does: the domain, the initial data inside it and against
 * the conditions, and the exact solution against everything. A mismatch counts only relative to the
 * size of the data, so that neither units nor a far tail raise a warning. */
#include "algebra/spline.h"
#include "problem/sampling.h"

#include <math.h>
#include <string.h>

static const double mismatch = 1e-6;
static const double rounding = 1e-11;
static const char *const side_names[] = {"left", "right"};

static const char *place_of(const struct mmpde_probe *probe) {
    const struct mmpde_problem *problem = probe->problem;
    const char *const *names = problem->graph->coordinates;
    if (problem->geometry == MMPDE_GEOMETRY_PLANE) {
        return mmpde_format(problem->arena, " at %s = %.4g, %s = %.4g", names[0], probe->x,
                            names[1], probe->y);
    }
    return problem->geometry ? mmpde_format(problem->arena, " at %s = %.6g", names[0], probe->x)
                             : "";
}

static bool check_domain(struct mmpde_probe *probe) {
    struct mmpde_problem *problem = probe->problem;
    const struct mmpde_located_expr *ends = problem->roles[MMPDE_ROLE_DOMAIN].items;
    for (int i = 0; problem->geometry == MMPDE_GEOMETRY_PLANE && i < 360; i++) {
        probe->x = (i - 179.5) * atan(1) / 45;
        double radius = mmpde_probe_value(probe, &probe->radius);
        if (!(radius > 0 && isfinite(radius))) {
            mmpde_error(problem->report, ends->span, "the radius is not positive at angle = %.3g",
                        probe->x);
            return false;
        }
    }
    if (!(probe->ends[0] < probe->ends[1] && isfinite(probe->ends[1] - probe->ends[0]))) {
        mmpde_error(problem->report, ends->span,
                    "the domain starts as [%g, %g]; its left end must be below its right end",
                    probe->ends[0], probe->ends[1]);
    } else if (problem->geometry == MMPDE_GEOMETRY_RADIAL && probe->ends[0] < 0) {
        mmpde_error(problem->report, ends->span, "a radius cannot be negative");
    }
    return problem->report->error_count == 0;
}

static void check_coverage(const struct mmpde_probe *probe, mmpde_expr table,
                           struct mmpde_source_span span, enum mmpde_role role) {
    struct mmpde_problem *problem = probe->problem;
    const struct mmpde_table_spline *spline = problem->graph->tables.items[table->index];
    double end = mmpde_fact(problem, MMPDE_FACT_END)->value;
    struct mmpde_sampled_range needed = {probe->ends[0], probe->ends[1]};
    bool in_time = mmpde_is_input(table->args[0], MMPDE_INPUT_T);
    if (in_time) {
        bool lasts = isfinite(end) && role != MMPDE_ROLE_INITIAL_FIELDS;
        needed = (struct mmpde_sampled_range){probe->t, lasts ? end : probe->t};
    } else if (!mmpde_is_input(table->args[0], MMPDE_INPUT_X) ||
               problem->geometry == MMPDE_GEOMETRY_PLANE) {
        return;
    }
    if (isnan(mmpde_table_spline_value(spline, 0, needed.least) +
              mmpde_table_spline_value(spline, 0, needed.most))) {
        mmpde_error(problem->report, span, "%s covers [%g, %g], but the %s is [%g, %g]",
                    problem->tables.items[table->index].path, spline->x[0],
                    spline->x[spline->count - 1], in_time ? "time" : "domain", needed.least,
                    needed.most);
    }
}

static void require_inside(struct mmpde_problem *problem, mmpde_expr x,
                           struct mmpde_source_span span) {
    struct mmpde_graph *graph = problem->graph;
    const struct mmpde_located_expr *ends = problem->roles[MMPDE_ROLE_DOMAIN].items;
    mmpde_expr slack =
        mmpde_scale(graph, rounding, mmpde_subtract(graph, ends[1].expr, ends[0].expr));
    for (int side = 0; side < 2; side++) {
        mmpde_expr inside =
            mmpde_scale(graph, 1 - 2 * side, mmpde_subtract(graph, x, ends[side].expr));
        if (!problem->free[side]) {
            mmpde_require(problem,
                          mmpde_is_constant(slack) ? mmpde_add(graph, inside, slack) : inside, span,
                          mmpde_format(problem->arena, "at(..., %s) lies outside the domain",
                                       mmpde_print(graph, x)));
        }
    }
}

/* The positions of `at`, and the reach of the tables that no `if` protects. */
static void check_places(const struct mmpde_probe *probe, const struct mmpde_located_expr *formula,
                         enum mmpde_role role) {
    struct mmpde_problem *problem = probe->problem;
    const struct mmpde_located_expr *ends = problem->roles[MMPDE_ROLE_DOMAIN].items;
    struct mmpde_exprs nodes = mmpde_all_nodes(problem->graph, &formula->expr, 1);
    bool chooses = false;
    for (int i = 0; i < nodes.count; i++) {
        chooses |= nodes.items[i]->kind == MMPDE_IF;
    }
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr e = nodes.items[i];
        if (e->kind == MMPDE_TABLE && !chooses) {
            check_coverage(probe, e, formula->span, role);
        }
        if (e->kind != MMPDE_REDUCTION || e->count != 2 ||
            problem->geometry == MMPDE_GEOMETRY_PERIODIC) {
            continue;
        }
        double x = e->args[1]->value;
        double slack = rounding * (probe->ends[1] - probe->ends[0]);
        require_inside(problem, e->args[1], formula->span);
        if ((x < ends[0].expr->value - slack && !problem->free[MMPDE_LEFT]) ||
            (x > ends[1].expr->value + slack && !problem->free[MMPDE_RIGHT])) {
            mmpde_error(problem->report, formula->span,
                        "at(..., %g) lies outside the domain [%g, %g]", x, probe->ends[0],
                        probe->ends[1]);
        }
    }
}

static void check_defined(struct mmpde_probe *probe, const struct mmpde_located_expr *datum,
                          bool is_field) {
    struct mmpde_problem *problem = probe->problem;
    int errors = problem->report->error_count;
    check_places(probe, datum, MMPDE_ROLE_INITIAL_FIELDS);
    struct mmpde_evaluator evaluator = mmpde_probe_prepare(probe, datum->expr);
    for (int i = 0; i < MMPDE_FEW_SAMPLES && problem->report->error_count == errors; i++) {
        mmpde_probe_move(probe, i, MMPDE_FEW_SAMPLES);
        double value = mmpde_probe_value(probe, &evaluator);
        if (!isfinite(value) && !(datum->expr->depends & MMPDE_ON_UNKNOWN)) {
            mmpde_error(problem->report, datum->span, "the initial data are %s%s%s",
                        isnan(value) ? "undefined" : "infinite", is_field ? place_of(probe) : "",
                        datum->expr->depends & MMPDE_ON_TIME
                            ? mmpde_format(problem->arena, " when t = %g", probe->t)
                            : "");
        }
    }
}

static double largest(struct mmpde_probe *probe, mmpde_expr e, int count) {
    struct mmpde_sampled_range range = mmpde_probe_range(probe, e, count);
    return fmax(fabs(range.least), fabs(range.most));
}

/* How large the residual of a condition would be if the fields at the end were of the size that
 * they have anywhere. */
static double scale_of(struct mmpde_probe *probe, mmpde_expr condition, int side, int count) {
    struct mmpde_graph *graph = probe->problem->graph;
    struct mmpde_exprs inputs = mmpde_inputs(graph, &condition, 1);
    double scale = 0;
    for (int i = 0; i < inputs.count; i++) {
        mmpde_expr input = inputs.items[i];
        if (mmpde_is_input(input, MMPDE_INPUT_FIELD)) {
            const struct mmpde_member *member = mmpde_member_of(probe->problem, input);
            int first = input->input.index - (member->unknown.part == MMPDE_PART_IMAGINARY);
            int last = input->input.index + (member->unknown.part == MMPDE_PART_REAL);
            double size = largest(probe, input, count);
            for (int j = first; j <= last; j++) {
                size = fmax(size, largest(probe, mmpde_field(graph, j, 0, 0), count) /
                                      pow(probe->ends[1] - probe->ends[0], input->space_order));
            }
            struct mmpde_evaluator slope =
                mmpde_probe_prepare(probe, mmpde_partial(graph, condition, input));
            scale += size * fabs(mmpde_probe_end(probe, &slope, side));
        }
    }
    return scale;
}

/* The residual at an end, or 0 where it is negligible or unknown. */
static double miss_at_end(struct mmpde_probe *probe, mmpde_expr condition, int side,
                          double *scale) {
    struct mmpde_evaluator residual = mmpde_probe_prepare(probe, condition);
    double miss = fabs(mmpde_probe_end(probe, &residual, side));
    if (!(miss > mismatch * residual.largest_term && miss > rounding * residual.size) ||
        !(miss > mismatch * scale_of(probe, condition, side, MMPDE_FEW_SAMPLES))) {
        return 0;
    }
    /* A root magnifies the rounding of the end's place, as in sin(pi*x)^(1/4). */
    probe->x = probe->ends[side] + 1e-12 * (probe->ends[1 - side] - probe->ends[side]);
    if (fabs(mmpde_probe_value(probe, &residual)) > 1.5 * miss) {
        return 0;
    }
    *scale = scale_of(probe, condition, side, MMPDE_MANY_SAMPLES);
    return miss > mismatch * *scale ? miss : 0;
}

/* The data of a field that does not evolve are only a guess. */
static bool reads_guess(const struct mmpde_problem *problem, mmpde_expr e) {
    struct mmpde_exprs nodes = mmpde_all_nodes(problem->graph, &e, 1);
    bool guesses = false;
    for (int i = 0; i < nodes.count; i++) {
        const struct mmpde_member *member = mmpde_member_of(problem, nodes.items[i]);
        guesses |= member && !member->unknown.evolves;
    }
    return guesses;
}

static const char *relative(struct mmpde_arena *arena, double miss, double scale) {
    return scale > 0 ? mmpde_format(arena, "%.3g, where their own scale is %.3g", miss, scale)
                     : mmpde_format(arena, "%.3g", miss);
}

/* Has the runtime warn of a clash that other parameters bring. The scale is the present one, or
 * what the inputs of the condition show at a few points. */
static void foresee_clash(struct mmpde_probe *probe, const struct mmpde_located_expr *condition,
                          int side) {
    enum { POINTS = 5 };
    struct mmpde_problem *problem = probe->problem;
    struct mmpde_graph *graph = problem->graph;
    if (problem->options.fold_parameters || (condition->expr->depends & MMPDE_ON_REDUCTION)) {
        return;
    }
    mmpde_expr miss =
        mmpde_call(graph, MMPDE_ABS, mmpde_probe_formula(probe, condition->expr, side));
    if (miss->depends != MMPDE_ON_PARAMETER) {
        return;
    }
    mmpde_expr scale =
        mmpde_number(graph, scale_of(probe, condition->expr, side, MMPDE_FEW_SAMPLES));
    const struct mmpde_exprs inputs = mmpde_inputs(graph, &condition->expr, 1);
    for (int i = 0; i < inputs.count; i++) {
        mmpde_expr slope = mmpde_probe_formula(
            probe, mmpde_partial(graph, condition->expr, inputs.items[i]), side);
        for (int k = 0; k < POINTS && mmpde_is_input(inputs.items[i], MMPDE_INPUT_FIELD); k++) {
            mmpde_expr value = mmpde_probe_formula(probe, inputs.items[i], (k + 0.618) / POINTS);
            scale = mmpde_call2(graph, MMPDE_MAX, scale,
                                mmpde_call(graph, MMPDE_ABS, mmpde_multiply(graph, slope, value)));
        }
    }
    mmpde_expr excess = mmpde_subtract(graph, miss, mmpde_scale(graph, mismatch, scale));
    if (excess->depends == MMPDE_ON_PARAMETER && excess->value <= 0) {
        mmpde_add_formula(
            problem, MMPDE_ROLE_PREMISES,
            mmpde_if(graph, MMPDE_TEST_POSITIVE, excess, mmpde_scale(graph, -1, miss), graph->zero),
            condition->span,
            mmpde_format(problem->arena,
                         "the initial data miss the condition '%s' at the %s end by",
                         mmpde_quote(problem->report, condition->span), side_names[side]));
    }
}

static void check_clashes(struct mmpde_probe *probe, int side) {
    struct mmpde_problem *problem = probe->problem;
    const struct mmpde_located_exprs *conditions = &problem->roles[MMPDE_ROLE_LEFT + side];
    for (int k = 0; k < conditions->count; k++) {
        const struct mmpde_located_expr *condition = &conditions->items[k];
        double scale = 0;
        if (condition->text || reads_guess(problem, condition->expr)) { /* implied, or unknown */
            continue;
        }
        double miss = miss_at_end(probe, condition->expr, side, &scale);
        if (miss > 0) {
            mmpde_warning(problem->report, condition->span,
                          "the initial data miss the condition '%s' at the %s end by %s",
                          mmpde_quote(problem->report, condition->span), side_names[side],
                          relative(problem->arena, miss, scale));
        } else {
            foresee_clash(probe, condition, side);
        }
    }
}

static void check_seam(struct mmpde_probe *probe, int j) {
    struct mmpde_problem *problem = probe->problem;
    const struct mmpde_member *member = &problem->fields.items[j];
    mmpde_expr field = mmpde_field(problem->graph, j, 0, 0);
    struct mmpde_evaluator data = mmpde_probe_prepare(probe, field);
    double miss = fabs(mmpde_probe_end(probe, &data, MMPDE_LEFT) -
                       mmpde_probe_end(probe, &data, MMPDE_RIGHT));
    if (member->unknown.evolves &&
        miss > mismatch * scale_of(probe, field, MMPDE_LEFT, MMPDE_FEW_SAMPLES)) {
        double scale = scale_of(probe, field, MMPDE_LEFT, MMPDE_MANY_SAMPLES);
        if (miss > mismatch * scale) {
            mmpde_warning(problem->report, member->data[MMPDE_DATUM_INITIAL].span,
                          "the domain is periodic, but the initial data differ at its ends by %s",
                          relative(problem->arena, miss, scale));
        }
    }
}

/* Reductions become numbers, which cancel before an evaluator can see their size. */
static double largest_term_of(const struct mmpde_probe *probe, mmpde_expr e) {
    int count = 0;
    const mmpde_expr *terms = mmpde_operands(&e, MMPDE_SUM, &count);
    double most = 0;
    for (int i = 0; i < count; i++) {
        struct mmpde_evaluator term = mmpde_probe_prepare(probe, terms[i]);
        most = fmax(most, fabs(mmpde_probe_value(probe, &term)));
    }
    return most;
}

static bool check_exact_equation(struct mmpde_probe *probe,
                                 const struct mmpde_located_expr *equation) {
    struct mmpde_evaluator residual = mmpde_probe_prepare(probe, equation->expr);
    struct mmpde_probe worst = *probe;
    /* An equation with a free boundary holds only where its field is positive. */
    bool free = probe->problem->free[MMPDE_LEFT] || probe->problem->free[MMPDE_RIGHT];
    struct mmpde_graph *graph = probe->problem->graph;
    struct mmpde_evaluator inside =
        mmpde_probe_prepare(probe, free ? mmpde_field(graph, 0, 0, 0) : graph->one);
    int count = equation->expr->depends & MMPDE_ON_POINT ? MMPDE_FEW_SAMPLES : 1;
    double miss = 0;
    double scale = 0;
    for (int i = 0; i < count; i++) {
        mmpde_probe_move(probe, i, count);
        double value = fabs(mmpde_probe_value(probe, &residual));
        scale = isfinite(value) ? fmax(scale, residual.largest_term) : scale;
        if (value > miss && value > rounding * residual.size &&
            mmpde_probe_value(probe, &inside) > 0) {
            miss = value;
            worst = *probe;
        }
    }
    if (miss > mismatch * scale) {
        scale = fmax(scale, largest_term_of(&worst, equation->expr));
    }
    if (miss > mismatch * scale) {
        mmpde_warning(
            probe->problem->report, equation->span,
            "the exact solution does not satisfy this equation: its sides differ by %.3g%s "
            "when t = %.6g",
            miss, count > 1 ? place_of(&worst) : "", probe->t);
    }
    return !(miss > mismatch * scale);
}

static bool check_exact_condition(struct mmpde_probe *probe,
                                  const struct mmpde_located_expr *condition, int side) {
    double scale = 0;
    double miss = condition->text ? 0 : miss_at_end(probe, condition->expr, side, &scale);
    if (miss > 0) {
        mmpde_warning(
            probe->problem->report, condition->span,
            "the exact solution does not satisfy this condition: its sides differ by %.3g "
            "when t = %.6g",
            miss, probe->t);
    }
    return miss == 0;
}

/* Without an end time the solution may not last, so only the start and just after are tried. */
static void check_exact(struct mmpde_problem *problem, const struct mmpde_located_exprs *formulas,
                        int role) {
    double start = mmpde_fact(problem, MMPDE_FACT_START)->value;
    double span = mmpde_fact(problem, MMPDE_FACT_END)->value - start;
    const double times[] = {isfinite(span) ? 0.0618 * span : 0,
                            isfinite(span) ? 0.618 * span : 1e-3};
    for (int k = 0; k < formulas->count; k++) {
        const struct mmpde_located_expr *formula = &formulas->items[k];
        bool holds = true;
        for (int i = 0; holds && i < MMPDE_COUNT(times); i++) {
            struct mmpde_probe probe = mmpde_probe(problem, true, start + times[i]);
            holds = role < MMPDE_ROLE_LEFT
                        ? check_exact_equation(&probe, formula)
                        : check_exact_condition(&probe, formula, role - MMPDE_ROLE_LEFT);
        }
    }
}

/* To these methods a jump at an end or at the seam is a Riemann problem like any other. */
static bool expects_jumps(const struct mmpde_problem *problem) {
    const char *method = mmpde_problem_method(problem);
    return strcmp(method, "godunov") == 0 || strcmp(method, "osher") == 0;
}

static void check_ends(struct mmpde_probe *probe) {
    const struct mmpde_problem *problem = probe->problem;
    check_clashes(probe, MMPDE_LEFT);
    check_clashes(probe, MMPDE_RIGHT);
    for (int j = 0; problem->geometry == MMPDE_GEOMETRY_PERIODIC && j < problem->fields.count;
         j++) {
        check_seam(probe, j);
    }
}

void mmpde_verify_data(struct mmpde_problem *problem) {
    struct mmpde_probe probe =
        mmpde_probe(problem, false, mmpde_fact(problem, MMPDE_FACT_START)->value);
    if (problem->geometry != MMPDE_GEOMETRY_NONE && !check_domain(&probe)) {
        return;
    }
    bool has_exact = false;
    for (int i = 0; i < mmpde_member_count(problem); i++) {
        const struct mmpde_member *member = mmpde_member_at(problem, i);
        has_exact |= member->data[MMPDE_DATUM_EXACT].expr != NULL;
        for (int datum = 0; datum < MMPDE_DATUM_EXACT; datum++) {
            if (member->data[datum].expr) {
                check_defined(&probe, &member->data[datum], i < problem->fields.count);
            }
        }
    }
    for (enum mmpde_role role = MMPDE_ROLE_EQUATIONS; role < MMPDE_ROLE_PREMISES; role++) {
        for (int i = 0; i < problem->roles[role].count; i++) {
            check_places(&probe, &problem->roles[role].items[i], role);
        }
    }
    if (problem->report->error_count > 0) {
        return;
    }
    if (!expects_jumps(problem)) {
        check_ends(&probe);
    }
    for (int role = MMPDE_ROLE_EQUATIONS; has_exact && role <= MMPDE_ROLE_RIGHT; role++) {
        check_exact(problem, &problem->roles[role], role);
    }
    check_exact(problem, &problem->exact_rates, MMPDE_ROLE_EQUATIONS);
}
