/* Stands between the scanner and the parser. It joins continued lines, decides where a word is
 * special, mends the slips whose meaning is plain (reporting them, so that the rest of the
 * statement is still checked), and words the parser's errors. */
#include "syntax/reader.h"

#include "parser.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    int token;
    const char *example;
    const char *aliases; /* what people write for it, between spaces */
} words[] = {
    {"param", TOKEN_PAIRS, "param p = 2, q = 3", " parameter parameters const constant "},
    {"domain", TOKEN_DOMAIN, "domain x in [0, 1]", " interval space "},
    {"time", TOKEN_TIME, "time from 0 to 1", ""},
    {"field", TOKEN_NAMES, "field u, v", " var variable unknown function "},
    {"scalar", TOKEN_NAMES, "scalar s", ""},
    {"let", TOKEN_PAIRS, "let q = u*u_x", " def define "},
    {"pde", TOKEN_PAIRS, "pde u_t = u_xx", " equation eq eqn "},
    {"ode", TOKEN_PAIRS, "ode s_t = -s", ""},
    {"left", TOKEN_SIDE, "left u = 0", ""},
    {"right", TOKEN_SIDE, "right u = 0", ""},
    {"boundary", TOKEN_SIDE, "boundary free", " bc "},
    {"initial", TOKEN_PAIRS, "initial u = sin(pi*x)", " init ic "},
    {"scaling", TOKEN_SCALING, "scaling x ~ 1/2, u ~ -1", " scale "},
    {"monitor", TOKEN_FORMULA, "monitor abs(u)", ""},
    {"sundman", TOKEN_FORMULA, "sundman 1/max(u)", ""},
    {"stop", TOKEN_FORMULA, "stop max(u) > 1e10", " until "},
    {"exact", TOKEN_PAIRS, "exact u = exp(-t)*sin(x)", " solution "},
    {"track", TOKEN_PAIRS, "track mass = integral(u)", " output record "},
    {"set", TOKEN_PAIRS, "set tol = 1e-8", " option setting "},
};

/* Words that are special only where an operator could stand. */
static const struct {
    const char *name;
    enum mmpde_word statement; /* MMPDE_WORD_UNKNOWN for any */
    int token;
} infixes[] = {
    {"in", MMPDE_WORD_DOMAIN, TOKEN_IN},         {"within", MMPDE_WORD_DOMAIN, TOKEN_WITHIN},
    {"radial", MMPDE_WORD_DOMAIN, TOKEN_RADIAL}, {"periodic", MMPDE_WORD_DOMAIN, TOKEN_PERIODIC},
    {"from", MMPDE_WORD_TIME, TOKEN_FROM},       {"to", MMPDE_WORD_TIME, TOKEN_TO},
    {"and", MMPDE_WORD_UNKNOWN, TOKEN_AND},      {"or", MMPDE_WORD_UNKNOWN, TOKEN_OR},
};

static const struct {
    const char *symbols, *advice;
} strangers[] = {
    {"'", "derivatives are suffixes: write u_x or u_t"},
    {"∂", "derivatives are suffixes: write u_x or u_t"},
    {"∇", "write grad(u), div(F) or lap(u)"},
    {"∫", "write integral(...)"},
    {"|", "write abs(...) for a modulus, and 'or' between conditions"},
    {"&", "write 'and' between conditions"},
    {"{}", "use round brackets, and write u_xx without any"},
    {";", "put each statement on a line of its own"},
    {"%!", "a comment starts with '#'"},
    {"\\", "a line goes on after a trailing operator, and names take no backslash"},
    {"\"", "the string is never closed"},
    {".", "the operators are + - * / ^, without a dot"},
};

const char *mmpde_word_name(enum mmpde_word word) {
    return words[word].name;
}

static enum mmpde_word word_of(const struct mmpde_token *token) {
    int word = 0;
    while (word < MMPDE_WORD_UNKNOWN &&
           (token->kind != TOKEN_NAME || strcmp(token->text, words[word].name) != 0)) {
        word++;
    }
    return (enum mmpde_word)word;
}

