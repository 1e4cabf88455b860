/* The columns of a sweep's table. One list of calls makes both the header and a row, so they
 * cannot drift apart. A row holds nothing that varies between runs, such as a time taken. */
#include "commands/sweep.h"

#include "commands/terminal.h"
#include "output/json.h"
#include "output/number.h"
#include "output/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct line {
    struct mmpde_request *request;
    struct mmpde_bytes text; /* with a comma before each cell */
    bool header;
};

/* Readers that know nothing of quoting, or that take # for a comment, must load the table too. */
static void append_plain(struct line *line, const char *text) {
    static const char awkward[] = ",\"\n\r#", plain[] = ";'   ";
    for (; *text; text++) {
        const char *found = strchr(awkward, *text);
        mmpde_bytes_put(&line->text, found ? &plain[found - awkward] : text, 1);
    }
}

static bool is_taken(struct line *line, const char *name) {
    static const char fixed[] = ",status,time,time_error,t,position,width_rate,cells,steps,message,"
                                "warnings,";
    const char *cell = mmpde_request_text(line->request, ",%s,", name);
    const char *so_far = mmpde_request_text(line->request, "%s,", mmpde_text_string(&line->text));
    return strstr(fixed, cell) || strstr(so_far, cell);
}

static void put_text(struct line *line, const char *name, const char *text) {
    mmpde_text_put(&line->text, ",");
    append_plain(line, line->header ? name : text);
}

static void put_number(struct line *line, const char *name, double value) {
    put_text(line, name, mmpde_number_text(value).text);
}

/* A column named by the user gets underscores after it until the name is its own. */
static void put_own(struct line *line, const char *name, const char *suffix, double value) {
    if (line->header) {
        for (name = mmpde_request_text(line->request, "%s%s", name, suffix);
             is_taken(line, name);) {
            name = mmpde_request_text(line->request, "%s_", name);
        }
    }
    put_number(line, name, value);
}

static bool is_shown(const struct mmpde_unknown *unknown) {
    return !unknown->hidden && unknown->part != MMPDE_PART_IMAGINARY;
}

static void put_fields(struct line *line, const struct mmpde_model *model,
                       const struct mmpde_result *result) {
    static const struct mmpde_field_result none = {NULL, NAN, NAN, NAN, NAN, NAN, NAN};
    for (int i = 0, shown = 0; i < model->field_count; i++) {
        if (!is_shown(&model->fields[i])) {
            continue;
        }
        const char *name = model->fields[i].name;
        const struct mmpde_field_result *field =
            shown < result->field_count ? result->fields[shown++] : &none;
        put_own(line, name, "_max", field->max);
        put_own(line, name, "_min", field->min);
        put_own(line, name, "_rate", field->rate);
        if (model->exact_fields.output_count) {
            put_own(line, name, "_error", field->error);
        }
    }
}

static void put_scalars(struct line *line, const struct mmpde_model *model,
                        const struct mmpde_result *result) {
    for (int i = 0, shown = 0; i < model->scalar_count; i++) {
        if (!is_shown(&model->scalars[i])) {
            continue;
        }
        bool known = shown < result->scalar_count;
        put_own(line, model->scalars[i].name, "", known ? result->scalars[shown]->value : NAN);
        put_own(line, model->scalars[i].name, "_rate", known ? result->scalars[shown]->rate : NAN);
        shown++;
    }
    for (int i = 0; i < model->tracks.output_count; i++) {
        bool known = i < result->track_count;
        put_own(line, model->track_names[i], "", known ? result->tracks[i]->last : NAN);
        put_own(line, model->track_names[i], "_rate", known ? result->tracks[i]->rate : NAN);
    }
}

