/* The values of a sweep's parameters. Each -p holds items between commas: a number, FROM:TO:COUNT
 * for even steps, or FROM:TO:COUNT:log for even ratios. */
#include "commands/sweep.h"

#include "commands/options.h"
#include "commands/terminal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CASES = 10000000 };

struct item {
    double from, to;
    int count;
    bool logarithmic;
};

/* Returns what follows the item, or NULL where it is malformed. */
static const char *scan_item(const char *text, struct item *item) {
    *item = (struct item){.count = 1};
    text = mmpde_scan_number(text, &item->from);
    if (!text || *text != ':') {
        return text;
    }
    text = mmpde_scan_number(text + 1, &item->to);
    text = text && *text == ':' ? mmpde_scan_count(text + 1, &item->count) : NULL;
    if (!text || (item->count == 1 && item->from != item->to)) {
        return NULL;
    }
    item->logarithmic = strncmp(text, ":log", 4) == 0;
    if (!item->logarithmic) {
        return text;
    }
    return item->to / item->from > 0 && isfinite(item->to / item->from) ? text + 4 : NULL;
}

/* A value within rounding of a shorter decimal becomes that: 0.3, and not 0.30000000000000004. */
static double value_of(const struct item *item, int i) {
    if (i == 0 || i == item->count - 1) {
        return i == 0 ? item->from : item->to;
    }
    long double from = item->from, to = item->to, part = (long double)i / (item->count - 1);
    double value =
        (double)(item->logarithmic ? from * powl(to / from, part) : from + part * (to - from));
    double size = item->logarithmic ? fabs(value) : fmax(fabs(item->from), fabs(item->to));
    char text[32];
    snprintf(text, sizeof text, "%.12g", fabs(value) < 1e-15 * size ? 0 : value);
    double neat = strtod(text, NULL);
    return fabs(neat - value) < 1e-15 * size ? neat : value;
}

/* Returns the number of values, or -1, and stores them where `values` is not NULL. */
static long scan_values(const char *text, double *values) {
    for (long count = 0;; text++) {
        struct item item;
        text = scan_item(text, &item);
        if (!text || (*text && *text != ',')) {
            return -1;
        }
        for (int i = 0; values && i < item.count; i++) {
            values[count + i] = value_of(&item, i);
        }
        count += item.count;
        if (!*text) {
            return count;
        }
    }
}

enum mmpde_exit mmpde_sweep_read_axes(struct mmpde_sweep *sweep) {
    struct mmpde_request *request = sweep->request;
    if (!request->parameter_count) {
        return mmpde_wrong_call(request, "'sweep' needs values, as in -p p=2:5:7 or -p A=1,10");
    }
    sweep->axis_count = request->parameter_count;
    sweep->axes = mmpde_request_take(request, sweep->axis_count, sizeof *sweep->axes);
    sweep->case_count = 1;
    for (int i = 0; i < sweep->axis_count; i++) {
        const struct mmpde_pair *pair = &request->parameters[i];
        long count = scan_values(pair->value, NULL);
        if (count < 1) {
            return mmpde_wrong_call(request,
                                    "-p %s takes a list such as 1,10, a range FROM:TO:COUNT such "
                                    "as 2:5:7, or 1e-4:1:5:log; not '%s'",
                                    pair->name, pair->value);
        }
        if (count > MOST_CASES / sweep->case_count) {
            return mmpde_wrong_call(request, "a sweep has at most %d cases", MOST_CASES);
        }
        sweep->case_count *= (int)count;
        double *values = mmpde_request_take(request, (int)count, sizeof *values);
        scan_values(pair->value, values);
        sweep->axes[i] = (struct mmpde_axis){pair->name, (int)count, values};
    }
    return MMPDE_EXIT_OK;
}

void mmpde_sweep_case(const struct mmpde_sweep *sweep, int index, struct mmpde_given *given) {
    for (int i = sweep->axis_count - 1; i >= 0; i--) {
        const struct mmpde_axis *axis = &sweep->axes[i];
        given[i] = (struct mmpde_given){axis->name, axis->values[index % axis->count]};
        index /= axis->count;
    }
}
