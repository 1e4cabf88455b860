/* Messages about names that are not declared. Each gives the likely fix where there is one: habits
 * from other languages first, then a missing '_' or '*', then a slip of the finger. */
#include "problem/scope.h"

#include <string.h>

struct habit {
    const char *names; /* between spaces */
    const char *advice;
};

static const struct habit name_habits[] = {
    {" e E ", "write exp(x) for e^x, and exp(1) for e"},
    {" i I j 1i ", "the imaginary unit is 'i', and needs a 'field complex'"},
    {" inf Inf infinity Infinity oo ",
     "everything is finite here: take a large domain, or leave out the end time"},
    {" angle ", "it is the polar angle of 'domain x, y within R'"},
    {" free ", "write 'left free' or 'right free' on a line of its own"},
};

static const struct habit function_habits[] = {
    {" ln ", "did you mean 'log'?"},
    {" log10 lg log2 ", "write log(a)/log(10)"},
    {" diff D d Derivative derivative dx dt pdiff ",
     "derivatives are suffixes: write u_x, u_t or (u^2)_x"},
    {" pow power ", "write a^b"},
    {" laplacian Laplacian laplace del2 nabla2 Δ ", "did you mean 'lap'?"},
    {" int integrate Integrate sum quad ", "did you mean 'integral'?"},
    {" heaviside Heaviside H step piecewise Piecewise where ", "write if(a > 0, 1, 0)"},
    {" arcsin arccos arctan arcsinh arccosh arctanh ",
     "the inverses are asin, acos, atan and so on"},
    {" real ", "did you mean 're'?"},
    {" imag ", "did you mean 'im'?"},
    {" sgn ", "did you mean 'sign'?"},
    {" fabs norm mod ", "the modulus is 'abs'"},
    {" cot coth sec csc csch ", "write it as a quotient, such as 1/tan(a)"},
    {" sine ", "did you mean 'sin'?"},
    {" cosine ", "did you mean 'cos'?"},
};

static const char *habit_of(struct mmpde_arena *arena, const struct habit *habits, int count,
                            const char *name) {
    const char *spaced = mmpde_format(arena, " %s ", name);
    for (int i = 0; i < count; i++) {
        if (strstr(habits[i].names, spaced)) {
            return habits[i].advice;
        }
    }
    return NULL;
}

static const struct mmpde_symbol *find(const struct mmpde_scope *scope, const char *name) {
    return mmpde_map_get_name(&scope->by_name, name);
}

static bool is_known(const struct mmpde_scope *scope, const char *name) {
    return find(scope, name) || strcmp(name, "t") == 0 || strcmp(name, "pi") == 0;
}

static bool is_function(const char *name) {
    int i = 0;
    while (mmpde_function_name(i) && strcmp(mmpde_function_name(i), name) != 0) {
        i++;
    }
    return mmpde_function_name(i) != NULL;
}

/* Reads the name as two things run together. */
static const char *advice_by_parts(const struct mmpde_scope *scope, const char *name) {
    struct mmpde_arena *arena = scope->problem->arena;
    const char *advice = NULL;
    for (int cut = 1; name[cut] && cut < 40; cut++) {
        const char *head = mmpde_copy(arena, name, cut);
        const char *tail = name + cut;
        const struct mmpde_symbol *symbol = find(scope, head);
        bool varies =
            symbol && (symbol->kind == MMPDE_SYMBOL_UNKNOWN || symbol->kind == MMPDE_SYMBOL_LET);
        struct mmpde_input derivative;
        if (varies && mmpde_read_suffix(scope, tail, &derivative)) {
            return mmpde_format(arena, "did you mean '%s_%s'?", head, tail);
        }
        if (varies && *tail == '_') {
            advice = scope->problem->geometry == MMPDE_GEOMETRY_NONE
                         ? "a derivative in space needs a 'domain'"
                         : mmpde_format(arena, "the derivatives of '%s' are along %s and t", head,
                                        scope->graph->coordinates[0]);
        } else if (strcmp(head, "Δ") == 0 && find(scope, tail)) {
            advice = mmpde_format(arena, "did you mean 'lap(%s)'?", tail);
        } else if (is_known(scope, head) && is_known(scope, tail)) {
            advice = mmpde_format(arena, "did you mean '%s*%s'?", head, tail);
        } else if (is_function(head) && is_known(scope, tail)) {
            advice = mmpde_format(arena, "did you mean '%s(%s)'?", head, tail);
        }
    }
    return advice;
}

static const char *advice_for_name(const struct mmpde_scope *scope, const char *name) {
    struct mmpde_arena *arena = scope->problem->arena;
    const char *advice = advice_by_parts(scope, name);
    if (advice) {
        return advice;
    }
    struct mmpde_slip guess = {.word = name};
    mmpde_slip_offer(&guess, "pi");
    for (int i = 0; i < scope->symbols.count; i++) {
        mmpde_slip_offer(&guess, scope->symbols.items[i]->name);
    }
    if (guess.best) {
        return mmpde_format(arena, "did you mean '%s'?", guess.best);
    }
    if (is_function(name)) {
        return mmpde_format(arena, "the function takes brackets: %s(...)", name);
    }
    if (strcmp(name, "x") == 0 || strcmp(name, "r") == 0) {
        return scope->problem->geometry == MMPDE_GEOMETRY_NONE
                   ? "the problem has no 'domain'"
                   : mmpde_format(arena, "the coordinate is '%s'", scope->graph->coordinates[0]);
    }
    advice = habit_of(arena, name_habits, MMPDE_COUNT(name_habits), name);
    return advice ? advice : "declare it with 'param', 'field', 'scalar' or 'let'";
}

