/* From syntax trees to values. A mistake gives a zeroed value, which passes upwards in silence,
 * and the siblings of a wrong tree are still lowered, so that each mistake is reported once. */
#include "problem/scope.h"

#include <math.h>

enum { MAX_SUFFIX = 8 };

static const struct mmpde_value mistake = {0};

static mmpde_expr marked(struct mmpde_scope *scope, mmpde_expr expansion, mmpde_expr along_x,
                         mmpde_expr along_y, bool radial) {
    if (!((along_x->depends | along_y->depends) & MMPDE_ON_FIELD)) {
        return expansion;
    }
    bool plane = scope->problem->geometry == MMPDE_GEOMETRY_PLANE;
    return mmpde_intern(scope->graph,
                        (struct mmpde_node){.kind = MMPDE_DIVERGENCE,
                                            .index = radial,
                                            .count = 2 + plane,
                                            .args = (mmpde_expr[]){expansion, along_x, along_y}});
}

/* The last derivative in space of anything but a bare field is kept as a divergence. */
static mmpde_expr derivative_of(struct mmpde_scope *scope, mmpde_expr e,
                                struct mmpde_input derivative) {
    struct mmpde_graph *graph = scope->graph;
    e = mmpde_expand_divergences(graph, e);
    if (e->kind == MMPDE_INPUT || derivative.dx + derivative.dy == 0) {
        return mmpde_derivative_like(graph, e, &derivative);
    }
    bool along_y = derivative.dy > 0;
    --*(along_y ? &derivative.dy : &derivative.dx);
    mmpde_expr flux = mmpde_derivative_like(graph, e, &derivative);
    return marked(scope, mmpde_derivative(graph, flux, along_y ? MMPDE_INPUT_Y : MMPDE_INPUT_X),
                  along_y ? graph->zero : flux, along_y ? flux : graph->zero, false);
}

static bool can_take_rate(struct mmpde_scope *scope, struct mmpde_value value,
                          struct mmpde_source_span span) {
    const struct mmpde_located_exprs *ends = &scope->problem->roles[MMPDE_ROLE_DOMAIN];
    bool moves = scope->problem->free[MMPDE_LEFT] || scope->problem->free[MMPDE_RIGHT];
    for (int i = 0; i < ends->count; i++) {
        moves |= (ends->items[i].expr->depends & (MMPDE_ON_TIME | MMPDE_ON_SCALAR)) != 0;
    }
    struct mmpde_exprs nodes =
        mmpde_all_nodes(scope->graph, (mmpde_expr[]){value.re, value.im},
                        (value.re->depends | value.im->depends) & MMPDE_ON_REDUCTION ? 2 : 0);
    for (int i = 0; i < nodes.count; i++) {
        mmpde_expr e = nodes.items[i];
        if (e->kind == MMPDE_REDUCTION && e->index != MMPDE_REDUCTION_AT &&
            (moves || e->index != MMPDE_REDUCTION_INTEGRAL)) {
            mmpde_error(scope->report, span, "the time derivative of '%s' is not supported%s",
                        mmpde_print(scope->graph, e),
                        e->index == MMPDE_REDUCTION_INTEGRAL ? " on a moving domain" : "");
            return false;
        }
    }
    return true;
}

struct mmpde_value mmpde_value_derivative(struct mmpde_scope *scope, struct mmpde_value value,
                                          struct mmpde_input derivative,
                                          struct mmpde_source_span span) {
    int order = derivative.dx + derivative.dy + derivative.dt;
    if (!value.re || order == 0) {
        return value;
    }
    if (order > MAX_SUFFIX) {
        mmpde_error(scope->report, span,
                    "derivatives go up to the fourth in space and the second in time");
        return mistake;
    }
    if (derivative.dt && !can_take_rate(scope, value, span)) {
        return mistake;
    }
    value.re = derivative_of(scope, value.re, derivative);
    value.im = derivative_of(scope, value.im, derivative);
    return value;
}

