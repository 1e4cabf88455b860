/* What the scanner, the parser and the layer between them (reader.c) share. */
#ifndef MMPDE_SYNTAX_READER_H
#define MMPDE_SYNTAX_READER_H

#include "syntax/tree.h"

struct mmpde_token {
    int kind;
    struct mmpde_source_span span;
    const char *text;
};

struct mmpde_reader {
    struct mmpde_arena *arena;
    struct mmpde_diagnostics *report;
    struct mmpde_tokens {
        MMPDE_LIST(struct mmpde_token);
    } tokens; /* as scanned, ending with a line end */
    int cursor;
    struct mmpde_token previous, current; /* as the parser saw them */
    struct mmpde_token brackets[MMPDE_MAX_NESTING];
    int depth;
    int first_token; /* of this statement */
    bool complained; /* about this statement */
    bool abandoned;  /* the parser is skipping the rest of it */
    struct mmpde_statement statement;
    struct mmpde_statements statements;
};

/* The scanner's state. */
struct mmpde_scan {
    struct mmpde_arena *arena;
    struct mmpde_plain plain;
    int offset;
    struct mmpde_tokens tokens;
};

void mmpde_scan(struct mmpde_scan *scan);

union MMPDE_YYSTYPE;
int mmpde_yylex(union MMPDE_YYSTYPE *value, struct mmpde_source_span *span,
                struct mmpde_reader *reader);
void mmpde_yyerror(const struct mmpde_source_span *span, struct mmpde_reader *reader,
                   const char *message);
/* Adds the statement that has just been read. */
void mmpde_reader_finish(struct mmpde_reader *reader, struct mmpde_source_span span, bool broken);

#endif
