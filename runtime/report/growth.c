/* What behaves as a power of T - t: the fields' largest magnitudes, a minimum that vanishes, the
 * peak's width, scalars and tracks. A fitted rate is the summary's own, and is drawn through the
 * last point. */
#include "report/figures.h"

#include <math.h>

enum { MOST_LAWS = 6, RATES_SHOWN = 100 };

struct law {
    const char *label;
    int column;
    bool of_field; /* the larger magnitude of this column and the next */
    double rate;   /* NAN where the summary has none */
    int first_row;
};

struct laws {
    int count;
    struct law list[MOST_LAWS];
};

static double size_of(const struct mmpde_sheet *history, const struct law *law, int row) {
    return law->of_field ? mmpde_field_size(history, row, law->column)
                         : fabs(mmpde_sheet_at(history, row, law->column));
}

static void add_law(struct laws *laws, struct law law) {
    if (laws->count < MOST_LAWS) {
        laws->list[laws->count++] = law;
    }
}

static bool is_tracked(const struct mmpde_saved_run *run, double last) {
    for (int i = 0; i < run->number_count; i++) {
        if (fabs(mmpde_sheet_last(&run->history, run->numbers[i].column) / last - 1) < 1e-3) {
            return true;
        }
    }
    return false;
}

static void add_field(struct laws *laws, struct mmpde_album *album,
                      const struct mmpde_saved_field *field) {
    const struct mmpde_sheet *history = &album->run->history;
    const char *symbol = mmpde_album_symbol(album, field->name);
    const int min_column = field->max_column + 1;
    const double least = mmpde_sheet_last(history, min_column);
    if (fabs(field->rate) >= MMPDE_LEAST_RATE) {
        add_law(laws, (struct law){mmpde_album_text(album, "max |%s|", symbol), field->max_column,
                                   true, field->rate, 0});
    } else if (least > 0 && least < mmpde_sheet_at(history, 0, min_column) / 30 &&
               !is_tracked(album->run, least)) {
        add_law(laws,
                (struct law){mmpde_album_text(album, "min %s", mmpde_field_label(album, field)),
                             min_column, false, NAN, 0});
    }
}

static struct laws find_laws(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    struct laws laws = {0};
    if (mmpde_abscissa_of(run).history_column != MMPDE_HISTORY_TIME_LEFT) {
        return laws;
    }
    for (int i = 0; i < run->field_count; i++) {
        add_field(&laws, album, &run->fields[i]);
    }
    const double width_rate =
        mmpde_saved_member(json_object_get(run->summary, "singularity"), "width_rate");
    if (run->field_count > 0 && fabs(width_rate) >= MMPDE_LEAST_RATE) {
        add_law(&laws, (struct law){"width", MMPDE_HISTORY_PEAK_WIDTH, false, width_rate,
                                    mmpde_first_width(run)});
    }
    for (int i = 0; i < run->number_count; i++) {
        const struct mmpde_saved_number *number = &run->numbers[i];
        const char *symbol = mmpde_album_symbol(album, number->name);
        if (mmpde_sheet_last(&run->history, number->column) < 0) {
            symbol = mmpde_album_text(album, "|%s|", symbol);
        }
        if (fabs(number->rate) >= MMPDE_LEAST_RATE) {
            add_law(&laws, (struct law){symbol, number->column, false, number->rate, 0});
        }
    }
    return laws;
}

static double time_left(const struct mmpde_sheet *history, int row) {
    return mmpde_sheet_at(history, row, MMPDE_HISTORY_TIME_LEFT);
}

static void add_fit(struct mmpde_chart *chart, const struct mmpde_sheet *history,
                    const struct law *law) {
    const int last = history->rows - 1;
    const double span = log(time_left(history, law->first_row)) - log(time_left(history, last));
    mmpde_chart_series(chart, MMPDE_STYLE_FIT, 0, NULL);
    mmpde_chart_point(chart, time_left(history, last), size_of(history, law, last));
    mmpde_chart_point(chart, time_left(history, law->first_row),
                      exp(log(size_of(history, law, last)) + law->rate * span));
}

void mmpde_draw_growth(struct mmpde_album *album) {
    const struct mmpde_sheet *history = &album->run->history;
    const struct laws laws = find_laws(album);
    struct mmpde_chart chart = {.x = mmpde_abscissa_of(album->run).axis,
                                .y = {laws.count == 1 ? laws.list[0].label : "", MMPDE_SCALE_LOG}};
    for (int i = 0; i < laws.count; i++) {
        const struct law *law = &laws.list[i];
        mmpde_chart_series(&chart, MMPDE_STYLE_LINE, i,
                           isnan(law->rate)
                               ? law->label
                               : mmpde_album_text(album, "%s ∼ (" MMPDE_TIME_LEFT_LABEL ")^{%s}",
                                                  law->label,
                                                  mmpde_number_label(album, law->rate, 3)));
        for (int row = law->first_row; row < history->rows; row++) {
            mmpde_chart_point(&chart, time_left(history, row), size_of(history, law, row));
        }
        add_fit(&chart, history, law);
    }
    mmpde_chart_finish(&chart, album, "growth",
                       "The approach to the singular time T. Dashed lines are the fitted powers.");
}

/* Slopes are taken over a factor of 2 in T - t or more, and not in the run's first decade. */
void mmpde_draw_rates(struct mmpde_album *album) {
    const struct mmpde_sheet *history = &album->run->history;
    const struct laws laws = find_laws(album);
    struct mmpde_chart chart = {.x = mmpde_abscissa_of(album->run).axis,
                                .y = {"power of " MMPDE_TIME_LEFT_LABEL, .least_span = 0.1}};
    const double span = log(time_left(history, 0)) - log(time_left(history, history->rows - 1));
    const double stride = fmax(log(2), span / RATES_SHOWN);
    for (int i = 0; i < laws.count; i++) {
        const struct law *law = &laws.list[i];
        mmpde_chart_series(&chart, MMPDE_STYLE_LINE, i, law->label);
        for (int row = law->first_row, from = row; row < history->rows; row++) {
            const double step = log(time_left(history, row) / time_left(history, from));
            if (-step < stride) {
                continue;
            }
            if (time_left(history, from) < time_left(history, 0) / 10) {
                mmpde_chart_point(&chart, time_left(history, from) * exp(step / 2),
                                  log(size_of(history, law, row) / size_of(history, law, from)) /
                                      step);
            }
            from = row;
        }
    }
    mmpde_chart_finish(&chart, album, "rates",
                       "The local powers of T − t. A slow drift is the mark of a "
                       "logarithmic correction.");
}
