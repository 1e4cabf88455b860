/* Declarations and look-up. All names are declared first, so statements may come in any order, and
 * a definition is lowered when it is first used. A declared name wins over a built-in one, and over
 * the reading of an underscore as a derivative. */
#include "problem/scope.h"

#include <math.h>
#include <string.h>

enum { MAX_NAME_LENGTH = 200 };

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool mmpde_read_suffix(const struct mmpde_scope *scope, const char *suffix,
                       struct mmpde_input *derivative) {
    enum mmpde_geometry geometry = scope->problem->geometry;
    const char *axes[] = {"t", scope->graph->coordinates[0], scope->graph->coordinates[1]};
    int *counts[] = {&derivative->dt, &derivative->dx, &derivative->dy};
    int axis_count = 1 + (geometry != MMPDE_GEOMETRY_NONE) + (geometry == MMPDE_GEOMETRY_PLANE);
    *derivative = (struct mmpde_input){0};
    do {
        int longest = -1;
        for (int i = 0; i < axis_count; i++) {
            if (starts_with(suffix, axes[i]) &&
                (longest < 0 || strlen(axes[i]) > strlen(axes[longest]))) {
                longest = i;
            }
        }
        if (longest < 0) {
            return false;
        }
        ++*counts[longest];
        suffix += strlen(axes[longest]);
        suffix += *suffix == '_';
    } while (*suffix);
    return true;
}

/* The symbol that `name` is a derivative of, or NULL. */
static struct mmpde_symbol *split_name(const struct mmpde_scope *scope, const char *name,
                                       struct mmpde_input *derivative) {
    char base[MAX_NAME_LENGTH + 1];
    for (size_t cut = strnlen(name, MAX_NAME_LENGTH); cut > 0; cut--) {
        if (name[cut] == '_' && mmpde_read_suffix(scope, name + cut + 1, derivative)) {
            memcpy(base, name, cut);
            base[cut] = '\0';
            struct mmpde_symbol *symbol = mmpde_map_get_name(&scope->by_name, base);
            if (symbol) {
                return symbol;
            }
        }
    }
    return NULL;
}

static struct mmpde_symbol *declare(struct mmpde_scope *scope, const struct mmpde_tree *name,
                                    enum mmpde_symbol_kind kind) {
    struct mmpde_arena *arena = scope->problem->arena;
    bool quiet = kind == MMPDE_SYMBOL_BROKEN || kind == MMPDE_SYMBOL_TRACK;
    const struct mmpde_symbol *old = mmpde_map_get_name(&scope->by_name, name->text);
    bool is_time = strcmp(name->text, "t") == 0;
    bool too_long = strlen(name->text) > MAX_NAME_LENGTH;
    if (!quiet && is_time) {
        mmpde_error(scope->report, name->span, "'t' is time, and cannot be declared");
    } else if (!quiet && too_long) {
        mmpde_error(scope->report, name->span, "a name may have at most %d bytes", MAX_NAME_LENGTH);
    } else if (!quiet && old) {
        mmpde_error(scope->report, name->span, "'%s' is already declared, on line %d", name->text,
                    mmpde_source_line(&scope->report->source, old->span));
    }
    if (old || is_time || too_long || (quiet && strcmp(name->text, "pi") == 0)) {
        return NULL;
    }
    struct mmpde_symbol *symbol = MMPDE_NEW(arena, struct mmpde_symbol, 1);
    *symbol = (struct mmpde_symbol){.kind = kind, .name = name->text, .span = name->span};
    mmpde_map_put_name(arena, &scope->by_name, name->text, symbol);
    MMPDE_APPEND(arena, scope->symbols, symbol);
    return symbol;
}

static void declare_definition(struct mmpde_scope *scope, const struct mmpde_tree *pair,
                               enum mmpde_word word) {
    const struct mmpde_tree *name = pair->first;
    if (name->kind != MMPDE_TREE_NAME) {
        mmpde_error(scope->report, name->span, "'%s' takes a plain name before the '='%s",
                    mmpde_word_name(word),
                    name->kind == MMPDE_TREE_CALL ? ", with no arguments" : "");
        if (name->kind == MMPDE_TREE_CALL) {
            declare(scope, name, MMPDE_SYMBOL_BROKEN);
        }
        return;
    }
    enum mmpde_symbol_kind kind = word == MMPDE_WORD_LET ? MMPDE_SYMBOL_LET : MMPDE_SYMBOL_TRACK;
    struct mmpde_symbol *symbol =
        declare(scope, name, word == MMPDE_WORD_PARAM ? MMPDE_SYMBOL_PARAMETER : kind);
    if (symbol) {
        symbol->definition = pair->last;
    }
    if (symbol && word == MMPDE_WORD_PARAM) {
        symbol->index =
            MMPDE_APPEND(scope->problem->arena, scope->graph->parameter_names, name->text);
    }
}

