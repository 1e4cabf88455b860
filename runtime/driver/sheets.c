/* The layout of the record's two sheets: their columns' names, and the rows of a profile. */
#include "driver/recorder.h"

#include "solution/line.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { X_COLUMN = 5 }; /* of the profiles */
/* A cell gives so many rows, but a half, a quarter or an eighth of them in a mesh of more cells
 * than these, except near the peak. */
enum { CELL_ROWS = 8, SOME_CELLS = 16, MANY_CELLS = 100, VERY_MANY_CELLS = 2000, NEAR_CELLS = 2 };

/* A name that is taken, such as that of a scalar s, gets an underscore at its end. */
static void add_name(struct mmpde_sheet *sheet, const char *stem, const char *suffix,
                     struct mmpde_pool *pool) {
    size_t length = strlen(stem) + strlen(suffix);
    char *name = mmpde_pool_take(pool, 1, length + (size_t)sheet->columns + 1);
    if (pool->failed) {
        return;
    }
    snprintf(name, length + 1, "%s%s", stem, suffix);
    for (int i = 0; i < sheet->columns; i++) {
        if (strcmp(sheet->names[i], name) == 0) {
            name[length++] = '_';
            i = -1;
        }
    }
    sheet->names[sheet->columns++] = name;
}

bool mmpde_record_name_columns(struct mmpde_record *record, const struct mmpde_model *model,
                               struct mmpde_pool *pool) {
    static const char *const of_history[] = {
        "s", "t", "dt", "time_left", "cells", "min_width", "left", "right", "peak_x", "peak_width"};
    const bool meshed = model->geometry != MMPDE_GEOMETRY_NONE;
    const char *const x = meshed ? model->coordinates[0] : "x";
    const char *const of_profiles[] = {"snapshot", "s", "t", "time_left", "xi", x, "distance"};
    struct mmpde_sheet *history = &record->history, *profiles = &record->profiles;
    const int own = 2 * model->field_count + model->scalar_count + model->tracks.output_count;
    history->names = mmpde_pool_take(pool, MMPDE_HISTORY_FIELDS + own, sizeof(char *));
    profiles->names = mmpde_pool_take(pool, MMPDE_HISTORY_FIELDS + own, sizeof(char *));
    for (int i = 0; i < (meshed ? MMPDE_HISTORY_FIELDS : MMPDE_HISTORY_CELLS); i++) {
        add_name(history, of_history[i], "", pool);
    }
    for (size_t i = 0; i < sizeof of_profiles / sizeof *of_profiles; i++) {
        add_name(profiles, of_profiles[i], "", pool);
    }
    for (int f = 0; f < model->field_count; f++) {
        const char *name = model->fields[f].name;
        if (!mmpde_unknown_is_reported(&model->fields[f])) {
            continue;
        }
        add_name(history, name, "_max", pool);
        add_name(history, name, "_min", pool);
        if (mmpde_field_is_complex(model, f)) {
            add_name(profiles, name, "_re", pool);
            add_name(profiles, name, "_im", pool);
        }
        add_name(profiles, name, "", pool);
    }
    for (int i = 0; i < model->scalar_count; i++) {
        if (!model->scalars[i].hidden) {
            add_name(history, model->scalars[i].name, "", pool);
        }
    }
    for (int i = 0; i < model->tracks.output_count; i++) {
        add_name(history, model->track_names[i], "", pool);
    }
    return !pool->failed;
}

/* Writes a row from its xi on. `edge` is the distance of the cell's left edge from the peak. */
static void put_point(const struct mmpde_measures *measures, struct mmpde_place place, double edge,
                      double *next) {
    const struct mmpde_model *model = measures->model;
    const struct mmpde_line *line = measures->solution->line;
    const double share = (place.z + 1) / 2;
    *next++ = (place.cell + share) / line->cells;
    *next++ = mmpde_line_x(measures, place);
    *next++ = edge + share * line->widths[place.cell];
    for (int f = 0; f < model->field_count; f++) {
        struct mmpde_input input = {MMPDE_INPUT_FIELD, f, 0, 0, 0};
        if (!mmpde_unknown_is_reported(&model->fields[f])) {
            continue;
        }
        *next++ = mmpde_line_input_at(measures, &input, place);
        if (mmpde_field_is_complex(model, f)) {
            input.index++;
            next[0] = mmpde_line_input_at(measures, &input, place);
            next[1] = hypot(next[-1], next[0]);
            next += 2;
        }
    }
}