static const struct mmpde_token *peek(const struct mmpde_reader *reader, int ahead) {
    int index = reader->cursor + ahead;
    return &reader->tokens.items[index < reader->tokens.count ? index : reader->tokens.count - 1];
}

static bool ends_operand(int kind) {
    return kind == TOKEN_NAME || kind == TOKEN_NUMBER || kind == TOKEN_STRING ||
           kind == TOKEN_SUFFIX || kind == ')' || kind == ']';
}

static bool is_operator(int kind) {
    return (kind > 0 && kind < 128 && strchr("+-*/^=~,", kind)) || kind == TOKEN_RELATION ||
           kind == TOKEN_AND || kind == TOKEN_OR;
}

/* Reports only the first slip of a statement, and returns the token that starts recovery. */
static int complain(struct mmpde_reader *reader, struct mmpde_source_span span,
                    const char *message) {
    if (!reader->complained) {
        mmpde_error(reader->report, span, "%s", message);
    }
    reader->complained = true;
    reader->abandoned = true;
    return TOKEN_MMPDE_YYerror;
}

/* Reports a slip that has been mended. Later ones may be mended too, but other errors in the
 * statement are likely to follow from it. */
static void mend(struct mmpde_reader *reader, struct mmpde_source_span span, const char *message) {
    if (!reader->abandoned) {
        mmpde_error(reader->report, span, "%s", message);
    }
    reader->complained = true;
}

static const char *quote(const struct mmpde_reader *reader, const struct mmpde_token *token) {
    return mmpde_quote(reader->report, token->span);
}

/* Steps over line ends inside a statement, unless the next line plainly starts another. */
static void join_lines(struct mmpde_reader *reader) {
    if (reader->depth == 0 && !is_operator(reader->previous.kind)) {
        return;
    }
    int ahead = 0;
    while (reader->cursor + ahead < reader->tokens.count && peek(reader, ahead)->kind == '\n') {
        ahead++;
    }
    enum mmpde_word word = word_of(peek(reader, ahead));
    int after = peek(reader, ahead + 1)->kind;
    bool starts = word != MMPDE_WORD_UNKNOWN && (after == TOKEN_NAME || after == TOKEN_NUMBER ||
                                                 after == '(' || word == MMPDE_WORD_PDE);
    if (!starts && reader->cursor + ahead < reader->tokens.count) {
        reader->cursor += ahead;
    }
}

static enum mmpde_word guess_word(const struct mmpde_reader *reader, const char *text) {
    struct mmpde_slip guess = {.word = text};
    const char *spaced = mmpde_format(reader->arena, " %s ", text);
    for (int word = 0; word < MMPDE_WORD_UNKNOWN; word++) {
        if (strstr(words[word].aliases, spaced)) {
            return (enum mmpde_word)word;
        }
        mmpde_slip_offer(&guess, words[word].name);
    }
    return word_of(&(struct mmpde_token){guess.best ? TOKEN_NAME : 0, {0}, guess.best});
}

static const char *advice_for_start(const struct mmpde_reader *reader,
                                    const struct mmpde_token *token) {
    if (token->kind == '/' && peek(reader, 0)->kind == '/') {
        return "a comment starts with '#'";
    }
    if (is_operator(token->kind)) {
        return "to continue a line, put the operator at the end of the line before";
    }
    if (token->kind == TOKEN_NAME && strstr(token->text, "_t")) {
        return "an equation starts with 'pde' or 'ode'";
    }
    if (token->kind == TOKEN_NAME && peek(reader, 0)->kind == '=') {
        return "a definition starts with 'param', 'let' or 'set'";
    }
    return "a line starts with a word such as param, domain, field, pde, left, right or initial";
}

