/* The table of figures, in the order of the report, and the choices that they all share. */
#include "report/figures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    void (*of_run)(struct mmpde_album *album);
    void (*of_field)(struct mmpde_album *album, const struct mmpde_saved_field *field);
} kinds[] = {
    {.of_run = mmpde_draw_plane},     {.of_field = mmpde_draw_profiles},
    {.of_field = mmpde_draw_core},    {.of_field = mmpde_draw_rescaled},
    {.of_field = mmpde_draw_parts},   {.of_run = mmpde_draw_growth},
    {.of_run = mmpde_draw_rates},     {.of_run = mmpde_draw_extremes},
    {.of_run = mmpde_draw_numbers},   {.of_run = mmpde_draw_mesh},
    {.of_run = mmpde_draw_mesh_core}, {.of_field = mmpde_draw_computational},
    {.of_run = mmpde_draw_steps},     {.of_run = mmpde_draw_cells},
};

void mmpde_album_fill(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    for (size_t i = 0; run->history.rows > 0 && i < sizeof kinds / sizeof *kinds; i++) {
        if (kinds[i].of_run) {
            kinds[i].of_run(album);
        }
        for (int f = 0; kinds[i].of_field && run->profile_count > 0 && f < run->field_count; f++) {
            if (run->fields[f].profile_column >= 0) {
                kinds[i].of_field(album, &run->fields[f]);
            }
        }
    }
}

double mmpde_time_passed(const struct mmpde_sheet *history, int row) {
    const double start = mmpde_sheet_at(history, 0, MMPDE_HISTORY_T);
    return (mmpde_sheet_at(history, row, MMPDE_HISTORY_T) - start) /
           (mmpde_sheet_last(history, MMPDE_HISTORY_T) - start);
}

static bool has_stalled(const struct mmpde_sheet *history) {
    const double late = 0.7 * mmpde_sheet_last(history, MMPDE_HISTORY_S);
    int row = 0;
    while (row + 1 < history->rows && mmpde_sheet_at(history, row + 1, MMPDE_HISTORY_S) <= late) {
        row++;
    }
    return mmpde_time_passed(history, row) > 0.99;
}

struct mmpde_abscissa mmpde_abscissa_of(const struct mmpde_saved_run *run) {
    const struct mmpde_sheet *history = &run->history;
    const double left = mmpde_sheet_last(history, MMPDE_HISTORY_TIME_LEFT);
    if (left > 0 && mmpde_sheet_at(history, 0, MMPDE_HISTORY_TIME_LEFT) > 10 * left) {
        return (struct mmpde_abscissa){
            MMPDE_HISTORY_TIME_LEFT,
            MMPDE_PROFILE_TIME_LEFT,
            {MMPDE_TIME_LEFT_LABEL, MMPDE_SCALE_LOG, .reversed = true, .tight = true},
            MMPDE_TIME_LEFT_LABEL,
            true};
    }
    if (has_stalled(history)) {
        return (struct mmpde_abscissa){MMPDE_HISTORY_S,
                                       MMPDE_PROFILE_S,
                                       {"Sundman time {/:Italic s}", .tight = true},
                                       "{/:Italic s}",
                                       true};
    }
    return (struct mmpde_abscissa){
        MMPDE_HISTORY_T, MMPDE_PROFILE_T, {MMPDE_T_LABEL, .tight = true}, MMPDE_T_LABEL, false};
}

int mmpde_first_width(const struct mmpde_saved_run *run) {
    const struct mmpde_sheet *history = &run->history;
    const double last = mmpde_sheet_last(history, MMPDE_HISTORY_PEAK_WIDTH);
    for (int row = history->rows - 1; row > 0; row--) {
        const double width = mmpde_sheet_at(history, row, MMPDE_HISTORY_PEAK_WIDTH);
        const double ratio = width / mmpde_sheet_at(history, row - 1, MMPDE_HISTORY_PEAK_WIDTH);
        const double stride = mmpde_sheet_at(history, row - 1, MMPDE_HISTORY_TIME_LEFT) /
                              mmpde_sheet_at(history, row, MMPDE_HISTORY_TIME_LEFT);
        if (width > 3 * last && !(fabs(log(ratio)) < 0.15 + 2 * fmax(log(stride), 0))) {
            return row;
        }
    }
    return 0;
}

void mmpde_chart_history(struct mmpde_chart *chart, const struct mmpde_saved_run *run, int column,
                         double origin) {
    const int clock = mmpde_abscissa_of(run).history_column;
    const int first =
        run->field_count > 0 && column == MMPDE_HISTORY_PEAK_WIDTH ? mmpde_first_width(run) : 0;
    for (int row = first; row < run->history.rows; row++) {
        mmpde_chart_point(chart, mmpde_sheet_at(&run->history, row, clock),
                          mmpde_sheet_at(&run->history, row, column) - origin);
    }
}

double mmpde_field_size(const struct mmpde_sheet *history, int row, int max_column) {
    return fmax(fabs(mmpde_sheet_at(history, row, max_column)),
                fabs(mmpde_sheet_at(history, row, max_column + 1)));
}

const char *mmpde_field_label(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const char *symbol = mmpde_album_symbol(album, field->name);
    return field->complex ? mmpde_album_text(album, "|%s|", symbol) : symbol;
}

const char *mmpde_field_figure(struct mmpde_album *album, const char *stem,
                               const struct mmpde_saved_field *field) {
    const struct mmpde_saved_run *run = album->run;
    return run->field_count == 1
               ? stem
               : mmpde_album_name(album, stem, field->name, (int)(field - run->fields));
}

const char *mmpde_number_label(struct mmpde_album *album, double value, int digits) {
    const char *sign = value < 0 ? "−" : "";
    const char *text = mmpde_album_text(album, "%.*e", digits - 1, fabs(value));
    const char *mark = strchr(text, 'e');
    const long power = mark ? strtol(mark + 1, NULL, 10) : 0;
    if (power > -4 && power < 5) {
        return mmpde_album_text(album, "%s%.15g", sign, strtod(text, NULL));
    }
    return mmpde_album_text(album, "%s%.*s×10^{%s%ld}", sign, (int)(mark - text), text,
                            power < 0 ? "−" : "", labs(power));
}