/* Sums the widths outwards from the peak; on a ring, half the period each way. */
static void measure_edges(const struct mmpde_measures *measures, struct mmpde_place peak,
                          double *edges) {
    const struct mmpde_line *line = measures->solution->line;
    const int cells = line->cells;
    const bool ring = measures->period > 0;
    edges[peak.cell] = -(peak.z + 1) * line->widths[peak.cell] / 2;
    int done = 1;
    for (int j = peak.cell; done < cells && (ring || j < cells - 1); j++, done++) {
        const double edge = edges[j % cells] + line->widths[j % cells];
        if (ring && edge > measures->period / 2) {
            break;
        }
        edges[(j + 1) % cells] = edge;
    }
    for (int j = peak.cell + cells - 1; done < cells; j--, done++) {
        edges[j % cells] = edges[(j + 1) % cells] - line->widths[j % cells];
    }
}

/* Turns the rows of a ring so that x ascends. There must be room for as many again after them. */
static void start_at_seam(double *rows, int columns, int count, double period) {
    const size_t size = (size_t)columns * sizeof *rows;
    for (int row = 1; row < count; row++) {
        if (rows[row * columns + X_COLUMN] < rows[(row - 1) * columns + X_COLUMN] - period / 2) {
            memcpy(&rows[count * columns], rows, (size_t)row * size);
            memmove(rows, &rows[row * columns], (size_t)count * size);
            return;
        }
    }
}

static int parts_of(const struct mmpde_line *line, bool ring, int apart) {
    const int cells = line->cells;
    if (line->known != MMPDE_KNOWN_EVERYWHERE) {
        return 1;
    }
    if (apart <= NEAR_CELLS || (ring && cells - apart <= NEAR_CELLS)) {
        return CELL_ROWS;
    }
    return CELL_ROWS >> ((cells > SOME_CELLS) + (cells > MANY_CELLS) + (cells > VERY_MANY_CELLS));
}

bool mmpde_record_add_profile(struct mmpde_record *record, struct mmpde_buffer *room,
                              struct mmpde_measures *measures, struct mmpde_place peak,
                              struct mmpde_snapshot *snapshot) {
    const struct mmpde_line *line = measures->solution->line;
    struct mmpde_sheet *sheet = &record->profiles;
    const bool centred = line->known == MMPDE_KNOWN_AT_CENTRES, ring = measures->period > 0;
    const size_t most_rows = (size_t)sheet->rows + 2 * (size_t)line->cells * CELL_ROWS;
    double *edges = mmpde_buffer_reserve(&measures->work, (size_t)line->cells);
    sheet->values = mmpde_buffer_reserve(room, most_rows * (size_t)sheet->columns);
    if (!edges || !sheet->values) {
        return false;
    }
    measure_edges(measures, peak, edges);
    double *rows = sheet->values + (ptrdiff_t)sheet->rows * sheet->columns;
    const double head[] = {record->snapshot_count, snapshot->s, snapshot->t, snapshot->time_left};
    for (int j = 0; j < line->cells; j++) {
        const int parts = parts_of(line, ring, abs(j - peak.cell));
        const bool closes = j == line->cells - 1 && !centred && !ring;
        for (int i = 0; i < parts + closes; i++) {
            const struct mmpde_place place = {j, centred ? 0 : 2.0 * i / parts - 1};
            double *row = rows + (ptrdiff_t)snapshot->rows++ * sheet->columns;
            memcpy(row, head, sizeof head);
            put_point(measures, place, edges[j], row + sizeof head / sizeof *head);
        }
    }
    if (ring) {
        start_at_seam(rows, sheet->columns, snapshot->rows, measures->period);
    }
    sheet->rows += snapshot->rows;
    return true;
}
