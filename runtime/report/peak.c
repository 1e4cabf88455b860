/* A field near a singularity, against the distance from the peak, since x has run out of digits.
 *
 * The run does not say what kind of singularity it met; the field's own shape does. Let u0 be its
 * value at the peak, and its relief the most that it differs from u0 within the peak's width L.
 * Where relief and u0 stay alike, as in blow-up and rupture, u/u0 has a limit. Where they part, as
 * in quenching, a steepening front or exponential blow-up, (u - u0)/relief has one. */
#include "report/moment.h"

#include <float.h>
#include <math.h>

static const double widths_shown = 5, opening = 0.8, sample_ratio = 1.25;
static const double flat = 0.01; /* of the field's size */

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

static struct peak peak_of(const struct mmpde_saved_run *run, int snapshot, int column) {
    const struct mmpde_moment moment = mmpde_moment_of(run, snapshot, MMPDE_PROFILE_DISTANCE);
    return measure_peak(&moment, column);
}

static bool keeps_proportion(const struct peak *peak) {
    return peak->relief > 0.15 * fabs(peak->value) && peak->relief < 10 * fabs(peak->value);
}

/* The first snapshot from which on the peak has a width, leaving out the run's opening. */
static int first_peaked(const struct mmpde_saved_run *run, int column) {
    const int settled = mmpde_first_width(run);
    int first = run->profile_count;
    for (; first > 0; first--) {
        const int row = run->snapshots[first - 1].history_row;
        if (row < settled || mmpde_time_passed(&run->history, row) < opening ||
            !(peak_of(run, first - 1, column).relief > 0)) {
            break;
        }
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
    const struct mmpde_saved_run *run = album->run;
    const int column = field->profile_column, first = first_peaked(run, column);
    if (!mmpde_abscissa_of(run).closing || first == run->profile_count) {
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
        mmpde_sequence_of(album, &chart, first, MMPDE_PROFILE_DISTANCE, -1);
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

/* The core shows sign*(u - u0) where the peak flattens, and else sign*u. */
struct core {
    struct mmpde_chart chart;
    int column;
    bool flattens;
    double sign;
    double least_peak, highest; /* of what has been drawn */
};

static void add_core_point(struct core *core, double x, double value, double peak) {
    const double y = core->flattens ? fabs(value - peak) : core->sign * value;
    mmpde_chart_point(&core->chart, x, y);
    core->chart.x.high = fmax(core->chart.x.high, x);
    core->highest = fmax(core->highest, y);
}

/* Stretches that are long on a logarithmic axis are filled in, but for the first of a flattening
 * peak, where a straight line would show the wrong power. */
static void add_core_curve(struct core *core, const struct mmpde_moment *moment) {
    const double side = mmpde_open_side(moment), peak = measure_peak(moment, core->column).value;
    double next = core->flattens ? INFINITY : core->chart.x.low;
    for (int i = 0; i < moment->count; i++) {
        const int point = side > 0 ? i : moment->count - 1 - i;
        const double x = side * mmpde_moment_value(moment, point, MMPDE_PROFILE_DISTANCE);
        if (!(x >= core->chart.x.low && isfinite(x))) {
            continue;
        }
        while (next < x) {
            add_core_point(core, next, mmpde_moment_between(moment, side * next, core->column),
                           peak);
            next *= sample_ratio;
        }
        add_core_point(core, x, mmpde_moment_value(moment, point, core->column), peak);
        next = x * sample_ratio;
    }
    core->least_peak = peak != 0 ? fmin(core->least_peak, fabs(peak)) : core->least_peak;
}

void mmpde_draw_core(struct mmpde_album *album, const struct mmpde_saved_field *field) {
    const struct mmpde_saved_run *run = album->run;
    const int column = field->profile_column, first = first_peaked(run, column);
    if (!mmpde_has_narrowed(run) || first == run->profile_count) {
        return;
    }
    const struct peak last = peak_of(run, run->profile_count - 1, column);
    const bool ratio = keeps_proportion(&last);
    const char *u = mmpde_field_label(album, field);
    struct core core = {.column = column,
                        .flattens =
                            !ratio && last.relief < flat * mmpde_field_size(&run->history,
                                                                            run->history.rows - 1,
                                                                            field->max_column),
                        .sign = ratio && last.value < 0 ? -1 : 1,
                        .least_peak = INFINITY};
    struct mmpde_chart *chart = &core.chart;
    chart->x =
        (struct mmpde_chart_axis){mmpde_album_text(album, "|%s|", mmpde_distance_label(album)),
                                  MMPDE_SCALE_LOG, .low = fmax(last.width / 30, DBL_MIN)};
    chart->y = (struct mmpde_chart_axis){
        .label = core.flattens ? mmpde_album_text(album, "|%s − %s_0|", u, u)
                               : mmpde_album_text(album, "%s%s", core.sign < 0 ? "−" : "", u),
        .scale = ratio || core.flattens ? MMPDE_SCALE_LOG : MMPDE_SCALE_LINEAR};
    struct mmpde_sequence sequence =
        mmpde_sequence_of(album, chart, ratio ? 0 : first, MMPDE_PROFILE_DISTANCE, -1);
    for (struct mmpde_moment moment; mmpde_sequence_next(&sequence, &moment);) {
        add_core_curve(&core, &moment);
    }
    if (chart->y.scale == MMPDE_SCALE_LOG) {
        chart->y.low = (core.flattens ? last.relief : core.least_peak) / 10;
        chart->y.high = core.highest * fmax(2, pow(core.highest / chart->y.low, 0.04));
    }
    mmpde_chart_finish(chart, album, mmpde_field_figure(album, "core", field),
                       mmpde_album_text(album,
                                        "Profiles of %s on one side of the peak, on every scale; "
                                        "the subscript 0 marks the peak.",
                                        field->name));
}
