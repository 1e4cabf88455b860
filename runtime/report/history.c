/* Columns of the history against the run's clock. */
#include "report/figures.h"

#include <math.h>

static const double nearly_constant = 1e-4;

/* The most that a column moves from its first value. */
static double drift(const struct mmpde_sheet *history, int column) {
    double most = 0;
    for (int row = 0; row < history->rows; row++) {
        most = fmax(
            most, fabs(mmpde_sheet_at(history, row, column) - mmpde_sheet_at(history, 0, column)));
    }
    return most;
}

/* One that a boundary condition holds is left out, where the other tells more. */
static void draw_extremes(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const struct mmpde_saved_run *run = album->run;
    const double drifts[] = {drift(&run->history, field->max_column),
                             drift(&run->history, field->max_column + 1)};
    const char *label = mmpde_field_label(album, field);
    struct mmpde_chart chart = {.x = mmpde_abscissa_of(run).axis, .y = {label, MMPDE_SCALE_ANY}};
    if (fmax(drifts[0], drifts[1]) <=
        nearly_constant * mmpde_field_size(&run->history, 0, field->max_column)) {
        return;
    }
    for (int i = 0; i < 2; i++) {
        if (drifts[i] > 10 * nearly_constant * drifts[1 - i]) {
            mmpde_chart_series(&chart, MMPDE_STYLE_LINE, i,
                               mmpde_album_text(album, "%s %s", i ? "min" : "max", label));
            mmpde_chart_history(&chart, run, field->max_column + i, 0);
        }
    }
    mmpde_chart_finish(&chart, album, mmpde_field_figure(album, "extremes", field),
                       mmpde_album_text(album, "The extremes of %s.", field->name));
}

void mmpde_draw_extremes(struct mmpde_album *album) {
    for (int i = 0; i < album->run->field_count; i++) {
        if (!(fabs(album->run->fields[i].rate) >= MMPDE_LEAST_RATE)) {
            draw_extremes(album, &album->run->fields[i]);
        }
    }
}

/* A number that is all but conserved is shown by its change. */
void mmpde_draw_numbers(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    for (int i = 0; i < run->number_count; i++) {
        const struct mmpde_saved_number *number = &run->numbers[i];
        const double first = mmpde_sheet_at(&run->history, 0, number->column);
        const bool conserved = drift(&run->history, number->column) < nearly_constant * fabs(first);
        const char *symbol = mmpde_album_symbol(album, number->name);
        struct mmpde_chart chart = {
            .x = mmpde_abscissa_of(run).axis,
            .y = {conserved ? mmpde_album_text(album, "change in %s", symbol) : symbol,
                  MMPDE_SCALE_ANY}};
        mmpde_chart_series(&chart, MMPDE_STYLE_LINE, 0, NULL);
        mmpde_chart_history(&chart, run, number->column, conserved ? first : 0);
        mmpde_chart_finish(
            &chart, album, mmpde_album_name(album, "history", number->name, i),
            conserved ? mmpde_album_text(album, "The change in %s from its first value, %.9g.",
                                         number->name, first)
                      : mmpde_album_text(album, "The history of %s.", number->name));
    }
}

void mmpde_draw_steps(struct mmpde_album *album) {
    struct mmpde_chart chart = {.x = mmpde_abscissa_of(album->run).axis,
                                .y = {"step Δ" MMPDE_T_LABEL, MMPDE_SCALE_LOG}};
    mmpde_chart_series(&chart, MMPDE_STYLE_LINE, 0, NULL);
    mmpde_chart_history(&chart, album->run, MMPDE_HISTORY_DT, 0);
    mmpde_chart_finish(&chart, album, "steps", "The length of the steps in time.");
}

void mmpde_draw_cells(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    if (run->field_count == 0 || drift(&run->history, MMPDE_HISTORY_CELLS) == 0) {
        return;
    }
    struct mmpde_chart chart = {.x = mmpde_abscissa_of(run).axis, .y = {"cells", .least_span = 8}};
    mmpde_chart_series(&chart, MMPDE_STYLE_LINE, 0, NULL);
    mmpde_chart_history(&chart, run, MMPDE_HISTORY_CELLS, 0);
    mmpde_chart_finish(&chart, album, "cells", "The number of cells in the mesh.");
}