static int stranger(struct mmpde_reader *reader, const struct mmpde_token *token) {
    int offset = 0;
    unsigned character = mmpde_utf8_next(token->text, &offset);
    const char *shown = character > ' ' && (character < 0x7F || character > 0xA0)
                            ? mmpde_format(reader->arena, "'%s'", token->text)
                            : mmpde_format(reader->arena, "the character U+%04X", character);
    for (int i = 0; i < MMPDE_COUNT(strangers); i++) {
        if (strstr(strangers[i].symbols, token->text)) {
            return complain(reader, token->span,
                            mmpde_format(reader->arena, "%s cannot stand here; %s",
                                         character == '\'' ? "a prime" : shown,
                                         strangers[i].advice));
        }
    }
    return complain(reader, token->span,
                    mmpde_format(reader->arena, "%s is not part of the language", shown));
}

static int start_statement(struct mmpde_reader *reader, const struct mmpde_token *token) {
    enum mmpde_word word = word_of(token);
    reader->first_token = reader->cursor - 1;
    reader->complained = false;
    reader->abandoned = false;
    reader->depth = 0;
    if (word == MMPDE_WORD_UNKNOWN && token->kind == TOKEN_NAME && peek(reader, 0)->kind != '=') {
        word = guess_word(reader, token->text);
        if (word != MMPDE_WORD_UNKNOWN) {
            mend(reader, token->span,
                 mmpde_format(reader->arena, "'%s' is not a statement; did you mean '%s'?",
                              token->text, words[word].name));
        }
    }
    reader->statement = (struct mmpde_statement){.word = word};
    if (word != MMPDE_WORD_UNKNOWN) {
        return words[word].token;
    }
    if (token->kind == TOKEN_STRANGER) {
        return stranger(reader, token);
    }
    return complain(reader, token->span,
                    mmpde_format(reader->arena, "'%s' is not a statement; %s", quote(reader, token),
                                 advice_for_start(reader, token)));
}

static int classify_name(const struct mmpde_reader *reader, const char *name) {
    enum mmpde_word word = reader->statement.word;
    int before = reader->previous.kind;
    int after = peek(reader, 0)->kind;
    for (int i = 0; (ends_operand(before) || before == TOKEN_TIME) && i < MMPDE_COUNT(infixes);
         i++) {
        if ((infixes[i].statement == word || infixes[i].statement == MMPDE_WORD_UNKNOWN) &&
            strcmp(name, infixes[i].name) == 0) {
            return infixes[i].token;
        }
    }
    if (before == TOKEN_SIDE && after == '\n' && strcmp(name, "free") == 0) {
        return TOKEN_FREE;
    }
    bool declares = word == MMPDE_WORD_FIELD || word == MMPDE_WORD_SCALAR;
    return declares && after == TOKEN_NAME && strcmp(name, "complex") == 0 ? TOKEN_COMPLEX
                                                                           : TOKEN_NAME;
}

/* Two operands side by side. After a number or a bracket, the '*' is supplied. */
static int missing_operator(struct mmpde_reader *reader, const struct mmpde_token *token) {
    struct mmpde_arena *arena = reader->arena;
    const char *left = quote(reader, &reader->previous);
    const char *right = quote(reader, token);
    enum mmpde_word word = reader->statement.word;
    bool lists = word == MMPDE_WORD_FIELD || word == MMPDE_WORD_SCALAR;
    if (lists || (peek(reader, 0)->kind == '=' && word == MMPDE_WORD_PARAM)) {
        mend(reader, token->span, mmpde_format(arena, "a comma is missing before '%s'", right));
        reader->cursor--;
        return ',';
    }
    if (reader->previous.kind == TOKEN_NAME) {
        return complain(reader, token->span,
                        mmpde_format(arena,
                                     "an operator is missing; write '%s*%s' for a product, or "
                                     "'%s(%s)' for a function",
                                     left, right, left, right));
    }
    mend(reader, token->span,
         reader->previous.kind == TOKEN_NUMBER && token->kind == TOKEN_NAME
             ? mmpde_format(arena, "an operator is missing; did you mean '%s*%s'?", left, right)
             : mmpde_format(arena, "an operator is missing; did you mean '*' before '%s'?", right));
    reader->cursor--;
    return '*';
}

