/* Ranges and tics are spelt out, since gnuplot's own choice fails over hundreds of decades and
 * labels a narrow range with equal numbers. */
#include "report/axis.h"

#include "output/text.h"

#include <math.h>

enum { MOST_TICS = 7 };
static const double largest = 1e300, margin = 0.04, several_decades = 1e3, narrowest = 1e-10;

bool mmpde_axis_can_show(const struct mmpde_chart_axis *axis, double value) {
    return fabs(value) <= largest && (axis->scale != MMPDE_SCALE_LOG || value >= 1 / largest);
}

static void fit_log(struct mmpde_chart_axis *axis, double least, double greatest) {
    double low = log10(least), high = log10(greatest);
    const double room = axis->tight ? 0 : margin * (high - low);
    low -= room;
    high += room;
    if (floor(high) - ceil(low) < 1) { /* fewer than two labels */
        low = floor(low);
        high = fmax(ceil(high), low + 1);
    }
    const double limit = log10(largest);
    axis->low = pow(10, fmin(fmax(low, -limit), limit - 1));
    axis->high = pow(10, fmax(fmin(high, limit), 1 - limit));
}

static void fit_linear(struct mmpde_chart_axis *axis, double least, double greatest) {
    const double size = fmax(fabs(least), fabs(greatest));
    double room = axis->tight ? 0 : margin * (greatest - least);
    if (greatest - least <= fmax(narrowest * size, 1 / largest)) {
        room = size > 1 / largest ? size / 10 : 1;
    }
    room = fmax(room, (axis->least_span - (greatest - least)) / 2);
    axis->low = least - room;
    axis->high = greatest + room;
}

void mmpde_axis_fit(struct mmpde_chart_axis *axis, double least, double greatest) {
    if (axis->scale == MMPDE_SCALE_ANY) {
        const bool wide = least >= 1 / largest && greatest > several_decades * least;
        axis->scale = wide ? MMPDE_SCALE_LOG : MMPDE_SCALE_LINEAR;
    }
    if (axis->low < axis->high) {
        least = axis->low;
        greatest = axis->high;
        axis->tight = true;
    }
    (axis->scale == MMPDE_SCALE_LOG ? fit_log : fit_linear)(axis, least, greatest);
}

double mmpde_axis_share(const struct mmpde_chart_axis *axis, double value) {
    const double share = axis->scale == MMPDE_SCALE_LOG
                             ? (log(value) - log(axis->low)) / (log(axis->high) - log(axis->low))
                             : (value - axis->low) / (axis->high - axis->low);
    return axis->reversed ? 1 - share : share;
}

/* The least of 1, 2 and 5 times a power of ten that is no smaller. */
static double round_step(double step) {
    const double power = pow(10, floor(log10(step))), digits = step / power;
    return power * (digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
}

static void write_log_tics(const struct mmpde_chart_axis *axis, char letter,
                           struct mmpde_bytes *script) {
    const double low = log10(axis->low) - 1e-9, high = log10(axis->high) + 1e-9;
    const double step = round_step(fmax((high - low) / MOST_TICS, 1));
    mmpde_text_format(script,
                      "set logscale %c\nset %ctics ()\n"
                      "set for [k = %d:%d:%d] %ctics add (decade(k) 10.0**k)\n",
                      letter, letter, (int)(step * ceil(low / step)), (int)floor(high), (int)step,
                      letter);
}

static void write_linear_tics(const struct mmpde_chart_axis *axis, char letter,
                              struct mmpde_bytes *script) {
    const double size = fmax(fabs(axis->low), fabs(axis->high)), span = axis->high - axis->low;
    const bool plain = size >= 1e-3 && size < 1e6;
    const bool long_labels = letter == 'x' && (!plain || size > 100 * span);
    const double step = round_step(span / (long_labels ? MOST_TICS - 2 : MOST_TICS + 1));
    const int digits = (int)(floor(log10(size)) - floor(log10(step) + 1e-9)) + 1;
    mmpde_text_format(script, "set %ctics %g format '%%.%d%c'\n", letter, step,
                      plain && digits < 6 ? 6 : digits, plain ? 'g' : 'h');
}

void mmpde_axis_write(const struct mmpde_chart_axis *axis, char letter,
                      struct mmpde_bytes *script) {
    mmpde_text_format(script, "set %clabel '%s'\nset %crange [%.15g:%.15g]\n", letter, axis->label,
                      letter, axis->reversed ? axis->high : axis->low,
                      axis->reversed ? axis->low : axis->high);
    (axis->scale == MMPDE_SCALE_LOG ? write_log_tics : write_linear_tics)(axis, letter, script);
}
