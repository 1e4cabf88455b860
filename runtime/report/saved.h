/* A run as its folder describes it. Figures are drawn from this alone, so they need neither the
 * compiler nor the solver. A number that is missing is NAN. */
#ifndef MMPDE_REPORT_SAVED_H
#define MMPDE_REPORT_SAVED_H

#include "core/pool.h"
#include "driver/record.h"
#include "output/folder.h"

#include <jansson.h>

/* The columns that the profiles begin with; driver/record.h describes them. */
enum mmpde_profile_column {
    MMPDE_PROFILE_SNAPSHOT,
    MMPDE_PROFILE_S,
    MMPDE_PROFILE_T,
    MMPDE_PROFILE_TIME_LEFT,
    MMPDE_PROFILE_XI,
    MMPDE_PROFILE_X,
    MMPDE_PROFILE_DISTANCE
};

struct mmpde_saved_field {
    const char *name;
    double rate;
    int max_column;     /* of the history; the minimum follows it */
    int profile_column; /* or -1; of a complex field it is the modulus, after the two parts */
    bool complex;
};

/* A scalar or a track. */
struct mmpde_saved_number {
    const char *name;
    double rate;
    int column;
};

struct mmpde_saved_profile {
    int first_row, rows;
    int history_row; /* the nearest in time */
};

struct mmpde_saved_run {
    const struct mmpde_folder *folder;
    json_t *summary;
    const char *problem; /* its text */
    struct mmpde_bytes problem_file;
    struct mmpde_sheet history, profiles; /* either may have no rows */
    const char *coordinate;               /* its name, where there are profiles */
    bool periodic;
    bool smooth; /* the profiles are samples of polynomials, not values at nodes */
    int field_count, number_count, profile_count;
    struct mmpde_saved_field *fields;
    struct mmpde_saved_number *numbers;
    struct mmpde_saved_profile *snapshots;
    struct mmpde_pool pool;
};

/* On false, the folder's notes say why. Release it either way. */
bool mmpde_saved_read(struct mmpde_saved_run *run, const struct mmpde_folder *folder);
void mmpde_saved_release(struct mmpde_saved_run *run);

/* Reads a CSV file of the run. One that is not there has no rows. */
bool mmpde_saved_sheet(struct mmpde_saved_run *run, const char *name, int least_columns,
                       struct mmpde_sheet *sheet);
double mmpde_saved_member(const json_t *object, const char *key);

static inline double mmpde_sheet_at(const struct mmpde_sheet *sheet, int row, int column) {
    return sheet->values[(ptrdiff_t)row * sheet->columns + column];
}

static inline double mmpde_sheet_last(const struct mmpde_sheet *sheet, int column) {
    return mmpde_sheet_at(sheet, sheet->rows - 1, column);
}

#endif
