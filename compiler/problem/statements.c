/* Turns each statement into formulas, and checks what they may depend on. The domain and the time
 * are read first, since the meaning of the rest depends on them. */
#include "core/settings.h"
#include "problem/scope.h"

#include <math.h>
#include <string.h>

enum { UNIFORM = MMPDE_ON_TIME | MMPDE_ON_SCALAR | MMPDE_ON_REDUCTION };

static const struct mmpde_source_span nowhere = {0};

static mmpde_expr read_formula(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                               unsigned allowed, const char *what) {
    mmpde_expr e = mmpde_lower_real(scope, tree);
    return e && mmpde_check_depends(scope, e, allowed, tree->span, what) ? e : NULL;
}

static bool read_fact(struct mmpde_scope *scope, const struct mmpde_tree *tree,
                      enum mmpde_fact fact, const char *what) {
    mmpde_expr e = tree ? read_formula(scope, tree, 0, what) : NULL;
    if (e) {
        scope->problem->roles[MMPDE_ROLE_FACTS].items[fact] =
            (struct mmpde_located_expr){e, tree->span, NULL};
    }
    return e || !tree;
}

static bool read_time(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    bool ok = read_fact(scope, statement->from, MMPDE_FACT_START, "the start");
    ok &= read_fact(scope, statement->to, MMPDE_FACT_END, "the end time");
    double start = mmpde_fact(scope->problem, MMPDE_FACT_START)->value;
    double end = mmpde_fact(scope->problem, MMPDE_FACT_END)->value;
    if (ok && !(end > start)) {
        mmpde_error(scope->report, statement->span, "the end time, %g, is not after the start, %g",
                    end, start);
    }
    return ok;
}

/* In the radius, the angle takes the place of x. */
static mmpde_expr replace_angle(struct mmpde_rewriter *rewriter, mmpde_expr e) {
    if (mmpde_is_call(e, MMPDE_ATAN2) && mmpde_is_input(e->args[0], MMPDE_INPUT_Y) &&
        mmpde_is_input(e->args[1], MMPDE_INPUT_X)) {
        return e->args[1];
    }
    *(bool *)rewriter->context |= e->kind == MMPDE_INPUT;
    return NULL;
}

static bool read_region(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    mmpde_expr radius = read_formula(scope, statement->to, MMPDE_ON_SPACE, "the radius");
    if (!radius) {
        return false;
    }
    bool has_coordinate = false;
    struct mmpde_rewriter rewriter = {
        scope->graph, MMPDE_ON_SPACE, replace_angle, &has_coordinate, {0}};
    mmpde_add_formula(scope->problem, MMPDE_ROLE_DOMAIN, mmpde_rewrite(&rewriter, radius),
                      statement->to->span, NULL);
    if (has_coordinate) {
        mmpde_error(scope->report, statement->to->span,
                    "the radius may use 'angle', but not the coordinates");
    }
    return !has_coordinate;
}

static bool read_domain(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    struct mmpde_problem *problem = scope->problem;
    if (!statement->from) {
        return read_region(scope, statement);
    }
    bool ok = read_fact(scope, statement->dimension, MMPDE_FACT_DIMENSION, "the dimension");
    if (statement->dimension && mmpde_fact(problem, MMPDE_FACT_DIMENSION)->value < 1) {
        mmpde_error(scope->report, statement->dimension->span, "the dimension must be at least 1");
    }
    if (statement->dimension) {
        mmpde_require(problem,
                      mmpde_subtract(scope->graph, mmpde_fact(problem, MMPDE_FACT_DIMENSION),
                                     scope->graph->one),
                      statement->dimension->span, "the dimension is below 1");
    }
    const struct mmpde_tree *ends[] = {statement->from, statement->to};
    for (int side = 0; side < 2; side++) {
        mmpde_expr end = statement->periodic
                             ? read_formula(scope, ends[side], 0, "an end of a periodic domain")
                             : read_formula(scope, ends[side], MMPDE_ON_TIME | MMPDE_ON_SCALAR,
                                            "an end of the domain");
        if (end && end->time_order > 0) {
            mmpde_error(scope->report, ends[side]->span,
                        "an end of the domain cannot depend on a time derivative");
        }
        mmpde_add_formula(problem, MMPDE_ROLE_DOMAIN, end ? end : scope->graph->zero,
                          ends[side]->span, NULL);
        ok &= end != NULL;
    }
    return ok;
}