struct mmpde_value mmpde_value_divergence(struct mmpde_scope *scope, struct mmpde_value flux) {
    struct mmpde_graph *graph = scope->graph;
    mmpde_expr parts[] = {mmpde_expand_divergences(graph, flux.re),
                          mmpde_expand_divergences(graph, flux.im)};
    if (flux.is_vector) {
        return mmpde_real(graph, marked(scope, mmpde_divergence(scope->problem, parts), parts[0],
                                        parts[1], false));
    }
    for (int i = 0; i < 2; i++) {
        parts[i] = marked(scope, mmpde_divergence(scope->problem, &parts[i]), parts[i], graph->zero,
                          scope->problem->geometry == MMPDE_GEOMETRY_RADIAL);
    }
    return (struct mmpde_value){parts[0], parts[1], false};
}

static struct mmpde_value lower_suffix(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_value value = mmpde_lower(scope, tree->first);
    struct mmpde_input derivative;
    if (!mmpde_read_suffix(scope, tree->text, &derivative)) {
        mmpde_error(scope->report,
                    (struct mmpde_source_span){tree->first->span.end, tree->span.end},
                    "'_%.40s' is not a derivative; the suffix is made of %s%st", tree->text,
                    scope->problem->geometry ? scope->graph->coordinates[0] : "",
                    scope->problem->geometry ? " and " : "");
        return mistake;
    }
    return mmpde_value_derivative(scope, value, derivative, tree->span);
}

/* The children's values, or NULL where any is a mistake. */
static struct mmpde_value *lower_children(struct mmpde_scope *scope,
                                          const struct mmpde_tree *tree) {
    struct mmpde_value *values = MMPDE_NEW(scope->graph->arena, struct mmpde_value, tree->count);
    bool ok = true;
    int i = 0;
    for (const struct mmpde_tree *child = tree->first; child; child = child->next, i++) {
        values[i] = mmpde_lower(scope, child);
        ok &= values[i].re != NULL;
    }
    return ok ? values : NULL;
}

static struct mmpde_value lower_sum(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_graph *graph = scope->graph;
    const struct mmpde_value *values = lower_children(scope, tree);
    if (!values) {
        return mistake;
    }
    mmpde_expr *re = MMPDE_NEW(graph->arena, mmpde_expr, tree->count);
    mmpde_expr *im = MMPDE_NEW(graph->arena, mmpde_expr, tree->count);
    int i = 0;
    for (const struct mmpde_tree *child = tree->first; child; child = child->next, i++) {
        if (values[i].is_vector != values[0].is_vector) {
            mmpde_error(scope->report, child->span, "a vector and a number cannot be added");
            return mistake;
        }
        struct mmpde_value term =
            child->joint == MMPDE_JOINT_INVERSE ? mmpde_value_negate(graph, values[i]) : values[i];
        re[i] = term.re;
        im[i] = term.im;
    }
    return (struct mmpde_value){mmpde_sum(graph, re, i), mmpde_sum(graph, im, i),
                                values[0].is_vector};
}

static struct mmpde_value lower_product(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_graph *graph = scope->graph;
    const struct mmpde_value *values =
        mmpde_report_quotient(scope, tree) ? NULL : lower_children(scope, tree);
    if (!values) {
        return mistake;
    }
    struct mmpde_exprs reals = {0};
    struct mmpde_value others = mmpde_real(graph, graph->one);
    double numbers[] = {1, 1}; /* above and below the line, so that 3/10 is rounded once */
    for (const struct mmpde_tree *child = tree->first; child; child = child->next) {
        struct mmpde_value factor = *values++;
        bool divides = child->joint == MMPDE_JOINT_INVERSE;
        bool is_real = mmpde_is_real(graph, factor);
        if (divides &&
            (factor.is_vector || (is_real && factor.re->value == 0 && !scope->branches))) {
            mmpde_error(scope->report, child->span, "this divides by %s",
                        factor.is_vector ? "a vector" : "zero");
            return mistake;
        }
        if (is_real && factor.re->kind == MMPDE_NUMBER &&
            isnormal(numbers[divides] * factor.re->number)) {
            numbers[divides] *= factor.re->number;
            continue;
        }
        if (divides) {
            factor = mmpde_value_power(graph, factor, mmpde_real(graph, mmpde_number(graph, -1)));
        }
        if (is_real) {
            MMPDE_APPEND(graph->arena, reals, factor.re);
        } else {
            others = mmpde_value_multiply(graph, others, factor);
        }
    }
    mmpde_expr real = mmpde_product(graph, numbers[0] / numbers[1], reals.items, reals.count);
    return mmpde_value_multiply(graph, mmpde_real(graph, real), others);
}