static void put_result(struct line *line, const struct mmpde_model *model,
                       const struct mmpde_result *result) {
    const struct mmpde_singularity *found = result->singularity;
    bool invalid = result->status == MMPDE_STATUS_INVALID;
    put_text(line, "status", mmpde_status_name(invalid ? MMPDE_STATUS_FAILED : result->status));
    put_number(line, "time", found ? found->time : NAN);
    put_number(line, "time_error", found ? found->time_error : NAN);
    put_number(line, "t", result->t);
    put_number(line, "position", found && found->position_count ? found->positions[0] : NAN);
    put_number(line, "width_rate", found ? found->width_rate : NAN);
    put_fields(line, model, result);
    put_scalars(line, model, result);
    put_number(line, "cells", result->cells);
    put_number(line, "steps", (double)result->steps);
    put_text(line, "message", result->message);
    put_text(line, "warnings", "");
    for (int i = 0; i < result->warning_count; i++) {
        append_plain(line, i ? " | " : "");
        append_plain(line, result->warnings[i]);
    }
}

static void put_line(struct mmpde_bytes *text, const struct mmpde_sweep *sweep, int index,
                     const struct mmpde_result *result, bool header) {
    struct line line = {.request = sweep->request, .header = header};
    struct mmpde_given *given = mmpde_request_take(line.request, sweep->axis_count, sizeof *given);
    mmpde_sweep_case(sweep, index, given);
    for (int i = 0; i < sweep->axis_count; i++) {
        put_own(&line, given[i].name, "", given[i].value);
    }
    put_result(&line, sweep->job.model, result);
    const char *cells = mmpde_text_string(&line.text);
    mmpde_text_put(text, *cells ? cells + 1 : "");
    text->failed |= line.text.failed;
    mmpde_bytes_release(&line.text);
}

void mmpde_sweep_header(struct mmpde_bytes *text, const struct mmpde_sweep *sweep) {
    put_line(text, sweep, 0, &(struct mmpde_result){.message = ""}, true);
}

void mmpde_sweep_row(struct mmpde_bytes *text, const struct mmpde_sweep *sweep, int index,
                     const struct mmpde_result *result) {
    put_line(text, sweep, index, result, false);
}

void mmpde_sweep_failed_row(struct mmpde_bytes *text, const struct mmpde_sweep *sweep, int index,
                            const char *reason) {
    const struct mmpde_result result = {.status = MMPDE_STATUS_FAILED, .message = reason, .t = NAN};
    put_line(text, sweep, index, &result, false);
}

bool mmpde_sweep_row_failed(const struct mmpde_sweep *sweep, int index) {
    return strstr(sweep->rows[index], ",failed,") != NULL;
}

bool mmpde_sweep_row_warns(const struct mmpde_sweep *sweep, int index) {
    const char *last = strrchr(sweep->rows[index], ',');
    return last && last[1];
}

/* Copies the cell at the cursor, and moves to the next. */
static const char *next_cell(struct mmpde_bytes *room, const char **cursor) {
    size_t length = strcspn(*cursor, ",");
    room->size = 0;
    mmpde_bytes_put(room, *cursor, length);
    *cursor += length + ((*cursor)[length] == ',');
    return mmpde_text_string(room);
}

static json_t *row_json(const char *header, const char *row) {
    struct mmpde_bytes rooms[2] = {{0}};
    json_t *object = json_object();
    while (*header) {
        const char *name = next_cell(&rooms[0], &header), *cell = next_cell(&rooms[1], &row);
        char *end = NULL;
        double value = strtod(cell, &end);
        if (*cell && !*end) {
            mmpde_json_set_number(object, name, value);
        } else {
            json_object_set_new(object, name, mmpde_json_string(cell));
        }
    }
    mmpde_bytes_release(&rooms[0]);
    mmpde_bytes_release(&rooms[1]);
    return object;
}

void mmpde_sweep_json(struct mmpde_bytes *text, const struct mmpde_sweep *sweep) {
    struct mmpde_bytes header = {0};
    mmpde_sweep_header(&header, sweep);
    json_t *rows = json_array();
    for (int i = sweep->first; i < sweep->end; i++) {
        json_array_append_new(rows, row_json(mmpde_text_string(&header), sweep->rows[i]));
    }
    mmpde_json_write(text, json_pack("{si so}", "format", 1, "rows", rows));
    mmpde_bytes_release(&header);
}