/* A = B gives the residual A - B: two of them where it is complex. */
static bool read_equation(struct mmpde_scope *scope, const struct mmpde_tree *pair,
                          enum mmpde_role role) {
    struct mmpde_graph *graph = scope->graph;
    struct mmpde_value a = mmpde_lower(scope, pair->first);
    struct mmpde_value b = mmpde_lower(scope, pair->last);
    if (!a.re || !b.re) {
        return false;
    }
    if (a.is_vector || b.is_vector) {
        mmpde_error(scope->report, pair->span, "an equation is between numbers, not vectors");
        return false;
    }
    mmpde_expr parts[] = {mmpde_subtract(graph, a.re, b.re), mmpde_subtract(graph, a.im, b.im)};
    unsigned needed =
        role == MMPDE_ROLE_ODES ? MMPDE_ON_UNKNOWN : MMPDE_ON_FIELD | MMPDE_ON_REDUCTION;
    if (parts[0] == graph->zero && parts[1] == graph->zero) {
        mmpde_error(scope->report, pair->span, "the two sides are the same, so this says nothing");
        return false;
    }
    for (int i = 0; i < 2; i++) {
        mmpde_expr residual = mmpde_expand_divergences(graph, parts[i]);
        if (parts[i] == graph->zero) {
            continue;
        }
        if (!(residual->depends & needed)) {
            bool has_scalar = residual->depends & MMPDE_ON_SCALAR;
            mmpde_error(scope->report, pair->span, "%s holds no %s%s",
                        parts[1 - i] == graph->zero ? "this" : "a part of this complex equation",
                        role == MMPDE_ROLE_ODES ? "unknown" : "field",
                        has_scalar ? "; an equation for a scalar starts with 'ode'" : "");
            return false;
        }
        if (role == MMPDE_ROLE_ODES &&
            !mmpde_check_depends(scope, residual, UNIFORM, pair->span, "each side of an 'ode'")) {
            return false;
        }
        mmpde_add_formula(scope->problem, role, residual, pair->span, NULL);
        if (role == MMPDE_ROLE_EQUATIONS) {
            mmpde_add_formula(scope->problem, MMPDE_ROLE_FLUX_EQUATIONS, parts[i], pair->span,
                              NULL);
        }
    }
    return true;
}

static bool read_datum(struct mmpde_scope *scope, const struct mmpde_tree *pair, bool is_exact) {
    struct mmpde_graph *graph = scope->graph;
    struct mmpde_value target = mmpde_lower(scope, pair->first);
    struct mmpde_value value = mmpde_lower(scope, pair->last);
    if (!target.re) {
        return false;
    }
    struct mmpde_member *member = mmpde_member_of(scope->problem, target.re);
    if (!member || pair->first->kind != MMPDE_TREE_NAME || target.re->space_order > 0 ||
        target.re->time_order > !is_exact) {
        mmpde_error(scope->report, pair->first->span, "'%s' takes a field or a scalar%s, not '%s'",
                    mmpde_word_name(scope->word), is_exact ? "" : ", or its rate",
                    mmpde_quote(scope->report, pair->first->span));
        return false;
    }
    int datum = is_exact ? MMPDE_DATUM_EXACT : target.re->time_order;
    bool is_complex = member->unknown.part == MMPDE_PART_REAL;
    if (member->data[datum].expr) {
        mmpde_error(scope->report, pair->first->span, "'%s %s' is already given, on line %d",
                    mmpde_word_name(scope->word), pair->first->text,
                    mmpde_source_line(&scope->report->source, member->data[datum].span));
        return true;
    }
    if (value.re && (value.is_vector || (!is_complex && value.im != graph->zero))) {
        mmpde_error(scope->report, pair->last->span, "'%s' is real, but this is %s",
                    member->unknown.name, value.is_vector ? "a vector" : "complex");
        return false;
    }
    unsigned allowed = MMPDE_ON_TIME | MMPDE_ON_SCALAR |
                       (target.re->depends & MMPDE_ON_FIELD ? MMPDE_ON_POINT : 0);
    for (int i = 0; value.re && i <= is_complex; i++) {
        mmpde_expr e = mmpde_expand_divergences(graph, i ? value.im : value.re);
        if (!mmpde_check_depends(scope, e, allowed, pair->last->span,
                                 is_exact ? "this exact solution" : "these initial data")) {
            return false;
        }
        member[i].data[datum] = (struct mmpde_located_expr){e, pair->span, NULL};
    }
    return value.re != NULL;
}

