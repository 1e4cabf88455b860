/* All the numbers lie in one array: the scalars and their rates, then x, the widths and the series
 * of a line, or x, y and the values of a plane. */
#include "solution/kept.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool has_line(const struct mmpde_model *model) {
    return model->geometry != MMPDE_GEOMETRY_NONE && model->geometry != MMPDE_GEOMETRY_PLANE;
}

static size_t count_of(const struct mmpde_kept *kept, const struct mmpde_model *model) {
    const size_t fields = (size_t)model->field_count;
    const size_t on_line = (2 + fields * (size_t)kept->line.terms) * (size_t)kept->line.cells + 1;
    return 2 * (size_t)model->scalar_count + on_line + (2 + fields) * (size_t)kept->plane.nodes;
}

/* Makes room for the sizes in kept->line and kept->plane, and points into it. */
static bool lay_out(struct mmpde_kept *kept, const struct mmpde_model *model) {
    double *next = mmpde_buffer_reserve(&kept->numbers, count_of(kept, model));
    if (!next) {
        return false;
    }
    next[count_of(kept, model) - 1] = 0;
    kept->solution.scalars = next;
    kept->solution.scalar_rates = next += model->scalar_count;
    next += model->scalar_count;
    kept->solution.line = has_line(model) ? &kept->line : NULL;
    kept->solution.plane = model->geometry == MMPDE_GEOMETRY_PLANE ? &kept->plane : NULL;
    if (kept->solution.line) {
        kept->line.stride = kept->line.cells;
        kept->line.x = next;
        kept->line.widths = next += kept->line.cells + 1;
        kept->line.values = next + kept->line.cells;
        kept->line.rates = NULL;
    } else if (kept->solution.plane) {
        int *corners = realloc(kept->corners, 3 * (size_t)kept->plane.triangles * sizeof *corners);
        if (!corners) {
            return false;
        }
        kept->plane.corners = kept->corners = corners;
        kept->plane.x = next;
        kept->plane.y = next += kept->plane.nodes;
        kept->plane.values = next + kept->plane.nodes;
        kept->plane.rates = NULL;
    }
    return true;
}

static double *append(double *to, const double *from, int count) {
    for (int i = 0; i < count; i++) {
        to[i] = from ? from[i] : NAN;
    }
    return to + count;
}

bool mmpde_kept_copy(struct mmpde_kept *kept, const struct mmpde_model *model,
                     const struct mmpde_solution *solution) {
    const struct mmpde_line *line = solution->line;
    const struct mmpde_plane *plane = solution->plane;
    kept->solution = *solution;
    kept->line = line ? *line : (struct mmpde_line){0};
    kept->plane = plane ? *plane : (struct mmpde_plane){0};
    if (!lay_out(kept, model)) {
        return false;
    }
    double *next = append(kept->numbers.values, solution->scalars, model->scalar_count);
    next = append(next, solution->scalar_rates, model->scalar_count);
    if (line) {
        next = append(append(next, line->x, line->cells + 1), line->widths, line->cells);
        for (int row = 0; row < model->field_count * line->terms; row++) {
            next = append(next, line->values + (ptrdiff_t)row * line->stride, line->cells);
        }
    } else if (plane) {
        next = append(append(next, plane->x, plane->nodes), plane->y, plane->nodes);
        append(next, plane->values, model->field_count * plane->nodes);
        memcpy(kept->corners, plane->corners, 3 * (size_t)plane->triangles * sizeof(int));
    }
    return true;
}

static void save(const struct mmpde_kept *kept, const struct mmpde_model *model,
                 struct mmpde_bytes *saved) {
    const int sizes[] = {kept->line.cells,  kept->line.terms,      (int)kept->line.known,
                         kept->plane.nodes, kept->plane.triangles, kept->solution.at_end};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        mmpde_bytes_put_int(saved, sizes[i]);
    }
    mmpde_bytes_put_double(saved, kept->solution.t);
    mmpde_bytes_put_double(saved, kept->solution.s);
    mmpde_bytes_put(saved, kept->numbers.values, count_of(kept, model) * sizeof(double));
    for (int i = 0; i < 3 * kept->plane.triangles; i++) {
        mmpde_bytes_put_int(saved, kept->corners[i]);
    }
}

static void restore(struct mmpde_kept *kept, const struct mmpde_model *model,
                    struct mmpde_bytes *saved) {
    const int on_line = has_line(model);
    const int in_plane = model->geometry == MMPDE_GEOMETRY_PLANE;
    const size_t room = (saved->size - saved->cursor) / sizeof(double);
    const int most = room < INT_MAX / 4 ? (int)room : INT_MAX / 4;
    kept->line.cells = mmpde_bytes_get_int(saved, on_line, on_line * most);
    kept->line.terms = mmpde_bytes_get_int(saved, on_line, on_line * MMPDE_MAX_TERMS);
    kept->line.known = (unsigned)mmpde_bytes_get_int(saved, 0, MMPDE_KNOWN_AT_CENTRES);
    kept->plane.nodes = mmpde_bytes_get_int(saved, in_plane, in_plane * most);
    kept->plane.triangles = mmpde_bytes_get_int(saved, in_plane, in_plane * most);
    kept->solution.at_end = mmpde_bytes_get_int(saved, 0, 1);
    kept->solution.t = mmpde_bytes_get_double(saved);
    kept->solution.s = mmpde_bytes_get_double(saved);
    if (saved->failed || count_of(kept, model) > room || !lay_out(kept, model)) {
        saved->failed = true;
        return;
    }
    mmpde_bytes_get(saved, kept->numbers.values, count_of(kept, model) * sizeof(double));
    for (int i = 0; i < 3 * kept->plane.triangles; i++) {
        kept->corners[i] = mmpde_bytes_get_int(saved, 0, kept->plane.nodes - 1);
    }
}

void mmpde_kept_archive(struct mmpde_kept *kept, const struct mmpde_model *model,
                        const struct mmpde_archive *archive) {
    if (archive->reading) {
        restore(kept, model, archive->bytes);
    } else {
        save(kept, model, archive->bytes);
    }
}

void mmpde_kept_release(struct mmpde_kept *kept) {
    mmpde_buffer_release(&kept->numbers);
    free(kept->corners);
    *kept = (struct mmpde_kept){0};
}