static int track_bracket(struct mmpde_reader *reader, const struct mmpde_token *token) {
    if (token->kind == '(' || token->kind == '[') {
        if (reader->depth == MMPDE_MAX_NESTING) {
            return complain(reader, token->span,
                            mmpde_format(reader->arena, "brackets are nested more than %d deep",
                                         MMPDE_MAX_NESTING));
        }
        reader->brackets[reader->depth++] = *token;
    } else if (reader->depth == 0) {
        return complain(reader, token->span,
                        mmpde_format(reader->arena, "this '%c' closes no bracket", token->kind));
    } else {
        reader->depth--;
    }
    return token->kind;
}

static int classify(struct mmpde_reader *reader, const struct mmpde_token *token) {
    int before = reader->previous.kind;
    int kind = token->kind == TOKEN_NAME ? classify_name(reader, token->text) : token->kind;
    enum mmpde_word word = reader->statement.word;
    bool starts_operand =
        kind == TOKEN_NAME || kind == TOKEN_NUMBER || (kind == '(' && before != TOKEN_NAME);
    if (starts_operand && ends_operand(before) &&
        !(word == MMPDE_WORD_DOMAIN && reader->depth == 0 && kind == TOKEN_NAME)) {
        return missing_operator(reader, token);
    }
    if (kind == TOKEN_RELATION && strcmp(token->text, "==") == 0 && reader->depth == 0 &&
        word != MMPDE_WORD_STOP) {
        mend(reader, token->span, "an equation takes one '=', not '=='");
        return '=';
    }
    if (kind == TOKEN_SUFFIX && peek(reader, 0)->text[0] == '{') {
        return stranger(reader, peek(reader, 0));
    }
    if (kind == TOKEN_STRANGER) {
        return stranger(reader, token);
    }
    return kind == '(' || kind == '[' || kind == ')' || kind == ']' ? track_bracket(reader, token)
                                                                    : kind;
}

static enum mmpde_joint relation_of(const char *text) {
    switch (text[0]) {
    case '<':
        return text[1] ? MMPDE_JOINT_AT_MOST : MMPDE_JOINT_LESS;
    case '>':
        return text[1] ? MMPDE_JOINT_AT_LEAST : MMPDE_JOINT_GREATER;
    default:
        return text[0] == '=' ? MMPDE_JOINT_EQUAL : MMPDE_JOINT_UNEQUAL;
    }
}

static struct mmpde_tree *number_of(struct mmpde_arena *arena, const struct mmpde_token *token) {
    struct mmpde_tree *tree = mmpde_tree_leaf(arena, MMPDE_TREE_NUMBER, token->span, token->text);
    char *digits = mmpde_copy(arena, token->text, (int)strlen(token->text));
    char *fortran = strpbrk(digits, "dD");
    if (fortran) {
        *fortran = 'e';
    }
    tree->number = strtod(digits, NULL);
    return tree;
}

int mmpde_yylex(union MMPDE_YYSTYPE *value, struct mmpde_source_span *span,
                struct mmpde_reader *reader) {
    reader->previous = reader->current;
    bool at_start = reader->previous.kind == '\n';
    while (at_start && reader->cursor < reader->tokens.count && peek(reader, 0)->kind == '\n') {
        reader->cursor++;
    }
    if (reader->cursor >= reader->tokens.count || mmpde_diagnostics_full(reader->report)) {
        return TOKEN_YYEOF;
    }
    if (!at_start && peek(reader, 0)->kind == '\n') {
        join_lines(reader);
    }
    struct mmpde_token token = *peek(reader, 0);
    reader->cursor++;
    token.kind = at_start ? start_statement(reader, &token) : classify(reader, &token);
    reader->current = token;
    *span = token.span;
    if (token.kind == TOKEN_NUMBER) {
        value->tree = number_of(reader->arena, &token);
    } else if (token.kind == TOKEN_NAME || token.kind == TOKEN_STRING) {
        value->tree = mmpde_tree_leaf(
            reader->arena, token.kind == TOKEN_NAME ? MMPDE_TREE_NAME : MMPDE_TREE_STRING,
            token.span, token.text);
    } else if (token.kind == TOKEN_RELATION) {
        value->joint = relation_of(token.text);
    } else {
        value->text = token.text;
    }
    return token.kind;
}

