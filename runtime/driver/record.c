/* The layout of the record's two sheets: their columns' names, and the rows of a profile. */
#include "driver/recorder.h"

#include "solution/line.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct heading {
    struct mmpde_sheet *sheet;
    const char **names;
    struct mmpde_pool *pool;
};

static bool is_taken(const struct heading *heading, const char *name) {
    for (int i = 0; i < heading->sheet->columns; i++) {
        if (strcmp(heading->names[i], name) == 0) {
            return true;
        }
    }
    return false;
}

/* A name that is taken, such as that of a scalar s, gets an underscore at its end. */
static void add_name(const struct heading *heading, const char *stem, const char *suffix) {
    size_t length = strlen(stem) + strlen(suffix);
    char *name = mmpde_pool_take(heading->pool, 1, length + (size_t)heading->sheet->columns + 1);
    if (heading->pool->failed) {
        return;
    }
    snprintf(name, length + 1, "%s%s", stem, suffix);
    while (is_taken(heading, name)) {
        name[length++] = '_';
    }
    heading->names[heading->sheet->columns++] = name;
}

static struct heading begin_heading(struct mmpde_sheet *sheet, const struct mmpde_model *model,
                                    struct mmpde_pool *pool) {
    const int most = 10 + 2 * model->field_count + model->scalar_count + model->tracks.output_count;
    const struct heading heading = {sheet, mmpde_pool_take(pool, most, sizeof(char *)), pool};
    sheet->names = heading.names;
    return heading;
}

static void add_names(const struct heading *heading, const char *const *names) {
    for (; *names; names++) {
        add_name(heading, *names, "");
    }
}

bool mmpde_record_name_columns(struct mmpde_record *record, const struct mmpde_model *model,
                               struct mmpde_pool *pool) {
    const struct heading history = begin_heading(&record->history, model, pool);
    const struct heading profiles = begin_heading(&record->profiles, model, pool);
    const bool meshed = model->geometry != MMPDE_GEOMETRY_NONE;
    add_names(&history, (const char *[]){"s", "t", "dt", "time_left", NULL});
    if (meshed) {
        add_names(&history, (const char *[]){"cells", "min_width", "left", "right", "peak_x",
                                             "peak_width", NULL});
    }
    add_names(&profiles, (const char *[]){"snapshot", "s", "t", "time_left", "xi",
                                          meshed ? model->coordinates[0] : "x", "distance", NULL});
    for (int f = 0; f < model->field_count; f++) {
        const char *name = model->fields[f].name;
        if (!mmpde_unknown_is_reported(&model->fields[f])) {
            continue;
        }
        add_name(&history, name, "_max");
        add_name(&history, name, "_min");
        if (mmpde_field_is_complex(model, f)) {
            add_name(&profiles, name, "_re");
            add_name(&profiles, name, "_im");
        }
        add_name(&profiles, name, "");
    }
    for (int i = 0; i < model->scalar_count; i++) {
        if (!model->scalars[i].hidden) {
            add_name(&history, model->scalars[i].name, "");
        }
    }
    for (int i = 0; i < model->tracks.output_count; i++) {
        add_name(&history, model->track_names[i], "");
    }
    return !pool->failed;
}

/* Rows are built in the mesh's order, with the left edges of the cells measured from the peak. */
struct profile {
    const struct mmpde_measures *measures;
    const double *edges; /* [cells] */
    double *next;
    double head[4];
};

static void put_point(struct profile *profile, struct mmpde_place place) {
    const struct mmpde_measures *measures = profile->measures;
    const struct mmpde_model *model = measures->model;
    const struct mmpde_line *line = measures->solution->line;
    const double share = (place.z + 1) / 2;
    const double distance = profile->edges[place.cell] + share * line->widths[place.cell];
    memcpy(profile->next, profile->head, sizeof profile->head);
    double *next = profile->next + 4;
    *next++ = (place.cell + share) / line->cells;
    *next++ = mmpde_line_x(measures, place);
    *next++ = distance;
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
    profile->next = next;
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

static void reverse_rows(double *rows, int columns, int first, int end) {
    for (int a = first, b = end - 1; a < b; a++, b--) {
        for (int column = 0; column < columns; column++) {
            const double value = rows[a * columns + column];
            rows[a * columns + column] = rows[b * columns + column];
            rows[b * columns + column] = value;
        }
    }
}

/* Turns the rows of a ring so that x ascends. */
static void start_at_seam(double *rows, int columns, int count, double period) {
    enum { X_COLUMN = 5 };
    for (int row = 1; row < count; row++) {
        if (rows[row * columns + X_COLUMN] < rows[(row - 1) * columns + X_COLUMN] - period / 2) {
            reverse_rows(rows, columns, 0, row);
            reverse_rows(rows, columns, row, count);
            reverse_rows(rows, columns, 0, count);
            return;
        }
    }
}

/* The points in a cell: fewer where there are many cells, but not in those that hold the peak. */
static int parts_of(const struct mmpde_measures *measures, int cell, int peak_cell) {
    const struct mmpde_line *line = measures->solution->line;
    const int apart = abs(cell - peak_cell);
    if (line->known != MMPDE_KNOWN_EVERYWHERE) {
        return 1;
    }
    if (line->cells <= 16 || apart <= 2 || (measures->period > 0 && line->cells - apart <= 2)) {
        return 8;
    }
    return line->cells > 2000 ? 1 : line->cells > 100 ? 2 : 4;
}

bool mmpde_record_add_profile(struct mmpde_record *record, struct mmpde_buffer *room,
                              struct mmpde_gauges *gauges, int focus,
                              struct mmpde_snapshot *snapshot) {
    struct mmpde_measures *measures = gauges->measures;
    const struct mmpde_line *line = measures->solution->line;
    struct mmpde_sheet *sheet = &record->profiles;
    const bool centred = line->known == MMPDE_KNOWN_AT_CENTRES;
    const bool closes = !centred && measures->period == 0;
    struct mmpde_peak peak;
    const bool placed =
        mmpde_gauges_peak(gauges, focus, &peak) ||
        mmpde_gauges_peak(gauges, mmpde_gauges_find(gauges, MMPDE_GAUGE_FIELD, 0), &peak);
    const struct mmpde_place origin = placed ? peak.extreme.place : (struct mmpde_place){0, -1};
    snapshot->rows = closes;
    for (int j = 0; j < line->cells; j++) {
        snapshot->rows += parts_of(measures, j, origin.cell);
    }
    double *edges = mmpde_buffer_reserve(&measures->work, (size_t)line->cells);
    sheet->values =
        mmpde_buffer_reserve(room, (size_t)(sheet->rows + snapshot->rows) * (size_t)sheet->columns);
    if (!edges || !sheet->values) {
        return false;
    }
    measure_edges(measures, origin, edges);
    double *rows = sheet->values + (ptrdiff_t)sheet->rows * sheet->columns;
    struct profile profile = {
        measures,
        edges,
        rows,
        {record->snapshot_count, snapshot->s, snapshot->t, snapshot->time_left}};
    for (int j = 0; j < line->cells; j++) {
        const int parts = parts_of(measures, j, origin.cell);
        for (int i = 0; i < parts; i++) {
            put_point(&profile, (struct mmpde_place){j, centred ? 0 : 2.0 * i / parts - 1});
        }
    }
    if (closes) {
        put_point(&profile, (struct mmpde_place){line->cells - 1, 1});
    } else if (measures->period > 0) {
        start_at_seam(rows, sheet->columns, snapshot->rows, measures->period);
    }
    sheet->rows += snapshot->rows;
    return true;
}
