/* The summary names the fields, scalars and tracks, and their columns are then looked for in the
 * same order. What has no column is left out of the figures. */
#include "report/saved.h"

#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { SUMMARY_FORMAT = 1 };

double mmpde_saved_member(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool refuse_folder(const struct mmpde_folder *folder) {
    if (errno != ENOENT) {
        return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "cannot read '%s/%s': %s", folder->path,
                          MMPDE_SUMMARY_FILE, strerror(errno));
    }
    const bool begun = faccessat(folder->descriptor, MMPDE_CHECKPOINT_FILE, F_OK, 0) == 0;
    return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "'%s' holds no %s; %s", folder->path,
                      MMPDE_SUMMARY_FILE,
                      begun ? "'resume' will finish the run in it"
                            : "name the folder that 'run' wrote, such as heat.out");
}

static bool read_summary(struct mmpde_saved_run *run) {
    const struct mmpde_folder *folder = run->folder;
    struct mmpde_bytes content = {0};
    const bool found =
        mmpde_file_read(folder->descriptor, MMPDE_SUMMARY_FILE, &content) || refuse_folder(folder);
    run->summary = json_loads(mmpde_text_string(&content), JSON_DECODE_INT_AS_REAL, NULL);
    mmpde_bytes_release(&content);
    const double format = mmpde_saved_member(run->summary, "format");
    return found && (format == SUMMARY_FORMAT ||
                     mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "'%s/%s' %s", folder->path,
                                MMPDE_SUMMARY_FILE,
                                format > SUMMARY_FORMAT ? "is from a later version of mmpde"
                                                        : "is not the summary of a run"));
}

/* The first column from `*next` on with this name, but for the underscores that make it unique. */
static int take_column(const struct mmpde_sheet *sheet, int *next, const char *stem,
                       const char *suffix) {
    for (int column = *next; column < sheet->columns; column++) {
        const char *name = sheet->names[column];
        if (strncmp(name, stem, strlen(stem)) != 0 ||
            strncmp(name + strlen(stem), suffix, strlen(suffix)) != 0) {
            continue;
        }
        name += strlen(stem) + strlen(suffix);
        if (!name[strspn(name, "_")]) {
            *next = column + 1;
            return column;
        }
    }
    return -1;
}

/* Returns the history's first column after those of the fields. */
static int find_fields(struct mmpde_saved_run *run, json_t *fields) {
    int in_history = json_object_size(fields) ? MMPDE_HISTORY_PEAK_WIDTH + 1 : MMPDE_HISTORY_CELLS;
    int in_profiles = MMPDE_PROFILE_DISTANCE + 1;
    const char *name = NULL;
    json_t *facts = NULL;
    json_object_foreach(fields, name, facts) {
        struct mmpde_saved_field field = {.name = name, .rate = mmpde_saved_member(facts, "rate")};
        const int before = in_profiles;
        field.profile_column = take_column(&run->profiles, &in_profiles, name, "");
        field.complex = field.profile_column == before + 2;
        field.max_column = take_column(&run->history, &in_history, name, "_max");
        if (field.max_column >= 0 && take_column(&run->history, &in_history, name, "_min") >= 0) {
            run->fields[run->field_count++] = field;
        }
    }
    return in_history;
}

static void find_numbers(struct mmpde_saved_run *run, json_t *group, int *next) {
    const json_t *scalar_rates = json_object_get(run->summary, "scalar_rates");
    const char *name = NULL;
    json_t *facts = NULL;
    json_object_foreach(group, name, facts) {
        const double rate = json_is_object(facts) ? mmpde_saved_member(facts, "rate")
                                                  : mmpde_saved_member(scalar_rates, name);
        const int column = take_column(&run->history, next, name, "");
        if (column >= 0) {
            run->numbers[run->number_count++] = (struct mmpde_saved_number){name, rate, column};
        }
    }
}

