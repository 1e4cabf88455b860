/* Everything is appended through mmpde_bytes_put, so one check of `failed` covers a whole text. */
#include "output/text.h"

#include "output/number.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void mmpde_text_put(struct mmpde_bytes *text, const char *string) {
    mmpde_bytes_put(text, string, strlen(string));
}

void mmpde_text_format(struct mmpde_bytes *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *piece = length < 0 ? NULL : malloc((size_t)length + 1);
    if (!piece) {
        text->failed = true;
        return;
    }
    va_start(arguments, format);
    vsnprintf(piece, (size_t)length + 1, format, arguments);
    va_end(arguments);
    mmpde_text_put(text, piece);
    free(piece);
}

void mmpde_text_number(struct mmpde_bytes *text, double value) {
    mmpde_text_put(text, mmpde_number_text(value).text);
}

/* A column's last value and its text: most columns of the profiles repeat from row to row. */
struct cell {
    uint64_t bits;
    int length;
    char text[MMPDE_NUMBER_LENGTH];
};

static size_t format_row(char *line, const double *values, int columns, struct cell *cells,
                         struct mmpde_powers *powers) {
    char *end = line;
    for (int j = 0; j < columns; j++) {
        struct cell *cell = &cells[j];
        uint64_t bits = 0;
        memcpy(&bits, &values[j], sizeof bits);
        if (!cell->length || cell->bits != bits) {
            cell->bits = bits;
            cell->length = mmpde_number_format(cell->text, values[j], powers);
        }
        memcpy(end, cell->text, MMPDE_NUMBER_LENGTH);
        end += cell->length;
        *end++ = j + 1 < columns ? ',' : '\n';
    }
    return (size_t)(end - line);
}

void mmpde_text_sheet(struct mmpde_bytes *text, const struct mmpde_sheet *sheet) {
    size_t columns = (size_t)sheet->columns;
    for (size_t j = 0; j < columns; j++) {
        mmpde_text_put(text, sheet->names[j]);
        mmpde_text_put(text, j + 1 < columns ? "," : "\n");
    }
    struct mmpde_powers powers = {0};
    struct cell *cells = calloc(columns + 1, sizeof *cells);
    char *line = calloc(columns + 1, MMPDE_NUMBER_LENGTH);
    text->failed |= !cells || !line;
    for (int i = 0; cells && line && i < sheet->rows; i++) {
        const double *values = sheet->values + (size_t)i * columns;
        mmpde_bytes_put(text, line, format_row(line, values, sheet->columns, cells, &powers));
    }
    free(cells);
    free(line);
}

const char *mmpde_text_string(struct mmpde_bytes *text) {
    mmpde_bytes_put(text, "", 1);
    if (text->failed) {
        return "";
    }
    text->size--;
    return (const char *)text->data;
}