static bool read_track(struct mmpde_scope *scope, const struct mmpde_tree *pair) {
    struct mmpde_problem *problem = scope->problem;
    if (pair->first->kind != MMPDE_TREE_NAME) {
        return false;
    }
    for (int i = 0; i < problem->track_names.count; i++) {
        mmpde_arena_spend(problem->arena, 4);
        if (strcmp(problem->track_names.items[i], pair->first->text) == 0) {
            mmpde_error(scope->report, pair->first->span, "'%s' is already tracked",
                        pair->first->text);
            return false;
        }
    }
    mmpde_expr e = read_formula(scope, pair->last, UNIFORM, "a track");
    if (e) {
        mmpde_add_formula(problem, MMPDE_ROLE_TRACKS, e, pair->span, NULL);
        MMPDE_APPEND(problem->arena, problem->track_names, pair->first->text);
    }
    return e != NULL;
}

/* A word, a string, or a constant expression. */
static const char *setting_value(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    const struct mmpde_symbol *symbol =
        tree->kind == MMPDE_TREE_NAME ? mmpde_map_get_name(&scope->by_name, tree->text) : NULL;
    if (tree->kind == MMPDE_TREE_STRING ||
        (tree->kind == MMPDE_TREE_NAME && (!symbol || symbol->kind > MMPDE_SYMBOL_LET))) {
        return tree->text;
    }
    mmpde_expr e = read_formula(scope, tree, 0, "a setting");
    if (!e) {
        return NULL;
    }
    mmpde_assume(scope->problem, e, MMPDE_SAME_VALUE, tree->span, "is a setting");
    return mmpde_print_exact(scope->graph->arena, e->value);
}

static bool read_setting(struct mmpde_scope *scope, const struct mmpde_tree *pair) {
    struct mmpde_problem *problem = scope->problem;
    struct mmpde_setting setting = {mmpde_quote(scope->report, pair->first->span),
                                    setting_value(scope, pair->last)};
    if (!setting.value) {
        return false;
    }
    for (int i = 0; i < problem->settings.count; i++) {
        if (strcmp(problem->settings.items[i].name, setting.name) == 0) {
            mmpde_error(scope->report, pair->first->span, "'%s' is already set", setting.name);
            return false;
        }
    }
    struct mmpde_settings settings;
    struct mmpde_notes notes = {0};
    mmpde_settings_init(&settings);
    if (!mmpde_settings_assign(&settings, setting.name, setting.value, &notes)) {
        mmpde_error(scope->report, pair->span, "%s", notes.failure);
        return false;
    }
    MMPDE_APPEND(problem->arena, problem->settings, setting);
    return true;
}

static bool read_power_law(struct mmpde_scope *scope, const struct mmpde_tree *pair) {
    struct mmpde_value quantity = mmpde_lower(scope, pair->first);
    mmpde_expr power = read_formula(scope, pair->last, 0, "an exponent");
    if (quantity.re && power) {
        mmpde_expr size = quantity.im == scope->graph->zero
                              ? quantity.re
                              : mmpde_call2(scope->graph, MMPDE_HYPOT, quantity.re, quantity.im);
        struct mmpde_scaling_law law = {mmpde_expand_divergences(scope->graph, size), power,
                                        pair->span, mmpde_quote(scope->report, pair->first->span)};
        MMPDE_APPEND(scope->problem->arena, scope->problem->declared, law);
    }
    return quantity.re && power;
}