void mmpde_yyerror(const struct mmpde_source_span *span, struct mmpde_reader *reader,
                   const char *message) {
    struct mmpde_arena *arena = reader->arena;
    const struct mmpde_token *token = &reader->current;
    if (strcmp(message, "memory exhausted") == 0) {
        reader->report->focus = *span;
        mmpde_arena_escape(arena, MMPDE_ESCAPE_DEPTH);
    }
    if (reader->complained || reader->statement.word == MMPDE_WORD_UNKNOWN) {
        reader->abandoned = true;
        return;
    }
    const char *example = words[reader->statement.word].example;
    const char *before = quote(reader, &reader->previous);
    if (reader->depth > 0 && (token->kind == '\n' || token->kind == '=')) {
        const struct mmpde_token *bracket = &reader->brackets[reader->depth - 1];
        complain(reader, bracket->span,
                 mmpde_format(arena, "this '%c' is %s", bracket->kind,
                              token->kind == '=' ? "still open at the '='; to compare, write '=='"
                                                 : "never closed"));
    } else if (is_operator(reader->previous.kind)) {
        complain(reader, reader->previous.span,
                 mmpde_format(arena, "something is missing after '%s'", before));
    } else if (token->kind == '\n') {
        complain(reader, (struct mmpde_source_span){reader->previous.span.end, span->end},
                 mmpde_format(arena, "the statement ends too soon; it reads like '%s'", example));
    } else {
        complain(reader, *span,
                 mmpde_format(arena, "'%s' cannot stand here; the statement reads like '%s'",
                              quote(reader, token), example));
    }
}

/* The names that a broken statement may have declared: those that start it or follow a comma. */
static struct mmpde_tree *salvage_names(const struct mmpde_reader *reader) {
    struct mmpde_source_span none = {0};
    struct mmpde_tree *names = mmpde_tree_leaf(reader->arena, MMPDE_TREE_LIST, none, NULL);
    int first = reader->first_token + (reader->statement.word != MMPDE_WORD_UNKNOWN);
    bool all = reader->statement.word == MMPDE_WORD_FIELD;
    for (int i = first; i < reader->cursor; i++) {
        const struct mmpde_token *token = &reader->tokens.items[i];
        if (token->kind == TOKEN_NAME && (all || i == first || token[-1].kind == ',')) {
            mmpde_tree_join(
                reader->arena, MMPDE_TREE_LIST, names, MMPDE_JOINT_PLAIN,
                mmpde_tree_leaf(reader->arena, MMPDE_TREE_NAME, token->span, token->text));
        }
    }
    return names;
}

void mmpde_reader_finish(struct mmpde_reader *reader, struct mmpde_source_span span, bool broken) {
    reader->statement.span = span;
    reader->statement.broken = broken;
    if (broken) {
        reader->statement.span = reader->tokens.items[reader->first_token].span;
        reader->statement.items = salvage_names(reader);
    }
    MMPDE_APPEND(reader->arena, reader->statements, reader->statement);
}

struct mmpde_statements mmpde_parse(struct mmpde_diagnostics *report) {
    struct mmpde_scan scan = {.arena = report->arena,
                              .plain = mmpde_source_plain(report->arena, &report->source)};
    mmpde_scan(&scan);
    struct mmpde_reader reader = {
        .arena = report->arena, .report = report, .tokens = scan.tokens, .current.kind = '\n'};
    mmpde_yyparse(&reader);
    return reader.statements;
}