/* Each name is reported once, and so is an undeclared field with all its derivatives. */
static bool is_first_report(struct mmpde_scope *scope, const char *name) {
    const char *stem = mmpde_copy(scope->problem->arena, name, (int)strcspn(name, "_"));
    struct mmpde_input derivative;
    bool is_derivative = name[strlen(stem)] && !find(scope, stem) &&
                         mmpde_read_suffix(scope, name + strlen(stem) + 1, &derivative);
    const char *key = is_derivative ? stem : name;
    bool first =
        !mmpde_map_get_name(&scope->reported, key) && !mmpde_diagnostics_full(scope->report);
    mmpde_map_put_name(scope->problem->arena, &scope->reported, key, key);
    return first;
}

void mmpde_report_name(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    if (is_first_report(scope, tree->text)) {
        mmpde_error(scope->report, tree->span, "'%s' is not declared; %s",
                    mmpde_quote(scope->report, tree->span), advice_for_name(scope, tree->text));
    }
}

static const char *advice_for_function(const struct mmpde_scope *scope,
                                       const struct mmpde_tree *tree) {
    struct mmpde_arena *arena = scope->problem->arena;
    const char *name = tree->text;
    const char *stem = mmpde_copy(arena, name, (int)strcspn(name, "_"));
    const struct mmpde_symbol *symbol = find(scope, name) ? find(scope, name) : find(scope, stem);
    bool is_plain = tree->count > 1 || tree->first->kind == MMPDE_TREE_NAME ||
                    tree->first->kind == MMPDE_TREE_NUMBER;
    if (symbol && symbol->kind == MMPDE_SYMBOL_UNKNOWN && is_plain) {
        bool is_at_end = scope->word == MMPDE_WORD_LEFT || scope->word == MMPDE_WORD_RIGHT ||
                         scope->word == MMPDE_WORD_INITIAL || scope->word == MMPDE_WORD_EXACT;
        return is_at_end
                   ? mmpde_format(arena, "write it without arguments: '%s %s = ...'",
                                  mmpde_word_name(scope->word), name)
                   : mmpde_format(arena, "write '%s' alone, or at(%s, x0) for its value at a point",
                                  name, name);
    }
    if (symbol || is_known(scope, name)) {
        return mmpde_format(arena, "did you mean '%s*(...)'?", name);
    }
    const char *advice = habit_of(arena, function_habits, MMPDE_COUNT(function_habits), name);
    struct mmpde_slip guess = {.word = name};
    for (int i = 0; mmpde_function_name(i); i++) {
        mmpde_slip_offer(&guess, mmpde_function_name(i));
    }
    return advice || !guess.best ? advice : mmpde_format(arena, "did you mean '%s'?", guess.best);
}

void mmpde_report_function(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    const struct mmpde_symbol *symbol = find(scope, tree->text);
    if (!mmpde_diagnostics_full(scope->report) &&
        (!symbol || symbol->kind != MMPDE_SYMBOL_BROKEN)) {
        const char *advice = advice_for_function(scope, tree);
        mmpde_error(scope->report, tree->span, "'%.200s' is not a function%s%s", tree->text,
                    advice ? "; " : "", advice ? advice : "");
    }
}

/* The name in du, dx^2 or dx(...), where it starts with 'd' and is not declared. */
static const char *differential(const struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    tree = tree->kind == MMPDE_TREE_POWER ? tree->first : tree;
    bool named = tree->kind == MMPDE_TREE_NAME || tree->kind == MMPDE_TREE_CALL;
    return named && tree->text[0] == 'd' && !find(scope, tree->text) && !is_function(tree->text)
               ? tree->text + 1
               : NULL;
}

bool mmpde_report_quotient(struct mmpde_scope *scope, const struct mmpde_tree *product) {
    for (const struct mmpde_tree *top = product->first; top->next; top = top->next) {
        const char *of = differential(scope, top);
        const char *along = differential(scope, top->next);
        if (of && along && top->next->joint == MMPDE_JOINT_INVERSE) {
            bool twice = of[0] == '2' || top->kind == MMPDE_TREE_POWER;
            of += of[0] == '2';
            int length = (int)strcspn(along, "2");
            mmpde_error(scope->report, top->span,
                        "derivatives are suffixes; did you mean '%s_%.*s%.*s'?",
                        of[0] ? of : "(...)", length, along, twice ? length : 0, along);
            return true;
        }
    }
    return false;
}

bool mmpde_check_depends(struct mmpde_scope *scope, mmpde_expr e, unsigned allowed,
                         struct mmpde_source_span span, const char *what) {
    unsigned forbidden = e->depends & MMPDE_ON_VARIABLE & ~allowed;
    forbidden = forbidden & MMPDE_ON_REDUCTION ? MMPDE_ON_REDUCTION : forbidden;
    if (!forbidden) {
        return true;
    }
    while (e->count > 0 && !(e->kind == MMPDE_REDUCTION && forbidden == MMPDE_ON_REDUCTION)) {
        int i = 0;
        while (i + 1 < e->count && !(e->args[i]->depends & forbidden)) {
            i++;
        }
        e = e->args[i];
    }
    const char *culprit = mmpde_print(scope->graph, e);
    if ((allowed & MMPDE_ON_REDUCTION) != 0) {
        mmpde_error(scope->report, span,
                    "%s is one number, but '%s' varies over the domain; use max(...), min(...), "
                    "integral(...) or at(..., x0)",
                    what, culprit);
    } else {
        mmpde_error(scope->report, span, "%s cannot depend on '%s'", what, culprit);
    }
    return false;
}
