/* Reads back the CSV files that a run writes: a header, then rows of numbers. A last line without
 * its end, as in a copy that was cut short, is left out. */
#include "report/saved.h"

#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static size_t count_of(char wanted, const char *text, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += text[i] == wanted;
    }
    return count;
}

static bool read_header(const char *text, struct mmpde_sheet *sheet, struct mmpde_pool *pool) {
    const size_t length = strcspn(text, "\r\n");
    sheet->columns = (int)count_of(',', text, length) + 1;
    char *copy = mmpde_pool_take(pool, 1, length + 1);
    const char **names = mmpde_pool_take(pool, sheet->columns, sizeof *names);
    if (pool->failed) {
        return false;
    }
    memcpy(copy, text, length);
    for (int i = 0; i < sheet->columns; i++) {
        names[i] = copy;
        copy += strcspn(copy, ",");
        *copy++ = '\0';
    }
    sheet->names = names;
    return true;
}

static bool read_row(const char *line, double *values, int columns) {
    for (int i = 0; i < columns; i++) {
        char *end = NULL;
        values[i] = strtod(line, &end);
        const bool separated = i + 1 < columns ? *end == ',' : *end == '\n' || *end == '\r';
        if (end == line || *line == '\n' || !separated) {
            return false;
        }
        line = end + 1;
    }
    return true;
}

static bool refuse(const struct mmpde_folder *folder, const char *name, int line) {
    return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                      "line %d of '%s/%s' is not as a run writes it; solve the problem again", line,
                      folder->path, name);
}

static bool parse(struct mmpde_saved_run *run, const char *name, const char *text,
                  int least_columns, struct mmpde_sheet *sheet) {
    const size_t length = strlen(text), lines = count_of('\n', text, length);
    if (length > INT_MAX / 2 || !read_header(text, sheet, &run->pool)) {
        return mmpde_fail_memory(run->folder->notes);
    }
    if (sheet->columns < least_columns) {
        return refuse(run->folder, name, 1);
    }
    /* A row is filled only as far as it is sound, and each number takes two bytes or more. */
    sheet->values = mmpde_pool_doubles(&run->pool, (int)(length / 2) + sheet->columns);
    if (!sheet->values) {
        return mmpde_fail_memory(run->folder->notes);
    }
    for (; (size_t)sheet->rows + 1 < lines; sheet->rows++) {
        text += strcspn(text, "\n") + 1;
        if (!read_row(text, sheet->values + sheet->rows * sheet->columns, sheet->columns)) {
            return refuse(run->folder, name, sheet->rows + 2);
        }
    }
    return true;
}

bool mmpde_saved_sheet(struct mmpde_saved_run *run, const char *name, int least_columns,
                       struct mmpde_sheet *sheet) {
    const struct mmpde_folder *folder = run->folder;
    struct mmpde_bytes content = {0};
    bool ok = true;
    if (mmpde_file_read(folder->descriptor, name, &content)) {
        ok = parse(run, name, mmpde_text_string(&content), least_columns, sheet);
    } else if (errno != ENOENT) {
        ok = mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "cannot read '%s/%s': %s", folder->path,
                        name, strerror(errno));
    }
    mmpde_bytes_release(&content);
    return ok;
}