static struct mmpde_value lower_power(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    const struct mmpde_value *values = lower_children(scope, tree);
    if (!values) {
        return mistake;
    }
    if (values[1].is_vector || (values[0].is_vector && !mmpde_is_number(values[1].re, 2))) {
        mmpde_error(scope->report, tree->span,
                    "a vector can only be squared; write abs(...) for its length");
        return mistake;
    }
    return mmpde_value_power(scope->graph, values[0], values[1]);
}

static struct mmpde_value lower_kind(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_value value = mistake;
    switch (tree->kind) {
    case MMPDE_TREE_NUMBER:
        return mmpde_real(scope->graph, mmpde_number(scope->graph, tree->number));
    case MMPDE_TREE_NAME:
        return mmpde_lower_name(scope, tree);
    case MMPDE_TREE_SUM:
        return lower_sum(scope, tree);
    case MMPDE_TREE_PRODUCT:
        return lower_product(scope, tree);
    case MMPDE_TREE_POWER:
        return lower_power(scope, tree);
    case MMPDE_TREE_NEGATION:
        value = mmpde_lower(scope, tree->first);
        return value.re ? mmpde_value_negate(scope->graph, value) : mistake;
    case MMPDE_TREE_CALL:
        return mmpde_lower_call(scope, tree);
    case MMPDE_TREE_DERIVATIVE:
        return lower_suffix(scope, tree);
    case MMPDE_TREE_STRING:
        mmpde_error(scope->report, tree->span, "a string is not a number; did you mean table(%s)?",
                    mmpde_quote(scope->report, tree->span));
        return mistake;
    default:
        mmpde_error(scope->report, tree->span, "a comparison is not a number; write if(%s, 1, 0)",
                    mmpde_quote(scope->report, tree->span));
        return mistake;
    }
}

static bool is_sound(struct mmpde_scope *scope, mmpde_expr e, struct mmpde_source_span span) {
    double number = mmpde_is_constant(e) ? e->value : mmpde_coefficient(e);
    if (!isfinite(number) && !scope->branches) {
        mmpde_error(scope->report, span, "'%s' is not a finite real number",
                    mmpde_quote(scope->report, span));
        return false;
    }
    if (e->space_order > MMPDE_MAX_ORDER || e->time_order > 2) {
        bool in_time = e->time_order > 2;
        mmpde_error(scope->report, span,
                    "this is a derivative of order %d in %s, and the limit is %d; bring in another "
                    "unknown for a lower derivative",
                    in_time ? e->time_order : e->space_order, in_time ? "time" : "space",
                    in_time ? 2 : MMPDE_MAX_ORDER);
        return false;
    }
    return true;
}

struct mmpde_value mmpde_lower(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    if (++scope->depth > MMPDE_MAX_DEPTH) {
        mmpde_arena_escape(scope->graph->arena, MMPDE_ESCAPE_DEPTH);
    }
    struct mmpde_value value = lower_kind(scope, tree);
    scope->depth--;
    return value.re && is_sound(scope, value.re, tree->span) &&
                   is_sound(scope, value.im, tree->span)
               ? value
               : mistake;
}

mmpde_expr mmpde_lower_real(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_value value = mmpde_lower(scope, tree);
    if (value.re && !mmpde_is_real(scope->graph, value)) {
        mmpde_error(scope->report, tree->span, "'%s' is %s", mmpde_quote(scope->report, tree->span),
                    value.is_vector ? "a vector, where a number is needed; use abs(...) or div(...)"
                                    : "complex, where a real number is needed; use abs(...), "
                                      "re(...) or im(...)");
        return NULL;
    }
    return value.re ? mmpde_expand_divergences(scope->graph, value.re) : NULL;
}