static void declare_unknown(struct mmpde_scope *scope, const struct mmpde_tree *name, bool is_field,
                            bool is_complex) {
    struct mmpde_problem *problem = scope->problem;
    bool fits = mmpde_member_count(problem) + is_complex < MMPDE_MAX_UNKNOWNS;
    struct mmpde_symbol *symbol =
        declare(scope, name, fits ? MMPDE_SYMBOL_UNKNOWN : MMPDE_SYMBOL_BROKEN);
    if (!fits) {
        mmpde_error(scope->report, name->span, "a problem may have at most %d unknowns",
                    MMPDE_MAX_UNKNOWNS);
    }
    if (!symbol || !fits) {
        problem->incomplete[MMPDE_WORD_FIELD] = true;
        return;
    }
    mmpde_expr parts[] = {NULL, scope->graph->zero};
    for (int i = 0; i <= is_complex; i++) {
        struct mmpde_member member = {.unknown.name = name->text, .span = name->span};
        member.unknown.part = (enum mmpde_part)(is_complex + i);
        struct mmpde_input input = {.kind = is_field ? MMPDE_INPUT_FIELD : MMPDE_INPUT_SCALAR,
                                    .index = mmpde_add_member(problem, is_field, member)};
        parts[i] = mmpde_input(scope->graph, input);
    }
    symbol->value = (struct mmpde_value){parts[0], parts[1], false};
    scope->has_complex |= is_complex;
}

static enum mmpde_geometry geometry_of(const struct mmpde_statement *domain) {
    if (!domain->from) {
        return MMPDE_GEOMETRY_PLANE;
    }
    if (domain->dimension) {
        return MMPDE_GEOMETRY_RADIAL;
    }
    return domain->periodic ? MMPDE_GEOMETRY_PERIODIC : MMPDE_GEOMETRY_INTERVAL;
}

static void declare_coordinates(struct mmpde_scope *scope, const struct mmpde_statement *domain) {
    struct mmpde_problem *problem = scope->problem;
    if (problem->geometry != MMPDE_GEOMETRY_NONE) {
        return;
    }
    problem->geometry = geometry_of(domain);
    if (domain->broken) {
        problem->geometry = domain->items->count > 1 && !domain->from ? MMPDE_GEOMETRY_PLANE
                                                                      : MMPDE_GEOMETRY_INTERVAL;
    }
    int wanted = problem->geometry == MMPDE_GEOMETRY_PLANE ? 2 : 1;
    if (!domain->broken && domain->items->count != wanted) {
        mmpde_error(scope->report, domain->items->span,
                    "a domain is an interval, 'x in [a, b]', or a region of the plane, "
                    "'x, y within R'");
        problem->incomplete[MMPDE_WORD_DOMAIN] = true;
    }
    int axis = 0;
    for (const struct mmpde_tree *name = domain->items->first; name && axis < wanted;
         name = name->next, axis++) {
        struct mmpde_symbol *symbol = declare(scope, name, MMPDE_SYMBOL_COORDINATE);
        if (symbol) {
            scope->graph->coordinates[axis] = name->text;
            symbol->value = mmpde_real(
                scope->graph, mmpde_variable(scope->graph, axis ? MMPDE_INPUT_Y : MMPDE_INPUT_X));
        }
    }
}

static void declare_statement(struct mmpde_scope *scope, const struct mmpde_statement *statement) {
    enum mmpde_word word = statement->word;
    bool defines = word == MMPDE_WORD_PARAM || word == MMPDE_WORD_LET || word == MMPDE_WORD_TRACK;
    bool lists = word == MMPDE_WORD_FIELD || word == MMPDE_WORD_SCALAR;
    if (!defines && !lists && word != MMPDE_WORD_UNKNOWN) {
        return;
    }
    bool is_complex = false;
    for (const struct mmpde_tree *item = statement->items->first; item; item = item->next) {
        is_complex |= item->is_complex;
        if (statement->broken) {
            declare(scope, item, MMPDE_SYMBOL_BROKEN);
        } else if (defines) {
            declare_definition(scope, item, word);
        } else {
            declare_unknown(scope, item, word == MMPDE_WORD_FIELD, is_complex);
        }
    }
}