static bool read_pair(struct mmpde_scope *scope, const struct mmpde_tree *pair) {
    struct mmpde_symbol *symbol = NULL;
    switch (scope->word) {
    case MMPDE_WORD_PDE:
        return read_equation(scope, pair, MMPDE_ROLE_EQUATIONS);
    case MMPDE_WORD_ODE:
        return read_equation(scope, pair, MMPDE_ROLE_ODES);
    case MMPDE_WORD_LEFT:
        return read_equation(scope, pair, MMPDE_ROLE_LEFT);
    case MMPDE_WORD_RIGHT:
        return read_equation(scope, pair, MMPDE_ROLE_RIGHT);
    case MMPDE_WORD_INITIAL:
    case MMPDE_WORD_EXACT:
        return read_datum(scope, pair, scope->word == MMPDE_WORD_EXACT);
    case MMPDE_WORD_TRACK:
        return read_track(scope, pair);
    case MMPDE_WORD_SET:
        return read_setting(scope, pair);
    case MMPDE_WORD_SCALING:
        return read_power_law(scope, pair);
    case MMPDE_WORD_PARAM:
    case MMPDE_WORD_LET:
        symbol = pair->first->kind == MMPDE_TREE_NAME
                     ? mmpde_map_get_name(&scope->by_name, pair->first->text)
                     : NULL;
        return symbol && mmpde_symbol_value(scope, symbol, pair->span).re;
    default:
        return true;
    }
}

/* Whether the geometry has a place for this statement about an end. */
static bool fits_geometry(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    enum mmpde_geometry geometry = scope->problem->geometry;
    bool is_whole = statement->word == MMPDE_WORD_BOUNDARY;
    const char *objection = NULL;
    if (geometry == MMPDE_GEOMETRY_NONE) {
        objection = "there is no 'domain', so there is no boundary";
    } else if (geometry == MMPDE_GEOMETRY_PERIODIC) {
        objection = "a periodic domain takes no boundary conditions";
    } else if (geometry == MMPDE_GEOMETRY_PLANE && (!is_whole || statement->items)) {
        objection = "in the plane, only 'boundary free' is supported";
    } else if (is_whole && statement->items) {
        objection = "give each end its own condition, with 'left' and 'right'";
        scope->problem->incomplete[MMPDE_WORD_LEFT] = true;
        scope->problem->incomplete[MMPDE_WORD_RIGHT] = true;
    }
    bool lacks_domain = geometry == MMPDE_GEOMETRY_NONE && scope->problem->fields.count > 0;
    if (objection && !lacks_domain) {
        mmpde_error(scope->report, statement->span, "%s", objection);
    }
    return !objection;
}

static bool read_free_end(struct mmpde_problem *problem, const struct mmpde_statement *statement) {
    const struct mmpde_located_exprs *ends = &problem->roles[MMPDE_ROLE_DOMAIN];
    bool has_centre = problem->geometry == MMPDE_GEOMETRY_RADIAL && ends->count > 0 &&
                      ends->items[0].expr->value == 0;
    for (int side = 0; side < 2; side++) {
        if ((int)statement->word == MMPDE_WORD_LEFT + side ||
            (statement->word == MMPDE_WORD_BOUNDARY && !(has_centre && side == MMPDE_LEFT))) {
            problem->free[side] = true;
            problem->free_spans[side] = statement->span;
        }
    }
    return true;
}

