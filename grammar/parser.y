/* The grammar. Statements of the same shape share a token, and syntax/reader.c remembers the word.
 * The actions only build the tree. After an error the parser goes on at the next statement. */
%require "3.6"
%expect 0
%define api.pure full
%define api.prefix {mmpde_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {struct mmpde_source_span}
%locations
%param {struct mmpde_reader *reader}

%code requires {
#include "syntax/reader.h"
}

%code {
/* The stack is never regrown, so that an escape leaks nothing. */
#define YYINITDEPTH (10 * MMPDE_MAX_NESTING)
#define YYMAXDEPTH YYINITDEPTH
#define YYLLOC_DEFAULT(span, parts, n)                                                             \
    ((span) = (struct mmpde_source_span){(n) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end,         \
                                  YYRHSLOC(parts, n).end})

#define STATEMENT (reader->statement)
#define NODE(kind, span, a, b) mmpde_tree_node(reader->arena, MMPDE_TREE_##kind, span, a, b)
#define JOIN(kind, a, joint, b) mmpde_tree_join(reader->arena, MMPDE_TREE_##kind, a, joint, b)
#define PLAIN MMPDE_JOINT_PLAIN
#define INVERSE MMPDE_JOINT_INVERSE
}

%union {
    struct mmpde_tree *tree;
    const char *text;
    enum mmpde_joint joint;
}

%token PAIRS NAMES FORMULA SIDE SCALING DOMAIN TIME
%token IN WITHIN RADIAL PERIODIC FROM TO COMPLEX FREE AND OR STRANGER
%token <tree> NUMBER NAME STRING
%token <text> SUFFIX
%token <joint> RELATION

%type <tree> pairs pair powers power_law names name arguments
%type <tree> condition conjunction comparison sum term signed power operand group

%%

file
    : %empty
    | file statement '\n'           { mmpde_reader_finish(reader, @2, false); }
    | file error '\n'               { mmpde_reader_finish(reader, @2, true); yyerrok; (void)yynerrs; }
    ;

statement
    : PAIRS pairs                   { STATEMENT.items = $2; }
    | NAMES names                   { STATEMENT.items = $2; }
    | FORMULA condition             { STATEMENT.items = $2; }
    | SIDE pairs                    { STATEMENT.items = $2; }
    | SIDE FREE
    | SCALING powers                { STATEMENT.items = $2; }
    | DOMAIN names IN interval shape { STATEMENT.items = $2; }
    | DOMAIN names WITHIN sum       { STATEMENT.items = $2; STATEMENT.to = $4; }
    | TIME FROM sum                 { STATEMENT.from = $3; }
    | TIME TO sum                   { STATEMENT.to = $3; }
    | TIME FROM sum TO sum          { STATEMENT.from = $3; STATEMENT.to = $5; }
    ;

interval : open sum ',' sum close   { STATEMENT.from = $2; STATEMENT.to = $4; } ;
open     : '[' | '(' ;
close    : ']' | ')' ;

shape
    : %empty
    | PERIODIC                      { STATEMENT.periodic = true; }
    | RADIAL sum                    { STATEMENT.dimension = $2; }
    ;

pairs
    : pair                          { $$ = NODE(LIST, @$, $1, NULL); }
    | pairs ',' pair                { $$ = JOIN(LIST, $1, PLAIN, $3); }
    ;

pair : sum '=' sum                  { $$ = NODE(PAIR, @$, $1, $3); } ;

powers
    : power_law                     { $$ = NODE(LIST, @$, $1, NULL); }
    | powers ',' power_law          { $$ = JOIN(LIST, $1, PLAIN, $3); }
    ;

power_law : sum '~' sum             { $$ = NODE(PAIR, @$, $1, $3); } ;

names
    : name                          { $$ = NODE(LIST, @$, $1, NULL); }
    | names ',' name                { $$ = JOIN(LIST, $1, PLAIN, $3); }
    ;

name
    : NAME
    | COMPLEX NAME                  { $$ = $2; $$->is_complex = true; }
    ;

condition
    : conjunction
    | condition OR conjunction      { $$ = JOIN(OR, $1, PLAIN, $3); }
    ;

conjunction
    : comparison
    | conjunction AND comparison    { $$ = JOIN(AND, $1, PLAIN, $3); }
    ;

comparison
    : sum
    | comparison RELATION sum       { $$ = JOIN(COMPARISON, $1, $2, $3); }
    ;

sum
    : term
    | sum '+' term                  { $$ = JOIN(SUM, $1, PLAIN, $3); }
    | sum '-' term                  { $$ = JOIN(SUM, $1, INVERSE, $3); }
    ;

term
    : signed
    | term '*' signed               { $$ = JOIN(PRODUCT, $1, PLAIN, $3); }
    | term '/' signed               { $$ = JOIN(PRODUCT, $1, INVERSE, $3); }
    ;

signed
    : power
    | '+' signed                    { $$ = $2; }
    | '-' signed                    { $$ = NODE(NEGATION, @$, $2, NULL); }
    ;

power
    : operand
    | operand '^' signed            { $$ = NODE(POWER, @$, $1, $3); }
    ;

operand
    : NUMBER
    | NAME
    | STRING
    | group
    | group SUFFIX                  { $$ = NODE(DERIVATIVE, @$, $1, NULL); $$->text = $2 + 1; }
    ;

group
    : '(' condition ')'             { $$ = $2; $$->bracketed = true; $$->span = @$; }
    | '[' condition ']'             { $$ = $2; $$->bracketed = true; $$->span = @$; }
    | NAME '(' arguments ')'        { $$ = $3; $$->kind = MMPDE_TREE_CALL; $$->text = $1->text;
                                      $$->span = @$; }
    ;

arguments
    : condition                     { $$ = NODE(LIST, @$, $1, NULL); }
    | arguments ',' condition       { $$ = JOIN(LIST, $1, PLAIN, $3); }
    ;