static void check_clashes(struct mmpde_scope *scope) {
    for (int i = 0; i < scope->symbols.count; i++) {
        const struct mmpde_symbol *symbol = scope->symbols.items[i];
        struct mmpde_input derivative;
        const struct mmpde_symbol *base = split_name(scope, symbol->name, &derivative);
        if (symbol->kind == MMPDE_SYMBOL_BROKEN || symbol->kind == MMPDE_SYMBOL_TRACK) {
            continue;
        }
        if (base && base->kind == MMPDE_SYMBOL_UNKNOWN &&
            (derivative.dx + derivative.dy == 0 || (base->value.re->depends & MMPDE_ON_FIELD))) {
            mmpde_error(scope->report, symbol->span,
                        "'%s' is a derivative of '%s'; choose another name", symbol->name,
                        base->name);
        } else if (scope->has_complex && strcmp(symbol->name, "i") == 0) {
            mmpde_error(scope->report, symbol->span,
                        "with a complex field, 'i' is the imaginary unit; choose another name");
        }
    }
}

static void check_overrides(struct mmpde_scope *scope) {
    struct mmpde_problem *problem = scope->problem;
    const struct mmpde_strings *names = &scope->graph->parameter_names;
    for (int i = 0; i < problem->options.override_count; i++) {
        const struct mmpde_override *override = &problem->options.overrides[i];
        const struct mmpde_symbol *symbol = mmpde_map_get_name(&scope->by_name, override->name);
        if (symbol &&
            (symbol->kind == MMPDE_SYMBOL_PARAMETER || symbol->kind == MMPDE_SYMBOL_BROKEN)) {
            continue;
        }
        struct mmpde_slip guess = {.word = override->name};
        struct mmpde_builder advice = {.arena = problem->arena};
        mmpde_builder_add(&advice, "the problem has %s", names->count ? "" : "none");
        for (int j = 0; j < names->count; j++) {
            mmpde_slip_offer(&guess, names->items[j]);
            if (j < 20) {
                mmpde_builder_add(&advice, "%s%s", j ? ", " : "", names->items[j]);
            }
        }
        problem->bad_override = true;
        mmpde_error(scope->report, (struct mmpde_source_span){0}, "there is no parameter '%s'; %s",
                    override->name,
                    guess.best ? mmpde_format(problem->arena, "did you mean '%s'?", guess.best)
                               : advice.data);
    }
}

/* Tracks and broken statements come last: they take only the names that are left. */
void mmpde_declare_names(struct mmpde_scope *scope, const struct mmpde_statements *statements) {
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < statements->count; i++) {
            const struct mmpde_statement *statement = &statements->items[i];
            scope->problem->incomplete[statement->word] |= statement->broken;
            if (statement->word == MMPDE_WORD_DOMAIN) {
                declare_coordinates(scope, statement);
            } else if (round == (statement->broken || statement->word == MMPDE_WORD_TRACK)) {
                declare_statement(scope, statement);
            }
        }
    }
    check_clashes(scope);
    check_overrides(scope);
}

static const struct mmpde_override *override_of(const struct mmpde_problem *problem,
                                                const char *name) {
    for (int i = problem->options.override_count - 1; i >= 0; i--) {
        if (strcmp(problem->options.overrides[i].name, name) == 0) {
            return &problem->options.overrides[i];
        }
    }
    return NULL;
}

static struct mmpde_value define_parameter(struct mmpde_scope *scope,
                                           const struct mmpde_symbol *symbol) {
    const struct mmpde_override *override = override_of(scope->problem, symbol->name);
    scope->branches = override != NULL;
    mmpde_expr definition = mmpde_lower_real(scope, symbol->definition);
    if (!definition ||
        !mmpde_check_depends(scope, definition, 0, symbol->definition->span, "a parameter")) {
        return (struct mmpde_value){0};
    }
    definition = override ? mmpde_number(scope->graph, override->value) : definition;
    if (!isfinite(definition->value)) {
        mmpde_error(scope->report, symbol->span, "the parameter '%s' is not a finite number",
                    symbol->name);
        return (struct mmpde_value){0};
    }
    struct mmpde_constant parameter = {
        symbol->name, mmpde_parameter(scope->graph, symbol->index, definition->value), definition};
    MMPDE_APPEND(scope->problem->arena, scope->problem->parameters, parameter);
    return mmpde_real(scope->graph, parameter.symbol);
}