/* With `sundman 1` a deep run uses up the digits of s, and then only the time left tells. */
static int nearest_step(const struct mmpde_saved_run *run, int profile_row) {
    const bool timed = mmpde_sheet_at(&run->profiles, profile_row, MMPDE_PROFILE_TIME_LEFT) > 0;
    const double wanted = mmpde_sheet_at(&run->profiles, profile_row,
                                         timed ? MMPDE_PROFILE_TIME_LEFT : MMPDE_PROFILE_S);
    const int column = timed ? MMPDE_HISTORY_TIME_LEFT : MMPDE_HISTORY_S;
    int best = 0;
    for (int row = 1; row < run->history.rows; row++) {
        if (fabs(mmpde_sheet_at(&run->history, row, column) - wanted) <=
            fabs(mmpde_sheet_at(&run->history, best, column) - wanted)) {
            best = row;
        }
    }
    return best;
}

static bool begins_snapshot(const struct mmpde_sheet *profiles, int row) {
    return row == 0 || mmpde_sheet_at(profiles, row, MMPDE_PROFILE_SNAPSHOT) !=
                           mmpde_sheet_at(profiles, row - 1, MMPDE_PROFILE_SNAPSHOT);
}

static void find_snapshots(struct mmpde_saved_run *run) {
    const struct mmpde_sheet *profiles = &run->profiles;
    double least_xi = 1, greatest_xi = 0;
    for (int row = 0; row < profiles->rows; row++) {
        if (begins_snapshot(profiles, row)) {
            run->snapshots[run->profile_count++] =
                (struct mmpde_saved_profile){row, 0, nearest_step(run, row)};
        }
        run->snapshots[run->profile_count - 1].rows++;
        least_xi = fmin(least_xi, mmpde_sheet_at(profiles, row, MMPDE_PROFILE_XI));
        greatest_xi = fmax(greatest_xi, mmpde_sheet_at(profiles, row, MMPDE_PROFILE_XI));
    }
    run->periodic = least_xi == 0 && greatest_xi < 1; /* a ring's last node is its first */
    const char *method = json_string_value(json_object_get(run->summary, "method"));
    run->smooth = method && strcmp(method, "collocation") == 0;
    const char *name = profiles->names[MMPDE_PROFILE_X];
    run->coordinate = strcmp(name, "s_") == 0 ? "s" : strcmp(name, "xi_") == 0 ? "xi" : name;
}

bool mmpde_saved_read(struct mmpde_saved_run *run, const struct mmpde_folder *folder) {
    *run = (struct mmpde_saved_run){.folder = folder};
    if (!read_summary(run) ||
        !mmpde_saved_sheet(run, MMPDE_HISTORY_FILE, MMPDE_HISTORY_CELLS, &run->history) ||
        !mmpde_saved_sheet(run, MMPDE_PROFILES_FILE, MMPDE_PROFILE_DISTANCE + 1, &run->profiles)) {
        return false;
    }
    mmpde_file_read(folder->descriptor, MMPDE_PROBLEM_FILE, &run->problem_file);
    run->problem = mmpde_text_string(&run->problem_file);
    if (run->history.rows == 0) {
        return true;
    }
    run->fields = mmpde_pool_take(&run->pool, run->history.columns, sizeof *run->fields);
    run->numbers = mmpde_pool_take(&run->pool, run->history.columns, sizeof *run->numbers);
    run->snapshots = mmpde_pool_take(&run->pool, run->profiles.rows + 1, sizeof *run->snapshots);
    if (run->pool.failed) {
        return mmpde_fail_memory(folder->notes);
    }
    int next = find_fields(run, json_object_get(run->summary, "fields"));
    find_numbers(run, json_object_get(run->summary, "scalars"), &next);
    find_numbers(run, json_object_get(run->summary, "tracks"), &next);
    if (run->field_count > 0 && run->profiles.rows > 0) {
        find_snapshots(run);
    }
    return true;
}

void mmpde_saved_release(struct mmpde_saved_run *run) {
    json_decref(run->summary);
    mmpde_bytes_release(&run->problem_file);
    mmpde_pool_release(&run->pool);
}
