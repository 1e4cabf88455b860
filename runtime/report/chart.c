/* Points are kept until the chart is finished. Then the axes are fitted, each curve is thinned to
 * the points that can be seen (Douglas and Peucker's method), and the key takes the emptiest
 * corner. Each series becomes one block of the data file. */
#include "report/chart.h"

#include "output/number.h"
#include "output/text.h"

#include <math.h>
#include <string.h>

static const double unseen = 2e-4; /* of an axis: a third of a pixel in the PNG */

static const char look[] =
    "set border 3 linewidth 1\n"
    "set tics out nomirror scale 0.6\n"
    "set xtics offset 0, 0.25\n"
    "set xlabel offset 0, 0.6\n"
    "set bmargin at screen 0.17\n"
    "set palette defined (0 '#e9b128', 1 '#5fb760', 2 '#21918c', 3 '#355f8d', 4 '#440154')\n"
    "unset colorbox\n"
    "set clip two\n"
    "decade(k) = k == 0 ? '1' : k < 0 ? sprintf('10^{−%d}', -k) : sprintf('10^{%d}', k)\n\n";

/* Okabe and Ito's colours, which the colour-blind can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                      "#cc79a7", "#e69f00", "#56b4e9"};

struct point {
    double x, y;
    double across, up; /* shares of the axes */
    bool kept;
};

struct series {
    enum mmpde_style style;
    double colour;
    const char *title;
    int first, count; /* of the chart's points */
};

static struct point *points_of(const struct mmpde_chart *chart, const struct series *series) {
    return (struct point *)chart->points.data + series->first;
}

static struct series *series_at(const struct mmpde_chart *chart, int index) {
    return (struct series *)chart->series.data + index;
}

static int series_count(const struct mmpde_chart *chart) {
    return (int)(chart->series.size / sizeof(struct series));
}

void mmpde_chart_series(struct mmpde_chart *chart, enum mmpde_style style, double colour,
                        const char *title) {
    const struct series series = {style, colour, title,
                                  (int)(chart->points.size / sizeof(struct point)), 0};
    mmpde_bytes_put(&chart->series, &series, sizeof series);
}

void mmpde_chart_point(struct mmpde_chart *chart, double x, double y) {
    const bool shown = mmpde_axis_can_show(&chart->x, x) && mmpde_axis_can_show(&chart->y, y);
    const struct point point = {.x = shown ? x : NAN, .y = shown ? y : NAN};
    mmpde_bytes_put(&chart->points, &point, sizeof point);
    if (!chart->series.failed && !chart->points.failed) {
        series_at(chart, series_count(chart) - 1)->count++;
    }
}

/* Returns false where there is nothing to show. Only what lies within a given x range counts. */
static bool fit_axes(struct mmpde_chart *chart) {
    struct point least = {.x = INFINITY, .y = INFINITY}, most = {.x = -INFINITY, .y = -INFINITY};
    const bool clipped = chart->x.low < chart->x.high;
    int count = 0;
    for (int i = 0; i < series_count(chart); i++) {
        const struct series *series = series_at(chart, i);
        for (int j = 0; j < series->count && series->style != MMPDE_STYLE_FIT; j++) {
            const struct point *point = &points_of(chart, series)[j];
            if (isnan(point->x) ||
                (clipped && (point->x < chart->x.low || point->x > chart->x.high))) {
                continue;
            }
            least = (struct point){.x = fmin(least.x, point->x), .y = fmin(least.y, point->y)};
            most = (struct point){.x = fmax(most.x, point->x), .y = fmax(most.y, point->y)};
            count++;
        }
    }
    mmpde_axis_fit(&chart->x, least.x, most.x);
    mmpde_axis_fit(&chart->y, least.y, most.y);
    return count > 1;
}

/* The distance from a point to the segment from a to b. */
static double offset(const struct point *point, const struct point *a, const struct point *b) {
    const double dx = b->across - a->across, dy = b->up - a->up;
    const double px = point->across - a->across, py = point->up - a->up;
    const double along = fmin(fmax((px * dx + py * dy) / (dx * dx + dy * dy), 0), 1);
    return hypot(px - along * dx, py - along * dy);
}

/* Splits the stretch between two kept points at its farthest point, until none is far. */
static void thin(struct point *points, int count) {
    points[0].kept = points[count - 1].kept = true;
    for (int first = 0; first < count - 1;) {
        int last = first + 1, farthest = first;
        while (!points[last].kept) {
            last++;
        }
        double distance = unseen;
        for (int i = first + 1; i < last; i++) {
            const double here = offset(&points[i], &points[first], &points[last]);
            if (here > distance) {
                distance = here;
                farthest = i;
            }
        }
        points[farthest].kept = true;
        first = farthest == first ? last : first;
    }
}