struct mmpde_value mmpde_symbol_value(struct mmpde_scope *scope, struct mmpde_symbol *symbol,
                                      struct mmpde_source_span use) {
    if (symbol->busy) {
        mmpde_error(scope->report, use, "'%s' is defined in terms of itself", symbol->name);
    } else if (symbol->definition) {
        int branches = scope->branches;
        enum mmpde_word word = scope->word;
        scope->branches = 0;
        scope->word = MMPDE_WORD_LET;
        symbol->busy = true;
        symbol->value = symbol->kind == MMPDE_SYMBOL_PARAMETER
                            ? define_parameter(scope, symbol)
                            : mmpde_lower(scope, symbol->definition);
        symbol->busy = false;
        symbol->definition = NULL;
        scope->branches = branches;
        scope->word = word;
    }
    return symbol->value;
}

static struct mmpde_value built_in(const struct mmpde_scope *scope, const char *name) {
    struct mmpde_graph *graph = scope->graph;
    if (strcmp(name, "t") == 0) {
        return mmpde_real(graph, mmpde_variable(graph, MMPDE_INPUT_T));
    }
    if (strcmp(name, "pi") == 0) {
        return mmpde_real(graph, mmpde_number(graph, 3.14159265358979323846));
    }
    if (strcmp(name, "i") == 0 && scope->has_complex) {
        return (struct mmpde_value){graph->zero, graph->one, false};
    }
    if (strcmp(name, "angle") == 0 && scope->problem->geometry == MMPDE_GEOMETRY_PLANE) {
        return mmpde_real(graph,
                          mmpde_call2(graph, MMPDE_ATAN2, mmpde_variable(graph, MMPDE_INPUT_Y),
                                      mmpde_variable(graph, MMPDE_INPUT_X)));
    }
    return (struct mmpde_value){0};
}

struct mmpde_value mmpde_lower_name(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    struct mmpde_input derivative = {0};
    struct mmpde_symbol *symbol = mmpde_map_get_name(&scope->by_name, tree->text);
    if (!symbol || symbol->kind == MMPDE_SYMBOL_TRACK || symbol->kind == MMPDE_SYMBOL_BROKEN) {
        struct mmpde_value value = built_in(scope, tree->text);
        if (value.re) {
            return value;
        }
        struct mmpde_input found;
        struct mmpde_symbol *base = split_name(scope, tree->text, &found);
        if (base && (!symbol || base->kind == MMPDE_SYMBOL_UNKNOWN)) {
            symbol = base;
            derivative = found;
        }
    }
    if (!symbol) {
        mmpde_report_name(scope, tree);
        return (struct mmpde_value){0};
    }
    symbol->used = true;
    struct mmpde_value value = mmpde_symbol_value(scope, symbol, tree->span);
    bool in_space = derivative.dx + derivative.dy > 0;
    bool is_scalar = symbol->kind == MMPDE_SYMBOL_UNKNOWN && !(value.re->depends & MMPDE_ON_FIELD);
    if ((symbol->kind == MMPDE_SYMBOL_PARAMETER && in_space + derivative.dt) ||
        (is_scalar && in_space)) {
        mmpde_error(scope->report, tree->span,
                    "'%s' is not declared, and '%s' is a %s, which has no such derivative",
                    tree->text, symbol->name, is_scalar ? "scalar" : "parameter");
        return (struct mmpde_value){0};
    }
    return mmpde_value_derivative(scope, value, derivative, tree->span);
}

void mmpde_remark_on_unused(struct mmpde_scope *scope) {
    struct mmpde_problem *problem = scope->problem;
    for (int i = 0; i < scope->symbols.count && scope->report->error_count == 0; i++) {
        const struct mmpde_symbol *symbol = scope->symbols.items[i];
        if (symbol->used || symbol->kind > MMPDE_SYMBOL_LET) {
            continue;
        }
        if (override_of(problem, symbol->name)) {
            mmpde_warning(scope->report, symbol->span,
                          "'%s' is not used, so its new value changes nothing", symbol->name);
        } else {
            MMPDE_APPEND(problem->arena, problem->notes,
                         mmpde_format(problem->arena, "'%s', on line %d, is not used.",
                                      symbol->name,
                                      mmpde_source_line(&scope->report->source, symbol->span)));
        }
    }
}
