/* A field near a singularity, against the distance from the peak, since x has run out of digits.
 *
 * The run does not say what kind of singularity it met; the field's own shape does. Let u0 be its
 * value at the peak, and its relief the most that it differs from u0 within the peak's width L.
 * Where relief and u0 stay alike, as in blow-up and rupture, u/u0 has a limit. Where they part, as
 * in quenching, a steepening front or exponential blow-up, (u - u0)/relief has one. */
#include "report/moment.h"

#include <math.h>

static const double widths_shown = 5;

struct peak {
    double width, value, relief;
};

static struct peak measure_peak(const struct mmpde_moment *moment, int column) {
    int nearest = 0;
    for (int i = 1; i < moment->count; i++) {
        if (fabs(mmpde_moment_value(moment, i, MMPDE_PROFILE_DISTANCE)) <
            fabs(mmpde_moment_value(moment, nearest, MMPDE_PROFILE_DISTANCE))) {
            nearest = i;
        }
    }
    struct peak peak = {mmpde_moment_history(moment, MMPDE_HISTORY_PEAK_WIDTH),
                        mmpde_moment_between(moment, 0, column), NAN};
    peak.value = isnan(peak.value) ? mmpde_moment_value(moment, nearest, column) : peak.value;
    peak.relief = fmax(fabs(mmpde_moment_between(moment, -peak.width, column) - peak.value),
                       fabs(mmpde_moment_between(moment, peak.width, column) - peak.value));
    return peak;
}

static struct peak peak_of(const struct mmpde_saved *run, int snapshot, int column) {
    const struct mmpde_moment moment = mmpde_moment_of(run, snapshot, MMPDE_PROFILE_DISTANCE);
    return measure_peak(&moment, column);
}

static bool keeps_proportion(const struct peak *peak) {
    return peak->relief > 0.15 * fabs(peak->value) && peak->relief < 10 * fabs(peak->value);
}

/* The first snapshot from which on the peak has a width, leaving out the run's opening. */
static int first_peaked(const struct mmpde_saved *run, int column) {
    int first = run->profile_count;
    while (first > run->profile_count / 8 && peak_of(run, first - 1, column).relief > 0) {
        first--;
    }
    return first;
}

/* Keeps one point beyond each end of the view, so that the curve reaches the edge. */
static bool is_in_view(const struct mmpde_moment *moment, int point, double reach) {
    const int before = point > 0 ? point - 1 : point;
    const int after = point + 1 < moment->count ? point + 1 : point;
    return mmpde_moment_value(moment, after, MMPDE_PROFILE_DISTANCE) > -reach &&
           mmpde_moment_value(moment, before, MMPDE_PROFILE_DISTANCE) < reach;
}

void mmpde_draw_rescaled(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const struct mmpde_saved *run = album->run;
    const int column = field->profile_column, first = first_peaked(run, column);
    if (!mmpde_clock_of(run).closing || first == run->profile_count) {
        return;
    }
    const struct peak last = peak_of(run, run->profile_count - 1, column);
    const bool ratio = keeps_proportion(&last);
    const char *u = mmpde_field_label(album, field);
    struct mmpde_chart chart = {
        .x = {mmpde_album_text(album, "(%s) / {/:Italic L}", mmpde_distance_label(album))},
        .y = {ratio ? mmpde_album_text(album, "%s / %s_0", u, u)
                    : mmpde_album_text(album, "(%s − %s_0) / {/:Italic H}", u, u)}};
    struct mmpde_sequence sequence =
        mmpde_sequence_of(album, &chart, first, MMPDE_PROFILE_DISTANCE);
    for (struct mmpde_moment moment; mmpde_sequence_next(&sequence, &moment);) {
        const struct peak peak = measure_peak(&moment, column);
        for (int i = 0; i < moment.count; i++) {
            const double x = mmpde_moment_value(&moment, i, MMPDE_PROFILE_DISTANCE) / peak.width;
            const double value = mmpde_moment_value(&moment, i, column);
            if (is_in_view(&moment, i, widths_shown * peak.width)) {
                mmpde_chart_point(&chart, x,
                                  ratio ? value / peak.value : (value - peak.value) / peak.relief);
                chart.x.low = fmin(chart.x.low, fmax(x, -widths_shown));
                chart.x.high = fmax(chart.x.high, fmin(x, widths_shown));
            }
        }
    }
    mmpde_chart_finish(
        &chart, album, mmpde_field_figure(album, "rescaled", field),
        mmpde_album_text(
            album,
            "Profiles of %s, rescaled by the peak's half-width L and %s; the "
            "subscript 0 marks the peak. Curves that coincide show a similarity shape.",
            field->name, ratio ? "its height" : "the change H over that width"));
}

void mmpde_draw_core(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const struct mmpde_saved *run = album->run;
    const int column = field->profile_column, first = first_peaked(run, column);
    if (!mmpde_has_narrowed(run) || first == run->profile_count) {
        return;
    }
    const struct peak last = peak_of(run, run->profile_count - 1, column);
    const bool ratio = keeps_proportion(&last);
    const bool flattens = !ratio && last.relief < 0.1 * peak_of(run, first, column).relief;
    const double side = mmpde_open_side(run);
    const char *u = mmpde_field_label(album, field);
    struct mmpde_chart chart = {
        .x = {mmpde_album_text(album, "|%s|", mmpde_distance_label(album)), MMPDE_SCALE_LOG},
        .y = {u, ratio || flattens ? MMPDE_SCALE_LOG : MMPDE_SCALE_LINEAR}};
    if (flattens) {
        chart.y.label = mmpde_album_text(album, "|%s − %s_0|", u, u);
    } else if (ratio && last.value < 0) {
        chart.y.label = mmpde_album_text(album, "−%s", u);
    }
    chart.x.low = last.width / (flattens ? 3 : 100);
    double lowest = fabs(last.value), highest = 0;
    struct mmpde_sequence sequence = mmpde_sequence_of(album, &chart, 0, MMPDE_PROFILE_DISTANCE);
    for (struct mmpde_moment moment; mmpde_sequence_next(&sequence, &moment);) {
        const struct peak peak = measure_peak(&moment, column);
        for (int i = -1; i < moment.count; i++) {
            const int point = side > 0 ? i : moment.count - 1 - i;
            const double x =
                i < 0 ? chart.x.low : side * mmpde_moment_value(&moment, point, moment.order);
            double y = i < 0 ? mmpde_moment_between(&moment, side * x, column)
                             : mmpde_moment_value(&moment, point, column);
            y = flattens ? fabs(y - peak.value) : ratio && last.value < 0 ? -y : y;
            if (x >= chart.x.low && (i >= 0 || !flattens)) {
                mmpde_chart_point(&chart, x, y);
                chart.x.high = fmax(chart.x.high, x);
                highest = fmax(highest, y);
            }
        }
        lowest = peak.value != 0 ? fmin(lowest, fabs(peak.value)) : lowest;
    }
    if (ratio || flattens) {
        chart.y.low = (flattens ? last.relief : lowest) / 30;
        chart.y.high = highest * fmax(3, pow(highest / chart.y.low, 0.04));
    }
    mmpde_chart_finish(&chart, album, mmpde_field_figure(album, "core", field),
                       mmpde_album_text(album,
                                        "Profiles of %s to the %s of the peak, on every scale; the "
                                        "subscript 0 marks the peak.",
                                        field->name, side > 0 ? "right" : "left"));
}
