/* The scanner. It reads the plain text of syntax/plain.c and lists its tokens. Which words are
 * special, and which line ends count, depends on context and is left to syntax/reader.c. */
%option reentrant prefix="mmpde_scanner_" extra-type="struct mmpde_scan *"
%option 8bit never-interactive nodefault noinput nounput noyywrap noyyalloc noyyrealloc noyyfree

%{
#include "syntax/reader.h"

#include "parser.h"

/* Lists the match, without `trim` bytes at each end of its text. */
static void emit(struct mmpde_scan *scan, int kind, const char *text, int size, int trim) {
    const struct mmpde_source_span *origins = scan->plain.origins.items + scan->offset;
    struct mmpde_token token = {kind,
                                {origins[-size].start, origins[-1].end},
                                mmpde_copy(scan->arena, text + trim, size - 2 * trim)};
    MMPDE_APPEND(scan->arena, scan->tokens, token);
}

#define YY_USER_ACTION yyextra->offset += yyleng;
#define EMIT(kind) emit(yyextra, kind, yytext, yyleng, 0)
%}

tail      [\x80-\xBF]
/* ASCII, accented Latin, Greek and Cyrillic. */
letter    [A-Za-z]|[\xC3-\xC8\xCE-\xD1]{tail}
word      {letter}({letter}|[0-9]|_+({letter}|[0-9]))*
mantissa  [0-9]+\.?[0-9]*|\.[0-9]+

%%

[ \t\f\v]+                       ;
({mantissa})([eEdD][-+]?[0-9]+)? EMIT(TOKEN_NUMBER);
{word}                           EMIT(TOKEN_NAME);
_({word})?                       EMIT(TOKEN_SUFFIX);
\"[^"\n]*\"                      emit(yyextra, TOKEN_STRING, yytext, yyleng, 1);
"<"|">"|"<="|">="|"=="|"!="      EMIT(TOKEN_RELATION);
"**"                             EMIT('^');
[-+*/^=~,()\[\]\n]               EMIT(yytext[0]);
[\xC0-\xFF]{tail}+|.             EMIT(TOKEN_STRANGER);

%%

/* The scanner's memory is the arena's, so that an escape leaks none. It never regrows its buffer,
 * which holds the whole text. */
void *yyalloc(yy_size_t size, yyscan_t scanner) {
    return mmpde_arena_take(yyget_extra(scanner)->arena, 1, size);
}

void *yyrealloc(void *old, yy_size_t size, yyscan_t scanner) {
    (void)old;
    (void)size;
    mmpde_arena_escape(yyget_extra(scanner)->arena, MMPDE_ESCAPE_MEMORY);
}

void yyfree(void *memory, yyscan_t scanner) {
    (void)memory;
    (void)scanner;
}

void mmpde_scan(struct mmpde_scan *scan) {
    yyscan_t scanner = NULL;
    yylex_init_extra(scan, &scanner);
    yy_scan_bytes(scan->plain.text.data, scan->plain.text.size, scanner);
    yylex(scanner);
}