static bool read_single(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    const struct mmpde_tree *tree = statement->items;
    mmpde_expr e = NULL;
    enum mmpde_role role = MMPDE_ROLE_STOPS;
    if (statement->word == MMPDE_WORD_MONITOR) {
        e = mmpde_lower_real(scope, tree);
        role = MMPDE_ROLE_MONITOR;
        scope->problem->monitor_choice = MMPDE_CHOICE_USER;
    } else if (statement->word == MMPDE_WORD_SUNDMAN) {
        e = read_formula(scope, tree, UNIFORM, "'sundman'");
        role = MMPDE_ROLE_SUNDMAN;
        scope->problem->sundman_choice = MMPDE_CHOICE_USER;
    } else {
        e = mmpde_lower_margin(scope, tree);
        e = e && mmpde_check_depends(scope, e, UNIFORM, tree->span, "each side of a 'stop'") ? e
                                                                                             : NULL;
    }
    if (e && role != MMPDE_ROLE_STOPS && e->value <= 0) {
        mmpde_error(scope->report, tree->span, "'%s' must be positive",
                    mmpde_word_name(statement->word));
    }
    if (e) {
        mmpde_add_formula(scope->problem, role, e, tree->span, NULL);
    }
    return e != NULL;
}

static bool read_statement(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    enum mmpde_word word = statement->word;
    if (word == MMPDE_WORD_DOMAIN || word == MMPDE_WORD_TIME) {
        return word == MMPDE_WORD_TIME ? read_time(scope, statement)
                                       : read_domain(scope, statement);
    }
    if (word >= MMPDE_WORD_LEFT && word <= MMPDE_WORD_BOUNDARY &&
        !fits_geometry(scope, statement)) {
        return false;
    }
    if (!statement->items) {
        return read_free_end(scope->problem, statement);
    }
    if (word >= MMPDE_WORD_MONITOR && word <= MMPDE_WORD_STOP) {
        return read_single(scope, statement);
    }
    bool ok = true;
    for (const struct mmpde_tree *item = statement->items->first; item; item = item->next) {
        ok &= read_pair(scope, item);
    }
    return ok;
}

static void read_round(struct mmpde_scope *scope, const struct mmpde_statements *statements,
                       int round) {
    int lines[MMPDE_WORD_UNKNOWN + 1] = {0}; /* of the last statement with each word */
    for (int i = 0; i < statements->count; i++) {
        const struct mmpde_statement *statement = &statements->items[i];
        enum mmpde_word word = statement->word;
        bool is_frame = word == MMPDE_WORD_DOMAIN || word == MMPDE_WORD_TIME;
        if (statement->broken || round != (is_frame ? 0 : 1 + (statement->items != NULL))) {
            continue;
        }
        scope->word = word;
        scope->report->focus = statement->span;
        if (lines[word] && (is_frame || word == MMPDE_WORD_MONITOR || word == MMPDE_WORD_SUNDMAN)) {
            mmpde_error(scope->report, statement->span, "there is already a '%s', on line %d",
                        mmpde_word_name(word), lines[word]);
        } else if (!read_statement(scope, statement)) {
            scope->problem->incomplete[word] = true;
        }
        lines[word] = mmpde_source_line(&scope->report->source, statement->span);
    }
}

void mmpde_read_statements(struct mmpde_problem *problem,
                           const struct mmpde_statements *statements) {
    struct mmpde_graph *graph = problem->graph;
    struct mmpde_scope scope = {.problem = problem, .graph = graph, .report = problem->report};
    mmpde_declare_names(&scope, statements);
    const double defaults[MMPDE_FACT_COUNT] = {0, INFINITY,
                                               problem->geometry == MMPDE_GEOMETRY_PLANE ? 2 : 1};
    const char *const names[MMPDE_FACT_COUNT] = {"the start", "the end time", "the dimension"};
    for (int i = 0; i < MMPDE_FACT_COUNT; i++) {
        mmpde_add_formula(problem, MMPDE_ROLE_FACTS, mmpde_number(graph, defaults[i]), nowhere,
                          names[i]);
    }
    for (int round = 0; round < 3; round++) {
        read_round(&scope, statements, round);
    }
    problem->report->focus = nowhere;
    mmpde_remark_on_unused(&scope);
    for (int role = 0; role < MMPDE_COUNT(problem->symbolic); role++) {
        for (int i = 0; i < problem->roles[role].count; i++) {
            MMPDE_APPEND(problem->arena, problem->symbolic[role], problem->roles[role].items[i]);
        }
    }
}
