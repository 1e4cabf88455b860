/* The separator is the one under which most lines are two numbers. Lines before the first such line
 * are a title or a header, unless they too start with a number; after it, every line that is not
 * blank or a comment must be a row. A comma inside a cell is a decimal comma, unless every one of
 * them could as well be grouping thousands. */
#include "syntax/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_CELL = 64, VOTING_LINES = 200 };

struct row {
    int cells,
        numbers; /* the cells that are not empty, and how many of the leading ones are numbers */
    double values[2];
    bool has_point, has_comma;
    bool groups_thousands; /* a cell such as 1,234 */
};

struct rows {
    struct mmpde_arena *arena;
    struct mmpde_strings lines;
    const char *separators;
    struct mmpde_columns table;
};

static bool could_group_thousands(const char *cell, const char *comma) {
    cell += *cell == '-' || *cell == '+';
    return *cell != '0' && comma > cell && comma - cell <= 3 &&
           strspn(comma + 1, "0123456789") == 3 && !comma[4];
}

static bool read_number(const char *start, size_t length, struct row *row, double *value) {
    char cell[MAX_CELL + 1] = {0};
    if (length > MAX_CELL || strspn(start, "0123456789+-.,eEdD") < length) {
        return false;
    }
    memcpy(cell, start, length);
    char *comma = strchr(cell, ',');
    char *fortran = strpbrk(cell, "dD");
    row->has_point |= strchr(cell, '.') != NULL;
    if (comma) {
        bool groups = could_group_thousands(cell, comma);
        row->groups_thousands |= groups;
        row->has_comma |= !groups;
        *comma = '.';
    }
    if (fortran) {
        *fortran = 'e';
    }
    char *end = NULL;
    *value = strtod(cell, &end);
    return !*end && isfinite(*value);
}

static struct row read_row(const char *line, const char *separators) {
    static const char padding[] = " \t\"'";
    struct row row = {0};
    while (*line) {
        const char *start = line + strspn(line, separators[0] == '\t' ? " " : " \t");
        const char *quote = *start == '"' ? strchr(start + 1, '"') : NULL;
        const char *end = (quote ? quote : start) + strcspn(quote ? quote : start, separators);
        line = end + (*end != '\0');
        while (start < end && strchr(padding, *start)) {
            start++;
        }
        while (start < end && strchr(padding, end[-1])) {
            end--;
        }
        double value = 0;
        if (start < end && row.cells++ == row.numbers &&
            read_number(start, (size_t)(end - start), &row, &value)) {
            row.values[row.numbers++ % 2] = value;
        }
    }
    return row;
}

/* Pasted minus signs and spaces become plain, and comments go. */
static struct mmpde_strings split_lines(struct mmpde_arena *arena,
                                        const struct mmpde_source_text *source) {
    struct mmpde_strings lines = {0};
    char *plain = MMPDE_NEW(arena, char, source->size + 1);
    char *start = plain;
    for (int offset = 0; offset <= source->size;) {
        unsigned character = mmpde_utf8_next(source->text, &offset);
        if (character == 0x2212 || character == 0x2013) {
            character = '-';
        } else if (character == 0xA0 || character == 0x2009 || character == 0x202F) {
            character = ' ';
        }
        *plain++ =
            (char)(character < 0x7F && (character >= ' ' || character == '\t') ? character : '?');
        if (character == '\n' || character == 0) {
            plain[-1] = '\0';
            bool is_comment = start[strspn(start, " \t")] == '%';
            start[is_comment ? 0 : strcspn(start, "#")] = '\0';
            MMPDE_APPEND(arena, lines, start);
            start = plain;
        }
    }
    return lines;
}

static const char *choose_separators(const struct mmpde_strings *lines) {
    static const char *const candidates[] = {";", "\t", ",", "|", " \t"};
    int votes[MMPDE_COUNT(candidates)] = {0};
    int best = 0;
    for (int k = 0; k < MMPDE_COUNT(candidates); k++) {
        for (int i = 0; i < lines->count; i += 1 + lines->count / VOTING_LINES) {
            struct row row = read_row(lines->items[i], candidates[k]);
            votes[k] += (row.numbers >= 2) + (row.numbers == 2 && row.cells == 2);
        }
        best = votes[k] > votes[best] ? k : best;
    }
    return candidates[best];
}