/* Returns whether any line was written. */
static bool write_block(const struct mmpde_chart *chart, const struct series *series,
                        struct mmpde_bytes *data) {
    bool written = false;
    for (int first = 0, end = 0; first < series->count; first = ++end) {
        struct point *points = points_of(chart, series);
        for (; end < series->count && !isnan(points[end].x); end++) {
            points[end].across = mmpde_axis_share(&chart->x, points[end].x);
            points[end].up = mmpde_axis_share(&chart->y, points[end].y);
        }
        if (end - first < 2) {
            continue;
        }
        thin(points + first, end - first);
        for (int i = first; i < end; i++) {
            if (points[i].kept) {
                mmpde_text_format(data, "%s %s\n", mmpde_number_text(points[i].x).text,
                                  mmpde_number_text(points[i].y).text);
            }
        }
        mmpde_text_put(data, "\n");
        written = true;
    }
    mmpde_text_put(data, written ? "\n" : "");
    return written;
}

static void write_style(const struct series *series, struct mmpde_bytes *plot) {
    switch (series->style) {
    case MMPDE_STYLE_LINE:
        mmpde_text_format(plot, "linewidth 2 linecolor '%s'",
                          colours[(size_t)series->colour % (sizeof colours / sizeof *colours)]);
        break;
    case MMPDE_STYLE_MOMENT:
        mmpde_text_format(plot, "linewidth 1.6 linecolor palette frac %.2f", series->colour);
        break;
    case MMPDE_STYLE_FIT:
        mmpde_text_put(plot, "linewidth 1 linecolor 'black' dashtype (8, 12)");
        break;
    case MMPDE_STYLE_MESH:
        mmpde_text_put(plot, "linewidth 0.8 linecolor '#355f8d'");
        break;
    case MMPDE_STYLE_EDGE:
        mmpde_text_put(plot, "linewidth 2 linecolor 'black'");
        break;
    }
    if (series->title) {
        mmpde_text_format(plot, " title '%s'", series->title);
    } else {
        mmpde_text_put(plot, " notitle");
    }
}

/* Counts the points in a box as tall as the key, at the left or right and at one of three heights.
 */
static int crowding(const struct mmpde_chart *chart, int place, double height) {
    const int side = place % 2, level = place / 2;
    const double bottom = (1 - height) * (level == 0 ? 1 : level == 1 ? 0 : 0.5);
    int count = 0;
    for (size_t i = 0; i < chart->points.size / sizeof(struct point); i++) {
        const struct point *point = (const struct point *)chart->points.data + i;
        count += !isnan(point->x) && fabs(point->across - side) < 0.5 && point->up >= bottom &&
                 point->up <= bottom + height;
    }
    return count;
}

/* In characters, without the marks of enhanced text. */
static int longest_title(const struct mmpde_chart *chart) {
    int longest = 0;
    for (int i = 0; i < series_count(chart); i++) {
        int length = 0;
        for (const char *next = series_at(chart, i)->title; next && *next; next++) {
            length += (*next & 0xC0) != 0x80 && !strchr("^{}", *next);
        }
        longest = length > longest ? length : longest;
    }
    return longest;
}

static void write_key(const struct mmpde_chart *chart, int titles, struct mmpde_bytes *script) {
    static const char *const places[] = {"top left",     "top right",   "bottom left",
                                         "bottom right", "center left", "center right"};
    mmpde_text_put(script, "set key Left reverse samplen 1.5 spacing 1.2 ");
    if (chart->key_title) {
        mmpde_text_format(script,
                          "title '%s' at graph 1.01, 1 top left\nset rmargin at screen %.2f\n",
                          chart->key_title, 0.90 - 0.0155 * longest_title(chart));
        return;
    }
    const double height = fmin(0.04 + 0.08 * titles, 1);
    int best = 0;
    for (int place = 1; place < (int)(sizeof places / sizeof *places); place++) {
        best = crowding(chart, place, height) < crowding(chart, best, height) ? place : best;
    }
    mmpde_text_format(script, "%s\nset rmargin at screen 0.95\n", places[best]);
}

static void add_figure(struct mmpde_chart *chart, struct mmpde_album *album, const char *name,
                       const char *caption) {
    struct mmpde_bytes script = {0}, plot = {0}, data = {0};
    int blocks = 0, titles = 0;
    for (int i = 0; i < series_count(chart); i++) {
        const struct series *series = series_at(chart, i);
        if (write_block(chart, series, &data)) {
            mmpde_text_format(&plot, "%s data index %d with lines ", blocks ? ", \\\n    " : "plot",
                              blocks);
            write_style(series, &plot);
            blocks++;
            titles += series->title != NULL;
        }
    }
    if (blocks > 0) {
        mmpde_text_put(&script, look);
        mmpde_axis_write(&chart->x, 'x', &script);
        mmpde_axis_write(&chart->y, 'y', &script);
        write_key(chart, titles, &script);
        mmpde_text_format(&script, "\n%s\n", mmpde_text_string(&plot));
        script.failed |= plot.failed;
        mmpde_album_add(album, name, caption, &script, &data);
    }
    mmpde_bytes_release(&plot);
    mmpde_bytes_release(&data);
}

void mmpde_chart_finish(struct mmpde_chart *chart, struct mmpde_album *album, const char *name,
                        const char *caption) {
    if (chart->series.failed || chart->points.failed) {
        mmpde_fail_memory(album->run->folder->notes);
    } else if (fit_axes(chart)) {
        add_figure(chart, album, name, caption);
    }
    mmpde_bytes_release(&chart->series);
    mmpde_bytes_release(&chart->points);
}
