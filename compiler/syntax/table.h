/* A file of two columns of numbers, as people and spreadsheets save one. */
#ifndef MMPDE_SYNTAX_TABLE_H
#define MMPDE_SYNTAX_TABLE_H

#include "syntax/source.h"

struct mmpde_columns {
    int count;           /* at least 2 */
    const double *x, *y; /* x increases strictly */
    const char *mistake; /* NULL, or why there is no table */
    int line;            /* of the mistake, or 0 */
};

/* The columns are exchanged where the header names the second as `argument`. Numbers are read in
 * the current locale, which must be "C". */
struct mmpde_columns mmpde_parse_table(struct mmpde_arena *arena, const char *bytes, int size,
                                       const char *argument);

#endif