static bool fail(struct rows *rows, int line, const char *mistake) {
    rows->table.mistake = mistake;
    rows->table.line = line;
    return false;
}

/* Fills the table in the file's order, and `lines` with the line of each row. */
static bool read_rows(struct rows *rows, double *x, double *y, int *lines) {
    struct mmpde_columns *table = &rows->table;
    int with_point = 0;
    int with_comma = 0;
    int with_group = 0;
    for (int i = 0; i < rows->lines.count; i++) {
        struct row row = read_row(rows->lines.items[i], rows->separators);
        bool is_title =
            table->count == 0 && (row.numbers == 0 || (row.numbers == 1 && row.cells != 2));
        if (row.cells == 0 || is_title) {
            continue;
        }
        if (row.cells != 2 || row.numbers != 2) {
            return fail(rows, i + 1,
                        mmpde_format(rows->arena, "a row is two numbers, but this is '%.60s'",
                                     rows->lines.items[i]));
        }
        with_point = row.has_point ? i + 1 : with_point;
        with_comma = row.has_comma ? i + 1 : with_comma;
        with_group = row.groups_thousands ? i + 1 : with_group;
        x[table->count] = row.values[0];
        y[table->count] = row.values[1];
        lines[table->count++] = i + 1;
    }
    if (with_point && (with_comma || with_group)) {
        return fail(
            rows, with_comma ? with_comma : with_group,
            "some numbers have a point and others a comma; use one decimal mark, and do not "
            "group thousands");
    }
    if (with_group && !with_comma) {
        return fail(
            rows, with_group,
            "the comma could be a decimal mark or group thousands; write a decimal point, or "
            "no mark");
    }
    return table->count >= 2 || fail(rows, 0, "a table needs at least two rows of two numbers");
}

/* Whether the line is two names, and only the second is `name`. */
static bool ends_with_name(const char *line, const char *name) {
    static const char between[] = " \t,;|\"'";
    const char *first = line + strspn(line, between);
    const char *second = first + strcspn(first, between);
    second += strspn(second, between);
    size_t length = strlen(name);
    return strncasecmp(second, name, length) == 0 && strncasecmp(first, name, length) != 0 &&
           !second[length + strspn(second + length, between)];
}

static void reverse(double *values, int count) {
    for (int i = 0; i < count / 2; i++) {
        double kept = values[i];
        values[i] = values[count - 1 - i];
        values[count - 1 - i] = kept;
    }
}

struct mmpde_columns mmpde_parse_table(struct mmpde_arena *arena, const char *bytes, int size,
                                       const char *argument) {
    struct mmpde_source_text source = mmpde_source_decode(arena, "", bytes, size);
    if (source.binary) {
        return (struct mmpde_columns){.mistake = "this is not a text file; save the table as CSV"};
    }
    struct rows rows = {.arena = arena, .lines = split_lines(arena, &source)};
    rows.separators = choose_separators(&rows.lines);
    double *x = MMPDE_NEW(arena, double, rows.lines.count);
    double *y = MMPDE_NEW(arena, double, rows.lines.count);
    int *lines = MMPDE_NEW(arena, int, rows.lines.count);
    bool ok = read_rows(&rows, x, y, lines);
    if (ok && lines[0] > 1 && ends_with_name(rows.lines.items[lines[0] - 2], argument)) {
        double *first = x;
        x = y;
        y = first;
    }
    bool falls = ok && x[rows.table.count - 1] < x[0];
    for (int i = 1; ok && i < rows.table.count; i++) {
        if (!(falls ? x[i] < x[i - 1] : x[i] > x[i - 1])) {
            ok = fail(&rows, lines[i],
                      mmpde_format(arena,
                                   "the first column must rise or fall strictly, but %g follows %g",
                                   x[i], x[i - 1]));
        }
    }
    reverse(x, falls ? rows.table.count : 0);
    reverse(y, falls ? rows.table.count : 0);
    rows.table.x = x;
    rows.table.y = y;
    return rows.table;
}
