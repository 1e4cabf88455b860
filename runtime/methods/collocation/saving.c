/* What is saved is the cells and the points; the nodes, the widths and the scalars; and each
 * field's k arrays. Nothing depends on how the state is laid out in memory. */
#include "methods/collocation/saving.h"

/* Format 1 also held what the rules had chosen and remembered, which is passed over. */
enum { FORMAT_1_FLAGS = 3, FORMAT_1_MOST_FEATURES = 256, FORMAT_1_NUMBERS_OF_UNKNOWN = 12 };

static void archive_mesh(struct mmpde_system *system, double *x,
                         const struct mmpde_archive *archive) {
    const struct mmpde_spline *spline = &system->spline;
    mmpde_archive_doubles(archive, x, spline->cells + 1);
    mmpde_archive_doubles(archive, system->y + spline->widths, spline->cells);
    mmpde_archive_doubles(archive, system->y + spline->scalars,
                          system->scheme->model->scalar_count);
}

static void archive_fields(struct mmpde_system *system, const struct mmpde_archive *archive) {
    const struct mmpde_spline *spline = &system->spline;
    for (int slot = 0; slot < system->scheme->fields * system->scheme->points; slot++) {
        mmpde_archive_doubles(archive, system->y + slot * spline->stride, spline->cells + 1);
    }
}

void mmpde_collocation_save(struct mmpde_system *system, const struct mmpde_state *state,
                            const struct mmpde_archive *archive) {
    mmpde_system_place(system, state);
    mmpde_archive_cells(archive, &system->spline.cells);
    mmpde_bytes_put_int(archive->bytes, system->scheme->points);
    archive_mesh(system, system->spline.x, archive);
    archive_fields(system, archive);
}

/* A flag and the next switch; flags of the run and of each field; a sensitivity; t in two parts and
 * s; the first time scale, the forecast, a step and a monitor; two numbers for each guard. */
static void read_format_1_time(const struct mmpde_task *task, struct mmpde_saved *saved) {
    struct mmpde_bytes *bytes = saved->archive.bytes;
    mmpde_bytes_get_int(bytes, 0, 1);
    mmpde_archive_skip(&saved->archive, 1);
    for (int i = 0; i < FORMAT_1_FLAGS + task->model->field_count; i++) {
        mmpde_bytes_get_int(bytes, 0, 2);
    }
    mmpde_archive_skip(&saved->archive, 1);
    saved->age = mmpde_bytes_get_double(bytes) - task->start;
    saved->age_low = mmpde_bytes_get_double(bytes);
    saved->s = mmpde_bytes_get_double(bytes);
    mmpde_archive_skip(&saved->archive, 2);
    saved->change = mmpde_bytes_get_double(bytes);
    mmpde_archive_skip(&saved->archive, 1 + 2 * task->model->guards.output_count);
}

/* The ends of the known features, and the magnitudes. */
static void skip_format_1_memory(const struct mmpde_model *model,
                                 const struct mmpde_archive *archive) {
    const int features = mmpde_bytes_get_int(archive->bytes, 0, FORMAT_1_MOST_FEATURES);
    mmpde_archive_skip(archive, 2 * features + FORMAT_1_NUMBERS_OF_UNKNOWN *
                                                   (model->field_count + model->scalar_count));
}

bool mmpde_collocation_restore(struct mmpde_collocation *self, struct mmpde_saved *saved) {
    const struct mmpde_archive *archive = &saved->archive;
    const struct mmpde_model *model = self->scheme.model;
    int cells = 0;
    mmpde_archive_cells(archive, &cells);
    mmpde_bytes_get_int(archive->bytes, self->scheme.points, self->scheme.points);
    struct mmpde_system *system =
        archive->bytes->failed ? NULL : mmpde_collocation_new_system(self, cells, false);
    if (!system) {
        return false;
    }
    struct mmpde_spline *spline = &system->spline;
    spline->period_start = self->system->spline.period_start;
    spline->period = self->system->spline.period;
    mmpde_collocation_adopt(self, system);
    if (saved->format == 1) {
        read_format_1_time(self->base.task, saved);
    }
    archive_mesh(system, spline->origins, archive);
    if (saved->format == 1) {
        skip_format_1_memory(model, archive);
    }
    archive_fields(system, archive);
    mmpde_spline_choose_anchor(spline);
    /* The magnitudes are those of the data, until the first segment measures this solution. */
    for (int i = 0; i < model->field_count + model->scalar_count; i++) {
        self->control.magnitudes[i].now = 0;
    }
    for (int j = 0; j <= cells; j++) {
        archive->bytes->failed |= !isfinite(spline->origins[j]);
    }
    return !archive->bytes->failed;
}
